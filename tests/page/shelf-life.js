// Goods that expire, in the list and in the form.

import assert from "node:assert/strict";
import { ask, assertShows, command, records, viewTest } from "./harness.js";
import { assertSameSheet, csvOf, quantity, rowOf, tables } from "./rows.js";

const FILES = tables("fresh-forecast.csv", "fresh-items.csv", "lots.csv");
const LINE =
  "recommend --forecast fresh-forecast.csv --items fresh-items.csv --lots lots.csv --holding 0.01 --unmet-demand lost";
const BERRIES = "strawberries-400g";

viewTest("lots are recognised, and the waste follows an edit", "orders", async (view) => {
  await view.add(FILES);
  await view.field("Holding").fill("0.01");
  await view.field("Unmet demand").selectOption("lost");
  const { reply } = await view.submit();
  const advice = records(command(FILES, ...LINE.split(" ")));
  assertSameSheet(await csvOf(view), advice);
  const row = rowOf(view, BERRIES);
  assert.match(await row.innerText(), /Stock will expire/);
  assertShows(await row.getByText("wasted").innerText(), Number(advice[0].expected_waste));

  await quantity(view, BERRIES).fill("90");
  await row.locator(".verdict strong").waitFor();
  const request = { ...reply.items[0].request, proposed_quantity: 90 };
  const { alternatives } = (await ask("/v1/orders/recommend", request)).explanation;
  const { expected_waste } = alternatives.find(({ kind }) => kind === "proposed");
  assert.ok(expected_waste > Number(advice[0].expected_waste) + 30);
  assertShows(await row.getByText("wasted").innerText(), expected_waste);
  assert.equal(Number((await csvOf(view))[0].expected_waste), expected_waste);
});

viewTest("a life and a lot typed into the form give the waste by hand", "order", async (view) => {
  assert.equal(await view.root.getByRole("img", { name: "Stock by age" }).count(), 0);
  await view.field("Mean demand").fill(Array(14).fill(10).join(" "));
  await view.field("Standard deviation").fill(Array(14).fill(0).join(" "));
  await view.field("On hand").fill("100");
  await view.field("Unit price").fill("0.5");
  await view.root.locator("summary", { hasText: "Shelf life" }).click();
  await view.field("Shelf life").fill("9");
  for (const [index, [units, last]] of [
    ["25", "0"],
    ["75", "8"],
  ].entries()) {
    await view.button("Add lot").click();
    await view.field("Units in the lot").nth(index).fill(units);
    await view.field("Lot expires in").nth(index).fill(last);
  }
  const { reply } = await view.submit();
  // Ten of the first lot sell on its last day.
  assert.deepEqual((await view.rows("Lots"))[0], ["1 Mar", "25", "15.0"]);
  const { traces } = await view.chart("Stock by age");
  assert.equal(traces[0].y[0], 15);
  for (const { period, stock } of reply.explanation.projection) {
    const stacked = traces.slice(1).reduce((sum, { y }) => sum + y[period], 0);
    assert.ok(Math.abs(stacked - stock.mean) < 1e-6, `period ${period}`);
  }
  assert.ok((await view.rows("Expected cost")).some(([part]) => part === "Waste"));

  await view.field("Units in the lot").first().fill("26");
  await view.submit();
  assert.match(await view.root.locator(".problem").innerText(), /lots add up to 101/);
});
