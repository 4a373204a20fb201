//! Fits the forecaster to a history.

use std::sync::LazyLock;

use super::model::{Level, Model};
use super::noise::Luck;
use super::season::season_factors;
use super::{History, Season};

/// The speeds of smoothing that are tried, with their chances before any sales are seen.
const SMOOTHING: [(f64, f64); 8] = [
    (0.01, 0.08),
    (0.03, 0.14),
    (0.06, 0.2),
    (0.1, 0.22),
    (0.16, 0.17),
    (0.25, 0.11),
    (0.4, 0.06),
    (0.6, 0.02),
];
/// What the evidence for a speed is multiplied by. The speed that suited an item's past need not
/// suit its future, and a blend of several forecasts better than the best-fitting one.
const EVIDENCE_WEIGHT: f64 = 0.25;
/// What one period's age multiplies an error's weight by, in the estimate of the noise.
const ERROR_MEMORY: f64 = 0.97;
/// Until errors show otherwise, demand is Poisson plus noise of this share of its mean.
const USUAL_VARIATION: f64 = 0.3;
/// How many periods that assumption counts for.
const USUAL_WEIGHT: f64 = 2.0;
static STRATA: LazyLock<Vec<Luck>> = LazyLock::new(|| Luck::strata(64));

/// A period that says something about demand.
#[derive(Clone, Copy)]
struct Observation {
    demand: f64,
    factor: f64,
    /// The variance of `demand`, where a stock-out hid it.
    hidden_variance: f64,
}

/// A level that has followed the observations, and how well it foresaw them.
struct Track {
    level: Level,
    whole: bool,
    /// Poisson's, which divided by the dispersion is the quasi-likelihood.
    log_likelihood: f64,
    squared_errors: f64,
    expected_errors: f64,
    weight: f64,
}

impl Track {
    fn new(smoothing: f64, least_sales: f64, whole: bool) -> Self {
        Self {
            level: Level { smoothing, sales: 0.0, exposure: 0.0, least_sales },
            whole,
            log_likelihood: 0.0,
            squared_errors: 0.0,
            expected_errors: 0.0,
            weight: 0.0,
        }
    }

    fn follow(&mut self, Observation { demand, factor, hidden_variance }: Observation) {
        if self.level.exposure > 0.0 {
            let mean = self.level.mean(factor);
            self.log_likelihood += if demand > 0.0 { demand * mean.ln() - mean } else { -mean };
            self.squared_errors =
                ERROR_MEMORY * self.squared_errors + (demand - mean).powi(2) + hidden_variance;
            self.expected_errors =
                ERROR_MEMORY * self.expected_errors + mean * self.level.doubt(factor);
            self.weight = ERROR_MEMORY * self.weight + 1.0;
        }
        self.level.learn(demand, factor);
    }

    fn dispersion(&self) -> f64 {
        let usual = f64::from(self.whole) + USUAL_VARIATION.powi(2) * self.level.mean(1.0);
        let seen = if self.weight > 0.0 { self.squared_errors / self.expected_errors } else { 0.0 };
        // The assumption fades with the errors, so that steady sales end in a narrow forecast.
        let assumed = USUAL_WEIGHT * (1.0 - self.weight * (1.0 - ERROR_MEMORY)).max(0.01);
        (assumed * usual + self.weight * seen) / (assumed + self.weight)
    }

    /// Demand, given that it was `sales` or more. `None` if that was certain anyway.
    fn behind_stockout(&self, sales: f64, factor: f64) -> Option<Observation> {
        let (mean, ratio) = (self.level.mean(factor), self.dispersion() * self.level.doubt(factor));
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
        Some(Observation { demand, factor, hidden_variance })
    }
}

impl History {
    /// Averages over the speeds of smoothing, each weighted by how well it foresaw the sales.
    pub fn fit(&self) -> Model {
        let factors = match &self.season {
            Season::Factors(factors) => factors.clone(),
            Season::Length(length) => season_factors(&[self], *length).unwrap_or(vec![1.0]),
        };
        let whole = !self.divisible && self.sales.iter().all(|sales| sales.fract() == 0.0);
        let smallest = self.sales.iter().copied().filter(|&sales| sales > 0.0).fold(1.0, f64::min);
        let track = |smoothing| Track::new(smoothing, 0.2 * smallest.max(1e-9), whole);
        let observations = self.observations(&factors, track(0.1));
        let periods_used = observations.len();
        if observations.iter().all(|seen| seen.demand == 0.0) {
            return Model { levels: Vec::new(), dispersion: 1.0, whole, factors, periods_used };
        }
        let mut tracks = SMOOTHING.map(|(smoothing, _)| track(smoothing));
        for &seen in &observations {
            tracks.iter_mut().for_each(|track| track.follow(seen));
        }
        let best = tracks.iter().max_by(|a, b| a.log_likelihood.total_cmp(&b.log_likelihood));
        let best = best.unwrap_or(&tracks[0]);
        let weights: Vec<_> = (tracks.iter().zip(SMOOTHING))
            .map(|(track, (_, prior))| {
                let evidence = (track.log_likelihood - best.log_likelihood) / best.dispersion();
                prior * (EVIDENCE_WEIGHT * evidence).exp()
            })
            .collect();
        let total: f64 = weights.iter().sum();
        let weighted = || tracks.iter().zip(weights.iter().map(|weight| weight / total));
        Model {
            levels: weighted().map(|(track, chance)| (track.level, chance)).collect(),
            dispersion: weighted().map(|(track, chance)| chance * track.dispersion()).sum(),
            whole,
            factors,
            periods_used,
        }
    }

    /// The periods since listing, with the demand behind each stock-out estimated by `guide`.
    fn observations(&self, factors: &[f64], mut guide: Track) -> Vec<Observation> {
        let as_sold = |t: usize| Observation {
            demand: self.sales[t],
            factor: factors[self.phase(t, factors.len())],
            hidden_variance: 0.0,
        };
        let telling = (self.listed_from()..self.sales.len())
            .filter(|&t| as_sold(t).factor > 0.0 && (self.in_stock[t] || self.sales[t] > 0.0));
        // A history that opens with a stock-out is judged by the first period without one.
        if let Some(first) = telling.clone().next().filter(|&t| !self.in_stock[t]) {
            guide.follow(as_sold(telling.clone().find(|&t| self.in_stock[t]).unwrap_or(first)));
        }
        let observe = |t: usize| {
            let sold = as_sold(t);
            let seen = match self.in_stock[t] {
                true => sold,
                false => guide.behind_stockout(sold.demand, sold.factor)?,
            };
            guide.follow(seen);
            Some(seen)
        };
        telling.filter_map(observe).collect()
    }
}
