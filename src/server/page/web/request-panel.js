// The request as a curl command and as JSON to edit, for the fields that the form lacks.

import { curlCommand } from "./api.js";
import { button, download, el, labelFor, messageOf, uniqueId } from "./dom.js";
import { prettyJson } from "./format.js";
import { asRequest, parseJson } from "./files/json.js";

/** @import {Draft} from "./types.js" */

/** A text area stalls the browser well before a request reaches the service's limit. */
const LONGEST_EDITABLE = 500_000;

export class RequestPanel {
  /** @type {unknown} */
  #reply;
  #command = el("pre", { tabindex: "0", role: "group", "aria-label": "curl command" });
  #copied = el("span", { class: "hint", role: "status" });
  #fault = el("p", { class: "fault", role: "alert", id: uniqueId() });
  #json = el("textarea", {
    class: "code",
    rows: "18",
    spellcheck: "false",
    "aria-describedby": this.#fault.id,
  });

  /**
   * @param {{name: string, route: string, needs: Draft}} view
   * @param {() => Draft} current
   * @param {(request: Draft) => void} load
   */
  constructor(view, current, load) {
    this.view = view;
    this.current = current;
    this.fileName = `${view.name}.json`;
    this.saveReply = button("Download the reply", () =>
      download(`${view.name}-reply.json`, prettyJson(this.#reply)),
    );
    const saveRequest = button("Download the request", () =>
      download(this.fileName, prettyJson(this.#sent())),
    );
    const copy = button("Copy", () => void this.#copy());
    this.curl = el(
      "details",
      {},
      el("summary", {}, "The same request with curl"),
      this.#command,
      el("div", { class: "buttons" }, copy, saveRequest, this.saveReply, this.#copied),
    );
    this.apply = button("Apply", () => {
      try {
        load(asRequest(parseJson(this.#json.value), view.name));
      } catch (error) {
        this.#mark(messageOf(error));
      }
    });
    this.editor = el(
      "details",
      {},
      el("summary", {}, "Edit as JSON"),
      labelFor("The whole request, with any field of the API", this.#json),
      this.#json,
      this.#fault,
      el("div", { class: "buttons" }, this.apply),
    );
    this.curl.addEventListener("toggle", () => this.#showCommand());
    this.editor.addEventListener("toggle", () => this.#showJson());
    this.element = el("div", { class: "card request" }, this.curl, this.editor);
  }

  refresh() {
    this.#showCommand();
    this.#showJson();
  }

  /** @param {unknown} reply */
  setReply(reply) {
    this.#reply = reply;
    this.saveReply.disabled = reply === undefined;
  }

  edit() {
    this.editor.open = true;
    this.#json.focus();
  }

  #sent() {
    return { ...this.current(), ...this.view.needs };
  }

  #showCommand() {
    if (!this.curl.open) return;
    this.#command.textContent = curlCommand(this.view.route, this.#sent(), this.fileName);
    this.#copied.textContent = "";
  }

  #showJson() {
    if (!this.editor.open) return;
    const tooLong = JSON.stringify(this.current()).length > LONGEST_EDITABLE;
    this.#json.readOnly = this.apply.disabled = tooLong;
    this.#json.value = tooLong
      ? "Too long to edit here. Download the request, edit it and upload it."
      : prettyJson(this.current());
    this.#mark("");
  }

  /** @param {string} fault */
  #mark(fault) {
    this.#fault.textContent = fault;
    this.#json.setAttribute("aria-invalid", String(fault !== ""));
  }

  async #copy() {
    try {
      await navigator.clipboard.writeText(this.#command.textContent ?? "");
      this.#copied.textContent = "Copied";
    } catch {
      // Browsers keep the clipboard from pages on plain HTTP.
      getSelection()?.selectAllChildren(this.#command);
      this.#copied.textContent = "Selected: press Ctrl+C or ⌘C";
    }
  }
}
