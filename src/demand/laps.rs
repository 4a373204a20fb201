//! How a forecast goes on past the periods that it holds.

/// After `held` periods, those from `from` on repeat without end.
#[derive(Clone, Copy, Debug)]
pub struct Laps {
    pub held: usize,
    /// Less than `held`.
    pub from: usize,
}

impl Laps {
    /// All of so many periods repeat.
    pub fn of(held: usize) -> Self {
        Self { held, from: 0 }
    }

    /// The periods in one lap.
    pub fn length(self) -> usize {
        self.held - self.from
    }

    /// The held period that stands for this one.
    #[inline]
    pub fn place(self, period: usize) -> usize {
        if period < self.held { period } else { self.from + (period - self.from) % self.length() }
    }

    /// The laps that are complete when this period starts.
    #[inline]
    pub fn completed(self, period: usize) -> usize {
        if period < self.held { 0 } else { (period - self.from) / self.length() }
    }

    /// The total before any period, from the totals before each held one and after the last.
    #[inline]
    pub fn total_before(self, period: usize, before: &[f64]) -> f64 {
        let lap = before[self.held] - before[self.from];
        self.completed(period) as f64 * lap + before[self.place(period)]
    }
}
