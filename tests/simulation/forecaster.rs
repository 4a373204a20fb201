use crate::*;

pub fn forecast_with(history: Value, changes: Value) -> Value {
    call(simulations::forecasts, &with(json!({"items": [{"history": history}]}), changes))["results"][0].take()
}

pub fn forecast(history: Value) -> Value {
    forecast_with(history, json!({}))
}

pub fn first_mean(history: Value) -> f64 {
    number(&forecast(history)["mean"][0])
}

#[test]
fn intervals_hold_on_steady_drifting_and_slow_demand() {
    for (start, drift) in [(20.0, 0.0), (20.0, 0.08), (0.4, 0.0)] {
        let random = &mut random(7);
        let series = |_| {
            let mut level: f64 = start;
            let period = |_| {
                level *= 1.0 + drift * 3.46 * (random.random::<f64>() - 0.5);
                poisson(level, random)
            };
            (0..64).map(period).collect::<Vec<_>>()
        };
        let all: Vec<_> = (0..400).map(series).collect();
        let items: Vec<_> =
            all.iter().map(|sales| json!({"history": {"sales": sales[..60]}})).collect();
        let reply = call(
            simulations::forecasts,
            &json!({"items": items, "periods": 4, "include_samples": true}),
        );
        // The rank of the next four periods' total among the paths should be uniform.
        let rank = |(sales, result): (&Vec<f64>, &Value)| {
            let actual = sales[60..].iter().sum::<f64>() + random.random::<f64>();
            let paths = result["samples"].as_array().unwrap();
            let below = |path: &Value| (actual - numbers(path).iter().sum::<f64>()).clamp(0.0, 1.0);
            mean(&paths.iter().map(below).collect::<Vec<_>>())
        };
        let ranks: Vec<_> =
            all.iter().zip(reply["results"].as_array().unwrap()).map(rank).collect();
        for level in [0.1, 0.5, 0.9] {
            let share = ranks.iter().filter(|&&rank| rank < level).count() as f64 / 400.0;
            assert!((share - level).abs() < 0.07, "{start} {drift}: {share} under {level}");
        }
    }
}

#[test]
fn paths_are_correlated_and_average_to_the_mean() {
    let sales: Vec<_> = (0..40).map(|t| 30.0 + 15.0 * (f64::from(t) / 4.0).sin().round()).collect();
    let result = forecast_with(json!({"sales": sales}), json!({"include_samples": true}));
    let period = |t: usize| {
        result["samples"]
            .as_array()
            .unwrap()
            .iter()
            .map(|path| number(&path[t]))
            .collect::<Vec<_>>()
    };
    let sums: Vec<_> = period(4).iter().zip(period(5)).map(|(a, b)| a + b).collect();
    assert!(variance(&sums) > 1.2 * (variance(&period(4)) + variance(&period(5))));
    assert!((mean(&period(11)) / number(&result["mean"][11]) - 1.0).abs() < 0.03);
}

#[test]
fn stockouts_are_not_low_demand() {
    let (mut sales, mut in_stock) = (poisson_path(10.0, 30, &mut random(8)), vec![true; 30]);
    let usual = first_mean(json!({"sales": sales}));
    sales.extend([2.0, 0.0, 0.0, 0.0, 0.0, 0.0]);
    in_stock.extend([false; 6]);
    assert!((first_mean(json!({"sales": sales, "in_stock": in_stock})) / usual - 1.0).abs() < 0.02);
    assert!(first_mean(json!({"sales": sales})) < 0.6 * usual);

    // A shelf of 10 sells out in over half the periods. Skipping those would give about 7.5.
    let capped = |seed| {
        let demand = poisson_path(10.0, 100, &mut random(seed));
        let (sales, in_stock): (Vec<_>, Vec<_>) =
            demand.iter().map(|&d| (d.min(10.0), d < 10.0)).unzip();
        first_mean(json!({"sales": sales, "in_stock": in_stock}))
    };
    let found = mean(&(0..20).map(capped).collect::<Vec<_>>());
    assert!((found - 10.0).abs() < 1.0, "{found}");
}

#[test]
fn periods_before_listing_are_ignored_but_a_slow_movers_zeros_count() {
    let sales = poisson_path(8.0, 15, &mut random(9));
    assert_eq!(
        forecast(json!({"sales": ([vec![0.0; 40], sales.clone()].concat())})),
        forecast(json!({"sales": sales}))
    );
    let slow =
        forecast(json!({"sales": [0, 0, 0, 0, 1, 0, 0, 0, 0, 0, 1, 0, 0, 0, 0, 0, 0, 1, 0, 0]}));
    assert_eq!(slow["periods_used"], 20);
    assert!((number(&slow["mean"][0]) - 0.15).abs() < 0.05, "{slow}");
}

#[test]
fn thin_histories_are_answered_with_a_warning() {
    for (history, mean) in [
        (json!({"sales": [6]}), 6.0),
        (json!({"sales": vec![0; 30]}), 0.0),
        (json!({"sales": [0, 0], "in_stock": [false, false]}), 0.0),
    ] {
        let result = forecast(history.clone());
        assert_close(&result["mean"][0], mean);
        assert!(number(&result["std_dev"][0]) >= mean.sqrt());
        let order =
            recommend(&item(json!({"forecast": {"history": history}, "stock": {"on_hand": 0}})));
        assert_eq!(
            (codes(&order)[0], number(&order["quantity"]) > mean),
            ("short_history", mean > 0.0)
        );
    }
}

#[test]
fn extreme_histories_give_finite_forecasts() {
    let random = &mut random(10);
    for _ in 0..300 {
        let values = [0.0, 0.0, 1e-300, 1e-7, 0.3, 1.0, 40.0, 1e9, -5.0];
        let palette: [f64; 3] =
            std::array::from_fn(|_| values[random.random_range(0..values.len())]);
        let length = random.random_range(1..40);
        let sales: Vec<_> = (0..length).map(|_| palette[random.random_range(0..3)]).collect();
        let in_stock: Vec<_> = (0..length).map(|_| random.random_bool(0.7)).collect();
        let season = match random.random_range(0..3) {
            0 => json!({"season_factors": [1e6, 0, 1, 1e-300]}),
            _ => json!({"season_length": random.random_range(1..8)}),
        };
        let mut history = with(json!({"sales": sales, "in_stock": in_stock}), season);
        if random.random_bool(0.5) {
            let mut pick = |among: [f64; 4]| among[random.random_range(0..4)];
            let prices: Vec<_> = (0..length + 2).map(|_| pick([0.0, 1e-300, 2.0, 1e12])).collect();
            let factor = pick([0.0, 1e-300, 1.0, 1e3]);
            let events = json!([
                {"name": "given", "periods": [-9, -2, 1], "factor": factor},
                {"name": "learnt", "periods": [-50, -7, -2, -1, 0]}
            ]);
            let guess = pick([0.0, 1e-300, 3.0, 1e9]);
            let planned = json!({"prices": prices, "events": events, "expected_sales": guess});
            history = with(history, planned);
        }
        let result = forecast_with(history.clone(), json!({"periods": 4}));
        assert!(
            !result.to_string().contains("null") && result.get("error").is_none(),
            "{history}: {result}"
        );
        let order = recommend(&item(
            json!({"forecast": {"history": history, "periods": 2}, "method": "dp"}),
        ));
        assert!(!order.to_string().contains("null"), "{history}: {order}");
    }
}

#[test]
fn a_season_is_used_only_if_the_sales_show_it_or_it_is_given() {
    let (week, random) = ([8.0, 8.0, 8.0, 10.0, 16.0, 20.0, 0.0], &mut random(11));
    let sales: Vec<_> = (0..59).map(|t| poisson(week[t % 7], random)).collect();
    let found = numbers(&forecast(json!({"sales": sales, "season_length": 7}))["mean"]);
    assert!(
        (0..12).all(|t| (found[t] - week[(59 + t) % 7]).abs() <= 0.3 * week[(59 + t) % 7]),
        "{found:?}"
    );

    let is_seasonal = |_: &u32| {
        let history = json!({"sales": poisson_path(5.0, 60, random), "season_length": 7});
        forecast_with(history, json!({"periods": 1})).get("season_factors").is_some()
    };
    assert!((0..200).filter(is_seasonal).count() <= 3);

    let given = forecast(json!({"sales": [10, 30, 10, 30, 10], "season_factors": [3, 1]}));
    assert_eq!(numbers(&given["mean"])[..3], [30.0, 10.0, 30.0]);
}

#[test]
fn the_default_horizon_reaches_two_windows_past_the_lead_time() {
    let supplier = json!({"id": "s", "lead_time": 10, "review_period": 7});
    let request = item(
        json!({"forecast": {"history": {"sales": [3, 4]}}, "suppliers": [supplier], "explain": "full"}),
    );
    let mut stated = request.clone();
    stated["forecast"]["periods"] = json!(24);
    assert_eq!(recommend(&request), recommend(&stated));
}

#[test]
fn thin_items_find_their_season_together_and_only_when_asked() {
    let random = &mut random(12);
    let mut own = |group: &str, peak: usize| {
        let sales: Vec<_> =
            (0..26).map(|t| poisson(if t % 13 == peak { 4.0 } else { 1.0 }, random)).collect();
        let history = json!({"sales": sales, "season_length": 13, "season_group": group});
        item(
            json!({"forecast": {"history": history, "periods": 3}, "stock": {"on_hand": 0}, "explain": "none"}),
        )
    };
    let mut items: Vec<_> =
        (0..80).map(|k| if k < 40 { own("now", 0) } else { own("later", 6) }).collect();
    let batch = |items: &[Value], pooled: bool| {
        call(orders::batch, &json!({"items": items, "pool_seasonality": pooled}))["results"]
            .as_array()
            .unwrap()
            .clone()
    };
    let total =
        |results: &[Value]| results.iter().map(|result| number(&result["quantity"])).sum::<f64>();
    let (alone, pooled) = (batch(&items, false), batch(&items, true));
    assert_eq!(alone[3], recommend(&items[3]));
    assert!(
        total(&pooled[..40]) > 1.6 * total(&alone[..40])
            && total(&pooled[40..]) < total(&alone[40..])
    );

    let mut bad = with(items[0].clone(), json!({"costs": {"holding": -1, "shortage": 1}}));
    bad["forecast"]["history"]["sales"][5] = json!(1e6);
    items.push(bad);
    let beside_a_bad_item = batch(&items, true);
    assert!(beside_a_bad_item[..80] == pooled && beside_a_bad_item[80]["error"]["status"] == 422);
}

#[test]
fn a_pooled_item_keeps_a_peak_of_its_own_only_if_such_peaks_recur() {
    let factors = |own_peak: f64| {
        let random = &mut random(13);
        let own = |k: usize| {
            let rate = |t: usize| if t % 7 == 5 { 30.0 } else { 10.0 };
            let lift = |t: usize| if t % 7 == k % 5 { own_peak } else { 1.0 };
            let sales: Vec<_> = (0..56).map(|t| poisson(rate(t) * lift(t), random)).collect();
            json!({"history": {"sales": sales, "season_length": 7}})
        };
        let items: Vec<_> = (0..30).map(own).collect();
        let request = json!({"items": items, "periods": 1, "pool_seasonality": true});
        let reply = call(simulations::forecasts, &request);
        [0, 1].map(|k| numbers(&reply["results"][k]["season_factors"]))
    };
    let [first, second] = factors(1.0);
    assert!(first == second && (first[5] / first[0] - 3.0).abs() < 0.3, "{first:?}");
    let [first, second] = factors(2.0);
    assert!(first[0] > 1.5 * first[1] && second[1] > 1.5 * second[0], "{first:?} {second:?}");
}

#[test]
fn a_day_that_always_sells_out_is_forecast_above_its_sales() {
    let week = [10, 12, 9, 11, 10, 30, 8];
    let in_stock = week.map(|sales| sales < 30).repeat(8);
    let reply =
        forecast(json!({"sales": week.repeat(8), "in_stock": in_stock, "season_length": 7}));
    let means = numbers(&reply["mean"]);
    assert!((30.0..40.0).contains(&means[5]) && (9.0..11.5).contains(&means[0]), "{means:?}");
}
