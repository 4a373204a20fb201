//! What a planner knows of the future in each simulated period. Nothing here can see the demand or
//! the lead times to come.

use super::setup::SimulatedItem;
use super::shelf::Shelf;
use crate::demand::history::History;
use crate::demand::{Demand, Drawing, Laps};
use crate::inventory::{Item, Supplier, SupplierSelection, forecast_horizon};

pub enum Outlook {
    /// One forecast, which moves on by a period each period.
    Moving(StoredForecast),
    /// The forecast that the caller had in each period.
    ByPeriod(Vec<StoredForecast>),
    /// The forecaster, on a history that the simulated sales join.
    Learning { history: History, horizon: Option<usize>, spread: f64, repeat_last: Option<usize> },
}

/// A forecast that need not be held in full: its distributions take hundreds of times the memory of
/// its request, and a simulation has those of all its items at once.
pub struct StoredForecast {
    laps: Laps,
    /// The mean demand before each held period, and of them all.
    mean_before: Vec<f64>,
    build: Box<dyn Fn() -> Demand + Send + Sync>,
}

impl StoredForecast {
    pub fn ready(demand: Demand) -> Self {
        Self::rebuilt(&demand.clone(), move || demand.clone())
    }

    /// `build` gives `demand` again.
    pub fn rebuilt(demand: &Demand, build: impl Fn() -> Demand + Send + Sync + 'static) -> Self {
        let laps = demand.laps();
        let mean_before = (0..=laps.held).map(|end| demand.mean(0..end)).collect();
        Self { laps, mean_before, build: Box::new(build) }
    }

    /// The mean of the total demand of `periods`, the last of them in part, starting with `first`.
    #[inline]
    fn mean(&self, first: usize, periods: f64) -> f64 {
        let (laps, before) = (self.laps, &self.mean_before);
        let start = laps.place(first);
        let (end, part) = (start + periods as usize, periods - (periods as usize) as f64);
        let last = laps.place(end);
        laps.total_before(end, before) - before[start] + part * (before[last + 1] - before[last])
    }
}

impl Outlook {
    pub(super) fn history(&self) -> Option<&History> {
        match self {
            Self::Learning { history, .. } => Some(history),
            _ => None,
        }
    }
}

impl SimulatedItem {
    /// For each of `periods`, the mean demand of the `cover` periods that start with it. Empty unless
    /// the forecast only repeats, so that one lap tells them all.
    pub(super) fn repeating_cover(&self, cover: f64, periods: usize) -> Vec<f64> {
        let repeats = self.season_end.is_none() && self.item.customer_orders.orders.is_empty();
        let (Outlook::Moving(stored), true) = (&self.outlook, repeats) else { return Vec::new() };
        let (laps, mut levels) = (stored.laps, Vec::with_capacity(periods));
        levels.extend((0..laps.held.min(periods)).map(|period| stored.mean(period, cover)));
        for period in laps.held..periods {
            levels.push(levels[period - laps.length()]);
        }
        levels
    }
}

impl Item {
    /// The same item if its goods kept.
    pub(crate) fn without_shelf_life(mut self) -> Self {
        self.shelf_life = None;
        self.stock.lots.clear();
        self.stock.open_orders.iter_mut().for_each(|order| order.expiry = None);
        self.suppliers.iter_mut().for_each(|supplier| supplier.life = None);
        self.with_clock()
    }
}

impl Shelf<'_> {
    /// A common supplier, once chosen, serves the whole simulation.
    fn allowed_suppliers(&self) -> impl Iterator<Item = usize> {
        let is_common = self.item().supplier_selection == SupplierSelection::Common;
        let chosen = self.last_supplier.filter(|_| is_common);
        (0..self.item().suppliers.len()).filter(move |&own| chosen.is_none_or(|only| own == only))
    }

    pub fn can_order_anywhere(&self) -> bool {
        self.allowed_suppliers().any(|supplier| self.can_order(supplier))
    }

    /// As [`Self::item_today`], but `None` if nobody takes orders.
    pub fn item_now(&self) -> Option<Item> {
        self.can_order_anywhere().then(|| self.item_today())
    }

    /// The item as a request for an order would describe it today. Late in a season, no supplier may
    /// be within reach.
    pub fn item_today(&self) -> Item {
        let (item, now) = (self.item(), self.period);
        let moved = |supplier: &Supplier| Supplier {
            schedule: supplier.schedule.seen_from(now),
            ..supplier.clone()
        };
        let suppliers: Vec<_> =
            self.allowed_suppliers().map(|j| moved(&item.suppliers[j])).collect();
        let today = Item {
            demand: self.forecast(&suppliers),
            customer_orders: item.customer_orders.seen_from(now),
            stock: self.stock_now(),
            suppliers,
            calendar: item.calendar.map(|dates| dates.seen_from(now)),
            ..item.clone()
        };
        let today =
            if self.ignores_shelf_life { today.without_shelf_life() } else { today.with_clock() };
        today.with_customer_orders()
    }

    fn forecast(&self, suppliers: &[Supplier]) -> Demand {
        let (item, now) = (self.item(), self.period);
        // Closed days can put a delivery past a forecast that was long enough at the start.
        let arrivals = suppliers.iter().map(|supplier| supplier.schedule.earliest_arrival(0));
        let reach = arrivals.min().unwrap_or(0) + 1;
        let length = |own: usize| self.source.season_end.map_or(own.max(reach), |end| end - now);
        let seen_from = |demand: &Demand, first: usize| match self.source.season_end {
            Some(end) => demand.part(first..first + end - now),
            None => demand.seen_from(first, length(demand.periods())),
        };
        match &self.source.outlook {
            Outlook::Moving(stored) => {
                let demand = self.forecast.get_or_init(|| Box::new((stored.build)()));
                seen_from(demand, now)
            }
            Outlook::ByPeriod(all) => seen_from(&(all[now].build)(), 0),
            Outlook::Learning { history, horizon, spread, repeat_last } => {
                let model = self.history.as_ref().unwrap_or(history).fit().widened(*spread);
                let periods = length(horizon.unwrap_or_else(|| forecast_horizon(suppliers)));
                let drawing = Drawing { seed: item.seed, correlation: 0.0, fine: item.rules.any() };
                Demand::from_paths(model.paths(periods, drawing, |units| item.step.steps(units)))
                    .repeating_last(repeat_last.map_or(periods, |count| count.min(periods)))
            }
        }
    }

    /// The forecast's mean over the next `periods`, today included, with the customer orders.
    #[inline]
    pub fn expected_demand(&self, periods: f64) -> f64 {
        let (orders, mean) = (&self.item().customer_orders, self.forecast_mean(periods));
        if orders.orders.is_empty() {
            return mean;
        }
        let due = orders.seen_from(self.period).by_period(periods.ceil() as usize);
        let added = |(period, &due): (usize, &f64)| {
            let start = period as f64;
            let own = match orders.are_in_forecast {
                true => self.forecast_mean(start + 1.0) - self.forecast_mean(start),
                false => 0.0,
            };
            (due - own).max(0.0) * (periods - start).min(1.0)
        };
        mean + due.iter().enumerate().filter(|(_, due)| **due > 0.0).map(added).sum::<f64>()
    }

    /// In steps.
    #[inline]
    fn forecast_mean(&self, periods: f64) -> f64 {
        let now = self.period;
        let periods = self.source.season_end.map_or(periods, |end| periods.min((end - now) as f64));
        match &self.source.outlook {
            Outlook::Moving(stored) => stored.mean(now, periods),
            Outlook::ByPeriod(all) => all[now].mean(0, periods),
            Outlook::Learning { history, .. } => {
                let model = self.history.as_ref().unwrap_or(history).fit();
                let means = (0..periods.ceil() as usize).zip(model.means());
                let units = means.map(|(t, mean)| mean * (periods - t as f64).min(1.0)).sum();
                self.item().step.steps(units)
            }
        }
    }
}
