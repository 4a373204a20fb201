//! The recommendation, as callers receive it.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::{Attention, Explanation, Method};
use crate::inventory::{Item, Quantity};

/// What to order now, and why.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct Recommendation {
    /// The request's id, if it had one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub id: Option<String>,
    /// Stock units to order now, over all suppliers.
    pub quantity: Quantity,
    /// One for each supplier that gets an order, in the request's order. Empty if nothing is ordered.
    pub orders: Vec<Order>,
    /// The method that was used.
    pub method: Method,
    /// Left out when `explain` is `none`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub explanation: Option<Explanation>,
    /// What was assumed about the input, and which rules gave way.
    pub warnings: Vec<Warning>,
}

/// An order to place now with one supplier.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct Order {
    /// The supplier's id.
    pub supplier: String,
    /// Stock units.
    pub quantity: Quantity,
    /// The packs that make up the quantity, largest first. Without `pack_sizes`, a pack is one `quantity_step`.
    pub packs: Vec<PackCount>,
    /// Money per stock unit, after price breaks.
    pub unit_price: Quantity,
    /// The first period that the order serves. With a random lead time, the median.
    pub arrives_in: u32,
    /// The day on which it arrives, if the request has a calendar.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(format = Date)]
    pub arrives_on: Option<String>,
}

/// Whole packs of one size.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct PackCount {
    /// Stock units in a pack.
    pub size: Quantity,
    /// The number of packs.
    pub count: i64,
}

/// A store's rule or a supplier's term. `forbidden` is that value of `unmet_demand`, `order_day`
/// is the supplier's calendar, and `later_service` is a floor of a later window. In a network,
/// `warehouse_stock` is a store's share of the warehouse's stock, and `store_service` the stores' floors.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Rule {
    MaxStock,
    Forbidden,
    CycleServiceLevel,
    FillRate,
    MinStock,
    SoftMaxStock,
    LaterService,
    PackSizes,
    MinOrder,
    MaxOrder,
    OrderDay,
    MinValue,
    Truck,
    Budget,
    AverageFillRate,
    WarehouseStock,
    StoreService,
}

/// The kinds of warning. More may be added.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum WarningCode {
    NegativeStock,
    NegativeDemand,
    FractionalDemand,
    CrossingQuantiles,
    StdDevAdjusted,
    ShortHistory,
    OverdueOrder,
    OrderBeyondForecast,
    MissingPrice,
    SupplierLeftOut,
    ItemLeftOut,
    RepeatedItem,
    BeyondForecast,
    RulesConflict,
    SearchLimit,
    UnusualSales,
    NoRecentSales,
    DemandHiddenInTail,
    MeanAdjusted,
    LongTail,
    NeverOrders,
    DateRounded,
    ExpiredStock,
    StockAgeAssumed,
}

/// Something that a person should look at, though the answer stands.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct Warning {
    /// The kind of warning.
    pub code: WarningCode,
    /// What happened, in words.
    pub message: String,
    /// With `rules_conflict`: the rule that gave way.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub rule: Option<Rule>,
}

impl Warning {
    pub(crate) fn new(code: WarningCode, message: impl Into<String>) -> Self {
        Self { code, message: message.into(), rule: None }
    }
}

impl Recommendation {
    /// The orders alone, from the steps ordered from each supplier.
    pub(crate) fn new(item: &Item, orders: &[i64], method: Method) -> Self {
        Self {
            id: None,
            quantity: item.step.quantity(orders.iter().sum()),
            orders: Order::list(item, orders),
            method,
            explanation: None,
            warnings: Vec::new(),
        }
    }

    /// Puts the warnings about the input first, and draws attention to the gravest of them all.
    pub(crate) fn add_input_warnings(&mut self, warnings: Vec<Warning>) {
        self.warnings.splice(..0, warnings);
        let Some(Explanation { attention, .. }) = &mut self.explanation else { return };
        attention.extend(self.warnings.iter().filter_map(|warning| match warning.code {
            WarningCode::RulesConflict => Some(Attention::RulesConflict),
            WarningCode::NoRecentSales => Some(Attention::NoRecentSales),
            WarningCode::UnusualSales => Some(Attention::UnusualSales),
            _ => None,
        }));
        attention.sort_unstable();
        attention.dedup();
    }
}

impl Order {
    pub(crate) fn list(item: &Item, orders: &[i64]) -> Vec<Self> {
        let placed = item.suppliers.iter().zip(orders).filter(|(_, quantity)| **quantity > 0);
        let orders = placed.map(|(supplier, &quantity)| {
            let arrival = supplier.schedule.usual_arrival(0);
            let packs = supplier.packs.split(quantity).into_iter();
            Self {
                supplier: supplier.id.clone(),
                quantity: item.step.quantity(quantity),
                packs: packs
                    .map(|(size, count)| PackCount { size: item.step.quantity(size), count })
                    .collect(),
                unit_price: Quantity(supplier.price_break(quantity).unit_price),
                arrives_in: arrival as u32,
                arrives_on: item.arrival_date(supplier),
            }
        });
        orders.collect()
    }
}
