//! A fault is reported where it lies, and spoils no more than it must.

use std::time::Duration;

use replenish::api::network::network;
use replenish::stop::Stop;
use serde_json::{Value, json};

use crate::{codes, list, plan, product, send, store, with};

fn good() -> Value {
    let calendar = json!({"calendar": {"start": "2027-01-04", "period": "day"}});
    product(
        30,
        json!({"lead_time": 2}),
        ["a", "b", "c"].map(|id| with(store(5, json!({"id": id})), calendar.clone())),
    )
}

fn pointers(place: &Value) -> Vec<&str> {
    list(&place["error"]["errors"]).iter().map(|fault| fault["pointer"].as_str().unwrap()).collect()
}

#[test]
fn a_bad_store_is_left_out_and_the_warehouse_says_so() {
    let mut without = good();
    without["stores"].as_array_mut().unwrap().remove(2);
    let expected = plan(&without);
    for (change, pointer) in [
        (json!({"costs": {"holding": -1}}), "/costs/holding"),
        (json!({"stock": {"on_hand": "many"}}), "/stock/on_hand"),
        (json!({"colour": 1}), "/colour"),
        (json!({"method": "rdp"}), "/method"),
        (json!({"quantity_step": 0.5}), "/quantity_step"),
        (json!({"calendar": {"start": "2027-01-05"}}), "/calendar"),
        (json!({"id": "a"}), "/id"),
        (json!(7), ""),
    ] {
        let mut item = good();
        item["stores"][2] = with(item["stores"][2].take(), change);
        let result = send(&item);
        assert_eq!(pointers(&result["stores"][2]), [pointer], "{result}");
        assert_eq!(codes(&result["warehouse"]["warnings"]), ["item_left_out"]);
        assert_eq!(result["warehouse"]["orders"], expected["warehouse"]["orders"]);
        assert_eq!(list(&result["stores"])[..2], *list(&expected["stores"]));
    }
}

#[test]
fn a_bad_warehouse_refuses_its_item_and_no_other() {
    for (change, pointer) in [
        (json!({"warehouse": {"costs": {"holding": -1}}}), "/warehouse/costs/holding"),
        (json!({"warehouse": {"stock": {"on_hand": []}}}), "/warehouse/stock/on_hand"),
        (json!({"warehouse": {"id": ""}}), "/warehouse/id"),
        (json!({"warehouse": {"shelf_life": {"periods": 5}}}), "/warehouse/shelf_life"),
        (
            json!({"warehouse": {"stock": {"lots": [{"quantity": 1, "expires_in": 2}]}}}),
            "/warehouse/shelf_life",
        ),
        (
            json!({"warehouse": {"forecast": {"mean": [1, 1, 1]}, "costs": {"shortage": 1}}}),
            "/warehouse/unmet_demand",
        ),
        (
            json!({"warehouse": {"forecast": {"mean": [1, 1, 1]}, "unmet_demand": "lost"}}),
            "/warehouse/costs/shortage",
        ),
        (
            json!({"warehouse": {"rules": {"average_fill_rate": 0.9}}}),
            "/warehouse/rules/average_fill_rate",
        ),
        (json!({"warehouse": {"suppliers": [{"id": "dc"}]}}), "/warehouse/suppliers/0/id"),
        (
            json!({"warehouse": {"suppliers": [{"id": "mill", "lead_time": 365, "review_period": 365}]}}),
            "/stores",
        ),
        (json!({"stores": []}), "/stores"),
        (json!({"stores": vec![json!({}); 10_001]}), "/stores"),
        (json!({"shared_paths": "yes"}), "/shared_paths"),
    ] {
        let body =
            json!({"items": [with(with(good(), json!({"id": "x"})), change), good()]}).to_string();
        let results = json!(network(body.as_bytes(), &Stop::default()).unwrap().results);
        assert_eq!(
            (pointers(&results[0]), &results[0]["id"]),
            (vec![pointer], &json!("x")),
            "{}",
            results[0]
        );
        assert_eq!(results[1], plan(&good()));
    }
}

#[test]
fn shared_paths_need_the_same_paths_everywhere() {
    let paths = |count: usize| json!({"samples": Vec::from_iter((0..count).map(|path| [path; 6]))});
    let weighted = with(paths(3), json!({"weights": [1, 2, 3]}));
    for other in [paths(4), json!({"mean": [3, 3, 3]}), weighted] {
        let mut item = with(good(), json!({"shared_paths": true}));
        (0..3).for_each(|store| {
            item["stores"][store]["forecast"] = if store == 0 { other.clone() } else { paths(3) }
        });
        let result = send(&item);
        assert_eq!(
            [0, 1].map(|store| pointers(&result["stores"][store])),
            [vec!["/forecast"], vec![]]
        );
    }
}

#[test]
fn a_store_that_does_not_name_the_warehouse_orders_alone_and_is_warned() {
    let mut item = good();
    item["stores"][0]["suppliers"][0]["id"] = "DC".into();
    let result = plan(&item);
    assert_eq!(
        (codes(&result["stores"][0]["warnings"]), &result["stores"][0]["quantity"]),
        (vec!["supplier_left_out"], &json!(5))
    );
    assert_eq!(result["warehouse"]["explanation"]["warehouse"]["shipped"], 10);
}

#[test]
fn a_warehouse_whose_stores_are_all_bad_buys_nothing() {
    let result = send(&with(good(), json!({"stores": [{"id": "a"}]})));
    assert_eq!(
        (&result["warehouse"]["quantity"], codes(&result["warehouse"]["warnings"])),
        (&json!(0), vec!["item_left_out"])
    );
}

#[test]
fn extreme_figures_get_a_plan() {
    let huge = json!({"forecast": {"samples": [[1e9, 0, 1e9], [5e8, 1e9, 0]]}, "costs": {"holding": 1e12, "shortage": 1e12}});
    let free = json!({"costs": {"holding": 0, "shortage": 0}});
    let tiny =
        json!({"forecast": {"samples": [[1e-9, 0, 0], [0, 0, 0]]}, "costs": {"holding": 1e-12}});
    for change in [
        huge,
        free,
        tiny,
        json!({"forecast": {"samples": [[0]]}}),
        json!({"suppliers": [{"id": "dc", "order_periods": []}]}),
    ] {
        for (on_hand, holding) in [(0, 0.0), (1_000_000_000, 1e12), (7, 0.05)] {
            let item = product(
                on_hand,
                json!({"lead_time": 1}),
                [store(5, change.clone()), store(3, json!({}))],
            );
            plan(&with(item, json!({"warehouse": {"costs": {"holding": holding}}})));
        }
    }
}

#[test]
fn work_that_is_stopped_gives_no_plan() {
    let body = json!({"items": [good()]}).to_string();
    let problem = network(body.as_bytes(), &Stop::default().within(Duration::ZERO)).unwrap_err();
    assert_eq!(
        json!(problem),
        json!(replenish::api::problem::Problem::from(replenish::stop::Stopped))
    );
}
