//! The items of a joint order, matched with the suppliers whose terms they share.

use std::collections::HashMap;

use super::terms::{Load, Terms};
use crate::inventory::{HorizonEnd, Item};
use crate::order::Options;

/// An item of a joint order.
pub struct Member<'a> {
    /// Its place in the request.
    pub index: usize,
    pub id: Option<&'a str>,
    pub item: &'a Item,
    pub options: Options,
    /// Of one stock unit.
    pub unit_load: Load,
}

impl Member<'_> {
    pub fn load(&self, steps: f64) -> Load {
        self.unit_load.map(|load| load * self.item.step.units(steps))
    }

    /// What a quantity from one of the item's suppliers costs to buy.
    pub fn value(&self, supplier: usize, quantity: i64) -> f64 {
        let price = self.item.suppliers[supplier].price_break(quantity).unit_price;
        price * self.item.step.units(quantity as f64)
    }

    /// Whether one of the item's suppliers takes an order in `period` that can still be of use.
    pub fn can_order(&self, supplier: usize, period: usize) -> bool {
        let (item, schedule) = (self.item, &self.item.suppliers[supplier].schedule);
        schedule.takes_orders(period)
            && item.is_within_reach(supplier)
            && (item.horizon_end == HorizonEnd::Continue
                || schedule.earliest_arrival(period) < item.demand.periods())
    }

    /// The stock on hand and due by `period`, less what is owed.
    fn supply_by(&self, period: usize) -> f64 {
        let due = self.item.stock.open_orders.iter().filter(|order| order.arrives_in <= period);
        self.item.stock.net() + due.map(|order| order.quantity).sum::<f64>()
    }

    /// At mean demand: how far the position falls before `period`. Lost sales leave it as it is.
    pub fn used_before(&self, period: usize) -> f64 {
        let demand = self.item.demand.mean(0..period);
        let unmet = (demand - self.supply_by(period.saturating_sub(1)).max(0.0)).max(0.0);
        demand - (1.0 - self.item.shortage.backorder_share()) * unmet
    }

    /// At mean demand: the steps that one of the item's suppliers has yet to deliver for the forecast.
    pub fn still_to_buy(&self, supplier: usize) -> f64 {
        let (item, end) = (self.item, self.item.demand.periods());
        let arrival = item.suppliers[supplier].schedule.usual_arrival(0).min(end);
        (self.used_before(arrival) + item.demand.mean(arrival..end) - self.supply_by(end)).max(0.0)
    }

    /// The cost of holding one period's demand for one period.
    pub fn holding_rate(&self) -> f64 {
        self.item.costs.holding * self.item.demand.mean_per_period()
    }
}

pub struct Range<'a> {
    pub members: &'a [Member<'a>],
    /// The suppliers that have terms, and last one without, which stands for all others.
    pub terms: Vec<Terms>,
    /// By member and its own suppliers: the place in `terms`.
    pub links: Vec<Vec<usize>>,
    pub budget: Option<f64>,
}

impl<'a> Range<'a> {
    pub fn new(members: &'a [Member<'a>], listed: &[Terms], budget: Option<f64>) -> Self {
        let mut terms: Vec<_> = listed.iter().filter(|terms| !terms.is_free()).cloned().collect();
        let places: HashMap<_, _> = terms.iter().map(|terms| terms.id.as_str()).zip(0..).collect();
        let link = |member: &Member| {
            let place = |id: &str| places.get(id).copied().unwrap_or(terms.len());
            member.item.suppliers.iter().map(|supplier| place(&supplier.id)).collect()
        };
        let links = members.iter().map(link).collect();
        terms.push(Terms::default());
        Self { members, terms, links, budget }
    }

    /// The place in `terms` of the suppliers that have none.
    pub fn free(&self) -> usize {
        self.terms.len() - 1
    }

    pub fn shares_anything(&self, member: usize) -> bool {
        self.budget.is_some() || self.links[member].iter().any(|&link| link != self.free())
    }
}
