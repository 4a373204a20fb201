//! The Delta method, on pasts whose true demand the test knows.

use crate::*;

const DAYS: usize = 120;

fn supplied(changes: Value) -> Value {
    with(item(json!({"suppliers": [{"id": "s", "lead_time": 2, "order_cost": 1}]})), changes)
}

/// An item with its true demand, and the same item with only what a tight min/max rule recorded.
fn past(seed: u64) -> (Value, Value) {
    let known = supplied(
        json!({"id": seed.to_string(), "demand": poisson_path(5.0, DAYS, &mut random(seed))}),
    );
    let old = json!({"name": "old", "type": "min_max", "min": 11, "max": 20});
    let run = &simulate(&json!({"items": [known], "policies": [old]}))["policies"][0];
    let recorded = json!({"sales": series(run, "sales"), "closing_stock": series(run, "on_hand")});
    let hidden = supplied(json!({"id": seed.to_string(), "recorded": recorded}));
    (with(known, json!({"recorded": recorded})), hidden)
}

fn policies() -> Value {
    json!([
        {"name": "starved", "type": "order_up_to", "level": 11},
        {"name": "past", "type": "recorded"},
        {"name": "good", "type": "min_max", "min": 17, "max": 24},
        {"name": "roomy", "type": "min_max", "min": 21, "max": 29},
        {"name": "bloated", "type": "order_up_to", "level": 50}
    ])
}

fn ranking(policies: &Value) -> Vec<&str> {
    let mut all: Vec<_> = policies.as_array().unwrap().iter().collect();
    all.sort_by(|a, b| number(&a["costs"]["total"]).total_cmp(&number(&b["costs"]["total"])));
    all.into_iter().map(|policy| policy["name"].as_str().unwrap()).collect()
}

#[test]
fn it_ranks_policies_as_the_truth_does() {
    let (known, hidden): (Vec<_>, Vec<_>) = (0..12).map(past).unzip();
    let truth = simulate(&json!({"items": known, "policies": policies()}));
    assert_eq!((truth.get("delta"), &truth["baseline"]), (None, &json!("past")));
    let lost = 1.0 - number(&truth["policies"][1]["kpis"]["beta_service_level"]["value"]);
    assert!(lost > 0.08, "{lost}");

    let shares = json!({"lost_shares": [0, lost, 1.3 * lost]});
    let reply = simulate(&json!({"items": hidden, "policies": policies(), "delta": shares}));
    assert_eq!(ranking(&reply["policies"]), ranking(&truth["policies"]));
    let saving = |reply: &Value| number(&reply["policies"][2]["comparison"]["cost_change"]);
    assert!((saving(&reply) - saving(&truth)).abs() < 0.1, "{} {}", saving(&reply), saving(&truth));

    // Taking sales for demand flatters the past, which is what the method is for.
    assert_eq!(ranking(&reply["delta"]["shares"][0]["policies"])[0], "past");
    assert_eq!(
        (ranking(&truth["policies"])[0], &reply["delta"]["verdict_holds"]),
        ("good", &json!(false))
    );
    assert!(
        reply["verdict"].as_str().unwrap().contains("\"good\" is costlier at 0%, and cheaper at")
    );
}

#[test]
fn missing_demand_goes_where_stock_ran_out_and_makes_up_the_share() {
    let (_, hidden) = past(20);
    let [sales, stock] = ["sales", "closing_stock"].map(|list| numbers(&hidden["recorded"][list]));
    let reply = simulate(&json!({
        "items": [hidden], "policies": policies(), "replications": 1,
        "delta": {"lost_shares": [0.2], "near_stockout": 0.3}
    }));
    let demand = series(&reply["policies"][1], "demand");
    assert_eq!(demand, series(&reply["policies"][2], "demand"));
    assert!((demand.iter().sum::<f64>() - sales.iter().sum::<f64>() / 0.8).abs() < 1.0);
    let added = |left: f64| {
        (0..DAYS).filter(|&t| stock[t] == left).map(|t| demand[t] - sales[t]).sum::<f64>()
    };
    assert!(added(0.0) > added(1.0) && added(1.0) > 0.0);
    assert!(
        (0..DAYS).all(|t| demand[t].fract() == 0.0 && (stock[t] <= 1.0 || demand[t] == sales[t]))
    );
    assert_close(&reply["delta"]["shares"][0]["added_share"], 0.2);
}

#[test]
fn a_verdict_can_hold_at_every_share() {
    let policies = json!([{"name": "past", "type": "recorded"}, {"name": "bloated", "type": "order_up_to", "level": 90}]);
    let reply = simulate(&json!({"items": [past(21).1], "policies": policies}));
    assert_eq!(
        (&reply["delta"]["verdict_holds"], &reply["delta"]["reported_share"]),
        (&json!(true), &json!(0.05))
    );
    assert_eq!(reply["warnings"], json!([]));
}

#[test]
fn the_recorded_policy_replays_an_untidy_past() {
    let recorded = json!({"sales": [3, 4, 2, 5, 1], "closing_stock": [7, 9, 5, 12, 13], "receipts": [0, 6, 0, 12, 0]});
    let reply = simulate(&json!({
        "items": [supplied(json!({"recorded": recorded}))],
        "policies": [{"name": "past", "type": "recorded"}, {"name": "idle", "type": "order_up_to", "level": 0}]
    }));
    let [past, idle] = [0, 1].map(|policy| &reply["policies"][policy]);
    assert_eq!(series(past, "on_hand"), [7.0, 9.0, 5.0, 12.0, 13.0]);
    assert_eq!(series(past, "ordered"), [0.0, 12.0, 0.0, 0.0, 0.0]);
    assert_eq!(series(idle, "on_hand"), [7.0, 9.0, 5.0, 0.0, 1.0]);
    assert_eq!(
        codes(&reply),
        ["never_ran_out", "stock_discrepancy", "open_orders_inferred", "short_past"]
    );
    assert_eq!(reply["delta"]["shares"][2]["added_share"], 0.0);
}

#[test]
fn a_share_that_one_stockout_cannot_explain_is_pointed_out() {
    // 300 units sold and one empty shelf: 1% is 3 more units on that day, and 25% is 100.
    let stock: Vec<_> = (0..60).map(|t| if t == 30 { 0 } else { 5 }).collect();
    let own = item(json!({"recorded": {"sales": vec![5; 60], "closing_stock": stock}}));
    let warnings = |shares: Value| {
        let policies = [json!({"name": "p", "type": "recorded"})];
        simulate(&json!({"items": [own], "policies": policies, "delta": {"lost_shares": shares}}))["warnings"].take()
    };
    assert_eq!(warnings(json!([0.01])), json!([]));
    let found = &warnings(json!([0.01, 0.25, 0.5]))[0];
    assert_eq!(found["code"], "unlikely_lost_share");
    assert!(found["message"].as_str().unwrap().contains("25% adds 100 units"), "{found}");
}

#[test]
fn a_past_is_short_by_its_days_not_its_periods() {
    let warnings = |weeks: usize| {
        let recorded = json!({"sales": vec![10; weeks], "closing_stock": vec![0; weeks]});
        let own = item(
            json!({"recorded": recorded, "calendar": {"start": "2026-01-05", "period": "week"}}),
        );
        codes(&simulate(&json!({"items": [own], "policies": [{"name": "p", "type": "recorded"}]})))
            .join(",")
    };
    assert_eq!([warnings(8), warnings(9)], ["short_past", ""]);
}
