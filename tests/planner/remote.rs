//! `--server`: the same answers, through limits and busy spells.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use axum::body::Bytes;
use axum::http::StatusCode;
use axum::response::IntoResponse;

use crate::common::Server;
use crate::{Desk, EXAMPLE, Run, TERMS};

#[test]
fn every_command_answers_as_it_does_locally() {
    let (server, desk) = (Server::start(), Desk::default());
    desk.edit("items.csv", "64,0.02", "64,-1").edit("items.csv", "60,0.02", "?,0.02");
    for line in [
        EXAMPLE,
        &format!("recommend --history sales.csv {TERMS}"),
        "recommend batch.json",
        "promotion --packs packs.csv --forecast store-demand.csv",
        "promotion promotion.json --frontier",
        "simulate --forecast forecast.csv --items items.csv --replications 2",
    ] {
        for format in ["csv", "json"] {
            let local = desk.run(&format!("{line} --format {format}"));
            let remote = desk.run(&format!("{line} --format {format} --server {}/", server.url));
            assert!(!local.out.is_empty(), "{}", local.notes);
            assert_eq!(
                (remote.status, remote.notes, remote.out),
                (local.status, local.notes, local.out)
            );
        }
    }
}

#[test]
fn chunks_shrink_to_what_the_service_takes() {
    let (server, desk) =
        (Server::with(|settings| settings.max_body_bytes = 8_000), Desk::default());
    let rows: String = (0..300)
        .map(|item| {
            format!("{item},{},5,7\n", if item == 7 { "?".into() } else { item.to_string() })
        })
        .collect();
    desk.write("f.csv", format!("id,2027-03-01,2027-03-08,2027-03-15\n{rows}"));
    let line = format!("recommend --forecast f.csv {TERMS} --explain none");
    let remote = desk.run(&format!("{line} --server {}", server.url)).ends(1);
    assert_eq!(remote.column("id").len(), 300);
    assert_eq!(remote.out, desk.run(&line).out);
}

/// A service that gives `statuses` before it answers, and counts its requests.
fn busy_service(statuses: &'static [u16], key: Option<&'static str>) -> (String, Arc<AtomicUsize>) {
    let requests = Arc::new(AtomicUsize::new(0));
    let counter = Arc::clone(&requests);
    let answer = async move |headers: axum::http::HeaderMap, body: Bytes| {
        let sent = headers.get("authorization").map(|value| value.to_str().unwrap());
        match statuses.get(counter.fetch_add(1, Ordering::SeqCst)) {
            _ if sent != key => StatusCode::UNAUTHORIZED.into_response(),
            Some(&status) => {
                (StatusCode::from_u16(status).unwrap(), [("retry-after", "0")]).into_response()
            }
            None => {
                let reply = replenish::api::orders::batch(&body, &Default::default()).unwrap();
                serde_json::to_string(&reply).unwrap().into_response()
            }
        }
    };
    let runtime = tokio::runtime::Runtime::new().unwrap();
    let listener = runtime.block_on(tokio::net::TcpListener::bind("127.0.0.1:0")).unwrap();
    let url = format!("http://{}", listener.local_addr().unwrap());
    let router = axum::Router::new().route("/v1/orders/batch", axum::routing::post(answer));
    std::thread::spawn(move || runtime.block_on(async { axum::serve(listener, router).await }));
    (url, requests)
}

#[test]
fn a_busy_service_is_asked_again_but_not_for_ever() {
    let desk = Desk::default();
    let (url, requests) = busy_service(&[429, 503], None);
    let run = desk.run(&format!("{EXAMPLE} --server {url}")).ends(0).says("trying again");
    assert_eq!((run.out, requests.load(Ordering::SeqCst)), (desk.run(EXAMPLE).out, 3));

    let (url, _) = busy_service(&[503; 100], None);
    desk.run(&format!("{EXAMPLE} --server {url} --timeout-seconds 1 -o o.csv"))
        .ends(2)
        .says("--timeout-seconds");
    assert!(!desk.path("o.csv").exists());
}

#[test]
fn a_wrong_key_or_address_is_said_at_once() {
    let desk = Desk::default();
    let (url, requests) = busy_service(&[], Some("Bearer a-key-for-this-test"));
    let line = format!("{EXAMPLE} --server {url}");
    desk.run(&line).ends(2).says("set REPLENISH_CLIENT_KEY");
    assert_eq!(requests.load(Ordering::SeqCst), 1);
    Run::of(desk.command(&line).env("REPLENISH_CLIENT_KEY", "a-key-for-this-test")).ends(0);
    desk.run(&format!("{line}/v1")).ends(2).says("404");
    desk.run(&line.replace("http://", "")).ends(2).says("http://");
}
