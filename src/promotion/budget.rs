//! Searches count their steps, so that a result does not depend on the machine or its load.

use std::time::Duration;

use super::tuning::{STEPS_BETWEEN_CLOCK_READINGS, STEPS_PER_MILLISECOND};
use crate::stop::Stop;

pub(super) fn steps_in(time_limit: Duration) -> u64 {
    time_limit.as_millis() as u64 * STEPS_PER_MILLISECOND
}

pub(super) struct Budget<'a> {
    stop: &'a Stop,
    limit: u64,
    spent: u64,
    next_reading: u64,
    stopped: bool,
}

impl<'a> Budget<'a> {
    pub fn new(limit: u64, stop: &'a Stop) -> Self {
        Self { stop, limit, spent: 0, next_reading: 0, stopped: false }
    }

    /// Counts work, and says whether more may follow.
    #[inline]
    pub fn spend(&mut self, steps: usize) -> bool {
        self.spent += steps as u64;
        if self.spent >= self.next_reading {
            self.next_reading = self.spent + STEPS_BETWEEN_CLOCK_READINGS;
            self.stopped = self.stop.is_set();
        }
        self.left() > 0
    }

    pub fn spent(&self) -> u64 {
        self.spent
    }

    pub fn left(&self) -> u64 {
        if self.stopped { 0 } else { self.limit.saturating_sub(self.spent) }
    }

    pub fn give_up(&mut self) {
        self.limit = 0;
    }

    /// Runs `work` on at most `steps` of this budget.
    pub fn part<T>(&mut self, steps: u64, work: impl FnOnce(&mut Self) -> T) -> T {
        let whole = self.limit;
        self.limit = whole.min(self.spent.saturating_add(steps));
        let result = work(self);
        self.limit = whole;
        result
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_part_ends_at_its_own_limit_and_counts_against_the_whole() {
        let stop = Stop::default();
        let mut budget = Budget::new(100, &stop);
        assert_eq!(budget.part(30, |part| [part.spend(29), part.spend(1)]), [true, false]);
        budget.part(10, Budget::give_up);
        assert_eq!([budget.left(), budget.part(500, |part| part.left())], [70, 70]);
    }
}
