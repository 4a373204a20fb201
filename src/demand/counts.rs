//! The binomial, Poisson and negative binomial laws, as one family set by mean and variance.

/// The first count and the chances from there on, leaving out those below `cutoff` times the
/// likeliest. `None` if that takes more than `longest` counts. Mean and variance are above 0.
///
/// All three laws obey Panjer's recursion, P(k + 1) / P(k) = (b + a k) / (k + 1). Working outwards
/// from the mode needs no factorials and cannot underflow.
pub fn chances(mean: f64, variance: f64, cutoff: f64, longest: usize) -> Option<(usize, Vec<f64>)> {
    let deviation = variance.sqrt();
    if deviation * 4.0 > longest as f64 {
        return None;
    }
    let a = 1.0 - mean / variance;
    let b = mean * mean / variance;
    let mode = (mean - a / (1.0 - a)).max(0.0).floor();
    let mut chances = Vec::with_capacity((12.0 * deviation) as usize + 8);

    let (mut count, mut chance) = (mode, 1.0);
    while count > 0.0 && chances.len() <= longest {
        chance *= count / (b + a * (count - 1.0));
        if chance < cutoff || !chance.is_finite() {
            break;
        }
        chances.push(chance);
        count -= 1.0;
    }
    let first = count as usize;
    chances.reverse();

    // A rare item's mean lies in chances that are small beside that of no demand.
    let cutoff = cutoff * b.min(1.0);
    (count, chance) = (mode, 1.0);
    while chance > cutoff {
        if chances.len() >= longest {
            return None;
        }
        chances.push(chance);
        chance *= (b + a * count) / (count + 1.0);
        count += 1.0;
    }
    let scale = 1.0 / chances.iter().sum::<f64>();
    chances.iter_mut().for_each(|chance| *chance *= scale);
    Some((first, chances))
}
