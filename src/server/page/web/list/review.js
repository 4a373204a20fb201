// The list of a plan's orders: its totals, its filters and its suppliers.

import { tiles } from "../blocks.js";
import { chooser, el, fill, labelFor } from "../dom.js";
import { counted, exact, money } from "../format.js";
import { paged, ROWS_AT_ONCE } from "./card.js";
import { showItem } from "./detail.js";
import { attention, byUrgency, isChanged, totals, warningsOf } from "./figures.js";
import { isTransfer, shipping, unmetWish } from "./network.js";
import { Pricer } from "./pricing.js";
import { ProductCard } from "./product.js";
import { attentionLabel } from "./row.js";
import { SupplierCard } from "./supplier.js";

/** @import {Child} from "../dom.js" */
/** @import {Draft, Item, Line} from "../types.js" */
/** @import {Plan} from "./plan.js" */
/** @typedef {{explain: (message: string) => Child[], openInForm: (request: Draft) => void}} Host */
/** @typedef {[label: string, passes: (line: Line) => boolean]} Filter */

const CARDS_AT_ONCE = 20;
const FAULTS_ON_SHOW = 3;

/** @param {Line[]} lines @returns {Filter[]} */
function filters(lines) {
  const codes = new Set(lines.flatMap(({ item }) => attention(item)));
  /** @param {string} code @returns {Filter} */
  const byCode = (code) => [attentionLabel(code), ({ item }) => attention(item).includes(code)];
  /** @type {Filter} */
  const short = ["Rationed", ({ item }) => unmetWish(item) !== undefined];
  return [
    ["All items", () => true],
    ["To order", ({ quantity }) => quantity > 0],
    ["To look at", ({ item }) => attention(item).length > 0],
    ...[...codes].map(byCode),
    ...(lines.some(short[1]) ? [short] : []),
    ["With warnings", ({ item }) => warningsOf(item).length > 0],
    ["Changed", isChanged],
  ];
}

export class Review {
  /** Whether a change has been made since the last download. */
  hasUnsaved = false;
  /** @type {(SupplierCard | ProductCard)[]} */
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
    /** What a line's card is about. @param {Line} line */
    this.subjectOf = ({ item, supplier }) => item.warehouse ?? item.product ?? supplier;
    this.bySubject = Map.groupBy(this.lines, this.subjectOf);
    this.filters = filters(this.lines);
    this.supplierNames = [...new Set(this.lines.map(({ supplier }) => supplier))].sort();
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
    const groups = [...Map.groupBy(shown, this.subjectOf)];
    const rows = Math.ceil(ROWS_AT_ONCE / Math.min(groups.length, CARDS_AT_ONCE));
    const actions = {
      open: (/** @type {Item} */ item) => showItem(this.plan, item, this.host.openInForm),
      change: (/** @type {Line} */ line, /** @type {string} */ text) => {
        this.pricer.change(line, text);
        this.hasUnsaved = true;
      },
    };
    const { plan } = this;
    const card = (/** @type {[Item | string, Line[]]} */ [subject, own]) => {
      const lines = this.bySubject.get(subject) ?? own;
      const contents = { lines, shown: own, firstRows: rows, actions };
      const made = plan.isNetwork ? new ProductCard(contents) : new SupplierCard(plan, contents);
      this.#cards.push(made);
      return made.element;
    };
    const [cardNoun, rowNoun] = plan.isNetwork ? ["product", "place"] : ["supplier", "item"];
    const list = el("div", { class: "reply" });
    this.#cards = [];
    const more = paged(groups, CARDS_AT_ONCE, CARDS_AT_ONCE, cardNoun, list, card);
    fill(this.#orders, [list, more]);
    const items = (/** @type {Line[]} */ lines) => new Set(lines.map(({ item }) => item)).size;
    const all = counted(items(this.lines), rowNoun);
    this.#count.textContent =
      shown.length === this.lines.length
        ? `${all}, most urgent first`
        : `${exact(items(shown))} of ${all}`;
  }

  /** Why the orders cannot be carried out as they stand, if they cannot. */
  obstacle() {
    const mistyped = this.lines.find(({ typed }) => typed);
    if (mistyped) return `Mend the quantity of ${mistyped.item.id} first.`;
    for (const lines of this.bySubject.values()) {
      const { shipped = 0, available = 0 } = shipping(lines) ?? {};
      const { product, location } = lines[0].item.warehouse ?? {};
      if (shipped > available)
        return `Ship less of ${product} first: ${location} has only ${exact(available)}.`;
    }
    return undefined;
  }

  /** @param {Item} item */
  #refresh(item) {
    for (const card of this.#cards) {
      if (!item.lines?.some((line) => card.lines.includes(line))) continue;
      card.refresh();
      for (const row of card.rows) if (row.line.item === item) row.refresh();
    }
    this.#showFigures();
  }

  #showFigures() {
    const { items, budget, budgetSummary } = this.plan;
    const ordered = this.lines.filter(({ quantity }) => quantity > 0);
    const [transfers, purchases] = [
      ordered.filter(isTransfer),
      ordered.filter((l) => !isTransfer(l)),
    ];
    const sum = totals(purchases, undefined);
    const suppliers = new Set(purchases.map(({ supplier }) => supplier));
    const stores = new Set(transfers.map(({ item }) => item.location));
    /** @type {[string, string, string]} */
    const moved = [
      "To transfer",
      counted(transfers.length, "line"),
      `to ${counted(stores.size, "store")}`,
    ];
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
        ...(this.plan.isNetwork ? [moved] : []),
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
