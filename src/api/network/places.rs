//! What a warehouse and its stores need, beyond being valid order requests.

use std::collections::HashMap;
use std::hash::Hash;

use super::WarehouseRequest;
use crate::api::faults::{At, Faults, number};
use crate::api::limits;
use crate::api::orders::check::Check;
use crate::api::orders::{CalendarRequest, ForecastRequest, OrderRequest, ValidOrder};
use crate::api::problem::FaultCode;
use crate::inventory::{Calendar, HorizonEnd, Item, Step};
use crate::network::{Horizon, Network};
use crate::order::{Method, Warning, WarningCode};

/// What most stores have, of those that have any. Of equals, the least.
fn usual<T: Copy, K: Hash + Ord + Copy>(
    all: impl Iterator<Item = T>,
    key: impl Fn(T) -> K,
) -> Option<T> {
    let mut counts = HashMap::<K, (usize, T)>::new();
    all.for_each(|own| counts.entry(key(own)).or_insert((0, own)).0 += 1);
    counts.into_iter().max_by(|a, b| a.1.0.cmp(&b.1.0).then(b.0.cmp(&a.0))).map(|(_, (_, own))| own)
}

fn dates(calendar: Calendar) -> [jiff::civil::Date; 2] {
    [calendar.date(0), calendar.date(1)]
}

impl WarehouseRequest {
    pub(crate) fn has_customers(&self) -> bool {
        self.forecast.is_some() || self.customer_orders.as_ref().is_some_and(|own| !own.is_empty())
    }

    /// As an order request. What it leaves out of its step, calendar and season is the stores'.
    pub(crate) fn to_order(&self, stores: &[&Item]) -> OrderRequest {
        let mut order = self.with_forecast(self.forecast.clone().unwrap_or_default());
        let step = usual(stores.iter().map(|store| store.step), |step| step.size().to_bits());
        order.quantity_step = self.quantity_step.or(step.map(Step::size));
        let calendar = usual(stores.iter().filter_map(|store| store.calendar), dates);
        let inherited = calendar.map(|own| CalendarRequest::new(own.start.to_string(), own.period));
        order.calendar = order.calendar.or(inherited);
        order.shelf_life = None;
        if !self.has_customers() {
            order.costs.shortage = order.costs.shortage.or(Some(0.0));
        }
        if self.forecast.is_none() {
            let stops = !stores.is_empty()
                && stores.iter().all(|store| store.horizon_end == HorizonEnd::Stop);
            order.horizon_end = self.horizon_end.or(stops.then_some(HorizonEnd::Stop));
            // Long enough that no supplier is out of reach.
            let (mut ignored, step) = (Faults::default(), step.unwrap_or(Step::ONE));
            let own = self.calendar.as_ref().and_then(|own| {
                Some(Calendar { start: own.start.parse().ok()?, period: own.period })
            });
            let suppliers =
                order.suppliers(At::Root, &mut Check::new(&mut ignored, step, own.or(calendar)));
            let arrivals =
                suppliers.iter().map(|supplier| supplier.schedule.earliest_arrival(0) + 1);
            let periods = stores.iter().map(|store| store.demand.periods()).chain(arrivals).max();
            let nothing = vec![0.0; periods.unwrap_or(1).min(limits::PERIODS)];
            order.forecast = ForecastRequest::from_mean(nothing.clone());
            order.forecast.std_dev = Some(nothing);
        }
        order
    }

    /// `stores` are the valid ones.
    pub(crate) fn validate(
        &self,
        at: At,
        stores: &[&Item],
        faults: &mut Faults,
    ) -> Option<ValidOrder> {
        self.check(at, faults);
        let mut valid = self.to_order(stores).validate(at, faults)?;
        let is_season = valid.item.horizon_end == HorizonEnd::Stop;
        let is_bought = valid.item.suppliers.iter().any(|own| own.schedule.next_order(0).is_some());
        if is_season
            && is_bought
            && valid.item.costs.base_price == 0.0
            && stores.iter().any(|store| store.costs.base_price > 0.0)
        {
            let message = "the warehouse's supplier has no unit_price, so what is left at the season's end counts as free; send its price";
            valid.warnings.push(Warning::new(WarningCode::MissingPrice, message));
        }
        Some(valid)
    }

    /// The faults that an order request would not have.
    pub(crate) fn check(&self, at: At, faults: &mut Faults) {
        if self.has_customers() && self.unmet_demand.is_none() {
            let detail = "unmet_demand is missing; the warehouse has customers of its own, so say whether their demand is lost or backordered";
            faults.add(at.field("unmet_demand"), FaultCode::MissingField, detail);
        }
        if self.rules.as_ref().is_some_and(|rules| rules.average_fill_rate.is_some()) {
            let (rules, detail) = (
                at.field("rules"),
                "a warehouse cannot have an average_fill_rate; set it at the stores, or use fill_rate",
            );
            faults.add(rules.field("average_fill_rate"), FaultCode::UnsupportedRule, detail);
        }
        let ids = self.suppliers.iter().flatten().map(|supplier| &supplier.id);
        for (index, _) in ids.enumerate().filter(|(_, id)| **id == self.id && !id.is_empty()) {
            let (suppliers, detail) = (
                at.field("suppliers"),
                "the warehouse cannot supply itself; send the id of its own supplier",
            );
            faults.add(suppliers.index(index).field("id"), FaultCode::Conflict, detail);
        }
        let ageing = self.with_forecast(ForecastRequest::default()).needs_shelf_life();
        if let Some(field) = self.shelf_life.as_ref().map(|_| "shelf_life").or(ageing) {
            let detail = format_args!(
                "goods do not age at the warehouse in this model; remove {field}, and give each store the life that a shipment has on arrival"
            );
            faults.add_final(at.field("shelf_life"), FaultCode::UnsupportedRule, detail);
        }
        check_method(at, self.method, faults);
    }
}

pub(crate) fn check_method(at: At, method: Option<Method>, faults: &mut Faults) {
    if !matches!(method, None | Some(Method::Auto | Method::Dp))
        && faults.is_sound(at.field("method"))
    {
        let detail = "this method cannot plan a warehouse together with its stores; use auto or dp";
        faults.add(at.field("method"), FaultCode::UnsupportedRule, detail);
    }
}

/// What all places of a product must have in common.
pub(crate) struct Common<'a> {
    warehouse: &'a Item,
    /// With shared paths: their weights, if any place has samples.
    shared: Option<Option<Vec<f64>>>,
}

/// The weights of a forecast's own paths; `None` if it has none.
fn weights(item: &Item) -> Option<&[f64]> {
    let paths = item.demand.laws().is_none().then(|| item.demand.paths())?;
    Some(&paths.weights()[..paths.count()])
}

impl<'a> Common<'a> {
    pub fn new(warehouse: &'a Item, stores: &[&Item], shared_paths: bool) -> Self {
        let sampled = stores
            .iter()
            .filter(|store| !store.demand.is_certain())
            .filter_map(|store| weights(store));
        let likeness = |own: &[f64]| {
            (
                own.len(),
                own.iter()
                    .zip(1..)
                    .map(|(weight, at)| weight * f64::from(at).sqrt())
                    .sum::<f64>()
                    .to_bits(),
            )
        };
        let shared = shared_paths.then(|| usual(sampled, likeness).map(<[f64]>::to_vec));
        Self { warehouse, shared }
    }

    /// For a store, or the warehouse itself, whose request stands at `at`.
    pub fn check(&self, at: At, place: &Item, faults: &mut Faults) {
        let warehouse = self.warehouse;
        if place.step != warehouse.step {
            let [own, other] = [place.step, warehouse.step].map(|step| number(step.size()));
            let detail = format_args!(
                "quantity_step is {own}, but the warehouse counts in steps of {other}; send the same for every place"
            );
            faults.add(at.field("quantity_step"), FaultCode::Conflict, detail);
        }
        if let Some(([start, next], _)) =
            warehouse.calendar.map(dates).zip(place.calendar.map(dates)).filter(|(a, b)| a != b)
        {
            let detail = format_args!(
                "the calendar differs from the warehouse's, whose periods start on {start} and {next}; send the same one"
            );
            faults.add(at.field("calendar"), FaultCode::Conflict, detail);
        }
        let sells = warehouse.demand.mean_per_period() > 0.0;
        if !sells
            && warehouse.horizon_end == HorizonEnd::Stop
            && place.horizon_end != HorizonEnd::Stop
        {
            let detail = "the warehouse's season stops, but this store keeps selling; set horizon_end to stop here too";
            faults.add(at.field("horizon_end"), FaultCode::Conflict, detail);
        }
        let Some(shared) = self.shared.as_ref().filter(|_| !place.demand.is_certain()) else {
            return;
        };
        let detail = match (weights(place), shared) {
            (None, _) => "shared_paths needs forecast.samples; send them, or remove shared_paths".into(),
            (Some(own), Some(shared)) if own.len() != shared.len() => {
                format!("shared_paths needs as many paths in every forecast, and the others have {}; send that many", shared.len())
            }
            (Some(own), Some(shared)) if own.iter().zip(shared).any(|(a, b)| (a - b).abs() > 1e-9) => {
                "shared_paths needs the same weights in every forecast; send those of the other stores".into()
            }
            _ => return,
        };
        faults.add(at.field("forecast"), FaultCode::Conflict, detail);
    }
}

/// The stores' paths are in memory together. `at` is the list of stores.
pub(crate) fn check_size(at: At, network: &Network, faults: &mut Faults) {
    let (periods, stores) = (Horizon::new(network).played, network.stores.len());
    if periods > limits::NETWORK_PERIODS || stores * periods > limits::NETWORK_STORE_PERIODS {
        let detail = format_args!(
            "the plan would span {periods} periods, and the stores are {stores}; the limits are {} periods, and {} for the two multiplied; send fewer stores, or use longer periods",
            limits::NETWORK_PERIODS,
            limits::NETWORK_STORE_PERIODS
        );
        faults.add(at, FaultCode::TooLarge, detail);
    }
}
