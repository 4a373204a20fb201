// Products at a warehouse and its stores: their requests, and what the warehouse has to ship.

import { post } from "../api.js";
import { get, getList, isObject } from "../pointer.js";
import { recommended, supplierField, tidy } from "./figures.js";

/** @import {Draft, Item, Line, Problem, Result} from "../types.js" */
/** @typedef {{warehouse?: Result, stores?: Result[], error?: Problem}} ProductResult */

/** @type {Problem} */
const WITHOUT_WAREHOUSE = {
  status: 422,
  title: "No answer",
  detail: "not planned, because its warehouse has no answer; mend that first",
};

/** @param {Item} item */
export const isWarehouse = (item) => item.warehouse === item;

/** @param {Line} line */
export const isTransfer = ({ item, supplier }) =>
  !isWarehouse(item) && item.warehouse?.location === supplier;

/** What a store would have got with plenty, if it gets less. @param {Item} item */
export function unmetWish({ result }) {
  const shipment = result?.explanation?.shipment;
  return shipment && shipment.quantity < shipment.with_plenty ? shipment.with_plenty : undefined;
}

/** A product's transfers as they stand, against its warehouse's stock. @param {Line[]} lines */
export function shipping(lines) {
  const outlook = lines[0].item.warehouse?.result?.explanation?.warehouse;
  if (!outlook) return undefined;
  const waits = ["/lead_time", "/lead_time_days", "/lead_time_probabilities"];
  const comesToday = (/** @type {Line} */ line) =>
    isWarehouse(line.item) && !waits.some((pointer) => supplierField(line, pointer));
  const added = lines.filter(comesToday).reduce((sum, l) => sum + l.quantity - recommended(l), 0);
  return {
    available: tidy(outlook.available + added),
    requested: outlook.requested,
    shipped: tidy(lines.filter(isTransfer).reduce((sum, { quantity }) => sum + quantity, 0)),
  };
}

/** The result of each place. `places` are whole networks, each with its warehouse first.
 * @param {Item[]} places @param {(item: Item) => Draft} requestOf
 * @param {Draft[]} products The fields of each beside its places. @param {AbortSignal} signal
 * @returns {Promise<Result[]>} */
export async function askNetworks(places, requestOf, products, signal) {
  const networks = [...Map.groupBy(places, ({ network }) => Number(network))];
  const items = networks.map(([index, [warehouse, ...stores]]) => ({
    ...products[index],
    warehouse: requestOf(warehouse),
    stores: stores.map(requestOf),
  }));
  const reply = await post("v1/orders/network", { items }, signal);
  const { results } = /** @type {{results: ProductResult[]}} */ (reply);
  return results.flatMap(({ warehouse, stores, error }, index) => [
    warehouse ?? { warnings: [], error },
    ...(stores ?? items[index].stores.map(() => ({ warnings: [], error: WITHOUT_WAREHOUSE }))),
  ]);
}

/** The places of a request in JSON, as the service lists those of tables.
 * @param {unknown[]} products @returns {Item[]} */
export function placesOf(products) {
  return products.flatMap((each, network) => {
    const product = String(get(each, "/id") ?? `Item ${network + 1}`);
    return [get(each, "/warehouse"), ...getList(each, "/stores")].map((request, at) => {
      const location = String(get(request, "/id") ?? (at ? `Store ${at}` : "Warehouse"));
      const id = `${location}_${product}`;
      return { id, product, location, network, request: isObject(request) ? request : {} };
    });
  });
}
