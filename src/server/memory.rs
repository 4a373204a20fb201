//! The memory that requests hold, reserved before it is used.
//!
//! Bodies and replies are counted, and `appetite` estimates the work between them. `watchdog`
//! catches what an estimate misses.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::solve::SHORT_BODY_BYTES;
use crate::api::problem::{Problem, ProblemCode};

/// Requests that hold less than this have a part of the budget to themselves.
pub const SMALL: usize = 4 << 20;

pub struct Memory {
    pub ceiling: usize,
    held: AtomicUsize,
    large_holds: AtomicUsize,
    /// The part of `held` that is large bodies.
    uploaded: AtomicUsize,
    /// The process's size while long work runs, otherwise 0.
    pub resident: AtomicUsize,
}

/// One request's reservation, which ends when it is dropped.
pub struct Hold {
    memory: Arc<Memory>,
    bytes: usize,
    uploaded: usize,
}

impl Memory {
    pub fn new(ceiling: usize) -> Arc<Self> {
        let [held, large_holds, uploaded, resident] = Default::default();
        Arc::new(Self { ceiling, held, large_holds, uploaded, resident })
    }

    pub fn hold(self: &Arc<Self>) -> Hold {
        Hold { memory: Arc::clone(self), bytes: 0, uploaded: 0 }
    }

    pub fn held(&self) -> usize {
        self.held.load(Relaxed)
    }

    /// Whether more than one request holds much. Every long job does.
    pub fn is_shared(&self) -> bool {
        self.large_holds.load(Relaxed) > 1
    }

    /// Past this size, growing work is stopped. The margin is what it may add before it notices.
    pub fn alarm(&self) -> usize {
        self.ceiling / 4 * 3
    }

    /// The most that all requests may hold when one of them holds `bytes`.
    fn budget(&self, bytes: usize) -> usize {
        self.alarm() - if bytes < SMALL { 0 } else { self.ceiling / 16 }
    }

    /// Whether a body of this size would fit at present.
    pub fn has_room(&self, bytes: usize) -> Result<(), Problem> {
        self.fits(0, bytes, self.held())?;
        self.takes_upload(bytes, self.uploaded.load(Relaxed))
    }

    /// Large bodies may share a quarter of the ceiling. Any more would leave no room to work on them.
    fn takes_upload(&self, own: usize, others: usize) -> Result<(), Problem> {
        let is_crowded = own > SHORT_BODY_BYTES && others > 0 && own + others > self.ceiling / 4;
        if is_crowded { Err(Self::is_full()) } else { Ok(()) }
    }

    fn fits(&self, own: usize, more: usize, held: usize) -> Result<(), Problem> {
        let budget = self.budget(own + more);
        if own + more > budget {
            Err(self.never_fits())
        } else if held + more > budget {
            Err(Self::is_full())
        } else {
            Ok(())
        }
    }

    pub fn never_fits(&self) -> Problem {
        let detail = format!(
            "this request needs more memory than a ceiling of {} MiB leaves it; split it, ask for \
             less explanation, or raise the max_memory_bytes setting",
            self.ceiling >> 20
        );
        Problem::new(ProblemCode::BodyTooLarge, detail)
    }

    pub fn is_full() -> Problem {
        Problem::new(ProblemCode::Overloaded, "other requests hold the memory; try again shortly")
    }
}

impl Hold {
    pub fn ceiling(&self) -> usize {
        self.memory.ceiling
    }

    /// Reserves `more` of a body that is arriving.
    pub fn receive(&mut self, more: usize) -> Result<(), Problem> {
        self.grow(more)?;
        if self.bytes <= SHORT_BODY_BYTES {
            return Ok(());
        }
        let before = std::mem::replace(&mut self.uploaded, self.bytes);
        let all = self.memory.uploaded.fetch_add(self.bytes - before, Relaxed);
        self.memory.takes_upload(self.bytes, all - before)
    }

    /// The body is gone, and this now holds a reply of `bytes`.
    pub fn keep_for_reply(&mut self, bytes: usize) {
        self.shrink_to(bytes);
        self.memory.uploaded.fetch_sub(std::mem::take(&mut self.uploaded), Relaxed);
    }

    /// Whether other requests hold large bodies.
    pub fn has_rivals(&self) -> bool {
        self.memory.uploaded.load(Relaxed) > self.uploaded
    }

    /// Reserves `more` for work, unless other work has outgrown its reservation and taken that room.
    pub fn admit(&mut self, more: usize) -> Result<(), Problem> {
        self.grow(more)?;
        let Self { memory, bytes, .. } = &*self;
        if *bytes >= SMALL
            && memory.is_shared()
            && memory.resident.load(Relaxed) + more > memory.alarm()
        {
            self.shrink_to(self.bytes - more);
            return Err(Memory::is_full());
        }
        Ok(())
    }

    pub fn grow(&mut self, more: usize) -> Result<(), Problem> {
        let (memory, mut outcome) = (&self.memory, Ok(()));
        _ = memory.held.fetch_update(Relaxed, Relaxed, |held| {
            outcome = memory.fits(self.bytes, more, held);
            outcome.is_ok().then_some(held + more)
        });
        outcome.map(|()| self.set(self.bytes + more))
    }

    /// Moves the reservation out, leaving an empty one.
    pub fn take(&mut self) -> Self {
        std::mem::replace(self, self.memory.hold())
    }

    pub fn shrink_to(&mut self, bytes: usize) {
        let freed = self.bytes.saturating_sub(bytes);
        self.memory.held.fetch_sub(freed, Relaxed);
        self.set(self.bytes - freed);
    }

    fn set(&mut self, bytes: usize) {
        match (self.bytes >= SMALL, bytes >= SMALL) {
            (false, true) => _ = self.memory.large_holds.fetch_add(1, Relaxed),
            (true, false) => _ = self.memory.large_holds.fetch_sub(1, Relaxed),
            _ => {}
        }
        self.bytes = bytes;
    }
}

impl Drop for Hold {
    fn drop(&mut self) {
        self.keep_for_reply(0);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reservations_share_the_budget_and_come_back() {
        let memory = Memory::new(160 << 20);
        let (mut first, mut second) = (memory.hold(), memory.hold());
        assert_eq!(first.grow(111 << 20).unwrap_err().status, 413);
        first.grow(110 << 20).unwrap();
        assert_eq!(second.grow(SMALL).unwrap_err().status, 503);
        second.grow(5000).expect("small requests have room of their own");
        drop(first);
        assert_eq!(memory.held(), 5000);
        memory.resident.store(119 << 20, Relaxed);
        second.admit(SMALL).expect("memory that is resident but free can be used again");
        assert_eq!(memory.hold().admit(SMALL).unwrap_err().status, 503);
        drop(second);
        assert_eq!(memory.held(), 0);
    }

    #[test]
    fn large_bodies_share_a_quarter_unless_one_is_alone() {
        let memory = Memory::new(160 << 20);
        let mut first = memory.hold();
        first.receive(30 << 20).unwrap();
        memory.has_room(10 << 20).unwrap();
        assert_eq!(memory.has_room(11 << 20).unwrap_err().status, 503);
        assert_eq!(memory.hold().receive(11 << 20).unwrap_err().status, 503);
        first.receive(30 << 20).unwrap();
        memory.hold().receive(5000).unwrap();
        first.keep_for_reply(7 << 20);
        memory.has_room(60 << 20).unwrap();
    }
}
