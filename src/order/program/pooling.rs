//! Each period's distribution from all the samples, where the order is set by a tail that one
//! period's samples hardly show. The periods must be independent.

use super::masses::Mass;
use super::smoothing::{are_alike, smooth};
use crate::demand::{Demand, Moments};
use crate::order::tuning;
use crate::simd::{expect, indicator};

/// A period's samples as a histogram on the grid.
pub type Binning<'a> = &'a dyn Fn(&[f64], &[f64]) -> Mass;

/// What the periods have in common.
pub enum Pool {
    /// Their samples differ by no more than chance.
    Alike(Mass),
    /// Most periods sell nothing. They share the sizes of a sale, and differ in its chance.
    Lumps { sizes: Mass, means: Vec<f64> },
    /// Each period's mean and variance in cells, moved towards the others' by their noise.
    Moments(Vec<(f64, f64)>),
}

impl Pool {
    pub fn new(demand: &Demand, cell: f64, bin: Binning) -> Self {
        let (paths, periods) = (demand.paths(), demand.laps().held);
        let samples = paths.effective_count();
        let in_cells = |Moments { mean, variance, .. }| (mean / cell, variance / (cell * cell));
        let moments: Vec<_> = (0..periods).map(|period| in_cells(demand.moments(period))).collect();
        let all = || {
            let values: Vec<_> =
                (0..periods).flat_map(|period| paths.row(period)).copied().collect();
            let weights: Vec<_> =
                paths.weights().iter().map(|weight| weight / periods as f64).collect();
            bin(&values, &weights.repeat(periods))
        };
        let closed = closed_periods(demand);
        let is_alike = !closed.contains(&true) && are_alike(&moments, samples, f64::INFINITY);
        let open = moments.iter().zip(&closed).filter(|(_, is_closed)| !**is_closed);
        let (means, variances): (Vec<f64>, Vec<f64>) = open.map(|(own, _)| *own).unzip();
        let noise = variances.iter().sum::<f64>() / (variances.len() as f64 * samples);
        let mut open = shrunk(&means, noise, is_alike).into_iter();
        let mean = |&is_closed: &bool| if is_closed { 0.0 } else { open.next().unwrap_or(0.0) };
        let means: Vec<f64> = closed.iter().map(mean).collect();
        if let Some(sizes) = common_sizes(demand, cell, all) {
            return match is_alike {
                true => Self::Alike(in_lumps(&sizes, means[0])),
                false => Self::Lumps { sizes, means },
            };
        }
        if is_alike {
            return Self::Alike(smooth(all(), samples * periods as f64, None, tuning::TAIL_FIT));
        }
        let varies = |(mean, variance): &&(f64, f64)| *mean > 0.0 && *variance > 0.0;
        let varying = || moments.iter().filter(varies);
        let ratios: Vec<_> = varying().map(|(mean, variance)| (variance / mean).ln()).collect();
        // A gamma law's kurtosis gives the noise of a variance.
        let kurtosis = varying()
            .map(|(mean, variance)| (6.0 * variance / (mean * mean)).min(tuning::MOST_KURTOSIS));
        let noise = (2.0 + kurtosis.sum::<f64>() / ratios.len() as f64) / samples;
        // The logarithm of an estimate lies half its noise too low.
        let mut ratios =
            shrunk(&ratios, noise, false).into_iter().map(|ratio| (ratio + noise / 2.0).exp());
        let pooled = |(own, mean): (&(f64, f64), f64)| match varies(&own) {
            true => (mean, mean * ratios.next().unwrap_or(1.0)),
            false => *own,
        };
        Self::Moments(moments.iter().zip(means).map(pooled).collect())
    }

    pub fn mass(&self, demand: &Demand, period: usize, bin: Binning) -> Mass {
        let paths = demand.paths();
        match self {
            Self::Alike(mass) => mass.clone(),
            Self::Lumps { sizes, means } => in_lumps(sizes, means[period]),
            Self::Moments(moments) => smooth(
                bin(paths.row(period), paths.weights()),
                paths.effective_count(),
                Some(moments[period]),
                tuning::TAIL_FIT,
            ),
        }
    }
}

/// By period: whether it lies in a run without any sale that is too long to be chance.
fn closed_periods(demand: &Demand) -> Vec<bool> {
    let paths = demand.paths();
    let chance =
        |period: usize| expect(paths.weights(), paths.row(period), |units| indicator(units > 0.0));
    let chances: Vec<f64> = (0..demand.laps().held).map(chance).collect();
    let sales = chances.iter().sum::<f64>() / chances.len() as f64 * paths.effective_count();
    let is_closed =
        |run: &[f64]| run[0] == 0.0 && sales * run.len() as f64 > tuning::SALES_MISSED_WHEN_CLOSED;
    let runs = chances.chunk_by(|a, b| (*a == 0.0) == (*b == 0.0));
    runs.flat_map(|run| std::iter::repeat_n(is_closed(run), run.len())).collect()
}

/// Moves estimates towards their mean by the share of their spread that is `noise`, a variance
/// (James and Stein). None moves far, so that a real peak stays (Efron and Morris).
fn shrunk(estimates: &[f64], noise: f64, are_alike: bool) -> Vec<f64> {
    let count = estimates.len() as f64;
    let centre = estimates.iter().sum::<f64>() / count;
    let spread =
        estimates.iter().map(|own| (own - centre).powi(2)).sum::<f64>() / (count - 1.0).max(1.0);
    let share = if spread > noise { noise / spread } else { 1.0 };
    let furthest = tuning::FURTHEST_SHRINKING * noise.sqrt();
    let moved = |own: &f64| own + (share * (centre - own)).clamp(-furthest, furthest);
    estimates.iter().map(|own| if are_alike { centre } else { moved(own) }).collect()
}

/// The sizes of a sale, if every period often has none and their sizes differ only by chance.
fn common_sizes(demand: &Demand, cell: f64, all: impl Fn() -> Mass) -> Option<Mass> {
    let (paths, periods) = (demand.paths(), 0..demand.laps().held);
    let chance =
        |period: usize| expect(paths.weights(), paths.row(period), |units| indicator(units > 0.0));
    if periods.clone().any(|period| chance(period) > tuning::MOST_CHANCE_OF_A_LUMP) {
        return None;
    }
    let all = all();
    let selling: f64 = all.chances.iter().skip(1).sum();
    if all.first > 0 || all.excess > 0.0 || selling <= 0.0 {
        return None;
    }
    // Counted from one cell, so that a count law can be fitted.
    let above_one = Mass {
        first: 0,
        chances: all.chances[1..].iter().map(|chance| chance / selling).collect(),
        excess: 0.0,
    };
    let (mean, variance) = above_one.moments();
    let is_typical = |period: usize| {
        let (sales, own) = (chance(period), demand.moments(period).mean / cell);
        let error = ((variance + 1.0) * sales / paths.effective_count()).sqrt();
        (own - sales * (mean + 1.0)).abs() <= tuning::ALIKE_IN_EACH * error
    };
    periods.clone().all(is_typical).then(|| {
        let sales = selling * periods.len() as f64 * paths.effective_count();
        let sizes = smooth(above_one, sales, None, tuning::TAIL_FIT);
        Mass { first: sizes.first + 1, ..sizes }
    })
}

/// Nothing, or a sale of one of these sizes, with this mean.
fn in_lumps(sizes: &Mass, mean: f64) -> Mass {
    let selling = (mean / sizes.moments().0).min(1.0);
    let mut chances = vec![0.0; sizes.first];
    chances[0] = 1.0 - selling;
    chances.extend(sizes.chances.iter().map(|chance| chance * selling));
    Mass { first: 0, chances, excess: 0.0 }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::demand::Paths;

    #[test]
    fn noise_is_shrunk_away_and_a_peak_is_not() {
        let moved = shrunk(&[9.0, 11.0, 10.5, 9.5], 4.0, false);
        assert_eq!(moved, [10.0; 4]);
        let moved = shrunk(&[9.0, 11.0, 10.0, 90.0], 4.0, false);
        assert!(moved[3] > 89.0 && moved[0] < 9.5, "{moved:?}");
    }

    #[test]
    fn a_period_in_which_no_path_sells_borrows_the_others_lumps() {
        let demand = Demand::from_paths(Paths::from_rows(100, 10, None, |period, row| {
            row[10 * period..][..2].fill(if period == 1 { 0.0 } else { 12.0 });
        }));
        let bin = |values: &[f64], weights: &[f64]| Mass::binned(values, weights, 1.0, 100);
        let mass = Pool::new(&demand, 1.0, &bin).mass(&demand, 1, &bin);
        assert!(
            (mass.chances[12] - 0.018).abs() < 0.002 && mass.chances[1..12] == [0.0; 11],
            "{mass:?}"
        );
    }

    #[test]
    fn a_long_run_without_sales_borrows_nothing() {
        let demand = Demand::from_paths(Paths::from_rows(100, 16, None, |period, row| {
            row[6 * period..][..4].fill(if period < 8 { 0.0 } else { 1.0 });
        }));
        let bin = |values: &[f64], weights: &[f64]| Mass::binned(values, weights, 1.0, 100);
        let pool = Pool::new(&demand, 1.0, &bin);
        let [before, during] = [3, 9].map(|period| pool.mass(&demand, period, &bin).moments().0);
        assert!(before == 0.0 && (during - 0.04).abs() < 1e-9, "{before} {during}");
    }
}
