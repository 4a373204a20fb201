//! How far an order falls short of the item's floors, in a measure that items can share.
//!
//! The chance of no shortage rises in an S, and closing stock stays 0 until demand is covered. The
//! sum of their gaps would be least with some items left empty. So a missed `cycle_service_level` is
//! measured by the fill rate that it loses, and a missed `min_stock` by the units that it lacks.

use super::Quote;
use crate::inventory::Rules;
use crate::order::decision::Planner;
use crate::order::rollout::compliance::Measures;

/// Any miss counts at least this much, so that it comes before money.
const LEAST_SHORTFALL: f64 = 1e-5;

impl Quote {
    /// Restates the points' shortfalls, for an item with either of those rules.
    pub(super) fn measure_shortfalls(&mut self, planner: &Planner) {
        let measure = |orders: &[i64]| planner.compliance().measure(orders);
        let (rules, best) = (planner.timeline.item.rules, measure(&self.best));
        // Where even the best order leaves no stock, smaller ones seem to miss `min_stock` no further.
        let may_be_short = |shortfall: f64| shortfall > 0.0 || best.shortfalls(&rules)[2] > 0.0;
        let mut measured = vec![(&mut self.nothing, measure(&planner.nothing()))];
        for sheet in &mut self.sheets {
            let mut orders = sheet.beside.clone();
            for point in &mut sheet.points {
                orders[sheet.supplier] = point.quantity;
                let keeps_floors = !may_be_short(point.shortfall);
                measured.push((point, measure(&orders)));
                if keeps_floors {
                    break;
                }
            }
        }
        let all: Vec<_> = measured.iter().map(|(_, measures)| *measures).collect();
        let floors = Floors::new(rules, &best, &all);
        for (point, measures) in
            measured.into_iter().filter(|(point, _)| may_be_short(point.shortfall))
        {
            point.shortfall = floors.shortfall(&measures);
        }
    }
}

struct Floors {
    rules: Rules,
    /// What the item's best order misses them by.
    unavoidable: [f64; 3],
    /// The least of each among the orders that keep its floor as well as that one.
    fill_rate: f64,
    spare_stock: f64,
}

/// The expected closing stock, less the demand that went unmet.
fn spare_stock(measures: &Measures) -> f64 {
    measures.lowest_stock - measures.demand * (1.0 - measures.fill_rate)
}

impl Floors {
    fn new(rules: Rules, best: &Measures, all: &[Measures]) -> Self {
        let unavoidable = best.shortfalls(&rules);
        let least = |floor: usize, figure: fn(&Measures) -> f64| {
            let keeping =
                all.iter().filter(|one| one.shortfalls(&rules)[floor] <= unavoidable[floor]);
            keeping.map(figure).fold(figure(best), f64::min)
        };
        Self {
            rules,
            unavoidable,
            fill_rate: least(0, |one| one.fill_rate),
            spare_stock: if unavoidable[2] > 0.0 {
                spare_stock(best)
            } else {
                least(2, spare_stock)
            },
        }
    }

    /// Beyond that of the best order, as a share of the floors.
    fn shortfall(&self, measures: &Measures) -> f64 {
        let gaps = measures.shortfalls(&self.rules);
        let need = measures.demand + self.rules.min_stock.unwrap_or(0.0);
        let shares = [
            self.fill_rate - measures.fill_rate,
            gaps[1] - self.unavoidable[1],
            (self.spare_stock - spare_stock(measures)) / need,
        ];
        let lacks_more = gaps[2] > 0.0 && shares[2] > LEAST_SHORTFALL;
        let missed = (0..3)
            .filter(|&floor| gaps[floor] > self.unavoidable[floor] || (floor == 2 && lacks_more));
        missed.map(|floor| shares[floor].max(LEAST_SHORTFALL)).sum()
    }
}
