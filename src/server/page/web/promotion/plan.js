// The plan behind one point of the trade-off curve.

import { post } from "../api.js";
import { card, headline, pair, table, tiles } from "../blocks.js";
import { button, chooser, download, el, fill, labelFor, messageOf } from "../dom.js";
import { counted, exact, percent, prettyJson, units } from "../format.js";
import { getList } from "../pointer.js";

/** @import {Draft, ItemPlan, Point, ScoredPlan, StorePlan} from "../types.js" */

/** @param {ItemPlan[]} items */
function itemTable(items) {
  return table(
    "Items",
    items,
    [
      ["Item", (row) => row.item],
      ["Demand", (row) => units(row.demand)],
      ["Ordered", (row) => exact(row.units)],
      ["Leftover", (row) => units(row.leftover)],
      ["Lost sales", (row) => units(row.lost_sales)],
      ["Fill rate", (row) => percent(row.fill_rate)],
      ["Why more than demand", (row) => row.overstock?.message, "prose"],
    ],
    "stacked",
  );
}

/** @param {StorePlan} store */
function packChips({ packs }) {
  const chips = packs.map(({ pack, count }) =>
    el("li", {}, `${exact(count)} × `, el("bdi", {}, pack)),
  );
  const list = el("ul", { class: "chips" });
  fill(list, chips);
  return list;
}

export class PlanPanel {
  element = el("div", { class: "plan" });
  #store = 0;
  /** @type {AbortController | undefined} */
  #scoring;

  /** @param {Draft} request @param {AbortSignal} signal */
  constructor(request, signal) {
    this.request = request;
    signal.addEventListener("abort", () => this.#scoring?.abort());
  }

  /** @param {Point} point @param {string} name */
  show(point, name) {
    const { totals, stores } = point;
    const detail = el("div");
    const picker = chooser(
      stores.map(({ id }) => id),
      this.#store,
      (index) => {
        this.#store = index;
        void this.#showStore(stores[index], detail);
      },
    );
    fill(this.element, [
      headline(
        `${name}, ${point.status === "optimal" ? "proved best for its leftover" : "the best found for its leftover"}`,
        `Buy ${counted(totals.units, "unit")} in ${counted(totals.packs, "pack")}`,
        tiles([
          ["Leftover", units(totals.leftover), "units expected"],
          ["Lost sales", units(totals.lost_sales), "units expected"],
          ["Fill rate", percent(totals.fill_rate), "of demand"],
        ]),
      ),
      pair(
        card(
          "Purchase order",
          table("Purchase order", point.purchase_order, [
            ["Pack", (row) => row.pack],
            ["Packs", (row) => exact(row.count)],
            ["Units", (row) => exact(row.units)],
            ["Stores", (row) => exact(row.stores)],
          ]),
          el(
            "div",
            { class: "buttons" },
            button("Download this plan", () => download("promotion-plan.json", prettyJson(point))),
          ),
        ),
        card(
          "Stores",
          table("Stores", stores, [
            ["Store", (row) => row.id],
            ["Packs", (row) => exact(row.totals.packs)],
            ["Leftover", (row) => units(row.totals.leftover)],
            ["Lost sales", (row) => units(row.totals.lost_sales)],
            ["Fill rate", (row) => percent(row.totals.fill_rate)],
          ]),
        ),
      ),
      card(
        "One store in detail",
        el("div", { class: "field short" }, labelFor("Store", picker), picker),
        detail,
      ),
    ]);
    void this.#showStore(stores[this.#store], detail);
  }

  /**
   * The frontier gives packs but not items. Scoring explains that very plan, where a new search
   * might end on another.
   * @param {StorePlan} store @param {HTMLElement} target
   */
  async #showStore(store, target) {
    this.#scoring?.abort();
    const { signal } = (this.#scoring = new AbortController());
    const demand = Object(getList(this.request, "/stores")[this.#store]);
    const request = {
      ...this.request,
      // The frontier's own objective; the default one refuses a pack penalty.
      objective: "lost_sales",
      explain: "full",
      stores: [{ ...demand, proposed_packs: store.packs }],
    };
    fill(target, [packChips(store), el("p", { class: "hint" }, "Loading the items…")]);
    try {
      const reply = /** @type {ScoredPlan} */ (await post("v1/promotions/score", request, signal));
      fill(target, [packChips(store), itemTable(reply.stores[0].items ?? [])]);
    } catch (error) {
      if (signal.aborted) return;
      fill(target, [
        packChips(store),
        el("p", { class: "fault", role: "alert" }, messageOf(error)),
      ]);
    }
  }
}
