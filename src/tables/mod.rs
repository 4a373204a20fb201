//! Planners' files to requests, and replies to sheets.
//!
//! [`table`] reads an [`Input`], on disk or in memory, as rows. [`demand`], [`items`] and [`terms`]
//! make typed requests of them through the columns in [`fields`]. [`orders`], [`joint`],
//! [`network`], [`promotion`] and [`simulation`] each hold what one kind of request adds, and its [`sheets`].
//! Nothing here prints or calls an engine: notes and progress go to the caller's [`Listener`], and
//! the caller answers the requests.
//!
//! It serves this crate's own front ends, and may change in any release.

pub mod arguments;
pub mod demand;
mod failure;
pub mod fields;
mod input;
pub mod items;
pub mod joint;
mod listener;
pub mod network;
pub mod orders;
mod parts;
pub mod promotion;
pub mod sheets;
pub mod simulation;
pub mod table;
pub mod terms;
#[cfg(feature = "server")]
pub mod upload;

pub use failure::Failure;
pub use input::Input;
pub use listener::{Listener, Notes, Understood};
pub use parts::Outcome;
