//! The orders that an item could place today, each with its cost and what it does to the rules.

use super::{JointItem, NextOrder};
use crate::order::decision::Planner;
use crate::order::rollout::score::{Orders, Score};
use crate::order::tuning;
use crate::stop::{Stop, Stopped};

/// How many quantities to price.
pub struct Breadth {
    /// By supplier: `None` for the best quantity alone, else how far above it to go, in steps.
    pub up_to: Vec<Option<i64>>,
    /// The items that are quoted together. Many can fit a limit with few quantities each.
    pub items: usize,
}

/// A quantity, compared with the item's best order.
#[derive(Clone, Copy, Debug)]
pub struct Point {
    pub quantity: i64,
    pub cost: f64,
    /// The cost without what only steers to the rules.
    pub money: f64,
    /// How much further the service targets and `min_stock` are missed, as a share of them.
    pub shortfall: f64,
    /// How much further `soft_max_stock` is passed, in steps.
    pub excess: f64,
}

/// Quantities from one supplier that keep its terms and `max_stock`.
pub struct Sheet {
    pub supplier: usize,
    /// What the other suppliers deliver meanwhile.
    pub beside: Orders,
    /// Ascending. Between two, the price is the same or no order fits.
    pub points: Vec<Point>,
}

pub struct Quote {
    /// The best orders if purchase orders were placed anyway and had no limits.
    pub best: Orders,
    pub nothing: Point,
    pub sheets: Vec<Sheet>,
}

impl JointItem<'_> {
    pub fn quote(
        &self,
        next: Option<&NextOrder>,
        breadth: &Breadth,
        stop: &Stop,
    ) -> Result<Quote, Stopped> {
        self.with_model(next.map(NextOrder::last_period), stop, |model, _| {
            Ok(self.quote_with(self.planner(model, next, stop)?, breadth))
        })
    }

    fn quote_with(&self, mut planner: Planner, breadth: &Breadth) -> Quote {
        let (rules, open) = (&self.item.rules, planner.timeline.open_today());
        let (own, nothing) = (planner.orders.clone(), planner.nothing());
        let mut centres = Vec::new();
        for &supplier in &open {
            planner.orders = self.seed(&planner, supplier).unwrap_or_else(|| own.clone());
            centres.push((supplier, planner.best_from(supplier)));
        }
        let is_corrected = planner.correction.is_some();
        let mixed = if is_corrected && open.len() > 1 { planner.choose(rules) } else { own };
        let lines: Vec<_> = open.iter().copied().filter(|&j| mixed[j] > 0).collect();
        match lines[..] {
            [only] if !is_corrected => centres
                .iter_mut()
                .filter(|(supplier, _)| *supplier == only)
                .for_each(|(_, centre)| centre.clone_from(&mixed)),
            [] | [_] => {}
            _ => centres.extend(lines.iter().map(|&supplier| (supplier, mixed.clone()))),
        }

        let scored = |(supplier, mut orders): (usize, Orders)| {
            let quantities = self.quantities(&planner, &orders, supplier, breadth);
            let score = |quantity: i64| {
                orders[supplier] = quantity;
                (quantity, planner.score(&orders, rules))
            };
            let mut scores: Vec<_> = quantities.into_iter().map(score).collect();
            scores.retain(|(_, score)| score.violation[0] == 0.0);
            orders[supplier] = 0;
            (supplier, orders, scores)
        };
        let sheets: Vec<_> = centres.into_iter().map(scored).collect();

        let without = planner.score(&nothing, rules);
        let mut best = (nothing, without);
        let noise = planner.model.programs.iter().map(|program| program.noise).fold(0.0, f64::max);
        for (supplier, beside, scores) in sheets.iter().filter(|_| is_corrected) {
            for (quantity, score) in scores {
                if score.compare(&best.1, noise).is_lt() {
                    best = (beside.clone(), *score);
                    best.0[*supplier] = *quantity;
                }
            }
        }
        if !is_corrected {
            best = (mixed.clone(), planner.score(&mixed, rules));
        }
        let sheet = |(supplier, beside, scores): (usize, Orders, Vec<(i64, Score)>)| {
            let fits = (0..beside.len()).all(|j| j == supplier || beside[j] == best.0[j]);
            let points = scores.iter().map(|(quantity, score)| {
                Point::new(*quantity, score, &best.1, fits && *quantity == best.0[supplier])
            });
            (!scores.is_empty()).then(|| Sheet { supplier, points: points.collect(), beside })
        };
        let sheets = sheets.into_iter().filter_map(sheet).collect();
        let nothing =
            Point::new(0, &without, &best.1, best.0.iter().all(|&quantity| quantity == 0));
        let mut quote = Quote { best: best.0, nothing, sheets };
        if rules.cycle_service_level.or(rules.min_stock).is_some()
            && breadth.up_to.iter().any(Option::is_some)
        {
            quote.measure_shortfalls(&planner);
        }
        quote
    }

    /// The best level of the cycle's values, which a local search could miss among lots.
    fn seed(&self, planner: &Planner, supplier: usize) -> Option<Orders> {
        let wait = planner.correction.as_ref()?.wait.as_ref()?;
        let (terms, grid) = (&self.item.suppliers[supplier], &wait.grid);
        let cost = |quantity: i64| {
            let level = grid.level(wait.position + quantity as f64);
            self.item.spend(supplier, quantity) + wait.with.at(level)
        };
        let (mut best, mut next) = ((terms.least, f64::MAX), 0);
        for level in 0..grid.levels {
            let wanted = (grid.position(level as f64) - wait.position) as i64;
            if wanted > next {
                next = terms.round_up(wanted);
                best = if cost(next) < best.1 { (next, cost(next)) } else { best };
            }
        }
        let mut orders = planner.nothing();
        orders[supplier] = best.0;
        Some(orders)
    }

    /// Every pack near `centre`, ever fewer further off, and both sides of each edge in the terms.
    fn quantities(
        &self,
        planner: &Planner,
        centre: &[i64],
        supplier: usize,
        breadth: &Breadth,
    ) -> Vec<i64> {
        let (item, best) = (self.item, centre[supplier]);
        let Some(up_to) = breadth.up_to[supplier] else { return vec![best] };
        let terms = &item.suppliers[supplier];
        let grid = &planner.model.programs[planner.timeline.lane_of(supplier)].grid;
        let is_cheap = grid.is_exact && !planner.looks_ahead() && !item.rules.any();
        let (in_all, fewest, most) = match is_cheap {
            true => tuning::QUOTED_FROM_TABLE,
            false => tuning::QUOTED_FROM_PATHS,
        };
        let dense = (in_all / breadth.items).clamp(fewest, most) as i64;
        let unit = terms.packs.divisor().max((grid.cell / tuning::MOVES_PER_CELL) as i64);
        let top = terms.round_up(up_to.max(best));
        let offsets = std::iter::successors(Some(0), |&units: &i64| {
            Some(units + (units / dense).max(1)).filter(|units| units * unit <= top)
        });
        let mut quantities = vec![terms.least, top];
        for offset in offsets.map(|units| units * unit) {
            quantities.extend([terms.round_down(best - offset), terms.round_up(best + offset)]);
        }
        let bounds = item.rules.any().then(|| {
            let bounds = planner.compliance().bounds(centre, supplier, &item.rules);
            [bounds.least, bounds.most.saturating_add(1), bounds.soft_most.saturating_add(1)]
        });
        let sides = |edge: i64| [terms.round_down(edge - 1), terms.round_up(edge)];
        quantities.extend(bounds.into_iter().flatten().flat_map(sides));
        quantities.retain(|&quantity| quantity <= top);
        // A larger order at a lower price can be worth less, and so fit a budget.
        quantities.extend(terms.prices[1..].iter().flat_map(|tier| sides(tier.min_quantity)));
        quantities.retain(|&quantity| quantity > 0);
        quantities.sort_unstable();
        quantities.dedup();
        quantities
    }
}

impl Point {
    /// Whatever the engine passed over, as a tie or as sampling error, costs a little more.
    pub(super) fn new(quantity: i64, score: &Score, best: &Score, is_best: bool) -> Self {
        let [_, shortfall, excess] =
            [0, 1, 2].map(|rank| (score.violation[rank] - best.violation[rank]).max(0.0));
        let cost =
            (score.objective + score.sampling_margin) - (best.objective + best.sampling_margin);
        let cost = match is_best {
            true => 0.0,
            false if shortfall + excess > 0.0 => cost,
            false => cost.max(tuning::TIE * best.objective.abs() + 1e-12),
        };
        let steering = (score.objective - score.money) - (best.objective - best.money);
        let is_steered = !is_best && steering.abs() > tuning::TIE * best.objective.abs();
        let money = if is_steered { cost - steering } else { cost };
        Self { quantity, cost, money, shortfall, excess }
    }
}
