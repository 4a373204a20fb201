//! Planners' files to requests, and replies to sheets.
//!
//! [`table`] reads an [`Input`], on disk or in memory, as rows. [`demand`], [`items`] and [`terms`]
//! make requests of them through the columns in [`fields`], and [`sheets`] writes the replies.
//! Nothing here prints: notes and progress go to the caller's [`Listener`].
//!
//! It serves this crate's own front ends, and may change in any release.

pub mod demand;
pub mod fields;
mod input;
pub mod items;
mod listener;
pub mod promotion;
pub mod sheets;
pub mod simulation;
pub mod table;
pub mod terms;

pub use input::Input;
pub use listener::{Listener, Notes};
