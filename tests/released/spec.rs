//! The OpenAPI document only grows. `openapi.json` here is the released one without its prose.

use std::collections::BTreeSet;

use serde_json::{Value, json};

/// Whoever writes a value may be given more freedom; whoever reads it, more guarantees.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Side {
    Request,
    Reply,
}

const FLOORS: [&str; 4] = ["minimum", "exclusiveMinimum", "minItems", "minLength"];
const CEILINGS: [&str; 4] = ["maximum", "exclusiveMaximum", "maxItems", "maxLength"];

struct Comparison<'a> {
    released: &'a Value,
    current: &'a Value,
    compared: BTreeSet<(&'a str, Side)>,
    breaks: BTreeSet<String>,
}

/// Where a caller of `released` could fail against `current`.
fn breaks(released: &Value, current: &Value) -> BTreeSet<String> {
    let mut comparison =
        Comparison { released, current, compared: BTreeSet::new(), breaks: BTreeSet::new() };
    for part in ["/paths", "/components/securitySchemes"] {
        let new = current.pointer(part).unwrap_or(&Value::Null);
        comparison.kept(released.pointer(part).unwrap(), new, part, Side::Reply);
    }
    comparison.breaks
}

fn list(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], Vec::as_slice)
}

impl<'a> Comparison<'a> {
    fn require(&mut self, holds: bool, at: &str, what: &str) {
        if !holds {
            self.breaks.insert(format!("{at}: {what}"));
        }
    }

    /// Outside schemas, all that was there must still be there.
    fn kept(&mut self, old: &'a Value, new: &'a Value, at: &str, side: Side) {
        match old {
            _ if new.is_null() => self.require(false, at, "is gone"),
            Value::Object(parts) => {
                let asks_more = list(&new["parameters"]).iter().any(|p| p["required"] == true);
                self.require(!asks_more, at, "requires a new parameter");
                for (key, part) in parts {
                    let at = format!("{at}/{key}");
                    match key.as_str() {
                        "schema" => self.schema(part, &new[key], &at, side),
                        "requestBody" => self.kept(part, &new[key], &at, Side::Request),
                        _ => self.kept(part, &new[key], &at, side),
                    }
                }
            }
            Value::Array(entries) => {
                self.require(entries.iter().all(|e| list(new).contains(e)), at, "lost an entry");
            }
            _ => self.require(old == new, at, "changed"),
        }
    }

    fn schema(&mut self, old: &'a Value, new: &'a Value, at: &str, side: Side) {
        if new.is_null() {
            return self.require(false, at, "is gone");
        }
        // Generated clients name their classes after the references.
        for key in ["$ref", "type", "format", "pattern"] {
            self.require(old[key] == new[key], at, &format!("has another {key}"));
        }
        if let Some((_, name)) = old["$ref"].as_str().and_then(|path| path.rsplit_once('/'))
            && self.compared.insert((name, side))
        {
            let named = |spec: &'a Value| &spec["components"]["schemas"][name];
            self.schema(named(self.released), named(self.current), name, side);
        }
        for (field, property) in old["properties"].as_object().into_iter().flatten() {
            self.schema(property, &new["properties"][field], &format!("{at}.{field}"), side);
        }
        for key in ["items", "additionalProperties"] {
            if old[key].is_object() {
                self.schema(&old[key], &new[key], &format!("{at}[]"), side);
            }
        }
        let within =
            |part: &Value, whole: &Value| list(part).iter().all(|e| list(whole).contains(e));
        self.require(within(&old["enum"], &new["enum"]), at, "lost a choice");
        if side == Side::Reply {
            return self.require(
                within(&old["required"], &new["required"]),
                at,
                "may lack a field",
            );
        }
        self.require(within(&new["required"], &old["required"]), at, "requires a new field");
        self.require(old["enum"].is_null() == new["enum"].is_null(), at, "is now a choice");
        for (keys, open) in [(FLOORS, f64::NEG_INFINITY), (CEILINGS, f64::INFINITY)] {
            for key in keys {
                let [old, new] = [old, new].map(|schema| schema[key].as_f64().unwrap_or(open));
                let is_wider = if open < 0.0 { new <= old } else { new >= old };
                self.require(is_wider, at, &format!("has a tighter {key}"));
            }
        }
    }
}

fn released() -> Value {
    serde_json::from_str(include_str!("openapi.json")).unwrap()
}

#[test]
fn the_document_has_only_grown() {
    let current = serde_json::from_str(&replenish::server::openapi_json()).unwrap();
    let breaks = breaks(&released(), &current);
    assert!(breaks.is_empty(), "{breaks:#?}");
}

#[test]
fn the_comparison_tells_a_break_from_growth() {
    let released = released();
    let breaks_with = |place: &str, key: &str, value: Value| {
        let mut changed = released.clone();
        let place = place.replace('#', "/components/schemas/");
        changed.pointer_mut(&place).unwrap()[key] = value;
        !breaks(&released, &changed).is_empty()
    };
    let (route, on_hand) = ("/paths/~1v1~1kpis/post", "#StockRequest/properties/on_hand");
    for (place, key, value) in [
        ("/paths", "/v1/kpis", Value::Null),
        (route, "operationId", json!("other")),
        (route, "security", json!([{"api_key": []}])),
        (route, "parameters", json!([{"name": "store", "required": true}])),
        ("/components/schemas", "PackCount", Value::Null),
        ("#StockRequest/properties", "backorders", Value::Null),
        ("#StockRequest", "required", json!(["on_hand", "backorders"])),
        (on_hand, "type", json!("integer")),
        (on_hand, "maximum", json!(10)),
        (on_hand, "minimum", json!(1)),
        ("#HistoryRequest/properties/sales/items", "type", json!("string")),
        ("#CalendarRequest/properties/start", "enum", json!(["2027-01-04"])),
        ("#UnmetDemand", "enum", json!(["lost"])),
        ("#Recommendation", "required", json!([])),
    ] {
        assert!(breaks_with(place, key, value), "{place} {key} should be a break");
    }
    for (place, key, value) in [
        ("/paths", "/v1/new", json!({})),
        ("#StockRequest/properties", "new", json!({"type": "number"})),
        ("#StockRequest", "required", json!([])),
        (on_hand, "maximum", json!(1e300)),
        ("#Overdue", "enum", json!(["expect", "ignore", "new"])),
    ] {
        assert!(!breaks_with(place, key, value), "{place} {key} should be growth");
    }
}
