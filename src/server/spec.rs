//! The OpenAPI document, generated from the routes.

use serde_json::{Value, json};
use utoipa::OpenApi;

use super::{guard, routes};
use crate::api::problem::Problem;
use crate::api::schema::drop_nulls;

#[derive(OpenApi)]
#[openapi(
    info(
        description = "Tells a retailer what to order, and why. Periods count from 0, which is now. \
        Quantities are in stock units, never packs. Money is in any one currency."
    ),
    components(schemas(Problem))
)]
pub struct Root;

/// The refusals that any route with a body can give.
const BODY_REFUSALS: [(&str, &str); 7] = [
    ("400", "The body is not JSON."),
    ("408", "The request arrived too slowly."),
    ("413", "The body is too large, or the work needs too much memory."),
    (
        "415",
        "The content type is not application/json or application/*+json, or the encoding is not gzip.",
    ),
    ("422", "The request breaks rules; `errors` lists them all."),
    ("500", "A fault of the service."),
    ("503", "The service is overloaded or stopping, or the work passed its deadline."),
];

/// The optional lists for which empty differs from absent. A generated Java client sends `[]` for a
/// list that was never set, unless the list is marked `x-nullable`.
const NEVER_EMPTY_BY_DEFAULT: [(&str, &str); 4] = [
    ("ForecastsRequest", "levels"),
    ("SupplierRequest", "order_periods"),
    ("StockRequest", "open_orders"),
    ("PromotionStore", "proposed_packs"),
];

const KEY_REFUSALS: [(&str, &str); 2] =
    [("401", "The key is missing or wrong."), ("429", "The key has used up its rate.")];

pub fn document() -> Value {
    let mut spec = json!(routes::documented().into_openapi());
    // Without this the routes are taken to start at the host's root, outside a proxy's path prefix.
    spec["servers"] = json!([{"url": ".", "description": "Where this document is served."}]);
    drop_nulls(&mut spec["components"]);
    for (schema, list) in NEVER_EMPTY_BY_DEFAULT {
        spec["components"]["schemas"][schema]["properties"][list]["x-nullable"] = true.into();
    }
    spec["components"]["securitySchemes"]["api_key"] = json!({
        "type": "http",
        "scheme": "bearer",
        "description": "Needed once the service has been given keys.",
    });
    for (path, item) in spec["paths"].as_object_mut().into_iter().flatten() {
        for (method, operation) in item.as_object_mut().into_iter().flatten() {
            if method == "post" {
                add_refusals(operation, &BODY_REFUSALS);
            }
            if guard::needs_key(path) {
                add_refusals(operation, &KEY_REFUSALS);
                operation["security"] = json!([{"api_key": []}, {}]);
            }
        }
    }
    spec
}

fn add_refusals(operation: &mut Value, refusals: &[(&str, &str)]) {
    for &(status, description) in refusals {
        let response = &mut operation["responses"][status];
        *response = json!({
            "description": description,
            "content": {"application/problem+json": {"schema": {"$ref": "#/components/schemas/Problem"}}},
        });
        if matches!(status, "429" | "503") {
            response["headers"]["Retry-After"] = json!({
                "description": "Seconds to wait. Absent when the same request would fail again.",
                "schema": {"type": "integer"},
            });
        }
    }
}

/// The document as `/openapi.json` serves it and `openapi/openapi.json` holds it.
pub fn openapi_json() -> String {
    format!("{:#}\n", document())
}
