//! A supplier that is worse in every way changes nothing.

use rand::RngExt;
use serde_json::json;

use crate::problem::Feature::*;
use crate::problem::{Problem, random, some_of};
use crate::{find, number, recommend, with};

#[test]
fn a_dearer_supplier_that_is_no_quicker_changes_neither_order_nor_cost() {
    for seed in 0..20 {
        let random = &mut random(seed);
        let features = [LeadTime, RandomLeadTime, Lost, Pack, MinOrder, Review, FillRate];
        let alone = Problem::draw(8, &some_of(&features, 0.5, random), random).request();
        let mut alone = with(&alone, json!({"explain": "summary", "horizon_end": "continue"}));
        let mut worse = alone["suppliers"][0].clone();
        let holding = number(&alone["costs"]["holding"]);
        worse["id"] = "worse".into();
        worse["unit_price"] = (number(&worse["unit_price"]) + 2.5 * holding + 1.0).into();
        let chances = worse["lead_time_probabilities"].as_array_mut().unwrap();
        chances.splice(..0, vec![json!(0); random.random_range(0..3)]);
        let before = recommend(&alone);
        alone["suppliers"].as_array_mut().unwrap().push(worse);
        let after = recommend(&alone);
        assert_eq!(before["orders"], after["orders"], "{alone}");
        let [cost, beside] =
            [&before, &after].map(|reply| number(&reply["explanation"]["expected_cost"]["total"]));
        assert!((cost - beside).abs() <= 1e-6 * cost.abs(), "{cost} {beside}: {alone}");
        let priced = find(&after["explanation"]["alternatives"], "supplier", "worse").unwrap();
        assert!(
            number(&priced["extra_cost"]) >= 0.0 || priced.get("breaks").is_some(),
            "{priced}: {alone}"
        );
    }
}

#[test]
fn a_supplier_that_is_better_in_one_way_is_still_used() {
    let item = json!({
        "forecast": {"samples": [vec![10; 8]]}, "stock": {"on_hand": 0},
        "costs": {"holding": 0.1, "shortage": 9}, "unmet_demand": "lost",
    });
    let dear = json!({"id": "dear", "unit_price": 6, "lead_time": 2});
    for limit in [
        json!({"max_order": 4}),
        json!({"lead_time": 3}),
        json!({"min_order": 900}),
        json!({"review_period": 5, "next_review_in": 4}),
    ] {
        let cheap = with(&json!({"id": "cheap", "unit_price": 5, "lead_time": 1}), limit);
        let reply = recommend(&with(&item, json!({"suppliers": [cheap, dear]})));
        assert!(find(&reply["orders"], "supplier", "dear").is_some(), "{cheap}: {reply}");
    }
}

#[test]
fn no_premium_is_paid_for_a_target_that_is_missed_anyway() {
    let main = json!({"id": "main", "unit_price": 5, "lead_time": 2, "review_period": 4});
    let slower = with(&main, json!({"id": "slower", "unit_price": 9, "lead_time": 4}));
    let item = json!({
        "forecast": {"samples": [vec![10; 12]]}, "stock": {"on_hand": 20}, "suppliers": [main, slower],
        "costs": {"holding": 0.1, "shortage": 1}, "unmet_demand": "lost",
    });
    // Two deliveries of 20 cover a window of 40, and two of 12 do not.
    for (max_stock, suppliers) in [(20, 2), (12, 1)] {
        let reply =
            recommend(&with(&item, json!({"rules": {"fill_rate": 0.99, "max_stock": max_stock}})));
        assert_eq!(reply["orders"].as_array().unwrap().len(), suppliers, "{reply}");
    }
}

#[test]
fn the_order_of_the_paths_does_not_matter_under_random_lead_times() {
    for seed in 0..10 {
        let random = &mut random(seed);
        let problem = Problem::draw(8, &[RandomLeadTime, Lost], random);
        let mut samples = problem.samples(40, 1.0, random);
        let ask = |samples: &[Vec<f64>]| {
            let changes = json!({"forecast": {"samples": samples}, "explain": "summary"});
            number(
                &recommend(&with(&problem.request(), changes))["explanation"]["expected_cost"]["total"],
            )
        };
        let before = ask(&samples);
        samples.reverse();
        assert!((ask(&samples) / before - 1.0).abs() < 1e-6, "{seed}");
    }
}

#[test]
fn a_harmless_term_does_not_bring_a_dearer_twin_back() {
    let twin =
        json!({"id": "twin", "unit_price": 6, "lead_time_probabilities": [0, 0.3, 0.4, 0.3]});
    for term in [json!({"max_order": 100_000}), json!({"pack_sizes": [2]})] {
        let main = with(&with(&twin, json!({"id": "main", "unit_price": 5})), term);
        let reply = recommend(&json!({
            "forecast": {"mean": vec![10; 8]}, "stock": {"on_hand": 22}, "costs": {"holding": 0.1},
            "unmet_demand": "lost", "rules": {"fill_rate": 0.98}, "suppliers": [main, twin], "explain": "none",
        }));
        assert!(find(&reply["orders"], "supplier", "twin").is_none(), "{reply}");
    }
}
