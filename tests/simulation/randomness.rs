//! What is drawn, and that every policy meets the same.

use crate::*;

fn drawn(forecast: Value, demand_spread: f64) -> Vec<f64> {
    let reply = simulate(&json!({
        "items": [item(json!({"forecast": forecast}))],
        "policies": [{"name": "p", "type": "order_up_to", "level": 0}],
        "periods": 8000, "replications": 1, "demand_spread": demand_spread
    }));
    assert_eq!(reply["policies"][0]["total_cost"].get("low"), None);
    series(&reply["policies"][0], "demand")
}

#[test]
fn demand_has_the_forecasts_mean_and_the_asked_spread() {
    for (forecast, spread, deviation) in [
        (json!({"mean": [25]}), 1.0, 5.0),
        (json!({"mean": [25]}), 2.0, 10.0),
        (json!({"quantiles": {"levels": [0.158655, 0.841345], "values": [[22, 28]]}}), 1.5, 4.5),
        (json!({"samples": [[22], [34]], "weights": [3, 1]}), 1.0, 27.0_f64.sqrt()),
    ] {
        let demand = drawn(forecast, spread);
        assert!((mean(&demand) - 25.0).abs() < 0.4, "{}", mean(&demand));
        assert!((variance(&demand).sqrt() / deviation - 1.0).abs() < 0.04, "{}", variance(&demand));
    }
}

#[test]
fn demand_keeps_the_forecasts_correlation() {
    let demand = drawn(json!({"mean": [100], "correlation": 0.6}), 1.0);
    let products: Vec<_> = demand.windows(2).map(|d| (d[0] - 100.0) * (d[1] - 100.0)).collect();
    assert!((mean(&products) / variance(&demand) - 0.6).abs() < 0.04);

    let demand = drawn(json!({"samples": [[1, 2], [7, 9]]}), 1.0);
    assert!(demand.chunks(2).all(|path| path == [1.0, 2.0] || path == [7.0, 9.0]));
}

fn uncertain() -> Value {
    let supplier = json!({"id": "s", "lead_time_probabilities": [0.1, 0.5, 0.1, 0.3]});
    let items: Vec<_> = (0..40)
        .map(|k| {
            item(json!({"forecast": {"mean": [4.0 + 0.1 * f64::from(k)]}, "suppliers": [supplier]}))
        })
        .collect();
    json!({
        "items": items, "periods": 40, "replications": 20,
        "policies": [
            {"name": "base", "type": "order_up_to", "level": 12},
            {"name": "twin", "type": "min_max", "min": 12, "max": 12},
            {"name": "higher", "type": "order_up_to", "level": 13}
        ]
    })
}

#[test]
fn policies_share_demand_and_lead_times() {
    let reply = simulate(&uncertain());
    let [base, twin, higher] = [0, 1, 2].map(|policy| &reply["policies"][policy]);
    assert_eq!(
        twin["comparison"]["cost_difference"],
        json!({"value": 0.0, "low": 0.0, "high": 0.0})
    );
    assert_eq!(
        (&twin["comparison"]["outcome"], &higher["comparison"]["outcome"]),
        (&json!("same"), &json!("cheaper"))
    );
    let width = |estimate: &Value| number(&estimate["high"]) - number(&estimate["low"]);
    assert!(width(&higher["comparison"]["cost_difference"]) < 0.3 * width(&base["total_cost"]));
    assert!(reply["verdict"].as_str().unwrap().contains("\"higher\" has the lowest cost"));
}

#[test]
fn lead_times_are_drawn_for_each_order() {
    let supplier = json!({"id": "s", "lead_time_probabilities": [0.2, 0, 0.8]});
    let own = item(
        json!({"demand": [0, 0, 0, 0], "fixed_orders": [1, 100, 0, 0], "suppliers": [supplier]}),
    );
    let policies = [json!({"name": "p", "type": "fixed_orders"})];
    let reply = simulate(&json!({"items": [own], "policies": policies, "replications": 4000}));
    for (found, expected) in
        series(&reply["policies"][0], "received").iter().zip([0.2, 20.0, 0.8, 80.0])
    {
        assert!((found / expected - 1.0).abs() < 0.1, "{found} {expected}");
    }
}

#[test]
fn the_reply_is_the_same_on_any_number_of_threads() {
    let on = |threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| simulate(&uncertain()))
    };
    assert!(on(1) == on(5));
    assert!(on(1) != simulate(&with(uncertain(), json!({"seed": 1}))));
}
