//! The engine as a policy: what it is told each period, and what it is not.

use crate::*;

fn engine(own: Value) -> Value {
    let policies = [json!({"name": "engine", "type": "engine"})];
    simulate(&json!({"items": [own], "policies": policies, "replications": 1}))["policies"][0]
        .take()
}

#[test]
fn changing_later_demand_never_changes_an_earlier_order() {
    let demand = poisson_path(5.0, 10, &mut random(2));
    let changed: Vec<_> =
        (0..10).map(|t| if t < 5 { demand[t] } else { 3.0 * demand[t] + 9.0 }).collect();
    let history =
        json!({"history": {"sales": poisson_path(5.0, 30, &mut random(3)), "season_length": 3}});
    for forecast in [history, json!({"mean": [5, 6, 4, 5, 5, 6]})] {
        let run = |demand: &[f64]| {
            let supplier = json!({"id": "s", "lead_time_probabilities": [0, 0.7, 0.3]});
            let own = |id| {
                item(
                    json!({"id": id, "demand": demand, "forecast": forecast, "suppliers": [supplier]}),
                )
            };
            simulate(&json!({
                "items": [own("a"), own("b")], "replications": 1, "pool_seasonality": true,
                "policies": [
                    {"name": "a", "type": "engine"},
                    {"name": "b", "type": "days_of_cover", "cover": 3},
                    {"name": "c", "type": "min_max", "min": 12, "max": 18}
                ]
            }))
        };
        let (before, after) = (run(&demand), run(&changed));
        for policy in 0..3 {
            let [before, after] =
                [&before, &after].map(|run| series(&run["policies"][policy], "ordered"));
            // Period 5's order is placed before its demand.
            assert_eq!(before[..=5], after[..=5]);
            assert_ne!(before[6..], after[6..]);
        }
    }
}

#[test]
fn the_engine_does_not_know_when_a_late_order_will_come() {
    // Both seeds' first orders are still out in period 1, so its order must be the same.
    let runs: Vec<_> = (0..12)
        .map(|seed| {
            let supplier = json!({"id": "s", "lead_time_probabilities": [0, 0, 0.6, 0, 0, 0, 0.4]});
            let own = item(json!({"demand": vec![5; 3], "forecast": {"mean": vec![5; 10]}, "suppliers": [supplier]}));
            let policies = [json!({"name": "e", "type": "engine"})];
            let reply = simulate(&json!({"items": [own], "policies": policies, "replications": 1, "seed": seed}));
            (series(&reply["policies"][0], "ordered")[1], series(&reply["policies"][0], "received")[2])
        })
        .collect();
    assert!(runs.iter().all(|run| run.0 == runs[0].0), "{runs:?}");
    assert!(runs.iter().any(|run| run.1 != runs[0].1), "{runs:?}");
}

/// Each period's order must be the answer to the request that a planner would have sent then.
#[test]
fn each_order_is_the_recommendation_for_that_day() {
    let (demand, past) =
        (poisson_path(6.0, 9, &mut random(4)), poisson_path(4.0, 20, &mut random(5)));
    let (means, factors) = ([4.0, 9.0, 3.0, 6.0, 8.0, 2.0, 5.0, 7.0, 6.0], [1.0, 2.0, 1.0, 0.5]);
    let rotated =
        |list: &[f64], by: usize| [&list[by % list.len()..], &list[..by % list.len()]].concat();
    let supplier = |t: usize| {
        json!([{
            "id": "s", "lead_time": 2, "review_period": 2, "next_review_in": (t + 1) % 2, "pack_sizes": [2],
            "working_weekdays": ["mon", "tue", "wed", "thu", "fri", "sat"]
        }])
    };
    for form in ["history", "continue", "stop", "forecasts"] {
        let today = |t: usize, sales: &[f64], stock: &[f64]| {
            let in_stock: Vec<_> =
                past.iter().map(|_| true).chain(stock.iter().map(|&units| units > 0.0)).collect();
            let forecast = match form {
                "history" => {
                    json!({"history": {"sales": ([&past, sales].concat()), "in_stock": in_stock, "season_factors": rotated(&factors, t)}})
                }
                "continue" => json!({"mean": rotated(&means, t)}),
                "stop" => json!({"mean": means[t..]}),
                _ => json!({"mean": vec![3 + t; 6]}),
            };
            item(json!({
                "forecast": forecast, "suppliers": supplier(t),
                "horizon_end": if form == "stop" { "stop" } else { "continue" },
                "calendar": {"start": format!("2026-06-{:02}", 1 + t), "period": "day"}
            }))
        };
        let mut own = with(today(0, &[], &[]), json!({"demand": demand}));
        if form == "forecasts" {
            own.as_object_mut().unwrap().remove("forecast");
            own["forecasts"] = (0..9).map(|t| json!({"mean": vec![3 + t; 6]})).collect();
        }
        let run = engine(own);
        let [ordered, sales, stock] =
            ["ordered", "sales", "on_hand"].map(|field| series(&run, field));
        let mut placed: Vec<(usize, f64)> = Vec::new();
        for t in 0..6 {
            let open: Vec<_> = (placed.iter().filter(|order| order.0 >= t))
                .map(|order| json!({"quantity": order.1, "arrives_in": order.0 - t}))
                .collect();
            let on_hand = if t == 0 { 10.0 } else { stock[t - 1] };
            let state = json!({"stock": {"on_hand": on_hand, "open_orders": open}});
            let answer = recommend(&with(today(t, &sales[..t], &stock[..t]), state));
            assert_eq!(number(&answer["quantity"]), ordered[t], "{form}, period {t}");
            placed.extend(
                answer["orders"][0]["arrives_in"]
                    .as_u64()
                    .map(|wait| (t + wait as usize, ordered[t])),
            );
        }
        assert!(placed.len() >= 2, "{form}");
    }
}

#[test]
fn a_season_costs_what_the_recommendation_expects() {
    let own = item(json!({
        "forecast": {"mean": [4, 7, 3, 5]}, "horizon_end": "stop", "unmet_demand": "backordered",
        "costs": {"holding": 0.3, "shortage": 3, "salvage": 1, "discount_factor": 0.97},
        "suppliers": [{"id": "s", "lead_time": 1, "order_cost": 3, "unit_price": 2}]
    }));
    let expected = number(&recommend(&own)["explanation"]["expected_cost"]["total"]);
    let policies = [json!({"name": "e", "type": "engine"})];
    let reply = simulate(
        &json!({"items": [own], "policies": policies, "replications": 2000, "confidence": 0.999}),
    );
    let cost = &reply["policies"][0]["total_cost"];
    assert!(
        number(&cost["low"]) < expected && expected < number(&cost["high"]),
        "{cost} {expected}"
    );
}

#[test]
fn a_season_ends_with_its_forecast_not_with_a_shorter_simulation() {
    let own = item(json!({
        "forecast": {"mean": vec![9; 6]}, "horizon_end": "stop",
        "suppliers": [{"id": "s", "order_cost": 30, "unit_price": 2}], "stock": {"on_hand": 0}
    }));
    let policies = [json!({"name": "e", "type": "engine"})];
    let items = [with(own.clone(), json!({"demand": [9, 9]}))];
    let reply = simulate(&json!({"items": items, "policies": policies}));
    let (run, first) = (&reply["policies"][0], number(&recommend(&own)["quantity"]));
    assert!(first > 30.0 && series(run, "ordered")[0] == first);
    assert_eq!(
        (number(&run["costs"]["leftover"]), codes(&reply)),
        (0.0, vec!["season_unfinished"])
    );
}

#[test]
fn an_items_result_does_not_depend_on_how_much_memory_the_others_take() {
    let means = |from: u32| json!({"mean": [from, 9, 4, 7]});
    let moving = item(json!({"id": "moving", "demand": [4, 8], "forecast": means(12)}));
    let by_period =
        item(json!({"id": "by period", "demand": [4, 8], "forecasts": [means(14), means(20)]}));
    // These hold over 4 million points, in ever smaller forecasts that leave no room at all.
    let filler = |periods: usize| {
        let values: Vec<_> = (0..periods).map(|t| [t, t + 9]).collect();
        let forecast = json!({"quantiles": {"levels": [0.1, 0.9], "values": values}});
        let never = json!([{"id": "s", "next_review_in": 2}]);
        item(json!({"demand": [0, 0], "forecast": forecast, "suppliers": never}))
    };
    let crumb = with(filler(1), json!({"forecast": {"mean": [1]}}));
    let run = |mut items: Vec<Value>| {
        items.extend([moving.clone(), by_period.clone()]);
        let policies = json!([{"name": "e", "type": "engine"}, {"name": "c", "type": "days_of_cover", "cover": 2.5}]);
        let reply = simulate(&json!({"items": items, "policies": policies}));
        [0, 1].map(|policy| {
            reply["policies"][policy]["items"].as_array().unwrap()[items.len() - 2..].to_vec()
        })
    };
    let crowd = [vec![filler(1000); 9], vec![filler(50); 20], vec![filler(1); 50], vec![crumb; 30]];
    assert_eq!(run(crowd.concat()), run(Vec::new()));
}

#[test]
fn a_service_target_is_met_over_time() {
    let own = item(json!({
        "forecast": {"mean": vec![6; 6]}, "costs": {"holding": 1}, "rules": {"fill_rate": 0.9},
        "unmet_demand": "backordered", "demand": poisson_path(6.0, 250, &mut random(6))
    }));
    let fill_rate = number(&engine(own)["kpis"]["beta_service_level"]["value"]);
    assert!((0.87..0.95).contains(&fill_rate), "{fill_rate}");
}

#[test]
fn a_common_supplier_is_kept() {
    let suppliers = json!([{"id": "small", "unit_price": 2}, {"id": "bulk", "unit_price": 1, "order_cost": 15}]);
    let paid = |selection: &str| {
        let costs = engine(item(json!({
            "forecast": {"mean": [90, 1, 1, 1], "std_dev": [0, 0, 0, 0]}, "demand": [90, 6, 1, 1],
            "horizon_end": "stop", "suppliers": suppliers, "supplier_selection": selection
        })))["costs"]
            .take();
        number(&costs["price_premium"])
    };
    assert!(paid("dynamic") > 0.0);
    assert_eq!(paid("common"), 0.0);
}

#[test]
fn a_verdict_says_when_running_out_is_free() {
    let own = item(json!({
        "forecast": {"mean": [6]}, "costs": {"holding": 1}, "rules": {"fill_rate": 0.9}, "demand": [9, 3, 6]
    }));
    let policies = json!([{"name": "e", "type": "engine"}, {"name": "never", "type": "order_up_to", "level": 0}]);
    let reply = simulate(&json!({"items": [own], "policies": policies}));
    assert_eq!(reply["policies"][1]["comparison"]["outcome"], "cheaper");
    assert_eq!(codes(&reply), ["shortage_unpriced"]);
    assert!(reply["verdict"].as_str().unwrap().ends_with("not in these costs."));
}
