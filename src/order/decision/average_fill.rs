//! `average_fill_rate`: the target becomes a price on each unit of unmet demand, the lowest at
//! which the engine's own orders reach it.

use std::rc::Rc;

use super::{Model, Planner};
use crate::inventory::{HorizonEnd, Item, Stock, serve};
use crate::order::horizon::lots::Lot;
use crate::order::horizon::timeline::Timeline;
use crate::order::program::memo::Memo;
use crate::order::rollout::{Observer, Rollout, RolloutPlan};
use crate::order::tuning;
use crate::simd::{expect, expect_pair};
use crate::stop::{Stop, Stopped};

/// A price per step of unmet demand, and the fill rate that it brings.
#[derive(Clone, Copy, Debug)]
pub struct FillPrice {
    pub price: f64,
    pub fill_rate: f64,
}

impl FillPrice {
    /// Whether it is at the target, or only just short of it.
    pub fn meets(&self, target: f64) -> bool {
        let allowed = (tuning::SHORT_OF_TARGET * (1.0 - target)).min(tuning::MOST_SHORT_OF_TARGET);
        self.fill_rate >= target * (1.0 - tuning::TARGET_SLACK) - allowed
    }
}

/// The periods over which a price is tried.
struct Trial<'a> {
    item: Item,
    suppliers: &'a [usize],
    end: Option<usize>,
    /// How much each period counts.
    emphasis: Vec<f64>,
    looks_ahead: bool,
    memo: Rc<Memo>,
}

/// `None` if the item has no such target.
pub fn price(
    item: &Item,
    suppliers: &[usize],
    looks_ahead: bool,
    stop: &Stop,
) -> Result<Option<FillPrice>, Stopped> {
    let Some(target) = item.rules.average_fill_rate else { return Ok(None) };
    let (trial, cycle) = Trial::new(item, suppliers, looks_ahead);
    let reaches = |tried: &FillPrice| tried.fill_rate >= target * (1.0 - tuning::TARGET_SLACK);
    let mut low = trial.run(0.0, stop)?;
    if reaches(&low) {
        return Ok(Some(low));
    }
    // What serving a unit costs, were demand certain.
    let serving = suppliers.iter().map(|&supplier| Lot::economic(item, supplier).total().abs());
    let scale = serving.fold(item.costs.holding * cycle + item.leftover_cost().abs(), f64::max);
    let mut high = trial.run(if scale > 0.0 { 2.0 * scale } else { 1.0 }, stop)?;
    for _ in 0..tuning::MOST_PRICE_RISES {
        if !reaches(&high) {
            (low, high) = (high, trial.run(high.price * tuning::PRICE_RISE, stop)?);
        }
    }
    for _ in 0..tuning::MOST_PRICE_HALVINGS {
        if !reaches(&high) || high.fill_rate - target <= tuning::NEAR_TARGET * (1.0 - target) {
            break;
        }
        let middle = if low.price > 0.0 {
            (low.price * high.price).sqrt()
        } else {
            high.price / tuning::PRICE_RISE
        };
        let middle = trial.run(middle, stop)?;
        (low, high) = if reaches(&middle) { (low, middle) } else { (middle, high) };
    }
    let is_season = trial.end.is_none();
    if is_season
        || !reaches(&high)
        || high.fill_rate - target <= tuning::NEAR_TARGET * (1.0 - target)
    {
        return Ok(Some(high));
    }
    // One unit more or less jumps over the target, so the nearer side is taken. Its price keeps
    // clear of the jump, since today's plan has another horizon and could tip the other way.
    let is_low_nearer = low.meets(target) && target - low.fill_rate < high.fill_rate - target;
    let (side, price) = match is_low_nearer {
        true => (low, low.price / tuning::CLEAR_OF_JUMP),
        false if high.fill_rate - low.fill_rate > tuning::COLLAPSE_OF_FILL_RATE => {
            (high, high.price * tuning::CLEAR_OF_COLLAPSE)
        }
        false => (high, high.price * tuning::CLEAR_OF_JUMP),
    };
    let clear = trial.run(price, stop)?;
    Ok(Some(if clear.meets(target) { clear } else { side }))
}

impl<'a> Trial<'a> {
    /// Also gives the periods from one order to the next.
    fn new(item: &Item, suppliers: &'a [usize], looks_ahead: bool) -> (Self, f64) {
        let schedules = || suppliers.iter().map(|&supplier| &item.suppliers[supplier].schedule);
        let lots = suppliers.iter().map(|&supplier| Lot::economic(item, supplier).periods);
        let reviews = schedules().filter_map(|schedule| {
            let next = schedule.next_order(0)?;
            Some((schedule.next_order(next + 1)? - next) as f64)
        });
        let cycle = lots.chain(reviews).fold(1.0, f64::max).min(tuning::LONGEST_TRIED_CYCLE);
        let first_arrivals =
            || schedules().filter_map(|own| Some(own.earliest_arrival(own.next_order(0)?)));
        let (mut item, periods, memo) = (item.clone(), item.demand.periods(), Rc::default());
        let runs_out = item.demand.lasting_mean() == 0.0;
        if item.horizon_end == HorizonEnd::Stop
            || runs_out
            || !schedules().any(|schedule| schedule.recurs())
        {
            let first = first_arrivals().min().unwrap_or(0);
            let emphasis = (0..periods).map(|period| f64::from(period >= first)).collect();
            return (Self { item, suppliers, end: None, emphasis, looks_ahead, memo }, cycle);
        }
        // The long run must not depend on today's stock, or asking anew each period would miss it.
        let lead = first_arrivals().max().unwrap_or(0);
        item.stock = Stock { on_hand: item.demand.mean(0..lead).round(), ..Stock::default() };
        // Periods that do not repeat are no part of the long run.
        let margin =
            lead.max(item.demand.laps().from) + (tuning::CYCLES_OF_MARGIN * cycle).ceil() as usize;
        let span = ((tuning::CYCLES_TRIED * cycle) as usize).max(2 * periods);
        // Fading in and out keeps a part of a cycle or a season from tilting the average.
        let fade = |period: usize| {
            (std::f64::consts::PI * (period as f64 + 0.5) / span as f64).sin().powi(2)
        };
        let emphasis = std::iter::repeat_n(0.0, margin).chain((0..span).map(fade)).collect();
        (Self { item, suppliers, end: Some(2 * margin + span), emphasis, looks_ahead, memo }, cycle)
    }

    fn run(&self, price: f64, stop: &Stop) -> Result<FillPrice, Stopped> {
        let mut timeline = Timeline::new(&self.item, self.suppliers, self.end);
        timeline.unmet_price = price;
        let timeline = if self.looks_ahead { timeline.learning() } else { timeline };
        let model = Model::on(timeline, Rc::clone(&self.memo), stop)?;
        let planner = Planner::new(&model, self.looks_ahead, stop)?;
        let (periods, timeline) = (self.emphasis.len(), &model.timeline);
        let (tables, adjustments) = planner.policy(periods);
        let mut tally = Tally { timeline, emphasis: &self.emphasis, demand: 0.0, unmet: 0.0 };
        let plan = RolloutPlan {
            policy: Some((&tables, &adjustments)),
            ..RolloutPlan::only(&planner.orders, periods)
        };
        Rollout::new(timeline).play(plan, &mut tally);
        let fill_rate = if tally.demand > 0.0 { 1.0 - tally.unmet / tally.demand } else { 1.0 };
        Ok(FillPrice { price, fill_rate })
    }
}

struct Tally<'a> {
    timeline: &'a Timeline<'a>,
    emphasis: &'a [f64],
    demand: f64,
    unmet: f64,
}

impl Observer for Tally<'_> {
    fn opened(&mut self, period: usize, net: &[f64]) {
        let (paths, emphasis) = (self.timeline.paths(), self.emphasis[period]);
        let (weights, demand) = (paths.weights(), paths.row(period));
        let share = self.timeline.item.shortage.backorder_share();
        self.demand += emphasis * expect(weights, demand, |demand| demand);
        self.unmet += emphasis
            * expect_pair(weights, [net, demand], |net, demand| serve(net, demand, share).unmet);
    }
}
