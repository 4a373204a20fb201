//! Validates a simulated item: its order request, what the policies know, and what happens.

use std::cell::Cell;
use std::collections::HashSet;

use super::accounting::{periods_in_words, series};
use super::outlook::{no_demand, nothing};
use super::{CoverTargetsRequest, PolicyRequest, SimulationItemRequest};
use crate::api::faults::{At, Faults};
use crate::api::joint::SharedTerms;
use crate::api::limits;
use crate::api::orders::ValidOrder;
use crate::api::orders::check::Check;
use crate::api::problem::FaultCode;
use crate::inventory::Step;
use crate::joint::Load;
use crate::simulation::{
    CoverTargets, Goods, ItemPolicy, Listing, Outlook, Role, SimulatedItem, SimulationWarning,
    SimulationWarningCode, StoredForecast, Truth,
};
use crate::stop::Stop;

/// What the request sets for all its items.
pub(super) struct Shared<'a> {
    pub stop: &'a Stop,
    pub terms: SharedTerms<'a>,
    pub periods: usize,
    pub seed: u64,
    pub demand_spread: f64,
    pub near_stockout: f64,
    /// Ascending.
    pub lost_shares: Vec<f64>,
    pub cover: Option<CoverTargets>,
    /// Whether some policy orders from a forecast.
    pub uses_forecast: bool,
    pub has_networks: bool,
    /// The policies for which some item has settings.
    pub settled: HashSet<String>,
    /// The points of distributions that the items so far hold: for policies, and to draw from.
    pub ready_points: Cell<usize>,
    pub drawn_points: Cell<usize>,
}

impl Shared<'_> {
    /// Whether the forecasts up to this entry of a list are few enough to draw demand from.
    pub fn can_draw(&self, list: At, index: usize, faults: &mut Faults) -> bool {
        let fits = self.drawn_points.get() <= limits::DRAWN_POINTS;
        if !fits {
            let detail = format!(
                "the forecasts that demand is drawn from pass the limit of {} points of distributions at {}; send at most {index} such items at a time",
                limits::DRAWN_POINTS,
                list.index(index).name()
            );
            faults.add(list, FaultCode::TooLarge, detail);
        }
        fits
    }
}

/// Its `item` still has the forecast of period 0.
pub(super) struct ValidItem {
    pub item: SimulatedItem,
    pub listing: Listing,
    pub unit_load: Load,
    pub policies: Vec<ItemPolicy>,
    pub warnings: Vec<SimulationWarning>,
}

/// One item's validation in progress.
pub(super) struct ItemCheck<'a> {
    pub at: At<'a>,
    pub shared: &'a Shared<'a>,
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
        at: At,
        shared: &Shared,
        policies: &[PolicyRequest],
        faults: &mut Faults,
    ) -> Option<ValidItem> {
        let faults_before = faults.count();
        let uses_forecast = self.has_drawn_demand() || shared.uses_forecast;
        self.check_forecast_choice(at, uses_forecast, faults);
        let has_forecast = self.forecast.is_some();
        let forecast = self.forecast.take().unwrap_or_else(no_demand);
        let mut order = self.order_request(forecast);
        let (mut item, found) = match order.validate_fields(at, faults) {
            Some(ValidOrder { item, warnings, .. }) => (Some(item), warnings),
            None => (None, Vec::new()),
        };
        let unit_load = shared.terms.check(&order, at, faults);
        let (step, calendar) =
            item.as_ref().map_or((Step::ONE, None), |item| (item.step, item.calendar));
        let warnings = found.into_iter().map(SimulationWarning::from_order).collect();
        let this =
            &mut ItemCheck { at, shared, check: Check::new(faults, step, calendar), warnings };
        let base_price = item.as_ref().map(|item| item.costs.base_price / step.size());
        let mut listing = self.listing(base_price.filter(|&price| price > 0.0), this);
        let known = (self.demand.as_ref()).map(|demand| {
            this.counts(at.field("demand"), demand, SimulationWarningCode::NegativeDemand)
        });
        self.check_settings(policies, this);
        let recorded = self.recorded.as_ref().map(|past| past.validate(&self, item.as_mut(), this));
        let mut item = item?;
        listing.accounting.disposal = item.shelf_life.map(|_| item.costs.disposal / step.size());
        let nothing = nothing(&item);
        let by_period = self.forecasts.as_deref().filter(|_| !has_forecast);
        let first = by_period.map_or(has_forecast.then_some(&order.forecast), <[_]>::first);
        // A history reaches as far as it has to, unless it says how far.
        let length = (first.filter(|first| first.history.is_none() || first.periods.is_some()))
            .and_then(|first| first.length(&[]));
        item.customer_orders.are_in_forecast =
            first.is_some_and(|first| first.includes_customer_orders == Some(true));
        let season_end = this.season_end(&item, length);
        let outlook = match by_period {
            Some(forecasts) => this.outlook_by_period(forecasts, season_end, &mut item),
            None if uses_forecast && has_forecast => this.outlook(&order.forecast, length, &item),
            None => Some(Outlook::Moving(StoredForecast::ready(nothing.clone()))),
        };
        let goods = Goods::new(&item);
        if let (Some(Outlook::Learning { .. }), Some(end)) = (&outlook, season_end) {
            // A method has to plan that far.
            item.demand = nothing.part(0..end);
        }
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
            _ => this.drawn(&mut order.forecast, &outlook, &item)?,
        };
        let name = self.id.unwrap_or_else(|| at.name());
        let key = SimulatedItem::key([shared.seed, item.seed], &name);
        Some(ValidItem {
            item: SimulatedItem {
                item,
                goods,
                season_end,
                outlook,
                truth,
                past,
                key,
                demand_key: None,
                role: Role::Alone,
            },
            listing,
            unit_load,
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
                "forecast is missing; engine, joint, network and days_of_cover policies need it, or forecasts",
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
        Listing {
            id: self.id.clone(),
            group: self.group.clone(),
            accounting,
            known,
            role: Role::Alone,
        }
    }
}
