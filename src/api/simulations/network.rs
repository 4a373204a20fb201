//! Validates a simulated warehouse and its stores.

use std::collections::HashSet;

use super::item::{Shared, ValidItem};
use super::{
    PolicyRequest, PolicyType, SimulationItemRequest, SimulationNetworkRequest, SimulationRequest,
    SimulationWarehouseRequest,
};
use crate::api::faults::{At, Faults, excerpt};
use crate::api::limits;
use crate::api::network::places::{Common, check_size};
use crate::api::problem::FaultCode;
use crate::inventory::Item;
use crate::network::{Network, Place};
use crate::simulation::{OrderRule, Role, SimulatedItem, SimulationWarning, SimulationWarningCode};

const USUAL_SERVICE_LEVEL: f64 = 0.9;

/// Where an item or a store stands in the request.
#[derive(Clone, Copy)]
pub(super) struct Address {
    pub network: Option<usize>,
    pub index: usize,
}

impl Address {
    pub fn visit<T>(self, at: impl FnOnce(At) -> T) -> T {
        match self.network {
            None => at(At::Root.field("items").index(self.index)),
            Some(network) => {
                at(At::Root.field("networks").index(network).field("stores").index(self.index))
            }
        }
    }
}

impl std::fmt::Display for Address {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self.network {
            None => write!(out, "items[{}]", self.index),
            Some(network) => write!(out, "networks[{network}].stores[{}]", self.index),
        }
    }
}

/// Gives the entries of a list their addresses.
pub(super) fn addressed<T>(
    network: Option<usize>,
    list: impl IntoIterator<Item = T>,
) -> impl Iterator<Item = (Address, T)> {
    list.into_iter().enumerate().map(move |(index, item)| (Address { network, index }, item))
}

impl SimulationRequest {
    pub(super) fn networks(&self) -> &[SimulationNetworkRequest] {
        self.networks.as_deref().unwrap_or_default()
    }

    /// The items, then the networks' stores.
    pub(super) fn sellers(&self) -> impl Iterator<Item = (Address, &SimulationItemRequest)> {
        let networks = self.networks().iter().enumerate();
        let stores = networks.flat_map(|(index, network)| addressed(Some(index), &network.stores));
        addressed(None, &self.items).chain(stores)
    }

    /// Whether the lists are neither empty nor too long.
    pub(super) fn has_items(&self, faults: &mut Faults) -> bool {
        let (items, networks) = (At::Root.field("items"), At::Root.field("networks"));
        let fewest = usize::from(self.networks().is_empty());
        let mut fits = faults.length(items, self.items.len(), fewest..=limits::SIMULATED_ITEMS);
        for (index, network) in self.networks().iter().enumerate() {
            let allowed = 1..=limits::SHARING_ITEMS as usize - 1;
            fits &=
                faults.length(networks.index(index).field("stores"), network.stores.len(), allowed);
        }
        fits
    }

    /// Refuses what does not go together with networks, or needs them.
    pub(super) fn check_networks(&self, faults: &mut Faults) {
        let (networks, policies) = (At::Root.field("networks"), At::Root.field("policies"));
        let mut ids = HashSet::new();
        for (index, network) in self.networks().iter().enumerate() {
            if let Some(id) = &network.id {
                faults.unique_id(networks.index(index).field("id"), id, &mut ids);
            }
        }
        let has_networks = !self.networks().is_empty();
        if has_networks && self.shares_anything() {
            let detail = "networks cannot be simulated together with shared suppliers or a budget; remove those, or the networks";
            faults.add(networks, FaultCode::Conflict, detail);
        }
        for (index, policy) in self.policies.iter().enumerate() {
            let (field, detail) = match policy.kind {
                PolicyType::Joint | PolicyType::Recorded if has_networks => (
                    "type",
                    "a policy of this type cannot run networks; use network, engine or a simple rule",
                ),
                PolicyType::Network if !has_networks => {
                    ("type", "a policy of type network needs networks; send them, or use engine")
                }
                PolicyType::Engine if !has_networks && policy.warehouse_service_level.is_some() => {
                    (
                        "warehouse_service_level",
                        "warehouse_service_level needs networks; send them, or remove it",
                    )
                }
                _ => continue,
            };
            faults.add(policies.index(index).field(field), FaultCode::Conflict, detail);
        }
    }
}

impl SimulationNetworkRequest {
    /// The warehouse, then its stores. `None` without a fault if the request's stop fired.
    pub(super) fn validate(
        self,
        index: usize,
        shared: &Shared,
        policies: &[PolicyRequest],
        faults: &mut Faults,
    ) -> Option<Vec<ValidItem>> {
        let (list, faults_before) = (At::Root.field("networks"), faults.count());
        let at = list.index(index);
        let (at_stores, at_warehouse) = (at.field("stores"), at.field("warehouse"));
        let (name, shared_paths) =
            (self.id.unwrap_or_else(|| at.name()), self.shared_paths == Some(true));
        if let Some(twin) =
            self.stores.iter().position(|own| own.id.as_ref() == Some(&self.warehouse.id))
        {
            let detail = "the warehouse has this id too; give the store its own";
            faults.add(at_stores.index(twin).field("id"), FaultCode::Duplicate, detail);
        }
        let (mut places, mut points) = (Vec::new(), 0);
        for (index, store) in self.stores.into_iter().enumerate() {
            shared.stop.check().ok()?;
            let at = at_stores.index(index);
            let own = store.id.clone().unwrap_or_else(|| at.name());
            let valid = store.at_place(&name, own).validate(at, shared, policies, faults);
            points += valid.as_ref().map_or(0, |valid| valid.item.item.demand.points());
            if points > limits::NETWORK_FORECAST_VALUES {
                let detail = format!(
                    "the stores' forecasts hold over {} values in all; send shorter ones",
                    limits::NETWORK_FORECAST_VALUES
                );
                faults.add(at_stores, FaultCode::TooLarge, detail);
                return None;
            }
            shared.can_draw(at_stores, index, faults).then_some(())?;
            places.push(valid);
        }
        let stores: Vec<_> = places.iter().flatten().map(|store| &store.item).collect();
        let id = self.warehouse.id.clone();
        let warehouse =
            self.warehouse.validate(at_warehouse, (&name, &stores), shared, policies, faults)?;

        let items: Vec<_> = stores.iter().map(|store| &store.item).collect();
        let common = Common::new(&warehouse.item.item, &items, shared_paths);
        common.check(at_warehouse, &warehouse.item.item, faults);
        for (index, store) in places.iter().enumerate() {
            store
                .iter()
                .for_each(|store| common.check(at_stores.index(index), &store.item.item, faults));
        }
        let mut stores: Vec<_> = places.into_iter().collect::<Option<_>>()?;
        if let Some(options) = warehouse.policies.iter().find_map(|policy| match policy.rule {
            OrderRule::Network(options) => Some(options),
            _ => None,
        }) {
            let place = |id, item| Place { id, item, options };
            let network = Network {
                warehouse: place(Some(&id), &warehouse.item.item),
                stores: stores.iter().map(|store| place(None, &store.item.item)).collect(),
                shared_paths,
            };
            check_size(at_stores, &network, faults);
        }
        stores.iter_mut().for_each(|store| store.supply_from(&id, &warehouse));
        let mut places: Vec<_> = [warehouse].into_iter().chain(stores).collect();
        let demand_key = shared_paths.then(|| SimulatedItem::key([shared.seed, 0], &name));
        places.iter_mut().for_each(|place| place.item.demand_key = demand_key);
        (faults.count() == faults_before).then_some(places)
    }
}

impl SimulationItemRequest {
    /// Named as a place of a network, and grouped with that place's other products.
    fn at_place(self, network: &str, place: String) -> Self {
        Self { id: Some(format!("{network}/{place}")), group: self.group.or(Some(place)), ..self }
    }
}

impl SimulationWarehouseRequest {
    fn validate(
        self,
        at: At,
        (network, stores): (&str, &[&SimulatedItem]),
        shared: &Shared,
        policies: &[PolicyRequest],
        faults: &mut Faults,
    ) -> Option<ValidItem> {
        let request = self.in_period_0();
        faults.id(at.field("id"), &self.id);
        request.check(at, faults);
        let has_forecast = self.forecast.is_some();
        if self.demand.is_some() && !has_forecast {
            let detail = "forecast is missing; demand gives the warehouse customers of its own, so send their forecast, or remove demand";
            faults.add(at.field("forecast"), FaultCode::MissingField, detail);
        }
        let items: Vec<&Item> = stores.iter().map(|store| &store.item).collect();
        let own = SimulationItemRequest {
            demand: self.demand.or_else(|| (!has_forecast).then(|| vec![0.0; shared.periods])),
            fixed_orders: self.fixed_orders,
            policy_settings: self.policy_settings,
            accounting: self.accounting,
            cover_targets: self.cover_targets,
            ..request.to_order(&items).into()
        };
        let mut valid = own.at_place(network, self.id).validate(at, shared, policies, faults)?;
        let has_customers = request.has_customers();
        valid.set_role(Role::Warehouse { has_customers });
        valid.listing.known.selling_price |= !has_customers;
        if !has_forecast && valid.item.season_end.is_some() {
            valid.item.season_end =
                stores.iter().filter_map(|store| store.season_end).max().or(valid.item.season_end);
            valid
                .warnings
                .retain(|warning| warning.code != SimulationWarningCode::SeasonUnfinished);
        }
        for (own, policy) in valid.policies.iter_mut().zip(policies) {
            if let OrderRule::Engine(options) = own.rule {
                let service_level = policy.warehouse_service_level.unwrap_or(USUAL_SERVICE_LEVEL);
                own.rule = OrderRule::Warehouse { options, service_level };
            }
        }
        Some(valid)
    }
}

impl ValidItem {
    fn set_role(&mut self, role: Role) {
        (self.item.role, self.listing.role) = (role, role);
    }

    fn supply_from(&mut self, id: &str, warehouse: &Self) {
        let (own, source) = (&mut self.listing, &warehouse.listing);
        if !own.known.unit_cost {
            (own.known.unit_cost, own.accounting.unit_cost) =
                (source.known.unit_cost, source.accounting.unit_cost);
        }
        match self.item.item.suppliers.iter().position(|supplier| supplier.id == id) {
            Some(warehouse) => self.set_role(Role::Store { warehouse }),
            None => {
                let message = format!(
                    "no supplier of this store is the warehouse, {}, so the store orders by itself; check the ids",
                    excerpt(id, 60)
                );
                let warning =
                    SimulationWarning::new(SimulationWarningCode::SupplierLeftOut, message);
                self.warnings.push(warning.of_item(own.id.as_deref().unwrap_or_default()));
            }
        }
    }
}
