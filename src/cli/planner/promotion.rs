//! `replenish promotion`.

use std::path::PathBuf;

use serde_json::Value;

use super::Shared;
use super::arguments::{Flags, table, whole_file};
use super::output::Results;
use super::service::{FRONTIER, PROMOTION, Parts, Route, SCORE, Service, parse_reply};
use super::terminal::{say, say_some};
use crate::tables::fields::Kind::{Choice, Number, Whole};
use crate::tables::fields::{Field, FlagSet, flag_for, to_object};
use crate::tables::items::EXPLAIN;
use crate::tables::promotion::{
    catalogue::Catalogue,
    sheets,
    stores::{Stores, Targets},
};
use crate::tables::sheets::entries;
use crate::tables::table::{Reading, read_text};

pub const EXAMPLES: &str = "\
Tables for --table: packs, purchase_order, stores, items; with --frontier, only frontier.

Examples:
  replenish promotion --packs packs.csv --forecast store-demand.csv
  replenish promotion --packs packs.csv --forecast store-demand.csv --frontier
  replenish promotion --packs packs.csv --forecast store-demand.csv --objective lost_sales --max-leftover 60 -o plan.xlsx
  replenish promotion promotion.json --table items

The exit status is 0 for a plan that covers every store, 1 if a row was left out or no plan keeps
the rules, and 2 if nothing was written.";

#[derive(clap::Args)]
#[command(next_help_heading = "Input")]
#[command(group = clap::ArgGroup::new("input").required(true))]
#[group(skip)]
pub struct Arguments {
    /// Instead of tables, a request in the API's JSON; - is standard input
    #[arg(group = "input", conflicts_with_all = ["forecast", "items", "proposed"])]
    request: Option<PathBuf>,
    /// What each pack holds: pack, item, units; or a row for each pack and a column for each item
    #[arg(long, value_name = "FILE", group = "input", requires = "forecast")]
    packs: Option<PathBuf>,
    /// Demand over the whole promotion: store, item, and mean or scenarios
    #[arg(long, value_name = "FILE")]
    forecast: Option<PathBuf>,
    /// More about the items: item, criticality, unit_price, selling_price, salvage
    #[arg(long, value_name = "FILE")]
    items: Option<PathBuf>,
    /// Your own plan, to be scored beside the best: store, pack, count
    #[arg(long, value_name = "FILE")]
    proposed: Option<PathBuf>,
    /// List the plans from least leftover to least lost sales
    #[arg(long, help_heading = Settings::HEADING)]
    frontier: bool,
    /// Only score and explain the proposed plan
    #[arg(long, conflicts_with = "frontier", help_heading = Settings::HEADING)]
    score: bool,
    #[command(flatten)]
    settings: Flags<Settings>,
    #[command(flatten)]
    targets: Flags<Targets>,
    #[command(flatten)]
    shared: Shared,
}

struct Settings;

#[rustfmt::skip]
impl FlagSet for Settings {
    const HEADING: &'static str = "The plan";
    const FIELDS: &'static [Field] = &[
        Field::new(&["objective"], "/objective", Choice(&["leftover", "lost_sales", "cost"]))
            .help("What to minimise").common(),
        Field::new(&["max_leftover"], "/max_leftover", Number)
            .help("The most leftover over all stores, in units").common(),
        Field::new(&["pack_penalty"], "/pack_penalty", Number)
            .help("Added to the objective for each pack"),
        Field::new(&["max_pack_types_per_item"], "/max_pack_types_per_item", Whole)
            .help("The most pack types that may bring one item to one store"),
        Field::new(&["points"], "/points", Whole)
            .help("With --frontier: how many plans to look for"),
        Field::new(&["method"], "/method", Choice(&["auto", "exact", "igsh", "greedy"]))
            .help("How to find the plan"),
        Field::new(&["time_limit_ms"], "/time_limit_ms", Whole)
            .help("How long to search, in milliseconds").common(),
        Field::new(&["explain"], "/explain", Choice(EXPLAIN))
            .help("How much to explain"),
        Field::new(&["seed"], "/seed", Whole)
            .help("For the random choices of a search"),
    ];
}

pub fn run(arguments: &Arguments) -> Result<bool, String> {
    let Arguments { request, packs, forecast, items, proposed, shared, .. } = arguments;
    let (route, tables) = match (arguments.frontier, arguments.score) {
        (true, _) => (&FRONTIER, &["frontier"][..]),
        (_, true) => (&SCORE, sheets::PLAN_TABLES),
        _ => (&PROMOTION, sheets::PLAN_TABLES),
    };
    shared.destination.check(tables, &[request, packs, forecast, items, proposed])?;
    let service = shared.connection.open()?;
    let (reply, faults) = match request {
        Some(path) => {
            let reply =
                service.ask(route, &read_text(&whole_file(path), &shared.reading.reading())?);
            (reply.map_err(|failure| failure.explain_in(&whole_file(path).name()))?, Vec::new())
        }
        None => ask_from_tables(arguments, (&service, route), &shared.reading.reading())?,
    };
    let plan = parse_reply(&reply)?;
    let sheets = if arguments.frontier { sheets::frontier(&plan) } else { sheets::plan(&plan) };
    shared.destination.write(Results { sheets, reply, lines: None })?;
    say_some(&faults);
    describe(&plan, shared.destination.takes("items"));
    Ok(faults.is_empty() && plan["status"] != "infeasible")
}

/// The reply, and why rows were left out.
fn ask_from_tables(
    arguments: &Arguments,
    asked: (&Service, &Route),
    reading: &Reading,
) -> Result<(String, Vec<String>), String> {
    let (Some(packs), Some(forecast)) = (&table(&arguments.packs), &table(&arguments.forecast))
    else {
        return Err("pass both --packs and --forecast, or a request in JSON".into());
    };
    let mut rest = to_object(&arguments.settings.given.values(reading)?);
    let catalogue = Catalogue::read(packs, table(&arguments.items).as_ref(), reading)?;
    catalogue.fill(&mut rest)?;
    let stores = Stores::read(
        forecast,
        table(&arguments.proposed).as_ref(),
        arguments.targets.given.values(reading)?,
        reading,
    )?;
    reading.check_used()?;
    let mut parts = Parts::new("stores", (0..stores.count()).map(|store| stores.json(store)));
    parts.faults.extend(stores.strays());
    let place =
        |pointer: &str| catalogue.place(pointer).unwrap_or_else(|| flag_for::<Settings>(pointer));
    let reply = parts.ask(asked, &rest, |store, faults| stores.locate(store, faults), place)?;
    Ok((reply, parts.faults))
}

fn describe(plan: &Value, has_items: bool) {
    let messages =
        |part, list| entries(part, list).iter().filter_map(|each| each["message"].as_str());
    say_some(messages(plan, "warnings").map(|message| format!("warning: {message}")));
    let is_shortened =
        |store: &Value| store["omitted_items"].as_u64().is_some_and(|count| count > 0);
    if has_items && entries(plan, "stores").iter().any(is_shortened) {
        say(
            "the items table has only those with the most leftover; with explain set to full it has all",
        );
    }
    if let Some(summary) = plan["explanation"]["summary"].as_str() {
        say(summary);
    }
    let proposed = &plan["proposed"];
    if let Some(broken) = proposed["broken_rule_count"].as_u64() {
        let figure = |name: &str| proposed["totals"][name].as_f64().unwrap_or_default();
        let (leftover, lost) = (figure("leftover"), figure("lost_sales"));
        say(format_args!(
            "the proposed plan: leftover {leftover}, lost sales {lost}, rules broken {broken}"
        ));
        say_some(messages(proposed, "broken_rules"));
    }
}
