//! The built-in forecaster: a smoothed level, a season and count noise. `docs/simulation.md`
//! describes it. Unlike the rest of `demand`, it works in stock units, which customers buy.

mod fit;
mod model;
mod noise;
mod pool;
mod season;

pub use model::Model;
pub use pool::pooled_factors;

/// Leading zeros that are less likely than this date from before the item was listed.
const UNLIKELY_RUN: f64 = 0.05;

#[derive(Clone, Debug)]
pub enum Season {
    /// A cycle of this many periods, used if the item's own sales show it.
    Length(usize),
    /// Factors with a mean of 1. The first is for period 0, the one after the last sale.
    Factors(Vec<f64>),
}

/// An item's past, oldest first.
#[derive(Clone, Debug)]
pub struct History {
    /// 0 or more.
    pub sales: Vec<f64>,
    /// Where false, demand was the sales or more.
    pub in_stock: Vec<bool>,
    pub season: Season,
    /// Whether the item is sold by weight or length, even if all sales so far were whole.
    pub divisible: bool,
}

impl History {
    /// Moves on by a period.
    pub fn push(&mut self, sales: f64, in_stock: bool) {
        self.sales.push(sales);
        self.in_stock.push(in_stock);
        if let Season::Factors(factors) = &mut self.season {
            factors.rotate_left(1);
        }
    }

    /// The first period in which the item was on sale. A slow mover keeps the leading zeros that
    /// its later sales make plausible, as dropping them would raise its forecast.
    fn listed_from(&self) -> usize {
        let Some(first) = self.sales.iter().position(|&sales| sales > 0.0) else {
            return self.sales.len();
        };
        let later = || (first + 1..self.sales.len()).filter(|&t| self.in_stock[t]).take(52);
        let zeros = later().filter(|&t| self.sales[t] == 0.0).count();
        let zero_share = zeros as f64 / (later().count() + 1) as f64;
        let run = self.in_stock[..first].iter().filter(|&&in_stock| in_stock).count();
        if run > 0 && zero_share.powi(run as i32) >= UNLIKELY_RUN { 0 } else { first }
    }

    /// The place of past period `t` in a season whose place 0 is period 0.
    fn phase(&self, t: usize, length: usize) -> usize {
        (t + length - self.sales.len() % length) % length
    }
}
