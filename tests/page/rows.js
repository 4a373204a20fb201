// Ways to read the list of orders.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { records } from "./harness.js";

/** Example tables, by name. */
export const tables = (...names) =>
  Object.fromEntries(names.map((name) => [name, readFileSync(`examples/tables/${name}`)]));

export const quantity = (view, id) => view.field(`Order of ${id}`);
export const rowOf = (view, id) => quantity(view, id).locator("xpath=ancestor::tr");
export const csvOf = async (view) =>
  records(await view.download(() => view.button("Download CSV").click()));
export const shownIds = (view) =>
  view.root
    .locator(".quantity input")
    .evaluateAll((all) => all.map((input) => input.ariaLabel.replace("Order of ", "")));

/** The page's sheet has the command line's columns in their order, and its values. */
export function assertSameSheet(ours, theirs) {
  const titles = Object.keys(theirs[0]);
  assert.deepEqual(
    Object.keys(ours[0]).filter((title) => titles.includes(title)),
    titles,
  );
  const part = (row) => Object.fromEntries(titles.map((title) => [title, row[title]]));
  assert.deepEqual(ours.map(part), theirs);
}
