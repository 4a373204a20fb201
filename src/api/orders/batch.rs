//! Many independent items in one request.

use rayon::prelude::*;
use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;
use utoipa::ToSchema;

use super::{OrderRequest, history};
use crate::api::faults::{At, MAX_ID_LENGTH, excerpt};
use crate::api::problem::{Problem, isolated};
use crate::api::{json, limits};
use crate::inventory::Quantity;
use crate::order::{Explanation, Method, Order, Recommendation, Warning};
use crate::stop::Stop;

/// Items that are ordered independently.
#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct BatchRequest {
    /// Each as for `/v1/orders/recommend`.
    #[schema(value_type = Vec<OrderRequest>, max_items = 100000)]
    items: Vec<Box<RawValue>>,
    /// Whether items with `forecast.history` estimate their season factors together; default false,
    /// under which no item's answer depends on another.
    pool_seasonality: Option<bool>,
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
    let request =
        json::read_with_raw_list(body, Some("items"), |request: BatchRequest, faults| {
            faults.length(At::Root.field("items"), request.items.len(), 0..=limits::BATCH_ITEMS);
            Some(request)
        })?;
    let mut pooled = Vec::new();
    if request.pool_seasonality == Some(true) {
        let read = |item: &RawValue| stop.check().map(|()| poolable(item.get().as_bytes()));
        pooled = request.items.par_iter().map(|item| read(item)).collect::<Result<_, _>>()?;
        history::pool_seasonality(pooled.iter_mut().flatten().flatten().map(Box::as_mut));
    }
    let answer = |(index, item): (usize, Box<RawValue>)| {
        let item = item.get().as_bytes();
        let result = match pooled.get(index) {
            Some(Ok(Some(request))) => isolated(|| request.recommend(stop))
                .map_or_else(|problem| BatchResult::refused(item, problem), BatchResult::from),
            Some(Err(problem)) => BatchResult::refused(item, problem.clone()),
            _ => BatchResult::of(item, stop),
        };
        stop.check()?;
        serde_json::value::to_raw_value(&result).map_err(Problem::from)
    };
    let results = request.items.into_par_iter().enumerate().map(answer);
    Ok(BatchReply { results: results.collect::<Result<_, Problem>>()? })
}

/// The item, if it has a history. It is validated in full, so that a bad item stays out of the pool.
pub(crate) fn poolable(item: &[u8]) -> Result<Option<Box<OrderRequest>>, Problem> {
    isolated(|| {
        json::read(item, |request: OrderRequest, faults| {
            let valid = request.validate(At::Root, faults);
            let Some(past) = &request.forecast.history else { return valid.map(|_| None) };
            let forecast = At::Root.field("forecast");
            past.check_poolable(forecast.field("history"), request.calendar.is_some(), faults);
            valid.map(|_| Some(Box::new(request)))
        })
    })
}
