//! `replenish simulate`.

use replenish::api::simulations::simulate;
use serde_json::{Value, json};

use crate::{Desk, TERMS, request, written};

fn outcome(request: &Value) -> Value {
    written(simulate(request.to_string().as_bytes(), &Default::default()).unwrap())
}

#[test]
fn a_replay_costs_what_it_does_by_hand() {
    let desk = Desk::default();
    desk.write("s.csv", "id,week,sales,orders\na,2027-02-22,9,\na,2027-03-01,2,4\na,2027-03-08,7,6\na,2027-03-15,1,\n");
    let line = format!("simulate --history s.csv --start 2027-03-01 {TERMS}");
    let policies = desk.run(&line).ends(0);
    assert_eq!(policies.column("policy"), ["fixed_orders", "engine"]);
    // Stock closes at 1, 0 and 5, and 2 units are lost in the second week.
    assert_eq!(policies.column("total_cost")[0], "8.6");
    assert_eq!(
        desk.run(&format!("{line} --table periods")).column("on_hand")[..3],
        ["1", "0", "5"]
    );
}

#[test]
fn tables_give_the_outcome_of_their_request() {
    let desk = Desk::default();
    desk.write("f.csv", "id,2027-03-01,2027-03-08,2027-03-15\na,5,8,3\n");
    desk.write("i.csv", "id,min,max,group,selling_price,unit_cost\na,4,15,tea,3,1\n");
    let mut item = request("a", json!({"mean": [5, 8, 3]}));
    item["group"] = "tea".into();
    item["accounting"] = json!({"selling_price": 3, "unit_cost": 1});
    item["policy_settings"] = json!([{"policy": "min_max", "min": 4, "max": 15}]);
    let policies =
        json!([{"name": "min_max", "type": "min_max"}, {"name": "engine", "type": "engine"}]);
    let line =
        format!("simulate --forecast f.csv --items i.csv {TERMS} --replications 3 --format json");
    let drawn = json!({"items": [item], "policies": policies, "replications": 3});
    assert_eq!(desk.run(&line).ends(0).lines(), [outcome(&drawn)]);

    desk.write(
        "a.csv",
        "id,date,sales,closing_stock\na,2027-03-01,3,0\na,2027-03-08,6,4\na,2027-03-15,2,2\n",
    );
    item["recorded"] = json!({"sales": [3, 6, 2], "closing_stock": [0, 4, 2]});
    item["policy_settings"] = json!([{"policy": "higher", "min": 4, "max": 20}]);
    let policies =
        json!([{"name": "recorded", "type": "recorded"}, {"name": "higher", "type": "min_max"}]);
    let replayed = json!({"items": [item], "policies": policies, "replications": 3, "delta": {"lost_shares": [0.1, 0.2]}});
    let flags = "--actual a.csv --policy recorded --policy min_max,max=20,name=higher --lost-shares 10%|20%";
    assert_eq!(desk.run(&format!("{line} {flags}")).ends(0).lines(), [outcome(&replayed)]);
}

#[test]
fn bad_items_are_left_out_and_named() {
    let desk = Desk::default();
    desk.edit("items.csv", "64,0.02", "64,-1").edit("items.csv", "500g,30", "500g,?");
    let line = "simulate --forecast forecast.csv --items items.csv --table items --policy";
    let run = desk.run(&format!("{line} days_of_cover,cover=3")).ends(1);
    let run = run.says("coffee-500g is left out: items.csv, row 2, column on_hand");
    assert_eq!(
        run.says("oat-milk is left out: items.csv, row 3, column holding").column("id"),
        ["filters-100", "00417"]
    );
    desk.run(&format!("{line} days_of_cover,cover=-3"))
        .ends(2)
        .says("--policy days_of_cover,cover=-3: cover is -3");
    desk.run(&format!("{line} luck")).ends(2).says("is not one of engine");
}

#[test]
fn the_report_stands_alone_and_keeps_names_as_text() {
    let desk = Desk::default();
    let name = "</script><img src=x onerror='alert(1)'>\\\"";
    desk.edit("simulation.json", "three weeks", name).edit("simulation.json", "filters-100", name);
    let run = desk.run("simulate simulation.json --report r.html --format json").ends(0);
    let page = desk.read("r.html");
    let (own, scripts) = page.split_once("<script>").unwrap();
    assert!(
        !own.contains("<img")
            && !own.contains("</script")
            && !own.contains("http:")
            && !own.contains("https:")
    );
    assert!(own.contains("&lt;/script&gt;&lt;img src=x") && own.contains("default-src 'none'"));
    assert_eq!(
        (scripts.matches("</script>").count(), scripts.contains("plotly.js (basic")),
        (2, true)
    );
    let engine = &run.lines()[0]["policies"][2];
    assert!(own.contains(&format!(
        "{:.1}%",
        engine["kpis"]["beta_service_level"]["value"].as_f64().unwrap() * 100.0
    )));
    let figure = own.split("data-figure=\"").nth(2).unwrap().split('"').next().unwrap();
    let figure: Value = serde_json::from_str(&figure.replace("&quot;", "\"")).unwrap();
    let stock: Value = engine["periods"]
        .as_array()
        .unwrap()
        .iter()
        .map(|period| period["on_hand"].clone())
        .collect();
    assert_eq!(figure["data"][2]["y"], stock);
}
