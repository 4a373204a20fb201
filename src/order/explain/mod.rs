//! Step 5: says why: the same planner that chose the order prices its alternatives.

mod alternatives;
mod attention;
mod early;
mod projection;
mod reasons;
mod summary;

use super::{Explain, Options};
use crate::inventory::{Item, Quantity};
use crate::notation::ProblemClass;
use crate::order::decision::Planner;
use crate::order::decision::selection::Bid;
use crate::order::horizon::scenarios::Window;
use crate::order::rollout::RolloutPlan;
use crate::order::rollout::compliance::Measures;
use crate::order::rollout::score::Score;
use crate::order::rollout::tables::{Adjustment, OrderTables};
use crate::order::words::Words;
use crate::order::{Basis, Explanation, Service};
use crate::wording::tidy;

/// A decision, and what is needed to compare others with it.
struct Case<'a> {
    planner: &'a Planner<'a>,
    item: &'a Item,
    words: Words<'a>,
    orders: &'a [i64],
    score: Score,
    policy: OrderTables,
    adjustments: Vec<Adjustment>,
    /// The window, or the period of arrival if a later order would arrive as soon.
    window: Window,
    is_overtaken: bool,
}

impl Case<'_> {
    fn run<'b>(&'b self, orders: &'b [i64], periods: usize) -> RolloutPlan<'b> {
        RolloutPlan {
            policy: Some((&self.policy, &self.adjustments)),
            ..RolloutPlan::only(orders, periods)
        }
    }

    fn service(&self, orders: &[i64]) -> Measures {
        let run =
            if self.is_overtaken { self.run(orders, 0) } else { RolloutPlan::only(orders, 0) };
        self.planner.compliance().measure_over(&self.window, run)
    }

    /// The first period that an order, placed today or later, can help.
    fn first_helped(&self) -> usize {
        let span = &self.window.span;
        if self.planner.timeline.open_today().is_empty() { span.end } else { span.start }
    }

    /// When the order arrives, if that is only after the window of a quicker supplier.
    fn late_arrival(&self) -> Option<usize> {
        let placed = self.item.suppliers.iter().zip(self.orders).filter(|(_, units)| **units > 0);
        let first = placed.map(|(supplier, _)| supplier.schedule.earliest_arrival(0)).min();
        first.filter(|&period| period >= self.window.span.end)
    }

    /// The largest order that the supplier takes.
    fn most(&self, supplier: usize) -> Option<i64> {
        let own = self.planner.correction.as_ref().map(|correction| correction.most[supplier]);
        own.unwrap_or(self.item.suppliers[supplier].most)
    }

    fn total(&self) -> i64 {
        self.orders.iter().sum()
    }

    fn units(&self, steps: f64) -> f64 {
        tidy(self.item.step.units(steps))
    }
}

/// `bids` are those of a common supplier selection, if there was one.
pub fn explain<'a>(
    planner: &'a Planner<'a>,
    orders: &'a [i64],
    bids: &[Bid],
    options: &Options,
) -> Explanation {
    let (timeline, item) = (planner.timeline, planner.timeline.item);
    let window = planner.compliance().window.clone();
    let is_overtaken = window.span.is_empty();
    let window =
        if is_overtaken { Window::fixed(window.span.start..window.span.start + 1) } else { window };
    let (policy, adjustments) = planner.policy(item.demand.periods().max(window.span.end));
    let case = Case {
        planner,
        item,
        words: Words(item),
        orders,
        score: planner.cost(orders),
        policy,
        adjustments,
        window,
        is_overtaken,
    };

    let is_full = options.explain == Explain::Full;
    let measures = case.service(orders);
    let (expected_cost, projection) = projection::project(&case, is_full);
    let (stock_at_window_start, early_stockout) = early::before_window(&case);
    let alternatives = alternatives::list(&case, bids, options.proposed_quantity);
    let span = &case.window.span;
    let basis = Basis {
        on_hand: Quantity(case.units(item.stock.on_hand)),
        backorders: Quantity(case.units(item.stock.backorders)),
        on_order: Quantity(case.units(timeline.received_by(span.end - 1))),
        window_start: span.start as u32,
        window_end: span.end as u32 - 1,
        demand_before_window: case.units(item.demand.mean(0..span.start)),
        demand_in_window: case.units(if case.window.by_path.is_some() {
            measures.demand
        } else {
            item.demand.mean(span.clone())
        }),
        stock_at_window_start: case.units(stock_at_window_start),
        paths: item.demand.paths().count() as u32,
    };
    let levels = is_full.then(|| projection::reorder_levels(&case)).flatten();
    let mut explanation = Explanation {
        summary: String::new(),
        attention: attention::list(early_stockout.as_ref(), attention::overstock(&case)),
        reasons: Vec::new(),
        expected_cost,
        service: Service {
            fill_rate: tidy(measures.fill_rate),
            cycle_service_level: tidy(measures.cycle_service_level),
        },
        alternatives,
        basis,
        early_stockout,
        projection,
        cost_curve: is_full.then(|| alternatives::cost_curve(&case)),
        reorder_point: levels.map(|(reorder_point, _)| reorder_point),
        order_up_to: levels.map(|(_, order_up_to)| order_up_to),
        notation: ProblemClass::of_item(item).to_string(),
        coverage_periods: None,
        beside_auto: None,
        plan: None,
    };
    explanation.reasons = reasons::list(&case, &explanation);
    explanation.summary = summary::write(&case, &explanation);
    explanation
}
