//! A law through given quantiles.

use statrs::distribution::{ContinuousCDF, Normal};

use super::Law;

const POINTS: usize = 401;
/// Standard deviations either side: all but 6 in 10 million.
const REACH: f64 = 5.0;

/// Quantile levels, as normal scores. Demand is linear in the score between two levels and past
/// the outer ones, so the quantiles of a normal forecast give back that normal law.
pub struct QuantileLevels {
    scores: Vec<f64>,
}

impl QuantileLevels {
    /// At least two distinct ascending levels, strictly between 0 and 1.
    pub fn new(levels: &[f64]) -> Self {
        Self { scores: levels.iter().map(|&level| Normal::standard().inverse_cdf(level)).collect() }
    }

    /// `values` ascend, one for each level. The law may reach below 0.
    pub fn law(&self, values: &[f64]) -> Law {
        if values[0] == values[values.len() - 1] {
            return Law::certain(values[0]);
        }
        let point = |i: usize| {
            let score = REACH * (2.0 * i as f64 / (POINTS - 1) as f64 - 1.0);
            let upper =
                self.scores.partition_point(|&known| known < score).clamp(1, values.len() - 1);
            let along =
                (score - self.scores[upper - 1]) / (self.scores[upper] - self.scores[upper - 1]);
            (
                values[upper - 1] + along * (values[upper] - values[upper - 1]),
                (-0.5 * score * score).exp(),
            )
        };
        let (values, chances) = (0..POINTS).map(point).unzip();
        Law::new(values, chances, true)
    }
}
