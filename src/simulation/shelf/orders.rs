//! A shelf's orders: placing them, and what a planner knows of those that are on their way.

use super::{Delivery, Shelf};
use crate::inventory::{OpenOrder, Schedule, Stock};
use crate::simd::max;
use crate::simulation::setup::{Role, mix, share_of};

/// An order placed in the simulation that may still be on its way.
pub(super) struct Shipment {
    supplier: usize,
    placed: usize,
    delivery: Delivery,
}

impl Shelf<'_> {
    /// Whether the supplier takes an order today that could still be sold.
    #[inline(always)]
    pub fn can_order(&self, supplier: usize) -> bool {
        let schedule = &self.item().suppliers[supplier].schedule;
        schedule.takes_orders(self.period)
            && self.source.season_end.is_none_or(|end| schedule.earliest_arrival(self.period) < end)
    }

    pub fn take_lines(&mut self) -> impl Iterator<Item = (usize, f64)> {
        self.lines.iter_mut().flat_map(|lines| lines.drain(..))
    }

    /// Pays the item's part of a purchase order's shared costs.
    pub fn bear(&mut self, cost: f64) {
        self.today.ordering += cost;
    }

    /// Pays for an order without sending it.
    #[inline(always)]
    pub fn charge(&mut self, supplier: usize, quantity: f64) {
        let (item, today) = (self.item(), &mut self.today);
        let terms = &item.suppliers[supplier];
        today.ordered += quantity;
        today.ordering += terms.order_cost;
        let premium = terms.price(quantity as i64) - item.costs.base_price;
        today.price_premium += premium * quantity;
        self.last_bought = (quantity, premium);
        if let Some(lines) = &mut self.lines {
            lines.push((supplier, quantity));
        }
    }

    /// An order to a warehouse waits until that knows what it can ship.
    #[inline(always)]
    pub fn place(&mut self, supplier: usize, quantity: i64) {
        match self.source.role {
            Role::Store { warehouse } if warehouse == supplier => self.asked += quantity,
            _ => self.send(supplier, quantity),
        }
    }

    /// Pays for an order, and puts it on its way.
    #[inline(always)]
    pub fn send(&mut self, supplier: usize, quantity: i64) {
        if quantity <= 0 {
            return;
        }
        let (now, quantity, terms) =
            (self.period, quantity as f64, &self.item().suppliers[supplier]);
        self.charge(supplier, quantity);
        self.last_supplier = Some(supplier);
        let period = terms.schedule.arrival(now, self.lead_time(supplier, &terms.schedule));
        let day = terms.schedule.day_of_arrival(now);
        let expiry = self.goods.expiry_from(terms, (period, day));
        let delivery = Delivery { period, day, quantity, expiry };
        if delivery.is_on(now, 0) {
            self.today.received += quantity;
            return self.goods.receive(quantity, (now, 0), expiry);
        }
        self.expect(delivery);
        if self.source.season_end.is_some_and(|end| period >= end) {
            self.too_late += quantity;
        }
        if let Some(shipments) = &mut self.shipments {
            let has_come =
                |oldest: &mut Shipment| (oldest.delivery.period, oldest.delivery.day) <= (now, 0);
            while shipments.pop_front_if(has_come).is_some() {}
            shipments.push_back(Shipment { supplier, placed: now, delivery });
        }
    }

    /// It depends on the supplier and the period alone, so all policies meet the same one.
    #[inline(always)]
    fn lead_time(&self, supplier: usize, schedule: &Schedule) -> usize {
        if !schedule.is_random() {
            return schedule.lead_times[0].0;
        }
        let bits = mix(self.luck, (self.period as u64) << 8 | supplier as u64);
        quantile(&schedule.lead_times, share_of(bits))
    }

    /// The stock as a planner would know it now.
    pub fn stock_now(&self) -> Stock {
        let (goods, now) = (&self.goods, self.period);
        let given = self.item().stock.open_orders.iter().map(|order| {
            let &OpenOrder { arrives_in: period, day, quantity, .. } = order;
            Delivery { period, day, quantity, expiry: goods.given_expiry(order) }
        });
        let is_to_come = |delivery: &Delivery| (delivery.period, delivery.day) > (now, 0);
        let placed = self.shipments.iter().flatten().filter(|own| is_to_come(&own.delivery));
        let open_order = |Delivery { period, day, quantity, expiry }| OpenOrder {
            id: None,
            quantity,
            arrives_in: period - now,
            day,
            expiry: expiry.and_then(|expiry| goods.seen_from(now, expiry)),
        };
        let coming = given.filter(is_to_come).chain(placed.map(|own| self.expected(own)));
        Stock {
            on_hand: self.on_hand(),
            backorders: max(-goods.net(), 0.0),
            open_orders: coming.map(open_order).collect(),
            lots: goods.lots(now),
        }
    }

    /// An order with a random lead time is expected at its median arrival, given that it has not
    /// come yet. When it will really come stays hidden.
    fn expected(&self, shipment: &Shipment) -> Delivery {
        let (terms, day) = (&self.item().suppliers[shipment.supplier], shipment.delivery.day);
        let arrival =
            |&(lead_time, chance)| (terms.schedule.arrival(shipment.placed, lead_time), chance);
        let arrivals = terms.schedule.lead_times.iter().map(arrival);
        let ahead: Vec<_> = arrivals.filter(|&(at, _)| (at, day) > (self.period, 0)).collect();
        let half = 0.5 * ahead.iter().map(|(_, chance)| chance).sum::<f64>();
        let period = quantile(&ahead, half - 1e-12);
        Delivery {
            period,
            expiry: self.goods.expiry_from(terms, (period, day)),
            ..shipment.delivery
        }
    }
}

/// The first outcome at which the chances add up to more than `level`.
fn quantile(outcomes: &[(usize, f64)], level: f64) -> usize {
    let mut reached = 0.0;
    let found = outcomes.iter().find(|(_, chance)| {
        reached += chance;
        reached > level
    });
    found.unwrap_or(&outcomes[outcomes.len() - 1]).0
}
