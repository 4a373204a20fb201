//! Items that sell seldom, but then several units at once.

use super::track::Observation;

/// The sizes are those of the latest sales, up to this many.
const MOST_SIZES: usize = 40;
/// An item is lumpy if it sold in under this share of the periods that a negative binomial law
/// with its mean and variance would sell in.
const FEWER_SALES: f64 = 0.7;

/// The sizes that a sale can have, all equally likely.
#[derive(Clone, Debug)]
pub(super) struct Lumps {
    /// Ascending.
    sizes: Vec<f64>,
    pub mean_size: f64,
}

impl Lumps {
    pub fn of(observations: &[Observation], whole: bool) -> Option<Self> {
        let (mut sizes, mut periods) = (Vec::new(), 0.0);
        for seen in observations.iter().rev() {
            if seen.demand > 0.0 {
                if sizes.len() == MOST_SIZES {
                    break;
                }
                sizes.push(if whole { seen.demand.round() } else { seen.demand });
            }
            periods += if seen.demand > 0.0 { 1.0 } else { seen.weight };
        }
        let (count, total) = (sizes.len() as f64, sizes.iter().sum::<f64>());
        let mean = total / periods;
        let ratio = sizes.iter().map(|size| size * size).sum::<f64>() / total - mean;
        let selling = 1.0 - (-mean * ratio.ln() / (ratio - 1.0)).exp();
        sizes.sort_unstable_by(f64::total_cmp);
        (count >= 2.0 && ratio > 1.0 && count < FEWER_SALES * selling * periods)
            .then(|| Self { sizes, mean_size: total / count })
    }

    /// The quantile at `level` of a period's demand. A mean above one lump makes the lumps larger.
    pub fn demand(&self, mean: f64, level: f64) -> f64 {
        let lumps = mean / self.mean_size;
        let chance = lumps.min(1.0);
        if level <= 1.0 - chance {
            return 0.0;
        }
        let place = (level - (1.0 - chance)) / chance * self.sizes.len() as f64;
        self.sizes[(place as usize).min(self.sizes.len() - 1)] * lumps.max(1.0)
    }
}
