//! The order routes: replies, refusals and limits.

use serde_json::{Value, json};

use crate::common::{Server, faults};

const RECOMMEND: &str = "/v1/orders/recommend";
const BATCH: &str = "/v1/orders/batch";

fn item() -> Value {
    json!({
        "forecast": {"samples": [[4, 4, 4]]},
        "stock": {"on_hand": 0, "open_orders": [{"quantity": 0, "arrives_in": 0}]},
        "costs": {"holding": 1, "shortage": 9},
        "unmet_demand": "lost",
        "suppliers": [{"id": "a"}],
        "explain": "none",
    })
}

/// The item with a value at each pointer.
fn changed(changes: &[(&str, Value)]) -> Value {
    let mut item = item();
    for (pointer, value) in changes {
        let place =
            pointer.split('/').skip(1).fold(&mut item, |place, key| match key.parse::<usize>() {
                Ok(index) => &mut place[index],
                Err(_) => &mut place[key],
            });
        *place = value.clone();
    }
    item
}

#[test]
fn every_fault_is_reported_at_once_whatever_its_kind() {
    let request = json!({
        "forecast": {"samples": [[1, 2], [1], [1, "2"]], "spread": 0.5},
        "stock": {"open_orders": [{"id": "x", "quantity": -1, "arrives_in": 1.5}, {"id": "x", "quantity": 1}]},
        "costs": {"holding": -1, "shortage": "9"},
        "unmet_demand": "Lost",
        "suppliers": [{"id": "a", "leadtime": 2, "min_order": 9, "max_order": 5}],
    });
    let (status, problem) = Server::start().post(RECOMMEND, &request);
    assert_eq!((status, &problem["code"]), (422, &json!("invalid_request")));
    let expected = [
        ("/costs/holding", "out_of_range"),
        ("/costs/shortage", "wrong_type"),
        ("/forecast/samples/1", "wrong_length"),
        ("/forecast/samples/2/1", "wrong_type"),
        ("/forecast/spread", "out_of_range"),
        ("/stock/on_hand", "missing_field"),
        ("/stock/open_orders/0/arrives_in", "wrong_type"),
        ("/stock/open_orders/0/quantity", "out_of_range"),
        ("/stock/open_orders/1/arrives_in", "missing_field"),
        ("/stock/open_orders/1/id", "duplicate"),
        ("/suppliers/0/leadtime", "unknown_field"),
        ("/suppliers/0/min_order", "conflict"),
        ("/unmet_demand", "invalid_value"),
    ];
    assert_eq!(faults(&problem), expected);
    let details = problem["errors"].to_string();
    assert!(
        details.contains(r#"did you mean \"lead_time\""#)
            && details.contains("holding is -1; it must be 0 or more"),
        "{details}"
    );
}

#[test]
fn contradictions_name_both_fields() {
    let server = Server::start();
    let weekly = json!({"start": "2027-03-01", "period": "week"});
    let daily = json!({"start": "2027-03-01", "period": "day"});
    let cases: [(&[(&str, Value)], &str); 14] = [
        (
            &[("/suppliers/0/min_order", json!(9)), ("/suppliers/0/max_order", json!(5))],
            "max_order",
        ),
        (
            &[("/suppliers/0/max_order", json!(5)), ("/suppliers/0/pack_sizes", json!([6]))],
            "pack_sizes",
        ),
        (&[("/suppliers/0/order_weekdays", json!(["mon"]))], "calendar"),
        (
            &[("/suppliers/0/working_weekdays", json!(["mon"])), ("/calendar", weekly)],
            "calendar.period",
        ),
        (
            &[
                ("/suppliers/0/order_weekdays", json!(["tue"])),
                ("/suppliers/0/review_period", json!(7)),
                ("/calendar", daily),
            ],
            "review_period",
        ),
        (
            &[("/suppliers/0/order_periods", json!([0])), ("/suppliers/0/review_period", json!(2))],
            "review_period",
        ),
        (
            &[
                ("/suppliers/0/lead_time_probabilities", json!([1])),
                ("/suppliers/0/lead_time", json!(0)),
            ],
            "lead_time are",
        ),
        (&[("/suppliers/0/pack_sizes", json!([2.5]))], "quantity_step"),
        (&[("/stock/open_orders/0/arrives_on", json!("2027-03-01"))], "arrives_in"),
        (&[("/forecast/mean", json!([1, 1, 1]))], "samples"),
        (&[("/forecast/correlation", json!(0.5))], "samples"),
        (&[("/backorder_share", json!(0.5))], "unmet_demand"),
        (&[("/costs/salvage", json!(2)), ("/horizon_end", json!("stop"))], "unit_price"),
        (
            &[("/costs/backorder", json!(2)), ("/unmet_demand", json!("backordered"))],
            "unmet_demand",
        ),
    ];
    for (changes, other) in cases {
        let (_, problem) = server.post(RECOMMEND, &changed(changes));
        let (pointer, detail) = (changes[0].0, problem["detail"].as_str().unwrap_or_default());
        assert!(
            matches!(faults(&problem)[..], [(at, "conflict")] if at.starts_with(pointer)),
            "{problem}"
        );
        assert!(
            detail.contains(pointer.rsplit('/').next().unwrap()) && detail.contains(other),
            "{detail}"
        );
    }
}

#[test]
fn a_short_or_transposed_forecast_is_explained() {
    let server = Server::start();
    let (_, short) = server.post(RECOMMEND, &changed(&[("/suppliers/0/lead_time", json!(3))]));
    assert!(
        faults(&short) == [("/forecast", "forecast_too_short")]
            && short["detail"].as_str().unwrap().contains("at least 4 periods")
    );
    let (_, turned) = server.post(
        RECOMMEND,
        &changed(&[("/forecast", json!({"samples": [[1, 2], [1, 2], [1, 2]], "periods": 3}))]),
    );
    assert!(turned["detail"].as_str().unwrap().contains("transposed"), "{turned}");
}

/// Reads the limits from the spec, so that the two cannot drift apart.
#[test]
fn every_number_is_taken_at_its_stated_limit_and_refused_past_it() {
    let server = Server::start();
    let spec: Value = server.get("/openapi.json").json().unwrap();
    let places = [
        ("OrderRequest", ""),
        ("ForecastRequest", "/forecast"),
        ("StockRequest", "/stock"),
        ("OpenOrderRequest", "/stock/open_orders/0"),
        ("CostsRequest", "/costs"),
        ("RulesRequest", "/rules"),
        ("SupplierRequest", "/suppliers/0"),
    ];
    let mut checked = 0;
    for (schema, place) in places {
        for (field, property) in
            spec["components"]["schemas"][schema]["properties"].as_object().unwrap()
        {
            let pointer = format!("{place}/{field}");
            for (limit, outwards) in [("minimum", -1.0), ("maximum", 1.0)] {
                let Some(limit) = property[limit].as_f64() else { continue };
                let is_out_of_range = |value: f64| {
                    let (status, reply) =
                        server.post(RECOMMEND, &changed(&[(&pointer, json!(value))]));
                    assert!(status == 200 || status == 422, "{pointer}: {reply}");
                    status == 422 && faults(&reply).contains(&(&pointer, "out_of_range"))
                };
                let past =
                    if property["type"] == "integer" || limit.abs() > 10.0 { 1.0 } else { 1e-7 };
                assert!(
                    !is_out_of_range(limit) && is_out_of_range(limit + outwards * past),
                    "{pointer} at {limit}"
                );
                checked += 1;
            }
        }
    }
    assert!(checked > 50, "{checked}");
}

#[test]
fn every_list_is_taken_at_its_limit_and_refused_past_it() {
    let server = Server::start();
    type Make = fn(usize) -> Value;
    let lists: [(&str, usize, Make); 9] = [
        ("/forecast/samples", 10_000, |count| json!(vec![[1]; count])),
        ("/forecast/samples/0", 1000, |count| json!(vec![1; count])),
        ("/stock/open_orders", 1000, |count| {
            json!(vec![json!({"quantity": 1, "arrives_in": 1}); count])
        }),
        ("/suppliers", 16, |count| (0..count).map(|id| json!({"id": id.to_string()})).collect()),
        ("/suppliers/0/pack_sizes", 8, |count| (3..count + 3).collect()),
        ("/suppliers/0/price_breaks", 16, |count| {
            (1..=count).map(|from| json!({"min_quantity": from, "unit_price": 0})).collect()
        }),
        ("/suppliers/0/lead_time_probabilities", 100, |count| {
            json!(vec![1.0 / count as f64; count])
        }),
        ("/suppliers/0/order_periods", 1000, |count| json!(vec![0; count])),
        ("/id", 256, |count| "é".repeat(count).into()),
    ];
    for (pointer, limit, make) in lists {
        assert_eq!(server.post(RECOMMEND, &changed(&[(pointer, make(limit))])).0, 200, "{pointer}");
        assert_eq!(
            faults(&server.post(RECOMMEND, &changed(&[(pointer, make(limit + 1))])).1),
            [(pointer, "too_large")]
        );
    }
    let longest =
        [("/forecast/samples/0", json!(vec![1e9; 366])), ("/suppliers/0/lead_time", json!(365))];
    assert_eq!(server.post(RECOMMEND, &changed(&longest)).1["quantity"], 1_000_000_000);
    assert_eq!(
        faults(&server.post(RECOMMEND, &changed(&[("/forecast/samples/0/1", json!(1e9 + 1.0))])).1),
        [("/forecast/samples/0/1", "out_of_range")]
    );
}

#[test]
fn a_batch_takes_a_hundred_thousand_items_and_no_more() {
    let server = Server::start();
    let (status, reply) = server.post(BATCH, &json!({"items": vec![0; 100_000]}));
    assert_eq!((status, reply["results"].as_array().unwrap().len()), (200, 100_000));
    assert_eq!(
        faults(&server.post(BATCH, &json!({"items": vec![0; 100_001]})).1),
        [("/items", "too_large")]
    );
}

#[test]
fn a_body_of_64_mib_is_taken_and_one_byte_more_is_not() {
    let server = Server::start();
    let padded = |length: usize| {
        let mut body = item().to_string().into_bytes();
        body.resize(length, b' ');
        server.send(RECOMMEND, body).status()
    };
    assert_eq!((padded(64 << 20).as_u16(), padded((64 << 20) + 1).as_u16()), (200, 413));
}

#[test]
fn a_bad_item_stays_in_its_place() {
    let items = [
        changed(&[("/id", json!("good"))]),
        changed(&[("/id", json!("bad")), ("/costs/holding", json!(-1))]),
        json!(null),
        item(),
    ];
    let (status, reply) = Server::start().post(BATCH, &json!({"items": items}));
    let results = reply["results"].as_array().unwrap();
    assert_eq!(
        (status, &results[0]["id"], &results[0]["quantity"], &results[3]["quantity"]),
        (200, &json!("good"), &json!(4), &json!(4))
    );
    assert_eq!(
        (&results[1]["id"], faults(&results[1]["error"])),
        (&json!("bad"), vec![("/costs/holding", "out_of_range")])
    );
    assert_eq!(faults(&results[2]["error"]), [("", "wrong_type")]);
}

#[test]
fn every_refusal_is_a_problem_document() {
    let server = Server::start();
    let as_text = server
        .client
        .post(format!("{}{RECOMMEND}", server.url))
        .header("content-type", "text/plain")
        .body("{}")
        .send()
        .unwrap();
    let refusals = [
        (server.send(RECOMMEND, "{\"forecast\": NaN}"), 400, "malformed_json"),
        (server.send(RECOMMEND, ""), 400, "malformed_json"),
        (server.send(RECOMMEND, vec![0xFF, 0xFE, b'{', 0]), 400, "malformed_json"),
        (server.send(RECOMMEND, "[".repeat(100_000)), 400, "malformed_json"),
        (server.get("/v1/order"), 404, "not_found"),
        (server.get("/docs/nothing.js"), 404, "not_found"),
        (server.get(RECOMMEND), 405, "method_not_allowed"),
        (as_text, 415, "unsupported_media_type"),
        (server.send(RECOMMEND, "[]"), 422, "invalid_request"),
        (
            server
                .send(RECOMMEND, item().to_string().replace("\"holding\":1", "\"holding\":1e999")),
            422,
            "invalid_request",
        ),
        (
            server.send(
                RECOMMEND,
                item().to_string().replace("\"holding\":1", "\"holding\":1,\"holding\":2"),
            ),
            422,
            "invalid_request",
        ),
    ];
    for (response, status, code) in refusals {
        assert_eq!(
            (response.status().as_u16(), response.headers()["content-type"].to_str().unwrap()),
            (status, "application/problem+json")
        );
        let problem: Value = response.json().unwrap();
        assert_eq!((&problem["status"], &problem["code"]), (&json!(status), &json!(code)));
    }
}

#[test]
fn habits_of_common_clients_are_understood() {
    let request = changed(&[("/suppliers/0/lead_time", json!(1.0)), ("/rules", json!(null))]);
    let reply: Value =
        Server::start().send(RECOMMEND, format!("\u{feff}\r\n{request}\r\n")).json().unwrap();
    assert_eq!(reply["orders"][0]["arrives_in"], 1);
}
