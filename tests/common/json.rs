//! Reads and changes JSON.

use serde_json::Value;

pub fn list(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], Vec::as_slice)
}

pub fn number(value: &Value) -> f64 {
    value.as_f64().unwrap_or(0.0)
}

pub fn codes(entries: &Value) -> Vec<&str> {
    list(entries).iter().filter_map(|entry| entry["code"].as_str()).collect()
}

/// `base` with the fields of `changes` put in, at any depth of objects.
pub fn with(mut base: Value, changes: Value) -> Value {
    let Value::Object(changes) = changes else { return changes };
    for (name, change) in changes {
        base[&name] = with(base[&name].take(), change);
    }
    base
}
