use rand::SeedableRng;
use rand::seq::IndexedRandom;
use rand_pcg::Pcg64;
use replenish::stop::Stop;
use serde_json::{Value, json};

use crate::common::{Server, faults};
use crate::{ask, with};

fn classify(request: Value) -> Value {
    match replenish::api::classify::classify(request.to_string().as_bytes(), &Stop::default()) {
        Ok(reply) => serde_json::to_value(reply).unwrap(),
        Err(problem) => serde_json::to_value(problem).unwrap(),
    }
}

/// Table 2.2: the symbols of each sub-field, and what follows it.
const GRAMMAR: [(&[&str], &str); 14] = [
    (&["1", "N", "L", "φ"], ";"),
    (&["S", "C", "D", "Ga", "Gc", "φ"], ";"),
    (&["T", "S", "φ"], "||"),
    (&["D", "S", "0", "φ"], ";"),
    (&["C", "D", "φ"], "||"),
    (&["D", "S", "N", "φ"], ";"),
    (&["L", "B", "M", "0", "φ"], ";"),
    (&["X", "Y", "φ"], "||"),
    (&["C", "P", "M", "φ"], "||"),
    (&["P", "C", "D", "φ"], ";"),
    (&["U", "S", "M", "φ"], "||"),
    (&["S", "J", "φ"], ";"),
    (&["S", "M", "φ"], ";"),
    (&["S", "M", "φ"], ""),
];

#[test]
fn notations_round_trip() {
    let random = &mut Pcg64::seed_from_u64(1);
    for _ in 0..2000 {
        let parts =
            GRAMMAR.iter().flat_map(|&(symbols, after)| [*symbols.choose(random).unwrap(), after]);
        let notation: String = parts.collect();
        let read = classify(json!({"notation": notation}));
        assert_eq!(read["notation"], notation);
        assert_eq!(classify(json!({"problem": read["problem"]})), read);
    }
}

#[test]
fn the_example_is_classified() {
    let example = serde_json::from_str(include_str!("../../examples/classify.json")).unwrap();
    let (_, reply) = Server::start().post("/v1/problems/classify", &example);
    assert_eq!(reply["notation"], "1;φ;φ||D;D||N;L;Y||C||P;S||S;M;M");
    assert_eq!(reply["problem"], example["problem"]);
    assert_eq!(
        reply["description"],
        "Network: one echelon. Time: a fixed lead time, discrete time. Customers: non-stationary \
         random demand, lost sales, a fill rate (beta). Objective: least cost. Control: periodic \
         review, one pack size. Parameters: one item, several suppliers, several periods."
    );
}

#[test]
fn the_liberties_of_the_thesis_are_read_and_named() {
    let reply = classify(json!({"notation": "1; ϕ ||0;D||S;L||C||D;U||U;S;M"}));
    assert_eq!(reply["notation"], "1;φ;φ||0;D||S;L;φ||C||D;U||S;S;M");
    assert_eq!(reply["assumptions"].as_array().unwrap().len(), 3);
    let typed = classify(json!({"notation": "n;G_a;-||0;d||s;l;phi||c||d;u||s;s;m"}));
    assert_eq!(typed["notation"], "N;Ga;φ||0;D||S;L;φ||C||D;U||S;S;M");
    assert_eq!(typed["assumptions"], json!([]));
}

#[test]
fn each_class_names_a_route_that_exists_or_says_why_not() {
    let spec: Value = serde_json::from_str(&replenish::server::openapi_json()).unwrap();
    let cases = [
        ("1;φ;φ||S;D||N;M;X||P||D;M||S;M;M", Ok("/v1/orders/recommend")),
        ("1;φ;φ||0;D||S;B;φ||C||D;U||J;S;M", Ok("/v1/orders/joint")),
        ("1;φ;φ||0;D||S;B;φ||C||D;U||J;S;S", Ok("/v1/orders/joint")),
        ("1;φ;φ||0;D||S;L;φ||C||D;S||J;S;S", Ok("/v1/promotions/optimize")),
        ("1;φ;φ||0;D||S;L;φ||M||D;M||J;M;S", Ok("/v1/promotions/frontier")),
        ("N;D;φ||0;D||S;L;φ||C||D;U||S;S;M", Err("one echelon")),
        ("1;φ;T||0;D||S;L;φ||C||D;U||S;S;M", Err("transshipment")),
        ("1;φ;φ||0;D||S;L;φ||C||C;U||S;S;M", Err("discrete periods")),
        ("1;φ;φ||0;D||S;L;φ||M||D;U||S;S;M", Err("objectives")),
    ];
    for (notation, expected) in cases {
        let reply = classify(json!({"notation": notation}));
        assert_eq!(reply["route"].as_str(), expected.ok(), "{notation}");
        match expected {
            // The route for joint orders has its own tests.
            Ok(route) => assert!(route.ends_with("joint") || spec["paths"][route].is_object()),
            Err(why) => assert!(reply["advice"].as_str().unwrap().contains(why), "{reply}"),
        }
    }
}

#[test]
fn faults_name_the_field_and_its_symbols() {
    let reply = classify(json!({"notation": "1;φ;φ||7;D||S;Q;φ||C;C||D;U||S;S;M"}));
    assert_eq!(faults(&reply), [("/notation", "invalid_value"); 3]);
    assert_eq!(
        reply["errors"][0]["detail"],
        "field 2 of notation has \"7\" for lead time; write D (a fixed lead time), \
         S (a random lead time), 0 (no lead time) or φ"
    );
    let cases = [
        (json!({}), ("/notation", "missing_field")),
        (json!({"notation": ""}), ("/notation", "invalid_value")),
        (json!({"notation": "φ".repeat(257)}), ("/notation", "too_large")),
        (json!({"notation": "1", "problem": {}}), ("/notation", "conflict")),
        (json!({"problem": {"time": {"axis": "daily"}}}), ("/problem/time/axis", "invalid_value")),
        (json!({"problem": {"netwrk": {}}}), ("/problem/netwrk", "unknown_field")),
    ];
    for (request, fault) in cases {
        assert_eq!(faults(&classify(request)), [fault]);
    }
}

#[test]
fn an_order_carries_its_own_notation() {
    let item = json!({
        "forecast": {"mean": [5, 5, 5]}, "stock": {"on_hand": 0},
        "costs": {"holding": 1, "shortage": 9}, "unmet_demand": "backordered",
    });
    let noisy = json!([[4, 6, 5], [6, 3, 5], [5, 5, 7], [3, 6, 4]]);
    let rising = json!([[4, 16, 25], [6, 13, 25], [5, 15, 27], [3, 16, 24]]);
    let two =
        json!([{"id": "a", "pack_sizes": [6]}, {"id": "b", "lead_time_probabilities": [0.5, 0.5]}]);
    let weekly = json!([{"id": "a", "lead_time": 1, "review_period": 2, "pack_sizes": [6]}]);
    let cases = [
        (json!({}), "0;D||S;B;φ||C||D;U||S;S;M"),
        (json!({"forecast": {"samples": noisy}, "method": "rdp"}), "0;D||S;B;φ||C||D;U||S;S;M"),
        (
            json!({"forecast": {"samples": rising}, "unmet_demand": "lost"}),
            "0;D||N;L;φ||C||D;U||S;S;M",
        ),
        (
            json!({"forecast": {"mean": [5, 6]}, "unmet_demand": "forbidden"}),
            "0;D||N;0;φ||C||D;U||S;S;M",
        ),
        (
            json!({"forecast": {"samples": [[5]]}, "horizon_end": "stop"}),
            "0;D||D;B;φ||C||D;U||S;S;S",
        ),
        (json!({"suppliers": two, "rules": {"fill_rate": 0.9}}), "S;D||S;B;Y||C||D;M||S;M;M"),
        (
            json!({"suppliers": weekly, "rules": {"cycle_service_level": 0.9}}),
            "D;D||S;B;X||C||P;S||S;S;M",
        ),
    ];
    for (changes, expected) in cases {
        assert_eq!(
            ask(&with(&item, changes))["explanation"]["notation"],
            format!("1;φ;φ||{expected}")
        );
    }
}

#[test]
fn a_promotion_carries_its_own_notation() {
    let notation = |request: &Value| {
        let plan =
            replenish::api::promotions::optimize(request.to_string().as_bytes(), &Stop::default());
        plan.unwrap().explanation.unwrap().notation
    };
    let mut request = json!({
        "packs": [{"id": "mixed", "contents": {"red": 6, "blue": 4}}],
        "stores": [{"id": "s", "demand": [
            {"item": "red", "mean": 12, "min_demand_share": 0.9},
            {"item": "blue", "mean": 8, "min_demand_share": 0},
        ]}],
    });
    assert_eq!(notation(&request), "1;φ;φ||0;D||D;L;Y||C||D;M||J;S;S");
    request["stores"][0]["demand"][0] =
        json!({"item": "red", "scenarios": [9, 14], "min_demand_share": 0});
    let request = with(&request, json!({"objective": "lost_sales", "max_leftover": 10}));
    assert_eq!(notation(&request), "1;φ;φ||0;D||S;L;φ||M||D;M||J;S;S");
}
