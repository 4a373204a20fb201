use std::io::Write;
use std::time::Duration;

use crate::common::Server;
use crate::wire::*;

/// Sends a byte every few milliseconds, which would defeat a timeout that each byte resets.
fn trickle(wire: &mut Wire) -> Reply {
    let mut stream = wire.0.get_ref().try_clone().unwrap();
    std::thread::spawn(move || {
        for _ in 0..15_000 {
            std::thread::sleep(Duration::from_millis(5));
            if stream.write_all(b"1").is_err() {
                break;
            }
        }
    });
    wire.reply()
}

#[test]
fn slow_headers_get_408() {
    let server = Server::with(|settings| settings.header_timeout_ms = 500);
    Wire::to(&server.url).reply().assert_refusal(408, "request_timeout");
    let mut wire = Wire::to(&server.url);
    assert_eq!(wire.get("/healthz", "").status, 200);
    std::thread::sleep(Duration::from_millis(700));
    assert_eq!(wire.get("/healthz", "").status, 200, "the time between requests does not count");
    trickle(wire.write("GET /healthz HTTP/1.1\r\nx-slow: ")).assert_refusal(408, "request_timeout");
}

#[test]
fn huge_headers_are_refused() {
    let server = Server::start();
    let header = format!("x-large: {}\r\n", "a".repeat(1 << 20));
    assert_eq!(Wire::to(&server.url).get("/healthz", &header).status, 431);
}

#[test]
fn a_trickled_body_gets_408() {
    let server = Server::with(|settings| settings.body_timeout_ms = 300);
    let reply = trickle(Wire::to(&server.url).write(head(RECOMMEND, 100_000, "")));
    reply.assert_refusal(408, "request_timeout");
    assert_eq!(reply.header("connection"), Some("close"));
}

#[test]
fn an_unused_connection_is_closed() {
    let server = Server::with(|settings| settings.idle_timeout_ms = 100);
    let mut wire = Wire::to(&server.url);
    assert_eq!(wire.post(RECOMMEND, ORDER).reply().status, 200);
    assert!(wire.is_closed());
}

#[test]
fn a_reply_holds_its_memory_until_the_client_has_had_its_time() {
    let server = Server::with(|settings| settings.body_timeout_ms = 2000);
    let mut never_reads = Wire::to(&server.url);
    never_reads.post(BATCH, batch_of("{}", 40_000));
    eventually(|| {
        metric(&server.url, r#"requests_total{route="/v1/orders/batch",status="200"}"#) == 1.0
    });
    assert!(metric(&server.url, "memory_reserved_bytes") > 1e7);
    eventually(|| metric(&server.url, "memory_reserved_bytes") == 0.0);
    assert!(never_reads.try_reply().is_err());
}

#[test]
fn work_stops_at_its_deadline() {
    let server = Server::with(|settings| settings.work_timeout_ms = 300);
    let reply = Wire::to(&server.url).post(BATCH, endless_batch()).reply();
    reply.assert_refusal(503, "deadline_exceeded");
    await_long_jobs(&server.url, 0);
}
