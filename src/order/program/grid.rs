//! The inventory positions that a program works on.

use super::extent::Extent;
use crate::demand::Moments;
use crate::order::horizon::timeline::{Lane, Timeline};
use crate::order::tuning;

/// The convolution fills this many levels at a time.
pub const BLOCK: usize = 32;

/// Evenly spaced positions. One of them is 0.
#[derive(Clone, Copy, Debug)]
pub struct Grid {
    /// The spacing, in steps.
    pub cell: f64,
    /// The level of position 0.
    pub zero: usize,
    pub levels: usize,
    /// Whether every position that can occur lies on a level.
    pub is_exact: bool,
}

impl Grid {
    pub fn position(&self, level: f64) -> f64 {
        (level - self.zero as f64) * self.cell
    }

    pub fn level(&self, position: f64) -> f64 {
        position / self.cell + self.zero as f64
    }

    /// As fine as the demand's spread calls for, so that time does not grow with volume.
    pub fn new(timeline: &Timeline, lane: &Lane, extent: Extent) -> Self {
        let (item, range) = (timeline.item, extent.top + extent.depth + 1.0);
        let periods = extent.periods(timeline, lane);
        let deviations = (0..periods).map(|period| item.demand.moments(period).variance.sqrt());
        let deviation = (deviations.sum::<f64>() / periods as f64).min(
            range
                / if extent.is_narrowed {
                    tuning::FEWEST_DEVIATIONS_IN_NARROWED_RANGE
                } else {
                    tuning::FEWEST_DEVIATIONS_IN_RANGE
                },
        );
        let is_whole = item.demand.is_whole()
            && !item.shortage.is_mixed()
            && item.stock.net().fract() == 0.0
            && item.stock.open_orders.iter().all(|order| order.quantity.fract() == 0.0);
        let most_levels = tuning::MOST_LEVELS
            .min(tuning::MOST_CELLS / (lane.rows() * lane.suppliers.len()) as f64);
        let wanted = if is_whole
            && deviation < tuning::EXACT_GRID_DEVIATION
            && range < tuning::EXACT_GRID_RANGE
        {
            1.0
        } else if item.demand.is_certain() {
            range / tuning::LEVELS_FOR_CERTAIN_DEMAND
        } else {
            let enough = deviation
                .max(item.demand.mean(0..periods) / periods as f64 / tuning::CELLS_PER_MEAN);
            (deviation / tuning::CELLS_PER_DEVIATION).max(enough.min(range / tuning::ENOUGH_LEVELS))
        };
        let width = |period| {
            let Moments { mean, variance, high } = item.demand.moments(period);
            mean.min(tuning::DEVIATIONS_BELOW_MEAN * variance.sqrt()) + 2.0 * (high - mean)
        };
        let widest = (0..periods)
            .map(width)
            .fold(0.0, f64::max)
            .min(tuning::RANGES_OF_DEMAND as f64 * range);
        let finest = (range / most_levels)
            .max((range * widest * lane.rows() as f64 / tuning::MOST_PRODUCTS).sqrt());
        let wanted = wanted.max(finest);
        let pack =
            lane.suppliers.iter().map(|&j| item.suppliers[j].packs.divisor()).min().unwrap_or(1)
                as f64;
        let cell = if wanted < 2.0 && finest <= 1.0 {
            let splits =
                tuning::STEP_SPLITS.into_iter().find(|&split| !is_whole && split >= wanted);
            splits.unwrap_or(1.0)
        } else if pack >= wanted {
            pack / (pack / wanted).floor()
        } else {
            wanted
        };
        let zero = (extent.depth / cell).ceil() as usize;
        let levels = (zero + (extent.top / cell).ceil() as usize + 2).next_multiple_of(BLOCK);
        Self { cell, zero, levels, is_exact: is_whole && cell == 1.0 }
    }
}
