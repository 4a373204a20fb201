//! `replenish promotion`.

use replenish::api::promotions::optimize;
use serde_json::{Value, json};

use crate::{Desk, written};

const LINE: &str = "promotion --packs packs.csv --forecast store-demand.csv";

fn plan(request: &Value) -> Value {
    written(optimize(request.to_string().as_bytes(), &Default::default()).unwrap())
}

#[test]
fn tables_give_the_plan_of_their_request() {
    let expected = plan(&json!({
        "objective": "cost",
        "packs": [{"id": "mixed", "contents": {"blue": 4, "red": 6}}, {"id": "red-12", "contents": {"red": 12}}],
        "items": [{"id": "red", "unit_price": 2, "selling_price": 5, "criticality": "vital"},
                  {"id": "blue", "unit_price": 3, "selling_price": 4, "salvage": 1}],
        "stores": [{"id": "007", "proposed_packs": [{"pack": "mixed", "count": 5}], "demand": [
            {"item": "red", "scenarios": [30, 40, 55], "fill_rate": 0.9, "on_hand": 2},
            {"item": "blue", "scenarios": [5, 9, 14], "min_demand_share": 0.5}]}],
    }));
    let desk = Desk::default();
    desk.write(
        "i.csv",
        "item,unit_price,selling_price,salvage,criticality\nred,2,5,,Vital\nblue,3,4,1,\n",
    );
    desk.write("own.csv", "store,pack,count\n007,mixed,5\n");
    for (packs, demand) in [
        (
            "pack,item,units\nmixed,red,6\nred-12,red,12\nmixed,blue,4\n",
            "store,item,s1,s2,s3,fill_rate,on_hand\n007,red,30,40,55,90%,2\n007,blue,5,9,14,,\n",
        ),
        (
            "Pack;red;blue\nmixed;6;4\nred-12;12;\n",
            "store,item,scenario,demand,fill_rate,on_hand\n007,red,2,40,0.9,2\n007,blue,3,14,,\n007,red,1,30,,\n\
             007,blue,1,5,,\n007,red,3,55,0.9,2\n007,blue,2,9,,\n",
        ),
    ] {
        desk.write("packs.csv", packs).write("store-demand.csv", demand);
        let line = format!(
            "{LINE} --items i.csv --proposed own.csv --objective cost --min-demand-share 0.5"
        );
        assert_eq!(desk.run(&format!("{line} --format json")).ends(0).lines()[0], expected);
        assert_eq!(
            desk.run(&format!("{line} --score")).ends(0).out,
            "store,pack,count\n007,mixed,5\n"
        );
    }
}

#[test]
fn the_tables_add_up_to_the_reply() {
    let desk = Desk::default();
    let totals = &plan(&serde_json::from_str(&desk.read("promotion.json")).unwrap())["totals"];
    for (table, title, total) in [
        ("packs", "count", "packs"),
        ("purchase_order", "units", "units"),
        ("stores", "packs", "packs"),
        ("items", "units", "units"),
    ] {
        let cells =
            desk.run(&format!("promotion promotion.json --table {table}")).ends(0).column(title);
        assert_eq!(
            cells.iter().map(|cell| cell.parse::<u64>().unwrap()).sum::<u64>(),
            totals[total],
            "{table}"
        );
    }
    let lost = desk.run(&format!("{LINE} --frontier --points 4")).ends(0).column("lost_sales");
    assert!(lost.len() > 1 && lost.iter().map(|cell| -cell.parse::<f64>().unwrap()).is_sorted());
}

#[test]
fn a_bad_row_costs_only_its_store() {
    for (from, to, words) in [
        ("polo-M,46", "polo-M,lots", "store-demand.csv, row 3, column mean: \"lots\""),
        ("polo-M,46", "polo-M,-46", "store-demand.csv, row 3, column mean: mean is -46"),
        ("polo-M,46", "polo-S,46", "row 3, column item: this is in row 2 already"),
        ("polo-M,46", "Polo M,46", "store-demand.csv, row 3, column item: "),
    ] {
        let run = Desk::default().edit("store-demand.csv", from, to).run(LINE).ends(1);
        let stores = run.says("high-street is left out").says(words).column("store");
        assert!(!stores.is_empty() && stores.iter().all(|store| store == "retail-park"));
    }
}

#[test]
fn a_column_for_each_size_gives_the_plan_of_a_row_for_each() {
    let desk = Desk::default();
    desk.write("p.csv", "pack,38,40,42\nrun,1,2,1\nlarge,0,0,3\n");
    desk.write("long.csv", "store,item,mean\nx,38,4\nx,40,9\nx,42,11\ny,38,2\ny,40,3\n");
    desk.write("wide.csv", "Store,Region,38,40,42,Total\nx,north,4,9,11,24\ny,south,2,3,,5\n");
    let plan = |file| {
        desk.run(&format!("promotion --packs p.csv --forecast {file} --table items")).ends(0).out
    };
    assert_eq!(plan("wide.csv"), plan("long.csv"));
}

#[test]
fn a_size_that_no_pack_contains_is_lost_and_the_rest_is_planned() {
    let desk = Desk::default();
    let stores = format!("{LINE} --table stores");
    let (packs, before) = (desk.run(LINE).ends(0).out, desk.run(&stores).column("lost_sales"));
    desk.write("store-demand.csv", desk.read("store-demand.csv") + "high-street,polo-XXS,0.5,\n");
    assert_eq!(desk.run(LINE).ends(0).says("no pack contains \"polo-XXS\"").out, packs);
    let lost = |cells: &[String]| cells[0].parse::<f64>().unwrap();
    assert_eq!(lost(&desk.run(&stores).column("lost_sales")), lost(&before) + 0.5);
}

#[test]
fn a_bad_pack_or_flag_stops_the_plan() {
    let desk = Desk::default();
    desk.run(&format!("{LINE} --max-leftover -1"))
        .ends(2)
        .says("--max-leftover: max_leftover is -1");
    desk.run(&format!("{LINE} --objective lost_sales --max-leftover 0")).ends(1).says("warning");
    desk.edit("packs.csv", "core,polo-L,4", "core,polo-L,-4")
        .run(LINE)
        .ends(2)
        .says("packs.csv, row 7, column units");
    desk.edit("promotion.json", "46", "-46")
        .run("promotion promotion.json")
        .ends(2)
        .says("promotion.json, at /stores/0/demand/1/mean");
}
