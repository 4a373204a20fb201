//! Gives each request an id, a log line and its place in the metrics.
//!
//! Nothing that a caller wrote is recorded, except an id of plain characters.

use std::hash::{BuildHasher, RandomState};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Instant;

use axum::Router;
use axum::extract::Request;
use axum::http::{HeaderName, HeaderValue, Method, header};
use axum::response::Response;
use tower_service::Service as _;

use super::exchange::Service;
use super::guard::Caller;
use crate::api::problem::ProblemCode;

pub const REQUEST_ID: HeaderName = HeaderName::from_static("x-request-id");
/// As nginx records a request whose client left.
const CLIENT_LEFT: u16 = 499;

/// The routes as a connection calls them.
pub struct Observed {
    pub service: Arc<Service>,
    router: Router,
    /// The only paths that logs and metrics name, so that callers cannot add series.
    routes: Vec<String>,
    process_id: u64,
    requests: AtomicU64,
}

impl Observed {
    pub fn new(service: Arc<Service>, router: Router, routes: Vec<String>) -> Self {
        let process_id = RandomState::new().hash_one(std::process::id());
        Self { service, router, routes, process_id, requests: 0.into() }
    }

    pub async fn call(&self, mut request: Request) -> Response {
        let route = self.routes.iter().find(|route| *route == request.uri().path());
        let methods = [Method::POST, Method::GET, Method::HEAD, Method::OPTIONS];
        let mut record = Record {
            service: &self.service,
            id: self.id(&request),
            method: methods.into_iter().find(|method| method == request.method()),
            route: route.map_or("other", String::as_str),
            started: Instant::now(),
            status: CLIENT_LEFT,
            code: None,
            caller: Caller::default(),
        };
        request.extensions_mut().insert(record.caller.clone());
        let Ok(mut response) = self.router.clone().call(request).await;
        record.status = response.status().as_u16();
        record.code = response.extensions_mut().remove();
        let headers = response.headers_mut();
        headers.insert(REQUEST_ID, record.id.clone());
        headers.insert(header::X_CONTENT_TYPE_OPTIONS, HeaderValue::from_static("nosniff"));
        response
    }

    fn id(&self, request: &Request) -> HeaderValue {
        let is_plain = |id: &&HeaderValue| {
            let is_plain = |byte: &u8| byte.is_ascii_alphanumeric() || b"-_.:/=+".contains(byte);
            (1..=128).contains(&id.len()) && id.as_bytes().iter().all(is_plain)
        };
        let id = match request.headers().get(REQUEST_ID).filter(is_plain) {
            // A copy, because the original keeps the connection's buffer alive.
            Some(id) => HeaderValue::from_bytes(id.as_bytes()),
            None => {
                let count = self.requests.fetch_add(1, Ordering::Relaxed);
                format!("{:016x}-{count}", self.process_id).try_into()
            }
        };
        id.unwrap_or(HeaderValue::from_static("none"))
    }
}

/// Written when dropped, which also happens when the client leaves.
struct Record<'a> {
    service: &'a Service,
    id: HeaderValue,
    method: Option<Method>,
    route: &'a str,
    started: Instant,
    status: u16,
    code: Option<ProblemCode>,
    caller: Caller,
}

impl Drop for Record<'_> {
    fn drop(&mut self) {
        let (metrics, took) = (&self.service.metrics, self.started.elapsed());
        let code = self.code.and_then(|code| serde_json::to_value(code).ok());
        let code = code.as_ref().and_then(|code| code.as_str());
        metrics.requests.with_label_values(&[self.route, &self.status.to_string()]).inc();
        metrics.latency.with_label_values(&[self.route]).observe(took.as_secs_f64());
        code.inspect(|code| metrics.refusals.with_label_values(&[code]).inc());

        macro_rules! log {
            ($level:ident) => {
                tracing::$level!(
                    request_id = self.id.to_str().ok(),
                    method = self.method.as_ref().map_or("other", Method::as_str),
                    route = self.route,
                    status = self.status,
                    duration_ms = took.as_micros() as f64 / 1e3,
                    key = self.caller.0.get().map(|name| &**name),
                    code,
                    "request"
                )
            };
        }
        match (self.status, self.route) {
            (500, _) => log!(error),
            (200, "/healthz" | "/readyz" | "/metrics") | (503, "/readyz") => log!(debug),
            (503, _) => log!(warn),
            _ => log!(info),
        }
    }
}
