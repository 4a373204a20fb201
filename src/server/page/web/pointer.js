// JSON pointers into a request of any shape. The form's own pointers need no escapes.

/** @import {Draft} from "./types.js" */

/** @param {unknown} value @returns {value is Draft} */
function isContainer(value) {
  return typeof value === "object" && value !== null;
}

/** @param {unknown} value @returns {value is Draft} */
export function isObject(value) {
  return isContainer(value) && !Array.isArray(value);
}

/** As in the API, null reads as absent. @param {unknown} root @param {string} pointer */
export function get(root, pointer) {
  let value = root;
  for (const key of pointer.split("/").slice(1))
    value = isContainer(value) ? value[key] : undefined;
  return value ?? undefined;
}

/** @param {unknown} root @param {string} pointer @returns {unknown[]} */
export function getList(root, pointer) {
  const value = get(root, pointer);
  return Array.isArray(value) ? value : [];
}

/** Makes the objects on the way. Setting `undefined` removes the field.
 * @param {Draft} root @param {string} pointer @param {unknown} value */
export function set(root, pointer, value) {
  const keys = pointer.split("/").slice(1);
  let parent = root;
  for (const [depth, key] of keys.slice(0, -1).entries()) {
    const fits = /^\d+$/.test(keys[depth + 1]) ? isContainer : isObject;
    if (!fits(parent[key])) {
      if (value === undefined) return;
      parent[key] = {};
    }
    parent = /** @type {Draft} */ (parent[key]);
  }
  const last = keys[keys.length - 1];
  if (value === undefined) delete parent[last];
  else parent[last] = value;
}

/** @param {string} pointer */
export function parentOf(pointer) {
  return pointer.slice(0, Math.max(0, pointer.lastIndexOf("/")));
}
