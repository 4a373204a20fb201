//! The coverage period cost (5.12): holding and shortage from one delivery until the next.
//!
//! One run without an order gives each path's *need* in each period: the order at which it would
//! just not be short by then. Every order's cost follows from the needs, and is convex.

use multiversion::multiversion;

use super::beats;
use super::horizon::Horizon;
use crate::inventory::{Supplier, serve};
use crate::order::tuning;
use crate::simd::{expect, indicator, largest, max};

/// One period's needs in brief. An order outside their range is priced without a look at the paths.
struct Period {
    lowest: f64,
    highest: f64,
    mean: f64,
    holding: f64,
    /// With lost sales: the expected stock that open orders leave, on top of what the order does.
    spare: f64,
}

/// The coverage periods that start in one period.
pub struct Coverage<'a> {
    horizon: &'a Horizon<'a>,
    needs: Vec<f64>,
    periods: Vec<Period>,
}

impl<'a> Coverage<'a> {
    /// `opening` is each path's net stock before the deliveries of period `start`.
    pub fn new(horizon: &'a Horizon<'a>, start: usize, opening: Vec<f64>) -> Self {
        let (needs, periods) = run_without_order(horizon, start, opening);
        Self { horizon, needs, periods }
    }

    /// Each path's need in a period, counted from the start.
    pub fn needs(&self, period: usize) -> &[f64] {
        let width = self.horizon.paths.width();
        &self.needs[period * width..][..width]
    }

    pub fn highest_need(&self, length: usize) -> f64 {
        self.periods[..length].iter().map(|period| period.highest).fold(0.0, max)
    }

    /// The expected holding and shortage cost of the first `length` periods, with `added` stock.
    pub fn cost(&self, length: usize, added: f64) -> f64 {
        cost(self, length, added)
    }

    /// The cheapest stock to add at `premium` a unit, rounded up to a whole number.
    pub fn cheapest(&self, length: usize, premium: f64) -> f64 {
        let lowest = self.periods[..length].iter().map(|period| period.lowest).fold(0.0, f64::min);
        let (mut low, mut high) = (lowest.floor(), self.highest_need(length).ceil());
        while low < high {
            let middle = ((low + high) / 2.0).floor();
            if stops_falling(self, length, middle, premium) {
                high = middle;
            } else {
                // The second term ends the search where floats no longer hold every whole number.
                low = max(middle + 1.0, middle.next_up());
            }
        }
        high
    }

    /// A backorder is charged in every period, and the total of lost sales once.
    #[inline(always)]
    fn shortage(&self, period: usize, length: usize) -> f64 {
        self.horizon.shortage() * indicator(!self.horizon.loses_sales() || period + 1 == length)
    }
}

/// The least `cost` and its quantity, among no order and the supplier's orders from the one below
/// `wanted.0` to the one above `wanted.1`. These are algorithms 3 and 4.
pub fn best_order(terms: &Supplier, wanted: (f64, f64), cost: impl Fn(i64) -> f64) -> (f64, i64) {
    let mut best = (cost(0), 0);
    let last = terms.round_up(wanted.1.ceil() as i64);
    let first = terms.round_down(wanted.0.floor() as i64).max(terms.least);
    let next = |&quantity: &i64| (quantity < last).then(|| terms.round_up(quantity + 1));
    for quantity in std::iter::successors((first <= last).then_some(first), next) {
        let order = (cost(quantity), quantity);
        if beats(order, best) {
            best = order;
        }
    }
    best
}

#[multiversion(targets = "simd")]
fn run_without_order(
    horizon: &Horizon,
    start: usize,
    opening: Vec<f64>,
) -> (Vec<f64>, Vec<Period>) {
    let (weights, share) = (horizon.paths.weights(), horizon.item.shortage.backorder_share());
    let (mut net, mut lost) = (opening, vec![0.0; weights.len()]);
    let mut needs = vec![0.0; weights.len() * (horizon.end - start)];
    let mut periods = Vec::with_capacity(horizon.end - start);
    for (period, row) in (start..).zip(needs.chunks_exact_mut(weights.len())) {
        let (received, demands) = (horizon.received[period], horizon.paths.row(period));
        for (((net, lost), need), &demand) in
            net.iter_mut().zip(&mut lost).zip(row.iter_mut()).zip(demands)
        {
            let served = serve(*net + received, demand, share);
            (*net, *lost) = (served.net, *lost + served.lost);
            *need = *lost - share * *net;
        }
        periods.push(Period {
            lowest: -largest(row, |need| -need),
            highest: largest(row, |need| need),
            // Measured from the first path, so that certain demand comes out exact.
            mean: row[0] + expect(weights, row, |need| need - row[0]),
            holding: horizon.holding(period),
            spare: if horizon.loses_sales() { expect(weights, &net, |net| net) } else { 0.0 },
        });
    }
    (needs, periods)
}

#[multiversion(targets = "simd")]
fn cost(coverage: &Coverage, length: usize, added: f64) -> f64 {
    let (weights, mut total) = (coverage.horizon.paths.weights(), 0.0);
    for (index, period) in coverage.periods[..length].iter().enumerate() {
        let (holding, shortage) = (period.holding, coverage.shortage(index, length));
        let on_path = |need: f64| max(holding * (added - need), shortage * (need - added));
        total += holding * period.spare;
        total += if added <= period.lowest || added >= period.highest {
            on_path(period.mean)
        } else {
            expect(weights, coverage.needs(index), on_path)
        };
    }
    total
}

/// Whether a little more than `added` costs no less.
#[multiversion(targets = "simd")]
fn stops_falling(coverage: &Coverage, length: usize, added: f64, premium: f64) -> bool {
    let (weights, mut spent, mut saved) = (coverage.horizon.paths.weights(), premium, 0.0);
    for (index, period) in coverage.periods[..length].iter().enumerate() {
        let short = if added < period.lowest || added >= period.highest {
            indicator(added < period.lowest)
        } else {
            expect(weights, coverage.needs(index), |need| indicator(need > added))
        };
        spent += period.holding * max(1.0 - short, 0.0);
        saved += coverage.shortage(index, length) * short;
    }
    spent >= saved * (1.0 - tuning::TIE)
}
