//! What a planner knows of the future in each simulated period. Nothing here can see the demand or
//! the lead times to come.

use super::shelf::Shelf;
use crate::demand::history::History;
use crate::demand::{Demand, Drawing};
use crate::inventory::{Calendar, Item, Supplier, SupplierSelection, forecast_horizon};

pub enum Outlook {
    /// One forecast, which moves on by a period each period.
    Moving(Demand),
    /// The forecast that the caller had in each period.
    ByPeriod(Vec<Demand>),
    /// The forecaster, on a history that the simulated sales join.
    Learning { history: History, horizon: Option<usize>, spread: f64 },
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
        let length = |own: usize| self.season_end().map_or(own.max(reach), |end| end - now);
        match &self.source.outlook {
            Outlook::Moving(demand) => demand.part(now..now + length(demand.periods())),
            Outlook::ByPeriod(all) => all[now].part(0..length(all[now].periods())),
            Outlook::Learning { history, horizon, spread } => {
                let model = self.history.as_ref().unwrap_or(history).fit().widened(*spread);
                let periods = length(horizon.unwrap_or_else(|| forecast_horizon(suppliers)));
                let drawing = Drawing { seed: item.seed, correlation: 0.0, fine: item.rules.any() };
                Demand::from_paths(model.paths(periods, drawing, |units| item.step.steps(units)))
            }
        }
    }

    /// The forecast's mean over the next `periods`, today included, in steps.
    pub fn expected_demand(&self, periods: f64) -> f64 {
        let now = self.period;
        let periods = self.season_end().map_or(periods, |end| periods.min((end - now) as f64));
        let (whole, part) = (periods as usize, periods.fract());
        let of = |demand: &Demand, from: usize| {
            demand.mean(from..from + whole) + part * demand.moments(from + whole).mean
        };
        match &self.source.outlook {
            Outlook::Moving(demand) => of(demand, now),
            Outlook::ByPeriod(all) => of(&all[now], 0),
            Outlook::Learning { history, .. } => {
                let model = self.history.as_ref().unwrap_or(history).fit();
                let units =
                    (0..whole).map(|t| model.mean(t)).sum::<f64>() + part * model.mean(whole);
                self.item().step.steps(units)
            }
        }
    }
}
