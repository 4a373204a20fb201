//! The ten KPIs of thesis table 3.2 and three for goods that expire, as callers receive them.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

/// A figure. In a simulation it has a confidence interval, which has no width if nothing is random.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct Estimate {
    /// The figure, over all replications.
    pub value: f64,
    /// The interval's lower end. Left out for a ledger, and for a single random replication.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub low: Option<f64>,
    /// The interval's upper end.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub high: Option<f64>,
}

/// The KPIs of the periods after the warm-up. One that the data cannot support is in `left_out`.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct Kpis {
    /// Money: revenue less the costs in `profit_parts`, not discounted.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub value_chain_profitability: Option<Estimate>,
    /// Money: mean closing stock at unit cost.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub total_inventory_value: Option<Estimate>,
    /// Sales at unit cost over `total_inventory_value`: turns in the measured periods.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub inventory_turnover: Option<Estimate>,
    /// Mean closing stock, in stock units.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub inventory_level: Option<Estimate>,
    /// The variance over the periods of total closing stock, in stock units squared.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub inventory_variance: Option<Estimate>,
    /// The variance over the periods of the total ordered, in stock units squared.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub order_variance: Option<Estimate>,
    /// The share of the stock's value that is `deficit` or `healthy`, from 0 to 1.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub inventory_quality_ratio: Option<Estimate>,
    /// The share of item-periods in which no customer went without or was left waiting, from 0 to 1.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub alpha_service_level: Option<Estimate>,
    /// The fill rate: the share of demand served from stock in its own period, from 0 to 1.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub beta_service_level: Option<Estimate>,
    /// The share of item-periods that began with stock, deliveries included, from 0 to 1.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub availability: Option<Estimate>,
    /// Stock units that expired unsold. It and the next two are only for items with a `shelf_life`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub waste: Option<Estimate>,
    /// `waste` over the units of those items that were received. Opening stock can take it above 1.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub waste_share: Option<Estimate>,
    /// The mean number of periods for which a unit would still have kept when it was sold: 0 in its last.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub remaining_life: Option<Estimate>,
    /// What `value_chain_profitability` is made of.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub profit_parts: Option<ProfitParts>,
    /// What `inventory_quality_ratio` is made of.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub inventory_classes: Option<InventoryClasses>,
    /// The KPIs that are missing, and why.
    pub left_out: Vec<LeftOutKpi>,
}

/// Money. Revenue less the other parts is the value chain profitability (thesis 3.2).
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct ProfitParts {
    /// Sales at the selling price.
    pub revenue: f64,
    /// Sales at unit cost, plus what orders paid above the base price.
    pub cost_of_goods: f64,
    /// Units received times `transport_cost`.
    pub transport: f64,
    /// Order costs.
    pub ordering: f64,
    /// Unmet demand times `shortage_penalty`.
    pub penalties: f64,
    /// Units written off or wasted, at unit cost, plus disposal and the cost of what is left when a
    /// season stops.
    pub obsolescence: f64,
    /// Holding costs.
    pub holding: f64,
}

/// Money: mean closing stock at unit cost, by class. The classes add up to `total_inventory_value`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct InventoryClasses {
    /// All the stock of an item that is under its `min` cover.
    pub deficit: f64,
    /// Otherwise, stock up to the `target` cover.
    pub healthy: f64,
    /// Stock between the `target` and `slow` covers.
    pub surplus: f64,
    /// Stock past the `slow` cover.
    pub slow_moving: f64,
    /// All the stock of an item without demand.
    pub non_moving: f64,
}

/// The name of a KPI.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Kpi {
    ValueChainProfitability,
    TotalInventoryValue,
    InventoryTurnover,
    InventoryLevel,
    InventoryVariance,
    OrderVariance,
    InventoryQualityRatio,
    AlphaServiceLevel,
    BetaServiceLevel,
    Availability,
    Waste,
    WasteShare,
    RemainingLife,
}

/// A KPI that the data cannot support.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct LeftOutKpi {
    /// Which one.
    pub kpi: Kpi,
    /// What it lacks.
    pub reason: String,
}

impl Kpi {
    /// Those of the thesis come first.
    pub(super) const ALL: [Self; 13] = [
        Self::ValueChainProfitability,
        Self::TotalInventoryValue,
        Self::InventoryTurnover,
        Self::InventoryLevel,
        Self::InventoryVariance,
        Self::OrderVariance,
        Self::InventoryQualityRatio,
        Self::AlphaServiceLevel,
        Self::BetaServiceLevel,
        Self::Availability,
        Self::Waste,
        Self::WasteShare,
        Self::RemainingLife,
    ];
    pub(super) const IN_THESIS: usize = 10;
}

impl Kpis {
    pub(super) fn slot(&mut self, kpi: Kpi) -> &mut Option<Estimate> {
        match kpi {
            Kpi::ValueChainProfitability => &mut self.value_chain_profitability,
            Kpi::TotalInventoryValue => &mut self.total_inventory_value,
            Kpi::InventoryTurnover => &mut self.inventory_turnover,
            Kpi::InventoryLevel => &mut self.inventory_level,
            Kpi::InventoryVariance => &mut self.inventory_variance,
            Kpi::OrderVariance => &mut self.order_variance,
            Kpi::InventoryQualityRatio => &mut self.inventory_quality_ratio,
            Kpi::AlphaServiceLevel => &mut self.alpha_service_level,
            Kpi::BetaServiceLevel => &mut self.beta_service_level,
            Kpi::Availability => &mut self.availability,
            Kpi::Waste => &mut self.waste,
            Kpi::WasteShare => &mut self.waste_share,
            Kpi::RemainingLife => &mut self.remaining_life,
        }
    }
}
