//! A warehouse and its stores, against Clark and Scarf, brute force and a separate checker.

mod bad_input;
mod cases;
mod checker;
#[path = "../common/claims.rs"]
mod claims;
#[path = "../common/json.rs"]
mod json;
mod problem;
mod properties;
mod references;
mod sentences;
mod steady;

use json::{codes, list, number, with};
use replenish::api::{network::network, orders::recommend};
use replenish::stop::Stop;
use serde_json::{Value, json};

/// One product's result, which may be a refusal.
fn send(item: &Value) -> Value {
    let reply = network(json!({"items": [item]}).to_string().as_bytes(), &Stop::default());
    json!(reply.unwrap().results[0])
}

/// A result that has passed the checker.
fn plan(item: &Value) -> Value {
    let result = send(item);
    if let Err(fault) = checker::check(item, &result) {
        panic!("{fault}\n{item}\n{result}");
    }
    result
}

/// What the store would be told by itself.
fn alone(store: &Value) -> Value {
    json!(recommend(store.to_string().as_bytes(), &Stop::default()).unwrap())
}

fn shipment(store: &Value) -> f64 {
    let from_warehouse = list(&store["orders"]).iter().find(|order| order["supplier"] == "dc");
    from_warehouse.map_or(0.0, |order| number(&order["quantity"]))
}

fn shipments(result: &Value) -> Vec<f64> {
    list(&result["stores"]).iter().map(shipment).collect()
}

fn purchase(result: &Value) -> f64 {
    number(&result["warehouse"]["quantity"])
}

/// An empty store that surely sells so much in each of 12 periods, and is supplied at once.
fn store(demand: u32, changes: Value) -> Value {
    let plain = json!({"forecast": {"samples": [vec![demand; 12]]}, "stock": {"on_hand": 0},
        "costs": {"holding": 0.1, "shortage": 10}, "unmet_demand": "lost", "suppliers": [{"id": "dc"}]});
    with(plain, changes)
}

/// A product whose warehouse has this stock, and a supplier with these terms.
fn product(on_hand: u32, terms: Value, stores: impl IntoIterator<Item = Value>) -> Value {
    let supplier = with(json!({"id": "mill"}), terms);
    json!({"warehouse": {"id": "dc", "stock": {"on_hand": on_hand}, "costs": {"holding": 0.05},
        "suppliers": [supplier]}, "stores": Vec::from_iter(stores)})
}
