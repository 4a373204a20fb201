//! Problem classification.

use std::sync::Arc;

use axum::extract::{Request, State};
use axum::response::Response;
use utoipa_axum::routes;

use super::{Routes, Service, example};
use crate::api::classify::{self, Classification, ClassifyRequest};
use crate::api::problem::Problem;

pub fn routes() -> Routes {
    Routes::new().routes(routes!(classify_problem))
}

/// A problem's notation from its description or the reverse, and the route that solves it.
#[utoipa::path(post, path = "/v1/problems/classify", tag = "problems", operation_id = "classify_problem",
    request_body(content = ClassifyRequest, example = json!(example(include_str!("../../../examples/classify.json")))),
    responses((status = 200, description = "The class, whether or not a route solves it.", body = Classification))
)]
async fn classify_problem(
    State(service): State<Arc<Service>>,
    request: Request,
) -> Result<Response, Problem> {
    service.answer(request, classify::classify).await
}
