//! Forecasts that are made from another: a part, a new ending, certain demand on top, or days.

use std::ops::Range;
use std::sync::{Arc, OnceLock};

use super::{Demand, Laps, Law, Lesson, Link, Paths, Source};

impl Demand {
    /// Holds the periods `first..first + laps.held` of this forecast.
    fn copied(&self, first: usize, laps: Laps) -> Self {
        let periods = first..first + laps.held;
        let source = match &self.source {
            Source::Samples(paths) => Source::Samples(paths.remade(laps.held, |period, row| {
                row.copy_from_slice(&paths.row(first + period)[..paths.count()]);
            })),
            Source::Laws { laws, drawing, .. } => Source::Laws {
                laws: periods.clone().map(|t| Arc::clone(&laws[self.laps.place(t)])).collect(),
                drawing: *drawing,
                drawn: OnceLock::new(),
            },
        };
        let copy = Self::new(source, periods.map(|t| self.moments(t)).collect(), self.whole);
        Self { may_hide_demand: self.may_hide_demand, ..copy }.repeating_from(laps.from)
    }

    fn repeating_from(mut self, from: usize) -> Self {
        self.laps.from = from;
        if let Source::Samples(paths) = &mut self.source {
            paths.repeat_from(from);
        }
        self
    }

    /// With the length and the link of `original`. Periods that are held twice would seem linked.
    fn standing_for(self, original: &Self) -> Self {
        let link = match original.source {
            Source::Samples(_) => OnceLock::from(original.link()),
            Source::Laws { .. } => OnceLock::new(),
        };
        Self { periods: original.periods, may_hide_demand: original.may_hide_demand, link, ..self }
    }

    /// The forecast of these periods alone, the first of which becomes period 0.
    pub fn part(&self, periods: Range<usize>) -> Self {
        self.copied(periods.start, Laps::of(periods.len()))
    }

    /// The same future with `now` as period 0, as a forecast of so many periods.
    pub fn seen_from(&self, now: usize, periods: usize) -> Self {
        let from = self.laps.from.saturating_sub(now);
        Self { periods, ..self.copied(now, Laps { held: from + self.laps.length(), from }) }
    }

    /// Past its end, only the last `count` periods repeat.
    ///
    /// A path that repeated a short ending would be high or low for ever. So the ending is held
    /// several times over: drawn afresh, or taken from other samples unless their levels last.
    pub fn repeating_last(self, count: usize) -> Self {
        let from = self.periods - count;
        if from == 0 {
            return self;
        }
        let held = from + self.periods.next_multiple_of(count);
        let short = self.repeating_from(from);
        let mixes =
            short.is_sampled() && short.lesson().is_none() && short.paths().are_equally_likely();
        if !mixes {
            return short.copied(0, Laps { held, from }).standing_for(&short);
        }
        let paths = short.paths();
        let mixed = paths.remade(held, |period, row| {
            row.copy_from_slice(&paths.row(period)[..paths.count()]);
            row.rotate_left(short.laps.completed(period) % paths.count());
        });
        Self::from_paths(mixed).repeating_from(from).standing_for(&short)
    }

    /// Demand becomes `change(demand, amount)` in the first periods, one for each of `amounts`.
    /// `change` must not fall as demand rises. If `is_once`, the changes do not repeat.
    pub fn changed(&self, amounts: &[f64], is_once: bool, change: fn(f64, f64) -> f64) -> Self {
        let length = self.laps.length();
        let laps = match is_once {
            true => {
                let from = self.laps.from.max(amounts.len());
                Laps { held: from + length, from }
            }
            false => Laps { held: self.laps.held.max(amounts.len()), ..self.laps },
        };
        let amount = |period: usize| amounts.get(period).copied().filter(|&amount| amount != 0.0);
        let changed = match &self.source {
            Source::Samples(paths) => Self::from_paths(paths.remade(laps.held, |period, row| {
                row.copy_from_slice(&paths.row(period)[..paths.count()]);
                if let Some(amount) = amount(period) {
                    row.iter_mut().for_each(|demand| *demand = change(*demand, amount));
                }
            })),
            Source::Laws { laws, drawing, .. } => {
                let law = |period: usize| {
                    let own = &laws[self.laps.place(period)];
                    match amount(period) {
                        Some(amount) => Arc::new(own.mapped(|demand| change(demand, amount))),
                        None => Arc::clone(own),
                    }
                };
                Self::from_laws((0..laps.held).map(law).collect(), *drawing)
            }
        };
        changed.repeating_from(laps.from).standing_for(self)
    }

    /// The forecast by the day. Each period's total keeps its distribution, and its days share it
    /// evenly: as independent days where its law divides so, and otherwise on every path.
    pub fn by_day(&self, first_day: impl Fn(usize) -> usize) -> Self {
        let starts: Vec<_> = (0..=self.laps.held).map(&first_day).collect();
        let daily = match (self.daily_laws(&starts), &self.source) {
            (Some(laws), Source::Laws { drawing, .. }) => Self::from_laws(laws, *drawing),
            _ => self.daily_paths(&starts),
        };
        let (periods, may_hide_demand) = (first_day(self.periods), self.may_hide_demand);
        Self { periods, may_hide_demand, ..daily }.repeating_from(starts[self.laps.from])
    }

    fn daily_laws(&self, starts: &[usize]) -> Option<Vec<Arc<Law>>> {
        let laws = self.laws().filter(|_| self.is_independent())?;
        let mut daily: Vec<Arc<Law>> = Vec::with_capacity(starts[laws.len()]);
        let days = |period: usize| starts[period + 1] - starts[period];
        for (period, law) in laws.iter().enumerate() {
            let is_as_before = period > 0
                && Arc::ptr_eq(law, &laws[period - 1])
                && days(period) == days(period - 1);
            let day = match daily.last().filter(|_| is_as_before) {
                Some(same) => Arc::clone(same),
                None => Arc::new(law.divided(days(period))?),
            };
            daily.extend(std::iter::repeat_n(day, days(period)));
        }
        Some(daily)
    }

    fn daily_paths(&self, starts: &[usize]) -> Self {
        let (paths, all_days) = (self.paths(), starts[self.laps.held]);
        let daily: Paths = paths.remade(all_days, |day, row| {
            let period = starts.partition_point(|&start| start <= day) - 1;
            let days = (starts[period + 1] - starts[period]) as f64;
            row.iter_mut().zip(paths.row(period)).for_each(|(share, total)| *share = total / days);
        });
        let periods_per_day = self.laps.held as f64 / all_days as f64;
        let link = match self.lesson() {
            Some(Lesson { memory, correlation }) => {
                Link::Teaches(Lesson { memory: memory.powf(periods_per_day), correlation })
            }
            None => Link::WithinPeriods,
        };
        Self { link: OnceLock::from(link), ..Self::from_paths(daily) }
    }
}
