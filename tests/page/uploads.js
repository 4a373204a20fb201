// Files as planners have them. The reader's own tests cover their many forms.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { command, records, viewTest } from "./harness.js";

const table = (name) => readFileSync(`examples/tables/${name}`);
const problem = (view) => view.root.locator(".problem").innerText();

viewTest(
  "a planner corrects columns and fills defaults, with no example",
  "orders",
  async (view) => {
    const weeks = ["04.01.2027;7", "11.01.2027;9", "18.01.2027;8,5", "25.01.2027;12"];
    const files = {
      "export.csv": Buffer.from(
        `SKU;Date;Sales\n${weeks.map((w) => `thé;${w}`).join("\n")}`,
        "latin1",
      ),
      "stock.csv": "sku,Shelf,Remark\nthé,3,new",
    };
    await view.add(files);
    assert.equal(await view.root.locator(".table-card").count(), 2);
    assert.doesNotMatch(await view.root.innerText(), /invented example|Espresso/);
    assert.equal(await view.field("Unmet demand").inputValue(), "");
    assert.equal(await view.field("Role of export.csv").inputValue(), "Past sales");
    assert.equal(await view.field("Shelf").inputValue(), "Not used");
    assert.match(await problem(view), /no column on_hand/);

    await view.field("Shelf").selectOption("On hand");
    await view.submit();
    await view.root
      .locator(".problem")
      .getByRole("button", { name: "Holding", exact: true })
      .click();
    await view.page.keyboard.type("0.05");
    await view.field("Shortage").fill("2");
    await view.field("Unmet demand").selectOption("lost");
    await view.field("Lead time").fill("1");
    await view.submit();
    const flags = `--history export.csv --items stock.csv --column on_hand=Shelf --holding 0.05 --shortage 2 --unmet-demand lost --lead-time 1`;
    const [advice] = records(command(files, "recommend", ...flags.split(" ")));
    assert.ok(Number(advice.quantity) > 0);
    assert.equal(await view.field("Order of thé").inputValue(), advice.quantity);
  },
);

viewTest("a doubt is settled where it is raised", "orders", async (view) => {
  await view.add({
    "table.csv": "id,2027-01-04,2027-01-11,2027-01-18\ntea,5,6,7",
    "items.csv": "id,on_hand,holding,shortage,unmet_demand,lead_tmie\ntea,0,1,9,lost,1",
  });
  assert.match(await problem(view), /table.csv: its header does not show what it holds/);
  await view.field("Role of table.csv").selectOption("Forecast");
  await view.submit();
  const { reply } = await view.exchange(() => view.button("Read “lead_tmie” as Lead time").click());
  assert.equal(reply.items[0].request.suppliers[0].lead_time, 1);

  await view.button("tea").click();
  const [sent] = await Promise.all([
    view.page.waitForRequest(/recommend$/),
    view.page.getByRole("button", { name: "Try it alone in the form" }).click(),
  ]);
  assert.deepEqual(sent.postDataJSON(), { ...reply.items[0].request, explain: "full" });
});

viewTest("the form for one item hands a batch to the list", "order", async (view) => {
  assert.match(await view.refusal('{"stores": []}'), /belongs in the promotion view/);
  assert.match(await view.refusal('{"stock": 1e999}'), /"stock"/);
  assert.deepEqual((await view.submit()).request, view.first.request);

  const batch = readFileSync("examples/batch.json");
  await view.choose(batch, "batch.json");
  const [{ id, quantity }] = records(command({ batch }, "recommend", "batch"));
  assert.equal(await view.page.getByLabel(`Order of ${id}`).first().inputValue(), quantity);
});

viewTest("a promotion takes the command line's tables", "promotion", async (view) => {
  await view.add({ "a.csv": "pack,item,units\nmixed,red,6\nmixed,blue,4\nred-5,red,5" });
  assert.doesNotMatch(await view.root.innerText(), /high-street|navy/);
  assert.match(await problem(view), /a table of Forecast/);
  const { request } = await view.upload(
    "Store,Item,Mean,Min demand share\ns1,red,11,1\ns1,blue,4,",
  );
  assert.deepEqual(request.packs, [
    { id: "mixed", contents: { red: 6, blue: 4 } },
    { id: "red-5", contents: { red: 5 } },
  ]);
  assert.deepEqual(request.stores[0].demand, [
    { item: "red", mean: 11, min_demand_share: 1 },
    { item: "blue", mean: 4 },
  ]);
  await view.root.getByText("Buy 15 units in 2 packs").waitFor();
});

viewTest("a simulation replays the command line's tables", "simulation", async (view) => {
  const files = { "sales.csv": table("sales.csv"), "stock.csv": table("stock.csv") };
  await view.add(files);
  await view.field("Holding").fill("0.05");
  await view.field("Shortage").fill("2");
  await view.field("Unmet demand").selectOption("lost");
  await view.root.getByText("Periods and demand").click();
  await view.field("Start").fill("2027-02-01");
  const { reply } = await view.submit();
  const flags = `--history sales.csv --items stock.csv --holding 0.05 --shortage 2 --unmet-demand lost --start 2027-02-01 --format json`;
  assert.deepEqual(reply, JSON.parse(command(files, "simulate", ...flags.split(" "))));
  await view.drawn();
});
