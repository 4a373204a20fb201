//! A steady rise or fall of the level.

use super::track::Observation;

/// The trend is that of the latest periods, up to this many, cut into this many stretches.
const LONGEST: usize = 104;
const STRETCHES: usize = 8;
/// A stretch has this many periods at least.
const SHORTEST_STRETCH: usize = 2;
/// The changes between stretches must agree by this many standard errors. A single step has 1, and
/// a level that wanders seldom has more than 2.
const LEAST_EVIDENCE: f64 = 2.0;
/// What each period ahead multiplies the trend by, as no trend lasts.
const DAMPING: f64 = 0.98;
/// A rise is traced back no further than to this share of today's level.
const LEAST_FACTOR: f64 = 0.1;

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Trend {
    /// The change in a period, as a share of the level of period 0.
    pub rate: f64,
    /// How many periods back it was seen.
    reach: f64,
}

impl Trend {
    /// `now` is the number of period 0 among the observations' periods.
    pub fn of(observations: &[Observation], now: usize) -> Self {
        let length = observations.len().min(LONGEST) / STRETCHES;
        if length < SHORTEST_STRETCH {
            return Self::default();
        }
        let recent = &observations[observations.len() - length * STRETCHES..];
        let (mut levels, mut ages) = (Vec::new(), Vec::new());
        for stretch in recent.chunks(length) {
            let sum = |of: &dyn Fn(&Observation) -> f64| -> f64 {
                stretch.iter().map(|seen| seen.weight * of(seen)).sum()
            };
            levels.push(sum(&|seen| seen.demand) / sum(&|seen| seen.factor));
            ages.push(sum(&|seen| (now - seen.period) as f64) / sum(&|_| 1.0));
        }
        if !levels.iter().all(|level| level.is_normal()) {
            return Self::default();
        }
        // A rise is a straight line, and a fall a constant share, so neither runs away.
        let (last, is_rise) = (levels[STRETCHES - 1], levels[STRETCHES - 1] > levels[0]);
        let change = |pair: &[f64]| match is_rise {
            true => (pair[1] - pair[0]) / last,
            false => (pair[1] / pair[0]).ln(),
        };
        let (changes, count) = (levels.windows(2).map(change), (STRETCHES - 1) as f64);
        let mean = changes.clone().sum::<f64>() / count;
        let variance = changes.map(|by| (by - mean).powi(2)).sum::<f64>() / (count - 1.0) / count;
        if mean * mean <= LEAST_EVIDENCE.powi(2) * variance {
            return Self::default();
        }
        let slope =
            mean * count / (ages[0] - ages[STRETCHES - 1]) * (1.0 - variance / (mean * mean));
        let rate = if is_rise { slope / (1.0 + slope * ages[STRETCHES - 1]) } else { slope };
        Self { rate, reach: (now - recent[0].period) as f64 }
    }

    /// The level of so many periods ago, over that of period 0.
    pub fn behind(self, periods: usize) -> f64 {
        self.after(-(periods as f64).min(self.reach))
    }

    /// The level of a coming period, over that of period 0.
    pub fn ahead(self, period: usize) -> f64 {
        self.after((1.0 - DAMPING.powi(period as i32)) / (1.0 - DAMPING))
    }

    fn after(self, periods: f64) -> f64 {
        match self.rate < 0.0 {
            true => (self.rate * periods).min(-2.0 * LEAST_FACTOR.ln()).exp(),
            false => (1.0 + self.rate * periods).max(LEAST_FACTOR),
        }
    }
}
