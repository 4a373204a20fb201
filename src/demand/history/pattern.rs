//! The factors that multiply an item's level: its seasons, its events and its price.

use super::{History, Season, effects, median, season};

/// Effects are learnt from one another's remainders, this many times before and after the seasons.
const EFFECT_ROUNDS: usize = 2;
/// Events and prices together change demand by no more than this factor.
const MOST_LIFT: f64 = 1e3;
/// The price's effect is not extrapolated past this ratio to the usual price, up or down.
const MOST_PRICE_RATIO: f64 = 4.0;

/// What was given or found for one item.
#[derive(Clone, Debug)]
pub struct Pattern {
    /// From period 0, with a mean of 1; `[1]` if there is no season.
    pub season: Vec<f64>,
    /// The same for the year of daily sales.
    pub year: Vec<f64>,
    /// For each of the history's events; `None` if nothing tells its effect.
    pub event_factors: Vec<Option<f64>>,
    /// `None` if no past change of price tells it.
    pub price_elasticity: Option<f64>,
    /// The median price of the past, at which the level holds.
    pub usual_price: Option<f64>,
}

impl Pattern {
    /// What a change of price is taken to do until sales show it: revenue stays the same.
    pub const USUAL_ELASTICITY: f64 = -1.0;

    fn given(past: &History) -> Self {
        let factors = |season: &Season| match season {
            Season::Factors(factors) => factors.clone(),
            Season::Length(_) => vec![1.0],
        };
        Self {
            season: factors(&past.season),
            year: factors(&past.year),
            event_factors: past.events.iter().map(|event| event.factor).collect(),
            price_elasticity: past.price_elasticity,
            usual_price: median(past.prices.iter().take(past.sales.len().max(1)).copied()),
        }
    }

    /// The logarithm of each price over the usual one.
    pub(super) fn log_prices(&self, past: &History) -> Vec<f64> {
        let usual = self.usual_price.unwrap_or(1.0);
        let mut logs = Vec::with_capacity(past.prices.len());
        for same in past.prices.chunk_by(|a, b| a == b) {
            let ratio = (same[0] / usual).clamp(1.0 / MOST_PRICE_RATIO, MOST_PRICE_RATIO);
            logs.extend(std::iter::repeat_n(ratio.ln(), same.len()));
        }
        logs
    }

    /// What events and prices multiply demand by, from the first sale on. The last entry is for
    /// period 0 or later, and holds from there on.
    pub(super) fn lifts(&self, past: &History) -> Vec<f64> {
        let elasticity = self.price_elasticity.unwrap_or(Self::USUAL_ELASTICITY);
        let ends = past.events.iter().filter_map(|event| event.periods.last()).map(|last| last + 2);
        let length = ends.fold(past.prices.len().max(past.sales.len() + 1), usize::max);
        let mut lifts = Vec::with_capacity(length);
        for same in self.log_prices(past).chunk_by(|a, b| a == b) {
            lifts.extend(std::iter::repeat_n((elasticity * same[0]).exp(), same.len()));
        }
        lifts.resize(length, lifts.last().copied().unwrap_or(1.0));
        for (event, factor) in past.events.iter().zip(&self.event_factors) {
            for &t in &event.periods {
                lifts[t] = (lifts[t] * factor.unwrap_or(1.0)).min(MOST_LIFT);
            }
        }
        // A sale divided by less than this would set the level by itself.
        lifts.iter().map(|&lift| if lift < 1e-6 { 0.0 } else { lift.min(MOST_LIFT) }).collect()
    }

    /// Both seasons' factors in each of the last `periods`, oldest first.
    pub(super) fn past_seasons(&self, periods: usize) -> impl Iterator<Item = f64> {
        let first = |factors: &[f64]| factors.len() - periods % factors.len();
        let season = self.season.iter().cycle().skip(first(&self.season));
        let year = self.year.iter().cycle().skip(first(&self.year));
        season.zip(year).map(|(season, year)| season * year).take(periods)
    }
}

/// An item whose pattern is being found.
pub(super) struct Series<'a> {
    pub past: &'a History,
    /// The first period in which it was on sale.
    pub start: usize,
    pub pattern: Pattern,
}

impl Series<'_> {
    /// All that is known so far to have multiplied the level, in each past period.
    pub fn factors(&self) -> Vec<f64> {
        let seasons = self.pattern.past_seasons(self.past.sales.len());
        seasons.zip(self.pattern.lifts(self.past)).map(|(season, lift)| season * lift).collect()
    }

    /// The demand of a period that had stock, or that sold out near or above what was expected.
    pub fn demand(&self, t: usize, expected: f64) -> Option<f64> {
        let sales = self.past.sales[t];
        if self.past.in_stock[t] {
            return Some(sales);
        }
        // Demand passed such sales, by about half of Poisson's deviation or more.
        (sales > 0.8 * expected).then(|| expected.max(sales + 0.5 * sales.sqrt()))
    }
}

/// Each item's pattern, with what the others' sales say of it. All histories end just before
/// period 0, and their seasons have one length.
pub fn patterns(histories: &[&History]) -> Vec<Pattern> {
    let mut all: Vec<_> = (histories.iter())
        .map(|&past| Series { past, start: past.listed_from(), pattern: Pattern::given(past) })
        .collect();
    (0..EFFECT_ROUNDS).for_each(|_| effects::learn(&mut all));
    season::learn(&mut all);
    (0..EFFECT_ROUNDS).for_each(|_| effects::learn(&mut all));
    all.into_iter().map(|series| series.pattern).collect()
}
