// Builds elements. Strings only ever become text nodes, so no id can turn into markup.

/** @typedef {Node | string | false | undefined} Child */

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Record<string, string | boolean | undefined>} [attributes]
 * @param {Child[]} children
 */
export function el(tag, attributes = {}, ...children) {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (value !== false && value !== undefined)
      element.setAttribute(name, value === true ? "" : value);
  }
  fill(element, children);
  return element;
}

/** @param {Element} element @param {Child[]} children */
export function fill(element, children) {
  element.replaceChildren();
  for (const child of children) if (child) element.append(child);
}

/** @param {string} label @param {() => void} action @param {Record<string, string>} [attributes] */
export function button(label, action, attributes = {}) {
  const element = el("button", { type: "button", ...attributes }, label);
  element.addEventListener("click", action);
  return element;
}

/** A drop-down list that reports the place of the chosen name.
 * @param {string[]} names @param {number} chosen @param {(index: number) => void} onChoice */
export function chooser(names, chosen, onChoice) {
  const select = el("select");
  fill(
    select,
    names.map((name) => el("option", {}, name)),
  );
  select.selectedIndex = chosen;
  select.addEventListener("change", () => onChoice(select.selectedIndex));
  return select;
}

let lastId = 0;

export function uniqueId() {
  return `e${++lastId}`;
}

/** @param {string} text @param {HTMLElement} control */
export function labelFor(text, control) {
  control.id ||= uniqueId();
  return el("label", { for: control.id }, text);
}

/** @param {string} name @param {BlobPart} content */
export function download(name, content, type = "application/json") {
  const href = URL.createObjectURL(new Blob([content], { type }));
  el("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** @param {unknown} error */
export function messageOf(error) {
  return error instanceof Error ? error.message : String(error);
}
