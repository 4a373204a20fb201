//! A fitted forecaster, and the paths that it draws.

use std::sync::LazyLock;

use rand::RngExt;
use rand_pcg::Pcg64;

use super::Pattern;
use super::lumps::Lumps;
use super::noise::Luck;
use super::off_season::OffSeason;
use super::pauses::Pauses;
use super::screen::Silence;
use super::track::{Level, SWING_MEMORY};
use super::trend::Trend;
use crate::demand::{Drawing, Paths, stream, uniform};

/// Korobov lattices, as (points, multiplier).
const LATTICE: (usize, usize) = (509, 35);
const FINE_LATTICE: (usize, usize) = (2039, 1487);
/// The largest demand that a request may hold, in stock units and in steps.
const MOST_UNITS: f64 = 1e9;
const MOST_STEPS: f64 = 1e12;
/// What an event or a price adds to demand, or takes from it, varies by this share.
const LIFT_VARIATION: f64 = 0.2;
/// An item seems to have stopped selling once a pause is this likely, and this many periods long.
const STOPPED_CHANCE: f64 = 0.8;
const STOPPED_PERIODS: usize = 3;
static STRATA: LazyLock<Vec<Luck>> = LazyLock::new(|| Luck::strata(LATTICE.0));
static FINE_STRATA: LazyLock<Vec<Luck>> = LazyLock::new(|| Luck::strata(FINE_LATTICE.0));

/// Periods that sell several times the level, and leave it as it was.
#[derive(Clone, Debug)]
pub(super) struct Spikes {
    pub chance: f64,
    /// Ascending, and equally likely.
    pub times: Vec<f64>,
}

#[derive(Clone, Debug)]
pub struct Model {
    /// A level for each speed of smoothing, with its chance. Empty if nothing was ever sold.
    pub(super) levels: Vec<(Level, f64)>,
    /// As `Track::noise`.
    pub(super) noise: f64,
    pub(super) spread: f64,
    pub(super) whole: bool,
    /// What events and prices multiply demand by, from period 0. The last one holds.
    pub(super) lifts: Vec<f64>,
    pub(super) trend: Trend,
    pub(super) lumps: Option<Lumps>,
    pub(super) spikes: Spikes,
    pub(super) pauses: Pauses,
    pub(super) off_season: Option<OffSeason>,
    pub(super) silence: Silence,
    pub pattern: Pattern,
    /// The past periods that said something about the level.
    pub periods_used: usize,
    /// The entries of the sales that were spikes, ascending.
    pub set_aside: Vec<usize>,
    /// The entry of the sales at which the level last made a lasting step.
    pub step: Option<usize>,
}

#[derive(Clone, Copy, PartialEq)]
enum State {
    Selling,
    /// In the pause that the history may end with.
    StillPaused,
    PausedAgain,
    OutOfSeason,
}

/// What all paths share in a coming period.
struct Period {
    factor: f64,
    lift: f64,
    /// The chance of no selling in this period, by the `State` of the one before.
    pausing: [f64; 4],
    /// The part of `pausing[0]` that is the end of the selling season.
    closing: f64,
}

impl Model {
    pub const PATHS: usize = LATTICE.0;

    pub fn has_sales(&self) -> bool {
        !self.levels.is_empty()
    }

    /// Multiplies the standard deviation of each period's noise.
    pub fn widened(self, spread: f64) -> Self {
        Self { spread: self.spread * spread, ..self }
    }

    /// Mean demand in period 0 if the item is selling, without seasons, events, prices and spikes.
    pub fn level(&self) -> f64 {
        self.levels.iter().fold(0.0, |sum, (level, chance)| sum + chance * level.lasting())
    }

    /// The change of the level in a period, as a share of it.
    pub fn trend(&self) -> f64 {
        self.trend.rate
    }

    /// The mean size of a sale, if the item sells in lumps.
    pub fn lump_size(&self) -> Option<f64> {
        self.lumps.as_ref().map(|lumps| lumps.mean_size)
    }

    /// The chance that the item was not selling in the last period.
    pub fn paused_chance(&self) -> f64 {
        self.silence.paused
    }

    /// If the item seems to have stopped selling: for how many periods with stock it has sold nothing.
    pub fn stopped_for(&self) -> Option<usize> {
        let Silence { periods, paused, .. } = self.silence;
        (paused >= STOPPED_CHANCE && periods >= STOPPED_PERIODS).then_some(periods)
    }

    /// From period 0, without end.
    fn periods(&self) -> impl Iterator<Item = Period> {
        let (start, stay) = (self.pauses.start(), 1.0 - self.pauses.waking(1.0));
        (0..).map(move |t: usize| {
            let Pattern { season, year, .. } = &self.pattern;
            let lift = self.lifts[t.min(self.lifts.len() - 1)];
            let factor =
                season[t % season.len()] * year[t % year.len()] * lift * self.trend.ahead(t);
            let still = match self.silence.is_final {
                true => 1.0,
                false => 1.0 - self.pauses.waking((self.silence.periods + t) as f64),
            };
            let (closing, opening) =
                self.off_season.map_or((0.0, 1.0), |off| (off.stopping(t), off.restarting(t)));
            let pausing = [closing + (1.0 - closing) * start, still, stay, 1.0 - opening];
            Period { factor, lift, pausing, closing }
        })
    }

    /// Mean demand from period 0, without end.
    pub fn means(&self) -> impl Iterator<Item = f64> {
        let Spikes { chance, times } = &self.spikes;
        let spiking = chance * times.iter().sum::<f64>() / times.len().max(1) as f64;
        let (level, with_spikes) = (self.level(), 1.0 - chance + spiking);
        let mut swing: f64 =
            self.levels.iter().map(|(own, chance)| chance * (own.mean(1.0) - own.lasting())).sum();
        // The chance of each `State`.
        let mut chances = [1.0 - self.silence.paused, 0.0, 0.0, 0.0];
        chances[self.present_pause() as usize] = self.silence.paused;
        self.periods().map(move |Period { factor, pausing, closing, .. }| {
            let [selling, still, again, out] = chances;
            let again = again * pausing[2] + selling * (pausing[0] - closing);
            let (still, out) = (still * pausing[1], out * pausing[3] + selling * closing);
            chances = [(1.0 - still - again - out).max(0.0), still, again, out];
            let mean = (level + swing) * with_spikes * factor * chances[0];
            swing *= SWING_MEMORY;
            mean.min(MOST_UNITS)
        })
    }

    fn present_pause(&self) -> State {
        match self.off_season {
            Some(off) if off.is_now && !self.silence.is_final => State::OutOfSeason,
            _ => State::StillPaused,
        }
    }

    /// Where a path starts, from two numbers between 0 and 1.
    fn start(&self, speed: f64, pause: f64) -> (Level, State) {
        let mut reached = 0.0;
        let found = self.levels.iter().find(|(_, chance)| {
            reached += chance;
            reached >= speed
        });
        let state = if pause < self.silence.paused { self.present_pause() } else { State::Selling };
        (found.unwrap_or(&self.levels[0]).0, state)
    }

    /// The demand at the quantile `rank`: a pause is lowest, and a spike highest. An ordinary draw
    /// feeds back into its path's level, which is what correlates the periods.
    #[inline]
    fn step(
        &self,
        (level, state): &mut (Level, State),
        period: &Period,
        rank: f64,
        luck: impl Fn(f64) -> Luck,
    ) -> f64 {
        let pausing = period.pausing[*state as usize];
        if rank < pausing {
            if *state == State::Selling {
                *state =
                    if rank < period.closing { State::OutOfSeason } else { State::PausedAgain };
            }
            return 0.0;
        }
        *state = State::Selling;
        let rank = (rank - pausing) / (1.0 - pausing);
        let (mean, ordinary) = (level.mean(period.factor), 1.0 - self.spikes.chance);
        let rounded = |demand: f64| if self.whole { demand.round() } else { demand };
        if rank > ordinary && !self.spikes.times.is_empty() {
            let Spikes { chance, times } = &self.spikes;
            let place = ((rank - ordinary) / chance * times.len() as f64) as usize;
            return rounded(mean * times[place.min(times.len() - 1)]).min(MOST_UNITS);
        }
        let (rank, widening) = (rank / ordinary, self.spread * self.spread);
        let demand = match &self.lumps {
            // Fewer and larger lumps have the same mean and more variance.
            Some(lumps) => rounded(widening * lumps.demand(mean / widening, rank)),
            None => {
                let unsure = LIFT_VARIATION * (period.lift - 1.0) / period.lift.max(1.0);
                let ratio = self.noise * level.doubt(period.factor);
                luck(rank).demand(mean, widening * (ratio + unsure * unsure * mean), self.whole)
            }
        };
        let demand = demand.min(MOST_UNITS);
        level.learn(demand, period.factor, 1.0 / period.lift.max(1.0));
        demand
    }

    /// Stratified paths. `convert` turns stock units into what the paths hold.
    pub fn paths(&self, periods: usize, drawing: Drawing, convert: impl Fn(f64) -> f64) -> Paths {
        if !self.has_sales() {
            return Paths::from_rows(1, periods, None, |_, _| {});
        }
        let ((count, multiplier), strata) =
            if drawing.fine { (FINE_LATTICE, &*FINE_STRATA) } else { (LATTICE, &*STRATA) };
        let rank = |slice: usize| (slice as f64 + 0.5) / count as f64;
        let luck = |rank: f64| strata[((rank * count as f64) as usize).min(count - 1)];
        // The golden ratio spreads the paused paths evenly over the speeds.
        let start = |path| self.start(rank(path), ((path as f64 + 0.5) * 0.618_033_988_75).fract());
        let mut states: Vec<_> = (0..count).map(start).collect();
        let coming: Vec<_> = self.periods().take(periods).collect();
        let (mut random, mut stride) = (stream(drawing.seed, 0), 1);
        Paths::from_rows(count, periods, None, |period, row| {
            stride = stride * multiplier % count;
            let mut slice = random.random_range(0..count as u32) as usize;
            for (demand, state) in row.iter_mut().zip(&mut states) {
                let units = self.step(state, &coming[period], rank(slice), luck);
                *demand = convert(units).min(MOST_STEPS);
                slice += stride;
                slice -= if slice >= count { count } else { 0 };
            }
        })
    }

    /// One independent path.
    pub fn draw(&self, random: &mut Pcg64, path: &mut [f64]) {
        if !self.has_sales() {
            return path.fill(0.0);
        }
        let mut state = self.start(uniform(random), uniform(random));
        let luck = |rank: f64| Luck::new(rank.clamp(f64::EPSILON, 1.0 - f64::EPSILON));
        for (demand, period) in path.iter_mut().zip(self.periods()) {
            *demand = self.step(&mut state, &period, uniform(random), luck);
        }
    }
}
