//! Decides what each past period says about the level. A quick level, the guide, walks through the
//! sales and tells stock-outs, spikes, lasting steps and pauses from ordinary periods.

use super::pauses::Pauses;
use super::track::{Observation, Track};
use super::{History, median};

pub(super) const GUIDE_SMOOTHING: f64 = 0.1;
/// Sales are odd if they are this many deviations from the guide, on the scale of square roots ...
const ODD_DEVIATIONS: f64 = 5.0;
/// ... and this many times above or below the usual size of a sale.
const ODD_RATIO: f64 = 3.0;
/// Odd sales that last this many periods are a step; one less if they are still going on.
const LASTING: usize = 4;
/// After a step, all earlier periods together count for this share of one.
const AFTER_STEP: f64 = 0.05;
/// After a pause of k periods, all earlier ones count for this many over k, and one at least.
const AFTER_PAUSE: f64 = 60.0;
/// However slow an item is, it has stopped after a year without a sale, if that is this many times
/// its longest gap so far. Without a season to tell, a year is this many periods.
const LONGER_THAN_EVER: usize = 2;
const USUAL_YEAR: usize = 52;
const MONTHS: usize = 12;
/// What a period's age multiplies its weight by, in the usual size of a sale and the share of zeros.
const MEMORY: f64 = 0.95;

/// A run of periods that were set aside, each with its sales over what was expected.
pub(super) type Spike = Vec<(usize, f64)>;

/// The zeros that a history ends with.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Silence {
    pub periods: usize,
    /// The chance that the item is not selling.
    pub paused: f64,
    /// Whether it has lasted so long that no sale is expected again.
    pub is_final: bool,
}

pub(super) struct Screened {
    pub observations: Vec<Observation>,
    pub spikes: Vec<Spike>,
    /// The first period of the latest lasting step.
    pub step: Option<usize>,
    pub pauses: Pauses,
    /// The first period of each likely pause, and the one after it.
    pub paused: Vec<(usize, usize)>,
    pub silence: Silence,
}

struct Screen<'a> {
    in_stock: &'a [bool],
    guide: Track,
    /// The usual sales of a period that has any, without its factor.
    size: f64,
    /// The discounted numbers of periods without a sale, and of all periods, outside pauses.
    zeros: (f64, f64),
    /// A run of zeros of this many periods is the item's end, if the history ends with it.
    too_long: usize,
    found: Screened,
}

impl History {
    /// `sold` are the periods since listing that could have had a sale, as they were recorded.
    pub(super) fn screen(&self, sold: &[Observation], mut guide: Track) -> Screened {
        // A history that opens with a stock-out is judged by the first period without one.
        if let Some(first) = sold.first().filter(|first| !self.in_stock[first.period])
            && self.expected_sales.is_none()
        {
            guide.follow(sold.iter().find(|seen| self.in_stock[seen.period]).unwrap_or(first));
        }
        let sizes = sold.iter().filter(|seen| seen.demand > 0.0);
        let size = median(sizes.take(2 * LASTING + 1).map(|seen| seen.demand / seen.factor));
        let found = Screened {
            observations: Vec::with_capacity(sold.len()),
            spikes: Vec::new(),
            step: None,
            pauses: Pauses::default(),
            paused: Vec::new(),
            silence: Silence::default(),
        };
        let size = size.unwrap_or(0.0);
        // One that opens far above the sales that follow is judged by those.
        if let Some(&first) =
            sold.first().filter(|first| first.demand > ODD_RATIO * size * first.factor)
            && guide.mean(1.0).is_none()
        {
            guide.follow(&Observation { demand: size * first.factor, ..first });
        }
        let months = Some(self.season.length()).filter(|&length| length == MONTHS);
        let too_long = self.periods_in_year().or(months).unwrap_or(USUAL_YEAR);
        let mut screen =
            Screen { in_stock: &self.in_stock, guide, size, zeros: (0.0, 0.0), too_long, found };
        let (mut rest, mut restart) = (sold, None);
        while let Some(next) = rest.first() {
            let taken;
            (taken, restart) = match next.demand > 0.0 {
                true => (screen.sales(rest, restart), None),
                false => screen.zeros(rest),
            };
            rest = &rest[taken..];
        }
        screen.found
    }
}

impl Screen<'_> {
    fn accept(&mut self, sold: Observation) {
        let seen = match self.in_stock[sold.period] {
            true => Some(sold),
            false => self.guide.behind_stockout(sold),
        };
        self.found.pauses.note_selling(sold.weight);
        let kept = 1.0 - sold.weight * (1.0 - MEMORY);
        let zero = sold.weight * f64::from(sold.demand == 0.0);
        self.zeros = (kept * self.zeros.0 + zero, kept * self.zeros.1 + sold.weight);
        if let Some(seen) = seen {
            self.guide.follow(&seen);
            self.found.observations.push(seen);
            if seen.demand > 0.0 {
                self.size +=
                    GUIDE_SMOOTHING * seen.weight * (seen.demand / seen.factor - self.size);
            }
        }
    }

    /// Takes the first period, which had sales, or the whole spike that it starts. Returns how many.
    fn sales(&mut self, rest: &[Observation], restart: Option<f64>) -> usize {
        let mut first = Observation { restart, ..rest[0] };
        if let Some(run) = self.odd_run(rest) {
            let (is_open, is_high) = (run == rest.len(), first.demand > self.size * first.factor);
            if run + usize::from(is_open) >= LASTING {
                let sizes = rest[..run].iter().map(|seen| seen.demand / seen.factor);
                self.size = median(sizes).unwrap_or(self.size);
                first.restart = Some(AFTER_STEP);
                self.found.step = Some(first.period);
            } else if is_high {
                let times = |seen: &Observation| seen.demand / self.guide.level.mean(seen.factor);
                let spike = rest[..run].iter().map(|seen| (seen.period, times(seen)));
                self.found.spikes.push(spike.collect());
                return run;
            }
        }
        self.accept(first);
        1
    }

    /// If the first period's sales are odd: for how many periods they stay so, up to `LASTING`.
    fn odd_run(&self, rest: &[Observation]) -> Option<usize> {
        let first = rest[0];
        let (mean, usual) = (self.guide.mean(first.factor)?, self.size * first.factor);
        let is_high = first.demand > ODD_RATIO * usual.max(mean);
        if !is_high && ODD_RATIO * first.demand >= mean {
            return None;
        }
        let ratio = self.guide.ratio(first.factor).max(f64::from(self.guide.whole));
        if 2.0 * (first.demand.sqrt() - mean.sqrt()).abs() < ODD_DEVIATIONS * ratio.sqrt() {
            return None;
        }
        let halfway = (first.demand / first.factor * self.size).sqrt();
        let stays = |seen: &&Observation| match is_high {
            true => seen.demand > seen.factor * halfway.min(ODD_RATIO * self.size),
            false => {
                self.in_stock[seen.period]
                    && seen.demand > 0.0
                    && seen.demand < seen.factor * halfway
            }
        };
        Some(rest.iter().take(LASTING).take_while(stays).count()).filter(|&run| run > 0)
    }

    /// Takes a run of zeros, each as far as it was no pause. Returns how many, and the restart that
    /// a pause calls for.
    fn zeros(&mut self, rest: &[Observation]) -> (usize, Option<f64>) {
        let run = &rest[..rest.iter().take_while(|seen| seen.demand == 0.0).count()];
        let has_ended = run.len() < rest.len();
        let has_sold = self.guide.level.sales > 0.0;
        let is_final = has_sold && !has_ended && run.len() >= self.too_long;
        let paused = match has_sold {
            true if is_final => 1.0,
            true => self.found.pauses.chance(self.zero_chances(run), has_ended),
            false => 0.0,
        };
        for seen in run {
            self.accept(Observation { weight: seen.weight * (1.0 - paused), ..*seen });
        }
        if has_ended {
            self.found.pauses.note_ended(run.len(), paused);
            self.too_long = self.too_long.max(LONGER_THAN_EVER * run.len());
        } else {
            self.found.silence = Silence { periods: run.len(), paused, is_final };
        }
        if paused > 0.5 {
            let end = rest.get(run.len()).map_or(self.in_stock.len(), |next| next.period);
            self.found.paused.push((run[0].period, end));
        }
        let is_break = paused > 0.5 && run.len() >= LASTING;
        (run.len(), is_break.then(|| (AFTER_PAUSE / run.len() as f64).max(1.0)))
    }

    /// Each period's chance of no sale, were the item selling: the negative binomial's or, for an
    /// item that sells in lumps, the higher share of zeros that it has had. Each zero makes the next
    /// more likely.
    fn zero_chances(&self, run: &[Observation]) -> impl Iterator<Item = f64> {
        let ratio = self.guide.ratio(run[0].factor).max(1.001);
        let (mut level, (mut zeros, mut periods)) = (self.guide.level, self.zeros);
        let per_unit = ratio.ln() / (ratio - 1.0);
        run.iter().map(move |seen| {
            let chance = (-level.mean(seen.factor) * per_unit).exp().max(zeros / (periods + 1.0));
            level.exposure += seen.factor;
            (zeros, periods) = (zeros + 0.5, periods + 0.5);
            chance
        })
    }
}
