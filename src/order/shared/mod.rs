//! An item's side of a joint order: what each quantity costs it, given when the others will order.
//!
//! The item's own program runs with a share of the suppliers' costs, as if it could order on any
//! day for that share. A [`cycle`] in front of that program prices the wait for the next joint order.

mod answer;
mod cycle;
mod quote;

pub use answer::Note;
pub use cycle::{CycleCosts, NextOrder};
pub use quote::{Breadth, Point, Quote};

use super::curve::Curve;
use super::grid::Grid;
use super::lots::Lot;
use super::planner::{Model, Planner};
use super::program::Program;
use super::search::Score;
use super::selection::{self, Bid};
use super::timeline::Timeline;
use super::{Method, Options};
use crate::inventory::{Costs, Item, SupplierSelection};
use crate::stop::{Stop, Stopped};
use cycle::Cycle;

/// What the item's later orders from one supplier bear of the shared costs.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Stake {
    pub per_order: f64,
    pub per_step: f64,
    /// The part of `per_order` that nobody pays. It stands for a minimum value.
    pub unpaid: f64,
    /// That part, per step sold. Losing a sale must not seem to save it.
    pub unpaid_per_step: f64,
    /// The item's share of trucks that are often full, in steps.
    pub room: Option<f64>,
}

impl Stake {
    fn on(&self, quantity: i64) -> f64 {
        if quantity > 0 { self.per_order + self.per_step * quantity as f64 } else { 0.0 }
    }
}

/// An item that shares costs or limits with others.
pub struct Sharer<'a> {
    pub item: &'a Item,
    pub options: Options,
    /// By the item's suppliers.
    pub stakes: Vec<Stake>,
    /// The supplier whose later joint orders the item expects to join.
    pub home: usize,
}

/// Turns the costs of the item's program into those of a line on today's joint order.
pub struct Correction {
    /// Today's shared costs are the purchase order's, not the item's.
    pub(super) stakes: Vec<Stake>,
    /// The item's own.
    pub(super) costs: Costs,
    /// By supplier: its own largest order. A share of the trucks limits only later orders.
    pub(super) most: Vec<Option<i64>>,
    wait: Option<Wait>,
}

/// By position after today's order: what waiting for the next joint order adds.
struct Wait {
    position: f64,
    grid: Grid,
    with: Curve,
    without: Curve,
}

impl Correction {
    pub(super) fn apply(&self, score: Score, orders: &[i64]) -> Score {
        let stakes = self.stakes.iter().zip(orders).map(|(stake, &quantity)| stake.on(quantity));
        let wait = self.wait.as_ref().map_or(0.0, |wait| {
            let level = wait.grid.level(wait.position + orders.iter().sum::<i64>() as f64);
            let level = level.min((wait.grid.levels - 1) as f64);
            wait.with.at(level) - wait.without.at(level)
        });
        let change = wait - stakes.sum::<f64>();
        // The doubt guards the tuned policy's order, which is for other costs than these.
        Score {
            money: score.money + change,
            objective: score.objective + change,
            doubt: 0.0,
            ..score
        }
    }
}

/// The ordering, holding and price premium per period of steady demand met by one supplier.
pub fn steady_cost(item: &Item, supplier: usize) -> f64 {
    Lot::economic(item, supplier).total() * item.demand.mean_per_period()
}

impl Sharer<'_> {
    fn has_stakes(&self) -> bool {
        self.stakes.iter().any(|stake| *stake != Stake::default())
    }

    fn looks_ahead(&self) -> bool {
        self.options.method == Method::Auto
    }

    /// A copy, so that paths which it draws go when it does.
    fn burdened(&self) -> Item {
        let mut item = self.item.clone();
        for (supplier, stake) in item.suppliers.iter_mut().zip(&self.stakes) {
            supplier.order_cost += stake.per_order;
            supplier.prices.iter_mut().for_each(|tier| tier.price += stake.per_step);
            if let Some(room) = stake.room {
                supplier.most = Some(supplier.round_down(room as i64).max(supplier.least));
            }
        }
        item.costs.lost_sale += self.stakes[self.home].unpaid_per_step;
        item
    }

    /// The suppliers to plan with, and the bids that chose a common one.
    fn suppliers(&self, item: &Item, stop: &Stop) -> Result<(Vec<usize>, Vec<Bid>), Stopped> {
        let all: Vec<_> = (0..item.suppliers.len()).filter(|&j| item.is_within_reach(j)).collect();
        if item.supplier_selection == SupplierSelection::Dynamic || all.len() == 1 {
            return Ok((all, Vec::new()));
        }
        if self.has_stakes() {
            return Ok((vec![self.home], Vec::new()));
        }
        let bids = selection::bids(item, &all, self.looks_ahead(), stop)?;
        Ok((vec![bids[0].supplier], bids))
    }

    /// Solves the item's programs. That of its home keeps its values up to the period `until`.
    fn with_model<T>(
        &self,
        until: Option<usize>,
        stop: &Stop,
        work: impl FnOnce(&Model, &[Bid]) -> Result<T, Stopped>,
    ) -> Result<T, Stopped> {
        let item = self.burdened();
        let (suppliers, bids) = self.suppliers(&item, stop)?;
        let timeline = Timeline::new(&item, &suppliers, None);
        let solve = |lane: usize| {
            let until = until.filter(|_| timeline.lane_of(self.home) == lane);
            let kept = until.map_or(0, |until| Cycle::reviews(&timeline, self.home, until));
            Program::solve_keeping(&timeline, lane, kept, stop)
        };
        let programs = (0..timeline.lanes.len()).map(solve).collect::<Result<_, _>>()?;
        let result = work(&Model { timeline, programs }, &bids)?;
        stop.check().map(|()| result)
    }

    fn cycle<'m>(&self, model: &'m Model<'m>) -> Cycle<'m> {
        Cycle::new(model, self.home, self.item.suppliers[self.home].order_cost)
    }

    /// A planner whose costs are those of a line on today's joint order.
    fn planner<'m>(
        &self,
        model: &'m Model<'m>,
        next: Option<&NextOrder>,
        stop: &'m Stop,
    ) -> Result<Planner<'m>, Stopped> {
        let mut planner = Planner::new(model, self.looks_ahead(), stop)?;
        let wait = next.map(|next| self.cycle(model).wait(next));
        planner.correction = (wait.is_some() || self.has_stakes()).then(|| Correction {
            stakes: self.stakes.clone(),
            costs: self.item.costs,
            most: self.item.suppliers.iter().map(|supplier| supplier.most).collect(),
            wait,
        });
        Ok(planner)
    }

    /// The item's cost per period, its stakes included, if it could order on any day.
    pub fn cost_per_period(&self, stop: &Stop) -> Result<f64, Stopped> {
        self.with_model(None, stop, |model, _| Ok(cost_per_period(model)))
    }

    /// The item's costs if the next joint order is in each of `ends`, or sooner at `emergency`
    /// to the item. `postponed_to` is the first order day after today.
    pub fn cycle_costs(
        &self,
        ends: &[usize],
        postponed_to: usize,
        emergency: f64,
        stop: &Stop,
    ) -> Result<CycleCosts, Stopped> {
        self.with_model(ends.last().copied(), stop, |model, _| {
            self.cycle(model).costs(ends, postponed_to, emergency, stop)
        })
    }

    /// The item's cost, as in [`CycleCosts`], if it may time the next order at these prices.
    pub fn cost_with_a_say(&self, next: &NextOrder, stop: &Stop) -> Result<f64, Stopped> {
        self.with_model(Some(next.last_period()), stop, |model, _| Ok(self.cycle(model).cost(next)))
    }
}

fn cost_per_period(model: &Model) -> f64 {
    model.programs[model.main_lane()].unit_cost * model.timeline.item.demand.mean_per_period()
}
