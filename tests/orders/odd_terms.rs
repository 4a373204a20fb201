//! Requests in which one part, far from today's order, must not throw that order off.

use serde_json::{Value, json};

use crate::{find, number, quantity, recommend, with};

fn item(means: &[f64], changes: Value) -> Value {
    let item = json!({"forecast": {"mean": means}, "stock": {"on_hand": 0},
        "costs": {"holding": 1, "shortage": 4}, "unmet_demand": "lost"});
    with(&item, changes)
}

fn certain(periods: usize, changes: Value) -> Value {
    with(&item(&[], json!({"forecast": {"samples": [vec![10; periods]]}})), changes)
}

fn warns(reply: &Value, code: &str) -> bool {
    find(&reply["warnings"], "code", code).is_some()
}

#[test]
fn a_distant_peak_leaves_todays_order_as_it_is() {
    for (unmet_demand, lead_time, order_cost) in
        [("lost", 0, 0), ("lost", 2, 0), ("backordered", 2, 0), ("backordered", 0, 4)]
    {
        let at = |peak: f64| {
            let means = [vec![2.0; 20], vec![peak; 4], vec![2.0; 2]].concat();
            let deviations: Vec<_> = means.iter().map(|mean| f64::max(1.5, 0.4 * mean)).collect();
            let changes = json!({"forecast": {"mean": means, "std_dev": deviations},
                "costs": {"holding": 0.2, "shortage": 1}, "unmet_demand": unmet_demand, "explain": "full",
                "suppliers": [{"id": "a", "lead_time": lead_time, "order_cost": order_cost}]});
            quantity(&item(&[], changes))
        };
        let flat = at(2.0);
        for peak in [200.0, 600.0, 2000.0, 6000.0, 1e6] {
            assert_eq!(at(peak), flat, "{unmet_demand}, lead time {lead_time}, peak {peak}");
        }
    }
}

#[test]
fn stock_is_still_built_for_a_peak_that_the_supplier_cannot_meet() {
    let forecast = json!({"samples": [[2, 2, 2, 2, 3000]]});
    let changes = json!({"forecast": forecast, "costs": {"holding": 0.01}, "horizon_end": "stop",
        "suppliers": [{"id": "a", "max_order": 700}]});
    let found = quantity(&item(&[], changes));
    assert!((found - 208.0).abs() <= 4.0, "{found}");
}

#[test]
fn a_supplier_that_is_left_out_sets_no_base_price() {
    let (near, far) = (
        json!({"id": "near", "unit_price": 10}),
        json!({"id": "far", "unit_price": 5, "lead_time": 8}),
    );
    assert_eq!(quantity(&item(&[10.0; 4], json!({"suppliers": [near, far]}))), 13.0);
    let unpriced = item(&[10.0; 4], json!({"suppliers": [near, {"id": "far", "lead_time": 3}]}));
    assert!(warns(&recommend(&unpriced), "missing_price"));
}

#[test]
fn the_order_of_the_suppliers_does_not_matter() {
    let dear = json!({"id": "dear", "lead_time": 1, "order_cost": 50});
    let random = json!({"id": "random", "lead_time_probabilities": [0.2, 0.6, 0.2]});
    let [one, other] = [[&dear, &random], [&random, &dear]].map(|suppliers| {
        let changes = json!({"suppliers": suppliers, "stock": {"on_hand": 20},
            "costs": {"holding": 0.1}, "rules": {"min_stock": 5}});
        quantity(&item(&[10.0; 12], changes))
    });
    assert!((one - other).abs() <= 1.0, "{one} and {other}");
}

#[test]
fn listed_order_days_past_the_forecast_are_waited_for() {
    let listed = json!({"costs": {"holding": 0.01}, "suppliers": [{"id": "a", "order_periods": [0, 7, 14]}]});
    let reply = recommend(&certain(4, listed));
    assert!(reply["quantity"] == 70 && warns(&reply, "beyond_forecast"), "{reply}");
    let suppliers = json!([{"id": "a", "unit_price": 5, "order_periods": [0, 14]},
        {"id": "b", "unit_price": 8, "order_periods": [0, 5]}]);
    assert_eq!(
        quantity(&certain(4, json!({"costs": {"holding": 0.01}, "suppliers": suppliers}))),
        140.0
    );
}

#[test]
fn close_quantile_levels_give_no_endless_tail() {
    let quantiles = json!({"levels": [0.5, 0.9, 0.901], "values": [[0, 1, 3]]});
    let request =
        item(&[], json!({"forecast": {"quantiles": quantiles}, "costs": {"holding": 0.1}}));
    assert!((3.0..=6.0).contains(&quantity(&request)));
}

#[test]
fn an_order_that_may_miss_the_season_earns_nothing_by_its_price_break() {
    let supplier = json!({"id": "a", "lead_time_probabilities": [0.3, 0.5, 0.2], "unit_price": 2,
        "price_breaks": [{"min_quantity": 7, "unit_price": 1.3}]});
    let changes = json!({"suppliers": [supplier], "horizon_end": "stop",
        "costs": {"holding": 0.1, "salvage": 1}});
    let reply = recommend(&certain(1, changes));
    assert_eq!(reply["quantity"], 10);
    // It comes too late 7 times in 10, and each unit then loses 1.
    assert!((number(&reply["explanation"]["expected_cost"]["leftover"]) - 7.0).abs() < 1e-6);
}

#[test]
fn a_day_without_orders_still_says_what_to_expedite() {
    let changes = json!({
        "stock": {"on_hand": 5, "open_orders": [{"id": "PO", "quantity": 50, "arrives_in": 3}]},
        "costs": {"holding": 0.1},
        "suppliers": [{"id": "a", "lead_time": 2, "review_period": 7, "next_review_in": 2}]});
    let stockout = recommend(&certain(10, changes))["explanation"]["early_stockout"].take();
    assert_eq!((&stockout["expected_in"], &stockout["expedite"]["id"]), (&json!(0), &json!("PO")));
}

#[test]
fn a_cheaper_common_supplier_that_is_passed_over_says_what_it_breaks() {
    let suppliers =
        json!([{"id": "near", "unit_price": 7}, {"id": "far", "unit_price": 5, "lead_time": 2}]);
    let changes = json!({"suppliers": suppliers, "supplier_selection": "common", "rules": {"fill_rate": 0.95}});
    let reply = recommend(&certain(10, changes));
    let far = find(&reply["explanation"]["alternatives"], "supplier", "far").unwrap();
    assert!(number(&far["extra_cost"]) < 0.0 && far["breaks"] == json!(["fill_rate"]), "{far}");
}

/// In a long simulation, the levels 15 to 18 cost 4.76, 4.64, 4.70 and 4.94 a period.
#[test]
fn the_level_for_an_erp_is_near_the_best_one_without_a_cap() {
    let changes = json!({"suppliers": [{"id": "a", "lead_time": 2}], "explain": "full", "stock": {"on_hand": 10}});
    let level = number(&recommend(&item(&[5.0; 12], changes))["explanation"]["order_up_to"]);
    assert!((16.0..=17.0).contains(&level), "{level}");
}

/// A lot of 100 costs 2.5 a unit to hold, so each sale is worth having, but only just.
#[test]
fn a_large_minimum_with_cheap_lost_sales_is_ordered_neither_never_nor_early() {
    for (method, max_stock) in [("auto", None), ("dp", None), ("auto", Some(500))] {
        let at = |on_hand: u32| {
            let changes = json!({"rules": {"max_stock": max_stock},
                "suppliers": [{"id": "a", "lead_time": 2, "min_order": 100}], "method": method,
                "costs": {"holding": 0.5, "shortage": 3.5}, "stock": {"on_hand": on_hand}});
            quantity(&item(&[10.0; 12], changes))
        };
        assert_eq!([0, 10, 32, 40].map(at), [100.0, 100.0, 0.0, 0.0], "{method}");
    }
}
