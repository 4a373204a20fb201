// The list of orders: from files to an edited download.

import assert from "node:assert/strict";
import { asFiles, ask, assertShows, command, records, tabTo, viewTest } from "./harness.js";
import { assertSameSheet, csvOf, quantity, rowOf, shownIds, tables } from "./rows.js";

const FILES = tables("forecast.csv", "items.csv", "open-orders.csv");
const FLAGS = Object.keys(FILES).flatMap((name) => [`--${name.replace(".csv", "")}`, name]);

viewTest("files become an edited download by keyboard alone", "orders", async (view) => {
  const { page } = view;
  // The browser needs a moment to start catching the chooser.
  const opening = page.waitForEvent("filechooser");
  await tabTo(page, view.button("Add your files"));
  await page.keyboard.press("Enter");
  const chooser = await opening;
  const { reply } = await view.exchange(() => chooser.setFiles(asFiles(FILES)));
  const advice = records(command(FILES, "recommend", ...FLAGS));

  await tabTo(page, view.button("Skip to the results"));
  await page.keyboard.press("Enter");
  await tabTo(page, view.field("Search"));
  await page.keyboard.type("oat");
  assert.deepEqual(await shownIds(view), ["oat-milk"]);
  await tabTo(page, view.button("oat-milk"));
  await page.keyboard.press("Enter");
  const dialog = page.getByRole("dialog");
  await dialog.locator("chart-plot .trace").first().waitFor({ state: "attached" });
  assert.equal(await dialog.locator(".summary").innerText(), advice[1].reason);
  await page.keyboard.press("Escape");

  await page.keyboard.press("Tab");
  await page.keyboard.type("240");
  const { request } = reply.items.find(({ id }) => id === "oat-milk");
  const { explanation } = await ask("/v1/orders/recommend", { ...request, proposed_quantity: 240 });
  const { extra_cost } = explanation.alternatives.find(({ kind }) => kind === "proposed");
  assertShows(await rowOf(view, "oat-milk").locator(".verdict strong").innerText(), extra_cost);

  const save = view.button("Download CSV");
  while (await save.evaluate((button) => button !== document.activeElement)) {
    await page.keyboard.press("Shift+Tab");
  }
  const saved = records(await view.download(() => page.keyboard.press("Enter")));
  const [edited] = saved.splice(1, 1);
  assertSameSheet(saved, advice.toSpliced(1, 1));
  assert.deepEqual(
    [edited.quantity, edited.packs, edited.recommended_quantity, Number(edited.extra_cost)],
    ["240", "10 x 24", advice[1].quantity, extra_cost],
  );
  assert.match(edited.reason, /^Changed by the planner/);
});

viewTest("a supplier's totals follow the edits, against its terms", "orders", async (view) => {
  const files = {
    ...FILES,
    "items.csv": String(FILES["items.csv"])
      .replace(/\r?\n/g, ",2\n")
      .replace(",2\n", ",unit_weight\n"),
    "suppliers.csv":
      "supplier,order_cost,min_value,max_weight\nroastery,15,200,100\nwholesaler,5,,",
  };
  await view.add(files);
  const joint = (...more) =>
    records(command(files, "joint", ...FLAGS, "--suppliers", "suppliers.csv", ...more));
  assertSameSheet(await csvOf(view), joint());

  const card = view.root.getByRole("group", { name: "roastery" });
  const [order] = joint("--table", "purchase_orders");
  assertShows(await card.locator(".total").innerText(), Number(order.value));
  const [, trucks, full] = /(\d+) trucks?, (.*%) full/.exec(await card.innerText());
  assert.equal(trucks, order.trucks);
  assertShows(full, Number(order.utilization));

  await quantity(view, "00417").fill("0");
  await quantity(view, "coffee-500g").fill("12");
  assert.match(await card.innerText(), /146.00 below the minimum of 200.00\s+1 truck, 24.0% full/);
  await quantity(view, "coffee-500g").fill("61");
  assert.match(await card.innerText(), /Minimum of 200.00 reached\s+2 trucks, 61.0% full/);
  await card.getByText("Breaks pack sizes").waitFor();

  await quantity(view, "coffee-500g").fill("6o");
  await view.button("Download xlsx").click();
  await view.root.getByText("Mend the quantity of coffee-500g first.").waitFor();
  await quantity(view, "coffee-500g").fill("60");
  const workbook = await view.download(() => view.button("Download xlsx").click());
  const { tables: sheets } = await ask("/v1/tables/read", {
    files: [{ name: "orders.xlsx", base64: workbook.toString("base64") }],
  });
  const [ids, quantities] = sheets[0].columns.map(({ examples }) => examples);
  assert.deepEqual(
    [ids[0], quantities[0], sheets[1].sheet],
    ["coffee-500g", "60", "purchase_orders"],
  );
});

viewTest("the most urgent come first, and filters narrow the list", "orders", async (view) => {
  const stock = { plenty: 900, low: 32, empty: 0, lower: 29 };
  const weeks = (id) => [0, 1, 2, 3, 4].map((week) => `${id},${week},10\n`).join("");
  await view.add({
    "forecast.csv": `id,period,mean\n${Object.keys(stock).map(weeks).join("")}stray,0,1`,
    "items.csv": `id,on_hand,holding,shortage,unmet_demand,lead_time\n${Object.entries(stock)
      .map(([id, units]) => `${id},${units},0.1,9,lost,2`)
      .join("\n")}`,
  });
  assert.deepEqual(await shownIds(view), ["empty", "lower", "low", "plenty"]);
  assert.match(await rowOf(view, "empty").innerText(), /100% stock-out risk, period 0/);
  assert.match(
    await view.root.locator(".warnings").innerText(),
    /1 item without an answer\s+stray/,
  );
  await view.field("Show").selectOption("To order");
  assert.deepEqual(await shownIds(view), ["empty", "lower", "low"]);
  await quantity(view, "empty").press("ArrowDown");
  await view.page.keyboard.type("77");
  await view.field("Show").selectOption("Changed");
  assert.deepEqual(await shownIds(view), ["lower"]);
});

viewTest("leaving with edits asks first, until they are downloaded", "orders", async (view) => {
  const { page } = view;
  const asked = [];
  page.on("dialog", (dialog) => asked.push(dialog.type()) && dialog.dismiss());
  const first = view.root.locator(".quantity input").first();
  await first.click();
  await first.fill("6000");
  await view.button("Make the orders").click();
  await Promise.all([page.waitForEvent("dialog"), page.evaluate(() => void location.reload())]);
  assert.deepEqual(asked, ["confirm", "beforeunload"]);
  assert.equal(await first.inputValue(), "6000");

  assert.ok((await csvOf(view)).some((row) => row.quantity === "6000"));
  await view.exchange(() => page.reload());
  assert.equal(asked.length, 2);
});

viewTest("ten thousand items show progress, and few rows at a time", "orders", async (view) => {
  const ids = Array.from({ length: 10_000 }, (_, at) => at);
  const lines = (line) => ids.map(line).join("\n");
  await view.root.locator("progress").evaluate((bar) => {
    window.shares = new Set();
    new MutationObserver(() => window.shares.add(bar.value)).observe(bar, { attributes: true });
  });
  await view.add({
    "forecast.csv": `id,period,mean\n${lines((at) => `sku-${at},0,${1 + (at % 3)}`)}`,
    "items.csv": `id,supplier,on_hand,holding,shortage,unmet_demand,horizon_end\n${lines((at) => `sku-${at},vendor-${at % 40},${at % 5},1,9,lost,stop`)}`,
  });
  assert.ok((await view.page.evaluate(() => window.shares.size)) > 50);
  assert.match(await view.root.locator(".filters").innerText(), /10,000 items/);
  const before = (await shownIds(view)).length;
  assert.ok(before <= 200, `${before} rows`);
  await view.root.locator(".supplier .more").first().click();
  assert.equal((await shownIds(view)).length, before + 150);
  await view.field("Search").fill("sku-9999");
  await quantity(view, "sku-9999").fill("31");
  const saved = await csvOf(view);
  assert.deepEqual([saved.length, saved.at(-1).quantity], [10_000, "31"]);
});
