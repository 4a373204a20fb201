//! Has the reader make its requests, as each command does, but keeps them unanswered.

use clap::{ArgMatches, FromArgMatches};
use serde::Serialize;
use serde_json::value::{RawValue, to_raw_value};

use super::options::complaint;
use super::reply::{ReadItem, ReadTablesReply};
use super::request::TablesPurpose;
use crate::tables::arguments::{Finder, ItemFlags, PromotionFlags, SimulationFlags, TermsFlags};
use crate::tables::items::{Extras, ItemFiles, Items};
use crate::tables::joint::{self, Answered};
use crate::tables::orders::Facts;
use crate::tables::table::Reading;
use crate::tables::terms::TermsFiles;
use crate::tables::{Failure, Outcome, promotion, simulation};

/// A reply with only its `items`, `request` and `left_out`.
pub fn make(
    purpose: TablesPurpose,
    flags: &ArgMatches,
    table: Finder,
    reading: &Reading,
) -> Result<ReadTablesReply, String> {
    let Outcome { reply, left_out } = match purpose {
        TablesPurpose::Orders => {
            let files = parsed::<ItemFlags>(flags)?.files(table);
            let terms = parsed::<TermsFlags>(flags)?.files(table);
            return match terms.suppliers.is_some() || !terms.budget.0.is_empty() {
                true => joint_orders(&files, &terms, reading),
                false => orders(&files, reading),
            };
        }
        TablesPurpose::Promotion => {
            let files = parsed::<PromotionFlags>(flags)?.files(table)?;
            promotion::answer(&files, reading, |request| json(request).map_err(Failure::Broken))?
        }
        TablesPurpose::Simulation => {
            let files = parsed::<SimulationFlags>(flags)?.files(table);
            simulation::answer(&files, reading, |request| json(request).map_err(Failure::Broken))?
        }
    };
    Ok(ReadTablesReply { request: Some(reply), left_out, ..ReadTablesReply::default() })
}

pub fn parsed<Flags: FromArgMatches>(flags: &ArgMatches) -> Result<Flags, String> {
    Flags::from_arg_matches(flags).map_err(complaint)
}

fn json(request: &impl Serialize) -> Result<Box<RawValue>, String> {
    to_raw_value(request).map_err(|error| error.to_string())
}

fn orders(files: &ItemFiles, reading: &Reading) -> Result<ReadTablesReply, String> {
    let items = Items::read(files, Extras::default(), reading)?;
    reading.check_used()?;
    let wanted = (0..items.all.len()).take_while(|_| !reading.listener.is_stopped());
    let all = wanted.map(|at| match items.request(at).and_then(|(request, _)| json(&request)) {
        Ok(request) => item(&items, at, Some(request), None),
        Err(fault) => item(&items, at, None, Some(fault)),
    });
    Ok(ReadTablesReply {
        items: Some(all.collect()),
        left_out: items.strays(),
        ..ReadTablesReply::default()
    })
}

fn joint_orders(
    files: &ItemFiles,
    terms: &TermsFiles,
    reading: &Reading,
) -> Result<ReadTablesReply, String> {
    let Answered { reply: mut request, items, faults } =
        joint::answer(files, terms, reading, |request| Ok(request.clone()))?;
    let entries = std::mem::take(&mut request.items).into_iter().zip(faults).enumerate();
    let all = entries.map(|(at, (entry, fault))| Ok(item(&items, at, Some(json(&entry)?), fault)));
    Ok(ReadTablesReply {
        items: Some(all.collect::<Result<_, String>>()?),
        request: Some(json(&request)?),
        left_out: items.strays(),
        ..ReadTablesReply::default()
    })
}

fn item(
    items: &Items,
    at: usize,
    request: Option<Box<RawValue>>,
    error: Option<String>,
) -> ReadItem {
    let item = &items.all[at];
    let place = error.is_none().then(|| items.place(item, ""));
    let Facts { description, unit_cost, warning, .. } = items.facts(at);
    ReadItem { id: item.id.clone(), description, unit_cost, warning, place, request, error }
}
