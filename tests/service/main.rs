//! The service as its callers see it, over a real socket.

#[path = "../common/mod.rs"]
mod common;
mod layers;
mod library;
mod manual;
mod orders;
mod readme;
mod spec;
