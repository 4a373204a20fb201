use serde_json::Value;

use crate::common::Server;

fn spec() -> Value {
    serde_json::from_str(&replenish::server::openapi_json()).unwrap()
}

#[test]
fn the_committed_spec_is_the_served_one() {
    let served = Server::start().get("/openapi.json").text().unwrap();
    let committed = include_str!("../../openapi/openapi.json").replace("\r\n", "\n");
    assert!(served == committed, "run `cargo run -- openapi > openapi/openapi.json`");
}

#[test]
fn the_spec_has_no_unions_or_nulls() {
    let text = spec()["components"].to_string();
    assert!(!text.contains("oneOf") && !text.contains("\"null\""));
}

#[test]
fn every_field_has_a_description() {
    for (name, schema) in spec()["components"]["schemas"].as_object().unwrap() {
        for (field, property) in schema["properties"].as_object().into_iter().flatten() {
            assert!(property["description"].is_string(), "{name}.{field}");
        }
    }
}

/// Request types are the ones that refuse unknown fields.
#[test]
fn every_size_in_a_request_has_a_stated_limit() {
    for (name, schema) in spec()["components"]["schemas"].as_object().unwrap() {
        let fields =
            schema["properties"].as_object().filter(|_| schema["additionalProperties"] == false);
        for (field, property) in fields.into_iter().flatten() {
            let limits: &[&str] = match property["type"].as_str() {
                Some("number" | "integer") => &["minimum", "maximum"],
                Some("array") => &["maxItems"],
                Some("string") if property["format"] != "date" => &["maxLength"],
                _ => &[],
            };
            assert!(limits.iter().all(|limit| property[limit].is_number()), "{name}.{field}");
        }
    }
}

#[test]
fn the_example_of_every_route_runs() {
    let server = Server::start();
    for (path, item) in spec()["paths"].as_object().unwrap() {
        if let Some(operation) = item.get("post") {
            let (status, reply) = server
                .post(path, &operation["requestBody"]["content"]["application/json"]["example"]);
            assert_eq!(status, 200, "{path}: {reply}");
            assert!(!reply.to_string().contains("\"error\":"), "{path}: {reply}");
        } else {
            assert_eq!(server.get(path).status(), 200, "{path}");
        }
    }
}

#[test]
fn the_docs_page_needs_no_internet() {
    let server = Server::start();
    let page = server.get("/docs").text().unwrap();
    assert!(page.contains("swagger-ui-bundle.js") && !page.contains("//"), "{page}");
    assert_eq!(server.get("/docs/swagger-ui-bundle.js").status(), 200);
    let start_up = server.get("/docs/swagger-initializer.js").text().unwrap();
    assert!(
        start_up.contains(r#""validatorUrl": "none""#) && start_up.contains("openapi.json"),
        "{start_up}"
    );
}
