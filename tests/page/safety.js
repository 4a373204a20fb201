// Ids stay text in the page, its charts and its curl command, and the key stays out of all three.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { test } from "node:test";
import { startService, viewTest, withView } from "./harness.js";

const MARKUP = `<b>a</b><a href="/x">b</a><img src=x> &amp; %{y}`;
const KEY = "a-key-for-the-page-test";

/** The reply to the page's curl command, run in a shell. */
async function runCurl(view, env = {}) {
  await view.root.getByText("The same request with curl").click();
  const command = await view.root.locator("pre:not(:empty)").textContent();
  return JSON.parse(
    execFileSync("sh", ["-c", command], { env: { ...process.env, no_proxy: "127.0.0.1", ...env } }),
  );
}

async function assertOnlyText(view) {
  await view.drawn();
  assert.ok((await view.root.locator(".reply").innerText()).includes(MARKUP));
  assert.equal(await view.root.locator("b, a, img").count(), 0);
}

viewTest("ids that look like markup stay text in every view", "order", async (order) => {
  await order.field("Item id").fill(MARKUP);
  await order.field("Supplier").fill(MARKUP);
  await order.submit();
  await assertOnlyText(order);

  const list = await order.goTo("orders");
  const cell = `"${MARKUP.replaceAll('"', '""')}"`;
  await list.add({
    "forecast.csv": `id,period,mean\n${cell},0,5\n${cell},1,5`,
    "<img src=x>.csv": `id,supplier,on_hand,holding,shortage,unmet_demand,${cell}\n${cell},${cell},0,1,9,lost,${cell}`,
  });
  assert.ok((await list.root.locator(".supplier tbody").innerText()).includes(MARKUP));
  assert.equal(await list.root.locator("b, a, img").count(), 0);

  const promotion = await order.goTo("promotion");
  const renamed = JSON.stringify(promotion.first.request).replace(
    /"(navy-M|core-sizes|high-street)"/g,
    JSON.stringify(MARKUP),
  );
  await promotion.upload(renamed, "promotion.json");
  await promotion.rows("Items");
  await assertOnlyText(promotion);

  const simulation = await order.goTo("simulation");
  await simulation.field("Policy name").first().fill(MARKUP);
  await simulation.submit();
  const { plot } = await simulation.chart("Stock over time");
  await plot.evaluate((graph) =>
    window.Plotly.Fx.hover(graph, [{ curveNumber: 0, pointNumber: 3 }]),
  );
  assert.ok((await plot.locator(".hovertext").textContent()).startsWith(MARKUP));
  await assertOnlyText(simulation);
});

test("the browser enforces the content security policy", async () => {
  const inline = (view) =>
    view.page
      .evaluate(() => {
        document.head.append(
          Object.assign(document.createElement("script"), { text: "document.title = 'ran'" }),
        );
        return document.title;
      })
      .then((title) => assert.notEqual(title, "ran"));
  await assert.rejects(withView("order", {}, inline), /Content Security Policy/);
});

viewTest("the curl command gives the reply on show", "order", async (view) => {
  await view.field("Item id").fill(`O'Neil's "big" $HOME \`pwd\` \\ ü`);
  const { reply } = await view.submit();
  assert.deepEqual(await runCurl(view), reply);
  const [download] = await Promise.all([
    view.page.waitForEvent("download"),
    view.button("Download the reply").click(),
  ]);
  assert.deepEqual(
    JSON.parse(Buffer.concat(await (await download.createReadStream()).toArray())),
    reply,
  );
});

test("a service with keys asks for one, and works with it", async (t) => {
  const { url, stop } = await startService({ REPLENISH_API_KEYS: `planner:${KEY}` });
  t.after(stop);
  await withView("order", { url }, async (view) => {
    const field = view.page.getByLabel("API key");
    const enter = (key) => view.exchange(() => field.fill(key).then(() => field.press("Enter")));
    assert.equal(view.first.reply.status, 401);
    assert.match(await view.faultOf(view.page.locator("#key:focus")), /needs a key/);
    await enter("not-the-right-key-at-all");
    assert.match(await view.faultOf(field), /does not know this key/);

    const { reply } = await enter(KEY);
    assert.ok(reply.quantity > 0);
    assert.equal(await view.faultOf(field), "");
    assert.deepEqual(await runCurl(view, { API_KEY: KEY }), reply);
    const stored = await view.page.evaluate(() =>
      JSON.stringify([localStorage, sessionStorage, location.href]),
    );
    assert.ok(!(stored + (await view.page.content())).includes(KEY));
  });
});
