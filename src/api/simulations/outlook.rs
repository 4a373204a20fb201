//! Validates what the policies know of an item's future, and the demand that is drawn from it.

use std::sync::Arc;

use super::item::ItemCheck;
use crate::api::faults::{At, Faults};
use crate::api::limits;
use crate::api::orders::ForecastRequest;
use crate::api::orders::check::Check;
use crate::api::problem::FaultCode;
use crate::demand::{Demand, Drawing, Law, Sampler};
use crate::inventory::{HorizonEnd, Item};
use crate::simulation::{Outlook, SimulationWarning, SimulationWarningCode, StoredForecast, Truth};
use crate::wording::counted;

/// The points of distributions that a request keeps ready (64 MB). The rest are built when needed.
const READY_POINTS: usize = 4_000_000;

/// Stands in for a forecast that was not sent, and reaches any delivery.
pub(super) fn no_demand() -> ForecastRequest {
    let zeros = Some(vec![0.0; limits::PERIODS]);
    ForecastRequest { mean: zeros.clone(), std_dev: zeros, ..ForecastRequest::default() }
}

/// A placeholder for an item's demand.
pub(super) fn nothing(item: &Item) -> Demand {
    Demand::from_laws(vec![Arc::new(Law::certain(0.0))], drawing(item))
}

fn drawing(item: &Item) -> Drawing {
    Drawing { seed: item.seed, correlation: 0.0, fine: item.rules.any() }
}

impl ItemCheck<'_> {
    /// `demand` is what the valid `forecast` gives.
    fn store(&self, forecast: &ForecastRequest, demand: Demand, item: &Item) -> StoredForecast {
        let ready = &self.shared.ready_points;
        if ready.get() + demand.points() <= READY_POINTS {
            ready.set(ready.get() + demand.points());
            return StoredForecast::ready(demand);
        }
        let (forecast, step, drawing) = (forecast.clone(), item.step, drawing(item));
        StoredForecast::rebuilt(&demand, move || {
            let faults = &mut Faults::default();
            let check = &mut Check::new(faults, step, None);
            forecast.validate(At::Root, None, drawing, check).expect("it was valid before")
        })
    }

    /// The first period after the season, if it stops. `length` is the forecast's, if it has one.
    pub fn season_end(&mut self, item: &Item, length: Option<usize>) -> Option<usize> {
        if item.horizon_end == HorizonEnd::Continue {
            return None;
        }
        let periods = self.shared.periods;
        let end = length.unwrap_or(periods).max(periods);
        if end > periods {
            let message = format!(
                "the season stops after {end} periods and the simulation after {periods}, so the costs leave out what is left over"
            );
            self.warn(SimulationWarningCode::SeasonUnfinished, message);
        }
        Some(end)
    }

    /// What is known from one forecast, which moves on or learns. `length` is as for the season.
    pub fn outlook(
        &mut self,
        forecast: &ForecastRequest,
        length: Option<usize>,
        item: &Item,
    ) -> Option<Outlook> {
        let (at, periods) = (self.at, self.shared.periods);
        let reach = length.unwrap_or(limits::PERIODS);
        if item.horizon_end == HorizonEnd::Stop && reach < periods {
            let detail = format!(
                "the season stops with the forecast, after {}, but the simulation has {periods}; simulate fewer periods, or set horizon_end to continue",
                counted(reach, "period")
            );
            self.check.faults.add(at.field("forecast"), FaultCode::ForecastTooShort, detail);
        }
        let Some(past) = &forecast.history else {
            return Some(Outlook::Moving(self.store(forecast, item.demand.clone(), item)));
        };
        // The order request has given its faults and warnings.
        let history =
            past.validate(at, &mut Check::new(self.check.faults, item.step, item.calendar))?;
        let (spread, repeat_last) = (forecast.spread.unwrap_or(1.0), forecast.repeat_last);
        let repeat_last = repeat_last.map(|count| count as usize);
        Some(Outlook::Learning { history, horizon: length, spread, repeat_last })
    }

    /// What is known from the forecast of each period. The longest becomes the item's, for a
    /// method to be checked against.
    pub fn outlook_by_period(
        &mut self,
        forecasts: &[ForecastRequest],
        season_end: Option<usize>,
        item: &mut Item,
    ) -> Option<Outlook> {
        let item_at = self.at;
        let at = item_at.field("forecasts");
        self.check.same_length(at, forecasts.len(), self.shared.periods, "period").then_some(())?;
        let mut stored = Vec::with_capacity(forecasts.len());
        for (now, forecast) in forecasts.iter().enumerate() {
            self.shared.stop.check().ok()?;
            let check = &mut self.check;
            if let Some(demand) = validate_at(now, at.index(now), forecast, season_end, item, check)
            {
                if now == 0 || (season_end.is_none() && demand.periods() > item.demand.periods()) {
                    item.demand = demand.clone();
                }
                stored.push(self.store(forecast, demand, item));
            }
        }
        let mut found = std::mem::take(&mut self.check.warnings);
        found.sort_by_key(|warning| warning.code as usize);
        for same in found.chunk_by(|a, b| a.code == b.code) {
            let mut warning = SimulationWarning::from_order(same[0].clone());
            warning.message =
                format!("in {} of the forecasts; in the first, {}", same.len(), warning.message);
            self.warnings.push(warning);
        }
        (stored.len() == forecasts.len()).then_some(Outlook::ByPeriod(stored))
    }

    /// Demand from the forecast, widened by `demand_spread` just as `forecast.spread` would widen it.
    pub fn drawn(
        &mut self,
        forecast: &mut ForecastRequest,
        outlook: &Outlook,
        item: &Item,
    ) -> Option<Truth> {
        let (item_at, wider) = (self.at, self.shared.demand_spread);
        if let Outlook::Learning { history, spread, .. } = outlook {
            return Some(Truth::Modelled(Box::new(history.fit().widened(spread * wider))));
        }
        let (at, mut demand) = (item_at.field("forecast"), item.demand.clone());
        if wider > 1.0 {
            let spread = *forecast.spread.insert(forecast.spread.unwrap_or(1.0) * wider);
            if spread > limits::SPREAD {
                let detail = format!(
                    "spread times demand_spread is {spread}; lower either, so that it is {} or less",
                    limits::SPREAD
                );
                self.check.conflict(at.field("spread"), detail);
                return None;
            }
            demand = forecast.validate(at, None, drawing(item), &mut self.check)?;
        }
        if demand.laps().held > self.shared.periods {
            demand = demand.part(0..self.shared.periods);
        }
        let points = &self.shared.drawn_points;
        points.set(points.get() + demand.points());
        (points.get() <= limits::DRAWN_POINTS).then(|| Truth::Drawn(Sampler::new(&demand)))
    }
}

/// The forecast that the caller had in period `now`.
fn validate_at(
    now: usize,
    at: At,
    forecast: &ForecastRequest,
    season_end: Option<usize>,
    item: &Item,
    check: &mut Check,
) -> Option<Demand> {
    if forecast.history.is_some() {
        let detail = "a history grows by itself; send it once, as forecast.history";
        check.conflict(at.field("history"), detail);
        return None;
    }
    if (forecast.includes_customer_orders == Some(true)) != item.customer_orders.are_in_forecast {
        let detail =
            "includes_customer_orders differs from that of the first forecast; make them agree";
        check.conflict(at.field("includes_customer_orders"), detail);
    }
    let demand = forecast.validate(at, forecast.length(&[]), drawing(item), check)?;
    let waits = item.suppliers.iter().map(|supplier| supplier.schedule.earliest_arrival(now) - now);
    let (needed, why) = match season_end {
        Some(end) => (end - now, "to the season's end"),
        None => (waits.min()? + 1, "to the quickest order's arrival"),
    };
    if demand.periods() < needed {
        let (name, length) = (at.name(), counted(demand.periods(), "period"));
        let detail = format!("{name} has {length}; send at least {needed}, {why}");
        check.faults.add(at, FaultCode::ForecastTooShort, detail);
    }
    Some(demand)
}
