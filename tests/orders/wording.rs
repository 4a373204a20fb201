//! What the explanation says in cases that can be worked out by hand.

use serde_json::{Value, json};

use crate::{find, number, quantity, recommend, with};

fn steady(changes: Value) -> Value {
    let item = json!({"forecast": {"samples": [vec![10; 8]]}, "stock": {"on_hand": 0},
        "costs": {"holding": 0.1, "shortage": 4}, "unmet_demand": "lost"});
    with(&item, changes)
}

fn explained(changes: Value) -> Value {
    recommend(&steady(changes))["explanation"].take()
}

fn message<'a>(explanation: &'a Value, code: &str) -> &'a str {
    find(&explanation["reasons"], "code", code).unwrap()["message"].as_str().unwrap()
}

#[test]
fn the_summary_works_the_order_out() {
    let open = json!([{"quantity": 3, "arrives_in": 1}, {"quantity": 200, "arrives_in": 4}]);
    let explanation = explained(json!({
        "stock": {"on_hand": 12, "open_orders": open}, "rules": {"min_stock": 3},
        "suppliers": [{"id": "a", "lead_time": 2, "pack_sizes": [6]}], "costs": {"holding": 9},
        "calendar": {"start": "2027-03-01", "period": "week"},
    }));
    assert_eq!(
        explanation["summary"],
        "Order 18 (3 packs of 6) from a, arriving in period 2 (2027-03-15). \
         Expected demand in periods 0 to 2 (2027-03-01 to 2027-03-21), until the next order would arrive, is 30. \
         Plus a buffer of 3, less 12 on hand, 3 on order and 5 lost before an order can arrive, that makes 13. \
         With packs of 6, that becomes 18. \
         That lifts the fill rate in period 2 (2027-03-15) from 0% to 100%."
    );
    let late = "Open orders of 200 come after that, the first in period 4 (2027-03-29).";
    assert!(message(&explanation, "stockout_risk").contains(late), "{explanation}");
}

#[test]
fn the_term_that_decides_is_named() {
    let cheaper = json!([{"min_quantity": 40, "unit_price": 4}]);
    for (terms, term, order) in [
        (json!({"min_order": 30}), "min_order", 30.0),
        (json!({"min_order": 900, "pack_sizes": [6], "order_cost": 1}), "min_order", 0.0),
        (json!({"max_order": 8, "pack_sizes": [2]}), "max_order", 8.0),
        (json!({"pack_sizes": [12], "min_order": 5, "max_order": 60}), "pack_sizes", 12.0),
        (json!({"order_cost": 4.5, "pack_sizes": [5]}), "order_cost", 30.0),
        (json!({"order_cost": 9000, "pack_sizes": [6]}), "order_cost", 0.0),
        (
            json!({"unit_price": 4.2, "price_breaks": cheaper, "pack_sizes": [5]}),
            "price_break",
            40.0,
        ),
    ] {
        let sum =
            &explained(json!({"suppliers": [with(&json!({"id": "a"}), terms)]}))["calculation"];
        assert_eq!((&sum["need"], &sum["decided_by"]), (&json!(10), &json!(term)), "{sum}");
        assert_eq!(number(&sum["adjustment"]), order - 10.0, "{sum}");
    }
}

#[test]
fn a_premium_that_a_rule_forces_is_named_with_the_money() {
    // Today's 10 cost 10 above the base price, and losing their sales would cost 5.
    let suppliers =
        json!([{"id": "near", "unit_price": 6}, {"id": "far", "unit_price": 5, "lead_time": 1}]);
    let explanation = explained(
        json!({"suppliers": suppliers, "costs": {"shortage": 0.5}, "rules": {"fill_rate": 1}}),
    );
    let premium = "To keep to fill_rate of 100%, it buys 10 more from near, which adds a price premium of 10.";
    assert_eq!(
        message(&explanation, "rule_binds"),
        format!(
            "The order keeps to fill_rate of 100%. Without it the order would be 10 from far, which costs 5 less. {premium}"
        )
    );
    assert!(explanation["summary"].as_str().unwrap().ends_with(premium));
}

#[test]
fn without_a_rule_means_the_request_without_it_on_drawn_paths_too() {
    for (rule, value) in [("max_stock", 55.0), ("fill_rate", 0.999), ("average_fill_rate", 0.999)] {
        let free = steady(json!({"forecast": {"mean": vec![20; 8]}, "stock": {"on_hand": 45},
            "costs": {"shortage": 1}, "suppliers": [{"id": "a", "lead_time": 2, "review_period": 3}]}));
        let explanation = &recommend(&with(&free, json!({"rules": {rule: value}})))["explanation"];
        let claim = format!("Without it the order would be {},", quantity(&free));
        assert!(message(explanation, "rule_binds").contains(&claim), "{claim} {explanation}");
    }
}

#[test]
fn a_large_order_is_compared_with_clearly_different_ones() {
    let explanation = explained(json!({"forecast": {"samples": [vec![20_000; 8]]}}));
    let sentences =
        "Ordering 18000 would cost 8000 more (fill rate 90%). Ordering 22000 would cost";
    assert!(message(&explanation, "other_quantities").starts_with(sentences), "{explanation}");
    assert_eq!(
        find(&explanation["alternatives"], "kind", "pack_less").unwrap()["quantity"],
        19_999
    );
}

#[test]
fn units_that_are_owed_are_a_shortage() {
    let explanation = explained(json!({
        "forecast": {"samples": [vec![0; 6]]}, "unmet_demand": "backordered",
        "stock": {"backorders": 7, "open_orders": [{"id": "PO-1", "quantity": 3, "arrives_in": 1}]},
        "suppliers": [{"id": "a", "lead_time": 1}],
    }));
    assert!(!explanation.to_string().contains("fill rate"), "{explanation}");
    assert!(message(&explanation, "early_stockout").ends_with("already waiting for 7."));
    assert_eq!(
        message(&explanation, "expedite"),
        "Bringing open order PO-1 forward from period 1 to period 0 would serve waiting customers sooner and save about 12."
    );
    assert_eq!(explanation["attention"], json!(["stockout_before_delivery", "expedite"]));
}

#[test]
fn an_empty_shelf_is_not_said_to_serve_a_period_in_which_no_path_sells() {
    let scrambled = |cell: u64| cell.pow(3) * 2_654_435_761 % 1_000_003;
    let sells = |path: u64, period: u64| {
        period != 1 && scrambled(14 * path + period + 1).is_multiple_of(25)
    };
    let path = |path: u64| (0..14).map(|period| u8::from(sells(path, period))).collect();
    let samples: Vec<Vec<u8>> = (0..100).map(path).collect();
    let reply = recommend(&steady(json!({"forecast": {"samples": samples},
        "costs": {"holding": 0.002, "shortage": 3}, "suppliers": [{"id": "a", "lead_time": 1}]})));
    let explanation = &reply["explanation"];
    assert!(
        number(&reply["quantity"]) > 0.0 && !explanation.to_string().contains("100%"),
        "{reply}"
    );
    assert!(message(explanation, "smoothed_forecast").contains("those of all periods"));
}

#[test]
fn only_stock_far_beyond_the_demand_needs_attention() {
    let attention = |on_hand: u32, min_order: u32| {
        let changes = json!({"stock": {"on_hand": on_hand}, "suppliers": [{"id": "a", "min_order": min_order}]});
        explained(changes)["attention"].take()
    };
    assert_eq!(
        [attention(5, 0), attention(110, 0), attention(200, 100)],
        [json!([]), json!([]), json!([])]
    );
    assert_eq!(attention(200, 0), json!(["overstock"]));
}

#[test]
fn quantiles_of_zero_are_not_called_no_demand() {
    let quantiles = json!({"levels": [0.1, 0.5, 0.9], "values": vec![[0, 0, 0]; 4]});
    let explanation = explained(json!({"forecast": {"quantiles": quantiles}}));
    assert!(explanation["summary"].as_str().unwrap().contains("may hide a little demand"));
}
