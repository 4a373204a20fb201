//! Admits requests and runs their work off the async threads, in two lanes.
//!
//! Short work shares one pool. Each long job has a pool to itself, because a rayon worker that
//! waits in `join` would otherwise pick up another request's solve.

use std::io;
use std::sync::Arc;
use std::time::Duration;

use prometheus::IntGauge;
use rayon::{ThreadPool, ThreadPoolBuilder};
use tokio::sync::{OwnedSemaphorePermit, Semaphore, oneshot};

use super::memory::Memory;
use super::metrics::{Counted, Metrics};
use super::settings::Settings;
use super::watchdog::Watchdog;
use crate::api::problem::{Problem, ProblemCode, isolated};
use crate::stop::{Stop, Stopped};

/// Short work that takes longer than this starts again as long work.
const SHORT_TURN: Duration = Duration::from_millis(50);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Lane {
    Short,
    Long,
}

/// Work that gives the same outcome when it is stopped and run again.
pub trait Job: Send + 'static {
    type Output: Send;

    /// Whether it is one recommendation, which never waits behind a batch or a simulation.
    fn is_single(&self) -> bool;

    /// Whether other requests hold large bodies.
    fn has_rivals(&self) -> bool;

    /// In the short lane, [`Stopped`] asks for the long one.
    fn run(&mut self, lane: Lane, stop: &Stop) -> Result<Self::Output, Problem>;
}

pub struct Pool {
    threads: usize,
    requests: Arc<Semaphore>,
    /// For all other long work, and for single recommendations.
    long_queues: [Queue; 2],
    short_pool: ThreadPool,
    watchdog: Watchdog,
    queued: [IntGauge; 2],
    running: [IntGauge; 2],
}

struct Queue {
    places: Arc<Semaphore>,
    turns: Arc<Semaphore>,
}

/// axum drops a handler when its client leaves; this passes that on to the job.
struct RaiseOnDrop<'a>(&'a Stop);

impl Drop for RaiseOnDrop<'_> {
    fn drop(&mut self) {
        self.0.raise();
    }
}

impl Pool {
    pub fn new(settings: &Settings, memory: Arc<Memory>, metrics: &Metrics) -> io::Result<Self> {
        let threads = match settings.threads {
            0 => std::thread::available_parallelism().map_or(1, usize::from),
            threads => threads,
        };
        let lanes = ["short", "long"];
        Ok(Self {
            threads,
            requests: Arc::new(Semaphore::new(settings.max_requests)),
            long_queues: [(); 2].map(|()| Queue {
                places: Arc::new(Semaphore::new(settings.max_long_requests)),
                turns: Arc::new(Semaphore::new(threads.clamp(4, 16))),
            }),
            short_pool: start_threads("short", threads).map_err(io::Error::other)?,
            watchdog: Watchdog::start(memory)?,
            queued: lanes.map(|lane| metrics.queued.with_label_values(&[lane])),
            running: lanes.map(|lane| metrics.running.with_label_values(&[lane])),
        })
    }

    /// Whether a request would be admitted at present. Its place is taken only once its body is
    /// here, so that slow senders cannot fill the queue.
    pub fn has_room(&self, lane: Lane, is_single: bool) -> Result<(), Problem> {
        let long_places = &self.long_queues[usize::from(is_single)].places;
        let is_full = self.requests.available_permits() == 0
            || (lane == Lane::Long && long_places.available_permits() == 0);
        if is_full { Err(queue_is_full()) } else { Ok(()) }
    }

    /// Raises `stop` when it returns or is dropped.
    pub async fn run<J: Job>(&self, lane: Lane, job: J, stop: &Stop) -> Result<J::Output, Problem> {
        let _guard = RaiseOnDrop(stop);
        let mut admitted = (job, admit(&self.requests)?);
        if lane == Lane::Short {
            match self.run_short(admitted, stop.clone()).await? {
                Ok(output) => return Ok(output),
                Err(unfinished) => admitted = unfinished,
            }
        }
        self.run_long(admitted, stop.clone()).await
    }

    /// Gives the job back if its turn was not enough.
    async fn run_short<J: Job>(
        &self,
        (mut job, permit): Admitted<J>,
        stop: Stop,
    ) -> Result<Result<J::Output, Admitted<J>>, Problem> {
        let queued = Counted::new(&self.queued[Lane::Short as usize]);
        let gauge = self.running[Lane::Short as usize].clone();
        let (sender, receiver) = oneshot::channel();
        self.short_pool.spawn(move || {
            drop(queued);
            let running = Counted::new(&gauge);
            let outcome = match attempt(&mut job, Lane::Short, &stop.within(SHORT_TURN)) {
                Err(problem) if problem.code == ProblemCode::DeadlineExceeded && !stop.is_set() => {
                    Ok(Err((job, permit)))
                }
                outcome => {
                    drop((job, permit));
                    outcome.map(Ok)
                }
            };
            drop(running);
            _ = sender.send(outcome);
        });
        receiver.await.unwrap_or_else(|_| Err(Stopped.into()))
    }

    async fn run_long<J: Job>(
        &self,
        (mut job, permit): Admitted<J>,
        stop: Stop,
    ) -> Result<J::Output, Problem> {
        let queue = &self.long_queues[usize::from(job.is_single())];
        let long_permit = admit(&queue.places)?;
        let queued = Counted::new(&self.queued[Lane::Long as usize]);
        let turn = Arc::clone(&queue.turns).acquire_owned().await.map_err(|_| Stopped)?;
        drop(queued);
        // New threads each time: as they end, the allocator gives back what they kept.
        let pool = start_threads("long", if job.is_single() { 1 } else { self.threads })?;
        let running = Counted::new(&self.running[Lane::Long as usize]);
        let watched = self.watchdog.watch(&stop, job.has_rivals());
        let (sender, receiver) = oneshot::channel();
        pool.spawn(move || {
            let outcome = attempt(&mut job, Lane::Long, &stop);
            let outcome = watched.verdict.get().cloned().map_or(outcome, Err);
            // The places are free once the work has really ended, and before the caller hears.
            drop((job, watched, running, turn, long_permit, permit));
            _ = sender.send(outcome);
        });
        receiver.await.unwrap_or_else(|_| Err(Stopped.into()))
    }
}

type Admitted<J> = (J, OwnedSemaphorePermit);

/// A panic that escaped a spawned rayon job would abort the process.
fn attempt<J: Job>(job: &mut J, lane: Lane, stop: &Stop) -> Result<J::Output, Problem> {
    stop.check()?;
    isolated(|| job.run(lane, stop))
}

fn admit(places: &Arc<Semaphore>) -> Result<OwnedSemaphorePermit, Problem> {
    Arc::clone(places).try_acquire_owned().map_err(|_| queue_is_full())
}

fn queue_is_full() -> Problem {
    Problem::new(ProblemCode::Overloaded, "the queue is full; try again shortly")
}

pub fn start_threads(lane: &'static str, count: usize) -> Result<ThreadPool, Problem> {
    let builder = ThreadPoolBuilder::new().num_threads(count);
    builder.thread_name(move |i| format!("{lane}-{i}")).build().map_err(|error| {
        Problem::new(ProblemCode::Overloaded, format!("cannot start threads: {error}"))
    })
}
