//! Extreme numbers and sizes at every route in the spec: an answer or a 4xx, within a deadline.
//!
//! `EXTREME_CASES=20000 cargo test --test operations extremes` searches further.

use std::time::{Duration, Instant};

use rand::SeedableRng;
use rand_pcg::Pcg64;
use serde_json::Value;

use crate::common::Server;
use crate::mutation::Mutator;
use crate::wire::{SIMULATIONS, await_long_jobs, temporary_file};

/// Slower requests are saved, and listed under `--nocapture`.
const WORTH_A_LOOK: Duration = Duration::from_secs(1);

/// JSON has no NaN, so one would come out as null, which no reply has otherwise.
fn is_sound(reply: &Value) -> bool {
    match reply {
        Value::Null => false,
        Value::Array(list) => list.iter().all(is_sound),
        Value::Object(object) => object.values().all(is_sound),
        _ => *reply != "internal_error",
    }
}

/// Periods times replications times items: the work that a simulation asks for outright.
fn asked_decisions(request: &Value) -> f64 {
    let items = request["items"].as_array().map_or(1, Vec::len) as f64;
    let [periods, replications] = ["periods", "replications"].map(|name| request[name].as_f64());
    items * periods.unwrap_or(1.0) * replications.unwrap_or(1.0)
}

fn lower(request: &mut Value, field: &str, most: u32) {
    if let Some(value) = request.get_mut(field).filter(|value| value.as_f64() > Some(most.into())) {
        *value = most.into();
    }
}

/// A request that is answered is the start of the next one, so that extremes pile up.
#[test]
fn extreme_requests_get_an_answer_or_a_4xx() {
    let cases = std::env::var("EXTREME_CASES").map_or(120, |cases| cases.parse().unwrap());
    let [patient, hurried] =
        [60_000, 100].map(|ms| Server::with(|settings| settings.work_timeout_ms = ms));
    let spec: Value = patient.get("/openapi.json").json().unwrap();
    let mut failures = Vec::new();
    for (path, item) in spec["paths"].as_object().unwrap() {
        let Some(body) = item.pointer("/post/requestBody/content/application~1json") else {
            continue;
        };
        let mut mutator = Mutator { spec: &spec, random: Pcg64::seed_from_u64(1) };
        let has_clock = mutator.resolve(&body["schema"])["properties"]["time_limit_ms"].is_object();
        let (mut start, mut answered) = (Value::Null, 0);
        for case in 0..cases {
            if case % 15 == 0 {
                start = body["example"].clone();
                lower(&mut start, "periods", 6);
                lower(&mut start, "replications", 2);
            }
            let mut request = start.clone();
            mutator.mutate(&mut request, &body["schema"]);
            // A caller who grants ten seconds, or orders years of decisions, has asked for the wait.
            // Such work only has to stop when its time is up.
            if has_clock && request["time_limit_ms"].is_null() {
                request["time_limit_ms"] = 50.into();
            }
            lower(&mut request, "time_limit_ms", 50);
            let is_long = path == SIMULATIONS && asked_decisions(&request) > 500.0;
            let started = Instant::now();
            let (status, reply) = if is_long { &hurried } else { &patient }.post(path, &request);
            let was_stopped = is_long && reply["code"] == "deadline_exceeded";
            if was_stopped {
                await_long_jobs(&hurried.url, 0);
            }
            let save = || {
                let name = format!("extreme{}-{case}.json", path.replace('/', "-"));
                temporary_file(&name, &request.to_string()).display().to_string()
            };
            if started.elapsed() > WORTH_A_LOOK {
                println!("{:.1?} for {}", started.elapsed(), save());
            }
            let text = reply.to_string();
            if (status >= 500 && !was_stopped) || !is_sound(&reply) {
                failures.push(format!("{path} gave {status} for {}: {text:.200}", save()));
            } else if status == 200 && path == "/v1/tables/read" {
                // Most changes to a file make it unreadable, which is the reader's to find.
                answered += 1;
            } else if status == 200 && !text.contains(r#""error":"#) {
                answered += 1;
                // Large requests are tried once each, which keeps the test short.
                if !is_long && request.to_string().len() < 6000 {
                    start = request;
                }
            }
        }
        assert!(
            answered > cases / 10,
            "{path} answered only {answered}, so its engine was hardly tried"
        );
    }
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

#[test]
fn deep_nesting_and_endless_numbers_are_refused_on_every_route() {
    let server = Server::start();
    let spec: Value = server.get("/openapi.json").json().unwrap();
    let hostile =
        ["[".repeat(100_000) + &"]".repeat(100_000), "9".repeat(100_000), "1e999999999".into()];
    for (path, item) in spec["paths"].as_object().unwrap() {
        let example = item.pointer("/post/requestBody/content/application~1json/example");
        for (field, _) in example.and_then(Value::as_object).into_iter().flatten() {
            for value in &hostile {
                let reply = server.send(path, format!(r#"{{"{field}":{value}}}"#));
                let (status, text) = (reply.status(), reply.text().unwrap());
                assert!(
                    status.is_client_error() || text.contains("invalid_request"),
                    "{path} {field}: {text:.200}"
                );
                assert!(!status.is_server_error() && text.len() < 10_000, "{path} {field}");
            }
        }
    }
}
