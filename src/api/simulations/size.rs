//! How large a simulation is, which is checked before any of it is worked on.

use super::{
    PolicyRequest, PolicyType, SimulationItemRequest, SimulationRequest, SimulationWarehouseRequest,
};
use crate::api::faults::{At, Faults};
use crate::api::limits;
use crate::api::orders::{ForecastRequest, SupplierRequest};
use crate::api::problem::FaultCode;
use crate::inventory::USUAL_HORIZON;

const USUAL_REPLICATIONS: usize = 30;

impl SimulationItemRequest {
    pub(super) fn has_hidden_demand(&self) -> bool {
        self.demand.is_none() && self.recorded.is_some()
    }

    pub(super) fn has_drawn_demand(&self) -> bool {
        self.demand.is_none() && self.recorded.is_none()
    }

    fn is_random(&self) -> bool {
        let newest_first = self.shelf_life.as_ref().and_then(|life| life.newest_first_share);
        self.demand.is_none()
            || newest_first.is_some_and(|share| share > 0.0 && share < 1.0)
            || self.suppliers.iter().flatten().any(has_random_lead_time)
    }
}

fn has_random_lead_time(supplier: &SupplierRequest) -> bool {
    supplier.lead_time_probabilities.iter().flatten().filter(|&&chance| chance > 0.0).count() > 1
}

impl PolicyRequest {
    /// Whether each period of this policy calls the engine or the forecaster.
    fn is_slow_with(&self, forecast: Option<&ForecastRequest>) -> bool {
        let learns = forecast.is_some_and(|forecast| forecast.history.is_some());
        self.kind.calls_engine() || (self.kind == PolicyType::DaysOfCover && learns)
    }
}

impl SimulationRequest {
    fn warehouses(&self) -> impl Iterator<Item = &SimulationWarehouseRequest> {
        self.networks().iter().map(|network| &network.warehouse)
    }

    pub(super) fn draws_demand(&self) -> bool {
        self.sellers().any(|(_, item)| item.has_drawn_demand())
            || self.warehouses().any(|own| own.forecast.is_some() && own.demand.is_none())
    }

    pub(super) fn is_random(&self) -> bool {
        self.draws_demand()
            || self.sellers().any(|(_, item)| item.is_random())
            || self.warehouses().flat_map(|own| &own.suppliers).flatten().any(has_random_lead_time)
    }

    pub(super) fn shares_anything(&self) -> bool {
        self.budget.is_some() || self.suppliers.as_ref().is_some_and(|all| !all.is_empty())
    }

    pub(super) fn periods(&self, faults: &mut Faults) -> Option<usize> {
        let most = limits::SIMULATED_PERIODS;
        if let Some(periods) = self.periods {
            let fits = faults.whole(At::Root.field("periods"), periods, 1..=most as i64);
            return fits.then_some(periods as usize);
        }
        let Some((address, item)) = self.sellers().find(|(_, item)| !item.has_drawn_demand())
        else {
            let forecast = self.sellers().next()?.1.forecast.as_ref();
            let length = forecast.and_then(|forecast| forecast.length(&[]));
            return Some(length.unwrap_or(USUAL_HORIZON).min(most));
        };
        address.visit(|item_at| {
            let recorded = item_at.field("recorded");
            let (at, length) = match &item.demand {
                Some(demand) => (item_at.field("demand"), demand.len()),
                None => (recorded.field("sales"), item.recorded.as_ref()?.sales.len()),
            };
            faults.length(at, length, 1..=most).then_some(length)
        })
    }

    pub(super) fn replications(&self, faults: &mut Faults) -> usize {
        let given = self.replications.filter(|&given| {
            faults.whole(At::Root.field("replications"), given, 1..=limits::REPLICATIONS)
        });
        if self.is_random() { given.map_or(USUAL_REPLICATIONS, |given| given as usize) } else { 1 }
    }

    /// Whether the work is within the limits. `runs` is replications times lost shares.
    pub(super) fn fits(&self, periods: usize, runs: usize, faults: &mut Faults) -> bool {
        let forecasts = || {
            let sellers = self.sellers().map(|(_, item)| item.forecast.as_ref());
            sellers.chain(self.warehouses().map(|own| own.forecast.as_ref()))
        };
        let (items, has_networks) = (forecasts().count(), !self.networks().is_empty());
        let pairs = items * self.policies.len();
        let slow = |forecast| self.policies.iter().filter(|own| own.is_slow_with(forecast)).count();
        let each = periods as f64 * runs as f64;
        let sharers = if self.shares_anything() || has_networks { items } else { 0 };
        // Each with its limit, its name, what to send fewer of, and whether it grows with the runs.
        let sizes = [
            (
                sharers as f64,
                limits::SHARING_ITEMS,
                "with suppliers, a budget or networks, the number of items, warehouses and stores",
                "items",
                false,
            ),
            (
                (sharers * self.policies.len() * periods) as f64,
                limits::SHARING_ITEM_PERIODS,
                "with suppliers, a budget or networks, items times policies times periods",
                "of any of them",
                false,
            ),
            (
                pairs as f64,
                limits::ITEM_POLICIES,
                "items times policies",
                "items or policies",
                false,
            ),
            (
                pairs as f64 * each,
                limits::SIMULATED_ITEM_PERIODS,
                "items times policies times periods times replications times lost shares",
                "of any of them",
                true,
            ),
            (
                forecasts().map(slow).sum::<usize>() as f64 * each,
                limits::SIMULATED_DECISIONS,
                "the number of calls to the engine or the forecaster (items times such policies times periods times replications times lost shares)",
                "of any of them",
                true,
            ),
        ];
        let Some((size, most, what, fewer, is_by_run)) =
            sizes.into_iter().find(|(size, most, ..)| size > most)
        else {
            return true;
        };
        let at = At::Root.field(if is_by_run && size / runs as f64 <= most {
            "replications"
        } else if has_networks {
            "networks"
        } else {
            "items"
        });
        let detail = format!("{what} is {size}; the limit is {most}, so send fewer {fewer}");
        faults.add(at, FaultCode::TooLarge, detail);
        false
    }
}
