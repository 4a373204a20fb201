//! The cost of today's order as a lane's program gives it, refined between the grid's levels.

use std::cell::{OnceCell, RefCell};

use crate::order::horizon::timeline::Timeline;
use crate::order::program::Program;
use crate::order::program::waste::WasteCharge;
use crate::order::program::window_cost::TodayOnPaths;
use crate::order::rollout::compliance::Bounds;
use crate::order::rollout::score::{Orders, Score};
use crate::order::rollout::{Rollout, RolloutPlan};
use crate::order::tuning;

pub struct Today<'a> {
    timeline: &'a Timeline<'a>,
    lane: usize,
    program: &'a Program,
    position: f64,
    on_paths: OnceCell<TodayOnPaths<'a>>,
    lot: Option<SteadyLot<'a>>,
}

/// When demand varies by less than a cell, the grid blurs where a lot runs out. Near the chosen
/// lot, its cost is then taken from the paths, up to the next order's arrival.
struct SteadyLot<'a> {
    quantity: f64,
    radius: f64,
    periods: usize,
    /// What a unit more now saves on the next order.
    later_premium: f64,
    /// Makes the two ways of costing agree at `quantity`.
    correction: f64,
    rollout: RefCell<Rollout<'a>>,
}

impl<'a> Today<'a> {
    pub fn new(timeline: &'a Timeline<'a>, lane: usize, program: &'a Program) -> Self {
        Self {
            timeline,
            lane,
            program,
            position: timeline.position(lane),
            on_paths: OnceCell::new(),
            lot: None,
        }
    }

    fn nothing(&self) -> Orders {
        vec![0; self.timeline.item.suppliers.len()]
    }

    /// Whether [`Self::by_table`] needs no second look.
    pub fn table_is_exact(&self) -> bool {
        let (grid, level) = (&self.program.grid, self.program.grid.level(self.position));
        grid.is_exact
            && level >= 0.0
            && self.program.offers.len() == 1
            && !self.timeline.loses_early(self.lane)
    }

    /// The program's own order at the level nearest to the position.
    pub fn by_table(&self) -> Orders {
        self.at_position(self.position, self.position)
    }

    /// The order that the program gives for `read_as`, making up what `position` lies below the grid.
    pub fn at_position(&self, read_as: f64, position: f64) -> Orders {
        let (grid, mut orders) = (&self.program.grid, self.nothing());
        let level = grid.level(read_as).round();
        if level < grid.levels as f64 {
            let mut below = (grid.position(0.0) - read_as.max(position)).max(0.0);
            for (k, cells) in self.program.orders(0, level as usize) {
                let supplier = self.timeline.lanes[self.lane].suppliers[k];
                let terms = &self.timeline.item.suppliers[supplier];
                orders[supplier] = terms
                    .round(cells as f64 * grid.cell + std::mem::take(&mut below))
                    .max(terms.least);
            }
        }
        orders
    }

    fn spend_and_position(&self, orders: &[i64]) -> (f64, f64) {
        let spend = orders
            .iter()
            .enumerate()
            .map(|(supplier, &quantity)| self.timeline.item.spend(supplier, quantity));
        (spend.sum(), self.position + orders.iter().sum::<i64>() as f64)
    }

    pub fn score(&self, orders: &[i64]) -> Score {
        let (grid, values) = (&self.program.grid, &self.program.today);
        let (spend, position) = self.spend_and_position(orders);
        let level = grid.level(position);
        let on_grid = values.money().at(level);
        let money = match &self.lot {
            Some(lot)
                if position > self.position
                    && (position - self.position - lot.quantity).abs() <= lot.radius =>
            {
                lot.cost(orders)
            }
            _ if grid.is_exact => spend + on_grid,
            _ => {
                let on_paths = self.on_paths.get_or_init(|| {
                    TodayOnPaths::new(self.timeline, &self.timeline.lanes[self.lane])
                });
                spend + on_grid + on_paths.between_levels(grid, position)
            }
        };
        Score {
            money,
            objective: money + (values.objective.at(level) - on_grid),
            ..Score::default()
        }
    }

    /// The cheapest order above 0 from this supplier alone, to within a cell, that keeps to the
    /// bounds as far as their priority allows.
    pub fn best_from(&self, supplier: usize, bounds: Bounds) -> Orders {
        let (item, grid) = (self.timeline.item, &self.program.grid);
        let terms = &item.suppliers[supplier];
        let most = terms.round_down(bounds.most).max(terms.least);
        let least = terms.round_up(bounds.least.max(1)).min(most);
        let most = terms.round_down(bounds.soft_most).clamp(least, most);

        let stride = (grid.cell as i64).max(1);
        let (bottom, top) = (
            (grid.position(0.0) - self.position) as i64,
            (grid.position(grid.levels as f64) - self.position) as i64,
        );
        let next = |&quantity: &i64| {
            (quantity < most.min(top)).then(|| terms.round_up(quantity + stride).min(most))
        };
        let levels = std::iter::successors(Some(terms.round_up(bottom.clamp(least, most))), next);
        let breaks =
            terms.prices.iter().map(|tier| terms.round_up(tier.min_quantity.clamp(least, most)));
        let waste = WasteCharge::new(self.timeline, self.lane, 0, None);
        let cost = |quantity: i64| {
            item.spend(supplier, quantity)
                + waste.map_or(0.0, |waste| waste.at(self.position + quantity as f64))
                + self.program.today.objective.at(grid.level(self.position + quantity as f64))
        };
        let mut best = (least, f64::MAX);
        for quantity in levels.chain(breaks) {
            let cost = cost(quantity);
            if cost < best.1 - self.program.noise {
                best = (quantity, cost);
            }
        }
        let mut orders = self.nothing();
        orders[supplier] = best.0;
        orders
    }

    /// Takes the cost of lots near `orders` from the paths, if the grid is too coarse for them.
    pub fn look_closer_at(&mut self, orders: &[i64]) -> bool {
        let (timeline, grid) = (self.timeline, &self.program.grid);
        let (lane, demand) = (&timeline.lanes[self.lane], &timeline.item.demand);
        let (_, position) = self.spend_and_position(orders);
        if grid.is_exact
            || timeline.lesson.is_some()
            || position == self.position
            || !lane.reviews[0].arrival.outcomes.is_empty()
        {
            return false;
        }
        let kept = if timeline.loses_early(self.lane) {
            TodayOnPaths::new(timeline, lane).mean_lost_early()
        } else {
            0.0
        };
        let received = |review: usize| timeline.received_by(lane.reviews[review].arrival.latest);
        let level_at = |review: usize| {
            grid.level(
                position + kept + received(review)
                    - received(0)
                    - demand.mean(0..lane.reviews[review].period),
            )
        };
        let surge = self.program.surge();
        let reorders = |&review: &usize| {
            surge == Some(review)
                || self
                    .program
                    .reorder_level(review)
                    .is_some_and(|level| level_at(review).round() <= level as f64)
        };
        let next = (1..lane.planned).find(reorders);
        let Some(periods) = next
            .map(|review| lane.reviews[review].arrival.earliest)
            .or(lane.continuation.is_none().then_some(timeline.end))
        else {
            return false;
        };
        if next == Some(1) || demand.deviation(0..periods) > grid.cell {
            return false;
        }
        let next_order = next.filter(|_| next != surge).and_then(|review| {
            self.program.orders(review, level_at(review).max(0.0) as usize).next()
        });
        let mut lot = SteadyLot {
            quantity: position - self.position,
            radius: (tuning::STEADY_LOT_RADIUS.0
                + tuning::STEADY_LOT_RADIUS.1 * (periods as f64).sqrt())
                * grid.cell,
            periods,
            later_premium: next_order.map_or(0.0, |(k, cells)| {
                timeline.item.costs.discount(lane.reviews[next.unwrap_or(0)].period)
                    * self.program.offers[k].premium(cells)
                    / (cells as f64 * grid.cell)
            }),
            correction: 0.0,
            rollout: RefCell::new(Rollout::new(timeline)),
        };
        lot.correction = self.score(orders).money - lot.cost(orders);
        self.lot = Some(lot);
        true
    }
}

impl SteadyLot<'_> {
    fn cost(&self, orders: &[i64]) -> f64 {
        let until_next_order =
            self.rollout.borrow_mut().play(RolloutPlan::only(orders, self.periods), &mut ());
        until_next_order - self.later_premium * orders.iter().sum::<i64>() as f64 + self.correction
    }
}
