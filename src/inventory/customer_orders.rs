//! Demand that is certain, because customers have ordered it.

use std::sync::Arc;

use super::{HorizonEnd, Item, forecast_horizon};
use crate::demand::Demand;

#[derive(Clone, Copy, Debug)]
pub struct CustomerOrder {
    pub quantity: f64,
    pub due_in: usize,
    /// The days into that period.
    pub day: usize,
}

#[derive(Clone, Debug, Default)]
pub struct CustomerOrders {
    pub orders: Vec<CustomerOrder>,
    /// Whether the forecast has foreseen them, so that demand is the larger of the two.
    pub are_in_forecast: bool,
    /// The forecast without them, once they are part of the item's demand.
    forecast: Option<Arc<Demand>>,
}

impl CustomerOrders {
    pub fn new(orders: Vec<CustomerOrder>, are_in_forecast: bool) -> Self {
        Self { orders, are_in_forecast, forecast: None }
    }

    /// Those still to come, with `now` as period 0.
    pub fn seen_from(&self, now: usize) -> Self {
        let moved = |order: &CustomerOrder| {
            Some(CustomerOrder { due_in: order.due_in.checked_sub(now)?, ..*order })
        };
        Self::new(self.orders.iter().filter_map(moved).collect(), self.are_in_forecast)
    }

    pub fn due_in(&self, period: usize) -> f64 {
        self.orders.iter().filter(|order| order.due_in == period).map(|order| order.quantity).sum()
    }

    /// The quantity due in each period before `end`, up to the last that has any.
    pub fn by_period(&self, end: usize) -> Vec<f64> {
        let mut due = Vec::new();
        for order in self.orders.iter().filter(|order| order.due_in < end) {
            due.resize(due.len().max(order.due_in + 1), 0.0);
            due[order.due_in] += order.quantity;
        }
        due
    }

    /// How a period's demand follows from its forecast and its customer orders.
    pub fn combination(&self) -> fn(f64, f64) -> f64 {
        if self.are_in_forecast { f64::max } else { |forecast, due| forecast + due }
    }
}

impl Item {
    /// Demand without the customer orders.
    pub fn forecast(&self) -> &Demand {
        self.customer_orders.forecast.as_deref().unwrap_or(&self.demand)
    }

    /// The first period whose customer orders are too far off to be planned for.
    pub fn customer_orders_end(&self) -> usize {
        match self.horizon_end {
            HorizonEnd::Stop => self.demand.periods(),
            HorizonEnd::Continue => self.demand.periods() + forecast_horizon(&self.suppliers),
        }
    }

    /// Makes the customer orders part of the demand, which so far is the forecast alone.
    pub fn with_customer_orders(mut self) -> Self {
        let due = self.customer_orders.by_period(self.customer_orders_end());
        if !due.is_empty() {
            let demand = self.changed(&self.demand, &due, self.customer_orders.combination());
            let forecast = std::mem::replace(&mut self.demand, demand);
            self.customer_orders.forecast = Some(Arc::new(forecast));
        }
        self
    }

    /// A forecast repeats, but customer orders do not.
    pub(super) fn changed(&self, demand: &Demand, due: &[f64], by: fn(f64, f64) -> f64) -> Demand {
        demand.changed(due, self.horizon_end == HorizonEnd::Continue, by)
    }
}
