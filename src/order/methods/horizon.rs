//! The rolling horizon (5.4): its periods, the deliveries that can reach them, and their costs.

use multiversion::multiversion;

use crate::demand::Paths;
use crate::inventory::{Item, Stocks};
use crate::simd::expect;

/// An order day, and the first period that its order serves.
#[derive(Clone, Copy, Debug)]
pub struct Delivery {
    pub placed: usize,
    pub arrives: usize,
}

/// Every path before a period's deliveries, if nothing has been ordered.
pub struct Opening {
    pub stocks: Stocks,
    /// The discounted cost of the earlier periods.
    pub spent: Vec<f64>,
}

pub struct Horizon<'a> {
    pub item: &'a Item,
    pub paths: &'a Paths,
    /// The period after the last.
    pub end: usize,
    /// The open orders that arrive in each period.
    pub received: Vec<f64>,
}

impl<'a> Horizon<'a> {
    /// A request's forecast is within `most_periods` of the first delivery, but a simulated
    /// season's need not be.
    pub fn new(item: &'a Item, most_periods: usize) -> Self {
        let end = item.demand.periods().min(item.quickest_arrival() + most_periods);
        let mut received = vec![0.0; end];
        for order in item.stock.open_orders.iter().filter(|order| order.arrives_in < end) {
            received[order.arrives_in] += order.quantity;
        }
        Self { item, paths: item.demand.paths(), end, received }
    }

    /// Otherwise unmet demand is backordered.
    pub fn loses_sales(&self) -> bool {
        !self.item.shortage.can_wait()
    }

    /// The cost of a unit of closing stock, which at a season's end is left over too.
    pub fn holding(&self, period: usize) -> f64 {
        let is_last = period + 1 == self.item.demand.periods();
        self.item.costs.holding + if is_last { self.item.leftover_cost() } else { 0.0 }
    }

    pub fn shortage(&self) -> f64 {
        if self.loses_sales() { self.item.costs.lost_sale } else { self.item.costs.backorder }
    }

    pub fn mean(&self, row: &[f64]) -> f64 {
        expect(self.paths.weights(), row, |value| value)
    }

    /// Ascending. Of order days whose orders arrive together, only the last is kept.
    pub fn deliveries(&self, supplier: usize) -> Vec<Delivery> {
        let schedule = &self.item.suppliers[supplier].schedule;
        let all = (0..self.end)
            .filter(|&period| schedule.takes_orders(period))
            .map(|placed| Delivery { placed, arrives: schedule.earliest_arrival(placed) });
        let mut deliveries: Vec<Delivery> = Vec::with_capacity(self.end);
        for delivery in all.take_while(|delivery| delivery.arrives < self.end) {
            deliveries.pop_if(|last| last.arrives == delivery.arrives);
            deliveries.push(delivery);
        }
        deliveries
    }

    pub fn opening(&self, period: usize) -> Opening {
        let width = self.paths.width();
        let mut paths = Opening { stocks: Stocks::new(self.item, width), spent: vec![0.0; width] };
        (0..period).for_each(|period| self.play(period, 0.0, &mut paths));
        paths
    }

    /// Moves every path on by a period in which `delivered` arrives beside the open orders.
    pub fn play(&self, period: usize, delivered: f64, paths: &mut Opening) {
        play(self, period, delivered, paths);
    }
}

#[multiversion(targets = "simd")]
fn play(horizon: &Horizon, period: usize, delivered: f64, paths: &mut Opening) {
    let costs = horizon.item.costs;
    let (discount, holding) = (costs.discount(period), horizon.holding(period));
    let arriving = delivered + horizon.received[period];
    paths.stocks.receive(arriving);
    paths.stocks.serve(horizon.paths.row(period), &mut paths.spent, |spent, served| {
        *spent += discount * (holding * served.on_hand() + costs.shortage(served));
    });
}
