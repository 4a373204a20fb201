// One product: its warehouse's purchase, and the transfers to its stores against what it has.

import { el, fill } from "../dom.js";
import { counted, exact, money } from "../format.js";
import { Card, gauge } from "./card.js";
import { totals } from "./figures.js";
import { isTransfer, isWarehouse, shipping } from "./network.js";

/** @import {Line} from "../types.js" */
/** @import {Contents} from "./card.js" */

/** @param {Line[]} lines */
const warehouseFirst = (lines) =>
  lines.toSorted((a, b) => Number(isWarehouse(b.item)) - Number(isWarehouse(a.item)));

export class ProductCard extends Card {
  /** @param {Contents} contents */
  constructor(contents) {
    const lines = warehouseFirst(contents.lines);
    const { product, id } = lines[0].item;
    const description = lines.find(({ item }) => item.description)?.item.description;
    const name = description ? `${description} (${product ?? id})` : (product ?? id);
    super(name, "place", { ...contents, lines, shown: warehouseFirst(contents.shown) });
    this.refresh();
  }

  refresh() {
    const bought = totals(
      this.lines.filter((line) => !isTransfer(line)),
      undefined,
    );
    fill(this.totals, [
      this.#shipped(),
      el(
        "p",
        { class: "total" },
        bought.unpriced < bought.lines && money(bought.value),
        el("small", {}, bought.lines ? counted(bought.lines, "purchase") : "No purchase"),
      ),
    ]);
  }

  #shipped() {
    const today = shipping(this.lines);
    if (!today) return undefined;
    const { available, requested, shipped } = today;
    const asked = requested > available ? `; the stores ask for ${exact(requested)}` : "";
    const label =
      shipped > available
        ? `Ships ${exact(shipped)}, but has only ${exact(available)}`
        : `Ships ${exact(shipped)} of ${exact(available)}${asked}`;
    return gauge(label, shipped && shipped / available, shipped > available);
  }
}
