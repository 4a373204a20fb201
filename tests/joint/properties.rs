//! What holds for any mix of items and terms.

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;
use replenish::api::orders::batch;
use replenish::stop::Stop;
use serde_json::{Value, json};

use crate::{list, number, order, quantities, with};

fn one_of(random: &mut Pcg64, options: Value) -> Value {
    options[random.random_range(0..list(&options).len())].clone()
}

fn item(random: &mut Pcg64, suppliers: usize) -> Value {
    let mean = [0.3, 2.0, 7.0, 300.0][random.random_range(0..4)];
    let mut path = || (0..8).map(|_| (2.0 * mean * random.random::<f64>()).round()).collect();
    let samples: Vec<Vec<f64>> = (0..20).map(|_| path()).collect();
    let first = random.random_range(0..suppliers);
    let count = if suppliers > 1 && random.random_bool(0.3) { 2 } else { 1 };
    let mut supplier = |k: usize| {
        let terms = json!([{}, {}, {"pack_sizes": [4, 6]}, {"min_order": 10}, {"max_order": 12},
            {"review_period": 3}, {"review_period": 2, "next_review_in": 1}, {"order_periods": [0, 3]},
            {"price_breaks": [{"min_quantity": 30, "unit_price": 1.9}]}]);
        let base = json!({"id": format!("s{}", (first + k) % suppliers),
            "unit_price": f64::from(random.random_range(20..30)) / 10.0,
            "lead_time": random.random_range(0..3), "order_cost": random.random_range(0..3)});
        with(base, one_of(random, terms))
    };
    let suppliers: Vec<_> = (0..count).map(&mut supplier).collect();
    let base = json!({"forecast": one_of(random, json!([{"samples": samples}, {"mean": vec![mean; 8]}])),
        "stock": {"on_hand": (mean * random.random_range(0.0..4.0_f64)).round()},
        "costs": {"holding": 0.05, "shortage": random.random_range(1..6)}, "suppliers": suppliers,
        "unmet_demand": one_of(random, json!(["lost", "backordered"])),
        "explain": one_of(random, json!(["none", "none", "summary", "full"])),
        "unit_weight": 0.7, "units_per_pallet": random.random_range(20..200)});
    let extras = json!([{}, {}, {}, {"horizon_end": "stop"}, {"rules": {"fill_rate": 0.95}},
        {"rules": {"max_stock": 6.0 * mean}}, {"rules": {"soft_max_stock": 3.0 * mean, "min_stock": 1}},
        {"costs": {"discount_factor": 0.99}}, {"supplier_selection": "common"}, {"method": "dp"},
        {"unmet_demand": "mixed", "backorder_share": 0.5}]);
    with(base, one_of(random, extras))
}

pub fn request(seed: u64, items: usize, suppliers: usize) -> Value {
    let random = &mut Pcg64::seed_from_u64(seed);
    let items: Vec<_> = (0..items).map(|_| item(random, suppliers)).collect();
    let mut shared = |k: usize| {
        let minimum =
            json!([{}, {"min_value": 300}, {"min_value": 900, "below_min_surcharge": 15}]);
        let truck = json!([{}, {"truck": {"max_weight": 150, "max_pallets": 3, "cost": 20}},
            {"truck": {"max_weight": 400, "max_count": 1}}]);
        let base = json!({"id": format!("s{k}"), "order_cost": one_of(random, json!([0, 10, 60]))});
        with(with(base, one_of(random, minimum)), one_of(random, truck))
    };
    let shared: Vec<_> = (0..suppliers).map(&mut shared).collect();
    json!({"items": items, "suppliers": shared})
}

fn batch_results(items: &Value) -> Value {
    let reply = batch(json!({"items": items}).to_string().as_bytes(), &Stop::default()).unwrap();
    serde_json::from_str::<Value>(&serde_json::to_string(&reply).unwrap()).unwrap()["results"]
        .take()
}

#[test]
fn with_nothing_shared_the_results_are_the_batchs() {
    let items = request(1, 60, 3)["items"].take();
    let expected = batch_results(&items);
    for shared in [json!({}), json!({"suppliers": [{"id": "s0"}]}), json!({"budget": 1e9})] {
        let reply = order(&with(json!({"items": items}), shared));
        let results: Value = serde_json::from_str(&reply["results"].to_string()).unwrap();
        for (result, expected) in list(&results).iter().zip(list(&expected)) {
            assert_eq!(result["orders"], expected["orders"]);
            assert_eq!(result["warnings"], expected["warnings"]);
            assert_eq!(result["explanation"]["summary"], expected["explanation"]["summary"]);
        }
    }
}

#[test]
fn an_only_item_orders_as_if_the_shared_cost_were_its_own() {
    for on_hand in -3..12 {
        let item = |order_cost: i32| {
            json!({"forecast": {"mean": [4, 6, 3, 5]}, "unmet_demand": "backordered",
                "stock": {"on_hand": on_hand.max(0), "backorders": (-on_hand).max(0)},
                "costs": {"holding": 1, "shortage": 9}, "suppliers": [{"id": "a", "order_cost": order_cost}]})
        };
        let reply =
            order(&json!({"items": [item(3)], "suppliers": [{"id": "a", "order_cost": 25}]}));
        assert_eq!(reply["results"][0]["orders"], batch_results(&json!([item(28)]))[0]["orders"]);
    }
}

#[test]
fn every_order_keeps_its_terms_and_budget() {
    let sizes = (0..24).map(|seed| (seed, 6, 2)).chain([(24, 90, 3), (25, 60, 40)]);
    for (seed, items, suppliers) in sizes {
        let request = request(seed, items, suppliers);
        let free = order(&request);
        assert!(!free.to_string().contains("\"error\""), "{free}");
        let value: f64 = list(&free["purchase_orders"]).iter().map(|o| number(&o["value"])).sum();
        let limited = order(&with(request, json!({"budget": (0.6 * value).round()})));
        assert!((number(&limited["budget"]["wanted"]) - value).abs() <= 0.1 * value, "seed {seed}");
    }
}

#[test]
fn neither_explaining_nor_threads_change_the_order() {
    let request = with(request(30, 14, 2), json!({"budget": 1500}));
    let on = |threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| order(&request))
    };
    let reply = on(1);
    assert_eq!(reply, on(3));
    let mut silent = request.clone();
    silent["items"].as_array_mut().unwrap().iter_mut().for_each(|it| it["explain"] = "none".into());
    assert_eq!(quantities(&order(&silent)), quantities(&reply));
}
