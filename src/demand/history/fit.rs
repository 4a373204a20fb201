//! Fits the forecaster to a history.

use super::lumps::Lumps;
use super::model::{Model, Spikes};
use super::off_season::OffSeason;
use super::screen::{GUIDE_SMOOTHING, Spike};
use super::track::{Level, Observation, Track};
use super::trend::Trend;
use super::{History, patterns};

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
/// The same for levels with a swing, the share of an error that goes into it, and the mean sales
/// from which they are tried.
const SWINGING: [(f64, f64); 3] = [(0.02, 0.3), (0.06, 0.4), (0.15, 0.3)];
const ECHO: f64 = 0.38;
const SWINGING_SALES: f64 = 10.0;
/// What the evidence for a speed is multiplied by. The speed that suited an item's past need not
/// suit its future, and a blend of several forecasts better than the best-fitting one.
const EVIDENCE_WEIGHT: f64 = 0.2;
/// What one period's age multiplies that evidence by.
const EVIDENCE_MEMORY: f64 = 0.99;
/// What the speeds are multiplied by for an item that sells in lumps, as few periods bring news.
const LUMPY_PACE: f64 = 0.25;
/// Spikes are expected again only as often as they came in this many periods.
const SPIKE_MEMORY: usize = 156;

impl History {
    pub fn fit(&self) -> Model {
        let (now, pattern) = (self.sales.len(), patterns(&[self]).remove(0));
        let mut lifts = pattern.lifts(self);
        let sold = self.as_sold(pattern.past_seasons(now), &lifts);
        let whole = !self.divisible && self.sales.iter().all(|sales| sales.fract() == 0.0);
        let sizes = self.sales.iter().copied().chain(self.expected_sales);
        let least_sales = 0.2 * sizes.filter(|&size| size > 0.0).fold(1.0, f64::min).max(1e-9);
        let track = |smoothing| Track::new(smoothing, least_sales, whole, self.expected_sales);
        let mut found = self.screen(&sold, track(GUIDE_SMOOTHING));
        let seen = &mut found.observations;
        let since_step = seen.partition_point(|seen| Some(seen.period) < found.step);
        let trend = Trend::of(&seen[since_step..], now);
        seen.iter_mut().for_each(|seen| seen.factor *= trend.behind(now - seen.period));
        let has_sales =
            seen.iter().any(|seen| seen.demand > 0.0) || self.expected_sales > Some(0.0);
        let lumps = Lumps::of(seen, whole);
        let pace = if lumps.is_some() { LUMPY_PACE } else { 1.0 };
        let track = |smoothing: f64| track(pace * smoothing);
        let (levels, noise) =
            if has_sales { blend(seen, &candidates(seen, track)) } else { (Vec::new(), 1.0) };
        Model {
            levels,
            noise,
            spread: 1.0,
            whole,
            lifts: lifts.split_off(now),
            trend,
            lumps,
            spikes: recurring(&found.spikes, now, seen.len()),
            pauses: found.pauses,
            off_season: (self.periods_in_year())
                .and_then(|year| OffSeason::of(&found.paused, self.listed_from(), now, year)),
            silence: found.silence,
            pattern,
            periods_used: seen.len(),
            set_aside: found.spikes.iter().flatten().map(|&(period, _)| period).collect(),
            step: found.step,
        }
    }

    /// The periods since listing that could have had a sale.
    fn as_sold(&self, seasons: impl Iterator<Item = f64>, lifts: &[f64]) -> Vec<Observation> {
        let observe = |(period, season): (usize, f64)| Observation {
            period,
            demand: self.sales[period],
            factor: season * lifts[period],
            // A promotion's many sales must not outweigh the ordinary periods.
            weight: 1.0 / lifts[period].max(1.0),
            hidden_variance: 0.0,
            restart: None,
        };
        let tells = |seen: &Observation| {
            seen.factor > 0.0 && (self.in_stock[seen.period] || seen.demand > 0.0)
        };
        seasons.enumerate().skip(self.listed_from()).map(observe).filter(tells).collect()
    }
}

/// The tracks that are tried, with their chances before any sales are seen. Only large sales can
/// show a swing through their counting noise.
fn candidates(observations: &[Observation], track: impl Fn(f64) -> Track) -> Vec<(Track, f64)> {
    let sales: f64 = observations.iter().map(|seen| seen.demand).sum();
    let swings = sales > SWINGING_SALES * observations.len() as f64;
    let mut all = SMOOTHING.map(|(smoothing, chance)| (track(smoothing), chance)).to_vec();
    for (smoothing, chance) in SWINGING.into_iter().filter(|_| swings) {
        let mut track = track(smoothing);
        track.level.echo = ECHO;
        all.push((track, chance));
    }
    all
}

/// A level for each track, with a chance that goes by how well it foresaw the sales; and the noise.
fn blend(observations: &[Observation], candidates: &[(Track, f64)]) -> (Vec<(Level, f64)>, f64) {
    // Beside each track is Poisson's log-likelihood, which over the dispersion is a quasi-likelihood.
    let mut tracks: Vec<_> = candidates.iter().map(|&(track, _)| (track, 0f64)).collect();
    for seen in observations {
        for (track, likelihood) in &mut tracks {
            if let Some(mean) = track.mean(seen.factor).filter(|_| seen.restart.is_none()) {
                let own = if seen.demand > 0.0 { seen.demand * mean.ln() - mean } else { -mean };
                *likelihood += seen.weight * (own - (1.0 - EVIDENCE_MEMORY) * *likelihood);
            }
            track.follow(seen);
        }
    }
    let (best, highest) = *tracks.iter().max_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or(&tracks[0]);
    let dispersion = best.noise();
    let weights: Vec<_> = (tracks.iter().zip(candidates))
        .map(|((_, own), (_, prior))| {
            prior * (EVIDENCE_WEIGHT * (own - highest) / dispersion).exp()
        })
        .collect();
    let total: f64 = weights.iter().sum();
    let weighted = || tracks.iter().zip(weights.iter().map(|weight| weight / total));
    let noise = weighted().map(|((track, _), chance)| chance * track.noise()).sum();
    (weighted().map(|((track, _), chance)| (track.level, chance)).collect(), noise)
}

/// The spikes that may come again: the recent ones but for the largest, which is taken for a one-off.
fn recurring(spikes: &[Spike], now: usize, ordinary_periods: usize) -> Spikes {
    let mut recent: Vec<_> =
        spikes.iter().filter(|spike| now - spike[0].0 <= SPIKE_MEMORY).collect();
    let size = |spike: &Spike| spike.iter().map(|(_, times)| times).sum::<f64>();
    recent.sort_by(|a, b| size(a).total_cmp(&size(b)));
    recent.pop();
    let mut times: Vec<_> = recent.into_iter().flatten().map(|&(_, times)| times).collect();
    times.sort_unstable_by(f64::total_cmp);
    let periods = (ordinary_periods + times.len()).clamp(1, SPIKE_MEMORY);
    Spikes { chance: (times.len() as f64 / periods as f64).min(0.5), times }
}
