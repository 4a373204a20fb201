//! How far an order falls short of the item's floors, in a measure that items can share.
//!
//! The chance of no shortage rises in an S, so the sum of its gaps would be least with one item
//! left empty. A missed `cycle_service_level` is therefore measured by the fill rate that it loses.

use super::Quote;
use crate::inventory::Rules;
use crate::order::decision::Planner;
use crate::order::rollout::compliance::Measures;

/// Any miss of a `cycle_service_level` counts at least this much, so that it comes before money.
const LEAST_SHORTFALL: f64 = 1e-5;

impl Quote {
    /// Restates the points' shortfalls, for an item with a `cycle_service_level`.
    pub(super) fn measure_shortfalls(&mut self, planner: &Planner) {
        let measure = |orders: &[i64]| planner.compliance().measure(orders);
        let mut measured = vec![(&mut self.nothing, measure(&planner.nothing()))];
        for sheet in &mut self.sheets {
            let mut orders = sheet.beside.clone();
            for point in &mut sheet.points {
                orders[sheet.supplier] = point.quantity;
                let keeps_floors = point.shortfall == 0.0;
                measured.push((point, measure(&orders)));
                if keeps_floors {
                    break;
                }
            }
        }
        let all = measured.iter().map(|(_, measures)| measures);
        let floors = Floors::new(planner.timeline.item.rules, &measure(&self.best), all);
        for (point, measures) in measured.into_iter().filter(|(point, _)| point.shortfall > 0.0) {
            point.shortfall = floors.shortfall(&measures);
        }
    }
}

struct Floors {
    rules: Rules,
    /// What the item's best order misses them by.
    unavoidable: [f64; 3],
    /// The lowest fill rate among the orders that keep the cycle service level as well as that one.
    fill_rate: f64,
}

impl Floors {
    fn new<'a>(rules: Rules, best: &Measures, all: impl Iterator<Item = &'a Measures>) -> Self {
        let unavoidable = best.shortfalls(&rules);
        let keeping = all.filter(|measures| measures.shortfalls(&rules)[0] <= unavoidable[0]);
        let fill_rate = keeping.map(|measures| measures.fill_rate).fold(best.fill_rate, f64::min);
        Self { rules, unavoidable, fill_rate }
    }

    /// Beyond that of the best order, as a share of the floors.
    fn shortfall(&self, measures: &Measures) -> f64 {
        let mut gaps = measures.shortfalls(&self.rules);
        gaps.iter_mut().zip(self.unavoidable).for_each(|(gap, least)| *gap -= least);
        if gaps[0] > 0.0 {
            gaps[0] = (self.fill_rate - measures.fill_rate).max(LEAST_SHORTFALL);
        }
        gaps.iter().map(|gap| gap.max(0.0)).sum()
    }
}
