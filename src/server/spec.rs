//! The OpenAPI document, generated from the routes.

use serde_json::{Value, json};
use utoipa::OpenApi;

use super::routes;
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
const REFUSALS: [(&str, &str); 6] = [
    ("400", "The body is not JSON."),
    ("413", "The body is too large."),
    ("415", "The content type is not application/json."),
    ("422", "The request breaks rules; `errors` lists them all."),
    ("500", "A fault of the service."),
    ("503", "The work passed its deadline."),
];

pub fn document() -> Value {
    let mut spec = json!(routes::documented().into_openapi());
    drop_nulls(&mut spec["components"]);
    let paths = spec["paths"].as_object_mut().into_iter().flat_map(|paths| paths.values_mut());
    for operation in paths.filter_map(|path| path.get_mut("post")) {
        for (status, description) in REFUSALS {
            operation["responses"][status] = json!({
                "description": description,
                "content": {"application/problem+json": {"schema": {"$ref": "#/components/schemas/Problem"}}},
            });
        }
    }
    spec
}

/// The document as `/openapi.json` serves it and `openapi/openapi.json` holds it.
pub fn openapi_json() -> String {
    format!("{:#}\n", document())
}
