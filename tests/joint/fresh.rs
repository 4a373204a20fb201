//! Goods that expire, on an order that they share with goods that keep.

use serde_json::{Value, json};

use crate::{order, quantities, with};

fn item(changes: Value) -> Value {
    let item = json!({"forecast": {"samples": [vec![10; 21]]}, "stock": {"on_hand": 0},
        "costs": {"holding": 0.02, "shortage": 2}, "unmet_demand": "lost",
        "suppliers": [{"id": "a", "unit_price": 1}]});
    with(item, changes)
}

#[test]
fn a_long_cycle_makes_nobody_buy_what_will_expire() {
    let mut items = vec![item(json!({})); 5];
    items[0] = item(json!({"shelf_life": {"periods": 2}, "costs": {"shortage": 1.2}}));
    let reply = order(&json!({"items": items, "suppliers": [{"id": "a", "order_cost": 100}]}));
    assert_eq!(quantities(&reply)[0], 20.0, "{reply}");
    assert!(quantities(&reply)[1] > 20.0, "{reply}");
}

#[test]
fn short_lives_shorten_the_cycle() {
    let shared = json!([{"id": "a", "order_cost": 60}]);
    let [keeps, expires] = [json!({}), json!({"shelf_life": {"periods": 3}})]
        .map(|life| order(&json!({"items": vec![item(life); 3], "suppliers": shared})));
    assert!(quantities(&keeps)[0] > 100.0, "{keeps}");
    assert_eq!(quantities(&expires), [30.0; 3], "{expires}");
    assert_eq!(expires["purchase_orders"][0]["next_order_in"], 3);
}

#[test]
fn a_short_budget_goes_to_the_item_whose_stock_expires() {
    let holding = |expires_in: u32| {
        let stock = json!({"on_hand": 40, "lots": [{"quantity": 40, "expires_in": expires_in}]});
        item(
            json!({"shelf_life": {"periods": 5}, "stock": stock, "suppliers": [{"id": "a", "unit_price": 1, "lead_time": 1}]}),
        )
    };
    let reply = order(&json!({"items": [holding(4), holding(0)], "budget": 8}));
    assert_eq!(quantities(&reply), [0.0, 8.0]);
}

#[test]
fn a_minimum_is_made_up_with_waste_if_that_costs_less_than_an_empty_shelf() {
    let bread = item(
        json!({"shelf_life": {"periods": 1}, "suppliers": [{"id": "a", "unit_price": 1, "lead_time": 1}]}),
    );
    for (count, minimum, expected) in [(1, 15, 15.0), (1, 25, 25.0), (2, 22, 22.0), (1, 40, 0.0)] {
        let shared = json!([{"id": "a", "min_value": minimum}]);
        let reply = order(&json!({"items": vec![bread.clone(); count], "suppliers": shared}));
        assert_eq!(quantities(&reply).iter().sum::<f64>(), expected, "{reply}");
    }
}

#[test]
fn the_next_order_comes_before_the_items_expire() {
    let items = vec![item(json!({"shelf_life": {"periods": 2}})); 2];
    let reply = order(&json!({"items": items, "suppliers": [{"id": "a", "order_cost": 50}]}));
    assert_eq!(
        (quantities(&reply)[0], &reply["purchase_orders"][0]["next_order_in"]),
        (20.0, &json!(2))
    );
}

#[test]
fn empty_shelves_that_need_an_order_every_period_do_not_wait_for_ever() {
    let supplier = json!({"suppliers": [{"id": "a", "unit_price": 1, "lead_time": 1}]});
    for changes in [json!({"shelf_life": {"periods": 1}}), json!({"costs": {"holding": 1}})] {
        let items = vec![item(with(changes, supplier.clone())); 2];
        let reply = order(&json!({"items": items, "suppliers": [{"id": "a", "order_cost": 2}]}));
        assert_eq!(quantities(&reply), [10.0; 2], "{reply}");
    }
}
