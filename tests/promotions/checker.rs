//! Recomputes a plan's figures and rules from the JSON alone, sharing no code with the engine.

use std::collections::BTreeMap;

use serde_json::Value;

use crate::{is_close, list, number};

#[derive(Clone, Copy, Debug, Default)]
pub struct Outcome {
    pub value: f64,
    pub leftover: f64,
    pub lost_sales: f64,
    pub packs: f64,
    pub broken_rules: usize,
}

impl Outcome {
    pub fn plus(self, other: Self) -> Self {
        Self {
            value: self.value + other.value,
            leftover: self.leftover + other.leftover,
            lost_sales: self.lost_sales + other.lost_sales,
            packs: self.packs + other.packs,
            broken_rules: self.broken_rules + other.broken_rules,
        }
    }
}

/// Each scenario's demand and chance.
pub fn scenarios(request: &Value, row: &Value) -> Vec<(f64, f64)> {
    let Some(values) = row["scenarios"].as_array() else {
        return vec![(row["mean"].as_f64().unwrap_or(0.0), 1.0)];
    };
    let weight = |i: usize| request["scenario_weights"][i].as_f64().unwrap_or(1.0);
    let total: f64 = (0..values.len()).map(weight).sum();
    values.iter().enumerate().map(|(i, value)| (number(value), weight(i) / total)).collect()
}

/// One store with `counts` of the request's packs. Targets from the table are tested separately.
pub fn store_outcome(request: &Value, store: &Value, counts: &[f64]) -> Outcome {
    let mut shelves: BTreeMap<&str, (f64, f64, &Value)> = BTreeMap::new();
    for row in list(&store["demand"]) {
        shelves.insert(row["item"].as_str().unwrap(), (0.0, 0.0, row));
    }
    for (pack, count) in list(&request["packs"]).iter().zip(counts).filter(|(_, c)| **c > 0.0) {
        for (item, units) in pack["contents"].as_object().unwrap() {
            let shelf = shelves.entry(item).or_insert((0.0, 0.0, &Value::Null));
            (shelf.0, shelf.1) = (shelf.0 + count * number(units), shelf.1 + 1.0);
        }
    }
    let or_zero = |value: &Value| value.as_f64().unwrap_or(0.0);
    let packs = counts.iter().sum();
    let value = packs * or_zero(&request["pack_penalty"]);
    let mut outcome = Outcome { value, packs, ..Outcome::default() };
    for (item, (units, types, row)) in shelves {
        let (stock, scenarios) =
            (units + or_zero(&row["on_hand"]).max(0.0), scenarios(request, row));
        let expect = |f: &dyn Fn(f64) -> f64| scenarios.iter().map(|&(d, p)| p * f(d)).sum::<f64>();
        let mean = expect(&|demand| demand);
        let leftover = expect(&|demand| (stock - demand).max(0.0));
        let lost_sales = expect(&|demand| (demand - stock).max(0.0));
        let is_short = stock < or_zero(&row["min_demand_share"]) * mean - 1e-9
            || mean - lost_sales < or_zero(&row["fill_rate"]) * mean - 1e-9
            || (mean > 0.0 && stock == 0.0);
        let is_too_mixed = request["max_pack_types_per_item"].as_f64().is_some_and(|m| types > m);
        let value = match request["objective"].as_str().unwrap_or("leftover") {
            "leftover" => leftover,
            "lost_sales" => lost_sales,
            _ => {
                let item = list(&request["items"]).iter().find(|i| i["id"] == item).unwrap();
                let paid = number(&item["unit_price"]);
                (number(&item["selling_price"]) - paid) * lost_sales
                    + (paid - or_zero(&item["salvage"])) * leftover
            }
        };
        let broken_rules = usize::from(is_short) + usize::from(is_too_mixed);
        outcome = outcome.plus(Outcome { value, leftover, lost_sales, packs: 0.0, broken_rules });
    }
    outcome
}

/// Checks a plan's `stores`, `totals` and `purchase_order` against each other and the request.
pub fn plan_outcome(request: &Value, plan: &Value) -> Outcome {
    let packs = list(&request["packs"]);
    let positions: BTreeMap<_, _> = packs.iter().map(|p| p["id"].as_str()).zip(0..).collect();
    let counts_of = |lines: &Value| {
        let mut counts = vec![0.0; packs.len()];
        for line in list(lines) {
            assert!(line["count"].as_u64().unwrap() > 0);
            counts[positions[&line["pack"].as_str()]] += number(&line["count"]);
        }
        counts
    };
    let assert_totals = |totals: &Value, outcome: Outcome| {
        let Outcome { leftover, lost_sales, packs, .. } = outcome;
        for (name, value) in [("leftover", leftover), ("lost_sales", lost_sales), ("packs", packs)]
        {
            assert!(is_close(number(&totals[name]), value), "{name} is {value}, not {totals}");
        }
    };
    assert_eq!(list(&plan["stores"]).len(), list(&request["stores"]).len());
    let (mut total, mut ordered) = (Outcome::default(), vec![0.0; packs.len()]);
    for (store, part) in list(&request["stores"]).iter().zip(list(&plan["stores"])) {
        assert_eq!(store["id"], part["id"]);
        let counts = counts_of(&part["packs"]);
        let outcome = store_outcome(request, store, &counts);
        assert_totals(&part["totals"], outcome);
        total = total.plus(outcome);
        ordered.iter_mut().zip(counts).for_each(|(sum, count)| *sum += count);
    }
    assert_totals(&plan["totals"], total);
    assert_eq!(counts_of(&plan["purchase_order"]), ordered);
    total
}

pub fn check(request: &Value, reply: &Value) {
    let outcome = plan_outcome(request, reply);
    assert!(is_close(number(&reply["objective_value"]), outcome.value), "{request}");
    if reply["status"] != "infeasible" {
        assert_eq!(outcome.broken_rules, 0, "{request}");
        assert!(
            request["max_leftover"].as_f64().is_none_or(|most| outcome.leftover <= most + 1e-6)
        );
        assert!(number(&reply["lower_bound"]) <= outcome.value + 1e-6, "{request}");
    }
}

#[test]
fn the_checker_sees_each_broken_rule() {
    let request = serde_json::json!({"max_pack_types_per_item": 1, "packs": [
        {"contents": {"a": 4}}, {"contents": {"a": 1}}]});
    let broken = |row: Value, counts: [f64; 2]| {
        store_outcome(&request, &serde_json::json!({"demand": [row]}), &counts).broken_rules
    };
    let row =
        |key: &str, level: f64| serde_json::json!({"item": "a", "scenarios": [0, 8], key: level});
    assert_eq!(broken(row("min_demand_share", 1.0), [1.0, 0.0]), 0);
    assert_eq!(broken(row("min_demand_share", 1.0), [0.0, 3.0]), 1);
    assert_eq!(broken(row("fill_rate", 0.6), [1.0, 0.0]), 1);
    assert_eq!(broken(row("fill_rate", 0.0), [0.0, 0.0]), 1);
    assert_eq!(broken(row("fill_rate", 0.0), [1.0, 1.0]), 1);
}
