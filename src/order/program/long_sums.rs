//! The total of many independent periods, from its first three moments. That is quicker than
//! convolving them, and steadier than reading it off the paths.

use std::ops::Range;

use super::masses::Mass;
use crate::demand::{Demand, Laps, counts};
use crate::order::tuning;

pub struct LongSums {
    laps: Laps,
    /// For the mean, the variance and the third central moment, in cells: their sums before each
    /// held period, and of them all.
    before: [Vec<f64>; 3],
}

impl LongSums {
    /// `None` unless the forecast is independent laws.
    pub fn new(demand: &Demand, cell: f64) -> Option<Self> {
        let laws = demand.laws().filter(|_| demand.is_independent())?;
        let mut before = [vec![0.0], vec![0.0], vec![0.0]];
        for (period, law) in laws.iter().enumerate() {
            for (sums, own) in before.iter_mut().zip(law.cumulants(cell)) {
                sums.push(sums[period] + own);
            }
        }
        Some(Self { laps: demand.laps(), before })
    }

    /// A count law, shifted so that it is as skewed as the total. `None` if none is near enough, or
    /// if it reaches below 0 or past `last`.
    pub fn over(&self, periods: Range<usize>, last: usize) -> Option<Mass> {
        let [mean, variance, third] = self.before.each_ref().map(|before| {
            self.laps.total_before(periods.end, before)
                - self.laps.total_before(periods.start, before)
        });
        // A count law's third moment is variance * (2 * variance / mean - 1).
        let shift =
            (mean - 2.0 * variance * variance / (third + variance).max(0.0)).max(-mean).round();
        let (mean, per_skewness) = (mean - shift, variance * variance.sqrt());
        let misfit = third - variance * (2.0 * variance / mean - 1.0);
        let fits = misfit.abs() < tuning::SKEWNESS_OF_NO_MATTER * per_skewness
            && third.abs() < tuning::MOST_SKEWNESS_OF_A_SUM * per_skewness
            && variance >= mean.min(tuning::LEAST_BINOMIAL_VARIANCE);
        let (first, chances) =
            fits.then(|| counts::chances(mean, variance, tuning::TAIL_FIT.cutoff, last))??;
        let first = first.checked_add_signed(shift as isize)?;
        (first + chances.len() <= last).then_some(Mass { first, chances, excess: 0.0 })
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;
    use crate::order::testing::item;

    #[test]
    fn a_long_sum_has_the_shortages_of_the_convolution() {
        let forecasts = [
            json!({"mean": [3, 9, 20], "std_dev": [4, 3.5, 9]}),
            json!({"probabilities": [[0.2, 0.5, 0.3], [0.7, 0, 0, 0, 0.3]]}),
        ];
        for (forecast, cell) in forecasts.iter().flat_map(|own| [(own, 1), (own, 3)]) {
            let demand = item(json!({"forecast": forecast})).demand;
            let exact = (5..125).fold(Mass::nothing(), |sum, period| {
                let law = &demand.laws().unwrap()[demand.laps().place(period)];
                let (values, chances) = law.values_and_chances();
                sum.followed_by(&Mass::binned(values, chances, 1.0, 9999), 9999)
            });
            let found = LongSums::new(&demand, cell.into()).unwrap().over(5..125, 9999).unwrap();
            let (mean, variance) = exact.moments();
            for deviations in [-1.0, 0.0, 1.0, 2.0] {
                let stock = ((mean + deviations * variance.sqrt()) / 3.0).round() * 3.0;
                let shortage = |mass: &Mass, cell: f64| -> f64 {
                    mass.points()
                        .map(|(cells, chance)| (cells * cell - stock).max(0.0) * chance)
                        .sum()
                };
                let ratio = shortage(&found, cell.into()) / shortage(&exact, 1.0);
                assert!((ratio - 1.0).abs() < 0.1, "{forecast} {cell} {deviations}: {ratio}");
            }
        }
    }

    #[test]
    fn a_few_lumps_are_left_to_the_paths() {
        let mut lump = vec![0.0; 41];
        (lump[0], lump[40]) = (0.97, 0.03);
        let demand = item(json!({"forecast": {"probabilities": [lump]}})).demand;
        assert!(LongSums::new(&demand, 1.0).unwrap().over(0..40, 9999).is_none());
    }
}
