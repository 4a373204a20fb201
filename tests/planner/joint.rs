//! `replenish joint`, and shared terms in `replenish simulate`.

use replenish::api::joint::joint;
use replenish::stop::Stop;
use serde_json::{Value, json};

use crate::common::Server;
use crate::{Desk, TERMS, request, written};

const COMMAND: &str = "joint --forecast f.csv --items i.csv --suppliers s.csv";

fn desk() -> Desk {
    let desk = Desk::default();
    desk.write("f.csv", "id,2027-03-01,2027-03-08,2027-03-15\na,9,9,9\nb,4,5,6\n")
        .write("i.csv", "id,supplier,unit_price,unit_weight\na,acme,10,2\nb,acme,3,0.5\n")
        .write(
            "s.csv",
            "Supplier;Order cost;Min value;Max weight;Truck cost\nacme;7,5;450;120;4\n",
        );
    desk
}

#[test]
fn tables_give_the_apis_answer_here_and_through_a_service() {
    let item = |id: &str, means: Value, price: f64, weight: f64| {
        let mut item = request(id, json!({"mean": means}));
        item["suppliers"] = json!([{"id": "acme", "lead_time": 1, "unit_price": price}]);
        item["unit_weight"] = weight.into();
        item
    };
    let terms = json!({"id": "acme", "order_cost": 7.5, "min_value": 450,
        "truck": {"max_weight": 120, "cost": 4}});
    let items = [item("a", json!([9, 9, 9]), 10.0, 2.0), item("b", json!([4, 5, 6]), 3.0, 0.5)];
    let request = json!({"items": items, "suppliers": [terms], "budget": 460});
    let expected = written(joint(request.to_string().as_bytes(), &Stop::default()).unwrap());
    assert!(expected["purchase_orders"][0]["value"].as_f64().unwrap() >= 450.0);

    let (desk, server) = (desk(), Server::start());
    desk.write("request.json", request.to_string());
    let tables = format!("{COMMAND} {TERMS} --budget 460");
    for line in [&tables, &format!("{tables} --server {}", server.url), "joint request.json"] {
        assert_eq!(desk.run(&format!("{line} --format json")).ends(0).lines()[0], expected);
    }
    let lines = desk.run(&format!("{tables} --table lines")).ends(0);
    assert_eq!(lines.column("id"), ["a", "b"]);
    assert_eq!(lines.column("quantity")[0], expected["results"][0]["quantity"].to_string());
}

#[test]
fn a_bad_item_is_named_on_its_purchase_order() {
    for (row, column) in [("b,acme,three,0.5", "unit_price"), ("b,acme,3,", "unit_weight")] {
        let desk = desk();
        let run = desk.edit("i.csv", "b,acme,3,0.5", row).run(&format!("{COMMAND} {TERMS}"));
        let run = run.ends(1).says("acme: warning: planned without b");
        let errors = run.column("error");
        assert!(errors[0].is_empty() && errors[1].contains("i.csv, row 3"), "{errors:?}");
        assert!(errors[1].contains(column), "{errors:?}");
    }
}

#[test]
fn bad_terms_stop_the_run_and_name_their_cell() {
    let run = |from, to| desk().edit("s.csv", from, to).run(&format!("{COMMAND} {TERMS}")).ends(2);
    run("450", "-450").says("s.csv, row 2").says("Min value");
    run("450", "lots").says("s.csv, row 2").says("Min value");
    desk().run(&format!("{COMMAND} {TERMS} --budget -1")).ends(2).says("--budget");
    desk().run(&format!("joint --forecast f.csv {TERMS}")).ends(2).says("--suppliers or --budget");
}

#[test]
fn a_simulation_with_suppliers_compares_the_joint_policy() {
    let line = format!("{} {TERMS} --replications 2", COMMAND.replace("joint", "simulate"));
    let run = desk().run(&line).ends(0).says("strict min_value");
    assert_eq!(run.column("policy"), ["engine", "joint"]);
}
