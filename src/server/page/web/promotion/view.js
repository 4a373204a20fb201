// A promotion: the trade-off between leftover and lost sales, and the choice of a plan on it.

import { headline, pair, card, table, warnings } from "../blocks.js";
import { chartCard, COLOURS, hover, key, Plot, titled } from "../charts.js";
import { el, uniqueId } from "../dom.js";
import { CONTENTS } from "../form/codecs.js";
import { lines, number, numbers, text } from "../form/controls.js";
import { copyOfShown, depending, fold, freshName, list, section } from "../form/groups.js";
import { counted, exact, percent, units } from "../format.js";
import { get } from "../pointer.js";
import { PlanPanel } from "./plan.js";

/** @import {Draft, Frontier, Totals, View} from "../types.js" */

const fields = [
  section("Promotion", [text("id", "Name", { wide: true })]),
  section("Packs", [
    list(
      "packs",
      { noun: "pack", atOnce: 1, create: (others) => ({ id: freshName(others, "pack") }) },
      [
        text("id", "Pack id", { wide: true }),
        lines(CONTENTS, "contents", "Contents", {
          hint: "A line for each item, such as navy-M: 2",
        }),
      ],
    ),
  ]),
  section("Stores", [
    list("stores", { noun: "store", atOnce: 1, create: copyOfShown("store") }, [
      text("id", "Store id", { wide: true }),
      list(
        "demand",
        { noun: "item", nameField: "item", atOnce: 20, compact: true, create: () => ({}) },
        [
          text("item", "Item"),
          depending((item) => [
            get(item, "/mean") === undefined
              ? numbers("scenarios", "Scenarios")
              : number("mean", "Mean demand"),
          ]),
          number("min_demand_share", "Least share", { empty: "By class" }),
        ],
      ),
    ]),
    numbers("scenario_weights", "Scenario weights", {
      wide: true,
      empty: "Equal",
      hint: "An item's scenarios are the units that it might sell",
    }),
  ]),
  fold("Limits and search", [
    number("max_leftover", "Most leftover", { empty: "None" }),
    number("max_pack_types_per_item", "Pack types per item", { empty: "Any" }),
    number("pack_penalty", "Penalty per pack", { empty: "0" }),
    number("points", "Plans to find", { empty: "10" }),
    number("time_limit_ms", "Time limit, ms", { empty: "10000" }),
  ]),
];

/** @param {[name: string, totals: Totals][]} plans */
function markers(plans) {
  const labels = plans.map(([name, totals]) => [
    name,
    `Leftover ${units(totals.leftover)}`,
    `Lost sales ${units(totals.lost_sales)}`,
    `Fill rate ${percent(totals.fill_rate)}`,
  ]);
  return {
    x: plans.map(([, totals]) => totals.leftover),
    y: plans.map(([, totals]) => totals.lost_sales),
    mode: "markers",
    cliponaxis: false,
    ...hover(labels),
  };
}

/** @param {Frontier} frontier @param {number} chosen */
function curve({ points, proposed }, chosen) {
  const marker = {
    size: points.map((_, index) => (index === chosen ? 18 : 11)),
    color: points.map((_, index) => (index === chosen ? COLOURS.main : "#fff")),
    opacity: 1,
    line: { color: COLOURS.main, width: 2 },
  };
  const plans = markers(points.map(({ totals }, index) => [`Plan ${index + 1}`, totals]));
  return {
    traces: [
      { ...plans, mode: "lines+markers", line: { color: COLOURS.main, width: 2 }, marker },
      {
        ...markers(proposed ? [["Your own plan", proposed.totals]] : []),
        marker: { color: COLOURS.accent, size: 13, symbol: "diamond" },
      },
    ],
    x: titled("Expected leftover, units"),
    y: titled("Expected lost sales, units"),
  };
}

/** @param {Frontier} frontier */
function summary({ points }) {
  const [first, last] = [points[0].totals, points[points.length - 1].totals];
  const lean = `${units(first.leftover)} units unsold and misses demand for ${units(first.lost_sales)}`;
  if (points.length === 1) return `It leaves ${lean}.`;
  return `The leanest leaves ${lean}. The fullest leaves ${units(last.leftover)} and misses ${units(last.lost_sales)}. Choose a point to see its plan.`;
}

/** @param {Frontier} frontier @param {Draft} request @param {AbortSignal} signal */
function show(frontier, request, signal) {
  const { points } = frontier;
  if (points.length === 0)
    return [headline(frontier.id, "No plan keeps every rule"), warnings(frontier.warnings)];
  const panel = new PlanPanel(request, signal);
  const group = uniqueId();
  const radios = points.map(() => el("input", { type: "radio", name: group }));
  const plot = new Plot(curve(frontier, 0), (trace, index) => trace === 0 && choose(index));
  plot.className = "tall";
  /** @param {number} index */
  const choose = (index) => {
    radios[index].checked = true;
    plot.update(curve(frontier, index));
    panel.show(points[index], `Plan ${index + 1}`);
  };
  radios.forEach((radio, index) => radio.addEventListener("change", () => choose(index)));
  choose(Math.floor((points.length - 1) / 2));

  const keys = [
    key("Chosen plan", COLOURS.main, "dot"),
    frontier.proposed && key("Your own plan", COLOURS.accent, "dot"),
  ];
  const choices = table("Plans", points, [
    ["Plan", (_, index) => el("label", { class: "radio" }, radios[index], `Plan ${index + 1}`)],
    ["Packs", ({ totals }) => exact(totals.packs)],
    ["Leftover", ({ totals }) => units(totals.leftover)],
    ["Lost sales", ({ totals }) => units(totals.lost_sales)],
    ["Fill rate", ({ totals }) => percent(totals.fill_rate)],
  ]);
  return [
    headline(
      frontier.id,
      points.length > 1 ? `${counted(points.length, "plan")} to choose from` : "One plan",
      el("p", { class: "summary" }, summary(frontier)),
    ),
    warnings(frontier.warnings),
    pair(chartCard("Leftover against lost sales", keys, plot), card("Plans", choices)),
    panel.element,
  ];
}

/** @type {View<Frontier>} */
export const promotionView = {
  name: "promotion",
  title: "Plan a promotion",
  action: "Find plans",
  route: "v1/promotions/frontier",
  needs: { include_plans: true },
  uploadHint:
    "Tables of packs and of the stores' demand (CSV, xlsx, Parquet), or a request (JSON).",
  fields,
  purpose: "promotion",
  show,
};
