//! The fields of a joint order, and the validation of those that the items share.

use std::collections::HashSet;

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::api::faults::{At, Faults};
use crate::api::orders::OrderRequest;
use crate::api::problem::FaultCode;
use crate::api::{Entry, limits};
use crate::joint::{Terms, Truck};

/// Items that share suppliers, trucks or a budget.
#[derive(Clone, Debug, Default, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct JointRequest {
    /// Each as for `/v1/orders/recommend`. An item's own `order_cost` is the cost of one order line.
    #[schema(value_type = Vec<OrderRequest>, max_items = 50000)]
    pub items: Vec<Entry<OrderRequest>>,
    /// What the items share, matched with their own suppliers by id. A supplier that is not listed
    /// has no shared terms.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(max_items = 1000)]
    pub suppliers: Option<Vec<SharedSupplierRequest>>,
    /// The most that today's purchase orders may be worth together. Order costs, surcharges and
    /// trucks are not counted.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(minimum = 0, maximum = 1e12)]
    pub budget: Option<f64>,
    /// As for a batch; default false.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub pool_seasonality: Option<bool>,
}

impl JointRequest {
    /// These [`OrderRequest`]s, which share nothing until `suppliers` or `budget` is set.
    pub fn new(items: impl IntoIterator<Item = impl Into<Entry<OrderRequest>>>) -> Self {
        Self { items: items.into_iter().map(Into::into).collect(), ..Self::default() }
    }
}

/// A supplier's terms for a whole purchase order.
#[derive(Clone, Debug, Default, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct SharedSupplierRequest {
    /// As in the items' `suppliers`; `default` for items that have none.
    #[schema(min_length = 1, max_length = 256)]
    pub id: String,
    /// Money per purchase order, whatever its lines; default 0.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(minimum = 0, maximum = 1e12)]
    pub order_cost: Option<f64>,
    /// The least that a purchase order may be worth, at the prices paid.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(minimum = 0, maximum = 1e12)]
    pub min_value: Option<f64>,
    /// Allows an order below `min_value`, for this much money. For free freight from a value on,
    /// it is the freight.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(minimum = 0, maximum = 1e12)]
    pub below_min_surcharge: Option<f64>,
    /// What the order travels in.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub truck: Option<TruckRequest>,
}

/// A truck or container. It needs at least one capacity.
#[derive(Clone, Debug, Default, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct TruckRequest {
    /// Per truck, in the unit of the items' `unit_weight`.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(minimum = 0.000001, maximum = 1e12)]
    pub max_weight: Option<f64>,
    /// Per truck, in the unit of the items' `unit_volume`.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(minimum = 0.000001, maximum = 1e12)]
    pub max_volume: Option<f64>,
    /// Per truck, by the items' `units_per_pallet`.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(minimum = 0.000001, maximum = 1e12)]
    pub max_pallets: Option<f64>,
    /// Money per truck, full or not; default 0.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(minimum = 0, maximum = 1e12)]
    pub cost: Option<f64>,
    /// The most trucks for one purchase order; default no limit.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(minimum = 1, maximum = 1000000)]
    pub max_count: Option<i64>,
}

fn money(at: At, amount: Option<f64>, faults: &mut Faults) -> Option<f64> {
    amount.filter(|&amount| faults.range(at, amount, 0.0..=limits::MONEY))
}

/// The terms and the budget, from the fields `suppliers` and `budget` of the request at `at`.
pub(crate) fn read_shared(
    at: At,
    suppliers: Option<&[SharedSupplierRequest]>,
    budget: Option<f64>,
    faults: &mut Faults,
) -> (Vec<Terms>, Option<f64>) {
    let (list, mut ids) = (at.field("suppliers"), HashSet::new());
    let suppliers =
        suppliers.filter(|all| faults.length(list, all.len(), 0..=limits::JOINT_SUPPLIERS));
    let mut terms = Vec::new();
    for (index, supplier) in suppliers.unwrap_or_default().iter().enumerate() {
        let at = list.index(index);
        faults.unique_id(at.field("id"), &supplier.id, &mut ids);
        terms.push(supplier.validate(at, faults));
    }
    (terms, money(at.field("budget"), budget, faults))
}

impl SharedSupplierRequest {
    /// A supplier without shared terms yet.
    pub fn new(id: impl Into<String>) -> Self {
        Self { id: id.into(), ..Self::default() }
    }

    fn validate(&self, at: At, faults: &mut Faults) -> Terms {
        let at_surcharge = at.field("below_min_surcharge");
        if self.below_min_surcharge.is_some()
            && self.min_value.is_none()
            && faults.is_sound(at.field("min_value"))
        {
            let detail = "below_min_surcharge needs a min_value; send one, or use order_cost";
            faults.add(at_surcharge, FaultCode::Conflict, detail);
        }
        let surcharge = money(at_surcharge, self.below_min_surcharge, faults);
        // A minimum that costs nothing to miss is none.
        let min_value = money(at.field("min_value"), self.min_value, faults)
            .filter(|&value| value > 0.0 && surcharge != Some(0.0));
        Terms {
            id: self.id.clone(),
            order_cost: money(at.field("order_cost"), self.order_cost, faults).unwrap_or(0.0),
            min_value: min_value.unwrap_or(0.0),
            surcharge: min_value.and(surcharge),
            truck: self.truck.as_ref().map(|truck| truck.validate(at.field("truck"), faults)),
        }
    }
}

impl TruckRequest {
    fn validate(&self, at: At, faults: &mut Faults) -> Truck {
        let capacities = [
            ("max_weight", self.max_weight),
            ("max_volume", self.max_volume),
            ("max_pallets", self.max_pallets),
        ];
        if capacities.iter().all(|(_, most)| most.is_none()) && faults.is_sound(at) {
            let detail = "the truck has no capacity; send max_weight, max_volume or max_pallets";
            faults.add(at, FaultCode::MissingField, detail);
        }
        let capacity = capacities.map(|(name, most)| {
            most.filter(|&most| {
                faults.range(at.field(name), most, limits::LEAST_LOAD..=limits::LOAD)
            })
        });
        let most = self
            .max_count
            .filter(|&most| faults.whole(at.field("max_count"), most, 1..=limits::TRUCKS));
        Truck {
            capacity: capacity.map(|most| most.unwrap_or(f64::INFINITY)),
            cost: money(at.field("cost"), self.cost, faults).unwrap_or(0.0),
            most: most.map_or(u32::MAX, |most| most as u32),
        }
    }
}
