// Switches between the views, and holds the API key's field.

import { credentials } from "./api.js";
import { OrderList } from "./list/view.js";
import { orderView } from "./order/view.js";
import { promotionView } from "./promotion/view.js";
import { simulationView } from "./simulation/view.js";
import { Workbench } from "./workbench.js";

const keyInput = /** @type {HTMLInputElement} */ (document.getElementById("key"));
const keyFault = /** @type {HTMLElement} */ (document.getElementById("key-fault"));

/** @param {string} message */
function markKey(message) {
  keyFault.textContent = message;
  keyInput.setAttribute("aria-invalid", String(message !== ""));
  if (message) keyInput.focus();
}

/** @param {boolean} accepted */
function onKeyChecked(accepted) {
  const fault = credentials.key
    ? "The service does not know this key."
    : "This service needs a key.";
  markKey(accepted ? "" : fault);
}

/** @type {import("./types.js").Shell} */
const shell = {
  onKeyChecked,
  openInForm(request) {
    single.load(request);
    location.hash = single.view.name;
  },
  openInList(files) {
    void list.take(files);
    location.hash = list.view.name;
  },
};
const list = new OrderList(shell);
const single = new Workbench(orderView, shell);
const forms = [single, new Workbench(promotionView, shell), new Workbench(simulationView, shell)];
const benches = [list, ...forms];
const current = () => benches.find(({ view }) => location.hash === `#${view.name}`) ?? benches[0];

function showCurrent() {
  const shown = current();
  for (const bench of benches) bench.element.hidden = bench !== shown;
  for (const link of document.querySelectorAll("nav a")) {
    link.ariaCurrent = link.getAttribute("href") === `#${shown.view.name}` ? "page" : null;
  }
  document.title = `${shown.view.title} · replenish`;
  void shown.open();
}

/** Whether the key is one that a header can carry. */
function takeKey() {
  const key = keyInput.value.trim();
  const fits = /^[ -~]*$/.test(key);
  credentials.key = fits ? key : "";
  markKey(fits ? "" : "A key has only plain letters, digits and punctuation. Paste it again.");
  for (const bench of forms) bench.panel.refresh();
  return fits;
}

keyInput.addEventListener("input", takeKey);
keyInput.form?.addEventListener("submit", (event) => {
  event.preventDefault();
  if (takeKey()) void current().run();
});
document.querySelector("main")?.append(...benches.map((bench) => bench.element));
addEventListener("hashchange", showCurrent);
showCurrent();
