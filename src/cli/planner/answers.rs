//! The table of orders, from the result for each item.

use serde_json::Value;

use super::output::Results;
use super::service::{parse_reply, refusal};
use super::terminal::{say, say_some};
use crate::api::problem::{Problem, ProblemCode};
use crate::tables::items::Items;
use crate::tables::sheets::{Column, Sheet, cells, entries};
use crate::wording::counted;

const ORDER: &[Column] = &[
    ("quantity", "/quantity"),
    ("supplier", "/supplier"),
    ("packs", "/packs"),
    ("arrives_in", "/arrives_in"),
    ("arrives_on", "/arrives_on"),
];
const ITEM: &[Column] = &[
    ("fill_rate", "/explanation/service/fill_rate"),
    ("cycle_service_level", "/explanation/service/cycle_service_level"),
    ("reason", "/explanation/summary"),
    ("warnings", "/warnings"),
    ("error", "/error/detail"),
];
/// Only there if some item has them.
const ON_REQUEST: &[Column] = &[
    ("reorder_point", "/explanation/reorder_point"),
    ("order_up_to", "/explanation/order_up_to"),
    ("proposed_quantity", "/proposed/quantity"),
    ("proposed_extra_cost", "/proposed/extra_cost"),
    ("proposed_fill_rate", "/proposed/fill_rate"),
];

/// What is kept of one item's result.
pub struct Answer {
    /// One for each supplier that gets an order, or else one.
    rows: Vec<Vec<Value>>,
    json: Option<String>,
    error: Option<String>,
    is_ordered: bool,
    has_warnings: bool,
}

/// The result for an item whose tables are at fault.
pub fn unanswered(id: &str, fault: String) -> String {
    refusal(Some(id.into()), Problem::new(ProblemCode::InvalidRequest, fault))
}

impl Answer {
    pub fn from_tables(
        json: String,
        items: &Items,
        at: usize,
        keeps_json: bool,
    ) -> Result<Self, String> {
        Self::new(json, keeps_json, |problem| items.locate(at, &problem.errors))
    }

    /// `place` is where the item stands in the JSON file.
    pub fn from_request(json: String, place: &str, keeps_json: bool) -> Result<Self, String> {
        Self::new(json, keeps_json, |problem| {
            let faults = problem
                .errors
                .iter()
                .map(|fault| format!("{place}, at {}: {}", fault.pointer, fault.detail));
            faults.collect::<Vec<_>>().join(". ")
        })
    }

    fn new(
        mut json: String,
        keeps_json: bool,
        locate: impl Fn(&Problem) -> String,
    ) -> Result<Self, String> {
        let mut result = parse_reply(&json)?;
        let problem = serde_json::from_value::<Problem>(result["error"].clone()).ok();
        if let Some(problem) = problem.filter(|problem| !problem.errors.is_empty()) {
            let detail = locate(&problem);
            result["error"]["detail"] = detail.as_str().into();
            json = refusal(result["id"].as_str().map(Into::into), Problem { detail, ..problem });
        }
        let warnings: Vec<_> = entries(&result, "warnings")
            .iter()
            .filter_map(|each| each["message"].as_str())
            .collect();
        let has_warnings = !warnings.is_empty();
        result["warnings"] = has_warnings.then(|| warnings.join(" | ")).into();
        let alternatives = entries(&result["explanation"], "alternatives");
        result["proposed"] =
            alternatives.iter().find(|each| each["kind"] == "proposed").cloned().into();
        let mut orders = entries(&result, "orders").to_vec();
        orders.iter_mut().for_each(|order| order["packs"] = packs(order).into());
        let row = |order| {
            let id = std::iter::once(result["id"].clone());
            id.chain(cells(order, ORDER))
                .chain(cells(&result, ITEM))
                .chain(cells(&result, ON_REQUEST))
                .collect()
        };
        let is_ordered = !orders.is_empty();
        let rows = if is_ordered { orders.iter().map(row).collect() } else { vec![row(&result)] };
        let error = result["error"]["detail"].as_str().map(|detail| match result["id"].as_str() {
            Some(id) => format!("{id}: {detail}"),
            None => detail.into(),
        });
        Ok(Self { rows, json: keeps_json.then_some(json), error, is_ordered, has_warnings })
    }
}

/// `3 x 12 + 1 x 6`: counts times sizes.
fn packs(order: &Value) -> String {
    let packs =
        entries(order, "packs").iter().map(|pack| format!("{} x {}", pack["count"], pack["size"]));
    packs.collect::<Vec<_>>().join(" + ")
}

/// What to say once the orders are written.
pub struct Tally {
    faults: Vec<String>,
    summary: String,
}

impl Tally {
    /// Says it, and tells whether every row was answered.
    pub fn say(self) -> bool {
        say_some(&self.faults);
        say(self.summary);
        self.faults.is_empty()
    }
}

/// `strays` are the faults of rows that name no item.
pub fn gather(answers: Vec<Answer>, strays: Vec<String>) -> (Results, Tally) {
    let count = |is_so: fn(&Answer) -> bool| answers.iter().filter(|answer| is_so(answer)).count();
    let mut summary = format!(
        "{}: {} to order, {} with warnings, {} without an answer",
        counted(answers.len(), "item"),
        count(|answer| answer.is_ordered),
        count(|answer| answer.has_warnings),
        count(|answer| answer.error.is_some()),
    );
    if !strays.is_empty() {
        summary += &format!("; {} without an id", counted(strays.len(), "row"));
    }
    let mut sheet = Sheet::of("orders", &[], &[&[("id", "/id")], ORDER, ITEM, ON_REQUEST].concat());
    let stray = |fault: String| {
        let json = refusal(None, Problem::new(ProblemCode::InvalidRequest, fault));
        Answer::new(json, true, |_| String::new()).ok()
    };
    let (mut lines, mut faults) = (Vec::new(), Vec::new());
    for answer in answers.into_iter().chain(strays.into_iter().filter_map(stray)) {
        sheet.rows.extend(answer.rows);
        lines.extend(answer.json);
        faults.extend(answer.error);
    }
    let reply = format!("{{\"results\":[{}]}}", lines.join(","));
    let sheets = vec![sheet.without_empty(ON_REQUEST)];
    (Results { sheets, reply, lines: Some(lines) }, Tally { faults, summary })
}
