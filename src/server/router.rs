//! The routes behind their layers, with the documentation and the refusals of unknown requests.

use std::sync::Arc;

use axum::Router;
use axum::extract::Request;
use axum::http::{StatusCode, header};
use axum::middleware::{Next, from_fn, from_fn_with_state};
use axum::response::{IntoResponse, Redirect, Response};
use axum::routing::get;
use utoipa_swagger_ui::{Config, SwaggerUi};

use super::exchange::{Service, refuse};
use super::keys::Keys;
use super::observe::Observed;
use super::routes::documented;
use super::{guard, page, spec};
use crate::api::faults::excerpt;
use crate::api::problem::{Problem, ProblemCode};

pub fn routes(service: Arc<Service>, keys: Keys) -> Observed {
    let document = axum::body::Bytes::from(spec::openapi_json());
    let serve_document = async move || ([(header::CONTENT_TYPE, "application/json")], document);
    // The default validator is a site on the internet.
    let docs =
        SwaggerUi::new("/docs").config(Config::from("../openapi.json").validator_url("none"));
    let (api, described) = documented().split_for_parts();
    let mut router = api
        .route("/openapi.json", get(serve_document))
        .merge(Router::from(docs).layer(from_fn(amend_docs)))
        .merge(page::routes())
        .fallback(async |request: Request| refuse(request, not_found()).await)
        .method_not_allowed_fallback(method_not_allowed);
    if !keys.is_empty() {
        router = router.layer(from_fn_with_state(Arc::new(keys), guard::require_key));
    }
    if !service.settings.cors_origins.is_empty() {
        router = router.layer(guard::cors(&service.settings.cors_origins));
    }
    let others = ["/", "/docs/", "/openapi.json"].map(String::from);
    let paths = described.paths.paths.into_keys().chain(others).collect();
    Observed::new(Arc::clone(&service), router.with_state(service), paths)
}

fn not_found() -> Problem {
    Problem::new(ProblemCode::NotFound, "there is no such route; /docs lists them")
}

async fn amend_docs(request: Request, next: Next) -> Response {
    let response = next.run(request).await;
    match response.status() {
        StatusCode::NOT_FOUND | StatusCode::BAD_REQUEST => not_found().into_response(),
        // Relative, so that it stays under a proxy's path prefix.
        StatusCode::SEE_OTHER => Redirect::to("docs/").into_response(),
        _ => response,
    }
}

async fn method_not_allowed(request: Request) -> Response {
    let method = excerpt(request.method().as_str(), 20);
    let detail = format!("this route does not take {method}; the Allow header lists what it takes");
    refuse(request, Problem::new(ProblemCode::MethodNotAllowed, detail)).await
}
