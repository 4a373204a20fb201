// Parts that hold other parts: sections, folds, conditions and lists.

import { button, chooser, el, labelFor } from "../dom.js";
import { get, getList } from "../pointer.js";

/** @import {Form, Part} from "./form.js" */
/** @import {Draft} from "../types.js" */

/** @param {Form} form @param {Part[]} parts @param {string} base */
function grid(form, parts, base) {
  return el("div", { class: "grid" }, ...form.draw(parts, base));
}

/** @param {string} title @param {Part[]} parts @returns {Part} */
export function section(title, parts) {
  return (form, base) => [
    el("fieldset", { class: "section" }, el("legend", {}, title), grid(form, parts, base)),
  ];
}

/** A section that starts closed. @param {string} title @param {Part[]} parts @returns {Part} */
export function fold(title, parts) {
  return (form, base) => {
    const details = el(
      "details",
      { class: "section", open: form.unfolded.has(title) },
      el("summary", {}, title),
      grid(form, parts, base),
    );
    details.addEventListener("toggle", () => form.unfolded[details.open ? "add" : "delete"](title));
    return [details];
  };
}

/** Parts that depend on the object as it stands.
 * @param {(value: unknown) => Part[]} choose @returns {Part} */
export function depending(choose) {
  return (form, base) => form.draw(choose(form.get(base)), base);
}

/**
 * @typedef {object} ListOptions
 * @property {string} noun
 * @property {(entries: unknown[], shown: number) => Draft} create Makes a new entry.
 * @property {string} [nameField] The field that names an entry; default `id`.
 * @property {number} [atOnce] A longer list shows one entry at a time; default 4.
 * @property {boolean} [compact] One line for each entry, under one line of labels.
 */

/** @param {string} path @param {ListOptions} options @param {Part[]} parts @returns {Part} */
export function list(path, options, parts) {
  const { noun, nameField = "id", atOnce = 4 } = options;
  const title = noun[0].toUpperCase() + noun.slice(1);
  return (form, base) => {
    const pointer = `${base}/${path}`;
    const entries = getList(form.request, pointer);
    const shown = Math.max(0, Math.min(form.picked.get(pointer) ?? 0, entries.length - 1));

    /** @param {unknown[]} changed @param {string} focusKey */
    const replace = (changed, focusKey) => {
      // Whatever is remembered by position no longer points at the same entry.
      form.faults = form.faults.filter((fault) => !fault.pointer.startsWith(pointer));
      form.setAside.clear();
      form.set(pointer, changed.length ? changed : undefined);
      form.redraw(focusKey);
    };
    const add = button(
      `Add ${noun}`,
      () => {
        form.picked.set(pointer, entries.length);
        replace(
          [...entries, options.create(entries, shown)],
          `${pointer}/${entries.length}/${nameField}`,
        );
      },
      { class: "add" },
    );
    const note = form.place(pointer, title, add);

    /** @param {number} index */
    const drawEntry = (index) => {
      const name = `${noun} ${index + 1}`;
      const remove = button(
        "×",
        () =>
          replace(
            entries.filter((_, other) => other !== index),
            pointer,
          ),
        {
          class: "remove",
          "aria-label": `Remove ${name}`,
          title: `Remove ${name}`,
        },
      );
      const entry = el("div", {
        class: "entry",
        role: "group",
        "aria-label": name,
        tabindex: "-1",
      });
      const entryNote = form.place(`${pointer}/${index}`, `${title} ${index + 1}`, entry);
      entry.append(grid(form, parts, `${pointer}/${index}`), remove, entryNote);
      return entry;
    };

    const drawPicker = () => {
      const names = () =>
        entries.map((entry, index) => `${index + 1}. ${get(entry, `/${nameField}`) ?? ""}`);
      const picker = chooser(names(), shown, (index) => {
        form.picked.set(pointer, index);
        form.redraw();
      });
      picker.dataset.key = `${pointer} picker`;
      picker.addEventListener("focus", () => (picker.options[shown].text = names()[shown]));
      return el(
        "div",
        { class: "field picker" },
        labelFor(`${title} to edit, of ${entries.length}`, picker),
        picker,
      );
    };

    const body =
      entries.length > atOnce
        ? [drawPicker(), drawEntry(shown)]
        : entries.map((_, index) => drawEntry(index));
    return [el("div", { class: options.compact ? "list compact" : "list" }, ...body, note, add)];
  };
}

/** A name such as `store-3` that no entry has yet.
 * @param {unknown[]} entries @param {string} stem */
export function freshName(entries, stem, nameField = "id") {
  const taken = new Set(entries.map((entry) => get(entry, `/${nameField}`)));
  let number = entries.length + 1;
  while (taken.has(`${stem}-${number}`)) number += 1;
  return `${stem}-${number}`;
}

/** New entries that start as a copy of the one on show.
 * @param {string} stem @returns {ListOptions["create"]} */
export function copyOfShown(stem) {
  return (entries, shown) => ({
    ...structuredClone(Object(entries[shown])),
    id: freshName(entries, stem),
  });
}
