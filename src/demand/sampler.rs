//! Draws what really happens in a simulation: one independent path at a time.

use std::sync::Arc;

use rand::RngExt;
use rand_pcg::Pcg64;
use statrs::distribution::{ContinuousCDF, Normal};

use super::{Demand, Laps, Paths, Source};

/// A uniform number strictly between 0 and 1.
#[inline]
pub fn uniform(random: &mut Pcg64) -> f64 {
    ((random.random::<u64>() >> 12) as f64 + 0.5) / (1u64 << 52) as f64
}

/// Finds the outcome at a quantile in constant time, by Chen and Asau's guide table.
pub struct Inverse {
    cumulative: Vec<f64>,
    guide: Vec<u32>,
}

impl Inverse {
    fn new(chances: &[f64]) -> Self {
        let running = |sum: &mut f64, chance: &f64| {
            *sum += chance;
            Some(*sum)
        };
        let mut cumulative: Vec<_> = chances.iter().scan(0.0, running).collect();
        cumulative[chances.len() - 1] = f64::INFINITY;
        // With many slots to an outcome, the search after the look-up seldom takes a step.
        let slots = (8 * chances.len()).min(4096).max(2 * chances.len());
        let first = |slot| cumulative.partition_point(|&sum| sum < slot as f64 / slots as f64);
        Self { guide: (0..=slots).map(|slot| first(slot) as u32).collect(), cumulative }
    }

    #[inline]
    fn outcome(&self, level: f64) -> usize {
        let mut outcome =
            self.guide[(level * f64::from(self.guide.len() as u32 - 1)) as u32 as usize] as usize;
        while self.cumulative[outcome] < level {
            outcome += 1;
        }
        outcome
    }
}

impl Demand {
    /// How many values its distributions or paths hold, as a measure of its memory.
    pub fn points(&self) -> usize {
        match &self.source {
            Source::Samples(paths) => paths.width() * paths.periods(),
            Source::Laws { laws, .. } => {
                let distinct = laws.chunk_by(Arc::ptr_eq).map(|same| &same[0]);
                laws.len() + distinct.map(|law| law.values_and_chances().0.len()).sum::<usize>()
            }
        }
    }
}

/// A forecast, ready to be drawn from. Past its end it repeats, with fresh draws.
pub enum Sampler {
    Paths { paths: Paths, choice: Inverse },
    Laws { laws: Vec<Arc<(Vec<f64>, Inverse)>>, laps: Laps, correlation: f64 },
}

impl Sampler {
    pub fn new(demand: &Demand) -> Self {
        match &demand.source {
            Source::Samples(paths) => Self::Paths {
                choice: Inverse::new(&paths.weights()[..paths.count()]),
                paths: paths.clone(),
            },
            Source::Laws { laws, drawing, .. } => {
                let mut ready = Vec::with_capacity(laws.len());
                for same in laws.chunk_by(Arc::ptr_eq) {
                    let (values, chances) = same[0].values_and_chances();
                    let law = Arc::new((values.to_vec(), Inverse::new(chances)));
                    ready.extend(std::iter::repeat_n(law, same.len()));
                }
                Self::Laws { laws: ready, laps: demand.laps, correlation: drawing.correlation }
            }
        }
    }

    pub fn draw(&self, random: &mut Pcg64, path: &mut [f64]) {
        match self {
            Self::Paths { paths, choice } => {
                let laps = paths.laps();
                let (first, later) = path.split_at_mut(laps.held.min(path.len()));
                let later = later.chunks_mut(laps.length()).map(|lap| (laps.from, lap));
                for (from, lap) in std::iter::once((0, first)).chain(later) {
                    let chosen = choice.outcome(uniform(random));
                    (from..)
                        .zip(lap)
                        .for_each(|(period, demand)| *demand = paths.row(period)[chosen]);
                }
            }
            Self::Laws { laws, laps, correlation } => {
                path.fill_with(|| uniform(random));
                if *correlation != 0.0 {
                    correlate(path, *correlation);
                }
                let mut period = 0;
                for demand in path {
                    let (values, inverse) = &*laws[period];
                    *demand = values[inverse.outcome(*demand)];
                    period = if period + 1 == laws.len() { laps.from } else { period + 1 };
                }
            }
        }
    }
}

/// Makes each of these independent quantile levels lean towards the one before it.
fn correlate(levels: &mut [f64], correlation: f64) {
    let (normal, mut score) = (Normal::standard(), None);
    let fresh = (1.0 - correlation * correlation).sqrt();
    for level in levels {
        let shock = normal.inverse_cdf(*level);
        let next = score.map_or(shock, |last: f64| correlation * last + fresh * shock);
        (score, *level) = (Some(next), normal.cdf(next));
    }
}
