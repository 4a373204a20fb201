// What the views share: a request on one side, its reply on the other.

import { post, Refusal } from "./api.js";
import { button, el, fill, messageOf } from "./dom.js";
import { Form } from "./form/form.js";
import { RequestPanel } from "./request-panel.js";
import { Uploader } from "./upload/uploader.js";

/** @import {Draft, Problem, View} from "./types.js" */

/** @template Reply */
export class Workbench {
  /** @type {AbortController | undefined} */
  #work;
  #opened = false;
  #lackedKey = false;
  #edits = 0;
  #status = el("p", { class: "status", role: "status" });
  #problem = el("div", { class: "problem", role: "alert", tabindex: "-1" });
  #reply = el("div", { class: "reply" });
  #stop = button("Stop", () => this.#cancel());

  /** @param {View<Reply>} view @param {(accepted: boolean) => void} onKeyChecked */
  constructor(view, onKeyChecked) {
    this.view = view;
    this.onKeyChecked = onKeyChecked;
    this.form = new Form(view.fields, () => this.#edited());
    const load = (/** @type {Draft} */ request) => this.#load(request);
    this.uploader = new Uploader(view, () => this.form.request, load);
    this.panel = new RequestPanel(view, () => this.form.request, load);
    this.submit = el("button", { class: "primary" }, view.action);
    this.results = el(
      "section",
      { class: "results", "aria-label": "Results", tabindex: "-1" },
      this.#problem,
      this.#reply,
      this.panel.element,
    );
    this.inputs = el(
      "form",
      { class: "inputs", "aria-label": "Inputs", novalidate: true },
      el(
        "div",
        { class: "intro" },
        el("h1", {}, view.title),
        button("Skip to the results", () => this.results.focus(), { class: "skip" }),
        el(
          "div",
          { class: "buttons" },
          this.uploader.button,
          button("Reset to the example", () => void this.#loadExample()),
        ),
        this.uploader.element,
      ),
      this.form.element,
      el("div", { class: "actions" }, this.submit, this.#stop, this.#status),
    );
    this.inputs.addEventListener("submit", async (event) => {
      event.preventDefault();
      await this.run();
      this.#bringIntoSight();
    });
    this.element = el(
      "div",
      { class: "workbench", id: `${view.name}-view` },
      this.inputs,
      this.results,
    );
    this.uploader.acceptDrops(this.element);
    this.#setState("new", "");
  }

  /** Runs the example on the first visit, and again whatever was refused for want of a key. */
  async open() {
    if (this.#lackedKey) return this.run();
    if (this.#opened) return;
    this.#opened = true;
    await this.#loadExample();
  }

  async run() {
    this.#work?.abort();
    const { signal } = (this.#work = new AbortController());
    const request = structuredClone({ ...this.form.request, ...this.view.needs });
    const edits = this.#edits;
    this.#lackedKey = false;
    this.#setState("working", "Working…");
    try {
      const reply = await post(this.view.route, request, signal);
      this.onKeyChecked(true);
      this.form.showFaults([]);
      fill(this.#problem, []);
      fill(this.#reply, this.view.show(/** @type {Reply} */ (reply), request, signal));
      this.panel.setReply(reply);
      this.#setState("done", "Up to date");
      if (edits !== this.#edits) this.#edited();
    } catch (error) {
      if (!signal.aborted) this.#fail(error);
    }
  }

  async #loadExample() {
    try {
      const response = await fetch(`page/${this.view.name}/example.json`);
      const example = await response.json();
      this.uploader.clear();
      this.#load(example);
    } catch (error) {
      this.#fail(error);
    }
  }

  /** @param {Draft} request */
  #load(request) {
    this.form.load(request);
    this.panel.refresh();
    void this.run();
  }

  #edited() {
    this.#edits += 1;
    this.panel.refresh();
    if (this.element.dataset.state === "done") this.#setState("stale", "Inputs have changed");
  }

  #cancel() {
    this.#work?.abort();
    this.#setState("stale", "Stopped");
  }

  /** An answer to other inputs must not stay beside a refusal. @param {unknown} error */
  #fail(error) {
    /** @type {Problem} */
    const problem =
      error instanceof Refusal
        ? error.problem
        : { status: 0, title: "The page failed", detail: messageOf(error) };
    const faults = problem.errors ?? [];
    this.#lackedKey = problem.status === 401;
    const detail = this.#lackedKey ? "Enter your API key at the top of the page." : problem.detail;
    const links = this.form.showFaults(faults).map(({ fault, label }) => {
      const visit = () => this.form.focusOn(fault.pointer) || this.panel.edit();
      return el(
        "li",
        {},
        button(label ?? (fault.pointer || "Request"), visit, { class: "link" }),
        `: ${fault.detail}`,
      );
    });
    fill(this.#problem, [
      el("h2", {}, problem.title),
      links.length ? el("ul", {}, ...links) : el("p", {}, detail),
    ]);
    fill(this.#reply, []);
    this.panel.setReply(undefined);
    this.#setState("refused", problem.title);
    if (problem.status) this.onKeyChecked(!this.#lackedKey);
  }

  /** After a submit: to the first faulty field, or to the results if they are out of sight. */
  #bringIntoSight() {
    const { state } = this.element.dataset;
    if (this.#lackedKey || state === "working") return;
    if (this.form.faults.some(({ pointer }) => this.form.focusOn(pointer))) return;
    const stacked = this.results.offsetLeft === this.inputs.offsetLeft;
    if (stacked || state === "refused") {
      this.results.focus({ preventScroll: true });
      this.results.scrollIntoView();
    }
  }

  /** @param {"new" | "working" | "done" | "stale" | "refused"} state @param {string} status */
  #setState(state, status) {
    if (document.activeElement === this.#stop) this.submit.focus();
    this.element.dataset.state = state;
    this.#stop.hidden = state !== "working";
    this.#status.textContent = status;
  }
}
