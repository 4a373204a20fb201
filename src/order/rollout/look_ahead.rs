//! Scores today's orders on the paths, where one inventory position cannot describe the item.
//!
//! The programs' tables are the policy for later periods. Tuning an offset and a cap for each
//! lane makes that policy nearly optimal; trying today's orders in front of it improves on it.

use std::cell::RefCell;

use super::score::{Orders, Score};
use super::tables::{Adjustment, OrderTables, Table};
use super::{Handover, Observer, Rollout, RolloutPlan};
use crate::order::horizon::timeline::Timeline;
use crate::order::program::Program;
use crate::order::tuning;
use crate::simd::{expect, expect_pair};
use crate::stop::Stop;

pub struct LookAhead<'a> {
    timeline: &'a Timeline<'a>,
    pub policy: OrderTables,
    pub adjustments: Vec<Adjustment>,
    main: usize,
    periods: usize,
    handover: Option<Handover<'a>>,
    rollout: RefCell<Rollout<'a>>,
    /// Each path's cost after the tuned policy's order; empty if the paths are not samples.
    baseline: Vec<f64>,
    /// The total of that order, in steps.
    baseline_quantity: i64,
}

impl<'a> LookAhead<'a> {
    /// `main` is the lane whose program prices the far future.
    pub fn new(timeline: &'a Timeline<'a>, programs: &'a [Program], main: usize) -> Self {
        let lane = &timeline.lanes[main];
        let program = programs[main].at(lane.handover.unwrap_or(0));
        let handover = lane
            .handover
            .zip(program.at_handover.as_deref())
            .map(|(review, values)| Handover { lane: main, review, grid: &program.grid, values });
        let last_arrival = || lane.reviews[lane.reviews.len() - 1].arrival.latest;
        let periods = match handover {
            Some(handover) => lane.reviews[handover.review].arrival.mean().round() as usize,
            None if lane.continuation.is_none() => timeline.end,
            None => last_arrival(),
        };
        let periods = if timeline.ends() { periods.min(timeline.end) } else { periods };
        let handover = handover.filter(|handover| lane.reviews[handover.review].period <= periods);
        Self {
            timeline,
            policy: OrderTables::new(timeline, programs, periods),
            adjustments: vec![Adjustment::default(); programs.len()],
            main,
            periods,
            handover,
            rollout: RefCell::new(Rollout::for_choosing(timeline, &programs[main].grid, periods)),
            baseline: Vec::new(),
            baseline_quantity: 0,
        }
    }

    fn run<'b>(
        &'b self,
        today: Option<&'b [i64]>,
        adjustments: &'b [Adjustment],
    ) -> RolloutPlan<'b> {
        RolloutPlan {
            today,
            policy: Some((&self.policy, adjustments)),
            periods: self.periods,
            handover: self.handover,
        }
    }

    /// Plays these orders before the tuned policy, or before one of its nudges if that costs less.
    fn best_sequel(&self, rollout: &mut Rollout, orders: &[i64]) -> f64 {
        let mut best =
            (rollout.play(self.run(Some(orders), &self.adjustments), &mut ()), rollout.penalty);
        if self.timeline.item.newest_first_share() == 0.0
            || !self.timeline.perishes
            || self.has_few_samples()
        {
            return best.0;
        }
        let (mut nudged, mut by_path) = (self.adjustments.clone(), rollout.money.clone());
        for nudge in tuning::NUDGES {
            nudged[self.main].nudge = nudge;
            let money = rollout.play(self.run(Some(orders), &nudged), &mut ());
            if money + rollout.penalty < best.0 + best.1 {
                best = (money, rollout.penalty);
                by_path.clone_from(&rollout.money);
            }
        }
        (rollout.money, rollout.penalty) = (by_path, best.1);
        best.0
    }

    pub fn score(&self, orders: &[i64]) -> Score {
        let mut rollout = self.rollout.borrow_mut();
        let money = self.best_sequel(&mut rollout, orders);
        let paths = self.timeline.item.demand.paths();
        let mut sampling_margin = 0.0;
        if !self.baseline.is_empty() {
            let weights = self.timeline.paths().weights();
            let mean = money - expect(weights, &self.baseline, |cost| cost);
            let variance = expect_pair(weights, [&rollout.money, &self.baseline], |a, b| {
                (a - b - mean) * (a - b - mean)
            });
            // Paths that all escape a shortage agree, and prove little. Count one that does not.
            let (item, count) = (self.timeline.item, paths.effective_count());
            let fewer = (self.baseline_quantity - orders.iter().sum::<i64>()).max(0) as f64;
            let at_risk = fewer.min(item.demand.deviation_per_period());
            let unseen = at_risk * item.costs.lost_sale.max(item.costs.backorder);
            sampling_margin =
                tuning::CLEAR_GAIN * ((variance + unseen * unseen / count) / count).sqrt();
        }
        Score { money, objective: money + rollout.penalty, sampling_margin, ..Score::default() }
    }

    /// From now on, other orders must beat these clearly. Scenarios and the engine's own
    /// stratified paths are taken at their word.
    pub fn prefer(&mut self, orders: &[i64]) {
        let demand = &self.timeline.item.demand;
        if demand.is_sampled() {
            self.score(orders);
            self.baseline = self.rollout.borrow().money.clone();
            self.baseline_quantity = orders.iter().sum();
        }
    }

    /// The position at which each lane's table is read today, for the lanes that then order.
    pub fn policy_today(&self) -> Vec<(usize, f64, f64)> {
        struct FirstDay(Vec<(usize, f64, f64)>);
        impl Observer for FirstDay {
            fn ordered(&mut self, table: &Table, picks: &[u32]) {
                self.0.push((
                    table.lane,
                    table.rows[0].origin + f64::from(picks[0]) * table.cell,
                    table.entries[picks[0] as usize].quantity,
                ));
            }
        }
        let mut first_day = FirstDay(Vec::new());
        self.rollout.borrow_mut().play(
            RolloutPlan { periods: 1, handover: None, ..self.run(None, &self.adjustments) },
            &mut first_day,
        );
        first_day.0.retain(|(.., quantity)| *quantity > 0.0);
        first_day.0
    }

    fn has_few_samples(&self) -> bool {
        let demand = &self.timeline.item.demand;
        demand.is_sampled() && demand.paths().count() < tuning::SAMPLES_FOR_FINE_TUNING
    }

    /// Orders in lots seldom meet the cap, so a few samples say nothing about it.
    fn tunes_cap(&self, lane: usize) -> bool {
        let item = self.timeline.item;
        let is_in_lots = |&supplier: &usize| item.suppliers[supplier].order_cost > 0.0;
        !(self.has_few_samples() && self.timeline.lanes[lane].suppliers.iter().all(is_in_lots))
    }

    /// Chooses which lanes to use and, if `in_full`, tunes each by a pattern search. The jumps after
    /// the search (no cap, an idle lane, a lane alone) cross plateaus on which it sees no slope.
    pub fn tune(&mut self, in_full: bool, stop: &Stop) {
        let lanes = self.adjustments.len();
        // Counting less of the old stock evens orders out, as a cap would.
        let may_overshoot =
            lanes > 1 || (self.timeline.item.shortage.can_lose() && !self.timeline.perishes);
        let start = |lane: usize| Adjustment {
            cap: may_overshoot.then_some(self.policy.usual_caps[lane]),
            ..Adjustment::default()
        };
        let mut tuner = Tuner {
            ahead: self,
            stop,
            tried: Vec::new(),
            best: (0..lanes).map(start).collect(),
            cost: f64::MAX,
        };
        tuner.challenge(tuner.best.clone());
        // With several lanes there are more settings than a few samples can tell apart.
        let is_rough = lanes > 1 && self.has_few_samples();
        if in_full {
            for &stride in if is_rough { &[2][..] } else { &[2, 1] } {
                while (0..lanes)
                    .fold(false, |improved, lane| tuner.improve(lane, stride) | improved)
                    && stride == 1
                {}
            }
        }
        for lane in (0..lanes).filter(|&lane| self.tunes_cap(lane)) {
            tuner.vary(lane, |adjustment| adjustment.cap = None);
        }
        let mut uncapped = tuner.best.clone();
        (0..lanes).filter(|&lane| !self.tunes_cap(lane)).for_each(|lane| uncapped[lane].cap = None);
        tuner.challenge(uncapped);
        // The program takes a minimum that mostly expires for stock that lasts.
        if lanes == 1 && self.timeline.perishes {
            tuner.vary(0, |adjustment| adjustment.idle = true);
        }
        // A lane that is best left idle lies on a plateau that small moves do not cross.
        for lane in (0..lanes).filter(|_| lanes > 1) {
            tuner.vary(lane, |adjustment| adjustment.idle = true);
            if is_rough && lane != self.main {
                continue;
            }
            let alone = tuner.challenge(
                (0..lanes)
                    .map(|other| Adjustment { idle: other != lane, ..Adjustment::default() })
                    .collect(),
            );
            if alone && in_full && self.timeline.item.shortage.can_lose() {
                tuner.vary(lane, |adjustment| *adjustment = start(lane));
                while tuner.improve(lane, 1) {}
            }
        }
        // A lane that happens not to order within the look-ahead would still do so after it.
        for lane in (0..lanes).filter(|&lane| lane != self.main) {
            tuner.rest_unless_needed(lane);
        }
        self.adjustments = tuner.best;
    }

    /// The lane's best adjustment for a system that cannot cap an order. That takes a lower level.
    pub fn uncapped(&self, lane: usize, stop: &Stop) -> Adjustment {
        let mut best = self.adjustments.clone();
        if best[lane].cap.take().is_none() {
            return best[lane];
        }
        let mut tuner = Tuner { ahead: self, stop, tried: Vec::new(), best, cost: f64::MAX };
        tuner.challenge(tuner.best.clone());
        while tuner.improve(lane, 1) {}
        tuner.best[lane]
    }
}

struct Tuner<'a, 'l> {
    ahead: &'a LookAhead<'l>,
    stop: &'a Stop,
    tried: Vec<Vec<Adjustment>>,
    best: Vec<Adjustment>,
    cost: f64,
}

impl Tuner<'_, '_> {
    fn challenge(&mut self, adjustments: Vec<Adjustment>) -> bool {
        if self.tried.contains(&adjustments) || self.stop.is_set() {
            return false;
        }
        let mut rollout = self.ahead.rollout.borrow_mut();
        let cost = rollout.play(self.ahead.run(None, &adjustments), &mut ()) + rollout.penalty;
        let wins = cost < self.cost - 1e-9 * cost.abs();
        if wins {
            (self.best, self.cost) = (adjustments.clone(), cost);
        }
        self.tried.push(adjustments);
        wins
    }

    fn rest_unless_needed(&mut self, lane: usize) {
        let (mut idle, cost) = (self.best.clone(), self.cost);
        if !std::mem::replace(&mut idle[lane].idle, true) {
            self.tried.retain(|tried| *tried != idle);
            self.cost += tuning::LEAST_GAIN_OF_A_LANE * cost.abs();
            if !self.challenge(idle) {
                self.cost = cost;
            }
        }
    }

    fn vary(&mut self, lane: usize, change: impl Fn(&mut Adjustment)) -> bool {
        let mut adjustments = self.best.clone();
        change(&mut adjustments[lane]);
        self.challenge(adjustments)
    }

    fn improve(&mut self, lane: usize, stride: i32) -> bool {
        let mut improved = false;
        // A higher level makes up for a tighter cap, so the valley runs along the diagonal.
        let directions: &[(i32, i32, i32)] = match stride {
            _ if !self.ahead.tunes_cap(lane) => &[(-1, 0, 0)],
            1 => &[(-1, 0, 0), (0, -1, 0), (1, -1, 0)],
            _ => &[(-1, 0, 0), (0, -1, 0)],
        };
        // So does a lower level for counting less of the old stock.
        let tunes_ages = self.ahead.timeline.perishes && stride == 1;
        let by_age = if tunes_ages { &[(0, 0, 1), (-1, 0, 1)][..] } else { &[] };
        for &(offset, cap, ageing) in directions.iter().chain(by_age) {
            for sign in [1, -1] {
                let mut length = sign * stride;
                let shift = |length: i32| {
                    move |adjustment: &mut Adjustment| {
                        adjustment.offset += offset * length;
                        adjustment.ageing += ageing * length;
                        adjustment.cap = adjustment.cap.map(|was| was + cap * length);
                    }
                };
                let mut moves = 0;
                while self.tried.len() < tuning::MOST_TUNING_RUNS_PER_LANE * self.best.len()
                    && moves < tuning::MOST_MOVES_IN_ONE_DIRECTION
                    && self.vary(lane, shift(length))
                {
                    moves += 1;
                    length *= if moves > 1 { 2 } else { 1 };
                }
                if moves > 0 {
                    improved = true;
                    break;
                }
            }
        }
        improved
    }
}

/// Adds one lane's orders to another's.
pub fn combine(mut orders: Orders, more: Orders) -> Orders {
    orders.iter_mut().zip(more).for_each(|(quantity, more)| *quantity += more);
    orders
}
