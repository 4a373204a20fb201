//! A fitted forecaster, and the paths that it draws.

use std::sync::LazyLock;

use rand::RngExt;
use rand_pcg::Pcg64;

use super::noise::Luck;
use crate::demand::{Drawing, Paths, stream, uniform};

/// Korobov lattices, as (points, multiplier).
const LATTICE: (usize, usize) = (509, 35);
const FINE_LATTICE: (usize, usize) = (2039, 1487);
/// The largest demand that a request may hold, in stock units and in steps.
const MOST_UNITS: f64 = 1e9;
const MOST_STEPS: f64 = 1e12;
static STRATA: LazyLock<Vec<Luck>> = LazyLock::new(|| Luck::strata(LATTICE.0));
static FINE_STRATA: LazyLock<Vec<Luck>> = LazyLock::new(|| Luck::strata(FINE_LATTICE.0));

/// Discounted sales over discounted season factors (Harvey and Fernandes, 1989). It starts as a
/// plain mean and becomes exponential smoothing.
#[derive(Clone, Copy, Debug)]
pub(super) struct Level {
    pub smoothing: f64,
    pub sales: f64,
    pub exposure: f64,
    /// No run of zeros takes `sales` below this, so a slow mover can always sell again.
    pub least_sales: f64,
}

impl Level {
    #[inline]
    pub fn mean(&self, factor: f64) -> f64 {
        factor * self.sales.max(self.least_sales) / self.exposure
    }

    /// What not knowing the level multiplies the variance of demand by.
    #[inline]
    pub fn doubt(&self, factor: f64) -> f64 {
        1.0 + factor / self.exposure
    }

    #[inline]
    pub fn learn(&mut self, demand: f64, factor: f64) {
        if factor > 0.0 {
            self.sales = (1.0 - self.smoothing) * self.sales + demand;
            self.exposure = (1.0 - self.smoothing) * self.exposure + factor;
        }
    }
}

#[derive(Clone, Debug)]
pub struct Model {
    /// A level for each speed of smoothing, with its chance. Empty if nothing was ever sold.
    pub(super) levels: Vec<(Level, f64)>,
    /// The variance of demand around a known level, over its mean.
    pub(super) dispersion: f64,
    pub(super) whole: bool,
    /// From period 0; `[1]` if there is no season.
    pub factors: Vec<f64>,
    /// The past periods that said something about demand.
    pub periods_used: usize,
}

impl Model {
    pub const PATHS: usize = LATTICE.0;

    pub fn has_sales(&self) -> bool {
        !self.levels.is_empty()
    }

    /// Multiplies the standard deviation of each period's noise.
    pub fn widened(self, spread: f64) -> Self {
        Self { dispersion: self.dispersion * spread * spread, ..self }
    }

    fn factor(&self, period: usize) -> f64 {
        self.factors[period % self.factors.len()]
    }

    /// Mean demand in a period whose season factor is 1.
    fn level(&self) -> f64 {
        self.levels.iter().fold(0.0, |sum, (level, chance)| sum + chance * level.mean(1.0))
    }

    pub fn mean(&self, period: usize) -> f64 {
        (self.level() * self.factor(period)).min(MOST_UNITS)
    }

    fn level_at(&self, quantile: f64) -> Level {
        let mut reached = 0.0;
        let found = self.levels.iter().find(|(_, chance)| {
            reached += chance;
            reached >= quantile
        });
        found.unwrap_or(&self.levels[0]).0
    }

    /// Each draw feeds back into its path's level, which is what correlates the periods.
    #[inline]
    fn step(&self, level: &mut Level, factor: f64, luck: Luck) -> f64 {
        let ratio = self.dispersion * level.doubt(factor);
        let demand = luck.demand(level.mean(factor), ratio, self.whole).min(MOST_UNITS);
        level.learn(demand, factor);
        demand
    }

    /// Stratified paths. `convert` turns stock units into what the paths hold.
    pub fn paths(&self, periods: usize, drawing: Drawing, convert: impl Fn(f64) -> f64) -> Paths {
        if !self.has_sales() {
            return Paths::from_rows(1, periods, None, |_, _| {});
        }
        let ((count, multiplier), strata) =
            if drawing.fine { (FINE_LATTICE, &*FINE_STRATA) } else { (LATTICE, &*STRATA) };
        let mut levels: Vec<_> =
            (0..count).map(|path| self.level_at((path as f64 + 0.5) / count as f64)).collect();
        let (mut random, mut stride) = (stream(drawing.seed, 0), 1);
        Paths::from_rows(count, periods, None, |period, row| {
            stride = stride * multiplier % count;
            let mut slice = random.random_range(0..count as u32) as usize;
            let factor = self.factor(period);
            for (demand, level) in row.iter_mut().zip(&mut levels) {
                *demand = convert(self.step(level, factor, strata[slice])).min(MOST_STEPS);
                slice += stride;
                slice -= if slice >= count { count } else { 0 };
            }
        })
    }

    /// One independent path.
    pub fn draw(&self, random: &mut Pcg64, path: &mut [f64]) {
        if !self.has_sales() {
            return path.fill(0.0);
        }
        let mut level = self.level_at(uniform(random));
        for (period, demand) in path.iter_mut().enumerate() {
            *demand = self.step(&mut level, self.factor(period), Luck::new(uniform(random)));
        }
    }
}
