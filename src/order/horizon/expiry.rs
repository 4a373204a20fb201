//! Whether shelf life can matter to an item's order.

use super::lots::Lot;
use crate::inventory::{HorizonEnd, Item, OpenOrder, Stocks, Supplier};
use crate::order::tuning;

/// `false` if nothing would expire even on a slow run of demand. The plan then ignores ages, so a
/// life that is too long to matter changes no order and takes no time.
pub fn can_expire(item: &Item) -> bool {
    if item.shelf_life.is_none() {
        return false;
    }
    let demand = &item.demand;
    let season = if item.horizon_end == HorizonEnd::Stop { demand.periods() } else { usize::MAX };
    // Only those who take the oldest are sure to reach an old lot.
    let oldest = 1.0 - item.newest_first_share();
    let link = demand.lesson().map_or(0.0, |lesson| lesson.correlation);
    let swing = |from: usize, to: usize| {
        let linked = (1.0 + link * (to - from) as f64).sqrt();
        tuning::DEVIATIONS_TO_EXPIRE * linked * demand.deviation(from..to)
    };
    let surely_sold = |from: usize, to: usize| {
        let mean = demand.mean(from..to);
        let choices = tuning::DEVIATIONS_TO_EXPIRE * (mean * oldest * (1.0 - oldest)).sqrt();
        oldest * (mean - swing(from, to)) - choices
    };
    let mut held = -item.stock.backorders;
    let is_late = |order: &OpenOrder| {
        item.expiry_of(order).is_some_and(|expiry| {
            expiry < season && order.quantity > surely_sold(order.arrives_in, expiry + 1)
        })
    };
    let is_too_old = |(expiry, quantity): (usize, f64)| {
        held += quantity;
        expiry < season && held > surely_sold(0, expiry + 1).max(0.0)
    };
    if item.stock.open_orders.iter().any(is_late)
        || item.lots_held_or_due().into_iter().any(is_too_old)
    {
        return true;
    }
    let outlasts = |index: usize| {
        let supplier = &item.suppliers[index];
        let (schedule, life) = (&supplier.schedule, item.life_from(supplier).unwrap_or(0));
        let Some(first) = schedule.next_order(0) else { return false };
        let arrival = schedule.earliest_arrival(first);
        let next = schedule
            .next_order(first + 1)
            .map_or(demand.periods(), |day| schedule.latest_arrival(day));
        let cover = next.max(arrival + 1) + Lot::economic(item, index).periods.ceil() as usize;
        let most = demand.mean(0..cover)
            + swing(0, cover)
            + largest_step(supplier)
            + item.rules.min_stock.unwrap_or(0.0);
        // A forecast with a peak, or one that fades, sells a later order more slowly than today's.
        let slowest = (0..demand.laps().held)
            .step_by(demand.laps().held.div_ceil(tuning::STARTS_TRIED_FOR_EXPIRY));
        let mut starts =
            slowest.map(|later| arrival + later).filter(|start| start + life <= season);
        starts.any(|start| most > surely_sold(start, start + life))
    };
    item.suppliers_within_reach().into_iter().any(outlasts)
}

/// The most that a supplier's terms could add to an order.
fn largest_step(supplier: &Supplier) -> f64 {
    supplier.prices.iter().map(|tier| tier.min_quantity).fold(supplier.least, i64::max) as f64
}

/// What today's stock and open orders would waste before `until` at mean demand.
pub fn waste_at_mean_demand(item: &Item, until: usize) -> f64 {
    let (mut stock, oldest) =
        (Stocks::single(item).with_ages(item), 1.0 - item.newest_first_share());
    let waste = |period: usize| {
        stock.receive_open_orders(item, |order| order.arrives_in == period);
        let demand = item.demand.moments(period).mean;
        stock.serve_one(demand);
        stock.sell_from_lots(&[oldest * demand]);
        stock.discard(period).iter().sum::<f64>()
    };
    (0..until).map(waste).sum()
}
