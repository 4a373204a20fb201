//! The peak size of a real process, under requests made to be larger than they look.

use serde_json::json;

use crate::gzip::{PACKED, pack};
use crate::process::{Process, peak_bytes};
use crate::wire::*;

const CEILING: usize = 128 << 20;

/// Sends the requests at once, and gives their statuses.
fn survive(requests: &[(&str, &str, &[u8])]) -> Vec<u16> {
    let process = Process::serve(&["--max-memory-bytes", &CEILING.to_string(), "--threads", "2"]);
    let address = &process.address;
    let statuses = std::thread::scope(|scope| {
        let send = |&(path, headers, body)| {
            scope.spawn(move || Wire::to(address).post_with(path, headers, body).reply().status)
        };
        let clients: Vec<_> = requests.iter().map(send).collect();
        clients.into_iter().map(|client| client.join().unwrap()).collect()
    });
    let peak = peak_bytes(process.id()).unwrap();
    assert!(peak < CEILING, "{} MiB after {statuses:?}", peak >> 20);
    eventually(|| metric(address, "memory_reserved_bytes") == 0.0);
    eventually(|| metric(address, "memory_resident_bytes") < CEILING as f64 / 2.0);
    assert_eq!(Wire::to(address).post(BATCH, batch_of(ORDER, 3)).reply().status, 200);
    statuses
}

#[test]
fn many_large_uploads_and_gzip_bombs_at_once() {
    let large = " ".repeat(30 << 20) + ORDER;
    let bomb = pack(&large);
    let requests = [(RECOMMEND, "", large.as_bytes()), (RECOMMEND, PACKED, &bomb)].repeat(8);
    let statuses = survive(&requests);
    assert!(
        statuses.contains(&503) && statuses.iter().all(|status| [200, 503].contains(status)),
        "{statuses:?}"
    );
}

#[test]
fn a_body_that_parses_into_many_times_its_size() {
    let suppliers =
        format!(r#"{{"suppliers":[{}]}}"#, [r#"{"id":""}"#].repeat(1_000_000).join(","));
    assert_eq!(survive(&[(RECOMMEND, "", suppliers.as_bytes())]), [413]);
}

#[test]
fn millions_of_entries_of_one_digit() {
    let entries = batch_of("1", 3_500_000);
    let requests = [BATCH, "/v1/forecasts"].map(|path| (path, "", entries.as_bytes()));
    assert!(survive(&requests).iter().all(|status| [413, 503].contains(status)));
}

#[test]
fn a_batch_of_real_samples_needs_little_more_than_its_size() {
    let mut item = heavy_item(1, "none");
    item["forecast"] = serde_json::json!({"samples": vec![[3, 0, 7, 5]; 1000]});
    item["unmet_demand"] = "backordered".into();
    let batch = batch_of(&item.to_string(), 1000);
    assert_eq!(survive(&[(BATCH, "", batch.as_bytes())]), [200]);
}

#[test]
fn a_small_body_that_asks_for_a_huge_reply() {
    let unknown: Vec<_> = ('a'..='z').map(|name| format!(r#""{name}":0"#)).collect();
    let batch = batch_of(&format!("{{{}}}", unknown.join(",")), 50_000);
    assert_eq!(survive(&[(BATCH, "", batch.as_bytes())]), [413]);
}

#[test]
fn small_bodies_that_draw_millions_of_numbers() {
    let mut item = heavy_item(700, "full");
    item["rules"] = serde_json::json!({"fill_rate": 0.99});
    item["unmet_demand"] = "backordered".into();
    let batch = batch_of(&item.to_string(), 2);
    let statuses = survive(&[(BATCH, "", batch.as_bytes()); 6]);
    assert!(
        statuses.contains(&200) && statuses.iter().all(|status| [200, 503].contains(status)),
        "{statuses:?}"
    );
}

#[test]
fn waves_of_batches_all_get_through_under_the_ceiling() {
    let process = Process::serve(&["--max-memory-bytes", &CEILING.to_string(), "--threads", "2"]);
    let mut item = heavy_item(1, "none");
    item["forecast"] = serde_json::json!({"samples": vec![[3, 0, 7, 5]; 1000]});
    item["unmet_demand"] = "backordered".into();
    let batch = batch_of(&item.to_string(), 700);
    let client = || {
        eventually(|| {
            let status = Wire::to(&process.address).post(BATCH, &batch).reply().status;
            assert!([200, 503].contains(&status), "{status}");
            std::thread::sleep(std::time::Duration::from_millis(200));
            status == 200
        });
    };
    std::thread::scope(|scope| (0..20).for_each(|_| _ = scope.spawn(client)));
    let peak = peak_bytes(process.id()).unwrap();
    assert!(peak < CEILING, "{} MiB", peak >> 20);
}

#[test]
fn small_files_that_read_into_many_times_their_size() {
    let defaults =
        [("on_hand", "0"), ("holding", "1"), ("shortage", "9"), ("unmet_demand", "lost")];
    let options = defaults.map(|(name, value)| json!({"name": name, "value": value}));
    let rows: String = (0..600_000).map(|item| format!("{item},0,1\n")).collect();
    let files = [json!({"name": "a.csv", "text": format!("id,period,mean\n{rows}")})];
    let body = json!({"files": files, "options": options}).to_string();
    // Either the memory stops it, or the limit on items does.
    let statuses = survive(&[("/v1/tables/read", "", body.as_bytes())]);
    assert!(matches!(statuses[..], [413 | 503 | 200]), "{statuses:?}");
}
