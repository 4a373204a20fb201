//! A warehouse and its stores: what to buy, and who gets it when there is not enough.
//!
//! The order engine prices each store's shipment as if later ones came in full (`store`), and
//! proposes the warehouse's orders for what the stores would then draw. `play` runs the whole
//! network on paths, with `rationing` wherever stock is short, and `plan` chooses today's purchase
//! and `allocation` by those runs. `docs/network.md` describes the method.

mod allocation;
mod chain;
mod exchange;
mod horizon;
mod plan;
mod play;
mod rationing;
mod report;
mod route;
mod search;
mod site;
mod store;
mod tail;
mod tuning;
mod turn;

pub(crate) use horizon::Horizon;

use crate::inventory::Item;
use crate::order::{Options, Recommendation};
use crate::stop::{Stop, Stopped};
use chain::Chain;
use plan::Plan;

/// The warehouse or a store. Its method is `auto` or `dp`.
#[derive(Clone, Copy)]
pub(crate) struct Place<'a> {
    pub id: Option<&'a str>,
    pub item: &'a Item,
    pub options: Options,
}

/// One product. All places count in the same steps and periods.
pub(crate) struct Network<'a> {
    /// Its demand is that of its own customers, and all 0 if it has none.
    pub warehouse: Place<'a>,
    pub stores: Vec<Place<'a>>,
    /// Whether path k of every forecast is the same future.
    pub shared_paths: bool,
}

impl Network<'_> {
    /// The warehouse among a store's suppliers.
    pub fn link(&self, store: &Place) -> Option<usize> {
        let is_warehouse = |id: &str| Some(id) == self.warehouse.id;
        store.item.suppliers.iter().position(|supplier| is_warehouse(&supplier.id))
    }
}

/// Steps to order today, by each place's suppliers.
pub(crate) struct Decision {
    pub purchase: Vec<i64>,
    pub stores: Vec<Vec<i64>>,
}

/// A reply for each place.
pub(crate) struct Answers {
    pub warehouse: Recommendation,
    pub stores: Vec<Recommendation>,
}

/// The orders alone.
pub(crate) fn decide(network: &Network, stop: &Stop) -> Result<Decision, Stopped> {
    let mut chain = Chain::new(network, stop)?;
    Plan::with(&mut chain, stop, |plan| Ok(plan.decision()))
}

pub(crate) fn recommend(network: &Network, stop: &Stop) -> Result<Answers, Stopped> {
    report::write(network, Chain::new(network, stop)?, stop)
}
