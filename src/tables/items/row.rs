//! What a row of the items table can say.

use crate::UnmetDemand;
use crate::api::orders::{OrderRequest, SupplierRequest};
use crate::api::simulations::{AccountingRequest, PolicySettingsRequest};

pub struct ItemRow {
    pub order: OrderRequest,
    /// The row's own; an item with several has a row for each.
    pub supplier: SupplierRequest,
    pub extra: Extra,
    pub erp: ErpFigures,
    pub life: Life,
}

impl Default for ItemRow {
    fn default() -> Self {
        // `unmet_demand` is a required column, so no request keeps this value.
        let (forecast, stock, costs) = Default::default();
        let order = OrderRequest::new(forecast, stock, costs, UnmetDemand::Lost);
        let supplier = SupplierRequest { id: "default".into(), ..SupplierRequest::default() };
        let (extra, erp, life) = Default::default();
        Self { order, supplier, extra, erp, life }
    }
}

/// What ERPs hold and a request has no field for. `terms` makes the request's own of them.
#[derive(Default)]
pub struct ErpFigures {
    pub description: Option<String>,
    pub lead_time_days: Option<i64>,
    pub lead_time_weeks: Option<f64>,
    pub on_order: Option<f64>,
    pub in_transit: Option<f64>,
    pub on_order_includes_transit: Option<bool>,
    pub reserved: Option<f64>,
    /// A share of the unit price, for a year.
    pub holding_rate: Option<f64>,
}

/// What a row says about expiry. `shelf_life` makes the request's own of it.
#[derive(Default)]
pub struct Life {
    pub periods: Option<i64>,
    pub days: Option<i64>,
    pub weeks: Option<f64>,
    pub months: Option<f64>,
    pub newest_first_share: Option<f64>,
    pub disposal: Option<f64>,
    /// Of all that is on hand.
    pub expires_on: Option<String>,
    pub expires_in: Option<i64>,
}

/// What only a simulation takes.
#[derive(Default)]
pub struct Extra {
    pub group: Option<String>,
    pub accounting: Option<AccountingRequest>,
    pub levels: Levels,
}

/// The item's own settings for each type of policy.
#[derive(Default)]
pub struct Levels {
    pub min_max: Option<PolicySettingsRequest>,
    pub reorder_point: Option<PolicySettingsRequest>,
    pub order_up_to: Option<PolicySettingsRequest>,
    pub days_of_cover: Option<PolicySettingsRequest>,
}
