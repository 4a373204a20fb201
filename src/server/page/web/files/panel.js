// A planner's files, how the service understood them, and the corrections that go with them.

import { post } from "../api.js";
import { disclosure } from "../blocks.js";
import { button, el, fill } from "../dom.js";
import { counted, title } from "../format.js";
import { tableCard } from "./columns.js";
import { uploaded } from "./contents.js";
import { Settings } from "./settings.js";

/** @import {Child} from "../dom.js" */
/** @import {Read, ReadTable, UploadedFile} from "../types.js" */

/** The ways in which the reader's messages name a flag. */
const FLAGS =
  /(--column \w+=(?:"[^"]*"|[^\s,;]+)|--ignore-column "[^"]*"|(?<![\w-])--[a-z][a-z-]*)/;

export class FilesPanel {
  /** @type {UploadedFile[]} */
  files = [];
  /** Their roles are the planner's to change. @type {ReadTable[]} */
  tables = [];
  /** What a column is to be read as, by its title; "" leaves it out. @type {Map<string, string>} */
  corrections = new Map();
  /** Whether anything has changed since the files last made a request. */
  isStale = false;
  #edits = 0;
  /** @type {Pick<Read, "notes" | "roles">} */
  #said = { notes: [], roles: [] };
  element = el("div", { class: "files" });

  /**
   * @param {"orders" | "promotion" | "simulation"} purpose
   * @param {() => void} onEdit
   * @param {() => void} readAgain
   */
  constructor(purpose, onEdit, readAgain) {
    this.purpose = purpose;
    this.readAgain = readAgain;
    this.edited = () => {
      this.isStale = true;
      this.#edits += 1;
      onEdit();
    };
    this.settings = new Settings(this.edited);
  }

  clear() {
    this.files = [];
    this.tables = [];
    this.corrections.clear();
    this.settings.values.clear();
    this.isStale = false;
    this.#draw();
  }

  /** A file replaces one of the same name. @param {File[]} chosen */
  async add(chosen) {
    for (const file of await Promise.all(chosen.map(uploaded))) {
      this.#remove(file.name);
      this.files.push(file);
    }
    this.isStale = true;
  }

  /** @param {AbortSignal} signal
   * @returns {Promise<Pick<Read, "error" | "items" | "request" | "left_out">>} */
  async read(signal) {
    const { purpose, files } = this;
    // A file without any role is judged afresh. In any other, no sheet is left out unasked.
    const settled = new Set(
      this.tables.filter(({ role }) => role !== undefined).map((t) => t.file),
    );
    const stated = this.tables.filter(({ file }) => settled.has(file));
    const open = stated.find(({ role }) => role === undefined);
    if (open)
      return { error: `${open.file}: choose what the sheet ${open.sheet} holds.`, left_out: [] };
    const tables = stated.map(({ file, sheet, role }) => ({
      file,
      sheet,
      role: role || undefined,
    }));
    const corrections = [...this.corrections].map(([header, name]) =>
      name
        ? { name: "column", value: `${name}=${header}` }
        : { name: "ignore_column", value: header },
    );
    const options = [...corrections, ...this.settings.sent()];
    const request = { purpose, files, tables, options };
    this.isStale = true;
    const edits = this.#edits;
    const read = /** @type {Read} */ (await post("v1/tables/read", request, signal));
    this.tables = read.tables.map((table) => ({
      ...table,
      role: table.role ?? (settled.has(table.file) ? "" : undefined),
    }));
    this.#said = { notes: read.notes, roles: read.roles };
    this.settings.offer(read.options, read.tables);
    this.isStale = read.error !== undefined || edits !== this.#edits;
    this.#draw();
    return read;
  }

  /** The notes that warn, or that offer another way to read. They belong beside the orders. */
  cautions() {
    const notes = this.tables.length ? this.#said.notes : [];
    return notes.filter((note) => note.startsWith("warning") || FLAGS.test(note));
  }

  /** A message of the reader, with the page's own controls where it names flags.
   * @param {string} message @returns {Child[]} */
  explain(message) {
    const parts = message.replace(/\bpass (?=--)/g, "use ").split(FLAGS);
    return parts.map((part, index) => (index % 2 ? this.#control(part) : part));
  }

  /** @param {string} mention @returns {Child} */
  #control(mention) {
    const [, flag, name = "", header] =
      /^--([a-z-]+)(?: (?:(\w+)=)?"?(.*?)"?)?$/s.exec(mention) ?? [];
    const option = flag?.replaceAll("-", "_");
    if (option === "column" || option === "ignore_column") {
      const isKnown = this.tables.some(({ columns }) => columns.some((c) => c.title === header));
      if (!isKnown) return "the choice beside each column";
      const apply = () => {
        this.corrections.set(header, name);
        this.readAgain();
      };
      const label = name ? `Read “${header}” as ${title(name)}` : `Leave out “${header}”`;
      return button(label, apply, { class: "link" });
    }
    if (this.#said.roles.some((role) => role.name === option)) return `a table of ${title(option)}`;
    if (!this.settings.has(option)) return mention;
    return button(title(option), () => this.settings.focus(option), { class: "link" });
  }

  /** @param {string} name */
  #remove(name) {
    this.files = this.files.filter((file) => file.name !== name);
    this.tables = this.tables.filter(({ file }) => file !== name);
    const titles = this.tables.flatMap(({ columns }) => columns.map((column) => column.title));
    for (const header of this.corrections.keys()) {
      if (!titles.includes(header)) this.corrections.delete(header);
    }
  }

  #draw() {
    const focused = this.element.contains(document.activeElement)
      ? document.activeElement?.getAttribute("data-key")
      : undefined;
    const { notes, roles } = this.#said;
    const remove = (/** @type {string} */ name) => {
      this.#remove(name);
      this.#draw();
      this.edited();
    };
    const cards = this.tables.map((table) =>
      tableCard(table, roles, { corrections: this.corrections, onEdit: this.edited, remove }),
    );
    const said = disclosure(counted(notes.length, "note"), () =>
      el("ul", {}, ...notes.map((note) => el("li", {}, ...this.explain(note)))),
    );
    said.open = true;
    fill(
      this.element,
      cards.length === 0
        ? []
        : [
            el(
              "section",
              { class: "section tables", "aria-label": "Files" },
              ...cards,
              notes.length > 0 && said,
            ),
            el("div", {}, ...this.settings.draw()),
          ],
    );
    const target = this.element.querySelector(`[data-key="${CSS.escape(focused ?? "")}"]`);
    if (target instanceof HTMLElement) target.focus();
  }
}
