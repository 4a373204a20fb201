//! Validates a supplier's prices and quantities.

use super::SupplierRequest;
use super::check::Check;
use crate::api::faults::{At, number};
use crate::api::limits;
use crate::api::problem::FaultCode;
use crate::inventory::{Packs, PriceBreak, Supplier};

impl SupplierRequest {
    pub(super) fn validate(&self, at: At, check: &mut Check) -> Supplier {
        let faults_before = check.faults.count();
        let packs = self.packs(at.field("pack_sizes"), check);
        let min_order = check.quantity(at.field("min_order"), self.min_order.unwrap_or(0.0));
        let max_order = self.max_order.map(|units| check.quantity(at.field("max_order"), units));
        let least = packs.at_least((min_order.ceil() as i64).max(1));
        let most = max_order.map(|steps| packs.at_most(steps as i64));
        if let Some(max_order) =
            max_order.filter(|_| most < Some(least) && check.faults.count() == faults_before)
        {
            let [min_order, max_order, least] =
                [min_order, max_order, least as f64].map(|steps| check.step.units(steps));
            if min_order > max_order {
                check.conflict(at.field("min_order"), format_args!("min_order ({min_order}) is above max_order ({max_order}); lower min_order or raise max_order"));
            } else {
                let terms = if self.pack_sizes.is_some() { "pack_sizes" } else { "quantity_step" };
                check.conflict(at.field("max_order"), format_args!("max_order is {max_order}, but the smallest order that {terms} and min_order allow is {least}; raise max_order"));
            }
        }
        Supplier {
            id: self.id.clone(),
            order_cost: check.money(at.field("order_cost"), self.order_cost),
            prices: self.prices(at, check),
            packs,
            least,
            most: most.map(|most| most.max(least)),
            schedule: self.schedule(at, check),
            life: self.shelf_life.as_ref().map(|life| life.validate(at.field("shelf_life"), check)),
        }
    }

    fn packs(&self, at: At, check: &mut Check) -> Packs {
        let Some(sizes) = self
            .pack_sizes
            .as_ref()
            .filter(|sizes| check.faults.length(at, sizes.len(), 1..=limits::PACK_SIZES))
        else {
            return Packs::single_steps();
        };
        let steps = sizes
            .iter()
            .enumerate()
            .map(|(index, &units)| check.whole_quantity(at.index(index), units, 1));
        Packs::new(steps.collect()).unwrap_or_else(|| {
            let detail = format!(
                "the smallest of pack_sizes is over {} times their common divisor; round the sizes",
                Packs::MOST_CLASSES
            );
            check.faults.add(at, FaultCode::TooLarge, detail);
            Packs::single_steps()
        })
    }

    fn prices(&self, supplier: At, check: &mut Check) -> Vec<PriceBreak> {
        let step = check.step.size();
        let tier = |min_quantity: f64, unit_price: f64| PriceBreak {
            min_quantity: min_quantity.ceil() as i64,
            price: unit_price * step,
            unit_price,
        };
        let mut prices =
            vec![tier(0.0, check.money(supplier.field("unit_price"), self.unit_price))];
        let (breaks, at) =
            (self.price_breaks.as_deref().unwrap_or_default(), supplier.field("price_breaks"));
        if breaks.is_empty() || !check.faults.length(at, breaks.len(), 0..=limits::PRICE_BREAKS) {
            return prices;
        }
        let read = breaks.iter().enumerate().map(|(index, given)| {
            let at = at.index(index);
            (
                index,
                tier(
                    check.quantity(at.field("min_quantity"), given.min_quantity),
                    check.money(at.field("unit_price"), Some(given.unit_price)),
                ),
            )
        });
        let mut read: Vec<_> = read.collect();
        if !(check.faults.is_sound(at) && check.faults.is_sound(supplier.field("unit_price"))) {
            return prices;
        }
        read.sort_by_key(|(_, tier)| tier.min_quantity);
        for (index, tier) in read {
            let (at, before) = (at.index(index), prices[prices.len() - 1]);
            if prices.len() > 1 && tier.min_quantity == before.min_quantity {
                check.faults.add(
                    at.field("min_quantity"),
                    FaultCode::Duplicate,
                    "two price_breaks start at this quantity; keep one",
                );
            } else if tier.unit_price > before.unit_price {
                let other = if prices.len() == 1 {
                    "the supplier's unit_price"
                } else {
                    "that of a smaller order"
                };
                let detail = format!(
                    "this price in price_breaks ({}) is above {other} ({}); prices must fall as orders grow",
                    number(tier.unit_price),
                    number(before.unit_price)
                );
                check.conflict(at.field("unit_price"), detail);
            } else {
                prices.push(tier);
            }
        }
        prices
    }
}
