//! OH-IECA (algorithm 2): a closed form for the best order of each coverage period.

use super::horizon::Horizon;
use super::ieca::{self, Outset};
use super::{Decision, Options};
use crate::stop::{Stop, Stopped};

/// A count or a share that is this close to a boundary lies on it.
const ROUNDING: f64 = 1e-9;

pub fn decide(horizon: &Horizon, options: &Options, stop: &Stop) -> Result<Decision, Stopped> {
    ieca::decide(horizon, stop, |outset, length| {
        let quantity = quantity(outset, length, options.robustness);
        (quantity, quantity)
    })
}

/// 5.31 and 5.36, less stock: the mean demand of the periods that are served in full, and a
/// quantile of the next one's. Each path's opening stock is subtracted inside the quantile, which
/// brings in the uncertainty of the lead time.
pub fn quantity(outset: &Outset, length: usize, robustness: f64) -> f64 {
    let Outset { horizon, arrives, ref opening, .. } = *outset;
    let served = periods_served(horizon, arrives, length);
    let whole = (served + ROUNDING).floor();
    let (next, part) = (arrives + whole as usize, served - whole);
    let in_full = horizon.item.demand.mean(arrives..next)
        - horizon.received[arrives..next].iter().sum::<f64>();
    let quantity = if part < ROUNDING {
        in_full - horizon.mean(opening)
    } else {
        let lacking = horizon.paths.row(next).iter().zip(opening).map(|(demand, net)| demand - net);
        in_full + quantile(horizon, lacking, part + robustness) - horizon.received[next]
    };
    if (quantity - quantity.round()).abs() < ROUNDING { quantity.round() } else { quantity }
}

/// The thesis's zeta* (5.28): how many of the periods are worth serving.
fn periods_served(horizon: &Horizon, arrives: usize, length: usize) -> f64 {
    let (holding, shortage) = (horizon.item.costs.holding, horizon.shortage());
    if shortage == 0.0 {
        return 0.0;
    }
    let (last, served) = ((length - 1) as f64, shortage * length as f64 / (holding + shortage));
    if served > last {
        // A season's leftover cost falls on the last period alone.
        let closing = horizon.holding(arrives + length - 1);
        last + (served - last) * (holding + shortage) / (closing + shortage)
    } else if horizon.loses_sales() {
        // A sale is lost once, so it is not worth holding a unit for longer than this.
        served.min(shortage / holding)
    } else {
        served
    }
}

/// The least value that this share of the paths does not pass.
fn quantile(horizon: &Horizon, values: impl Iterator<Item = f64>, share: f64) -> f64 {
    let count = horizon.paths.count();
    let (weights, share) = (&horizon.paths.weights()[..count], share.min(1.0) - ROUNDING);
    if weights.iter().all(|&weight| weight == weights[0]) {
        let mut values: Vec<_> = values.take(count).collect();
        let rank = (share * count as f64) as usize;
        return *values.select_nth_unstable_by(rank, f64::total_cmp).1;
    }
    let mut ranked: Vec<_> = values.zip(weights).collect();
    ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut passed = 0.0;
    let reached = ranked.iter().find(|&&(_, weight)| {
        passed += weight;
        passed > share
    });
    reached.unwrap_or(&ranked[count - 1]).0
}
