// The items of an upload, the service's answers to them, and the planner's changes.

import { post, Refusal } from "../api.js";
import { get, getList } from "../pointer.js";
import { askNetworks } from "./network.js";

/** @import {Draft, Item, Line, PurchaseOrder, Result, Terms} from "../types.js" */
/** @typedef {{results: Result[], purchase_orders?: PurchaseOrder[], budget?: {summary: string}}} Reply */

/** A request ends at either size, so that progress shows and none is too large. */
const CHUNK_ITEMS = 100;
const CHUNK_CHARACTERS = 4 << 20;

/** @param {Draft | undefined} request */
export function supplierIds(request) {
  const ids = getList(request, "/suppliers").map((supplier) => String(get(supplier, "/id")));
  return ids.length ? ids : ["default"];
}

export class Plan {
  /** One for each order, and one for each item that gets none. @type {Line[]} */
  lines = [];
  /** For the suppliers with terms. @type {Map<string, PurchaseOrder>} */
  purchaseOrders = new Map();
  budgetSummary = "";
  /** The items that have to be decided together with each. @type {Map<Item, Item[]>} */
  #companions = new Map();

  /** @param {Item[]} items @param {Draft} shared The fields of a batch or joint order beside
   * `items`, or the `items` of a network without their places. */
  constructor(items, shared) {
    this.items = items;
    this.shared = shared;
    const terms = /** @type {Terms[]} */ (getList(shared, "/suppliers"));
    this.terms = new Map(terms.map((each) => [each.id, each]));
    this.budget = /** @type {number | undefined} */ (get(shared, "/budget"));
    this.products = /** @type {Draft[]} */ (getList(shared, "/items"));
    this.isNetwork = this.products.length > 0;
    /** @type {Item[]} */
    const warehouses = [];
    for (const item of items) {
      if (item.network !== undefined) item.warehouse = warehouses[item.network] ??= item;
    }
    const isJoint = terms.length > 0 || this.budget !== undefined;
    this.route = isJoint ? "v1/orders/joint" : "v1/orders/batch";
    for (const group of this.#groups()) for (const item of group) this.#companions.set(item, group);
  }

  /** @param {AbortSignal} signal @param {(done: number, total: number) => void} onProgress */
  async decide(signal, onProgress) {
    let done = 0;
    for (const chunk of this.#chunks()) {
      onProgress(done, this.#companions.size);
      const reply = await this.#ask(chunk, ({ request }) => request ?? {}, signal);
      chunk.forEach((item, index) => take(item, reply.results[index]));
      for (const order of reply.purchase_orders ?? []) {
        if (this.terms.has(order.supplier)) this.purchaseOrders.set(order.supplier, order);
      }
      this.budgetSummary = reply.budget?.summary ?? "";
      done += chunk.length;
    }
    this.lines = this.items.flatMap(linesOf);
  }

  /** The same decision again, with more to say about one item.
   * @param {Item} item @param {Draft} fields @param {AbortSignal} signal */
  async askAbout(item, fields, signal) {
    const group = this.#companions.get(item) ?? [item];
    const requestOf = (/** @type {Item} */ each) => ({
      ...each.request,
      ...(each === item ? fields : { explain: "none" }),
    });
    const result = (await this.#ask(group, requestOf, signal)).results[group.indexOf(item)];
    if (result.error) throw new Refusal(result.error);
    return result;
  }

  /** @param {Item[]} items All of networks, or none.
   * @param {(item: Item) => Draft} requestOf @param {AbortSignal} signal @returns {Promise<Reply>} */
  async #ask(items, requestOf, signal) {
    if (!items[0]?.warehouse) return this.#askSuppliers(items.map(requestOf), signal);
    return { results: await askNetworks(items, requestOf, this.products, signal) };
  }

  /** @param {Draft[]} items @param {AbortSignal} signal */
  async #askSuppliers(items, signal) {
    const named = new Set(items.flatMap(supplierIds));
    const suppliers = [...this.terms.values()].filter(({ id }) => named.has(id));
    const request = { ...this.shared, items, ...(this.terms.size > 0 && { suppliers }) };
    try {
      return /** @type {Reply} */ (await post(this.route, request, signal));
    } catch (error) {
      for (const fault of (error instanceof Refusal && error.problem.errors) || []) {
        const supplier = suppliers[Number(/^\/suppliers\/(\d+)/.exec(fault.pointer)?.[1])];
        if (supplier) fault.detail = `Supplier ${supplier.id}: ${fault.detail}`;
      }
      throw error;
    }
  }

  /** A budget or a pooled season ties all items together, and a supplier's terms or a warehouse tie its own. */
  #groups() {
    const asked = this.items.filter(({ request }) => request);
    if (this.budget !== undefined || this.shared.pool_seasonality) return [asked];
    /** @type {Map<string, string>} */
    const ties = new Map();
    /** @param {string} id @returns {string} */
    const root = (id) => (ties.has(id) ? root(String(ties.get(id))) : id);
    const withTerms = (/** @type {Item} */ { request }) =>
      supplierIds(request).filter((id) => this.terms.has(id));
    for (const [first, ...others] of asked.map(withTerms)) {
      for (const other of others)
        if (root(other) !== root(first)) ties.set(root(other), root(first));
    }
    return Map.groupBy(
      asked,
      (item) => item.warehouse ?? withTerms(item).map(root)[0] ?? item,
    ).values();
  }

  *#chunks() {
    /** @type {Item[]} */
    let chunk = [];
    let characters = 0;
    for (const group of new Set(this.#companions.values())) {
      if (chunk.length && !chunk[0].warehouse !== !group[0].warehouse) {
        yield chunk;
        [chunk, characters] = [[], 0];
      }
      chunk = chunk.concat(group);
      for (const { request } of group) characters += JSON.stringify(request).length;
      if (chunk.length < CHUNK_ITEMS && characters < CHUNK_CHARACTERS) continue;
      yield chunk;
      [chunk, characters] = [[], 0];
    }
    if (chunk.length) yield chunk;
  }
}

/** What the tables say about an item's fault comes before what the service says.
 * @param {Item} item @param {Result} result */
function take(item, result) {
  if (!result.error) item.result = result;
  else {
    const details = result.error.errors?.map(({ detail }) => detail) ?? [result.error.detail];
    item.error ??= [item.place, details.join(". ")].filter(Boolean).join(": ");
  }
}

/** @param {Item} item @returns {Line[]} */
function linesOf(item) {
  const orders = item.result?.orders ?? [];
  item.lines = (orders.length ? orders : [undefined]).map((order) => ({
    item,
    order,
    supplier: order?.supplier ?? supplierIds(item.request)[0],
    quantity: order?.quantity ?? 0,
  }));
  return item.lines;
}
