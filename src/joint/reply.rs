//! Purchase orders, as callers receive them. Money is in the request's currency.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::inventory::Quantity;
use crate::order::{PackCount, Rule, Warning};

/// What to send one supplier today, and why. Without lines, send nothing.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct PurchaseOrder {
    /// The supplier's id.
    pub supplier: String,
    /// In the request's order of items.
    pub lines: Vec<PurchaseLine>,
    /// The sum of the lines' values. It is what counts towards `min_value` and `budget`.
    pub value: f64,
    /// Given if the supplier delivers by `truck`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub load: Option<PurchaseLoad>,
    /// What the order costs beside its value.
    pub costs: PurchaseCosts,
    /// One or two sentences for a buyer.
    pub summary: String,
    /// Why order today or wait, and then what shaped the order.
    pub reasons: Vec<PurchaseReason>,
    /// What the trucks or the budget kept off the order.
    pub cuts: Vec<PurchaseCut>,
    /// The period for which the order after this one is planned. Demand will move it. Left out if the
    /// budget cut this one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub next_order_in: Option<u32>,
    /// Against ordering each item alone.
    pub saving: JointSaving,
    /// Items that were left out, and rules that gave way.
    pub warnings: Vec<Warning>,
}

/// One item on a purchase order.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct PurchaseLine {
    /// The item's place in `items` and `results`, from 0.
    pub item: u32,
    /// The item's id, if it had one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub id: Option<String>,
    /// Stock units.
    pub quantity: Quantity,
    /// The packs that make up the quantity, largest first.
    pub packs: Vec<PackCount>,
    /// Money per stock unit, after price breaks.
    pub unit_price: Quantity,
    /// The quantity at that price.
    pub value: f64,
    /// The stock units that are there only for `added_for`. It may be the whole line.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub added: Option<Quantity>,
    /// `min_value` or `truck`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub added_for: Option<Rule>,
}

/// What the trucks carry.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct PurchaseLoad {
    /// The number of trucks.
    pub trucks: u32,
    /// The share of their capacity that is used, by the measure that is fullest.
    pub utilization: f64,
    /// Given if the truck has a `max_weight`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub weight: Option<f64>,
    /// Given if the truck has a `max_volume`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub volume: Option<f64>,
    /// Given if the truck has `max_pallets`. Parts of pallets add up.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub pallets: Option<f64>,
}

/// The costs of placing a purchase order.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct PurchaseCosts {
    /// The sum of the other parts.
    pub total: f64,
    /// The supplier's shared `order_cost`.
    pub order: f64,
    /// The items' own `order_cost`s.
    pub lines: f64,
    /// For an order below `min_value`.
    pub surcharge: f64,
    /// For all trucks.
    pub trucks: f64,
}

/// Stock units that an item would get but for a limit.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct PurchaseCut {
    /// The item's place in `items` and `results`, from 0.
    pub item: u32,
    /// The item's id, if it had one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub id: Option<String>,
    /// Stock units.
    pub quantity: Quantity,
    /// `truck` or `budget`.
    pub rule: Rule,
    /// What going without them adds to the item's expected costs.
    pub cost: f64,
}

/// What ordering together saves.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct JointSaving {
    /// The order costs, surcharges and trucks that today's lines would pay more as separate orders.
    pub today: f64,
    /// An estimate of all costs saved per period, against items that each order to suit
    /// themselves. Given on an order day of a supplier with shared costs and several regular
    /// items, unless the budget cut the order or every item's `explain` is `none`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub per_period: Option<f64>,
}

/// What became of the budget.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct BudgetUse {
    /// The request's `budget`.
    pub limit: f64,
    /// The value of all purchase orders.
    pub spent: f64,
    /// Their value if there were no budget.
    pub wanted: f64,
    /// What keeping to the budget adds to the expected costs.
    pub cost: f64,
    /// What one more unit of budget would earn, on the best pack that was left out.
    pub marginal_return: f64,
    /// The same in words.
    pub summary: String,
}

/// The kinds of reason for a purchase order. More may be added.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum PurchaseReasonCode {
    WorthOrdering,
    RuleBinds,
    NoItems,
    NothingNeeded,
    NotAnOrderDay,
    CheaperToWait,
    NotWorthOrdering,
    BelowMinimum,
    FillsMinimum,
    PaysSurcharge,
    FillsTruck,
    CutByTruck,
    CutByBudget,
}

/// One thing that shaped a purchase order.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct PurchaseReason {
    /// The kind of reason.
    pub code: PurchaseReasonCode,
    /// The reason in words, with its figures.
    pub message: String,
}
