//! The routes behind their layers, with the documentation and the refusals of unknown requests.

use std::sync::Arc;

use axum::Router;
use axum::extract::Request;
use axum::http::{Method, StatusCode, header};
use axum::middleware::{Next, from_fn};
use axum::response::{IntoResponse, Response};
use axum::routing::get;
use utoipa_swagger_ui::{Config, SwaggerUi};

use super::exchange::Service;
use super::routes::documented;
use super::{page, spec};
use crate::api::problem::{Problem, ProblemCode};

pub fn router(service: Arc<Service>) -> Router {
    let document = axum::body::Bytes::from(spec::openapi_json());
    let serve_document = async move || ([(header::CONTENT_TYPE, "application/json")], document);
    // The default validator is a site on the internet.
    let docs =
        SwaggerUi::new("/docs").config(Config::from("../openapi.json").validator_url("none"));
    Router::from(documented())
        .route("/openapi.json", get(serve_document))
        .merge(Router::from(docs).layer(from_fn(missing_file_as_problem)))
        .merge(page::routes())
        .fallback(async || not_found())
        .method_not_allowed_fallback(method_not_allowed)
        .with_state(service)
}

fn not_found() -> Problem {
    Problem::new(ProblemCode::NotFound, "there is no such route; /docs lists them")
}

async fn missing_file_as_problem(request: Request, next: Next) -> Response {
    let response = next.run(request).await;
    match response.status() {
        StatusCode::NOT_FOUND | StatusCode::BAD_REQUEST => not_found().into_response(),
        _ => response,
    }
}

async fn method_not_allowed(method: Method) -> Problem {
    let detail = format!("this route does not take {method}; the Allow header lists what it takes");
    Problem::new(ProblemCode::MethodNotAllowed, detail)
}
