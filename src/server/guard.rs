//! Who may call: keys, rate limits, and pages on other sites.

use std::sync::{Arc, OnceLock};
use std::time::Duration;

use axum::extract::{Request, State};
use axum::http::{HeaderValue, Method, header};
use axum::middleware::Next;
use axum::response::Response;
use tower_http::cors::{AllowOrigin, CorsLayer};

use super::exchange::refuse;
use super::keys::Keys;
use super::observe::REQUEST_ID;
use crate::api::problem::{Problem, ProblemCode};

/// Takes the name of a request's key to its log line, which is written even if the client leaves.
#[derive(Clone, Default)]
pub struct Caller(pub Arc<OnceLock<Arc<str>>>);

/// Health routes, documents and the page's files are open.
pub fn needs_key(path: &str) -> bool {
    path.starts_with("/v1/") || path == "/metrics"
}

pub async fn require_key(State(keys): State<Arc<Keys>>, request: Request, next: Next) -> Response {
    if !needs_key(request.uri().path()) {
        return next.run(request).await;
    }
    let Some(key) = keys.find(request.headers()) else {
        let detail = "send a valid key in the header Authorization: Bearer KEY";
        let mut response = refuse(request, Problem::new(ProblemCode::Unauthorized, detail)).await;
        response.headers_mut().insert(header::WWW_AUTHENTICATE, HeaderValue::from_static("Bearer"));
        return response;
    };
    if let Some(Caller(name)) = request.extensions().get() {
        _ = name.set(Arc::clone(&key.name));
    }
    match key.spend() {
        Ok(()) => next.run(request).await,
        Err(wait) => {
            let seconds = (wait.as_secs_f64().ceil() as u64).max(1);
            let detail = format!(
                "the key {:?} has used up its rate; try again in {seconds} s, or send items in batches",
                key.name
            );
            let mut response =
                refuse(request, Problem::new(ProblemCode::RateLimited, detail)).await;
            response.headers_mut().insert(header::RETRY_AFTER, seconds.into());
            response
        }
    }
}

pub fn cors(origins: &[String]) -> CorsLayer {
    let allowed = match origins.iter().any(|origin| origin == "*") {
        true => AllowOrigin::any(),
        false => AllowOrigin::list(
            origins.iter().filter_map(|origin| origin.to_lowercase().parse().ok()),
        ),
    };
    CorsLayer::new()
        .allow_origin(allowed)
        .allow_methods([Method::GET, Method::POST])
        .allow_headers([
            header::AUTHORIZATION,
            header::CONTENT_TYPE,
            header::CONTENT_ENCODING,
            REQUEST_ID,
        ])
        .expose_headers([header::RETRY_AFTER, REQUEST_ID])
        .max_age(Duration::from_secs(600))
}
