// The fields of an item, which an order and a simulation share.

import { get } from "../pointer.js";
import { date, number, numbers, select, signedNumber, text, yesOrNo } from "./controls.js";
import { forecastFields } from "./forecast.js";
import { depending, fold, freshName, list, section } from "./groups.js";

/** @import {Form, Part} from "./form.js" */

const UNMET_DEMAND = {
  lost: "Is lost",
  backordered: "Waits",
  mixed: "Partly waits",
  forbidden: "Is forbidden",
};

const OWN_LIFE = { empty: "The item's", optionalParent: true };

/** @param {Form} form @param {string} base */
function dropMixedFields(form, base) {
  form.set(`${base}/backorder_share`, undefined);
  form.set(`${base}/costs/backorder`, undefined);
}

/** @param {string} label */
const expiry = (label) =>
  depending((goods) => [
    get(goods, "/expires_on")
      ? date("expires_on", `${label} on`)
      : signedNumber("expires_in", `${label} in`, { empty: "Periods" }),
  ]);

/** @param {boolean} expires */
const openOrders = (expires) =>
  list("stock/open_orders", { noun: "open order", compact: !expires, create: () => ({}) }, [
    text("id", "Open order"),
    number("quantity", "Units"),
    depending((order) => [
      get(order, "/arrives_on")
        ? date("arrives_on", "Due on")
        : signedNumber("arrives_in", "Due in", { empty: "Periods" }),
    ]),
    ...(expires ? [expiry("Expires")] : []),
  ]);

const stock = section("Stock", [
  signedNumber("stock/on_hand", "On hand"),
  number("stock/backorders", "Owed to customers", { empty: "0" }),
  depending((item) => [openOrders(get(item, "/shelf_life") !== undefined)]),
]);

const shelfLife = fold("Shelf life", [
  number("shelf_life/periods", "Shelf life", {
    empty: "Keeps",
    hint: "In periods, from arrival",
    optionalParent: true,
  }),
  number("shelf_life/days", "Or shelf life in days", {
    hint: "Needs a first day",
    optionalParent: true,
  }),
  number("shelf_life/newest_first_share", "Share that takes the newest", {
    empty: "0",
    hint: "From 0 to 1",
    optionalParent: true,
  }),
  signedNumber("costs/disposal", "Disposal cost", {
    empty: "0",
    hint: "Per wasted unit, beside its price",
  }),
  list("stock/lots", { noun: "lot", nameField: "quantity", compact: true, create: () => ({}) }, [
    number("quantity", "Units in the lot"),
    expiry("Lot expires"),
  ]),
]);

const customerOrders = fold("Customer orders", [
  list("customer_orders", { noun: "customer order", compact: true, create: () => ({}) }, [
    text("id", "Customer order"),
    number("quantity", "Units ordered"),
    depending((order) => [
      get(order, "/due_on")
        ? date("due_on", "Wanted on")
        : signedNumber("due_in", "Wanted in", { empty: "Periods" }),
    ]),
  ]),
  yesOrNo("forecast/includes_customer_orders", "The forecast", "Leaves them out", "Includes them"),
]);

const costs = section("Costs", [
  number("costs/holding", "Holding cost", { hint: "Per unit and period" }),
  depending((item) => {
    const hint =
      get(item, "/unmet_demand") === "backordered" ? "Per unit and period" : "Per lost unit";
    return [number("costs/shortage", "Shortage cost", { hint })];
  }),
  select("unmet_demand", "Unmet demand", UNMET_DEMAND, { after: dropMixedFields }),
  select("horizon_end", "After the forecast", { "": "Keeps selling", stop: "Season ends" }),
  depending((item) =>
    get(item, "/unmet_demand") === "mixed"
      ? [
          number("backorder_share", "Share that waits", { hint: "From 0 to 1" }),
          number("costs/backorder", "Waiting cost", {
            empty: "As shortage",
            hint: "Per unit and period",
          }),
        ]
      : [],
  ),
  depending((item) =>
    get(item, "/horizon_end") === "stop" || get(item, "/costs/salvage") !== undefined
      ? [signedNumber("costs/salvage", "Salvage value", { empty: "0", hint: "Per unsold unit" })]
      : [],
  ),
]);

const suppliers = section("Suppliers", [
  list(
    "suppliers",
    { noun: "supplier", atOnce: 2, create: (others) => ({ id: freshName(others, "supplier") }) },
    [
      text("id", "Supplier"),
      depending((supplier) => [
        get(supplier, "/lead_time_probabilities")
          ? numbers("lead_time_probabilities", "Lead time chances")
          : number("lead_time", "Lead time", { empty: "0", hint: "In periods" }),
      ]),
      number("lead_time_days", "Or lead time in days", { hint: "Needs a first day" }),
      number("order_cost", "Cost per order", { empty: "0" }),
      number("unit_price", "Unit price", { empty: "0" }),
      numbers("pack_sizes", "Pack sizes", { empty: "Any" }),
      number("review_period", "Review period", { empty: "1", hint: "In periods" }),
      number("min_order", "Minimum order", { empty: "None" }),
      number("max_order", "Maximum order", { empty: "None" }),
      depending((supplier) => [
        get(supplier, "/shelf_life/days") === undefined
          ? number("shelf_life/periods", "Life as delivered", { ...OWN_LIFE, hint: "In periods" })
          : number("shelf_life/days", "Life as delivered", { ...OWN_LIFE, hint: "In days" }),
      ]),
      list(
        "price_breaks",
        { noun: "price break", nameField: "min_quantity", compact: true, create: () => ({}) },
        [number("min_quantity", "From units"), number("unit_price", "Price")],
      ),
    ],
  ),
]);

const rules = fold("Service targets and limits", [
  number("rules/fill_rate", "Least fill rate", { empty: "None", hint: "Such as 0.98" }),
  number("rules/average_fill_rate", "Average fill rate", {
    empty: "None",
    hint: "In the long run",
  }),
  number("rules/cycle_service_level", "Least cycle service", {
    empty: "None",
    hint: "Chance of no shortage",
  }),
  number("rules/min_stock", "Minimum stock", { empty: "None" }),
  number("rules/max_stock", "Maximum stock", { empty: "None" }),
]);

const calendar = fold("Dates and units", [
  date("calendar/start", "First day", { optionalParent: true }),
  select(
    "calendar/period",
    "A period is",
    { "": "Undated", day: "A day", week: "A week", month: "A month" },
    { optionalParent: true },
  ),
  number("quantity_step", "Smallest quantity", { empty: "1", hint: "0.001 for kg to the gram" }),
]);

/** @type {Part[]} */
export const itemFields = [
  section("Forecast", [forecastFields]),
  stock,
  costs,
  suppliers,
  rules,
  shelfLife,
  customerOrders,
  calendar,
];
