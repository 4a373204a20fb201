//! `replenish recommend`.

use std::collections::HashMap;
use std::path::Path;

use serde_json::value::RawValue;

use super::Shared;
use super::answers::{self, Kept};
use super::paths::{table, whole_file};
use super::service::{BATCH, Question, Service, split_results};
use super::terminal::Terminal;
use crate::tables::arguments::ItemFlags;
use crate::tables::items::{Extras, Items};
use crate::tables::orders::unanswered;
use crate::tables::table::read_text;

pub const EXAMPLES: &str = "\
Examples:
  replenish recommend --forecast forecast.csv --items items.csv
  replenish recommend --forecast forecast.csv --items items.csv --open-orders open-orders.csv -o orders.xlsx
  replenish recommend --history sales.csv --items stock.csv --holding 0.05 --shortage 2 --unmet-demand lost --lead-time 1
  replenish recommend batch.json --format jsonl

The exit status is 0 if every item has an answer, 1 if some have none, and 2 if nothing was written.";

#[derive(clap::Args)]
#[group(skip)]
pub struct Arguments {
    #[command(flatten)]
    files: ItemFlags,
    #[command(flatten)]
    shared: Shared,
}

pub fn run(Arguments { files, shared }: &Arguments) -> Result<bool, String> {
    shared.destination.check(&["orders"], &files.paths())?;
    let (service, keeps_json) = (shared.connection.open()?, shared.destination.is_json());
    let (answers, strays) = match &files.request {
        Some(path) => (answer_request(path, shared, &service)?, Vec::new()),
        None => {
            let reading = shared.reading();
            let items = Items::read(&files.files(&table), Extras::default(), &reading)?;
            reading.check_used()?;
            if let Some(location) = &items.likely_warehouse {
                reading.note(format_args!(
                    "warning: {location} supplies other locations, but each is planned by itself; the command network plans them together"
                ));
            }
            let question = |at| match items.request(at) {
                Ok((request, _)) => Question::Typed(Box::new(request)),
                Err(fault) => {
                    Question::Settled(Box::new(unanswered(Some(&items.all[at].id), fault)))
                }
            };
            let digest = |at, result| Kept::from_tables(result, &items, at, keeps_json);
            (service.decide(items.all.len(), question, digest)?, items.strays())
        }
    };
    let (results, tally) = answers::gather(answers, strays);
    shared.destination.write(results)?;
    Ok(tally.say())
}

/// The file holds a batch, a list of order requests, or one or more of them in a row.
fn answer_request(path: &Path, shared: &Shared, service: &Service) -> Result<Vec<Kept>, String> {
    let input = whole_file(path);
    let (file, text) = (input.name(), read_text(&input, &shared.reading())?);
    let digest = |at, result| Kept::from_request(result, &file, at, shared.destination.is_json());
    let malformed =
        |error| format!("{file}: {error}; give JSON here, and tables to --forecast and --items");
    let values = serde_json::Deserializer::from_str(&text).into_iter::<&RawValue>();
    let mut items = values.collect::<Result<Vec<_>, _>>().map_err(malformed)?;
    if let [only] = items[..] {
        let fields: HashMap<String, &RawValue> =
            serde_json::from_str(only.get()).unwrap_or_default();
        // A batch's other fields concern all its items, so it cannot be split.
        if fields.contains_key("items") && fields.len() > 1 {
            let reply = service
                .send(&BATCH, &text)
                .map_err(|failure| failure.explain_in(&Terminal, &file))?;
            let results = split_results(&reply.json())?.into_iter().enumerate();
            return Ok(results.map(|(at, result)| digest(at, result)).collect());
        }
        let list = fields.get("items").copied().unwrap_or(only);
        items = serde_json::from_str(list.get()).unwrap_or(items);
    }
    if items.is_empty() {
        return Err(format!("{file} holds no requests"));
    }
    service.decide(items.len(), |at| Question::Json(items[at].get()), digest)
}
