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

/// A proxy strips the prefix on the way in, and the client resolves what comes back against it.
#[test]
fn the_docs_stay_under_a_path_prefix() {
    let server = Server::start();
    let outside = reqwest::Url::parse("https://shop.example/tools/replenish/docs").unwrap();
    let client = reqwest::blocking::Client::builder().tls_certs_only([]).no_proxy();
    let client = client.redirect(reqwest::redirect::Policy::none()).build().unwrap();
    let redirect = client.get(format!("{}/docs", server.url)).send().unwrap();
    let page = outside.join(redirect.headers()["location"].to_str().unwrap()).unwrap();
    assert_eq!(page.path(), "/tools/replenish/docs/");

    let start_up = server.get("/docs/swagger-initializer.js").text().unwrap();
    let link = start_up.split('"').find(|text| text.ends_with("openapi.json")).unwrap();
    let document = page.join(link).unwrap();
    assert_eq!(document.path(), "/tools/replenish/openapi.json");
    let base = document.join(spec()["servers"][0]["url"].as_str().unwrap()).unwrap();
    assert_eq!(base.path(), "/tools/replenish/");
}

#[test]
fn every_json_media_type_is_taken() {
    let server = Server::start();
    for (media_type, status) in [
        ("application/*+json", 200),
        ("Application/vnd.erp.order+JSON; charset=utf-8", 200),
        ("application/json-seq", 415),
        ("application/json+xml", 415),
        ("text/plain; note=+json", 415),
        ("image/x+json", 415),
    ] {
        let request = server.client.post(format!("{}/v1/orders/recommend", server.url));
        let request = request.header("content-type", media_type);
        let response = request.body(include_str!("../../examples/order.json")).send().unwrap();
        assert_eq!(response.status(), status, "{media_type}");
    }
}
