//! Orders for single items.

use std::sync::Arc;

use axum::extract::{Request, State};
use axum::response::Response;
use utoipa_axum::routes;

use super::{Routes, Service, example};
use crate::api::orders::{self, BatchReply, BatchRequest, OrderRequest};
use crate::api::problem::Problem;
use crate::order::Recommendation;

pub fn routes() -> Routes {
    Routes::new().routes(routes!(recommend)).routes(routes!(batch))
}

/// What to order now for one item, and why.
#[utoipa::path(post, path = "/v1/orders/recommend", tag = "orders", operation_id = "recommend_order",
    request_body(content = OrderRequest, example = json!(example(include_str!("../../../examples/order.json")))),
    responses((status = 200, description = "The order. Warnings say what was assumed.", body = Recommendation))
)]
async fn recommend(
    State(service): State<Arc<Service>>,
    request: Request,
) -> Result<Response, Problem> {
    service.answer(request, orders::recommend).await
}

/// What to order now for many independent items.
#[utoipa::path(post, path = "/v1/orders/batch", tag = "orders", operation_id = "recommend_batch",
    request_body(content = BatchRequest, example = json!(example(include_str!("../../../examples/batch.json")))),
    responses((status = 200, description = "A result for each item. A bad item has an error in its place.", body = BatchReply))
)]
async fn batch(State(service): State<Arc<Service>>, request: Request) -> Result<Response, Problem> {
    service.answer(request, orders::batch).await
}
