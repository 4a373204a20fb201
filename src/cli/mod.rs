//! The command line.

mod batch;
mod healthcheck;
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
    #[command(flatten, next_help_heading = "Options for serving")]
    serve: serve::Arguments,
}

#[derive(Subcommand)]
enum Command {
    /// Run the HTTP service
    Serve(Box<serve::Arguments>),
    #[command(flatten)]
    Planner(planner::Command),
    /// Answer order requests from standard input, one JSON object on each line, in order
    Batch(batch::Arguments),
    /// Exit with 0 if the service is ready, otherwise with 1
    Healthcheck(healthcheck::Arguments),
    /// Print the OpenAPI document
    Openapi,
}

pub fn run() -> ExitCode {
    let arguments = Arguments::parse();
    let outcome = match arguments.command.unwrap_or(Command::Serve(Box::new(arguments.serve))) {
        Command::Serve(arguments) => serve::run(*arguments).map(|()| ExitCode::SUCCESS),
        Command::Planner(command) => Ok(planner::run(command)),
        Command::Batch(arguments) => batch::run(arguments),
        Command::Healthcheck(arguments) => Ok(healthcheck::run(arguments)),
        Command::Openapi => std::io::stdout()
            .write_all(crate::server::openapi_json().as_bytes())
            .map(|()| ExitCode::SUCCESS)
            .map_err(|error| format!("cannot write the document: {error}")),
    };
    outcome.unwrap_or_else(|message| {
        eprintln!("replenish: {message}");
        ExitCode::from(2)
    })
}
