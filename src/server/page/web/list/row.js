// One line of the list.

import { button, el, fill, uniqueId } from "../dom.js";
import { exact, money, percent, periodName, title, units, words } from "../format.js";
import { get } from "../pointer.js";
import {
  attention,
  cover,
  isChanged,
  onHand,
  onOrder,
  packs,
  recommended,
  URGENT,
  value,
  warningsOf,
} from "./figures.js";
import { isTransfer, isWarehouse, unmetWish } from "./network.js";
import { isPricedAsListed, waste } from "./pricing.js";

/** @import {Child} from "../dom.js" */
/** @import {Explanation, Item, Line} from "../types.js" */
/** @typedef {{open: (item: Item) => void, change: (line: Line, text: string) => void}} Actions */

/** @type {Record<string, string>} */
const ATTENTION = {
  stockout_before_delivery: "May run out before delivery",
  expedite: "Expedite an open order",
  expiring: "Stock will expire",
};

/** @param {string} code */
export const attentionLabel = (code) => ATTENTION[code] ?? title(code);

/** @param {Item} item */
export function headings({ request, location }) {
  const period = get(request, "/calendar/period") ?? "period";
  return [
    location === undefined ? "Item" : "Location",
    "On hand",
    "On order",
    `Cover, ${period}s`,
    "Order",
    "Value",
    "Fill rate",
    "Look at",
  ];
}

/** @param {NonNullable<Explanation["early_stockout"]>} early */
function risk({ probability, expected_in, expected_on }) {
  const when = periodName({ period: expected_in, date: expected_on });
  return `${Math.floor(100 * probability + 1e-6)}% stock-out risk, ${when}`;
}

/** @param {Item} item @returns {Child[]} */
function flags(item) {
  const early = item.result?.explanation?.early_stockout;
  const flag = (/** @type {string} */ code) => {
    const label = code === URGENT[0] && early ? risk(early) : attentionLabel(code);
    return el("span", { class: URGENT.includes(code) ? "flag urgent" : "flag" }, label);
  };
  const warnings = warningsOf(item).filter(({ code = "" }) => !attention(item).includes(code));
  const said = warnings.map(({ code }) => words(code ?? "an assumption")).join(", ");
  const wish = unmetWish(item);
  const short =
    wish !== undefined && el("span", { class: "flag" }, `Would get ${exact(wish)} with plenty`);
  return [...attention(item).map(flag), short, said && el("small", {}, `Warning: ${said}`)];
}

/** What the planner's own quantity means. @param {Line} line @returns {Child[]} */
function verdict(line) {
  const { item, typed } = line;
  if (typed) return [el("span", { class: "fault" }, typed.fault)];
  if (!isChanged(line)) return [];
  const { price, priceFault } = item;
  const advised = recommended(line) ? `the advised ${exact(recommended(line))}` : "no order";
  if (!price) return [el("small", {}, priceFault ?? "Pricing…")];
  const extra = price.extra_cost;
  const where = isPricedAsListed(item)
    ? ""
    : `, if all came from ${price.supplier ?? "one supplier"}`;
  return [
    el("strong", {}, `Costs ${money(Math.abs(extra))} ${extra < 0 ? "less" : "more"}`),
    ` than ${advised}${where}`,
    !!price.breaks?.length &&
      el("span", { class: "fault" }, `Breaks ${price.breaks.map(words).join(", ")}`),
  ];
}

/** The small print under a row's name. @param {Line} line */
function caption(line) {
  const { item, supplier } = line;
  if (item.location === undefined) return item.description && item.id;
  if (isTransfer(line)) return `Transfer from ${supplier}`;
  const source = supplier === "default" ? "" : ` from ${supplier}`;
  return isWarehouse(item) ? `Warehouse, buys${source}` : `Buys directly${source}`;
}

/** Up, down and Enter move between quantities, as in a spreadsheet. @param {KeyboardEvent} event */
function moveFocus(event) {
  const step = { ArrowUp: -1, ArrowDown: 1, Enter: 1 }[event.key];
  const input = /** @type {HTMLInputElement} */ (event.target);
  if (!step) return;
  event.preventDefault();
  const all = [...(input.closest(".orders")?.querySelectorAll("input") ?? [])];
  all[all.indexOf(input) + step]?.focus();
}

export class Row {
  #packs = el("small");
  #value = el("td");
  #fillRate = el("td");
  #verdict = el("div", { class: "verdict", id: uniqueId(), "aria-live": "polite" });

  /** @param {Line} line @param {Actions} actions */
  constructor(line, actions) {
    const { item } = line;
    this.line = line;
    this.input = el("input", {
      inputmode: "decimal",
      autocomplete: "off",
      "aria-label": `Order of ${item.id}`,
      "aria-describedby": this.#verdict.id,
      value: line.typed?.text ?? String(line.quantity),
    });
    this.input.addEventListener("input", () => actions.change(line, this.input.value));
    this.input.addEventListener("focus", () => this.input.select());
    this.input.addEventListener("keydown", moveFocus);
    const undo = () => {
      this.input.value = String(recommended(line));
      this.input.focus();
      actions.change(line, this.input.value);
    };
    this.undo = button("Undo", undo, {
      class: "link",
      "aria-label": `Undo the change to ${item.id}`,
    });
    const name = button(item.location ?? item.description ?? item.id, () => actions.open(item), {
      class: "link",
      "aria-haspopup": "dialog",
    });
    const [periods, due] = [cover(item), onOrder(item)];
    const under = caption(line);
    const place = item.warehouse && (isWarehouse(item) ? "warehouse" : "store");
    this.element = el(
      "tr",
      {},
      el("th", { scope: "row", class: place }, name, under && el("small", {}, under)),
      el("td", {}, exact(onHand(item))),
      el("td", {}, due ? exact(due) : "–"),
      el("td", {}, periods === undefined ? "–" : units(periods)),
      el("td", { class: "quantity" }, this.input, this.#packs),
      this.#value,
      this.#fillRate,
      el("td", { class: "notes" }, ...flags(item), this.#verdict, this.undo),
    );
    this.element.addEventListener("click", ({ target }) => {
      const isPlain = target instanceof Element && !target.closest("button, .quantity");
      if (isPlain && getSelection()?.isCollapsed) name.click();
    });
    this.refresh();
  }

  refresh() {
    const { line } = this;
    const { item } = line;
    const isOwn = item.lines?.some(isChanged);
    const priced = isPricedAsListed(item) ? item.price : undefined;
    const share = (isOwn ? priced : item.result?.explanation?.service)?.fill_rate;
    const worth = line.quantity > 0 && !isTransfer(line) ? value(line) : undefined;
    const whole = packs(line).filter(({ size }) => size > 1);
    this.#packs.textContent = whole
      .map(({ count, size }) => `${exact(count)} × ${exact(size)}`)
      .join(" + ");
    this.#value.textContent = worth === undefined ? "–" : money(worth);
    const wasted = waste(item)?.expected_waste;
    fill(this.#fillRate, [
      share === undefined ? "–" : percent(share),
      wasted !== undefined && el("small", {}, `${units(wasted)} wasted`),
    ]);
    fill(this.#verdict, verdict(line));
    this.undo.hidden = !isChanged(line);
    this.input.ariaInvalid = line.typed ? "true" : null;
    this.element.className = isChanged(line) ? "changed" : line.quantity > 0 ? "" : "idle";
  }
}
