//! A chosen number of equally likely paths, so that several forecasts can be played side by side.

use rand::seq::SliceRandom;
use rand_pcg::Pcg64;

use super::{Demand, uniform};

/// The outcome at one point of each of `count` equally likely slices, ascending. The point is
/// random, so that even a very rare outcome has its chance on average.
pub fn slices(chances: &[f64], count: usize, within: f64) -> impl Iterator<Item = usize> {
    let (mut outcome, mut reached) = (0, chances[0]);
    (0..count).map(move |slice| {
        while reached < (slice as f64 + within) / count as f64 && outcome + 1 < chances.len() {
            outcome += 1;
            reached += chances[outcome];
        }
        outcome
    })
}

/// Equally likely paths.
pub struct Resampled {
    /// One period after the other.
    pub rows: Vec<f64>,
    /// Which of the forecast's own paths each one is. Empty if they were drawn afresh.
    pub origins: Vec<usize>,
}

impl Demand {
    /// Without `shuffles`, forecasts with the same weights keep their paths in step.
    pub fn resampled(
        &self,
        count: usize,
        periods: usize,
        shuffles: bool,
        random: &mut Pcg64,
    ) -> Resampled {
        let mut rows = Vec::with_capacity(count * periods);
        if let Some(laws) = self.laws().filter(|_| self.is_independent()) {
            for period in 0..periods {
                let (values, chances) = laws[self.laps.place(period)].values_and_chances();
                rows.extend(slices(chances, count, uniform(random)).map(|at| values[at]));
                rows[period * count..].shuffle(random);
            }
            return Resampled { rows, origins: Vec::new() };
        }
        let paths = self.paths();
        let mut origins: Vec<_> = slices(&paths.weights()[..paths.count()], count, 0.5).collect();
        if shuffles {
            origins.shuffle(random);
        }
        for period in 0..periods {
            let row = paths.row(period);
            rows.extend(origins.iter().map(|&path| row[path]));
        }
        Resampled { rows, origins }
    }
}
