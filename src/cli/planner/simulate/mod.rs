//! `replenish simulate`.

mod charts;
mod report;

use std::path::{Path, PathBuf};

use super::Shared;
use super::output::{Results, file};
use super::paths::table;
use super::service::SIMULATION;
use super::terminal::{say, say_some};
use crate::tables::Outcome;
use crate::tables::arguments::SimulationFlags;
use crate::tables::simulation::{self, sheets};

pub const EXAMPLES: &str = "\
Tables for --table: policies, items, groups, periods, delta, warnings.

Examples:
  replenish simulate --forecast forecast.csv --items items.csv --policy days_of_cover,cover=3 --policy engine --replications 5
  replenish simulate --history sales.csv --start 2027-01-04 --items stock.csv --holding 0.05 --shortage 2 --unmet-demand lost --lead-time 1 --report report.html
  replenish simulate simulation.json -o results.xlsx

The exit status is 0 if every item was simulated, 1 if some were left out, and 2 if nothing was
written.";

#[derive(clap::Args)]
#[group(skip)]
pub struct Arguments {
    #[command(flatten)]
    files: SimulationFlags,
    /// Also write a report with charts: one HTML file that needs no network
    #[arg(long, value_name = "FILE", help_heading = "Output")]
    report: Option<PathBuf>,
    #[command(flatten)]
    shared: Shared,
}

pub fn run(mut arguments: Arguments) -> Result<bool, String> {
    if arguments.report.is_none() {
        let is_page =
            |path: &Path| path.extension().is_some_and(|end| end.eq_ignore_ascii_case("html"));
        arguments.report = arguments.shared.destination.output.take_if(|path| is_page(path));
    }
    let Arguments { files, shared, report } = &arguments;
    let inputs = files.paths();
    shared.destination.check(sheets::TABLES, &inputs)?;
    if let Some(path) = report {
        let whole = |path: &PathBuf| std::path::absolute(path).ok();
        if whole(path) == shared.destination.output.as_ref().and_then(whole) {
            return Err("--report and --output name one file; give each its own".into());
        }
        file::check(path, &inputs)?;
    }
    let (service, reading) = (shared.connection.open()?, shared.reading());
    let Outcome { reply: received, left_out } = match &files.items.request {
        Some(path) => {
            Outcome { reply: service.ask_file(&SIMULATION, path, &reading)?, left_out: Vec::new() }
        }
        None => simulation::answer(&files.files(&table), &reading, |request| {
            service.ask(&SIMULATION, request)
        })?,
    };
    let outcome = &received.reply;
    let warnings = sheets::warnings(outcome);
    if let Some(path) = report {
        let page = report::page(outcome, &left_out, &warnings);
        file::write(path, |out| out.write_all(page.as_bytes()))?;
    }
    shared.destination.write(Results {
        sheets: sheets::all(outcome),
        reply: received.json(),
        lines: None,
    })?;
    say_some(warnings.iter().map(|warning| format!("warning: {warning}")));
    say_some(&left_out);
    say(&outcome.verdict);
    Ok(left_out.is_empty())
}
