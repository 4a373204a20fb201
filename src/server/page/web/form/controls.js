// The controls for single values. A path is relative to the object that the part is drawn for.

import { chooser, el, labelFor, uniqueId } from "../dom.js";
import { counted } from "../format.js";
import { isObject, parentOf } from "../pointer.js";
import { MATRIX, NUMBER, NUMBERS, TEXT } from "./codecs.js";

/** @import {Form, Part} from "./form.js" */
/** @import {Codec} from "./codecs.js" */
/**
 * @typedef {object} Options
 * @property {string} [hint]
 * @property {string} [empty] What an empty control means.
 * @property {boolean} [wide]
 * @property {boolean} [optionalParent] Whether its object goes when the last field is emptied.
 * @property {(form: Form, base: string) => void} [after] Follows up on a choice.
 */

const MOST_EDITABLE_NUMBERS = 20_000;

/**
 * @param {Form} form @param {string} pointer @param {string} label @param {HTMLElement} control
 * @param {Options} options @param {string} [format]
 */
export function field(form, pointer, label, control, options, format) {
  const hint = options.hint && el("p", { class: "hint", id: uniqueId() }, options.hint);
  if (hint) control.setAttribute("aria-describedby", hint.id);
  const note = form.place(pointer, label, control, format);
  return el(
    "div",
    { class: options.wide ? "field wide" : "field" },
    labelFor(label, control),
    control,
    note,
    hint,
  );
}

/** @param {Form} form @param {string} pointer @param {unknown} value @param {Options} options */
function store(form, pointer, value, options) {
  form.set(pointer, value);
  const parent = form.get(parentOf(pointer));
  if (options.optionalParent && isObject(parent) && Object.keys(parent).length === 0) {
    form.set(parentOf(pointer), undefined);
  }
}

/**
 * @param {Codec} codec @param {() => HTMLInputElement | HTMLTextAreaElement} create
 * @returns {(path: string, label: string, options?: Options) => Part}
 */
function typed(codec, create) {
  return (path, label, options = {}) =>
    (form, base) => {
      const pointer = `${base}/${path}`;
      const value = form.get(pointer);
      const size = Array.isArray(value) ? value.flat().length : 1;
      const control = create();
      control.spellcheck = false;
      control.autocomplete = "off";
      control.placeholder = options.empty ?? "";
      control.readOnly = size > MOST_EDITABLE_NUMBERS;
      if (control.readOnly) control.value = `${counted(size, "number")}: too many to edit here`;
      else if (value !== undefined) control.value = codec.show(value);
      control.addEventListener("input", () => {
        store(form, pointer, control.value.trim() ? codec.read(control.value) : undefined, options);
      });
      return [field(form, pointer, label, control, options, codec.format)];
    };
}

export const text = typed(TEXT, () => el("input"));
export const date = typed(TEXT, () => el("input", { type: "date" }));
export const number = typed(NUMBER, () => el("input", { inputmode: "decimal" }));
/** A phone's decimal keypad has no minus sign. */
export const signedNumber = typed(NUMBER, () => el("input"));
export const numbers = typed(NUMBERS, () => el("input"));

/** @param {Codec} codec @param {string} path @param {string} label @param {Options} [options] */
export function lines(codec, path, label, options) {
  // In a matrix the lines mean something, so they are not wrapped.
  const wrap = codec === MATRIX && "off";
  return typed(codec, () => el("textarea", { rows: "2", wrap }))(path, label, {
    wide: true,
    ...options,
  });
}

/**
 * @param {string} path @param {string} label
 * @param {Record<string, string>} choices Labels by value; the value "" leaves the field out.
 * @param {Options} [options]
 * @returns {Part}
 */
export function select(path, label, choices, options = {}) {
  return (form, base) => {
    const pointer = `${base}/${path}`;
    const chosen = TEXT.show(form.get(pointer) ?? "");
    const entries = Object.entries(choices);
    if (!Object.hasOwn(choices, chosen)) entries.unshift([chosen, chosen || "Choose…"]);
    const names = entries.map(([, name]) => name);
    const control = chooser(
      names,
      entries.findIndex(([value]) => value === chosen),
      (index) => {
        store(form, pointer, entries[index][0] || undefined, options);
        options.after?.(form, base);
        form.redraw();
      },
    );
    return [field(form, pointer, label, control, options)];
  };
}

/** A flag that is left out unless it is true.
 * @param {string} path @param {string} label @param {string} no @param {string} yes @returns {Part} */
export function yesOrNo(path, label, no, yes) {
  return (form, base) => {
    const pointer = `${base}/${path}`;
    const control = chooser([no, yes], Number(form.get(pointer) === true), (index) =>
      form.set(pointer, index === 1 || undefined),
    );
    return [field(form, pointer, label, control, {})];
  };
}
