//! What a warehouse and its stores add to an explanation. Quantities are in stock units.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::inventory::Quantity;

/// A store's shipment from its warehouse.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct Shipment {
    /// Stock units that the warehouse ships to it today.
    pub quantity: Quantity,
    /// Stock units that it would have got if the warehouse had enough for every store.
    pub with_plenty: Quantity,
}

/// What the warehouse ships, today and later.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct WarehouseOutlook {
    /// Stock units that it can ship today: on hand and arriving today, less backorders.
    pub available: Quantity,
    /// Stock units that the stores would get today if there were enough.
    pub requested: Quantity,
    /// Stock units that it ships today.
    pub shipped: Quantity,
    /// The money that one more stock unit at the warehouse today would save, beyond its base price.
    /// It is 0 if the unit would only be held.
    pub unit_value: f64,
    /// From period 0, for as far as the network was played.
    pub shipments: Vec<ExpectedShipments>,
}

/// One period at the warehouse, if the plan is followed.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct ExpectedShipments {
    /// The period, from 0.
    pub period: u32,
    /// Its first day, if the request has a calendar.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(format = Date)]
    pub date: Option<String>,
    /// The mean stock units that the stores would draw if the warehouse never ran short.
    pub requested: f64,
    /// The mean stock units shipped.
    pub shipped: f64,
    /// The mean stock units left at the warehouse.
    pub closing_stock: f64,
}
