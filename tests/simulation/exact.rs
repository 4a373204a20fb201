//! Simulated costs against exact ones.

use statrs::distribution::{Discrete, Poisson};

use crate::*;

/// The long-run cost of (s, S) under Poisson demand and backorders, from its renewal equation.
fn exact_cost(mean: f64, reorder: i32, up_to: i32) -> f64 {
    let chance = |count: usize| Poisson::new(mean).unwrap().pmf(count as u64);
    let period_cost = |level: f64| -> f64 {
        (0..300).map(|d| chance(d) * (level - d as f64).max(9.0 * (d as f64 - level))).sum()
    };
    let mut visits = vec![1.0 / (1.0 - chance(0))];
    for below in 1..(up_to - reorder) as usize {
        visits.push(visits[0] * (1..=below).map(|d| chance(d) * visits[below - d]).sum::<f64>());
    }
    let costs =
        (0..).zip(&visits).map(|(below, visits)| visits * period_cost(f64::from(up_to - below)));
    (64.0 + costs.sum::<f64>()) / visits.iter().sum::<f64>()
}

#[test]
fn min_max_costs_what_veinott_and_wagner_found() {
    for (mean, reorder, up_to, published) in [(21.0, 15, 65, 50.406), (59.0, 51, 126, 76.679)] {
        let exact = exact_cost(mean, reorder, up_to);
        assert!((exact - published).abs() < 0.001, "{exact}");
        let reply = simulate(&json!({
            "items": [item(json!({
                "forecast": {"mean": [mean]}, "costs": {"holding": 1, "shortage": 9},
                "unmet_demand": "backordered", "suppliers": [{"id": "s", "order_cost": 64}]
            }))],
            "policies": [{"name": "optimal", "type": "min_max", "min": reorder, "max": up_to}],
            "periods": 5100, "warm_up": 100, "replications": 100, "confidence": 0.999
        }));
        let [low, high] =
            ["low", "high"].map(|end| number(&reply["policies"][0]["total_cost"][end]) / 5000.0);
        assert!(low < exact && exact < high && high - low < 0.004 * exact, "{low} {exact} {high}");
    }
}

#[test]
fn intervals_cover_the_true_fill_rate_as_often_as_they_claim() {
    // With one unit in stock each period, Poisson demand of 1 is served with chance 1 - 1/e.
    let covers = |seed: &u32| {
        let reply = simulate(&json!({
            "items": [item(json!({"forecast": {"mean": [1]}, "stock": {"on_hand": 0}}))],
            "policies": [{"name": "one", "type": "order_up_to", "level": 1}],
            "periods": 3, "replications": 100, "confidence": 0.8, "seed": seed, "detail": "overall"
        }));
        let fill_rate = &reply["policies"][0]["kpis"]["beta_service_level"];
        (number(&fill_rate["low"])..number(&fill_rate["high"])).contains(&(1.0 - (-1.0_f64).exp()))
    };
    let covered = (0..400).filter(covers).count();
    assert!((296..=344).contains(&covered), "{covered}");
}
