//! The HTTP service.

mod exchange;
mod page;
mod pool;
mod router;
mod routes;
mod settings;
mod spec;

use std::io;
use std::sync::Arc;
use std::time::Duration;

use tokio::net::TcpListener;

pub use settings::{CONFIG_VARIABLE, LogLevel, Settings};
pub use spec::openapi_json;

/// Serves on `listener` until `shutdown` completes, then finishes the requests in progress.
pub async fn serve(
    listener: TcpListener,
    settings: &Settings,
    shutdown: impl Future<Output = ()> + Send + 'static,
) -> io::Result<()> {
    let work_timeout = Duration::from_millis(settings.work_timeout_ms);
    let service = exchange::Service {
        pool: pool::Pool::new(settings.threads, work_timeout).map_err(io::Error::other)?,
        max_body_bytes: settings.max_body_bytes,
    };
    axum::serve(listener, router::router(Arc::new(service))).with_graceful_shutdown(shutdown).await
}
