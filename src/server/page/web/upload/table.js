// Delimited text as spreadsheets and forecasting tools write it.

/** @typedef {{line: number, cells: string[]}} Row */

const DELIMITERS = [",", ";", "\t", "|"];
const LINES_BEFORE_HEADER = 20;
/** A number or date, other than a quantile's level: no heading looks like this. */
const DATA = /^(?!0[.,]\d+$)[\d_.,/]+$/;
const WITH_POINT = /^[-+]?((\d+|[1-9]\d{0,2}(,\d{3})+)(\.\d*)?|\.\d+)(e[-+]?\d+)?$/i;
const WITH_COMMA = /^[-+]?((\d+|[1-9]\d{0,2}(\.\d{3})+)(,\d*)?|,\d+)(e[-+]?\d+)?$/i;

/** The rows that are not empty. @param {string} text @param {string} delimiter @returns {Generator<Row>} */
function* rowsOf(text, delimiter) {
  const cell = new RegExp(
    `(?: *"((?:[^"]|"")*)" *|([^${delimiter}\\r\\n]*))([${delimiter}]|\\r\\n?|\\n|$)`,
    "y",
  );
  /** @type {Row} */
  let row = { line: 1, cells: [] };
  for (let match = cell.exec(text); match; match = cell.exec(text)) {
    const [, quoted, bare, end] = match;
    row.cells.push((quoted?.replaceAll('""', '"') ?? bare).trim());
    if (end === delimiter) continue;
    if (row.cells.some(Boolean)) yield row;
    if (!end) return;
    row = { line: row.line + 1, cells: [] };
  }
}

/** @param {string} heading */
function normalise(heading) {
  return heading.toLowerCase().replace(/[\s_-]+/g, "_");
}

/** Drops spaces and apostrophes between thousands. @param {string} cell */
function ungroup(cell) {
  return cell.replace(/(?<=\d)[\s'’](?=\d{3}(\D|$))/g, "");
}

/** An id without the differences that are easy to overlook. @param {string} id */
function looksOf(id) {
  return id
    .normalize("NFKC")
    .toLowerCase()
    .replace(/[\s\p{C}]|\.$/gu, "");
}

export class Table {
  /** @type {Map<number, "." | "," | undefined>} */
  #marks = new Map();

  /**
   * Finds the header, under any title, by the names that the caller knows.
   * @param {string} text @param {(names: string[]) => boolean} isHeader @param {string} expected
   */
  static read(text, isHeader, expected) {
    const candidates = [];
    for (const delimiter of DELIMITERS) {
      for (const row of rowsOf(text, delimiter)) {
        if (row.line > LINES_BEFORE_HEADER) break;
        const names = row.cells.filter(Boolean).map(normalise);
        const fits = isHeader(names) && !names.some((name) => DATA.test(name));
        if (fits) candidates.push({ delimiter, header: row, width: names.length });
      }
    }
    if (candidates.length === 0) throw new Error(`No header was found. ${expected}`);
    // A title such as "Forecast" is a known name too, but the header is wider.
    const [{ delimiter, header }] = candidates.sort((a, b) => b.width - a.width);
    const rows = [...rowsOf(text, delimiter)].filter(({ line }) => line > header.line);
    return new Table(header.cells, rows, delimiter);
  }

  /** @param {string[]} headings @param {Row[]} rows @param {string} delimiter */
  constructor(headings, rows, delimiter) {
    this.headings = headings;
    this.names = headings.map(normalise);
    this.rows = rows;
    this.delimiter = delimiter;
    if (rows.length === 0) throw new Error("There are no rows under the header.");
    const width = this.names.findLastIndex(Boolean) + 1;
    const long = rows.find(({ cells }) => cells.slice(width).some(Boolean));
    if (long)
      throw new Error(
        `Row ${long.line} has more cells than the header. Put quotes around text with "${delimiter}" in it.`,
      );
  }

  /** The column with the first of these names that the table has. @param {string[]} names */
  column(names) {
    const name = names.find((candidate) => this.names.includes(candidate));
    if (name === undefined) return undefined;
    const column = this.names.indexOf(name);
    if (column !== this.names.lastIndexOf(name))
      throw new Error(`Two columns are named "${name}". Remove one.`);
    return column;
  }

  /** @param {Row} row @param {number} column @param {string} detail */
  fault(row, column, detail) {
    return new Error(`Row ${row.line}, column "${this.headings[column]}": ${detail}`);
  }

  /** @param {Row} row @param {number} column */
  text(row, column) {
    if (!row.cells[column]) throw this.fault(row, column, "the cell is empty. Fill it in.");
    return row.cells[column];
  }

  /** @param {Row} row @param {number} column */
  number(row, column) {
    const cell = ungroup(this.text(row, column));
    const withPoint = WITH_POINT.test(cell) ? Number(cell.replaceAll(",", "")) : NaN;
    const withComma = WITH_COMMA.test(cell)
      ? Number(cell.replaceAll(".", "").replace(",", "."))
      : NaN;
    const readings = [withPoint, withComma].filter(Number.isFinite);
    if (readings.length === 0)
      throw this.fault(row, column, `"${row.cells[column].slice(0, 40)}" is not a number.`);
    if (readings.length === 1 || withPoint === withComma) return readings[0];
    const mark =
      this.#decimalMark(column) ?? (this.delimiter === "," && cell.includes(".") ? "." : undefined);
    if (mark) return mark === "." ? withPoint : withComma;
    throw this.fault(
      row,
      column,
      `${cell} could be ${withPoint} or ${withComma}. Save it without thousands separators, or with another number of decimals.`,
    );
  }

  /** The mark that the column's other numbers settle on, if they do. @param {number} column */
  #decimalMark(column) {
    if (!this.#marks.has(column)) {
      const cells = this.rows.map((row) => ungroup(row.cells[column] ?? ""));
      const point = cells.some((cell) => WITH_POINT.test(cell) && !WITH_COMMA.test(cell));
      const comma = cells.some((cell) => WITH_COMMA.test(cell) && !WITH_POINT.test(cell));
      this.#marks.set(column, point === comma ? undefined : point ? "." : ",");
    }
    return this.#marks.get(column);
  }

  /** Rows by their text in the columns, in order of first mention.
   * @param {Row[]} rows @param {(number | undefined)[]} columns */
  group(rows, columns) {
    const present = columns.filter((column) => column !== undefined);
    const groups = Map.groupBy(rows, (row) =>
      present.map((column) => this.text(row, column)).join("/"),
    );
    // Two spellings of one id would otherwise split its rows without a word.
    for (const [first, twin] of Map.groupBy(groups, ([id]) => looksOf(id)).values()) {
      if (!twin) continue;
      const [[id, [row]], [other, [otherRow]]] = [first, twin];
      throw new Error(
        `"${id}" in row ${row.line} and "${other}" in row ${otherRow.line} look like one id. Spell them the same, or apart.`,
      );
    }
    return groups;
  }

  /** A sentence naming the other columns, if there are any. @param {(number | undefined)[]} used */
  unused(used) {
    const others = this.headings.filter((heading, column) => heading && !used.includes(column));
    const more = others.length > 8 ? ` and ${others.length - 8} more` : "";
    return others.length ? ` Not used: ${others.slice(0, 8).join(", ")}${more}.` : "";
  }
}
