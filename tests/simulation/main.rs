//! Simulations, KPIs and forecasts, against figures worked out here.

mod bad_input;
mod bookkeeping;
#[path = "../common/claims.rs"]
mod claims;
#[path = "../common/mod.rs"]
mod common;
mod dated;
mod delta;
mod engine;
mod exact;
mod forecaster;
mod joint;
mod ledger;
mod networks;
mod odd_sales;
mod patterns;
mod randomness;
mod sentences;
mod shelf_life;

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;
use replenish::api::problem::Problem;
use replenish::api::{orders, simulations};
use replenish::stop::Stop;
use serde::Serialize;
use serde_json::{Value, json};

type Route<T> = fn(&[u8], &Stop) -> Result<T, Problem>;

fn call<T: Serialize>(route: Route<T>, request: &Value) -> Value {
    match route(request.to_string().as_bytes(), &Stop::default()) {
        Ok(reply) => json!(reply),
        Err(problem) => panic!("{}\n{request}", json!(problem)),
    }
}

fn refusal<T>(route: Route<T>, request: &Value) -> Value {
    json!(route(request.to_string().as_bytes(), &Stop::default()).err().expect("it was answered"))
}

fn simulate(request: &Value) -> Value {
    call(simulations::simulate, request)
}

fn recommend(request: &Value) -> Value {
    call(orders::recommend, request)
}

/// `base` with the fields of `changes`.
fn with(mut base: Value, changes: Value) -> Value {
    base.as_object_mut().unwrap().extend(changes.as_object().unwrap().clone());
    base
}

fn item(changes: Value) -> Value {
    let costs = json!({"holding": 0.2, "shortage": 3});
    with(json!({"stock": {"on_hand": 10}, "costs": costs, "unmet_demand": "lost"}), changes)
}

fn number(value: &Value) -> f64 {
    value.as_f64().unwrap_or_else(|| panic!("{value} is not a number"))
}

fn numbers(list: &Value) -> Vec<f64> {
    list.as_array().unwrap().iter().map(number).collect()
}

/// One field of every period of a policy's result.
fn series(policy: &Value, field: &str) -> Vec<f64> {
    policy["periods"].as_array().unwrap().iter().map(|period| number(&period[field])).collect()
}

fn codes(reply: &Value) -> Vec<&str> {
    reply["warnings"].as_array().unwrap().iter().map(|w| w["code"].as_str().unwrap()).collect()
}

#[track_caller]
fn assert_close(found: &Value, expected: f64) {
    let gap = (number(found) - expected).abs();
    assert!(gap <= 1e-7 * (1.0 + expected.abs()), "{found} is not {expected}");
}

fn random(seed: u64) -> Pcg64 {
    Pcg64::seed_from_u64(seed)
}

/// By multiplying uniform numbers, which shares nothing with the product's way.
fn poisson(mean: f64, random: &mut Pcg64) -> f64 {
    let (mut count, mut product) = (0.0, random.random::<f64>());
    while product > (-mean).exp() {
        count += 1.0;
        product *= random.random::<f64>();
    }
    count
}

fn poisson_path(mean: f64, periods: usize, random: &mut Pcg64) -> Vec<f64> {
    (0..periods).map(|_| poisson(mean, random)).collect()
}

fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

fn variance(values: &[f64]) -> f64 {
    let centre = mean(values);
    mean(&values.iter().map(|value| (value - centre).powi(2)).collect::<Vec<_>>())
}
