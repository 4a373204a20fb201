// One supplier's order: its totals against the supplier's terms, and its lines.

import { button, el, fill } from "../dom.js";
import { counted, exact, money, percent, periodName } from "../format.js";
import { isChanged, totals } from "./figures.js";
import { headings, Row } from "./row.js";

/** @import {Child} from "../dom.js" */
/** @import {Line} from "../types.js" */
/** @import {Plan} from "./plan.js" */
/** @import {Actions} from "./row.js" */

/** Only so many rows are added at a time, which keeps a list of any length quick. */
export const ROWS_AT_ONCE = 150;

/** @param {string} label @param {number} share @param {boolean} isBad */
function gauge(label, share, isBad) {
  const bar = el("span");
  bar.style.width = `${100 * Math.min(1, share)}%`;
  return el("div", { class: isBad ? "gauge bad" : "gauge" }, label, el("div", {}, bar));
}

/** A button that adds the next of `entries` to `target`.
 * @template Entry
 * @param {Entry[]} entries @param {number} first @param {number} later @param {string} noun
 * @param {HTMLElement} target @param {(entry: Entry) => HTMLElement} draw */
export function paged(entries, first, later, noun, target, draw) {
  let shown = 0;
  const add = (/** @type {number} */ count) => {
    const added = entries.slice(shown, (shown += count)).map(draw);
    target.append(...added);
    const left = entries.length - shown;
    more.hidden = left <= 0;
    more.textContent = `Show ${exact(Math.min(later, left))} more of ${counted(entries.length, noun)}`;
    return added;
  };
  const more = button("", () => add(later)[0].querySelector("button")?.focus(), { class: "more" });
  add(first);
  return more;
}

export class SupplierCard {
  /** @type {Row[]} */
  rows = [];
  #totals = el("div", { class: "totals" });
  #said = el("div", { class: "said" });

  /**
   * @param {Plan} plan
   * @param {Line[]} lines All of the supplier's, which the totals are for.
   * @param {Line[]} shown Those that pass the filters.
   * @param {number} firstRows
   * @param {Actions} actions
   */
  constructor(plan, lines, shown, firstRows, actions) {
    this.plan = plan;
    this.lines = lines;
    this.supplier = lines[0].supplier;
    const name = this.supplier === "default" ? "No supplier named" : this.supplier;
    const body = el("tbody");
    const more = paged(shown, firstRows, ROWS_AT_ONCE, "item", body, (line) => {
      this.rows.push(new Row(line, actions));
      return this.rows[this.rows.length - 1].element;
    });
    const head = headings(lines[0].item).map((text) => el("th", { scope: "col" }, text));
    this.element = el(
      "div",
      { class: "card supplier", role: "group", "aria-label": name },
      el("header", {}, el("h3", {}, name), this.#totals),
      this.#said,
      el("div", { class: "scroll" }, el("table", {}, el("thead", {}, el("tr", {}, ...head)), body)),
      more,
    );
    this.refresh();
  }

  refresh() {
    const terms = this.plan.terms.get(this.supplier);
    const sum = totals(this.lines, terms);
    const { min_value, below_min_surcharge: surcharge, truck } = terms ?? {};
    const penalty = surcharge ? `: ${money(surcharge)} surcharge` : "";
    const isOrdered = sum.lines > 0;
    const priced = sum.unpriced ? `, ${exact(sum.unpriced)} without a price` : "";
    fill(this.#totals, [
      isOrdered &&
        !!min_value &&
        gauge(
          sum.shortfall
            ? `${money(sum.shortfall)} below the minimum of ${money(min_value)}${penalty}`
            : `Minimum of ${money(min_value)} reached`,
          sum.value / min_value,
          sum.shortfall > 0,
        ),
      sum.trucks > 0 &&
        gauge(
          sum.hasTooManyTrucks
            ? `${counted(sum.trucks, "truck")}, but at most ${truck?.max_count}`
            : `${counted(sum.trucks, "truck")}, ${percent(sum.utilization)} full`,
          sum.utilization,
          sum.hasTooManyTrucks,
        ),
      el(
        "p",
        { class: "total" },
        sum.unpriced < sum.lines && money(sum.value),
        el("small", {}, isOrdered ? counted(sum.lines, "line") + priced + this.#due() : "No order"),
      ),
    ]);
    fill(this.#said, this.#reasons());
  }

  #due() {
    const orders = this.lines.flatMap(({ order }) => order ?? []);
    const days = new Set(orders.map(({ arrives_on }) => arrives_on));
    const [date] = days;
    const isKnown = this.lines.every(({ order, quantity }) => order || quantity === 0);
    return date && days.size === 1 && isKnown ? `, due ${periodName({ period: 0, date })}` : "";
  }

  /** The engine's words are about its own quantities. @returns {Child[]} */
  #reasons() {
    const order = this.plan.purchaseOrders.get(this.supplier);
    if (!order) return [];
    const lead = this.lines.some(isChanged) ? "Before your changes: " : "";
    const warnings = order.warnings.map(({ message }) => el("p", { class: "fault" }, message));
    return [el("p", { class: "hint" }, lead + order.summary), ...warnings];
  }
}
