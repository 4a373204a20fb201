//! `average_fill_rate`, in a plain store that asks the engine again in every period.

use std::collections::HashMap;

use rand::RngExt;
use serde_json::{Value, json};

use crate::plain::{Shelf, stock};
use crate::problem::random;
use crate::{find, number, quantity, recommend, with};

const PERIODS: usize = 200_000;

/// Equal chances of 0 to 16.
fn item(changes: Value) -> Value {
    let item = json!({
        "forecast": {"probabilities": vec![[1.0 / 17.0; 17]; 10]}, "stock": {"on_hand": 0},
        "costs": {"holding": 1}, "unmet_demand": "backordered", "explain": "none",
    });
    with(&item, changes)
}

/// The fill rate and the mean stock. The lead time is 0 or 1.
fn delivered(request: &Value) -> (f64, f64) {
    let (random, share) = (&mut random(2), f64::from(request["unmet_demand"] != "lost"));
    let is_instant = request["suppliers"][0]["lead_time"] == 0;
    let (mut shelf, mut decided) = (Shelf::new(0.0), HashMap::new());
    let (mut demanded, mut unmet, mut held) = (0.0, 0.0, 0.0);
    for _ in 0..PERIODS {
        let ask = || quantity(&with(request, json!({"stock": stock(shelf.net(), &[])})));
        let order = *decided.entry(shelf.net() as i64).or_insert_with(ask);
        shelf.receive(if is_instant { order } else { 0.0 });
        let demand = f64::from(random.random_range(0..17));
        (demanded, unmet) = (demanded + demand, unmet + shelf.sell(demand, share).unmet);
        held += shelf.on_hand;
        shelf.receive(if is_instant { 0.0 } else { order });
    }
    (1.0 - unmet / demanded, held / PERIODS as f64)
}

#[test]
#[ignore = "long; --include-ignored runs it"]
fn the_target_is_delivered_to_within_one_step_with_less_stock_than_a_floor() {
    for (unmet_demand, lead_time, target) in
        [("backordered", 0, 0.95), ("backordered", 1, 0.9), ("lost", 0, 0.97), ("lost", 1, 0.95)]
    {
        let suppliers = json!([{"id": "a", "order_cost": 300, "lead_time": lead_time}]);
        let [(average, less), (floor, more)] = ["average_fill_rate", "fill_rate"].map(|rule| {
            delivered(&item(json!({"unmet_demand": unmet_demand, "suppliers": suppliers, "rules": {rule: target}})))
        });
        // One unit of the reorder point moves the rate by about a point.
        assert!(
            (-0.005..0.01).contains(&(average - target)),
            "{unmet_demand} {lead_time}: {average}"
        );
        assert!(floor > average && less < more, "{unmet_demand} {lead_time}: {less} {more}");
    }
}

#[test]
fn a_season_gets_the_least_stock_that_serves_its_share() {
    // With one order, 100 equally likely totals of 1 to 100 leave 5% unmet at a stock of 78.
    let paths: Vec<_> = (1..=100).map(|total| [total]).collect();
    let season = json!({"forecast": {"samples": paths}, "horizon_end": "stop", "rules": {"average_fill_rate": 0.95}});
    let unmet = |stock: f64| (100.0 - stock) * (101.0 - stock) / 2.0 / 5050.0;
    let order = quantity(&item(season));
    assert!(unmet(order) <= 0.05 && unmet(order - 1.0) > 0.05, "{order}");
}

#[test]
fn a_target_that_shortage_costs_already_meet_changes_nothing() {
    let dear = item(json!({"costs": {"shortage": 30}, "explain": "summary"}));
    let [plain, ruled] = [json!({}), json!({"average_fill_rate": 0.9})]
        .map(|rules| recommend(&with(&dear, json!({"rules": rules}))));
    assert_eq!(plain["quantity"], ruled["quantity"]);
    assert_eq!(plain["explanation"]["expected_cost"], ruled["explanation"]["expected_cost"]);
}

#[test]
fn its_price_is_no_part_of_any_cost() {
    let reply =
        recommend(&item(json!({"rules": {"average_fill_rate": 0.97}, "explain": "summary"})));
    let (explanation, order) = (&reply["explanation"], number(&reply["quantity"]));
    assert_eq!(explanation["expected_cost"]["shortage"], 0.0);
    let less = find(&explanation["alternatives"], "kind", "pack_less").unwrap();
    // The last unit is held unless demand reaches it, and the next order makes up for it.
    assert!((number(&less["extra_cost"]) + order / 17.0).abs() < 1e-6, "{less}");
    assert_eq!(less["breaks"], json!(["average_fill_rate"]));
}

#[test]
fn a_target_out_of_reach_warns_with_what_can_be_had() {
    let rules = json!({"average_fill_rate": 0.99, "max_stock": 8});
    let reply = recommend(&item(json!({"unmet_demand": "lost", "rules": rules})));
    assert_eq!(reply["quantity"], 8);
    // A stock of 8 leaves 36 / 17 of a mean of 8 unmet.
    let warning = find(&reply["warnings"], "rule", "average_fill_rate").unwrap();
    assert!(warning["message"].as_str().unwrap().contains("74%"), "{warning}");
}

#[test]
fn a_forecast_that_runs_out_is_served_like_a_season() {
    let forecast = json!({"mean": [20, 20, 20, 20, 20, 20, 0], "repeat_last": 1});
    let suppliers = json!([{"id": "a", "lead_time": 2, "order_cost": 300}]);
    let rules = json!({"average_fill_rate": 0.95});
    let changes = json!({"forecast": forecast, "suppliers": suppliers, "rules": rules, "unmet_demand": "lost"});
    // Four periods can be reached, and they sell 80.
    assert!((76.0..90.0).contains(&quantity(&item(changes))));
}

#[test]
fn an_empty_shelf_is_no_close_call_though_it_costs_nothing() {
    let certain = json!({"forecast": {"samples": [vec![10; 6]]}, "unmet_demand": "lost", "explain": "summary"});
    let reply = recommend(&with(&item(certain), json!({"rules": {"average_fill_rate": 0.9}})));
    let nothing = find(&reply["explanation"]["alternatives"], "kind", "no_order").unwrap();
    assert_eq!(nothing["breaks"], json!(["average_fill_rate"]), "{reply}");
    assert!(find(&reply["explanation"]["reasons"], "code", "close_call").is_none(), "{reply}");
}
