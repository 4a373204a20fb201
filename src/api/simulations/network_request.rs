//! The fields of a simulated warehouse and its stores.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::{AccountingRequest, CoverTargetsRequest, PolicySettingsRequest, SimulationItemRequest};
use crate::api::network::WarehouseRequest;
use crate::api::orders::{CostsRequest, ForecastRequest, StockRequest, with_shared_fields};
use crate::inventory::UnmetDemand;

/// One product at a warehouse and its stores: an item of `/v1/orders/network`, plus what happens.
#[derive(Clone, Debug, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct SimulationNetworkRequest {
    /// Unique among the networks. The reply calls a place by this id and its own, as `tea/lille`.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(min_length = 1, max_length = 256)]
    pub id: Option<String>,
    /// Where the stores' goods come from.
    pub warehouse: SimulationWarehouseRequest,
    /// A store's supplier with the warehouse's `id` is the warehouse. Its `group` is by default its `id`.
    #[schema(min_items = 1, max_items = 4999)]
    pub stores: Vec<SimulationItemRequest>,
    /// Whether path k of every store's `samples` is the same future, also where demand is drawn
    /// from them; default false.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub shared_paths: Option<bool>,
}

impl SimulationNetworkRequest {
    /// A product at this warehouse and these stores.
    pub fn new(warehouse: SimulationWarehouseRequest, stores: Vec<SimulationItemRequest>) -> Self {
        Self { id: None, warehouse, stores, shared_paths: None }
    }
}

macro_rules! declare {
    (
        required { $($required:tt)+ }
        optional { $(
            $(#[doc = $doc:literal])+ #[simulated($($simulated:literal),+)]
            $(#[$limits:meta])* $optional:ident: $optional_type:ty,
        )+ }
    ) => {
        /// A warehouse of `/v1/orders/network` in period 0, plus what a simulated item adds.
        #[derive(Clone, Debug, Serialize, Deserialize, ToSchema)]
        #[serde(deny_unknown_fields)]
        #[non_exhaustive]
        pub struct SimulationWarehouseRequest {
            /// Its name among its stores' suppliers, and its group in the reply.
            #[schema(min_length = 1, max_length = 256)]
            pub id: String,
            /// Stock at the start of period 0.
            pub stock: StockRequest,
            /// As in an order request. Only its own customers' shortages cost anything.
            pub costs: CostsRequest,
            /// Only for customers of its own, not for what the stores draw.
            #[serde(skip_serializing_if = "Option::is_none")]
            pub forecast: Option<ForecastRequest>,
            /// Needed with customers of its own.
            #[serde(skip_serializing_if = "Option::is_none")]
            pub unmet_demand: Option<UnmetDemand>,
            /// Those customers' demand in each period, in stock units; default drawn from `forecast`.
            #[serde(skip_serializing_if = "Option::is_none")]
            #[serde(default, deserialize_with = "crate::api::lists::unless_empty")]
            #[schema(max_items = 10000)]
            pub demand: Option<Vec<f64>>,
            /// For a `fixed_orders` policy: stock units to buy in each period.
            #[serde(skip_serializing_if = "Option::is_none")]
            #[serde(default, deserialize_with = "crate::api::lists::unless_empty")]
            #[schema(max_items = 10000)]
            pub fixed_orders: Option<Vec<f64>>,
            /// Its own levels for the policies.
            #[serde(skip_serializing_if = "Option::is_none")]
            #[schema(max_items = 16)]
            pub policy_settings: Option<Vec<PolicySettingsRequest>>,
            /// Prices for the financial KPIs. Only sales to its own customers are revenue.
            #[serde(skip_serializing_if = "Option::is_none")]
            pub accounting: Option<AccountingRequest>,
            /// For the inventory quality ratio, in periods of its stores' and its own demand.
            #[serde(skip_serializing_if = "Option::is_none")]
            pub cover_targets: Option<CoverTargetsRequest>,
            $(
                $(#[doc = $simulated])+
                #[serde(skip_serializing_if = "Option::is_none")]
                $(#[$limits])*
                pub $optional: Option<$optional_type>,
            )+
        }

        impl From<WarehouseRequest> for SimulationWarehouseRequest {
            fn from(warehouse: WarehouseRequest) -> Self {
                Self {
                    id: warehouse.id,
                    stock: warehouse.stock,
                    costs: warehouse.costs,
                    forecast: warehouse.forecast,
                    unmet_demand: warehouse.unmet_demand,
                    demand: None,
                    fixed_orders: None,
                    policy_settings: None,
                    accounting: None,
                    cover_targets: None,
                    $($optional: warehouse.$optional,)+
                }
            }
        }

        impl SimulationWarehouseRequest {
            /// A warehouse with every optional field left out.
            pub fn new(id: impl Into<String>, stock: StockRequest, costs: CostsRequest) -> Self {
                WarehouseRequest::new(id, stock, costs).into()
            }

            pub(super) fn in_period_0(&self) -> WarehouseRequest {
                WarehouseRequest {
                    id: self.id.clone(),
                    stock: self.stock.clone(),
                    costs: self.costs.clone(),
                    forecast: self.forecast.clone(),
                    unmet_demand: self.unmet_demand,
                    $($optional: self.$optional.clone(),)+
                }
            }
        }
    };
}

with_shared_fields!(declare);
