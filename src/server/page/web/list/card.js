// A card of the list: a heading, its totals, and a table of lines.

import { button, el } from "../dom.js";
import { counted, exact } from "../format.js";
import { headings, Row } from "./row.js";

/** @import {Line} from "../types.js" */
/** @import {Actions} from "./row.js" */
/**
 * @typedef {object} Contents
 * @property {Line[]} lines All of the card's, which the totals are for.
 * @property {Line[]} shown Those that pass the filters.
 * @property {number} firstRows
 * @property {Actions} actions
 */

/** Only so many rows are added at a time, which keeps a list of any length quick. */
export const ROWS_AT_ONCE = 150;

/** @param {string} label @param {number} share @param {boolean} isBad */
export function gauge(label, share, isBad) {
  const bar = el("span");
  bar.style.width = `${100 * Math.min(1, share)}%`;
  return el("div", { class: isBad ? "gauge bad" : "gauge" }, label, el("div", {}, bar));
}

/** A button that adds the next of `entries` to `target`.
 * @template Entry
 * @param {Entry[]} entries @param {number} first @param {number} later @param {string} noun
 * @param {HTMLElement} target @param {(entry: Entry) => HTMLElement} draw */
export function paged(entries, first, later, noun, target, draw) {
  let shown = 0;
  const add = (/** @type {number} */ count) => {
    const added = entries.slice(shown, (shown += count)).map(draw);
    target.append(...added);
    const left = entries.length - shown;
    more.hidden = left <= 0;
    more.textContent = `Show ${exact(Math.min(later, left))} more of ${counted(entries.length, noun)}`;
    return added;
  };
  const more = button("", () => add(later)[0].querySelector("button")?.focus(), { class: "more" });
  add(first);
  return more;
}

export class Card {
  /** @type {Row[]} */
  rows = [];
  totals = el("div", { class: "totals" });
  said = el("div", { class: "said" });

  /** @param {string} name @param {string} noun What a row is. @param {Contents} contents */
  constructor(name, noun, { lines, shown, firstRows, actions }) {
    this.lines = lines;
    const body = el("tbody");
    const more = paged(shown, firstRows, ROWS_AT_ONCE, noun, body, (line) => {
      this.rows.push(new Row(line, actions));
      return this.rows[this.rows.length - 1].element;
    });
    const head = headings(lines[0].item).map((text) => el("th", { scope: "col" }, text));
    this.element = el(
      "div",
      { class: "card supplier", role: "group", "aria-label": name },
      el("header", {}, el("h3", {}, name), this.totals),
      this.said,
      el("div", { class: "scroll" }, el("table", {}, el("thead", {}, el("tr", {}, ...head)), body)),
      more,
    );
  }
}
