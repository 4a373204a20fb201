// The list of a plan's orders: its totals, its filters and its suppliers.

import { tiles } from "../blocks.js";
import { chooser, el, fill, labelFor } from "../dom.js";
import { counted, exact, money } from "../format.js";
import { showItem } from "./detail.js";
import { attention, byUrgency, isChanged, totals, warningsOf } from "./figures.js";
import { Pricer } from "./pricing.js";
import { attentionLabel } from "./row.js";
import { paged, ROWS_AT_ONCE, SupplierCard } from "./supplier.js";

/** @import {Child} from "../dom.js" */
/** @import {Draft, Item, Line} from "../types.js" */
/** @import {Plan} from "./plan.js" */
/** @typedef {{explain: (message: string) => Child[], openInForm: (request: Draft) => void}} Host */
/** @typedef {[label: string, passes: (line: Line) => boolean]} Filter */

const SUPPLIERS_AT_ONCE = 20;
const FAULTS_ON_SHOW = 3;

/** @param {Line[]} lines @returns {Filter[]} */
function filters(lines) {
  const codes = new Set(lines.flatMap(({ item }) => attention(item)));
  /** @param {string} code @returns {Filter} */
  const byCode = (code) => [attentionLabel(code), ({ item }) => attention(item).includes(code)];
  return [
    ["All items", () => true],
    ["To order", ({ quantity }) => quantity > 0],
    ["To look at", ({ item }) => attention(item).length > 0],
    ...[...codes].map(byCode),
    ["With warnings", ({ item }) => warningsOf(item).length > 0],
    ["Changed", isChanged],
  ];
}

export class Review {
  /** Whether a change has been made since the last download. */
  hasUnsaved = false;
  /** @type {SupplierCard[]} */
  #cards = [];
  #figures = el("div");
  #count = el("p", { class: "hint", role: "status" });
  #orders = el("div", { class: "orders" });
  #search = el("input", { type: "search", placeholder: "Id, description or supplier" });

  /** @param {Plan} plan @param {Child[]} downloads @param {Host} host */
  constructor(plan, downloads, host) {
    this.plan = plan;
    this.host = host;
    this.pricer = new Pricer(plan, (item) => this.#refresh(item));
    this.lines = byUrgency(plan.lines.filter(({ item }) => item.result));
    this.bySupplier = Map.groupBy(this.lines, ({ supplier }) => supplier);
    this.filters = filters(this.lines);
    this.supplierNames = [...this.bySupplier.keys()].sort();
    const draw = () => this.#draw();
    this.filter = chooser(
      this.filters.map(([label]) => label),
      0,
      draw,
    );
    this.supplier = chooser(["All suppliers", ...this.supplierNames], 0, draw);
    this.#search.addEventListener("input", draw);
    const field = (/** @type {string} */ label, /** @type {HTMLElement} */ control) =>
      el("div", { class: "field" }, labelFor(label, control), control);
    this.parts = [
      el(
        "div",
        { class: "card overview" },
        el("h2", {}, "This period's orders"),
        el("div", { class: "buttons" }, ...downloads),
        this.#figures,
      ),
      this.#faults(),
      el(
        "search",
        { class: "filters" },
        field("Search", this.#search),
        field("Show", this.filter),
        this.supplierNames.length > 1 && field("Supplier", this.supplier),
        this.#count,
      ),
      this.#orders,
    ];
    this.#draw();
    this.#showFigures();
  }

  #draw() {
    const sought = this.#search.value.toLowerCase().split(/\s+/).filter(Boolean);
    const [, passes] = this.filters[this.filter.selectedIndex];
    const chosen = this.supplierNames[this.supplier.selectedIndex - 1];
    const shown = this.lines.filter((line) => {
      const text = `${line.item.id} ${line.item.description ?? ""} ${line.supplier}`.toLowerCase();
      const isFound = sought.every((word) => text.includes(word));
      return isFound && passes(line) && (chosen === undefined || line.supplier === chosen);
    });
    const groups = [...Map.groupBy(shown, ({ supplier }) => supplier)];
    const rows = Math.ceil(ROWS_AT_ONCE / Math.min(groups.length, SUPPLIERS_AT_ONCE));
    const actions = {
      open: (/** @type {Item} */ item) => showItem(this.plan, item, this.host.openInForm),
      change: (/** @type {Line} */ line, /** @type {string} */ text) => {
        this.pricer.change(line, text);
        this.hasUnsaved = true;
      },
    };
    const card = (/** @type {[string, Line[]]} */ [supplier, lines]) => {
      const all = this.bySupplier.get(supplier) ?? lines;
      this.#cards.push(new SupplierCard(this.plan, all, lines, rows, actions));
      return this.#cards[this.#cards.length - 1].element;
    };
    const list = el("div", { class: "reply" });
    this.#cards = [];
    const more = paged(groups, SUPPLIERS_AT_ONCE, SUPPLIERS_AT_ONCE, "supplier", list, card);
    fill(this.#orders, [list, more]);
    const items = (/** @type {Line[]} */ lines) => new Set(lines.map(({ item }) => item)).size;
    const all = counted(items(this.lines), "item");
    this.#count.textContent =
      shown.length === this.lines.length
        ? `${all}, most urgent first`
        : `${exact(items(shown))} of ${all}`;
  }

  /** @param {Item} item */
  #refresh(item) {
    for (const card of this.#cards) {
      if (!item.lines?.some(({ supplier }) => supplier === card.supplier)) continue;
      card.refresh();
      for (const row of card.rows) if (row.line.item === item) row.refresh();
    }
    this.#showFigures();
  }

  #showFigures() {
    const { items, budget, budgetSummary } = this.plan;
    const sum = totals(this.lines, undefined);
    const suppliers = new Set(this.lines.filter((l) => l.quantity > 0).map((l) => l.supplier));
    const flagged = items.filter((item) => attention(item).length > 0).length;
    const changed = this.lines.filter(isChanged).length;
    const unpriced = sum.unpriced ? `${counted(sum.unpriced, "line")} without a price` : undefined;
    const limit =
      budget !== undefined &&
      (sum.value > budget
        ? `${money(sum.value - budget)} over the budget`
        : `of a budget of ${money(budget)}`);
    fill(this.#figures, [
      tiles([
        ["To order", counted(sum.lines, "line"), `from ${counted(suppliers.size, "supplier")}`],
        ["Value", sum.unpriced && !sum.value ? "–" : money(sum.value), limit || unpriced],
        ["To look at", counted(flagged, "item"), `of ${exact(items.length)}`],
        ["Changed by you", counted(changed, "line")],
      ]),
      changed === 0 && budgetSummary && el("p", { class: "hint" }, budgetSummary),
    ]);
  }

  #faults() {
    const failed = this.plan.items.filter(({ result }) => !result);
    const list = el("ul");
    const draw = (/** @type {Item} */ { id, error = "" }) =>
      el("li", {}, id && el("strong", {}, `${id}: `), ...this.host.explain(error));
    const more = paged(failed, FAULTS_ON_SHOW, ROWS_AT_ONCE, "fault", list, draw);
    const heading = el("h3", {}, `${counted(failed.length, "item")} without an answer`);
    return failed.length > 0 && el("div", { class: "card warnings" }, heading, list, more);
  }
}
