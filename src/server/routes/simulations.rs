//! Simulations, KPIs and forecasts.

use std::sync::Arc;

use axum::extract::{Request, State};
use axum::response::Response;
use utoipa_axum::routes;

use super::{Routes, Service, example};
use crate::api::problem::Problem;
use crate::api::simulations::{self, ForecastsReply, ForecastsRequest};

pub fn routes() -> Routes {
    Routes::new().routes(routes!(forecasts))
}

/// What the built-in forecaster makes of sales histories.
#[utoipa::path(post, path = "/v1/forecasts", tag = "simulations", operation_id = "forecast_sales",
    request_body(content = ForecastsRequest, example = json!(example(include_str!("../../../examples/forecasts.json")))),
    responses((status = 200, description = "A forecast for each item. A bad item has an error in its place.", body = ForecastsReply))
)]
async fn forecasts(
    State(service): State<Arc<Service>>,
    request: Request,
) -> Result<Response, Problem> {
    service.answer(request, simulations::forecasts).await
}
