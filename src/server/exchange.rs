//! One JSON request and its reply: what every solving route does around its work.

use std::io;
use std::sync::Arc;
use std::time::Duration;

use axum::body::{Body, HttpBody};
use axum::extract::Request;
use axum::http::request::Parts;
use axum::http::{HeaderValue, StatusCode, header};
use axum::response::{IntoResponse, Response};
use tokio::sync::watch;
use tokio::time::timeout;

use super::connection::{BodyRead, Surplus};
use super::decisions::Reply;
use super::memory::Memory;
use super::metrics::Metrics;
use super::pool::Pool;
use super::settings::Settings;
use super::solve::{Route, SHORT_BODY_BYTES, Solve, Work};
use super::{Phase, body};
use crate::api::problem::{Problem, ProblemCode};
use crate::stop::{Stop, Stopped};

/// How long work may take to notice its deadline, before the refusal is sent without it.
const GRACE: Duration = Duration::from_millis(500);

/// What the handlers share.
pub struct Service {
    pub(super) settings: Settings,
    pub(super) metrics: Metrics,
    pub(super) memory: Arc<Memory>,
    pub(super) phase: watch::Sender<Phase>,
    pool: Pool,
}

impl Service {
    pub(super) fn new(settings: &Settings) -> io::Result<Self> {
        let metrics = Metrics::new().map_err(io::Error::other)?;
        let memory = Memory::new(settings.max_memory_bytes);
        let pool = Pool::new(settings, Arc::clone(&memory), &metrics)?;
        let phase = watch::Sender::new(Phase::Serving);
        Ok(Self { settings: settings.clone(), metrics, memory, phase, pool })
    }

    /// Admits the request and reads its body, then parses, solves and serialises on the pool.
    pub async fn answer<T: Reply>(
        &self,
        request: Request,
        work: impl Fn(&[u8], &Stop) -> Result<T, Problem> + Send + 'static,
    ) -> Result<Response, Problem> {
        let (head, mut body) = request.into_parts();
        let is_gzipped = match self.check(&head, &body) {
            Ok(is_gzipped) => is_gzipped,
            Err(problem) => return Ok(refuse(Request::from_parts(head, body), problem).await),
        };
        let mut phase = self.phase.subscribe();
        tokio::select! {
            biased;
            response = self.exchange(&head, &mut body, is_gzipped, Box::new(work)) => response,
            _ = phase.wait_for(|&phase| phase == Phase::Abandoning) => Err(shutting_down()),
        }
    }

    /// Everything that can be refused without the body. Tells whether that is gzip.
    fn check(&self, head: &Parts, body: &Body) -> Result<bool, Problem> {
        let is_gzipped = body::is_gzipped_json(&head.headers)?;
        let declared = usize::try_from(body.size_hint().lower()).unwrap_or(usize::MAX);
        if declared > self.settings.max_body_bytes {
            return Err(body::too_large(self.settings.max_body_bytes));
        }
        if *self.phase.borrow() >= Phase::Finishing {
            return Err(shutting_down());
        }
        if head.extensions.get::<Surplus>().is_some() {
            let detail = "too many connections are open; try again shortly";
            return Err(Problem::new(ProblemCode::Overloaded, detail));
        }
        let route = Route::at(head.uri.path());
        self.pool.has_room(route.lane(declared), route.is_single())?;
        self.memory.has_room(declared)?;
        Ok(is_gzipped)
    }

    async fn exchange<T: Reply>(
        &self,
        head: &Parts,
        body: &mut Body,
        is_gzipped: bool,
        work: Work<T>,
    ) -> Result<Response, Problem> {
        let Settings { max_body_bytes, body_timeout_ms, work_timeout_ms, .. } = self.settings;
        let mut hold = self.memory.hold();
        let reading = body::read(body, max_body_bytes, &mut hold);
        let body = timeout(Duration::from_millis(body_timeout_ms), reading).await.map_err(|_| {
            let detail = format!("the body did not arrive within {body_timeout_ms} ms; send it at once, or with gzip");
            Problem::new(ProblemCode::RequestTimeout, detail)
        })??;
        let route = Route::at(head.uri.path());
        let lane = route.lane(body.len());
        let solve = Solve {
            work,
            body,
            hold,
            max_body_bytes,
            is_gzipped,
            wants_gzip: body::accepts_gzip(&head.headers),
            route,
        };
        let limit = Duration::from_millis(work_timeout_ms);
        let stop = Stop::default().within(limit);
        let outcome = timeout(limit + GRACE, self.pool.run(lane, solve, &stop)).await;
        let mut response = match outcome.unwrap_or_else(|_| Err(Stopped.into())) {
            Ok((response, decisions)) => {
                self.metrics.decisions.inc_by(decisions);
                response
            }
            Err(problem) => problem.into_response(),
        };
        response.extensions_mut().insert(BodyRead);
        Ok(response)
    }
}

pub fn shutting_down() -> Problem {
    Problem::new(ProblemCode::ShuttingDown, "this replica is stopping; send the request again")
}

/// Refuses a request whose body has not been read. A small one is read and dropped, which keeps
/// the connection usable; after any other, `connection` closes it in a way that the client can see.
pub async fn refuse(request: Request, problem: Problem) -> Response {
    let (head, mut body) = request.into_parts();
    let is_small = body.size_hint().upper().is_some_and(|bytes| bytes <= SHORT_BODY_BYTES as u64);
    let mut response = problem.into_response();
    if is_small && !head.headers.contains_key(header::EXPECT) {
        let discard = async {
            while body::next_chunk(&mut body).await?.is_some() {}
            Ok::<_, Problem>(())
        };
        if let Ok(Ok(())) = timeout(Duration::from_millis(20), discard).await {
            response.extensions_mut().insert(BodyRead);
        }
    }
    response
}

impl IntoResponse for Problem {
    fn into_response(self) -> Response {
        let status = StatusCode::from_u16(self.status).unwrap_or(StatusCode::INTERNAL_SERVER_ERROR);
        let body = serde_json::to_vec(&self).unwrap_or_default();
        let mut response =
            (status, [(header::CONTENT_TYPE, "application/problem+json")], body).into_response();
        if matches!(self.code, ProblemCode::Overloaded | ProblemCode::ShuttingDown) {
            response.headers_mut().insert(header::RETRY_AFTER, HeaderValue::from_static("1"));
        }
        response.extensions_mut().insert(self.code);
        response
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::server::pool::Lane;

    type Plain = fn(&[u8], &Stop) -> Result<String, Problem>;

    async fn call(service: &Service, path: &str, work: Plain) -> u16 {
        let request = Request::post(path).header("content-type", "application/json");
        let response = service.answer(request.body("{}".into()).unwrap(), work).await;
        response.into_response().status().as_u16()
    }

    #[tokio::test]
    async fn a_panic_gives_back_its_permit_and_its_memory() {
        let settings =
            Settings { threads: 1, max_requests: 1, max_long_requests: 1, ..Settings::default() };
        let service = Service::new(&settings).unwrap();
        for path in ["/v1/orders/recommend", "/v1/orders/batch"].repeat(10) {
            assert_eq!(call(&service, path, |_, _| panic!("on purpose")).await, 500);
            assert_eq!(service.memory.held(), 0);
            assert_eq!(call(&service, path, |_, _| Ok("fine".into())).await, 200);
        }
    }

    #[tokio::test]
    async fn a_panic_spares_the_request_that_runs_beside_it() {
        static GATE: std::sync::Barrier = std::sync::Barrier::new(2);
        let service = Service::new(&Settings { threads: 2, ..Settings::default() }).unwrap();
        let waits = call(&service, "/v1/orders/batch", |_, _| Ok(format!("{:?}", GATE.wait())));
        let panics_in_parallel = async {
            let work: Plain = |_, _| rayon::join(|| Ok("half".into()), || panic!("on purpose")).0;
            let status = call(&service, "/v1/orders/batch", work).await;
            GATE.wait();
            status
        };
        assert_eq!(tokio::join!(biased; waits, panics_in_parallel), (200, 500));
    }

    #[tokio::test]
    async fn short_work_that_runs_on_moves_to_the_long_lane() {
        let service = Service::new(&Settings::default()).unwrap();
        let ends_only_there = |_: &[u8], stop: &Stop| {
            while !std::thread::current().name().unwrap().starts_with("long") {
                stop.check()?;
            }
            Ok("done".into())
        };
        assert_eq!(call(&service, "/v1/orders/recommend", ends_only_there).await, 200);
    }

    #[tokio::test]
    async fn work_that_ignores_its_deadline_is_refused_but_keeps_its_permit() {
        static GATE: std::sync::Barrier = std::sync::Barrier::new(2);
        let settings = Settings { max_requests: 1, work_timeout_ms: 500, ..Settings::default() };
        let service = Service::new(&settings).unwrap();
        let deaf = |_: &[u8], _: &Stop| Ok(format!("{:?}", GATE.wait()));
        assert_eq!(call(&service, "/v1/orders/batch", deaf).await, 503);
        assert!(service.pool.has_room(Lane::Short, true).is_err());
        GATE.wait();
    }
}
