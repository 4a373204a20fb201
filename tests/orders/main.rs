//! The order engine against references that share none of its code.

mod average_fill;
mod brute_force;
mod cases;
mod checker;
#[path = "../common/claims.rs"]
mod claims;
mod dated;
mod explanations;
mod fresh;
mod manual;
mod odd_terms;
mod oracle;
mod plain;
mod problem;
mod properties;
mod published;
mod quantiles;
mod recipes;
mod sentences;
mod service_levels;
mod wording;
mod worse_suppliers;

use replenish::stop::Stop;
use serde_json::Value;

/// The reply to a valid request.
fn recommend(request: &Value) -> Value {
    let reply = replenish::api::orders::recommend(request.to_string().as_bytes(), &Stop::default());
    serde_json::to_value(reply.unwrap_or_else(|problem| panic!("{problem:?} for {request}")))
        .unwrap()
}

fn number(value: &Value) -> f64 {
    value.as_f64().unwrap_or_else(|| panic!("{value} is not a number"))
}

fn quantity(request: &Value) -> f64 {
    number(&recommend(request)["quantity"])
}

/// `request` with these fields set. Objects are merged one level deep.
fn with(request: &Value, changes: Value) -> Value {
    let mut request = request.clone();
    for (field, value) in changes.as_object().unwrap() {
        match (request[field].as_object_mut(), value.as_object()) {
            (Some(old), Some(new)) if field != "forecast" => old.extend(new.clone()),
            _ => request[field] = value.clone(),
        }
    }
    request
}

/// The entry of a list whose `field` is `value`.
fn find<'a>(list: &'a Value, field: &str, value: &str) -> Option<&'a Value> {
    list.as_array().unwrap().iter().find(|entry| entry[field] == value)
}
