//! The command line.

mod planner;
mod serve;

use std::io::Write;
use std::process::ExitCode;

use clap::{Parser, Subcommand};

/// Tells a retailer what to order, and why. Without a command, it serves.
#[derive(Parser)]
#[command(version, args_conflicts_with_subcommands = true)]
struct Arguments {
    #[command(subcommand)]
    command: Option<Command>,
    #[command(flatten)]
    serve: serve::Arguments,
}

#[derive(Subcommand)]
enum Command {
    /// Run the HTTP service
    Serve(serve::Arguments),
    /// Print the OpenAPI document
    Openapi,
    #[command(flatten)]
    Planner(planner::Command),
}

pub fn run() -> ExitCode {
    let arguments = Arguments::parse();
    let outcome = match arguments.command.unwrap_or(Command::Serve(arguments.serve)) {
        Command::Serve(arguments) => serve::run(arguments),
        Command::Planner(command) => return planner::run(command),
        Command::Openapi => {
            let written = std::io::stdout().write_all(crate::server::openapi_json().as_bytes());
            written.map_err(|error| format!("cannot write the document: {error}"))
        }
    };
    outcome.map_or_else(
        |message| {
            eprintln!("replenish: {message}");
            ExitCode::from(2)
        },
        |()| ExitCode::SUCCESS,
    )
}
