//! The best plan if orders could be fractions, by cutting planes: a lower bound for the search.
//!
//! Orders are counted in lots, the common divisor of the packs. The variables are each delivery's
//! lots and then the cost, which tangents of the true cost hold up from below.

use super::simplex::Simplex;
use super::{PlanCosts, Scratch};
use crate::order::tuning;

/// Costs are told apart down to this share.
pub const PRECISION: f64 = 1e-7;
/// In lots.
pub const WHOLE: f64 = 1e-6;

/// The least and most of each of the [`sums`].
pub type Bounds = Vec<(f64, f64)>;

/// The whole-number sums that the search bounds: each delivery's lots, the total by each delivery,
/// and the sum of those totals from each delivery on. A path's cost follows the last kind, so
/// bounds on it can cut off all the fractional plans that merely move stock between periods.
pub fn sums(lots: &[f64], sums: &mut Vec<f64>) {
    let count = lots.len();
    sums.clear();
    (0..2).for_each(|_| sums.extend_from_slice(lots));
    (count + 1..2 * count).for_each(|index| sums[index] += sums[index - 1]);
    sums.extend_from_within(count..);
    (2 * count + 1..3 * count).rev().for_each(|index| sums[index - 1] += sums[index]);
}

/// How often one of the [`sums`] counts a delivery.
fn coefficient(sum: usize, delivery: usize, count: usize) -> f64 {
    match sum / count {
        0 => f64::from(delivery == sum),
        1 => f64::from(delivery <= sum % count),
        _ => (count - delivery.max(sum % count)) as f64,
    }
}

#[derive(Clone, Copy)]
enum Side {
    Least(usize),
    Most(usize),
    Fixed(f64),
}

pub struct Relaxation<'a> {
    costs: &'a PlanCosts<'a>,
    pub scratch: Scratch,
    simplex: Option<(Simplex<Side>, u64)>,
    point: Vec<f64>,
    row: Vec<f64>,
    /// The sums at the last solution.
    pub sums: Vec<f64>,
    /// Steps of the simplex so far.
    pub steps: u64,
}

impl<'a> Relaxation<'a> {
    pub fn new(costs: &'a PlanCosts<'a>) -> Self {
        let (point, scratch) = (vec![0.0; costs.deliveries.len() + 1], Scratch::new(costs));
        Self {
            costs,
            scratch,
            simplex: None,
            row: point.clone(),
            point,
            sums: Vec::new(),
            steps: 0,
        }
    }

    /// A lower bound on the cost of stock within `bounds`; `None` if it is above `cutoff`.
    /// `scale` is the cost of a good plan, and above 0.
    pub fn solve(&mut self, bounds: &Bounds, cutoff: f64, scale: f64) -> Option<f64> {
        self.simplex.take_if(|(_, since)| self.steps > *since + tuning::SIMPLEX_FRESH_START);
        let mut bound = 0.0_f64;
        for _ in 0..2 {
            let (claimed, certain) = self.attempt(bounds, cutoff, scale);
            bound = bound.max(certain);
            if bound > cutoff || bound >= claimed - 0.5 * PRECISION * scale {
                break;
            }
            self.simplex = None;
        }
        (bound <= cutoff).then_some(bound)
    }

    /// The bound that the simplex arrives at, and one that holds whatever its float error.
    fn attempt(&mut self, bounds: &Bounds, cutoff: f64, scale: f64) -> (f64, f64) {
        let (count, lot) = (self.point.len() - 1, self.costs.terms().packs.divisor() as f64);
        // The simplex counts money in about what a lot can change it by.
        let horizon = self.costs.horizon;
        let unit = lot * (horizon.holding(horizon.end - 1) + horizon.shortage());
        let (simplex, _) = self.simplex.get_or_insert_with(|| {
            // A price too small to matter on each lot keeps the simplex from circling among ties.
            let faint = 0.01 * PRECISION * scale / unit / (self.costs.highest_need / lot + 1.0);
            let prices = (0..count).map(|index| faint / (index as f64 + 1.0).sqrt());
            let sides = (0..count).map(Side::Least).chain([Side::Fixed(0.0)]);
            (Simplex::new(prices.chain([1.0]).collect(), sides.collect()), self.steps)
        });
        let value = |side: Side| match side {
            Side::Least(sum) => bounds[sum].0,
            Side::Most(sum) => -bounds[sum].1,
            Side::Fixed(value) => value,
        };
        for _ in 0..tuning::MOST_SIMPLEX_STEPS {
            self.steps += 1;
            simplex.locate(value, &mut self.point);
            let (lots, bound) = (&self.point[..count], unit * self.point[count]);
            sums(lots, &mut self.sums);
            let side = if let Some((sum, sign)) = most_violated(&self.sums, bounds) {
                for (delivery, entry) in self.row[..count].iter_mut().enumerate() {
                    *entry = sign * coefficient(sum, delivery, count);
                }
                self.row[count] = 0.0;
                if sign > 0.0 { Side::Least(sum) } else { Side::Most(sum) }
            } else if bound > cutoff + PRECISION * scale {
                break;
            } else {
                let quantities = lots.iter().map(|lots| lots * lot);
                let cost = self.costs.stock_cost(quantities, &mut self.scratch);
                if cost <= bound + 0.1 * PRECISION * scale {
                    break;
                }
                self.costs.slopes(cost, &mut self.scratch, &mut self.row[..count]);
                self.row.iter_mut().for_each(|slope| *slope *= -lot / unit);
                self.row[count] = 1.0;
                Side::Fixed(
                    cost / unit + self.row.iter().zip(lots).map(|(a, x)| a * x).sum::<f64>(),
                )
            };
            if !simplex.enforce(&self.row, side) {
                let least = value(side) + simplex.add_obstacles(value, &mut self.row);
                return (
                    f64::INFINITY,
                    unit * implied_cost(&self.row, least - 0.01 * WHOLE, bounds),
                );
            }
        }
        self.row.fill(0.0);
        let least = simplex.add_support(value, &mut self.row);
        (unit * self.point[count], unit * implied_cost(&self.row, least, bounds))
    }
}

/// The least cost at which lots within their bounds can make `row` come to `least`.
fn implied_cost(row: &[f64], least: f64, bounds: &Bounds) -> f64 {
    let (&per_cost, per_lot) = row.split_last().unwrap_or((&0.0, &[]));
    let most = |(factor, (low, high)): (&f64, &(f64, f64))| (factor * low).max(factor * high);
    let lacking = least - per_lot.iter().zip(bounds).map(most).sum::<f64>();
    match lacking {
        ..=0.0 => 0.0,
        _ if per_cost > 0.0 => lacking / per_cost,
        _ => f64::INFINITY,
    }
}

/// The sum that is furthest outside its bounds, and 1 if it is too low or -1 if too high.
fn most_violated(sums: &[f64], bounds: &Bounds) -> Option<(usize, f64)> {
    let float_error = 1e-14 * sums.iter().copied().fold(0.0, f64::max);
    let (mut worst, mut found) = (0.1 * WHOLE + float_error, None);
    for (index, (&sum, &(least, most))) in sums.iter().zip(bounds).enumerate() {
        let excess = (least - sum).max(sum - most) - 1e-13 * most;
        if excess > worst {
            (worst, found) = (excess, Some((index, if sum < least { 1.0 } else { -1.0 })));
        }
    }
    found
}
