//! The sheet of orders, from the result for each item.

use super::items::Site;
use super::sheets::{Columns, Sheet, to_json, word};
use crate::Quantity;
use crate::api::orders::BatchResult;
use crate::api::problem::{Fault, Problem, ProblemCode};
use crate::order::{Alternative, AlternativeKind, Basis, Order, Service};
use crate::wording::{counted, significant, tidy};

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

/// What an item's rows say, and its result does not.
#[derive(Default)]
pub struct Facts {
    pub description: Option<String>,
    pub on_hand: Option<f64>,
    /// All its open orders, however late they come.
    pub on_order: Option<f64>,
    /// For the value of an order that has no price.
    pub unit_cost: Option<f64>,
    pub warning: Option<String>,
    pub site: Option<Site>,
}

/// A stock-out before any order placed now can arrive.
struct Stockout {
    probability: f64,
    period: u32,
    date: Option<String>,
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
    facts: Facts,
    /// Mean demand until the order after this one can arrive.
    forecast: Option<f64>,
    cover: Option<f64>,
    stockout: Option<Stockout>,
    attention: Option<String>,
    /// Expected units, and their cost.
    waste: Option<(f64, f64)>,
    /// What a store would have got from a warehouse that had enough.
    with_plenty: Option<Quantity>,
}

impl From<&BatchResult> for Answer {
    fn from(result: &BatchResult) -> Self {
        let explanation = result.explanation.as_ref();
        let warnings: Vec<_> =
            result.warnings.iter().flatten().map(|each| &*each.message).collect();
        let mut alternatives = explanation.iter().flat_map(|each| &each.alternatives);
        let proposed = alternatives.find(|each| each.kind == AlternativeKind::Proposed);
        let basis = explanation.map(|each| &each.basis);
        let forecast = |basis: &Basis| basis.demand_before_window + basis.demand_in_window;
        let life = explanation.and_then(|each| each.shelf_life.as_ref());
        let expiring: f64 =
            life.iter().flat_map(|life| &life.lots).map(|lot| lot.expected_waste).sum();
        let cover = |basis: &Basis| {
            let per_period = forecast(basis) / f64::from(basis.window_end + 1);
            (per_period > 0.0).then(|| {
                significant(
                    (basis.on_hand.0 - basis.backorders.0 - expiring).max(0.0) / per_period,
                    3,
                )
            })
        };
        let attention: Vec<_> =
            explanation.iter().flat_map(|each| &each.attention).map(word).collect();
        let stockout = explanation.and_then(|each| each.early_stockout.as_ref());
        Self {
            with_plenty: explanation.and_then(|each| Some(each.shipment?.with_plenty)),
            waste: life.map(|life| (life.expected_waste, life.waste_cost)),
            facts: Facts {
                on_hand: basis.map(|basis| basis.on_hand.0),
                on_order: basis.map(|basis| basis.on_order.0),
                ..Facts::default()
            },
            forecast: basis.map(|basis| significant(forecast(basis), 6)),
            attention: (!attention.is_empty()).then(|| attention.join(" | ")),
            cover: basis.and_then(cover),
            stockout: stockout.map(|early| Stockout {
                probability: early.probability,
                period: early.expected_in,
                date: early.expected_on.clone(),
            }),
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
    pub fn with(mut self, mut facts: Facts) -> Self {
        let warnings: Vec<_> =
            self.warnings.take().into_iter().chain(facts.warning.take()).collect();
        Self { warnings: (!warnings.is_empty()).then(|| warnings.join(" | ")), facts, ..self }
    }

    /// For a place whose request came as JSON.
    pub fn at(mut self, site: Site) -> Self {
        self.facts.site = Some(site);
        self
    }

    fn site(&self) -> Option<&Site> {
        self.facts.site.as_ref()
    }

    fn is_transfer(&self, order: &Order) -> bool {
        self.site().is_some_and(|site| site.warehouse.as_ref() == Some(&order.supplier))
    }

    fn value_of(&self, order: Option<&Order>) -> Option<f64> {
        let Some(order) = order else { return self.quantity.map(|_| 0.0) };
        let price =
            Some(order.unit_price.0).filter(|&price| price > 0.0).or(self.facts.unit_cost)?;
        Some(tidy(order.quantity.0 * price))
    }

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
    let kind = |item: &Answer, order| if item.is_transfer(order) { "transfer" } else { "purchase" };
    let is_network = answers.iter().any(|answer| answer.site().is_some());
    Columns::of(answers.iter().flat_map(Answer::rows))
        .with(|columns| match is_network {
            true => columns
                .column("item", |(item, _)| Some(&item.site()?.product))
                .column("location", |(item, _)| Some(&item.site()?.location))
                .column("kind", |(item, order)| Some(kind(item, order?).to_owned())),
            false => columns,
        })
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
        .column("description", |(item, _)| item.facts.description.as_ref())
        .column("on_hand", |(item, _)| item.facts.on_hand.map(Quantity))
        .column("on_order", |(item, _)| item.facts.on_order.map(|units| Quantity(tidy(units))))
        .column("forecast_until_next_delivery", |(item, _)| item.forecast)
        .column("periods_of_cover", |(item, _)| item.cover)
        .column("order_value", |(item, order)| item.value_of(order))
        .column("stockout_in", |(item, _)| Some(item.stockout.as_ref()?.period))
        .column("stockout_on", |(item, _)| item.stockout.as_ref()?.date.as_ref())
        .column("stockout_probability", |(item, _)| Some(item.stockout.as_ref()?.probability))
        .column("attention", |(item, _)| item.attention.as_ref())
        .optional("expected_waste", |(item, _)| Some(item.waste?.0))
        .optional("waste_cost", |(item, _)| Some(item.waste?.1))
        .optional("with_plenty", |(item, _)| item.with_plenty)
        .named("orders")
}

/// A network's purchases, and its transfers from warehouses to stores.
pub fn network_sheets(answers: &[Answer]) -> [Sheet; 2] {
    let lines = |source: &str, transfers: bool| {
        let all =
            answers.iter().flat_map(|item| item.orders.iter().map(move |order| (item, order)));
        Columns::of(all.filter(|(item, order)| item.is_transfer(order) == transfers))
            .column(source, |(_, order)| &order.supplier)
            .column("location", |(item, _)| Some(&item.site()?.location))
            .column("item", |(item, _)| Some(&item.site()?.product))
            .column("quantity", |(_, order)| order.quantity)
            .column("packs", |(_, order)| packs(order))
            .column("arrives_in", |(_, order)| order.arrives_in)
            .column("arrives_on", |(_, order)| order.arrives_on.as_ref())
            .optional("description", |(item, _)| item.facts.description.as_ref())
            .column("order_value", |(item, order)| item.value_of(Some(order)))
    };
    [lines("supplier", false).named("purchases"), lines("warehouse", true).named("transfers")]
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
