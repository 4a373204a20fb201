//! Random promotions with the dimensions of the thesis's, for the benchmark and the tests.

use std::ops::RangeInclusive;

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;
use serde_json::{Map, Value, json};

type Contents = Map<String, Value>;

/// One of the instances A to X of table 7.7.
pub fn table_7_7(name: char, seed: u64) -> Value {
    let row = name as usize - 'A' as usize;
    let (size, entries) = [(10, 50), (20, 50), (30, 100), (50, 450), (50, 451)][row / 5];
    let (forecasts, most_units) = match name {
        'U' | 'V' => (200..=500, 10),
        'W' | 'X' => (100..=1000, 10),
        _ => (100..=[200, 200, 500, 500, 1000][row % 5], 20),
    };
    let least_percent = if row % 5 % 2 == 1 { 80 } else { 100 };
    let mut random = Pcg64::seed_from_u64(100 * seed + row as u64);
    let packs = scattered(size, size, entries, most_units, &mut random);
    one_store(packs, size, forecasts, least_percent, &mut random)
}

/// One store whose packs link its items at random.
pub fn linked(items: usize, packs: usize, entries: usize, seed: u64) -> Value {
    let mut random = Pcg64::seed_from_u64(seed);
    let packs = scattered(items, packs, entries, 20, &mut random);
    one_store(packs, items, 100..=500, 80, &mut random)
}

fn scattered(
    items: usize,
    packs: usize,
    entries: usize,
    most_units: u32,
    random: &mut Pcg64,
) -> Vec<Contents> {
    let mut contents = vec![Contents::new(); packs];
    let mut placed = 0;
    while placed < entries {
        // The first entries give every pack an item and every item a pack.
        let mut pick =
            |count: usize| if placed < count { placed } else { random.random_range(0..count) };
        let (item, pack) = (pick(items), pick(packs));
        let units = json!(random.random_range(1..=most_units));
        placed += usize::from(contents[pack].insert(format!("item-{item}"), units).is_none());
    }
    contents
}

fn one_store(
    packs: Vec<Contents>,
    items: usize,
    forecasts: RangeInclusive<u32>,
    least_percent: u32,
    random: &mut Pcg64,
) -> Value {
    let rows = (0..items).map(|item| {
        json!({"item": format!("item-{item}"), "mean": random.random_range(forecasts.clone()),
               "min_demand_share": f64::from(random.random_range(least_percent..=100)) / 100.0})
    });
    json!({"packs": named(packs), "stores": [{"id": "store", "demand": Vec::from_iter(rows)}]})
}

fn named(packs: Vec<Contents>) -> Value {
    let pack = |(i, contents)| json!({"id": format!("pack-{i}"), "contents": contents});
    packs.into_iter().enumerate().map(pack).collect()
}

/// Packs in the proportions of table 7.14 (843 items, 1,238 packs, 1,538 entries): families of up
/// to eight items share mixed packs, and the other packs hold one item.
fn catalogue(items: usize, random: &mut Pcg64) -> Value {
    let (pack_count, mut extra_entries) = (items * 1238 / 843, items * 300 / 843);
    let (mut packs, mut is_packed, mut first) = (Vec::new(), vec![false; items], 0);
    while extra_entries > 0 {
        let family = random.random_range(2..=8);
        for _ in 0..random.random_range(1..=3) {
            let size = random.random_range(2..=family).min(extra_entries + 1);
            let start = first + random.random_range(0..=family - size);
            if size > 1 {
                let entry = |item| (format!("item-{item}"), json!(random.random_range(1..=12)));
                packs.push((start..start + size).map(entry).collect());
                is_packed[start..start + size].fill(true);
                extra_entries -= size - 1;
            }
        }
        first += family;
    }
    let mut unpacked = (0..items).filter(|&item| !is_packed[item]);
    while packs.len() < pack_count {
        let item = unpacked.next().unwrap_or_else(|| random.random_range(0..items));
        let sizes = [1, 2, 4, 6, 6, 8, 10, 12, 12, 20, 24, 24, 36, 48, 72, 144, 504];
        let units = json!(sizes[random.random_range(0..sizes.len())]);
        packs.push(Contents::from_iter([(format!("item-{item}"), units)]));
    }
    named(packs)
}

fn stores(count: usize, items: usize, seed: u64, row: impl Fn(f64, &mut Pcg64) -> Value) -> Value {
    let mut random = Pcg64::seed_from_u64(seed);
    let packs = catalogue(items, &mut random);
    // About 8 units an item, as in table 7.14, with a long tail.
    let bases: Vec<f64> = (0..items).map(|_| 0.8 * 40_f64.powf(random.random())).collect();
    let stores = (0..count).map(|store| {
        let size = random.random_range(0.35..1.65);
        let rows = bases.iter().enumerate().map(|(item, base)| {
            let mut row = row(base * size * random.random_range(0.5..1.5), &mut random);
            row["item"] = json!(format!("item-{item}"));
            row
        });
        json!({"id": format!("store-{store}"), "demand": Vec::from_iter(rows)})
    });
    json!({"packs": packs, "stores": Vec::from_iter(stores)})
}

/// Model M-1 for a chain.
pub fn chain(count: usize, items: usize, seed: u64) -> Value {
    stores(
        count,
        items,
        seed,
        |mean, _| json!({"mean": (mean * 10.0).ceil() / 10.0, "min_demand_share": 0.95}),
    )
}

/// A fashion chain. Each style has three colours in six sizes, sold in two size runs for each
/// colour, a mixed pack of the middle sizes, and those sizes by the half dozen.
pub fn fashion_chain(count: usize, styles: usize, seed: u64) -> Value {
    const SIZE_SHARES: [f64; 6] = [0.06, 0.16, 0.29, 0.27, 0.15, 0.07];
    let mut random = Pcg64::seed_from_u64(seed);
    let (mut packs, mut bases) = (Vec::new(), Vec::new());
    for style in 0..styles {
        let name = |colour: usize, size: usize| format!("style-{style}/{colour}/{size}");
        let mut middle = Contents::new();
        for colour in 0..3 {
            for run in [[1, 2, 3, 3, 2, 1], [0, 1, 2, 2, 1, 0]] {
                let sizes = (0..6).filter(|&size| run[size] > 0);
                packs.push(sizes.map(|size| (name(colour, size), json!(run[size]))).collect());
            }
            for size in [2, 3] {
                middle.insert(name(colour, size), json!(2));
                packs.push(Contents::from_iter([(name(colour, size), json!(6))]));
            }
            let volume = 10.0 * 15_f64.powf(random.random());
            bases.extend((0..6).map(|size| (name(colour, size), volume * SIZE_SHARES[size])));
        }
        packs.push(middle);
    }
    let stores = (0..count).map(|store| {
        let size: f64 = random.random_range(0.35..1.65);
        let rows = bases.iter().map(|(item, base)| {
            let mean = (10.0 * base * size * random.random_range(0.7..1.3)).ceil() / 10.0;
            json!({"item": item, "mean": mean, "min_demand_share": 0.9})
        });
        json!({"id": format!("store-{store}"), "demand": Vec::from_iter(rows)})
    });
    json!({"packs": named(packs), "stores": Vec::from_iter(stores)})
}

/// Model M-0 for a chain, with 20 scenarios as in section 7.6, and as yet no leftover limit.
pub fn scenario_chain(count: usize, items: usize, seed: u64) -> Value {
    let mut request = stores(count, items, seed, |mean, random| {
        let scenarios = (0..20).map(|_| (3.0 * mean * random.random_range(0.3..1.7)).round());
        json!({"scenarios": Vec::from_iter(scenarios), "min_demand_share": 0})
    });
    request["objective"] = json!("lost_sales");
    request["pack_penalty"] = json!(1);
    request["max_pack_types_per_item"] = json!(2);
    request
}
