//! Every form of forecast becomes one [`Demand`]. Quantities here are in quantity steps.

mod count_fit;
pub mod counts;
mod draw;
pub mod history;
mod laps;
mod law;
mod link;
mod paths;
mod quantiles;
mod resample;
mod reshape;
mod sampler;
mod spread;

use std::ops::Range;
use std::sync::{Arc, OnceLock};

pub use draw::{Drawing, stream};
pub use laps::Laps;
pub use law::Law;
pub use link::{Lesson, Link};
pub use paths::{Paths, mixing_stride};
pub use quantiles::QuantileLevels;
pub use resample::slices;
pub use sampler::{Sampler, uniform};

/// Fewer paths than this are scenarios, to be taken as they are.
pub const FEWEST_SAMPLES: usize = 10;

/// One period's demand in three figures.
#[derive(Clone, Copy, Debug)]
pub struct Moments {
    pub mean: f64,
    pub variance: f64,
    /// A demand that is hardly ever passed.
    pub high: f64,
}

impl Moments {
    pub fn is_certain(&self) -> bool {
        self.variance <= 1e-24 * self.mean * self.mean
    }
}

#[derive(Clone, Debug)]
enum Source {
    Samples(Paths),
    /// Paths are drawn only if somebody asks: most decisions need the laws alone.
    Laws {
        laws: Vec<Arc<Law>>,
        drawing: Drawing,
        drawn: OnceLock<Paths>,
    },
}

/// A forecast, which goes on without end by repeating.
#[derive(Clone, Debug)]
pub struct Demand {
    source: Source,
    /// Its length as the caller gave it. It may hold more periods than that, or fewer.
    periods: usize,
    laps: Laps,
    /// By held period.
    moments: Vec<Moments>,
    /// The mean demand before each held period, and of them all.
    mean_before: Vec<f64>,
    whole: bool,
    link: OnceLock<Link>,
    /// Whether a period without demand may only seem so, as its quantiles are all 0.
    pub may_hide_demand: bool,
}

impl Demand {
    pub fn from_paths(paths: Paths) -> Self {
        let (moments, whole) = paths.summarise();
        Self::new(Source::Samples(paths), moments, whole)
    }

    /// Periods with the same law should share one `Arc`, which saves repeated work.
    pub fn from_laws(laws: Vec<Arc<Law>>, drawing: Drawing) -> Self {
        let moments = laws.iter().map(|law| law.moments()).collect();
        let whole = laws.iter().all(|law| law.is_whole());
        Self::new(Source::Laws { laws, drawing, drawn: OnceLock::new() }, moments, whole)
    }

    fn new(source: Source, moments: Vec<Moments>, whole: bool) -> Self {
        let mut mean_before = Vec::with_capacity(moments.len() + 1);
        mean_before.push(0.0);
        for (t, period) in moments.iter().enumerate() {
            mean_before.push(mean_before[t] + period.mean);
        }
        let (periods, link) = (moments.len(), OnceLock::new());
        let laps = Laps::of(periods);
        Self { source, periods, laps, moments, mean_before, whole, link, may_hide_demand: false }
    }

    pub fn periods(&self) -> usize {
        self.periods
    }

    pub fn laps(&self) -> Laps {
        self.laps
    }

    pub fn moments(&self, period: usize) -> Moments {
        self.moments[self.laps.place(period)]
    }

    /// The mean of the total demand of these periods.
    pub fn mean(&self, periods: Range<usize>) -> f64 {
        let before = |period: usize| self.laps.total_before(period, &self.mean_before);
        (before(periods.end) - before(periods.start)).max(0.0)
    }

    /// The standard deviation of the total demand of these periods, were they independent.
    pub fn deviation(&self, periods: Range<usize>) -> f64 {
        periods.map(|t| self.moments(t).variance).sum::<f64>().sqrt()
    }

    /// 0 if it is so small that dividing by it could overflow.
    pub fn mean_per_period(&self) -> f64 {
        self.mean_of(0..self.laps.held)
    }

    /// As [`Self::mean_per_period`], for the periods that repeat.
    pub fn lasting_mean(&self) -> f64 {
        self.mean_of(self.laps.from..self.laps.held)
    }

    fn mean_of(&self, held: Range<usize>) -> f64 {
        let mean = (self.mean_before[held.end] - self.mean_before[held.start]) / held.len() as f64;
        if mean < 1e-12 { 0.0 } else { mean }
    }

    pub fn deviation_per_period(&self) -> f64 {
        self.moments.iter().map(|period| period.variance.sqrt()).sum::<f64>()
            / self.laps.held as f64
    }

    pub fn is_certain(&self) -> bool {
        self.moments.iter().all(Moments::is_certain)
    }

    /// Whether demand only ever takes whole numbers of steps.
    pub fn is_whole(&self) -> bool {
        self.whole
    }

    /// The distribution of each held period, unless the forecast came as samples.
    pub fn laws(&self) -> Option<&[Arc<Law>]> {
        match &self.source {
            Source::Samples(_) => None,
            Source::Laws { laws, .. } => Some(laws),
        }
    }

    /// Whether periods are known to be independent.
    pub fn is_independent(&self) -> bool {
        matches!(&self.source, Source::Laws { drawing, .. } if drawing.correlation == 0.0)
    }

    /// Whether the forecast is a sample of paths, large enough to be treated as one.
    pub fn is_sampled(&self) -> bool {
        matches!(&self.source, Source::Samples(paths) if paths.count() >= FEWEST_SAMPLES)
    }

    pub fn link(&self) -> Link {
        *self.link.get_or_init(|| match self.is_independent() {
            true => Link::Independent,
            false => Link::of(self.paths(), &self.moments),
        })
    }

    /// What sales will reveal about later demand, if anything.
    pub fn lesson(&self) -> Option<Lesson> {
        match self.link() {
            Link::Teaches(lesson) => Some(lesson),
            Link::Independent | Link::WithinPeriods | Link::Unclear => None,
        }
    }

    /// Whether the two are known to be the same, as one was cloned from the other.
    pub fn is_clone_of(&self, other: &Self) -> bool {
        let is_same = match (&self.source, &other.source) {
            (Source::Samples(own), Source::Samples(other)) => own.is_clone_of(other),
            (Source::Laws { laws, drawing, .. }, Source::Laws { laws: all, drawing: how, .. }) => {
                drawing == how && laws.iter().map(Arc::as_ptr).eq(all.iter().map(Arc::as_ptr))
            }
            _ => false,
        };
        is_same && self.laps.from == other.laps.from
    }

    /// Draws no more paths than an item without rules gets.
    pub fn drop_fine_paths(&mut self) {
        if let Source::Laws { drawing, drawn, .. } = &mut self.source
            && std::mem::take(&mut drawing.fine)
        {
            (*drawn, self.link) = (OnceLock::new(), OnceLock::new());
        }
    }

    /// The caller's paths, or ones drawn from the laws.
    pub fn paths(&self) -> &Paths {
        match &self.source {
            Source::Samples(paths) => paths,
            Source::Laws { laws, drawing, drawn } => drawn.get_or_init(|| {
                let mut paths = drawing.paths(laws, self.is_certain());
                paths.repeat_from(self.laps.from);
                paths
            }),
        }
    }
}
