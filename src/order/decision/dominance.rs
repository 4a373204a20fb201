//! Suppliers that are no better than another in any way. Planning with one would only add noise,
//! and a delivery of its own that the rules would then have to be met for.

use std::rc::Rc;

use super::selection::Bid;
use super::{Model, Planner};
use crate::inventory::{Item, Rules, Schedule, Supplier, forecast_horizon};
use crate::order::horizon::expiry::can_expire;
use crate::order::horizon::scenarios::Window;
use crate::order::horizon::timeline::Timeline;
use crate::order::program::Program;
use crate::order::rollout::compliance::Compliance;
use crate::order::rollout::look_ahead::LookAhead;
use crate::order::rollout::score::{Orders, Score};
use crate::order::rollout::{Rollout, RolloutPlan};
use crate::order::tuning;
use crate::stop::{Stop, Stopped};

/// The suppliers to plan with, and the others.
pub fn split(
    item: &Item,
    looks_ahead: bool,
    stop: &Stop,
) -> Result<(Vec<usize>, Vec<usize>), Stopped> {
    let all = item.suppliers_within_reach();
    let unbeaten = |is_beaten: &dyn Fn(&Supplier, &Supplier) -> bool| -> Vec<usize> {
        let terms = |supplier: &usize| &item.suppliers[*supplier];
        let is_kept = |worse: &usize| {
            !all.iter()
                .map(terms)
                .any(|better| is_beaten(better, terms(worse)) && has_capacity(item, better))
        };
        all.iter().copied().filter(is_kept).collect()
    };
    // A worse supplier can still be worth its premium: for finer quantities or, under a limit on
    // stock, for arriving when there is room. Only planning with and without it can tell.
    let is_limited = item.rules.has_ceiling();
    let wide = unbeaten(&|better, worse| {
        takes_sizes(better, worse) && is_ahead(item, better, worse, !is_limited)
    });
    let lean = unbeaten(&|better, worse| {
        (!is_limited || takes_sizes(better, worse)) && is_ahead(item, better, worse, true)
    });
    let outcome = |suppliers: &[usize]| Outcome::of(item, suppliers, looks_ahead, stop);
    let is_justified = wide != lean && outcome(&wide)?.justifies(&outcome(&lean)?, &item.rules);
    let kept = if is_justified { wide } else { lean };
    Ok(all.iter().partition(|supplier| kept.contains(supplier)))
}

/// What planning with some suppliers brings over the forecast.
struct Outcome {
    money: f64,
    keeps_floors_today: bool,
    fill_rate: f64,
}

impl Outcome {
    fn of(
        item: &Item,
        suppliers: &[usize],
        looks_ahead: bool,
        stop: &Stop,
    ) -> Result<Self, Stopped> {
        let model = Model::solve(item, suppliers, None, looks_ahead, stop)?;
        let (planner, periods) = (Planner::new(&model, looks_ahead, stop)?, item.demand.periods());
        let (tables, adjustments) = planner.policy(periods);
        let plan = RolloutPlan {
            policy: Some((&tables, &adjustments)),
            ..RolloutPlan::only(&planner.orders, periods)
        };
        let mut compliance = planner.compliance();
        let served = Window::fixed(compliance.window.span.start.min(periods)..periods);
        Ok(Self {
            money: Rollout::new(&model.timeline).play(plan, &mut ()),
            keeps_floors_today: compliance.measure(&planner.orders).violation(&item.rules)[1]
                == 0.0,
            fill_rate: compliance.measure_over(&served, plan).fill_rate,
        })
    }

    /// Floors outrank money, but a premium is paid only to keep one, not to miss it by less.
    fn justifies(&self, without: &Self, rules: &Rules) -> bool {
        let is_needed_later = rules.min_stock.or(rules.cycle_service_level).is_some()
            || rules
                .fill_rate
                .or(rules.average_fill_rate)
                .is_some_and(|target| without.fill_rate < target);
        self.money < without.money
            || (self.keeps_floors_today
                && (!without.keeps_floors_today || (is_needed_later && rules.has_ceiling())))
    }
}

/// Whether any order from `worse` could go to `better` on the same day, arrive no later, expire no
/// sooner, and cost less even with the longer holding.
pub fn beats(item: &Item, better: &Supplier, worse: &Supplier, may_be_sooner: bool) -> bool {
    better.most.is_none()
        && takes_sizes(better, worse)
        && is_ahead(item, better, worse, may_be_sooner)
}

/// Whether its largest order is more than the item could want.
fn has_capacity(item: &Item, supplier: &Supplier) -> bool {
    let demand = || {
        (0..item.demand.periods().max(forecast_horizon(&item.suppliers)))
            .map(|period| item.demand.moments(period).high)
            .sum::<f64>()
    };
    let besides = item.stock.backorders + item.rules.min_stock.unwrap_or(0.0);
    supplier.most.is_none_or(|most| most as f64 >= demand() + besides)
}

fn takes_sizes(better: &Supplier, worse: &Supplier) -> bool {
    better.least <= worse.least
        && worse.packs.sizes().all(|size| better.packs.at_least(size) == size)
}

/// As [`beats`], whatever quantities the two take.
fn is_ahead(item: &Item, better: &Supplier, worse: &Supplier, may_be_sooner: bool) -> bool {
    // Suppliers that deliver together share a program, which chooses among them exactly.
    if better.schedule.delivers_with(&worse.schedule) || better.order_cost > worse.order_cost {
        return false;
    }
    let premium = |quantity: i64| worse.price(quantity) - better.price(quantity);
    let premium = worse
        .prices
        .iter()
        .map(|tier| premium(tier.min_quantity.max(worse.least)))
        .fold(f64::MAX, f64::min);
    let lives = item.life_from(better).zip(item.life_from(worse)).filter(|_| can_expire(item));
    let is_better_on = |day: usize| {
        let (own, other) = (arrivals(&better.schedule, day), arrivals(&worse.schedule, day));
        let by = |arrivals: &[(usize, f64)], period: usize| {
            arrivals.iter().filter(|(at, _)| *at <= period).map(|(_, chance)| chance).sum::<f64>()
        };
        let mean = |arrivals: &[(usize, f64)]| {
            arrivals.iter().map(|&(at, chance)| at as f64 * chance).sum::<f64>()
        };
        let sooner = mean(&other) - mean(&own);
        better.schedule.takes_orders(day)
            && other.iter().all(|&(at, _)| by(&own, at) >= by(&other, at) - 1e-9)
            && premium > item.costs.holding * sooner
            && lives.is_none_or(|(own, other)| own as f64 >= other as f64 + sooner)
            && (may_be_sooner || sooner < 1e-9)
    };
    let days = 0..item.demand.periods() + tuning::PERIODS_COMPARED_PAST_FORECAST;
    premium > 0.0 && days.filter(|&day| worse.schedule.takes_orders(day)).all(is_better_on)
}

fn arrivals(schedule: &Schedule, day: usize) -> Vec<(usize, f64)> {
    schedule
        .lead_times
        .iter()
        .map(|&(lead_time, chance)| (schedule.arrival(day, lead_time), chance))
        .collect()
}

/// The planner's own orders, then the same quantity from each of the suppliers that it left aside.
pub fn bids(planner: &Planner, left_aside: &[usize]) -> Result<Vec<Bid>, Stopped> {
    let (own, item) = (planner.timeline, planner.timeline.item);
    // Listed last, they leave the planner's lanes in their places, and need no programs.
    let suppliers: Vec<_> = own.suppliers().chain(left_aside.iter().copied()).collect();
    let mut timeline = Timeline::new(item, &suppliers, None);
    timeline.unmet_price = own.unmet_price;
    let timeline = if own.lesson.is_some() { timeline.learning() } else { timeline };
    let memo = Rc::clone(&planner.model.memo);
    let programs =
        (0..own.lanes.len()).map(|lane| Program::solve(&timeline, lane, 0, &memo, planner.stop));
    let programs = programs.collect::<Result<_, _>>()?;
    let model = Model { programs, timeline, fill_price: None, memo };
    let mut ahead = LookAhead::new(&model.timeline, &model.programs, planner.model.main_lane());
    ahead.adjustments = planner.adjustments();
    let (mut compliance, window) =
        (Compliance::new(&model.timeline), planner.compliance().window.clone());
    let chosen = ahead.score(&planner.orders).money;
    let mut bid = |supplier: usize, orders: Orders| {
        // It cannot be cheaper than the same from the better supplier, except by luck of the draws.
        let total = Score { money: ahead.score(&orders).money.max(chosen), ..Score::default() };
        let measures = compliance.measure_over(&window, RolloutPlan::only(&orders, 0));
        Bid { supplier, orders, total, measures, while_waiting: None }
    };
    let mut bids = vec![bid(suppliers[0], planner.orders.clone())];
    for &supplier in left_aside {
        let mut orders = planner.nothing();
        orders[supplier] =
            item.suppliers[supplier].round_up(planner.orders.iter().sum::<i64>().max(1));
        bids.push(bid(supplier, orders));
    }
    Ok(bids)
}
