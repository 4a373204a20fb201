//! Draws stratified paths from per-period laws.

use std::sync::Arc;

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;
use statrs::distribution::{ContinuousCDF, Normal};

use super::{Law, Paths, mixing_stride};

/// Korobov lattices, as (points, multiplier). Each period meets every slice of its law exactly
/// once, and runs of periods fill their space far more evenly than random paths would.
const LATTICE: (usize, usize) = (1021, 76);
const FINE_LATTICE: (usize, usize) = (4093, 1397);

/// The generator for one use of a seed. PCG's output is fixed across versions and platforms.
pub fn stream(seed: u64, purpose: u64) -> Pcg64 {
    let key = Pcg64::seed_from_u64(purpose).random::<u64>();
    Pcg64::seed_from_u64(seed ^ key)
}

/// How paths are drawn.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Drawing {
    pub seed: u64,
    /// Between the normal scores of consecutive periods.
    pub correlation: f64,
    /// More paths, to resolve the tail that a service target or a stock limit lies in.
    pub fine: bool,
}

impl Drawing {
    pub(super) fn paths(&self, laws: &[Arc<Law>], certain: bool) -> Paths {
        let (count, multiplier) = match (certain, self.fine) {
            (true, _) => (1, 1),
            (_, false) => LATTICE,
            (_, true) => FINE_LATTICE,
        };
        let mut random = stream(self.seed, 0);
        let mut copula = (self.correlation != 0.0).then(|| Copula::new(count, self.correlation));
        // Any first stride gives the same paths. This one makes the first of them a fair sample.
        let (mut stride, mut strata, mut slices) =
            (mixing_stride(count), Vec::new(), vec![0; count]);
        Paths::from_rows(count, laws.len(), None, |period, row| {
            if period == 0 || !Arc::ptr_eq(&laws[period], &laws[period - 1]) {
                strata = laws[period].strata(count);
            }
            let mut next = random.random_range(0..count as u32) as usize;
            for slice in &mut slices {
                *slice = next;
                next += stride;
                next -= if next >= count { count } else { 0 };
            }
            stride = stride * multiplier % count;
            if let Some(copula) = &mut copula {
                copula.correlate(&mut slices);
            }
            row.iter_mut().zip(&slices).for_each(|(demand, &slice)| *demand = strata[slice]);
        })
    }
}

/// A first-order autoregression of normal scores, whose ranks choose each period's slices.
struct Copula {
    correlation: f64,
    slice_scores: Vec<f64>,
    path_scores: Vec<f64>,
}

impl Copula {
    fn new(count: usize, correlation: f64) -> Self {
        let score =
            |slice: usize| Normal::standard().inverse_cdf((slice as f64 + 0.5) / count as f64);
        Self { correlation, slice_scores: (0..count).map(score).collect(), path_scores: Vec::new() }
    }

    fn correlate(&mut self, slices: &mut [usize]) {
        let shocks = slices.iter().map(|&slice| self.slice_scores[slice]);
        if self.path_scores.is_empty() {
            return self.path_scores.extend(shocks);
        }
        let fresh = (1.0 - self.correlation * self.correlation).sqrt();
        for (score, shock) in self.path_scores.iter_mut().zip(shocks) {
            *score = self.correlation * *score + fresh * shock;
        }
        let mut ranked: Vec<_> = self.path_scores.iter().copied().zip(0..).collect();
        ranked.sort_unstable_by(|a: &(f64, usize), b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
        ranked.into_iter().enumerate().for_each(|(rank, (_, path))| slices[path] = rank);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::simd::{expect, expect_pair};

    #[test]
    fn drawn_paths_have_the_asked_mean_and_correlation() {
        for (correlation, fine) in
            [(-0.5, false), (0.0, false), (0.0, true), (0.7, true), (1.0, false)]
        {
            let laws = [100.0; 8].map(|mean| Arc::new(Law::counts(mean, mean)));
            let paths = Drawing { seed: 3, correlation, fine }.paths(&laws, false);
            for period in 1..8 {
                let rows = [paths.row(period - 1), paths.row(period)];
                let covariance =
                    expect_pair(paths.weights(), rows, |a, b| (a - 100.0) * (b - 100.0));
                assert!(
                    (covariance / 100.0 - correlation).abs() < 0.03,
                    "{correlation} {covariance}"
                );
                assert!((expect(paths.weights(), rows[1], |x| x) - 100.0).abs() < 0.02);
            }
        }
    }
}
