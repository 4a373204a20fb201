// Stock by age, the waste of each period, and the lots on hand.

import { card, pair, table } from "../blocks.js";
import { chartCard, COLOURS, hover, key, periodAxis, Plot, titled } from "../charts.js";
import { el } from "../dom.js";
import { counted, exact, money, periodName, units } from "../format.js";
import { get } from "../pointer.js";

/** @import {Draft, Explanation, ProjectedPeriod, ShelfLife} from "../types.js" */
/** @typedef {{label: string, colour: string, of: (period: ProjectedPeriod) => number}} Band */

/** From the oldest stock to the freshest. More bands could not be told apart. */
const AGE_COLOURS = ["#f59e0b", "#fcd34d", "#99e0d5", "#2ba99b", "#0f5f59"];
/** The last of these entries of `stock_by_life` holds all that keeps longer too. */
const LIVES_REPORTED = 30;

/** The shortest lives have a band each, since they decide the waste. The last band takes the rest.
 * @param {ProjectedPeriod[]} periods @param {string} noun @returns {Band[]} */
function bands(periods, noun) {
  const lives = periods.flatMap(({ stock_by_life = [] }) =>
    stock_by_life.flatMap((stock, life) => (stock > 0 ? [life] : [])),
  );
  const all = [...new Set(lives)].sort((a, b) => a - b);
  return all.slice(0, AGE_COLOURS.length).map((life, index, shown) => {
    const isLast = index === shown.length - 1;
    const takesRest = isLast && (all.length > shown.length || life + 1 === LIVES_REPORTED);
    const spread = Math.round((index * (AGE_COLOURS.length - 1)) / Math.max(1, shown.length - 1));
    return {
      label: `${counted(life + 1, noun)}${takesRest ? " or more" : ""} left`,
      colour: AGE_COLOURS[spread],
      of: ({ stock_by_life = [] }) =>
        stock_by_life.slice(life, takesRest ? undefined : life + 1).reduce((a, b) => a + b, 0),
    };
  });
}

/** @param {ProjectedPeriod[]} periods @param {string} noun */
function ageChart(periods, noun) {
  /** @type {Band[]} */
  const parts = [
    { label: "Thrown away", colour: COLOURS.bad, of: ({ waste = 0 }) => waste },
    ...bands(periods, noun),
  ];
  const plot = new Plot({
    traces: parts.map(({ label, colour, of }) => ({
      type: "bar",
      x: periods.map(({ period }) => period),
      y: periods.map(of),
      marker: { color: colour },
      ...hover(periods.map((period) => [periodName(period), `${label}: ${units(of(period))}`])),
    })),
    x: periodAxis(periods),
    y: titled("Units at close"),
    layout: { barmode: "stack" },
  });
  /** @type {[string, (row: ProjectedPeriod) => string][]} */
  const columns = parts.map(({ label, of }) => [label, (row) => units(of(row))]);
  return chartCard(
    "Stock by age, and waste",
    parts.map(({ label, colour }) => key(label, colour, "area")),
    plot,
    () =>
      table("Stock by age", periods, [
        ["Period", (row) => row.date ?? String(row.period)],
        ...columns,
      ]),
  );
}

/** @param {ShelfLife} life @param {string} noun */
function lotsCard({ lots = [], longer_life_saves: saving }, noun) {
  return card(
    "Stock and open orders that may expire",
    lots.length === 0
      ? el("p", {}, "All are expected to sell in time.")
      : table("Lots", lots, [
          ["Sells until", (lot) => periodName({ period: lot.expires_in, date: lot.expires_on })],
          ["Units", (lot) => (Number.isInteger(lot.quantity) ? exact : units)(lot.quantity)],
          ["Expected waste", (lot) => units(lot.expected_waste)],
        ]),
    saving > 0 &&
      el(
        "p",
        { class: "hint" },
        `One more ${noun} of life would save ${money(saving)} over the forecast.`,
      ),
  );
}

/** Nothing for goods that keep. @param {Explanation} explanation @param {Draft} request */
export function shelfLifeCards({ shelf_life, projection = [] }, request) {
  const noun = String(get(request, "/calendar/period") ?? "period");
  return shelf_life && pair(ageChart(projection, noun), lotsCard(shelf_life, noun));
}
