//! Promotions bought in mixed packs.

use std::sync::Arc;

use axum::extract::{Request, State};
use axum::response::Response;
use serde_json::Value;
use utoipa_axum::routes;

use super::Routes;
use crate::api::problem::Problem;
use crate::api::promotions::{
    self, PromotionFrontier, PromotionPlan, PromotionRequest, PromotionReview,
};
use crate::server::exchange::Service;

pub fn routes() -> Routes {
    Routes::new().routes(routes!(optimize)).routes(routes!(frontier)).routes(routes!(score))
}

fn example(text: &str) -> Value {
    serde_json::from_str(text).unwrap_or_default()
}

/// How many of each pack each store should get.
#[utoipa::path(post, path = "/v1/promotions/optimize", tag = "promotions",
    operation_id = "optimize_promotion",
    request_body(content = PromotionRequest,
        example = json!(example(include_str!("../../../examples/promotion.json")))),
    responses((status = 200, description = "The plan, or why there is none.", body = PromotionPlan))
)]
async fn optimize(
    State(service): State<Arc<Service>>,
    request: Request,
) -> Result<Response, Problem> {
    service.answer(request, promotions::optimize).await
}

/// Plans from least leftover to least lost sales.
#[utoipa::path(post, path = "/v1/promotions/frontier", tag = "promotions",
    operation_id = "promotion_frontier",
    request_body(content = PromotionRequest,
        example = json!(example(include_str!("../../../examples/promotion-frontier.json")))),
    responses((status = 200, description = "The trade-off curve.", body = PromotionFrontier))
)]
async fn frontier(
    State(service): State<Arc<Service>>,
    request: Request,
) -> Result<Response, Problem> {
    service.answer(request, promotions::frontier).await
}

/// Scores the buyer's own plan against the forecast, the rules and actual sales.
#[utoipa::path(post, path = "/v1/promotions/score", tag = "promotions",
    operation_id = "score_promotion",
    request_body(content = PromotionRequest,
        example = json!(example(include_str!("../../../examples/promotion-score.json")))),
    responses((status = 200, description = "The plan's figures.", body = PromotionReview))
)]
async fn score(State(service): State<Arc<Service>>, request: Request) -> Result<Response, Problem> {
    service.answer(request, promotions::score).await
}
