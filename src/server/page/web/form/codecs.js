// Between a control's text and a request's value. Text that cannot be read is sent as it is, so
// that the service refuses it along with every other fault.

import { isObject } from "../pointer.js";

/** @typedef {{show: (value: unknown) => string, read: (text: string) => unknown, format?: string}} Codec */

/** @param {unknown} value */
function showOne(value) {
  return typeof value === "string" ? value : JSON.stringify(value);
}

/** A leading zero is refused because it is the end of a number such as 1,050. @param {string} text */
function readNumber(text) {
  const plain = /^\s*[-+]?((0|[1-9]\d*)(\.\d*)?|\.\d+)(e[-+]?\d+)?\s*$/i.test(text);
  return plain && Number.isFinite(Number(text)) ? Number(text) : text;
}

/** @param {unknown} value */
function showRow(value) {
  return Array.isArray(value) ? value.map(showOne).join(" ") : showOne(value);
}

/** In "1,5 2,5" the commas are decimal marks, so they separate only where nothing else does.
 * @param {string} text */
function readRow(text) {
  const row = text.trim().replace(/[,;]$/, "");
  return row.split(/[\s;]/.test(row) ? /\s*;\s*|,?\s+/ : ",").map(readNumber);
}

/** @param {string} text */
function linesOf(text) {
  return text.split("\n").filter((line) => line.trim());
}

/** @type {Codec} */
export const TEXT = { show: showOne, read: (text) => text };

/** @type {Codec} */
export const NUMBER = { show: showOne, read: readNumber };

/** @type {Codec} */
export const NUMBERS = { show: showRow, read: readRow };

/** @type {Codec} */
export const MATRIX = {
  show: (value) => (Array.isArray(value) ? value.map(showRow).join("\n") : showOne(value)),
  read: (text) => linesOf(text).map(readRow),
};

/** Booleans, typed as 1 and 0. @type {Codec} */
export const FLAGS = {
  show: (value) => showRow(value).replaceAll("true", "1").replaceAll("false", "0"),
  read: (text) => readRow(text).map((flag) => (flag === 0 || flag === 1 ? flag === 1 : flag)),
};

/** @type {Codec} */
export const CONTENTS = {
  format: "Write each item once, on a line of its own, such as navy-M: 2",
  show(value) {
    if (!isObject(value)) return showOne(value);
    return Object.entries(value)
      .map(([item, count]) => `${item}: ${showOne(count)}`)
      .join("\n");
  },
  read(text) {
    const lines = linesOf(text);
    const pairs = lines.map((line) => /^(.+):([^:]+)$/.exec(line)).filter((pair) => pair !== null);
    const contents = new Map(pairs.map(([, item, count]) => [item.trim(), readNumber(count)]));
    return contents.size === lines.length ? Object.fromEntries(contents) : text;
  },
};
