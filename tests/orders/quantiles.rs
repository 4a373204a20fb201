//! Quantiles with a mean, and whole quantiles as counts, read back from the reply's projection.

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;
use serde_json::{Value, json};

use crate::{find, number, quantity, recommend};

const LEVELS: [f64; 3] = [0.1, 0.5, 0.9];

fn item(forecast: Value) -> Value {
    json!({"forecast": forecast, "stock": {"on_hand": 0}, "unmet_demand": "lost",
        "costs": {"holding": 0.005, "shortage": 2}, "explain": "full"})
}

fn steady(values: [f64; 3], mean: Option<f64>) -> Value {
    let quantiles = json!({"levels": LEVELS, "values": vec![values; 2]});
    item(json!({"quantiles": quantiles, "mean": mean.map(|mean| [mean; 2])}))
}

fn warns(reply: &Value, code: &str) -> bool {
    find(&reply["warnings"], "code", code).is_some()
}

#[test]
fn the_law_has_the_quantiles_and_the_mean() {
    let random = &mut Pcg64::seed_from_u64(1);
    for case in 0..120 {
        // The quantiles and the mean of a skewed sample, so that some law has them all.
        let (scale, skew) = (3_f64.powi(case % 5), random.random_range(1.0..3.0));
        let is_whole = case % 3 > 0;
        let draw = |_| scale * (-random.random_range(0.01..1.0_f64).ln()).powf(skew);
        let mut sample: Vec<f64> = (0..200).map(draw).collect();
        sample.iter_mut().filter(|_| is_whole).for_each(|value| *value = value.floor());
        sample.sort_by(f64::total_cmp);
        let (values, mean) = ([19, 99, 179].map(|k| sample[k]), sample.iter().sum::<f64>() / 200.0);
        let reply = recommend(&steady(values, Some(mean)));
        let demand = &reply["explanation"]["projection"][0]["demand"];
        // The projection's 1,021 paths leave out the furthest tail, and may lie a step off a level.
        assert!((number(&demand["mean"]) / mean - 1.0).abs() < 0.03, "{mean} {values:?} {demand}");
        for (name, value) in ["p10", "p50", "p90"].into_iter().zip(values) {
            let slack = if is_whole { 1.0 } else { 0.02 * scale } + 0.03 * value;
            assert!((number(&demand[name]) - value).abs() <= slack, "{mean} {values:?} {demand}");
        }
        assert!(!warns(&reply, "mean_adjusted"), "{mean} {values:?}");
    }
}

#[test]
fn a_slow_movers_quantiles_and_mean_order_as_its_poisson_law_does() {
    for (mean, values) in [(0.03, [0.0; 3]), (0.1, [0.0; 3]), (0.8, [0.0, 1.0, 2.0])] {
        let known = quantity(&item(json!({"mean": [mean, mean]})));
        assert!(known > 0.0);
        assert_eq!(quantity(&steady(values, Some(mean))), known, "{mean}");
    }
}

#[test]
fn whole_quantiles_give_whole_demand() {
    for values in [[0.0, 1.0, 2.0], [0.0, 0.0, 7.0], [4.0, 4.0, 5.0], [60.0, 75.0, 99.0]] {
        let reply = recommend(&steady(values, None));
        let demand = &reply["explanation"]["projection"][0]["demand"];
        assert_eq!(["p10", "p50", "p90"].map(|name| number(&demand[name])), values);
    }
}

#[test]
fn quantiles_of_zero_warn_unless_a_mean_says_what_they_hide() {
    let hidden = recommend(&steady([0.0; 3], None));
    assert!(warns(&hidden, "demand_hidden_in_tail"));
    assert!(!hidden.to_string().contains("no demand"), "{hidden}");
    for mean in [0.0, 0.1] {
        assert_eq!(
            recommend(&steady([0.0; 3], Some(mean)))["warnings"].to_string().find("tail"),
            None
        );
    }
}

#[test]
fn a_mean_that_the_quantiles_rule_out_is_named() {
    assert!(warns(&recommend(&steady([10.0, 20.0, 30.0], Some(2.0))), "mean_adjusted"));
}

#[test]
fn a_mean_that_forces_a_long_tail_is_named() {
    for (mean, is_long) in [(100.0, false), (101.0, false), (108.0, true), (150.0, true)] {
        let reply = recommend(&steady([80.0, 100.0, 120.0], Some(mean)));
        assert_eq!(warns(&reply, "long_tail"), is_long, "{mean}");
    }
}
