//! What a planner should look at.

use super::Case;
use crate::inventory::{HorizonEnd, Supplier};
use crate::order::horizon::lots::Lot;
use crate::order::tuning;
use crate::order::{Attention, EarlyStockout};
use crate::simd::{expect, indicator};

/// Why stock is too high.
#[derive(Clone, Copy)]
pub enum Overstock {
    AboveMaximum,
    /// Stock and open orders will last for more than this many periods.
    Outlasts(usize),
}

/// The codes that follow from the stock. Warnings add theirs later.
pub fn list(
    stockout: Option<&EarlyStockout>,
    is_expiring: bool,
    overstock: Option<Overstock>,
) -> Vec<Attention> {
    let flags = [
        (Attention::StockoutBeforeDelivery, stockout.is_some()),
        (Attention::Expedite, stockout.is_some_and(|stockout| stockout.expedite.is_some())),
        (Attention::Expiring, is_expiring),
        (Attention::Overstock, overstock.is_some()),
    ];
    flags.into_iter().filter(|(_, is_raised)| *is_raised).map(|(code, _)| code).collect()
}

pub fn overstock(case: &Case) -> Option<Overstock> {
    let (item, timeline) = (case.item, case.planner.timeline);
    if item.rules.max_stock.is_some_and(|most| item.stock.net() > most) {
        return Some(Overstock::AboveMaximum);
    }
    // Stock that expires does not outlast anything, and is reported as such.
    if case.total() > 0 || timeline.perishes {
        return None;
    }
    let is_season = item.horizon_end == HorizonEnd::Stop;
    let periods = match is_season {
        true => item.demand.periods(),
        false => item
            .periods_in(tuning::OVERSTOCK_PERIODS)
            .start
            .max(tuning::OVERSTOCK_WINDOWS * case.window.span.end),
    };
    // What the supplier's terms make one buy at a time is no excess.
    let lot = |supplier: usize| {
        let Supplier { least, order_cost, prices, .. } = &item.suppliers[supplier];
        let buys_lots = !is_season && (*order_cost > 0.0 || prices.len() > 1);
        let lasts = if buys_lots { Lot::economic(item, supplier).periods } else { 0.0 };
        (lasts * item.demand.mean_per_period()).max(*least as f64)
    };
    let spare = item.stock.net() + timeline.received_by(periods - 1)
        - item.rules.min_stock.unwrap_or(0.0)
        - timeline.suppliers().map(lot).fold(0.0, f64::max);
    if spare <= item.demand.mean(0..periods) {
        return None;
    }
    let paths = item.demand.paths();
    let totals = paths.totals(0..periods);
    let chance = expect(paths.weights(), &totals, |demand| indicator(demand < spare));
    (chance >= tuning::OVERSTOCK_CHANCE).then_some(Overstock::Outlasts(periods))
}
