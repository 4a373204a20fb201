//! `replenish simulate`.

mod charts;
mod report;

use std::path::{Path, PathBuf};

use super::Shared;
use super::arguments::{Flags, ItemFlags, TermsFlags, table};
use super::output::{Results, file};
use super::service::SIMULATION;
use super::terminal::{say, say_some};
use crate::api::simulations::PolicyRequest;
use crate::tables::Outcome;
use crate::tables::fields::FlagSet;
use crate::tables::simulation::{
    self, Accounting, Settings, SimulationFiles, parse_policy, sheets,
};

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
    /// What really sold from period 0 on: id, date, sales [default: the part of --history from
    /// --start on, or else demand drawn from the forecast]
    #[arg(long, value_name = "FILE", conflicts_with = "request", help_heading = "Input")]
    actual: Option<PathBuf>,
    /// A way of ordering, once for each, as in engine or min_max,min=10,max=40,name=today
    /// [default: those that the tables have columns for, then engine]
    #[arg(long = "policy", value_name = "TYPE[,NAME=VALUE...]", value_parser = parse_policy)]
    #[arg(conflicts_with = "request", help_heading = Settings::HEADING)]
    policies: Vec<PolicyRequest>,
    #[command(flatten)]
    settings: Flags<Settings>,
    #[command(flatten)]
    files: ItemFlags,
    #[command(flatten)]
    accounting: Flags<Accounting>,
    #[command(flatten)]
    terms: TermsFlags,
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
    let Arguments { files, shared, report, .. } = &arguments;
    let inputs = [files.paths(), vec![&arguments.actual, &arguments.terms.suppliers]].concat();
    shared.destination.check(sheets::TABLES, &inputs)?;
    if let Some(path) = report {
        let whole = |path: &PathBuf| std::path::absolute(path).ok();
        if whole(path) == shared.destination.output.as_ref().and_then(whole) {
            return Err("--report and --output name one file; give each its own".into());
        }
        file::check(path, &inputs)?;
    }
    let (service, reading) = (shared.connection.open()?, shared.reading.reading());
    let Outcome { reply: received, left_out } = match &files.request {
        Some(path) => {
            Outcome { reply: service.ask_file(&SIMULATION, path, &reading)?, left_out: Vec::new() }
        }
        None => simulation::answer(&arguments.tables(), &reading, |request| {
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

impl Arguments {
    fn tables(&self) -> SimulationFiles {
        SimulationFiles {
            items: self.files.files(),
            terms: self.terms.files(),
            actual: table(&self.actual),
            policies: self.policies.clone(),
            settings: self.settings.given.clone(),
            accounting: self.accounting.given.clone(),
        }
    }
}
