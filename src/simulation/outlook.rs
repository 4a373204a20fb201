//! What a planner knows of the future in each simulated period. Nothing here can see the demand or
//! the lead times to come.

use super::shelf::Shelf;
use crate::demand::history::History;
use crate::demand::{Demand, Drawing};
use crate::inventory::{Calendar, Item, Supplier, SupplierSelection, forecast_horizon};

pub enum Outlook {
    /// One forecast, which moves on by a period each period.
    Moving(StoredForecast),
    /// The forecast that the caller had in each period.
    ByPeriod(Vec<StoredForecast>),
    /// The forecaster, on a history that the simulated sales join.
    Learning { history: History, horizon: Option<usize>, spread: f64 },
}

/// A forecast that need not be held in full: its distributions take hundreds of times the memory of
/// its request, and a simulation has those of all its items at once.
pub struct StoredForecast {
    /// The mean demand before each period, and of all periods.
    mean_before: Vec<f64>,
    build: Box<dyn Fn() -> Demand + Send + Sync>,
}

impl StoredForecast {
    pub fn ready(demand: Demand) -> Self {
        Self::rebuilt(&demand.clone(), move || demand.clone())
    }

    /// `build` gives `demand` again.
    pub fn rebuilt(demand: &Demand, build: impl Fn() -> Demand + Send + Sync + 'static) -> Self {
        let mean_before = (0..=demand.periods()).map(|end| demand.mean(0..end)).collect();
        Self { mean_before, build: Box::new(build) }
    }

    /// The mean of the total demand of `periods`, the last of them in part, starting with `first`.
    #[inline]
    fn mean(&self, first: usize, periods: f64) -> f64 {
        let (before, length) = (&self.mean_before, self.mean_before.len() - 1);
        let start = first % length;
        let (end, part) = (start + periods as usize, periods - (periods as usize) as f64);
        let (laps, last) = if end < length { (0, end) } else { (end / length, end % length) };
        laps as f64 * before[length] + before[last] - before[start]
            + part * (before[last + 1] - before[last])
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

impl Shelf<'_> {
    /// The item as a request for an order would describe it today. `None` if nobody takes orders.
    pub fn item_now(&self) -> Option<Item> {
        let (item, now) = (self.item(), self.period);
        // A common supplier, once chosen, serves the whole simulation.
        let chosen =
            self.last_supplier.filter(|_| item.supplier_selection == SupplierSelection::Common);
        let allowed = || (0..item.suppliers.len()).filter(|&j| chosen.is_none_or(|only| j == only));
        if !allowed().any(|supplier| self.can_order(supplier)) {
            return None;
        }
        let moved = |supplier: &Supplier| Supplier {
            schedule: supplier.schedule.seen_from(now),
            ..supplier.clone()
        };
        let suppliers: Vec<_> = allowed().map(|j| moved(&item.suppliers[j])).collect();
        Some(Item {
            demand: self.forecast(&suppliers),
            stock: self.stock_now(),
            suppliers,
            calendar: item
                .calendar
                .map(|dates| Calendar { start: dates.date(now as i64), ..dates }),
            ..item.clone()
        })
    }

    fn forecast(&self, suppliers: &[Supplier]) -> Demand {
        let (item, now) = (self.item(), self.period);
        // Closed days can put a delivery past a forecast that was long enough at the start.
        let arrivals = suppliers.iter().map(|supplier| supplier.schedule.earliest_arrival(0));
        let reach = arrivals.min().unwrap_or(0) + 1;
        let length = |own: usize| self.source.season_end.map_or(own.max(reach), |end| end - now);
        match &self.source.outlook {
            Outlook::Moving(stored) => {
                let demand = self.forecast.get_or_init(|| Box::new((stored.build)()));
                demand.part(now..now + length(demand.periods()))
            }
            Outlook::ByPeriod(all) => {
                let demand = (all[now].build)();
                demand.part(0..length(demand.periods()))
            }
            Outlook::Learning { history, horizon, spread } => {
                let model = self.history.as_ref().unwrap_or(history).fit().widened(*spread);
                let periods = length(horizon.unwrap_or_else(|| forecast_horizon(suppliers)));
                let drawing = Drawing { seed: item.seed, correlation: 0.0, fine: item.rules.any() };
                Demand::from_paths(model.paths(periods, drawing, |units| item.step.steps(units)))
            }
        }
    }

    /// The forecast's mean over the next `periods`, today included, in steps.
    #[inline]
    pub fn expected_demand(&self, periods: f64) -> f64 {
        let now = self.period;
        let periods = self.source.season_end.map_or(periods, |end| periods.min((end - now) as f64));
        match &self.source.outlook {
            Outlook::Moving(stored) => stored.mean(now, periods),
            Outlook::ByPeriod(all) => all[now].mean(0, periods),
            Outlook::Learning { history, .. } => {
                let model = self.history.as_ref().unwrap_or(history).fit();
                let (whole, part) = (periods as usize, periods.fract());
                let units =
                    (0..whole).map(|t| model.mean(t)).sum::<f64>() + part * model.mean(whole);
                self.item().step.steps(units)
            }
        }
    }
}
