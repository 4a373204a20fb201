//! The routes. Each is registered together with its OpenAPI entry.

mod health;
mod joint;
mod network;
mod orders;
mod problems;
mod promotions;
mod simulations;
mod tables;

use std::sync::Arc;

use utoipa::OpenApi;
use utoipa_axum::router::OpenApiRouter;

use super::exchange::Service;
use super::spec;

type Routes = OpenApiRouter<Arc<Service>>;

pub fn documented() -> Routes {
    Routes::with_openapi(spec::Root::openapi())
        .merge(orders::routes())
        .merge(joint::routes())
        .merge(network::routes())
        .merge(promotions::routes())
        .merge(simulations::routes())
        .merge(tables::routes())
        .merge(problems::routes())
        .merge(health::routes())
}

/// A file in `examples/`, for the spec. A test runs each of them.
fn example(json: &str) -> serde_json::Value {
    serde_json::from_str(json).unwrap_or_default()
}
