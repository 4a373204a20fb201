//! `POST /v1/orders/joint`, without the HTTP.

mod items;
mod left_out;
mod request;

use std::collections::HashMap;
use std::convert::Infallible;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

pub(crate) use items::SharedTerms;
pub(crate) use request::read_shared;
pub use request::{JointRequest, SharedSupplierRequest, TruckRequest};

use super::faults::{At, Faults};
use super::orders::{BatchResult, OrderRequest, ValidOrder, pool};
use super::problem::{FaultCode, Problem, isolated};
use super::{json, limits};
use crate::demand::Demand;
use crate::joint::{self, BudgetUse, Load, Member, PurchaseOrder, Terms};
use crate::order::{Warning, WarningCode};
use crate::stop::Stop;
use left_out::LeftOut;

/// What to order today from each supplier.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct JointReply {
    /// One for each item, in the request's order, as for a batch.
    pub results: Vec<BatchResult>,
    /// One for each supplier: those in `suppliers`, and then the others that items name.
    pub purchase_orders: Vec<PurchaseOrder>,
    /// Given if the request has a `budget`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub budget: Option<BudgetUse>,
}

type Read = Result<(ValidOrder, Load), Problem>;

/// Answers the JSON of a [`JointRequest`], its items in parallel on the current rayon pool.
pub fn joint(body: &[u8], stop: &Stop) -> Result<JointReply, Problem> {
    let (shared, request) =
        json::read_with_raw_list(body, Some("items"), |request: JointRequest, faults| {
            Some((request.validate(faults), request))
        })?;
    answer(&request, shared, stop)
}

impl JointRequest {
    /// Validates the request and answers it, its items in parallel on the current rayon pool.
    pub fn recommend(&self, stop: &Stop) -> Result<JointReply, Problem> {
        answer(self, Faults::gather(|faults| Some(self.validate(faults)))?, stop)
    }

    /// The suppliers' terms and the budget. Each item is validated later, by itself.
    fn validate(&self, faults: &mut Faults) -> (Vec<Terms>, Option<f64>) {
        faults.length(At::Root.field("items"), self.items.len(), 0..=limits::JOINT_ITEMS);
        read_shared(At::Root, self.suppliers.as_deref(), self.budget, faults)
    }
}

fn answer(
    request: &JointRequest,
    (terms, budget): (Vec<Terms>, Option<f64>),
    stop: &Stop,
) -> Result<JointReply, Problem> {
    let mut items = read_items(request, &SharedTerms::new(&terms, budget.is_some()), stop)?;
    refuse_other_calendars(&mut items);

    let valid = items.iter().enumerate().filter_map(|(index, item)| {
        let (ValidOrder { id, item, options, .. }, unit_load) = item.as_ref().ok()?;
        Some(Member { index, id: id.as_deref(), item, options: *options, unit_load: *unit_load })
    });
    let order = joint::order(&valid.collect::<Vec<_>>(), &terms, budget, stop)?;

    let (mut answers, mut ids) = (order.results.into_iter(), HashMap::new());
    let result = |(index, item): (usize, Read)| {
        match item {
        Ok((valid, _)) => answers.next().map(|mut answer| {
            let first = valid.id.clone().map(|id| *ids.entry(id).or_insert(index));
            answer.warnings.extend(first.filter(|&first| first < index).map(|first| {
                let message = format!("items[{first}] has the same id, and both are ordered; remove one if they are the same item");
                Warning::new(WarningCode::RepeatedItem, message)
            }));
            answer.id = valid.id;
            answer.add_input_warnings(valid.warnings);
            answer.into()
        }),
        Err(problem) => Some(BatchResult::refused_entry(&request.items[index], problem)),
    }
    };
    let results: Vec<_> = items.into_iter().enumerate().filter_map(result).collect();
    let refused = results.iter().enumerate().filter(|(_, result)| result.error.is_some());
    let left_out = refused.map(|(index, result)| LeftOut {
        index,
        id: result.id.as_deref(),
        request: &request.items[index],
    });
    let mut purchase_orders = order.purchase_orders;
    left_out::warn(&mut purchase_orders, &left_out.collect::<Vec<_>>());
    Ok(JointReply { results, purchase_orders, budget: order.budget })
}

fn read_items(
    request: &JointRequest,
    shared: &SharedTerms,
    stop: &Stop,
) -> Result<Vec<Read>, Problem> {
    let pooled = pool(&request.items, request.pool_seasonality, stop)?;
    let validate = |item: &OrderRequest, faults: &mut Faults| {
        let valid = item.validate(At::Root, faults);
        let load = shared.check(item, At::Root, faults);
        shared.check_method(item, At::Root, faults)?;
        valid.map(|valid| (valid, load))
    };
    let values = AtomicUsize::new(0);
    let read = |index: usize| {
        stop.check()?;
        let item = isolated(|| match pooled.get(index) {
            Some(Ok(Some(item))) => Faults::gather(|faults| validate(item, faults)),
            Some(Err(problem)) => Err(problem.clone()),
            _ => request.items[index].read(|item, faults| validate(&item, faults)),
        });
        let own = item.as_ref().map_or(0, |(valid, _)| size(&valid.item.demand));
        if values.fetch_add(own, Ordering::Relaxed) + own > limits::JOINT_FORECAST_VALUES {
            let detail = format!(
                "the forecasts hold over {} values in all; send shorter ones, or one request for each supplier",
                limits::JOINT_FORECAST_VALUES
            );
            return Err(refusal("items", FaultCode::TooLarge, detail));
        }
        Ok(item)
    };
    (0..request.items.len()).into_par_iter().map(read).collect()
}

/// The numbers that a forecast keeps in memory.
fn size(demand: &Demand) -> usize {
    let Some(laws) = demand.laws() else { return demand.paths().count() * demand.periods() };
    let distinct = laws.chunk_by(Arc::ptr_eq);
    distinct.map(|same| 2 * same[0].values_and_chances().0.len()).sum()
}

fn refusal(field: &str, code: FaultCode, detail: String) -> Problem {
    let mut faults = Faults::default();
    faults.add(At::Root.field(field), code, detail);
    let Err(problem) = faults.finish(None::<Infallible>);
    problem
}

/// Items that are ordered together must agree on what a period is. The most usual calendar holds.
fn refuse_other_calendars(items: &mut [Read]) {
    let calendar = |item: &Read| {
        let calendar = item.as_ref().ok()?.0.item.calendar?;
        Some((calendar.date(0), calendar.date(1)))
    };
    let mut counts = HashMap::<_, usize>::new();
    items.iter().filter_map(calendar).for_each(|dates| *counts.entry(dates).or_default() += 1);
    let usual = items.iter().rev().filter_map(calendar).max_by_key(|dates| counts[dates]);
    let Some((start, next)) = usual else { return };
    for item in items {
        if calendar(item).is_some_and(|dates| dates != (start, next)) {
            let detail = format!(
                "the calendar differs from that of the other items, whose periods start on {start} and {next}; send the same one"
            );
            *item = Err(refusal("calendar", FaultCode::Conflict, detail));
        }
    }
}
