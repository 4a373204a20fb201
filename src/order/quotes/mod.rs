//! An item's side of a joint order: what each quantity costs it, given when the others will order.
//!
//! The item's own program runs with a share of the suppliers' costs, as if it could order on any
//! day for that share. A cycle in front of that program prices the wait for the next joint order.
//!
//! `supplied` and `buyer` are a store's and a warehouse's sides of a network.

mod answer;
mod buyer;
mod cycle;
mod quote;
mod routine;
mod shortfall;
mod supplied;

pub use crate::order::decision::correction::CostShare;
pub use crate::order::explain::{broken_terms, strip_terms, terms_of};
pub use crate::order::horizon::expiry::can_expire;
pub use answer::Note;
pub use buyer::{Buyer, Remainder, lot_periods};
pub use cycle::{CycleCosts, NextOrder};
pub use quote::{Breadth, Point, Quote};
pub use routine::{Levels, Reorder};
pub use supplied::{Offer, StoreQuote, Supplied};

use std::sync::OnceLock;

use super::{Method, Options};
use crate::inventory::{Costs, Item, SupplierSelection};
use crate::order::decision::average_fill::{self, FillPrice};
use crate::order::decision::correction::Correction;
use crate::order::decision::selection::Shortlist;
use crate::order::decision::{Model, Planner};
use crate::order::horizon::lots::Lot;
use crate::order::horizon::timeline::Timeline;
use crate::stop::{Stop, Stopped};
use cycle::Cycle;

/// An item that shares costs or limits with others.
pub struct JointItem<'a> {
    pub item: &'a Item,
    pub options: Options,
    /// By the item's suppliers.
    pub cost_shares: Vec<CostShare>,
    /// The supplier whose later joint orders the item expects to join.
    pub home: usize,
    /// Whether any of its suppliers has terms for the whole purchase order.
    pub has_shared_suppliers: bool,
    /// Found at the first question, so the cost shares must be settled by then.
    pub fill_price: OnceLock<Option<FillPrice>>,
}

/// The ordering, holding and price premium per period of steady demand met by one supplier.
pub fn steady_cost(item: &Item, supplier: usize) -> f64 {
    Lot::economic(item, supplier).total() * item.demand.mean_per_period()
}

impl JointItem<'_> {
    fn shares_costs(&self) -> bool {
        self.cost_shares.iter().any(|cost_share| *cost_share != CostShare::default())
    }

    fn looks_ahead(&self) -> bool {
        self.options.method == Method::Auto
    }

    /// A copy, so that paths which it draws go when it does.
    fn with_shared_costs(&self) -> Item {
        let mut item = self.item.by_day().unwrap_or_else(|| self.item.clone());
        for (supplier, cost_share) in item.suppliers.iter_mut().zip(&self.cost_shares) {
            supplier.order_cost += cost_share.per_order;
            supplier.prices.iter_mut().for_each(|tier| tier.price += cost_share.per_step);
            if let Some(room) = cost_share.room {
                supplier.most = Some(supplier.round_down(room as i64).max(supplier.least));
            }
        }
        item.costs.lost_sale += self.cost_shares[self.home].unpaid_per_step;
        item
    }

    fn shortlist(&self, item: &Item, stop: &Stop) -> Result<Shortlist, Stopped> {
        let is_common = item.supplier_selection == SupplierSelection::Common;
        if is_common && self.shares_costs() {
            return Ok(Shortlist::of(vec![self.home]));
        }
        let own = Shortlist::new(item, self.looks_ahead(), stop)?;
        // A worse supplier is still of use when a better one's truck is full or its minimum unmet.
        let needs_all =
            !is_common && (self.has_shared_suppliers || own.left_aside.contains(&self.home));
        Ok(if needs_all { Shortlist::of(item.suppliers_within_reach()) } else { own })
    }

    /// Solves the item's programs. That of its home keeps its values up to the period `until`.
    fn with_model<T>(
        &self,
        until: Option<usize>,
        stop: &Stop,
        work: impl FnOnce(&Model, Shortlist) -> Result<T, Stopped>,
    ) -> Result<T, Stopped> {
        let item = self.with_shared_costs();
        let shortlist = self.shortlist(&item, stop)?;
        let keeps = |timeline: &Timeline, lane: usize| {
            let until = until.filter(|_| timeline.lane_of(self.home) == lane);
            until.map_or(0, |until| Cycle::reviews(timeline, self.home, until))
        };
        let fill_price = match self.fill_price.get() {
            Some(&known) => known,
            None => average_fill::price(&item, &shortlist.suppliers, self.looks_ahead(), stop)?,
        };
        self.fill_price.get_or_init(|| fill_price);
        let timeline = Timeline::new(&item, &shortlist.suppliers, None);
        let result = work(
            &Model::solve_keeping(timeline, fill_price, self.looks_ahead(), keeps, stop)?,
            shortlist,
        )?;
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
        planner.correction = (wait.is_some() || self.shares_costs()).then(|| Correction {
            cost_shares: self.cost_shares.clone(),
            costs: Costs { lost_sale: self.item.costs.lost_sale, ..model.timeline.item.costs },
            most: self.item.suppliers.iter().map(|supplier| supplier.most).collect(),
            wait,
        });
        Ok(planner)
    }

    /// The item's cost per period, its cost shares included, if it could order on any day.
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
    pub fn cost_if_timing_next_order(&self, next: &NextOrder, stop: &Stop) -> Result<f64, Stopped> {
        self.with_model(Some(next.last_period()), stop, |model, _| Ok(self.cycle(model).cost(next)))
    }
}

fn cost_per_period(model: &Model) -> f64 {
    let item = model.timeline.item;
    let demand = item.demand.mean_per_period() * item.periods_per_callers_period();
    model.programs[model.main_lane()].unit_cost * demand
}
