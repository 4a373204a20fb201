//! The HTTP service.
//!
//! A request passes through `connection`, `observe`, `guard`, its route and `exchange`, and then
//! `solve` runs on the `pool`.

mod appetite;
mod body;
mod connection;
mod decisions;
mod exchange;
mod guard;
mod keys;
mod listener;
pub(crate) mod logs;
mod memory;
mod metrics;
mod observe;
mod page;
mod pool;
mod router;
mod routes;
mod settings;
mod solve;
mod spec;
mod watchdog;

use std::io;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use tokio::net::TcpListener;

use keys::Keys;
pub(crate) use settings::CONFIG_VARIABLE;
pub use settings::{LogFormat, LogLevel, Secret, Settings};
pub use spec::openapi_json;

/// The life of the service, in order.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Phase {
    Serving,
    /// Not ready, but still taking work until the balancer has noticed.
    Leaving,
    /// Refusing new work.
    Finishing,
    /// Refusing the work that did not finish in time.
    Abandoning,
}

/// Serves on `listener` until `shutdown` completes, then finishes the requests in progress.
pub async fn serve(
    listener: TcpListener,
    settings: &Settings,
    shutdown: impl Future<Output = ()> + Send + 'static,
) -> io::Result<()> {
    let keys = Keys::load(settings, listener.local_addr()?.ip()).map_err(io::Error::other)?;
    serve_with(keys, listener, settings, shutdown).await
}

/// As [`serve`], on the address in `settings`, which is not opened until the keys allow it.
pub(crate) async fn listen_and_serve(
    settings: &Settings,
    shutdown: impl Future<Output = ()>,
) -> Result<(), String> {
    let address = settings.listen;
    let keys = Keys::load(settings, address.ip())?;
    let listener = listener::bind(address).map_err(|error| {
        format!("cannot listen on {address}: {error}; choose another address with --listen")
    })?;
    let served = serve_with(keys, listener, settings, shutdown).await;
    served.map_err(|error| format!("cannot start: {error}"))
}

async fn serve_with(
    keys: Keys,
    listener: TcpListener,
    settings: &Settings,
    shutdown: impl Future<Output = ()>,
) -> io::Result<()> {
    let address = listener.local_addr()?;
    let access = if keys.is_empty() { "no key" } else { "a key" };
    let routes = router::routes(Arc::new(exchange::Service::new(settings)?), keys);
    tracing::info!(
        "listening on http://{address} (the API needs {access}, and is described at /docs)"
    );
    listener::run(listener, Arc::new(routes), shutdown).await;
    Ok(())
}

/// No lock in this module guards a state that a panic could leave half changed.
fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
