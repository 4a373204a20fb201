//! Stops long work that outgrows the memory ceiling, such as a batch whose results are many times
//! its size. Only the process's size shows that.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Mutex, OnceLock, Weak};
use std::thread::{self, Thread};
use std::time::Duration;

use super::locked;
use super::memory::Memory;
use crate::api::problem::Problem;
use crate::stop::Stop;

const TICK: Duration = Duration::from_millis(4);

pub struct Watchdog {
    /// Oldest first.
    jobs: Arc<Mutex<Vec<Weak<Watched>>>>,
    memory: Arc<Memory>,
    thread: Thread,
}

/// A job is watched until this is dropped.
pub struct Watched {
    stop: Stop,
    /// Whether, as it began, other requests or what earlier ones left behind took much memory.
    began_crowded: bool,
    /// Why it was stopped, if it was.
    pub verdict: OnceLock<Problem>,
}

impl Watchdog {
    pub fn start(memory: Arc<Memory>) -> std::io::Result<Self> {
        let jobs = Arc::<Mutex<Vec<Weak<Watched>>>>::default();
        let (shared, own_memory) = (Arc::downgrade(&jobs), Arc::clone(&memory));
        let watch = move || {
            let mut mark = 0;
            while let Some(jobs) = shared.upgrade() {
                let running: Vec<_> = {
                    let mut jobs = locked(&jobs);
                    jobs.retain(|job| job.strong_count() > 0);
                    jobs.iter().filter_map(Weak::upgrade).collect()
                };
                if running.is_empty() {
                    memory.resident.store(0, Relaxed);
                    thread::park_timeout(Duration::from_secs(1));
                    continue;
                }
                let Some(size) = resident_bytes() else { return };
                memory.resident.store(size, Relaxed);
                mark = judge(&running, &memory, size, mark);
                thread::sleep(TICK);
            }
        };
        let thread = thread::Builder::new().name("watchdog".into()).spawn(watch)?.thread().clone();
        Ok(Self { jobs, memory: own_memory, thread })
    }

    pub fn watch(&self, stop: &Stop, has_rivals: bool) -> Arc<Watched> {
        let unreserved = resident_bytes().unwrap_or(0).saturating_sub(self.memory.held());
        let began_crowded = has_rivals || unreserved > self.memory.alarm() / 3;
        let job = Arc::new(Watched { stop: stop.clone(), began_crowded, verdict: OnceLock::new() });
        let mut jobs = locked(&self.jobs);
        jobs.retain(|job| job.strong_count() > 0);
        jobs.push(Arc::downgrade(&job));
        self.thread.unpark();
        job
    }
}

/// Above the alarm, each further step of growth since `mark` stops the youngest job that is left.
/// Returns the next mark.
fn judge(running: &[Arc<Watched>], memory: &Memory, size: usize, mark: usize) -> usize {
    if size <= memory.alarm() || size < mark + memory.ceiling / 256 {
        return mark.min(size);
    }
    if let Some(job) = running.iter().rfind(|job| job.verdict.get().is_none()) {
        // Callers do not repeat a 413, so it is only for a job that had the memory to itself.
        let is_alone = running.len() == 1 && !memory.is_shared() && !job.began_crowded;
        _ = job.verdict.set(if is_alone { memory.never_fits() } else { Memory::is_full() });
        job.stop.raise();
        tracing::warn!(resident_bytes = size, "stopped a request to stay under max_memory_bytes");
    }
    size
}

/// The size of this process, where the system tells it.
pub fn resident_bytes() -> Option<usize> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let line = status.lines().find_map(|line| line.strip_prefix("VmRSS:"))?;
    Some(line.split_whitespace().next()?.parse::<usize>().ok()? << 10)
}
