use rand::SeedableRng;
use rand_pcg::Pcg64;
use serde_json::{Value, json};

use crate::plain::{Item, Terms};
use crate::{METHODS, ask, is_near, number, with};

#[test]
fn the_comparison_with_auto_is_autos_own() {
    let mut differing = 0;
    for (seed, method) in (0..250).zip(METHODS.into_iter().cycle()) {
        let request = Item::random(seed, 6, 9).request(method);
        let (bare, reply) = (ask(&request), ask(&with(&request, json!({"explain": "full"}))));
        assert_eq!((&bare["orders"], &bare["warnings"]), (&reply["orders"], &reply["warnings"]));
        assert_eq!(reply["method"], method);

        let second =
            json!({"method": "auto", "explain": "summary", "proposed_quantity": reply["quantity"]});
        let (auto, beside) = (ask(&with(&request, second)), &reply["explanation"]["beside_auto"]);
        assert_eq!((&beside["quantity"], &beside["orders"]), (&auto["quantity"], &auto["orders"]));
        let proposed = auto["explanation"]["alternatives"].as_array().unwrap().last().unwrap();
        let (ours, autos) = (number(&beside["extra_cost"]), number(&proposed["extra_cost"]));
        assert!((ours - autos).abs() <= 1e-6 * (1.0 + autos), "{ours} {autos}: {request}");
        differing += usize::from(ours > 0.0);

        assert_eq!(reply["explanation"]["reasons"][1]["code"], "method");
        assert_eq!(reply["explanation"]["plan"].is_object(), matches!(method, "eca" | "rca"));
        assert!(reply["explanation"]["reorder_point"].is_null());
        assert!(auto["explanation"]["beside_auto"].is_null());
    }
    assert!(differing > 40, "{differing}");
}

#[test]
fn a_common_supplier_is_compared_with_autos_choice() {
    for seed in 0..60 {
        let mut item = Item::random(seed, 6, 9);
        item.suppliers.push(Terms::random(&mut Pcg64::seed_from_u64(!seed)));
        let changes = json!({"supplier_selection": "common", "explain": "summary"});
        let [rdp, auto] =
            ["rdp", "auto"].map(|method| ask(&with(&item.request(method), changes.clone())));
        let beside = &rdp["explanation"]["beside_auto"];
        assert_eq!(beside["orders"], auto["orders"], "{seed}");
        assert!(rdp["orders"] != auto["orders"] || beside["extra_cost"] == 0.0, "{seed}: {beside}");
    }
}

fn steady(method: &str) -> Value {
    json!({
        "forecast": {"samples": [[10, 10, 10, 10]]}, "stock": {"on_hand": 0}, "method": method,
        "costs": {"holding": 1, "shortage": 99}, "unmet_demand": "backordered",
        "suppliers": [{"id": "a", "order_cost": 45}], "horizon_end": "stop",
    })
}

#[test]
fn a_worse_order_says_how_much_worse() {
    // Lots of 30 and 10 cost 90 + 30, and one of 40 costs 45 + 60.
    let explanation = &ask(&steady("oh-ieca"))["explanation"];
    assert_eq!(explanation["beside_auto"]["quantity"], 40);
    assert!(is_near(number(&explanation["beside_auto"]["extra_cost"]), 15.0));
    assert_eq!(
        explanation["reasons"][1]["message"],
        "By oh-ieca, covering periods 0 to 2 with one order has the least cost per period. \
         auto would order 40 from a, arriving at once, which costs 15 less."
    );
}

#[test]
fn an_order_that_reaches_the_end_of_a_forecast_that_goes_on_warns() {
    for method in METHODS {
        let mut request =
            with(&steady(method), json!({"suppliers": [{"id": "a", "order_cost": 500}]}));
        assert_eq!(ask(&request)["warnings"], json!([]));
        request["horizon_end"] = "continue".into();
        assert_eq!(ask(&request)["warnings"][0]["code"], "beyond_forecast", "{method}");
    }
}

#[test]
fn calendars_are_kept() {
    let weekdays = ["mon", "tue", "wed", "thu", "fri"];
    for method in METHODS {
        let on = |start: &str, supplier: Value| {
            let changes = json!({
                "forecast": {"samples": [vec![10; 9]]}, "calendar": {"start": start, "period": "day"},
                "suppliers": [with(&json!({"id": "a"}), supplier)], "unmet_demand": "lost",
            });
            ask(&with(&steady(method), changes))
        };
        // Monday's order must last until Thursday's, and Tuesday has none.
        let twice = json!({"order_weekdays": ["mon", "thu"]});
        assert_eq!(on("2027-03-01", twice.clone())["quantity"], 30, "{method}");
        let tuesday = on("2027-03-02", twice);
        assert_eq!(tuesday["quantity"], 0);
        assert!(tuesday["explanation"]["coverage_periods"].is_null());
        // Thursday's arrives on Friday, and the next one on Monday.
        let working = json!({"lead_time": 1, "working_weekdays": weekdays});
        assert_eq!(on("2027-03-04", working)["quantity"], 30, "{method}");
        assert_eq!(on("2027-03-04", json!({"order_periods": [40]}))["quantity"], 0, "{method}");
    }
}

#[test]
fn extreme_items_get_an_answer() {
    let cases = [
        (json!({"forecast": {"samples": [[0, 0, 0]]}}), 0.0),
        (json!({"stock": {"on_hand": 1e9}}), 0.0),
        (json!({"costs": {"holding": 0, "shortage": 0}}), 0.0),
        (json!({"costs": {"holding": 0, "shortage": 1e12}}), 40.0),
        (json!({"costs": {"holding": 1e12, "shortage": 1}}), 0.0),
        (json!({"forecast": {"samples": [[1e9, 1e9]]}}), 1e9),
        (json!({"forecast": {"samples": [[5.125]]}, "quantity_step": 0.001}), 5.125),
        (json!({"forecast": {"mean": [20], "std_dev": [0]}}), 20.0),
        (json!({"suppliers": [{"id": "a", "min_order": 1e9}]}), 0.0),
    ];
    for method in METHODS {
        for (changes, expected) in &cases {
            let reply = ask(&with(&steady(method), changes.clone()));
            assert_eq!(reply["quantity"].as_f64(), Some(*expected), "{method} {changes}: {reply}");
            assert!(!reply.to_string().contains("null"), "{reply}");
        }
    }
}

#[test]
fn no_order_before_a_far_order_day_warns_that_the_forecast_is_short() {
    let request = json!({"forecast": {"samples": [[10, 10, 10, 10, 10]]}, "stock": {"on_hand": 75},
        "costs": {"holding": 0.02, "shortage": 3}, "unmet_demand": "lost",
        "suppliers": [{"id": "dc", "review_period": 14}]});
    for method in crate::METHODS {
        let reply = ask(&with(&request, json!({"method": method})));
        assert_eq!(reply["warnings"][0]["code"], "beyond_forecast", "{method}");
    }
}

#[test]
fn a_delivery_on_a_quiet_day_still_bears_its_order_cost() {
    let request = json!({"forecast": {"samples": [([1, 30, 30, 30, 30, 30, 30].repeat(3))]},
        "stock": {"on_hand": 170}, "costs": {"holding": 0.02, "shortage": 3}, "unmet_demand": "lost",
        "suppliers": [{"id": "dc", "review_period": 7, "order_cost": 200}]});
    for method in ["oh-ieca", "eh-ieca"] {
        assert_eq!(crate::quantity(&with(&request, json!({"method": method}))), 0.0, "{method}");
    }
}
