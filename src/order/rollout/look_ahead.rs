//! Scores today's orders on the paths, where one inventory position cannot describe the item.
//!
//! The programs' tables are the policy for later periods. Tuning an offset and a cap for each
//! lane makes that policy nearly optimal; trying today's orders in front of it improves on it.

use std::cell::RefCell;

use super::race::{Costs, Race};
use super::score::{Orders, Score};
use super::tables::{Adjustment, OrderTables, Table};
use super::{Handover, Observer, RolloutPlan};
use crate::order::horizon::timeline::Timeline;
use crate::order::program::Program;
use crate::order::tuning;

pub struct LookAhead<'a> {
    pub(super) timeline: &'a Timeline<'a>,
    pub policy: OrderTables,
    pub adjustments: Vec<Adjustment>,
    pub(super) main: usize,
    periods: usize,
    handover: Option<Handover<'a>>,
    pub(super) race: RefCell<Race<'a>>,
    baseline: Option<Baseline>,
    /// The orders that have been played to the end since the baseline was set.
    known: RefCell<Vec<(Orders, Score)>>,
}

/// The tuned policy's order.
struct Baseline {
    costs: Costs,
    score: Score,
    /// In steps.
    quantity: i64,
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
            race: RefCell::new(Race::new(timeline, &programs[main].grid, periods)),
            baseline: None,
            known: RefCell::default(),
        }
    }

    pub(super) fn run<'b>(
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

    /// Whether each of today's orders is also tried before nudges of the policy.
    fn has_sequels(&self) -> bool {
        let timeline = self.timeline;
        timeline.perishes && timeline.item.newest_first_share() > 0.0 && !self.has_few_samples()
    }

    /// Plays these orders before the tuned policy, or before one of its nudges if that costs less.
    fn best_sequel(&self, race: &mut Race, orders: &[i64]) -> Costs {
        let mut best = race.play_all(self.run(Some(orders), &self.adjustments));
        for nudge in tuning::NUDGES.into_iter().filter(|_| self.has_sequels()) {
            let mut nudged = self.adjustments.clone();
            nudged[self.main].nudge = nudge;
            let costs = race.play_all(self.run(Some(orders), &nudged));
            if race.mean(&costs.objective) < race.mean(&best.objective) {
                best = costs;
            }
        }
        best
    }

    pub fn score(&self, orders: &[i64]) -> Score {
        self.race_baseline(orders, false)
    }

    /// As [`Self::score`], but only an estimate for orders that clearly lose to the preferred ones.
    pub fn score_contender(&self, orders: &[i64]) -> Score {
        self.race_baseline(orders, true)
    }

    fn race_baseline(&self, orders: &[i64], may_give_up: bool) -> Score {
        let (mut race, run) = (self.race.borrow_mut(), self.run(Some(orders), &self.adjustments));
        let Some(baseline) = &self.baseline else {
            let costs = self.best_sequel(&mut race, orders);
            return self.score_of(&race, &costs, orders);
        };
        if let Some((_, score)) = self.known.borrow().iter().find(|(known, _)| known == orders) {
            return *score;
        }
        let mut costs = Costs::default();
        match self.has_sequels() {
            true => costs = self.best_sequel(&mut race, orders),
            false => race.advance(run, &mut costs),
        }
        while !race.is_over(&costs) {
            let (gap, error) = race.final_gap(&costs, &baseline.costs);
            let sampling_margin = self.margin(&race, &costs, orders);
            if may_give_up && gap + sampling_margin > tuning::CLEAR_LOSS * error {
                return Score {
                    money: baseline.score.money
                        + race.gap(&costs.money, &baseline.costs.money).mean,
                    objective: baseline.score.objective + gap,
                    sampling_margin,
                    ..Score::default()
                };
            }
            race.advance(run, &mut costs);
        }
        let score = self.score_of(&race, &costs, orders);
        self.known.borrow_mut().push((orders.to_vec(), score));
        score
    }

    fn score_of(&self, race: &Race, costs: &Costs, orders: &[i64]) -> Score {
        Score {
            money: race.mean(&costs.money),
            objective: race.mean(&costs.objective),
            sampling_margin: self.margin(race, costs, orders),
            ..Score::default()
        }
    }

    /// What these orders must save on the preferred ones. Scenarios and the engine's own stratified
    /// paths are taken at their word.
    fn margin(&self, race: &Race, costs: &Costs, orders: &[i64]) -> f64 {
        let item = self.timeline.item;
        let Some(baseline) = self.baseline.as_ref().filter(|_| item.demand.is_sampled()) else {
            return 0.0;
        };
        let variance = race.gap(&costs.money, &baseline.costs.money).variance;
        // Paths that all escape a shortage agree, and prove little. Count one that does not.
        let count = item.demand.paths().effective_count();
        let fewer = (baseline.quantity - orders.iter().sum::<i64>()).max(0) as f64;
        let at_risk = fewer.min(item.demand.deviation_per_period());
        let unseen = at_risk * item.costs.lost_sale.max(item.costs.backorder);
        tuning::CLEAR_GAIN * ((variance + unseen * unseen / count) / count).sqrt()
    }

    /// From now on, other orders must beat these clearly. The adjustments must then stay as they are.
    pub fn prefer(&mut self, orders: &[i64]) {
        self.baseline = None;
        let costs = self.best_sequel(&mut self.race.borrow_mut(), orders);
        let score = self.score_of(&self.race.borrow(), &costs, orders);
        self.known = RefCell::new(vec![(orders.to_vec(), score)]);
        self.baseline = Some(Baseline { costs, score, quantity: orders.iter().sum() });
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
        self.race.borrow_mut().parts[0].play(
            RolloutPlan { periods: 1, handover: None, ..self.run(None, &self.adjustments) },
            &mut first_day,
        );
        first_day.0.retain(|(.., quantity)| *quantity > 0.0);
        first_day.0
    }
}

/// Adds one lane's orders to another's.
pub fn combine(mut orders: Orders, more: Orders) -> Orders {
    orders.iter_mut().zip(more).for_each(|(quantity, more)| *quantity += more);
    orders
}
