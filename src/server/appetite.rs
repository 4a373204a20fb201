//! How much memory a request will want, judged from its text before it is parsed.

use std::ops::Range;

use memchr::{memchr, memchr_iter, memchr3_iter, memmem};

use crate::api::limits;

/// Per period of a forecast that the engine draws thousands of paths from.
const PERIOD_BYTES: usize = 96 << 10;
/// Per number in `samples`, beyond what parsing takes.
const SAMPLE_BYTES: usize = 8;
/// Per entry of a top-level list, which is kept apart even if it is a single digit.
const ENTRY_BYTES: usize = 64;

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
        let may_pool = || hides_names(json) || memmem::find(json, b"pool_seasonality").is_some();
        let (shared, per_thread) = match is_batch && lists == 1 && !may_pool() {
            true => (2 * json.len(), largest_item),
            false => (to_parse(json), 0),
        };
        Self { shared: shared + entries * ENTRY_BYTES, per_thread: per_thread + to_solve(json) }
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
    let (mut periods, mut samples, mut delay, mut has_history) = (0, 0, 0, false);
    for (name, value) in fields(json) {
        match name {
            b"mean" => periods = periods.max(count(b',', value)),
            b"values" | b"probabilities" => periods = periods.max(count(b'[', value)),
            b"periods" => periods = periods.max(number(value)),
            b"samples" => samples = samples.max(count(b',', value)),
            b"history" => has_history = true,
            b"lead_time" | b"review_period" | b"next_review_in" => delay = delay.max(number(value)),
            b"lead_time_probabilities" => delay = delay.max(count(b',', value)),
            _ => {}
        }
    }
    // Without `periods`, a history is forecast two windows past the lead time.
    let periods = periods.max(if has_history { delay.saturating_mul(4).max(12) } else { 0 });
    let samples = samples.min(limits::PATHS * limits::PERIODS);
    (periods.min(limits::PERIODS) * PERIOD_BYTES).max(samples * SAMPLE_BYTES)
}

/// Each name, with what follows it up to the next quote: all of a number, or of a list of numbers.
fn fields(json: &[u8]) -> impl Iterator<Item = (&[u8], &[u8])> {
    let mut quotes = memchr_iter(b'"', json);
    let mut opening = quotes.next().unwrap_or(0);
    quotes.filter_map(move |closing| {
        let name = &json[std::mem::replace(&mut opening, closing) + 1..closing];
        let value = json[closing + 1..].trim_ascii_start().strip_prefix(b":")?;
        Some((name, &value[..memchr(b'"', value).unwrap_or(value.len())]))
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
    use super::*;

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
}
