// Requests written as JSON.

import { FileFault } from "../api.js";
import { messageOf } from "../dom.js";
import { isObject } from "../pointer.js";

/** @import {Draft} from "../types.js" */

/** @param {string} text @returns {unknown} */
export function parseJson(text) {
  try {
    return JSON.parse(text, (name, value) => {
      // A browser would send such a number on as another one, or as null.
      if (typeof value === "number" && Math.abs(value) > Number.MAX_SAFE_INTEGER) {
        throw new FileFault(`the number at "${name}" is above 9e15`);
      }
      return value;
    });
  } catch (error) {
    throw new FileFault(`The JSON cannot be read: ${messageOf(error)}`, { cause: error });
  }
}

/** @param {unknown} json @param {string} viewName @returns {Draft} */
export function asRequest(json, viewName) {
  if (!isObject(json)) throw new FileFault("A request is one JSON object, in braces.");
  const kind =
    "stores" in json
      ? "promotion"
      : "policies" in json
        ? "simulation"
        : "forecast" in json
          ? "order"
          : viewName;
  if (kind !== viewName) throw new FileFault(`This request belongs in the ${kind} view.`);
  return json;
}
