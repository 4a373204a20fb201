//! Expected shortages from each period's distribution. Where shortages are rare, or are weighed
//! against rare waste, the paths' own demand would show too few of them to tune on.

use crate::order::horizon::timeline::Timeline;
use crate::order::program::grid::Grid;
use crate::order::program::masses::{Mass, Masses};
use crate::simd::{max, min};

pub struct Tails {
    cell: f64,
    /// By period of the run: the expected cells of demand above 0, 1, 2, ... cells. The last is 0.
    above: Vec<Vec<f64>>,
}

impl Tails {
    /// `None` if the paths show enough shortages, or a period's demand depends on those before it.
    pub fn new(timeline: &Timeline, grid: &Grid, periods: usize) -> Option<Self> {
        let mut masses = (timeline.is_shortage_rare() || timeline.perishes)
            .then(|| Masses::new(timeline, grid))?;
        masses.convolves().then(|| Self {
            cell: grid.cell,
            above: (0..periods).map(|period| above(&masses.over(period..period + 1))).collect(),
        })
    }

    /// The expected unmet demand of a period, by its opening net stock.
    #[inline(always)]
    pub fn unmet(&self, period: usize) -> impl Fn(f64) -> f64 {
        let (above, cell, per_cell) = (&self.above[period], self.cell, 1.0 / self.cell);
        move |net: f64| {
            let cells = min(max(net * per_cell, 0.0), (above.len() - 2) as f64);
            let (low, high) = (above[cells as u32 as usize], above[cells as u32 as usize + 1]);
            cell * (low + (cells - f64::from(cells as u32)) * (high - low))
        }
    }
}

fn above(mass: &Mass) -> Vec<f64> {
    let mut above = vec![mass.excess; mass.first + mass.chances.len() + 1];
    let mut beyond = 0.0;
    for cells in (0..above.len() - 2).rev() {
        beyond += (cells + 1).checked_sub(mass.first).map_or(0.0, |at| mass.chances[at]);
        above[cells] = above[cells + 1] + beyond;
    }
    above
}
