//! Refusals, batches and simulations.

use replenish::api::problem::ProblemCode;
use replenish::stop::Stop;
use serde_json::{Value, json};

use crate::common::{Server, faults};
use crate::{METHODS, ask, number, quantity, with};

fn example(method: &str) -> Value {
    let request = serde_json::from_str(include_str!("../../examples/order-oh-ieca.json")).unwrap();
    with(&request, json!({"method": method}))
}

#[test]
fn a_rule_that_a_method_cannot_honour_is_refused_by_name() {
    let supplier =
        |terms: Value| json!({"suppliers": [with(&json!({"id": "a", "unit_price": 2}), terms)]});
    let (all, none): (&[&str], &[&str]) = (&METHODS, &[]);
    let cases = [
        (json!({"rules": {"min_stock": 2}}), "/rules/min_stock", all),
        (json!({"rules": {"max_stock": 20}}), "/rules/max_stock", all),
        (json!({"rules": {"soft_max_stock": 20}}), "/rules/soft_max_stock", all),
        (json!({"rules": {"cycle_service_level": 0.9}}), "/rules/cycle_service_level", all),
        (json!({"rules": {"fill_rate": 0.9}}), "/rules/fill_rate", all),
        (json!({"rules": {"fill_rate": 0}}), "", none),
        (json!({"unmet_demand": "forbidden"}), "/unmet_demand", all),
        (json!({"unmet_demand": "mixed", "backorder_share": 0.5}), "/unmet_demand", all),
        (
            json!({"unmet_demand": "lost", "stock": {"on_hand": 0, "backorders": 1}}),
            "/stock/backorders",
            all,
        ),
        (
            supplier(json!({"price_breaks": [{"min_quantity": 9, "unit_price": 1}]})),
            "/suppliers/0/price_breaks",
            all,
        ),
        (
            supplier(json!({"lead_time_probabilities": [0.5, 0.5]})),
            "/suppliers/0/lead_time_probabilities",
            all,
        ),
        (
            json!({"costs": {"holding": 1, "shortage": 9, "discount_factor": 0.9}}),
            "/costs/discount_factor",
            &all[..3],
        ),
        (
            json!({"suppliers": [{"id": "a"}, {"id": "b"}]}),
            "/suppliers",
            &["oh-ieca", "eh-ieca", "eca", "rca"],
        ),
    ];
    for (changes, pointer, refusing) in cases {
        for method in METHODS.into_iter().chain(["auto"]) {
            let reply = ask(&with(&example(method), changes.clone()));
            if !refusing.contains(&method) {
                assert_eq!(reply["method"], method, "{reply}");
                continue;
            }
            assert_eq!(faults(&reply), [(pointer, "unsupported_rule")], "{method}");
            let (detail, rule) =
                (reply["detail"].as_str().unwrap(), pointer.rsplit('/').next().unwrap());
            assert!([method, rule, "auto"].iter().all(|word| detail.contains(word)), "{detail}");
        }
    }
    let suppliers = json!([{"id": "a"}, {"id": "b", "lead_time": 1}]);
    let both =
        ask(&with(&example("rdp"), json!({"suppliers": suppliers, "rules": {"min_stock": 1}})));
    let expected =
        ["/rules/min_stock", "/suppliers/1/lead_time"].map(|at| (at, "unsupported_rule"));
    assert_eq!(faults(&both), expected);
}

#[test]
fn horizons_are_limited_from_the_first_delivery() {
    for (method, most) in [("rdp", 120), ("eca", 31), ("rca", 31)] {
        let of_length = |periods: usize| {
            let (forecast, suppliers) =
                (json!({"samples": [vec![1; periods]]}), json!([{"id": "a", "lead_time": 3}]));
            ask(&with(&example(method), json!({"forecast": forecast, "suppliers": suppliers})))
        };
        assert_eq!(of_length(most + 3)["quantity"], 2);
        assert_eq!(faults(&of_length(most + 4)), [("/forecast", "too_large")]);
    }
}

#[test]
fn robustness_is_for_the_two_heuristics_alone() {
    let robust = |method, r: f64| ask(&with(&example(method), json!({"robustness": r})));
    for method in ["auto", "dp", "rdp", "eca", "rca"] {
        assert_eq!(faults(&robust(method, 0.1)), [("/robustness", "conflict")]);
    }
    for r in [-0.1, 1.5] {
        assert_eq!(faults(&robust("oh-ieca", r)), [("/robustness", "out_of_range")]);
    }
    assert_eq!(faults(&robust("ieca", 0.1)), [("/method", "invalid_value")]);
}

#[test]
fn every_method_gives_up_when_told_to() {
    let stop = Stop::default();
    stop.raise();
    for method in METHODS {
        let answer =
            replenish::api::orders::recommend(example(method).to_string().as_bytes(), &stop);
        assert_eq!(answer.unwrap_err().code, ProblemCode::DeadlineExceeded);
    }
}

#[test]
fn a_batch_answers_each_item_by_its_own_method() {
    let mut items = METHODS.map(example).to_vec();
    items.push(with(&example("rdp"), json!({"rules": {"min_stock": 1}})));
    let (status, reply) = Server::start().post("/v1/orders/batch", &json!({"items": items}));
    assert_eq!(status, 200);
    for (index, item) in items[..5].iter().enumerate() {
        assert_eq!(reply["results"][index], ask(item));
    }
    assert_eq!(faults(&reply["results"][5]["error"]), [("/rules/min_stock", "unsupported_rule")]);
}

#[test]
fn a_simulation_follows_each_method() {
    let (server, demand) = (Server::start(), [7.0, 2.0, 9.0, 4.0, 6.0]);
    let mut item =
        with(&example("auto"), json!({"id": "a", "demand": demand, "horizon_end": "stop"}));
    let mut policies: Vec<_> = METHODS
        .iter()
        .map(|method| json!({"name": method, "type": "engine", "method": method}))
        .collect();
    policies
        .push(json!({"name": "robust", "type": "engine", "method": "oh-ieca", "robustness": 0.3}));
    let (status, reply) =
        server.post("/v1/simulations", &json!({"items": [item], "policies": policies}));
    assert_eq!(status, 200, "{reply}");
    for (index, policy) in policies.iter().enumerate() {
        let mut request =
            with(&example("auto"), json!({"horizon_end": "stop", "method": policy["method"]}));
        request["robustness"] = policy["robustness"].clone();
        let (mut net, mut total) = (2.0_f64, 0.0);
        for units in demand {
            request["stock"] = json!({"on_hand": net.max(0.0), "backorders": (-net).max(0.0)});
            let order = quantity(&request);
            net += order - units;
            total += net.max(-9.0 * net) + if order > 0.0 { 20.0 } else { 0.0 };
            for path in request["forecast"]["samples"].as_array_mut().unwrap() {
                path.as_array_mut().unwrap().remove(0);
            }
        }
        assert_eq!(number(&reply["policies"][index]["costs"]["total"]), total, "{policy}");
    }
    item["rules"] = json!({"fill_rate": 0.9});
    let (_, refusal) =
        server.post("/v1/simulations", &json!({"items": [item], "policies": [policies[2]]}));
    assert_eq!(faults(&refusal), [("/items/0/rules/fill_rate", "unsupported_rule")]);
}
