// A sales table for the simulation: its last periods are replayed, and the earlier ones are the
// forecaster's history.

import { counted } from "../format.js";
import { get, getList } from "../pointer.js";
import { keepSeason, SALES_NAMES, Series } from "./series.js";
import { Table } from "./table.js";

/** @import {Draft, Offer} from "../types.js" */

const MOST_REPLAYED = 26;
/** Fields that belong to one run of periods, and would not fit another. */
const PER_PERIOD = ["forecasts", "recorded", "fixed_orders"];

/** @param {Series} series @param {number} sales @param {Draft} request */
function replay(series, sales, request) {
  const { table, time } = series;
  const pasts = [...series.items].map(([id, rows]) => ({ id, rows: series.inOrder(rows) }));
  const shortest = pasts.reduce((a, b) => (b.rows.length < a.rows.length ? b : a)).rows;
  const periods = Math.min(MOST_REPLAYED, Math.floor(shortest.length / 2));
  if (periods === 0)
    throw table.fault(shortest[0], sales, "this item has one period, and needs at least two.");
  const ends = pasts.map(({ rows }) => rows[rows.length - 1]);
  const odd = ends.find((row) => series.timeOf(row) !== series.timeOf(ends[0]));
  if (odd && time !== undefined)
    throw table.fault(
      odd,
      time,
      `this item ends in another period than row ${ends[0].line}. End all in the same one.`,
    );

  const before = getList(request, "/items");
  const known = new Map(before.map((item) => [get(item, "/id"), item]));
  const calendar = series.calendar(shortest, shortest.length - periods);
  const items = pasts.map(({ id, rows }) => {
    /** @type {Draft} */
    const item = structuredClone(Object(known.get(id) ?? before[0]));
    for (const name of PER_PERIOD) delete item[name];
    const forecast = { history: series.history(rows.slice(0, -periods), sales) };
    keepSeason(forecast, item);
    const demand = rows.slice(-periods).map((row) => table.number(row, sales));
    return { ...item, ...(id && { id }), ...(calendar && { calendar }), forecast, demand };
  });
  if (Number(request.warm_up) >= periods) delete request.warm_up;
  const copied = pasts.filter(({ id }) => !known.has(id)).length;
  const note = [
    `${counted(items.length, "item")}. The last ${counted(periods, "period")} of sales are replayed as demand.`,
    copied
      ? ` Stock, costs and suppliers were copied from the first item to ${copied} of them: check them, and the policies' levels.`
      : "",
    table.unused([...series.columns, sales, table.column(["in_stock"])]),
  ];
  return { request: { ...request, items, periods }, note: note.join("") };
}

/** @param {string} text @returns {Offer[]} */
export function readSalesToReplay(text) {
  const expected = "A sales table has the columns id, date and sales.";
  const table = Table.read(
    text,
    (names) => names.some((name) => SALES_NAMES.includes(name)),
    expected,
  );
  const sales = /** @type {number} */ (table.column(SALES_NAMES));
  return [{ name: "", apply: (request) => replay(new Series(table), sales, request) }];
}
