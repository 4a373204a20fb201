//! The orders that are on their way on each path.

use std::ops::RangeInclusive;

/// A ring of rows, by period of arrival.
pub struct Pipeline {
    rows: Vec<f64>,
    /// A row counts only while it is marked here.
    is_due: Vec<bool>,
    width: usize,
}

impl Pipeline {
    /// For orders that take at most `longest` periods, on `width` paths.
    pub fn new(longest: usize, width: usize) -> Self {
        let slots = (longest + 1).next_power_of_two();
        Self { rows: vec![0.0; slots * width], is_due: vec![false; slots], width }
    }

    #[inline(always)]
    pub fn clear(&mut self) {
        self.is_due.fill(false);
    }

    #[inline(always)]
    fn slot(&self, period: usize) -> usize {
        period & (self.is_due.len() - 1)
    }

    /// What arrives in this period, if anything may.
    #[inline(always)]
    pub fn row(&self, period: usize) -> Option<&[f64]> {
        let slot = self.slot(period);
        self.is_due[slot].then(|| &self.rows[slot * self.width..][..self.width])
    }

    /// As [`Self::row`], after which that is no longer on its way.
    #[inline(always)]
    pub fn take(&mut self, period: usize) -> Option<&[f64]> {
        let slot = self.slot(period);
        std::mem::take(&mut self.is_due[slot])
            .then(|| &self.rows[slot * self.width..][..self.width])
    }

    /// Makes room for orders that arrive in these periods. The result adds one, from its path, its
    /// period of arrival and its quantity.
    #[inline(always)]
    pub fn sender(&mut self, periods: RangeInclusive<usize>) -> impl FnMut(usize, usize, f64) {
        for period in periods {
            let slot = self.slot(period);
            if !std::mem::replace(&mut self.is_due[slot], true) {
                self.rows[slot * self.width..][..self.width].fill(0.0);
            }
        }
        let (last_slot, width, rows) = (self.is_due.len() - 1, self.width, &mut self.rows[..]);
        move |path, period, quantity| rows[(period & last_slot) * width + path] += quantity
    }
}
