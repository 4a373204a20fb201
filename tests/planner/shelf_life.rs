//! Shelf lives, lots and waste in tables.

use serde_json::{Value, json};

use crate::{Desk, Run, TERMS, answer, request};

const WEEKLY: &str = "id,2027-03-01,2027-03-08,2027-03-15,2027-03-22\na,9,9,9,9\n";
const COMMAND: &str = "recommend --forecast f.csv --items i.csv";

fn desk(items: &str) -> Desk {
    let desk = Desk::default();
    desk.write("f.csv", WEEKLY).write("i.csv", items);
    desk
}

fn run(desk: &Desk, more: &str) -> Run {
    desk.run(&format!("{COMMAND} {TERMS} {more}"))
}

fn result(desk: &Desk, more: &str) -> Value {
    run(desk, &format!("{more} --format jsonl")).ends(0).lines().remove(0)
}

/// Each pack lasts for longer than the lives of these tests, so every life gives another answer.
fn with_life(life: Value) -> Value {
    let mut request = request("a", json!({"mean": [9, 9, 9, 9]}));
    request["shelf_life"] = life;
    request["suppliers"][0]["unit_price"] = 1.into();
    request["suppliers"][0]["pack_sizes"] = json!([40]);
    request
}

#[test]
fn a_life_in_any_unit_gives_the_apis_answer() {
    for (title, cell, more, life) in [
        ("Shelf life (days)", "14", "", json!({"periods": 2})),
        ("Expiry days", "10", "", json!({"days": 10})),
        ("Shelf Life Weeks", "3", "", json!({"periods": 3})),
        ("shelf_life_months", "1", "", json!({"days": 30})),
        ("shelf_life_periods", "2", "--shelf-life-days 3", json!({"periods": 2})),
        ("Shelf life", "3", "--column shelf_life=Shelf_life", json!({"periods": 3})),
        ("Shelf life", "10", "--column shelf_life_days=Shelf_life", json!({"days": 10})),
        ("Shelf life (days)", "21", "--shelf-life 1", json!({"periods": 3})),
        ("Shelf life (days)", "", "--shelf-life 2", json!({"periods": 2})),
    ] {
        let desk = desk(&format!("id,unit_price,pack_size,{title}\na,1,40,{cell}\n"));
        assert_eq!(result(&desk, more), answer(&with_life(life)), "{title} {more}");
    }
}

#[test]
fn lots_open_orders_and_suppliers_keep_their_own_dates() {
    let desk = desk(
        "id,on_hand,supplier,unit_price,pack_size,Shelf life (days),LIFO share,Disposal cost\n\
         a,30,far,1,40,14,25%,0.2\na,,near,1.5,40,21,,\n",
    );
    desk.write(
        "lots.csv",
        "id;Item;Qty on hand;Received;Best before\n\
         1;a;20;15.02.2027;07.03.2027\n2;a;6;22.02.2027;14.03.2027\n3;a;4;22.02.2027;\n",
    )
    .write("open.csv", "id,quantity,ETA,Use by\na,12,2027-03-08,2027-03-14\n");
    let mut request = with_life(json!({"periods": 2, "newest_first_share": 0.25}));
    request["costs"]["disposal"] = 0.2.into();
    request["stock"] = json!({"on_hand": 30,
        "lots": [{"quantity": 20, "expires_in": 0}, {"quantity": 6, "expires_in": 1}],
        "open_orders": [{"quantity": 12, "arrives_in": 1, "expires_in": 1}]});
    request["suppliers"] = json!([
        {"id": "far", "lead_time": 1, "unit_price": 1, "pack_sizes": [40]},
        {"id": "near", "lead_time": 1, "unit_price": 1.5, "pack_sizes": [40],
         "shelf_life": {"periods": 3}}]);
    let (tables, expected) = ("--lots lots.csv --open-orders open.csv", answer(&request));
    assert_eq!(result(&desk, tables), expected);

    let (sheet, outlook) = (run(&desk, tables), &expected["explanation"]["shelf_life"]);
    assert!(sheet.out.lines().next().unwrap().ends_with(",attention,expected_waste,waste_cost"));
    assert!(sheet.column("attention")[0].contains("expiring"));
    // Of 30 on hand, 11 or more of the first lot go unsold, and 9 sell in a week.
    assert!(sheet.column("periods_of_cover")[0].parse::<f64>().unwrap() < 19.0 / 9.0);
    for title in ["expected_waste", "waste_cost"] {
        assert_eq!(sheet.column(title)[0].parse().ok(), outlook[title].as_f64());
    }
}

#[test]
fn one_date_in_the_items_table_is_for_all_the_stock() {
    let desk = desk("id,unit_cost,pack_size,shelf_life_days,Best before\na,1,40,14,2027-03-07\n");
    run(&desk, "").ends(2).says("--column expires_on=\"Best before\"").says("--lots");
    let mut request = with_life(json!({"periods": 2}));
    request["stock"]["lots"] = json!([{"quantity": 3, "expires_in": 0}]);
    // Waste is not free where only the unit's cost is known.
    assert_eq!(result(&desk, "--column expires_on=Best_before"), answer(&request));
}

#[test]
fn goods_that_keep_are_planned_and_written_as_before() {
    let desk = desk("id,shelf_life_days,Best before\na,,\n");
    let flags = "--newest-first-share 0.5 --disposal 1";
    assert_eq!(result(&desk, flags), answer(&request("a", json!({"mean": [9, 9, 9, 9]}))));
    assert!(!run(&desk, flags).out.contains("waste"));
}

#[test]
fn a_column_that_may_be_about_expiry_stops_the_run() {
    for (titles, cells, advice) in [
        ("Shelf life", "10", "--column shelf_life_days=\"Shelf life\""),
        ("Total shelf life", "10", "--column shelf_life_days="),
        ("Remaining shelf life", "10", "--column shelf_life_days="),
        ("Shelf life (hours)", "48", "--ignore-column"),
        ("Days to expiry", "3", "--ignore-column"),
        ("shelf_life_periods,Shelf life unit", "2,M", "--ignore-column \"Shelf life unit\""),
        ("shelf_life_days,Next expiry", "14,2027-03-07", "--column expires_on="),
        ("shelf_life_days,LIFO %", "14,30", "--column newest_first_share="),
    ] {
        run(&desk(&format!("id,{titles}\na,{cells}\n")), "").ends(2).says(advice);
    }
    let desk = desk("id,shelf_life_days\na,14\n");
    desk.write("t.csv", "id,quantity,arrives_in,Vendor expiry\na,2,1,2027-03-14\n");
    run(&desk, "--open-orders t.csv").ends(2).says("--column expires_on=\"Vendor expiry\"");
    desk.write("t.csv", "id,quantity,Date\na,2,2027-03-14\n");
    run(&desk, "--lots t.csv").ends(2).says("no column expires_on");
    desk.write("t.csv", "id,quantity,Remaining qty,Expiry\na,3,2,2027-03-14\n");
    run(&desk, "--lots t.csv").ends(2).says("still in stock");
}

#[test]
fn faults_name_their_cells() {
    let fault = |life: &str, lots: &str| {
        let desk = desk(&format!("id,unit_price,Shelf life (days)\na,1,{life}\n"));
        desk.write("lots.csv", format!("id,quantity,Expiry\n{lots}"));
        run(&desk, "--lots lots.csv").ends(1)
    };
    let lot = "a,1,2027-03-07\n";
    fault("0", lot).says("i.csv, row 2, column Shelf life (days): a shelf life must be");
    fault("99999", lot).says("i.csv, row 2, column Shelf life (days)");
    fault("", lot).says("shelf_life is missing");
    fault("14", "a,9,2027-03-07\n").says("lots.csv, row 2").says("on_hand is 3");
    fault("14", &format!("{lot}a,-1,2027-03-14\n")).says("lots.csv, row 3, column quantity");
    fault("14", &format!("{lot}a,1,soon\n")).says("lots.csv, row 3, column Expiry");
    fault("14", "A,1,2027-03-07\n").says("lots.csv, row 2").says("letter for letter");

    let desk = desk("id,shelf_life_days\na,10\n");
    desk.write("f.csv", "id,period,mean\na,0,9\na,1,9\na,2,9\n");
    run(&desk, "").ends(1).says("column shelf_life_days: the demand has no dates");
}

#[test]
fn a_simulation_counts_the_lot_that_expires() {
    let desk = desk("id,on_hand,unit_price,shelf_life_days,expires_in\na,30,2,14,0\n");
    desk.write("sold.csv", "id,2027-03-01,2027-03-08\na,9,0\n");
    let line = COMMAND.replace("recommend", "simulate");
    let line = format!("{line} {TERMS} --actual sold.csv --policy order_up_to,level=0");
    let run = desk.run(&line).ends(0);
    assert_eq!([run.column("waste"), run.column("waste_cost")], [["21"], ["42"]]);
    assert_eq!(desk.run(&format!("{line} --table periods")).column("waste"), ["21", "0"]);
}
