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
#[path = "../common/json.rs"]
mod json;
mod long_run;
mod properties;
mod sentences;
mod shortfalls;
mod steady;

use json::{codes, list, number, with};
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

fn quantities(reply: &Value) -> Vec<f64> {
    list(&reply["results"]).iter().map(|result| number(&result["quantity"])).collect()
}
