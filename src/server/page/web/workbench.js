// What the views share: a request on one side, its reply on the other.

import { post, problemOf } from "./api.js";
import { warnings } from "./blocks.js";
import { button, el, fill, messageOf } from "./dom.js";
import { requestIn } from "./files/contents.js";
import { asRequest } from "./files/json.js";
import { FilesPanel } from "./files/panel.js";
import { filePicker } from "./files/picker.js";
import { Form } from "./form/form.js";
import { RequestPanel } from "./request-panel.js";

/** @import {Draft, Shell, View} from "./types.js" */

/** @template Reply */
export class Workbench {
  /** @type {AbortController | undefined} */
  #work;
  #opened = false;
  #lackedKey = false;
  #edits = 0;
  /** Why some rows of the tables have no part in the request. @type {string[]} */
  #leftOut = [];
  #uploadFault = el("p", { class: "fault", role: "alert" });
  #status = el("p", { class: "status", role: "status" });
  #problem = el("div", { class: "problem", role: "alert", tabindex: "-1" });
  #reply = el("div", { class: "reply" });
  #stop = button("Stop", () => this.#cancel());

  /** @param {View<Reply>} view @param {Shell} shell */
  constructor(view, shell) {
    this.view = view;
    this.shell = shell;
    this.form = new Form(view.fields, () => this.#edited());
    const load = (/** @type {Draft} */ request) => this.#load(request);
    this.files = new FilesPanel(
      view.purpose ?? "orders",
      () => this.#edited(),
      () => void this.run(),
    );
    this.element = el("div", { class: "workbench", id: `${view.name}-view` });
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
          ...filePicker(
            view.purpose ? "Add your files" : "Upload a file",
            this.element,
            (files) => void this.#take(files),
          ),
          button("Reset to the example", () => void this.#loadExample()),
        ),
        el(
          "div",
          { class: "upload" },
          this.#uploadFault,
          el("p", { class: "hint" }, view.uploadHint),
        ),
      ),
      this.files.element,
      this.form.element,
      el("div", { class: "actions" }, this.submit, this.#stop, this.#status),
    );
    this.inputs.addEventListener("submit", async (event) => {
      event.preventDefault();
      await this.run();
      this.#bringIntoSight();
    });
    this.element.append(this.inputs, this.results);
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
    this.#lackedKey = false;
    this.#setState("working", "Working…");
    try {
      if (this.files.isStale && !(await this.#readTables(signal))) return;
      const request = structuredClone({ ...this.form.request, ...this.view.needs });
      const edits = this.#edits;
      const reply = await post(this.view.route, request, signal);
      this.shell.onKeyChecked(true);
      this.form.showFaults([]);
      fill(this.#problem, []);
      fill(this.#reply, [
        warnings(this.#leftOut.map((message) => ({ message }))),
        ...this.view.show(/** @type {Reply} */ (reply), request, signal),
      ]);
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
      this.load(example);
    } catch (error) {
      this.#fail(error);
    }
  }

  /** Starts afresh from a whole request. @param {Draft} request */
  load(request) {
    this.#opened = true;
    this.#leftOut = [];
    this.#uploadFault.textContent = "";
    this.files.clear();
    this.#load(request);
  }

  /** @param {Draft} request */
  #load(request) {
    this.#show(request);
    void this.run();
  }

  /** @param {Draft | undefined} request */
  #show(request) {
    this.form.load(request ?? {});
    this.form.element.hidden = this.panel.element.hidden = !request;
    this.panel.refresh();
  }

  /** @param {File[]} files */
  async #take(files) {
    this.#uploadFault.textContent = "";
    try {
      const request = files.length === 1 ? await requestIn(files[0]) : undefined;
      const isForList = !request || ("items" in request && !("policies" in request));
      if (!this.view.purpose && isForList && !request?.stores) return this.shell.openInList(files);
      if (request) return this.load(asRequest(request, this.view.name));
      await this.files.add(files);
      await this.run();
    } catch (error) {
      this.#uploadFault.textContent = `${messageOf(error)} The inputs were not changed.`;
    }
  }

  /** Tables make the whole request, so nothing of the example stays beside them.
   * @param {AbortSignal} signal */
  async #readTables(signal) {
    this.#show(undefined);
    fill(this.#reply, []);
    const { error, request, left_out } = await this.files.read(signal);
    this.#leftOut = left_out;
    this.#show(request);
    if (error === undefined) return true;
    this.shell.onKeyChecked(true);
    const detail = el("p", {}, ...this.files.explain(error));
    fill(this.#problem, [el("h2", {}, "One more thing is needed"), detail]);
    this.#setState("refused", "No answer yet");
    return false;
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
    const problem = problemOf(error);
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
    if (problem.status) this.shell.onKeyChecked(!this.#lackedKey);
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
