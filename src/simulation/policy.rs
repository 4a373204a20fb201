//! The choice of orders. A policy sees shelves, never the demand to come.

use rayon::prelude::*;

use super::setup::{Past, SimulatedItem};
use super::shelf::Shelf;
use crate::inventory::Served;
use crate::order::{self, Options, Recommendation, WarningCode};
use crate::stop::{Stop, Stopped};

pub struct Policy {
    pub name: String,
    /// In the request's order of items.
    pub items: Vec<ItemPolicy>,
}

pub struct ItemPolicy {
    pub rule: OrderRule,
    /// Whom the rule orders from. The engine chooses for itself.
    pub supplier: usize,
    /// Whether the engine plans as if the goods kept.
    pub ignores_shelf_life: bool,
}

/// Quantities are in steps, and are compared with the inventory position.
pub enum OrderRule {
    Engine(Options),
    /// The engine, for all items together. It is the rule of all of a policy's items, or of none.
    Joint(Options),
    /// The engine, for a warehouse and its stores together.
    Network(Options),
    /// The engine, for a warehouse that plans apart from its stores, with this cycle service level.
    Warehouse {
        options: Options,
        service_level: f64,
    },
    /// At or under `min`, order up to `max`. With the two equal, this is order-up-to.
    MinMax {
        min: f64,
        max: f64,
    },
    /// At or under `point`, order as many times `quantity` as it takes to pass it.
    ReorderPoint {
        point: f64,
        quantity: f64,
    },
    /// Order up to the forecast of this many periods.
    Cover(f64),
    /// The order of each period.
    Fixed(Vec<i64>),
    Recorded,
}

impl OrderRule {
    /// `None` unless it calls the engine.
    pub fn options(&self) -> Option<Options> {
        match *self {
            Self::Engine(options)
            | Self::Joint(options)
            | Self::Network(options)
            | Self::Warehouse { options, .. } => Some(options),
            _ => None,
        }
    }
}

impl Policy {
    /// Whether a period may take milliseconds rather than nanoseconds.
    pub(super) fn is_slow(&self, items: &[SimulatedItem]) -> bool {
        self.items.iter().zip(items).any(|(policy, item)| match policy.rule {
            OrderRule::Cover(_) => item.outlook.history().is_some(),
            _ => policy.rule.options().is_some(),
        })
    }

    /// Places one period's orders on the open shelves of these items.
    pub(super) fn order(
        &self,
        items: &[usize],
        shelves: &mut [Shelf],
        stop: &Stop,
    ) -> Result<(), Stopped> {
        for (&item, shelf) in items.iter().zip(shelves) {
            self.items[item].order(shelf, shelf.position(), stop)?;
        }
        Ok(())
    }

    pub(super) fn order_in_parallel(
        &self,
        items: &[usize],
        shelves: &mut [Shelf],
        stop: &Stop,
    ) -> Result<(), Stopped> {
        let each = items.par_chunks(1).zip(shelves.par_chunks_mut(1));
        each.try_for_each(|(item, shelf)| self.order(item, shelf, stop))
    }
}

impl ItemPolicy {
    /// Readies a shelf for so many periods of this policy.
    pub(super) fn prepare<'a>(&self, mut shelf: Shelf<'a>, periods: usize) -> Shelf<'a> {
        shelf.ignores_shelf_life = self.ignores_shelf_life;
        match (&self.rule, &shelf.source.past) {
            (rule, _) if rule.options().is_some() => shelf.with_outlook(),
            (OrderRule::Cover(cover), _) => {
                shelf.cover_levels = shelf.source.repeating_cover(*cover, periods);
                shelf.with_history()
            }
            (OrderRule::Recorded, Some(past)) => shelf.with_deliveries(&past.receipts),
            _ => shelf,
        }
    }

    /// Places today's orders on an open shelf. A simple rule compares `position` with its levels.
    #[inline(always)]
    pub(super) fn order(
        &self,
        shelf: &mut Shelf,
        position: f64,
        stop: &Stop,
    ) -> Result<(), Stopped> {
        let is_due = |level: f64| position <= level + Served::ROUNDING;
        let wanted = match &self.rule {
            OrderRule::MinMax { min, max } if is_due(*min) && shelf.can_order(self.supplier) => {
                max - position
            }
            OrderRule::ReorderPoint { point, quantity }
                if is_due(*point) && shelf.can_order(self.supplier) =>
            {
                quantity * (1 + ((point - position + Served::ROUNDING) / quantity) as i64) as f64
            }
            OrderRule::Cover(periods) if shelf.can_order(self.supplier) => {
                match shelf.cover_levels.get(shelf.period) {
                    Some(level) => level - position,
                    None => {
                        // Only a forecast from history takes long enough to be worth reading the clock.
                        if shelf.history.is_some() {
                            stop.check()?;
                        }
                        shelf.expected_demand(*periods) - position
                    }
                }
            }
            OrderRule::MinMax { .. } | OrderRule::ReorderPoint { .. } | OrderRule::Cover(_) => 0.0,
            // The others come here only for an item that shares nothing and has no warehouse.
            OrderRule::Engine(options)
            | OrderRule::Joint(options)
            | OrderRule::Network(options)
            | OrderRule::Warehouse { options, .. } => {
                return follow_engine(shelf, options, stop);
            }
            OrderRule::Fixed(orders) => {
                shelf.place(self.supplier, orders[shelf.period]);
                0.0
            }
            OrderRule::Recorded => {
                let ordered = |past: &Past| {
                    past.ordered(shelf.period, &shelf.item().suppliers[self.supplier].schedule)
                };
                if let Some(quantity) = shelf.source.past.as_ref().map(ordered).filter(|&q| q > 0.0)
                {
                    shelf.charge(self.supplier, quantity);
                }
                0.0
            }
        };
        if wanted > Served::ROUNDING {
            let steps = (wanted + (1.0 - Served::ROUNDING)) as i64;
            shelf.place(self.supplier, shelf.item().suppliers[self.supplier].round_up(steps));
        }
        Ok(())
    }
}

#[inline(never)]
fn follow_engine(shelf: &mut Shelf, options: &Options, stop: &Stop) -> Result<(), Stopped> {
    let Some(item) = shelf.item_now() else { return Ok(()) };
    shelf.follow(&order::recommend(&item, options, stop)?);
    Ok(())
}

impl Shelf<'_> {
    pub(super) fn follow(&mut self, answer: &Recommendation) {
        let mut codes = answer.warnings.iter().map(|warning| warning.code);
        self.incidents.rules_conflicts +=
            u64::from(codes.any(|code| code == WarningCode::RulesConflict));
        let item = self.item();
        for (supplier, terms) in item.suppliers.iter().enumerate() {
            if let Some(order) = answer.orders.iter().find(|order| order.supplier == terms.id) {
                self.place(supplier, item.step.steps(order.quantity.0).round() as i64);
            }
        }
    }
}
