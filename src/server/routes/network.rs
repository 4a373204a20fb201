//! A warehouse and its stores.

use std::sync::Arc;

use axum::extract::{Request, State};
use axum::response::Response;
use utoipa_axum::routes;

use super::{Routes, Service, example};
use crate::api::network::{NetworkReply, NetworkRequest, network};
use crate::api::problem::Problem;

pub fn routes() -> Routes {
    Routes::new().routes(routes!(order_for_network))
}

/// What a warehouse buys, and what it ships to each of its stores.
#[utoipa::path(post, path = "/v1/orders/network", tag = "orders", operation_id = "recommend_network",
    request_body(content = NetworkRequest, example = json!(example(include_str!("../../../examples/network.json")))),
    responses((status = 200, description = "For each item, an order for the warehouse and for each store. A bad item or store has an error in its place.", body = NetworkReply))
)]
async fn order_for_network(
    State(service): State<Arc<Service>>,
    request: Request,
) -> Result<Response, Problem> {
    service.answer(request, network).await
}
