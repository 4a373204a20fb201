//! An item's quantities, periods and rules in words.

use std::ops::Range;

use crate::inventory::Item;
use crate::order::{Order, Rule};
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
            all if all == "100%" && !self.0.demand.is_certain() => "about 100%".into(),
            share => share,
        }
    }

    pub fn period(self, period: usize) -> String {
        self.0
            .date(period)
            .map_or_else(|| format!("period {period}"), |date| format!("period {period} ({date})"))
    }

    pub fn periods(self, periods: &Range<usize>) -> String {
        if periods.len() <= 1 {
            return self.period(periods.start);
        }
        let (first, last) = (periods.start, periods.end - 1);
        let dates = self
            .0
            .date(first)
            .zip(self.0.date(last))
            .map(|(first, last)| format!(" ({first} to {last})"));
        format!("periods {first} to {last}{}", dates.unwrap_or_default())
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
        let arrival = match (order.arrives_in as usize, is_random) {
            (0, false) => "arriving at once".into(),
            (period, false) => format!("arriving in {}", self.period(period)),
            (period, true) => format!("expected around {}", self.period(period)),
        };
        format!("{}{packs}{supplier}, {arrival}", order.quantity)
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
            Rule::Budget => "the budget".into(),
        }
    }
}
