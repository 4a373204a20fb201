//! Joint orders.

use std::sync::Arc;

use axum::extract::{Request, State};
use axum::response::Response;
use utoipa_axum::routes;

use super::{Routes, Service, example};
use crate::api::joint::{JointReply, JointRequest, joint};
use crate::api::problem::Problem;

pub fn routes() -> Routes {
    Routes::new().routes(routes!(order_jointly))
}

/// Purchase orders for items that share a supplier, a truck or a budget.
#[utoipa::path(post, path = "/v1/orders/joint", tag = "orders", operation_id = "recommend_joint",
    request_body(content = JointRequest, example = json!(example(include_str!("../../../examples/joint.json")))),
    responses((status = 200, description = "A result for each item and a purchase order for each supplier. A bad item has an error in its place.", body = JointReply))
)]
async fn order_jointly(
    State(service): State<Arc<Service>>,
    request: Request,
) -> Result<Response, Problem> {
    service.answer(request, joint).await
}
