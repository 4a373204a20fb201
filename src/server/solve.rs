//! The part of an exchange that needs a core: unpack, parse, solve, serialise, pack.

use axum::http::{HeaderValue, header};
use axum::response::Response;

use super::appetite::Appetite;
use super::body;
use super::decisions::Reply;
use super::memory::{Hold, SMALL};
use super::pool::{Job, Lane, start_threads};
use crate::api::problem::Problem;
use crate::stop::{Stop, Stopped};

/// A larger body is long work on any route.
pub const SHORT_BODY_BYTES: usize = 256 << 10;
/// So is an item that needs more memory than this, which is a horizon of about 130 periods.
const SHORT_WORK_BYTES: usize = 12 << 20;

pub type Work<T> = Box<dyn Fn(&[u8], &Stop) -> Result<T, Problem> + Send>;

/// What is known of a route's work. A route that is not named here is long and parallel.
#[derive(Clone, Copy)]
pub struct Route {
    is_short: bool,
    /// Whether the work may solve an item on each thread.
    is_parallel: bool,
    is_batch: bool,
    has_files: bool,
}

impl Route {
    pub fn at(path: &str) -> Self {
        let is_single = path == "/v1/orders/recommend";
        Self {
            is_short: is_single
                || matches!(path, "/v1/forecasts" | "/v1/kpis" | "/v1/problems/classify"),
            is_parallel: !is_single,
            is_batch: path == "/v1/orders/batch",
            has_files: path.starts_with("/v1/tables/"),
        }
    }

    pub fn is_single(self) -> bool {
        !self.is_parallel
    }

    pub fn lane(self, body_bytes: usize) -> Lane {
        if self.is_short && body_bytes <= SHORT_BODY_BYTES { Lane::Short } else { Lane::Long }
    }
}

pub struct Solve<T> {
    pub work: Work<T>,
    pub body: Vec<u8>,
    pub hold: Hold,
    pub max_body_bytes: usize,
    pub is_gzipped: bool,
    pub wants_gzip: bool,
    pub route: Route,
}

impl<T: Reply> Job for Solve<T> {
    /// The reply, and the number of decisions in it.
    type Output = (Response, u64);

    fn is_single(&self) -> bool {
        self.route.is_single()
    }

    fn has_rivals(&self) -> bool {
        self.hold.has_rivals()
    }

    fn run(&mut self, lane: Lane, stop: &Stop) -> Result<Self::Output, Problem> {
        let outcome = self.reserve(lane, stop).and_then(|fewer_threads| match fewer_threads {
            Some(threads) => start_threads("long", threads)?.install(|| self.reply(stop)),
            None => self.reply(stop),
        });
        self.hold.shrink_to(self.body.len());
        outcome
    }
}

impl<T: Reply> Solve<T> {
    /// Reserves memory for the work. Returns a number of threads if there is not room for all.
    fn reserve(&mut self, lane: Lane, stop: &Stop) -> Result<Option<usize>, Problem> {
        if self.is_gzipped {
            self.unpack(lane, stop)?;
        }
        if lane == Lane::Short {
            let Appetite { shared, per_thread } = Appetite::of_small(&self.body);
            if per_thread > SHORT_WORK_BYTES {
                return Err(Stopped.into());
            }
            return self.hold.grow(shared + per_thread).map(|()| None);
        }
        let Appetite { shared, per_thread } = match self.route.has_files {
            true => Appetite::of_files(&self.body, self.hold.ceiling()),
            false => Appetite::of_large(&self.body, self.route.is_batch),
        };
        let wanted = if self.route.is_parallel { rayon::current_num_threads() } else { 1 };
        let mut threads = wanted;
        while let Err(problem) = self.hold.admit((shared + threads * per_thread).max(SMALL)) {
            if threads == 1 {
                return Err(problem);
            }
            threads /= 2;
        }
        Ok((threads < wanted).then_some(threads))
    }

    fn reply(&mut self, stop: &Stop) -> Result<(Response, u64), Problem> {
        let answer = (self.work)(&self.body, stop)?;
        let json = body::write(&answer, &mut self.hold, stop)?;
        let decisions = answer.decisions() as u64;
        drop(answer);
        let packed = if self.wants_gzip { body::pack(&json, &mut self.hold, stop)? } else { None };

        let is_packed = packed.is_some();
        let mut response = Response::new(body::holding(packed.unwrap_or(json), self.hold.take()));
        let mut set =
            |name, value| response.headers_mut().insert(name, HeaderValue::from_static(value));
        set(header::CONTENT_TYPE, "application/json");
        if is_packed {
            set(header::CONTENT_ENCODING, "gzip");
            set(header::VARY, "accept-encoding");
        }
        Ok((response, decisions))
    }

    fn unpack(&mut self, lane: Lane, stop: &Stop) -> Result<(), Problem> {
        let limit = match lane {
            Lane::Short => self.max_body_bytes.min(SHORT_BODY_BYTES),
            Lane::Long => self.max_body_bytes,
        };
        self.body = match body::unpack(&self.body, limit, &mut self.hold, stop)? {
            Some(unpacked) => unpacked,
            None if limit < self.max_body_bytes => return Err(Stopped.into()),
            None => return Err(body::too_large(limit)),
        };
        self.is_gzipped = false;
        self.hold.shrink_to(self.body.len());
        Ok(())
    }
}
