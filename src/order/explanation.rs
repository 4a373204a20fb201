//! The explanation, as callers receive it. Money is in the request's currency.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::inventory::Quantity;
use crate::order::{Order, Rule, ShelfLifeOutlook, Shipment, WarehouseOutlook};

/// Why this order.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct Explanation {
    /// A few sentences for a store planner.
    pub summary: String,
    /// What a planner should look at, most urgent first. Empty if all is routine.
    #[serde(default)]
    pub attention: Vec<Attention>,
    /// How the order follows from demand and stock.
    #[serde(default)]
    pub calculation: Calculation,
    /// What shaped the order, most important first.
    pub reasons: Vec<Reason>,
    /// Over the forecast's periods, later orders included.
    pub expected_cost: ExpectedCost,
    /// For the window.
    pub service: Service,
    /// Other orders, and what each would change.
    pub alternatives: Vec<Alternative>,
    /// The figures that the order rests on.
    pub basis: Basis,
    /// Given if stock may well run out before any order can arrive.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub early_stockout: Option<EarlyStockout>,
    /// Given for goods that expire.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub shelf_life: Option<ShelfLifeOutlook>,
    /// With `full`: each period of the forecast.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub projection: Option<Vec<ProjectedPeriod>>,
    /// With `full`: the cost of ordering other quantities, ascending.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub cost_curve: Option<Vec<CostPoint>>,
    /// With `full`: order when on hand plus on order, less backorders, is at or below this many
    /// stock units. It holds for the next order day, and is left out if no stock level calls for an order,
    /// or if goods may expire, since their ages then count too.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reorder_point: Option<Quantity>,
    /// With `full`: the level to order up to at the reorder point, in stock units.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub order_up_to: Option<Quantity>,
    /// The item's problem in the thesis's notation, which `/v1/problems/classify` puts into words.
    pub notation: String,
    /// With the thesis's methods: how many periods, from its arrival, today's decision is meant to
    /// cover. Left out if today is no day to order.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub coverage_periods: Option<u32>,
    /// With the thesis's methods: what `auto` would order, and the difference in cost.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub beside_auto: Option<BesideAuto>,
    /// With `eca` and `rca`: the whole plan.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub plan: Option<StaticPlan>,
    /// For a store in a network: what its warehouse ships to it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub shipment: Option<Shipment>,
    /// For a warehouse: what it ships, today and later.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub warehouse: Option<WarehouseOutlook>,
}

/// What a planner should look at. More may be added.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Attention {
    // In order of urgency.
    StockoutBeforeDelivery,
    Expedite,
    RulesConflict,
    Expiring,
    Overstock,
    NoRecentSales,
    UnusualSales,
}

/// The kinds of reason. More may be added.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum ReasonCode {
    StockoutRisk,
    EnoughStock,
    NoDemand,
    NotWorthOrdering,
    NotAnOrderDay,
    LaterOrderInTime,
    RuleBinds,
    OrderCost,
    PriceBreak,
    MinOrder,
    MaxOrder,
    PackSize,
    SupplierChoice,
    EarlyStockout,
    Expedite,
    ProposedQuantity,
    CloseCall,
    SmoothedForecast,
    Method,
    JoinsOrder,
    WaitsForOrder,
    FillsMinimum,
    FillsTruck,
    CutByLimit,
    HoldsBackToLearn,
    OtherQuantities,
    Overstock,
    StoresWillDraw,
    ShippedInFull,
    WarehouseShort,
    HeldBack,
    StockedInStore,
    UnitValue,
    Waste,
    Expiring,
    LongerLife,
}

/// One thing that shaped the order.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct Reason {
    /// The kind of reason.
    pub code: ReasonCode,
    /// The reason in words, with its figures.
    pub message: String,
    /// With `rule_binds`: the rule.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub rule: Option<Rule>,
    /// With `rule_binds`: the money that keeping the rule adds to today's decision.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub cost: Option<f64>,
}

impl Reason {
    pub(crate) fn new(code: ReasonCode, message: impl Into<String>) -> Self {
        Self { code, message: message.into(), rule: None, cost: None }
    }
}

/// In stock units: `demand` + `buffer` + `backorders` - `on_hand` - `on_order` -
/// `lost_before_delivery` + `expiring` = `need`, and `need` + `adjustment` is the order.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct Calculation {
    /// The last period that is counted, normally the one before the next order would arrive.
    pub last_period: u32,
    /// Mean demand from now to the end of that period.
    pub demand: f64,
    /// What the need leaves beyond that demand; below 0 if it leaves some of it uncovered.
    pub buffer: f64,
    /// Units owed to customers.
    pub backorders: Quantity,
    /// Stock on hand.
    pub on_hand: Quantity,
    /// Open orders that arrive by that period.
    pub on_order: Quantity,
    /// The expected sales that are lost before any new order can arrive, and so are not bought.
    pub lost_before_delivery: f64,
    /// For goods that expire: what is expected to be thrown away before that period.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub expiring: Option<f64>,
    /// The order without packs, minimum and maximum orders, order costs and price breaks. It is 0
    /// where nothing is ordered because stock is enough or a later order comes in time.
    pub need: Quantity,
    /// The order less the need.
    pub adjustment: Quantity,
    /// What makes the adjustment. Left out if that is 0.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub decided_by: Option<DecidingTerm>,
}

/// What makes an order differ from the need. `several_terms` means that no single one of the
/// suppliers' terms plainly does, and `method` is one of the thesis's. More may be added.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum DecidingTerm {
    MinOrder,
    MaxOrder,
    PackSizes,
    PriceBreak,
    OrderCost,
    SeveralTerms,
    JointOrder,
    Method,
    Network,
}

/// Money, discounted to now. The base price of what is sold is left out.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct ExpectedCost {
    /// The sum of the other parts.
    pub total: f64,
    /// Order costs.
    pub ordering: f64,
    /// What is paid above the base price; negative under a price break.
    pub price_premium: f64,
    /// Holding costs.
    pub holding: f64,
    /// The costs of lost sales and backorders.
    pub shortage: f64,
    /// When the season stops: base price less salvage, for the unsold units.
    pub leftover: f64,
    /// For goods that expire: base price plus disposal, for the units that are thrown away.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub waste: Option<f64>,
}

/// Service from the order's arrival until the next order could arrive.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct Service {
    /// The expected share of demand served from stock, from 0 to 1. It is 1 if there is no demand.
    pub fill_rate: f64,
    /// The chance of no shortage, from 0 to 1.
    pub cycle_service_level: f64,
}

/// How an alternative differs from the recommendation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum AlternativeKind {
    NoOrder,
    PackLess,
    PackMore,
    OtherSupplier,
    BestOrder,
    Proposed,
    SmallerOrder,
    LargerOrder,
    SingleSupplier,
}

/// Another decision for today.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct Alternative {
    /// How it differs. `best_order` is the best order above 0 when nothing is recommended.
    /// `smaller_order` and `larger_order` are given where a pack is too little to matter, and
    /// `single_supplier` for each supplier of a split order.
    pub kind: AlternativeKind,
    /// Stock units, over all suppliers.
    pub quantity: Quantity,
    /// The supplier whose order differs.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub supplier: Option<String>,
    /// The money it would cost beyond the recommendation, with all later effects.
    pub extra_cost: f64,
    /// Its fill rate for the window, from 0 to 1.
    pub fill_rate: f64,
    /// Its chance of no shortage in the window, from 0 to 1.
    pub cycle_service_level: f64,
    /// For goods that expire: as in `shelf_life`, were this ordered.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub expected_waste: Option<f64>,
    /// The money that this waste costs.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub waste_cost: Option<f64>,
    /// The rules and terms that it would break.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub breaks: Vec<Rule>,
}

/// The input as it was understood. Quantities are in stock units.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct Basis {
    /// Stock on hand.
    pub on_hand: Quantity,
    /// Units owed to customers.
    pub backorders: Quantity,
    /// Open orders that arrive by the window's last period.
    pub on_order: Quantity,
    /// The window's first period.
    pub window_start: u32,
    /// The window's last period.
    pub window_end: u32,
    /// Mean demand from now until the window starts.
    pub demand_before_window: f64,
    /// Mean demand in the window.
    pub demand_in_window: f64,
    /// Expected stock when the window starts, without today's order; below 0 if units are owed.
    pub stock_at_window_start: f64,
    /// The number of demand paths behind the costs and service levels.
    pub paths: u32,
}

/// A stock-out that no order placed now can prevent.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct EarlyStockout {
    /// Its chance, from 0.1 to 1.
    pub probability: f64,
    /// The period by which it has happened in half the cases where it does.
    pub expected_in: u32,
    /// The first day of that period, if the request has a calendar.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(format = Date)]
    pub expected_on: Option<String>,
    /// The expected demand that finds no stock before the window, in stock units.
    pub unmet_demand: f64,
    /// The open order that would help most if it came in that period.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub expedite: Option<Expedite>,
}

/// An open order that is worth bringing forward.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct Expedite {
    /// Its id, if it has one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub id: Option<String>,
    /// Its stock units.
    pub quantity: Quantity,
    /// The period for which it is now due.
    pub arrives_in: u32,
    /// The expected stock units of demand that it would serve in time.
    pub demand_saved: f64,
    /// The shortage cost that it would save, less the extra holding cost.
    pub saving: f64,
}

/// One period, if the recommendation and its later orders are followed. Quantities are in stock units.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct ProjectedPeriod {
    /// The period, from 0.
    pub period: u32,
    /// Its first day, if the request has a calendar.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(format = Date)]
    pub date: Option<String>,
    /// Demand.
    pub demand: Range,
    /// Closing stock; below 0 while units are owed.
    pub stock: Range,
    /// The chance of a shortage, from 0 to 1.
    pub stockout_probability: f64,
    /// The chance that an order is placed, from 0 to 1.
    pub order_probability: f64,
    /// The mean quantity ordered, counting no order as 0.
    pub expected_order: f64,
    /// For goods that expire: the mean quantity that is thrown away.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub waste: Option<f64>,
    /// For goods that expire: the mean closing stock that can be sold for 1, 2, 3, ... more periods.
    /// It has at most 30 entries, of which the last also holds all that keeps longer.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub stock_by_life: Option<Vec<f64>>,
}

/// A distribution in stock units.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct Range {
    /// The mean.
    pub mean: f64,
    /// The 10% quantile.
    pub p10: f64,
    /// The median.
    pub p50: f64,
    /// The 90% quantile.
    pub p90: f64,
}

/// One quantity on the cost curve. With several suppliers, the largest order varies.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct CostPoint {
    /// Stock units, over all suppliers.
    pub quantity: Quantity,
    /// The money it would cost beyond the recommendation, with all later effects.
    pub extra_cost: f64,
    /// Its fill rate for the window, from 0 to 1.
    pub fill_rate: f64,
    /// The rules that it would break.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub breaks: Vec<Rule>,
}

/// What the method `auto` would do with the same request.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct BesideAuto {
    /// The stock units that `auto` orders now, over all suppliers.
    pub quantity: Quantity,
    /// Its orders.
    pub orders: Vec<Order>,
    /// The money that today's recommendation costs beyond them, if `auto` places all later orders.
    pub extra_cost: f64,
}

/// All the orders of the forecast's periods, fixed today.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct StaticPlan {
    /// The orders above 0, the earliest first.
    pub orders: Vec<PlannedOrder>,
    /// The money that the plan costs: the mean over the paths for `eca`, the most for `rca`.
    pub cost: f64,
    /// No static plan costs less money. It equals `cost` unless there is a `search_limit` warning.
    pub lower_bound: f64,
}

/// One order of a static plan.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct PlannedOrder {
    /// The period in which it is placed.
    pub period: u32,
    /// The first day of that period, if the request has a calendar.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(format = Date)]
    pub date: Option<String>,
    /// Stock units.
    pub quantity: Quantity,
    /// The first period that it serves.
    pub arrives_in: u32,
}
