// One supplier's order: its totals against the supplier's terms, and its lines.

import { el, fill } from "../dom.js";
import { counted, exact, money, percent, periodName } from "../format.js";
import { Card, gauge } from "./card.js";
import { isChanged, totals } from "./figures.js";

/** @import {Child} from "../dom.js" */
/** @import {Contents} from "./card.js" */
/** @import {Plan} from "./plan.js" */

export class SupplierCard extends Card {
  /** @param {Plan} plan @param {Contents} contents */
  constructor(plan, contents) {
    const [{ supplier }] = contents.lines;
    super(supplier === "default" ? "No supplier named" : supplier, "item", contents);
    this.plan = plan;
    this.supplier = supplier;
    this.refresh();
  }

  refresh() {
    const terms = this.plan.terms.get(this.supplier);
    const sum = totals(this.lines, terms);
    const { min_value, below_min_surcharge: surcharge, truck } = terms ?? {};
    const penalty = surcharge ? `: ${money(surcharge)} surcharge` : "";
    const isOrdered = sum.lines > 0;
    const priced = sum.unpriced ? `, ${exact(sum.unpriced)} without a price` : "";
    fill(this.totals, [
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
    fill(this.said, this.#reasons());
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
