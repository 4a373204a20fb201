//! The fields of a simulation request, apart from its items.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::{CoverTargetsRequest, SimulationItemRequest, SimulationNetworkRequest};
use crate::api::joint::SharedSupplierRequest;
use crate::order::Method;
use crate::simulation::SimulationDetail;

/// Policies to compare on the same demand. Items times periods times replications times policies
/// times lost shares may be at most 2 billion, of which 500,000 may call the engine or the
/// forecaster. Items times policies may be at most 50,000. The forecasts that demand is drawn from
/// may hold 20 million points of distributions. With `suppliers`, `budget` or `networks`, there may be
/// 5,000 items, and items times periods times policies may be at most 2 million. Each warehouse and
/// store counts as an item.
#[derive(Clone, Debug, Default, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct SimulationRequest {
    /// The items, which all run for the same periods. At least one, unless there are `networks`.
    #[serde(default)]
    #[schema(max_items = 20000)]
    pub items: Vec<SimulationItemRequest>,
    /// Products that each have a warehouse and the stores that it supplies.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(max_items = 2500)]
    pub networks: Option<Vec<SimulationNetworkRequest>>,
    /// The ways of ordering to compare.
    #[schema(min_items = 1, max_items = 16)]
    pub policies: Vec<PolicyRequest>,
    /// What the items share, as in a joint order. Every policy pays these costs.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(max_items = 1000)]
    pub suppliers: Option<Vec<SharedSupplierRequest>>,
    /// The most that one period's orders may be worth together. Only a `joint` policy keeps to it.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(minimum = 0, maximum = 1e12)]
    pub budget: Option<f64>,
    /// The name of the policy that the others are compared with; default the first of type
    /// `recorded`, or else the first.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(min_length = 1, max_length = 256)]
    pub baseline: Option<String>,
    /// Periods to simulate. Default: the length of `demand` or `recorded`, or else of the first
    /// item's forecast.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(minimum = 1, maximum = 10000)]
    pub periods: Option<i64>,
    /// Periods at the start that are run but not measured; default 0.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(minimum = 0, maximum = 9999)]
    pub warm_up: Option<i64>,
    /// Runs with fresh random demand and lead times; default 30. If nothing is random, 1 is run.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(minimum = 1, maximum = 1000000)]
    pub replications: Option<i64>,
    /// The level of the intervals; default 0.95.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(minimum = 0.5, maximum = 0.999)]
    pub confidence: Option<f64>,
    /// A factor by which drawn demand is more spread out than the policies' forecast; default 1.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(minimum = 1, maximum = 10)]
    pub demand_spread: Option<f64>,
    /// The Delta method's assumptions, for items with `recorded` and no `demand`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub delta: Option<DeltaRequest>,
    /// Whether items with `forecast.history` estimate their season factors together, from the
    /// histories as sent; default false.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub pool_seasonality: Option<bool>,
    /// For the items that have none of their own.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub cover_targets: Option<CoverTargetsRequest>,
    /// How far the reply breaks the results down; default `items`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub detail: Option<SimulationDetail>,
    /// For demand and lead times; default 0.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(minimum = 0, maximum = 9007199254740991_i64)]
    pub seed: Option<i64>,
}

impl SimulationRequest {
    /// Compares these policies on these items.
    pub fn new(items: Vec<SimulationItemRequest>, policies: Vec<PolicyRequest>) -> Self {
        Self { items, policies, ..Self::default() }
    }
}

/// What to assume about demand that the past did not record.
#[derive(Clone, Debug, Default, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct DeltaRequest {
    /// The shares of demand, each from 0 to 0.9, that the past may have lost; default 0.02, 0.05 and
    /// 0.1.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[serde(default, deserialize_with = "crate::api::lists::unless_empty")]
    #[schema(max_items = 10)]
    pub lost_shares: Option<Vec<f64>>,
    /// Stock nearly ran out if it closed at no more than this many periods of mean sales; default 0.1.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(minimum = 0, maximum = 10)]
    pub near_stockout: Option<f64>,
}

/// `engine` asks for a recommendation each period, `joint` for a joint order, and `network` for the
/// orders of each warehouse and its stores together. `min_max`, `reorder_point`,
/// `order_up_to` and `days_of_cover` compare the inventory position with a level.
/// `fixed_orders` places the item's `fixed_orders`, and `recorded` receives what its `recorded` past
/// did.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum PolicyType {
    #[default]
    Engine,
    Joint,
    MinMax,
    ReorderPoint,
    OrderUpTo,
    DaysOfCover,
    FixedOrders,
    Recorded,
    Network,
}

/// A way of ordering. An item's `policy_settings` replace the levels given here.
#[derive(Clone, Debug, Default, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct PolicyRequest {
    /// Unique among the policies.
    #[schema(min_length = 1, max_length = 256)]
    pub name: String,
    /// The kind of policy.
    #[serde(rename = "type")]
    pub kind: PolicyType,
    /// For `engine`, `joint` and `network`: how each order is found; default the item's own `method`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub method: Option<Method>,
    /// For `engine`: the robustness factor of a method that has one.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(minimum = 0, maximum = 1)]
    pub robustness: Option<f64>,
    /// For `engine`, `joint` and `network`: whether it orders as if the goods kept, while they still
    /// expire; default false. It shows what knowing the `shelf_life` is worth.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub ignore_shelf_life: Option<bool>,
    /// For `engine` with `networks`: the cycle service level that each warehouse keeps towards its
    /// stores; default 0.9.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(minimum = 0.01, maximum = 0.999)]
    pub warehouse_service_level: Option<f64>,
    /// For `min_max`: the position, in stock units, at or under which it orders.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(minimum = -1e9, maximum = 1e9)]
    pub min: Option<f64>,
    /// For `min_max`: the position that it orders up to, in stock units.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(minimum = 0, maximum = 1e9)]
    pub max: Option<f64>,
    /// For `reorder_point`: the position, in stock units, at or under which it orders.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(minimum = -1e9, maximum = 1e9)]
    pub reorder_point: Option<f64>,
    /// For `reorder_point`: stock units, ordered as many times as it takes to pass that point.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(minimum = 0.000001, maximum = 1e9)]
    pub quantity: Option<f64>,
    /// For `order_up_to`: the position that it orders up to, in stock units.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(minimum = 0, maximum = 1e9)]
    pub level: Option<f64>,
    /// For `days_of_cover`: it orders up to the mean forecast of this many periods, from today.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(minimum = 0, maximum = 1000)]
    pub cover: Option<f64>,
    /// For the types that do not call the engine: the supplier to order from; default each item's first.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(min_length = 1, max_length = 256)]
    pub supplier: Option<String>,
}

impl PolicyRequest {
    /// A policy without levels yet.
    pub fn new(name: impl Into<String>, kind: PolicyType) -> Self {
        Self { name: name.into(), kind, ..Self::default() }
    }
}

/// One item's own levels for one policy.
#[derive(Clone, Debug, Default, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct PolicySettingsRequest {
    /// The policy's name.
    #[schema(min_length = 1, max_length = 256)]
    pub policy: String,
    /// As the policy's `min`, in stock units.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(minimum = -1e9, maximum = 1e9)]
    pub min: Option<f64>,
    /// As the policy's `max`, in stock units.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(minimum = 0, maximum = 1e9)]
    pub max: Option<f64>,
    /// As the policy's `reorder_point`, in stock units.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(minimum = -1e9, maximum = 1e9)]
    pub reorder_point: Option<f64>,
    /// As the policy's `quantity`, in stock units.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(minimum = 0.000001, maximum = 1e9)]
    pub quantity: Option<f64>,
    /// As the policy's `level`, in stock units.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(minimum = 0, maximum = 1e9)]
    pub level: Option<f64>,
    /// As the policy's `cover`, in periods.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(minimum = 0, maximum = 1000)]
    pub cover: Option<f64>,
    /// As the policy's `supplier`.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(min_length = 1, max_length = 256)]
    pub supplier: Option<String>,
    /// Instead of the item's `fixed_orders`, so that several plans can be compared; in stock units.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[serde(default, deserialize_with = "crate::api::lists::unless_empty")]
    #[schema(max_items = 10000)]
    pub fixed_orders: Option<Vec<f64>>,
}

impl PolicySettingsRequest {
    /// Settings for the policy of this name, without levels yet.
    pub fn new(policy: impl Into<String>) -> Self {
        Self { policy: policy.into(), ..Self::default() }
    }
}
