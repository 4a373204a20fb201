//! A supplier's terms.

use super::{Life, Packs, Schedule};

#[derive(Clone, Copy, Debug)]
pub struct PriceBreak {
    pub min_quantity: i64,
    /// Per step, for all units of the order.
    pub price: f64,
    /// Per stock unit, as the caller wrote it.
    pub unit_price: f64,
}

#[derive(Clone, Debug)]
pub struct Supplier {
    pub id: String,
    pub order_cost: f64,
    /// The list price from quantity 0, then the breaks: quantities rise and prices do not.
    pub prices: Vec<PriceBreak>,
    pub packs: Packs,
    /// The smallest order: a sum of packs, above 0.
    pub least: i64,
    /// The largest order: a sum of packs, `least` or more.
    pub most: Option<i64>,
    pub schedule: Schedule,
    /// `None` if its deliveries have the item's shelf life.
    pub life: Option<Life>,
}

impl Supplier {
    /// Beyond any real order, and safe to add up.
    const UNLIMITED: i64 = 1 << 56;

    #[inline]
    pub fn price_break(&self, quantity: i64) -> &PriceBreak {
        self.prices.iter().rfind(|tier| tier.min_quantity <= quantity).unwrap_or(&self.prices[0])
    }

    #[inline]
    pub fn price(&self, quantity: i64) -> f64 {
        self.price_break(quantity).price
    }

    pub fn lowest_price(&self) -> f64 {
        self.price(self.largest())
    }

    #[inline]
    pub fn largest(&self) -> i64 {
        self.most.unwrap_or_else(|| self.packs.at_most(Self::UNLIMITED))
    }

    /// The smallest order of `quantity` or more, or the largest order if there is none.
    #[inline]
    pub fn round_up(&self, quantity: i64) -> i64 {
        match quantity {
            ..=0 => 0,
            _ => self.packs.at_least(quantity.clamp(self.least, self.largest())),
        }
    }

    /// The largest order of `quantity` or less, which may be no order.
    pub fn round_down(&self, quantity: i64) -> i64 {
        if quantity < self.least { 0 } else { self.packs.at_most(quantity.min(self.largest())) }
    }

    /// The order nearest to `quantity`, which may be no order.
    pub fn round(&self, quantity: f64) -> i64 {
        let (below, above) =
            (self.round_down(quantity as i64), self.round_up(quantity.ceil() as i64));
        if quantity - below as f64 <= above as f64 - quantity { below } else { above }
    }
}

pub const USUAL_HORIZON: usize = 12;
const LONGEST_HORIZON: usize = 1000;

/// How far to forecast by default: 12 periods, or two windows past the longest lead time.
pub fn forecast_horizon(suppliers: &[Supplier]) -> usize {
    let third_arrival = |supplier: &Supplier| {
        let schedule = &supplier.schedule;
        let next = |period: usize| schedule.next_order(period + 1).unwrap_or(period + 1);
        // Orders on days that are no working days can all arrive together.
        schedule.latest_arrival(next(next(0))).max(schedule.latest_arrival(0) + 1)
    };
    suppliers.iter().map(third_arrival).max().unwrap_or(0).clamp(USUAL_HORIZON, LONGEST_HORIZON)
}
