use replenish::api::joint::joint;
use replenish::api::problem::ProblemCode;
use replenish::stop::Stop;
use serde_json::{Value, json};

use crate::cases::item;
use crate::{codes, list, order, quantities, send, with};

fn faults(problem: &Value) -> Vec<String> {
    let fault = |fault: &Value| format!("{} {}", fault["pointer"], fault["code"]).replace('"', "");
    let mut faults: Vec<_> = list(&problem["errors"]).iter().map(fault).collect();
    faults.sort();
    faults
}

#[test]
fn every_fault_in_the_shared_terms_is_listed() {
    let suppliers = json!([
        {"id": "a", "order_cost": -1, "below_min_surcharge": 5, "truck": {"cost": 3}},
        {"id": "a", "min_valu": 5, "truck": {"max_weight": 0, "max_count": 0}},
    ]);
    let problem = send(&json!({"items": [], "suppliers": suppliers, "budget": "100"}));
    let expected = [
        "/budget wrong_type",
        "/suppliers/0/below_min_surcharge conflict",
        "/suppliers/0/order_cost out_of_range",
        "/suppliers/0/truck missing_field",
        "/suppliers/1/id duplicate",
        "/suppliers/1/min_valu unknown_field",
        "/suppliers/1/truck/max_count out_of_range",
        "/suppliers/1/truck/max_weight out_of_range",
    ];
    assert_eq!(faults(&problem), expected);
}

#[test]
fn a_bad_item_is_left_out_and_its_supplier_is_told() {
    let other = with(item("z", 5.0, 0.0), json!({"suppliers": [{"id": "b"}]}));
    let bad = with(item("bad", 5.0, 0.0), json!({"costs": {"holding": -1}}));
    let shared = json!([{"id": "a", "order_cost": 50}]);
    let reply = order(&json!({"items": [item("x", 5.0, 0.0), bad, other], "suppliers": shared}));
    let without = order(&json!({"items": [item("x", 5.0, 0.0), other], "suppliers": shared}));
    assert_eq!(faults(&reply["results"][1]["error"]), ["/costs/holding out_of_range"]);
    assert_eq!(quantities(&reply), [quantities(&without)[0], 0.0, 5.0]);
    let warnings = [0, 1].map(|k| codes(&reply["purchase_orders"][k]["warnings"]));
    assert_eq!(warnings, [vec!["item_left_out"], vec![]]);
    assert_eq!(reply["purchase_orders"][1]["lines"][0]["item"], 2);

    let unreadable = order(&json!({"items": [7, other], "suppliers": shared}));
    for purchase in list(&unreadable["purchase_orders"]) {
        assert_eq!(codes(&purchase["warnings"]), ["item_left_out"]);
    }
}

#[test]
fn an_item_needs_what_the_terms_count() {
    let calendar = |period| json!({"calendar": {"start": "2027-03-01", "period": period}});
    let good = with(
        item("x", 5.0, 0.0),
        json!({"unit_volume": 2, "calendar": calendar("day")["calendar"]}),
    );
    let shared = json!([{"id": "a", "min_value": 1, "truck": {"max_volume": 90}}]);
    for (change, fault) in [
        (json!({"suppliers": [{"id": "a"}]}), "/suppliers/0/unit_price missing_field"),
        (json!({"unit_volume": null}), "/unit_volume missing_field"),
        (json!({"units_per_pallet": 0}), "/units_per_pallet out_of_range"),
        (calendar("week"), "/calendar conflict"),
    ] {
        let items = json!([with(good.clone(), change), good, good]);
        let reply = order(&json!({"items": items, "suppliers": shared}));
        assert_eq!(faults(&reply["results"][0]["error"]), [fault]);
        assert_eq!(quantities(&reply), [0.0, 5.0, 5.0]);
    }
}

#[test]
fn a_supplier_that_no_item_names_is_pointed_out() {
    let reply = order(
        &json!({"items": [item("x", 5.0, 0.0)], "suppliers": [{"id": "A", "order_cost": 9}]}),
    );
    assert_eq!(codes(&reply["purchase_orders"][0]["warnings"]), ["supplier_left_out"]);
    assert_eq!(order(&json!({"items": []})), json!({"results": [], "purchase_orders": []}));
}

#[test]
fn extreme_terms_give_a_sound_order() {
    let free = with(item("free", 3.0, 0.0), json!({"costs": {"holding": 0}, "unit_weight": 0}));
    let items = [item("x", 5.0, 0.0), item("idle", 0.0, 4.0), item("full", 1.0, 1e9), free];
    for terms in [
        json!({"order_cost": 1e12}),
        json!({"order_cost": 1e-9}),
        json!({"min_value": 1e12}),
        json!({"min_value": 1e12, "below_min_surcharge": 1e12}),
        json!({"truck": {"max_weight": 1e-6, "cost": 1e-9}}),
        json!({"truck": {"max_weight": 1e-6, "max_count": 1}, "order_cost": 5}),
        json!({"truck": {"max_weight": 1e12, "cost": 1e12}}),
    ] {
        for budget in [json!(null), json!(0), json!(1e12)] {
            let shared = [with(json!({"id": "a"}), terms.clone())];
            let reply = order(&json!({"items": items, "suppliers": shared, "budget": budget}));
            assert!(quantities(&reply).iter().all(|&quantity| quantity <= 1e9), "{reply}");
        }
    }
}

#[test]
fn a_stop_ends_the_work() {
    let stop = Stop::default();
    stop.raise();
    let problem = joint(include_bytes!("../../examples/joint.json"), &stop).unwrap_err();
    assert_eq!(problem.code, ProblemCode::DeadlineExceeded);
}
