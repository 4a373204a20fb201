//! The sheet of orders, from the result for each item.

use super::sheets::{Columns, Sheet, to_json};
use crate::Quantity;
use crate::api::orders::BatchResult;
use crate::api::problem::{Fault, Problem, ProblemCode};
use crate::order::{Alternative, AlternativeKind, Order, Service};
use crate::wording::counted;

/// The result for an item that was refused.
pub fn refusal(id: Option<String>, problem: Problem) -> BatchResult {
    BatchResult { id, error: Some(problem), ..BatchResult::default() }
}

/// The result for an item whose tables are at fault, or for a row that names no item.
pub fn unanswered(id: Option<&str>, fault: String) -> BatchResult {
    refusal(id.map(Into::into), Problem::new(ProblemCode::InvalidRequest, fault))
}

/// If the result is a refusal that names fields: the same with `locate`'s words for them.
pub fn located(result: &BatchResult, locate: impl Fn(&[Fault]) -> String) -> Option<BatchResult> {
    let problem = result.error.as_ref().filter(|problem| !problem.errors.is_empty())?;
    Some(refusal(result.id.clone(), Problem { detail: locate(&problem.errors), ..problem.clone() }))
}

/// What the sheet needs of one item's result. A large table's whole results would take far more
/// memory.
pub struct Answer {
    id: Option<String>,
    quantity: Option<Quantity>,
    orders: Vec<Order>,
    service: Option<Service>,
    reason: Option<String>,
    warnings: Option<String>,
    error: Option<String>,
    reorder_point: Option<Quantity>,
    order_up_to: Option<Quantity>,
    proposed: Option<Box<Alternative>>,
}

impl From<&BatchResult> for Answer {
    fn from(result: &BatchResult) -> Self {
        let explanation = result.explanation.as_ref();
        let warnings: Vec<_> =
            result.warnings.iter().flatten().map(|each| &*each.message).collect();
        let mut alternatives = explanation.iter().flat_map(|each| &each.alternatives);
        let proposed = alternatives.find(|each| each.kind == AlternativeKind::Proposed);
        Self {
            id: result.id.clone(),
            quantity: result.quantity,
            orders: result.orders.clone().unwrap_or_default(),
            service: explanation.map(|each| each.service),
            reason: explanation.map(|each| each.summary.clone()),
            warnings: (!warnings.is_empty()).then(|| warnings.join(" | ")),
            error: result.error.as_ref().map(|problem| problem.detail.clone()),
            reorder_point: explanation.and_then(|each| each.reorder_point),
            order_up_to: explanation.and_then(|each| each.order_up_to),
            proposed: proposed.cloned().map(Box::new),
        }
    }
}

impl Answer {
    /// Why the item has no answer, after its id.
    pub fn fault(&self) -> Option<String> {
        let detail = self.error.as_ref()?;
        Some(self.id.as_ref().map_or_else(|| detail.clone(), |id| format!("{id}: {detail}")))
    }

    /// One for each supplier that gets an order, or else one.
    fn rows(&self) -> impl Iterator<Item = (&Self, Option<&Order>)> {
        (0..self.orders.len().max(1)).map(move |at| (self, self.orders.get(at)))
    }
}

pub fn sheet(answers: &[Answer]) -> Sheet {
    Columns::of(answers.iter().flat_map(Answer::rows))
        .column("id", |(item, _)| item.id.as_ref())
        .column("quantity", |(item, order)| order.map(|order| order.quantity).or(item.quantity))
        .column("supplier", |(_, order)| Some(&order?.supplier))
        .column("packs", |(_, order)| order.map(packs))
        .column("arrives_in", |(_, order)| Some(order?.arrives_in))
        .column("arrives_on", |(_, order)| order?.arrives_on.as_ref())
        .column("fill_rate", |(item, _)| Some(item.service?.fill_rate))
        .column("cycle_service_level", |(item, _)| Some(item.service?.cycle_service_level))
        .column("reason", |(item, _)| item.reason.as_ref())
        .column("warnings", |(item, _)| item.warnings.as_ref())
        .column("error", |(item, _)| item.error.as_ref())
        .optional("reorder_point", |(item, _)| item.reorder_point)
        .optional("order_up_to", |(item, _)| item.order_up_to)
        .optional("proposed_quantity", |(item, _)| Some(item.proposed.as_ref()?.quantity))
        .optional("proposed_extra_cost", |(item, _)| Some(item.proposed.as_ref()?.extra_cost))
        .optional("proposed_fill_rate", |(item, _)| Some(item.proposed.as_ref()?.fill_rate))
        .named("orders")
}

/// `3 x 12 + 1 x 6`: counts times sizes.
fn packs(order: &Order) -> String {
    let packs = order.packs.iter().map(|pack| format!("{} x {}", pack.count, to_json(&pack.size)));
    packs.collect::<Vec<_>>().join(" + ")
}

/// `strays` counts the rows that name no item, which are not among the answers.
pub fn summary(answers: &[Answer], strays: usize) -> String {
    let count = |is_so: fn(&Answer) -> bool| answers.iter().filter(|answer| is_so(answer)).count();
    let mut summary = format!(
        "{}: {} to order, {} with warnings, {} without an answer",
        counted(answers.len(), "item"),
        count(|answer| !answer.orders.is_empty()),
        count(|answer| answer.warnings.is_some()),
        count(|answer| answer.error.is_some()),
    );
    if strays > 0 {
        summary += &format!("; {} without an id", counted(strays, "row"));
    }
    summary
}
