//! The negative binomial law that has given quantiles. A slow mover's few small quantiles say
//! little by themselves, and nothing of the tail in which its order is decided.

use super::Law;

/// With a larger quantile than this, rounding hides little, and the quantiles give the shape.
const LARGEST_COUNT: f64 = 50.0;
/// The dispersion, which is the variance over the mean, is tried from Poisson's 1 up in these steps.
const DISPERSION_STEP: f64 = 1.04;
/// Up to a dispersion of 150. A wider law no longer fits on whole numbers.
const MOST_STEPS: i32 = 128;
/// If Poisson's law does not fit, the nearest that does is only a lower bound. The law is taken
/// halfway to the widest that fits, but no more than this many steps.
const MOST_STEPS_PAST_NEAREST: usize = 4;
/// Without a mean, the quantiles hardly rule out any dispersion, and sales are seldom as steady as
/// Poisson's law. So the law is always taken halfway, but to no more than twice the nearest.
const MOST_STEPS_WITHOUT_MEAN: usize = 18;
/// Halvings in the search for a mean that is not given.
const MEAN_BISECTIONS: usize = 10;

/// `None` if no such law has these ascending counts at these levels, and this mean.
pub fn law(levels: &[f64], counts: &[f64], mean: Option<f64>) -> Option<Law> {
    let highest = counts[counts.len() - 1];
    if highest > LARGEST_COUNT || mean.is_some_and(|mean| mean <= 0.0) {
        return None;
    }
    let quantiles = Quantiles { levels, counts };
    let fitting = |step: i32| {
        let dispersion = DISPERSION_STEP.powi(step);
        let mean = match mean {
            Some(mean) => (quantiles.misses(mean, dispersion) == Misses::default()).then_some(mean),
            None => quantiles.middle_mean(dispersion, 2.0 * (highest + 1.0)),
        };
        mean.map(|mean| (mean, mean * dispersion))
    };
    let nearest = (0..=MOST_STEPS).find(|&step| fitting(step).is_some())?;
    let most = match (mean, nearest) {
        (None, _) => MOST_STEPS_WITHOUT_MEAN,
        (Some(_), 0) => 0,
        (Some(_), _) => MOST_STEPS_PAST_NEAREST,
    };
    let fits: Vec<_> = (nearest..=MOST_STEPS).map_while(fitting).take(2 * most + 1).collect();
    let (mean, variance) = fits[fits.len() / 2];
    Some(Law::counts(mean, variance))
}

/// Whether some of a law's quantiles lie below the given ones, and whether some lie above.
#[derive(Clone, Copy, Default, PartialEq)]
struct Misses {
    below: bool,
    above: bool,
}

struct Quantiles<'a> {
    levels: &'a [f64],
    counts: &'a [f64],
}

impl Quantiles<'_> {
    fn misses(&self, mean: f64, dispersion: f64) -> Misses {
        // Panjer's recursion, as in `counts`.
        let (a, b) = (1.0 - dispersion.recip(), mean / dispersion);
        let mut chance = if a == 0.0 { (-mean).exp() } else { dispersion.powf(-b / a) };
        let (mut count, mut before, mut misses) = (0.0, 0.0, Misses::default());
        for (&level, &given) in self.levels.iter().zip(self.counts) {
            while count < given {
                before += chance;
                chance *= (b + a * count) / (count + 1.0);
                count += 1.0;
            }
            misses.below |= before >= level;
            misses.above |= before + chance < level;
            if misses.below && misses.above {
                break;
            }
        }
        misses
    }

    /// The middle of the means up to `most` that fit at this dispersion, if any do.
    fn middle_mean(&self, dispersion: f64, most: f64) -> Option<f64> {
        let edge = |is_past: fn(Misses) -> bool| {
            let (mut low, mut high) = (0.0, most);
            for _ in 0..MEAN_BISECTIONS {
                let middle = (low + high) / 2.0;
                match self.misses(middle, dispersion) {
                    Misses { below: true, above: true } => return None,
                    misses if is_past(misses) => high = middle,
                    _ => low = middle,
                }
            }
            Some((low + high) / 2.0)
        };
        let middle = (edge(|misses| !misses.below)? + edge(|misses| misses.above)?) / 2.0;
        (self.misses(middle, dispersion) == Misses::default()).then_some(middle)
    }
}
