//! Replays ordering policies on the same demand, and measures them (thesis chapter 3).
//!
//! A `Shelf` keeps one item's books period by period, a `Policy` chooses the orders, and a
//! `Scorecard` turns the periods of a simulation or of a recorded ledger into KPIs.
//! `docs/simulation.md` has the formulas.

mod accounts;
mod chain;
mod compare;
mod delta;
mod kpis;
mod outlook;
mod policy;
mod record;
mod replay;
mod reply;
mod run;
mod score;
mod scorecard;
mod setup;
mod sharing;
mod shelf;
mod statistics;

pub(crate) use accounts::{Accounting, CoverTargets, Known};
pub(crate) use chain::Chain;
pub(crate) use delta::HiddenDemand;
pub use kpis::*;
pub(crate) use outlook::{Outlook, StoredForecast};
pub(crate) use policy::{ItemPolicy, OrderRule, Policy};
pub use record::{Discrepancy, LedgerKpis, LedgerReport};
pub(crate) use record::{Record, RecordedItem, measure};
pub use reply::*;
pub(crate) use run::simulate;
pub(crate) use scorecard::{Listing, Roster};
pub(crate) use setup::{Past, Role, SimulatedItem, Simulation, Truth};
pub(crate) use sharing::Sharing;
pub(crate) use shelf::Goods;
