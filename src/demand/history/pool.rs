//! Seasons that many items estimate together.

use super::History;
use super::season::{compare_with_levels, normalised, season_factors};

/// Items get factors of their own only if their departures from the shared ones recur by this many
/// standard errors, which chance does about 0.2% of the time.
const LEAST_EVIDENCE: f64 = 2.9;

/// One item at one place in the season, against the shared factor. All figures are divided by the
/// item's dispersion, so that they weigh as Poisson counts would.
#[derive(Clone, Copy, Default)]
struct Departure {
    expected: f64,
    excess: f64,
    /// Products of the same two, over all pairs of cycles.
    expected_pairs: f64,
    excess_pairs: f64,
}

/// Each item's factors from period 0 on, with a mean of 1; `None` unless the sales show a season.
///
/// They are the shared factors, moved towards the item's own sales as far as such departures are
/// seen to recur from cycle to cycle, over all the items.
pub fn pooled_factors(histories: &[&History], length: usize) -> Option<Vec<Vec<f64>>> {
    let found = season_factors(histories, length);
    let shared = found.clone().unwrap_or_else(|| vec![1.0; length]);
    let Some(variance) = variance_between_items(histories, &shared) else {
        return found.map(|shared| vec![shared; histories.len()]);
    };
    let own = |past: &&History| {
        let factors = (departures(past, &shared).into_iter().zip(&shared))
            .map(|(own, factor)| factor * (1.0 + own.excess / (own.expected + 1.0 / variance)));
        normalised(factors.map(|factor| factor.max(0.0)).collect())
            .unwrap_or_else(|| shared.clone())
    };
    Some(histories.iter().map(own).collect())
}

/// The variance of an item's true factor over the shared one. Noise drops out of it, because that
/// of two cycles is independent.
fn variance_between_items(histories: &[&History], shared: &[f64]) -> Option<f64> {
    let (mut excess, mut expected, mut squares) = (0.0, 0.0, 0.0);
    for past in histories.iter().filter(|past| past.sales.len() > shared.len()) {
        for own in departures(past, shared) {
            excess += own.excess_pairs;
            expected += own.expected_pairs;
            squares += own.excess_pairs.powi(2);
        }
    }
    let variance = excess / expected;
    (excess > LEAST_EVIDENCE * squares.sqrt() && variance.is_normal()).then_some(variance)
}

fn departures(past: &History, shared: &[f64]) -> Vec<Departure> {
    let mut periods = Vec::new();
    compare_with_levels(&[past], shared, |place, sales, level, _| {
        periods.push((place, level * shared[place], sales - level * shared[place]));
    });
    let total: f64 = periods.iter().map(|(_, expected, _)| expected).sum();
    let squares: f64 = periods.iter().map(|(.., excess)| excess * excess).sum();
    // Sales that are steadier than this only show rounding.
    let dispersion = (squares / total).max(1e-6 * total / periods.len() as f64);
    let mut places = vec![Departure::default(); shared.len()];
    for (place, expected, excess) in periods.into_iter().filter(|_| dispersion.is_normal()) {
        let (own, expected, excess) =
            (&mut places[place], expected / dispersion, excess / dispersion);
        own.expected_pairs += own.expected * expected;
        own.excess_pairs += own.excess * excess;
        own.expected += expected;
        own.excess += excess;
    }
    places
}
