//! The fields of a simulated item.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::{AccountingRequest, CoverTargetsRequest, PolicySettingsRequest};
use crate::api::orders::{
    CalendarRequest, CostsRequest, ForecastRequest, OrderRequest, RulesRequest, StockRequest,
    SupplierRequest,
};
use crate::inventory::{HorizonEnd, SupplierSelection, UnmetDemand};
use crate::order::{Explain, Method};

/// An order request for period 0, plus what happens: `demand`, `recorded`, or neither, in which
/// case demand is drawn from the forecast.
#[derive(Clone, Debug, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct SimulationItemRequest {
    /// Unique among the items. It seeds the item's random draws.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(min_length = 1, max_length = 256)]
    pub id: Option<String>,
    /// Items of one group get KPIs together.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(min_length = 1, max_length = 256)]
    pub group: Option<String>,
    /// The demand of each period, in stock units up to 1e9. Negative values count as 0.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(min_items = 1, max_items = 10000)]
    pub demand: Option<Vec<f64>>,
    /// What the old system sold and held. Without `demand`, the Delta method estimates demand.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub recorded: Option<RecordedRequest>,
    /// For a `fixed_orders` policy: stock units to order in each period.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(max_items = 10000)]
    pub fixed_orders: Option<Vec<f64>>,
    /// The forecast in period 0. A `history` grows by each period's sales; any other form moves on.
    /// Optional if no policy uses it and demand is not drawn from it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub forecast: Option<ForecastRequest>,
    /// Instead of `forecast`: the one that you had in each period, which starts at that period.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(min_items = 1, max_items = 10000)]
    pub forecasts: Option<Vec<ForecastRequest>>,
    /// This item's own levels for the policies.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(max_items = 16)]
    pub policy_settings: Option<Vec<PolicySettingsRequest>>,
    /// Prices for the financial KPIs.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub accounting: Option<AccountingRequest>,
    /// For the inventory quality ratio.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub cover_targets: Option<CoverTargetsRequest>,
    /// Stock at the start of period 0.
    pub stock: StockRequest,
    /// As in an order request.
    pub costs: CostsRequest,
    /// As in an order request. `forbidden` shortages are backordered.
    pub unmet_demand: UnmetDemand,
    /// With `mixed`: the share of unmet demand that waits, from 0 to 1.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(minimum = 0, maximum = 1)]
    pub backorder_share: Option<f64>,
    /// `continue` (default): the forecast repeats. `stop`: the season ends with the forecast, or
    /// with the simulation if there is none, or a `history` without `periods`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub horizon_end: Option<HorizonEnd>,
    /// As in an order request.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(min_items = 1, max_items = 16)]
    pub suppliers: Option<Vec<SupplierRequest>>,
    /// With `common`, the engine stays with the supplier of its first order.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub supplier_selection: Option<SupplierSelection>,
    /// What the engine must keep to.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub rules: Option<RulesRequest>,
    /// The smallest quantity, in stock units; default 1.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(minimum = 0.000001, maximum = 1e6)]
    pub quantity_step: Option<f64>,
    /// For a shared truck: the weight of a stock unit, in the unit of `truck.max_weight`.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(minimum = 0, maximum = 1e12)]
    pub unit_weight: Option<f64>,
    /// For a shared truck: the volume of a stock unit, in the unit of `truck.max_volume`.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(minimum = 0, maximum = 1e12)]
    pub unit_volume: Option<f64>,
    /// For a shared truck: the stock units on a full pallet.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(minimum = 0.000001, maximum = 1e12)]
    pub units_per_pallet: Option<f64>,
    /// Gives the periods dates. The items that have one must agree.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub calendar: Option<CalendarRequest>,
    /// For `engine` and `joint` policies that name no method.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub method: Option<Method>,
    /// Goes with the item's `method`.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(minimum = 0, maximum = 1)]
    pub robustness: Option<f64>,
    /// In stock units. Accepted so that an order request can be sent as it is; it has no effect.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(minimum = 0, maximum = 1e9)]
    pub proposed_quantity: Option<f64>,
    /// Accepted for the same reason; it has no effect.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub explain: Option<Explain>,
    /// For the engine's paths and the item's draws; default 0.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(minimum = 0, maximum = 9007199254740991_i64)]
    pub seed: Option<i64>,
}

/// The past, period by period, in stock units up to 1e9. It starts from `stock.on_hand`.
#[derive(Clone, Debug, Default, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct RecordedRequest {
    /// Units sold. Negative values count as 0.
    #[schema(min_items = 1, max_items = 10000)]
    pub sales: Vec<f64>,
    /// Units in stock at the period's end. Negative values count as 0.
    #[schema(min_items = 1, max_items = 10000)]
    pub closing_stock: Vec<f64>,
    /// Units delivered; default what sales and stock imply.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(max_items = 10000)]
    pub receipts: Option<Vec<f64>>,
    /// Units ordered; default each receipt, a lead time earlier.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(max_items = 10000)]
    pub orders: Option<Vec<f64>>,
}

impl SimulationItemRequest {
    /// The item's order request for period 0, with this forecast.
    pub(super) fn order_request(&self, forecast: ForecastRequest) -> OrderRequest {
        OrderRequest {
            unit_weight: self.unit_weight,
            unit_volume: self.unit_volume,
            units_per_pallet: self.units_per_pallet,
            id: None,
            forecast,
            stock: self.stock.clone(),
            costs: self.costs.clone(),
            unmet_demand: self.unmet_demand,
            backorder_share: self.backorder_share,
            horizon_end: self.horizon_end,
            suppliers: self.suppliers.clone(),
            supplier_selection: self.supplier_selection,
            rules: self.rules.clone(),
            quantity_step: self.quantity_step,
            calendar: self.calendar.clone(),
            method: None,
            robustness: None,
            proposed_quantity: None,
            explain: Some(Explain::None),
            seed: self.seed,
        }
    }
}
