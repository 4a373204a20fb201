//! `replenish joint`.

use std::collections::BTreeMap;
use std::path::Path;

use serde_json::value::RawValue;
use serde_json::{Value, json};

use super::Shared;
use super::answers::{self, Answer, unanswered};
use super::arguments::{ItemFlags, TermsFlags, whole_file};
use super::service::{JOINT, Service, parse_reply, request_with, split_results};
use super::terminal::{say, say_some};
use crate::tables::items::{Extras, Items};
use crate::tables::sheets::{Column, Sheet, entries};
use crate::tables::table::read_text;
use crate::tables::terms::SIZES;

pub const EXAMPLES: &str = "\
Tables for --table: orders, purchase_orders, lines, cuts.

Examples:
  replenish joint --forecast forecast.csv --items items.csv --suppliers suppliers.csv
  replenish joint --forecast forecast.csv --items items.csv --suppliers suppliers.csv --budget 900 -o orders.xlsx
  replenish joint joint.json --table purchase_orders

The exit status is 0 if every item has an answer, 1 if some have none, and 2 if nothing was written.";

const TABLES: &[&str] = &["orders", "purchase_orders", "lines", "cuts"];
const SUPPLIER: Column = ("supplier", "/supplier");
const PURCHASE: &[Column] = &[
    SUPPLIER,
    ("value", "/value"),
    ("costs", "/costs/total"),
    ("surcharge", "/costs/surcharge"),
    ("saving", "/saving/today"),
    ("next_order_in", "/next_order_in"),
    ("reason", "/summary"),
];
const LOAD: &[Column] = &[
    ("trucks", "/load/trucks"),
    ("utilization", "/load/utilization"),
    ("weight", "/load/weight"),
    ("volume", "/load/volume"),
    ("pallets", "/load/pallets"),
];
const LINE: &[Column] = &[
    ("id", "/id"),
    ("quantity", "/quantity"),
    ("unit_price", "/unit_price"),
    ("value", "/value"),
    ("added", "/added"),
    ("added_for", "/added_for"),
];
const CUT: &[Column] =
    &[("id", "/id"), ("quantity", "/quantity"), ("rule", "/rule"), ("cost", "/cost")];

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
type Outcome = (String, Vec<Answer>, Vec<String>);

pub fn run(arguments: &Arguments) -> Result<bool, String> {
    let Arguments { files, terms, shared } = arguments;
    shared.destination.check(TABLES, &[files.paths(), vec![&terms.suppliers]].concat())?;
    let service = shared.connection.open()?;
    let (reply, answers, strays) = match &files.request {
        Some(path) => ask_from_request(path, shared, &service)?,
        None => ask_from_tables(arguments, &service)?,
    };
    let (text, reply) = (&reply, parse_reply(&reply)?);
    let (mut results, tally) = answers::gather(answers, strays);
    let orders = entries(&reply, "purchase_orders").to_vec();
    results.sheets.extend([
        Sheet::of("purchase_orders", &orders, &[PURCHASE, LOAD].concat()).without_empty(LOAD),
        Sheet::nested("lines", (&orders, SUPPLIER), "lines", LINE),
        Sheet::nested("cuts", (&orders, SUPPLIER), "cuts", CUT),
    ]);
    // The items' errors now name cells, where the service's named fields.
    let fields: BTreeMap<&str, &RawValue> = serde_json::from_str(text).unwrap_or_default();
    let others = fields.iter().filter(|(name, _)| **name != "results");
    let others: String = others.map(|(name, value)| format!(",\"{name}\":{value}")).collect();
    results.reply.insert_str(results.reply.len() - 1, &others);
    shared.destination.write(results)?;
    describe(&orders, &reply["budget"]);
    Ok(tally.say())
}

fn ask_from_request(path: &Path, shared: &Shared, service: &Service) -> Result<Outcome, String> {
    let (file, text) =
        (whole_file(path).name(), read_text(&whole_file(path), &shared.reading.reading())?);
    let reply = service.ask(&JOINT, &text).map_err(|failure| failure.explain_in(&file))?;
    let answer = |(at, json): (usize, String)| {
        let place = format!("{file}, item {}", at + 1);
        Answer::from_request(json, &place, shared.destination.is_json())
    };
    let answers = split_results(&reply)?.into_iter().enumerate().map(answer);
    Ok((reply, answers.collect::<Result<_, _>>()?, Vec::new()))
}

fn ask_from_tables(arguments: &Arguments, service: &Service) -> Result<Outcome, String> {
    let Shared { reading, destination, .. } = &arguments.shared;
    let reading = &reading.reading();
    let terms = arguments.terms.files().read(reading)?;
    if !terms.is_any() {
        return Err(
            "the items share nothing; pass --suppliers or --budget, or use recommend".into()
        );
    }
    let extras = Extras { fields: vec![SIZES], ..Extras::default() };
    let items = Items::read(&arguments.files.files(), extras, reading)?;
    reading.check_used()?;
    let mut rest = json!({});
    terms.fill(&mut rest)?;
    let (mut requests, mut faults) = (Vec::new(), Vec::new());
    for (at, item) in items.all.iter().enumerate() {
        let request = items.request(at).and_then(|(request, _)| {
            serde_json::to_string(&request).map_err(|error| error.to_string())
        });
        // What the tables fail to describe is sent as a stub. The service refuses that in its
        // place, and so warns the purchase orders that lack it.
        let stub = |_| json!({"id": item.id, "suppliers": items.supplier_ids(at)}).to_string();
        faults.push(request.as_ref().err().cloned());
        requests.push(request.unwrap_or_else(stub));
    }
    let body = request_with("items", requests.iter().map(String::as_str), &rest);
    let place = |pointer: &str| terms.place(pointer).unwrap_or_default();
    let reply = service.ask(&JOINT, &body).map_err(|failure| failure.explain(place))?;
    let answer = |(at, (json, fault)): (usize, (String, Option<String>))| {
        let json = fault.map_or(json, |fault| unanswered(&items.all[at].id, fault));
        Answer::from_tables(json, &items, at, destination.is_json())
    };
    let answers = split_results(&reply)?.into_iter().zip(faults).enumerate().map(answer);
    Ok((reply, answers.collect::<Result<_, _>>()?, items.strays()))
}

fn describe(orders: &[Value], budget: &Value) {
    let text = |value: &Value| value.as_str().unwrap_or_default().to_owned();
    say_some(orders.iter().flat_map(|order| {
        let supplier = text(&order["supplier"]);
        let warnings = entries(order, "warnings").iter();
        let warnings = warnings.map(|warning| format!("warning: {}", text(&warning["message"])));
        let messages = std::iter::once(text(&order["summary"])).chain(warnings);
        messages.map(move |message| format!("{supplier}: {message}"))
    }));
    if let Some(summary) = budget["summary"].as_str() {
        say(summary);
    }
}
