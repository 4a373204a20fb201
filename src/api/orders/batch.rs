//! Many independent items in one request.

use rayon::prelude::*;
use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;
use utoipa::ToSchema;

use super::OrderRequest;
use crate::api::faults::{At, MAX_ID_LENGTH, excerpt};
use crate::api::problem::{Problem, isolated};
use crate::api::{json, limits};
use crate::inventory::Quantity;
use crate::order::{Explanation, Method, Order, Recommendation, Warning};
use crate::stop::Stop;

/// Items that share nothing.
#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct BatchRequest {
    /// Each as for `/v1/orders/recommend`.
    #[schema(value_type = Vec<OrderRequest>, max_items = 100000)]
    items: Vec<Box<RawValue>>,
}

/// The answers to a batch.
#[derive(Serialize, ToSchema)]
pub struct BatchReply {
    /// One for each item, in the request's order.
    #[schema(value_type = Vec<BatchResult>)]
    results: Vec<Box<RawValue>>,
}

/// A recommendation or, for a bad item, only `id` and `error`.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct BatchResult {
    /// The item's id, if it had one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub id: Option<String>,
    /// Stock units to order now, over all suppliers.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub quantity: Option<Quantity>,
    /// One for each supplier that gets an order.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub orders: Option<Vec<Order>>,
    /// The method that was used.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub method: Option<Method>,
    /// Left out when `explain` is `none`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub explanation: Option<Explanation>,
    /// What was assumed about the input, and which rules gave way.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub warnings: Option<Vec<Warning>>,
    /// Why the item was refused. Its pointers start at the item.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub error: Option<Problem>,
}

impl From<Recommendation> for BatchResult {
    fn from(
        Recommendation { id, quantity, orders, method, explanation, warnings }: Recommendation,
    ) -> Self {
        Self {
            id,
            quantity: Some(quantity),
            orders: Some(orders),
            method: Some(method),
            explanation,
            warnings: Some(warnings),
            error: None,
        }
    }
}

impl BatchResult {
    /// Answers the JSON of one item. Whatever goes wrong with it stays in its result.
    pub fn of(item: &[u8], stop: &Stop) -> Self {
        isolated(|| super::recommend(item, stop))
            .map_or_else(|problem| Self::refused(item, problem), Self::from)
    }

    pub(crate) fn refused(item: &[u8], problem: Problem) -> Self {
        #[derive(Deserialize)]
        struct Named {
            id: Box<RawValue>,
        }
        // An id that is not text is one of the item's faults, but it still tells which item this is.
        let id =
            serde_json::from_slice::<Named>(item).ok().filter(|named| named.id.get() != "null");
        let id = id.map(|Named { id }| {
            serde_json::from_str(id.get()).unwrap_or_else(|_| id.get().to_owned())
        });
        Self {
            id: id.map(|id| excerpt(&id, MAX_ID_LENGTH)),
            error: Some(problem),
            ..Self::default()
        }
    }
}

/// Answers the JSON of a [`BatchRequest`], its items in parallel on the current rayon pool.
pub fn batch(body: &[u8], stop: &Stop) -> Result<BatchReply, Problem> {
    let items = json::read_with_raw_list(body, Some("items"), |request: BatchRequest, faults| {
        faults.length(At::Root.field("items"), request.items.len(), 0..=limits::BATCH_ITEMS);
        Some(request.items)
    })?;
    let answer = |item: Box<RawValue>| {
        let result = BatchResult::of(item.get().as_bytes(), stop);
        stop.check()?;
        serde_json::value::to_raw_value(&result).map_err(Problem::from)
    };
    Ok(BatchReply { results: items.into_par_iter().map(answer).collect::<Result<_, Problem>>()? })
}
