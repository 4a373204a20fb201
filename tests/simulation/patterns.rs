//! The forecaster must recover the trends, seasons, events and price effects that are planted here.

use std::f64::consts::TAU;

use crate::forecaster::{forecast, forecast_with};
use crate::*;

fn planted(periods: usize, seed: u64, rate: impl Fn(usize) -> f64) -> Vec<f64> {
    let random = &mut random(seed);
    (0..periods).map(|t| poisson(rate(t), random)).collect()
}

fn pooled(histories: impl Iterator<Item = Value>) -> Vec<Value> {
    let items: Vec<_> = histories.map(|history| json!({"history": history})).collect();
    let request = json!({"items": items, "pool_seasonality": true});
    call(simulations::forecasts, &request)["results"].as_array().unwrap().clone()
}

fn average(results: &[Value], pointer: &str) -> f64 {
    mean(&results.iter().map(|result| number(result.pointer(pointer).unwrap())).collect::<Vec<_>>())
}

#[track_caller]
fn assert_near(found: f64, planted: f64, share: f64) {
    assert!((found / planted - 1.0).abs() < share, "{found} is not near {planted}");
}

#[test]
fn a_trend_is_recovered_and_seldom_invented() {
    let results = |rate: &dyn Fn(usize) -> f64| -> Vec<_> {
        (0..40).map(|seed| forecast(json!({"sales": planted(80, seed, rate)}))).collect()
    };
    let rising = results(&|t| 20.0 + t as f64);
    assert_near(average(&rising, "/trend"), 1.0, 0.15);
    assert_near(average(&rising, "/mean/8"), 108.0, 0.04);
    let falling = results(&|t| 200.0 * 0.98f64.powi(t as i32));
    assert_near(average(&falling, "/trend") / average(&falling, "/level"), -0.02, 0.15);
    assert_near(average(&falling, "/mean/8"), 200.0 * 0.98f64.powi(88), 0.06);
    for level in [results(&|_| 30.0), results(&|t| if t < 40 { 30.0 } else { 45.0 })] {
        assert!(level.iter().filter(|result| result["trend"] != 0.0).count() <= 1);
    }
}

#[test]
fn events_are_recovered_and_kept_out_of_the_level() {
    let (leaflet, strike) = ([-70, -51, -33, -17, -1, 2], [-60, -59, -25, -24, 5]);
    let is_in = |periods: &[i64], t: usize| periods.contains(&(t as i64 - 80));
    let rate = |t| {
        if is_in(&leaflet, t) {
            90.0
        } else if is_in(&strike, t) {
            12.0
        } else {
            30.0
        }
    };
    let events = json!([
        {"name": "leaflet", "periods": leaflet}, {"name": "strike", "periods": strike},
        {"name": "full moon", "periods": [-64, -41, -12, 7]}
    ]);
    let results: Vec<_> = (0..20)
        .map(|seed| forecast(json!({"sales": planted(80, seed, rate), "events": events})))
        .collect();
    for (pointer, planted, share) in [
        ("/events/0/factor", 3.0, 0.05),
        ("/events/1/factor", 0.4, 0.15),
        ("/events/2/factor", 1.0, 0.05),
        ("/mean/0", 30.0, 0.04),
        ("/mean/2", 90.0, 0.06),
    ] {
        assert_near(average(&results, pointer), planted, share);
    }
    assert!(results.iter().all(|result| codes(result).is_empty()));
}

#[test]
fn a_price_effect_is_recovered_beside_an_event_that_often_comes_with_it() {
    let price = |t: usize| [4.0, 4.0, 3.0, 4.0, 4.0, 2.5, 4.0, 4.4, 4.0, 4.0, 3.0][t % 11];
    let has_leaflet = |t: usize| t % 22 == 5 || t % 22 == 9;
    let rate = |t| 25.0 * f64::powf(price(t) / 4.0, -2.0) * if has_leaflet(t) { 1.5 } else { 1.0 };
    let periods: Vec<_> = (0..122).filter(|&t| has_leaflet(t)).map(|t| t as i64 - 110).collect();
    let history = |seed| {
        json!({
            "sales": planted(110, seed, rate), "prices": (0..122).map(price).collect::<Vec<_>>(),
            "events": [{"name": "leaflet", "periods": periods}]
        })
    };
    let results: Vec<_> = (0..20).map(history).map(forecast).collect();
    assert_near(average(&results, "/price_elasticity"), -2.0, 0.08);
    assert_near(average(&results, "/events/0/factor"), 1.5, 0.08);
    (0..12)
        .for_each(|t| assert_near(average(&results, &format!("/mean/{t}")), rate(110 + t), 0.06));
}

#[test]
fn a_long_event_or_price_cut_is_recovered_wherever_it_lies() {
    for length in [7, 13, 14, 28] {
        let sales = planted(60, 4, |t| if t + length >= 60 { 90.0 } else { 30.0 });
        let periods: Vec<_> = (-(length as i64)..0).collect();
        let prices = [vec![5; 60 - length], vec![3; length], vec![5]].concat();
        for cause in
            [json!({"events": [{"name": "fair", "periods": periods}]}), json!({"prices": prices})]
        {
            assert_near(
                number(&forecast(with(json!({"sales": sales}), cause))["mean"][0]),
                30.0,
                0.3,
            );
        }
    }
}

#[test]
fn a_pooled_peak_that_was_seen_only_once_warns() {
    for (periods, warnings) in [(60, vec!["short_history"]), (112, vec![])] {
        let rate = |t: usize| if t % 52 == 10 { 150.0 } else { 20.0 };
        let history = |seed| json!({"sales": planted(periods, seed, rate), "season_length": 52});
        assert_eq!(codes(&pooled((0..6).map(history))[0]), warnings);
    }
}

#[test]
fn given_effects_are_used_as_given_and_unknown_ones_warn() {
    let prices = [vec![4; 21], vec![0, 2]].concat();
    let given = forecast(json!({
        "sales": vec![10; 20], "prices": prices, "price_elasticity": -2,
        "events": [{"name": "closed", "periods": [1], "factor": 0}]
    }));
    assert_eq!(
        (&numbers(&given["mean"])[..4], codes(&given)),
        (&[10.0, 0.0, 40.0, 40.0][..], vec![])
    );
    let unknown = forecast(json!({
        "sales": vec![10; 20], "prices": prices, "events": [{"name": "fair", "periods": [1]}]
    }));
    assert_eq!(numbers(&unknown["mean"])[..3], [10.0, 10.0, 20.0]);
    assert_eq!(codes(&unknown), ["short_history"; 2]);
}

#[test]
fn an_item_learns_from_others_what_it_has_never_had() {
    let price = |t: usize| if t % 9 == 4 { 3.0 } else { 4.0 };
    let rate = |t| 8.0 * f64::powf(price(t) / 4.0, -2.5) * if t % 20 == 10 { 2.0 } else { 1.0 };
    let seasoned = |seed| {
        json!({
            "sales": planted(60, seed, rate), "prices": (0..60).map(price).collect::<Vec<_>>(),
            "events": [{"name": "leaflet", "periods": [-50, -30, -10]}], "season_length": 1
        })
    };
    let new = json!({
        "sales": [], "expected_sales": 10, "prices": [4, 4, 3, 4], "season_length": 1,
        "events": [{"name": "leaflet", "periods": [1]}]
    });
    let means = numbers(&pooled([new].into_iter().chain((0..40).map(seasoned)))[0]["mean"]);
    assert_near(means[1], 20.0, 0.1);
    assert_near(means[2], 10.0 * 0.75f64.powf(-2.5), 0.1);
}

#[test]
fn daily_sales_show_their_week_and_their_year() {
    let week = [0.8, 0.8, 0.8, 0.9, 1.2, 1.5, 1.0];
    let rate = |t: usize| 20.0 * week[t % 7] * (1.0 + 0.6 * (TAU * t as f64 / 365.0).sin());
    let history = json!({"sales": planted(800, 1, rate), "season_length": 7});
    let found = forecast_with(history, json!({"periods": 280}));
    let means = numbers(&found["mean"]);
    for first in (0..280).step_by(28) {
        let planted: Vec<_> = (first..first + 28).map(|t| rate(800 + t)).collect();
        assert_near(mean(&means[first..first + 28]), mean(&planted), 0.15);
    }
    assert_near(numbers(&found["season_factors"])[3], week[803 % 7], 0.1);

    let level = |seed| forecast(json!({"sales": planted(800, seed, |_| 9.0), "season_length": 7}));
    assert!((0..20).map(level).all(|found| found.get("yearly_factors").is_none()));
}

#[test]
fn goods_of_the_summer_stop_and_come_back_at_their_dates() {
    let rate = |t: usize| if (120..240).contains(&(t % 365)) { 15.0 } else { 0.0 };
    // From winter, and from the middle of the season.
    for now in [730 + 60, 730 + 180] {
        let history = json!({"sales": planted(now, 3, rate), "season_length": 7});
        let means = numbers(&forecast_with(history, json!({"periods": 120}))["mean"]);
        for ahead in [0, 30, 90, 119] {
            assert!((means[ahead] - rate(now + ahead)).abs() < 2.5, "{now} {ahead}: {means:?}");
        }
    }
}

#[test]
fn an_item_takes_a_pooled_season_only_as_far_as_it_fits() {
    let history = |seed: u64| {
        let peak = if seed < 5 { 30.0 } else { 90.0 };
        let sales = planted(104, seed, |t| if t % 52 == 3 { peak } else { 30.0 });
        json!({"sales": sales, "season_length": 52})
    };
    let results = pooled((0..30).map(history));
    assert_near(average(&results[..5], "/mean/3"), 30.0, 0.35);
    assert_near(average(&results[5..], "/mean/3"), 90.0, 0.1);
}

#[test]
fn a_simulation_keeps_events_and_prices_in_their_periods_and_sees_no_later_sale() {
    let past = planted(30, 2, |t| if t % 10 == 3 { 60.0 } else { 10.0 });
    let mut prices = vec![4; 40];
    prices[36] = 2;
    let orders = |later: f64| {
        let history = json!({
            "sales": past, "season_length": 1, "prices": prices, "price_elasticity": -2,
            "events": [{"name": "leaflet", "periods": [-27, -17, -7, 3, 8]}]
        });
        let demand = [10.0, 10.0, 10.0, 60.0, 10.0, 10.0, 40.0, 10.0, later, later];
        let own = item(json!({"forecast": {"history": history}, "demand": demand}));
        let policies = [json!({"name": "engine", "type": "engine"})];
        let request = json!({"items": [own], "policies": policies, "pool_seasonality": true});
        series(&simulate(&request)["policies"][0], "ordered")
    };
    let (quiet, busy) = (orders(5.0), orders(200.0));
    assert!(quiet[..9] == busy[..9] && quiet[9] != busy[9], "{quiet:?} {busy:?}");
    let large: Vec<_> = (0..10).filter(|&t| quiet[t] > 30.0).collect();
    assert_eq!(large, [3, 6, 8], "{quiet:?}");
}
