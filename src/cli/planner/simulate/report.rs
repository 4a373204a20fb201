//! A simulation as one HTML file. Its tables read without scripts; its charts need no network.

use serde_json::Value;

use super::charts;
use crate::tables::sheets::entries;
use crate::wording::counted;

const POLICY: &str =
    "default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data:";
const DRAW: &str = "for (const chart of document.querySelectorAll('[data-figure]')) Plotly.newPlot(chart, JSON.parse(chart.dataset.figure))";
/// The most items in the table of differences, and the most notes in a list.
const MOST_LISTED: usize = 25;

/// A title, the pointer to its estimate in a policy, and whether it is a share.
const FIGURES: &[(&str, &str, bool)] = &[
    ("Total cost", "/total_cost", false),
    ("Against the baseline", "/comparison/cost_difference", false),
    ("Fill rate", "/kpis/beta_service_level", true),
    ("Periods without a shortage", "/kpis/alpha_service_level", true),
    ("Availability", "/kpis/availability", true),
    ("Mean stock, units", "/kpis/inventory_level", false),
    ("Mean stock, value", "/kpis/total_inventory_value", false),
    ("Stock turns", "/kpis/inventory_turnover", false),
    ("Profit", "/kpis/value_chain_profitability", false),
    ("Inventory quality ratio", "/kpis/inventory_quality_ratio", true),
    ("Variance of stock", "/kpis/inventory_variance", false),
    ("Variance of orders", "/kpis/order_variance", false),
];

pub fn escaped(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}

fn text(value: &Value) -> String {
    escaped(value.as_str().unwrap_or_default())
}

pub fn page(outcome: &Value, left_out: &[String], warnings: &[String]) -> String {
    let policies = entries(outcome, "policies");
    let first = &outcome["policies"][0];
    let sections = [
        list("Left out", left_out),
        section("Policies side by side", &side_by_side(policies)),
        chart("What the cost is made of", &charts::costs(policies)),
        chart("Stock over time", &charts::over_time(policies, "/on_hand", "Closing stock, units")),
        chart("Cost over time", &charts::over_time(policies, "/costs/total", "Cost in the period")),
        lost_shares(&outcome["delta"]),
        parts("Groups", policies, "groups"),
        parts("Items", policies, "items"),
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
        text(&outcome["verdict"]),
        counted(entries(first, "periods").len(), "period"),
        counted(outcome["replications"].as_u64().unwrap_or(1) as usize, "replication"),
        text(&outcome["baseline"]),
        sections.concat(),
        crate::charts::script(),
    )
}

fn section(title: &str, content: &str) -> String {
    format!("<section>\n<h2>{title}</h2>\n{content}\n</section>\n")
}

fn chart(title: &str, figure: &Value) -> String {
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
fn table(policies: &[Value], rows: impl Iterator<Item = (String, Vec<String>)>) -> String {
    let head: String = policies
        .iter()
        .map(|policy| format!("<th scope=\"col\">{}</th>", text(&policy["name"])))
        .collect();
    let row = |(title, cells): (String, Vec<String>)| {
        format!("<tr><th scope=\"row\">{title}</th><td>{}</td></tr>\n", cells.join("</td><td>"))
    };
    let body: String = rows.map(row).collect();
    format!(
        "<div class=\"table\" tabindex=\"0\"><table>\n<tr><td></td>{head}</tr>\n{body}</table></div>"
    )
}

fn side_by_side(policies: &[Value]) -> String {
    let rows = FIGURES.iter().filter_map(|&(title, pointer, is_share)| {
        let cells: Vec<_> =
            policies.iter().map(|policy| estimate(policy.pointer(pointer), is_share)).collect();
        cells.iter().any(|cell| !cell.is_empty()).then(|| (title.into(), cells))
    });
    table(policies, rows)
}

fn lost_shares(delta: &Value) -> String {
    let shares = entries(delta, "shares");
    let Some(first) = shares.first() else { return String::new() };
    let rows = shares.iter().map(|share| {
        let costs = entries(share, "policies")
            .iter()
            .map(|policy| estimate(policy.get("total_cost"), false));
        (number(share["lost_share"].as_f64().unwrap_or_default(), true), costs.collect())
    });
    section(
        "Total cost, by the share of demand that the past may have lost",
        &table(entries(first, "policies"), rows),
    )
}

/// The groups or items on which the policies' costs differ most.
fn parts(title: &str, policies: &[Value], list: &str) -> String {
    let count = policies.first().map_or(0, |policy| entries(policy, list).len());
    if count < 2 {
        return String::new();
    }
    let costs = |at: usize| policies.iter().map(move |policy| &policy[list][at]["total_cost"]);
    let range = |at: usize| {
        let values = || costs(at).filter_map(|cost| cost["value"].as_f64());
        values().fold(f64::MIN, f64::max) - values().fold(f64::MAX, f64::min)
    };
    let mut ranked: Vec<_> = (0..count).map(|at| (range(at), at)).collect();
    ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
    let rows = ranked.iter().take(MOST_LISTED).map(|&(_, at)| {
        let id = policies[0][list][at].get("id").map_or_else(|| format!("item {}", at + 1), text);
        (id, costs(at).map(|cost| estimate(Some(cost), false)).collect())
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

fn estimate(estimate: Option<&Value>, is_share: bool) -> String {
    let part = |name: &str| Some(number(estimate?[name].as_f64()?, is_share));
    match (part("value"), part("low"), part("high")) {
        (Some(value), Some(low), Some(high)) if low != high => {
            format!("{value}<small>{low} to {high}</small>")
        }
        (value, ..) => value.unwrap_or_default(),
    }
}

fn number(value: f64, is_share: bool) -> String {
    if is_share {
        return format!("{:.1}%", value * 100.0);
    }
    if value.abs() < 999.995 {
        return format!("{value:.2}");
    }
    let mut digits = format!("{:.0}", value.abs());
    (1..digits.len()).rev().skip(2).step_by(3).for_each(|at| digits.insert(at, ','));
    if value < 0.0 { format!("-{digits}") } else { digits }
}

#[cfg(test)]
mod tests {
    #[test]
    fn large_figures_are_grouped() {
        let written =
            [12.346, 999.999, -123_456.0, 1_234_567.4].map(|value| super::number(value, false));
        assert_eq!(written, ["12.35", "1,000", "-123,456", "1,234,567"]);
    }
}
