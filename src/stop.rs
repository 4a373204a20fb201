//! The one thing an engine knows about the outside world: whether to give up.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

/// A signal that long work polls. Clones share it. The default never fires by itself.
#[derive(Clone, Debug, Default)]
pub struct Stop {
    raised: Arc<AtomicBool>,
    deadline: Option<Instant>,
}

/// The work gave up because its [`Stop`] fired.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Stopped;

impl Stop {
    /// The same signal, which also fires once `limit` has passed.
    pub fn within(&self, limit: Duration) -> Self {
        let own = Instant::now().checked_add(limit);
        Self {
            raised: Arc::clone(&self.raised),
            deadline: own.into_iter().chain(self.deadline).min(),
        }
    }

    pub fn raise(&self) {
        self.raised.store(true, Ordering::Relaxed);
    }

    pub fn is_set(&self) -> bool {
        self.raised.load(Ordering::Relaxed) || self.deadline.is_some_and(|at| Instant::now() >= at)
    }

    pub fn check(&self) -> Result<(), Stopped> {
        if self.is_set() { Err(Stopped) } else { Ok(()) }
    }
}
