//! The released examples and settings.

use std::path::Path;

use replenish::server::Settings;
use serde_json::Value;

use crate::common::Server;
use crate::example;

/// Each example, its route, and a part of the reply that shows that it was answered.
const ROUTES: [(&str, &str, &str); 12] = [
    ("order", "orders/recommend", "/orders/0/quantity"),
    ("order-oh-ieca", "orders/recommend", "/quantity"),
    ("batch", "orders/batch", "/results/0/quantity"),
    ("joint", "orders/joint", "/purchase_orders/0/lines/0"),
    ("promotion", "promotions/optimize", "/purchase_order/0"),
    ("promotion-frontier", "promotions/frontier", "/points/1"),
    ("promotion-score", "promotions/score", "/proposed/totals"),
    ("simulation", "simulations", "/policies/1"),
    ("simulation-delta", "simulations", "/delta"),
    ("kpis", "kpis", "/items/0"),
    ("forecasts", "forecasts", "/results/0/mean/0"),
    ("classify", "problems/classify", "/notation"),
];

#[test]
fn every_example_is_still_answered() {
    let server = Server::start();
    for (name, route, part) in ROUTES {
        let response = server.send(&format!("/v1/{route}"), example(name));
        let (status, reply): (_, Value) = (response.status(), response.json().unwrap());
        assert!(status == 200 && reply.pointer(part).is_some(), "{name}: {reply}");
        assert!(!reply.to_string().contains("\"error\":"), "{name}: {reply}");
    }
}

#[test]
fn the_routes_outside_the_spec_are_still_served() {
    let server = Server::start();
    for path in ["/", "/docs", "/openapi.json"] {
        assert_eq!(server.get(path).status(), 200, "{path}");
    }
}

#[test]
fn the_file_of_settings_still_loads_and_holds_the_defaults() {
    let loaded = Settings::load(Some(Path::new("tests/released/settings.toml")), [], []).unwrap();
    assert_eq!(format!("{loaded:?}"), format!("{:?}", Settings::default()));
}

#[test]
fn every_variable_still_sets_its_setting() {
    for line in include_str!("settings.toml").lines() {
        let (name, default) = line.split_once(" = ").unwrap();
        let value = match name {
            "listen" => "127.0.0.1:81".into(),
            "api_keys" => continue, // Its value is hidden; the next test has it.
            "api_keys_file" => "keys.txt".into(),
            "allow_unauthenticated" => "true".into(),
            "cors_origins" => "https://shop.example".into(),
            "log_level" => "debug".into(),
            "log_format" => "json".into(),
            _ => (default.parse::<u64>().unwrap() + 1).to_string(),
        };
        let variable = (format!("REPLENISH_{}", name.to_uppercase()), value.clone());
        let settings = format!("{:?}", Settings::load(None, [variable], []).unwrap());
        let shown =
            settings.split_once(&format!(" {name}: ")).unwrap().1.split(',').next().unwrap();
        assert!(shown.to_lowercase().contains(&value), "{name} is {shown}, not {value}");
    }
}

#[test]
fn the_variable_of_keys_still_closes_the_service() {
    let key = "a-key-of-the-released-form";
    let variable = ("REPLENISH_API_KEYS".into(), format!("erp:{key}"));
    let server = Server::with(|settings| *settings = Settings::load(None, [variable], []).unwrap());
    assert_eq!(server.send("/v1/orders/recommend", example("order")).status(), 401);
    let request = server.client.post(format!("{}/v1/orders/recommend", server.url));
    let request = request.bearer_auth(key).header("content-type", "application/json");
    assert_eq!(request.body(example("order")).send().unwrap().status(), 200);
}
