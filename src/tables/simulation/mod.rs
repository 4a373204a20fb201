//! Simulations, from tables and to sheets.

pub mod policies;
pub mod sheets;
