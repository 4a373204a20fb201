//! The fields of a request for warehouses and their stores.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::api::Entry;
use crate::api::orders::{
    CostsRequest, ForecastRequest, OrderRequest, StockRequest, with_shared_fields,
};
use crate::inventory::UnmetDemand;

/// Products that each have a warehouse and the stores that it supplies.
#[derive(Clone, Debug, Default, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct NetworkRequest {
    /// One for each product. They are planned independently.
    #[schema(value_type = Vec<NetworkItemRequest>, max_items = 50000)]
    pub items: Vec<Entry<NetworkItemRequest>>,
}

impl NetworkRequest {
    /// A request for these [`NetworkItemRequest`]s.
    pub fn new(items: impl IntoIterator<Item = impl Into<Entry<NetworkItemRequest>>>) -> Self {
        Self { items: items.into_iter().map(Into::into).collect() }
    }
}

/// One product at a warehouse and its stores.
#[derive(Clone, Debug, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct NetworkItemRequest {
    /// Any text; it comes back in the reply.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(min_length = 1, max_length = 256)]
    pub id: Option<String>,
    /// Its stock, its holding cost and its own suppliers.
    pub warehouse: WarehouseRequest,
    /// Each as for `/v1/orders/recommend`. A store's supplier with the warehouse's `id` is the
    /// warehouse, and any other delivers to the store directly.
    #[schema(value_type = Vec<OrderRequest>, min_items = 1, max_items = 10000)]
    pub stores: Vec<Entry<OrderRequest>>,
    /// Whether path k of every store's `samples` is the same future; default false, under which
    /// the stores' demands are independent.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub shared_paths: Option<bool>,
    /// Whether stores with `forecast.history` estimate their season factors together; default false.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub pool_seasonality: Option<bool>,
}

impl NetworkItemRequest {
    /// A product at this warehouse and these stores, each an [`OrderRequest`].
    pub fn new(
        warehouse: WarehouseRequest,
        stores: impl IntoIterator<Item = impl Into<Entry<OrderRequest>>>,
    ) -> Self {
        let stores = stores.into_iter().map(Into::into).collect();
        Self { id: None, warehouse, stores, shared_paths: None, pool_seasonality: None }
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
        /// As an order request, but it needs no demand of its own.
        #[derive(Clone, Debug, Serialize, Deserialize, ToSchema)]
        #[serde(deny_unknown_fields)]
        #[non_exhaustive]
        pub struct WarehouseRequest {
            /// What its stores call it among their suppliers.
            #[schema(min_length = 1, max_length = 256)]
            pub id: String,
            /// The demand of its own customers, if it has any. Leave out what the stores draw.
            #[serde(skip_serializing_if = "Option::is_none")]
            pub forecast: Option<ForecastRequest>,
            /// Stock now, and what is on its way to it.
            pub stock: StockRequest,
            /// What holding costs. `shortage` is for its own customers.
            pub costs: CostsRequest,
            /// With customers of its own: what happens to their demand if it finds no stock.
            #[serde(skip_serializing_if = "Option::is_none")]
            pub unmet_demand: Option<UnmetDemand>,
            $(
                $(#[doc = $doc])+
                #[serde(skip_serializing_if = "Option::is_none")]
                $(#[$limits])*
                pub $optional: Option<$optional_type>,
            )+
        }

        impl WarehouseRequest {
            /// A warehouse with every optional field left out.
            pub fn new(id: impl Into<String>, stock: StockRequest, costs: CostsRequest) -> Self {
                Self { id: id.into(), forecast: None, stock, costs, unmet_demand: None, $($optional: None,)+ }
            }

            /// With the fields of an order request, whose forecast counts only if `sells`.
            pub fn from_order(id: impl Into<String>, order: OrderRequest, sells: bool) -> Self {
                let has_customers = sells || order.customer_orders.is_some();
                Self {
                    id: id.into(),
                    forecast: sells.then_some(order.forecast),
                    stock: order.stock,
                    costs: order.costs,
                    unmet_demand: has_customers.then_some(order.unmet_demand),
                    $($optional: order.$optional,)+
                }
            }

            /// The same fields as an order request with this forecast.
            pub(super) fn with_forecast(&self, forecast: ForecastRequest) -> OrderRequest {
                OrderRequest {
                    id: Some(self.id.clone()),
                    forecast,
                    stock: self.stock.clone(),
                    costs: self.costs.clone(),
                    unmet_demand: self.unmet_demand.unwrap_or(UnmetDemand::Backordered),
                    $($optional: self.$optional.clone(),)+
                }
            }
        }
    };
}

with_shared_fields!(declare);
