// The reader's options as fields. The service lists them, so the page knows none by name.

import { chooser, el, labelFor, uniqueId } from "../dom.js";
import { title, words } from "../format.js";

/** @import {Option, ReadTable} from "../types.js" */

/** These two have their controls beside the columns. */
const CORRECTIONS = ["column", "ignore_column"];

export class Settings {
  /** As typed; a switch that is on has any text. @type {Map<string, string>} */
  values = new Map();
  /** @type {Option[]} */
  #options = [];
  /** What the tables' own columns give. @type {Set<string | undefined>} */
  #given = new Set();
  /** @type {Map<string, HTMLElement>} */
  #controls = new Map();

  /** @param {() => void} onEdit */
  constructor(onEdit) {
    this.onEdit = onEdit;
  }

  /** @param {Option[]} options @param {ReadTable[]} tables */
  offer(options, tables) {
    this.#options = options.filter(({ name }) => !CORRECTIONS.includes(name));
    this.#given = new Set(tables.flatMap(({ columns }) => columns.map(({ read_as }) => read_as)));
  }

  /** @param {string} name */
  has(name) {
    return this.#options.some((option) => option.name === name);
  }

  /** @returns {{name: string, value?: string}[]} */
  sent() {
    return [...this.values].flatMap(([name, text]) => {
      if (this.#options.find((option) => option.name === name)?.is_switch) return [{ name }];
      const lines = text.split("\n").map((line) => line.trim());
      return lines.filter(Boolean).map((value) => ({ name, value }));
    });
  }

  /** @param {string} name */
  focus(name) {
    const control = this.#controls.get(name);
    control?.closest("details")?.setAttribute("open", "");
    control?.focus({ preventScroll: true });
    control?.scrollIntoView({ block: "center" });
  }

  /** First what most plans need and no column gives, then the rest by the command line's headings. */
  draw() {
    const isOnShow = (/** @type {Option} */ { name, is_common }) =>
      this.values.has(name) || (is_common && !this.#given.has(name));
    const grid = (/** @type {Option[]} */ options) =>
      el("div", { class: "grid" }, ...options.map((option) => this.#field(option)));
    const others = Map.groupBy(
      this.#options.filter((option) => !isOnShow(option)),
      ({ group }) => group.split(";")[0],
    );
    const folds = [...others].map(([group, options]) =>
      el(
        "details",
        { class: "section" },
        el("summary", {}, group === "Input" ? "Periods and demand" : group),
        grid(options),
      ),
    );
    const legend = el("legend", {}, "Defaults, where the files do not say");
    return [
      el("fieldset", { class: "section" }, legend, grid(this.#options.filter(isOnShow))),
      ...folds,
    ];
  }

  /** @param {Option} option */
  #field(option) {
    const control = this.#control(option);
    const help = words(option.help).replace(/--([a-z-]+)/g, (_, flag) => flag.replaceAll("-", " "));
    const hint = el("p", { class: "hint", id: uniqueId() }, help);
    control.setAttribute("aria-describedby", hint.id);
    control.dataset.key = option.name;
    this.#controls.set(option.name, control);
    const kind = option.is_switch ? "wide switch" : option.is_repeatable ? "wide" : "";
    return el(
      "div",
      { class: `field ${kind}` },
      labelFor(title(option.name), control),
      control,
      hint,
    );
  }

  /** @param {Option} option @returns {HTMLElement} */
  #control({ name, choices, is_switch, is_repeatable }) {
    const value = this.values.get(name) ?? "";
    const store = (/** @type {string} */ text) => {
      if (text.trim()) this.values.set(name, text);
      else this.values.delete(name);
      this.onEdit();
    };
    if (choices.length > 0) {
      const all = ["", ...choices];
      return chooser(all.map(words), all.indexOf(value), (index) => store(all[index]));
    }
    if (is_switch) {
      const box = el("input", { type: "checkbox", checked: value !== "" });
      box.addEventListener("change", () => store(box.checked ? "on" : ""));
      return box;
    }
    const input = is_repeatable
      ? el("textarea", { rows: "2", placeholder: "One on each line" })
      : el("input", { autocomplete: "off" });
    input.value = value;
    input.addEventListener("input", () => store(input.value));
    return input;
  }
}
