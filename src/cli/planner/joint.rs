//! `replenish joint`.

use std::collections::BTreeMap;

use serde_json::value::RawValue;

use super::Shared;
use super::answers::{self, Kept};
use super::paths::{table, whole_file};
use super::service::{JOINT, Received, Service};
use super::terminal::{say, say_some};
use crate::api::joint::JointReply;
use crate::tables::arguments::{ItemFlags, TermsFlags};
use crate::tables::joint::{self, Answered, TABLES};
use crate::tables::orders::unanswered;

pub const EXAMPLES: &str = "\
Tables for --table: orders, purchase_orders, lines, cuts.

Examples:
  replenish joint --forecast forecast.csv --items items.csv --suppliers suppliers.csv
  replenish joint --forecast forecast.csv --items items.csv --suppliers suppliers.csv --budget 900 -o orders.xlsx
  replenish joint joint.json --table purchase_orders

The exit status is 0 if every item has an answer, 1 if some have none, and 2 if nothing was written.";

#[derive(clap::Args)]
#[group(skip)]
pub struct Arguments {
    #[command(flatten)]
    files: ItemFlags,
    #[command(flatten)]
    terms: TermsFlags,
    #[command(flatten)]
    shared: Shared,
}

/// The reply, each item's part of it, and the faults of rows that name no item.
type Outcome = (Received<JointReply>, Vec<Kept>, Vec<String>);

pub fn run(arguments: &Arguments) -> Result<bool, String> {
    let Arguments { files, terms, shared } = arguments;
    shared.destination.check(TABLES, &[files.paths(), vec![&terms.suppliers]].concat())?;
    let (received, kept, strays) = ask(arguments, &shared.connection.open()?)?;
    let (mut results, tally) = answers::gather(kept, strays);
    results.sheets.extend(joint::sheets(&received.reply.purchase_orders));
    // The items' errors now name cells, where the service's named fields.
    let json = received.json();
    let fields: BTreeMap<&str, &RawValue> = serde_json::from_str(&json).unwrap_or_default();
    let others = fields.iter().filter(|(name, _)| **name != "results");
    let others: String = others.map(|(name, value)| format!(",\"{name}\":{value}")).collect();
    results.reply.insert_str(results.reply.len() - 1, &others);
    shared.destination.write(results)?;
    describe(&received.reply);
    Ok(tally.say())
}

fn ask(
    Arguments { files, terms, shared }: &Arguments,
    service: &Service,
) -> Result<Outcome, String> {
    let (reading, keeps_json) = (shared.reading(), shared.destination.is_json());
    if let Some(path) = &files.request {
        let (reply, file) = (service.ask_file(&JOINT, path, &reading)?, whole_file(path).name());
        let results = reply.results()?.into_iter().enumerate();
        let kept = results.map(|(at, result)| Kept::from_request(result, &file, at, keeps_json));
        return Ok((reply, kept.collect(), Vec::new()));
    }
    let Answered { reply, items, faults } =
        joint::answer(&files.files(&table), &terms.files(&table), &reading, |request| {
            service.ask(&JOINT, request)
        })?;
    let kept = reply.results()?.into_iter().zip(faults).enumerate().map(|(at, (result, fault))| {
        let result =
            fault.map_or(result, |fault| unanswered(Some(&items.all[at].id), fault).into());
        Kept::from_tables(result, &items, at, keeps_json)
    });
    Ok((reply, kept.collect(), items.strays()))
}

fn describe(reply: &JointReply) {
    say_some(reply.purchase_orders.iter().flat_map(|order| {
        let warnings = order.warnings.iter().map(|warning| format!("warning: {}", warning.message));
        let messages = std::iter::once(order.summary.clone()).chain(warnings);
        messages.map(|message| format!("{}: {message}", order.supplier))
    }));
    if let Some(budget) = &reply.budget {
        say(&budget.summary);
    }
}
