use serde_json::Value;

use crate::common::Server;
use crate::wire::*;

const KEY: &str = "k3y-of-the-erp-0123456789";
const SLOW_KEY: &str = "k3y-of-the-dashboard-0123";

fn bearer(key: &str) -> String {
    format!("authorization: Bearer {key}\r\n")
}

#[test]
fn a_missing_or_wrong_key_gets_401() {
    let server = Server::with(|settings| settings.api_keys = format!("erp:{KEY}").as_str().into());
    let near_misses = [
        &KEY[..KEY.len() - 1],
        &format!("{KEY}0"),
        &KEY.to_uppercase(),
        "erp",
        "",
        &"k".repeat(999),
    ];
    let others = [String::new(), format!("authorization: Basic {KEY}\r\n")];
    for header in near_misses.map(bearer).into_iter().chain(others) {
        let reply = Wire::to(&server.url).post_with(RECOMMEND, &header, ORDER).reply();
        reply.assert_refusal(401, "unauthorized");
        assert_eq!(reply.header("www-authenticate"), Some("Bearer"));
    }
    for header in [bearer(KEY), bearer(KEY).replace("Bearer", "bearer")] {
        assert_eq!(Wire::to(&server.url).post_with(RECOMMEND, &header, ORDER).reply().status, 200);
    }
}

#[test]
fn every_route_that_works_needs_the_key_and_the_probes_and_documents_do_not() {
    let server = Server::with(|settings| settings.api_keys = format!("erp:{KEY}").as_str().into());
    let spec: Value = server.get("/openapi.json").json().unwrap();
    for (path, item) in spec["paths"].as_object().unwrap() {
        if item.get("post").is_some() {
            assert_eq!(server.send(path, "{}").status(), 401, "{path}");
        }
    }
    for path in ["/healthz", "/readyz", "/docs", "/docs/swagger-ui-bundle.js"] {
        assert_eq!(server.get(path).status(), 200, "{path}");
    }
    assert_ne!(server.get("/").status(), 401);
    assert_eq!(server.get("/metrics").status(), 401);
    assert_eq!(Wire::to(&server.url).get("/metrics", &bearer(KEY)).status, 200);
}

#[test]
fn each_key_has_its_own_rate() {
    let file = format!("\u{feff}# one request in 100 s\r\n\r\n dashboard : {SLOW_KEY} : 0.01\r\n");
    let server = Server::with(|settings| {
        settings.api_keys = format!("erp:{KEY}").as_str().into();
        settings.api_keys_file = temporary_file("rated-keys", &file);
    });
    let send = |key| Wire::to(&server.url).post_with(RECOMMEND, &bearer(key), ORDER).reply();
    assert_eq!(send(SLOW_KEY).status, 200);
    let refused = send(SLOW_KEY);
    refused.assert_refusal(429, "rate_limited");
    assert!((40..=100).contains(&refused.header("retry-after").unwrap().parse().unwrap()));
    assert!((0..5).all(|_| send(KEY).status == 200));
}

#[test]
fn pages_on_other_sites_may_call_only_when_listed() {
    const SITE: &str = "https://planning.example.com";
    let allowed = |server: &Server, origin: &str| {
        let preflight = format!(
            "OPTIONS {RECOMMEND} HTTP/1.1\r\nhost: test\r\norigin: {origin}\r\n\
             access-control-request-method: POST\r\naccess-control-request-headers: authorization\r\n\r\n"
        );
        let preflight = Wire::to(&server.url).write(preflight).reply();
        let call = Wire::to(&server.url)
            .post_with(RECOMMEND, &format!("origin: {origin}\r\n"), ORDER)
            .reply();
        let [before, after] =
            [&preflight, &call].map(|reply| reply.header("access-control-allow-origin"));
        assert_eq!(before, after);
        if before.is_some() {
            assert_eq!(preflight.status, 200);
            assert!(
                preflight.header("access-control-allow-headers").unwrap().contains("authorization")
            );
        }
        before.map(str::to_owned)
    };
    assert_eq!(allowed(&Server::start(), SITE), None);
    let server = Server::with(|settings| {
        settings.cors_origins = vec![SITE.into()];
        settings.api_keys = format!("erp:{KEY}").as_str().into();
    });
    assert_eq!(allowed(&server, SITE).as_deref(), Some(SITE));
    assert_eq!(allowed(&server, "https://planning.example.com.example.net"), None);
    let open = Server::with(|settings| settings.cors_origins = vec!["*".into()]);
    assert_eq!(allowed(&open, SITE).as_deref(), Some("*"));
}
