//! Joint orders, against brute force, exact optima and a separate checker.

mod bad_input;
mod brute_force;
mod cases;
mod checker;
#[path = "../common/claims.rs"]
mod claims;
mod dated;
mod equivalents;
mod fresh;
mod long_run;
mod properties;
mod sentences;
mod shortfalls;
mod steady;

use replenish::api::joint::joint;
use replenish::stop::Stop;
use serde_json::{Value, json};

/// The reply or the refusal.
fn send(request: &Value) -> Value {
    match joint(request.to_string().as_bytes(), &Stop::default()) {
        Ok(reply) => json!(reply),
        Err(problem) => json!(problem),
    }
}

/// A reply that has passed the checker.
fn order(request: &Value) -> Value {
    let reply = send(request);
    if let Err(fault) = checker::check(request, &reply) {
        panic!("{fault}\n{request}\n{reply}");
    }
    reply
}

fn list(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], Vec::as_slice)
}

fn number(value: &Value) -> f64 {
    value.as_f64().unwrap_or(0.0)
}

fn quantities(reply: &Value) -> Vec<f64> {
    list(&reply["results"]).iter().map(|result| number(&result["quantity"])).collect()
}

fn codes(entries: &Value) -> Vec<&str> {
    list(entries).iter().filter_map(|entry| entry["code"].as_str()).collect()
}

/// `base` with the fields of `changes` put in, at any depth of objects.
fn with(mut base: Value, changes: Value) -> Value {
    let Value::Object(changes) = changes else { return changes };
    for (name, change) in changes {
        base[&name] = with(base[&name].take(), change);
    }
    base
}
