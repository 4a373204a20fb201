//! Shelf life beside the other features, on cases whose answer is plain, and its bad input.

use replenish::stop::Stop;
use serde_json::{Value, json};

use super::yoghurt;
use crate::problem::Feature::*;
use crate::problem::{Problem, random, some_of};
use crate::{find, number, quantity, recommend, with};

fn supplier(terms: Value) -> Value {
    json!({"suppliers": [with(&yoghurt()["suppliers"][0], terms)]})
}

fn order(changes: &[Value]) -> f64 {
    quantity(&changes.iter().fold(yoghurt(), |request, change| with(&request, change.clone())))
}

fn life(periods: u32) -> Value {
    json!({"shelf_life": {"periods": periods}})
}

fn lot(quantity: u32, expires_in: i32) -> Value {
    json!({"stock": {"on_hand": quantity, "lots": [{"quantity": quantity, "expires_in": expires_in}]}})
}

#[test]
fn only_stock_that_still_sells_is_cover() {
    for method in ["auto", "dp"] {
        let terms = [supplier(json!({"lead_time": 2})), json!({"method": method})];
        for (expires_in, expected) in [(1, 10.0), (2, 0.0)] {
            assert_eq!(order(&[&terms[..], &[lot(90, expires_in)]].concat()), expected);
        }
    }
}

#[test]
fn an_order_is_no_larger_than_its_life_sells() {
    assert_eq!(order(&[supplier(json!({"order_cost": 15}))]), 30.0);
    assert_eq!(order(&[supplier(json!({"review_period": 7}))]), 30.0);
    assert_eq!(order(&[supplier(json!({"order_cost": 5})), life(1)]), 10.0);
    assert_eq!(
        order(&[supplier(json!({"price_breaks": [{"min_quantity": 60, "unit_price": 0.9}]}))]),
        10.0
    );
    assert_eq!(
        order(&[supplier(json!({"price_breaks": [{"min_quantity": 31, "unit_price": 0.7}]}))]),
        31.0
    );
    let by_weight = json!({"quantity_step": 0.001, "forecast": {"samples": [vec![2.5; 12]]}});
    assert!((order(&[supplier(json!({"order_cost": 5})), by_weight]) - 7.5).abs() < 0.05);
}

#[test]
fn a_minimum_is_bought_only_if_its_waste_costs_less_than_the_lost_sales() {
    for (periods, worth_it, too_much) in [(3, 80, 100), (300, 8_000, 10_000)] {
        let no_holding = json!({"costs": {"holding": 0}});
        for (least, expected) in [(worth_it, worth_it), (too_much, 0)] {
            let found =
                order(&[supplier(json!({"min_order": least})), life(periods), no_holding.clone()]);
            assert_eq!(found, f64::from(expected), "{periods} {least}");
        }
    }
}

#[test]
fn a_clearance_sale_makes_waste_cheaper() {
    let pack = supplier(json!({"pack_sizes": [100]}));
    assert_eq!(order(&[pack.clone(), json!({"costs": {"disposal": -0.5}})]), 100.0);
    assert_eq!(order(&[pack]), 0.0);
}

#[test]
fn a_dearer_supplier_wins_by_the_life_that_it_delivers() {
    let cheap =
        json!({"id": "cheap", "unit_price": 1, "review_period": 6, "shelf_life": {"periods": 2}});
    let fresh =
        json!({"id": "fresh", "unit_price": 1.1, "review_period": 6, "shelf_life": {"periods": 6}});
    let request = with(&yoghurt(), json!({"suppliers": [cheap, fresh]}));
    for (selection, expected) in [("dynamic", json!([20, 40])), ("common", json!([60]))] {
        let reply = recommend(&with(&request, json!({"supplier_selection": selection})));
        let orders =
            reply["orders"].as_array().unwrap().iter().map(|order| order["quantity"].clone());
        assert_eq!(Value::from_iter(orders), expected, "{reply}");
    }
}

#[test]
fn a_fill_rate_is_kept_with_stock_that_expires() {
    let changes = json!({"forecast": {"mean": vec![10; 12]}, "rules": {"fill_rate": 0.99}, "costs": {"shortage": 0.1}});
    let request = with(
        &with(&yoghurt(), changes),
        supplier(json!({"lead_time_probabilities": [0, 0.7, 0.3]})),
    );
    let (old, none) = (recommend(&with(&request, lot(40, 0))), recommend(&request));
    assert!(number(&old["explanation"]["service"]["fill_rate"]) >= 0.9899, "{old}");
    assert_eq!(old["quantity"], none["quantity"]);
}

#[test]
fn a_life_too_long_to_matter_changes_no_order() {
    let features = [
        LeadTime,
        Lost,
        Mixed,
        Pack,
        MinOrder,
        PriceBreak,
        Review,
        RandomLeadTime,
        SecondSupplier,
        FillRate,
        MaxStock,
    ];
    for seed in 0..60 {
        let random = &mut random(seed);
        let problem = Problem::draw(8, &some_of(&features, 0.3, random), random);
        let end = if seed % 2 == 0 { "stop" } else { "continue" };
        let plain = with(&problem.request(), json!({"horizon_end": end, "explain": "none"}));
        let keeps = json!({"shelf_life": {"periods": 900, "newest_first_share": 0.3}});
        assert_eq!(
            recommend(&with(&plain, keeps))["orders"],
            recommend(&plain)["orders"],
            "{plain}"
        );
    }
}

#[test]
fn stock_of_unknown_age_is_the_latest_deliveries() {
    let request = with(
        &with(&yoghurt(), supplier(json!({"lead_time": 1}))),
        json!({"stock": {"on_hand": 25}, "explain": "full"}),
    );
    let reply = recommend(&request);
    assert!(find(&reply["warnings"], "code", "stock_age_assumed").is_some());
    // Of 5, 10 and 10, the first period sells the oldest 10.
    assert_eq!(reply["explanation"]["projection"][0]["stock_by_life"], json!([5.0, 10.0]));
    let glut = recommend(&with(&request, json!({"stock": {"on_hand": 90}})));
    assert_eq!(glut["explanation"]["shelf_life"]["expected_waste"], 60.0);
}

#[test]
fn days_within_weeks_give_the_answer_of_the_item_by_the_day() {
    let item = |period: &str, demand: Vec<u32>, holding: f64, review: u32| {
        let changes = json!({
            "forecast": {"samples": [demand]}, "calendar": {"start": "2027-03-01", "period": period},
            "costs": {"holding": holding}, "shelf_life": {"periods": null, "days": 5},
            "stock": {"on_hand": 40, "lots": [{"quantity": 40, "expires_on": "2027-03-02"}]},
        });
        recommend(&with(&with(&yoghurt(), changes), supplier(json!({"review_period": review}))))
    };
    let (weekly, daily) = (item("week", vec![70; 4], 0.07, 1), item("day", vec![10; 28], 0.01, 7));
    assert_eq!((&weekly["quantity"], &daily["quantity"]), (&json!(30), &json!(30)));
    let lot = json!([{"quantity": 40, "expires_in": 0, "expires_on": "2027-03-02", "expected_waste": 20.0}]);
    assert_eq!(weekly["explanation"]["shelf_life"]["lots"], lot);
}

#[test]
fn what_has_expired_is_gone_and_free_waste_is_pointed_out() {
    let late =
        json!({"stock": {"open_orders": [{"quantity": 50, "arrives_in": 0, "expires_in": -1}]}});
    let unpriced = json!({"suppliers": [{"id": "dairy"}]});
    for (changes, code) in
        [(lot(50, -1), "expired_stock"), (late, "expired_stock"), (unpriced, "missing_price")]
    {
        let reply = recommend(&with(&yoghurt(), changes));
        assert_eq!((&reply["warnings"][0]["code"], &reply["quantity"]), (&json!(code), &json!(10)));
    }
}

#[test]
fn bad_input_names_the_field() {
    let lots = |lots: Value| json!({"stock": {"on_hand": 5, "lots": lots}});
    for (changes, pointer) in [
        (life(0), "/shelf_life/periods"),
        (life(2001), "/shelf_life/periods"),
        (json!({"shelf_life": {"periods": null}}), "/shelf_life/periods"),
        (json!({"shelf_life": {"days": 3}}), "/shelf_life/days"),
        (json!({"shelf_life": {"periods": null, "days": 3}}), "/shelf_life/days"),
        (json!({"shelf_life": {"newest_first_share": 30}}), "/shelf_life/newest_first_share"),
        (supplier(json!({"shelf_life": {"periods": 0}})), "/suppliers/0/shelf_life/periods"),
        (lots(json!([{"quantity": 6, "expires_in": 1}])), "/stock/lots"),
        (lots(json!(vec![json!({"quantity": 0, "expires_in": 1}); 1001])), "/stock/lots"),
        (lots(json!([{"quantity": 5}])), "/stock/lots/0/expires_in"),
        (lots(json!([{"quantity": 5, "expires_on": "2027-03-02"}])), "/stock/lots/0/expires_on"),
        (with(&lot(5, 1), json!({"shelf_life": null})), "/shelf_life"),
        (json!({"costs": {"disposal": -1.5}}), "/costs/disposal"),
        (json!({"method": "rdp"}), "/shelf_life"),
    ] {
        let request = with(&yoghurt(), changes).to_string();
        let problem =
            replenish::api::orders::recommend(request.as_bytes(), &Stop::default()).unwrap_err();
        let errors = serde_json::to_value(problem).unwrap()["errors"].clone();
        assert_eq!(
            (errors.as_array().unwrap().len(), &errors[0]["pointer"]),
            (1, &json!(pointer)),
            "{errors}"
        );
    }
}

#[test]
fn later_orders_are_as_small_as_todays() {
    let poisson = json!({"forecast": {"mean": vec![10; 12]}});
    for (periods, review, changes) in [
        (1, 3, poisson.clone()),
        (2, 4, with(&poisson, json!({"rules": {"min_stock": 5}}))),
        (2, 4, with(&poisson, json!({"rules": {"fill_rate": 0.95}}))),
        (1, 1, with(&poisson, json!({"rules": {"fill_rate": 0.98}}))),
    ] {
        let terms = supplier(json!({"lead_time": 1, "review_period": review}));
        let all = [changes, terms, life(periods), json!({"explain": "full"})];
        let reply =
            recommend(&all.into_iter().fold(yoghurt(), |request, change| with(&request, change)));
        let today = number(&reply["quantity"]);
        let later = number(&reply["explanation"]["projection"][review]["expected_order"]);
        assert!(today <= f64::from(10 * periods + 6) && (later - today).abs() <= 2.0, "{reply}");
    }
}

#[test]
fn a_floor_that_expiry_puts_out_of_reach_says_so() {
    let request = with(
        &with(&yoghurt(), supplier(json!({"review_period": 5}))),
        json!({"rules": {"fill_rate": 0.9}}),
    );
    let reply = recommend(&request);
    let message = reply["warnings"][0]["message"].as_str().unwrap();
    assert!(reply["quantity"] == 30 && message.contains("sells only until period 2,"), "{reply}");
}
