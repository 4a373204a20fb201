//! Goods that sell for only part of the year: a long pause that comes at about the same dates.

/// A pause of this share of a year or more is long.
const LONG_PAUSE: f64 = 0.12;
/// Two dates agree if they are a year apart to within this share of one.
const TOLERANCE: f64 = 0.12;
/// Before dates are compared, they are taken to vary by this share of a year.
const USUAL_SCATTER: f64 = 0.02;
/// The chance that a date holds again, if one pair of dates agreed, and if both did.
const HOLDS: [f64; 2] = [0.7, 0.95];

#[derive(Clone, Copy, Debug)]
pub(super) struct OffSeason {
    year: f64,
    /// When selling stops and when it resumes in some year, in periods from period 0.
    stop: f64,
    restart: f64,
    /// The scale of the logistic law of both dates.
    scatter: f64,
    holds: f64,
    /// Whether the pause that the history ends with is the off-season.
    pub is_now: bool,
}

impl OffSeason {
    /// `pauses` are each pause's first period and the one after it, in order. One that still lasts
    /// ends at `now`. `listed` is the first period of selling.
    pub fn of(pauses: &[(usize, usize)], listed: usize, now: usize, year: usize) -> Option<Self> {
        let (year, from_now) = (year as f64, |t: usize| t as f64 - now as f64);
        let is_long = |&(first, end): &(usize, usize)| (end - first) as f64 >= LONG_PAUSE * year;
        let long: Vec<_> = pauses.iter().copied().filter(is_long).collect();
        let ended = long.iter().map(|pause| pause.1).filter(|&end| end < now);
        let opening = is_long(&(0, listed)).then_some(listed);
        let restarts: Vec<_> = opening.into_iter().chain(ended).map(from_now).collect();
        let stops: Vec<_> = long.iter().map(|pause| from_now(pause.0)).collect();
        // The latest date, and by how much it missed the anniversary of the one before.
        let latest = |dates: &[f64]| match *dates {
            [] => None,
            [only] => Some((only, None)),
            [.., before, last] => Some((last, Some(last - before - year))),
        };
        let ((stop, stop_miss), (restart, restart_miss)) = (latest(&stops)?, latest(&restarts)?);
        let misses: Vec<f64> = stop_miss.into_iter().chain(restart_miss).map(f64::abs).collect();
        let is_missed = |miss: &f64| *miss > TOLERANCE * year;
        if misses.is_empty() || misses.iter().any(is_missed) || is_missed(&(-restart - year)) {
            return None;
        }
        let scatter =
            (USUAL_SCATTER * year + 0.5 * misses.iter().sum::<f64>()) / (1.0 + misses.len() as f64);
        Some(Self {
            year,
            stop: stop - 0.5 * stop_miss.unwrap_or(0.0),
            restart: restart - 0.5 * restart_miss.unwrap_or(0.0),
            scatter,
            holds: HOLDS[misses.len() - 1],
            is_now: long.last().is_some_and(|pause| pause.1 == now),
        })
    }

    /// The chance that an item which is selling stops for the year in this period.
    pub fn stopping(self, period: usize) -> f64 {
        self.hazard(period, self.stop)
    }

    /// The chance that an item which is out of season sells again from this period.
    pub fn restarting(self, period: usize) -> f64 {
        self.hazard(period, self.restart)
    }

    fn hazard(self, period: usize, date: f64) -> f64 {
        let late = (period as f64 - date + self.year / 2.0).rem_euclid(self.year) - self.year / 2.0;
        let by = |late: f64| self.holds / (1.0 + (-late / self.scatter).exp());
        (by(late + 0.5) - by(late - 0.5)) / (1.0 - by(late - 0.5))
    }
}
