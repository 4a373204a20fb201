//! Whatever version 0.1.0 offered still works. The data in this folder is a record of that version:
//! when a test here fails, change the product and leave the record as it is.

mod command_line;
#[path = "../common/mod.rs"]
mod common;
mod library;
#[path = "../common/process.rs"]
mod process;
mod service;
mod spec;

const EXAMPLES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/released/examples");

fn example(name: &str) -> Vec<u8> {
    std::fs::read(format!("{EXAMPLES}/{name}.json")).unwrap()
}
