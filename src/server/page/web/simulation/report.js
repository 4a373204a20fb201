// Policies side by side: costs, KPIs with their intervals, and stock over time.

import {
  bullets,
  card,
  COST_PARTS,
  disclosure,
  headline,
  pair,
  table,
  tiles,
  warnings,
} from "../blocks.js";
import {
  chartCard,
  hover,
  key,
  periodAxis,
  plain,
  Plot,
  SERIES,
  shade,
  titled,
} from "../charts.js";
import { el } from "../dom.js";
import { counted, exact, money, percent, periodName, signedMoney, units } from "../format.js";

/** @import {Child} from "../dom.js" */
/** @import {Draft, Estimate, PolicyResult, Report} from "../types.js" */
/** @typedef {(value: number) => string} Format */

/** @type {[name: string, label: string, format: Format][]} */
const KPIS = [
  ["beta_service_level", "Fill rate", percent],
  ["alpha_service_level", "Periods without a shortage", percent],
  ["availability", "Availability", percent],
  ["value_chain_profitability", "Profit", money],
  ["waste", "Waste, units", units],
  ["waste_share", "Waste, of what was received", percent],
  ["remaining_life", "Periods of life left when sold", units],
  ["inventory_level", "Mean stock, units", units],
  ["total_inventory_value", "Mean stock value", money],
  ["inventory_turnover", "Stock turns", units],
  ["inventory_quality_ratio", "Inventory quality ratio", percent],
  ["inventory_variance", "Variance of stock", units],
  ["order_variance", "Variance of orders", units],
];
const PART_COLOURS = ["#475569", "#b6c2d1", "#e8795a", "#c4b5fd", "#fcd34d", "#65a30d"];
const WARM_UP_COLOUR = "#eef1f5";
const LONGEST_TICK = 18;

/** @param {number} index */
const colourOf = (index) => SERIES[index % SERIES.length];

/** @param {PolicyResult} policy @param {number} index */
const policyKey = ({ name }, index) => key(name, colourOf(index), "dot");

/** @param {Estimate | undefined} estimate @param {Format} format */
function withInterval(estimate, format) {
  if (!estimate) return "–";
  const { value, low = value, high = value } = estimate;
  return el(
    "span",
    {},
    format(value),
    low !== high && el("small", {}, `${format(low)} to ${format(high)}`),
  );
}

/** @param {PolicyResult} policy */
function standing({ comparison }) {
  if (!comparison) return "the baseline";
  const { outcome, cost_change, cost_difference } = comparison;
  if (outcome === "same") return "the same cost";
  if (outcome === "unclear") return "no clear difference";
  const size =
    cost_change === undefined
      ? money(Math.abs(cost_difference.value))
      : percent(Math.abs(cost_change));
  return `${size} ${outcome}`;
}

/** A table with a column for each policy.
 * @template Row
 * @param {string} name @param {PolicyResult[]} policies @param {Row[]} rows
 * @param {[string, (row: Row, index: number) => Child]} first
 * @param {(policy: PolicyResult, row: Row, index: number) => Child} cell */
function byPolicy(name, policies, rows, first, cell) {
  /** @type {[Child, (row: Row, index: number) => Child][]} */
  const columns = policies.map((policy, place) => [
    policyKey(policy, place),
    (row, index) => cell(policy, row, index),
  ]);
  return table(name, rows, [first, ...columns], "stacked");
}

/** @param {Report} report @param {Draft} request */
function kpiCard({ policies }, request) {
  /** @type {[string, (policy: PolicyResult) => Estimate | undefined, Format][]} */
  const rows = [
    ["Total cost", (policy) => policy.total_cost, money],
    ["Against the baseline", (policy) => policy.comparison?.cost_difference, signedMoney],
  ];
  for (const [name, label, format] of KPIS)
    rows.push([label, (policy) => policy.kpis[name], format]);
  const measured = rows.filter(([, estimate]) => policies.some(estimate));
  const leftOut = policies[0].kpis.left_out.map(({ kpi, reason }) => ({
    item: KPIS.find(([name]) => name === kpi)?.[1] ?? kpi,
    message: reason,
  }));
  const uncertain = policies.some(({ total_cost: { low, high } }) => low !== high);
  const level = exact(100 * Number(request.confidence ?? 0.95));
  return card(
    uncertain ? `KPIs, with ${level}% confidence intervals` : "KPIs",
    byPolicy(
      "KPIs",
      policies,
      measured,
      ["KPI", ([label]) => label],
      (policy, [, estimate, format]) => withInterval(estimate(policy), format),
    ),
    leftOut.length > 0 &&
      disclosure(`${counted(leftOut.length, "KPI")} left out`, () => bullets(leftOut)),
  );
}

/** @param {PolicyResult[]} policies */
function costChart(policies) {
  const y = policies.map((_, index) => index);
  const parts = COST_PARTS.map(([part, label], index) => ({
    part,
    label,
    colour: PART_COLOURS[index],
  })).filter(({ part }) => policies.some(({ costs }) => costs[part]));
  const bars = parts.map(({ part, label, colour }) => ({
    type: "bar",
    orientation: "h",
    y,
    x: policies.map(({ costs }) => costs[part] ?? 0),
    marker: { color: colour },
    ...hover(policies.map(({ name, costs }) => [name, `${label} ${money(costs[part] ?? 0)}`])),
  }));
  const totals = policies.map(({ total_cost }) => total_cost);
  const error_x = {
    color: "#0f172a",
    thickness: 1.5,
    array: totals.map(({ value, high = value }) => high - value),
    arrayminus: totals.map(({ value, low = value }) => value - low),
  };
  const ticktext = policies.map(({ name }) =>
    plain(name.length > LONGEST_TICK ? `${name.slice(0, LONGEST_TICK - 1)}…` : name),
  );
  const plot = new Plot({
    traces: [
      ...bars,
      {
        y,
        x: totals.map(({ value }) => value),
        mode: "markers",
        marker: { color: "#0f172a", size: 6 },
        error_x,
        hoverinfo: "skip",
      },
    ],
    x: { ...titled("Cost"), showgrid: true },
    y: {
      tickvals: y,
      ticktext,
      range: [policies.length - 0.5, -0.5],
      showgrid: false,
      zeroline: false,
    },
    layout: { barmode: "relative", bargap: 0.45 },
  });
  const keys = [
    ...parts.map(({ label, colour }) => key(label, colour, "area")),
    key("Total", "#0f172a", "dot"),
  ];
  return chartCard("Where the money goes", keys, plot, () =>
    byPolicy("Costs", policies, parts, ["Part", ({ label }) => label], ({ costs }, { part }) =>
      money(costs[part] ?? 0),
    ),
  );
}

/** @param {PolicyResult[]} policies @param {string} title @param {"on_hand" | "shortage_share"} what
 * @param {Format} format @param {Record<string, unknown>} y */
function timeChart(policies, title, what, format, y) {
  const { periods } = policies[0];
  const warmUp = periods.filter(({ warm_up }) => warm_up).length;
  const traces = policies.map((policy, index) => ({
    x: periods.map(({ period }) => period),
    y: policy.periods.map((period) => period[what]),
    mode: periods.length > 1 ? "lines" : "markers",
    line: { color: colourOf(index), width: 2, dash: index < SERIES.length ? "solid" : "dot" },
    ...hover(
      policy.periods.map((period) => [
        policy.name,
        `${periodName(period)}: ${format(period[what])}`,
      ]),
    ),
  }));
  const shapes = warmUp ? [shade(0, warmUp - 1, WARM_UP_COLOUR)] : [];
  const keys = [...policies.map(policyKey), warmUp > 0 && key("Warm-up", WARM_UP_COLOUR, "area")];
  return chartCard(
    title,
    keys,
    new Plot({ traces, x: periodAxis(periods), y, layout: { shapes } }),
    () =>
      byPolicy(
        title,
        policies,
        periods,
        ["Period", (row) => row.date ?? String(row.period)],
        (policy, _, index) => format(policy.periods[index][what]),
      ),
  );
}

/** @param {Report} report @param {Draft} request */
export function showReport(report, request) {
  const { policies, delta } = report;
  const { periods, items = [] } = policies[0];
  const cheapest = policies.reduce((best, next) =>
    next.total_cost.value < best.total_cost.value ? next : best,
  );
  const wins = cheapest.comparison?.outcome === "cheaper";
  const holds = policies.every(
    ({ comparison }) => !comparison || comparison.outcome === "costlier",
  );
  const answer = wins
    ? `${cheapest.name} is ${standing(cheapest)} than ${report.baseline}`
    : holds
      ? `${report.baseline} costs least`
      : `Nothing clearly beats ${report.baseline}`;
  return [
    headline(
      `${counted(periods.length, "period")}, ${counted(report.replications, "run")}`,
      policies.length > 1 ? answer : `${cheapest.name} costs ${money(cheapest.total_cost.value)}`,
      el("p", { class: "summary" }, report.verdict),
      tiles(
        policies.map((policy, index) => [
          policyKey(policy, index),
          money(policy.total_cost.value),
          standing(policy),
        ]),
      ),
    ),
    warnings(report.warnings),
    timeChart(policies, "Stock over time", "on_hand", units, titled("Units at close, all items")),
    pair(
      costChart(policies),
      timeChart(policies, "Items with a shortage", "shortage_share", percent, {
        tickformat: ".1~%",
      }),
    ),
    kpiCard(report, request),
    delta &&
      card(
        "If the past lost more or fewer sales",
        table(
          "Delta method",
          delta.shares,
          [
            ["Share lost", (row) => percent(row.lost_share)],
            ["Verdict", (row) => row.verdict, "prose"],
          ],
          "stacked",
        ),
      ),
    items.length > 1 &&
      card(
        "Cost by item",
        byPolicy(
          "Cost by item",
          policies,
          items,
          ["Item", ({ id }, index) => id ?? `Item ${index + 1}`],
          (policy, _, index) => withInterval(policy.items?.[index].total_cost, money),
        ),
      ),
  ];
}
