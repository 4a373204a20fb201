//! The fields of an order request, apart from its forecast and suppliers.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::{ForecastRequest, LotRequest, with_shared_fields};
use crate::inventory::PeriodLength;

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
        /// One item at one location: its forecast, stock, costs, suppliers and rules.
        #[derive(Clone, Debug, Serialize, Deserialize, ToSchema)]
        #[serde(deny_unknown_fields)]
        #[non_exhaustive]
        pub struct OrderRequest {
            /// Any text; it comes back in the reply.
            #[serde(skip_serializing_if = "Option::is_none")]
            #[schema(min_length = 1, max_length = 256)]
            pub id: Option<String>,
            /// Demand from period 0, which is now.
            pub forecast: ForecastRequest,
            $(
                $(#[doc = $doc])+
                pub $required: $required_type,
            )+
            $(
                $(#[doc = $optional_doc])+
                #[serde(skip_serializing_if = "Option::is_none")]
                $(#[$limits])*
                pub $optional: Option<$optional_type>,
            )+
        }

        impl OrderRequest {
            /// A request with every optional field left out.
            pub fn new(forecast: ForecastRequest, $($required: $required_type),+) -> Self {
                Self { id: None, forecast, $($required,)+ $($optional: None,)+ }
            }
        }
    };
}

with_shared_fields!(declare);

/// Stock at the start of period 0.
#[derive(Clone, Debug, Default, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct StockRequest {
    /// Stock units. A negative count is read as 0, with the warning `negative_stock`.
    #[schema(minimum = -1e9, maximum = 1e9)]
    pub on_hand: f64,
    /// Stock units owed to customers; default 0.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(minimum = 0, maximum = 1e9)]
    pub backorders: Option<f64>,
    /// Orders placed and not yet received.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(max_items = 1000)]
    pub open_orders: Option<Vec<OpenOrderRequest>>,
    /// What to assume about open orders that are past due; default `expect`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub overdue: Option<Overdue>,
    /// With `shelf_life`: the parts of `on_hand` whose expiry is known. The rest gets the ages that
    /// steady selling would have left.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(max_items = 1000)]
    pub lots: Option<Vec<LotRequest>>,
}

impl StockRequest {
    /// So many stock units on hand, with none owed or on order.
    pub fn new(on_hand: f64) -> Self {
        Self { on_hand, ..Self::default() }
    }
}

/// `expect`: overdue orders arrive in period 0. `ignore`: they never do.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum Overdue {
    #[default]
    Expect,
    Ignore,
}

/// An order on its way. Give `arrives_in` or `arrives_on`.
#[derive(Clone, Debug, Default, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct OpenOrderRequest {
    /// Its number. A repeated id is refused.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(min_length = 1, max_length = 256)]
    pub id: Option<String>,
    /// Stock units.
    #[schema(minimum = 0, maximum = 1e9)]
    pub quantity: f64,
    /// The first period that it serves; below 0 if it is overdue.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(minimum = -10000, maximum = 10000)]
    pub arrives_in: Option<i64>,
    /// The date from which it can be sold, as YYYY-MM-DD. Needs `calendar`.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(format = Date)]
    pub arrives_on: Option<String>,
    /// With `shelf_life`: the last period in which it sells. By default it has the item's whole
    /// life when it arrives.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(minimum = -10000, maximum = 10000)]
    pub expires_in: Option<i64>,
    /// Instead of `expires_in`: the last day on which it sells, as YYYY-MM-DD. Needs `calendar`.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(format = Date)]
    pub expires_on: Option<String>,
}

impl OpenOrderRequest {
    /// An order of so many stock units. Set `arrives_in` or `arrives_on` next.
    pub fn new(quantity: f64) -> Self {
        Self { quantity, ..Self::default() }
    }
}

/// Money, in any one currency.
#[derive(Clone, Debug, Default, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct CostsRequest {
    /// Per stock unit of closing stock per period.
    #[schema(minimum = 0, maximum = 1e12)]
    pub holding: f64,
    /// Per lost stock unit, once (margin plus goodwill), or per backordered unit per period.
    /// Optional with a service target or `forbidden`.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(minimum = 0, maximum = 1e12)]
    pub shortage: Option<f64>,
    /// With `mixed`: per backordered stock unit per period; default `shortage`.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(minimum = 0, maximum = 1e12)]
    pub backorder: Option<f64>,
    /// Earned per stock unit left when the season stops; below 0 for a disposal cost. At most the
    /// lowest price; default 0.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(minimum = -1e12, maximum = 1e12)]
    pub salvage: Option<f64>,
    /// What one period's delay multiplies a cost by; default 1.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(minimum = 0.01, maximum = 1)]
    pub discount_factor: Option<f64>,
    /// With `shelf_life`: per stock unit that expires, on top of its price. Below 0 for a clearance
    /// sale or a refund, of at most the lowest price; default 0.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(minimum = -1e12, maximum = 1e12)]
    pub disposal: Option<f64>,
}

impl CostsRequest {
    /// This holding cost. Set `shortage` next, unless a rule gives a service target.
    pub fn new(holding: f64) -> Self {
        Self { holding, ..Self::default() }
    }
}

/// When rules collide, the priority is: supplier terms, `max_stock`, service targets and
/// `min_stock`, `soft_max_stock`, cost.
#[derive(Clone, Debug, Default, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct RulesRequest {
    /// Stock units that expected closing stock stays at or above throughout the window.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(minimum = 0, maximum = 1e9)]
    pub min_stock: Option<f64>,
    /// A hard limit in stock units on stock just after this order's delivery, kept on 95% of paths.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(minimum = 0, maximum = 1e9)]
    pub max_stock: Option<f64>,
    /// As `max_stock`, in stock units, but it gives way to `min_stock` and the service targets.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(minimum = 0, maximum = 1e9)]
    pub soft_max_stock: Option<f64>,
    /// The least chance of no shortage in each window (alpha), from 0 to 1.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(minimum = 0, maximum = 1)]
    pub cycle_service_level: Option<f64>,
    /// The least expected share of each window's demand served from stock (beta), from 0 to 1.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(minimum = 0, maximum = 1)]
    pub fill_rate: Option<f64>,
    /// The share of demand served from stock in the long run, or over the season, from 0 to 1. It is
    /// met at least cost, so single windows may fall below it. It gives way to both maximums.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(minimum = 0, maximum = 1)]
    pub average_fill_rate: Option<f64>,
}

/// Plain dates, without time zones.
#[derive(Clone, Debug, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct CalendarRequest {
    /// The first day of period 0, as YYYY-MM-DD, in the years 1900 to 2999.
    #[schema(format = Date)]
    pub start: String,
    /// The length of a period.
    pub period: PeriodLength,
}

impl CalendarRequest {
    /// Periods of this length, of which period 0 begins on `start` (YYYY-MM-DD).
    pub fn new(start: impl Into<String>, period: PeriodLength) -> Self {
        Self { start: start.into(), period }
    }
}
