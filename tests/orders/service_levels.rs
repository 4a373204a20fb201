//! The service that a store gets over a long time by following the engine.

use std::collections::HashMap;

use rand::RngExt;
use serde_json::{Value, json};

use crate::plain::{Shelf, stock};
use crate::problem::random;
use crate::{quantity, with};

const DEMAND: [f64; 9] = [0.05, 0.1, 0.2, 0.2, 0.15, 0.12, 0.08, 0.06, 0.04];
const PERIODS: usize = 30_000;

fn draw(chances: &[f64], mut level: f64) -> usize {
    chances.iter().take_while(|&chance| (level -= chance, level >= 0.0).1).count()
}

/// The cycle service level and the fill rate, if each order is `fewer` units less than advised.
fn delivered(request: &Value, lead_times: &[f64], review: usize, fewer: f64) -> [f64; 2] {
    let (random, share) =
        (&mut random(8), if request["unmet_demand"] == "lost" { 0.0 } else { 1.0 });
    let (mut shelf, mut due, mut decided) =
        (Shelf::new(10.0), vec![0.0; lead_times.len()], HashMap::new());
    let (mut demanded, mut unmet, mut short_cycles, mut is_short) = (0.0, 0.0, 0.0, false);
    for period in 0..PERIODS {
        shelf.receive(std::mem::take(&mut due[0]));
        if period % review == 0 {
            let state = stock(shelf.net(), &due);
            let advised = *decided
                .entry(state.to_string())
                .or_insert_with(|| quantity(&with(request, json!({"stock": state}))));
            due[draw(lead_times, random.random())] += (advised - fewer).max(0.0);
        }
        shelf.receive(due.remove(0));
        due.push(0.0);
        let demand = draw(&DEMAND, random.random()) as f64;
        let sales = shelf.sell(demand, share);
        (demanded, unmet, is_short) =
            (demanded + demand, unmet + sales.unmet, is_short || shelf.is_short(&sales));
        if (period + 1) % review == (lead_times.len() - 1) % review {
            short_cycles += f64::from(std::mem::take(&mut is_short));
        }
    }
    [1.0 - short_cycles * review as f64 / PERIODS as f64, 1.0 - unmet / demanded]
}

#[test]
#[ignore = "long; --include-ignored runs it"]
fn targets_are_met_and_one_pack_less_would_miss_them() {
    let settings: [(&str, &[f64], usize, f64); 5] = [
        ("backordered", &[1.0], 1, 1.0),
        ("backordered", &[0.0, 0.0, 1.0], 3, 4.0),
        ("lost", &[0.0, 0.0, 1.0], 1, 1.0),
        ("lost", &[0.0, 1.0], 2, 3.0),
        ("backordered", &[0.0, 0.6, 0.4], 4, 2.0),
    ];
    for (unmet_demand, lead_times, review, pack) in settings {
        for (measure, (rule, target)) in
            [("cycle_service_level", 0.9), ("fill_rate", 0.97)].into_iter().enumerate()
        {
            // With random lead times, cycles have no fixed bounds to count by.
            if measure == 0 && !lead_times.contains(&1.0) {
                continue;
            }
            let request = json!({
                "forecast": {"probabilities": vec![DEMAND; 12]}, "costs": {"holding": 1}, "unmet_demand": unmet_demand, "rules": {rule: target},
                "suppliers": [{"id": "a", "lead_time_probabilities": lead_times, "review_period": review, "pack_sizes": [pack]}], "explain": "none",
            });
            let [followed, reduced] =
                [0.0, pack].map(|fewer| delivered(&request, lead_times, review, fewer)[measure]);
            assert!(
                followed > target - 0.004 && reduced < target,
                "{followed}, and {reduced} with a pack less: {request}"
            );
        }
    }
}
