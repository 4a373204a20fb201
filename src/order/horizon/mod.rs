//! Step 1: who takes orders when, when they arrive, and how far ahead the engine plans.

pub mod expiry;
pub mod groups;
pub mod lots;
pub mod scenarios;
pub mod timeline;
