//! Tells a retailer what to order, and why.
//!
//! [`api`] turns JSON into answers without any network; `server` puts it behind HTTP.
//! `docs/architecture.md` has a map of the modules.

pub mod api;
#[cfg(any(feature = "cli", feature = "server"))]
mod charts;
#[cfg(feature = "cli")]
pub mod cli;
mod demand;
mod inventory;
pub mod joint;
pub mod notation;
pub mod order;
pub mod promotion;
#[cfg(feature = "server")]
#[cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports, reason = "the command's part"))]
pub mod server;
mod simd;
pub mod simulation;
pub mod stop;
#[cfg(any(feature = "cli", feature = "server"))]
#[doc(hidden)]
pub mod tables;
mod wording;

pub use inventory::{HorizonEnd, PeriodLength, Quantity, SupplierSelection, UnmetDemand, Weekday};
