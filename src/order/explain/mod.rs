//! Step 5: says why: the same planner that chose the order prices its alternatives.

mod alternatives;
mod attention;
mod calculation;
mod early;
mod need;
mod projection;
mod reasons;
mod rules;
mod summary;
mod terms;
mod waste;
mod what_if;

pub use alternatives::broken_terms;
pub use what_if::{strip_terms, terms_of};

use super::{Explain, Method, Options, Rule, tuning};
use crate::inventory::{Item, Quantity};
use crate::notation::ProblemClass;
use crate::order::decision::Planner;
use crate::order::decision::selection::Bid;
use crate::order::decision::warnings::broken_rules;
use crate::order::horizon::scenarios::Window;
use crate::order::rollout::RolloutPlan;
use crate::order::rollout::compliance::Measures;
use crate::order::rollout::score::Score;
use crate::order::rollout::tables::{Adjustment, OrderTables};
use crate::order::words::Words;
use crate::order::{Basis, Explanation, Service};
use crate::wording::tidy;

/// Who chose the order.
#[derive(Clone, Copy)]
pub enum Setting<'a> {
    /// The planner that explains it.
    Alone,
    /// A joint order. This is the item without its share of the suppliers' costs.
    Joint(&'a Item),
    /// A warehouse's plan. `cut` is the warehouse among the suppliers, if it ships less than is asked.
    Network { cut: Option<usize> },
    /// One of the thesis's methods.
    Method,
}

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
    setting: Setting<'a>,
    method: Method,
    without_order: Measures,
    /// Expected net stock when the window opens, without today's order.
    opening_stock: f64,
    /// The rules that the order itself misses.
    gives_way: Vec<Rule>,
}

impl Case<'_> {
    fn run<'b>(&'b self, orders: &'b [i64], periods: usize) -> RolloutPlan<'b> {
        RolloutPlan {
            policy: Some((&self.policy, &self.adjustments)),
            ..RolloutPlan::only(orders, periods)
        }
    }

    fn service(&self, orders: &[i64]) -> Measures {
        match self.is_overtaken {
            true => self.planner.compliance().measure_over(&self.window, self.run(orders, 0)),
            false => self.planner.compliance().measure(orders),
        }
    }

    /// The first period that an order, placed today or later, can help.
    fn first_helped(&self) -> usize {
        let timeline = self.planner.timeline;
        let first_arrival = |supplier: usize| {
            let schedule = &self.item.suppliers[supplier].schedule;
            Some(schedule.earliest_arrival(schedule.next_order(0)?))
        };
        let first = timeline.suppliers().filter_map(first_arrival).min();
        first.unwrap_or(usize::MAX).min(self.window.span.end)
    }

    /// The suppliers that get an order.
    fn ordering(&self) -> impl Iterator<Item = usize> {
        (0..self.orders.len()).filter(|&supplier| self.orders[supplier] > 0)
    }

    /// The item as it was requested.
    fn own_item(&self) -> &Item {
        if let Setting::Joint(item) = self.setting { item } else { self.item }
    }

    fn is_by_other_method(&self) -> bool {
        matches!(self.setting, Setting::Method)
    }

    /// Whether the item's request alone would give this order, for these reasons.
    fn is_own_choice(&self) -> bool {
        let planner = self.planner;
        self.orders == planner.orders && planner.correction.is_none() && !self.is_by_other_method()
    }

    /// Whether the window is well served without an order.
    fn has_enough(&self) -> bool {
        self.without_order.fill_rate >= tuning::ENOUGH_FILL_RATE && self.opening_stock >= 0.0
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

/// `bids` are the chosen one and those of the suppliers that the plan does not use, if there are any.
pub fn explain<'a>(
    planner: &'a Planner<'a>,
    orders: &'a [i64],
    bids: &[Bid],
    options: &Options,
    setting: Setting<'a>,
) -> Explanation {
    let (timeline, item) = (planner.timeline, planner.timeline.item);
    let window = planner.compliance().window.clone();
    let is_overtaken = window.span.is_empty();
    let window =
        if is_overtaken { Window::fixed(window.span.start..window.span.start + 1) } else { window };
    let ageing = waste::horizons(timeline).filter(|_| timeline.perishes).map_or(0, |(_, all)| all);
    let (policy, adjustments) =
        planner.policy(item.demand.periods().max(window.span.end).max(ageing));
    let without_order =
        planner.compliance().measure_over(&window, RolloutPlan::only(&planner.nothing(), 0));
    let mut case = Case {
        planner,
        item,
        words: Words(item),
        orders,
        score: planner.cost(orders),
        policy,
        adjustments,
        window,
        is_overtaken,
        setting,
        method: options.method,
        without_order,
        opening_stock: 0.0,
        gives_way: Vec::new(),
    };
    let early = early::before_window(&case);
    case.opening_stock = early.opening_stock;
    if item.rules.any() {
        case.gives_way = broken_rules(item, &planner.compliance().measure(orders));
    }
    let fill_price = planner.model.fill_price.zip(item.rules.average_fill_rate);
    if fill_price.is_some_and(|(found, target)| !found.meets(target)) {
        case.gives_way.push(Rule::AverageFillRate);
    }

    let is_full = options.explain == Explain::Full;
    let measures = case.service(orders);
    let (expected_cost, projection) = projection::project(&case, is_full);
    let shelf_life = waste::outlook(&case, expected_cost.total);
    let is_expiring = shelf_life.as_ref().is_some_and(|own| waste::needs_attention(&case, own));
    let overstock = attention::overstock(&case);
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
        stock_at_window_start: case.units(case.opening_stock),
        paths: item.demand.paths().count() as u32,
    };
    let levels =
        (is_full && !timeline.perishes).then(|| projection::reorder_levels(&case)).flatten();
    let mut explanation = Explanation {
        summary: String::new(),
        attention: attention::list(early.stockout.as_ref(), is_expiring, overstock),
        calculation: calculation::work_out(&case, early.lost),
        reasons: Vec::new(),
        expected_cost,
        service: Service {
            fill_rate: tidy(measures.fill_rate),
            cycle_service_level: tidy(measures.cycle_service_level),
        },
        alternatives,
        basis,
        early_stockout: early.stockout,
        shelf_life,
        projection,
        cost_curve: is_full.then(|| alternatives::cost_curve(&case)),
        reorder_point: levels.map(|(reorder_point, _)| reorder_point),
        order_up_to: levels.map(|(_, order_up_to)| order_up_to),
        notation: ProblemClass::of_item(item).to_string(),
        coverage_periods: None,
        beside_auto: None,
        plan: None,
        shipment: None,
        warehouse: None,
    };
    let bindings = rules::binding(&case);
    explanation.reasons = reasons::list(&case, &explanation, &bindings, bids, overstock);
    let premium = bindings.iter().find_map(|binding| binding.premium(&case));
    explanation.summary = summary::write(&case, &explanation, premium);
    explanation
}
