//! `POST /v1/orders/recommend` and `/batch`, without the HTTP.

mod batch;
pub(crate) mod check;
mod customer_orders;
mod dates;
mod forecast;
mod forecast_request;
pub(crate) mod history;
mod item;
mod method;
mod quantiles;
mod request;
mod schedule;
mod shared_fields;
mod shelf_life;
mod stock;
mod supplier;
mod supplier_request;

pub(crate) use batch::pool;
pub use batch::{BatchReply, BatchRequest, BatchResult, batch};
pub use customer_orders::CustomerOrderRequest;
pub use forecast_request::*;
pub use history::{EventRequest, HistoryRequest};
pub(crate) use item::read_step;
pub use request::*;
pub(crate) use shared_fields::with_shared_fields;
pub use shelf_life::{LotRequest, ShelfLifeRequest, SupplierShelfLifeRequest};
pub use supplier_request::*;

use super::faults::{At, Faults};
use super::json;
use super::problem::Problem;
use crate::inventory::Item;
use crate::order::{self, Options, Recommendation, Warning};
use crate::stop::Stop;

/// Answers the JSON of an [`OrderRequest`].
pub fn recommend(body: &[u8], stop: &Stop) -> Result<Recommendation, Problem> {
    json::read(body, |request: OrderRequest, faults| request.validate(At::Root, faults))?
        .recommend(stop)
}

impl OrderRequest {
    /// Validates the request and answers it.
    pub fn recommend(&self, stop: &Stop) -> Result<Recommendation, Problem> {
        Faults::gather(|faults| self.validate(At::Root, faults))?.recommend(stop)
    }
}

/// A request that has passed validation.
pub(crate) struct ValidOrder {
    pub id: Option<String>,
    pub item: Item,
    pub options: Options,
    /// What was assumed about the input.
    pub warnings: Vec<Warning>,
}

impl ValidOrder {
    pub fn recommend(self, stop: &Stop) -> Result<Recommendation, Problem> {
        let mut recommendation = order::recommend(&self.item, &self.options, stop)?;
        recommendation.id = self.id;
        recommendation.add_input_warnings(self.warnings);
        Ok(recommendation)
    }
}
