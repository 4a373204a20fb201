//! Whether a path's early demand foretells its later demand, and how.

use multiversion::multiversion;

use super::{FEWEST_SAMPLES, Moments, Paths};
use crate::simd::{expect, expect_pair};

/// In standard errors. Independent samples show this much about once in 400 forecasts.
const CLEAR_EVIDENCE: f64 = 3.0;
/// Below this, the periods are taken to be independent. In between, neither is assumed.
const SOME_EVIDENCE: f64 = 2.0;
/// A link must raise the variance of a path's total by this factor to be worth planning on.
const LEAST_VARIANCE_RATIO: f64 = 1.2;
/// Or correlate consecutive periods by this much.
const LEAST_SERIAL_CORRELATION: f64 = 0.1;
/// Scenarios are too few for a test. They teach if their periods are correlated by this much.
const LEAST_SCENARIO_CORRELATION: f64 = 0.5;
/// The candidates for [`Lesson::memory`], from a level that lasts to one that is gone at once.
const MEMORIES: [f64; 4] = [1.0, 0.75, 0.4, 0.0];
/// A shorter memory must foretell this much better, since the longest is the cheapest to plan on.
const BETTER_MEMORY: f64 = 1.03;
/// A memory is judged by how well it foretells this many periods.
const PERIODS_FORETOLD: usize = 3;

#[derive(Clone, Copy, Debug)]
pub enum Link {
    Independent,
    /// The periods are days that share a week's or a month's demand.
    WithinPeriods,
    Unclear,
    Teaches(Lesson),
}

/// What sales reveal about later demand.
#[derive(Clone, Copy, Debug)]
pub struct Lesson {
    /// The best guide to later demand is the demand so far, with each period counting this much
    /// less than the one after it.
    pub memory: f64,
    /// The mean correlation between two periods; 0 or more.
    pub correlation: f64,
}

impl Lesson {
    /// The correlation between a path's total over so many periods and that of as many after them.
    pub fn persistence(self, periods: usize) -> f64 {
        let lasting = periods as f64 * self.correlation;
        (lasting / (1.0 + lasting - self.correlation)).min(1.0)
            * self.memory.powi(periods as i32 / 2)
    }
}

impl Link {
    pub(super) fn of(paths: &Paths, moments: &[Moments]) -> Self {
        let (periods, total_variance, serial_sum) = sums_of_scores(paths, moments);
        if periods < 2.0 {
            return Self::Independent;
        }
        let (ratio, serial) = (total_variance / periods, serial_sum / (periods - 1.0));
        let correlation = ((ratio - 1.0) / (periods - 1.0)).max(0.0);
        let teaches = || Self::Teaches(Lesson { memory: best_memory(paths), correlation });
        if paths.count() < FEWEST_SAMPLES {
            return if correlation >= LEAST_SCENARIO_CORRELATION {
                teaches()
            } else {
                Self::Unclear
            };
        }
        // Without a link the ratio has a chi-squared law, whose cube root is nearly normal
        // (Wilson and Hilferty, 1931).
        let freedom = (paths.effective_count() - 1.0).max(1e-9);
        let variance = 2.0 * (periods - 1.0) / (9.0 * freedom * periods);
        let lasting = (ratio.cbrt() - 1.0 + variance) / variance.sqrt();
        let fading = serial.abs() * ((periods - 1.0) * freedom).sqrt();
        if (lasting > CLEAR_EVIDENCE && ratio >= LEAST_VARIANCE_RATIO)
            || (fading > CLEAR_EVIDENCE && serial.abs() >= LEAST_SERIAL_CORRELATION)
        {
            teaches()
        } else if !(-CLEAR_EVIDENCE..=SOME_EVIDENCE).contains(&lasting) || fading > CLEAR_EVIDENCE {
            Self::Unclear
        } else {
            Self::Independent
        }
    }
}

/// With demand in standard deviations from each period's mean: the periods that vary, the variance
/// of a path's sum, and the sum of the correlations of consecutive periods.
#[multiversion(targets = "simd")]
fn sums_of_scores(paths: &Paths, moments: &[Moments]) -> (f64, f64, f64) {
    let mut rows = vec![0.0; 3 * paths.width()];
    let (sums, rest) = rows.split_at_mut(paths.width());
    let (last, products) = rest.split_at_mut(paths.width());
    let mut periods = 0.0;
    for (period, moments) in moments.iter().enumerate().filter(|(_, own)| !own.is_certain()) {
        let (mean, scale) = (moments.mean, moments.variance.sqrt().recip());
        let books = sums.iter_mut().zip(last.iter_mut()).zip(products.iter_mut());
        for (((sum, last), product), demand) in books.zip(paths.row(period)) {
            let score = (demand - mean) * scale;
            (*sum, *product, *last) = (*sum + score, *product + score * *last, score);
        }
        periods += 1.0;
    }
    let weights = paths.weights();
    (periods, expect(weights, sums, |sum| sum * sum), expect(weights, products, |sum| sum))
}

/// Tries each memory at the quarters of the forecast.
fn best_memory(paths: &Paths) -> f64 {
    let (length, weights) = (paths.periods(), paths.weights());
    let trials = [1, 2, 3].map(|quarter| {
        let period = (quarter * length / 4).max(1);
        (period, paths.totals(period..(period + PERIODS_FORETOLD).min(length)))
    });
    let foretold = |memory: f64| {
        let (mut seen, mut now) = (vec![0.0; paths.width()], 0);
        let trial = |(period, later): &(usize, Vec<f64>)| {
            paths.remember(&mut seen, now..*period, memory);
            now = *period;
            squared_correlation(weights, &seen, later)
        };
        trials.iter().map(trial).sum::<f64>()
    };
    let scored = MEMORIES.into_iter().map(|memory| (memory, foretold(memory)));
    let best =
        scored.reduce(|best, next| if next.1 > BETTER_MEMORY * best.1 { next } else { best });
    best.map_or(1.0, |(memory, _)| memory)
}

#[multiversion(targets = "simd")]
fn squared_correlation(weights: &[f64], a: &[f64], b: &[f64]) -> f64 {
    let (mean_a, mean_b) = (expect(weights, a, |a| a), expect(weights, b, |b| b));
    let covariance = expect_pair(weights, [a, b], |a, b| (a - mean_a) * (b - mean_b));
    let variances = expect(weights, a, |a| (a - mean_a) * (a - mean_a))
        * expect(weights, b, |b| (b - mean_b) * (b - mean_b));
    if variances > 0.0 { covariance * covariance / variances } else { 0.0 }
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use rand::RngExt;

    use super::*;
    use crate::demand::{Demand, Drawing, Law, stream};

    /// 100 paths of 14 periods, each of which has demand with its path's `chance`.
    fn lumps(seed: u64, chance: impl Fn(usize) -> f64) -> Demand {
        let mut random = stream(seed, 0);
        Demand::from_paths(Paths::from_rows(100, 14, None, |_, row| {
            for (path, demand) in row.iter_mut().enumerate() {
                *demand =
                    f64::from(random.random_bool(chance(path))) * random.random_range(1.0..9.0);
            }
        }))
    }

    #[test]
    fn independent_samples_seldom_seem_to_teach() {
        for chance in [0.02, 0.3, 1.0] {
            let teach = (0..300).filter(|&seed| lumps(seed, |_| chance).lesson().is_some()).count();
            assert!(teach <= 6, "{chance}: {teach}");
        }
    }

    #[test]
    fn a_lasting_level_has_a_long_memory_and_a_fading_one_a_short() {
        let lasting = lumps(1, |path| if path < 30 { 0.9 } else { 0.2 });
        assert_eq!(lasting.lesson().unwrap().memory, 1.0);
        for correlation in [0.7, -0.5] {
            let laws = (0..16).map(|_| Arc::new(Law::counts(20.0, 40.0))).collect();
            let fading = Demand::from_laws(laws, Drawing { seed: 0, correlation, fine: false });
            assert!(fading.lesson().unwrap().memory <= 0.4);
        }
    }
}
