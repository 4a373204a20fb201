//! Expected shortages from each period's distribution. Where shortages are rare, or are weighed
//! against rare waste, the paths' own demand would show too few of them to tune on.

use crate::order::horizon::timeline::Timeline;
use crate::order::program::grid::Grid;
use crate::order::program::masses::{Mass, Masses};
use crate::simd::{max, min, nearest_index};

pub struct Tails {
    cell: f64,
    /// By period of the run: the expected steps of demand above 0, 1, 2, ... cells, each with its
    /// change until the next cell.
    lines: Vec<Vec<(f64, f64)>>,
}

impl Tails {
    /// `None` if the paths show enough shortages, or a period's demand depends on those before it.
    pub fn new(timeline: &Timeline, grid: &Grid, periods: usize) -> Option<Self> {
        let mut masses = (timeline.is_shortage_rare() || timeline.perishes)
            .then(|| Masses::new(timeline, grid))?;
        let (cell, convolves) = (grid.cell, masses.convolves());
        let lines = |period: usize| {
            let above = above(&masses.over(period..period + 1));
            above.windows(2).map(|pair| (cell * pair[0], cell * (pair[1] - pair[0]))).collect()
        };
        convolves.then(|| Self { cell, lines: (0..periods).map(lines).collect() })
    }

    /// The expected unmet demand of a period, by its opening net stock.
    #[inline(always)]
    pub fn unmet(&self, period: usize) -> impl Fn(f64) -> f64 {
        let (lines, place) = (&self.lines[period], self.place(period));
        move |net: f64| {
            let (index, fraction) = place(net);
            let (low, rise) = lines[index as usize];
            low + fraction * rise
        }
    }

    /// The line on which a net stock lies, and how far along it.
    #[inline(always)]
    fn place(&self, period: usize) -> impl Fn(f64) -> (u32, f64) + use<> {
        let (per_cell, last) = (1.0 / self.cell, f64::from(self.lines[period].len() as u32 - 1));
        move |net: f64| {
            let cells = min(max(net * per_cell, 0.0), last);
            (nearest_index(cells.floor()), cells - cells.floor())
        }
    }

    /// Sets each path's expected unmet demand in a period, from its opening net stock.
    #[inline(always)]
    pub fn find_unmet(&self, period: usize, net: &[f64], indices: &mut [u32], unmet: &mut [f64]) {
        let (lines, place) = (&self.lines[period][..], self.place(period));
        // The look-ups get a loop of their own, so that the rest vectorises.
        for ((index, fraction), &net) in indices.iter_mut().zip(&mut *unmet).zip(net) {
            (*index, *fraction) = place(net);
        }
        for (unmet, &index) in unmet.iter_mut().zip(&*indices) {
            let (low, rise) = lines[index as usize];
            *unmet = low + *unmet * rise;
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
