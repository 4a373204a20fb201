// The forecast fan, the projected stock and the cost curve.

import { table } from "../blocks.js";
import { chartCard, COLOURS, hover, key, periodAxis, Plot, shade, titled } from "../charts.js";
import {
  counted,
  exact,
  percent,
  periodName,
  shifted,
  signedMoney,
  units,
  words,
} from "../format.js";
import { get, getList } from "../pointer.js";

/** @import {CostPoint, Draft, Explanation, ProjectedPeriod, Recommendation, Shipments} from "../types.js" */

const WINDOW_COLOUR = "#fef5df";
const PAST_PERIODS = 26;

/** @param {string} colour */
const faint = (colour) => `${colour}30`;

/** @param {ProjectedPeriod[]} periods @param {"demand" | "stock"} what @param {string} colour */
function fan(periods, what, colour) {
  const x = periods.map(({ period }) => period);
  const ranges = periods.map((period) => period[what]);
  const edge = { x, mode: "lines", line: { width: 0 }, hoverinfo: "skip" };
  const labels = periods.map((period, index) => [
    periodName(period),
    `Mean ${units(ranges[index].mean)}`,
    `Likely ${units(ranges[index].p10)} to ${units(ranges[index].p90)}`,
    ...(what === "stock" ? [`Chance of a shortage ${percent(period.stockout_probability)}`] : []),
  ]);
  // One period has no width to fill, so it gets a bar.
  const error_y = {
    visible: x.length === 1,
    color: colour,
    array: ranges.map((r) => r.p90 - r.mean),
    arrayminus: ranges.map((r) => r.mean - r.p10),
  };
  return [
    { ...edge, y: ranges.map(({ p10 }) => p10) },
    { ...edge, y: ranges.map(({ p90 }) => p90), fill: "tonexty", fillcolor: faint(colour) },
    {
      x,
      y: ranges.map(({ mean }) => mean),
      mode: x.length > 40 ? "lines" : "lines+markers",
      line: { color: colour, width: 2.5 },
      marker: { size: 5 },
      error_y,
      ...hover(labels),
    },
  ];
}

/** @param {string} colour */
function fanKeys(colour) {
  return [key("Mean", colour, "line"), key("80% range", faint(colour), "area")];
}

/** @param {Explanation} explanation */
function windowLayout({ basis }) {
  return { hovermode: "x", shapes: [shade(basis.window_start, basis.window_end, WINDOW_COLOUR)] };
}

/** @param {"demand" | "stock"} what @returns {[string, (row: ProjectedPeriod) => string][]} */
function rangeColumns(what) {
  return [
    ["Period", (row) => row.date ?? String(row.period)],
    ["Mean", (row) => units(row[what].mean)],
    ["10%", (row) => units(row[what].p10)],
    ["Median", (row) => units(row[what].p50)],
    ["90%", (row) => units(row[what].p90)],
  ];
}

/** @param {Explanation} explanation @param {Draft} request */
export function demandChart(explanation, request) {
  const periods = explanation.projection ?? [];
  const sales = getList(request, "/forecast/history/sales").slice(-PAST_PERIODS).map(Number);
  const today = periods[0]?.date;
  const past = sales.map((_, index) => {
    const period = index - sales.length;
    return { period, date: today && shifted(today, get(request, "/calendar/period"), period) };
  });
  const labels = past.map((when, index) => [periodName(when), `Sold ${units(sales[index])}`]);
  const history = {
    x: past.map(({ period }) => period),
    y: sales,
    mode: "lines",
    line: { color: COLOURS.muted, width: 1.5 },
    ...hover(labels),
  };
  const plot = new Plot({
    traces: [...fan(periods, "demand", COLOURS.demand), history],
    x: periodAxis([...past, ...periods]),
    y: titled("Units"),
    layout: windowLayout(explanation),
  });
  const keys = [
    sales.length > 0 && key("Sales", COLOURS.muted, "line"),
    ...fanKeys(COLOURS.demand),
    key("The order's window", WINDOW_COLOUR, "area"),
  ];
  return chartCard("Demand forecast", keys, plot, () =>
    table("Demand", periods, rangeColumns("demand")),
  );
}

/** @param {Recommendation} reply */
export function stockChart({ explanation, orders }) {
  const periods = explanation.projection ?? [];
  const annotations = orders.flatMap(({ arrives_in, quantity }, index) => {
    const y = periods[arrives_in]?.stock.mean;
    const arrow = {
      ax: 0,
      ay: -30 - 18 * index,
      standoff: 4,
      arrowhead: 0,
      arrowwidth: 1,
      arrowcolor: COLOURS.muted,
    };
    return y === undefined
      ? []
      : [{ x: arrives_in, y, text: `+${exact(quantity)}`, font: { color: "#0f172a" }, ...arrow }];
  });
  const plot = new Plot({
    traces: fan(periods, "stock", COLOURS.main),
    x: periodAxis(periods),
    y: titled("Units at close"),
    layout: { ...windowLayout(explanation), annotations },
  });
  return chartCard("Projected stock, with later orders", fanKeys(COLOURS.main), plot, () =>
    table("Stock", periods, [
      ...rangeColumns("stock"),
      ["Shortage", (row) => percent(row.stockout_probability)],
      ["Ordered", (row) => units(row.expected_order)],
    ]),
  );
}

/** @param {Shipments[]} periods */
export function shipmentsChart(periods) {
  const x = periods.map(({ period }) => period);
  const labels = hover(
    periods.map((each) => [
      periodName(each),
      `If never short ${units(each.requested)}`,
      `Shipped ${units(each.shipped)}`,
    ]),
  );
  const plot = new Plot({
    traces: [
      {
        type: "bar",
        x,
        y: periods.map(({ shipped }) => shipped),
        marker: { color: COLOURS.main },
        ...labels,
      },
      {
        x,
        y: periods.map(({ requested }) => requested),
        mode: "markers",
        marker: { color: COLOURS.accent, size: 8 },
        ...labels,
      },
    ],
    x: periodAxis(periods),
    y: titled("Units"),
  });
  const keys = [key("Shipped", COLOURS.main, "area"), key("If never short", COLOURS.accent, "dot")];
  return chartCard("Expected shipments to the stores", keys, plot, () =>
    table("Shipments", periods, [
      ["Period", (row) => row.date ?? String(row.period)],
      ["If never short", (row) => units(row.requested)],
      ["Shipped", (row) => units(row.shipped)],
      ["Left", (row) => units(row.closing_stock)],
    ]),
  );
}

/** @param {CostPoint[]} points */
function costTrace(points) {
  const labels = points.map(({ quantity, extra_cost, fill_rate, breaks = [] }) => [
    counted(quantity, "unit"),
    `Extra cost ${signedMoney(extra_cost)}`,
    `Fill rate ${percent(fill_rate)}`,
    ...breaks.map((rule) => `Breaks ${words(rule)}`),
  ]);
  return {
    x: points.map(({ quantity }) => quantity),
    y: points.map(({ extra_cost }) => extra_cost),
    mode: "markers",
    cliponaxis: false,
    ...hover(labels),
  };
}

/** @param {Recommendation} reply */
export function costChart({ explanation, quantity }) {
  const curve = explanation.cost_curve ?? [];
  const barred = curve.filter(({ breaks }) => breaks?.length);
  const proposed = explanation.alternatives.filter(({ kind }) => kind === "proposed");
  const chosen = { quantity, extra_cost: 0, fill_rate: explanation.service.fill_rate };
  const plot = new Plot({
    traces: [
      {
        ...costTrace(curve),
        mode: "lines+markers",
        line: { color: COLOURS.muted, width: 2 },
        marker: { size: 5 },
      },
      { ...costTrace(barred), marker: { color: COLOURS.bad, size: 8, symbol: "x" } },
      { ...costTrace(proposed), marker: { color: COLOURS.accent, size: 12, symbol: "diamond" } },
      {
        ...costTrace([chosen]),
        mode: "markers+text",
        text: [exact(quantity)],
        textposition: "top center",
        textfont: { color: COLOURS.main, size: 14 },
        marker: { color: COLOURS.main, size: 14, line: { color: "#fff", width: 2 } },
      },
    ],
    x: titled("Units ordered now"),
    y: titled("Extra cost"),
  });
  const keys = [
    key("Recommended", COLOURS.main, "dot"),
    proposed.length > 0 && key("Your own order", COLOURS.accent, "dot"),
    barred.length > 0 && key("Breaks a rule", COLOURS.bad, "dot"),
  ];
  return chartCard("Cost of ordering more or less", keys, plot, () =>
    table("Cost curve", curve, [
      ["Units", (row) => exact(row.quantity)],
      ["Extra cost", (row) => signedMoney(row.extra_cost)],
      ["Fill rate", (row) => percent(row.fill_rate)],
      ["Breaks", (row) => row.breaks?.map(words).join(", "), "prose"],
    ]),
  );
}
