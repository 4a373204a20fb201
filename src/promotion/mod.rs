//! Plans a promotion that is bought in mixed packs (thesis chapter 7).
//!
//! Each store falls into groups of items that share packs. `search` solves a group, `limit` ties
//! the groups together under one leftover limit, `methods` holds the methods that are there for
//! comparison, and `report` turns pack counts into figures and reasons.

mod budget;
mod demand;
mod frontier;
mod goal;
mod group;
mod limit;
mod methods;
mod optimize;
mod problem;
mod report;
mod search;
mod service_level;
mod tuning;

pub(crate) use demand::Demand;
pub(crate) use frontier::frontier;
pub use goal::PromotionObjective;
pub(crate) use optimize::{Conflict, NoPlan, Options, Solution, optimize};
pub use optimize::{PromotionGreedyRule, PromotionMethod, PromotionStatus};
pub(crate) use problem::{Item, Line, Pack, Plan, Prices, Promotion, Store};
pub use report::*;
pub use service_level::{PromotionClass, PromotionCriticality};
pub(crate) use service_level::{ServiceLevels, Target};
