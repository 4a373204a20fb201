//! The textbook lot size, which sizes the engine's horizon and grid but never the order.

use crate::inventory::Item;
use crate::order::tuning;

/// The best lot from one supplier, if demand were steady.
#[derive(Clone, Copy, Debug)]
pub struct Lot {
    /// How long it lasts.
    pub periods: f64,
    /// Ordering, holding and waste cost per unit sold.
    pub unit_cost: f64,
    /// The order cost and the waste in that.
    pub overhead: f64,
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
                overhead: 0.0,
                premium: terms.price(terms.least) - item.costs.base_price,
            };
        }
        let unconstrained = match terms.order_cost {
            0.0 => 0.0,
            order_cost => {
                (2.0 * order_cost * rate / holding).sqrt().min(rate * tuning::LONGEST_COVER as f64)
            }
        };
        let sells = item.life_from(terms).map_or(f64::MAX, |life| rate * life as f64);
        let lot = |least: i64| {
            let quantity = terms.round_up(least.max(unconstrained.min(sells) as i64).max(1));
            let sold = (quantity as f64).min(sells);
            let waste = (terms.price(quantity) + item.costs.disposal) * (quantity as f64 - sold);
            let overhead = (terms.order_cost + waste) / sold;
            Self {
                periods: sold / rate,
                unit_cost: overhead + holding * quantity as f64 / (2.0 * rate),
                overhead,
                premium: terms.price(quantity) - item.costs.base_price,
            }
        };
        let lots = terms.prices.iter().map(|tier| lot(tier.min_quantity));
        lots.min_by(|a, b| a.total().total_cmp(&b.total())).unwrap_or_else(|| lot(0))
    }

    /// The best of these suppliers' lots. There is at least one supplier.
    pub fn cheapest(item: &Item, suppliers: &[usize]) -> Self {
        let lots = suppliers[1..].iter().map(|&supplier| Self::economic(item, supplier));
        let cheaper = |best: Self, lot: Self| if lot.total() < best.total() { lot } else { best };
        lots.fold(Self::economic(item, suppliers[0]), cheaper)
    }

    pub fn total(&self) -> f64 {
        self.unit_cost + self.premium
    }
}
