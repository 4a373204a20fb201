mod bad_input;
mod brute_force;
mod checker;
#[path = "../common/claims.rs"]
mod claims;
#[path = "../common/mod.rs"]
mod common;
mod explanations;
mod frontier;
#[path = "../../benches/promotions/instances.rs"]
mod instances;
mod methods;
mod optimality;
mod sentences;
mod service_levels;
mod stopping;

use replenish::api::promotions;
use replenish::stop::Stop;
use serde_json::{Value, json};

/// The reply to a request, after the checker has passed it.
fn optimize(request: &Value) -> Value {
    let reply = promotions::optimize(request.to_string().as_bytes(), &Stop::default());
    let reply = json!(reply.unwrap_or_else(|problem| panic!("{problem:?} for {request}")));
    checker::check(request, &reply);
    reply
}

/// The request with some top-level fields replaced.
fn with(request: &Value, fields: Value) -> Value {
    let mut request = request.clone();
    request.as_object_mut().unwrap().extend(fields.as_object().unwrap().clone());
    request
}

/// The request with a leftover limit a tenth above the least possible.
fn with_binding_limit(request: &Value) -> Value {
    let least = optimize(&with(request, json!({"max_leftover": 0})));
    with(request, json!({"max_leftover": 1.1 * number(&least["least_leftover"])}))
}

fn number(value: &Value) -> f64 {
    value.as_f64().unwrap_or_else(|| panic!("{value} is not a number"))
}

/// The entries of a list; none if it is absent.
fn list(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], Vec::as_slice)
}

fn is_close(a: f64, b: f64) -> bool {
    (a - b).abs() <= 1e-6 + 1e-12 * a.abs()
}

fn example(name: &str) -> Value {
    let path = format!("{}/examples/{name}.json", env!("CARGO_MANIFEST_DIR"));
    serde_json::from_str(&std::fs::read_to_string(path).unwrap()).unwrap()
}
