//! The fields of a simulated item.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::{AccountingRequest, CoverTargetsRequest, PolicySettingsRequest};
use crate::api::orders::{ForecastRequest, OrderRequest, with_shared_fields};
use crate::order::Explain;

macro_rules! declare {
    (
        required { $(
            $(#[doc = $doc:literal])+ #[simulated($($simulated:literal),+)]
            $required:ident: $required_type:ty,
        )+ }
        optional { $(
            $(#[doc = $optional_doc:literal])+ #[simulated($($optional_simulated:literal),+)]
            $(#[$limits:meta])* $optional:ident: $optional_type:ty,
        )+ }
    ) => {
        /// An order request for period 0, plus what happens: `demand`, `recorded`, or neither, in which
        /// case demand is drawn from the forecast.
        #[derive(Clone, Debug, Serialize, Deserialize, ToSchema)]
        #[serde(deny_unknown_fields)]
        #[non_exhaustive]
        pub struct SimulationItemRequest {
            /// Unique among the items. It seeds the item's random draws.
            #[serde(skip_serializing_if = "Option::is_none")]
            #[schema(min_length = 1, max_length = 256)]
            pub id: Option<String>,
            /// Items of one group get KPIs together.
            #[serde(skip_serializing_if = "Option::is_none")]
            #[schema(min_length = 1, max_length = 256)]
            pub group: Option<String>,
            /// The demand of each period, in stock units up to 1e9. Negative values count as 0.
            #[serde(skip_serializing_if = "Option::is_none")]
            #[serde(default, deserialize_with = "crate::api::lists::unless_empty")]
            #[schema(max_items = 10000)]
            pub demand: Option<Vec<f64>>,
            /// What the old system sold and held. Without `demand`, the Delta method estimates demand.
            #[serde(skip_serializing_if = "Option::is_none")]
            pub recorded: Option<RecordedRequest>,
            /// For a `fixed_orders` policy: stock units to order in each period.
            #[serde(skip_serializing_if = "Option::is_none")]
            #[serde(default, deserialize_with = "crate::api::lists::unless_empty")]
            #[schema(max_items = 10000)]
            pub fixed_orders: Option<Vec<f64>>,
            /// The forecast in period 0. A `history` grows by each period's sales; any other form moves on.
            /// Optional if no policy uses it and demand is not drawn from it.
            #[serde(skip_serializing_if = "Option::is_none")]
            pub forecast: Option<ForecastRequest>,
            /// Instead of `forecast`: the one that you had in each period, which starts at that period.
            #[serde(skip_serializing_if = "Option::is_none")]
            #[serde(default, deserialize_with = "crate::api::lists::unless_empty")]
            #[schema(max_items = 10000)]
            pub forecasts: Option<Vec<ForecastRequest>>,
            /// This item's own levels for the policies.
            #[serde(skip_serializing_if = "Option::is_none")]
            #[schema(max_items = 16)]
            pub policy_settings: Option<Vec<PolicySettingsRequest>>,
            /// Prices for the financial KPIs.
            #[serde(skip_serializing_if = "Option::is_none")]
            pub accounting: Option<AccountingRequest>,
            /// For the inventory quality ratio.
            #[serde(skip_serializing_if = "Option::is_none")]
            pub cover_targets: Option<CoverTargetsRequest>,
            $(
                $(#[doc = $simulated])+
                pub $required: $required_type,
            )+
            $(
                $(#[doc = $optional_simulated])+
                #[serde(skip_serializing_if = "Option::is_none")]
                $(#[$limits])*
                pub $optional: Option<$optional_type>,
            )+
        }

        impl SimulationItemRequest {
            /// An item with every optional field left out. Set `demand`, `recorded` or `forecast` next.
            pub fn new($($required: $required_type),+) -> Self {
                Self {
                    id: None,
                    group: None,
                    demand: None,
                    recorded: None,
                    fixed_orders: None,
                    forecast: None,
                    forecasts: None,
                    policy_settings: None,
                    accounting: None,
                    cover_targets: None,
                    $($required,)+
                    $($optional: None,)+
                }
            }

            fn as_order(&self, forecast: ForecastRequest) -> OrderRequest {
                OrderRequest {
                    id: None,
                    forecast,
                    $($required: Clone::clone(&self.$required),)+
                    $($optional: Clone::clone(&self.$optional),)+
                }
            }
        }

        /// The item of an order request, with demand drawn from its forecast.
        impl From<OrderRequest> for SimulationItemRequest {
            fn from(order: OrderRequest) -> Self {
                Self {
                    id: order.id,
                    forecast: Some(order.forecast),
                    $($optional: order.$optional,)+
                    ..Self::new($(order.$required),+)
                }
            }
        }
    };
}

with_shared_fields!(declare);

/// The past, period by period, in stock units up to 1e9. It starts from `stock.on_hand`.
#[derive(Clone, Debug, Default, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct RecordedRequest {
    /// Units sold. Negative values count as 0.
    #[schema(min_items = 1, max_items = 10000)]
    pub sales: Vec<f64>,
    /// Units in stock at the period's end. Negative values count as 0.
    #[schema(min_items = 1, max_items = 10000)]
    pub closing_stock: Vec<f64>,
    /// Units delivered; default what sales and stock imply.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[serde(default, deserialize_with = "crate::api::lists::unless_empty")]
    #[schema(max_items = 10000)]
    pub receipts: Option<Vec<f64>>,
    /// Units ordered; default each receipt, a lead time earlier.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[serde(default, deserialize_with = "crate::api::lists::unless_empty")]
    #[schema(max_items = 10000)]
    pub orders: Option<Vec<f64>>,
}

impl RecordedRequest {
    /// A past with these sales and this closing stock in each period.
    pub fn new(sales: Vec<f64>, closing_stock: Vec<f64>) -> Self {
        Self { sales, closing_stock, ..Self::default() }
    }
}

impl SimulationItemRequest {
    /// The item's order request for period 0, with this forecast. Each policy sets its own method.
    pub(super) fn order_request(&self, forecast: ForecastRequest) -> OrderRequest {
        OrderRequest {
            method: None,
            robustness: None,
            proposed_quantity: None,
            explain: Some(Explain::None),
            ..self.as_order(forecast)
        }
    }
}
