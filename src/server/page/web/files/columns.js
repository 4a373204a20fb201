// One table: what it holds, and what each of its columns was read as.

import { disclosure } from "../blocks.js";
import { button, chooser, el, labelFor } from "../dom.js";
import { counted, title } from "../format.js";

/** @import {Option, ReadColumn, ReadTable} from "../types.js" */
/** @typedef {{corrections: Map<string, string>, onEdit: () => void, remove: (file: string) => void}} Editor */

const COLUMNS_ON_SHOW = 16;
/** @type {Record<string, string>} */
const ROLES = {
  history: "Past sales",
  items: "Items and stock",
  suppliers: "Suppliers' terms",
  actual: "Sales to replay",
  proposed: "Your own plan",
};

/** @param {ReadTable} table @param {ReadColumn} column @param {Editor} editor */
function columnRow(table, column, { corrections, onEdit }) {
  const corrected = corrections.get(column.title);
  const found = column.read_as
    ? title(column.read_as)
    : table.is_read
      ? "Not used"
      : "Not read yet";
  const names = [...new Set(["", ...table.names, corrected ?? ""])];
  const select = chooser(
    [
      corrected === undefined ? found : "Undo the correction",
      ...names.map((name) => (name ? title(name) : "Leave out")),
    ],
    corrected === undefined ? 0 : names.indexOf(corrected) + 1,
    (index) => {
      if (index === 0) corrections.delete(column.title);
      else corrections.set(column.title, names[index - 1]);
      onEdit();
    },
  );
  select.dataset.key = `${table.file} ${table.sheet} ${column.title}`;
  select.disabled = column.title === "";
  const examples = column.examples.filter(Boolean).join(", ");
  return el(
    "div",
    { class: column.read_as ? "column" : "column unused" },
    el("div", {}, labelFor(column.title || "No title", select), el("small", {}, examples)),
    select,
  );
}

/** @param {ReadTable} table @param {Option[]} roles @param {Editor} editor */
export function tableCard(table, roles, editor) {
  const name = table.sheet ? `${table.file}, sheet ${table.sheet}` : table.file;
  /** @type {[value: string | undefined, label: string][]} */
  const choices = roles.map((role) => [role.name, ROLES[role.name] ?? title(role.name)]);
  choices.push(["", "Not used"]);
  if (table.role === undefined) choices.unshift([undefined, "Choose…"]);
  const role = chooser(
    choices.map(([, label]) => label),
    choices.findIndex(([value]) => value === table.role),
    (index) => {
      table.role = choices[index][0];
      editor.onEdit();
    },
  );
  role.ariaLabel = `Role of ${name}`;
  role.dataset.key = `${table.file} ${table.sheet}`;
  if (table.role === undefined) role.ariaInvalid = "true";

  const rows = (/** @type {ReadColumn[]} */ columns) =>
    columns.map((column) => columnRow(table, column, editor));
  const rest = table.columns.slice(COLUMNS_ON_SHOW);
  const unused = table.columns.filter((column) => !column.read_as).length;
  const used = `${counted(table.columns.length - unused, "column")} read`;
  const summary = unused ? `${used}, ${unused} not used` : used;
  const columns = disclosure(table.is_read ? summary : counted(unused, "column"), () =>
    el(
      "div",
      { class: "columns" },
      ...rows(table.columns.slice(0, COLUMNS_ON_SHOW)),
      rest.length > 0 &&
        disclosure(`${rest.length} more`, () => el("div", { class: "columns" }, ...rows(rest))),
    ),
  );
  const isCorrected = table.columns.some((column) => editor.corrections.has(column.title));
  columns.open = table.role !== "" && (unused > 0 || isCorrected);
  const remove = button("×", () => editor.remove(table.file), {
    class: "remove",
    "aria-label": `Remove ${table.file}`,
    title: `Remove ${table.file}`,
  });
  return el(
    "div",
    { class: "table-card", role: "group", "aria-label": name },
    el("div", { class: "column" }, el("strong", {}, name), role),
    table.columns.length > 0 && columns,
    remove,
  );
}
