//! The service under load and faults, and as an operator sets it up.

mod admission;
mod batch;
#[path = "../common/mod.rs"]
mod common;
mod deadlines;
mod deployment;
mod extremes;
mod gzip;
mod keys;
#[cfg(target_os = "linux")]
mod memory;
mod mutation;
mod observability;
#[path = "../common/process.rs"]
mod process;
mod settings;
#[cfg(unix)]
mod shutdown;
mod uploads;
mod wire;
