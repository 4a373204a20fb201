//! One client's connection: its deadlines, and an end that lets the client read its last reply.

use std::convert::Infallible;
use std::io::{self, IoSlice};
use std::pin::{Pin, pin};
use std::sync::{Arc, Mutex};
use std::task::{Context, Poll, ready};
use std::time::{Duration, Instant};

use axum::body::{Body, HttpBody};
use axum::http::{HeaderValue, Request, header};
use hyper::body::Incoming;
use hyper::server::conn::http1;
use hyper::service::service_fn;
use hyper_util::rt::TokioIo;
use tokio::io::{AsyncRead, AsyncWrite, ReadBuf};
use tokio::net::TcpStream;
use tokio::time::{sleep, timeout};

use super::exchange::Service;
use super::observe::Observed;
use super::{Phase, locked};
use crate::api::problem::{Problem, ProblemCode};

/// The most that a connection buffers, and so the limit of a request's headers.
const BUFFER_BYTES: usize = 32 << 10;
/// A refused client that sends nothing for this long has finished its upload.
const SILENCE: Duration = Duration::from_secs(2);

/// While all connections are taken, those that send nothing make way after this long.
const CROWDED_MS: u64 = 5_000;

/// Marks a request on a connection beyond `max_connections`.
#[derive(Clone, Copy)]
pub struct Surplus;

/// Marks a response whose request was read to its end.
#[derive(Clone, Copy)]
pub struct BodyRead;

#[derive(Clone, Copy, PartialEq)]
enum Step {
    Idle,
    Headers,
    /// The handler has its own deadlines.
    Handling,
    Replying,
}

struct Progress {
    step: Step,
    since: Instant,
    is_body_unread: bool,
}

impl Progress {
    fn enter(&mut self, step: Step) {
        (self.step, self.since) = (step, Instant::now());
    }

    /// The limit that has passed, in milliseconds.
    fn missed_limit(&self, service: &Service, is_surplus: bool) -> Option<u64> {
        let settings = &service.settings;
        let is_crowded = service.metrics.connections.get() as usize >= settings.max_connections;
        let limit = match self.step {
            Step::Idle if is_crowded => settings.idle_timeout_ms.min(CROWDED_MS),
            Step::Idle => settings.idle_timeout_ms,
            Step::Headers if is_surplus => settings.header_timeout_ms.min(CROWDED_MS / 2),
            Step::Headers => settings.header_timeout_ms,
            Step::Handling => return None,
            Step::Replying => settings.body_timeout_ms,
        };
        (self.since.elapsed() >= Duration::from_millis(limit)).then_some(limit)
    }
}

pub async fn serve(mut stream: TcpStream, routes: Arc<Observed>, is_surplus: bool) {
    _ = stream.set_nodelay(true);
    let (service, routes) = (&routes.service, &*routes);
    let settings = &service.settings;
    let progress =
        &Mutex::new(Progress { step: Step::Headers, since: Instant::now(), is_body_unread: false });

    let respond = service_fn(|mut request: Request<Incoming>| async move {
        locked(progress).enter(Step::Handling);
        let has_body = !request.body().is_end_stream();
        if is_surplus {
            request.extensions_mut().insert(Surplus);
        }
        let mut response = routes.call(request.map(Body::new)).await;
        let is_body_unread = has_body && response.extensions().get::<BodyRead>().is_none();
        if is_body_unread || is_surplus || *service.phase.borrow() > Phase::Serving {
            response.headers_mut().insert(header::CONNECTION, HeaderValue::from_static("close"));
        }
        *locked(progress) =
            Progress { step: Step::Replying, since: Instant::now(), is_body_unread };
        Ok::<_, Infallible>(response)
    });
    let mut phase = service.phase.subscribe();
    // A connection made later is there to hear the refusal, and closes after it.
    let mut awaits_shutdown = *phase.borrow() < Phase::Finishing;
    let shortest =
        settings.header_timeout_ms.min(settings.body_timeout_ms).min(settings.idle_timeout_ms);
    let tick = Duration::from_millis((shortest / 8).clamp(1, 1000));
    let may_be_sending = {
        let socket = TokioIo::new(Socket { stream: &mut stream, progress });
        let mut builder = http1::Builder::new();
        builder.max_buf_size(BUFFER_BYTES).header_read_timeout(None);
        let mut connection = pin!(builder.serve_connection(socket, respond));
        loop {
            tokio::select! {
                biased;
                outcome = &mut connection => {
                    // hyper has refused what is not HTTP, or has too many headers, by itself.
                    let is_garbled = outcome.is_err_and(|error| error.is_parse());
                    if is_garbled {
                        service.metrics.refusals.with_label_values(&["malformed_http"]).inc();
                    }
                    break locked(progress).is_body_unread || is_garbled;
                }
                () = sleep(tick) => if locked(progress).missed_limit(service, is_surplus).is_some() {
                    break false;
                },
                _ = phase.wait_for(|&phase| phase >= Phase::Finishing), if awaits_shutdown => {
                    awaits_shutdown = false;
                    connection.as_mut().graceful_shutdown();
                }
            }
        }
    };
    let missed_by_headers = {
        let progress = locked(progress);
        progress.missed_limit(service, is_surplus).filter(|_| progress.step == Step::Headers)
    };
    if let Some(limit_ms) = missed_by_headers {
        service.metrics.refusals.with_label_values(&["request_timeout"]).inc();
        _ = stream.try_write(late_headers(limit_ms).as_bytes());
        _ = std::future::poll_fn(|context| Pin::new(&mut stream).poll_shutdown(context)).await;
        _ = timeout(SILENCE / 4, discard_input(&stream)).await;
    } else if may_be_sending {
        _ = timeout(Duration::from_millis(settings.body_timeout_ms), discard_input(&stream)).await;
    }
}

/// hyper has no request to answer yet, so this reply is written by hand.
fn late_headers(limit_ms: u64) -> String {
    let detail =
        format!("the headers did not arrive within {limit_ms} ms; send the request at once");
    let body = serde_json::json!(Problem::new(ProblemCode::RequestTimeout, detail)).to_string();
    format!(
        "HTTP/1.1 408 Request Timeout\r\ncontent-type: application/problem+json\r\n\
         connection: close\r\ncontent-length: {}\r\n\r\n{body}",
        body.len()
    )
}

/// Closing a socket with unread input resets it, and the client would lose the reply.
async fn discard_input(stream: &TcpStream) {
    let mut scrap = vec![0; BUFFER_BYTES];
    while let Ok(Ok(())) = timeout(SILENCE, stream.readable()).await {
        match stream.try_read(&mut scrap) {
            Ok(1..) => tokio::task::coop::consume_budget().await,
            Err(error) if error.kind() == io::ErrorKind::WouldBlock => {}
            Ok(0) | Err(_) => return,
        }
    }
}

/// Notes when a request begins and when its reply has been taken.
struct Socket<'a> {
    stream: &'a mut TcpStream,
    progress: &'a Mutex<Progress>,
}

impl Socket<'_> {
    fn advance(&self, from: Step, to: Step) {
        let mut progress = locked(self.progress);
        if progress.step == from {
            progress.enter(to);
        }
    }

    fn stream(self: Pin<&mut Self>) -> Pin<&mut TcpStream> {
        Pin::new(self.get_mut().stream)
    }
}

impl AsyncRead for Socket<'_> {
    fn poll_read(
        mut self: Pin<&mut Self>,
        context: &mut Context<'_>,
        buffer: &mut ReadBuf<'_>,
    ) -> Poll<io::Result<()>> {
        ready!(self.as_mut().stream().poll_read(context, buffer))?;
        self.advance(Step::Idle, Step::Headers);
        Poll::Ready(Ok(()))
    }
}

impl AsyncWrite for Socket<'_> {
    fn poll_write(
        self: Pin<&mut Self>,
        context: &mut Context<'_>,
        bytes: &[u8],
    ) -> Poll<io::Result<usize>> {
        self.stream().poll_write(context, bytes)
    }

    fn poll_write_vectored(
        self: Pin<&mut Self>,
        context: &mut Context<'_>,
        slices: &[IoSlice<'_>],
    ) -> Poll<io::Result<usize>> {
        self.stream().poll_write_vectored(context, slices)
    }

    fn is_write_vectored(&self) -> bool {
        self.stream.is_write_vectored()
    }

    /// hyper flushes once it has written all it holds, and every reply here is one piece.
    fn poll_flush(self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<io::Result<()>> {
        self.advance(Step::Replying, Step::Idle);
        self.stream().poll_flush(context)
    }

    fn poll_shutdown(self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<io::Result<()>> {
        self.stream().poll_shutdown(context)
    }
}
