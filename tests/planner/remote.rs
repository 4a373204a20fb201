//! `--server`: the same answers, through limits and busy spells.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use axum::http::{HeaderMap, StatusCode};
use axum::response::{IntoResponse, Response};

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
    behind_gateway(move |number, headers, _| {
        let sent = headers.get("authorization").map(|value| value.to_str().unwrap());
        let status = if sent == key { *statuses.get(number)? } else { 401 };
        Some(refusal(status, ("retry-after", "0")))
    })
}

fn refusal(status: u16, header: (&str, &str)) -> Response {
    (StatusCode::from_u16(status).unwrap(), [header], "<html>The gateway's page</html>")
        .into_response()
}

/// A service that counts its requests. `gateway` gets each one's number, and may reply in its place.
fn behind_gateway(
    gateway: impl Fn(usize, &HeaderMap, &str) -> Option<Response> + Copy + Send + Sync + 'static,
) -> (String, Arc<AtomicUsize>) {
    let requests = Arc::new(AtomicUsize::new(0));
    let counter = Arc::clone(&requests);
    let answer = async move |headers: HeaderMap, body: String| {
        gateway(counter.fetch_add(1, Ordering::SeqCst), &headers, &body).unwrap_or_else(|| {
            let reply = replenish::api::orders::batch(body.as_bytes(), &Default::default());
            serde_json::to_string(&reply.unwrap()).unwrap().into_response()
        })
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

#[test]
fn a_chunk_that_a_gateway_times_out_on_is_split() {
    let desk = Desk::default();
    desk.write("f.csv", "id,2027-03-01,2027-03-08\na,5,7\nb,6,7\nslow,7,7\nd,8,7\n");
    let line = format!("recommend --forecast f.csv {TERMS}");
    let (url, _) = behind_gateway(|_, _, body| {
        body.contains("slow").then(|| refusal(504, ("server", "gateway")))
    });
    let (local, remote) = (desk.run(&line), desk.run(&format!("{line} --server {url}")).ends(1));
    let mut expected = local.column("quantity");
    expected[2].clear();
    assert_eq!(remote.column("quantity"), expected);
    assert!(remote.column("error")[2].contains("504"), "{}", remote.out);

    let (url, _) = busy_service(&[504; 100], None);
    desk.run(&format!("{line} --server {url}")).ends(2).says("even on single items");
}

#[test]
fn a_date_in_retry_after_is_heeded() {
    let (url, requests) = behind_gateway(|_, _, _| {
        Some(refusal(503, ("retry-after", "Fri, 01 Jan 2100 00:00:00 GMT")))
    });
    Desk::default().run(&format!("{EXAMPLE} --server {url} --timeout-seconds 2")).ends(2);
    assert_eq!(requests.load(Ordering::SeqCst), 1, "that is later than it may wait");
}

#[test]
fn a_gateway_s_refusal_gets_its_own_remedy() {
    for (status, location, remedy) in [
        (403, "", "ask for access"),
        (500, "", "see its logs"),
        (308, "/moved/v1/orders/batch", "pass --server URL/moved\n"),
        (302, "/login?token=secret", "redirects to URL/login;"),
    ] {
        let (url, requests) =
            behind_gateway(move |_, _, _| Some(refusal(status, ("location", location))));
        let run = Desk::default().run(&format!("{EXAMPLE} --server {url}"));
        let run = run.ends(2).says(&status.to_string()).says(&remedy.replace("URL", &url));
        assert!(!run.notes.contains("comes before /v1"), "{}", run.notes);
        assert_eq!(requests.load(Ordering::SeqCst), 1);
    }
}
