// An order: how much, why, and what else could be done.

import { bullets, card, COST_PARTS, headline, pair, table, tiles, warnings } from "../blocks.js";
import { el } from "../dom.js";
import { number, text } from "../form/controls.js";
import { section } from "../form/groups.js";
import { itemFields } from "../form/item.js";
import {
  counted,
  exact,
  money,
  percent,
  periodName,
  signedMoney,
  units,
  words,
} from "../format.js";
import { getList } from "../pointer.js";
import { costChart, demandChart, shipmentsChart, stockChart } from "./charts.js";
import { shelfLifeCards } from "./shelf-life.js";

/** @import {Alternative, Draft, Explanation, Order, Recommendation, View} from "../types.js" */

/** @type {Record<string, string>} */
const ALTERNATIVES = {
  recommended: "Recommended",
  no_order: "No order",
  pack_less: "A pack less",
  pack_more: "A pack more",
  smaller_order: "A smaller order",
  larger_order: "A larger order",
  single_supplier: "One supplier alone",
  other_supplier: "Another supplier",
  best_order: "Order anyway",
  proposed: "Your own order",
};

/** @param {Order} order */
function orderLine({ supplier, quantity, packs, arrives_in, arrives_on }) {
  const loose = packs.length === 1 && packs[0].size <= 1;
  const what = loose
    ? counted(quantity, "unit")
    : packs.map(({ size, count }) => `${counted(count, "pack")} of ${exact(size)}`).join(" + ");
  const when = arrives_in
    ? `due ${arrives_on ? "" : "in "}${periodName({ period: arrives_in, date: arrives_on })}`
    : "due at once";
  const from = supplier === "default" ? [] : [" from ", el("bdi", {}, supplier)];
  return el("li", {}, what, ...from, `, ${when}`);
}

/** @param {Explanation} explanation @param {Draft} request */
function keyFigures(explanation, request) {
  const { service, expected_cost, projection = [], reorder_point, order_up_to } = explanation;
  /** @type {[string, string, string][]} */
  const figures = [
    ["Fill rate", percent(service.fill_rate), "of demand in the order's window"],
    ["No shortage", percent(service.cycle_service_level), "chance, in the same window"],
    ["Expected cost", money(expected_cost.total), `over ${counted(projection.length, "period")}`],
  ];
  const life = explanation.shelf_life;
  if (life) {
    const until = periodName(projection[life.last_period] ?? { period: life.last_period });
    const cost = `units through ${until}, costing ${money(life.waste_cost)}`;
    figures.push(["Expected waste", units(life.expected_waste), cost]);
  }
  // Two numbers cannot stand for a choice among suppliers.
  const hasOneSupplier = getList(request, "/suppliers").length <= 1;
  if (hasOneSupplier && reorder_point !== undefined && order_up_to !== undefined) {
    figures.push([
      "Min / max",
      `${exact(reorder_point)} / ${exact(order_up_to)}`,
      "the nearest rule for an ERP",
    ]);
  }
  return tiles(figures);
}

/** @param {Recommendation} reply */
function alternatives({ quantity, explanation }) {
  /** @type {Alternative} */
  const chosen = {
    kind: "recommended",
    quantity,
    extra_cost: 0,
    fill_rate: explanation.service.fill_rate,
    expected_waste: explanation.shelf_life?.expected_waste,
  };
  const rows = [chosen, ...explanation.alternatives].sort((a, b) => a.quantity - b.quantity);
  /** @param {Alternative} row */
  const name = (row) =>
    el(
      "span",
      { class: row === chosen && "chosen" },
      ALTERNATIVES[row.kind] ?? words(row.kind),
      row.kind.endsWith("_supplier") && el("small", {}, row.supplier),
      !!row.breaks?.length && el("small", {}, `breaks ${row.breaks.map(words).join(", ")}`),
    );
  /** @type {[string, (row: Alternative) => string]} */
  const waste = [
    "Waste",
    (row) => (row.expected_waste === undefined ? "–" : units(row.expected_waste)),
  ];
  return card(
    "Other orders",
    table("Other orders", rows, [
      ["Choice", name],
      ["Units", (row) => exact(row.quantity)],
      ["Extra cost", (row) => signedMoney(row.extra_cost)],
      ["Fill rate", (row) => percent(row.fill_rate)],
      ...(explanation.shelf_life ? [waste] : []),
    ]),
  );
}

/** @param {Explanation} explanation */
function costParts({ expected_cost }) {
  const parts = [
    ...COST_PARTS.filter(([part]) => expected_cost[part]),
    /** @type {const} */ (["total", "Total"]),
  ];
  return card(
    "Expected cost, later orders included",
    table("Expected cost", parts, [
      ["Part", ([, label]) => label],
      ["Cost", ([part]) => money(expected_cost[part] ?? 0)],
    ]),
  );
}

/** @type {View<Recommendation>} */
export const orderView = {
  name: "order",
  title: "What to order",
  action: "Recommend",
  route: "v1/orders/recommend",
  needs: { explain: "full" },
  uploadHint: "A request (JSON). Tables and batches open under Orders.",
  fields: [
    section("Item", [
      text("id", "Item id"),
      number("proposed_quantity", "Your own order", { empty: "To compare" }),
    ]),
    ...itemFields,
  ],
  show: (reply, request) => [
    headline(
      reply.id,
      reply.quantity ? `Order ${counted(reply.quantity, "unit")}` : "Order nothing now",
      el("ul", { class: "chips" }, ...reply.orders.map(orderLine)),
      el("p", { class: "summary" }, reply.explanation.summary),
      keyFigures(reply.explanation, request),
    ),
    warnings(reply.warnings),
    pair(demandChart(reply.explanation, request), stockChart(reply)),
    shelfLifeCards(reply.explanation, request),
    pair(
      reply.explanation.warehouse
        ? shipmentsChart(reply.explanation.warehouse.shipments)
        : costChart(reply),
      card("Why", bullets(reply.explanation.reasons)),
    ),
    pair(alternatives(reply), costParts(reply.explanation)),
  ],
};
