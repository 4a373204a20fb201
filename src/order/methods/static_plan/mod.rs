//! Static plans (5.3 to 5.9): all orders are fixed today, and every path gets the same ones.

mod relaxation;
mod search;
mod simplex;

use super::Decision;
use super::horizon::{Delivery, Horizon, Opening};
use crate::inventory::{Supplier, serve};
use crate::simd::{indicator, largest, max};
use crate::stop::{Stop, Stopped};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Criterion {
    Expected,
    Worst,
}

pub struct Plan {
    /// The orders above 0.
    pub orders: Vec<(Delivery, i64)>,
    pub cost: f64,
    /// Given if the search ended before it had proved that no plan costs less than this one.
    pub lower_bound: Option<f64>,
}

/// Prices plans, which are a quantity for each delivery.
pub struct PlanCosts<'a> {
    pub horizon: &'a Horizon<'a>,
    criterion: Criterion,
    pub deliveries: Vec<Delivery>,
    /// At the first delivery.
    pub opening: Opening,
    /// No path is ever short if the first delivery brings this much.
    pub highest_need: f64,
}

impl<'a> PlanCosts<'a> {
    pub fn new(horizon: &'a Horizon<'a>, criterion: Criterion) -> Self {
        let deliveries = horizon.deliveries(0);
        let start = deliveries.first().map_or(horizon.end, |first| first.arrives);
        let opening = horizon.opening(start);
        let (mut net, mut highest_need) = (opening.stocks.net().to_vec(), 0.0);
        for period in start..horizon.end {
            let demands = horizon.paths.row(period);
            net.iter_mut().zip(demands).for_each(|(net, d)| *net += horizon.received[period] - d);
            highest_need = max(highest_need, largest(&net, |net| -net));
        }
        Self { horizon, criterion, deliveries, opening, highest_need }
    }

    pub fn terms(&self) -> &Supplier {
        &self.horizon.item.suppliers[0]
    }

    pub fn order_cost(&self, delivery: usize) -> f64 {
        self.terms().order_cost * self.horizon.item.costs.discount(self.deliveries[delivery].placed)
    }

    fn start(&self) -> usize {
        self.deliveries.first().map_or(self.horizon.end, |first| first.arrives)
    }

    fn cost(&self, quantities: &[i64], scratch: &mut Scratch) -> f64 {
        let placed = (0..quantities.len()).filter(|&delivery| quantities[delivery] > 0);
        let ordering: f64 = placed.map(|delivery| self.order_cost(delivery)).sum();
        ordering + self.stock_cost(quantities.iter().map(|&quantity| quantity as f64), scratch)
    }

    /// The criterion without order costs, which is convex in the quantities.
    fn stock_cost(&self, quantities: impl Iterator<Item = f64>, scratch: &mut Scratch) -> f64 {
        let Scratch { paths, stocks, .. } = scratch;
        paths.stocks.clone_from(&self.opening.stocks);
        paths.spent.copy_from_slice(&self.opening.spent);
        stocks.clear();
        scratch.delivered.fill(0.0);
        for (delivery, quantity) in self.deliveries.iter().zip(quantities) {
            scratch.delivered[delivery.arrives] = quantity;
        }
        for period in self.start()..self.horizon.end {
            stocks.extend_from_slice(paths.stocks.net());
            self.horizon.play(period, scratch.delivered[period], paths);
        }
        match self.criterion {
            Criterion::Expected => self.horizon.mean(&paths.spent),
            Criterion::Worst => largest(&paths.spent, |spent| spent),
        }
    }

    /// What a step more in each delivery adds to the last [`Self::stock_cost`], which was `value`.
    fn slopes(&self, value: f64, scratch: &mut Scratch, slopes: &mut [f64]) {
        let (horizon, share) = (self.horizon, self.horizon.item.shortage.backorder_share());
        let (first, weights) = match self.criterion {
            Criterion::Expected => (0, horizon.paths.weights()),
            Criterion::Worst => {
                let worst = scratch.paths.spent.iter().position(|&spent| spent == value);
                (worst.unwrap_or(0), &[1.0][..])
            }
        };
        // On each path: what one more step of stock would cost from this period on.
        let onward = &mut scratch.onward[..weights.len()];
        onward.fill(0.0);
        let mut deliveries = self.deliveries.iter().zip(slopes).rev().peekable();
        let rows = scratch.stocks.chunks_exact(horizon.paths.width());
        for (period, stocks) in (self.start()..horizon.end).zip(rows).rev() {
            let arriving = scratch.delivered[period] + horizon.received[period];
            let discount = horizon.item.costs.discount(period);
            let (held, saved) = (discount * horizon.holding(period), discount * horizon.shortage());
            let paths = stocks[first..].iter().zip(&horizon.paths.row(period)[first..]);
            for (onward, (net, &demand)) in onward.iter_mut().zip(paths) {
                let served = serve(net + arriving, demand, share);
                let is_short = indicator(served.lost + served.owed() > 0.0);
                *onward =
                    is_short * (share * *onward - saved) + (1.0 - is_short) * (*onward + held);
            }
            if let Some((_, slope)) = deliveries.next_if(|(next, _)| next.arrives == period) {
                *slope = match self.criterion {
                    Criterion::Expected => horizon.mean(onward),
                    Criterion::Worst => onward[0],
                };
            }
        }
    }

    /// The decision to follow a plan that is known to be the best.
    pub fn proven(&self, quantities: Vec<i64>) -> Decision {
        self.decision(quantities, None)
    }

    /// Searches for the best plan, from a `good` one if there is any.
    pub fn search(&self, good: Option<Vec<i64>>, stop: &Stop) -> Result<Decision, Stopped> {
        let (quantities, lower_bound) = search::best_plan(self, good, stop)?;
        Ok(self.decision(quantities, lower_bound))
    }

    fn decision(&self, quantities: Vec<i64>, lower_bound: Option<f64>) -> Decision {
        let cost = self.cost(&quantities, &mut Scratch::new(self));
        let planned = self.deliveries.iter().copied().zip(quantities);
        let orders: Vec<_> = planned.filter(|&(_, quantity)| quantity > 0).collect();
        let today = orders.first().filter(|(delivery, _)| delivery.placed == 0);
        let next = orders.iter().find(|(delivery, _)| delivery.placed > 0);
        let until = next.map_or(self.horizon.end, |(delivery, _)| delivery.arrives);
        let chance_today = self.deliveries.first().filter(|first| first.placed == 0);
        Decision {
            supplier: 0,
            quantity: today.map_or(0, |&(_, quantity)| quantity),
            covers: chance_today.map(|first| until - first.arrives),
            plan: Some(Plan { orders, cost, lower_bound }),
        }
    }
}

/// The last plan that was priced, on every path.
struct Scratch {
    paths: Opening,
    /// By period: the plan's delivery.
    delivered: Vec<f64>,
    /// By period from the first delivery: each path's net stock before deliveries.
    stocks: Vec<f64>,
    onward: Vec<f64>,
}

impl Scratch {
    fn new(costs: &PlanCosts) -> Self {
        let row = || vec![0.0; costs.horizon.paths.width()];
        Self {
            paths: Opening { stocks: costs.opening.stocks.clone(), spent: row() },
            delivered: vec![0.0; costs.horizon.end],
            stocks: Vec::new(),
            onward: row(),
        }
    }
}
