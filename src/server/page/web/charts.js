// Charts, drawn by plotly.js. Plotly reads its labels as a kind of HTML, so legends are built here
// as text, and the few labels that it does get are escaped.

import { card, disclosure } from "./blocks.js";
import { el } from "./dom.js";
import { tick } from "./format.js";

/** @import {Child} from "./dom.js" */
/**
 * @typedef {Record<string, unknown>} Settings A trace, an axis or a shape, in Plotly's terms.
 * @typedef {{traces: Settings[], x: Settings, y: Settings, layout?: Settings}} Drawing
 * @typedef {{points: {curveNumber: number, pointIndex: number}[]}} Click
 * @typedef {HTMLElement & {on: (event: string, listener: (click: Click) => void) => void}} Graph
 * @typedef {object} Plotly
 * @property {(target: HTMLElement, traces: Settings[], layout: Settings, config: Settings) => Promise<Graph>} react
 * @property {(target: HTMLElement) => void} purge
 */

export const COLOURS = {
  main: "#0f766e",
  demand: "#2563eb",
  accent: "#d97706",
  bad: "#c2410c",
  muted: "#64748b",
};
export const SERIES = [
  "#64748b",
  "#2563eb",
  "#d97706",
  "#0f766e",
  "#9333ea",
  "#db2777",
  "#65a30d",
  "#0891b2",
];
const MOST_TICKS = 6;

/** The script is large, so the rest of the page does not wait for it. @type {Promise<Plotly>} */
const library = new Promise((resolve, reject) => {
  const script = el("script", { src: "page/plotly.min.js" });
  script.addEventListener("load", () => resolve(Reflect.get(window, "Plotly")));
  script.addEventListener("error", reject);
  document.head.append(script);
});

/** Draws itself once it has a size, and frees Plotly's state when it leaves the page. */
export class Plot extends HTMLElement {
  #sizes = new ResizeObserver(() => void this.#draw());
  #canvas = el("div");
  #listening = false;

  /** @param {Drawing} drawing @param {(trace: number, point: number) => void} [onClick] */
  constructor(drawing, onClick) {
    super();
    this.drawing = drawing;
    this.onClick = onClick;
  }

  connectedCallback() {
    this.append(this.#canvas);
    this.#sizes.observe(this);
  }

  disconnectedCallback() {
    this.#sizes.disconnect();
    library.then(
      (plotly) => plotly.purge(this.#canvas),
      () => {},
    );
  }

  /** @param {Drawing} drawing */
  update(drawing) {
    this.drawing = drawing;
    void this.#draw();
  }

  async #draw() {
    const plotly = await library.catch(() => undefined);
    if (!plotly) this.textContent = "The chart script did not load. Reload the page to try again.";
    if (!plotly || !this.clientWidth) return;
    const config = { displayModeBar: false, typesetMath: false };
    const graph = await plotly.react(this.#canvas, this.drawing.traces, this.#layout(), config);
    if (this.#listening || !this.isConnected) return;
    this.#listening = true;
    graph.on("plotly_click", ({ points: [point] }) =>
      this.onClick?.(point.curveNumber, point.pointIndex),
    );
  }

  #layout() {
    // Fixed axes leave a swipe over the chart to scroll the page.
    const axis = {
      fixedrange: true,
      automargin: true,
      gridcolor: "#e9edf1",
      zerolinecolor: "#cbd5e1",
    };
    return {
      width: this.clientWidth,
      height: this.clientHeight,
      margin: { l: 8, r: 14, t: 10, b: 8, pad: 4 },
      font: { family: getComputedStyle(this).fontFamily, size: 12, color: "#475569" },
      hoverlabel: {
        bgcolor: "#0f172a",
        bordercolor: "#0f172a",
        align: "left",
        font: { color: "#fff" },
      },
      showlegend: false,
      dragmode: false,
      xaxis: { ...axis, showgrid: false, zeroline: false, ...this.drawing.x },
      yaxis: { ...axis, rangemode: "tozero", ...this.drawing.y },
      ...this.drawing.layout,
    };
  }
}
customElements.define("chart-plot", Plot);

/** @param {string} text */
export function plain(text) {
  return text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
}

/** A trace's hover labels. @param {string[][]} labels The lines for each point. */
export function hover(labels) {
  return { hoverinfo: "text", hovertext: labels.map((lines) => lines.map(plain).join("<br>")) };
}

/** @param {string} text */
export function titled(text) {
  return { title: { text, standoff: 10, font: { size: 12 } } };
}

/** An axis of periods, with a tick at period 0. @param {{period: number, date?: string}[]} periods */
export function periodAxis(periods) {
  const step = Math.ceil(periods.length / MOST_TICKS);
  const ticks = periods.filter(({ period }) => period % step === 0);
  const dated = periods.some(({ date }) => date);
  const range = [(periods[0]?.period ?? 0) - 0.5, (periods.at(-1)?.period ?? 0) + 0.5];
  return {
    range,
    tickvals: ticks.map(({ period }) => period),
    ticktext: ticks.map(tick),
    ...(dated ? {} : titled("Period")),
  };
}

/** Shades whole periods. @param {number} first @param {number} last @param {string} colour */
export function shade(first, last, colour) {
  const span = { x0: first - 0.5, x1: last + 0.5, yref: "paper", y0: 0, y1: 1 };
  return { type: "rect", ...span, fillcolor: colour, line: { width: 0 }, layer: "below" };
}

/** @param {string} label @param {string} colour @param {"line" | "area" | "dot"} shape */
export function key(label, colour, shape) {
  const swatch = el("span", { class: `swatch ${shape}` });
  swatch.style.background = colour;
  return el("span", { class: "key" }, swatch, label);
}

/** @param {string} title @param {Child[]} keys @param {Plot} plot
 * @param {() => Child} [figures] The same data as a table, for those who cannot see or point. */
export function chartCard(title, keys, plot, figures) {
  plot.role = "img";
  plot.ariaLabel = `Chart: ${title}`;
  return card(
    title,
    el("p", { class: "legend" }, ...keys),
    plot,
    figures && disclosure("Show the figures", figures),
  );
}
