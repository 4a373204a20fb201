//! Simulations, KPIs and forecasts.

use std::sync::Arc;

use axum::extract::{Request, State};
use axum::response::Response;
use utoipa_axum::routes;

use super::{Routes, Service, example};
use crate::api::problem::Problem;
use crate::api::simulations::{
    self, ForecastsReply, ForecastsRequest, KpisRequest, SimulationRequest,
};
use crate::simulation::{LedgerReport, SimulationReport};

pub fn routes() -> Routes {
    Routes::new().routes(routes!(simulate)).routes(routes!(kpis)).routes(routes!(forecasts))
}

/// What several ways of ordering would do on the same demand.
#[utoipa::path(post, path = "/v1/simulations", tag = "simulations", operation_id = "simulate_policies",
    request_body(content = SimulationRequest, example = json!(example(include_str!("../../../examples/simulation.json")))),
    responses((status = 200, description = "Each policy's KPIs and costs, and how they compare.", body = SimulationReport))
)]
async fn simulate(
    State(service): State<Arc<Service>>,
    request: Request,
) -> Result<Response, Problem> {
    service.answer(request, simulations::simulate).await
}

/// The KPIs of a recorded ledger.
#[utoipa::path(post, path = "/v1/kpis", tag = "simulations", operation_id = "measure_kpis",
    request_body(content = KpisRequest, example = json!(example(include_str!("../../../examples/kpis.json")))),
    responses((status = 200, description = "The KPIs that the records support, and where stock does not add up.", body = LedgerReport))
)]
async fn kpis(State(service): State<Arc<Service>>, request: Request) -> Result<Response, Problem> {
    service.answer(request, simulations::kpis).await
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
