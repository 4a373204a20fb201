// A promotion's two tables: demand by store and item, and what each pack holds.

import { counted } from "../format.js";
import { getList } from "../pointer.js";
import { STORE_NAMES } from "./series.js";
import { Table } from "./table.js";

/** @import {Draft, Offer} from "../types.js" */
/** @import {Row} from "./table.js" */

const ITEM_NAMES = ["item", "item_id", "sku", "product"];
const PACK_NAMES = ["pack", "pack_id"];
const OPTIONAL_NAMES = ["on_hand", "min_demand_share", "fill_rate", "actual_sales"];
const EXPECTED =
  "Demand has the columns store, item, and mean or scenario_1, scenario_2, …; packs have pack, item and units.";

/** @param {Table} table @param {string[]} names */
function required(table, names) {
  const column = table.column(names);
  if (column === undefined) throw new Error(`The column "${names[0]}" is missing. ${EXPECTED}`);
  return column;
}

/** @param {Table} table @param {Row[]} rows @param {number} column @returns {[string, Row][]} */
function byItem(table, rows, column) {
  return [...table.group(rows, [column])].map(([item, [row, repeat]]) => {
    if (repeat)
      throw table.fault(repeat, column, `row ${row.line} has the same item. Keep one of them.`);
    return [item, row];
  });
}

/** @param {Table} table @param {Draft} request */
function withPacks(table, request) {
  const columns = [PACK_NAMES, ITEM_NAMES, ["units", "quantity"]].map((names) =>
    required(table, names),
  );
  const [pack, item, units] = columns;
  const packs = [...table.group(table.rows, [pack])].map(([id, rows]) => ({
    id,
    contents: Object.fromEntries(
      byItem(table, rows, item).map(([name, row]) => [name, table.number(row, units)]),
    ),
  }));
  return {
    request: { ...request, packs },
    note: `${counted(packs.length, "pack")}. The stores are as before.${table.unused(columns)}`,
  };
}

/** @param {Table} table @param {Draft} request */
function withDemand(table, request) {
  const [store, item] = [required(table, STORE_NAMES), required(table, ITEM_NAMES)];
  const scenarios = [...table.names.keys()].filter((column) =>
    table.names[column].startsWith("scenario_"),
  );
  const mean = scenarios.length ? undefined : required(table, ["mean", "demand", "forecast"]);
  const optional = OPTIONAL_NAMES.map((name) => table.column([name])).filter(
    (column) => column !== undefined,
  );
  /** @param {[string, Row]} entry */
  const demandOf = ([name, row]) => ({
    item: name,
    ...(mean === undefined
      ? { scenarios: scenarios.map((column) => table.number(row, column)) }
      : { mean: table.number(row, mean) }),
    ...Object.fromEntries(
      optional
        .filter((column) => row.cells[column])
        .map((column) => [table.names[column], table.number(row, column)]),
    ),
  });
  const stores = [...table.group(table.rows, [store])].map(([id, rows]) => ({
    id,
    demand: byItem(table, rows, item).map(demandOf),
  }));
  if (getList(request, "/scenario_weights").length !== scenarios.length)
    delete request.scenario_weights;
  const kept = request.scenario_weights ? "The packs and scenario weights" : "The packs";
  const unused = table.unused([store, item, mean, ...scenarios, ...optional]);
  return {
    request: { ...request, stores },
    note: `the demand of ${counted(stores.length, "store")}. ${kept} are as before.${unused}`,
  };
}

/** @param {string} text @returns {Offer[]} */
export function readPromotionTable(text) {
  const table = Table.read(
    text,
    (names) => names.some((name) => ITEM_NAMES.includes(name)),
    EXPECTED,
  );
  const read = table.column(PACK_NAMES) === undefined ? withDemand : withPacks;
  return [{ name: "", apply: (request) => read(table, request) }];
}
