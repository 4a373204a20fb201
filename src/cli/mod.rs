//! The command line.

mod batch;
#[cfg(feature = "server")]
mod healthcheck;
mod planner;
#[cfg(feature = "server")]
mod serve;

#[cfg(feature = "server")]
use std::io::Write;
use std::process::ExitCode;

use clap::{Parser, Subcommand};

/// Tells a retailer what to order, and why. Without a command, it serves.
#[derive(Parser)]
#[command(version, args_conflicts_with_subcommands = true)]
#[cfg_attr(
    not(feature = "server"),
    command(subcommand_required = true, about = "Tells a retailer what to order, and why")
)]
struct Arguments {
    #[command(subcommand)]
    command: Option<Command>,
    #[cfg(feature = "server")]
    #[command(flatten, next_help_heading = "Options for serving")]
    serve: serve::Arguments,
}

#[derive(Subcommand)]
enum Command {
    /// Run the HTTP service
    #[cfg(feature = "server")]
    Serve(Box<serve::Arguments>),
    #[command(flatten)]
    Planner(planner::Command),
    /// Answer order requests from standard input, one JSON object on each line, in order
    Batch(batch::Arguments),
    /// Exit with 0 if the service is ready, otherwise with 1
    #[cfg(feature = "server")]
    Healthcheck(healthcheck::Arguments),
    /// Print the OpenAPI document
    #[cfg(feature = "server")]
    Openapi,
}

pub fn run() -> ExitCode {
    let arguments = Arguments::parse();
    #[cfg(feature = "server")]
    let command = arguments.command.unwrap_or(Command::Serve(Box::new(arguments.serve)));
    #[cfg(not(feature = "server"))]
    let command = arguments.command.expect("clap requires a command");
    let outcome = match command {
        #[cfg(feature = "server")]
        Command::Serve(arguments) => serve::run(*arguments).map(|()| ExitCode::SUCCESS),
        Command::Planner(command) => Ok(planner::run(command)),
        Command::Batch(arguments) => batch::run(arguments),
        #[cfg(feature = "server")]
        Command::Healthcheck(arguments) => Ok(healthcheck::run(arguments)),
        #[cfg(feature = "server")]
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
