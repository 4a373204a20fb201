//! Cases small enough to work out on paper.

use serde_json::{Value, json};

use crate::{find, number, quantity, recommend, with};

fn item(forecast: Value) -> Value {
    json!({"forecast": forecast, "stock": {"on_hand": 0}, "costs": {"holding": 1, "shortage": 19}, "unmet_demand": "lost"})
}

fn certain(demand: f64, periods: usize) -> Value {
    item(json!({"samples": [vec![demand; periods]]}))
}

fn one_season(forecast: Value) -> Value {
    with(&item(forecast), json!({"horizon_end": "stop"}))
}

fn warns(reply: &Value, code: &str) -> bool {
    find(&reply["warnings"], "code", code).is_some()
}

/// With one period, the order is the 95% quantile.
#[test]
fn every_form_of_forecast_gives_the_newsvendor_quantile() {
    let cases = [
        (json!({"mean": [20]}), 28.0, 0.0),
        (json!({"mean": [4], "std_dev": [20f64.sqrt()]}), 13.0, 0.0),
        (json!({"mean": [10], "std_dev": [5f64.sqrt()]}), 14.0, 0.0),
        (json!({"mean": [7], "std_dev": [0]}), 7.0, 0.0),
        (json!({"mean": [1e6], "std_dev": [1e4]}), 1_016_505.0, 100.0),
        (json!({"probabilities": [[0.5, 0.3, 0.16, 0.04]]}), 2.0, 0.0),
        (
            json!({"quantiles": {"levels": [0.95, 0.05, 0.5], "values": [[900, 200, 400]]}}),
            900.0,
            2.0,
        ),
        (
            json!({"quantiles": {"levels": [0.158655, 0.841345], "values": [[450, 550]]}}),
            582.0,
            1.0,
        ),
        (json!({"samples": [[3], [8], [50]], "weights": [60, 37, 3]}), 8.0, 0.0),
        (json!({"samples": [[8], [12]], "spread": 2.5}), 15.0, 0.0),
    ];
    for (forecast, expected, tolerance) in cases {
        let found = quantity(&one_season(forecast.clone()));
        assert!((found - expected).abs() <= tolerance, "{found} for {forecast}");
    }
}

#[test]
fn messy_forecasts_are_answered_with_a_warning() {
    let reply = recommend(&one_season(json!({"samples": [[-2], [4.5]]})));
    assert!(number(&reply["quantity"]) == 5.0 && warns(&reply, "fractional_demand"));
    assert!(
        find(&reply["warnings"], "code", "negative_demand").unwrap()["message"]
            .as_str()
            .unwrap()
            .contains("from 1.25 to 2.25")
    );

    let quantiles =
        |values| one_season(json!({"quantiles": {"levels": [0.1, 0.5, 0.9], "values": [values]}}));
    let crossing = recommend(&quantiles([5, 30, 20]));
    assert!(
        warns(&crossing, "crossing_quantiles")
            && crossing["quantity"] == recommend(&quantiles([5, 20, 30]))["quantity"]
    );
    assert!(warns(&recommend(&quantiles([-3, 1, 5])), "negative_demand"));
}

#[test]
fn a_forecast_with_two_humps_keeps_both() {
    let samples: Vec<_> =
        (0..100).map(|path| [if path < 70 { 4 + path % 3 } else { 49 + path % 3 }]).collect();
    let order = |shortage: f64| {
        quantity(&with(
            &one_season(json!({"samples": samples})),
            json!({"costs": {"shortage": shortage}}),
        ))
    };
    assert_eq!((order(2.0), order(5.0)), (6.0, 50.0));
}

#[test]
fn one_wild_sample_does_not_disturb_the_lot() {
    let mut samples: Vec<Vec<f64>> = (0..200)
        .map(|path| {
            (0..8).map(|period| f64::from(3 + (path * 7 + period * path / 5) % 5)).collect()
        })
        .collect();
    let order = |samples: &[Vec<f64>]| {
        quantity(&with(
            &item(json!({"samples": samples})),
            json!({"suppliers": [{"id": "a", "order_cost": 40}], "horizon_end": "stop"}),
        ))
    };
    let calm = order(&samples);
    samples[0][3] = 5e6;
    assert!((order(&samples) - calm).abs() <= 2.0, "{} against {calm}", order(&samples));
}

#[test]
fn correlation_widens_the_demand_of_the_lead_time() {
    let order = |correlation: f64| {
        let forecast = json!({"mean": vec![100; 4], "correlation": correlation});
        quantity(&with(
            &item(forecast),
            json!({"unmet_demand": "backordered", "suppliers": [{"id": "a", "lead_time": 3}]}),
        ))
    };
    // Poisson(400) at 95%, and four times Poisson(100) at 95%.
    assert_eq!(order(0.0), 433.0);
    assert!((order(1.0) - 468.0).abs() <= 4.0 && order(-0.8) < 425.0);
}

#[test]
fn certain_demand_is_met_to_the_unit_at_any_volume() {
    for demand in [3.0, 1234.0, 7_654_321.0] {
        assert_eq!(quantity(&certain(demand, 6)), demand);
        // Three periods cost K + 3d, two cost K + d and four K + 6d: three is the cheapest a period.
        let lots = json!({"suppliers": [{"id": "a", "order_cost": 4.5 * demand, "lead_time": 1}], "stock": {"on_hand": demand}});
        assert_eq!(quantity(&with(&certain(demand, 12), lots.clone())), 3.0 * demand);
        assert_eq!(
            quantity(&with(&with(&certain(demand, 4), lots), json!({"horizon_end": "stop"}))),
            3.0 * demand
        );
    }
    for demand in [0.2, 2.37, 11.11, 99.5, 1000.01] {
        assert_eq!(
            quantity(&with(&certain(demand, 4), json!({"costs": {"holding": 0.01}}))),
            demand.ceil()
        );
    }
}

#[test]
fn goods_sold_by_weight_get_exact_decimals() {
    for tenths in 1..300 {
        let weight = f64::from(tenths) / 10.0;
        let request = with(
            &certain(weight, 3),
            json!({"quantity_step": 0.001, "suppliers": [{"id": "a", "pack_sizes": [0.1]}]}),
        );
        let order = &recommend(&request)["orders"][0];
        assert_eq!(
            (order["quantity"].to_string(), &order["packs"]),
            (weight.to_string(), &json!([{"size": 0.1, "count": tenths}]))
        );
    }
    // The gamma law of shape 4 and scale 2.5 has its 95% quantile at 19.384.
    let found = quantity(&with(
        &one_season(json!({"mean": [10], "std_dev": [5]})),
        json!({"quantity_step": 0.001}),
    ));
    assert!((found - 19.384).abs() < 0.05, "{found}");
}

#[test]
fn ties_go_to_larger_packs_and_smaller_orders() {
    let reply = recommend(&with(
        &certain(30.0, 3),
        json!({"suppliers": [{"id": "a", "pack_sizes": [6, 12, 3]}]}),
    ));
    assert_eq!(
        reply["orders"][0]["packs"],
        json!([{"size": 12, "count": 2}, {"size": 6, "count": 1}])
    );
    assert_eq!(quantity(&with(&certain(30.0, 3), json!({"costs": {"holding": 0}}))), 30.0);
    assert_eq!(
        quantity(&with(
            &one_season(json!({"samples": [[10], [20]]})),
            json!({"costs": {"shortage": 1}})
        )),
        10.0
    );
}

#[test]
fn calendars_move_arrivals_and_windows() {
    // 2027-04-01 is a Thursday; the Friday and the Monday after it are closed.
    let weekdays = ["mon", "tue", "wed", "thu", "fri"];
    let supplier = json!({"id": "a", "lead_time": 2, "working_weekdays": weekdays, "order_weekdays": ["mon", "thu"], "closed_dates": ["2027-04-02", "2027-04-05"]});
    let open = json!([{"quantity": 10, "arrives_on": "2027-04-08"}]);
    let request = with(
        &certain(5.0, 21),
        json!({"suppliers": [supplier], "calendar": {"start": "2027-04-01", "period": "day"}, "stock": {"on_hand": 30, "open_orders": open}}),
    );
    let reply = recommend(&request);
    // It arrives on Wednesday. The next order, on Thursday the 8th, comes on Monday the 12th.
    assert_eq!(
        (&reply["orders"][0]["arrives_on"], number(&reply["quantity"])),
        (&json!("2027-04-07"), 5.0 * 5.0 - 10.0)
    );
    assert_eq!(quantity(&with(&request, json!({"calendar": {"start": "2027-04-05"}}))), 0.0);

    // The open order comes on the last day of period 1, so it serves almost none of it.
    let monthly = json!({"calendar": {"start": "2027-01-31", "period": "month"}, "suppliers": [{"id": "a", "lead_time": 1}], "stock": {"open_orders": [{"quantity": 2, "arrives_on": "2027-03-30"}]}});
    let order = &recommend(&with(&certain(5.0, 4), monthly))["orders"][0];
    assert_eq!((&order["arrives_on"], number(&order["quantity"])), (&json!("2027-02-28"), 5.0));
}

#[test]
fn listed_order_periods_are_the_only_chances() {
    let listed = |periods: Value| {
        quantity(&with(
            &certain(5.0, 6),
            json!({"suppliers": [{"id": "a", "order_periods": periods}]}),
        ))
    };
    assert_eq!(
        [json!([0]), json!([4, 0]), json!([1]), json!([])].map(listed),
        [30.0, 20.0, 0.0, 0.0]
    );
}

#[test]
fn stock_is_built_ahead_of_a_peak_that_the_supplier_cannot_meet() {
    let changes = json!({"unmet_demand": "forbidden", "costs": {"shortage": null}, "suppliers": [{"id": "a", "max_order": 10}]});
    let reply = recommend(&with(&one_season(json!({"samples": [[0, 0, 27]]})), changes));
    assert_eq!(number(&reply["quantity"]), 7.0);
    assert!(find(&reply["explanation"]["reasons"], "rule", "later_service").is_some(), "{reply}");
}

#[test]
fn a_target_out_of_reach_is_approached_as_far_as_the_shelf_allows() {
    let reply = recommend(&with(
        &certain(10.0, 4),
        json!({"costs": {"shortage": null}, "rules": {"cycle_service_level": 0.9, "max_stock": 8}}),
    ));
    assert_eq!(
        (number(&reply["quantity"]), &reply["warnings"][0]["rule"]),
        (8.0, &json!("cycle_service_level"))
    );
}

#[test]
fn only_an_order_that_outlasts_the_forecast_warns_of_it() {
    let with_order_cost = |order_cost: f64| {
        recommend(&with(
            &certain(10.0, 3),
            json!({"suppliers": [{"id": "a", "order_cost": order_cost}]}),
        ))
    };
    assert!(
        !warns(&with_order_cost(20.0), "beyond_forecast")
            && warns(&with_order_cost(125.0), "beyond_forecast")
    );
    assert_eq!(number(&with_order_cost(125.0)["quantity"]), 50.0);
}

/// Were each path to repeat itself, those that happen to sell nothing would never sell again.
#[test]
fn a_short_forecast_of_a_slow_mover_is_not_taken_to_reveal_its_whole_future() {
    use rand::RngExt;
    let random = &mut crate::problem::random(5);
    let mut path = |index: usize| {
        let chance = if index.is_multiple_of(2) { 0.04 } else { 0.14 };
        [(); 3].map(|()| (0..10).filter(|_| random.random_bool(chance)).count())
    };
    let request = json!({
        "forecast": {"samples": (0..500).map(&mut path).collect::<Vec<_>>()}, "stock": {"on_hand": 0},
        "costs": {"holding": 0.2, "shortage": 3}, "unmet_demand": "lost",
    });
    let blind = quantity(&with(&request, json!({"method": "dp"})));
    assert!(blind >= 2.0 && quantity(&request) >= blind - 1.0);
}
