//! Promotion plans beside HiGHS and the thesis, on one thread. `docs/promotions.md` says how to run it.
//!
//! Arguments name the parts to run: chain, dense, linked, igsh, scenarios, scaling. Default: all.

mod instances;

use std::io::Write;
use std::process::{Command, Stdio};
use std::sync::LazyLock;
use std::time::Instant;

use replenish::api::promotions::{self, PromotionPlan};
use replenish::stop::Stop;
use serde::Deserialize;
use serde_json::{Value, json};

/// The gaps of IGSH in tables 7.10 and 7.11 at theta 5 and gamma 10, in percent, for A to X.
const THESIS_GAPS: [f64; 24] = [
    0.32, 0.0, 0.39, 0.0, 0.28, 3.35, 1.59, 0.95, 0.62, 1.34, 0.44, 0.48, 0.23, 0.46, 0.27, 7.26,
    10.33, 6.52, 5.79, 5.73, 6.79, 6.64, 3.46, 4.08,
];

fn main() {
    rayon::ThreadPoolBuilder::new().num_threads(1).build_global().unwrap();
    let wanted: Vec<_> = std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    let parts: [(&str, fn()); 6] = [
        ("chain", chain),
        ("dense", dense),
        ("linked", linked),
        ("igsh", igsh),
        ("scenarios", scenarios),
        ("scaling", scaling),
    ];
    for (name, run) in parts {
        if wanted.is_empty() || wanted.iter().any(|word| word == name) {
            println!("\n== {name}");
            run();
        }
    }
}

fn body(mut request: Value, settings: Value) -> String {
    request.as_object_mut().unwrap().extend(settings.as_object().unwrap().clone());
    request.to_string()
}

/// The process's CPU seconds, which other programs do not disturb. Outside Linux, the clock's.
fn seconds_used() -> f64 {
    static START: LazyLock<Instant> = LazyLock::new(Instant::now);
    let threads = std::fs::read_dir("/proc/self/task").into_iter().flatten().flatten();
    let nanoseconds = threads.filter_map(|thread| {
        let figures = std::fs::read_to_string(thread.path().join("schedstat")).ok()?;
        figures.split_whitespace().next()?.parse::<f64>().ok()
    });
    nanoseconds.reduce(|a, b| a + b).map_or_else(|| START.elapsed().as_secs_f64(), |sum| sum / 1e9)
}

/// The plan, and the seconds from the request's bytes to the reply's.
fn solve(body: &str) -> (PromotionPlan, f64) {
    let began = seconds_used();
    let plan = promotions::optimize(body.as_bytes(), &Stop::default()).unwrap();
    std::hint::black_box(serde_json::to_vec(&plan).unwrap());
    (plan, seconds_used() - began)
}

#[derive(Deserialize)]
struct Highs {
    leftover: f64,
    seconds: f64,
    proved: bool,
}

fn highs(body: &str, seconds_per_store: f64) -> Option<Highs> {
    let Some(python) = std::env::var_os("HIGHS_PYTHON") else {
        println!("(set HIGHS_PYTHON to a Python that has highspy to compare with HiGHS)");
        return None;
    };
    let mut command = Command::new(python);
    command.arg(concat!(env!("CARGO_MANIFEST_DIR"), "/benches/promotions/highs.py"));
    command.arg(seconds_per_store.to_string()).stdin(Stdio::piped()).stdout(Stdio::piped());
    let mut child = command.spawn().expect("HIGHS_PYTHON should name a program");
    child.stdin.take().unwrap().write_all(body.as_bytes()).unwrap();
    Some(serde_json::from_slice(&child.wait_with_output().unwrap().stdout).unwrap())
}

/// The process's peak, which Linux alone reports this way.
fn peak_memory() -> Option<String> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?;
    let kibibytes: u64 = line.split_whitespace().next()?.parse().ok()?;
    Some(format!("{} MiB", kibibytes / 1024))
}

fn gap(value: f64, best: f64) -> f64 {
    100.0 * (value / best.max(1e-9) - 1.0)
}

fn lateness(timed_out: bool) -> &'static str {
    if timed_out { " (cut short by the clock)" } else { "" }
}

fn chain() {
    let request = |settings| body(instances::chain(408, 843, 1), settings);
    let text = request(json!({}));
    let (plan, seconds) = solve(&text);
    let (optimum, memory) = (plan.objective_value, peak_memory().unwrap_or("unknown".into()));
    println!("auto: leftover {optimum}, {:?}, {seconds:.2} s", plan.status);
    println!("peak memory, with making the request: {memory}");
    if let Some(Highs { leftover, seconds: theirs, proved }) = highs(&text, f64::INFINITY) {
        println!("HiGHS: leftover {leftover:.1}, proved {proved}, {theirs:.2} s");
        println!("auto is {:.1} times as fast", theirs / seconds);
        assert!(!proved || (leftover - optimum).abs() < 1e-3, "the optima differ");
    }
    for method in ["igsh", "greedy"] {
        let (plan, seconds) = solve(&request(json!({"method": method})));
        let above = gap(plan.objective_value, optimum);
        println!("{method}: {above:.2}% above, {seconds:.2} s{}", lateness(plan.timed_out));
    }
}

fn scaling() {
    let mut first = None;
    for times in [1, 2, 5, 10] {
        let text = body(instances::chain(408, 843 * times, 1), json!({"time_limit_ms": 600_000}));
        let (plan, seconds) = solve(&text);
        let seconds = seconds.min(solve(&text).1);
        let ratio = seconds / *first.get_or_insert(seconds);
        println!(
            "{times:2} times the items: {seconds:5.2} s, {ratio:4.1} times as long, {:?}",
            plan.status
        );
    }
}

fn dense() {
    println!("      auto, 1 s   took   HiGHS, 10 s   auto against HiGHS");
    let mut gaps = Vec::new();
    for name in 'P'..='X' {
        let text = body(instances::table_7_7(name, 1), json!({"time_limit_ms": 1000}));
        let (plan, seconds) = solve(&text);
        let (ours, theirs) =
            (plan.objective_value, highs(&text, 10.0).map_or(f64::NAN, |h| h.leftover));
        let (above, late) = (gap(ours, theirs), lateness(plan.timed_out));
        println!("{name} {ours:13} {seconds:5.2} s {theirs:12.0} {above:+12.2}%{late}");
        gaps.push(above);
    }
    println!("mean {:+.2}%", gaps.iter().sum::<f64>() / gaps.len() as f64);
}

/// One store whose items all hang together, too many for a search tree.
fn linked() {
    for size in [300, 1500] {
        let text = body(instances::linked(size, 2 * size, 6 * size, 1), json!({}));
        let (plan, seconds) = solve(&text);
        let PromotionPlan { objective_value, lower_bound, .. } = plan;
        println!("{size} items: auto {objective_value}, bound {lower_bound:.0}, {seconds:.2} s");
        if let Some(Highs { leftover, seconds, .. }) = highs(&text, 10.0) {
            println!("{size} items: HiGHS {leftover:.0}, {seconds:.2} s");
        }
    }
}

fn igsh() {
    println!("percent above auto, at a limit of 1 s each\n   igsh  thesis     gh2     gh1");
    let mut rows = Vec::new();
    for (name, thesis) in ('A'..='X').zip(THESIS_GAPS) {
        let value = |method: &str, rule: &str| {
            let settings = json!({"method": method, "greedy_rule": rule, "time_limit_ms": 1000});
            solve(&body(instances::table_7_7(name, 1), settings)).0.objective_value
        };
        let best = value("auto", "gh2");
        let [igsh, gh2, gh1] = [("igsh", "gh2"), ("greedy", "gh2"), ("greedy", "gh1")]
            .map(|(method, rule)| gap(value(method, rule), best));
        println!("{name} {igsh:5.2} {thesis:7.2} {gh2:7.1} {gh1:7.1}");
        rows.push([igsh, thesis, gh2, gh1]);
    }
    for (names, rows) in [("A to O", &rows[..15]), ("P to X", &rows[15..])] {
        let mean =
            |column| rows.iter().map(|row: &[f64; 4]| row[column]).sum::<f64>() / rows.len() as f64;
        println!("mean of {names}: {:.2?}", [0, 1, 2, 3].map(mean));
    }
}

/// The dimensions of table 7.3, which took the thesis 74 minutes for one limit.
fn scenarios() {
    let request = |settings| body(instances::scenario_chain(106, 717, 1), settings);
    let least =
        solve(&request(json!({"objective": "leftover", "pack_penalty": 0}))).0.objective_value;
    for share in [1.05, 1.2] {
        let (plan, seconds) = solve(&request(json!({"max_leftover": (share * least).round()})));
        let above = gap(plan.objective_value, plan.lower_bound);
        println!(
            "{share} times the least leftover: {:?}, {above:.6}% above its bound, {seconds:.2} s{}",
            plan.status,
            lateness(plan.timed_out)
        );
    }
    let (text, began) = (request(json!({"time_limit_ms": 30_000})), seconds_used());
    let curve = promotions::frontier(text.as_bytes(), &Stop::default()).unwrap();
    let gaps = curve
        .points
        .iter()
        .map(|p| gap(p.totals.lost_sales + p.totals.packs as f64, p.lower_bound));
    println!(
        "frontier: {} points, at most {:.6}% above their bounds, {:.2} s{}",
        curve.points.len(),
        gaps.fold(0.0, f64::max),
        seconds_used() - began,
        lateness(curve.timed_out)
    );
}
