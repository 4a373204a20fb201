use crate::common::Server;
use crate::wire::*;

#[test]
fn a_full_queue_refuses_at_once_and_recovers_when_the_client_leaves() {
    let server = Server::with(|settings| (settings.max_requests, settings.threads) = (1, 1));
    let waiting = start_endless_batch(&server.url);

    let mut wire = Wire::to(&server.url);
    wire.post(RECOMMEND, ORDER).reply().assert_refusal(503, "overloaded");
    assert_eq!(wire.get("/healthz", "").status, 200, "the connection stays usable");
    let no_body_yet = head(RECOMMEND, 5_000_000, "");
    Wire::to(&server.url).write(no_body_yet).reply().assert_refusal(503, "overloaded");
    let asks_first = head(RECOMMEND, 500, "expect: 100-continue\r\n");
    Wire::to(&server.url).write(asks_first).reply().assert_refusal(503, "overloaded");
    // This client reads only after it has sent everything.
    let upload = vec![b' '; 30 << 20];
    Wire::to(&server.url).post(BATCH, upload).reply().assert_refusal(503, "overloaded");
    assert_eq!(metric(&server.url, r#"refusals_total{code="overloaded"}"#), 4.0);

    drop(waiting);
    await_long_jobs(&server.url, 0);
    assert_eq!(
        metric(&server.url, r#"requests_total{route="/v1/orders/batch",status="499"}"#),
        1.0
    );
    eventually(|| wire.post(RECOMMEND, ORDER).reply().status == 200);
    eventually(|| metric(&server.url, "memory_reserved_bytes") == 0.0);
}

#[test]
fn long_work_waits_its_turn_and_never_holds_up_a_recommendation() {
    let server = Server::with(|settings| (settings.max_long_requests, settings.threads) = (5, 1));
    let (batch, mut waiting) = (endless_batch(), [(); 5].map(|()| Wire::to(&server.url)));
    waiting.iter_mut().for_each(|wire| _ = wire.post(BATCH, &batch));
    await_long_jobs(&server.url, 4);
    eventually(|| metric(&server.url, r#"queue_depth{lane="long"}"#) == 1.0);

    let mut wire = Wire::to(&server.url);
    wire.post(BATCH, batch_of(ORDER, 1)).reply().assert_refusal(503, "overloaded");
    assert_eq!(wire.post(RECOMMEND, ORDER).reply().status, 200);
    let too_long_for_the_short_lane = heavy_item(140, "none").to_string();
    assert_eq!(wire.post(RECOMMEND, too_long_for_the_short_lane).reply().status, 200);
    assert_eq!(metric(&server.url, r#"running_requests{lane="long"}"#), 4.0);
    drop(waiting);
    await_long_jobs(&server.url, 0);
    assert_eq!(metric(&server.url, r#"queue_depth{lane="long"}"#), 0.0);
}

#[test]
fn a_simulation_spares_a_recommendation_and_stops_when_its_client_leaves() {
    let server = Server::with(|settings| settings.threads = 1);
    let mut waiting = Wire::to(&server.url);
    waiting.post(SIMULATIONS, endless_simulation());
    await_long_jobs(&server.url, 1);
    assert_eq!(server.send(RECOMMEND, ORDER).status(), 200);
    assert_eq!(metric(&server.url, r#"running_requests{lane="long"}"#), 1.0);
    drop(waiting);
    await_long_jobs(&server.url, 0);
}

#[test]
fn a_sender_that_stalls_holds_no_place_and_no_memory() {
    let server = Server::with(|settings| settings.max_requests = 1);
    let mut stalled = [(); 20].map(|()| Wire::to(&server.url));
    stalled.iter_mut().for_each(|wire| _ = wire.write(head(BATCH, 60 << 20, "")).write("{"));
    eventually(|| metric(&server.url, "memory_reserved_bytes") == 20.0);
    assert_eq!(server.send(RECOMMEND, ORDER).status(), 200);
}

#[test]
fn a_connection_too_many_is_refused_but_can_still_probe() {
    let server = Server::with(|settings| settings.max_connections = 1);
    let mut first = Wire::to(&server.url);
    assert_eq!(first.post(RECOMMEND, ORDER).reply().status, 200);
    let mut second = Wire::to(&server.url);
    second.post(RECOMMEND, ORDER).reply().assert_refusal(503, "overloaded");
    assert!(second.is_closed());
    assert_eq!(Wire::to(&server.url).get("/healthz", "").status, 200);
    drop(first);
    eventually(|| Wire::to(&server.url).post(RECOMMEND, ORDER).reply().status == 200);
}

#[test]
fn a_body_over_the_limit_is_refused_however_it_is_sent() {
    let server = Server::with(|settings| settings.max_body_bytes = 2048);
    let at_the_limit = format!("{ORDER:2048}");
    assert_eq!(Wire::to(&server.url).post(RECOMMEND, &at_the_limit).reply().status, 200);
    for body in [format!("{at_the_limit} "), " ".repeat(20 << 20)] {
        Wire::to(&server.url).post(RECOMMEND, &body).reply().assert_refusal(413, "body_too_large");
        let head =
            head(RECOMMEND, 0, "").replace("content-length: 0", "transfer-encoding: chunked");
        let chunked = format!("{head}{:x}\r\n{body}\r\n0\r\n\r\n", body.len());
        Wire::to(&server.url).write(chunked).reply().assert_refusal(413, "body_too_large");
    }
}

#[test]
fn an_upload_to_a_wrong_route_can_read_its_refusal() {
    let (server, upload) = (Server::start(), vec![b' '; 10 << 20]);
    Wire::to(&server.url).post("/v1/order", &upload).reply().assert_refusal(404, "not_found");
    Wire::to(&server.url)
        .post("/healthz", &upload)
        .reply()
        .assert_refusal(405, "method_not_allowed");
}

#[test]
fn an_idle_connection_makes_way_when_all_are_taken() {
    let server = Server::with(|settings| settings.max_connections = 1);
    let mut idle = Wire::to(&server.url);
    assert_eq!(idle.post(RECOMMEND, ORDER).reply().status, 200);
    assert!(idle.is_closed());
    eventually(|| Wire::to(&server.url).post(RECOMMEND, ORDER).reply().status == 200);
}
