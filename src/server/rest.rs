//! While requests queue for the pool, the async threads move bytes in bursts.
//!
//! Each time such a thread wakes, it takes a core from a solver and leaves its caches cold, which
//! costs more than reading a small request or refusing one. A request that has to queue anyway
//! loses little by being read a moment later.

use std::cell::Cell;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::Duration;

/// A rest is the wait in the queue over this, so the queue outlasts it and no solver goes idle.
const WAIT_DIVISOR: u32 = 8;
/// A longer rest saves little more, and delays probes and refusals.
const LONGEST_REST: Duration = Duration::from_millis(5);
/// A shorter one is mostly the timer's own slack.
const SHORTEST_REST: Duration = Duration::from_micros(100);

/// The next rest, in microseconds. It is taken once, so none follows when the work has ended.
static REST: AtomicU64 = AtomicU64::new(0);

thread_local! {
    static HAS_RESTED: Cell<bool> = const { Cell::new(false) };
}

/// A request has left the queue after `wait`. `is_backed_up` if each solver has another waiting.
pub fn note_wait(wait: Duration, is_backed_up: bool) {
    REST.store(rest_after(wait, is_backed_up).as_micros() as u64, Relaxed);
}

fn rest_after(wait: Duration, is_backed_up: bool) -> Duration {
    let rest = (wait / WAIT_DIVISOR).min(LONGEST_REST);
    if is_backed_up && rest >= SHORTEST_REST { rest } else { Duration::ZERO }
}

/// For an async thread that has run out of tasks.
pub fn rest_if_backed_up() {
    // After a rest the runtime takes the finished work first. It looks at the sockets only when it
    // has run out of tasks again, so that time must not be another rest.
    if !HAS_RESTED.replace(false)
        && let micros @ 1.. = REST.swap(0, Relaxed)
    {
        std::thread::sleep(Duration::from_micros(micros));
        HAS_RESTED.set(true);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_rest_is_brief_beside_the_wait_and_needs_a_backlog() {
        for wait in [0, 1, 10, 100, 100_000].map(Duration::from_millis) {
            let rest = rest_after(wait, true);
            assert!(rest <= wait / 4 && rest <= Duration::from_millis(5), "{rest:?}");
            assert_eq!(rest.is_zero(), wait.is_zero());
            assert!(rest_after(wait, false).is_zero());
        }
    }
}
