//! Tells a retailer what to order, and why.
//!
//! [`api`] turns JSON into answers without any network; [`server`] puts it behind HTTP.
//! `docs/architecture.md` has a map of the modules.

pub mod api;
pub mod cli;
pub mod promotion;
pub mod server;
pub mod stop;
