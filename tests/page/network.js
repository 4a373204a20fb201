// A warehouse and its stores in the list.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { ask, assertShows, command, records, viewTest } from "./harness.js";
import { assertSameSheet, csvOf, quantity, rowOf, shownIds, tables } from "./rows.js";

const LINE = "network --forecast chain-forecast.csv --items chain-items.csv --unmet-demand lost";

viewTest("a network is listed by product, and never ships too much", "orders", async (view) => {
  const files = tables("chain-forecast.csv", "chain-items.csv");
  // Bread comes straight from the baker.
  files["chain-forecast.csv"] += "bread,lille,9,9,9,9,9,9,9,9\n";
  files["chain-items.csv"] += "bread,lille,baker,4,1,,1,0.05,1\n";
  await view.add(files);
  await view.field("Unmet demand").selectOption("lost");
  await view.submit();
  await view.root.locator(".warnings").getByRole("button", { name: "Warehouse" }).click();
  await view.page.keyboard.type("dc");
  await view.submit();
  const advice = records(command(files, ...LINE.split(" ")));
  assertSameSheet(await csvOf(view), advice);

  const ids = await shownIds(view);
  for (const product of ["coffee-500g", "oat-milk"]) {
    const places = ids.slice(ids.indexOf(`dc_${product}`)).slice(0, 4);
    assert.ok(places.length === 4 && places.every((id) => id.endsWith(product)), String(ids));
  }
  const value = advice.reduce((sum, row) => sum + Number(row.order_value), 0);
  assertShows(await view.root.locator(".overview dd").nth(1).innerText(), value);

  const rationed = advice.filter((row) => Number(row.quantity) < Number(row.with_plenty));
  const [{ id, with_plenty }] = rationed;
  assert.match(await rowOf(view, id).innerText(), new RegExp(`Would get ${with_plenty} with`));
  await view.field("Show").selectOption("Rationed");
  assert.deepEqual((await shownIds(view)).sort(), rationed.map((row) => row.id).sort());

  const card = view.root.getByRole("group", { name: "coffee-500g" });
  await quantity(view, id).fill("60");
  await card.getByText("but has only 36").waitFor();
  await card.locator(".verdict strong").waitFor();
  await view.button("Download CSV").click();
  await view.root.getByText("Ship less of coffee-500g first: dc has only 36.").waitFor();
  await quantity(view, id).fill("0");
  assert.equal((await csvOf(view)).find((row) => row.id === id).quantity, "0");
});

viewTest("a network in JSON opens, and its purchase is priced", "orders", async (view) => {
  const text = readFileSync("examples/network.json");
  await view.choose(text, "network.json");
  await quantity(view, "dc_olive-oil").fill("480");
  const request = JSON.parse(text);
  request.items[0].warehouse.proposed_quantity = 480;
  const { explanation } = (await ask("/v1/orders/network", request)).results[0].warehouse;
  const { extra_cost } = explanation.alternatives.find(({ kind }) => kind === "proposed");
  assertShows(await rowOf(view, "dc_olive-oil").locator(".verdict strong").innerText(), extra_cost);

  await view.button("dc").click();
  const chart = view.page.getByRole("img", { name: "Expected shipments" });
  await chart.locator(".trace").first().waitFor({ state: "attached" });
  assert.deepEqual(
    await chart.locator(".js-plotly-plot").evaluate((graph) => graph.data[0].y),
    explanation.warehouse.shipments.map(({ shipped }) => shipped),
  );
});
