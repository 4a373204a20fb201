// A form over a request. Each control edits the value at a JSON pointer, and the service's faults
// carry the same pointers, so the page has no rules of its own. Fields without a control are kept.

import { el, fill, uniqueId } from "../dom.js";
import { get, parentOf, set } from "../pointer.js";

/** @import {Draft, Fault} from "../types.js" */
/**
 * Draws a piece of the form for the object at the pointer `base`.
 * @typedef {(form: Form, base: string) => HTMLElement[]} Part
 */
/**
 * Where the faults at a pointer, and under it, are shown.
 * @typedef {{label: string, control: HTMLElement, note: HTMLElement, format?: string}} Place
 */

export class Form {
  /** @type {Draft} */
  request = {};
  /** @type {Fault[]} */
  faults = [];
  /** The entry on show in each long list. @type {Map<string, number>} */
  picked = new Map();
  /** The optional sections that are open. @type {Set<string>} */
  unfolded = new Set();
  /** Values that a choice has put aside, in case it is undone. @type {Map<string, Draft>} */
  setAside = new Map();
  /** @type {Map<string, Place>} */
  #places = new Map();
  element = el("div", { class: "fields" });

  /** @param {Part[]} parts @param {() => void} onEdit */
  constructor(parts, onEdit) {
    this.parts = parts;
    this.onEdit = onEdit;
  }

  /** @param {Draft} request */
  load(request) {
    this.request = request;
    this.faults = [];
    this.picked.clear();
    this.setAside.clear();
    this.redraw();
  }

  /** @param {string} pointer */
  get(pointer) {
    return get(this.request, pointer);
  }

  /** @param {string} pointer @param {unknown} value */
  set(pointer, value) {
    set(this.request, pointer, value);
    this.onEdit();
  }

  /** @param {Part[]} parts @param {string} base */
  draw(parts, base) {
    return parts.flatMap((part) => part(this, base));
  }

  /** @param {string} [focusKey] The `data-key` of the control to focus afterwards. */
  redraw(focusKey) {
    const key = focusKey ?? document.activeElement?.getAttribute("data-key");
    const keepsFocus = focusKey !== undefined || this.element.contains(document.activeElement);
    this.#places.clear();
    fill(this.element, this.draw(this.parts, ""));
    this.#mark();
    const target = this.element.querySelector(`[data-key="${CSS.escape(key ?? "")}"]`);
    if (keepsFocus && target instanceof HTMLElement) target.focus();
  }

  /**
   * Registers a control, and returns the element that will hold its faults.
   * @param {string} pointer @param {string} label @param {HTMLElement} control
   * @param {string} [format] Replaces the service's words when the text as a whole is unreadable.
   */
  place(pointer, label, control, format) {
    const note = el("p", { class: "fault", id: uniqueId() });
    const described = control.getAttribute("aria-describedby") ?? "";
    control.setAttribute("aria-describedby", `${note.id} ${described}`.trim());
    control.dataset.key = pointer;
    this.#places.set(pointer, { label, control, note, format });
    return note;
  }

  /** Returns each fault with the label of its field, if that is on show. @param {Fault[]} faults */
  showFaults(faults) {
    this.faults = faults;
    this.#mark();
    return faults.map((fault) => ({ fault, label: this.#placeOf(fault.pointer)?.label }));
  }

  /** Brings a field out of its list or fold. False if the form has none for it.
   * @param {string} pointer */
  focusOn(pointer) {
    for (const match of pointer.matchAll(/\/(\d+)(?=\/|$)/g)) {
      this.picked.set(pointer.slice(0, match.index), Number(match[1]));
    }
    this.redraw();
    const control = this.#placeOf(pointer)?.control;
    control?.focus({ preventScroll: true });
    control?.scrollIntoView({ block: "center" });
    return control !== undefined;
  }

  /** @param {string} pointer @returns {Place | undefined} */
  #placeOf(pointer) {
    return pointer ? (this.#places.get(pointer) ?? this.#placeOf(parentOf(pointer))) : undefined;
  }

  #mark() {
    for (const { control, note } of this.#places.values()) {
      control.removeAttribute("aria-invalid");
      fill(note, []);
    }
    for (const { pointer, code, detail } of this.faults) {
      const place = this.#placeOf(pointer);
      if (!place) continue;
      const unreadable = code === "wrong_type" && this.#places.has(pointer);
      place.note.append(el("span", {}, (unreadable && place.format) || detail));
      if (place.control.matches("input, select, textarea")) place.control.ariaInvalid = "true";
      place.control.closest("details")?.setAttribute("open", "");
    }
  }
}
