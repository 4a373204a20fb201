//! Times pieces of work against each other.

use std::time::{Duration, Instant};

const ROUNDS: usize = 150;
const ROUND: Duration = Duration::from_micros(1500);

/// Seconds per call of each. They take turns and each keeps its best round, so that other load on
/// the machine does not favour one.
pub fn best_of<const N: usize>(mut works: [&mut dyn FnMut(); N]) -> [f64; N] {
    let mut best = [f64::MAX; N];
    for _ in 0..ROUNDS {
        for (work, best) in works.iter_mut().zip(&mut best) {
            let (started, mut calls) = (Instant::now(), 0);
            while calls == 0 || started.elapsed() < ROUND {
                work();
                calls += 1;
            }
            *best = best.min(started.elapsed().as_secs_f64() / f64::from(calls));
        }
    }
    best
}
