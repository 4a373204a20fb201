//! The textbook lot size, which sizes the engine's horizon and grid but never the order.

use crate::inventory::Item;
use crate::order::tuning;

/// The best lot from one supplier, if demand were steady.
#[derive(Clone, Copy, Debug)]
pub struct Lot {
    /// How long it lasts.
    pub periods: f64,
    /// Ordering and holding cost per unit sold.
    pub unit_cost: f64,
    /// Price premium per unit.
    pub premium: f64,
}

impl Lot {
    pub fn economic(item: &Item, supplier: usize) -> Self {
        let (terms, holding) = (&item.suppliers[supplier], item.costs.holding);
        let rate = item.demand.mean_per_period();
        if rate == 0.0 {
            return Self {
                periods: 0.0,
                unit_cost: 0.0,
                premium: terms.price(terms.least) - item.costs.base_price,
            };
        }
        let unconstrained = match terms.order_cost {
            0.0 => 0.0,
            order_cost => {
                (2.0 * order_cost * rate / holding).sqrt().min(rate * tuning::LONGEST_COVER as f64)
            }
        };
        let lot = |least: i64| {
            let quantity = terms.round_up(least.max(unconstrained as i64).max(1));
            Self {
                periods: quantity as f64 / rate,
                unit_cost: terms.order_cost / quantity as f64
                    + holding * quantity as f64 / (2.0 * rate),
                premium: terms.price(quantity) - item.costs.base_price,
            }
        };
        let lots = terms.prices.iter().map(|tier| lot(tier.min_quantity));
        lots.min_by(|a, b| a.total().total_cmp(&b.total())).unwrap_or_else(|| lot(0))
    }

    pub fn total(&self) -> f64 {
        self.unit_cost + self.premium
    }
}
