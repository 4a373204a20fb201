// Tables with a row for each item and period: whose rows they are, and in what order.

import { shifted } from "../format.js";
import { get, set } from "../pointer.js";

/** @import {Draft} from "../types.js" */
/** @import {Row, Table} from "./table.js" */
/** @typedef {{start: string, period: "day" | "week" | "month"}} Calendar */

const ITEM_NAMES = ["id", "unique_id", "item_id", "item", "sku", "product", "product_id"];
export const STORE_NAMES = ["store", "store_id", "location"];
export const SALES_NAMES = ["sales", "units_sold", "sold", "demand", "y", "quantity"];
export const TIME_NAMES = ["date", "ds", "timestamp", "period", "week", "month", "day"];
const MONTHS = "jan feb mar apr may jun jul aug sep oct nov dec".split(" ");
const DAY_MS = 86_400_000;
const SERIAL_OF_1970 = 25_569;

/** A spreadsheet's number for a day from 2000 to 2099. @param {number} value */
const isSerialDate = (value) => value >= 36_526 && value <= 73_050;

/** Days since 1970, or NaN. @param {number} year @param {number} month @param {number} day */
function dayNumber(year, month, day) {
  const date = new Date(Date.UTC(year < 100 ? 2000 + year : year, month - 1, day));
  return date.getUTCMonth() === month - 1 && date.getUTCDate() === day
    ? date.getTime() / DAY_MS
    : NaN;
}

/** @param {string} cell @param {boolean} dayFirst How to read 03/04/2026. */
function readDate(cell, dayFirst) {
  const date = cell.replace(/[T ]\d\d?:\d\d.*$/, "").toLowerCase();
  const yearFirst = /^(\d{4})(?:[-/.](\d\d?)(?:[-/.](\d\d?))?|(\d\d)(\d\d))$/.exec(date);
  if (yearFirst) {
    const [year, month, day = 1] = yearFirst.slice(1).filter(Boolean).map(Number);
    return dayNumber(year, month, day);
  }
  const [, first, second, year] =
    /^(\d\d?|[a-z]+)[-/. ]+(\d\d?|[a-z]+)[-/., ]+(\d{4}|\d\d)$/.exec(date) ?? [];
  if (!year) return NaN;
  const monthFirst = /[a-z]/.test(first) || !(dayFirst || /[a-z.]/.test(date));
  const [month, day] = monthFirst ? [first, second] : [second, first];
  return dayNumber(
    Number(year),
    Number(month) || MONTHS.indexOf(month.slice(0, 3)) + 1,
    Number(day),
  );
}

/** @param {number[]} days Ascending and distinct. */
function periodLength(days) {
  const steps = days.slice(1).map((day, index) => day - days[index]);
  const least = steps.reduce((a, b) => Math.min(a, b), Infinity);
  const isMonthly =
    least >= 28 && least <= 31 && (steps.length < 2 || steps.some((step) => step > 28));
  /** @type {Calendar["period"] | undefined} */
  const period = isMonthly ? "month" : least === 7 ? "week" : least === 1 ? "day" : undefined;
  return { period, gap: steps.findIndex((step) => (isMonthly ? step > 31 : step !== least)) + 1 };
}

/**
 * The first column that starts with a date, whatever its name.
 * @param {Table} table @param {(number | undefined)[]} ids
 */
function dateColumn(table, ids) {
  const column = table.rows[0].cells.findIndex(
    (cell, index) =>
      !ids.includes(index) &&
      /\w[-/. ]+\w+[-/., ]+\d/.test(cell) &&
      [true, false].some((dayFirst) => Number.isFinite(readDate(cell, dayFirst))),
  );
  return column < 0 ? undefined : column;
}

/** @param {number[]} times */
const distinct = (times) => [...new Set(times)].sort((a, b) => a - b);

/** A table does not say how long a season is, so what was typed for the last history is kept.
 * @param {Draft} forecast @param {unknown} itemBefore */
export function keepSeason(forecast, itemBefore) {
  const pointer = "/history/season_length";
  if (forecast.history) set(forecast, pointer, get(itemBefore, `/forecast${pointer}`));
}

export class Series {
  /** Each row's day or period number. @type {Map<Row, number>} */
  #times = new Map();
  #dated = false;

  /** @param {Table} table */
  constructor(table) {
    this.table = table;
    const owners = [table.column(STORE_NAMES), table.column(ITEM_NAMES)];
    this.time = table.column(TIME_NAMES) ?? dateColumn(table, owners);
    this.columns = [...owners, this.time];
    this.items = table.group(table.rows, owners);
    const times = this.time === undefined ? [] : this.#readTimes(this.time);
    times.forEach((time, index) => this.#times.set(table.rows[index], time));
  }

  /** @param {number} column */
  #readTimes(column) {
    const { table } = this;
    const cells = table.rows.map((row) => table.text(row, column));
    const numbers = cells.every((cell) => /^-?\d{1,6}$/.test(cell)) && cells.map(Number);
    const year = table.column(["year"]);
    if (numbers && year !== undefined && table.group(table.rows, [year]).size > 1)
      throw table.fault(
        table.rows[0],
        column,
        "these numbers start again each year. Write dates as YYYY-MM-DD.",
      );
    if (numbers && !numbers.every(isSerialDate)) return numbers;
    this.#dated = true;
    if (numbers) return numbers.map((serial) => serial - SERIAL_OF_1970);
    const readings = [true, false].map((dayFirst) => cells.map((cell) => readDate(cell, dayFirst)));
    const valid = readings.filter((days) => days.every(Number.isFinite));
    if (valid.length === 0) {
      const bad = Math.max(...readings.map((days) => days.findIndex(Number.isNaN)));
      throw table.fault(
        table.rows[bad],
        column,
        `"${cells[bad].slice(0, 40)}" is not a date. Write it as YYYY-MM-DD.`,
      );
    }
    const even = valid.filter((days) => !periodLength(distinct(days)).gap);
    const [chosen, rival = chosen] = even.length ? even : valid;
    const open = chosen.findIndex((day, index) => day !== rival[index]);
    if (open < 0) return chosen;
    throw table.fault(
      table.rows[open],
      column,
      `${cells[open]} could start with the day or the month. Write dates as YYYY-MM-DD.`,
    );
  }

  /** One row for each period, without gaps. @param {Row[]} rows */
  inOrder(rows) {
    const { table, time } = this;
    if (time === undefined) return rows;
    const sorted = rows.toSorted((a, b) => this.timeOf(a) - this.timeOf(b));
    const times = sorted.map((row) => this.timeOf(row));
    const twice = times.findIndex((value, index) => value === times[index - 1]);
    if (twice > 0)
      throw table.fault(
        sorted[twice],
        time,
        `row ${sorted[twice - 1].line} has the same period. Keep one of them.`,
      );
    const { gap } = periodLength(times);
    if (gap)
      throw table.fault(
        sorted[gap],
        time,
        `a period is missing before ${sorted[gap].cells[time]}. Add its row.`,
      );
    return sorted;
  }

  /** @param {Row} row */
  timeOf(row) {
    return this.#times.get(row) ?? 0;
  }

  /** The calendar whose period 0 is `offset` periods after the first row's.
   * @param {Row[]} rows In order. @param {number} offset @returns {Calendar | undefined} */
  calendar(rows, offset) {
    const { period } = periodLength(rows.map((row) => this.timeOf(row)));
    if (!this.#dated || !period) return undefined;
    const first = new Date(this.timeOf(rows[0]) * DAY_MS);
    // Tools date a month by its first day or by its last.
    if (period === "month") first.setUTCDate(1);
    return { start: shifted(first.toISOString(), period, offset), period };
  }

  /** A `forecast.history`. @param {Row[]} rows In order. @param {number} column The sales. */
  history(rows, column) {
    const { table } = this;
    const sales = rows.map((row) => table.number(row, column));
    const flags = table.column(["in_stock"]);
    if (flags === undefined) return { sales };
    const in_stock = rows.map((row) => {
      const flag = table.text(row, flags).toLowerCase();
      if (!/^(true|false|yes|no|[01]([.,]0+)?)$/.test(flag))
        throw table.fault(row, flags, "write true or false.");
      return /^[ty1]/.test(flag);
    });
    return { sales, in_stock };
  }
}
