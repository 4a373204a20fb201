//! The service under load, on loopback: `cargo bench --bench load`.
//!
//! Arguments choose among the parts `rate`, `overload`, `latency`, `replicas`, `cores` and `million`.
//! A wrong or lost answer fails the run; speeds are only reported.

mod client;
mod cpu;
#[path = "../promotions/instances.rs"]
#[allow(dead_code, reason = "one instance is enough here")]
mod instances;
mod latency;
mod million;
#[path = "../orders/requests.rs"]
#[allow(dead_code, reason = "a few requests are enough here")]
mod orders;
mod overload;
#[path = "../../tests/common/process.rs"]
mod process;
mod rate;
mod replicas;
#[path = "../../tests/operations/wire.rs"]
#[allow(dead_code, reason = "the tests use the rest")]
mod wire;

const PARTS: [(&str, fn()); 6] = [
    ("rate", rate::run),
    ("overload", overload::run),
    ("latency", latency::run),
    ("replicas", replicas::run),
    ("cores", million::second_core),
    ("million", million::run),
];

fn main() {
    if std::env::args().any(|argument| argument == rate::PARSE_ONLY) {
        return rate::serve_parse_only();
    }
    let chosen: Vec<_> = std::env::args().skip(1).filter(|word| !word.starts_with("--")).collect();
    let names = PARTS.map(|(name, _)| name);
    assert!(chosen.iter().all(|name| names.contains(&name.as_str())), "the parts are {names:?}");
    // `cargo test --all-targets` runs benchmarks too, without this flag.
    let runs_all = chosen.is_empty() && std::env::args().any(|argument| argument == "--bench");
    for (name, run) in PARTS {
        if runs_all && name == "replicas" && !replicas::has_haproxy() {
            println!("\n== {name}: skipped, because haproxy is not installed");
        } else if runs_all || chosen.iter().any(|chosen| chosen == name) {
            println!("\n== {name}");
            run();
        }
    }
}
