//! `replenish network`.

use replenish::api::network::network;
use replenish::stop::Stop;
use serde_json::{Value, json};

use crate::common::Server;
use crate::{Desk, Run, written};

const COMMAND: &str =
    "network --forecast f.csv --items i.csv --holding 0.1 --shortage 4 --unmet-demand lost";
const DATES: &str = "2027-03-01,2027-03-08,2027-03-15,2027-03-22";

/// Demand is certain: two paths agree. The stores need 10 and 3 today, and the warehouse 14 a week.
fn desk() -> Desk {
    let (desk, mut rows) = (Desk::default(), String::from("id,location,date,s1,s2\n"));
    for date in DATES.split(',') {
        rows += &format!("tea,north,{date},10,10\ntea,south,{date},4,4\n");
    }
    desk.write("f.csv", rows).write(
        "i.csv",
        "id,location,supplier,on_hand,lead_time,holding,unit_price\n\
         tea,north,dc,0,0,,\ntea,dc,mill,13,1,0.05,2\ntea,south,dc,1,0,,\n",
    );
    desk
}

fn request() -> Value {
    let calendar = json!({"start": "2027-03-01", "period": "week"});
    let store = |id: &str, demand: u32, on_hand: u32| {
        json!({"id": id, "forecast": {"samples": vec![[demand; 4]; 2]}, "calendar": calendar,
            "stock": {"on_hand": on_hand}, "costs": {"holding": 0.1, "shortage": 4},
            "unmet_demand": "lost", "suppliers": [{"id": "dc", "lead_time": 0}]})
    };
    let warehouse = json!({"id": "dc", "stock": {"on_hand": 13}, "costs": {"holding": 0.05},
        "suppliers": [{"id": "mill", "lead_time": 1, "unit_price": 2}]});
    let stores = [store("north", 10, 0), store("south", 4, 1)];
    json!({"items": [{"id": "tea", "warehouse": warehouse, "stores": stores}]})
}

fn run(desk: &Desk, more: &str) -> Run {
    desk.run(&format!("{COMMAND} {more}"))
}

fn rows(run: &Run, titles: &[&str]) -> Vec<String> {
    let columns: Vec<_> = titles.iter().map(|title| run.column(title)).collect();
    let row = |at: usize| columns.iter().map(|column| &*column[at]).collect::<Vec<_>>().join(" ");
    (0..columns[0].len()).map(row).collect()
}

fn append(desk: &Desk, name: &str, rows: &str) {
    desk.write(name, desk.read(name) + rows);
}

fn sell(desk: &Desk, item: &str, location: &str, units: u32) {
    let row = |date| format!("{item},{location},{date},{units},{units}\n");
    append(desk, "f.csv", &DATES.split(',').map(row).collect::<String>());
}

#[test]
fn tables_give_the_apis_answer_here_and_through_a_service() {
    let expected = written(network(request().to_string().as_bytes(), &Stop::default()).unwrap());
    let (desk, server) = (desk(), Server::start());
    desk.write("request.json", request().to_string());
    for line in [COMMAND, &format!("{COMMAND} --server {}", server.url), "network request.json"] {
        assert_eq!(desk.run(&format!("{line} --format json")).ends(0).lines()[0], expected);
        assert_eq!(
            rows(&desk.run(line), &["item", "location", "kind", "quantity", "with_plenty"]),
            ["tea dc purchase 14 ", "tea north transfer 10 10", "tea south transfer 3 3"]
        );
    }
    let purchases = run(&desk, "--table purchases");
    let titles = ["supplier", "location", "item", "quantity", "arrives_on", "order_value"];
    assert_eq!(rows(&purchases, &titles), ["mill dc tea 14 2027-03-08 28"]);
    let transfers = run(&desk, "--table transfers");
    assert_eq!(
        rows(&transfers, &["warehouse", "location", "quantity"]),
        ["dc north 10", "dc south 3"]
    );
}

#[test]
fn other_ways_to_say_the_same_give_the_same_orders() {
    let expected = run(&desk(), "").ends(0).column("quantity");
    let unnamed = desk();
    unnamed.edit("i.csv", "north,dc", "north,").edit("i.csv", "south,dc", "south,");
    run(&unnamed, "").ends(2).says("pass --warehouse");
    assert_eq!(run(&unnamed, "--warehouse dc").ends(0).column("quantity"), expected);
    let erp = desk();
    erp.edit("i.csv", "id,location", "Item No.,Location Code").edit(
        "f.csv",
        "id,location",
        "SKU,Plant",
    );
    assert_eq!(run(&erp, "").ends(0).column("quantity"), expected);
    // A shelf's limit is not the warehouse's, and its stock does not age.
    let flags = "--max-stock 10 --average-fill-rate 0.5 --shelf-life 9 --disposal 1";
    assert_eq!(run(&desk(), flags).ends(0).says("not aged").column("quantity"), expected);
}

#[test]
fn a_warehouses_own_rows_of_demand_need_a_meaning() {
    let desk = desk();
    sell(&desk, "tea", "dc", 14);
    desk.edit("i.csv", "mill,13", "mill,27");
    run(&desk, "").ends(2).says("f.csv, row 10").says("--warehouse-demand");
    let bought =
        |meaning| run(&desk, &format!("--warehouse-demand {meaning}")).ends(0).column("quantity");
    assert_eq!([bought("ignore"), bought("own")], [["0", "10", "3"], ["28", "10", "3"]]);
}

#[test]
fn each_product_finds_its_own_warehouse_or_none() {
    let desk = desk();
    append(
        &desk,
        "i.csv",
        "tea,west,hub,0,0,,\ntea,hub,mill,2,1,0.05,2\nbread,north,baker,0,0,,\njam,north,dc,0,0,,\nsalt,dc,mill,5,1,,\n",
    );
    [("tea", "west"), ("bread", "north"), ("jam", "north")]
        .iter()
        .for_each(|(item, at)| sell(&desk, item, at, 6));
    let local = run(&desk, "")
        .ends(1)
        .says("i.csv, row 8: there is no row for jam at dc")
        .says("no store gets salt from dc");
    assert_eq!(
        rows(&local, &["id", "kind", "quantity"])[3..6],
        ["hub_tea purchase 6", "west_tea transfer 2", "north_bread purchase 6"]
    );
    // One product fits a request, and two do not.
    let server = Server::with(|settings| settings.max_body_bytes = 1_200);
    assert_eq!(run(&desk, &format!("--server {}", server.url)).out, local.out);
    desk.run(&COMMAND.replace("network", "recommend --column item=id"))
        .says("dc supplies other locations");
}

#[test]
fn a_bad_store_is_left_out_and_a_bad_warehouse_takes_its_stores_along() {
    for cell in ["many", "1e12"] {
        let desk = desk();
        let run = run(desk.edit("i.csv", "south,dc,1", &format!("south,dc,{cell}")), "");
        let run = run.ends(1).says("south_tea: i.csv, row 4, column on_hand");
        assert!(run.column("warnings")[0].contains("planned without south"));
        assert_eq!(run.column("quantity"), ["7", "10", ""]);
    }
    for cell in ["much", "-1"] {
        let desk = desk();
        let run = run(desk.edit("i.csv", "0.05", cell), "").ends(1);
        let run = run.says("dc_tea: i.csv, row 3, column holding").says("north_tea: not planned");
        assert_eq!(run.column("quantity"), ["", "", ""]);
    }
}

#[test]
fn a_shape_that_cannot_be_planned_stops_the_run() {
    let with = |rows: &str| {
        let desk = desk();
        append(&desk, "i.csv", rows);
        run(&desk, "").ends(2)
    };
    with("tea,mill,farm,0,1,,\n").says("row 3, column supplier").says("two tiers");
    with("tea,hub,mill,0,1,,\ntea,north,hub,,1,,\n").says("row 6").says("only one warehouse");
    run(&desk(), "--warehouse DC").ends(2).says("no location \"DC\"");
    desk()
        .run("network --forecast forecast.csv --items items.csv")
        .ends(2)
        .says("no column location");
}
