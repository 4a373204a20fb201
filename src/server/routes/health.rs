//! The probes and the metrics.

use std::sync::Arc;

use axum::extract::State;
use axum::http::header;
use axum::response::{IntoResponse, Response};
use serde::Serialize;
use utoipa::ToSchema;
use utoipa_axum::routes;

use super::{Routes, Service};
use crate::api::problem::Problem;
use crate::server::Phase;
use crate::server::exchange::shutting_down;

pub fn routes() -> Routes {
    Routes::new().routes(routes!(health)).routes(routes!(ready)).routes(routes!(metrics))
}

/// The state of the process.
#[derive(Serialize, ToSchema)]
struct Health {
    /// Always `ok`.
    status: &'static str,
    /// The service's version.
    version: &'static str,
}

/// Whether the process is alive.
#[utoipa::path(get, path = "/healthz", tag = "operations", responses(
    (status = 200, description = "It is.", body = Health, example = json!({"status": "ok", "version": "0.1.0"}))
))]
async fn health() -> Response {
    let health = Health { status: "ok", version: env!("CARGO_PKG_VERSION") };
    ([(header::CONTENT_TYPE, "application/json")], serde_json::json!(health).to_string())
        .into_response()
}

/// Whether a load balancer should send work here.
#[utoipa::path(get, path = "/readyz", tag = "operations", responses(
    (status = 200, description = "It should.", body = Health, example = json!({"status": "ok", "version": "0.1.0"})),
    (status = 503, description = "The process is stopping.", body = Problem, content_type = "application/problem+json")
))]
async fn ready(State(service): State<Arc<Service>>) -> Result<Response, Problem> {
    let is_ready = *service.phase.borrow() == Phase::Serving;
    if is_ready { Ok(health().await) } else { Err(shutting_down()) }
}

/// Latency, decisions, queue depth, refusals and memory, for Prometheus.
#[utoipa::path(get, path = "/metrics", tag = "operations", responses(
    (status = 200, description = "Prometheus's text format.", body = String, content_type = "text/plain")
))]
async fn metrics(State(service): State<Arc<Service>>) -> impl IntoResponse {
    let text = service.metrics.render(&service.memory);
    ([(header::CONTENT_TYPE, "text/plain; version=0.0.4; charset=utf-8")], text)
}
