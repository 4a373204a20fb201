//! Joint orders: `cargo bench --bench joint` times them against a batch of the same items, and
//! `cargo bench --bench joint -- quality` compares their long-run cost with exact references.
//!
//! Any other argument keeps only the timed cases whose name contains it.

#[path = "../../tests/joint/steady.rs"]
mod steady;

use std::time::Instant;

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;
use replenish::api::{joint::joint, orders::batch};
use replenish::stop::Stop;
use serde_json::{Value, json};
use steady::Steady;

const SUPPLIERS: usize = 5;

struct Case {
    name: &'static str,
    /// Lost sales, lead times and packs, and a second supplier for one item in five.
    is_retail: bool,
    /// Minimums, trucks and a budget that binds.
    has_limits: bool,
    explain: &'static str,
}

const CASES: [Case; 5] = [
    Case { name: "backorders", is_retail: false, has_limits: false, explain: "none" },
    Case { name: "backorders, limits", is_retail: false, has_limits: true, explain: "none" },
    Case { name: "retail", is_retail: true, has_limits: false, explain: "none" },
    Case { name: "retail, limits", is_retail: true, has_limits: true, explain: "none" },
    Case {
        name: "retail, limits, explained",
        is_retail: true,
        has_limits: true,
        explain: "summary",
    },
];

impl Case {
    fn item(&self, index: usize, random: &mut Pcg64) -> Value {
        let (mean, price): (f64, f64) =
            (random.random_range(0.5..12.0), random.random_range(2.0..20.0));
        let mut supplier = |shift: usize| {
            let mut terms = json!({"id": format!("s{}", (index + shift) % SUPPLIERS),
                "unit_price": (price * (100.0 + 4.0 * shift as f64)).round() / 100.0, "order_cost": 0.5});
            if self.is_retail {
                terms["lead_time"] = 2.into();
                terms["pack_sizes"] = json!([([1, 6, 12][random.random_range(0..3)])]);
            }
            terms
        };
        let count = if self.is_retail && index % 25 < 5 { 2 } else { 1 };
        let suppliers: Vec<_> = (0..count).map(&mut supplier).collect();
        let means: Vec<_> =
            (0..14).map(|day| mean * [1.0, 0.8, 0.9, 1.0, 1.3, 1.5, 0.5][day % 7]).collect();
        let cover = random.random_range(0.0..3.0) + if self.is_retail { 1.5 } else { 0.0 };
        json!({"id": format!("item-{index}"), "forecast": {"mean": means}, "suppliers": suppliers,
            "stock": {"on_hand": (mean * cover).round()}, "explain": self.explain,
            "costs": {"holding": price / 200.0, "shortage": price / 3.0},
            "unmet_demand": if self.is_retail { "lost" } else { "backordered" },
            "unit_weight": random.random_range(0.2..3.0), "unit_volume": random.random_range(0.5..5.0)})
    }

    /// The bodies of the batch and of the joint order. Shared terms grow with the items.
    fn bodies(&self, count: usize) -> [String; 2] {
        let (random, scale) = (&mut Pcg64::seed_from_u64(1), count as f64 / SUPPLIERS as f64);
        let items: Vec<_> = (0..count).map(|index| self.item(index, random)).collect();
        let mut request = json!({"items": items});
        let alone = request.to_string();
        let shared = |k: usize| {
            let mut terms = json!({"id": format!("s{k}"), "order_cost": scale * (2 + k) as f64});
            if self.has_limits {
                terms["min_value"] = (scale * 60.0 * k as f64).into();
                terms["truck"] =
                    json!({"max_weight": scale * 20.0, "max_volume": scale * 35.0, "cost": scale});
            }
            terms
        };
        request["suppliers"] = (0..SUPPLIERS).map(shared).collect();
        if self.has_limits {
            request["budget"] = (count as f64 * 220.0).into();
        }
        [alone, request.to_string()]
    }
}

/// Seconds for the batch and the joint order, each the best of some turns, and the lines ordered.
fn time(case: &Case, count: usize, turns: usize) -> ([f64; 2], usize) {
    let ([alone, together], stop) = (case.bodies(count), Stop::default());
    let (mut best, mut lines) = ([f64::MAX; 2], 0);
    for _ in 0..turns {
        let started = Instant::now();
        serde_json::to_vec(&batch(alone.as_bytes(), &stop).expect("a valid batch")).expect("JSON");
        best[0] = best[0].min(started.elapsed().as_secs_f64());
        let started = Instant::now();
        let reply = joint(together.as_bytes(), &stop).expect("a valid request");
        serde_json::to_vec(&reply).expect("JSON");
        best[1] = best[1].min(started.elapsed().as_secs_f64());
        assert!(reply.budget.is_none_or(|budget| budget.wanted > budget.limit), "the budget binds");
        lines = reply.purchase_orders.iter().map(|order| order.lines.len()).sum();
    }
    (best, lines)
}

fn speed(filter: &str) {
    println!("case | lines | batch of 1,000 | joint | ratio (target 10) | joint of 10,000 | ratio");
    for case in CASES.iter().filter(|case| case.name.contains(filter)) {
        let (([alone, small], lines), ([_, large], _)) =
            (time(case, 1000, 3), time(case, 10_000, 1));
        let (name, ratio, growth) = (case.name, small / alone, large / small);
        let [alone, small, large] = [alone, small, large].map(|seconds| seconds * 1e3);
        println!(
            "{name} | {lines} | {alone:.0} ms | {small:.0} ms | {ratio:.1} | {large:.0} ms | {growth:.1}"
        );
    }
}

fn quality() {
    // The law, each item's mean, shortage cost and line cost, and the shared order cost.
    let pairs = [
        ("poisson", [(5.0, 9.0, 0.0), (3.0, 9.0, 0.0)], 20.0),
        ("poisson", [(6.0, 9.0, 0.0), (1.0, 19.0, 0.0)], 40.0),
        ("poisson", [(4.0, 19.0, 2.0), (4.0, 19.0, 25.0)], 30.0),
        ("poisson", [(8.0, 4.0, 0.0), (6.0, 9.0, 5.0)], 10.0),
        ("uniform", [(3.0, 9.0, 0.0), (3.0, 9.0, 0.0)], 50.0),
        ("uniform", [(5.0, 9.0, 10.0), (2.0, 19.0, 0.0)], 25.0),
        ("geometric", [(3.0, 9.0, 5.0), (2.0, 9.0, 5.0)], 50.0),
        ("geometric", [(3.0, 19.0, 0.0), (0.5, 9.0, 8.0)], 20.0),
    ];
    for (law, items, shared) in pairs {
        let pair = items.map(|(mean, shortage, line)| Steady::new(law, mean, shortage, line));
        let gap = 100.0 * (steady::pair_cost(&pair, shared) / steady::optimum(&pair, shared) - 1.0);
        println!("{law} {items:?}, shared {shared}: {gap:+.2}% against the optimum");
    }
    for law in ["poisson", "geometric"] {
        let items =
            [9, 8, 8, 7, 6, 5, 4, 4, 3, 2].map(|mean| Steady::new(law, mean.into(), 19.0, 0.0));
        let ratio = steady::simulated_cost(&items, 250.0, 3000)
            / steady::fixed_interval_cost(&items, 250.0);
        println!("10 {law} items: {:+.1}% against the best fixed interval", 100.0 * (ratio - 1.0));
    }
}

fn main() {
    match std::env::args().skip(1).find(|argument| !argument.starts_with("--")).as_deref() {
        Some("quality") => quality(),
        filter => speed(filter.unwrap_or_default()),
    }
}
