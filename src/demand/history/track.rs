//! A level that follows the sales at one speed, and the size of its errors.

use std::sync::LazyLock;

use super::noise::Luck;

/// What one period's age multiplies an error's weight by, in the estimate of the noise.
const ERROR_MEMORY: f64 = 0.97;
/// Until errors show otherwise, demand is Poisson plus noise of this share of its mean.
const USUAL_VARIATION: f64 = 0.3;
/// How many periods that assumption counts for.
const USUAL_WEIGHT: f64 = 2.0;
/// How many periods of sales the buyer's guess counts for.
const GUESS_WEIGHT: f64 = 1.5;
/// What each period multiplies a swing by.
pub(super) const SWING_MEMORY: f64 = 0.65;
/// No swing takes the level below this share of it.
const LEAST_SWUNG: f64 = 0.2;
static STRATA: LazyLock<Vec<Luck>> = LazyLock::new(|| Luck::strata(64));

/// Discounted sales over discounted factors (Harvey and Fernandes, 1989). It starts as a plain mean
/// and becomes exponential smoothing.
#[derive(Clone, Copy, Debug)]
pub(super) struct Level {
    pub smoothing: f64,
    pub sales: f64,
    pub exposure: f64,
    /// No run of zeros takes `sales` below this, so a slow mover can always sell again.
    pub least_sales: f64,
    /// The share of each error that goes into `swing`; 0 if errors say nothing of the next period.
    pub echo: f64,
    /// A passing rise or fall on top of the level.
    pub swing: f64,
}

impl Level {
    #[inline]
    pub fn mean(&self, factor: f64) -> f64 {
        factor * (self.lasting() + self.swing).max(LEAST_SWUNG * self.lasting())
    }

    /// The level without its swing.
    #[inline]
    pub fn lasting(&self) -> f64 {
        self.sales.max(self.least_sales) / self.exposure
    }

    /// What not knowing the level multiplies the variance of demand by.
    #[inline]
    pub fn doubt(&self, factor: f64) -> f64 {
        1.0 + factor / self.exposure
    }

    /// `weight` is the share of a full period that this one counts for.
    #[inline]
    pub fn learn(&mut self, demand: f64, factor: f64, weight: f64) {
        if factor > 0.0 {
            if self.echo > 0.0 && self.exposure > 0.0 {
                let error = (demand - self.mean(factor)) / factor.max(1.0);
                self.swing = SWING_MEMORY * (self.swing + self.echo * weight * error);
            }
            let kept = 1.0 - weight * self.smoothing;
            self.sales = kept * self.sales + weight * demand;
            self.exposure = kept * self.exposure + weight * factor;
        }
    }
}

/// A period that says something about the level.
#[derive(Clone, Copy)]
pub(super) struct Observation {
    pub period: usize,
    pub demand: f64,
    pub factor: f64,
    /// The share of a full period that it counts for.
    pub weight: f64,
    /// The variance of `demand`, where a stock-out hid it.
    pub hidden_variance: f64,
    /// After a break in the sales: the most periods that all before this one count for.
    pub restart: Option<f64>,
}

#[derive(Clone, Copy)]
pub(super) struct Track {
    pub level: Level,
    pub whole: bool,
    squared_errors: f64,
    expected_errors: f64,
    weight: f64,
}

impl Track {
    pub fn new(smoothing: f64, least_sales: f64, whole: bool, guess: Option<f64>) -> Self {
        let (sales, exposure) =
            guess.map_or((0.0, 0.0), |guess| (GUESS_WEIGHT * guess, GUESS_WEIGHT));
        let level = Level { smoothing, sales, exposure, least_sales, echo: 0.0, swing: 0.0 };
        Self { level, whole, squared_errors: 0.0, expected_errors: 0.0, weight: 0.0 }
    }

    /// What it foresees for a period, once it has anything to go on.
    pub fn mean(&self, factor: f64) -> Option<f64> {
        (self.level.exposure > 0.0).then(|| self.level.mean(factor))
    }

    #[inline]
    pub fn follow(&mut self, seen: &Observation) {
        let Observation { demand, factor, weight, .. } = *seen;
        if let Some(periods) = seen.restart {
            let kept = (periods * factor / self.level.exposure).min(1.0);
            self.level.swing = 0.0;
            self.level.sales *= kept;
            self.level.exposure *= kept;
        } else if let Some(mean) = self.mean(factor) {
            let kept = 1.0 - weight * (1.0 - ERROR_MEMORY);
            let squared = (demand - mean).powi(2) + seen.hidden_variance;
            self.squared_errors = kept * self.squared_errors + weight * squared;
            self.expected_errors =
                kept * self.expected_errors + weight * mean * self.level.doubt(factor);
            self.weight = kept * self.weight + weight;
        }
        self.level.learn(demand, factor, weight);
    }

    /// The variance of demand around a known level, over its mean.
    pub fn noise(&self) -> f64 {
        let level = self.level.mean(1.0);
        let usual = f64::from(self.whole) + USUAL_VARIATION.powi(2) * level;
        let seen = if self.expected_errors > 0.0 {
            self.squared_errors / self.expected_errors
        } else {
            0.0
        };
        // The assumption fades with the errors, so that steady sales end in a narrow forecast.
        let assumed = USUAL_WEIGHT * (1.0 - self.weight * (1.0 - ERROR_MEMORY)).max(0.01);
        (assumed * usual + self.weight * seen) / (assumed + self.weight)
    }

    /// The variance of a period's demand over its mean.
    pub fn ratio(&self, factor: f64) -> f64 {
        self.noise() * self.level.doubt(factor)
    }

    /// Demand, given that it was what was `sold` or more. `None` if that was certain anyway.
    pub fn behind_stockout(&self, sold: Observation) -> Option<Observation> {
        let (sales, mean, ratio) = (sold.demand, self.mean(sold.factor)?, self.ratio(sold.factor));
        let draws: Vec<_> =
            STRATA.iter().map(|luck| luck.demand(mean, ratio, self.whole)).collect();
        let average = |draws: &[f64]| draws.iter().sum::<f64>() / draws.len() as f64;
        let (demand, hidden_variance) = match &draws[draws.partition_point(|&x| x < sales)..] {
            all if all.len() == draws.len() => return None,
            [] | [_] => (sales + 0.5 * (mean * ratio).sqrt(), 0.25 * mean * ratio),
            tail => {
                let centre = average(tail);
                let squares: f64 = tail.iter().map(|x| (x - centre).powi(2)).sum();
                ((centre + mean - average(&draws)).max(sales), squares / tail.len() as f64)
            }
        };
        Some(Observation { demand, hidden_variance, ..sold })
    }
}
