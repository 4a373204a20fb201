//! How much memory a request will want, judged from its text before it is parsed.
//!
//! Parsing is itself what may take too much, so this has to go by names and punctuation. A test in
//! `fields` fails for any field of any request until someone has said what it does to memory.

mod fields;
mod network;

use std::ops::Range;

use memchr::{memchr_iter, memchr3_iter, memmem};

use self::fields::{Effect, POOLING};
use crate::api::limits;
use crate::inventory::USUAL_HORIZON;

/// Per period of a forecast that the engine draws thousands of paths from.
const PERIOD_BYTES: usize = 96 << 10;
/// Per number in `samples`, beyond what parsing takes.
const SAMPLE_BYTES: usize = 8;
/// How many times over a forecast may be held, so that what happens once does not repeat.
const MOST_COPIES: usize = 4;
/// Per entry of a top-level list, which is kept apart even if it is a single digit.
const ENTRY_BYTES: usize = 64;

/// Per byte of a file: its text, its bytes, its numbers and their requests.
const FILE_BYTE_BYTES: usize = 5;
/// Per cell of a workbook that is being written.
const CELL_BYTES: usize = 256;

/// The memory that the tables of one upload may fill once they are unpacked.
pub fn room_for_tables(ceiling: usize) -> usize {
    ceiling / 4
}

/// Bytes, beyond the body itself.
#[derive(Debug, PartialEq)]
pub struct Appetite {
    pub shared: usize,
    pub per_thread: usize,
}

impl Appetite {
    pub fn of_small(json: &[u8]) -> Self {
        Self { shared: to_parse(json), per_thread: to_solve(json) }
    }

    /// For files on their way in or out. The size of a packed one says little about its content.
    pub fn of_files(json: &[u8], ceiling: usize) -> Self {
        // How a workbook, a Parquet file and gzip begin, in Base64.
        let is_packed =
            [b"\"UEsD", b"\"UEFS", b"\"H4sI"].iter().any(|at| memmem::find(json, *at).is_some());
        let unpacked = if is_packed { room_for_tables(ceiling) } else { 0 };
        let is_bare = |&at: &usize| at == 0 || json[at - 1] != b'\\';
        let texts = memchr_iter(b'"', json).filter(is_bare).count() / 2;
        Self { shared: FILE_BYTE_BYTES * json.len() + CELL_BYTES * texts + unpacked, per_thread: 0 }
    }

    /// A batch parses an item only when its turn comes, unless the items are pooled.
    pub fn of_large(json: &[u8], is_batch: bool) -> Self {
        let (mut entries, mut lists, mut largest_item) = (0, 0, 0);
        let mut rest_from = 0;
        let mut note_outside = |text: &[u8]| {
            (entries, lists) = (entries + count(b',', text), lists + count(b'[', text));
        };
        for item in inner_objects(json) {
            note_outside(&json[rest_from..item.start]);
            rest_from = item.end;
            largest_item = largest_item.max(to_parse(&json[item]));
        }
        note_outside(&json[rest_from..]);
        let may_pool = || hides_names(json) || memmem::find(json, POOLING).is_some();
        let (shared, per_thread) = match is_batch && lists == 1 && !may_pool() {
            true => (2 * json.len(), largest_item),
            false => (to_parse(json), 0),
        };
        Self {
            shared: shared + entries * ENTRY_BYTES + network::to_hold_stores(json),
            per_thread: per_thread + to_solve(json),
        }
    }
}

/// The places of the objects that lie directly in the outermost one, or in its lists.
fn inner_objects(json: &[u8]) -> impl Iterator<Item = Range<usize>> {
    let (mut depth, mut start, mut is_text) = (0_isize, 0, false);
    memchr3_iter(b'{', b'}', b'"', json).filter_map(move |at| {
        let backslashes = || json[..at].iter().rev().take_while(|&&byte| byte == b'\\').count();
        match json[at] {
            b'"' if backslashes() % 2 == 0 => is_text = !is_text,
            b'{' if !is_text => {
                depth += 1;
                start = if depth == 2 { at } else { start };
            }
            b'}' if !is_text => {
                depth -= 1;
                return (depth == 1).then_some(start..at + 1);
            }
            _ => {}
        }
        None
    })
}

/// A name that spells its letters as escapes could be any name.
fn hides_names(json: &[u8]) -> bool {
    memmem::find_iter(json, br"\u00").any(|at| matches!(json.get(at + 4), Some(b'5'..=b'7')))
}

/// What parsing and validating take. It goes by the punctuation, because three bytes, `{},`, can
/// become a structure of hundreds.
fn to_parse(json: &[u8]) -> usize {
    let texts = (count(b'"', json) / 2).saturating_sub(count(b':', json));
    json.len() + 320 * count(b'{', json) + 48 * (count(b'[', json) + texts) + 14 * count(b',', json)
}

/// What a thread takes to solve the request's largest item.
fn to_solve(json: &[u8]) -> usize {
    if hides_names(json) {
        return limits::PERIODS * PERIOD_BYTES;
    }
    let (mut periods, mut samples, mut has_history) = (0, 0, false);
    let (mut delay, mut listed_order, mut closed_days, mut working_days) = (0, 0, 0, 7);
    let (mut is_dated, mut days, mut copies) = (false, 1, 1);
    for (name, value) in named_values(json) {
        let Some(effect) = Effect::of(name) else { continue };
        let (entries, texts) = (|| count(b',', value), || count(b'"', value) / 2);
        match effect {
            Effect::Periods => periods = periods.max(number(value)),
            Effect::PeriodPerEntry => periods = periods.max(entries()),
            Effect::PeriodPerRow => periods = periods.max(count(b'[', value)),
            Effect::Samples => samples = samples.max(entries()),
            Effect::History => has_history = true,
            Effect::Delay => delay = delay.max(number(value)),
            Effect::DelayPerEntry => delay = delay.max(entries()),
            Effect::OrderPeriods => listed_order = listed_order.max(second_later_order(value)),
            Effect::ClosedDays => closed_days = closed_days.max(texts()),
            Effect::WorkingDays => working_days = working_days.min(texts().max(1)),
            Effect::Dated => (is_dated, delay) = (true, delay.max(number(value) / 2)),
            Effect::PeriodLength => days = days.max(days_in(value)),
            Effect::Lengthening => copies = MOST_COPIES,
        }
    }
    if has_history {
        // Without `periods`, a history is forecast until the third order arrives. That is at most
        // three waits for an order day, and a lead time that counts only working days.
        let waits = delay.saturating_mul(3 + 7 / working_days);
        periods = periods.max(waits.saturating_add(listed_order + closed_days)).max(USUAL_HORIZON);
    }
    let days = if is_dated { days } else { 1 };
    let samples = (samples * days).min(limits::PATHS * limits::PERIODS);
    let periods = periods.saturating_mul(days).min(limits::PERIODS);
    copies * (periods * PERIOD_BYTES).max(samples * SAMPLE_BYTES)
}

/// The most days in a period of the length that this value names.
fn days_in(value: &[u8]) -> usize {
    match value.trim_ascii_start() {
        [b'"', b'd', ..] => 1,
        [b'"', b'w', ..] => 7,
        _ => 31,
    }
}

/// The period of the second order after today's, from the list of those that are allowed.
fn second_later_order(list: &[u8]) -> usize {
    let periods = list.split(|byte| b"[,]".contains(byte)).map(number);
    let later = |after: usize| periods.clone().filter(|&period| period > after).min();
    let next = |after: usize| later(after).unwrap_or(after + 1).min(limits::PERIODS);
    next(next(0))
}

/// Each name, with what follows it up to the next name: all of a value that holds no object.
fn named_values(json: &[u8]) -> impl Iterator<Item = (&[u8], &[u8])> {
    let mut quotes = memchr_iter(b'"', json);
    let mut opening = quotes.next().unwrap_or(0);
    let names = quotes.filter_map(move |closing| {
        let name = std::mem::replace(&mut opening, closing) + 1..closing;
        let rest = json[closing + 1..].trim_ascii_start().strip_prefix(b":")?;
        Some((name, json.len() - rest.len()))
    });
    let mut names = names.peekable();
    std::iter::from_fn(move || {
        let (name, start) = names.next()?;
        let end = names.peek().map_or(json.len(), |(next, _)| next.start - 1);
        Some((&json[name], json.get(start..end).unwrap_or_default()))
    })
}

fn count(mark: u8, text: &[u8]) -> usize {
    memchr_iter(mark, text).count()
}

fn number(value: &[u8]) -> usize {
    let digits = value.split(|byte| b",}".contains(byte)).next().unwrap_or_default();
    str::from_utf8(digits).ok().and_then(|text| text.trim().parse::<f64>().ok()).unwrap_or(0.0)
        as usize
}

#[cfg(test)]
mod tests {
    use jiff::civil::Date;
    use serde_json::json;

    use super::*;
    use crate::api::faults::At;
    use crate::api::json;
    use crate::api::orders::OrderRequest;

    #[test]
    fn items_are_found_whatever_their_texts_hold() {
        let items = [r#"{"id": "}\\"}"#, r#"{"id": "\"{", "stock": {}}"#, "{}"];
        let json = format!(r#"{{"items": [{}, 7]}}"#, items.join(", "));
        let found: Vec<_> = inner_objects(json.as_bytes()).map(|place| &json[place]).collect();
        assert_eq!(found, items);
        assert_eq!(inner_objects(b"}}{{{").count(), 0);
    }

    #[test]
    fn a_batch_is_charged_for_one_item_on_each_thread_unless_it_pools_them() {
        let item = r#"{"forecast": {"samples": [[1, 2], [3, 4]]}}"#;
        let items = [item; 1000].join(",");
        let shared = |json: String| Appetite::of_large(json.as_bytes(), true).shared;
        let all_parsed = 1000 * to_parse(item.as_bytes());
        assert!(shared(format!(r#"{{"items": [{items}]}}"#)) < all_parsed / 4);
        assert!(shared(format!(r#"{{"items": [[{items}]]}}"#)) > all_parsed);
        assert!(
            shared(format!(r#"{{"items": [{items}], "pool_seasonality": true}}"#)) > all_parsed
        );
    }

    #[test]
    fn the_horizon_is_found_however_it_is_written() {
        for (json, periods) in [
            (r#"{"id": "a\"b", "forecast": {"mean" : [1, 2, 3]}, "stock": {}}"#, 3),
            (r#"{"items": [{"periods": 7}, {"periods": 5e2 }]}"#, 500),
            (r#"{"quantiles": {"values": [[1, 2], [1, 2]]}}"#, 3),
            (r#"{"history": {}, "suppliers": [{"lead_time": 100}]}"#, 400),
            (r#"{"p\u0065riods": 900}"#, 1000),
            (r#"{"id": "cr\u00e8me", "lead_time": 1e300}"#, 0),
            (r#"""#, 0),
        ] {
            assert_eq!(to_solve(json.as_bytes()), periods * PERIOD_BYTES, "{json}");
        }
    }

    #[test]
    fn a_history_is_charged_for_the_horizon_that_validation_gives_it() {
        let closed = Date::constant(2027, 1, 1).series(jiff::Span::new().days(1)).take(270);
        let closed: Vec<_> = closed.map(|date| date.to_string()).collect();
        for terms in [
            json!({"lead_time": 200}),
            json!({"lead_time": 90, "review_period": 100, "next_review_in": 99}),
            json!({"order_periods": [900, 0, 400, 300], "lead_time": 2}),
            json!({"order_periods": [700], "lead_time": 1}),
            json!({"working_weekdays": ["mon"], "lead_time": 50}),
            json!({"closed_dates": closed, "lead_time": 3}),
        ] {
            let mut supplier = terms.clone();
            supplier["id"] = "depot".into();
            let request = json!({
                "forecast": {"history": {"sales": [4, 6, 5]}},
                "calendar": {"start": "2027-01-01", "period": "day"},
                "stock": {"on_hand": 0},
                "costs": {"holding": 1, "shortage": 9},
                "unmet_demand": "lost",
                "suppliers": [supplier],
            })
            .to_string();
            let valid = json::read(request.as_bytes(), |request: OrderRequest, faults| {
                request.validate(At::Root, faults)
            });
            let periods = valid.unwrap().item.demand.periods();
            let charged = to_solve(request.as_bytes()) / PERIOD_BYTES;
            assert!((periods..=4 * periods).contains(&charged), "{charged} for {periods}: {terms}");
        }
    }
}
