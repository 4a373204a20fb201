//! The items table, its flags and its open orders.

use serde_json::{Value, json};

use crate::{Desk, TERMS, answer, request};

fn desk() -> Desk {
    let desk = Desk::default();
    desk.write("f.csv", "id,2027-03-01,2027-03-08,2027-03-15,2027-03-22\na,5,8,30,9\nb,5,8,30,9\n");
    desk
}

fn plain(id: &str) -> Value {
    request(id, json!({"mean": [5, 8, 30, 9]}))
}

#[test]
fn every_rule_has_a_column() {
    let desk = desk();
    desk.write(
        "i.csv",
        "id;On Hand;holding;shortage;unmet_demand;supplier;lead_time;lead_time_probabilities;pack_size;unit_price;price_breaks;order_cost;MOQ;max_order;review_period;fill_rate;max_stock;backorders;backorder_share;backorder_cost;horizon_end;salvage;proposed_quantity\n\
         a;3;0,1;4;Lost;near;0;;6|10;5;40:4,5;2;12;60;;97,5%;80;;;;;;24\n\
         b;3;0,1;4;mixed;;1;;;2;;;;;2;;;2;0,5;1;stop;0,5;\n\
         a;;;;;far;;0|0,75|0,25;;4;;;;;;;;;;;;;\n",
    );
    let (mut a, mut b) = (plain("a"), plain("b"));
    a["suppliers"] = json!([
        {"id": "near", "lead_time": 0, "pack_sizes": [6, 10], "unit_price": 5, "order_cost": 2, "min_order": 12,
         "max_order": 60, "price_breaks": [{"min_quantity": 40, "unit_price": 4.5}]},
        {"id": "far", "lead_time_probabilities": [0, 0.75, 0.25], "unit_price": 4},
    ]);
    a["rules"] = json!({"fill_rate": 0.975, "max_stock": 80});
    a["proposed_quantity"] = 24.into();
    b["suppliers"] =
        json!([{"id": "default", "lead_time": 1, "unit_price": 2, "review_period": 2}]);
    b["costs"] = json!({"holding": 0.1, "shortage": 4, "backorder": 1, "salvage": 0.5});
    b["stock"]["backorders"] = 2.into();
    (b["unmet_demand"], b["backorder_share"], b["horizon_end"]) =
        ("mixed".into(), 0.5.into(), "stop".into());
    let line = "recommend --forecast f.csv --items i.csv --lead-time 3";
    assert_eq!(
        desk.run(&format!("{line} --format jsonl")).ends(0).lines(),
        [answer(&a), answer(&b)]
    );
    assert_eq!(desk.run(line).column("proposed_quantity")[0], "24");
}

#[test]
fn a_daily_calendar_takes_weekdays_and_closed_dates() {
    let desk = Desk::default();
    let days: String = (1..=14).map(|day| format!("a,2027-03-{day:02},6\n")).collect();
    desk.write("f.csv", format!("id,date,mean\n{days}"));
    desk.write("i.csv", "id,order_weekdays,working_weekdays,closed_dates\na,\"Mon, Thursday\",mon|tue|wed|thu|fri,02/03/2027|25/03/2027\n");
    let mut expected = request("a", json!({"mean": vec![6; 14]}));
    expected["calendar"]["period"] = "day".into();
    expected["suppliers"] = json!([{"id": "default", "lead_time": 1, "order_weekdays": ["mon", "thu"],
        "working_weekdays": ["mon", "tue", "wed", "thu", "fri"], "closed_dates": ["2027-03-02", "2027-03-25"]}]);
    let run = desk
        .run(&format!("recommend --forecast f.csv --items i.csv {TERMS} --format jsonl"))
        .ends(0);
    assert_eq!(run.lines(), [answer(&expected)]);
    assert_eq!(run.lines()[0]["orders"][0]["arrives_on"], "2027-03-03");
}

#[test]
fn a_flag_fills_only_what_the_table_leaves_open() {
    let desk = desk();
    let mut b = plain("b");
    b["stock"]["on_hand"] = 9.into();
    desk.write("i.csv", "id,on_hand,Notes\na,,new\nb,9,\n");
    let run = desk.run(&format!("recommend --forecast f.csv --items i.csv {TERMS} --format jsonl"));
    assert_eq!(run.ends(0).says("not used: \"Notes\"").lines(), [answer(&plain("a")), answer(&b)]);
}

#[test]
fn open_orders_in_each_form() {
    let mut a = plain("a");
    a["stock"]["open_orders"] =
        json!([{"quantity": 4, "arrives_in": 0}, {"quantity": 7, "arrives_in": 1}]);
    let expected = [answer(&a), answer(&plain("b"))];
    assert_ne!(expected[0], answer(&plain("a")));
    for (flag, table) in [
        ("--open-orders", "id,quantity,arrives_in\na,4,0\na,7,1\n"),
        ("--open-orders", "SKU,Qty,Due date\na,4,1 March 2027\na,7,8.3.2027\n"),
        ("--items", "id,arrives_in_0,arrives_in_1\na,4,7\nb,0,\n"),
        ("--items", "id,arrives_week1,arrives_week2\na,4,7\nb,0,0\n"),
    ] {
        let run = desk()
            .write("t.csv", table)
            .run(&format!("recommend --forecast f.csv {flag} t.csv {TERMS} --format jsonl"));
        assert_eq!(run.ends(0).lines(), expected, "{table}");
    }
    let line = format!("recommend --forecast f.csv --open-orders t.csv {TERMS}");
    desk().write("t.csv", "id,quantity,arrives_in\n").run(&line).ends(0);
    let twice = "id,item,quantity,arrives_in\nPO-1,a,4,0\nPO-1,a,4,0\n";
    desk()
        .write("t.csv", twice)
        .run(&line)
        .ends(1)
        .says("t.csv, row 3, column id: \"PO-1\" is already");
}

#[test]
fn requests_in_json_one_or_many() {
    let (a, b) = (plain("a"), plain("b"));
    for text in [
        format!("{a}\n{b}\n"),
        format!("\u{feff}[{a},{b}]"),
        format!("{:#}", json!({"items": [a, b]})),
    ] {
        let run = desk().write("r.json", text).run("recommend r.json --format jsonl");
        assert_eq!(run.ends(0).lines(), [answer(&a), answer(&b)]);
    }
    let desk = desk();
    desk.write("r.json", a.to_string().replace("0.1", "-1"));
    desk.run("recommend r.json").ends(1).says("r.json, item 1, at /costs/holding: holding is -1");
    desk.run("recommend r.json --holding 1").ends(2).says("cannot be used with");
}
