//! Many independent items in one request.

use std::borrow::Borrow;
use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;
use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;
use utoipa::ToSchema;

use super::{OrderRequest, history};
use crate::api::entry::{Entry, id_in};
use crate::api::faults::{At, Faults};
use crate::api::problem::{Problem, isolated};
use crate::api::{json, limits};
use crate::inventory::Quantity;
use crate::order::{Explanation, Method, Order, Recommendation, Warning};
use crate::stop::Stop;

/// Items that are ordered independently.
#[derive(Clone, Debug, Default, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct BatchRequest {
    /// Each as for `/v1/orders/recommend`.
    #[schema(value_type = Vec<OrderRequest>, max_items = 100000)]
    pub items: Vec<Entry<OrderRequest>>,
    /// Whether items with `forecast.history` estimate their season factors together; default false,
    /// under which no item's answer depends on another.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub pool_seasonality: Option<bool>,
}

/// The answers to a batch.
#[derive(Clone, Debug, Serialize, Deserialize, ToSchema)]
pub struct BatchReply {
    /// One for each item, in the request's order.
    #[schema(value_type = Vec<BatchResult>)]
    results: Vec<Box<RawValue>>,
    /// How many have no error, counted as [`batch`] wrote them.
    #[serde(skip)]
    #[allow(dead_code, reason = "only the server reads it")]
    pub(crate) answered: usize,
}

impl BatchReply {
    /// Reads the results, which are kept as JSON because that takes less memory.
    pub fn results(&self) -> Result<Vec<BatchResult>, serde_json::Error> {
        self.results.iter().map(|result| serde_json::from_str(result.get())).collect()
    }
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
        Self { id: id_in(item), error: Some(problem), ..Self::default() }
    }

    pub(crate) fn refused_entry(item: &Entry<OrderRequest>, problem: Problem) -> Self {
        Self { id: item.id(|item| item.id.as_deref()), error: Some(problem), ..Self::default() }
    }
}

/// Answers the JSON of a [`BatchRequest`], its items in parallel on the current rayon pool.
pub fn batch(body: &[u8], stop: &Stop) -> Result<BatchReply, Problem> {
    let request =
        json::read_with_raw_list(body, Some("items"), |request: BatchRequest, faults| {
            request.check(faults);
            Some(request)
        })?;
    let pooled = pool(&request.items, request.pool_seasonality, stop)?;
    let answered = AtomicUsize::new(0);
    // Each item is dropped, and its result written, as soon as it is answered.
    let results = answers(request.items.into_par_iter(), &pooled, stop).map(|result| {
        let result = result?;
        answered.fetch_add(usize::from(result.error.is_none()), Ordering::Relaxed);
        Ok(serde_json::value::to_raw_value(&result)?)
    });
    let results = results.collect::<Result<_, Problem>>()?;
    Ok(BatchReply { results, answered: answered.into_inner() })
}

impl BatchRequest {
    /// A batch of these [`OrderRequest`]s.
    pub fn new(items: impl IntoIterator<Item = impl Into<Entry<OrderRequest>>>) -> Self {
        Self { items: items.into_iter().map(Into::into).collect(), ..Self::default() }
    }

    /// Answers the items in parallel on the current rayon pool. There is one result for each, in
    /// the request's order, and a bad item's result has an `error`.
    pub fn recommend(&self, stop: &Stop) -> Result<Vec<BatchResult>, Problem> {
        Faults::gather(|faults| self.check(faults).then_some(()))?;
        let pooled = pool(&self.items, self.pool_seasonality, stop)?;
        answers(self.items.par_iter(), &pooled, stop).collect()
    }

    fn check(&self, faults: &mut Faults) -> bool {
        faults.length(At::Root.field("items"), self.items.len(), 0..=limits::BATCH_ITEMS)
    }
}

fn answers(
    items: impl IndexedParallelIterator<Item = impl Borrow<Entry<OrderRequest>> + Send>,
    pooled: &[Pooled],
    stop: &Stop,
) -> impl IndexedParallelIterator<Item = Result<BatchResult, Problem>> {
    items.enumerate().map(|(index, item)| {
        let item = item.borrow();
        let answer = isolated(|| match pooled.get(index) {
            Some(Ok(Some(request))) => request.recommend(stop),
            Some(Err(problem)) => Err(problem.clone()),
            _ => item.read(|request, faults| request.validate(At::Root, faults))?.recommend(stop),
        });
        stop.check()?;
        Ok(answer.map_or_else(|problem| BatchResult::refused_entry(item, problem), Into::into))
    })
}

/// An item with the season that it shares, or `None` if it has no history.
type Pooled = Result<Option<Box<OrderRequest>>, Problem>;

/// One for each item under `pool_seasonality`, and otherwise none.
pub(crate) fn pool(
    items: &[Entry<OrderRequest>],
    pool_seasonality: Option<bool>,
    stop: &Stop,
) -> Result<Vec<Pooled>, Problem> {
    if pool_seasonality != Some(true) {
        return Ok(Vec::new());
    }
    let read = items.par_iter().map(|item| stop.check().map(|()| poolable(item)));
    let mut pooled: Vec<_> = read.collect::<Result<_, _>>()?;
    history::pool_seasonality(pooled.iter_mut().flatten().flatten().map(Box::as_mut));
    Ok(pooled)
}

/// The item is validated in full, so that a bad one stays out of the pool.
fn poolable(item: &Entry<OrderRequest>) -> Pooled {
    isolated(|| {
        item.read(|request, faults| {
            let valid = request.validate(At::Root, faults);
            let Some(past) = &request.forecast.history else { return valid.map(|_| None) };
            let forecast = At::Root.field("forecast");
            past.check_poolable(forecast.field("history"), request.calendar.is_some(), faults);
            valid.map(|_| Some(Box::new(request.into_owned())))
        })
    })
}
