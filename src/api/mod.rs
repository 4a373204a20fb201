//! Requests, their validation into the engines' types, and the errors of both.

pub mod classify;
mod entry;
pub mod faults;
mod hints;
pub mod joint;
pub mod json;
pub mod limits;
mod lists;
pub mod network;
pub mod orders;
pub mod problem;
pub mod promotions;
pub mod rows;
pub mod schema;
mod shape;
pub mod simulations;

pub use entry::Entry;
