//! Brings generated JSON schemas in line with the API's style.

use serde_json::Value;

/// Removes `null` from the types of optional fields: an absent field is left out instead, and
/// client generators turn the `oneOf` of a nullable reference into a needless union.
pub fn drop_nulls(schema: &mut Value) {
    match schema {
        Value::Array(entries) => entries.iter_mut().for_each(drop_nulls),
        Value::Object(object) => {
            if let Some(Value::Array(choices)) = object.get("oneOf")
                && let [first, second] = choices.as_slice()
                && (first["type"] == "null" || second["type"] == "null")
            {
                let real = if first["type"] == "null" { second } else { first };
                let real = real.as_object().cloned().unwrap_or_default();
                object.remove("oneOf");
                object.extend(real);
            }
            if let Some(Value::Array(types)) = object.get("type")
                && let Some(real) = types.iter().find(|name| *name != "null")
            {
                object["type"] = real.clone();
            }
            object.values_mut().for_each(drop_nulls);
        }
        _ => {}
    }
}
