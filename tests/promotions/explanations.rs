use serde_json::{Value, json};

use crate::brute_force::tiny;
use crate::common::Server;
use crate::{example, instances, is_close, list, number, optimize, with};

#[test]
fn an_overstock_names_its_pack_and_the_item_it_serves() {
    let request = json!({
        "packs": [{"id": "mixed", "contents": {"red": 6, "blue": 4, "pink": 1}},
                  {"id": "dozen", "contents": {"green": 12}}, {"id": "one", "contents": {"grey": 1}}],
        "stores": [{"id": "s", "demand": [
            {"item": "red", "mean": 30, "min_demand_share": 1}, {"item": "blue", "mean": 3},
            {"item": "green", "mean": 14, "min_demand_share": 1},
            {"item": "grey", "scenarios": [0, 10], "fill_rate": 1},
            {"item": "old", "mean": 2, "on_hand": 9}]}]});
    let reply = optimize(&request);
    let causes = list(&reply["stores"][0]["items"]).iter().map(|item| {
        let cause = &item["overstock"];
        json!([item["item"], cause["units"], cause["cause"], cause["pack"], cause["for_item"]])
    });
    assert_eq!(
        causes.collect::<Value>(),
        json!([
            ["red", null, null, null, null],
            ["blue", 17.0, "mixed_pack", "mixed", "red"],
            ["green", 10.0, "pack_size", "dozen", null],
            ["grey", 5.0, "service_target", null, null],
            ["old", 7.0, "on_hand", null, null],
            ["pink", 5.0, "mixed_pack", "mixed", "red"],
        ])
    );
    let worst = json!({"pack": "mixed", "leftover": 22.0, "unsold_share": 0.4});
    assert_eq!(reply["explanation"]["leftover_by_pack"][0], worst);
    assert_eq!(
        reply["purchase_order"][0],
        json!({"pack": "mixed", "count": 5, "units": 55, "stores": 1})
    );
}

#[test]
fn the_parts_add_up_to_the_totals() {
    let sum =
        |parts: &Value, field: &str| list(parts).iter().map(|p| number(&p[field])).sum::<f64>();
    for request in (0..60).map(tiny).chain([instances::chain(2, 100, 1)]) {
        let reply = optimize(&request);
        let explanation = &reply["explanation"];
        let parts = sum(&explanation["leftover_by_pack"], "leftover")
            + number(&explanation["leftover_from_other_packs"])
            + number(&explanation["leftover_from_stock"]);
        assert!(is_close(parts, number(&reply["totals"]["leftover"])), "{request}");
        for store in list(&reply["stores"]) {
            for field in ["leftover", "lost_sales", "units", "demand"] {
                assert!(is_close(sum(&store["items"], field), number(&store["totals"][field])));
            }
        }
    }
}

#[test]
fn prices_give_the_orders_value_and_the_parts_of_the_cost() {
    let request = json!({"objective": "cost", "pack_penalty": 0.5,
        "packs": [{"id": "mixed", "contents": {"red": 6, "blue": 4}}],
        "items": [{"id": "red", "unit_price": 2, "selling_price": 5},
                  {"id": "blue", "unit_price": 3, "selling_price": 4, "salvage": 1}],
        "stores": [{"id": "s", "proposed_packs": [{"pack": "mixed", "count": 3}], "demand": [
            {"item": "red", "mean": 13, "min_demand_share": 0},
            {"item": "blue", "mean": 5, "min_demand_share": 0}]}]});
    // Two packs lose one red at a margin of 3, and leave three blue at a loss of 2 each.
    let reply = optimize(&request);
    assert_eq!(reply["purchase_order"][0]["value"], 48.0);
    assert_eq!(
        reply["explanation"]["expected_cost"],
        json!({"total": 10.0, "shortage": 3.0, "leftover": 6.0, "packs": 1.0})
    );
    let summary = reply["explanation"]["summary"].as_str().unwrap();
    assert!(summary.contains("2 packs for 48.00"), "{summary}");
    assert!(summary.contains("12 left over and 0 in lost sales, at an expected cost of 25.50"));

    let one_price = json!({"objective": "leftover", "pack_penalty": 0,
                           "items": [{"id": "red", "unit_price": 2}]});
    let reply = optimize(&with(&request, one_price));
    assert!(reply["purchase_order"][0].get("value").is_none());
    assert!(reply["explanation"].get("expected_cost").is_none());
}

#[test]
fn the_depth_changes_the_size_of_the_reply_and_not_the_plan() {
    let request = with(&instances::chain(50, 250, 1), json!({"time_limit_ms": 60_000}));
    let [none, summary, full] = ["none", "summary", "full"]
        .map(|depth| optimize(&with(&request, json!({"explain": depth}))));
    assert!(none.get("explanation").is_none() && none["stores"][0].get("items").is_none());
    assert!([&summary, &full].iter().all(|r| r["purchase_order"] == none["purchase_order"]));
    let (listed, all) = (list(&summary["stores"][0]["items"]), list(&full["stores"][0]["items"]));
    assert_eq!(
        (listed.len(), all.len(), &summary["stores"][0]["omitted_items"]),
        (200, 250, &json!(50))
    );
    let least = listed.iter().map(|item| number(&item["leftover"])).fold(f64::INFINITY, f64::min);
    assert!(all.iter().all(|item| listed.contains(item) || number(&item["leftover"]) <= least));
}

#[test]
fn a_buyers_plan_is_scored_against_the_forecast_and_actual_sales() {
    let (server, request) = (Server::start(), example("promotion-score"));
    let (_, review) = server.post("/v1/promotions/score", &request);
    // Stock 20 40 40 20 28 28 14 14, forecast 14 46 41 12 22 30 17 4, sales 11 52 38 9 27 33 12 2.
    let score = &review["proposed"];
    assert_eq!(
        (number(&score["totals"]["leftover"]), number(&score["totals"]["lost_sales"])),
        (30.0, 12.0)
    );
    assert_eq!(score["actual"], json!({"leftover": 37.0, "lost_sales": 17.0}));
    let broken: Vec<_> = list(&score["broken_rules"]).iter().map(|rule| &rule["item"]).collect();
    // Their targets are 90% of 46 (class A) and 85% of 17 (class B).
    assert_eq!(broken, ["navy-M", "coral-L"]);

    let (_, plan) = server.post("/v1/promotions/optimize", &request);
    let (_, curve) = server.post("/v1/promotions/frontier", &request);
    assert_eq!(&plan["proposed"], score);
    assert_eq!(curve["proposed"]["actual"], score["actual"]);
    assert!(list(&curve["points"]).iter().all(|point| point["actual"]["leftover"].is_number()));

    let mut ours = request.clone();
    ours["stores"][0]["proposed_packs"] = plan["stores"][0]["packs"].clone();
    let (_, review) = server.post("/v1/promotions/score", &ours);
    assert_eq!(
        (&review["stores"], &review["proposed"]["actual"]),
        (&plan["stores"], &plan["actual"])
    );
    assert_eq!(review["proposed"]["broken_rule_count"], 0);
}

#[test]
fn the_manual_shows_the_examples_real_answer() {
    let manual = include_str!("../../docs/promotions.md");
    let manual =
        manual.split_whitespace().filter(|&word| word != ">").collect::<Vec<_>>().join(" ");
    let reply = optimize(&example("promotion"));
    assert!(manual.contains(reply["explanation"]["summary"].as_str().unwrap()), "{reply}");
}

#[test]
fn the_cause_of_an_overstock_is_its_largest_part() {
    let cause = |contents: Value, demand: Value| {
        let packs = json!([{"id": "p", "contents": contents}]);
        let reply = optimize(&json!({"packs": packs, "stores": [{"id": "s", "demand": demand}]}));
        reply["stores"][0]["items"][0]["overstock"]["cause"].clone()
    };
    let stocked = json!([{"item": "a", "mean": 10, "on_hand": 100}, {"item": "b", "mean": 2}]);
    assert_eq!(cause(json!({"a": 1, "b": 1}), stocked), "on_hand");
    let risky = json!([{"item": "a", "scenarios": [0, 10, 50], "fill_rate": 0.9}]);
    assert_eq!(cause(json!({"a": 5}), risky), "service_target");
}

#[test]
fn lost_sales_without_a_limit_warns_that_leftover_is_free() {
    let request = json!({"objective": "lost_sales",
        "packs": [{"id": "one", "contents": {"a": 1}}, {"id": "pallet", "contents": {"a": 1000}}],
        "stores": [{"id": "s", "demand": [{"item": "a", "mean": 10}]}]});
    assert_eq!(optimize(&request)["warnings"][0]["code"], "leftover_not_counted");
    let limited = optimize(&with(&request, json!({"max_leftover": 5})));
    assert_eq!((number(&limited["totals"]["packs"]), list(&limited["warnings"]).len()), (10.0, 0));
}
