//! Season factors from the sales of one item or of many.

use statrs::distribution::{ContinuousCDF, FisherSnedecor};

use super::History;

/// A season is used only if chance would show one this strong less often than this.
const SIGNIFICANCE: f64 = 0.002;
/// The least number of periods that an item's running level is averaged over.
const SHORTEST_WINDOW: usize = 12;
const ROUNDS: usize = 3;

/// The sums over one place in the season.
#[derive(Clone, Copy, Default)]
struct Place {
    sales: f64,
    level: f64,
    /// The variance of `sales`, but for a factor that all places share.
    noise: f64,
}

/// The factors from period 0 on, with a mean of 1; `None` unless the sales show a season.
///
/// A factor is the sales at its place in the season over the items' running levels there, drawn
/// towards 1 by as much as it is uncertain. All histories end just before period 0.
pub(super) fn season_factors(histories: &[&History], length: usize) -> Option<Vec<f64>> {
    let longest = histories.iter().map(|past| past.sales.len() - past.listed_from()).max()?;
    if length < 2 || longest < length * if histories.len() == 1 { 2 } else { 1 } {
        return None;
    }
    let (mut factors, mut places) = (vec![1.0; length], Vec::new());
    for _ in 0..ROUNDS {
        places = vec![Place::default(); length];
        compare_with_levels(histories, &factors, |phase, sales, level, weight| {
            places[phase].sales += weight * sales;
            places[phase].level += weight * level;
            places[phase].noise += weight * weight * level;
        });
        let ratio = |place: &Place| if place.level > 0.0 { place.sales / place.level } else { 1.0 };
        factors = normalised(places.iter().map(ratio).collect())?;
    }
    let (mut squares, mut count) = (0.0, 0.0);
    compare_with_levels(histories, &factors, |phase, sales, level, weight| {
        squares += (weight * (sales - factors[phase] * level)).powi(2);
        count += 1.0;
    });
    let seen = || places.iter().zip(&factors).filter(|(place, _)| place.level > 0.0);
    let freedom = seen().count() as f64 - 1.0;
    let spare = count * (1.0 - 1.0 / window(length) as f64) - freedom;
    let test = FisherSnedecor::new(freedom, spare.min(1e4)).ok()?;
    let noise: f64 = places.iter().map(|place| place.noise).sum();
    let dispersion = squares / noise * count / spare;
    let variance = |place: &Place| (dispersion * place.noise / place.level.powi(2)).max(1e-12);
    let strength =
        seen().map(|(place, factor)| (factor - 1.0).powi(2) / variance(place)).sum::<f64>()
            / freedom;
    if !strength.is_finite() || test.sf(strength) > SIGNIFICANCE {
        return None;
    }
    let spread = seen().map(|(_, factor)| (factor - 1.0).powi(2)).sum::<f64>() / freedom;
    let signal = spread * (1.0 - 1.0 / strength);
    let shrunk = places.iter().zip(&factors).map(|(place, &factor)| match place.level > 0.0 {
        false => 1.0,
        // Far too many sales are missing for chance: the store is closed then.
        true if factor == 0.0 && variance(place) < 0.1 => 0.0,
        true => 1.0 + (factor - 1.0) * signal / (signal + variance(place)),
    });
    normalised(shrunk.collect())
}

fn window(length: usize) -> usize {
    SHORTEST_WINDOW.next_multiple_of(length)
}

pub(super) fn normalised(mut factors: Vec<f64>) -> Option<Vec<f64>> {
    let mean = factors.iter().sum::<f64>() / factors.len() as f64;
    factors.iter_mut().for_each(|factor| *factor /= mean);
    mean.is_normal().then_some(factors)
}

/// Calls `visit` with the place, sales, level and weight of each period that had stock, and of each
/// that sold out near or above what the factors foresee. The level is the mean, without the season, of the
/// whole cycles around it.
pub(super) fn compare_with_levels(
    histories: &[&History],
    factors: &[f64],
    mut visit: impl FnMut(usize, f64, f64, f64),
) {
    let mut before = Vec::new();
    for past in histories {
        let (start, end) = (past.listed_from(), past.sales.len());
        let phases =
            || (start..end).zip((0..factors.len()).cycle().skip(past.phase(start, factors.len())));
        let (mut sales, mut exposure) = (0.0, 0.0);
        before.clear();
        before.push((sales, exposure));
        for (t, phase) in phases() {
            if past.in_stock[t] {
                (sales, exposure) = (sales + past.sales[t], exposure + factors[phase]);
            }
            before.push((sales, exposure));
        }
        if sales < 1e-9 {
            continue;
        }
        // Large items say more than small ones, but not in proportion.
        let weight = (exposure / sales).sqrt();
        let (periods, width) = (end - start, window(factors.len()).min(end - start));
        for (t, phase) in phases().filter(|&(t, _)| past.in_stock[t] || past.sales[t] > 0.0) {
            let from = (t - start).saturating_sub(width / 2).min(periods - width);
            let (first, last) = (before[from], before[from + width]);
            if last.0 > first.0 && last.1 - first.1 > 1e-9 {
                let (sales, level) = (past.sales[t], (last.0 - first.0) / (last.1 - first.1));
                let expected = level * factors[phase];
                match past.in_stock[t] {
                    true => visit(phase, sales, level, weight),
                    // Demand passed such sales, by about half of Poisson's deviation or more.
                    false if sales > 0.8 * expected => {
                        visit(phase, expected.max(sales + 0.5 * sales.sqrt()), level, weight);
                    }
                    false => {}
                }
            }
        }
    }
}
