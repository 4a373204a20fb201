//! What to tell a caller who sends a field that does not exist.
//!
//! A name that only looks alike may mean the opposite, as `customer_orders` and `open_orders` do.
//! So another field is suggested only for a slip of the keyboard.

use super::faults::excerpt;

/// The most letters that a slip gets wrong, and no more than one in this many.
const MOST_SLIPS: usize = 2;
const LETTERS_PER_SLIP: usize = 4;

/// A name with one of a pair is never a slip for a name with the other.
const OPPOSITES: [[&str; 2]; 4] =
    [["min", "max"], ["opening", "closing"], ["in", "out"], ["lost", "cost"]];

/// By the beginnings of what ERP systems call a thing: where it belongs.
const ADVICE: [(&[&str], &str); 7] = [
    (
        &["reserv", "allocated", "committed"],
        "subtract reserved units from stock.on_hand, or leave them in and list their orders in the item's customer_orders",
    ),
    (
        &[
            "customerorder",
            "salesorder",
            "opensales",
            "opencustomer",
            "openso",
            "firmorder",
            "preorder",
        ],
        "what customers have ordered goes in customer_orders, which stands beside the item's stock and forecast",
    ),
    (
        &["onorder", "intransit", "incoming", "purchaseorder", "openpurchase", "openpo"],
        "what suppliers have yet to deliver goes in stock.open_orders, each order with its arrival",
    ),
    (&["blocked", "damaged", "quarantine"], "leave units that cannot be sold out of stock.on_hand"),
    (
        &["safetystock"],
        "the engine works out the safety stock, so leave it out; send rules.min_stock only for stock that must be on display",
    ),
    (
        &["leadtimeweek", "leadtimemonth", "leadtimehour"],
        "send a supplier's lead_time in periods, or its lead_time_days with a calendar",
    ),
    (&["moq"], "a supplier's smallest order is its min_order, in stock units"),
];

/// The detail of the fault for `name`, in an object that has these `fields`.
pub fn unknown_field(name: &str, fields: &[&str]) -> String {
    let shown = excerpt(name, 60);
    let written = letters(&shown);
    let slips = |field: &str| strsim::osa_distance(&written, &letters(field));
    let is_slip = |field: &&str| {
        slips(field) <= MOST_SLIPS.min(written.len() / LETTERS_PER_SLIP)
            && !are_opposites(&shown, field)
    };
    let meant = fields.iter().copied().filter(is_slip).min_by_key(|field| slips(field));
    let advice =
        ADVICE.iter().find(|(starts, _)| starts.iter().any(|start| written.starts_with(start)));
    let remedy = match (meant, advice) {
        (Some(meant), _) => format!("did you mean {meant:?}?"),
        (None, Some((_, advice))) => (*advice).into(),
        (None, None) => format!("remove it, or see /docs for these: {}", fields.join(", ")),
    };
    format!("{shown:?} is not a field here; {remedy}")
}

/// Without case and punctuation, so that `leadTime` is `lead_time`.
fn letters(name: &str) -> String {
    name.chars().filter(|letter| letter.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

fn are_opposites(written: &str, field: &str) -> bool {
    let (written, field) = (letters(written), letters(field));
    let only_in = |word: &str, one: &str, other: &str| one.contains(word) && !other.contains(word);
    let swaps = |[a, b]: [&str; 2]| only_in(a, &written, &field) && only_in(b, &field, &written);
    OPPOSITES.iter().any(|&[a, b]| swaps([a, b]) || swaps([b, a]))
}
