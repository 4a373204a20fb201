//! A law through given quantiles, and with a given mean.

use statrs::distribution::{ContinuousCDF, Normal};

use super::{Law, count_fit};

const POINTS: usize = 401;
/// Standard deviations either side: all but 6 in 10 million.
const REACH: f64 = 5.0;
/// A tail's slope is taken over at least this many standard deviations, where the levels span them.
/// Between two close levels, one step in whole-number demand would give a tail without end.
const TAIL_BASE: f64 = 0.3;
/// The logarithm of the furthest that a curve leans to reach a mean.
const MOST_LEAN: f64 = 9.0;
/// The upper tail sets the order, so it shrinks only once the rest leans down by this factor.
const LEAN_BEFORE_TAIL_SHRINKS: f64 = 4.0;
/// A mean is reached to within this share of it.
const MEAN_TOLERANCE: f64 = 1e-4;
const MOST_LEANS_TRIED: usize = 40;

/// Quantile levels, as normal scores. Demand is linear in the score between two levels and past
/// the outer ones, so the quantiles of a normal forecast give back that normal law.
pub struct QuantileLevels {
    levels: Vec<f64>,
    scores: Vec<f64>,
}

impl QuantileLevels {
    /// At least two distinct ascending levels, strictly between 0 and 1.
    pub fn new(levels: &[f64]) -> Self {
        let scores = levels.iter().map(|&level| Normal::standard().inverse_cdf(level)).collect();
        Self { levels: levels.to_vec(), scores }
    }

    /// `values` ascend, one for each level, and are whole if they are `counts`. The law comes as
    /// near to `mean` as they allow. It reaches below 0 only if they do.
    pub fn law(&self, values: &[f64], mean: Option<f64>, counts: bool) -> Law {
        let (lowest, highest) = (values[0], values[values.len() - 1]);
        if lowest == highest && mean.is_none_or(|mean| mean == lowest) {
            return Law::certain(lowest);
        }
        let counts = counts && lowest >= 0.0;
        if let Some(law) = counts.then(|| count_fit::law(&self.levels, values, mean)).flatten() {
            return law;
        }
        let curve = Curve::new(&self.scores, values, counts, mean);
        let law = |lean: f64| {
            let mut law =
                counts.then(|| curve.rounded(lean)).flatten().unwrap_or_else(|| curve.smooth(lean));
            if lowest >= 0.0 {
                law.clip(f64::MAX);
            }
            law
        };
        match mean {
            Some(mean) => with_mean(mean, law),
            None => law(1.0),
        }
    }
}

/// The law whose mean is nearest, by the Illinois method on the logarithm of its lean.
fn with_mean(mean: f64, law: impl Fn(f64) -> Law) -> Law {
    let tried = |lean: f64| {
        let law = law(lean.exp());
        (lean, law.mean() - mean, law)
    };
    let is_near = |miss: f64| miss.abs() <= MEAN_TOLERANCE * mean.abs();
    let (mut other, mut last) = ((0.0, 0.0), tried(0.0));
    for _ in 0..MOST_LEANS_TRIED {
        let (lean, miss) = (last.0, last.1);
        let is_between = other.1 * miss < 0.0;
        if is_near(miss) || (!is_between && lean.abs() >= MOST_LEAN) {
            break;
        }
        last = tried(match is_between {
            true => lean - miss * (lean - other.0) / (miss - other.1),
            false => lean - miss.signum(),
        });
        other =
            if is_between && last.1 * miss > 0.0 { (other.0, other.1 / 2.0) } else { (lean, miss) };
    }
    last.2
}

/// Demand by normal score. A lean above 1 raises it everywhere but at the quantiles.
struct Curve<'a> {
    scores: &'a [f64],
    values: Vec<f64>,
    /// Of the lower and the upper tail.
    slopes: [f64; 2],
}

impl<'a> Curve<'a> {
    fn new(scores: &'a [f64], given: &[f64], counts: bool, mean: Option<f64>) -> Self {
        let mut values = given.to_vec();
        // A count stands for all that rounds to it, so equal quantiles share that range.
        for same in values.chunk_by_mut(|a, b| a == b).filter(|_| counts) {
            let share = 1.0 / same.len() as f64;
            (0..).zip(same).for_each(|(k, value)| *value += (f64::from(k) + 0.5) * share - 0.5);
        }
        let last = values.len() - 1;
        let above_first = scores.partition_point(|&score| score < scores[0] + TAIL_BASE).min(last);
        let below_last =
            scores.partition_point(|&score| score <= scores[last] - TAIL_BASE).max(1) - 1;
        let slope = |(lower, upper): (usize, usize)| match values[upper] - values[lower] {
            // A flat tail could not be stretched to reach the mean.
            0.0 => mean.map_or(0.0, |mean| (mean - values[upper]).abs()),
            rise => rise / (scores[upper] - scores[lower]),
        };
        Self { scores, slopes: [(0, above_first), (below_last, last)].map(slope), values }
    }

    fn tails(&self, lean: f64) -> [f64; 2] {
        let upper = lean.max((LEAN_BEFORE_TAIL_SHRINKS * lean).min(1.0));
        [self.slopes[0] / lean, self.slopes[1] * upper]
    }

    fn value(&self, score: f64, lean: f64) -> f64 {
        interpolate(self.scores, &self.values, score, lean, self.tails(lean))
    }

    fn smooth(&self, lean: f64) -> Law {
        let point = |i: usize| {
            let score = REACH * (2.0 * i as f64 / (POINTS - 1) as f64 - 1.0);
            (self.value(score, lean), (-0.5 * score * score).exp())
        };
        let (values, chances) = (0..POINTS).map(point).unzip();
        Law::new(values, chances, true)
    }

    /// On whole numbers; `None` if there would be so many that rounding makes no difference.
    fn rounded(&self, lean: f64) -> Option<Law> {
        let [first, last] = [-REACH, REACH].map(|score| self.value(score, lean).round().max(0.0));
        if last - first >= POINTS as f64 {
            return None;
        }
        let (tails, mut reached) = (self.tails(lean).map(f64::recip), 0.0);
        let chance = |count: usize| {
            let score =
                interpolate(&self.values, self.scores, count as f64 + 0.5, lean.recip(), tails);
            let by_now = if count == last as usize { 1.0 } else { Normal::standard().cdf(score) };
            by_now - std::mem::replace(&mut reached, by_now)
        };
        let chances: Vec<_> = (first as usize..=last as usize).map(chance).collect();
        Some(Law::from_chances(first as usize, &chances))
    }
}

/// Through the points, bowed upwards by `lean` between them, and straight on past the outer ones.
fn interpolate(xs: &[f64], ys: &[f64], x: f64, lean: f64, tails: [f64; 2]) -> f64 {
    match xs.partition_point(|&known| known < x) {
        0 => ys[0] + (x - xs[0]) * tails[0],
        upper if upper == xs.len() => ys[upper - 1] + (x - xs[upper - 1]) * tails[1],
        upper => {
            let along = (x - xs[upper - 1]) / (xs[upper] - xs[upper - 1]);
            let bowed = along * lean / (1.0 + along * (lean - 1.0));
            ys[upper - 1] + bowed * (ys[upper] - ys[upper - 1])
        }
    }
}
