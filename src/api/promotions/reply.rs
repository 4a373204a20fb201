//! The replies of the promotion routes.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::promotion::{
    PromotionActual, PromotionBrokenRule, PromotionExplanation, PromotionMethod,
    PromotionObjective, PromotionOrderLine, PromotionStatus, PromotionStorePlan, PromotionTotals,
};

/// The best plan found. If `max_leftover` cannot be met it is the plan of least leftover; if
/// `max_pack_types_per_item` cannot, it is empty.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct PromotionPlan {
    /// The request's id.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub id: Option<String>,
    /// What is proved about the plan.
    pub status: PromotionStatus,
    /// The method used.
    pub method: PromotionMethod,
    /// The objective used.
    pub objective: PromotionObjective,
    /// The plan's objective: units, or money for `cost`.
    pub objective_value: f64,
    /// No plan has a lower objective. When `infeasible`: no plan has less leftover.
    pub lower_bound: f64,
    /// Whether the clock ended the search. Only then may the same request give another plan.
    pub timed_out: bool,
    /// When `max_leftover` cannot be met: the least that can, in units, as far as was found.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub least_leftover: Option<f64>,
    /// Expected figures over all stores.
    pub totals: PromotionTotals,
    /// The plan against `actual_sales`, if those were given.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub actual: Option<PromotionActual>,
    /// The plan in words. Absent with `explain: none`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub explanation: Option<PromotionExplanation>,
    /// The buyer's own plan, if `proposed_packs` were given.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub proposed: Option<PromotionScore>,
    /// What to look at before ordering.
    pub warnings: Vec<PromotionWarning>,
    /// The totals of each pack that is ordered.
    pub purchase_order: Vec<PromotionOrderLine>,
    /// Each store's part, in the request's order.
    pub stores: Vec<PromotionStorePlan>,
}

/// The buyer's own plan, scored.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct PromotionScore {
    /// Its objective: units, or money for `cost`.
    pub objective_value: f64,
    /// Expected figures over all stores.
    pub totals: PromotionTotals,
    /// The plan against `actual_sales`, if those were given.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub actual: Option<PromotionActual>,
    /// How many rules it breaks.
    pub broken_rule_count: usize,
    /// The first 100 of them.
    pub broken_rules: Vec<PromotionBrokenRule>,
}

/// The buyer's own plan, scored and explained.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct PromotionReview {
    /// The request's id.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub id: Option<String>,
    /// Its figures and the rules that it breaks.
    pub proposed: PromotionScore,
    /// The plan in words. Absent with `explain: none`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub explanation: Option<PromotionExplanation>,
    /// What to look at.
    pub warnings: Vec<PromotionWarning>,
    /// The totals of each pack that is ordered.
    pub purchase_order: Vec<PromotionOrderLine>,
    /// Each store's part, in the request's order.
    pub stores: Vec<PromotionStorePlan>,
}

/// The trade-off between leftover and lost sales.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct PromotionFrontier {
    /// The request's id.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub id: Option<String>,
    /// `optimal` if every point is; `infeasible`, without points, if no plan keeps the rules.
    pub status: PromotionStatus,
    /// Whether the clock ended the search.
    pub timed_out: bool,
    /// When `max_leftover` cannot be met: the least that can, in units, as far as was found.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub least_leftover: Option<f64>,
    /// The buyer's own plan, if `proposed_packs` were given.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub proposed: Option<PromotionScore>,
    /// What to look at.
    pub warnings: Vec<PromotionWarning>,
    /// From least leftover to least lost sales; fewer than asked for if no more were found.
    pub points: Vec<PromotionPoint>,
}

/// A plan that no other point beats on both leftover and lost sales.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct PromotionPoint {
    /// Send this to `/v1/promotions/optimize`, with the objective `lost_sales`, for the plan.
    pub max_leftover: f64,
    /// What is proved about the plan under that limit.
    pub status: PromotionStatus,
    /// No plan under that limit has less lost sales plus pack penalty, in units.
    pub lower_bound: f64,
    /// Expected figures over all stores.
    pub totals: PromotionTotals,
    /// The plan against `actual_sales`, if those were given.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub actual: Option<PromotionActual>,
    /// With `include_plans`: the totals of each pack that is ordered.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub purchase_order: Option<Vec<PromotionOrderLine>>,
    /// With `include_plans`: each store's packs and totals.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub stores: Option<Vec<PromotionStorePlan>>,
}

/// Something to look at, which did not stop the answer.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct PromotionWarning {
    /// The kind of warning.
    pub code: PromotionWarningCode,
    /// What was found and what was done about it.
    pub message: String,
}

/// The kind of a warning.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum PromotionWarningCode {
    NegativeStock,
    UnusedItem,
    UnlistedItem,
    LeftoverNotCounted,
    RulesConflict,
    TimeLimit,
}
