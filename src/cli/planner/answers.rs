//! Each item's result, on its way to the output.

use super::output::Results;
use super::service::Received;
use super::terminal::{say, say_some};
use crate::api::orders::BatchResult;
use crate::api::problem::Fault;
use crate::tables::items::Items;
use crate::tables::orders::{self, Answer, located, unanswered};
use crate::tables::sheets::Sheet;

/// What is kept of one item's result.
pub struct Kept {
    pub answer: Answer,
    pub json: Option<String>,
}

impl Kept {
    pub fn from_tables(
        result: Received<BatchResult>,
        items: &Items,
        at: usize,
        keeps_json: bool,
    ) -> Self {
        let kept = Self::new(result, keeps_json, |faults| items.locate(at, faults));
        Self { answer: kept.answer.with(items.facts(at)), ..kept }
    }

    /// For the item at this place in a JSON file.
    pub fn from_request(
        result: Received<BatchResult>,
        file: &str,
        at: usize,
        keeps_json: bool,
    ) -> Self {
        let placed = |fault: &Fault| {
            format!("{file}, item {}, at {}: {}", at + 1, fault.pointer, fault.detail)
        };
        Self::new(result, keeps_json, |faults| {
            faults.iter().map(placed).collect::<Vec<_>>().join(". ")
        })
    }

    fn new(
        result: Received<BatchResult>,
        keeps_json: bool,
        locate: impl Fn(&[Fault]) -> String,
    ) -> Self {
        let result = located(&result.reply, locate).map_or(result, Received::from);
        Self { answer: Answer::from(&result.reply), json: keeps_json.then(|| result.json()) }
    }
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
pub fn gather(kept: Vec<Kept>, strays: Vec<String>) -> (Results, Tally) {
    gather_into(kept, strays, |answers| vec![orders::sheet(answers)])
}

pub fn gather_into(
    kept: Vec<Kept>,
    strays: Vec<String>,
    sheets: fn(&[Answer]) -> Vec<Sheet>,
) -> (Results, Tally) {
    let (mut answers, lines): (Vec<_>, Vec<_>) =
        kept.into_iter().map(|kept| (kept.answer, kept.json)).unzip();
    let mut lines: Vec<_> = lines.into_iter().flatten().collect();
    let summary = orders::summary(&answers, strays.len());
    for stray in strays.into_iter().map(|fault| Received::from(unanswered(None, fault))) {
        answers.push(Answer::from(&stray.reply));
        lines.push(stray.json());
    }
    let faults = answers.iter().filter_map(Answer::fault).collect();
    let reply = format!("{{\"results\":[{}]}}", lines.join(","));
    let sheets = sheets(&answers);
    (Results { sheets, reply, lines: Some(lines) }, Tally { faults, summary })
}
