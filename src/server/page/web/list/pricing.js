// A changed quantity: whether it can be one, and what the engine says that it costs.

import { messageOf } from "../dom.js";
import { exact } from "../format.js";
import { isChanged, isMultiple, quantityStep, tidy } from "./figures.js";

/** @import {Item, Line} from "../types.js" */
/** @import {Plan} from "./plan.js" */

/** Long enough for the next digit, and too short to wait for. */
const TYPING_PAUSE_MS = 120;
const LARGEST_QUANTITY = 1e9;

/** Why the text is no quantity of this item, if it is none. @param {string} text @param {Item} item */
function faultOf(text, item) {
  if (!/^\s*(\d+\.?\d*|\.\d+)\s*$/.test(text)) return "Type a number such as 24, or 0 for no order";
  if (Number(text) > LARGEST_QUANTITY) return `Order at most ${exact(LARGEST_QUANTITY)}`;
  const step = quantityStep(item);
  if (isMultiple(Number(text), step)) return undefined;
  return step === 1 ? "Order whole units" : `Order in steps of ${exact(step)}`;
}

/** @param {Item} item */
export function changedTotal({ lines = [] }) {
  const total = lines.reduce((sum, { quantity }) => sum + quantity, 0);
  return lines.some(isChanged) ? tidy(total) : undefined;
}

/** The engine gives a whole proposal to the supplier that suits it best. That may be another order
 * than the one in the list. @param {Item} item */
export function isPricedAsListed({ lines = [], price }) {
  const ordered = lines.filter(({ quantity }) => quantity > 0);
  return ordered.length === 0 || (ordered.length === 1 && ordered[0].supplier === price?.supplier);
}

/** What the order as it stands is expected to waste.
 * @param {Item} item @returns {{expected_waste?: number, waste_cost?: number} | undefined} */
export function waste(item) {
  if (!item.lines?.some(isChanged)) return item.result?.explanation?.shelf_life;
  return isPricedAsListed(item) ? item.price : undefined;
}

export class Pricer {
  /** @type {Map<Item, {stop: AbortController, done: Promise<void>}>} */
  #pending = new Map();

  /** @param {Plan} plan @param {(item: Item) => void} onChange */
  constructor(plan, onChange) {
    this.plan = plan;
    this.onChange = onChange;
  }

  /** @param {Line} line @param {string} text */
  change(line, text) {
    const { item } = line;
    const fault = faultOf(text, item);
    line.typed = fault ? { text, fault } : undefined;
    if (!fault) line.quantity = Number(text);
    this.#pending.get(item)?.stop.abort();
    item.price = item.priceFault = undefined;
    const total = changedTotal(item);
    if (!fault && total !== undefined) {
      const stop = new AbortController();
      this.#pending.set(item, { stop, done: this.#price(item, total, stop.signal) });
    }
    this.onChange(item);
  }

  async settled() {
    await Promise.all([...this.#pending.values()].map(({ done }) => done));
  }

  stop() {
    for (const { stop } of this.#pending.values()) stop.abort();
  }

  /** @param {Item} item @param {number} total @param {AbortSignal} signal */
  async #price(item, total, signal) {
    try {
      await new Promise((resolve) => setTimeout(resolve, TYPING_PAUSE_MS));
      const fields = { proposed_quantity: total, explain: "summary" };
      const { explanation } = await this.plan.askAbout(item, fields, signal);
      item.price = explanation?.alternatives.find(({ kind }) => kind === "proposed");
      if (!item.price) item.priceFault = "This method cannot price another quantity";
    } catch (error) {
      if (signal.aborted) return;
      item.priceFault = `Not priced: ${messageOf(error)}`;
    }
    this.onChange(item);
  }
}
