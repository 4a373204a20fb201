// The pieces that results are made of.

import { el, fill } from "./dom.js";
import { exact } from "./format.js";

/** @import {Child} from "./dom.js" */
/** @import {Note} from "./types.js" */

const MOST_ROWS = 1000;
const ROWS_WITHOUT_SCROLLING = 20;
const WARNINGS_ON_SHOW = 3;

/** The parts of a cost, with their labels. */
export const COST_PARTS = /** @type {const} */ ([
  ["holding", "Holding"],
  ["ordering", "Ordering"],
  ["shortage", "Shortage"],
  ["price_premium", "Price premium"],
  ["leftover", "Leftover"],
  ["waste", "Waste"],
]);

/** @param {string} title @param {Child[]} children */
export function card(title, ...children) {
  return el("div", { class: "card" }, el("h3", {}, title), ...children);
}

/** Side by side where there is room. @param {Child[]} cards */
export function pair(...cards) {
  return el("div", { class: "pair" }, ...cards);
}

/** @param {string | undefined} subject @param {string} answer @param {Child[]} children */
export function headline(subject, answer, ...children) {
  return el(
    "div",
    { class: "card headline" },
    subject && el("p", { class: "subject" }, subject),
    el("h2", {}, answer),
    ...children,
  );
}

/** @param {[label: Child, value: string, detail?: string][]} figures */
export function tiles(figures) {
  const items = figures.map(([label, value, detail]) =>
    el("div", {}, el("dt", {}, label), el("dd", {}, value, detail && el("small", {}, detail))),
  );
  return el("dl", { class: "tiles" }, ...items);
}

/**
 * The first cell of each row is its heading.
 * @template Row
 * @param {string} name @param {Row[]} rows
 * @param {[heading: Child, cell: (row: Row, index: number) => Child, kind?: "prose"][]} columns
 * @param {"stacked"} [layout] On a phone, a row's heading and prose get lines of their own.
 */
export function table(name, rows, columns, layout) {
  const head = columns.map(([heading, , kind]) => el("th", { scope: "col", class: kind }, heading));
  const body = rows.slice(0, MOST_ROWS).map((row, index) => {
    const cells = columns.map(([, cell, kind], column) =>
      column
        ? el("td", { class: kind }, cell(row, index))
        : el("th", { scope: "row" }, cell(row, index)),
    );
    return el("tr", {}, ...cells);
  });
  const cut = `The first ${exact(MOST_ROWS)} of ${exact(rows.length)} rows. The downloaded reply has them all.`;
  const size = rows.length > ROWS_WITHOUT_SCROLLING ? "scroll long" : "scroll";
  return el(
    "div",
    { class: size, tabindex: "0", role: "group", "aria-label": name },
    el(
      "table",
      { class: layout },
      el("thead", {}, el("tr", {}, ...head)),
      el("tbody", {}, ...body),
    ),
    rows.length > MOST_ROWS && el("p", { class: "hint" }, cut),
  );
}

/** Built when first opened. @param {string} title @param {() => Child} build */
export function disclosure(title, build) {
  const body = el("div");
  const details = el("details", {}, el("summary", {}, title), body);
  details.addEventListener("toggle", () => fill(body, [build()]), { once: true });
  return details;
}

/** @param {Note[]} notes */
export function bullets(notes) {
  const items = notes.slice(0, MOST_ROWS).map(({ item, policy, message }) => {
    const about = [item, policy].filter(Boolean).join(", ");
    return el("li", {}, about && `${about}: `, message);
  });
  return el("ul", {}, ...items);
}

/** @param {Note[]} notes */
export function warnings(notes) {
  const rest = notes.slice(WARNINGS_ON_SHOW);
  return (
    notes.length > 0 &&
    el(
      "div",
      { class: "card warnings" },
      el("h3", {}, "Warnings"),
      bullets(notes.slice(0, WARNINGS_ON_SHOW)),
      rest.length > 0 && disclosure(`${rest.length} more`, () => bullets(rest)),
    )
  );
}
