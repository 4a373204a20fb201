// The planner's week: files in, a list to review, and the reviewed orders out.

import { problemOf } from "../api.js";
import { button, el, fill } from "../dom.js";
import { requestIn } from "../files/contents.js";
import { asRequest } from "../files/json.js";
import { FilesPanel } from "../files/panel.js";
import { filePicker } from "../files/picker.js";
import { counted, exact } from "../format.js";
import { get, isObject } from "../pointer.js";
import { isChanged } from "./figures.js";
import { placesOf } from "./network.js";
import { Plan } from "./plan.js";
import { Review } from "./review.js";
import { saveOrders } from "./sheet.js";

/** @import {Child} from "../dom.js" */
/** @import {Draft, Shell} from "../types.js" */

const HINT =
  "Drop in sales or a forecast, with stock, open orders and suppliers: CSV, xlsx or Parquet.";

export class OrderList {
  view = { name: "orders", title: "Orders to review" };
  /** @type {AbortController | undefined} */
  #work;
  /** @type {Review | undefined} */
  #review;
  /** A request in JSON, which stands in for the files. @type {Draft | undefined} */
  #request;
  #opened = false;
  #lackedKey = false;
  #example = el(
    "p",
    { class: "example", hidden: true },
    "This is an invented example. Your own files replace all of it.",
  );
  #status = el("p", { class: "status", role: "status" });
  #bar = el("progress", { "aria-label": "Progress" });
  #progressText = el("p");
  #progress = el("div", { class: "card progress" }, this.#progressText, this.#bar);
  #problem = el("div", { class: "problem", role: "alert", tabindex: "-1" });
  #saved = el("p", { class: "hint", role: "status" });
  #reply = el("div", { class: "reply" });
  #submit = el("button", { class: "primary" }, "Make the orders");
  #stop = button("Stop", () => {
    this.#work?.abort();
    this.#setState("stale", "Stopped");
  });

  /** @param {Shell} shell */
  constructor(shell) {
    this.shell = shell;
    this.files = new FilesPanel(
      "orders",
      () => this.element.dataset.state === "done" && this.#setState("stale", "Inputs have changed"),
      () => void this.run(),
    );
    this.element = el("div", { class: "workbench", id: "orders-view" });
    const results = el(
      "section",
      { class: "results", "aria-label": "Results", tabindex: "-1" },
      this.#progress,
      this.#problem,
      this.#reply,
    );
    const inputs = el(
      "form",
      { class: "inputs", "aria-label": "Inputs", novalidate: true },
      el(
        "div",
        { class: "intro" },
        el("h1", {}, this.view.title),
        button("Skip to the results", () => results.focus(), { class: "skip" }),
        el(
          "div",
          { class: "buttons" },
          ...filePicker("Add your files", this.element, (files) => void this.take(files)),
          button("Reset to the example", () => this.#mayDiscard() && void this.#loadExample()),
        ),
        el("p", { class: "hint" }, HINT),
        this.#example,
      ),
      this.files.element,
      el("div", { class: "actions" }, this.#submit, this.#stop, this.#status),
    );
    inputs.addEventListener("submit", async (event) => {
      event.preventDefault();
      await this.run();
      if (results.offsetLeft === inputs.offsetLeft) results.scrollIntoView();
    });
    this.element.append(inputs, results);
    addEventListener("beforeunload", (event) => this.#hasUnsaved() && event.preventDefault());
    this.#setState("new", "");
  }

  async open() {
    if (this.#lackedKey) return this.run();
    if (!this.#opened) await this.#loadExample();
  }

  /** @param {File[]} files */
  async take(files) {
    if (!this.#mayDiscard()) return;
    this.#opened = true;
    await this.#attempt(async (signal) => {
      const request = files.length === 1 ? await requestIn(files[0]) : undefined;
      this.#request = request && asRequest(request, "order");
      if (request) this.element.classList.remove("setup");
      if (request || !this.#example.hidden) this.files.clear();
      this.#example.hidden = true;
      if (!request) await this.files.add(files);
      await this.#plan(signal);
    });
  }

  async run() {
    if (this.#mayDiscard()) await this.#attempt((signal) => this.#plan(signal));
  }

  async #loadExample() {
    this.#opened = true;
    await this.#attempt(async (signal) => {
      const example = await (await fetch("page/list/example.json", { signal })).json();
      this.files.clear();
      this.files.files = example.files;
      this.files.settings.values = new Map(Object.entries(example.settings));
      this.#request = undefined;
      this.#example.hidden = false;
      await this.#plan(signal);
    });
  }

  /** Orders from other inputs must not stay on show. @param {(signal: AbortSignal) => Promise<void>} work */
  async #attempt(work) {
    this.#work?.abort();
    const { signal } = (this.#work = new AbortController());
    this.#review?.pricer.stop();
    this.#review = undefined;
    this.#lackedKey = false;
    for (const part of [this.#reply, this.#problem, this.#saved]) fill(part, []);
    this.#setState("working", "Working…");
    this.#showProgress("Reading the files…");
    try {
      await work(signal);
    } catch (error) {
      if (signal.aborted) return;
      const { status, title, detail, errors } = problemOf(error);
      this.#lackedKey = status === 401;
      const details = errors?.map((fault) => fault.detail).join(". ") ?? detail;
      this.#refuse(title, [
        this.#lackedKey ? "Enter your API key at the top of the page." : details,
      ]);
      if (status) this.shell.onKeyChecked(!this.#lackedKey);
    }
  }

  /** @param {AbortSignal} signal */
  async #plan(signal) {
    const plan = this.#request ? planOf(this.#request) : await this.#readFiles(signal);
    if (!plan) return;
    await plan.decide(signal, (done, total) =>
      this.#showProgress(`Planned ${exact(done)} of ${counted(total, "item")}…`, done / total),
    );
    this.shell.onKeyChecked(true);
    const downloads = [
      this.#saved,
      button("Download CSV", () => void this.#save("csv")),
      button("Download xlsx", () => void this.#save("xlsx"), { class: "primary" }),
    ];
    this.#review = new Review(plan, downloads, {
      explain: (message) => this.files.explain(message),
      openInForm: this.shell.openInForm,
    });
    const cautions = this.files.cautions().map((note) => el("li", {}, ...this.files.explain(note)));
    fill(this.#reply, [
      cautions.length > 0 &&
        el(
          "div",
          { class: "card warnings" },
          el("h3", {}, "Check these assumptions"),
          el("ul", {}, ...cautions),
        ),
      ...this.#review.parts,
    ]);
    if (this.files.isStale) this.#setState("stale", "Inputs have changed");
    else this.#setState("done", "Up to date");
  }

  /** @param {AbortSignal} signal */
  async #readFiles(signal) {
    const { error, items = [], request = {}, left_out } = await this.files.read(signal);
    this.shell.onKeyChecked(true);
    this.element.classList.toggle("setup", error !== undefined);
    if (error !== undefined)
      return this.#refuse("One more thing is needed", this.files.explain(error));
    return new Plan([...items, ...left_out.map((fault) => ({ id: "", error: fault }))], request);
  }

  /** @param {"csv" | "xlsx"} format */
  async #save(format) {
    const review = this.#review;
    if (!review) return;
    const obstacle = review.obstacle();
    if (obstacle) {
      this.#saved.textContent = obstacle;
      return;
    }
    this.#saved.textContent = "Writing…";
    try {
      await review.pricer.settled();
      const name = `${this.#example.hidden ? "orders" : "example-orders"}.${format}`;
      // A change that is made while the file is being written is not in it.
      review.hasUnsaved = false;
      await saveOrders(review.plan, format, name);
      this.#saved.textContent = `Saved as ${name}`;
    } catch (error) {
      review.hasUnsaved = true;
      this.#saved.textContent = `Not saved: ${problemOf(error).detail}`;
    }
  }

  #hasUnsaved() {
    return !!this.#review?.hasUnsaved && this.#review.lines.some(isChanged);
  }

  #mayDiscard() {
    return (
      !this.#hasUnsaved() ||
      confirm("Discard the quantities that you changed? They have not been downloaded.")
    );
  }

  /** @param {string} title @param {Child[]} detail @returns {undefined} */
  #refuse(title, detail) {
    fill(this.#problem, [el("h2", {}, title), el("p", {}, ...detail)]);
    this.#setState("refused", "No orders yet");
  }

  /** @param {string} text @param {number} [share] Without one, the bar only shows that work goes on. */
  #showProgress(text, share) {
    this.#progressText.textContent = text;
    if (share) this.#bar.value = share;
    else this.#bar.removeAttribute("value");
  }

  /** @param {"new" | "working" | "done" | "stale" | "refused"} state @param {string} status */
  #setState(state, status) {
    if (document.activeElement === this.#stop) this.#submit.focus();
    this.element.dataset.state = state;
    this.#stop.hidden = this.#progress.hidden = state !== "working";
    this.#status.textContent = status;
  }
}

/** @param {Draft} request A batch, a joint order, a network or one item's request. */
function planOf(request) {
  const { items, ...shared } = Array.isArray(request.items) ? request : { items: [request] };
  const products = /** @type {unknown[]} */ (items);
  if (products.some((each) => get(each, "/warehouse")))
    return new Plan(placesOf(products), request);
  const all = products.map((item, index) => ({
    id: String(get(item, "/id") ?? `Item ${index + 1}`),
    request: isObject(item) ? item : {},
  }));
  return new Plan(all, shared);
}
