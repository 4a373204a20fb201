//! An item's quantities, periods and rules in words.

use std::ops::Range;

use crate::inventory::{Clock, Item, Supplier};
use crate::order::{DecidingTerm, Order, Rule};
use crate::wording::{counted, figure, list, percent, tidy};

#[derive(Clone, Copy)]
pub struct Words<'a>(pub &'a Item);

impl Words<'_> {
    /// A figure in steps, written in stock units.
    pub fn units(self, steps: f64) -> String {
        if steps.fract() == 0.0 {
            self.0.step.units(steps).to_string()
        } else {
            figure(self.0.step.units(steps))
        }
    }

    /// A share of the paths. That all of them agree does not make it certain.
    pub fn share(self, share: f64) -> String {
        match percent(share) {
            edge if ["0%", "100%"].contains(&&*edge) && !self.0.demand.is_certain() => {
                format!("about {edge}")
            }
            share => share,
        }
    }

    pub fn period(self, period: usize) -> String {
        self.dated(self.0.callers_period(period), self.0.date(period))
    }

    /// One of the caller's periods. The date is its first, or for a plan by the day any day in it.
    fn dated(self, period: usize, date: Option<String>) -> String {
        match (date, self.0.clock) {
            (None, _) => format!("period {period}"),
            (Some(date), Clock::Periods) => format!("period {period} ({date})"),
            (Some(date), Clock::Dated(_) | Clock::Days(_)) => {
                format!("period {period} (on {date})")
            }
        }
    }

    pub fn periods(self, periods: &Range<usize>) -> String {
        if periods.len() <= 1 {
            return self.period(periods.start);
        }
        let (first, last) = (periods.start, periods.end - 1);
        let dates = self.0.calendar.map(|calendar| {
            let end = calendar.date(periods.end as i64);
            format!(" ({} to {})", calendar.date(first as i64), end.yesterday().unwrap_or(end))
        });
        match [first, last].map(|period| self.0.callers_period(period)) {
            [first, last] if first == last => {
                format!("period {first}{}", dates.unwrap_or_default())
            }
            [first, last] => format!("periods {first} to {last}{}", dates.unwrap_or_default()),
        }
    }

    /// Why nothing can be ordered. The plan may leave out a supplier who would take an order.
    pub fn closed(self) -> &'static str {
        match self.0.suppliers.iter().any(|supplier| supplier.schedule.takes_orders(0)) {
            true => "no supplier in the plan takes orders",
            false => "no supplier takes orders",
        }
    }

    /// "18 (3 packs of 6) from dc, arriving in period 2".
    pub fn order(self, order: &Order) -> String {
        let packs = order
            .packs
            .iter()
            .map(|packs| format!("{} of {}", counted(packs.count, "pack"), packs.size));
        let is_loose = order.packs.iter().all(|packs| packs.size.0 == self.0.step.size());
        let packs = if is_loose { String::new() } else { format!(" ({})", list(packs.collect())) };
        let supplier = if order.supplier == "default" {
            String::new()
        } else {
            format!(" from {}", order.supplier)
        };
        let is_random = self
            .0
            .suppliers
            .iter()
            .any(|supplier| supplier.id == order.supplier && supplier.schedule.is_random());
        let period = self.0.callers_period(order.arrives_in as usize);
        let when = || self.dated(period, order.arrives_on.clone());
        let arrival = match (period, is_random) {
            (0, false) if order.arrives_on == self.0.date(0) => "arriving at once".into(),
            (_, false) => format!("arriving in {}", when()),
            (_, true) => format!("expected around {}", when()),
        };
        format!("{}{packs}{supplier}, {arrival}", order.quantity)
    }

    /// "Order 18 from dc, arriving at once."
    pub fn verdict(self, orders: &[Order]) -> String {
        match orders.is_empty() {
            true => "Order nothing.".into(),
            false => {
                format!("Order {}.", list(orders.iter().map(|order| self.order(order)).collect()))
            }
        }
    }

    /// What makes an order of `total` steps differ from the need.
    pub fn term(self, terms: &Supplier, term: DecidingTerm, total: i64) -> String {
        let units = |steps: i64| self.0.step.quantity(steps).to_string();
        match term {
            DecidingTerm::MinOrder => format!("a minimum order of {}", units(terms.least)),
            DecidingTerm::MaxOrder => format!("a maximum order of {}", units(terms.largest())),
            DecidingTerm::PackSizes => {
                format!("packs of {}", list(terms.packs.sizes().map(units).collect()))
            }
            DecidingTerm::OrderCost => format!("an order cost of {}", terms.order_cost),
            DecidingTerm::PriceBreak => {
                let tier = terms.price_break(total.max(terms.prices[1].min_quantity));
                format!("a price break at {}", units(tier.min_quantity))
            }
            DecidingTerm::SeveralTerms => "the terms of supply".into(),
            DecidingTerm::JointOrder => "the joint order".into(),
            DecidingTerm::Method => "the method".into(),
            DecidingTerm::Network => "the warehouse's plan".into(),
        }
    }

    /// A rule by its field's name, with its value if it is the store's.
    pub fn rule(self, rule: Rule) -> String {
        let rules = &self.0.rules;
        let stock = |name: &str, steps: Option<f64>| {
            format!("{name} of {}", self.0.step.units(steps.unwrap_or(0.0)))
        };
        let share = |name: &str, share: Option<f64>| {
            format!("{name} of {}%", tidy(100.0 * share.unwrap_or(0.0)))
        };
        match rule {
            Rule::MaxStock => stock("max_stock", rules.max_stock),
            Rule::SoftMaxStock => stock("soft_max_stock", rules.soft_max_stock),
            Rule::MinStock => stock("min_stock", rules.min_stock),
            Rule::CycleServiceLevel => share("cycle_service_level", rules.cycle_service_level),
            Rule::FillRate => share("fill_rate", rules.fill_rate),
            Rule::AverageFillRate => share("average_fill_rate", rules.average_fill_rate),
            Rule::Forbidden => "the ban on shortages (forbidden)".into(),
            Rule::LaterService => "the service of later periods".into(),
            Rule::PackSizes => "the pack sizes".into(),
            Rule::MinOrder => "the minimum order".into(),
            Rule::MaxOrder => "the maximum order".into(),
            Rule::OrderDay => "the supplier's order days".into(),
            Rule::MinValue => "the minimum order value".into(),
            Rule::Truck => "the trucks' capacity".into(),
            Rule::WarehouseStock => "the sharing of the warehouse's stock".into(),
            Rule::StoreService => "the stores' service targets and min_stock".into(),
            Rule::Budget => "the budget".into(),
        }
    }
}
