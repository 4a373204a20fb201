//! A warehouse's side of a network. Its item's demand is what the stores would draw. The engine
//! proposes its orders under the suppliers' terms, and the network prices them.

use super::routine::{Reorder, groups, routine};
use crate::inventory::Item;
use crate::order::decision::selection::Shortlist;
use crate::order::decision::{Model, Planner, warnings};
use crate::order::horizon::lots::Lot;
use crate::order::horizon::timeline::Timeline;
use crate::order::program::curve::Curve;
use crate::order::program::grid::Grid;
use crate::order::rollout::score::{Orders, Score};
use crate::order::{Rule, Warning, WarningCode};
use crate::stop::{Stop, Stopped};

pub struct Buyer<'a> {
    planner: &'a Planner<'a>,
    /// Each path's own number.
    origins: Vec<usize>,
}

/// From one order's arrival on, the program prices all that follows.
pub struct Remainder {
    /// When that order is placed, and from whom.
    pub period: usize,
    pub suppliers: Vec<usize>,
    pub arrival: usize,
    grid: Grid,
    /// By group, and by position after the order.
    values: Vec<Curve>,
    group_of_path: Vec<u8>,
}

impl Remainder {
    pub fn cost(&self, path: usize, position: f64) -> f64 {
        let group = self.group_of_path.get(path).map_or(self.values.len() / 2, |&own| own.into());
        self.values[group].at(self.grid.level(position))
    }
}

/// The periods that the textbook lot from this supplier lasts.
pub fn lot_periods(item: &Item, supplier: usize) -> f64 {
    Lot::economic(item, supplier).periods
}

impl Buyer<'_> {
    /// Solves an item whose demand is paths. The values before `until` are kept.
    pub fn with<T>(
        item: &Item,
        until: usize,
        stop: &Stop,
        work: impl FnOnce(&Buyer) -> Result<T, Stopped>,
    ) -> Result<T, Stopped> {
        let timeline = Timeline::new(item, &Shortlist::new(item, true, stop)?.suppliers, None);
        let keeps = |timeline: &Timeline, lane: usize| {
            timeline.lanes[lane].reviews.partition_point(|review| review.period < until)
        };
        let model = Model::solve_keeping(timeline, None, true, keeps, stop)?;
        let origins = (0..item.demand.paths().count()).collect();
        work(&Buyer { planner: &Planner::new(&model, true, stop)?, origins })
    }

    pub fn routine(&self, until: usize) -> Vec<Reorder> {
        routine(self.planner, until, &self.origins)
    }

    /// At the main supplier's first order that arrives in `from` or later, or its last that was kept.
    pub fn remainder(&self, from: usize) -> Option<Remainder> {
        let (timeline, main) = (self.planner.timeline, self.planner.model.main_lane());
        let (lane, program) = (&timeline.lanes[main], self.planner.model.programs[main].keeping());
        let schedule = &timeline.item.suppliers[lane.suppliers[0]].schedule;
        let arrival = |review: usize| schedule.usual_arrival(lane.reviews[review].period);
        let later = 1..program.kept.len();
        let review = later.clone().find(|&review| arrival(review) >= from).or(later.last())?;
        Some(Remainder {
            period: lane.reviews[review].period,
            suppliers: lane.suppliers.clone(),
            arrival: arrival(review),
            grid: program.grid,
            values: program.kept[review].clone(),
            group_of_path: groups(timeline, main, review, &self.origins),
        })
    }

    /// What the item would order by itself.
    pub fn proposal(&self) -> &Orders {
        &self.planner.orders
    }

    pub fn open_today(&self) -> Vec<usize> {
        self.planner.timeline.open_today()
    }

    /// The item's best order above 0 from each supplier that is open today.
    pub fn proposals(&self) -> Vec<Orders> {
        self.open_today().into_iter().map(|supplier| self.planner.best_from(supplier)).collect()
    }

    /// The best orders near `seeds`, and the best above 0. `judge` gives the stores' shortfall and
    /// the network's cost. `strides` are the first and the last size of a move.
    pub fn choose(
        &self,
        seeds: Vec<Orders>,
        strides: (i64, i64),
        mut judge: impl FnMut(&[i64]) -> (f64, f64),
    ) -> (Orders, Option<Orders>) {
        let (planner, open) = (self.planner, self.open_today());
        let score = |orders: &[i64]| {
            let mut violation = planner.violation(orders, &planner.timeline.item.rules);
            let (shortfall, objective) = judge(orders);
            violation[1] += shortfall;
            Score { violation, objective, ..Score::default() }
        };
        let mut search = planner.search_by(&open, strides, score);
        let best = search.best_order(seeds);
        let is_worth_placing =
            best.as_ref().is_some_and(|best| search.beats(best, &planner.nothing()));
        (best.clone().filter(|_| is_worth_placing).unwrap_or_else(|| planner.nothing()), best)
    }

    /// The item's rules that these orders miss.
    pub fn broken_rules(&self, orders: &[i64]) -> Vec<Rule> {
        let item = self.planner.timeline.item;
        match item.rules.any() {
            true => warnings::broken_rules(item, &self.planner.compliance().measure(orders)),
            false => Vec::new(),
        }
    }

    /// For the rules that gave way.
    pub fn conflicts(&self, orders: &[i64]) -> Vec<Warning> {
        let mut all = warnings::about(self.planner, orders);
        all.retain(|warning| warning.code == WarningCode::RulesConflict);
        all
    }
}
