//! Steadies the tails of a histogram of samples, which is where an order is decided.

use multiversion::multiversion;

use super::masses::Mass;
use crate::demand::counts;
use crate::order::tuning;

/// Mixes the histogram with the count law of the same mean and variance. The law's share falls
/// quickly once the samples contradict it, so a forecast with two humps keeps its shape.
///
/// `moments` is the law's mean and variance, where they are known better than the histogram's.
#[multiversion(targets = "simd")]
pub fn smooth(raw: Mass, samples: f64, moments: Option<(f64, f64)>, settings: tuning::Fit) -> Mass {
    // Certain demand between two levels takes two cells.
    if raw.chances.len() <= 2 || raw.excess > 0.0 {
        return raw;
    }
    let (mean, variance) = moments.unwrap_or_else(|| raw.moments());
    let longest = tuning::LONGEST_FIT.0 * raw.chances.len() + tuning::LONGEST_FIT.1;
    let Some((fit_first, fit)) = (variance > 1e-9)
        .then(|| counts::chances(mean, variance, settings.cutoff, longest))
        .flatten()
    else {
        return raw;
    };
    let first = raw.first.min(fit_first);
    let mut chances = vec![0.0; (raw.first + raw.chances.len()).max(fit_first + fit.len()) - first];
    // First the difference between the two, then the blend.
    chances[fit_first - first..][..fit.len()].copy_from_slice(&fit);
    chances[raw.first - first..]
        .iter_mut()
        .zip(&raw.chances)
        .for_each(|(gap, chance)| *gap -= chance);
    let (mut apart, mut distance) = (0.0_f64, 0.0);
    for gap in if settings.plausible_misfit.is_finite() { &chances[..] } else { &[] } {
        apart += gap;
        distance = crate::simd::max(distance, apart.abs());
    }
    let trust = (settings.plausible_misfit / (samples * distance * distance)).min(1.0).powi(2);
    let share = trust * settings.worth / (settings.worth + samples);
    if share < tuning::LEAST_FIT_SHARE {
        return raw;
    }
    chances.iter_mut().for_each(|gap| *gap *= share);
    chances[raw.first - first..]
        .iter_mut()
        .zip(&raw.chances)
        .for_each(|(blend, chance)| *blend += chance);
    Mass { first, chances, excess: 0.0 }
}

/// Whether these means and variances, each from `samples` samples, differ by no more than chance.
/// If so, the differences are noise that a plan would otherwise chase.
pub fn are_alike(moments: &[(f64, f64)], samples: f64, most_kurtosis: f64) -> bool {
    let count = moments.len() as f64;
    let mean = moments.iter().map(|(mean, _)| mean).sum::<f64>() / count;
    let variance = moments.iter().map(|(_, variance)| variance).sum::<f64>() / count;
    let are_within = |scores: &mut dyn Iterator<Item = f64>| {
        let (total, largest) = scores
            .fold((0.0, 0.0_f64), |(total, largest), square| (total + square, largest.max(square)));
        total <= count - 1.0 + tuning::ALIKE_IN_ALL * (2.0 * (count - 1.0)).sqrt()
            && largest <= tuning::ALIKE_IN_EACH.powi(2)
    };
    // The variance of a sample variance depends on the kurtosis; this is a gamma law's.
    let unsteadiness = 2.0 + (6.0 * variance / (mean * mean)).min(most_kurtosis);
    count > 1.0
        && variance > 0.0
        && are_within(&mut moments.iter().map(|(own, _)| (own - mean).powi(2) * samples / variance))
        && are_within(
            &mut moments
                .iter()
                .map(|(_, own)| (own / variance - 1.0).powi(2) * samples / unsteadiness),
        )
}
