//! What the explanation says about goods that expire, as callers receive it.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::inventory::Quantity;

/// What will be thrown away, if the recommendation and its later orders are followed.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct ShelfLifeOutlook {
    /// The last period whose waste is counted: the last in which an order of today could be sold.
    pub last_period: u32,
    /// The stock units that are expected to expire unsold by then, today's stock included.
    pub expected_waste: f64,
    /// The money that they cost: base price plus disposal.
    pub waste_cost: f64,
    /// How far `expected_cost.total` would fall if new deliveries kept for one more period; 0 or more.
    pub longer_life_saves: f64,
    /// The stock and open orders of which some may expire unsold, the earliest first.
    pub lots: Vec<ExpiringLot>,
}

/// All stock and open orders with the same expiry.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct ExpiringLot {
    /// Stock units.
    pub quantity: Quantity,
    /// The last period in which they sell.
    pub expires_in: u32,
    /// The last day on which they sell, if the request has a calendar.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(format = Date)]
    pub expires_on: Option<String>,
    /// The stock units of them that are expected to be thrown away.
    pub expected_waste: f64,
}
