//! A simulation's reply as tables.

use serde_json::Value;

use crate::tables::sheets::{Column, Sheet, entries};

pub const TABLES: &[&str] = &["policies", "items", "groups", "periods", "delta", "warnings"];

/// Each figure, then the ends of its interval.
macro_rules! estimates {
    ($parent:literal: $($name:literal),+) => {
        &[$(
            ($name, concat!($parent, "/", $name, "/value")),
            (concat!($name, "_low"), concat!($parent, "/", $name, "/low")),
            (concat!($name, "_high"), concat!($parent, "/", $name, "/high")),
        )+]
    };
}

const POLICY: Column = ("policy", "/name");
const TOTAL: &[Column] = estimates!("": "total_cost");
const OUTCOME: &[Column] =
    &[("outcome", "/comparison/outcome"), ("cost_change", "/comparison/cost_change")];
const DIFFERENCE: &[Column] = estimates!("/comparison": "cost_difference");
const PART_DIFFERENCE: &[Column] = estimates!("": "cost_difference");
pub const COSTS: &[Column] = &[
    ("holding", "/costs/holding"),
    ("shortage", "/costs/shortage"),
    ("ordering", "/costs/ordering"),
    ("price_premium", "/costs/price_premium"),
    ("leftover", "/costs/leftover"),
];
const KPIS: &[Column] = estimates!("/kpis":
    "beta_service_level", "alpha_service_level", "availability", "inventory_level",
    "inventory_turnover", "total_inventory_value", "value_chain_profitability",
    "inventory_quality_ratio", "inventory_variance", "order_variance"
);
const PERIODS: &[Column] = &[
    ("period", "/period"),
    ("date", "/date"),
    ("warm_up", "/warm_up"),
    ("ordered", "/ordered"),
    ("received", "/received"),
    ("demand", "/demand"),
    ("sales", "/sales"),
    ("lost", "/lost"),
    ("on_hand", "/on_hand"),
    ("backorders", "/backorders"),
    ("cost", "/costs/total"),
];
const WARNINGS: &[Column] =
    &[("item", "/item"), ("policy", "/policy"), ("code", "/code"), ("message", "/message")];

pub fn all(outcome: &Value) -> Vec<Sheet> {
    let policies = (entries(outcome, "policies"), POLICY);
    let policy = [&[POLICY], TOTAL, OUTCOME, DIFFERENCE, COSTS, KPIS].concat();
    let parts = |name, key| {
        let columns = [&[(key, "/id")], TOTAL, PART_DIFFERENCE, COSTS, KPIS].concat();
        Sheet::nested(name, policies, name, &columns).without_empty(KPIS)
    };
    let shares = (entries(&outcome["delta"], "shares"), ("lost_share", "/lost_share"));
    vec![
        Sheet::of("policies", policies.0, &policy).without_empty(KPIS),
        parts("items", "id"),
        parts("groups", "group"),
        Sheet::nested("periods", policies, "periods", PERIODS),
        Sheet::nested("delta", shares, "policies", &policy).without_empty(KPIS),
        Sheet::of("warnings", entries(outcome, "warnings"), WARNINGS),
    ]
}

/// Each after the item and the policy that it is about.
pub fn warnings(outcome: &Value) -> Vec<String> {
    let words = |warning: &Value| {
        let parts =
            ["item", "policy", "message"].into_iter().filter_map(|name| warning[name].as_str());
        parts.collect::<Vec<_>>().join(": ")
    };
    entries(outcome, "warnings").iter().map(words).collect()
}
