//! Against optima that are worked out here.

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;
use serde_json::json;

use crate::steady::{Steady, Store, poisson};
use crate::{number, plan, product, shipments, store};

/// Clark and Scarf (1960): the store's best level, and the cost per period of each level for the
/// whole chain's position.
fn clark_and_scarf(chain: &Steady) -> (i64, impl Fn(i64) -> f64) {
    let (store, holding) = (chain.stores[0], chain.holding);
    let (near, far) = (
        poisson(store.mean * (store.lead_time + 1) as f64),
        poisson(store.mean * chain.lead_time as f64),
    );
    let at_store = move |level: i64| {
        let cost = |(chance, demand): (&f64, i64)| {
            chance
                * ((level - demand).max(0) as f64 + store.shortage * (demand - level).max(0) as f64)
        };
        near.iter().zip(0..).map(cost).sum::<f64>() - holding * level as f64
    };
    let best = (0..200).min_by(|&a, &b| at_store(a).total_cmp(&at_store(b))).unwrap();
    let whole = move |level: i64| {
        let cost = |(chance, demand): (&f64, i64)| {
            chance * (holding * (level - demand) as f64 + at_store(best.min(level - demand)))
        };
        far.iter().zip(0..).map(cost).sum()
    };
    (best, whole)
}

#[test]
fn one_store_with_backorders_follows_clark_and_scarf() {
    let random = &mut Pcg64::seed_from_u64(1);
    for (mean, shortage, lead_times, holding) in
        [(4.0, 9.0, [2, 1], 0.5), (1.0, 19.0, [1, 2], 0.2), (12.0, 40.0, [3, 1], 0.7)]
    {
        let stores = vec![Store { mean, shortage, lead_time: lead_times[1] }];
        let chain =
            Steady { stores, is_lost: false, holding, lead_time: lead_times[0], review_period: 1 };
        let (level, cost) = clark_and_scarf(&chain);
        for _ in 0..8 {
            let mut state: Vec<Vec<i64>> = lead_times
                .map(|lead| (0..lead).map(|_| random.random_range(0..=2 * mean as i64)).collect())
                .into();
            state[1][0] -= random.random_range(0..3);
            let (sent, held) = (chain.decide(0, &state), state.iter().flatten().sum::<i64>());
            assert_eq!(
                sent[1],
                (level - state[1].iter().sum::<i64>()).clamp(0, state[0][0]),
                "{state:?}"
            );
            let least = (held..200).map(&cost).fold(f64::MAX, f64::min);
            assert!(
                cost(held + sent[0]) <= 1.01 * least,
                "{state:?} {sent:?}: {} against {least}",
                cost(held + sent[0])
            );
        }
    }
}

#[test]
fn one_allocation_for_a_season_is_the_best_that_brute_force_finds() {
    let random = &mut Pcg64::seed_from_u64(2);
    for case in 0..100 {
        let terms = [(); 3].map(|()| {
            let paths: Vec<u32> = (0..8).map(|_| random.random_range(0..13)).collect();
            (
                paths,
                random.random_range(1..5u32),
                random.random_range(1..12u32),
                random.random_range(0..3u32) * (case % 2),
            )
        });
        let stores = terms.iter().map(|(paths, pack, shortage, order_cost)| {
            let samples: Vec<_> = paths.iter().map(|demand| [demand]).collect();
            store(0, json!({"forecast": {"samples": samples}, "horizon_end": "stop", "costs": {"shortage": shortage}, "explain": "none",
                "suppliers": [{"id": "dc", "pack_sizes": [pack], "order_cost": order_cost}]}))
        });
        let stock = random.random_range(1..30);
        let found = shipments(&plan(&product(stock, json!({"order_periods": []}), stores)));
        let cost = |sent: [u32; 3]| {
            let (mut cost, total) = (0.0, sent.iter().sum::<u32>());
            for ((paths, pack, shortage, order_cost), units) in terms.iter().zip(sent) {
                let on_path = |&demand: &u32| {
                    0.1 * f64::from(units.saturating_sub(demand))
                        + f64::from(shortage * demand.saturating_sub(units))
                };
                cost += paths.iter().map(on_path).sum::<f64>() / 8.0
                    + f64::from(order_cost * units.min(1));
                cost += if units % pack == 0 && total <= stock { 0.0 } else { f64::INFINITY };
            }
            cost + 0.05 * (f64::from(stock) - f64::from(total))
        };
        let least = (0..17 * 17 * 17)
            .map(|code| cost([code % 17, code / 17 % 17, code / 289]))
            .fold(f64::MAX, f64::min);
        let own = cost([0, 1, 2].map(|store| found[store] as u32));
        assert!(
            own <= 1.01 * least + 0.06,
            "case {case}: {own} against {least}, {found:?} of {stock} for {terms:?}"
        );
    }
}

#[test]
fn a_seasons_one_purchase_is_near_the_sum_of_the_stores_newsvendor_quantities() {
    let samples: Vec<_> = (1..=8).map(|path| [0, 10 * path]).collect();
    let stores = [8, 4].map(|shortage| store(0, json!({"forecast": {"samples": samples}, "horizon_end": "stop", "costs": {"shortage": shortage}})));
    let item = product(0, json!({"lead_time": 1, "unit_price": 3}), stores);
    // The fractiles are 8 / (8 + 3.1) and 4 / (4 + 3.1), which 60 and 50 are the first to reach.
    let bought = number(&plan(&item)["warehouse"]["quantity"]);
    assert!((bought - 110.0).abs() <= 6.0, "{bought}");
}
