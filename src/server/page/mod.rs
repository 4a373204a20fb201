//! The planner's page. It is a client of the public API like any other; `web` holds its source.

mod files;

use axum::Router;
use axum::http::{HeaderMap, HeaderValue, StatusCode, header};
use axum::response::{IntoResponse, Response};
use axum::routing::get;

use super::body::accepts_gzip;
use files::{CHART_SCRIPT, File, INDEX, SOURCES};

/// Plotly needs the hash, which is that of an empty `<style>` element, and `data:` images.
const POLICY: &str = "default-src 'none'; script-src 'self'; connect-src 'self'; \
    img-src 'self' data:; \
    style-src 'self' 'sha256-47DEQpj8HBSa+/TImW+5JCeuQeRkm5NMpJWZG3hSuFU='; \
    base-uri 'none'; form-action 'none'; frame-ancestors 'none'";

/// Its files are served without a key.
pub fn routes<S: Clone + Send + Sync + 'static>() -> Router<S> {
    let index = ("/".to_owned(), File::new("index.html", INDEX));
    let sources =
        SOURCES.iter().map(|&(name, text)| (format!("/page/{name}"), File::new(name, text)));
    let router = Router::new().route("/page/plotly.min.js", get(chart_script));
    sources.chain([index]).fold(router, |router, (path, file)| {
        router.route(&path, get(async move |request: HeaderMap| respond(&file, &request)))
    })
}

async fn chart_script(request: HeaderMap) -> Result<Response, StatusCode> {
    // The first call unpacks a megabyte.
    let response = tokio::task::spawn_blocking(move || respond(&CHART_SCRIPT, &request));
    response.await.map_err(|_| StatusCode::INTERNAL_SERVER_ERROR)
}

fn respond(file: &File, request: &HeaderMap) -> Response {
    let headers = [
        (header::CONTENT_TYPE, file.content_type),
        (header::CONTENT_SECURITY_POLICY, POLICY),
        (header::X_CONTENT_TYPE_OPTIONS, "nosniff"),
        (header::REFERRER_POLICY, "no-referrer"),
        // Browsers ask each time, so an upgrade never leaves them with old and new modules mixed.
        (header::CACHE_CONTROL, "no-cache"),
        (header::ETAG, &file.etag),
        (header::VARY, "accept-encoding"),
    ];
    let cached = request.get(header::IF_NONE_MATCH).and_then(|tags| tags.to_str().ok());
    if cached.is_some_and(|tags| tags.split(',').any(|tag| tag.trim() == file.etag)) {
        return (StatusCode::NOT_MODIFIED, headers).into_response();
    }
    match file.gzip.clone().filter(|_| accepts_gzip(request)) {
        Some(gzip) => {
            let encoding = [(header::CONTENT_ENCODING, HeaderValue::from_static("gzip"))];
            (headers, encoding, gzip).into_response()
        }
        None => (headers, file.body.clone()).into_response(),
    }
}
