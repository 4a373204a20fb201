//! Takes connections, and stops in steps.

use std::convert::Infallible;
use std::io;
use std::net::SocketAddr;
use std::sync::Arc;
use std::time::Duration;

use tokio::net::{TcpListener, TcpSocket};
use tokio::sync::{Semaphore, watch};
use tokio::time::{sleep, timeout};

use super::metrics::Counted;
use super::observe::Observed;
use super::{Phase, connection};

/// Connections beyond `max_connections` that are taken to be refused, or to answer a probe.
/// Further ones wait in the system's backlog.
const SURPLUS_CONNECTIONS: usize = 128;
/// The time left to send the refusals of unfinished work.
const LAST_WORDS: Duration = Duration::from_secs(1);

pub fn bind(address: SocketAddr) -> io::Result<TcpListener> {
    let socket = if address.is_ipv4() { TcpSocket::new_v4() } else { TcpSocket::new_v6() }?;
    socket.set_reuseaddr(cfg!(unix))?;
    socket.bind(address)?;
    // With the usual backlog of 128, a burst of new clients waits a second for a retransmission.
    socket.listen(4096)
}

pub async fn run(listener: TcpListener, routes: Arc<Observed>, shutdown: impl Future<Output = ()>) {
    let service = &routes.service;
    // Every connection that may hold admitted work has a receiver.
    let at_work = watch::Sender::new(());
    let stop = async {
        shutdown.await;
        tracing::info!("stopping");
        service.phase.send_replace(Phase::Leaving);
        sleep(Duration::from_millis(service.settings.shutdown_delay_ms)).await;
        service.phase.send_replace(Phase::Finishing);
        let limit = Duration::from_millis(service.settings.shutdown_timeout_ms);
        if timeout(limit, at_work.closed()).await.is_err() {
            tracing::warn!("refusing the work that is left after shutdown_timeout_ms");
            service.phase.send_replace(Phase::Abandoning);
            _ = timeout(LAST_WORDS, at_work.closed()).await;
        }
        tracing::info!("stopped");
    };
    tokio::select! {
        () = stop => {}
        never = accept(&listener, &routes, &at_work) => match never {},
    }
}

async fn accept(
    listener: &TcpListener,
    routes: &Arc<Observed>,
    at_work: &watch::Sender<()>,
) -> Infallible {
    let service = &routes.service;
    let regular = Arc::new(Semaphore::new(service.settings.max_connections));
    let all = Arc::new(Semaphore::new(service.settings.max_connections + SURPLUS_CONNECTIONS));
    loop {
        let place = Arc::clone(&all).acquire_owned().await;
        let stream = match listener.accept().await {
            Ok((stream, _)) => stream,
            Err(error) if error.kind() == io::ErrorKind::ConnectionAborted => continue,
            Err(error) => {
                tracing::warn!("cannot take a connection: {error}");
                sleep(Duration::from_millis(100)).await;
                continue;
            }
        };
        let regular_place = Arc::clone(&regular).try_acquire_owned().ok();
        let working = (*service.phase.borrow() < Phase::Finishing).then(|| at_work.subscribe());
        let (routes, counted) = (Arc::clone(routes), Counted::new(&service.metrics.connections));
        tokio::spawn(async move {
            connection::serve(stream, routes, regular_place.is_none()).await;
            drop((place, regular_place, working, counted));
        });
    }
}
