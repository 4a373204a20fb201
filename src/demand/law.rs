//! The distribution of one period's demand.

use super::spread::widen;
use super::{Moments, counts};
use crate::simd::is_whole;

/// A count law longer than this is replaced by the gamma law that it tends to.
const MOST_COUNTS: usize = 4096;
const NEGLIGIBLE: f64 = 1e-11;
const GAMMA_POINTS: usize = 512;
/// The chance left above [`Moments::high`].
const HIGH_TAIL: f64 = 1e-4;

/// Ascending values with their chances.
#[derive(Clone, Debug)]
pub struct Law {
    values: Vec<f64>,
    chances: Vec<f64>,
    /// Whether the values are points on a continuous law, so that quantiles lie between them.
    continuous: bool,
    /// Given while the law is the one that its mean and variance set.
    family: Option<Family>,
}

/// A law that is the sum of any number of equal, independent parts of its own kind.
#[derive(Clone, Copy, Debug)]
struct Family {
    mean: f64,
    variance: f64,
    counts: bool,
    /// What the law's values have been divided by.
    step: f64,
}

impl Law {
    pub(super) fn new(values: Vec<f64>, mut chances: Vec<f64>, continuous: bool) -> Self {
        let total: f64 = chances.iter().sum();
        chances.iter_mut().for_each(|chance| *chance /= total);
        Self { values, chances, continuous, family: None }
    }

    pub fn certain(value: f64) -> Self {
        Self::new(vec![value], vec![1.0], false)
    }

    /// From the chances of `first`, `first + 1`, ..., of which at least one is above 0.
    pub fn from_chances(first: usize, chances: &[f64]) -> Self {
        let possible = chances.iter().enumerate().filter(|(_, chance)| **chance > 0.0);
        let (values, chances) = possible.map(|(k, &chance)| ((first + k) as f64, chance)).unzip();
        Self::new(values, chances, false)
    }

    /// Whole-number demand with this mean and, as nearly as whole numbers allow, this variance.
    pub fn counts(mean: f64, variance: f64) -> Self {
        if mean < NEGLIGIBLE || variance == 0.0 {
            return Self::certain(mean);
        }
        let family = |variance: f64| counts::chances(mean, variance, NEGLIGIBLE, MOST_COUNTS);
        let exact = if variance >= mean * (1.0 - 1e-9) {
            family(variance.max(mean))
        } else {
            narrow(mean, variance)
        };
        let law = exact.map_or_else(
            || Self::gamma(mean, variance),
            |(first, chances)| Self::from_chances(first, &chances),
        );
        Self { family: Some(Family { mean, variance, counts: true, step: 1.0 }), ..law }
    }

    /// The gamma law, on points evenly spaced in the logarithm, where its density is smooth.
    pub fn gamma(mean: f64, variance: f64) -> Self {
        let shape = mean * mean / variance;
        if mean < NEGLIGIBLE || shape > 1e24 {
            return Self::certain(mean);
        }
        let log_density = |u: f64| shape * (u - u.exp_m1());
        let reach = |direction: f64| {
            let mut u = direction * shape.sqrt().recip().min(1.0);
            while log_density(u) > -23.0 && u > -7.0 {
                u += direction * (0.1 * u.abs()).min(0.1);
            }
            u
        };
        let (low, high) = (reach(-1.0), reach(1.0));
        let spacing = (high - low) / (GAMMA_POINTS - 1) as f64;
        let points = (0..GAMMA_POINTS).map(|i| low + spacing * i as f64);
        let (values, mut chances): (Vec<_>, Vec<_>) =
            points.map(|u| (mean * u.exp(), log_density(u).exp())).unzip();
        // Below the first point the chances fall geometrically; they join it.
        chances[0] /= -(shape * spacing * low.exp_m1()).exp_m1();
        let mut law = Self::new(values, chances, true);
        let correction = mean / law.mean();
        law.values.iter_mut().for_each(|value| *value *= correction);
        Self { family: Some(Family { mean, variance, counts: false, step: 1.0 }), ..law }
    }

    /// The law of which `parts` independent draws add up to this one, if its kind has one.
    pub(super) fn divided(&self, parts: usize) -> Option<Self> {
        if let [only] = self.values[..] {
            return Some(Self::certain(only / parts as f64));
        }
        let family = self.family?;
        let (mean, variance) = (family.mean / parts as f64, family.variance / parts as f64);
        // Whole numbers with a mean of 1.5 cannot vary by less than 0.5.
        let counts = family.counts && variance >= mean.fract() * (1.0 - mean.fract());
        let part = if counts { Self::counts(mean, variance) } else { Self::gamma(mean, variance) };
        Some(part.in_steps_of(family.step))
    }

    /// `change` must keep the values in their order.
    pub(super) fn mapped(&self, change: impl Fn(f64) -> f64) -> Self {
        let values = self.values.iter().copied().map(change).collect();
        Self { values, chances: self.chances.clone(), continuous: self.continuous, family: None }
    }

    pub fn points(&self) -> impl Iterator<Item = (f64, f64)> {
        self.values.iter().copied().zip(self.chances.iter().copied())
    }

    pub fn values_and_chances(&self) -> (&[f64], &[f64]) {
        (&self.values, &self.chances)
    }

    pub fn mean(&self) -> f64 {
        let least = self.values[0];
        least + self.points().map(|(value, chance)| (value - least) * chance).sum::<f64>()
    }

    pub fn moments(&self) -> Moments {
        let mean = self.mean();
        let variance = self.points().map(|(value, chance)| (value - mean).powi(2) * chance).sum();
        let mut tail = 0.0;
        let high = self.chances.iter().rposition(|chance| {
            tail += chance;
            tail > HIGH_TAIL
        });
        Moments { mean, variance, high: self.values[high.unwrap_or(0)].max(mean) }
    }

    /// The mean, the variance and the third central moment, in units of `size`. Each adds up over
    /// independent periods.
    pub fn cumulants(&self, size: f64) -> [f64; 3] {
        let mean = self.mean();
        let central = |power: i32| {
            self.points().map(|(value, chance)| ((value - mean) / size).powi(power) * chance).sum()
        };
        [mean / size, central(2), central(3)]
    }

    pub fn is_whole(&self) -> bool {
        self.values.iter().all(|&value| is_whole(value))
    }

    /// Keeps demand from 0 to `most`.
    pub fn clip(&mut self, most: f64) {
        self.values.iter_mut().for_each(|value| *value = value.clamp(0.0, most));
    }

    pub fn in_steps_of(mut self, size: f64) -> Self {
        self.values.iter_mut().for_each(|value| *value /= size);
        self.family.iter_mut().for_each(|family| family.step *= size);
        self
    }

    /// Moves demand away from its mean by `factor`.
    pub fn widen(&mut self, factor: f64) {
        widen(&mut self.values, &self.chances, factor);
        self.family = self.family.filter(|_| factor == 1.0);
    }

    /// The quantiles at the middles of `count` equally likely slices, ascending.
    pub(super) fn strata(&self, count: usize) -> Vec<f64> {
        let last = self.values.len() - 1;
        // The chance up to the end of point `i`, or up to its middle where the law is continuous.
        let part = if self.continuous { 0.5 } else { 1.0 };
        let (mut i, mut reached, mut previous) = (0, part * self.chances[0], 0.0);
        let quantile = |slice: usize| {
            let level = (slice as f64 + 0.5) / count as f64;
            while reached < level && i < last {
                previous = reached;
                reached += (1.0 - part) * self.chances[i] + part * self.chances[i + 1];
                i += 1;
            }
            if self.continuous && i > 0 && level < reached {
                let back = (reached - level) / (reached - previous);
                self.values[i] - back * (self.values[i] - self.values[i - 1])
            } else {
                self.values[i]
            }
        };
        (0..count).map(quantile).collect()
    }
}

/// A law with less variance than Poisson's: a blend of the two binomial laws, of the same mean,
/// whose variances lie either side. The narrowest of all takes the two counts next to the mean.
fn narrow(mean: f64, variance: f64) -> Option<(usize, Vec<f64>)> {
    let fraction = mean.fract();
    let narrowest = (fraction * (1.0 - fraction), (mean as usize, vec![1.0 - fraction, fraction]));
    if variance <= narrowest.0 {
        return Some(narrowest.1);
    }
    let binomial = |trials: f64| {
        let variance = mean * (trials - mean) / trials;
        if trials <= mean {
            return Some(narrowest.clone());
        }
        Some((variance, counts::chances(mean, variance, NEGLIGIBLE, MOST_COUNTS)?))
    };
    let trials = (mean + mean * variance / (mean - variance)).floor();
    let ((low, lower), (high, upper)) = (binomial(trials)?, binomial(trials + 1.0)?);
    let share = if high > low { ((variance - low) / (high - low)).clamp(0.0, 1.0) } else { 1.0 };
    let first = lower.0.min(upper.0);
    let mut blend = vec![0.0; (lower.0 + lower.1.len()).max(upper.0 + upper.1.len()) - first];
    for ((start, chances), share) in [(lower, 1.0 - share), (upper, share)] {
        blend[start - first..]
            .iter_mut()
            .zip(chances)
            .for_each(|(sum, chance)| *sum += share * chance);
    }
    Some((first, blend))
}

#[cfg(test)]
mod tests {
    use statrs::distribution::{ContinuousCDF, Discrete, Gamma, NegativeBinomial, Poisson};

    use super::*;

    #[test]
    fn count_laws_match_a_statistics_library() {
        for (value, chance) in Law::counts(21.0, 21.0).points() {
            assert!((chance - Poisson::new(21.0).unwrap().pmf(value as u64)).abs() < 1e-10);
        }
        for (value, chance) in Law::counts(6.0, 24.0).points() {
            assert!(
                (chance - NegativeBinomial::new(2.0, 0.25).unwrap().pmf(value as u64)).abs()
                    < 1e-10
            );
        }
    }

    #[test]
    fn every_law_keeps_its_mean_and_spread() {
        for mean in [0.001, 0.3, 1.0, 2.5, 7.0, 100.4, 1e4, 1e9, 1e12] {
            for ratio in [1e-6, 0.01, 0.2, 0.5, 0.99, 1.0, 3.0, 500.0] {
                let (variance, least) = (mean * ratio, f64::fract(mean) * (1.0 - f64::fract(mean)));
                for (law, variance) in [
                    (Law::counts(mean, variance), variance.max(least)),
                    (Law::gamma(mean, variance), variance),
                ] {
                    let found = law.moments();
                    assert!((found.mean / mean - 1.0).abs() < 1e-6, "{mean} {ratio} {found:?}");
                    assert!(
                        (found.variance / variance - 1.0).abs() < 0.01,
                        "{mean} {ratio} {found:?}"
                    );
                }
            }
        }
    }

    #[test]
    fn gamma_quantiles_match_a_statistics_library() {
        for shape in [0.5, 4.0, 400.0] {
            let reference = Gamma::new(shape, shape / 10.0).unwrap();
            for (slice, value) in Law::gamma(10.0, 100.0 / shape).strata(10).into_iter().enumerate()
            {
                assert!(
                    (reference.cdf(value) - (slice as f64 + 0.5) / 10.0).abs() < 1e-3,
                    "{shape} {slice}"
                );
            }
        }
    }
}
