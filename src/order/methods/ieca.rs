//! The immediate expected cost approach (5.5.3), which its two heuristics share.

use super::coverage::{Coverage, best_order};
use super::horizon::Horizon;
use super::{Decision, beats};
use crate::stop::{Stop, Stopped};

/// What today's order finds when it arrives.
pub struct Outset<'a> {
    pub horizon: &'a Horizon<'a>,
    pub arrives: usize,
    /// Each path's net stock before that period's deliveries.
    pub opening: Vec<f64>,
    pub coverage: Coverage<'a>,
}

/// The order and coverage period of least immediate cost (5.20). `wanted` gives the range in which
/// the best order for a coverage period of some length lies, before packs and minimum order.
pub fn decide(
    horizon: &Horizon,
    stop: &Stop,
    wanted: impl Fn(&Outset, usize) -> (f64, f64),
) -> Result<Decision, Stopped> {
    let (demand, terms) = (&horizon.item.demand, &horizon.item.suppliers[0]);
    let deliveries = horizon.deliveries(0);
    let Some(today) = deliveries.first().filter(|first| first.placed == 0) else {
        return Ok(Decision::default());
    };
    let (arrives, opening) = (today.arrives, horizon.opening(today.arrives).stocks.net().to_vec());
    let coverage = Coverage::new(horizon, arrives, opening.clone());
    let outset = Outset { horizon, arrives, opening, coverage };

    // Between order days, the periods until the next delivery stand in for the first.
    let second = deliveries.get(1).map_or(horizon.end, |next| next.arrives);
    let first_demand = demand.mean(arrives..second) / (second - arrives) as f64;
    let (mut best, mut covers) = ((f64::MAX, 0), 0);
    for end in deliveries[1..].iter().map(|next| next.arrives).chain([horizon.end]) {
        stop.check()?;
        let (length, total) = (end - arrives, demand.mean(arrives..end));
        // The first period's share of the order cost (5.19).
        let share = if total > 0.0 { first_demand / total } else { 1.0 / length as f64 };
        // 5.18.
        let immediate_cost = |quantity: i64| {
            outset.coverage.cost(length, quantity as f64) / length as f64
                + share * horizon.item.spend(0, quantity)
        };
        let order = best_order(terms, wanted(&outset, length), immediate_cost);
        if beats(order, best) {
            (best, covers) = (order, length);
        }
    }
    Ok(Decision { quantity: best.1, covers: Some(covers), ..Decision::default() })
}
