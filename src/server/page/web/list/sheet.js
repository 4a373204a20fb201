// The reviewed orders as a file, in the command line's columns and from its writer.

import { post } from "../api.js";
import { download } from "../dom.js";
import {
  attention,
  cover,
  forecast,
  onHand,
  isChanged,
  onOrder,
  packs,
  recommended,
  totals,
  value,
  warningsOf,
} from "./figures.js";
import { isTransfer } from "./network.js";
import { isPricedAsListed, waste } from "./pricing.js";

/** @import {Line} from "../types.js" */
/** @import {Plan} from "./plan.js" */
/** @typedef {string | number | false | undefined} Cell */

/** @param {Line} line */
const isOwn = ({ item }) => !!item.lines?.some(isChanged);
/** @param {Line} line */
const explanation = ({ item }) => item.result?.explanation;
/** @param {Line} line */
const price = (line) => (isOwn(line) && isPricedAsListed(line.item) ? line.item.price : undefined);
/** @param {Line} line */
const service = (line) => (isOwn(line) ? price(line) : explanation(line)?.service);
/** @param {Line} line */
const arrival = (line) => (line.quantity > 0 ? line.order : undefined);

/** The order that the items table proposed. @param {Line} line */
const proposed = (line) => explanation(line)?.alternatives.find(({ kind }) => kind === "proposed");

/** @param {number | undefined} figure @param {number} digits */
function rounded(figure, digits) {
  if (!figure) return figure;
  const shift = digits - 1 - Math.floor(Math.log10(figure));
  const scale = 10 ** Math.abs(shift);
  return shift >= 0 ? Math.round(figure * scale) / scale : Math.round(figure / scale) * scale;
}

/** @param {Line} line */
function reason(line) {
  const summary = explanation(line)?.summary;
  return isOwn(line)
    ? `Changed by the planner.${summary ? ` The advice was: ${summary}` : ""}`
    : summary;
}

/** @param {Line} line */
function warnings(line) {
  const broken = price(line)?.breaks?.map((rule) => `the changed quantity breaks ${rule}`) ?? [];
  return [...broken, ...warningsOf(line.item).map(({ message }) => message)].join(" | ");
}

/** @type {[title: string, cell: (line: Line) => Cell][]} */
const ORDERS = [
  ["id", ({ item }) => item.id],
  ["quantity", (line) => line.item.result && line.quantity],
  ["supplier", (line) => line.quantity > 0 && line.supplier],
  [
    "packs",
    (line) =>
      packs(line)
        .map(({ count, size }) => `${count} x ${size}`)
        .join(" + "),
  ],
  ["arrives_in", (line) => arrival(line)?.arrives_in],
  ["arrives_on", (line) => arrival(line)?.arrives_on],
  ["fill_rate", (line) => service(line)?.fill_rate],
  ["cycle_service_level", (line) => service(line)?.cycle_service_level],
  ["reason", reason],
  ["warnings", warnings],
  ["error", ({ item }) => item.error],
  ["reorder_point", (line) => explanation(line)?.reorder_point],
  ["order_up_to", (line) => explanation(line)?.order_up_to],
  ["proposed_quantity", (line) => proposed(line)?.quantity],
  ["proposed_extra_cost", (line) => proposed(line)?.extra_cost],
  ["proposed_fill_rate", (line) => proposed(line)?.fill_rate],
  ["description", ({ item }) => item.description],
  ["on_hand", ({ item }) => !!item.request?.stock && onHand(item)],
  ["on_order", ({ item }) => !!item.request?.stock && onOrder(item)],
  ["forecast_until_next_delivery", ({ item }) => rounded(forecast(item), 6)],
  ["periods_of_cover", ({ item }) => rounded(cover(item), 3)],
  ["order_value", (line) => line.item.result && line.quantity && value(line)],
  ["stockout_in", (line) => explanation(line)?.early_stockout?.expected_in],
  ["stockout_on", (line) => explanation(line)?.early_stockout?.expected_on],
  ["stockout_probability", (line) => explanation(line)?.early_stockout?.probability],
  ["attention", ({ item }) => attention(item).join(" | ")],
  ["expected_waste", ({ item }) => waste(item)?.expected_waste],
  ["waste_cost", ({ item }) => waste(item)?.waste_cost],
  ["with_plenty", (line) => explanation(line)?.shipment?.with_plenty],
  ["recommended_quantity", (line) => line.item.result && recommended(line)],
  ["extra_cost", (line) => isChanged(line) && price(line)?.extra_cost],
];

/** They come first in a network's sheet. @type {typeof ORDERS} */
const PLACES = [
  ["item", ({ item }) => item.product],
  ["location", ({ item }) => item.location],
  ["kind", (line) => line.quantity > 0 && (isTransfer(line) ? "transfer" : "purchase")],
];

/** The columns that are there only if some row has a value for them. */
const OPTIONAL = /^(reorder_point|order_up_to|proposed_|expected_waste|waste_cost|with_plenty)/;

/** @template Row @param {string} name @param {Row[]} rows
 * @param {[title: string, cell: (row: Row) => Cell][]} columns */
function sheet(name, rows, columns) {
  const column = (/** @type {(typeof columns)[number]} */ [title, cell]) => {
    const cells = rows.map(cell);
    return {
      title,
      is_numeric: cells.some((each) => typeof each === "number"),
      cells: cells.map((each) =>
        each === undefined || each === false || Number.isNaN(each) ? "" : String(each),
      ),
    };
  };
  return {
    name,
    columns: columns
      .map(column)
      .filter(({ title, is_numeric }) => is_numeric || !OPTIONAL.test(title)),
  };
}

/** @param {Plan} plan */
function purchaseOrders({ lines, terms }) {
  const ordered = lines.filter((line) => line.quantity > 0 && !isTransfer(line));
  const rows = [...Map.groupBy(ordered, ({ supplier }) => supplier)].map(([supplier, own]) => ({
    supplier,
    ...totals(own, terms.get(supplier)),
  }));
  return sheet("purchase_orders", rows, [
    ["supplier", (row) => row.supplier],
    ["value", (row) => row.unpriced === 0 && row.value],
    ["lines", (row) => row.lines],
    ["min_value", (row) => terms.get(row.supplier)?.min_value],
    ["trucks", (row) => row.trucks > 0 && row.trucks],
    ["utilization", (row) => row.trucks > 0 && row.utilization],
  ]);
}

/** @param {Plan} plan @param {"csv" | "xlsx"} format */
export async function ordersFile(plan, format) {
  const columns = plan.isNetwork ? [...PLACES, ...ORDERS] : ORDERS;
  const sheets = [sheet("orders", plan.lines, columns), purchaseOrders(plan)];
  const reply = await post("v1/tables/write", { format, sheets }, new AbortController().signal);
  return /** @type {{media_type: string, base64: string}} */ (reply);
}

/** @param {Plan} plan @param {"csv" | "xlsx"} format @param {string} name */
export async function saveOrders(plan, format, name) {
  const { media_type, base64 } = await ordersFile(plan, format);
  const text = atob(base64);
  const bytes = new Uint8Array(text.length).map((_, index) => text.charCodeAt(index));
  download(name, bytes, media_type);
}
