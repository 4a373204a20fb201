// A real service and a headless Chromium, shared by the tests.

import assert from "node:assert/strict";
import { execFileSync, spawn, spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { after, test } from "node:test";
import { chromium } from "playwright-core";

const BINARY = resolve(process.env.PAGE_BINARY ?? "target/debug/replenish");
const FLAGS = [
  "--disable-gpu",
  "--disable-quic",
  "--no-first-run",
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
  "--no-proxy-server",
  "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
];
const PATIENCE_MS = 120_000;
export const ROUTES = {
  orders: "/v1/tables/read",
  order: "/v1/orders/recommend",
  promotion: "/v1/promotions/frontier",
  simulation: "/v1/simulations",
};
export const ACTIONS = {
  orders: "Make the orders",
  order: "Recommend",
  promotion: "Find plans",
  simulation: "Simulate",
};
export const PHONE = { viewport: { width: 360, height: 740 }, isMobile: true, hasTouch: true };

/** Starts outside the checkout, so the page can only come from the binary. */
export async function startService(env = {}) {
  const child = spawn(BINARY, ["serve", "--listen", "127.0.0.1:0"], {
    cwd: tmpdir(),
    env: { ...process.env, ...env },
  });
  process.on("exit", () => child.kill());
  let log = "";
  const url = await new Promise((found, failed) => {
    const read = (chunk) => {
      log += chunk;
      const [address] = /http:\/\/127\.0\.0\.1:\d+(?=\s)/.exec(log) ?? [];
      if (address) found(address);
    };
    child.stdout.on("data", read);
    child.stderr.on("data", read);
    child.on("error", failed).on("exit", () => failed(new Error(`the service ended: ${log}`)));
  });
  return { url, stop: () => child.kill() };
}

export const service = await startService();
const browser = await chromium.launch({
  executablePath:
    process.env.CHROMIUM ?? execFileSync("sh", ["-c", "command -v chromium"]).toString().trim(),
  args: FLAGS,
});
// Shared for its cache of the chart script; the page itself stores nothing.
const desktop = await browser.newContext({ viewport: { width: 1360, height: 900 } });
after(async () => {
  await browser.close();
  service.stop();
});

/** Asks the service without the page. */
export async function ask(route, request) {
  const headers = { "content-type": "application/json" };
  const response = await fetch(service.url + route, {
    method: "POST",
    headers,
    body: JSON.stringify(request),
  });
  return response.json();
}

/** The command line's output for files given by name and content. */
export function command(files, ...words) {
  const cwd = mkdtempSync(join(tmpdir(), "page-"));
  try {
    for (const [name, content] of Object.entries(files)) writeFileSync(join(cwd, name), content);
    return spawnSync(BINARY, words, { cwd }).stdout;
  } finally {
    rmSync(cwd, { recursive: true });
  }
}

/** An object for each row of the service's own CSV. */
export function records(csv) {
  const cells = (line) =>
    [...`${line},`.matchAll(/("(?:[^"]|"")*"|[^,]*),/g)].map(([, cell]) =>
      cell.replace(/^"(.*)"$/, "$1").replaceAll('""', '"'),
    );
  const [titles, ...rows] = String(csv).trim().split("\n").map(cells);
  return rows.map((row) => Object.fromEntries(titles.map((title, at) => [title, row[at]])));
}

export async function tabTo(page, target) {
  for (let presses = 0; presses < 150; presses += 1) {
    if (await target.evaluate((element) => element === document.activeElement)) return;
    await page.keyboard.press("Tab");
  }
  assert.fail(`Tab never reaches ${target}`);
}

export function asFiles(files) {
  return Object.entries(files).map(([name, content]) => ({
    name,
    mimeType: "application/octet-stream",
    buffer: Buffer.from(content),
  }));
}

/** One view, as its user works it. */
class Visit {
  constructor(page, name) {
    this.page = page;
    this.name = name;
    this.root = page.locator(`#${name}-view`);
  }

  field(label) {
    return this.root
      .getByLabel(label, { exact: true })
      .and(this.root.locator("input, select, textarea"));
  }

  button(name) {
    return this.root.getByRole("button", { name, exact: true });
  }

  /** Does something that sends the request, and waits until the page shows the outcome. */
  async exchange(action) {
    const [response] = await Promise.all([
      this.page.waitForResponse((each) => each.url().endsWith(ROUTES[this.name])),
      action(),
    ]);
    await this.settled();
    return { request: response.request().postDataJSON(), reply: await response.json() };
  }

  submit() {
    return this.exchange(() => this.button(ACTIONS[this.name]).click());
  }

  choose(content, name = "file.csv") {
    return this.root
      .locator("input[type=file]")
      .setInputFiles({ name, mimeType: "text/plain", buffer: Buffer.from(content) });
  }

  upload(content, name) {
    return this.exchange(() => this.choose(content, name));
  }

  /** Adds several files, and waits until the page has done what it can with them. */
  async add(files) {
    await Promise.all([
      this.page.waitForRequest((each) => each.url().endsWith(ROUTES.orders)),
      this.root.locator("input[type=file]").setInputFiles(asFiles(files)),
    ]);
    await this.settled();
  }

  settled() {
    return this.root.and(this.page.locator(":not([data-state=working])")).waitFor();
  }

  /** The content of the file that an action downloads. */
  async download(action) {
    const [download] = await Promise.all([this.page.waitForEvent("download"), action()]);
    return Buffer.concat(await (await download.createReadStream()).toArray());
  }

  /** The message for a file that the page cannot read. */
  async refusal(content, name) {
    await this.choose(content, name);
    return this.root.locator(".upload .fault:not(:empty)").innerText();
  }

  /** The fault that a screen reader would give with the control. */
  faultOf(control) {
    return control.evaluate(
      (element) =>
        document.getElementById(element.getAttribute("aria-describedby").split(" ")[0]).textContent,
    );
  }

  /** A chart once it is drawn, with the traces that Plotly holds. */
  async chart(title) {
    const plot = this.root.getByRole("img", { name: title }).locator(".js-plotly-plot");
    await plot.locator(".trace").first().waitFor({ state: "attached" });
    return { plot, traces: await plot.evaluate((graph) => graph.data) };
  }

  async drawn() {
    for (const plot of await this.root.locator("chart-plot").all())
      await plot.locator(".trace").first().waitFor({ state: "attached" });
  }

  async rows(tableName) {
    const rows = this.root.getByRole("group", { name: tableName, exact: true }).locator("tbody tr");
    await rows.first().waitFor();
    return rows.evaluateAll((all) =>
      all.map((row) => [...row.cells].map((cell) => cell.innerText.trim())),
    );
  }

  /** Follows the masthead's link. */
  async goTo(name) {
    const visit = new Visit(this.page, name);
    visit.first = await visit.exchange(() => this.page.locator(`nav a[href="#${name}"]`).click());
    return visit;
  }
}

/** Opens a view. Any script error, breach of the policy or call to another site fails the test. */
export async function withView(name, options, body) {
  const { url = service.url, device } = options;
  const page = await (device ? browser.newPage(device) : desktop.newPage());
  page.setDefaultTimeout(PATIENCE_MS);
  const complaints = [];
  page.on("pageerror", (error) => complaints.push(error.stack));
  page.on("console", (message) => {
    const isRefusal = message.location().url.includes("/v1/");
    if (message.type() === "error" && !isRefusal) complaints.push(message.text());
  });
  page.on(
    "request",
    (request) => new URL(request.url()).origin === url || complaints.push(request.url()),
  );
  try {
    const visit = new Visit(page, name);
    visit.first = await visit.exchange(() => page.goto(`${url}/#${name}`));
    await body(visit);
    assert.doesNotMatch(
      await page.locator("body").innerText(),
      /undefined|NaN|\[object|The page failed/,
    );
    assert.deepEqual(complaints, []);
  } finally {
    await page.close();
  }
}

export function viewTest(title, name, body, options = {}) {
  test(title, () => withView(name, options, body));
}

/** Whether a figure on the page is the value, as rounded to its own decimals. */
export function assertShows(text, value) {
  const [figure, decimals = ""] = /-?[\d,]+(?:\.(\d+))?/.exec(text);
  const shown = Number(figure.replaceAll(",", "")) / (text.includes("%") ? 100 : 1);
  const half = 0.5001 * 10 ** -(decimals.length + (text.includes("%") ? 2 : 0));
  assert.ok(
    Math.abs(shown - value) <= (text.startsWith(">") ? 2 * half : half),
    `${text} does not show ${value}`,
  );
}
