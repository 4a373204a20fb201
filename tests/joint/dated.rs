//! Items that are planned by the day, beside others that are not.

use serde_json::{Value, json};

use crate::{number, order, quantities, with};

fn weekly(supplier: Value, changes: Value) -> Value {
    let item = json!({"forecast": {"samples": [vec![70; 12]]}, "stock": {"on_hand": 100},
        "costs": {"holding": 0.14, "shortage": 9}, "unmet_demand": "lost",
        "calendar": {"start": "2027-03-01", "period": "week"},
        "suppliers": [with(json!({"id": "a", "unit_price": 1}), supplier)]});
    with(item, changes)
}

#[test]
fn days_and_customer_orders_count_under_a_budget() {
    let booked = json!({"customer_orders": [{"quantity": 25, "due_on": "2027-03-17"}]});
    let items =
        [weekly(json!({"lead_time_days": 10}), booked), weekly(json!({"lead_time": 1}), json!({}))];
    let reply = order(&json!({"items": items, "budget": 1000}));
    assert_eq!(quantities(&reply), [95.0, 40.0]);
    let first = &reply["results"][0];
    assert_eq!(first["orders"][0]["arrives_on"], "2027-03-11");
    assert_eq!(first["explanation"]["basis"]["window_end"], 2);
}

#[test]
fn a_shared_order_cost_gives_the_cycle_of_the_items_written_out_by_the_day() {
    let by_day = json!({"forecast": {"samples": [vec![10; 84]]}, "costs": {"holding": 0.02},
        "calendar": {"period": "day"}});
    let [weeks, days] = [
        weekly(json!({"lead_time_days": 10}), json!({})),
        weekly(json!({"lead_time": 10, "review_period": 7}), by_day),
    ]
    .map(|item| {
        order(&json!({"items": vec![item; 3], "suppliers": [{"id": "a", "order_cost": 130}]}))
    });
    // An order every three weeks costs 43.3 a week, and 29.4 of holding beyond that of weekly orders.
    assert_eq!([quantities(&weeks), quantities(&days)], [[210.0; 3]; 2]);
    let figure =
        |reply: &Value, path: &str| number(reply["purchase_orders"][0].pointer(path).unwrap());
    assert_eq!([&weeks, &days].map(|reply| figure(reply, "/next_order_in")), [3.0, 21.0]);
    let ratio = figure(&weeks, "/saving/per_period") / figure(&days, "/saving/per_period");
    assert!((ratio - 7.0).abs() < 0.7, "{ratio}");
}
