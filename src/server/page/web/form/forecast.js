// The five forms of a forecast, and the choice among them.

import { chooser } from "../dom.js";
import { get, isObject } from "../pointer.js";
import { FLAGS, MATRIX, NUMBERS } from "./codecs.js";
import { field, lines, number, numbers } from "./controls.js";

/** @import {Part} from "./form.js" */

/** @type {{key: string, label: string, blank: unknown, parts: Part[]}[]} */
const FORMS = [
  {
    key: "mean",
    label: "Mean and standard deviation",
    blank: [],
    parts: [
      lines(NUMBERS, "mean", "Mean demand", { hint: "One number for each period, starting now" }),
      lines(NUMBERS, "std_dev", "Standard deviation", { empty: "Poisson demand" }),
    ],
  },
  {
    key: "quantiles",
    label: "Quantiles",
    blank: { levels: [0.1, 0.5, 0.9], values: [] },
    parts: [
      numbers("quantiles/levels", "Levels", { wide: true }),
      lines(MATRIX, "quantiles/values", "Quantiles", {
        hint: "A line for each period, a number for each level",
      }),
      lines(NUMBERS, "mean", "Mean demand", { empty: "From the quantiles" }),
    ],
  },
  {
    key: "samples",
    label: "Sample paths",
    blank: [],
    parts: [
      lines(MATRIX, "samples", "Paths", { hint: "A line for each path, a number for each period" }),
    ],
  },
  {
    key: "probabilities",
    label: "Probabilities",
    blank: [],
    parts: [
      lines(MATRIX, "probabilities", "Chances", {
        hint: "A line for each period: the chances of 0, 1, 2, … units",
      }),
    ],
  },
  {
    key: "history",
    label: "Past sales",
    blank: { sales: [] },
    parts: [
      lines(NUMBERS, "history/sales", "Sales", { hint: "Oldest first, up to the last period" }),
      lines(FLAGS, "history/in_stock", "In stock", {
        empty: "Always",
        hint: "0 where stock ran out, otherwise 1",
      }),
      number("history/season_length", "Periods in a season", { empty: "No season" }),
      number("periods", "Periods to forecast", { empty: "Automatic" }),
    ],
  },
];

const repeatLast = number("repeat_last", "Periods that repeat", {
  empty: "All",
  hint: "The last so many, past the forecast",
});

/** @type {Part} */
export function forecastFields(form, base) {
  const pointer = `${base}/forecast`;
  // The last, because a mean may stand beside quantiles.
  const found = FORMS.findLastIndex(({ key }) => get(form.get(pointer), `/${key}`) !== undefined);
  const shown = found >= 0 ? found : (form.picked.get(pointer) ?? 0);
  const control = chooser(
    FORMS.map(({ label }) => label),
    shown,
    (index) => {
      const [before, { key, blank }] = [form.get(pointer), FORMS[index]];
      if (isObject(before)) form.setAside.set(`${pointer} ${FORMS[shown].key}`, before);
      form.picked.set(pointer, index);
      form.faults = form.faults.filter((fault) => !fault.pointer.startsWith(pointer));
      form.set(
        pointer,
        form.setAside.get(`${pointer} ${key}`) ?? { [key]: structuredClone(blank) },
      );
      form.redraw();
    },
  );
  return [
    field(form, pointer, "Forecast given as", control, { wide: true }),
    ...form.draw(FORMS[shown].parts, pointer),
    ...(FORMS[shown].key === "history" ? [] : repeatLast(form, pointer)),
  ];
}
