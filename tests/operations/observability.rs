use serde_json::json;

use crate::common::Server;
use crate::wire::*;

#[test]
fn metrics_count_requests_decisions_and_refusals() {
    let server = Server::start();
    let mut item = heavy_item(6, "full");
    item["id"] = r#"],"method":"auto"#.into();
    assert_eq!(server.post(RECOMMEND, &item).0, 200);
    assert_eq!(server.post(BATCH, &json!({"items": [item, {}, item, item]})).0, 200);
    assert_eq!(server.post(RECOMMEND, &json!({})).0, 422);
    assert!((0..3).all(|n| server.get(&format!("/guess-{n}")).status() == 404));
    for (series, value) in [
        ("decisions_total", 4.0),
        (r#"requests_total{route="/v1/orders/recommend",status="200"}"#, 1.0),
        (r#"requests_total{route="other",status="404"}"#, 3.0),
        (r#"request_duration_seconds_count{route="/v1/orders/recommend"}"#, 2.0),
        (r#"request_duration_seconds_bucket{route="/v1/orders/batch",le="300"}"#, 1.0),
        (r#"refusals_total{code="invalid_request"}"#, 1.0),
        ("memory_ceiling_bytes", f64::from(1 << 30)),
    ] {
        assert_eq!(metric(&server.url, series), value, "{series}");
    }
}

#[test]
fn the_manual_lists_every_metric_and_setting() {
    let (server, manual) = (Server::start(), include_str!("../../docs/operations.md"));
    server.get("/healthz");
    let text = server.get("/metrics").text().unwrap();
    let metrics = text.lines().filter_map(|line| line.strip_prefix("# TYPE ")?.split(' ').next());
    let settings: toml::Table = include_str!("../../config/default.toml").parse().unwrap();
    for name in metrics.chain(settings.keys().map(String::as_str)) {
        assert!(manual.contains(&format!("| `{name}`")), "{name}");
    }
}

#[test]
fn a_plain_request_id_is_kept_and_any_other_replaced() {
    let server = Server::start();
    let mut wire = Wire::to(&server.url);
    let mut id =
        |header: &str| wire.get("/nowhere", header).header("x-request-id").unwrap().to_owned();
    assert_eq!(id("x-request-id: night-run.42\r\n"), "night-run.42");
    assert!(!id("x-request-id: a\" status=200\r\n").contains("status"));
    assert_ne!(id(""), id(""));
}

#[cfg(unix)]
#[test]
fn logs_name_the_request_and_the_key_but_hold_no_secret_and_no_body() {
    use crate::process::{Process, replenish};

    for format in ["text", "json"] {
        let flags = ["--listen", "127.0.0.1:0", "--log-level", "trace", "--log-format", format];
        let process = Process::spawn(
            replenish().args(flags).env("REPLENISH_API_KEYS", "erp:s3cret-0123456789"),
        );
        let headers = "authorization: Bearer s3cret-0123456789\r\nx-request-id: run-7\r\n";
        let send = |path, headers, body| {
            Wire::to(&process.address).post_with(path, headers, body).reply().status
        };
        assert_eq!(send(RECOMMEND, headers, ORDER), 200);
        assert_eq!(send(RECOMMEND, headers, r#"{"s3cret": 1}"#), 422);
        assert_eq!(send("/v1/s3cret?s3cret", "authorization: Bearer s3cret-wrong\r\n", ORDER), 401);
        process.terminate();
        let logs = process.wait().1;
        assert!(!logs.contains("s3cret") && !logs.contains("oat-milk"), "{logs}");
        let line = logs.lines().find(|line| line.contains("run-7")).unwrap();
        assert!(["erp", RECOMMEND, "200"].iter().all(|part| line.contains(part)), "{line}");
        if format == "json" {
            let lines: Vec<serde_json::Value> =
                logs.lines().map(|line| line.parse().unwrap()).collect();
            let refused = lines.iter().find(|line| line["status"] == 422).unwrap();
            assert_eq!([&refused["request_id"], &refused["code"]], ["run-7", "invalid_request"]);
        }
    }
}

#[test]
fn logs_that_nobody_reads_do_not_block_answers() {
    use std::io::{BufRead, BufReader};

    let mut command = crate::process::replenish();
    let mut child = command
        .args(["--listen", "127.0.0.1:0"])
        .stderr(std::process::Stdio::piped())
        .spawn()
        .unwrap();
    let mut logs = BufReader::new(child.stderr.take().unwrap()).lines();
    let first = logs.next().unwrap().unwrap();
    let mut wire = Wire::to(first.split(' ').find(|word| word.starts_with("http://")).unwrap());
    let request = format!("GET /nowhere HTTP/1.1\r\nx-request-id: {}\r\n\r\n", "a".repeat(128));
    // Several times what a pipe holds.
    let answered = (0..1500).take_while(|_| wire.write(&request).try_reply().is_ok()).count();
    child.kill().unwrap();
    child.wait().unwrap();
    assert_eq!(answered, 1500);
}
