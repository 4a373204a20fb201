//! Shared costs, and the policy that orders items together.

use replenish::api::{joint, simulations};
use serde_json::{Value, json};

use crate::{assert_close, call, codes, item, number, refusal, series, simulate, with};

fn bought(id: &str, price: f64, changes: Value) -> Value {
    let supplier = json!({"id": "acme", "unit_price": price, "order_cost": 1});
    item(with(json!({"id": id, "suppliers": [supplier], "unit_weight": 2}), changes))
}

fn drawn(id: &str, mean: f64) -> Value {
    bought(id, 10.0, json!({"forecast": {"mean": vec![mean; 12]}}))
}

#[test]
fn every_policy_pays_for_each_purchase_order_once() {
    let planned = |id, price, orders: [u32; 4]| {
        bought(id, price, json!({"demand": [0, 0, 0, 0], "fixed_orders": orders}))
    };
    let reply = simulate(&json!({
        "items": [planned("a", 10.0, [20, 2, 0, 0]), planned("b", 5.0, [10, 0, 0, 20])],
        "policies": [{"name": "plan", "type": "fixed_orders"}],
        "suppliers": [{"id": "acme", "order_cost": 30, "min_value": 100, "below_min_surcharge": 8,
            "truck": {"max_weight": 50, "cost": 4}}],
    }));
    // Two lines on two trucks; one line below the minimum; nothing; one line just at it.
    let policy = &reply["policies"][0];
    for (period, cost) in
        [2.0 + 30.0 + 8.0, 1.0 + 30.0 + 8.0 + 4.0, 0.0, 35.0].into_iter().enumerate()
    {
        assert_close(&policy["periods"][period]["costs"]["ordering"], cost);
    }
    assert_close(&policy["items"][0]["costs"]["ordering"], 20.0 + 43.0);
    assert_close(&policy["costs"]["ordering"], 118.0);
    assert_eq!(codes(&reply), [""; 0]);
}

#[test]
fn the_joint_policy_orders_what_the_route_would() {
    let items = [drawn("a", 9.0), drawn("b", 4.0), drawn("c", 14.0)];
    let items = items.map(|item| with(item, json!({"stock": {"on_hand": 2}})));
    let mut request = json!({"items": items, "budget": 700,
        "suppliers": [{"id": "acme", "order_cost": 40, "min_value": 600}]});
    let results = call(joint::joint, &request)["results"].take();
    let expected: f64 = results.as_array().unwrap().iter().map(|r| number(&r["quantity"])).sum();
    request["policies"] = json!([{"name": "joint", "type": "joint"}]);
    let reply = simulate(&with(request, json!({"replications": 1})));
    let ordered = series(&reply["policies"][0], "ordered");
    assert!(expected > 0.0 && ordered[0] == expected, "{ordered:?} against {expected}");
    assert!(ordered.iter().all(|&units| units == 0.0 || (60.0..=70.0).contains(&units)));
    assert_eq!(codes(&reply), [""; 0]);
}

#[test]
fn ordering_together_costs_less_on_any_number_of_threads() {
    let request = json!({
        "items": [drawn("a", 9.0), drawn("b", 4.0), drawn("c", 2.0)], "replications": 4,
        "suppliers": [{"id": "acme", "order_cost": 40}], "periods": 24,
        "policies": [{"name": "alone", "type": "engine"}, {"name": "together", "type": "joint"}],
    });
    let [one, four] = [1, 4].map(|threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| simulate(&request))
    });
    assert_eq!(one, four);
    assert_eq!(one["policies"][1]["comparison"]["outcome"], "cheaper");
}

#[test]
fn with_nothing_shared_it_is_the_engine() {
    let policies = json!([{"name": "alone", "type": "engine"}, {"name": "same", "type": "joint"}]);
    let request = json!({"items": [drawn("a", 9.0)], "policies": policies, "replications": 2});
    let misspelt =
        simulate(&with(request.clone(), json!({"suppliers": [{"id": "acne", "order_cost": 9}]})));
    assert_eq!(codes(&misspelt), ["supplier_left_out"]);
    for reply in [simulate(&request), misspelt] {
        assert_eq!(reply["policies"][1]["comparison"]["outcome"], "same");
    }
}

#[test]
fn orders_that_break_the_terms_are_counted() {
    let planned =
        bought("a", 10.0, json!({"demand": [0, 0, 0, 0], "fixed_orders": [5, 10, 21, 30]}));
    let reply = simulate(&json!({
        "items": [planned], "policies": [{"name": "plan", "type": "fixed_orders"}], "budget": 200,
        "suppliers": [{"id": "acme", "min_value": 100, "truck": {"max_weight": 50, "max_count": 1}}],
    }));
    // Below the minimum; in order; over the budget; over the budget and the truck.
    assert_eq!(codes(&reply), ["terms_broken"]);
    assert!(reply["warnings"][0]["message"].as_str().unwrap().ends_with(": 4 per replication"));
    assert!(reply["verdict"].as_str().unwrap().contains("break a supplier's terms"));
}

#[test]
fn what_sharing_needs_is_asked_for() {
    let pointer = |items: Vec<Value>, changes: Value| {
        let request = json!({"items": items, "policies": [{"name": "p", "type": "joint"}],
            "suppliers": [{"id": "acme", "order_cost": 5, "truck": {"max_weight": 9}}]});
        let errors = refusal(simulations::simulate, &with(request, changes))["errors"].take();
        assert_eq!(errors.as_array().unwrap().len(), 1, "{errors}");
        errors[0]["pointer"].as_str().unwrap().to_owned()
    };
    let pair = || vec![drawn("a", 1.0), drawn("b", 1.0)];
    let weightless = with(drawn("a", 1.0), json!({"unit_weight": null}));
    assert_eq!(pointer(vec![weightless], json!({})), "/items/0/unit_weight");
    let rdp = json!({"policies": [{"name": "p", "type": "joint", "method": "rdp"}]});
    assert_eq!(pointer(pair(), rdp), "/policies/0/method");
    assert_eq!(pointer(pair(), json!({"budget": -1})), "/budget");
    let many = |count: usize| (0..count).map(|id| drawn(&id.to_string(), 1.0)).collect();
    assert_eq!(pointer(many(5_001), json!({"replications": 1})), "/items");
    let long = json!({"periods": 10_000, "replications": 1,
        "policies": [{"name": "p", "type": "order_up_to", "level": 3}]});
    assert_eq!(pointer(many(201), long), "/items");
}
