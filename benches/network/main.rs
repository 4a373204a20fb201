//! A warehouse and its stores: `cargo bench --bench network` times a product against its stores as
//! a batch, and `cargo bench --bench network -- quality` compares costs with tuned order-up-to levels.

#[path = "../../tests/network/steady.rs"]
mod steady;

use std::collections::HashMap;
use std::time::Instant;

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;
use replenish::api::{network::network, orders::batch};
use replenish::stop::Stop;
use serde_json::{Value, json};
use steady::{Steady, Store};

const ROUNDS: usize = 3;
const PERIODS: usize = 1500;

/// The bodies of the batch and of the network. The warehouse has `cover` periods of mean demand.
fn bodies(count: usize, unmet_demand: &str, cover: f64, explain: &str) -> [String; 2] {
    let (random, mut total) = (&mut Pcg64::seed_from_u64(1), 0.0);
    let store = |index: usize| {
        let mean: f64 = random.random_range(0.5..12.0);
        total += mean;
        let means: Vec<_> =
            (0..14).map(|day| mean * [1.0, 0.8, 0.9, 1.0, 1.3, 1.5, 0.5][day % 7]).collect();
        let (lead_time, pack) = (random.random_range(1..=2), [1, 6][index % 2]);
        let on_hand: f64 = mean * (f64::from(lead_time) + random.random_range(0.0..2.0));
        json!({"id": format!("store-{index}"), "forecast": {"mean": means}, "stock": {"on_hand": on_hand.round()},
            "costs": {"holding": 0.1, "shortage": random.random_range(1.0..5.0)}, "unmet_demand": unmet_demand, "explain": explain,
            "suppliers": [{"id": "dc", "lead_time": lead_time, "pack_sizes": [pack]}]})
    };
    let stores: Value = (0..count).map(store).collect();
    let warehouse = json!({"id": "dc", "stock": {"on_hand": (cover * total).round()}, "costs": {"holding": 0.04},
        "explain": explain, "suppliers": [{"id": "mill", "lead_time": 3, "pack_sizes": [48]}]});
    [json!({"items": stores}), json!({"items": [{"warehouse": warehouse, "stores": stores}]})]
        .map(|body| body.to_string())
}

/// The best seconds of the batch and of the network, which take turns.
fn time([items, product]: &[String; 2]) -> [f64; 2] {
    let (stop, mut best) = (Stop::default(), [f64::MAX; 2]);
    for _ in 0..ROUNDS {
        let started = Instant::now();
        batch(items.as_bytes(), &stop).unwrap();
        let between = Instant::now();
        let reply = network(product.as_bytes(), &stop).unwrap();
        serde_json::to_vec(&reply).unwrap();
        assert!(reply.results[0].error.is_none());
        best = [
            best[0].min((between - started).as_secs_f64()),
            best[1].min(between.elapsed().as_secs_f64()),
        ];
    }
    best
}

fn speed() {
    println!(
        "| stores' unmet demand | warehouse | explain | 400 as a batch | as a network | ratio | 4,000 over 400 |"
    );
    println!("| --- | --- | --- | --: | --: | --: | --: |");
    for (unmet_demand, (name, cover), explain) in [
        ("lost", ("short", 1.5), "summary"),
        ("lost", ("short", 1.5), "none"),
        ("lost", ("stocked", 6.0), "none"),
        ("backordered", ("short", 1.5), "summary"),
        ("backordered", ("short", 1.5), "none"),
    ] {
        let [[alone, few], [_, many]] =
            [400, 4000].map(|count| time(&bodies(count, unmet_demand, cover, explain)));
        let [alone_ms, few_ms] = [alone, few].map(|seconds| 1e3 * seconds);
        println!(
            "| {unmet_demand} | {name} | {explain} | {alone_ms:.0} ms | {few_ms:.0} ms | {:.1} | {:.1} |",
            few / alone,
            many / few
        );
    }
}

fn quality() {
    println!(
        "| stores | unmet demand | a purchase every | tuned levels | the network | difference |"
    );
    println!("| --: | --- | --: | --: | --: | --: |");
    for (count, is_lost, review_period) in [(2, true, 1), (2, false, 1), (6, true, 1), (6, true, 4)]
    {
        let store =
            |k: usize| Store { mean: [2.0, 1.0, 4.0][k % 3], shortage: 14.0, lead_time: 1 + k / 3 };
        let chain = Steady {
            stores: (0..count).map(store).collect(),
            is_lost,
            holding: 0.4,
            lead_time: 2,
            review_period,
        };
        let by_levels = |safety: [f64; 2], periods, seed| {
            chain.simulate(periods, seed, |period, state| chain.by_levels(safety, period, state))
        };
        let grid = (0..16).flat_map(|whole| {
            (5..15).map(move |own| [f64::from(whole) / 5.0, f64::from(own) / 5.0])
        });
        let tuned = grid
            .map(|safety| (by_levels(safety, 10 * PERIODS, 1), safety))
            .min_by(|a, b| a.0.total_cmp(&b.0))
            .unwrap()
            .1;
        let mut known = HashMap::new();
        let own = chain.simulate(PERIODS, 2, |period, state| {
            known
                .entry((period % review_period, state.clone()))
                .or_insert_with(|| chain.decide(period, state))
                .clone()
        });
        let (levels, mode) =
            (by_levels(tuned, PERIODS, 2), if is_lost { "lost" } else { "backordered" });
        println!(
            "| {count} | {mode} | {review_period} | {levels:.2} | {own:.2} | {:+.1}% |",
            100.0 * (own / levels - 1.0)
        );
    }
}

fn main() {
    // On one thread, the times compare work and not how well it is shared.
    let pool = rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap();
    pool.install(if std::env::args().any(|word| word == "quality") { quality } else { speed });
}
