// Each view shows what the API answered.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { ask, assertShows, viewTest } from "./harness.js";

const example = (name) => readFileSync(new URL(`../../examples/${name}`, import.meta.url));

viewTest("an order shows its quantity, reasons, fans and cost curve", "order", async (view) => {
  const { quantity, explanation } = view.first.reply;
  assert.ok(quantity > 0);
  assert.equal(await view.root.locator(".headline h2").innerText(), `Order ${quantity} units`);
  const text = await view.root.innerText();
  for (const { message } of explanation.reasons) assert.ok(text.includes(message), message);

  for (const [title, what] of [
    ["Demand forecast", "demand"],
    ["Projected stock", "stock"],
  ]) {
    const { traces } = await view.chart(title);
    const expected = ["p10", "p90", "mean"].map((figure) =>
      explanation.projection.map((period) => period[what][figure]),
    );
    assert.deepEqual(
      traces.slice(0, 3).map(({ y }) => y),
      expected,
    );
  }
  const { traces } = await view.chart("Cost of ordering");
  assert.deepEqual(
    traces[0].x,
    explanation.cost_curve.map((point) => point.quantity),
  );
  assert.deepEqual(
    traces[0].y,
    explanation.cost_curve.map((point) => point.extra_cost),
  );
  assert.deepEqual(traces.at(-1).x, [quantity]);
});

viewTest("a clicked point shows its own plan", "promotion", async (view) => {
  const { points } = view.first.reply;
  const { plot, traces } = await view.chart("Leftover against lost sales");
  assert.deepEqual(
    traces[0].x,
    points.map(({ totals }) => totals.leftover),
  );
  assert.deepEqual(
    traces[0].y,
    points.map(({ totals }) => totals.lost_sales),
  );

  const point = points.at(-1);
  await plot
    .locator(".point")
    .nth(points.length - 1)
    .click({ force: true, delay: 100 });
  await view.root
    .getByText(`Buy ${point.totals.units} units in ${point.totals.packs} packs`)
    .waitFor();
  const lines = (await view.rows("Purchase order")).map(([pack, count]) => [pack, Number(count)]);
  assert.deepEqual(
    lines,
    point.purchase_order.map(({ pack, count }) => [pack, count]),
  );

  await view.field("Store").selectOption({ index: 1 });
  const contents = new Map(view.first.request.packs.map(({ id, contents }) => [id, contents]));
  const items = await view.rows("Items");
  assert.equal(items.length, view.first.request.stores[1].demand.length);
  for (const [item, , ordered] of items) {
    const units = point.stores[1].packs.reduce(
      (sum, { pack, count }) => sum + count * (contents.get(pack)[item] ?? 0),
      0,
    );
    assert.equal(Number(ordered), units, item);
  }

  await view.root.getByText("Limits and search").click();
  await view.field("Penalty per pack").fill("1");
  await view.submit();
  assert.equal((await view.rows("Items")).length, items.length);

  await view.field("Most leftover").fill("0");
  assert.equal((await view.submit()).reply.status, "infeasible");
  assert.match(
    await view.root.locator(".reply").innerText(),
    /No plan keeps every rule\s+Warnings/,
  );
});

viewTest(
  "a simulation shows each policy's KPIs, intervals and stock",
  "simulation",
  async (view) => {
    const { policies } = view.first.reply;
    const { traces } = await view.chart("Stock over time");
    assert.deepEqual(
      traces.map(({ y }) => y),
      policies.map(({ periods }) => periods.map(({ on_hand }) => on_hand)),
    );
    const rows = new Map((await view.rows("KPIs")).map(([label, ...cells]) => [label, cells]));
    policies.forEach(({ total_cost, kpis }, index) => {
      for (const [label, { value, low, high }] of [
        ["Total cost", total_cost],
        ["Profit", kpis.value_chain_profitability],
        ["Fill rate", kpis.beta_service_level],
      ]) {
        const shown = rows.get(label)[index].split(/\n| to /);
        [value, low, high].forEach((figure, place) => assertShows(shown[place], figure));
      }
    });
  },
);

viewTest("the API's own examples open in their views", "order", async (order) => {
  const { reply } = await order.upload(example("order.json"), "order.json");
  assert.equal(
    reply.quantity,
    (await ask("/v1/orders/recommend", JSON.parse(example("order.json")))).quantity,
  );

  const promotion = await order.goTo("promotion");
  await promotion.upload(example("promotion-score.json"), "promotion.json");
  assert.equal(
    (await promotion.chart("Leftover against")).traces[1].x.length,
    1,
    "the buyer's plan",
  );
  await promotion.rows("Items");

  const simulation = await order.goTo("simulation");
  const { delta } = (await simulation.upload(example("simulation-delta.json"), "delta.json")).reply;
  assert.deepEqual(
    (await simulation.rows("Delta method")).map(([, verdict]) => verdict),
    delta.shares.map(({ verdict }) => verdict),
  );
  await simulation.drawn();
});
