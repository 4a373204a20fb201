//! A simulation's reply as sheets.

use crate::order::ExpectedCost;
use crate::simulation::{
    Estimate, Kpis, PolicyPart, PolicyResult, SimulationReport, SimulationWarning,
};
use crate::tables::sheets::{Cell, Columns, Sheet};

pub const TABLES: &[&str] = &["policies", "items", "groups", "periods", "delta", "warnings"];

/// A title, and the way to its value.
type Figure<Whole, Value> = (&'static str, fn(&Whole) -> Value);

pub const COSTS: &[Figure<ExpectedCost, f64>] = &[
    ("holding", |costs| costs.holding),
    ("shortage", |costs| costs.shortage),
    ("ordering", |costs| costs.ordering),
    ("price_premium", |costs| costs.price_premium),
    ("leftover", |costs| costs.leftover),
];
const KPIS: &[Figure<Kpis, Option<Estimate>>] = &[
    ("beta_service_level", |kpis| kpis.beta_service_level),
    ("alpha_service_level", |kpis| kpis.alpha_service_level),
    ("availability", |kpis| kpis.availability),
    ("inventory_level", |kpis| kpis.inventory_level),
    ("inventory_turnover", |kpis| kpis.inventory_turnover),
    ("total_inventory_value", |kpis| kpis.total_inventory_value),
    ("value_chain_profitability", |kpis| kpis.value_chain_profitability),
    ("inventory_quality_ratio", |kpis| kpis.inventory_quality_ratio),
    ("inventory_variance", |kpis| kpis.inventory_variance),
    ("order_variance", |kpis| kpis.order_variance),
    ("waste", |kpis| kpis.waste),
    ("waste_share", |kpis| kpis.waste_share),
    ("remaining_life", |kpis| kpis.remaining_life),
];
/// An estimate takes three columns, whose titles end so: the figure, and the ends of its interval.
const ESTIMATE: &[Figure<Estimate, Option<f64>>] = &[
    ("", |estimate| Some(estimate.value)),
    ("_low", |estimate| estimate.low),
    ("_high", |estimate| estimate.high),
];

pub fn all(report: &SimulationReport) -> Vec<Sheet> {
    let shares = report.delta.as_ref().map_or(&[][..], |delta| &delta.shares);
    vec![
        Columns::of(&report.policies)
            .with(|columns| policies(columns, |policy| policy))
            .named("policies"),
        parts(Columns::nested(&report.policies, |policy| &policy.items), "id").named("items"),
        parts(Columns::nested(&report.policies, |policy| &policy.groups), "group").named("groups"),
        Columns::nested(&report.policies, |policy| &policy.periods)
            .column("policy", |(policy, _)| &policy.name)
            .column("period", |(_, period)| period.period)
            .column("date", |(_, period)| period.date.as_ref())
            .column("warm_up", |(_, period)| period.warm_up)
            .column("ordered", |(_, period)| period.ordered)
            .column("received", |(_, period)| period.received)
            .column("demand", |(_, period)| period.demand)
            .column("sales", |(_, period)| period.sales)
            .column("lost", |(_, period)| period.lost)
            .column("on_hand", |(_, period)| period.on_hand)
            .column("backorders", |(_, period)| period.backorders)
            .column("cost", |(_, period)| period.costs.total)
            .optional("waste", |(_, period)| period.waste)
            .named("periods"),
        Columns::nested(shares, |share| &share.policies)
            .column("lost_share", |(share, _)| share.lost_share)
            .with(|columns| policies(columns, |(_, policy)| policy))
            .named("delta"),
        Columns::of(&report.warnings)
            .column("item", |warning| warning.item.as_ref())
            .column("policy", |warning| warning.policy.as_ref())
            .column("code", |warning| Cell::word(warning.code))
            .column("message", |warning| &warning.message)
            .named("warnings"),
    ]
}

fn policies<'a, P: Copy>(columns: Columns<P>, of: impl Fn(P) -> &'a PolicyResult) -> Columns<P> {
    let comparison = |part| of(part).comparison.as_ref();
    columns
        .column("policy", |part| &of(part).name)
        .with(|columns| estimate(columns, "total_cost", |part| Some(of(part).total_cost)))
        .column("outcome", |part| Some(Cell::word(comparison(part)?.outcome)))
        .column("cost_change", |part| comparison(part)?.cost_change)
        .with(|columns| {
            estimate(columns, "cost_difference", |part| Some(comparison(part)?.cost_difference))
        })
        .with(|columns| figures(columns, |part| (&of(part).costs, &of(part).kpis)))
}

/// One of a policy's items or groups.
type Part<'a> = (&'a PolicyResult, &'a PolicyPart);

fn parts<'a>(columns: Columns<Part<'a>>, key: &str) -> Columns<Part<'a>> {
    columns
        .column("policy", |(policy, _)| &policy.name)
        .column(key, |(_, part)| part.id.as_ref())
        .with(|columns| estimate(columns, "total_cost", |(_, part)| Some(part.total_cost)))
        .with(|columns| estimate(columns, "cost_difference", |(_, part)| part.cost_difference))
        .with(|columns| figures(columns, |(_, part)| (&part.costs, &part.kpis)))
}

fn estimate<P: Copy>(
    columns: Columns<P>,
    title: &str,
    of: impl Fn(P) -> Option<Estimate>,
) -> Columns<P> {
    ESTIMATE.iter().fold(columns, |columns, (ending, figure)| {
        columns.column(&format!("{title}{ending}"), |part| figure(&of(part)?))
    })
}

/// The parts of the cost, then the KPIs that some row has, and any cost of waste.
fn figures<'a, P: Copy>(
    mut columns: Columns<P>,
    of: impl Fn(P) -> (&'a ExpectedCost, &'a Kpis),
) -> Columns<P> {
    for (title, cost) in COSTS {
        columns = columns.column(title, |part| cost(of(part).0));
    }
    for (title, kpi) in KPIS {
        for (ending, figure) in ESTIMATE {
            columns =
                columns.optional(&format!("{title}{ending}"), |part| figure(&kpi(of(part).1)?));
        }
    }
    columns.optional("waste_cost", |part| of(part).0.waste)
}

/// Each after the item and the policy that it is about.
pub fn warnings(report: &SimulationReport) -> Vec<String> {
    let words = |SimulationWarning { item, policy, message, .. }: &SimulationWarning| {
        let parts = item.iter().chain(policy).chain([message]);
        parts.map(String::as_str).collect::<Vec<_>>().join(": ")
    };
    report.warnings.iter().map(words).collect()
}
