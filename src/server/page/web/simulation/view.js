// A simulation: ordering policies on the same demand.

import { NUMBERS } from "../form/codecs.js";
import { lines, number, select, text } from "../form/controls.js";
import { copyOfShown, depending, fold, freshName, list, section } from "../form/groups.js";
import { itemFields } from "../form/item.js";
import { get } from "../pointer.js";
import { showReport } from "./report.js";

/** @import {Form} from "../form/form.js" */
/** @import {Report, View} from "../types.js" */

const TYPES = {
  engine: "Engine",
  joint: "Joint orders",
  min_max: "Min / max",
  reorder_point: "Reorder point",
  order_up_to: "Order up to",
  days_of_cover: "Periods of cover",
  fixed_orders: "Fixed orders",
  recorded: "As recorded",
};

/** The levels that each type of policy takes. @type {[type: string, path: string, label: string][]} */
const LEVELS = [
  ["min_max", "min", "Min"],
  ["min_max", "max", "Max"],
  ["reorder_point", "reorder_point", "Reorder at"],
  ["reorder_point", "quantity", "Order size"],
  ["order_up_to", "level", "Level"],
  ["days_of_cover", "cover", "Periods to cover"],
];

/** @param {Form} form @param {string} base */
function dropLevels(form, base) {
  for (const path of [...LEVELS.map(([, level]) => level), "method", "robustness"]) {
    form.set(`${base}/${path}`, undefined);
  }
}

/** @param {unknown[]} others */
const newPolicy = (others) => ({
  name: freshName(others, "policy", "name"),
  type: "days_of_cover",
  cover: 4,
});

const policies = list(
  "policies",
  { noun: "policy", nameField: "name", atOnce: 6, create: newPolicy },
  [
    text("name", "Policy name"),
    select("type", "Type", TYPES, { after: dropLevels }),
    depending((policy) =>
      LEVELS.filter(([type]) => type === get(policy, "/type")).map(([, path, label]) =>
        number(path, label),
      ),
    ),
  ],
);

const items = list("items", { noun: "item", atOnce: 1, create: copyOfShown("item") }, [
  text("id", "Item id"),
  number("accounting/selling_price", "Selling price", { empty: "For profit" }),
  lines(NUMBERS, "demand", "Demand to replay", { empty: "Drawn from the forecast" }),
  ...itemFields,
  fold("This item's own policy settings", [
    list("policy_settings", { noun: "setting", nameField: "policy", create: () => ({}) }, [
      text("policy", "For the policy", { wide: true }),
      ...LEVELS.map(([, path, label]) => number(path, label)),
    ]),
    lines(NUMBERS, "fixed_orders", "Fixed orders", { hint: "Units to order in each period" }),
  ]),
]);

/** @type {View<Report>} */
export const simulationView = {
  name: "simulation",
  title: "Compare policies",
  action: "Simulate",
  route: "v1/simulations",
  needs: {},
  uploadHint: "Sales or a forecast, with stock (CSV, xlsx, Parquet), or a request (JSON).",
  fields: [
    section("Run", [
      number("periods", "Periods", { empty: "Automatic" }),
      number("warm_up", "Warm-up periods", { empty: "0" }),
      number("replications", "Runs", { empty: "30" }),
      text("baseline", "Compare with", { empty: "The first policy" }),
    ]),
    section("Policies", [policies]),
    section("Items", [items]),
  ],
  purpose: "simulation",
  show: showReport,
};
