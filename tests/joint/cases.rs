//! Cases that a planner can work out by hand.

use serde_json::{Value, json};

use crate::{codes, number, order, quantities, with};

/// Certain demand that keeps selling, bought at 10 from `a`.
pub fn item(id: &str, demand: f64, on_hand: f64) -> Value {
    json!({"id": id, "forecast": {"samples": [vec![demand; 12]]}, "stock": {"on_hand": on_hand},
        "costs": {"holding": 1, "shortage": 50}, "unmet_demand": "lost", "unit_weight": 1,
        "suppliers": [{"id": "a", "unit_price": 10}]})
}

/// One period, after which stock goes back at its price.
fn once(id: &str, demand: f64, costs: Value) -> Value {
    let season = json!({"forecast": {"samples": [[demand]]}, "horizon_end": "stop",
        "costs": with(json!({"salvage": 10}), costs)});
    with(item(id, demand, 0.0), season)
}

fn from_a(items: &[Value], terms: Value) -> Value {
    json!({"items": items, "suppliers": [with(json!({"id": "a"}), terms)]})
}

fn reasons(reply: &Value) -> Vec<&str> {
    codes(&reply["purchase_orders"][0]["reasons"])
}

#[test]
fn a_minimum_is_filled_only_if_that_beats_the_surcharge() {
    for item in [once("x", 45.0, json!({})), item("x", 45.0, 0.0)] {
        let at = |surcharge: Value| {
            let terms = json!({"min_value": 500, "below_min_surcharge": surcharge});
            order(&from_a(std::slice::from_ref(&item), terms))
        };
        let (filled, charged) = (at(json!(20)), at(json!(2)));
        assert_eq!((quantities(&filled), quantities(&charged)), (vec![50.0], vec![45.0]));
        assert_eq!(quantities(&at(Value::Null)), [50.0]);
        let line = &filled["purchase_orders"][0]["lines"][0];
        assert_eq!((&line["added"], &line["added_for"]), (&json!(5), &json!("min_value")));
        let reason = &filled["results"][0]["explanation"]["reasons"][0];
        assert!(reason["code"] == "fills_minimum" && number(&reason["cost"]) > 4.0, "{reason}");
        assert_eq!(reasons(&charged), ["worth_ordering", "pays_surcharge"]);
    }
}

#[test]
fn the_packs_that_are_cheapest_to_hold_fill_the_minimum() {
    let items = [once("dear", 20.0, json!({})), once("cheap", 0.0, json!({"holding": 0.1}))];
    let reply = order(&from_a(&items, json!({"min_value": 500})));
    assert_eq!(quantities(&reply), [20.0, 30.0]);
    assert_eq!(reply["purchase_orders"][0]["lines"][1]["added"], 30);
}

#[test]
fn large_and_fractional_quantities_meet_a_limit_exactly() {
    let large = once("x", 400_000.0, json!({}));
    assert_eq!(quantities(&order(&from_a(&[large], json!({"min_value": 5_432_110})))), [543_211.0]);
    let by_weight = with(once("x", 40.0, json!({})), json!({"quantity_step": 0.001}));
    let reply = order(&json!({"items": [by_weight], "budget": 123.45}));
    assert_eq!(quantities(&reply), [12.345]);
}

#[test]
fn steady_items_order_the_textbook_lot_together_and_wait_until_it_is_gone() {
    // Three periods cost 120 + 30 x 3, or 70 each; two or four cost 75 each.
    let at = |stocks: [f64; 2]| {
        let items = [item("x", 10.0, stocks[0]), item("y", 20.0, stocks[1])];
        order(&from_a(&items, json!({"order_cost": 120})))
    };
    let (empty, stocked) = (at([0.0, 0.0]), at([10.0, 20.0]));
    assert_eq!(quantities(&empty), [30.0, 60.0]);
    let purchase = &empty["purchase_orders"][0];
    assert_eq!(
        (&purchase["next_order_in"], &purchase["saving"]["today"]),
        (&json!(3), &json!(120.0))
    );
    assert_eq!(quantities(&stocked), [0.0, 0.0]);
    assert_eq!(stocked["results"][0]["explanation"]["reasons"][0]["code"], "waits_for_order");
    // An item that would last another period tops up to the next order.
    assert_eq!(quantities(&at([10.0, 0.0])), [20.0, 60.0]);
}

#[test]
fn a_distant_minimum_makes_the_order_wait_and_then_last() {
    let at = |stock: f64| {
        let items = [item("x", 5.0, stock), item("y", 5.0, stock)];
        quantities(&order(&from_a(&items, json!({"min_value": 600}))))
    };
    assert_eq!((at(15.0), at(5.0), at(0.0)), (vec![0.0; 2], vec![0.0; 2], vec![30.0; 2]));
}

#[test]
fn a_budget_keeps_the_packs_that_earn_most() {
    let items = [once("x", 10.0, json!({"shortage": 30})), once("y", 10.0, json!({"shortage": 4}))];
    let reply = order(&json!({"items": items, "budget": 130}));
    assert_eq!(quantities(&reply), [10.0, 3.0]);
    let (budget, cut) = (&reply["budget"], &reply["purchase_orders"][0]["cuts"][0]);
    assert_eq!(
        ["wanted", "cost", "marginal_return"].map(|n| number(&budget[n])),
        [200.0, 28.0, 0.4]
    );
    assert_eq!(*cut, json!({"item": 1, "id": "y", "quantity": 7, "rule": "budget", "cost": 28.0}));
}

#[test]
fn a_tight_budget_or_truck_is_no_reason_to_wait() {
    let backlog = |id| {
        let owed = json!({"unmet_demand": "backordered", "stock": {"backorders": 50}});
        with(item(id, 10.0, 0.0), owed)
    };
    let items = [backlog("x"), backlog("y")];
    let poor = with(from_a(&items, json!({"order_cost": 120})), json!({"budget": 300}));
    let small = json!({"order_cost": 120, "truck": {"max_weight": 30, "max_count": 1}});
    for request in [poor, from_a(&items, small)] {
        assert_eq!(quantities(&order(&request)).iter().sum::<f64>(), 30.0);
    }
}

#[test]
fn dear_trucks_go_full() {
    let items = [item("x", 10.0, 0.0), item("y", 20.0, 0.0)];
    let reply = order(&from_a(&items, json!({"truck": {"max_weight": 100, "cost": 900}})));
    let purchase = &reply["purchase_orders"][0];
    assert_eq!(purchase["load"], json!({"trucks": 1, "utilization": 1.0, "weight": 100.0}));
    assert!(reasons(&reply).contains(&"fills_truck"), "{purchase}");
}

#[test]
fn a_second_supplier_must_earn_its_order_cost() {
    let both = |id, price: f64| {
        let suppliers = json!([{"id": "a", "unit_price": 10}, {"id": "b", "unit_price": price}]);
        with(item(id, 10.0, 0.0), json!({"suppliers": suppliers}))
    };
    let lines = |price: f64| {
        let shared = ["a", "b"].map(|id| json!({"id": id, "order_cost": 100}));
        let reply =
            order(&json!({"items": [item("x", 10.0, 0.0), both("y", price)], "suppliers": shared}));
        [0, 1].map(|k| crate::list(&reply["purchase_orders"][k]["lines"]).len())
    };
    assert_eq!((lines(9.9), lines(5.0)), ([2, 0], [1, 1]));
}

#[test]
fn a_twin_supplier_is_no_way_round_waiting() {
    let suppliers =
        json!({"suppliers": [{"id": "a", "unit_price": 10}, {"id": "b", "unit_price": 10}]});
    let items = ["x", "y"].map(|id| with(item(id, 10.0, 10.0), suppliers.clone()));
    let shared = ["a", "b"].map(|id| json!({"id": id, "order_cost": 100}));
    assert_eq!(quantities(&order(&json!({"items": items, "suppliers": shared}))), [0.0, 0.0]);
}

#[test]
fn a_service_rule_forces_an_order_but_gives_way_to_the_budget() {
    let bound = with(once("x", 10.0, json!({"shortage": 0})), json!({"rules": {"fill_rate": 0.9}}));
    let request = from_a(&[bound, once("y", 10.0, json!({}))], json!({"order_cost": 1000}));
    let forced = order(&request);
    assert_eq!((quantities(&forced), reasons(&forced)), (vec![9.0, 10.0], vec!["rule_binds"]));
    let short = order(&with(request, json!({"budget": 60})));
    assert_eq!(quantities(&short), [6.0, 0.0]);
    assert_eq!(codes(&short["results"][0]["warnings"]), ["rules_conflict"]);
    assert_eq!(short["purchase_orders"][0]["warnings"][0]["rule"], "fill_rate");
}

#[test]
fn a_minimum_out_of_reach_gives_no_order_and_a_conflict() {
    let plain = [once("x", 45.0, json!({}))];
    let capped = [with(plain[0].clone(), json!({"rules": {"max_stock": 48}}))];
    let truck = json!({"min_value": 500, "truck": {"max_weight": 40, "max_count": 1}});
    for (request, rule) in [
        (with(from_a(&plain, json!({"min_value": 500})), json!({"budget": 499})), "budget"),
        (from_a(&plain, truck), "truck"),
        (from_a(&capped, json!({"min_value": 500})), "min_value"),
    ] {
        let reply = order(&request);
        let warning = &reply["purchase_orders"][0]["warnings"][0];
        assert_eq!(quantities(&reply), [0.0]);
        assert_eq!((&warning["code"], &warning["rule"]), (&json!("rules_conflict"), &json!(rule)));
    }
}

#[test]
fn a_closed_supplier_gets_nothing() {
    let closed = json!({"suppliers": [{"id": "a", "review_period": 7, "next_review_in": 2}]});
    let items = ["x", "y"].map(|id| with(item(id, 10.0, 0.0), closed.clone()));
    assert_eq!(reasons(&order(&from_a(&items, json!({"order_cost": 5})))), ["not_an_order_day"]);
}
