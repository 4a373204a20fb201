//! The order engine's speed, as ratios to parsing the same request: `cargo bench --bench orders`.
//!
//! An argument keeps only the cases whose name contains it, and `--profile` then repeats them for
//! five seconds, for a profiler to watch.
//!
//! The argument `mix` times a retailer's requests instead. Paths after it are other builds of the
//! command to compare with. With `--alone`, only those are timed.

mod mix;
mod requests;
mod retailer;
#[path = "../timing.rs"]
mod timing;

use std::hint::black_box;
use std::time::{Duration, Instant};

use replenish::api::orders::OrderRequest;
use replenish::stop::Stop;
use serde::Deserialize;
use serde_json::Value;

/// The least that any service would do with a request.
#[derive(Deserialize)]
struct Plain {
    forecast: PlainForecast,
}

#[derive(Deserialize)]
struct PlainForecast {
    #[serde(default)]
    samples: Vec<Vec<f64>>,
}

/// What a case's time is divided by.
enum Against {
    Parsing,
    Request(Value),
}

/// The engine's time counts validation and the decision, from the parsed request to the reply's values.
fn engine(request: &Value) -> impl FnMut() + use<> {
    let request: OrderRequest =
        serde_json::from_value(request.clone()).expect("a well-formed request");
    let stop = Stop::default();
    move || drop(black_box(black_box(&request).recommend(&stop).expect("a valid request")))
}

fn parsing(request: &Value) -> impl FnMut() + use<> {
    let text = request.to_string();
    move || {
        drop(black_box(
            serde_json::from_str::<Plain>(black_box(&text)).expect("JSON").forecast.samples,
        ))
    }
}

fn cases() -> Vec<(String, Value, Against, Option<f64>)> {
    use requests::{backorders, daily, fresh, lost_sales, teaching, with};
    let mut cases = Vec::new();
    let mut add = |name: &str, request, against, target| {
        cases.push((name.to_owned(), request, against, target))
    };
    let (plain, lost) = (backorders(100, 12, 1.0), lost_sales(100, 12, 1.0));
    add("backorders, season", with(&plain, "horizon_end", "stop"), Against::Parsing, Some(2.0));
    add("backorders, keeps selling", plain.clone(), Against::Parsing, Some(2.0));
    add("lost sales, lead time, packs", lost.clone(), Against::Parsing, Some(4.0));
    add("daily, 3 suppliers, fill rate", daily(), Against::Parsing, Some(15.0));
    add("backorders, oh-ieca", with(&plain, "method", "oh-ieca"), Against::Parsing, Some(1.0));
    add("backorders, rdp", with(&plain, "method", "rdp"), Against::Parsing, Some(5.0));
    add("backorders, explained", with(&plain, "explain", "summary"), Against::Parsing, None);
    add("lost sales, explained", with(&lost, "explain", "summary"), Against::Parsing, None);
    for (name, make) in [("backorders", backorders as fn(_, _, _) -> _), ("lost sales", lost_sales)]
    {
        let base = || Against::Request(make(100, 12, 1.0));
        add(&format!("{name}, paths that teach"), teaching(&make(100, 12, 1.0)), base(), Some(4.0));
        add(&format!("{name}, paths x10"), make(1000, 12, 1.0), base(), Some(10.0));
        add(&format!("{name}, periods x10"), make(100, 120, 1.0), base(), Some(10.0));
        add(&format!("{name}, volume x1000"), make(100, 12, 1000.0), base(), Some(3.0));
    }
    add("daily, paths that teach", teaching(&daily()), Against::Request(daily()), Some(4.0));
    let (keeps, expires) = (fresh(None, 1.0), fresh(Some(5), 1.0));
    add("life of 5", expires.clone(), Against::Request(keeps.clone()), Some(5.0));
    let [keeps_told, expires_told] = [&keeps, &expires].map(|one| with(one, "explain", "summary"));
    add("life of 5, explained", expires_told, Against::Request(keeps_told), None);
    add("life of 5, volume x1000", fresh(Some(5), 1000.0), Against::Request(expires), Some(3.0));
    cases
}

fn main() {
    let (flags, mut words): (Vec<_>, Vec<_>) =
        std::env::args().skip(1).partition(|argument| argument.starts_with("--"));
    let has_flag = |name: &str| flags.iter().any(|flag| flag == name);
    let filter = words.first().cloned().unwrap_or_default();
    if filter == "mix" {
        words[0] = env!("CARGO_BIN_EXE_replenish").into();
        return mix::run(&words[usize::from(has_flag("--alone"))..]);
    }
    let profiles = has_flag("--profile");
    println!("{:32} {:>10} {:>20} {:>6} {:>7}", "case", "engine", "against", "ratio", "target");
    for (name, request, against, target) in
        cases().into_iter().filter(|case| case.0.contains(&filter))
    {
        let mut work = engine(&request);
        let started = Instant::now();
        while profiles && started.elapsed() < Duration::from_secs(5) {
            work();
        }
        let (label, [time, base]) = match against {
            Against::Parsing => ("parsing", timing::best_of([&mut work, &mut parsing(&request)])),
            Against::Request(other) => {
                ("base case", timing::best_of([&mut work, &mut engine(&other)]))
            }
        };
        let target = target.map_or(String::new(), |target| target.to_string());
        println!(
            "{name:32} {:7.1} us {label:>9} {:7.1} us {:6.2} {target:>7}",
            time * 1e6,
            base * 1e6,
            time / base
        );
    }
}
