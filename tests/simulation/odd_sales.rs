//! The forecaster on spikes, steps, returns, lumps, pauses and new items.

use crate::forecaster::{first_mean, forecast, forecast_with};
use crate::*;

fn steady(periods: usize, seed: u64) -> Vec<f64> {
    poisson_path(20.0, periods, &mut random(seed))
}

fn order(history: Value, changes: Value) -> Value {
    let request = item(json!({"forecast": {"history": history}, "stock": {"on_hand": 0}}));
    recommend(&with(request, changes))
}

#[test]
fn a_spike_of_up_to_three_periods_moves_neither_level_nor_spread() {
    for (seed, start, length) in
        [(1, 20, 1), (2, 39, 1), (3, 36, 2), (4, 9, 3), (5, 3, 1), (6, 0, 1), (7, 38, 2)]
    {
        let (mut sales, mut in_stock) = (steady(40, seed), vec![true; 40]);
        // The yardstick is the same history with nothing known of those periods.
        sales[start..start + length].fill(0.0);
        in_stock[start..start + length].fill(false);
        let usual = forecast(json!({"sales": sales, "in_stock": in_stock}));
        sales[start..start + length].fill(150.0);
        let found = forecast(json!({"sales": sales}));
        for field in ["mean", "std_dev"] {
            let ratio = number(&found[field][0]) / number(&usual[field][0]);
            assert!((ratio - 1.0).abs() < 0.1, "{field} of seed {seed}: {ratio}");
        }
        let periods: Vec<_> = (start..start + length).map(|t| t as i64 - 40).collect();
        assert_eq!(found["unusual_periods"], json!(periods));
        assert_eq!((codes(&usual), codes(&found)), (vec![], vec!["unusual_sales"]));
        let message = found["warnings"][0]["message"].as_str().unwrap();
        assert!(message.contains(&format!("sales[{start}] (150)")), "{message}");
    }
}

#[test]
fn spikes_that_keep_coming_stay_in_the_tail() {
    let mut sales = steady(100, 6);
    [12, 21, 33, 40, 52, 67, 75, 81, 93].into_iter().for_each(|t| sales[t] = 100.0);
    let found = forecast_with(json!({"sales": sales}), json!({"levels": [0.8, 0.97]}));
    let quantiles = numbers(&found["quantiles"]["values"][0]);
    assert!(quantiles[0] < 30.0 && quantiles[1] > 80.0, "{quantiles:?}");
    assert!((number(&found["mean"][0]) / mean(&sales) - 1.0).abs() < 0.1, "{found}");
}

#[test]
fn a_lasting_step_is_followed_up_and_down() {
    for (before, after, periods) in [(20.0, 100.0, 4), (20.0, 90.0, 6), (100.0, 20.0, 4)] {
        let random = &mut random(7);
        let sales = [poisson_path(before, 40, random), poisson_path(after, periods, random)];
        let found = forecast(json!({"sales": sales.concat()}));
        assert!((number(&found["mean"][0]) / mean(&sales[1]) - 1.0).abs() < 0.1, "{found}");
        assert!(number(&found["std_dev"][0]) < 0.35 * after, "{found}");
        assert_eq!((&found["step_period"], codes(&found)), (&json!(-(periods as i64)), vec![]));
    }
}

#[test]
fn a_panic_does_not_come_back_a_year_later_but_christmas_does() {
    let history = |seed: u64| {
        let random = &mut random(seed);
        let rate = |t: usize| match t {
            54 | 55 => 120.0,
            _ if t % 52 == 8 => 60.0,
            _ => 20.0,
        };
        let sales: Vec<_> = (0..104).map(|t| poisson(rate(t), random)).collect();
        json!({"history": {"sales": sales, "season_length": 52}})
    };
    for pooled in [false, true] {
        let items: Vec<_> = (0..20).map(history).collect();
        let request = json!({"items": items, "pool_seasonality": pooled});
        let reply = call(simulations::forecasts, &request);
        let in_period = |t: usize| {
            let results = reply["results"].as_array().unwrap().iter();
            mean(&results.map(|result| number(&result["mean"][t])).collect::<Vec<_>>())
        };
        assert!(in_period(2) < 28.0 && in_period(3) < 28.0, "{pooled}: {}", in_period(2));
        assert!(in_period(8) > 40.0, "{pooled}: {}", in_period(8));
    }
}

#[test]
fn a_return_cancels_its_sale() {
    let late = vec![220.0, 21.0, 18.0, -181.0, 20.0];
    for ending in [vec![220.0, -180.0], late, vec![220.0, -220.0], vec![20.0, -20.0], vec![-100.0]]
    {
        let found = forecast(json!({"sales": ([steady(30, 8), ending].concat())}));
        assert!((number(&found["mean"][0]) - 20.0).abs() < 3.0, "{found}");
        assert!(number(&found["std_dev"][0]) < 7.0, "{found}");
        assert_eq!(codes(&found), ["negative_demand"]);
    }
    assert_eq!(first_mean(json!({"sales": [2, 3, -9]})), 0.0);
}

#[test]
fn an_item_that_stopped_selling_is_not_reordered_until_it_sells_again() {
    let dear_shortage = json!({"costs": {"holding": 0.02, "shortage": 3}});
    let mut sales = [steady(30, 9), vec![0.0; 52]].concat();
    let stopped = order(json!({"sales": sales}), dear_shortage.clone());
    assert_eq!(number(&stopped["quantity"]), 0.0);
    assert!(codes(&stopped).contains(&"no_recent_sales"), "{stopped}");

    let slow = json!({"sales": ([[0, 1, 0, 0, 0].repeat(8), vec![0; 52]].concat())});
    assert_eq!(number(&order(slow, dear_shortage.clone())["quantity"]), 0.0);

    let months = [[1, 0, 2].repeat(8), vec![0; 13]].concat();
    assert_eq!(
        codes(&forecast(json!({"sales": months, "season_length": 12}))),
        ["no_recent_sales"]
    );

    let in_stock: Vec<_> = sales.iter().map(|&sales| sales > 0.0).collect();
    let sold_out = order(json!({"sales": sales, "in_stock": in_stock}), dear_shortage);
    assert!(number(&sold_out["quantity"]) > 20.0 && !codes(&sold_out).contains(&"no_recent_sales"));

    sales.extend([19.0, 22.0]);
    let resumed = forecast(json!({"sales": sales}));
    assert!((number(&resumed["mean"][0]) - 20.0).abs() < 3.0 && codes(&resumed).is_empty());
}

#[test]
fn a_year_without_a_sale_orders_nothing_even_under_a_service_target() {
    for (period, year) in [("day", 365), ("week", 52), ("month", 12)] {
        let steady = steady(3 * year, 11);
        let paused = |(t, &sales): (usize, &f64)| if t * 5 / year % 2 == 1 { 0.0 } else { sales };
        let with_pauses = steady.iter().enumerate().map(paused).collect();
        for past in [steady, with_pauses] {
            let terms = json!({
                "calendar": {"start": "2027-02-01", "period": period},
                "rules": {"cycle_service_level": 0.98}, "suppliers": [{"id": "s", "lead_time": 2}]
            });
            let found = order(json!({"sales": ([past, vec![0.0; year]].concat())}), terms);
            assert_eq!(number(&found["quantity"]), 0.0, "{period}: {found}");
            assert!(codes(&found).contains(&"no_recent_sales"), "{period}: {found}");
        }
    }
}

#[test]
fn ordinary_sales_seldom_get_a_warning() {
    for rate in [0.2, 1.0, 5.0, 60.0] {
        let random = &mut random(10);
        let warns = |_: &u32| {
            !codes(&forecast(json!({"sales": poisson_path(rate, 100, random)}))).is_empty()
        };
        let count = (0..100).filter(warns).count();
        assert!(count <= 3, "{count} of 100 at {rate}");
    }
}

#[test]
fn lumps_are_stocked_whole() {
    for seed in 0..10 {
        let random = &mut random(seed);
        let sales: Vec<_> =
            (0..200).map(|_| if random.random_bool(0.15) { 12 } else { 0 }).collect();
        let found = forecast_with(json!({"sales": sales}), json!({"include_samples": true}));
        let paths = found["samples"].as_array().unwrap();
        assert!(paths.iter().flat_map(numbers).all(|demand| demand == 0.0 || demand == 12.0));
        assert_eq!(found["lump_size"], 12.0);
        let service = json!({
            "costs": {"holding": 0.1}, "unmet_demand": "backordered",
            "rules": {"cycle_service_level": 0.95}
        });
        assert_eq!(number(&order(json!({"sales": sales}), service)["quantity"]), 12.0, "{seed}");
    }
}

#[test]
fn a_guess_starts_a_new_item_and_fades() {
    let after =
        |periods: usize| first_mean(json!({"sales": vec![18; periods], "expected_sales": 30}));
    assert_eq!(after(0), 30.0);
    assert!(after(1) < 27.0 && after(4) < after(1) && after(4) > 19.0 && after(30) < 18.5);
    let new = order(json!({"sales": [], "expected_sales": 30}), json!({}));
    assert!(number(&new["quantity"]) > 35.0 && codes(&new).contains(&"short_history"), "{new}");
    // The guess is for an ordinary period.
    let launch = json!([{"name": "launch", "periods": [0], "factor": 2}]);
    let found = forecast(json!({"sales": [], "expected_sales": 30, "events": launch}));
    assert_eq!(numbers(&found["mean"])[..2], [60.0, 30.0]);
}

#[test]
fn a_bad_field_of_a_history_is_named() {
    let event = |changes: Value| json!([with(json!({"name": "a", "periods": [0]}), changes)]);
    let mut cases = vec![
        ("sales", json!([]), ""),
        ("prices", json!([2, 2]), ""),
        ("prices", json!([2, -2, 2]), "/1"),
        ("price_elasticity", json!(2), ""),
        ("expected_sales", json!(-1), ""),
        ("yearly_factors", json!([1, 2]), ""),
        ("events", event(json!({"periods": [i64::MAX]})), "/0/periods/0"),
        ("events", event(json!({"periods": "now"})), "/0/periods"),
        ("events", event(json!({"factor": -1})), "/0/factor"),
        ("events", json!([{"name": "a", "periods": []}, {"name": "a", "periods": []}]), "/1/name"),
    ];
    for field in ["sales", "in_stock", "season_factors", "yearly_factors", "events", "prices"] {
        cases.extend([json!(1e30), json!(""), json!({})].map(|value| (field, value, "")));
    }
    for field in ["season_length", "season_group", "price_elasticity", "expected_sales"] {
        cases.push((field, json!([]), ""));
    }
    for (field, value, within) in cases {
        let history = with(json!({"sales": [3, 4, 5]}), json!({field: value}));
        let problem = refusal(orders::recommend, &item(json!({"forecast": {"history": history}})));
        assert_eq!(problem["errors"][0]["pointer"], format!("/forecast/history/{field}{within}"));
        assert_eq!(problem["errors"].as_array().unwrap().len(), 1, "{problem}");
        assert_eq!(forecast(history)["error"]["status"], 422);
    }
}

#[test]
fn empty_lists_read_as_absent() {
    let history = json!({"sales": [3, 4, 5]});
    let empty = json!({"in_stock": [], "season_factors": [], "yearly_factors": [], "events": [], "prices": []});
    assert_eq!(forecast(with(history.clone(), empty)), forecast(history));
}
