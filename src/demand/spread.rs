//! Widens a forecast that is too sure of itself.

/// Multiplies each value's distance from the mean by `factor`. Values that would fall below 0
/// stop there, and the others move down together so that the mean stays what it was.
pub fn widen(values: &mut [f64], weights: &[f64], factor: f64) {
    let mean: f64 = values.iter().zip(weights).map(|(value, weight)| value * weight).sum();
    if factor == 1.0 || values.iter().all(|&value| value == values[0]) {
        return;
    }
    values.iter_mut().for_each(|value| *value = mean + factor * (*value - mean));
    // Newton's method on a convex, piecewise linear function: it ends after a few steps.
    let mut lowered = 0.0;
    for _ in 0..64 {
        let above = values.iter().zip(weights).filter(|(value, _)| **value > lowered);
        let (total, share) = above.fold((0.0, 0.0), |(total, share), (value, weight)| {
            (total + (value - lowered) * weight, share + weight)
        });
        if total - mean <= 1e-12 * mean {
            break;
        }
        lowered += (total - mean) / share;
    }
    values.iter_mut().for_each(|value| *value = (*value - lowered).max(0.0));
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn distances_grow_and_the_mean_stays() {
        let mut values = [8.0, 12.0];
        widen(&mut values, &[0.5, 0.5], 2.0);
        assert_eq!(values, [6.0, 14.0]);

        let mut values = [0.0, 2.0, 4.0, 10.0];
        widen(&mut values, &[0.25; 4], 2.0);
        assert_eq!(values, [0.0, 0.0, 2.0, 14.0]);
    }
}
