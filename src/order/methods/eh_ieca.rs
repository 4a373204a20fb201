//! EH-IECA (algorithm 1): the exact best order for each coverage period.

use super::horizon::Horizon;
use super::{Decision, Options, ieca, oh_ieca};
use crate::stop::{Stop, Stopped};

/// The cost is convex (corollary 1), so bisection finds what the printed enumeration does.
pub fn decide(horizon: &Horizon, options: &Options, stop: &Stop) -> Result<Decision, Stopped> {
    ieca::decide(horizon, stop, |outset, length| {
        let cheapest = outset.coverage.cheapest(length, 0.0);
        if options.robustness == 0.0 {
            return (cheapest - 1.0, cheapest);
        }
        // Robustness adds what 5.36 adds to 5.31.
        let margin = oh_ieca::quantity(outset, length, options.robustness)
            - oh_ieca::quantity(outset, length, 0.0);
        if margin > 0.0 {
            (cheapest + margin, cheapest + margin)
        } else {
            (cheapest - 1.0, cheapest)
        }
    })
}
