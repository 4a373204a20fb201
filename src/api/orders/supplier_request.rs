//! The fields of a supplier.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::SupplierShelfLifeRequest;
use crate::inventory::Weekday;

/// A supplier's terms for this item.
#[derive(Clone, Debug, Default, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct SupplierRequest {
    /// Unique among the suppliers.
    #[schema(min_length = 1, max_length = 256)]
    pub id: String,
    /// Money per order; default 0.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(minimum = 0, maximum = 1e12)]
    pub order_cost: Option<f64>,
    /// Money per stock unit; default 0.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(minimum = 0, maximum = 1e12)]
    pub unit_price: Option<f64>,
    /// Periods from order to arrival; default 0, at once.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(minimum = 0, maximum = 365)]
    pub lead_time: Option<i64>,
    /// Instead of `lead_time`: calendar days from order to arrival. Needs a `calendar`.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(minimum = 0, maximum = 730)]
    pub lead_time_days: Option<i64>,
    /// Instead of `lead_time`: the chances of 0, 1, 2, ... periods, adding up to 1.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[serde(default, deserialize_with = "crate::api::lists::unless_empty")]
    #[schema(max_items = 100)]
    pub lead_time_probabilities: Option<Vec<f64>>,
    /// Stock units per pack, each a multiple of `quantity_step` up to 1e9. An order is a sum of
    /// whole packs.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[serde(default, deserialize_with = "crate::api::lists::unless_empty")]
    #[schema(max_items = 8)]
    pub pack_sizes: Option<Vec<f64>>,
    /// The smallest order above 0, in stock units.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(minimum = 0, maximum = 1e9)]
    pub min_order: Option<f64>,
    /// The largest order, in stock units.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(minimum = 0, maximum = 1e9)]
    pub max_order: Option<f64>,
    /// Lower prices that apply to all units of a large enough order.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(max_items = 16)]
    pub price_breaks: Option<Vec<PriceBreakRequest>>,
    /// The life that its deliveries have, if it is not the item's `shelf_life`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub shelf_life: Option<SupplierShelfLifeRequest>,
    /// It takes orders every this many periods; default 1.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(minimum = 1, maximum = 365)]
    pub review_period: Option<i64>,
    /// Periods until its next order day; default 0, today.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(minimum = 0, maximum = 365)]
    pub next_review_in: Option<i64>,
    /// Instead of `review_period`: the only periods in which it takes orders, each from 0 to 999.
    /// An empty list means that it takes none, and warns `never_orders`.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(max_items = 1000)]
    pub order_periods: Option<Vec<i64>>,
    /// The weekdays on which it takes orders. Needs a daily `calendar`.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[serde(default, deserialize_with = "crate::api::lists::unless_empty")]
    #[schema(max_items = 7)]
    pub order_weekdays: Option<Vec<Weekday>>,
    /// The weekdays that the lead time counts. Needs a daily `calendar`.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[serde(default, deserialize_with = "crate::api::lists::unless_empty")]
    #[schema(max_items = 7)]
    pub working_weekdays: Option<Vec<Weekday>>,
    /// Dates, as YYYY-MM-DD, on which it neither works nor takes orders. Needs a daily `calendar`.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(max_items = 366)]
    pub closed_dates: Option<Vec<String>>,
}

impl SupplierRequest {
    /// A supplier with no costs and no lead time yet.
    pub fn new(id: impl Into<String>) -> Self {
        Self { id: id.into(), ..Self::default() }
    }
}

/// A price for all units of an order.
#[derive(Clone, Debug, Default, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct PriceBreakRequest {
    /// The order size from which it applies, in stock units.
    #[schema(minimum = 0, maximum = 1e9)]
    pub min_quantity: f64,
    /// Money per stock unit; not above the price of a smaller order.
    #[schema(minimum = 0, maximum = 1e12)]
    pub unit_price: f64,
}

impl PriceBreakRequest {
    /// This price for an order of at least so many stock units.
    pub fn new(min_quantity: f64, unit_price: f64) -> Self {
        Self { min_quantity, unit_price }
    }
}
