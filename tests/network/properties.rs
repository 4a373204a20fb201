//! What must hold for any product.

use serde_json::{Value, json};

use crate::problem::{random, unexplained};
use crate::{alone, list, plan, purchase};

fn orders(result: &Value) -> Vec<&Value> {
    list(&result["stores"])
        .iter()
        .chain([&result["warehouse"]])
        .map(|place| &place["orders"])
        .collect()
}

#[test]
fn with_endless_stock_each_store_is_answered_as_by_itself() {
    for seed in 100..120 {
        let mut item = random(seed);
        item["warehouse"]["stock"] = json!({"on_hand": 1_000_000});
        item["warehouse"]["explain"] = "none".into();
        item["warehouse"]["rules"] = json!({});
        // At a season's end, what the warehouse has paid for is a cost wherever it is left.
        for store in item["stores"]
            .as_array_mut()
            .unwrap()
            .iter_mut()
            .filter(|own| own["horizon_end"] == "stop")
        {
            store["costs"]["salvage"] = 0.into();
            store["suppliers"][0]["unit_price"] = 0.into();
        }
        let result = plan(&item);
        assert_eq!(purchase(&result), 0.0, "{item}");
        for (store, reply) in list(&item["stores"]).iter().zip(list(&result["stores"])) {
            let mut reply = reply.clone();
            reply["explanation"].as_object_mut().unwrap().remove("shipment");
            reply["explanation"]["reasons"]
                .as_array_mut()
                .unwrap()
                .retain(|own| own["code"] != "shipped_in_full");
            assert_eq!(reply, alone(store), "{item}");
        }
    }
}

#[test]
fn the_order_of_the_stores_changes_nothing() {
    for seed in 200..225 {
        let mut item = unexplained(random(seed));
        if seed % 2 == 0 {
            item["stores"]
                .as_array_mut()
                .unwrap()
                .iter_mut()
                .for_each(|own| _ = own.as_object_mut().unwrap().remove("id"));
        }
        let mut expected = plan(&item);
        item["stores"].as_array_mut().unwrap().reverse();
        expected["stores"].as_array_mut().unwrap().reverse();
        assert_eq!(plan(&item), expected, "{item}");
    }
}

#[test]
fn explaining_changes_no_order() {
    for seed in 300..315 {
        let item = random(seed);
        assert_eq!(orders(&plan(&item)), orders(&plan(&unexplained(item.clone()))), "{item}");
    }
}

#[test]
fn many_stores_get_the_same_bytes_on_any_number_of_threads() {
    let mut item = unexplained(random(1));
    let stores = (400..420).flat_map(|seed| list(&unexplained(random(seed))["stores"]).to_vec());
    let named = |(index, mut store): (usize, Value)| {
        (store["id"], store["horizon_end"]) = (index.to_string().into(), "continue".into());
        store
    };
    item["stores"] = stores.enumerate().map(named).collect();
    item["warehouse"] = json!({"id": "dc", "stock": {"on_hand": 200}, "costs": {"holding": 0.05}, "suppliers": [{"id": "mill", "lead_time": 2}]});
    let [one, three] = [1, 3].map(|threads| {
        rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .build()
            .unwrap()
            .install(|| plan(&item))
    });
    assert!(list(&item["stores"]).len() > 32);
    assert_eq!(one, three);
}
