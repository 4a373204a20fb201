// One item's charts and reasons, over the list.

import { button, el, fill, messageOf } from "../dom.js";
import { orderView } from "../order/view.js";
import { warningsOf } from "./figures.js";
import { isWarehouse } from "./network.js";
import { changedTotal } from "./pricing.js";

/** @import {Draft, Item, Recommendation} from "../types.js" */
/** @import {Plan} from "./plan.js" */

/** @param {Plan} plan @param {Item} item @param {(request: Draft) => void} openInForm */
export async function showItem(plan, item, openInForm) {
  const stop = new AbortController();
  const own = changedTotal(item);
  const request = { ...item.request, ...(own !== undefined && { proposed_quantity: own }) };
  const reply = el("div", { class: "reply" }, el("p", { role: "status" }, "Working…"));
  const toForm = () => {
    dialog.close();
    openInForm(structuredClone(request));
  };
  const what = item.description ?? item.product ?? item.id;
  const name = item.location === undefined ? what : `${what} at ${item.location}`;
  const dialog = el(
    "dialog",
    { "aria-label": name },
    el(
      "div",
      { class: "dialog-bar" },
      el("strong", {}, name),
      !isWarehouse(item) && button("Try it alone in the form", toForm),
      button("Close", () => dialog.close(), { autofocus: "" }),
    ),
    el("div", { class: "results" }, reply),
  );
  dialog.addEventListener("click", ({ target }) => target === dialog && dialog.close());
  dialog.addEventListener("close", () => {
    stop.abort();
    dialog.remove();
  });
  document.body.append(dialog);
  dialog.showModal();
  try {
    const result = await plan.askAbout(item, { ...request, ...orderView.needs }, stop.signal);
    const shown = /** @type {Recommendation} */ ({ ...result, warnings: warningsOf(item) });
    fill(reply, orderView.show(shown, request, stop.signal));
  } catch (error) {
    fill(reply, [el("p", { class: "problem", role: "alert" }, messageOf(error))]);
  }
}
