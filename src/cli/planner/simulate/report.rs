//! A simulation as one HTML file. Its tables read without scripts; its charts need no network.

use super::charts;
use crate::simulation::{DeltaReport, Estimate, PolicyPart, PolicyResult, SimulationReport};
use crate::wording::{counted, grouped};

const POLICY: &str =
    "default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data:";
const DRAW: &str = "for (const chart of document.querySelectorAll('[data-figure]')) Plotly.newPlot(chart, JSON.parse(chart.dataset.figure))";
/// The most items in the table of differences, and the most notes in a list.
const MOST_LISTED: usize = 25;

/// A title, the way to its estimate in a policy, and whether it is a share.
type Figure = (&'static str, fn(&PolicyResult) -> Option<Estimate>, bool);

const FIGURES: &[Figure] = &[
    ("Total cost", |policy| Some(policy.total_cost), false),
    ("Against the baseline", |policy| Some(policy.comparison.as_ref()?.cost_difference), false),
    ("Fill rate", |policy| policy.kpis.beta_service_level, true),
    ("Periods without a shortage", |policy| policy.kpis.alpha_service_level, true),
    ("Availability", |policy| policy.kpis.availability, true),
    ("Waste, units", |policy| policy.kpis.waste, false),
    ("Waste, of what was received", |policy| policy.kpis.waste_share, true),
    ("Periods of life left when sold", |policy| policy.kpis.remaining_life, false),
    ("Mean stock, units", |policy| policy.kpis.inventory_level, false),
    ("Mean stock, value", |policy| policy.kpis.total_inventory_value, false),
    ("Stock turns", |policy| policy.kpis.inventory_turnover, false),
    ("Profit", |policy| policy.kpis.value_chain_profitability, false),
    ("Inventory quality ratio", |policy| policy.kpis.inventory_quality_ratio, true),
    ("Variance of stock", |policy| policy.kpis.inventory_variance, false),
    ("Variance of orders", |policy| policy.kpis.order_variance, false),
];

pub fn escaped(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}

pub fn page(outcome: &SimulationReport, left_out: &[String], warnings: &[String]) -> String {
    let policies = &outcome.policies;
    let sections = [
        list("Left out", left_out),
        section("Policies side by side", &side_by_side(policies)),
        chart("What the cost is made of", &charts::costs(policies)),
        chart(
            "Stock over time",
            &charts::over_time(policies, |period| period.on_hand, "Closing stock, units"),
        ),
        chart(
            "Cost over time",
            &charts::over_time(policies, |period| period.costs.total, "Cost in the period"),
        ),
        outcome.delta.as_ref().map(lost_shares).unwrap_or_default(),
        parts("Groups", policies, |policy| &policy.groups),
        parts("Items", policies, |policy| &policy.items),
        list("Warnings", warnings),
    ];
    format!(
        "<!doctype html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
         <meta http-equiv=\"Content-Security-Policy\" content=\"{POLICY}\">\n\
         <title>Simulation report</title>\n<style>{}</style>\n<main>\n<h1>Simulation report</h1>\n\
         <p class=\"verdict\">{}</p>\n\
         <p>{}, {}. The baseline is {}. The small figures are confidence intervals.</p>\n\
         {}</main>\n<script>{}</script>\n<script>{DRAW}</script>\n</html>\n",
        include_str!("report.css"),
        escaped(&outcome.verdict),
        counted(policies.first().map_or(0, |policy| policy.periods.len()), "period"),
        counted(outcome.replications, "replication"),
        escaped(&outcome.baseline),
        sections.concat(),
        crate::charts::script(),
    )
}

fn section(title: &str, content: &str) -> String {
    format!("<section>\n<h2>{title}</h2>\n{content}\n</section>\n")
}

fn chart(title: &str, figure: &serde_json::Value) -> String {
    let figure = escaped(&figure.to_string()).replace('"', "&quot;");
    section(
        title,
        &format!("<div role=\"img\" aria-label=\"{title}\" data-figure=\"{figure}\"></div>"),
    )
}

fn list(title: &str, notes: &[String]) -> String {
    let mut lines: String =
        notes.iter().take(MOST_LISTED).map(|note| format!("<li>{}</li>", escaped(note))).collect();
    if notes.len() > MOST_LISTED {
        lines += &format!("<li>and {} more</li>", notes.len() - MOST_LISTED);
    }
    if notes.is_empty() { lines } else { section(title, &format!("<ul>{lines}</ul>")) }
}

/// A column for each policy. Each row is its title and its cells, as HTML.
fn table(policies: &[PolicyResult], rows: impl Iterator<Item = (String, Vec<String>)>) -> String {
    let head: String = policies
        .iter()
        .map(|policy| format!("<th scope=\"col\">{}</th>", escaped(&policy.name)))
        .collect();
    let row = |(title, cells): (String, Vec<String>)| {
        format!("<tr><th scope=\"row\">{title}</th><td>{}</td></tr>\n", cells.join("</td><td>"))
    };
    let body: String = rows.map(row).collect();
    format!(
        "<div class=\"table\" tabindex=\"0\"><table>\n<tr><td></td>{head}</tr>\n{body}</table></div>"
    )
}

fn side_by_side(policies: &[PolicyResult]) -> String {
    let rows = FIGURES.iter().filter_map(|&(title, figure, is_share)| {
        let cells: Vec<_> =
            policies.iter().map(|policy| estimate(figure(policy), is_share)).collect();
        cells.iter().any(|cell| !cell.is_empty()).then(|| (title.into(), cells))
    });
    table(policies, rows)
}

fn lost_shares(DeltaReport { shares, .. }: &DeltaReport) -> String {
    let Some(first) = shares.first() else { return String::new() };
    let rows = shares.iter().map(|share| {
        let costs = share.policies.iter().map(|policy| estimate(Some(policy.total_cost), false));
        (number(share.lost_share, true), costs.collect())
    });
    section(
        "Total cost, by the share of demand that the past may have lost",
        &table(&first.policies, rows),
    )
}

/// The groups or items on which the policies' costs differ most.
fn parts(
    title: &str,
    policies: &[PolicyResult],
    list: fn(&PolicyResult) -> &[PolicyPart],
) -> String {
    let count = policies.first().map_or(0, |policy| list(policy).len());
    if count < 2 {
        return String::new();
    }
    let costs =
        |at: usize| policies.iter().map(move |policy| Some(list(policy).get(at)?.total_cost));
    let range = |at: usize| {
        let values = || costs(at).filter_map(|cost| Some(cost?.value));
        values().fold(f64::MIN, f64::max) - values().fold(f64::MAX, f64::min)
    };
    let mut ranked: Vec<_> = (0..count).map(|at| (range(at), at)).collect();
    ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
    let rows = ranked.iter().take(MOST_LISTED).map(|&(_, at)| {
        let id = list(&policies[0])[at]
            .id
            .as_deref()
            .map_or_else(|| format!("item {}", at + 1), escaped);
        (id, costs(at).map(|cost| estimate(cost, false)).collect())
    });
    let scope =
        if count > MOST_LISTED { format!(", for {MOST_LISTED} of {count}") } else { String::new() };
    section(
        title,
        &format!(
            "<p>Total cost, the largest difference first{scope}.</p>\n{}",
            table(policies, rows)
        ),
    )
}

fn estimate(estimate: Option<Estimate>, is_share: bool) -> String {
    let Some(Estimate { value, low, high, .. }) = estimate else { return String::new() };
    let written = |figure| number(figure, is_share);
    match (written(value), low.map(written), high.map(written)) {
        (value, Some(low), Some(high)) if low != high => {
            format!("{value}<small>{low} to {high}</small>")
        }
        (value, ..) => value,
    }
}

fn number(value: f64, is_share: bool) -> String {
    if is_share { format!("{:.1}%", value * 100.0) } else { grouped(value) }
}
