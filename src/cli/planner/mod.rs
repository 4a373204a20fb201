//! The commands that work on a planner's files.
//!
//! [`crate::tables`] makes requests of the files that the flags name. `service` answers those, and
//! `output` writes the results.

mod answers;
mod joint;
mod network;
mod output;
mod paths;
mod promotion;
mod recommend;
mod service;
mod simulate;
mod terminal;

use std::process::ExitCode;
use std::sync::Arc;

use clap::CommandFactory;

use crate::tables::arguments::ReadingFlags;
use crate::tables::table::Reading;

#[derive(clap::Subcommand)]
pub enum Command {
    /// Say what to order, from a forecast or past sales and a table of items
    #[command(after_help = recommend::EXAMPLES)]
    Recommend(Box<recommend::Arguments>),
    /// Say what to order where items share a supplier, a truck or a budget
    #[command(after_help = joint::EXAMPLES)]
    Joint(Box<joint::Arguments>),
    /// Say what a warehouse buys and what it ships to each of its stores
    #[command(after_help = network::EXAMPLES)]
    Network(Box<network::Arguments>),
    /// Plan which packs each store gets for a promotion
    #[command(after_help = promotion::EXAMPLES)]
    Promotion(Box<promotion::Arguments>),
    /// Compare ways of ordering on the same demand
    #[command(after_help = simulate::EXAMPLES)]
    Simulate(Box<simulate::Arguments>),
    /// Print the script that completes commands and flags in a shell
    #[command(after_help = "Example:\n  source <(replenish completions bash)")]
    Completions { shell: clap_complete::Shell },
}

#[derive(clap::Args)]
#[group(skip)]
struct Shared {
    #[command(flatten)]
    destination: output::Destination,
    #[command(flatten)]
    reading: ReadingFlags,
    #[command(flatten)]
    connection: service::Connection,
}

impl Shared {
    fn reading(&self) -> Reading {
        self.reading.reading(Arc::new(terminal::Terminal))
    }
}

pub fn run(command: Command) -> ExitCode {
    let is_complete = match command {
        Command::Recommend(arguments) => recommend::run(&arguments),
        Command::Joint(arguments) => joint::run(&arguments),
        Command::Network(arguments) => network::run(&arguments),
        Command::Promotion(arguments) => promotion::run(&arguments),
        Command::Simulate(arguments) => simulate::run(*arguments),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(
                shell,
                &mut super::Arguments::command(),
                "replenish",
                &mut script,
            );
            output::print(|out| out.write_all(&script)).map(|()| true)
        }
    };
    match is_complete {
        Ok(is_complete) => ExitCode::from(u8::from(!is_complete)),
        Err(message) => {
            terminal::say(message);
            ExitCode::from(2)
        }
    }
}
