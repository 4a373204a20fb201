//! Confidence intervals over replications, in constant memory.

use statrs::distribution::{ContinuousCDF, StudentsT};

use super::Estimate;
use crate::wording::tidy;

/// A numerator and a denominator. A figure is the ratio of their means over the replications, so a
/// replication with little demand counts for little in a fill rate.
pub type Ratio = [f64; 2];

/// How far an interval reaches, in standard errors; `None` if there is no interval.
#[derive(Clone, Copy, Debug)]
pub struct Reach(pub Option<f64>);

impl Reach {
    pub fn new(replications: usize, is_random: bool, confidence: f64) -> Self {
        let student = StudentsT::new(0.0, 1.0, replications as f64 - 1.0).ok();
        Self(match is_random {
            true => student.map(|student| student.inverse_cdf(0.5 + confidence / 2.0)),
            false => Some(0.0),
        })
    }
}

/// A policy's ratio and the baseline's on the same replications: sums and products of the four
/// numbers' distances from their first values.
#[derive(Clone, Copy, Debug, Default)]
pub struct Paired {
    first: [f64; 4],
    sums: [f64; 4],
    products: [[f64; 4]; 4],
    count: f64,
}

impl Paired {
    #[inline]
    pub fn add(&mut self, own: Ratio, baseline: Ratio) {
        let values = [own[0], own[1], baseline[0], baseline[1]];
        if self.count == 0.0 {
            self.first = values;
        }
        self.count += 1.0;
        let distances: [f64; 4] = std::array::from_fn(|i| values[i] - self.first[i]);
        for ((sum, row), own) in self.sums.iter_mut().zip(&mut self.products).zip(distances) {
            *sum += own;
            row.iter_mut().zip(distances).for_each(|(product, other)| *product += own * other);
        }
    }

    /// The ratio at `at` with its slopes in the numerator and denominator, unless it is undefined.
    fn ratio(&self, at: usize) -> Option<[f64; 3]> {
        let [above, below] = [at, at + 1].map(|i| self.first[i] + self.sums[i] / self.count);
        (below > 1e-12).then(|| [above / below, 1.0 / below, -above / below / below])
    }

    pub fn own(&self, reach: Reach) -> Option<Estimate> {
        let [value, a, b] = self.ratio(0)?;
        Some(self.estimate(value, [a, b, 0.0, 0.0], reach))
    }

    /// The policy's figure less the baseline's.
    pub fn difference(&self, reach: Reach) -> Option<Estimate> {
        let ([own, a, b], [baseline, c, d]) = (self.ratio(0)?, self.ratio(2)?);
        let is_rounding = (own - baseline).abs() <= 1e-9 * own.abs().max(baseline.abs());
        Some(self.estimate(if is_rounding { 0.0 } else { own - baseline }, [a, b, -c, -d], reach))
    }

    /// The interval of a figure that moves with the four means by these slopes.
    fn estimate(&self, value: f64, slopes: [f64; 4], reach: Reach) -> Estimate {
        let (mut squares, mut size) = (0.0, 0.0);
        for (i, j) in (0..4).flat_map(|i| (0..4).map(move |j| (i, j))) {
            let centred = self.products[i][j] - self.sums[i] * self.sums[j] / self.count;
            let term = slopes[i] * slopes[j] * centred;
            (squares, size) = (squares + term, size + term.abs());
        }
        let variance = match squares > 1e-12 * size {
            true => squares / (self.count * (self.count - 1.0).max(1.0)),
            false => 0.0,
        };
        let end = |side: f64| reach.0.map(|reach| tidy(value + side * reach * variance.sqrt()));
        Estimate { value: tidy(value), low: end(-1.0), high: end(1.0) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn intervals_match_the_paired_t_test() {
        // Student's sleep data: the difference is 1.58, from 0.7001 to 2.4599.
        let first = [0.7, -1.6, -0.2, -1.2, -0.1, 3.4, 3.7, 0.8, 0.0, 2.0];
        let second = [1.9, 0.8, 1.1, 0.1, -0.1, 4.4, 5.5, 1.6, 4.6, 3.4];
        let mut paired = Paired::default();
        second.into_iter().zip(first).for_each(|(a, b)| paired.add([a, 1.0], [b, 1.0]));
        let found = paired.difference(Reach::new(10, true, 0.95)).unwrap();
        assert_eq!(found.value, 1.58);
        assert!((found.low.unwrap() - 0.7001).abs() < 1e-4, "{found:?}");
        assert!((found.high.unwrap() - 2.4599).abs() < 1e-4, "{found:?}");
    }
}
