//! The built-in forecaster, which `docs/forecaster.md` describes. Unlike the rest of `demand`, it
//! works in stock units, which customers buy.
//!
//! Mean demand is a level times factors. `pattern` finds the factors, for one item or for many
//! together. `screen` decides what each period says about the level, `fit` follows the level, and
//! `model` draws the future.

mod effects;
mod fit;
mod lumps;
mod model;
mod noise;
mod off_season;
mod pattern;
mod pauses;
mod recurrence;
mod returns;
mod screen;
mod season;
mod track;
mod trend;

pub use model::Model;
pub use pattern::{Pattern, patterns};
pub use returns::cancel_returns;
pub use season::LONG_SEASON;

/// The length of the yearly season in daily sales.
pub const DAYS_IN_YEAR: usize = 365;
/// Leading zeros that are less likely than this date from before the item was listed.
const UNLIKELY_RUN: f64 = 0.05;

#[derive(Clone, Debug)]
pub enum Season {
    /// A cycle of this many periods, used if the sales show it. 1 is no season.
    Length(usize),
    /// Factors with a mean of 1. The first is for period 0, the one after the last sale.
    Factors(Vec<f64>),
}

/// Something that changes demand in known periods.
#[derive(Clone, Debug)]
pub struct Event {
    pub name: String,
    /// Ascending. They count from the first entry of the sales, and may lie past the last.
    pub periods: Vec<usize>,
    /// What it multiplies demand by, if that need not be learnt.
    pub factor: Option<f64>,
}

/// An item's past, oldest first, and what is planned for it.
#[derive(Clone, Debug)]
pub struct History {
    /// 0 or more.
    pub sales: Vec<f64>,
    /// Where false, demand was the sales or more.
    pub in_stock: Vec<bool>,
    pub season: Season,
    /// A second season, which daily sales have beside that of the week.
    pub year: Season,
    pub events: Vec<Event>,
    /// Above 0, from the first period of the sales on. The last one holds. Empty if unknown.
    pub prices: Vec<f64>,
    /// The power of the price that demand goes with, if that need not be learnt.
    pub price_elasticity: Option<f64>,
    /// A guess of the level before the first period.
    pub expected_sales: Option<f64>,
    /// Whether the item is sold by weight or length, even if all sales so far were whole.
    pub divisible: bool,
}

impl Season {
    pub fn length(&self) -> usize {
        match self {
            Self::Length(length) => *length,
            Self::Factors(factors) => factors.len(),
        }
    }
}

impl History {
    /// Moves on by a period.
    pub fn push(&mut self, sales: f64, in_stock: bool) {
        self.sales.push(sales);
        self.in_stock.push(in_stock);
        for season in [&mut self.season, &mut self.year] {
            if let Season::Factors(factors) = season {
                factors.rotate_left(1);
            }
        }
    }

    /// The periods in a year, if the season tells. One of 7 periods is a week of days.
    fn periods_in_year(&self) -> Option<usize> {
        match self.season.length() {
            7 => Some(DAYS_IN_YEAR),
            length => Some(length).filter(|&length| length >= LONG_SEASON),
        }
    }

    /// The first period in which the item was on sale. A slow mover keeps the leading zeros that
    /// its later sales make plausible, as dropping them would raise its forecast.
    fn listed_from(&self) -> usize {
        let Some(first) = self.sales.iter().position(|&sales| sales > 0.0) else {
            return if self.expected_sales.is_some() { 0 } else { self.sales.len() };
        };
        let later = || (first + 1..self.sales.len()).filter(|&t| self.in_stock[t]).take(52);
        let zeros = later().filter(|&t| self.sales[t] == 0.0).count();
        let zero_share = zeros as f64 / (later().count() + 1) as f64;
        let run = self.in_stock[..first].iter().filter(|&&in_stock| in_stock).count();
        if run > 0 && zero_share.powi(run as i32) >= UNLIKELY_RUN { 0 } else { first }
    }
}

/// The middle value, or the higher of the two.
fn median(values: impl Iterator<Item = f64>) -> Option<f64> {
    let mut values: Vec<_> = values.collect();
    let middle = values.len() / 2;
    (!values.is_empty()).then(|| *values.select_nth_unstable_by(middle, f64::total_cmp).1)
}
