//! Runs a request's work off the async threads.

use std::time::Duration;

use rayon::{ThreadPool, ThreadPoolBuildError, ThreadPoolBuilder};
use tokio::sync::oneshot;

use crate::api::problem::{Problem, isolated};
use crate::stop::{Stop, Stopped};

pub struct Pool {
    threads: ThreadPool,
    work_timeout: Duration,
}

/// axum drops a handler when its client leaves; this passes that on to the job.
struct RaiseOnDrop(Stop);

impl Drop for RaiseOnDrop {
    fn drop(&mut self) {
        self.0.raise();
    }
}

impl Pool {
    pub fn new(threads: usize, work_timeout: Duration) -> Result<Self, ThreadPoolBuildError> {
        let builder = ThreadPoolBuilder::new().num_threads(threads);
        let threads = builder.thread_name(|i| format!("solver-{i}")).build()?;
        Ok(Self { threads, work_timeout })
    }

    pub async fn run<T: Send + 'static>(
        &self,
        job: impl FnOnce(&Stop) -> Result<T, Problem> + Send + 'static,
    ) -> Result<T, Problem> {
        let stop = Stop::default().within(self.work_timeout);
        let _guard = RaiseOnDrop(stop.clone());
        let (sender, receiver) = oneshot::channel();
        // A panic that escapes a spawned rayon job aborts the process.
        self.threads.spawn(move || {
            _ = sender.send(isolated(|| {
                stop.check()?;
                job(&stop)
            }));
        });
        receiver.await.unwrap_or_else(|_| Err(Stopped.into()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::api::problem::ProblemCode;

    #[tokio::test]
    async fn a_panic_fails_its_own_job_only() {
        let pool = Pool::new(1, Duration::from_secs(60)).unwrap();
        let failed = pool.run::<()>(|_| panic!("on purpose")).await.unwrap_err();
        assert_eq!((failed.status, failed.code), (500, ProblemCode::InternalError));
        assert_eq!(pool.run(|_| Ok(7)).await, Ok(7));
    }

    #[tokio::test]
    async fn a_job_stops_at_its_deadline() {
        let pool = Pool::new(1, Duration::from_millis(5)).unwrap();
        let endless = |stop: &Stop| -> Result<(), Problem> {
            loop {
                stop.check()?;
            }
        };
        assert_eq!(pool.run(endless).await.unwrap_err().code, ProblemCode::DeadlineExceeded);
    }
}
