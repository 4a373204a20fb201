// Files as tools and spreadsheets write them.

import assert from "node:assert/strict";
import { viewTest } from "./harness.js";

const WEEKS = { start: "2027-01-04", period: "week" };

viewTest("a table gives the same forecast however it was saved", "order", async (view) => {
  const clean =
    "id,date,mean,std_dev\n007é,2027-01-04,1200.5,3\n007é,2027-01-11,9,2.25\n007é,2027-01-18,8,2\n";
  const [header, ...rows] = clean.trim().split("\n");
  const european =
    "ID; Date ;Mean;Std Dev\r\n007é;04.01.2027;1.200,5;3\r\n;;;\r\n007é;11.01.2027;9;2,25\r\n007é;18.01.2027;8;2";
  const files = [
    clean,
    `\ufeff${clean}`,
    Buffer.from(`\ufeff${clean.replaceAll(",", "\t")}`, "utf16le"),
    Buffer.from(european, "latin1"),
    `Forecast\nmade on Monday, by the planner\n\n${clean}`,
    [header, ...rows.reverse()].join("\r"),
    clean.replace("1200.5", '"1,200.5"').replace(/2027-01-(\d\d)/g, "1/$1/2027"),
    clean.replace(/2027-01-(\d\d)/g, "$1 Jan 2027"),
    clean.replace(/2027-01-(\d\d)/g, (_, day) => 46_387 + Number(day)),
  ];
  for (const file of files) {
    const { id, calendar, forecast } = (await view.upload(file)).request;
    assert.deepEqual(
      { id, calendar, forecast },
      { id: "007é", calendar: WEEKS, forecast: { mean: [1200.5, 9, 8], std_dev: [3, 2.25, 2] } },
      String(file),
    );
  }
});

viewTest("the forecasting tools' shapes are recognised", "order", async (view) => {
  const quantiles = (levels) => ({
    quantiles: {
      levels,
      values: [
        [1, 2, 3],
        [4, 5, 6],
      ],
    },
  });
  const samples = {
    samples: [
      [1, 4],
      [2, 5],
      [3, 6],
    ],
  };
  const shapes = [
    ["ds,ETS,ETS-lo-90,ETS-hi-90\n0,2,1,3\n1,5,4,6", quantiles([0.05, 0.5, 0.95])],
    ["timestamp,mean,0.1,0.5,0.9\n0,9,1,2,3\n1,9,4,5,6", quantiles([0.1, 0.5, 0.9])],
    [
      "date,p10,p50,p90\n2027-01-04T00:00:00Z,1,2,3\n2027-01-05T00:00:00Z,4,5,6",
      quantiles([0.1, 0.5, 0.9]),
    ],
    ["ds,y_q0.100,y_q0.500,y_q0.900\n1,4,5,6\n0,1,2,3", quantiles([0.1, 0.5, 0.9])],
    ["ds,yhat,yhat_lower,yhat_upper\n0,2,1,3\n1,5,4,6", quantiles([0.1, 0.5, 0.9])],
    ["ds,y_s0,y_s1,y_s2\n0,1,2,3\n1,4,5,6", samples],
    ["Unnamed: 0,sample_id,y\n0,0,1\n1,0,4\n2,1,2\n3,1,5\n4,2,3\n5,2,6", samples],
    ["ds,sample_id,ETS\n1,2,6\n0,0,1\n0,1,2\n0,2,3\n1,0,4\n1,1,5", samples],
    ['{"yhat": [[1, 2, 3], [4, 5, 6]]}', samples],
    ['[{"item_id": "a", "samples": [[1, 4], [2, 5], [3, 6]]}]', samples],
  ];
  for (const [file, forecast] of shapes)
    assert.deepEqual((await view.upload(file)).request.forecast, forecast, file);

  assert.match(await view.root.locator(".upload").innerText(), /The dates, stock.* are as before/);
  assert.equal(await view.field("Your own order").inputValue(), "");

  await view.upload(
    "sku,week,sales,in_stock,note\na,2026-12-21,1,yes\nb,2026-12-28,0,false\nb,2026-12-21,7,true\na,2026-12-28,2,yes",
  );
  await view.field("Periods in a season").fill("2");
  const { request } = await view.exchange(() =>
    view.root.getByLabel("From the file").selectOption("b"),
  );
  assert.deepEqual(
    [request.id, request.calendar, request.forecast],
    ["b", WEEKS, { history: { sales: [7, 0], in_stock: [true, false], season_length: 2 } }],
  );
  assert.match(await view.root.locator(".upload").innerText(), /Not used: note/);
  const sales = (await view.chart("Demand forecast")).traces[3];
  assert.deepEqual(sales.hovertext, ["21 Dec<br>Sold 7.0", "28 Dec<br>Sold 0.0"]);

  const months = await view.upload("month,sales\n2026-11-30,4\n2026-12-31,5\n2027-01-31,6");
  assert.deepEqual(months.request.calendar, { start: "2027-02-01", period: "month" });
});

viewTest("a doubtful file is refused with its row and column", "order", async (view) => {
  const files = [
    ["period,mean\n0,4\n1,n/a", /Row 3, column "mean": "n\/a" is not a number/],
    ["period,mean\n0,4\n1,", /Row 3, column "mean": the cell is empty/],
    ["period;mean\n0;1.234", /Row 2, column "mean": 1.234 could be 1.234 or 1234/],
    ["period,mean\n0,4,5", /Row 2 has more cells/],
    ["date,mean\n01/04/2027,1\n02/04/2027,1", /Row 2, column "date".*day or the month/],
    ["date,mean\n2027-02-28,1\n2027-02-30,1", /Row 3, column "date".*not a date/],
    ["period,mean\n0,1\n1,1\n3,1", /Row 4, column "period": a period is missing/],
    ["period,mean\n0,1\n0,2", /Row 3, column "period": row 2 has the same period/],
    ["ds,sample_id,y\n0,0,1\n1,0,1\n0,1,1", /Row 4, column "sample_id"/],
    ["year,week,sales\n2026,52,1\n2027,1,9", /Row 2, column "week".*start again each year/],
    ["id,quantity,arrives_on\nx,24,2027-03-09", /These are open orders/],
    ["name,low,high\nx,0.5,0.7\nx,0.2,0.9", /No header was found/],
    ["id,period,mean\nTea,0,1\ntea,1,1", /"Tea" in row 2 and "tea" in row 3 look like one id/],
    ["a,b\n1,2", /No header was found/],
    ["PK\x03\x04", /Save the sheet as CSV/],
    ['{"stores": []}', /belongs in the promotion view/],
    ['{"seed": 1e999}', /"seed"/],
  ];
  for (const [file, message] of files) assert.match(await view.refusal(file), message);
  assert.deepEqual((await view.submit()).request, view.first.request);
});

viewTest("dates are found under any name, and in GluonTS's periods", "order", async (view) => {
  const newestFirst = await view.upload("Week start,Sales\n2027-01-11,9\n2027-01-04,2");
  assert.deepEqual(newestFirst.request.forecast.history.sales, [2, 9]);
  const weekly = [{ item_id: "x", start_date: "2027-04-05/2027-04-11", samples: [[1, 2, 3, 4]] }];
  const { request } = await view.upload(JSON.stringify(weekly), "paths.json");
  assert.deepEqual(request.calendar, { start: "2027-04-05", period: "week" });
});

viewTest("a promotion takes tables of packs and of demand", "promotion", async (view) => {
  await view.upload("pack,item,units\nmixed,red,6\nmixed,blue,4\nred-5,red,5");
  const { request, reply } = await view.upload(
    "Store,Item,Mean,Min demand share\ns1,red,11,1\ns1,blue,4,",
  );
  assert.deepEqual(request.packs, [
    { id: "mixed", contents: { red: 6, blue: 4 } },
    { id: "red-5", contents: { red: 5 } },
  ]);
  assert.deepEqual(request.stores, [
    {
      id: "s1",
      demand: [
        { item: "red", mean: 11, min_demand_share: 1 },
        { item: "blue", mean: 4 },
      ],
    },
  ]);
  assert.equal(reply.points[0].totals.leftover, 0);
  await view.root.getByText("Buy 15 units in 2 packs").waitFor();
  const scenarios = await view.upload("store,item,scenario_1,scenario_2\ns1,red,3,9");
  assert.deepEqual(scenarios.request.stores[0].demand, [{ item: "red", scenarios: [3, 9] }]);
  assert.match(await view.refusal("pack,item,units\np,red,1\np,red,2"), /Row 3, column "item"/);
});

viewTest("a simulation replays the end of a sales table", "simulation", async (view) => {
  const rows = ["tea", "jam"].flatMap((id, extra) =>
    [1, 2, 3, 4, 5, 6, 7, 8].map((day) => `${id},2027-01-0${day},${day + extra}`),
  );
  const { request, reply } = await view.upload(["id,date,sales", ...rows].join("\n"));
  const { id, calendar, forecast, demand } = request.items[1];
  assert.deepEqual(
    [id, calendar.start, forecast.history.sales, demand],
    ["jam", "2027-01-05", [2, 3, 4, 5], [6, 7, 8, 9]],
  );
  assert.deepEqual(
    reply.policies[0].periods.map((period) => period.demand),
    [11, 13, 15, 17],
  );
  assert.match(await view.root.locator(".upload").innerText(), /copied from the first item to 2/);
});
