//! A cost as a function of the inventory position, and its expectation over demand.

use multiversion::multiversion;

use super::grid::{BLOCK, Grid};
use super::masses::{Mass, index_moments};
use crate::inventory::Shortage;

/// How a curve goes on outside the grid. All figures are per cell.
#[derive(Clone, Copy, Debug)]
pub struct Outside {
    /// Below the grid, the curve repeats its shape every this many cells: one pack.
    pub repeat: usize,
    /// Above it, the slope is at least this: no order can pay there.
    pub flattest: f64,
    /// Each further unit is held longer, so the slope rises by this much...
    pub steepening: f64,
    /// ...until it is the cost of holding a unit to the end.
    pub steepest: f64,
}

#[derive(Clone, Debug)]
pub struct Curve {
    pub values: Vec<f64>,
    pub outside: Outside,
}

impl Curve {
    /// The value at a level, which may lie between two or outside the grid.
    #[inline]
    pub fn at(&self, level: f64) -> f64 {
        if level < 0.0 || level >= f64::from(self.values.len() as i32 - 1) {
            return self.outside_at(level);
        }
        let below = level as i32;
        let (low, high) = (self.values[below as usize], self.values[below as usize + 1]);
        low + (level - f64::from(below)) * (high - low)
    }

    fn outside_at(&self, level: f64) -> f64 {
        let (values, top) = (&self.values, self.values.len() - 1);
        if level < 0.0 {
            let repeats = (-level / self.outside.repeat as f64).ceil();
            return self.at((level + repeats * self.outside.repeat as f64).max(0.0))
                + repeats * self.rise_per_repeat();
        }
        let Outside { repeat, flattest, .. } = self.outside;
        let slope = ((values[top] - values[top - repeat]) / repeat as f64).max(flattest);
        let above = level - top as f64;
        let room = (self.outside.steepest - slope).max(0.0);
        let bending = if room > 0.0 { above.min(room / self.outside.steepening) } else { 0.0 };
        let added = if bending > 0.0 { self.outside.steepening * bending } else { 0.0 };
        values[top] + slope * above + added * bending / 2.0 + room * (above - bending)
    }

    fn rise_per_repeat(&self) -> f64 {
        self.values[0] - self.values[self.outside.repeat]
    }

    /// For each level, the expected value once `demand` has gone and `receipts` cells have come.
    /// Of a position below 0, only what waits remains.
    pub fn after(&self, demand: &Mass, receipts: f64, shortage: Shortage, grid: &Grid) -> Vec<f64> {
        let mut expected = vec![0.0; grid.levels];
        self.reach(demand.most(), receipts, shortage, grid).add(demand, &mut expected);
        expected
    }

    /// Prepares [`Self::after`] for demands of up to `deepest` cells.
    pub fn reach(
        &self,
        deepest: usize,
        receipts: f64,
        shortage: Shortage,
        grid: &Grid,
    ) -> Reach<'_> {
        let (zero, repeat, backorder_share) =
            (grid.zero, self.outside.repeat, shortage.backorder_share());
        let mut reached = Vec::with_capacity(deepest + grid.levels);
        if receipts != 0.0 || shortage.is_mixed() {
            let value = |i: i32| {
                let cells = f64::from(i - (deepest + zero) as i32);
                self.at(zero as f64
                    + receipts
                    + if cells < 0.0 { cells * backorder_share } else { cells })
            };
            let same_from = if receipts == 0.0 { zero } else { grid.levels };
            reached.extend((0..(deepest + same_from) as i32).map(value));
            reached.extend_from_slice(&self.values[same_from..]);
        } else if !shortage.can_wait() {
            reached.resize(deepest + zero, self.values[zero]);
            reached.extend_from_slice(&self.values[zero..]);
        } else if repeat == 1 {
            let (lowest, rise) = (self.values[0], self.rise_per_repeat());
            reached
                .extend((0..deepest as i32).map(|i| lowest + rise * f64::from(deepest as i32 - i)));
            reached.extend_from_slice(&self.values);
        } else {
            reached.resize(deepest, 0.0);
            reached.extend_from_slice(&self.values);
            let rise = self.rise_per_repeat();
            (0..deepest).rev().for_each(|i| reached[i] = reached[i + repeat] + rise);
        }
        let owing = if shortage.can_lose() { zero } else { 0 };
        Reach { curve: self, reached, deepest, receipts, backorder_share, owing }
    }
}

/// A curve's values wherever demand can take a position on the grid.
pub struct Reach<'a> {
    curve: &'a Curve,
    /// Entry `i` is for level `i - deepest`.
    reached: Vec<f64>,
    deepest: usize,
    receipts: f64,
    backorder_share: f64,
    /// The levels below this one owe units, of which none is lost.
    owing: usize,
}

impl Reach<'_> {
    /// Adds the expectation over `demand`, whose chances may add up to less than 1, to each level's sum.
    pub fn add(&self, demand: &Mass, sums: &mut [f64]) {
        let (curve, earlier) = (self.curve, sums[..self.owing].to_vec());
        convolve(&self.reached[self.deepest - demand.most()..], &demand.chances, sums);
        if demand.excess > 0.0 {
            let rise = curve.rise_per_repeat() / curve.outside.repeat as f64;
            let extra = demand.excess * self.backorder_share * rise;
            sums.iter_mut().for_each(|sum| *sum += extra);
        }
        if self.owing > 0 {
            let chance: f64 = demand.chances.iter().sum();
            let mean =
                demand.first as f64 + (index_moments(&demand.chances).0 + demand.excess) / chance;
            let shift = self.receipts - self.backorder_share * mean;
            for ((sum, earlier), level) in sums.iter_mut().zip(earlier).zip(0_i32..) {
                *sum = earlier + chance * curve.at(f64::from(level) + shift);
            }
        }
    }
}

/// The engine's innermost loop. A block of sums stays in registers while the chances go by.
#[multiversion(targets = "simd")]
fn convolve(reached: &[f64], chances: &[f64], expected: &mut [f64]) {
    for (index, block) in expected.as_chunks_mut::<BLOCK>().0.iter_mut().enumerate() {
        let mut sums = *block;
        let windows = reached[index * BLOCK..].array_windows::<BLOCK>();
        for (&chance, values) in chances.iter().rev().zip(windows) {
            for i in 0..BLOCK {
                sums[i] += chance * values[i];
            }
        }
        *block = sums;
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::inventory::serve;

    #[test]
    fn demand_moves_a_position_as_a_period_does() {
        let grid = Grid { cell: 1.0, zero: 8, levels: 32, is_exact: true };
        let outside = Outside { repeat: 1, flattest: 0.0, steepening: 1.0, steepest: 0.0 };
        let values = (0..32).map(|level| f64::from(level - 13).powi(2)).collect();
        let curve = Curve { values, outside };
        let demand = Mass { first: 1, chances: vec![0.5, 0.0, 0.2, 0.3], excess: 0.0 };
        for shortage in [Shortage::Lost, Shortage::Backordered, Shortage::Mixed(0.25)] {
            for receipts in [0.0, 2.0] {
                let found = curve.after(&demand, receipts, shortage, &grid);
                for (level, found) in found.into_iter().enumerate().skip(grid.zero) {
                    let outcome = |(chance, units): (&f64, i32)| {
                        let served = serve(
                            grid.position(level as f64),
                            units.into(),
                            shortage.backorder_share(),
                        );
                        chance * curve.at(grid.level(served.net + receipts))
                    };
                    let expected: f64 = demand.chances.iter().zip(1..).map(outcome).sum();
                    assert!((found - expected).abs() < 1e-9, "{shortage:?} {level}");
                }
            }
        }
    }
}
