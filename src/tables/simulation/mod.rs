//! Simulations, from tables and to sheets.

mod columns;
pub(super) mod policies;
mod request;
pub mod sheets;

pub use columns::{Accounting, Settings};
pub use policies::parse_policy;
pub use request::{SimulationFiles, answer};
