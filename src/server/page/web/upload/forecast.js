// Forecasts as forecasting tools export them, and past sales, for the order view.

import { counted, shifted } from "../format.js";
import { get, getList, isObject } from "../pointer.js";
import { keepSeason, SALES_NAMES, Series, TIME_NAMES } from "./series.js";
import { Table } from "./table.js";

/** @import {Draft, Offer} from "../types.js" */
/** @import {Row} from "./table.js" */
/** @import {Calendar} from "./series.js" */
/** @typedef {{forecast: Draft, what: string, calendar?: Calendar}} Found */
/**
 * One way to read an item's rows. A table with several models has one for each.
 * @typedef {object} Reading
 * @property {string} model
 * @property {(number | undefined)[]} columns
 * @property {(rows: Row[]) => Found} read
 */

const MEAN_NAMES = ["mean", "forecast", "yhat"];
const PATH_NAMES = ["sample_id", "sample", "path"];
const PATH_COLUMN = /^(.*_)?(s|sample_?|path_?)\d+$/;
/** What pandas calls the row numbers that it saves. */
const ROW_INDEX = /^(|index|unnamed:_0)$/;
const EXPECTED = "Name a column mean, sales or sample_id, or name quantiles such as 0.1 or p10.";

/** The quantile that a column's name stands for. @param {string} name */
function quantileOf(name) {
  const interval = /^(.+)_(lo|hi)_(\d\d?(?:\.\d+)?)$/.exec(name);
  if (interval) {
    const [, model, side, width] = interval;
    return { model, level: (100 + (side === "lo" ? -1 : 1) * Number(width)) / 200 };
  }
  const share = /^(?:(.+)_)?q?(0[.,]\d+)$/.exec(name);
  if (share) return { model: share[1] ?? "", level: Number(share[2].replace(",", ".")) };
  const percentile = /^(?:(.+)_)?p(\d\d?(?:\.\d+)?)$/.exec(name);
  if (percentile) return { model: percentile[1] ?? "", level: Number(percentile[2]) / 100 };
  // Prophet's default interval is 80% wide.
  if (name === "yhat_lower" || name === "yhat_upper")
    return { model: "yhat", level: name === "yhat_lower" ? 0.1 : 0.9 };
  return undefined;
}

/** @param {Series} series @param {number} pathColumn @returns {Reading[]} */
function longPaths(series, pathColumn) {
  const { table } = series;
  const others = [...table.names.keys()].filter(
    (column) =>
      !ROW_INDEX.test(table.names[column]) &&
      column !== pathColumn &&
      !series.columns.includes(column),
  );
  const numeric = others.filter((column) => /^[-+.,]?\d/.test(table.rows[0].cells[column] ?? ""));
  return numeric.map((column) => ({
    model: table.headings[column],
    columns: [pathColumn, column],
    read(rows) {
      const groups = [...table.group(rows, [pathColumn])].sort(
        ([a], [b]) => Number(a) - Number(b) || a.localeCompare(b),
      );
      const paths = groups.map(([, path]) => series.inOrder(path));
      const odd = paths.find(
        (path) =>
          path.length !== paths[0].length || series.timeOf(path[0]) !== series.timeOf(paths[0][0]),
      );
      if (odd)
        throw table.fault(
          odd[0],
          pathColumn,
          "this path has other periods than the first. Give all the same.",
        );
      const samples = paths.map((path) => path.map((row) => table.number(row, column)));
      const what = `${counted(paths.length, "path")} of ${counted(paths[0].length, "period")}`;
      return { forecast: { samples }, what, calendar: series.calendar(paths[0], 0) };
    },
  }));
}

/** For the shapes with one row a period. `build` gets the numbers by column.
 * @param {Series} series @param {string} model @param {number[]} columns @param {string} what
 * @param {(values: number[][]) => Draft} build @returns {Reading} */
function byPeriod(series, model, columns, what, build) {
  return {
    model,
    columns,
    read(rows) {
      const periods = series.inOrder(rows);
      const values = columns.map((column) =>
        periods.map((row) => series.table.number(row, column)),
      );
      return {
        forecast: build(values),
        what: `${what} for ${counted(periods.length, "period")}`,
        calendar: series.calendar(periods, 0),
      };
    },
  };
}

/** @param {unknown[][]} matrix */
function transposed(matrix) {
  return matrix[0].map((_, index) => matrix.map((line) => line[index]));
}

/** @param {Series} series @returns {Reading[]} */
function quantiles(series) {
  const { table } = series;
  const found = table.names.flatMap((name, column) => {
    const quantile = quantileOf(name);
    return quantile ? [{ ...quantile, column }] : [];
  });
  return [...Map.groupBy(found, ({ model }) => model)].map(([model, entries]) => {
    const point = model ? table.column([model]) : undefined;
    if (point !== undefined && entries.every(({ level }) => level !== 0.5))
      entries.push({ model, level: 0.5, column: point });
    entries.sort((a, b) => a.level - b.level);
    const levels = entries.map(({ level }) => Number(level.toFixed(8)));
    const name = point === undefined ? model : table.headings[point];
    return byPeriod(
      series,
      name,
      entries.map(({ column }) => column),
      `the quantiles ${levels.join(", ")}`,
      (values) => ({ quantiles: { levels, values: transposed(values) } }),
    );
  });
}

/** The richest form that the table holds. @param {Series} series @returns {Reading[]} */
function readings(series) {
  const { table } = series;
  const pathColumn = table.column(PATH_NAMES);
  if (pathColumn !== undefined) return longPaths(series, pathColumn);
  const paths = [...table.names.keys()].filter((column) => PATH_COLUMN.test(table.names[column]));
  if (paths.length) {
    return [...Map.groupBy(paths, (column) => table.names[column].replace(/\d+$/, ""))].map(
      ([model, columns]) =>
        byPeriod(series, model, columns, counted(columns.length, "path"), (samples) => ({
          samples,
        })),
    );
  }
  const models = quantiles(series);
  if (models.length) return models;
  const [mean, spread] = [
    table.column(MEAN_NAMES),
    table.column(["std_dev", "std", "sd", "stddev"]),
  ];
  if (mean !== undefined) {
    const [columns, what] =
      spread === undefined
        ? [[mean], "Poisson means"]
        : [[mean, spread], "means and standard deviations"];
    return [
      byPeriod(series, "", columns, what, ([means, std_dev]) => ({
        mean: means,
        ...(std_dev && { std_dev }),
      })),
    ];
  }
  const sales = table.column(SALES_NAMES);
  if (sales === undefined) return [];
  /** @param {Row[]} rows */
  const read = (rows) => {
    const past = series.inOrder(rows);
    const what = `${counted(past.length, "period")} of past sales`;
    return {
      forecast: { history: series.history(past, sales) },
      what,
      calendar: series.calendar(past, past.length),
    };
  };
  return [{ model: "", columns: [sales, table.column(["in_stock"])], read }];
}

/** @param {Draft} request @param {string} id @param {Found} found */
function withForecast(request, id, { forecast, what, calendar }) {
  keepSeason(forecast, request);
  // These were about the item before.
  delete request.id;
  delete request.proposed_quantity;
  const now = calendar ? `, with ${calendar.start} as now` : "";
  const dates = request.calendar && !calendar ? "dates, " : "";
  return {
    request: { ...(id && { id }), ...request, ...(calendar && { calendar }), forecast },
    note: `${what}${now}. The ${dates}stock, costs and suppliers are as before: check them below.`,
  };
}

/** From a period as pandas writes it. @param {string} start @returns {Calendar | undefined} */
function calendarOf(start) {
  const [, first, last] = /^(\d{4}-\d\d-\d\d)\/(\d{4}-\d\d-\d\d)$/.exec(start) ?? [];
  if (first && last === shifted(first, "day", 6)) return { start: first, period: "week" };
  if (/^\d{4}-\d\d$/.test(start)) return { start: `${start}-01`, period: "month" };
  return /^\d{4}-\d\d-\d\d$/.test(start) ? { start, period: "day" } : undefined;
}

/** @param {string} name @param {unknown[][]} samples @param {Calendar} [calendar] @returns {Offer} */
function offerOfPaths(name, samples, calendar) {
  const what = `${counted(samples.length, "path")} of ${counted(samples[0]?.length ?? 0, "period")}`;
  return {
    name,
    apply: (request) => withForecast(request, name, { forecast: { samples }, what, calendar }),
  };
}

/** A bare 0.5 may as well be data, so it counts only beside a column of periods.
 * @param {string[]} names */
function isHeader(names) {
  const known = [...MEAN_NAMES, ...PATH_NAMES, ...SALES_NAMES];
  const timed = names.some((name) => TIME_NAMES.includes(name));
  return names.some(
    (name) =>
      known.includes(name) ||
      PATH_COLUMN.test(name) ||
      (quantileOf(name) && (timed || /[a-z]/.test(name))),
  );
}

/** @param {string} text @returns {Offer[]} */
export function readForecastTable(text) {
  const series = new Series(Table.read(text, isHeader, EXPECTED));
  if (series.table.names.some((name) => name.startsWith("arrives_")))
    throw new Error("These are open orders. Enter them under Stock.");
  const models = readings(series);
  if (models.length === 0) throw new Error(`No column holds demand. ${EXPECTED}`);
  const unused = series.table.unused([
    ...series.columns,
    ...models.flatMap(({ columns }) => columns),
  ]);
  return [...series.items].flatMap(([id, rows]) =>
    models.map(({ model, read }) => ({
      name: [id, models.length > 1 && model].filter(Boolean).join(", "),
      apply(request) {
        const result = withForecast(request, id, read(rows));
        return { ...result, note: result.note + unused };
      },
    })),
  );
}

/** The JSON of GluonTS, of Prophet, and of a batch.
 * @param {unknown} json @returns {Offer[] | undefined} */
export function readForecastJson(json) {
  const byTime = getList(json, "/yhat");
  if (byTime.length && byTime.every(Array.isArray)) return [offerOfPaths("", transposed(byTime))];
  const entries = getList(json, "");
  if (entries.length && entries.every((entry) => getList(entry, "/samples/0").length)) {
    return entries
      .map(Object)
      .map(({ item_id, samples, start_date }) =>
        offerOfPaths(String(item_id ?? ""), samples, calendarOf(String(start_date))),
      );
  }
  const items = getList(json, "/items");
  if (!isObject(json) || Object.keys(json).length > 1 || !items.length || !items.every(isObject))
    return undefined;
  return items.map((item, index) => ({
    name: String(get(item, "/id") ?? `Item ${index + 1}`),
    apply: () => ({ request: structuredClone(item), note: "one item of a batch." }),
  }));
}
