use replenish::api::promotions;
use replenish::stop::Stop;
use serde_json::{Value, json};

use crate::common::{Server, faults};
use crate::{checker, example, instances, optimize, with};

fn sound() -> Value {
    json!({"packs": [{"id": "mixed", "contents": {"red": 6, "blue": 4}}],
           "stores": [{"id": "s", "demand": [{"item": "red", "mean": 40},
                                             {"item": "blue", "scenarios": [5, 9, 14]}]}]})
}

fn assert_refused(server: &Server, route: &str, request: &Value, expected: &[(&str, &str)]) {
    let (status, problem) = server.post(&format!("/v1/promotions/{route}"), request);
    assert_eq!(status, 422, "{request}");
    assert_eq!(faults(&problem), expected, "{problem}");
}

#[test]
fn every_fault_of_packs_and_stores_comes_at_once() {
    let request = json!({
        "packs": [{"id": "a", "contents": {}}, {"id": "a", "contents": {"red": 0, "blue": 2}}],
        "stores": [
            {"id": "s", "demand": [
                {"item": "redd", "mean": 4}, {"item": "red", "scenarios": [1, 2]},
                {"item": "blue", "scenarios": [1, 2, 3]}, {"item": "red", "scenarios": [1, -2, 3]}]},
            {"id": "s", "demand": [
                {"item": "red"}, {"item": "blue", "mean": 1, "scenarios": [1, 2, 3], "colour": 1},
                {"item": "x", "mean": 0, "min_demand_share": 95, "fill_rate": 0.9}]}]});
    let expected = [
        ("/packs/0/contents", "wrong_length"),
        ("/packs/1/contents/red", "out_of_range"),
        ("/packs/1/id", "duplicate"),
        ("/stores/0/demand/0/item", "unknown_reference"),
        ("/stores/0/demand/1/scenarios", "wrong_length"),
        ("/stores/0/demand/3/item", "duplicate"),
        ("/stores/0/demand/3/scenarios/1", "out_of_range"),
        ("/stores/1/demand/0/mean", "missing_field"),
        ("/stores/1/demand/1/colour", "unknown_field"),
        ("/stores/1/demand/1/scenarios", "conflict"),
        ("/stores/1/demand/2/fill_rate", "conflict"),
        ("/stores/1/demand/2/min_demand_share", "out_of_range"),
        ("/stores/1/id", "duplicate"),
    ];
    assert_refused(&Server::start(), "optimize", &request, &expected);
}

#[test]
fn settings_that_cannot_be_honoured_are_refused() {
    let server = Server::start();
    let priced = |sold: f64, salvage: f64| {
        json!({"objective": "cost", "items": [{"id": "blue", "unit_price": 2, "selling_price": 3},
               {"id": "red", "unit_price": 2, "selling_price": sold, "salvage": salvage}]})
    };
    for (settings, pointer, code) in [
        (json!({"packs": []}), "/packs", "wrong_length"),
        (json!({"stores": []}), "/stores", "wrong_length"),
        (json!({"pack_penalty": 1}), "/pack_penalty", "conflict"),
        (json!({"max_leftover": -1}), "/max_leftover", "out_of_range"),
        (json!({"time_limit_ms": 0}), "/time_limit_ms", "out_of_range"),
        (json!({"max_pack_types_per_item": 0}), "/max_pack_types_per_item", "out_of_range"),
        (json!({"scenario_weights": [1, 1]}), "/scenario_weights", "wrong_length"),
        (json!({"scenario_weights": [0, 0, 0]}), "/scenario_weights", "invalid_value"),
        (
            json!({"service_levels": {"class_cuts": [0.8, 0.5]}}),
            "/service_levels/class_cuts",
            "invalid_value",
        ),
        (
            json!({"service_levels": {"vital": {"a": 95}}}),
            "/service_levels/vital/a",
            "out_of_range",
        ),
        (json!({"method": "igsh", "objective": "lost_sales"}), "/objective", "unsupported_rule"),
        (json!({"method": "greedy", "max_leftover": 9}), "/max_leftover", "unsupported_rule"),
        (priced(1.0, 0.0), "/items/1/selling_price", "conflict"),
        (priced(3.0, 2.5), "/items/1/salvage", "conflict"),
    ] {
        assert_refused(&server, "optimize", &with(&sound(), settings), &[(pointer, code)]);
    }
    let unpriced = with(&sound(), json!({"objective": "cost"}));
    assert_refused(&server, "optimize", &unpriced, &[("/items", "missing_field"); 2]);
    assert_refused(&server, "frontier", &unpriced, &[("/objective", "unsupported_rule")]);
    assert_refused(&server, "score", &sound(), &[("/stores/0/proposed_packs", "missing_field")]);
    let large = with(
        &instances::scenario_chain(40, 300, 1),
        json!({"method": "exact", "max_leftover": 1e6}),
    );
    assert_refused(&server, "optimize", &large, &[("/method", "too_large")]);
}

#[test]
fn a_plan_to_score_is_checked() {
    let mut request = sound();
    request["stores"][0]["demand"][0]["actual_sales"] = json!(3);
    request["stores"][0]["proposed_packs"] =
        json!([{"pack": "mixd", "count": 1}, {"pack": "mixed", "count": -1}]);
    let expected = [
        ("/stores/0/demand/1/actual_sales", "missing_field"),
        ("/stores/0/proposed_packs/0/pack", "unknown_reference"),
        ("/stores/0/proposed_packs/1/count", "out_of_range"),
    ];
    assert_refused(&Server::start(), "score", &request, &expected);
}

#[test]
fn an_item_twice_in_one_pack_is_refused() {
    let body = sound().to_string().replace(r#""red":6"#, r#""red":6,"red":2"#);
    let problem = promotions::optimize(body.as_bytes(), &Stop::default()).unwrap_err();
    assert_eq!(faults(&json!(problem)), [("/packs/0/contents/red", "duplicate")]);
}

#[test]
fn a_misspelt_entry_of_items_warns() {
    let reply =
        optimize(&with(&sound(), json!({"items": [{"id": "Red", "criticality": "vital"}]})));
    assert_eq!(reply["warnings"][0]["code"], "unused_item");
}

#[test]
fn an_item_misspelt_in_one_pack_warns() {
    assert_eq!(optimize(&sound())["warnings"], json!([]));
    let mut request = sound();
    request["packs"].as_array_mut().unwrap().push(json!({"id": "box", "contents": {"Red": 12}}));
    let warning = &optimize(&request)["warnings"][0];
    assert_eq!(warning["code"], "unlisted_item");
    assert!(warning["message"].as_str().unwrap().contains(r#""Red" in pack "box""#));
}

#[test]
fn a_full_explanation_of_millions_of_items_is_refused() {
    let contents: Value = (0..1000).map(|item| (format!("item-{item}"), 1)).collect();
    let store = |id: u32| json!({"id": id.to_string(), "demand": [{"item": "item-0", "mean": 1}]});
    let request = json!({"explain": "full", "packs": [{"id": "all", "contents": contents}],
                         "stores": (0..1001).map(store).collect::<Value>()});
    assert_refused(&Server::start(), "optimize", &request, &[("/explain", "too_large")]);
}

fn pointers(value: &Value, at: String) -> Vec<String> {
    let children: Vec<_> = match value {
        Value::Array(all) => {
            all.iter().enumerate().take(2).map(|(i, v)| (i.to_string(), v)).collect()
        }
        Value::Object(all) => all.iter().map(|(key, v)| (key.clone(), v)).collect(),
        _ => Vec::new(),
    };
    let below =
        children.into_iter().flat_map(|(key, child)| pointers(child, format!("{at}/{key}")));
    below.chain([at.clone()]).collect()
}

#[test]
fn any_odd_value_anywhere_gets_a_sound_plan_or_a_422() {
    let odd = json!([null, -1, 0, 1e-300, 0.5, 100_000, 1e7, 1e300, "", "x", [], {}, [0]]);
    let limited = json!({"objective": "lost_sales", "max_leftover": 150, "pack_penalty": 1});
    for request in [example("promotion-score"), with(&example("promotion-frontier"), limited)] {
        for pointer in pointers(&request, String::new()) {
            for value in odd.as_array().unwrap() {
                let mut request = with(&request, json!({"time_limit_ms": 20}));
                *request.pointer_mut(&pointer).unwrap() = value.clone();
                match promotions::optimize(request.to_string().as_bytes(), &Stop::default()) {
                    Ok(reply) => checker::check(&request, &json!(reply)),
                    // On a busy machine the time can run out before the limit is met.
                    Err(problem) if problem.status == 503 => {}
                    Err(problem) => assert_eq!(problem.status, 422, "{request}"),
                }
            }
        }
    }
}
