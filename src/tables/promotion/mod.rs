//! Promotions, from tables and to sheets.

pub mod catalogue;
pub mod sheets;
pub mod stores;
