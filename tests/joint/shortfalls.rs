//! A budget or a truck that cannot meet every floor.

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;
use serde_json::{Value, json};

use crate::{order, quantities, with};

const TARGET: f64 = 0.9;

fn item(forecast: Value, pack: u32, price: u32, rules: &Value) -> Value {
    json!({"forecast": forecast, "stock": {"on_hand": 0}, "unmet_demand": "lost", "rules": rules,
        "costs": {"holding": 0.1, "shortage": 1.9}, "unit_weight": price, "explain": "none",
        "suppliers": [{"id": "a", "unit_price": price, "pack_sizes": [pack]}]})
}

/// The same limit on money or on weight.
fn limited(items: Vec<Value>, limit: u32, is_budget: bool) -> Value {
    let truck = json!([{"id": "a", "truck": {"max_weight": limit, "max_count": 1}}]);
    let limit = if is_budget { json!({"budget": limit}) } else { json!({"suppliers": truck}) };
    with(json!({"items": items}), limit)
}

#[test]
fn equal_items_get_equal_shares_to_a_pack() {
    let floors =
        [json!({"cycle_service_level": 0.95}), json!({"fill_rate": 0.98}), json!({"min_stock": 9})];
    for (case, rules) in floors.iter().cycle().take(12).enumerate() {
        let (count, mean, pack) = [(4, 30, 1), (7, 30, 4), (12, 200, 1), (3, 900, 6)][case / 3];
        let items = vec![item(json!({"mean": vec![mean; 4]}), pack, 1, rules); count];
        for tenths in [2, 7, 10] {
            let limit = count as u32 * mean * tenths / 10 + 3;
            let found = quantities(&order(&limited(items.clone(), limit, case % 2 == 0)));
            let [least, most] =
                [f64::min, f64::max].map(|of| found.iter().copied().reduce(of).unwrap());
            let spare = f64::from(limit) - found.iter().sum::<f64>();
            assert!(most - least <= f64::from(pack), "{rules} {limit} {found:?}");
            assert!(spare < f64::from(pack), "{rules} {limit} {found:?}");
        }
    }
}

/// For demand that is equally likely to be each of `paths`: the share of the target that is missed.
fn shortfall(paths: &[u32], stock: u32, pack: u32, is_fill_rate: bool) -> f64 {
    let served = |stock: u32| paths.iter().map(|&demand| demand.min(stock)).sum::<u32>();
    let fill_rate = |stock: u32| f64::from(served(stock)) / f64::from(served(u32::MAX));
    if is_fill_rate {
        return (1.0 - fill_rate(stock) / TARGET).max(0.0);
    }
    let lasts = |stock: &u32| paths.iter().filter(|demand| *demand <= stock).count() as f64;
    let enough =
        (0..).map(|packs| packs * pack).find(|stock| lasts(stock) >= TARGET * paths.len() as f64);
    (fill_rate(enough.unwrap()) - fill_rate(stock)).max(0.0)
}

#[test]
fn the_total_shortfall_is_the_least_that_brute_force_finds() {
    let random = &mut Pcg64::seed_from_u64(6);
    for case in 0..120 {
        let is_fill_rate = case % 2 == 0;
        let rules =
            json!({["cycle_service_level", "fill_rate"][usize::from(is_fill_rate)]: TARGET});
        let terms = [(); 3].map(|()| {
            let paths: Vec<u32> = (0..8).map(|_| random.random_range(1..15)).collect();
            (paths, random.random_range(1..4), random.random_range(1..4))
        });
        let items = terms.iter().map(|(paths, pack, price)| {
            let samples: Vec<_> = paths.iter().map(|demand| [demand]).collect();
            item(json!({"samples": samples}), *pack, *price, &rules)
        });
        let limit = random.random_range(5..45);
        let found = quantities(&order(&limited(items.collect(), limit, case % 4 < 2)));
        let total = |stocks: [u32; 3]| {
            let each = terms.iter().zip(stocks);
            let value: u32 = each.clone().map(|((.., price), stock)| price * stock).sum();
            let is_allowed =
                value <= limit && each.clone().all(|((_, pack, _), stock)| stock % pack == 0);
            let missed =
                each.map(|((paths, pack, _), stock)| shortfall(paths, stock, *pack, is_fill_rate));
            if is_allowed { missed.sum() } else { f64::INFINITY }
        };
        let all = (0..17 * 17 * 17).map(|code| total([code % 17, code / 17 % 17, code / 289]));
        let (least, own) =
            (all.fold(f64::MAX, f64::min), total([0, 1, 2].map(|k| found[k] as u32)));
        assert!(own <= least + 3e-4, "case {case}: {own} against {least}, {found:?}");
    }
}

#[test]
fn a_budget_that_cuts_an_average_fill_rate_says_so_and_reports_only_money() {
    let paths = [10, 20, 30, 40].map(|demand| [demand]);
    let season = json!({"horizon_end": "stop", "explain": "summary", "costs": {"shortage": 1.5}});
    let item =
        with(item(json!({"samples": paths}), 1, 1, &json!({"average_fill_rate": 0.99})), season);
    let wanted = quantities(&order(&limited(vec![item.clone()], 100, true)))[0];
    let reply = order(&limited(vec![item], 12, true));
    // Holding and the price of what is left, or the shortage cost.
    let on_path = |stock: f64, [demand]: [i32; 1]| {
        let left = stock - f64::from(demand);
        if left > 0.0 { 1.1 * left } else { -1.5 * left }
    };
    let money = |stock: f64| paths.iter().map(|&path| on_path(stock, path)).sum::<f64>() / 4.0;
    let added = (money(12.0) - money(wanted)).max(0.0);
    for told in [&reply["budget"]["cost"], &reply["purchase_orders"][0]["cuts"][0]["cost"]] {
        assert!((told.as_f64().unwrap() - added).abs() < 1e-6, "{added} {reply}");
    }
    let warning = &reply["results"][0]["warnings"][0];
    assert_eq!(
        (&warning["code"], &warning["rule"]),
        (&json!("rules_conflict"), &json!("average_fill_rate"))
    );
    assert!(
        warning["message"].as_str().unwrap().ends_with(
            "is 46%, where the full order would give 100%; the budget decided the order"
        ),
        "{warning}"
    );
}
