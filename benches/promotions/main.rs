//! Promotion plans beside HiGHS and the thesis, on one thread. `docs/benchmarks.md` says how to run it.
//!
//! Arguments name the parts to run: chain, dense, fashion, linked, igsh, scenarios, scaling.
//! Default: all.

mod instances;

use std::io::Write;
use std::process::{Command, Stdio};
use std::sync::LazyLock;
use std::time::Instant;

use replenish::api::promotions::{self, PromotionPlan};
use replenish::stop::Stop;
use serde::Deserialize;
use serde_json::{Value, json};

/// Solves the request on standard input and prints the peak memory. That needs a process of its
/// own, because making a large request takes several times as much as solving it.
const SOLVE_ALONE: &str = "--solve-alone";

const PERTURBATION_COUNTS: [u32; 5] = [3, 5, 10, 15, 20];

/// The median gaps of IGSH in tables 7.10 and 7.11, in percent, by theta and then by gamma.
const THESIS_SMALL: [(u32, [f64; 5]); 3] = [
    (2, [1.57, 0.75, 0.58, 0.57, 0.64]),
    (3, [0.62, 0.51, 0.49, 0.61, 0.63]),
    (5, [0.88, 0.58, 0.44, 0.47, 0.57]),
];
const THESIS_DENSE: [(u32, [f64; 5]); 3] = [
    (2, [16.06, 7.95, 5.12, 5.95, 7.16]),
    (3, [13.48, 7.21, 5.47, 5.59, 6.74]),
    (5, [14.15, 8.13, 6.52, 6.87, 9.14]),
];

fn main() {
    rayon::ThreadPoolBuilder::new().num_threads(1).build_global().unwrap();
    if std::env::args().any(|argument| argument == SOLVE_ALONE) {
        solve(&std::io::read_to_string(std::io::stdin()).unwrap());
        return print!("{}", peak_memory().unwrap_or("unknown".into()));
    }
    let wanted: Vec<_> = std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    let parts: [(&str, fn()); 7] = [
        ("chain", chain),
        ("dense", dense),
        ("fashion", fashion),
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
    bound: f64,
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
    Some(serde_json::from_str(&output(command.arg(seconds_per_store.to_string()), body)).unwrap())
}

fn output(command: &mut Command, input: &str) -> String {
    let child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn();
    let mut child = child.unwrap_or_else(|error| panic!("{command:?}: {error}"));
    child.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
    String::from_utf8(child.wait_with_output().unwrap().stdout).unwrap()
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
    let optimum = plan.objective_value;
    let memory = output(Command::new(std::env::current_exe().unwrap()).arg(SOLVE_ALONE), &text);
    println!("auto: leftover {optimum}, {:?}, {seconds:.2} s", plan.status);
    println!("peak memory, from the request's bytes to the reply's: {memory}");
    if let Some(Highs { leftover, seconds: theirs, proved, .. }) = highs(&text, f64::INFINITY) {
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
    let request = |name, method| {
        body(instances::table_7_7(name, 1), json!({"time_limit_ms": 1000, "method": method}))
    };
    let ours: Vec<_> = ('P'..='X').map(|name| (name, solve(&request(name, "auto")))).collect();
    println!("   auto, 1 s    took  igsh, 1 s  HiGHS, 10 s     took  auto against HiGHS");
    let mut gaps = Vec::new();
    for (name, (plan, seconds)) in ours {
        let (auto, late) = (plan.objective_value, lateness(plan.timed_out));
        let igsh = solve(&request(name, "igsh")).0.objective_value;
        let (theirs, their_seconds) = highs(&request(name, "auto"), 10.0)
            .map_or((f64::NAN, f64::NAN), |highs| (highs.leftover, highs.seconds));
        let above = gap(auto, theirs);
        println!(
            "{name} {auto:10} {seconds:5.2} s {igsh:10} {theirs:12.0} {their_seconds:6.2} s \
             {above:+18.2}%{late}"
        );
        gaps.push([above, gap(igsh, theirs)]);
    }
    let [auto, igsh] = [0, 1].map(|column| mean(gaps.iter().map(|row| row[column])));
    println!("mean against HiGHS: auto {auto:+.2}%, igsh {igsh:+.2}%");
}

fn mean(values: impl ExactSizeIterator<Item = f64>) -> f64 {
    let count = values.len() as f64;
    values.sum::<f64>() / count
}

/// Every item is in mixed packs, so no group is a knapsack.
fn fashion() {
    let (plan, seconds) = solve(&body(instances::fashion_chain(408, 47, 1), json!({})));
    let (above, late) = (gap(plan.objective_value, plan.lower_bound), lateness(plan.timed_out));
    println!("auto: {:?}, {above:.4}% above its bound, {seconds:.2} s{late}", plan.status);
}

/// One store whose items all hang together, too many for a search tree.
fn linked() {
    for size in [300, 1500] {
        let text = body(instances::linked(size, 2 * size, 6 * size, 1), json!({}));
        let (plan, seconds) = solve(&text);
        let PromotionPlan { objective_value, lower_bound, .. } = plan;
        println!("{size} items: auto {objective_value}, bound {lower_bound:.0}, {seconds:.2} s");
        if let Some(Highs { leftover, bound, seconds, .. }) = highs(&text, 10.0) {
            println!("{size} items: HiGHS {leftover:.0}, bound {bound:.0}, {seconds:.2} s");
            assert!(
                lower_bound <= leftover + 1e-6 && bound <= objective_value + 1e-6,
                "a false bound"
            );
        }
    }
}

/// Medians, because a few units are a gap of thousands of percent where the optimum is near 0.
fn igsh() {
    for (names, limit, thesis) in [('A'..='O', 60, THESIS_SMALL), ('P'..='X', 300, THESIS_DENSE)] {
        let values = |settings: Value| -> Vec<f64> {
            let request = |name| body(instances::table_7_7(name, 1), settings.clone());
            names.clone().map(|name| solve(&request(name)).0.objective_value).collect()
        };
        let best = values(json!({"time_limit_ms": 1000}));
        let above = |settings| {
            let mut gaps: Vec<_> = values(settings)
                .iter()
                .zip(&best)
                .map(|(&value, &best)| gap(value, best))
                .collect();
            gaps.sort_by(f64::total_cmp);
            gaps[gaps.len() / 2]
        };
        let [gh2, gh1] =
            ["gh2", "gh1"].map(|rule| above(json!({"method": "greedy", "greedy_rule": rule})));
        println!("{names:?}, median percent above auto: gh2 {gh2:.0}, gh1 {gh1:.0}");
        println!("igsh in {limit} ms (and the thesis), for gamma {PERTURBATION_COUNTS:?}");
        for (size, published) in thesis {
            let cells = PERTURBATION_COUNTS.iter().zip(published).map(|(count, published)| {
                let ours = above(json!({"method": "igsh", "time_limit_ms": limit,
                                        "perturbation_size": size, "perturbation_count": count}));
                format!("{ours:6.2} ({published:5.2})")
            });
            println!("theta {size}: {}", cells.collect::<String>());
        }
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
