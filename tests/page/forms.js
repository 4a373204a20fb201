// Edits reach the request, and faults come back to their fields.

import assert from "node:assert/strict";
import { viewTest } from "./harness.js";

viewTest("an edited form gives the order worked out by hand", "order", async (view) => {
  await view.field("Mean demand").fill("10, 10, 10, 10, 10, 10, 10, 10");
  await view.field("Standard deviation").fill("0 0 0 0 0 0 0 0");
  await view.field("On hand").fill("5");
  await view.button("Remove open order 1").click();
  await view.field("Unmet demand").selectOption("Waits");
  await view.field("Cost per order").fill("");
  await view.field("Review period").fill("");
  await view.field("Pack sizes").fill("5");
  assert.equal(await view.root.locator(".status").innerText(), "Inputs have changed");
  await view.submit();
  // Two periods of lead time and one to cover, less the stock.
  assert.match(
    await view.root.locator(".headline").innerText(),
    /Order 25 units\s+5 packs of 5 from depot, due 3 Mar/,
  );

  await view.field("Forecast given as").selectOption("Sample paths");
  await view.field("Paths").fill("1 2 3\n4;5;6\n");
  assert.deepEqual((await view.submit()).request.forecast, {
    samples: [
      [1, 2, 3],
      [4, 5, 6],
    ],
  });
  await view.field("Forecast given as").selectOption({ index: 0 });
  assert.equal(await view.field("Mean demand").inputValue(), "10 10 10 10 10 10 10 10");

  const reset = await view.exchange(() => view.button("Reset to the example").click());
  assert.deepEqual(reset.request, view.first.request);
});

viewTest("each fault stands beside its field until it is put right", "order", async (view) => {
  const wrong = { "Mean demand": "1,5 2,5", "Holding cost": "-1", "Lead time": "soon" };
  const right = {};
  for (const [label, text] of Object.entries(wrong)) {
    right[label] = await view.field(label).inputValue();
    await view.field(label).fill(text);
    const { errors } = (await view.submit()).reply;
    assert.ok((await view.faultOf(view.field(label))).includes(errors[0].detail), label);
    assert.equal(await view.root.locator("[aria-invalid=true]:focus").inputValue(), text);
    assert.equal(await view.root.locator(".headline").count(), 0, "no old answer stays");
    await view.field(label).fill(right[label]);
  }
  assert.deepEqual((await view.submit()).reply, view.first.reply);
  assert.equal(await view.root.locator("[aria-invalid=true], .fault:not(:empty)").count(), 0);
});

viewTest("a fault in an entry that is not on show is brought up", "promotion", async (view) => {
  const store = view.root.getByLabel("Store to edit");
  await store.selectOption({ index: 2 });
  await view.field("Scenarios").nth(1).fill("1 -2 3");
  await store.selectOption({ index: 0 });
  await view.field("Contents").fill("navy-S two");
  await view.submit();
  assert.match(await view.faultOf(view.field("Contents")), /such as navy-M: 2/);

  await view.field("Contents").fill("navy-S: 2");
  await view.submit();
  assert.equal(await view.field("Store id").inputValue(), "seafront");
  assert.equal(await view.root.locator("[aria-invalid=true]:focus").inputValue(), "1 -2 3");
});

viewTest("policies can be added, changed and removed", "simulation", async (view) => {
  await view.button("Remove policy 3").click();
  await view.button("Add policy").click();
  await view.page.keyboard.press("ControlOrMeta+A");
  await view.page.keyboard.type("Fill up");
  await view.field("Type").last().selectOption("Order up to");
  await view.field("Level").first().fill("90");
  const { request, reply } = await view.submit();
  assert.deepEqual(request.policies[2], { name: "Fill up", type: "order_up_to", level: 90 });
  assert.equal(reply.policies[2].name, "Fill up");
});

viewTest("fields that the form lacks are edited as JSON, and kept", "order", async (view) => {
  await view.root.getByText("Edit as JSON").click();
  const editor = view.root.getByLabel("The whole request");
  const apply = (text) => editor.fill(text).then(() => view.button("Apply").click());
  await apply("{");
  assert.match(await view.faultOf(editor), /cannot be read/);

  await view.exchange(() => apply(JSON.stringify({ ...view.first.request, sead: 7 })));
  assert.match(await view.root.locator(".problem").innerText(), /sead.*seed/);
  await view.exchange(() =>
    apply(JSON.stringify({ forecast: [], stock: "x", suppliers: [5, null], costs: 1 })),
  );
  await view.field("On hand").fill("3");
  assert.deepEqual((await view.submit()).request.stock, { on_hand: 3 });

  await view.exchange(() => apply(JSON.stringify({ ...view.first.request, seed: 7 })));
  await view.field("On hand").fill("3");
  assert.equal((await view.submit()).request.seed, 7);
});

viewTest("a lost connection or a stop keeps the inputs", "order", async (view) => {
  await view.field("On hand").fill("3");
  await view.page.route("**/v1/**", (route) => route.abort(), { times: 1 });
  await view.button("Recommend").click();
  await view.root.locator(".problem").getByText("The service did not answer").waitFor();

  await view.page.route("**/v1/**", () => {}, { times: 1 });
  await Promise.all([view.page.waitForRequest("**/v1/**"), view.button("Recommend").click()]);
  await Promise.all([view.page.waitForEvent("requestfailed"), view.button("Stop").click()]);
  assert.equal(await view.root.locator(".status").innerText(), "Stopped");

  assert.equal((await view.submit()).request.stock.on_hand, 3);
});

viewTest("customer orders, days and a mean beside quantiles are sent", "order", async (view) => {
  await view.field("Forecast given as").selectOption("Quantiles");
  await view.field("Quantiles").fill("2 5 9\n".repeat(8));
  await view.field("Mean demand").fill("5.3 ".repeat(8));
  await view.field("Periods that repeat").fill("2");
  await view.field("Lead time").fill("");
  await view.field("Or lead time in days").fill("3");
  await view.root.getByText("Service targets and limits").click();
  await view.field("Average fill rate").fill("0.97");
  await view.root.getByText("Customer orders", { exact: true }).click();
  await view.button("Add customer order").click();
  await view.field("Units ordered").fill("60");
  await view.field("Wanted in").fill("4");
  await view.field("The forecast").selectOption("Includes them");
  const { request, reply } = await view.submit();
  const { forecast, customer_orders, rules, suppliers } = request;
  assert.deepEqual(
    [forecast.mean, forecast.repeat_last, forecast.includes_customer_orders, customer_orders],
    [Array(8).fill(5.3), 2, true, [{ quantity: 60, due_in: 4 }]],
  );
  assert.deepEqual([rules, suppliers[0].lead_time_days], [{ average_fill_rate: 0.97 }, 3]);
  assert.ok(reply.quantity > 0, JSON.stringify(reply));
  assert.equal(await view.field("Forecast given as").inputValue(), "Quantiles");
});
