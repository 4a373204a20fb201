//! The thesis's methods and notation, against references that share none of their code.

#[path = "../common/mod.rs"]
mod common;
mod explanations;
mod ieca;
mod notation;
mod plain;
mod published;
mod rdp;
mod real_forecasts;
mod service;
mod static_plans;

use replenish::stop::Stop;
use serde_json::Value;

const METHODS: [&str; 5] = ["oh-ieca", "eh-ieca", "rdp", "eca", "rca"];

/// The reply or the refusal.
fn ask(request: &Value) -> Value {
    match replenish::api::orders::recommend(request.to_string().as_bytes(), &Stop::default()) {
        Ok(reply) => serde_json::to_value(reply).unwrap(),
        Err(problem) => serde_json::to_value(problem).unwrap(),
    }
}

fn number(value: &Value) -> f64 {
    value.as_f64().unwrap_or_else(|| panic!("{value} is not a number"))
}

fn quantity(request: &Value) -> f64 {
    let reply = ask(request);
    reply["quantity"].as_f64().unwrap_or_else(|| panic!("{reply} for {request}"))
}

/// `request` with these top-level fields replaced.
fn with(request: &Value, changes: Value) -> Value {
    let mut request = request.clone();
    request.as_object_mut().unwrap().extend(changes.as_object().unwrap().clone());
    request
}

fn is_near(a: f64, b: f64) -> bool {
    (a - b).abs() <= 1e-8 * (a.abs() + b.abs()) + 1e-12
}
