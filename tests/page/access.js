// The page works by keyboard, with a screen reader and on a phone.

import assert from "node:assert/strict";
import axe from "axe-core";
import { PHONE, tabTo, viewTest } from "./harness.js";

viewTest("an order is edited and a plan chosen by keyboard alone", "order", async (view) => {
  const { page } = view;
  await tabTo(page, view.field("On hand"));
  await page.keyboard.type("500");
  await view.exchange(() => page.keyboard.press("Enter"));
  assert.equal(await view.root.locator(".headline h2").innerText(), "Order nothing now");

  await tabTo(page, page.getByRole("link", { name: "Promotion" }));
  await page.keyboard.press("Enter");
  await page.getByRole("radio", { checked: true }).waitFor();
  await tabTo(page, page.getByRole("button", { name: "Skip to the results" }));
  await page.keyboard.press("Enter");
  await tabTo(page, page.getByRole("radio", { checked: true }));
  const before = Number(/\d+/.exec(await page.locator(".plan .subject").innerText()));
  await page.keyboard.press("ArrowDown");
  assert.match(
    await page.locator(".plan .subject").innerText(),
    new RegExp(`^Plan ${before + 1},`),
  );
});

viewTest(
  "every view fits a phone and passes axe's checks",
  "order",
  async (order) => {
    const { page } = order;
    await page.evaluate(axe.source);
    const check = async (view) => {
      await view.drawn();
      await view.root
        .locator("details")
        .evaluateAll((all) => all.forEach((details) => (details.open = true)));
      await view.root.locator("pre:not(:empty), .columns").first().waitFor();
      assert.equal(
        await page.evaluate(() => document.documentElement.scrollWidth),
        PHONE.viewport.width,
        view.name,
      );
      const { violations } = await page.evaluate(() =>
        window.axe.run({ preload: false, resultTypes: ["violations"] }),
      );
      assert.deepEqual(
        violations.map(({ id, nodes }) => `${view.name}: ${id} at ${nodes[0].html}`),
        [],
      );
    };
    await order.field("Item id").fill("x".repeat(120));
    await order.submit();
    const top = await order.root
      .locator(".headline")
      .evaluate((card) => card.getBoundingClientRect().top);
    assert.ok(top >= 0 && top < 100, "the answer is scrolled into sight");
    await check(order);
    await check(await order.goTo("promotion"));
    await check(await order.goTo("simulation"));
    await check(await order.goTo("orders"));
  },
  { device: PHONE },
);
