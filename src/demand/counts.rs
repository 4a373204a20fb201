//! The binomial, Poisson and negative binomial laws, as one family set by mean and variance.

use multiversion::multiversion;

use crate::simd::min;

/// The first count and the chances from there on, leaving out those below `cutoff` times the
/// likeliest. `None` if that takes more than `longest` counts. Mean and variance are above 0.
///
/// All three laws obey Panjer's recursion, P(k + 1) / P(k) = (b + a k) / (k + 1). Working outwards
/// from the mode needs no factorials and cannot underflow.
#[multiversion(targets = "simd")]
pub fn chances(mean: f64, variance: f64, cutoff: f64, longest: usize) -> Option<(usize, Vec<f64>)> {
    let deviation = variance.sqrt();
    if deviation * 4.0 > longest as f64 {
        return None;
    }
    let a = 1.0 - mean / variance;
    let b = mean * mean / variance;
    let mode = (mean - a / (1.0 - a)).max(0.0).floor();
    let mut chances = Vec::with_capacity((12.0 * deviation) as usize + 4 * RUN);

    let down = |count: f64| count.max(0.0) / (b + a * (count - 1.0));
    let below = walk(&mut chances, (mode, -1.0), down, cutoff, longest)?;
    let first = mode as usize - chances.len();
    chances.reverse();
    chances.push(1.0);
    // A rare item's mean lies in chances that are small beside that of no demand.
    let up = |count: f64| (b + a * count) / (count + 1.0);
    let above = walk(&mut chances, (mode, 1.0), up, cutoff * b.min(1.0), longest)?;
    let scale = 1.0 / (below + 1.0 + above);
    chances.iter_mut().for_each(|chance| *chance *= scale);
    Some((first, chances))
}

/// The ratios are worked out this many at a time, so that their divisions run side by side.
const RUN: usize = 8;

/// Appends the running products of `ratio` from a count on, while they matter. Returns their sum.
#[inline(always)]
fn walk(
    chances: &mut Vec<f64>,
    (mut count, step): (f64, f64),
    ratio: impl Fn(f64) -> f64,
    cutoff: f64,
    longest: usize,
) -> Option<f64> {
    let (mut chance, mut sum) = (1.0, 0.0);
    let (mut steps, mut run) = ([0.0; RUN], [0.0; RUN]);
    steps.iter_mut().zip(0_u8..).for_each(|(own, k)| *own = step * f64::from(k));
    while chances.len() <= longest {
        for k in 0..RUN {
            run[k] = ratio(count + steps[k]);
        }
        // Within a run the products do not wait for the run before.
        let (mut product, mut total, mut lowest) = (1.0, 0.0, f64::INFINITY);
        for entry in std::hint::black_box(&mut run) {
            product *= *entry;
            *entry = chance * product;
            (total, lowest) = (total + *entry, min(lowest, *entry));
        }
        if !(lowest > cutoff && total < f64::INFINITY) {
            let matters = |chance: &&f64| **chance > cutoff && **chance < f64::INFINITY;
            let last = &run[..run.iter().take_while(matters).count()];
            chances.extend_from_slice(last);
            return (chances.len() <= longest).then(|| sum + last.iter().sum::<f64>());
        }
        chances.extend_from_slice(&run);
        (chance, sum, count) = (chance * product, sum + total, count + step * RUN as f64);
    }
    None
}
