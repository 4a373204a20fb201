//! The simulator's speed on one core, its overhead around the engine, and its memory.
//!
//! To compare with stockpyl, install `requirements.txt` and set `PYTHON` to that interpreter.

#[path = "../timing.rs"]
mod timing;

use std::hint::black_box;
use std::process::Command;

use replenish::api::orders::OrderRequest;
use replenish::api::simulations::simulate;
use replenish::simulation::SimulationReport;
use replenish::stop::Stop;
use serde_json::{Value, json};

fn run(body: &str) -> SimulationReport {
    simulate(body.as_bytes(), &Stop::default()).unwrap()
}

/// (s,S) under Poisson demand with backorders, as in `stockpyl_speed.py`.
fn min_max(items: usize, periods: usize, replications: usize) -> String {
    let policy = json!({"name": "p", "type": "min_max", "min": 57, "max": 107});
    request(policy, items, periods, replications)
}

fn request(policy: Value, items: usize, periods: usize, replications: usize) -> String {
    let item = json!({
        "forecast": {"mean": [21, 21, 21]}, "stock": {"on_hand": 107}, "unmet_demand": "backordered",
        "costs": {"holding": 1, "shortage": 9}, "suppliers": [{"id": "s", "lead_time": 2}]
    });
    json!({"items": vec![item; items], "policies": [policy], "periods": periods, "replications": replications})
        .to_string()
}

type Build = fn(usize, usize, usize) -> String;

fn simple_policy() {
    println!("Simple policies on drawn demand, from JSON to report:");
    let mut slowest = f64::MAX;
    let cover = |items, periods, replications| {
        request(
            json!({"name": "p", "type": "days_of_cover", "cover": 4}),
            items,
            periods,
            replications,
        )
    };
    let cases: [(_, Build, _); 4] = [
        ("min/max", min_max, [100, 365, 10]),
        ("min/max", min_max, [1, 365, 1000]),
        ("min/max", min_max, [100, 52, 50]),
        ("days of cover", cover, [100, 365, 10]),
    ];
    for (name, build, [items, periods, replications]) in cases {
        let body = build(items, periods, replications);
        let [seconds] = timing::best_of([&mut || drop(black_box(run(&body)))]);
        let speed = (items * periods * replications) as f64 / seconds;
        slowest = slowest.min(speed);
        println!(
            "  {name}, {items} items, {periods} periods, {replications} replications: {:.1} million item-periods a second",
            speed / 1e6
        );
    }
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/benches/simulation/stockpyl_speed.py");
    let python = std::env::var("PYTHON").unwrap_or("python3".into());
    let output = Command::new(python).arg(script).output().map(|output| output.stdout);
    let text = String::from_utf8(output.unwrap_or_default()).unwrap_or_default();
    let figures: Vec<f64> = text.split_whitespace().filter_map(|word| word.parse().ok()).collect();
    let [speed, cost] = figures[..] else {
        return println!("  stockpyl did not run; see the top of benches/simulation/main.rs");
    };
    let own_cost = run(&min_max(1, 3000, 100)).policies[0].costs.total / 3000.0;
    println!(
        "  stockpyl: {speed:.0} a second, so the slowest above is {:.0} times as fast",
        slowest / speed
    );
    println!("  cost per period: {own_cost:.2} here, {cost:.2} in stockpyl's one run");
}

/// A back-test against the order requests that it stands for, already parsed.
fn engine_overhead(name: &str, lead_time: usize, forecast: impl Fn(&[f64], &[bool]) -> Value) {
    const PAST: usize = 104;
    let mut sales: Vec<_> = (0..PAST + 26).map(|t| (3 + t * t * 7 % 11) as f64).collect();
    let (demand, mut in_stock) = (sales.split_off(PAST), vec![true; PAST]);
    let request = |forecast: Value, stock: Value| {
        json!({
            "forecast": forecast, "stock": stock, "unmet_demand": "lost", "explain": "none",
            "costs": {"holding": 0.2, "shortage": 1}, "suppliers": [{"id": "s", "lead_time": lead_time}]
        })
    };
    let mut item = request(forecast(&sales, &in_stock), json!({"on_hand": 20}));
    item["demand"] = json!(demand);
    let body = json!({"items": [item], "policies": [{"name": "e", "type": "engine"}]}).to_string();
    let periods = run(&body).policies.remove(0).periods;
    let mut requests = Vec::new();
    for (t, period) in periods.iter().enumerate() {
        let open: Vec<_> = (t.saturating_sub(lead_time)..t)
            .map(|placed| json!({"quantity": periods[placed].ordered, "arrives_in": placed + lead_time - t}))
            .collect();
        let on_hand = t.checked_sub(1).map_or(20.0, |before| periods[before].on_hand);
        let stock = json!({"on_hand": on_hand, "open_orders": open});
        let today: OrderRequest =
            serde_json::from_value(request(forecast(&sales, &in_stock), stock)).unwrap();
        assert_eq!(today.recommend(&Stop::default()).unwrap().quantity.0, period.ordered);
        requests.push(today);
        sales.push(period.sales);
        in_stock.push(period.on_hand > 0.0);
    }
    let [whole, alone] = timing::best_of([&mut || drop(black_box(run(&body))), &mut || {
        requests.iter().for_each(|request| drop(black_box(request.recommend(&Stop::default()))))
    }]);
    println!(
        "  {name}: {:.2} ms against {:.2} ms, {:.2} times",
        1e3 * whole,
        1e3 * alone,
        whole / alone
    );
}

/// Each size runs in a process of its own, which reports its peak.
fn memory() {
    println!("Peak memory, 20 items of 52 periods:");
    for replications in ["1000", "10000", "100000"] {
        let child =
            Command::new(std::env::current_exe().unwrap()).args(["--peak", replications]).output();
        print!(
            "  {replications} replications: {}",
            String::from_utf8_lossy(&child.unwrap().stdout)
        );
    }
}

fn main() {
    rayon::ThreadPoolBuilder::new().num_threads(1).use_current_thread().build_global().unwrap();
    if let Some(replications) = std::env::args().skip_while(|word| word != "--peak").nth(1) {
        run(&min_max(20, 52, replications.parse().unwrap()));
        let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
        let peak = status.lines().find_map(|line| line.strip_prefix("VmHWM:"));
        return println!("{}", peak.map_or("not known on this system", str::trim));
    }
    simple_policy();
    println!("An engine back-test of 26 periods, against its decisions and forecasts alone:");
    engine_overhead(
        "history, lead time 2",
        2,
        |sales, in_stock| json!({"history": {"sales": sales, "in_stock": in_stock, "season_length": 52}}),
    );
    engine_overhead("Poisson, no lead time", 0, |_, _| json!({"mean": vec![8; 12]}));
    memory();
}
