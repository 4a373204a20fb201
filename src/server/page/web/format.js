// Numbers, dates and requests as people read them.

/** @param {Intl.NumberFormatOptions} options @returns {(value: number) => string} */
const formatter = (options) =>
  new Intl.NumberFormat("en", { signDisplay: "negative", ...options }).format;

/** An order quantity, which is exact to six decimals. */
export const exact = formatter({ maximumFractionDigits: 6 });
export const money = formatter({ minimumFractionDigits: 2, maximumFractionDigits: 2 });
const oneDecimal = formatter({ minimumFractionDigits: 1, maximumFractionDigits: 1 });
const twoDigits = formatter({ maximumSignificantDigits: 2 });

/** An expected quantity. @param {number} value */
export function units(value) {
  const size = Math.abs(value);
  return size >= 0.001 && size < 0.1 ? twoDigits(value) : oneDecimal(value);
}

/** Never rounds a risk away to 100%. @param {number} share */
export function percent(share) {
  return share > 0.999 && share < 1 - 1e-9 ? ">99.9%" : `${oneDecimal(share * 100)}%`;
}

/** @param {number} value */
export function signedMoney(value) {
  return (value >= 0.005 ? "+" : "") + money(value);
}

/** @param {number} count @param {string} noun */
export function counted(count, noun) {
  return `${exact(count)} ${noun}${count === 1 ? "" : "s"}`;
}

/** @param {string} name An API name such as `max_stock`. */
export function words(name) {
  return name.replaceAll("_", " ");
}

/** The same as a label. @param {string} name */
export function title(name) {
  return name.charAt(0).toUpperCase() + words(name.slice(1));
}

/** The date some periods later, or earlier. A month keeps to its own days.
 * @param {string} date @param {unknown} period `day`, `week` or `month` @param {number} count */
export function shifted(date, period, count) {
  const moved = new Date(date);
  const day = moved.getUTCDate();
  if (period === "month") {
    moved.setUTCMonth(moved.getUTCMonth() + count + 1, 0);
    moved.setUTCDate(Math.min(day, moved.getUTCDate()));
  } else moved.setUTCDate(day + count * (period === "week" ? 7 : 1));
  return moved.toISOString().slice(0, 10);
}

const dayAndMonth = new Intl.DateTimeFormat("en-GB", {
  day: "numeric",
  month: "short",
  timeZone: "UTC",
});

/** A period on an axis. @param {{period: number, date?: string}} when */
export function tick({ period, date }) {
  return date ? dayAndMonth.format(new Date(date)) : String(period);
}

/** A period in a sentence. @param {{period: number, date?: string}} when */
export function periodName(when) {
  return when.date ? tick(when) : `period ${when.period}`;
}

/** JSON with whatever fits on a line kept on one.
 * @param {unknown} value @returns {string} */
export function prettyJson(value, indent = "") {
  if (typeof value !== "object" || value === null) return JSON.stringify(value);
  const isList = Array.isArray(value);
  const inner = `${indent}  `;
  const parts = Object.entries(value).map(
    ([key, entry]) => (isList ? "" : `${JSON.stringify(key)}: `) + prettyJson(entry, inner),
  );
  const [open, close] = isList ? "[]" : "{}";
  const line = parts.join(", ");
  const isRow = isList && value.every((entry) => typeof entry !== "object");
  if (isRow || (line.length < 80 && !line.includes("\n"))) return open + line + close;
  return `${open}\n${inner}${parts.join(`,\n${inner}`)}\n${indent}${close}`;
}
