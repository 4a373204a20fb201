use crate::common::{Server, faults};
use crate::*;

fn request(own: Value, policy: Value) -> Value {
    let policy = with(json!({"name": "p", "type": "order_up_to", "level": 9}), policy);
    json!({"items": [with(item(json!({"demand": [3, 0, 5]})), own)], "policies": [policy]})
}

#[test]
fn each_fault_names_its_field() {
    let of_item = |own: Value| request(own, json!({}));
    let of_policy = |policy: Value| request(json!({}), policy);
    let of_request = |changes: Value| with(of_item(json!({})), changes);
    let of_type = |kind: &str, own: Value| request(own, json!({"type": kind, "level": null}));
    let past = json!({"sales": [1, 2, 3], "closing_stock": [9, 7, 4]});
    let cases = [
        (of_request(json!({"periods": 4})), "/items/0/demand", "wrong_length"),
        (of_request(json!({"warm_up": 3})), "/warm_up", "out_of_range"),
        (of_request(json!({"baseline": "q"})), "/baseline", "unknown_reference"),
        (of_request(json!({"policies": []})), "/policies", "wrong_length"),
        (of_request(json!({"delta": {}})), "/delta", "conflict"),
        (of_request(json!({"demand_spread": 2})), "/demand_spread", "conflict"),
        (
            of_request(json!({"cover_targets": {"target": 5, "slow": 4}})),
            "/cover_targets/target",
            "conflict",
        ),
        (of_policy(json!({"level": null})), "/policies/0/level", "missing_field"),
        (of_policy(json!({"min": 2})), "/policies/0/min", "conflict"),
        (of_policy(json!({"type": "minmax"})), "/policies/0/type", "invalid_value"),
        (of_policy(json!({"supplier": "x"})), "/policies/0/supplier", "unknown_reference"),
        (
            of_policy(json!({"type": "min_max", "level": null, "min": 5, "max": 4})),
            "/policies/0/min",
            "conflict",
        ),
        (of_type("engine", json!({})), "/items/0/forecast", "missing_field"),
        (of_type("recorded", json!({})), "/items/0/recorded", "missing_field"),
        (
            of_type("fixed_orders", json!({"fixed_orders": [1, 0.5, 0]})),
            "/items/0/fixed_orders/1",
            "conflict",
        ),
        (
            of_type("engine", json!({"forecast": {"mean": [1, 2]}, "horizon_end": "stop"})),
            "/items/0/forecast",
            "forecast_too_short",
        ),
        (
            of_type("engine", json!({"forecasts": [{"mean": [1]}]})),
            "/items/0/forecasts",
            "wrong_length",
        ),
        (of_item(json!({"demand": null})), "/items/0/demand", "missing_field"),
        (
            of_item(json!({"costs": {"holding": -1, "shortage": 1}})),
            "/items/0/costs/holding",
            "out_of_range",
        ),
        (
            of_item(json!({"policy_settings": [{"policy": "q"}]})),
            "/items/0/policy_settings/0/policy",
            "unknown_reference",
        ),
        (
            of_item(json!({"demand": null, "recorded": past, "unmet_demand": "backordered"})),
            "/items/0/unmet_demand",
            "conflict",
        ),
        (
            of_item(json!({"forecast": {"history": {"sales": [1], "in_stock": [true, true]}}})),
            "/items/0/forecast/history/in_stock",
            "wrong_length",
        ),
        (
            of_item(json!({"forecast": {"history": {"sales": [1], "season_factors": [0]}}})),
            "/items/0/forecast/history/season_factors",
            "invalid_value",
        ),
    ];
    for (request, pointer, code) in cases {
        assert_eq!(
            faults(&refusal(simulations::simulate, &request)),
            [(pointer, code)],
            "{request}"
        );
    }
}

#[test]
fn a_request_past_the_limits_is_refused_before_any_work() {
    let drawn = json!({"demand": null, "forecast": {"mean": [5]}});
    let simple = with(
        request(drawn.clone(), json!({})),
        json!({"periods": 10_000, "replications": 200_001}),
    );
    let engine = with(
        request(drawn, json!({"type": "engine", "level": null})),
        json!({"periods": 501, "replications": 1000}),
    );
    for request in [simple, engine] {
        assert_eq!(
            faults(&refusal(simulations::simulate, &request)),
            [("/replications", "too_large")]
        );
    }
    let wide = json!({"items": vec![json!({}); 100], "periods": 1000, "include_samples": true});
    assert_eq!(faults(&refusal(simulations::forecasts, &wide)), [("/items", "too_large")]);
}

#[test]
fn forecasts_too_large_to_draw_from_are_refused() {
    let means: Vec<_> = (0..1000).map(|t| 50_000 + t).collect();
    let items = vec![item(json!({"forecast": {"mean": means}})); 8];
    let policies = [json!({"name": "p", "type": "order_up_to", "level": 9})];
    let problem = refusal(simulations::simulate, &json!({"items": items, "policies": policies}));
    assert_eq!(faults(&problem), [("/items", "too_large")]);
}

#[test]
fn a_ledgers_faults_come_together() {
    let items =
        json!([{"id": "a", "sales": [1, 2], "receipts": [-1, 0]}, {"id": "a", "sales": [1]}]);
    assert_eq!(
        faults(&refusal(simulations::kpis, &json!({"items": items}))),
        [
            ("/items/0/receipts/0", "out_of_range"),
            ("/items/1/id", "duplicate"),
            ("/items/1/sales", "wrong_length")
        ]
    );
}

#[test]
fn a_bad_history_fails_alone() {
    let items = json!([{"id": "bad", "history": {"sales": []}}, {"history": {"sales": [2, 3]}}]);
    let results = &call(simulations::forecasts, &json!({"items": items}))["results"];
    assert_eq!(
        (&results[0]["id"], faults(&results[0]["error"])),
        (&json!("bad"), vec![("/history/sales", "wrong_length")])
    );
    assert_eq!(numbers(&results[1]["mean"]).len(), 12);
}

#[test]
fn a_long_simulation_stops_at_the_deadline() {
    let long = request(json!({"demand": null, "forecast": {"mean": [5]}}), json!({}));
    let long = with(long, json!({"periods": 10_000, "replications": 200_000}));
    let (status, problem) =
        Server::with(|settings| settings.work_timeout_ms = 50).post("/v1/simulations", &long);
    assert_eq!((status, &problem["code"]), (503, &json!("deadline_exceeded")));
}

#[test]
fn the_delta_example_runs_and_its_reply_reads_back() {
    let reply = simulate(
        &serde_json::from_str(include_str!("../../examples/simulation-delta.json")).unwrap(),
    );
    let typed: replenish::simulation::SimulationReport =
        serde_json::from_value(reply.clone()).unwrap();
    assert_eq!((json!(typed), typed.delta.map(|delta| delta.shares.len())), (reply, Some(3)));
}
