//! The items table as an ERP exports it.

use serde_json::{Value, json};

use crate::{Desk, Run, answer, request};

const COSTS: &str = "--holding 0.1 --shortage 4";

fn run(items: &str, flags: &str) -> Run {
    let desk = Desk::default();
    desk.write("f.csv", "sku,2027-03-01,2027-03-08,2027-03-15,2027-03-22\n2,5,8,30,9\n")
        .write("i.csv", items);
    desk.write("dated.csv", "item,quantity,arrives_in\n2,4,0\n")
        .write("undated.csv", "item,quantity\n2,7\n");
    desk.write("customers.csv", "Order,SKU,Qty,Due date\nS1,2,20,2027-03-08\nS1,2,5,2027-03-15\n");
    desk.run(&format!("recommend --forecast f.csv --items i.csv --unmet-demand lost {flags}"))
}

#[track_caller]
fn check(items: &str, flags: &str, change: impl FnOnce(&mut Value)) -> Run {
    let mut expected = request("2", json!({"mean": [5, 8, 30, 9]}));
    change(&mut expected);
    let run = run(items, &format!("{flags} --format jsonl")).ends(0);
    assert_eq!(run.lines(), [answer(&expected)], "{items}");
    run
}

#[test]
fn usual_spellings_are_read() {
    let titles = "Material Number,Name,Qty On Hand,Vendor Name,Vendor No.,Lead time (days),Units per case,Min. Order Qty,Purchase price";
    check(&format!("{titles}\n2,Mug,3,Acme,V7,14,6,12,2\n"), COSTS, |request| {
        request["suppliers"] = json!([{"id": "V7", "lead_time": 2, "pack_sizes": [6], "min_order": 12, "unit_price": 2}]);
    });
    check("id,Closing stock,Lead time (weeks)\n2,3,1\n", &format!("{COSTS} --lead-time 3"), |_| {});
}

#[test]
fn a_lead_time_in_days_keeps_its_day() {
    check("id,on_hand,lead_time_days,on_order\n2,3,10,7\n", COSTS, |request| {
        request["suppliers"] = json!([{"id": "default", "lead_time_days": 10}]);
        request["stock"]["open_orders"] = json!([{"quantity": 7, "arrives_on": "2027-03-11"}]);
    });
}

#[test]
fn customer_orders_are_demand_and_are_counted_once() {
    let flags = |more: &str| format!("{COSTS} --on-hand 3 --lead-time 1 {more}");
    let now = json!({"quantity": 2, "due_in": 0});
    check("id,Allocated\n2,2\n", &flags(""), |request| request["customer_orders"] = json!([now]));
    check(
        "id,Reserved\n2,27\n",
        &flags("--customer-orders customers.csv --includes-customer-orders yes"),
        |request| {
            request["forecast"]["includes_customer_orders"] = true.into();
            request["customer_orders"] =
                json!([{"quantity": 20, "due_in": 1}, {"quantity": 5, "due_in": 2}, now]);
        },
    );
    run("id\n02\n", &flags("--customer-orders customers.csv --only-listed"))
        .ends(1)
        .says("customers.csv, row 2: there is no item");
    run("id,Available,Reserved\n2,3,2\n", &flags("--column on_hand=Available"))
        .ends(2)
        .says("leaves out \"Reserved\" already");
}

#[test]
fn a_row_number_does_not_name_the_item() {
    let flags = format!("{COSTS} --lead-time 1 --only-listed");
    let run = run("id,sku,on_hand\n1,2,3\n2,9,500\n", &flags).says("not by \"id\"");
    assert_eq!((&*run.column("id")[0], &*run.column("on_hand")[0]), ("2", "3"));
    check("id,product,on_hand\n2,Mug,3\n", &flags, |_| {});
}

#[test]
fn undated_units_arrive_with_the_lead_time_and_are_counted_once() {
    let flags = |more: &str| format!("{COSTS} --on-hand 3 --lead-time 1 {more}");
    let (late, early) =
        (json!({"quantity": 7, "arrives_in": 1}), json!({"quantity": 4, "arrives_in": 0}));
    for (items, more, orders) in [
        ("id,On order\n2,7\n", "", json!([late])),
        ("id,In transit\n2,7\n", "", json!([late])),
        ("id\n2\n", "--open-orders undated.csv", json!([late])),
        ("id,On order\n2,11\n", "--open-orders dated.csv", json!([early, late])),
        ("id,On order,In transit\n2,7,5\n", "--on-order-includes-transit yes", json!([late])),
        ("id,On order,In transit\n2,4,3\n", "--on-order-includes-transit no", json!([late])),
    ] {
        check(items, &flags(more), |request| request["stock"]["open_orders"] = orders)
            .says("7 on order without a date");
    }
    check("id,On order\n2,4\n", &flags("--open-orders dated.csv"), |request| {
        request["stock"]["open_orders"] = json!([early])
    });
    assert!(run("id,On order\n2,7\n", &flags("")).column("warnings")[0].contains("2027-03-08"));
    run("id,On order,In transit\n2,7,5\n", &flags("")).ends(1).says("--on-order-includes-transit");
}

#[test]
fn a_column_that_probably_changes_the_order_stops_the_run() {
    let flags = format!("{COSTS} --on-hand 3 --lead-time 1");
    for (title, name) in [
        ("Available", "on_hand"),
        ("Outstanding POs", "on_order"),
        ("Cases on order", "on_order"),
        ("Inbound units", "in_transit"),
        ("Bottles per box", "pack_size"),
        ("Vendor lead time", "lead_time"),
        ("Supplier MOQ", "min_order"),
    ] {
        run(&format!("id,{title}\n2,12\n"), &flags)
            .ends(2)
            .says(&format!("--column {name}=\"{title}\""));
    }
    check("id,Last ordered,Price per case,Selling price incl. VAT\n2,12,30,9\n", &flags, |_| {});
}

#[test]
fn costs_are_derived_from_prices_unless_they_are_given() {
    let items = "id,on_hand,lead_time,unit_price,Retail price\n2,3,1,20.8,24.8\n";
    let priced = |request: &mut Value| request["suppliers"][0]["unit_price"] = 20.8.into();
    check(items, "--holding-rate 25%", priced)
        .says("25% a year of the price 20.8, which is 0.1 a week")
        .says("the margin, 24.8 less 20.8");
    check(&items.replace("24.8", "99"), &format!("{COSTS} --holding-rate 90%"), priced);
    check(items, "--holding 0.1 --fill-rate 0.9", |request| {
        priced(request);
        (request["costs"], request["rules"]) = (json!({"holding": 0.1}), json!({"fill_rate": 0.9}));
    });
    check(items, "--holding 0.1 --average-fill-rate 97%", |request| {
        priced(request);
        (request["costs"], request["rules"]) =
            (json!({"holding": 0.1}), json!({"average_fill_rate": 0.97}));
    });
    run(items, "--holding-rate 25").ends(1).says("write it as 25%");
    run(&items.replace("24.8", "19"), "--holding 0.1").ends(1).says("column Retail price");
    run("id,on_hand\n2,3\n", "--holding-rate 25% --shortage 4").ends(1).says("needs a unit_price");
}
