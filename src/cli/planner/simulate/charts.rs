//! The report's charts, as plotly's figures.

use serde_json::{Value, json};

use super::report::escaped;
use crate::order::ExpectedCost;
use crate::simulation::{PolicyResult, SimulatedPeriod};
use crate::tables::simulation::sheets::COSTS;

/// Okabe and Ito's, which stay apart for colour-blind readers.
const COLOURS: [&str; 7] =
    ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#555555"];

/// Plotly reads tags in a name.
fn name(policy: &PolicyResult) -> String {
    escaped(&policy.name)
}

fn figure(data: Vec<Value>, x_axis: Value, y_axis: Value) -> Value {
    let layout = json!({
        "xaxis": x_axis, "yaxis": y_axis, "barmode": "relative", "colorway": COLOURS, "height": 320,
        "margin": {"t": 10, "r": 10, "b": 40, "l": 60}, "font": {"family": "system-ui, sans-serif"},
        "showlegend": true,
        "legend": {"orientation": "h", "y": 1.02, "yanchor": "bottom", "traceorder": "normal"},
    });
    json!({"data": data, "layout": layout, "config": {"responsive": true, "displayModeBar": false}})
}

/// A bar for each policy, in the parts of its cost.
pub fn costs(policies: &[PolicyResult]) -> Value {
    let names: Vec<_> = policies.iter().map(name).collect();
    let waste: (_, fn(&ExpectedCost) -> f64) = ("waste", |costs| costs.waste.unwrap_or(0.0));
    let bars = COSTS.iter().copied().chain([waste]).filter_map(|(part, cost)| {
        let costs: Vec<_> = policies.iter().map(|policy| cost(&policy.costs)).collect();
        let is_there = costs.iter().any(|&cost| cost != 0.0);
        let part = part.replace('_', " ");
        is_there.then(
            || json!({"type": "bar", "orientation": "h", "name": part, "x": costs, "y": names}),
        )
    });
    let y_axis =
        json!({"type": "category", "autorange": "reversed", "automargin": true, "ticksuffix": " "});
    figure(bars.collect(), json!({"title": {"text": "Cost"}}), y_axis)
}

/// A line for each policy, through one figure of its periods.
pub fn over_time(
    policies: &[PolicyResult],
    measure: fn(&SimulatedPeriod) -> f64,
    unit: &str,
) -> Value {
    let line = |policy: &PolicyResult| {
        let periods = policy.periods.iter();
        let x: Vec<_> = periods
            .clone()
            .map(|each| each.date.as_ref().map_or(json!(each.period), |date| json!(date)))
            .collect();
        let y: Vec<_> = periods.map(measure).collect();
        let mode = if x.len() > 30 { "lines" } else { "lines+markers" };
        json!({"type": "scatter", "mode": mode, "name": name(policy), "x": x, "y": y})
    };
    let is_dated =
        policies.first().and_then(|policy| policy.periods.first()?.date.as_ref()).is_some();
    let x_axis =
        if is_dated { json!({"type": "date"}) } else { json!({"title": {"text": "Period"}}) };
    figure(
        policies.iter().map(line).collect(),
        x_axis,
        json!({"title": {"text": unit}, "rangemode": "tozero"}),
    )
}
