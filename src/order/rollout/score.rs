//! Today's orders, and how two sets of them compare.

use std::cmp::Ordering;

use super::compliance::Violation;
use crate::order::tuning;

/// Steps ordered from each supplier, in the request's order.
pub type Orders = Vec<i64>;

#[derive(Clone, Copy, Debug, Default)]
pub struct Score {
    pub violation: Violation,
    /// The money, plus penalties for later floors that cannot be reached.
    pub objective: f64,
    /// All expected costs from now on, give or take a constant.
    pub money: f64,
    /// The share of the objective that sampling error could explain.
    pub sampling_margin: f64,
}

impl Score {
    /// Rules first, then cost. `noise` is the float error of the costs.
    pub fn compare(&self, other: &Self, noise: f64) -> Ordering {
        let order = |a: f64, b: f64, noise: f64| {
            if (a - b).abs() <= tuning::TIE * a.abs().min(b.abs()) + noise {
                Ordering::Equal
            } else {
                a.total_cmp(&b)
            }
        };
        let rules = self.violation.iter().zip(other.violation).map(|(&a, b)| order(a, b, 0.0));
        rules.fold(Ordering::Equal, Ordering::then).then(order(
            self.objective + self.sampling_margin,
            other.objective + other.sampling_margin,
            noise,
        ))
    }
}
