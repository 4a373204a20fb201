//! Validates a simulated item: its order request, what the policies know, and what happens.

use std::collections::HashSet;
use std::sync::Arc;

use super::accounting::{periods_in_words, series};
use super::{CoverTargetsRequest, PolicyRequest, SimulationItemRequest};
use crate::api::faults::{At, Faults};
use crate::api::limits;
use crate::api::orders::check::Check;
use crate::api::orders::{ForecastRequest, OrderRequest, ValidOrder};
use crate::api::problem::FaultCode;
use crate::demand::{Demand, Drawing, Law, Sampler};
use crate::inventory::{HorizonEnd, Item, Step};
use crate::simulation::{
    CoverTargets, ItemPolicy, Listing, Outlook, SimulatedItem, SimulationWarning,
    SimulationWarningCode, Truth,
};

/// What the request sets for all its items.
pub(super) struct Shared {
    pub periods: usize,
    pub seed: u64,
    pub demand_spread: f64,
    pub near_stockout: f64,
    pub cover: Option<CoverTargets>,
    /// Whether some policy orders from a forecast.
    pub uses_forecast: bool,
    /// The policies for which some item has settings.
    pub settled: HashSet<String>,
}

pub(super) struct ValidItem {
    pub item: SimulatedItem,
    pub listing: Listing,
    pub policies: Vec<ItemPolicy>,
    pub warnings: Vec<SimulationWarning>,
}

/// One item's validation in progress.
pub(super) struct ItemCheck<'a> {
    pub at: At<'a>,
    pub shared: &'a Shared,
    pub check: Check<'a>,
    pub warnings: Vec<SimulationWarning>,
}

impl ItemCheck<'_> {
    pub fn warn(&mut self, code: SimulationWarningCode, message: impl Into<String>) {
        self.warnings.push(SimulationWarning::new(code, message));
    }

    /// A quantity for each period, with negative ones read as 0.
    pub fn counts(
        &mut self,
        at: At,
        values: &[f64],
        code: SimulationWarningCode,
    ) -> Option<Vec<f64>> {
        series(at, values, self.shared.periods, true, &mut self.check).then_some(())?;
        if let Some(when) = periods_in_words((0..values.len()).filter(|&t| values[t] < 0.0)) {
            self.warn(code, format!("{} is negative in {when}, which counts as 0", at.name()));
        }
        Some(values.iter().map(|value| value.max(0.0)).collect())
    }
}

impl SimulationItemRequest {
    pub(super) fn validate(
        mut self,
        index: usize,
        shared: &Shared,
        policies: &[PolicyRequest],
        faults: &mut Faults,
    ) -> Option<ValidItem> {
        let items = At::Root.field("items");
        let (at, faults_before) = (items.index(index), faults.count());
        let uses_forecast = self.has_drawn_demand() || shared.uses_forecast;
        self.check_forecast_choice(at, uses_forecast, faults);
        let has_forecast = self.forecast.is_some();
        let forecast = self.forecast.take().unwrap_or_else(no_demand);
        let mut order = self.order_request(forecast);
        let (mut item, found) = match order.validate(at, faults) {
            Some(ValidOrder { item, warnings, .. }) => (Some(item), warnings),
            None => (None, Vec::new()),
        };
        let (step, calendar) =
            item.as_ref().map_or((Step::ONE, None), |item| (item.step, item.calendar));
        let warnings = found.into_iter().map(SimulationWarning::from_order).collect();
        let this =
            &mut ItemCheck { at, shared, check: Check::new(faults, step, calendar), warnings };
        let base_price = item.as_ref().map(|item| item.costs.base_price / step.size());
        let listing = self.listing(base_price.filter(|&price| price > 0.0), this);
        let known = (self.demand.as_ref()).map(|demand| {
            this.counts(at.field("demand"), demand, SimulationWarningCode::NegativeDemand)
        });
        self.check_settings(policies, this);
        let recorded = self.recorded.as_ref().map(|past| past.validate(&self, item.as_mut(), this));
        let mut item = item?;
        let outlook = match self.forecasts.as_deref() {
            Some(forecasts) if !has_forecast => by_period(forecasts, &mut item, this),
            _ => outlook(&order.forecast, &item, uses_forecast && has_forecast, this),
        };
        let policies: Vec<_> = (policies.iter().enumerate())
            .map(|(index, policy)| policy.for_item(index, &self, &mut order, &item, this))
            .collect();
        if this.check.faults.count() > faults_before {
            return None;
        }
        let (outlook, (past, hidden)) = (outlook?, recorded.flatten().unzip());
        let truth = match (known, hidden) {
            (Some(known), _) => Truth::Known(known?),
            (_, Some(hidden)) => Truth::Hidden(hidden),
            _ => drawn(&mut order, &outlook, &item, this)?,
        };
        // The engine's item is copied each period, and its demand replaced.
        item.demand = Demand::from_laws(vec![Arc::new(Law::certain(0.0))], drawing(&item));
        let name = self.id.unwrap_or_else(|| at.name());
        let key = SimulatedItem::key([shared.seed, item.seed], &name);
        Some(ValidItem {
            item: SimulatedItem { item, outlook, truth, past, key },
            listing,
            policies: policies.into_iter().collect::<Option<_>>()?,
            warnings: this.warnings.drain(..).map(|warning| warning.of_item(&name)).collect(),
        })
    }

    fn check_forecast_choice(&self, at: At, is_used: bool, faults: &mut Faults) {
        let (name, code, detail) = match (&self.forecast, &self.forecasts) {
            (Some(_), Some(_)) => (
                "forecasts",
                FaultCode::Conflict,
                "forecasts and forecast are both given; keep one",
            ),
            (None, Some(_)) if self.has_drawn_demand() => (
                "demand",
                FaultCode::MissingField,
                "demand is missing; forecasts are what you knew in a past, so send its demand or recorded",
            ),
            (None, None) if self.has_drawn_demand() => (
                "demand",
                FaultCode::MissingField,
                "nothing says what happens; send demand, recorded, or a forecast to draw demand from",
            ),
            (None, None) if is_used => (
                "forecast",
                FaultCode::MissingField,
                "forecast is missing; engine and days_of_cover policies need it, or forecasts",
            ),
            _ => return,
        };
        faults.add(at.field(name), code, detail);
    }

    fn listing(&self, base_price: Option<f64>, this: &mut ItemCheck) -> Listing {
        let (at, check) = (this.at, &mut this.check);
        let own =
            |cover: &CoverTargetsRequest| cover.validate(at.field("cover_targets"), check.faults);
        let cover = self.cover_targets.as_ref().map(own).or(this.shared.cover);
        let prices = self.accounting.clone().unwrap_or_default();
        let (accounting, known) = prices.validate(at.field("accounting"), base_price, cover, check);
        Listing { id: self.id.clone(), group: self.group.clone(), accounting, known }
    }
}

/// Stands in for a forecast that nothing uses, and reaches any delivery.
fn no_demand() -> ForecastRequest {
    let zeros = Some(vec![0.0; limits::PERIODS]);
    ForecastRequest { mean: zeros.clone(), std_dev: zeros, ..ForecastRequest::default() }
}

fn drawing(item: &Item) -> Drawing {
    Drawing { seed: item.seed, correlation: 0.0, fine: item.rules.any() }
}

fn outlook(
    forecast: &ForecastRequest,
    item: &Item,
    is_used: bool,
    this: &mut ItemCheck,
) -> Option<Outlook> {
    let (at, periods) = (this.at, this.shared.periods);
    let horizon =
        (forecast.history.is_none() || forecast.periods.is_some()).then(|| item.demand.periods());
    if item.horizon_end == HorizonEnd::Stop && is_used {
        let length = horizon.unwrap_or(periods.min(limits::PERIODS));
        if length < periods {
            let detail = format!(
                "the season stops with the forecast, after {length} periods, but the simulation has {periods}; simulate fewer periods, or set horizon_end to continue"
            );
            this.check.faults.add(at.field("forecast"), FaultCode::ForecastTooShort, detail);
        } else if length > periods {
            let message = format!(
                "the forecast has {length} periods, but the season is taken to stop with the simulation, after {periods}"
            );
            this.warn(SimulationWarningCode::SeasonCut, message);
        }
    }
    let Some(past) = &forecast.history else { return Some(Outlook::Moving(item.demand.clone())) };
    // The order request has given its faults and warnings.
    let history =
        past.validate(at, &mut Check::new(this.check.faults, item.step, item.calendar))?;
    Some(Outlook::Learning { history, horizon, spread: forecast.spread.unwrap_or(1.0) })
}

fn by_period(
    forecasts: &[ForecastRequest],
    item: &mut Item,
    this: &mut ItemCheck,
) -> Option<Outlook> {
    let (item_at, periods, check) = (this.at, this.shared.periods, &mut this.check);
    let at = item_at.field("forecasts");
    check.same_length(at, forecasts.len(), periods, "period").then_some(())?;
    let validate = |(now, forecast): (usize, &ForecastRequest)| {
        let at = at.index(now);
        if forecast.history.is_some() {
            check.conflict(
                at.field("history"),
                "a history grows by itself; send it once, as forecast.history",
            );
            return None;
        }
        let demand = forecast.validate(at, forecast.length(&[]), drawing(item), check)?;
        let waits =
            item.suppliers.iter().map(|supplier| supplier.schedule.earliest_arrival(now) - now);
        let (needed, why) = match item.horizon_end {
            HorizonEnd::Stop => (periods - now, "to the season's end"),
            HorizonEnd::Continue => (waits.min()? + 1, "to the quickest order's arrival"),
        };
        if demand.periods() < needed {
            let detail = format!(
                "{} has {} periods; send at least {needed}, {why}",
                at.name(),
                demand.periods()
            );
            check.faults.add(at, FaultCode::ForecastTooShort, detail);
        }
        Some(demand)
    };
    let demands: Vec<_> = forecasts.iter().enumerate().map(validate).collect();
    let demands: Vec<_> = demands.into_iter().collect::<Option<_>>()?;
    let mut found = std::mem::take(&mut check.warnings);
    found.sort_by_key(|warning| warning.code as usize);
    for same in found.chunk_by(|a, b| a.code == b.code) {
        let mut warning = SimulationWarning::from_order(same[0].clone());
        warning.message =
            format!("in {} of the forecasts, the first time so: {}", same.len(), warning.message);
        this.warnings.push(warning);
    }
    item.demand = demands[0].clone();
    Some(Outlook::ByPeriod(demands))
}

/// Demand from the forecast, widened by `demand_spread` just as `forecast.spread` would widen it.
fn drawn(
    order: &mut OrderRequest,
    outlook: &Outlook,
    item: &Item,
    this: &mut ItemCheck,
) -> Option<Truth> {
    let (at, wider) = (this.at, this.shared.demand_spread);
    if let Outlook::Learning { history, spread, .. } = outlook {
        return Some(Truth::Modelled(history.fit().widened(spread * wider)));
    }
    if wider == 1.0 {
        return Some(Truth::Drawn(Sampler::new(&item.demand)));
    }
    let (at, spread) = (at.field("forecast"), order.forecast.spread.get_or_insert(1.0));
    *spread *= wider;
    if *spread > limits::SPREAD {
        let detail = format!(
            "spread times demand_spread is {spread}; lower either, to {} or less",
            limits::SPREAD
        );
        this.check.conflict(at.field("spread"), detail);
        return None;
    }
    let demand = order.forecast.validate(at, None, drawing(item), &mut this.check)?;
    Some(Truth::Drawn(Sampler::new(&demand)))
}
