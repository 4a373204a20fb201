//! A law through given quantiles.

use statrs::distribution::{ContinuousCDF, Normal};

use super::Law;

const POINTS: usize = 401;
/// Standard deviations either side: all but 6 in 10 million.
const REACH: f64 = 5.0;
/// A tail's slope is taken over at least this many standard deviations, where the levels span them.
/// Between two close levels, one step in whole-number demand would give a tail without end.
const TAIL_BASE: f64 = 0.3;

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
        let (scores, last) = (&self.scores, values.len() - 1);
        let above_first = scores.partition_point(|&score| score < scores[0] + TAIL_BASE).min(last);
        let below_last =
            scores.partition_point(|&score| score <= scores[last] - TAIL_BASE).max(1) - 1;
        let point = |i: usize| {
            let score = REACH * (2.0 * i as f64 / (POINTS - 1) as f64 - 1.0);
            let (lower, upper) = match scores.partition_point(|&known| known < score) {
                0 => (0, above_first),
                upper if upper > last => (below_last, last),
                upper => (upper - 1, upper),
            };
            let along = (score - scores[lower]) / (scores[upper] - scores[lower]);
            (values[lower] + along * (values[upper] - values[lower]), (-0.5 * score * score).exp())
        };
        let (values, chances) = (0..POINTS).map(point).unzip();
        Law::new(values, chances, true)
    }
}
