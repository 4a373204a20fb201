//! The exact long-run cost of following the engine, against published optima.

use std::collections::HashMap;

use rayon::prelude::*;
use serde_json::{Value, json};

use crate::plain::stock;
use crate::{recommend, with};

/// Net stock, then the units due in 1, 2, ... periods.
type State = Vec<i64>;

fn poisson(mean: f64) -> Vec<f64> {
    let mut chances = vec![(-mean).exp()];
    while (chances.len() as f64) < mean || chances[chances.len() - 1] > 1e-11 {
        chances.push(chances[chances.len() - 1] * mean / chances.len() as f64);
    }
    chances
}

/// Asks for the order in every state that the orders lead to, then finds the chain's steady state.
fn long_run_cost(request: &Value, demand: &[f64]) -> f64 {
    let field = |value: &Value| value.as_f64().unwrap_or(0.0);
    let suppliers = request["suppliers"].as_array().unwrap();
    let base_price =
        suppliers.iter().map(|supplier| field(&supplier["unit_price"])).fold(f64::MAX, f64::min);
    let step = |state: &State| {
        let pipeline: Vec<_> = [0].iter().chain(&state[1..]).map(|&units| units as f64).collect();
        let reply = recommend(&with(
            request,
            json!({"stock": stock(state[0] as f64, &pipeline), "explain": "none"}),
        ));
        let (mut due, mut cost) = ([&state[..], &[0]].concat(), 0.0);
        for order in reply["orders"].as_array().unwrap() {
            let supplier =
                suppliers.iter().find(|supplier| supplier["id"] == order["supplier"]).unwrap();
            due[field(&supplier["lead_time"]) as usize] += order["quantity"].as_i64().unwrap();
            cost += field(&supplier["order_cost"])
                + (field(&supplier["unit_price"]) - base_price) * field(&order["quantity"]);
        }
        let mut moves = Vec::new();
        for (units, &chance) in demand.iter().enumerate() {
            let left = due[0] - units as i64;
            cost += chance
                * left.abs() as f64
                * field(&request["costs"][if left > 0 { "holding" } else { "shortage" }]);
            let kept = if request["unmet_demand"] == "lost" { left.max(0) } else { left };
            moves.push((chance, [&[kept + due[1]], &due[2..]].concat()));
        }
        (cost, moves)
    };
    let start = vec![
        0;
        suppliers
            .iter()
            .map(|supplier| field(&supplier["lead_time"]) as usize)
            .max()
            .unwrap()
            .max(1)
    ];
    let (mut index, mut fresh, mut chain) =
        (HashMap::from([(start.clone(), 0)]), vec![start], Vec::new());
    while !fresh.is_empty() {
        assert!(index.len() < 5000, "the states grow without bound");
        for (cost, moves) in std::mem::take(&mut fresh).par_iter().map(step).collect::<Vec<_>>() {
            let mut number = |(chance, state): (f64, State)| {
                let next = index.len();
                (chance, *index.entry(state.clone()).or_insert_with(|| (fresh.push(state), next).1))
            };
            chain.push((cost, moves.into_iter().map(&mut number).collect::<Vec<_>>()));
        }
    }
    let mut shares = vec![1.0 / chain.len() as f64; chain.len()];
    for _ in 0..400 {
        let mut next: Vec<_> = shares.iter().map(|share| share / 2.0).collect();
        for ((_, moves), share) in chain.iter().zip(&shares) {
            moves.iter().for_each(|&(chance, state)| next[state] += share * chance / 2.0);
        }
        shares = next;
    }
    chain.iter().zip(&shares).map(|((cost, _), share)| cost * share).sum::<f64>()
        / shares.iter().sum::<f64>()
}

fn assert_gap(cost: f64, optimum: f64, limit: f64) {
    let gap = cost / optimum - 1.0;
    assert!((-0.0015..limit).contains(&gap), "{cost} against {optimum}");
}

/// Veinott and Wagner (1965), as in thesis table 5.9.
#[test]
fn the_optimal_s_s_policies_come_back() {
    let means = [21.0, 22.0, 23.0, 24.0, 51.0, 52.0, 55.0, 59.0, 61.0, 63.0, 64.0];
    let optima =
        [50.406, 51.632, 52.757, 53.518, 71.611, 72.246, 74.149, 76.679, 77.929, 78.287, 78.402];
    for (mean, optimum) in means.into_iter().zip(optima) {
        let request = json!({"forecast": {"mean": vec![mean; 10]}, "costs": {"holding": 1, "shortage": 9}, "unmet_demand": "backordered", "suppliers": [{"id": "a", "order_cost": 64}]});
        assert_gap(long_run_cost(&request, &poisson(mean)), optimum, 0.0001);
    }
}

/// Zipkin (2008), Poisson demand of mean 5; the last case is Bijvank, Bhulai and Huh's (2015).
#[test]
fn lost_sales_are_within_half_a_percent() {
    for (lead_time, shortage, order_cost, optimum) in
        [(1, 4, 0, 4.04), (1, 39, 0, 7.84), (2, 9, 0, 6.09), (2, 19, 0, 7.66), (2, 14, 5, 11.46)]
    {
        let suppliers = json!([{"id": "a", "lead_time": lead_time, "order_cost": order_cost}]);
        let request = json!({"forecast": {"mean": vec![5; 16]}, "costs": {"holding": 1, "shortage": shortage}, "unmet_demand": "lost", "suppliers": suppliers});
        assert_gap(long_run_cost(&request, &poisson(5.0)), optimum, 0.005);
    }
}

/// Böttcher, Asikis and Fragkos: demand uniform on 0 to 4, a slow supplier and an instant one.
#[test]
fn dual_sourcing_is_within_one_percent() {
    for (premium, optimum) in [(5, 16.77), (10, 19.73), (20, 23.07)] {
        let suppliers = json!([{"id": "slow", "lead_time": 2, "unit_price": 100}, {"id": "fast", "unit_price": 100 + premium}]);
        let request = json!({"forecast": {"probabilities": vec![[0.2; 5]; 16]}, "costs": {"holding": 5, "shortage": 495}, "unmet_demand": "backordered", "suppliers": suppliers});
        assert_gap(long_run_cost(&request, &[0.2; 5]), optimum, 0.01);
    }
}
