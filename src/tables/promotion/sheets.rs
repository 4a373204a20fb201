//! A promotion's reply as tables.

use serde_json::Value;

use crate::tables::sheets::{Column, Sheet, entries};

pub const PLAN_TABLES: &[&str] = &["packs", "purchase_order", "stores", "items"];

const PACKS: &[Column] = &[("pack", "/pack"), ("count", "/count")];
const PURCHASE: &[Column] = &[("units", "/units"), ("stores", "/stores")];
const TOTALS: &[Column] = &[
    ("leftover", "/totals/leftover"),
    ("lost_sales", "/totals/lost_sales"),
    ("fill_rate", "/totals/fill_rate"),
    ("packs", "/totals/packs"),
    ("units", "/totals/units"),
    ("demand", "/totals/demand"),
];
const ITEMS: &[Column] = &[
    ("item", "/item"),
    ("class", "/class"),
    ("demand", "/demand"),
    ("on_hand", "/on_hand"),
    ("min_units", "/min_units"),
    ("units", "/units"),
    ("leftover", "/leftover"),
    ("lost_sales", "/lost_sales"),
    ("fill_rate", "/fill_rate"),
    ("overstock", "/overstock/message"),
];
const ACTUAL: &[Column] =
    &[("actual_leftover", "/actual/leftover"), ("actual_lost_sales", "/actual/lost_sales")];

pub fn plan(plan: &Value) -> Vec<Sheet> {
    let stores = (entries(plan, "stores"), ("store", "/id"));
    vec![
        Sheet::nested("packs", stores, "packs", PACKS),
        Sheet::of("purchase_order", entries(plan, "purchase_order"), &[PACKS, PURCHASE].concat()),
        Sheet::of("stores", stores.0, &[&[stores.1], TOTALS, ACTUAL].concat())
            .without_empty(ACTUAL),
        Sheet::nested("items", stores, "items", &[ITEMS, ACTUAL].concat()).without_empty(ACTUAL),
    ]
}

pub fn frontier(frontier: &Value) -> Vec<Sheet> {
    let columns = [&[("max_leftover", "/max_leftover")], TOTALS, &[("status", "/status")], ACTUAL];
    vec![
        Sheet::of("frontier", entries(frontier, "points"), &columns.concat()).without_empty(ACTUAL),
    ]
}
