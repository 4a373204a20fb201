//! Requests per second, beside a handler that only parses the same body.

use std::hint::black_box;
use std::process::Command;

use axum::body::Bytes;
use serde::Deserialize;
use serde_json::Value;

use crate::client::{Cases, Pace, load};
use crate::process::Process;
use crate::wire::RECOMMEND;
use crate::{cpu, orders};

pub const PARSE_ONLY: &str = "--serve-parse-only";
const CLIENTS: usize = 32;
const ROUNDS: usize = 5;
const SECONDS: f64 = 1.0;

/// Thesis pattern P2 as 100 paths of 12 periods, with the default explanation.
pub fn usual_request() -> Value {
    orders::with(&orders::backorders(100, 12, 1.0), "explain", "summary")
}

pub fn run() {
    let program = std::env::current_exe().expect("this program");
    let (service, parser) =
        (Process::serve(&[]), Process::spawn(Command::new(program).arg(PARSE_ONLY)));
    let usual = Cases::of(&usual_request());
    let lost_sales = orders::with(&orders::lost_sales(100, 12, 1.0), "explain", "summary");
    let runs = [
        ("parsing only", &parser, usual.answered_with("{}")),
        ("backorders", &service, usual),
        ("lost sales, lead time, packs", &service, Cases::of(&lost_sales)),
    ];
    // They take turns and each keeps its best round, so that other load does not favour one.
    let mut best = [(0.0_f64, f64::NAN); 3];
    for _ in 0..ROUNDS {
        for ((_, process, cases), (rate, cost)) in runs.iter().zip(&mut best) {
            let before = cpu::seconds(process.id());
            let tally = load(&process.address, cases, CLIENTS, Pace::Eager, SECONDS);
            tally.assert_sound();
            *rate = rate.max(tally.right_in_time as f64 / SECONDS);
            *cost = cost.min((cpu::seconds(process.id()) - before) / tally.right as f64);
        }
    }
    println!("{:30} {:>10} {:>16} {:>14}", "", "requests/s", "share of parsing", "CPU a request");
    for ((name, ..), (rate, cost)) in runs.iter().zip(best) {
        println!("{name:30} {rate:10.0} {:16.2} {:11.0} us", rate / best[0].0, cost * 1e6);
    }
    println!("target: a share of 0.33 or more");
}

/// The least that any service would do: axum as it comes, and serde_json into plain vectors.
pub fn serve_parse_only() {
    #[derive(Deserialize)]
    struct Plain {
        forecast: Forecast,
    }

    #[derive(Deserialize)]
    struct Forecast {
        samples: Vec<Vec<f64>>,
    }

    let parse = async |body: Bytes| {
        black_box(serde_json::from_slice::<Plain>(&body).expect("JSON").forecast.samples);
        "{}"
    };
    tokio::runtime::Runtime::new().expect("a runtime").block_on(async {
        let listener = tokio::net::TcpListener::bind("127.0.0.1:0").await.expect("a port");
        eprintln!("listening on http://{}", listener.local_addr().expect("an address"));
        let routes = axum::Router::new().route(RECOMMEND, axum::routing::post(parse));
        axum::serve(listener, routes).await.expect("to serve");
    });
}
