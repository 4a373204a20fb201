//! One period's demand, as a quantile of the law with a given mean and variance.

use statrs::distribution::{ContinuousCDF, Normal};

/// Past this mean or this ratio of variance to mean, counts are a rounded gamma law.
const MOST_COUNTED_MEAN: f64 = 40.0;
const MOST_COUNTED_RATIO: f64 = 200.0;
/// Wilson and Hilferty's cube stands in for the gamma law down to this shape.
const LEAST_SHAPE: f64 = 0.5;

/// A quantile level with its normal score.
#[derive(Clone, Copy, Debug)]
pub struct Luck {
    level: f64,
    score: f64,
}

impl Luck {
    pub fn new(level: f64) -> Self {
        Self { level, score: Normal::standard().inverse_cdf(level) }
    }

    /// The middles of `count` equally likely slices.
    pub fn strata(count: usize) -> Vec<Self> {
        (0..count).map(|slice| Self::new((slice as f64 + 0.5) / count as f64)).collect()
    }

    /// `ratio` is the variance over the mean.
    #[inline]
    pub fn demand(self, mean: f64, ratio: f64, whole: bool) -> f64 {
        if mean <= 0.0 {
            return 0.0;
        }
        if whole && mean <= MOST_COUNTED_MEAN && ratio <= MOST_COUNTED_RATIO {
            return self.count(mean, ratio);
        }
        // Rarer demand than the cube can show is no demand, or else a draw of the least shape,
        // at the chance that keeps the variance.
        let chance = ((1.0 + 1.0 / LEAST_SHAPE) / (1.0 + ratio / mean)).min(1.0);
        let score = match (self.level - (1.0 - chance)) / chance {
            _ if chance == 1.0 => self.score,
            level if level > 0.0 && level < 1.0 => Self::new(level).score,
            _ => return 0.0,
        };
        let ninth = (ratio / mean).min(1.0 / LEAST_SHAPE) / 9.0;
        let demand = mean / chance * (1.0 - ninth + score * ninth.sqrt()).max(0.0).powi(3);
        if whole { demand.round() } else { demand }
    }

    /// The binomial, Poisson or negative binomial quantile, by Panjer's recursion from 0.
    fn count(self, mean: f64, mut ratio: f64) -> f64 {
        if ratio < 1.0 {
            ratio = 1.0 - mean / (mean / (1.0 - ratio.max(0.02))).ceil();
        }
        let (a, b) = (1.0 - 1.0 / ratio, mean / ratio);
        let exponent = if a.abs() < 1e-9 { mean } else { mean * ratio.ln() / (ratio - 1.0) };
        let mut chance = (-exponent).exp();
        let (mut count, mut reached) = (0.0, chance);
        while reached < self.level {
            chance *= (b + a * count) / (count + 1.0);
            if chance <= 1e-15 * reached {
                break;
            }
            reached += chance;
            count += 1.0;
        }
        count
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn draws_keep_their_mean_and_variance() {
        let strata = Luck::strata(40_000);
        for (mean, ratio, whole) in [
            (0.05, 1.0, true),
            (3.0, 0.5, true),
            (3.0, 4.0, true),
            (39.0, 1.0, true),
            (500.0, 30.0, true),
            (0.7, 0.2, false),
            (2.0, 4.0, false),
            (5.0, 900.0, true),
        ] {
            let draws: Vec<_> = strata.iter().map(|luck| luck.demand(mean, ratio, whole)).collect();
            let found = draws.iter().sum::<f64>() / 40_000.0;
            let variance = draws.iter().map(|x| (x - found).powi(2)).sum::<f64>() / 40_000.0;
            assert!((found / mean - 1.0).abs() < 0.06, "{mean} {ratio}: {found}");
            assert!((variance / (mean * ratio) - 1.0).abs() < 0.15, "{mean} {ratio}: {variance}");
        }
    }
}
