//! The result of a simulation, as callers receive it.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::{Estimate, Kpis};
use crate::order::{ExpectedCost, Warning, WarningCode};

/// How each policy did on the same demand and lead times.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct SimulationReport {
    /// The result in plain words.
    pub verdict: String,
    /// The name of the policy that the others are compared with.
    pub baseline: String,
    /// How many were run: 1 if nothing is random.
    pub replications: u32,
    /// In the request's order. With `delta`, at its `reported_share`.
    pub policies: Vec<PolicyResult>,
    /// The Delta method's comparisons, if any item has `recorded` sales and no `demand`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub delta: Option<DeltaReport>,
    /// What was assumed about the input, and what limits the result.
    pub warnings: Vec<SimulationWarning>,
}

/// One policy over all items. Figures are means over the replications.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct PolicyResult {
    /// The policy's name.
    pub name: String,
    /// Its KPIs.
    pub kpis: Kpis,
    /// Its costs after the warm-up, discounted to period 0.
    pub costs: ExpectedCost,
    /// `costs.total` with its interval.
    pub total_cost: Estimate,
    /// Against the baseline; left out for the baseline itself.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub comparison: Option<PolicyComparison>,
    /// Every period, warm-up included. Left out inside `delta`, as are `groups` and `items`.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub periods: Vec<SimulatedPeriod>,
    /// One for each `group`, in order of first mention.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub groups: Vec<PolicyPart>,
    /// One for each item, in the request's order, then each network's warehouse and stores.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub items: Vec<PolicyPart>,
}

/// One policy on one item or group.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct PolicyPart {
    /// The group's name, or the item's id if it has one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub id: Option<String>,
    /// Its KPIs.
    pub kpis: Kpis,
    /// Its costs after the warm-up, discounted to period 0.
    pub costs: ExpectedCost,
    /// `costs.total` with its interval.
    pub total_cost: Estimate,
    /// Money: `total_cost` less the baseline's. Left out for the baseline itself.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub cost_difference: Option<Estimate>,
}

/// A policy less the baseline, replication by replication.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct PolicyComparison {
    /// What the cost difference shows.
    pub outcome: ComparisonOutcome,
    /// The comparison in plain words.
    pub verdict: String,
    /// Money; below 0 if the policy is cheaper.
    pub cost_difference: Estimate,
    /// That as a share of the baseline's cost: -0.07 is 7% less. Left out unless that is above 0.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub cost_change: Option<f64>,
    /// Each KPI less the baseline's.
    pub kpi_differences: Kpis,
    /// The items whose mean cost is lower than under the baseline.
    pub cheaper_items: u32,
    /// The items whose mean cost is higher.
    pub costlier_items: u32,
}

/// `unclear` means that the interval of the cost difference includes 0, or that there is none.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum ComparisonOutcome {
    Cheaper,
    Costlier,
    Same,
    Unclear,
}

/// One period: the sum over the items and the mean over the replications, in stock units.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct SimulatedPeriod {
    /// Counted from 0.
    pub period: u32,
    /// Its first day, if the items have a calendar.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(format = Date)]
    pub date: Option<String>,
    /// Whether it is left out of the KPIs and the policy's costs.
    pub warm_up: bool,
    /// Ordered in it.
    pub ordered: f64,
    /// Delivered in it.
    pub received: f64,
    /// What warehouses sent to their stores. It is part of `ordered`. Left out without `networks`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub shipped: Option<f64>,
    /// What stores that order for themselves asked of a warehouse and did not get.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub not_shipped: Option<f64>,
    /// Asked for in it by customers.
    pub demand: f64,
    /// Handed to customers, those who were waiting included.
    pub sales: f64,
    /// Demand that was lost for good.
    pub lost: f64,
    /// Stock that a `recorded` past lost without a sale; below 0 if it was found.
    pub written_off: f64,
    /// Stock that expired at its close. Left out unless some item has a `shelf_life`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub waste: Option<f64>,
    /// Closing stock.
    pub on_hand: f64,
    /// Owed to customers at its close.
    pub backorders: f64,
    /// The share of items with a shortage, from 0 to 1.
    pub shortage_share: f64,
    /// Its costs, discounted to period 0.
    pub costs: ExpectedCost,
}

/// The comparison under each assumption about the demand that the past did not record.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct DeltaReport {
    /// Whether each policy has one and the same outcome, other than `unclear`, at every share.
    pub verdict_holds: bool,
    /// The share that the reply's `policies` are for: the middle one, or the lower of two.
    pub reported_share: f64,
    /// In ascending order.
    pub shares: Vec<DeltaShare>,
}

/// The comparison for one assumed lost share.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct DeltaShare {
    /// The share of each item's demand that is taken to have been lost.
    pub lost_share: f64,
    /// The share of all these items' demand that was added. It is less where some never ran out.
    pub added_share: f64,
    /// The result in plain words.
    pub verdict: String,
    /// In the request's order.
    pub policies: Vec<PolicyResult>,
}

/// How far the results are broken down.
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, ToSchema,
)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum SimulationDetail {
    Overall,
    Groups,
    #[default]
    Items,
}

/// The kinds of warning. `input_adjusted` stands for an order request's other warnings. More may be
/// added.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum SimulationWarningCode {
    NegativeStock,
    NegativeDemand,
    ShortHistory,
    OverdueOrder,
    InputAdjusted,
    RulesConflict,
    MaxStockPassed,
    TermsBroken,
    SupplierLeftOut,
    ShortageUnpriced,
    UnsoldDiscount,
    SeasonUnfinished,
    StockDiscrepancy,
    SalesAboveDemand,
    OpenOrdersInferred,
    NeverRanOut,
    UnlikelyLostShare,
    ShortPast,
    UnusualSales,
    NoRecentSales,
    ExpiredStock,
    StockAgeAssumed,
}

/// Something that a person should look at, though the result stands.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct SimulationWarning {
    /// The kind of warning.
    pub code: SimulationWarningCode,
    /// What happened, in words.
    pub message: String,
    /// The item that it is about: its id, or else its place, such as `items[3]`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub item: Option<String>,
    /// The name of the policy that it is about.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub policy: Option<String>,
}

impl SimulationWarning {
    pub(crate) fn new(code: SimulationWarningCode, message: impl Into<String>) -> Self {
        Self { code, message: message.into(), item: None, policy: None }
    }

    pub(crate) fn of_item(self, item: &str) -> Self {
        Self { item: Some(item.into()), ..self }
    }

    pub(crate) fn of_policy(self, policy: &str) -> Self {
        Self { policy: Some(policy.into()), ..self }
    }

    pub(crate) fn from_order(warning: Warning) -> Self {
        let code = match warning.code {
            WarningCode::NegativeStock => SimulationWarningCode::NegativeStock,
            WarningCode::NegativeDemand => SimulationWarningCode::NegativeDemand,
            WarningCode::ShortHistory => SimulationWarningCode::ShortHistory,
            WarningCode::UnusualSales => SimulationWarningCode::UnusualSales,
            WarningCode::NoRecentSales => SimulationWarningCode::NoRecentSales,
            WarningCode::OverdueOrder => SimulationWarningCode::OverdueOrder,
            WarningCode::ExpiredStock => SimulationWarningCode::ExpiredStock,
            WarningCode::StockAgeAssumed => SimulationWarningCode::StockAgeAssumed,
            _ => SimulationWarningCode::InputAdjusted,
        };
        Self::new(code, warning.message)
    }
}
