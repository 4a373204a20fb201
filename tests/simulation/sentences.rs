//! Every sentence of a plain simulation's verdict, against the policies' own totals.

use crate::claims::{Claim, Reader, holes, is_figure};
use crate::*;

fn policy<'a>(reply: &'a Value, name: &str) -> Option<&'a Value> {
    reply["policies"].as_array()?.iter().find(|policy| policy["name"] == name)
}

fn cost(policy: &Value) -> f64 {
    number(&policy["costs"]["total"])
}

fn by_cost(reply: &Value) -> Vec<&Value> {
    let mut policies: Vec<_> = reply["policies"].as_array().unwrap().iter().collect();
    policies.sort_by(|a, b| cost(a).total_cmp(&cost(b)));
    policies
}

/// The cheapest challenger, and the baseline.
fn compared(reply: &Value) -> Option<(&Value, &Value)> {
    let baseline = policy(reply, reply["baseline"].as_str()?)?;
    Some((by_cost(reply).into_iter().find(|policy| policy["name"] != baseline["name"])?, baseline))
}

fn kpi(policy: &Value, name: &str) -> f64 {
    number(&policy["kpis"][name]["value"])
}

/// Only all of demand is 100%.
fn serves(text: &str, policy: &Value) -> bool {
    let share = kpi(policy, "beta_service_level");
    match text {
        "100%" => share == 1.0,
        "over 99.9%" => share > 0.999,
        _ => is_figure(text.trim_end_matches('%'), 100.0 * share),
    }
}

const CLAIMS: &[Claim<Value>] = &[
    ("Of the {} policies, \"{}\" has the lowest cost.", |reply, s| {
        let all = by_cost(reply);
        Some(s[0] == all.len().to_string() && cost(policy(reply, s[1])?) == cost(all[0]))
    }),
    ("\"{}\" costs the same as \"{}\".", |reply, s| {
        Some(cost(policy(reply, s[0])?) == cost(policy(reply, s[1])?))
    }),
    ("\"{}\" costs {} and serves {} of demand from stock.", |reply, s| {
        let only = policy(reply, s[0])?;
        Some(is_figure(s[1], cost(only)) && serves(s[2], only))
    }),
    ("\"{}\" costs {} ({}%) {} than \"{}\"{}.", |reply, s| {
        let (own, baseline) = (policy(reply, s[0])?, cost(policy(reply, s[4])?));
        let sign = if s[3] == "less" { -1.0 } else { 1.0 };
        let edge = |name: &str| own["comparison"]["cost_difference"][name].as_f64();
        let is_sure = if let Some(ends) = holes("; with 95% confidence, {} to {} {}", s[5]) {
            let (low, high) = (sign * edge("low")?, sign * edge("high")?);
            low.min(high) > 0.0
                && is_figure(ends[0], low.min(high))
                && is_figure(ends[1], low.max(high))
                && ends[2] == s[3]
        } else if let Some(ends) = holes(
            ", but that may be chance: with 95% confidence it is from {} less to {} more",
            s[5],
        ) {
            is_figure(ends[0], -edge("low")?)
                && is_figure(ends[1], edge("high")?)
                && edge("low")? <= 0.0
        } else if s[5] == " on this demand" {
            edge("low")? == edge("high")?
        } else {
            s[5] == " in one replication, which is too few to judge by"
                && reply["replications"] == 1
        };
        let difference = sign * (cost(own) - baseline);
        Some(
            is_sure
                && is_figure(s[1], difference)
                && is_figure(s[2], 100.0 * difference / baseline),
        )
    }),
    ("More replications would narrow this.", |reply, _| Some(number(&reply["replications"]) > 1.0)),
    (
        "It serves {} of demand from stock against {}, and holds {} unit{} on average against {}.",
        |reply, s| {
            let (own, baseline) = compared(reply)?;
            let holds =
                |text: &str, policy: &Value| is_figure(text, kpi(policy, "inventory_level"));
            Some(
                serves(s[0], own)
                    && serves(s[1], baseline)
                    && holds(s[2], own)
                    && holds(s[4], baseline),
            )
        },
    ),
    ("It throws away {} unit{} against {}.", |reply, s| {
        let (own, baseline) = compared(reply)?;
        Some(is_figure(s[0], kpi(own, "waste")) && is_figure(s[2], kpi(baseline, "waste")))
    }),
];

#[test]
fn every_sentence_is_known_and_true() {
    let mut reader = Reader::new(CLAIMS.to_vec());
    for seed in 0..120 {
        let random = &mut random(seed);
        let mut demand = match seed % 4 {
            0 => json!({"demand": poisson_path(5.0, 40, random)}),
            _ => json!({"forecast": {"mean": [5]}}),
        };
        if seed % 5 == 0 {
            demand["shelf_life"] = json!({"periods": 2});
        }
        let policy = |k: u64| json!({"name": format!("p{k}"), "type": "order_up_to", "level": random.random_range(7..14)});
        let policies: Vec<_> = (0..=seed % 3).map(policy).collect();
        let replications = [1, 4, 30][random.random_range(0..3)];
        let reply = simulate(&json!({"items": [item(demand)], "policies": policies, "periods": 40,
            "replications": replications, "seed": seed}));
        reader.read(&reply, reply["verdict"].as_str().unwrap());
    }
    reader.finish();
}
