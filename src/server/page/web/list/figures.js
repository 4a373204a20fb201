// What follows from a line's quantity, and from all the lines of a supplier.

import { get, getList } from "../pointer.js";

/** @import {Item, Line, Note, Terms} from "../types.js" */

/** Float error must not add a truck, or miss a minimum. */
const ROUNDING = 1e-9;
/** The codes of `attention` that mean empty shelves or broken rules, most urgent first. */
export const URGENT = ["stockout_before_delivery", "expedite", "rules_conflict"];

/** @param {Line} line */
export const recommended = (line) => line.order?.quantity ?? 0;

/** @param {Line} line */
export const isChanged = (line) => line.quantity !== recommended(line) || line.typed !== undefined;

/** @param {Item} item */
export const attention = (item) => item.result?.explanation?.attention ?? [];

/** The engine's, then the reader's. @param {Item} item @returns {Note[]} */
export function warningsOf({ result, warning }) {
  return [...(result?.warnings ?? []), ...(warning ? [{ message: warning }] : [])];
}

/** @param {Line} line @param {string} pointer */
export function supplierField({ item, supplier }, pointer) {
  const own = getList(item.request, "/suppliers").find((each) => get(each, "/id") === supplier);
  return get(own, pointer);
}

/** After price breaks, and undefined without a price. @param {Line} line */
export function unitPrice(line) {
  const breaks = /** @type {{min_quantity: number, unit_price: number}[]} */ (
    supplierField(line, "/price_breaks") ?? []
  );
  const reached = breaks.filter(({ min_quantity }) => min_quantity <= line.quantity);
  const [best] = reached.sort((a, b) => b.min_quantity - a.min_quantity);
  const price = best?.unit_price ?? supplierField(line, "/unit_price");
  return Number(price ?? 0) || line.item.unit_cost;
}

/** @param {Line} line */
export function value(line) {
  const price = unitPrice(line);
  return price === undefined ? undefined : tidy(price * line.quantity);
}

/** A sum of prices or loads, without its float error. @param {number} sum */
export const tidy = (sum) => Number(sum.toPrecision(12));

/** @param {number} quantity @param {number} size */
export function isMultiple(quantity, size) {
  return Math.abs(quantity / size - Math.round(quantity / size)) < 1e-6;
}

/** @param {Item} item */
export const quantityStep = (item) => Number(get(item.request, "/quantity_step") ?? 1);

/** The engine's packs, or for a changed quantity the largest pack that divides it. @param {Line} line */
export function packs(line) {
  if (line.quantity === recommended(line)) return line.order?.packs ?? [];
  const sizes = /** @type {number[]} */ (
    supplierField(line, "/pack_sizes") ?? [quantityStep(line.item)]
  );
  const size = Math.max(...sizes.filter((each) => isMultiple(line.quantity, each)));
  return line.quantity > 0 && size > 0 ? [{ size, count: Math.round(line.quantity / size) }] : [];
}

/** Mean demand until the order after this one can arrive. @param {Item} item */
export function forecast(item) {
  const basis = item.result?.explanation?.basis;
  return basis && basis.demand_before_window + basis.demand_in_window;
}

/** The periods for which the stock on hand lasts, less what will expire. @param {Item} item */
export function cover(item) {
  const [basis, demand] = [item.result?.explanation?.basis, forecast(item)];
  if (!basis || !demand) return undefined;
  const lots = item.result?.explanation?.shelf_life?.lots ?? [];
  const expiring = lots.reduce((sum, lot) => sum + lot.expected_waste, 0);
  const usable = Math.max(0, basis.on_hand - basis.backorders - expiring);
  return usable / (demand / (basis.window_end + 1));
}

/** @param {Item} item */
export const onHand = ({ request }) => Number(get(request, "/stock/on_hand"));

/** @param {Item} item */
export function onOrder({ request }) {
  const orders = getList(request, "/stock/open_orders");
  return tidy(orders.map((order) => Number(get(order, "/quantity"))).reduce((a, b) => a + b, 0));
}

/** Empty shelves, the likeliest first, then orders, then other things to look at; in each, the least cover first.
 * @param {Line[]} lines */
export function byUrgency(lines) {
  const ranked = lines.map((line) => {
    const codes = attention(line.item);
    const urgent = URGENT.findIndex((code) => codes.includes(code));
    const calm = line.order ? 0 : codes.length ? 1 : 2;
    const rank = urgent >= 0 ? urgent : URGENT.length + calm;
    const risk = line.item.result?.explanation?.early_stockout?.probability ?? 0;
    return { line, rank, risk, cover: cover(line.item) ?? Number.MAX_VALUE };
  });
  return ranked
    .sort((a, b) => a.rank - b.rank || b.risk - a.risk || a.cover - b.cover)
    .map(({ line }) => line);
}

/** One supplier's order as it stands. @param {Line[]} lines @param {Terms | undefined} terms */
export function totals(lines, terms) {
  const ordered = lines.filter(({ quantity }) => quantity > 0);
  const sum = (/** @type {(line: Line) => number} */ part) =>
    tidy(ordered.reduce((total, line) => total + part(line), 0));
  const size = (/** @type {Line} */ line, /** @type {string} */ name) =>
    Number(line.item.request?.[name] ?? 0);
  const worth = sum((line) => value(line) ?? 0);
  const { min_value = 0, truck } = terms ?? {};
  const isShort = ordered.length > 0 && worth < min_value * (1 - ROUNDING);
  const loads = [
    [truck?.max_weight, sum((line) => line.quantity * size(line, "unit_weight"))],
    [truck?.max_volume, sum((line) => line.quantity * size(line, "unit_volume"))],
    [
      truck?.max_pallets,
      sum((line) => line.quantity / (size(line, "units_per_pallet") || Infinity)),
    ],
  ];
  const load = Math.max(...loads.map(([capacity, used = 0]) => (capacity ? used / capacity : 0)));
  const trucks = truck && ordered.length ? Math.max(1, Math.ceil(load * (1 - ROUNDING))) : 0;
  return {
    lines: ordered.length,
    unpriced: ordered.filter((line) => value(line) === undefined).length,
    value: worth,
    shortfall: isShort ? tidy(min_value - worth) : 0,
    trucks,
    utilization: trucks ? load / trucks : 0,
    hasTooManyTrucks: trucks > (truck?.max_count ?? Infinity),
  };
}
