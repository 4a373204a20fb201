//! An item's events and prices, by period.

use std::collections::{BTreeMap, BTreeSet};

use crate::api::limits;
use crate::api::orders::{EventRequest, HistoryRequest};

#[derive(Clone, Default)]
pub struct Event {
    pub periods: BTreeSet<i64>,
    pub factor: Option<f64>,
}

#[derive(Clone, Default)]
pub struct Drivers {
    pub events: BTreeMap<String, Event>,
    /// Each holds until the next.
    pub prices: BTreeMap<i64, f64>,
}

impl Drivers {
    /// The other's prices and factors win.
    pub fn add(&mut self, other: &Self) {
        self.prices.extend(&other.prices);
        for (name, Event { periods, factor }) in &other.events {
            let event = self.events.entry(name.clone()).or_default();
            event.periods.extend(periods);
            event.factor = factor.or(event.factor);
        }
    }

    /// For a history that has its sales.
    pub fn fill(self, history: &mut HistoryRequest) {
        let (first, end) = (-(history.sales.len() as i64), limits::SIMULATED_PERIODS as i64);
        if let (Some((_, earliest)), Some((&last, _))) =
            (self.prices.first_key_value(), self.prices.last_key_value())
        {
            let price = |period| {
                *self.prices.range(..=period).next_back().map_or(earliest, |(_, price)| price)
            };
            history.prices = Some((first..=last.clamp(0, end - 1)).map(price).collect());
        }
        let events = self.events.into_iter().filter_map(|(name, Event { periods, factor })| {
            let periods: Vec<_> = periods.range(first..end).copied().collect();
            (!periods.is_empty()).then_some(EventRequest { name, periods, factor })
        });
        history.events = Some(events.collect::<Vec<_>>()).filter(|events| !events.is_empty());
    }
}
