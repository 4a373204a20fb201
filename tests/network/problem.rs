//! Random products, with every kind of term and rule.

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;
use serde_json::{Value, json};

use crate::with;

struct Dice(Pcg64);

impl Dice {
    fn roll(&mut self, range: std::ops::RangeInclusive<u32>) -> u32 {
        self.0.random_range(range)
    }

    fn one_of<const N: usize>(&mut self, options: [Value; N]) -> Value {
        options[self.0.random_range(0..N)].clone()
    }

    /// One of the options, once in so many times.
    fn maybe<const N: usize>(&mut self, odds: u32, options: [Value; N]) -> Value {
        if self.roll(1..=odds) == 1 { self.one_of(options) } else { json!({}) }
    }

    fn forecast(&mut self, mean: u32, periods: usize) -> Value {
        let means: Vec<_> = (0..periods).map(|_| self.roll(mean / 2..=mean + 2)).collect();
        let mut path = || means.iter().map(|&mean| self.roll(0..=2 * mean)).collect::<Vec<_>>();
        let samples: Vec<_> = (0..12).map(|_| path()).collect();
        self.one_of([
            json!({"mean": means}),
            json!({"samples": samples}),
            json!({"samples": samples}),
            json!({"samples": [means]}),
        ])
    }

    fn terms(&mut self, id: &str, lot: u32, longest: u32) -> Value {
        let sizes = self.maybe(
            2,
            [
                json!({"pack_sizes": [lot]}),
                json!({"min_order": lot}),
                json!({"order_cost": lot}),
                json!({"max_order": 3 * lot}),
            ],
        );
        let first = self.roll(0..=1);
        let days = self.maybe(
            4,
            [
                json!({"review_period": 3, "next_review_in": first}),
                json!({"order_periods": [0, 4]}),
            ],
        );
        with(with(json!({"id": id, "lead_time": self.roll(0..=longest)}), sizes), days)
    }

    fn store(&mut self, index: u32, periods: usize) -> Value {
        let (mean, lot) = (self.roll(1..=12), self.roll(2..=6));
        let mut suppliers = vec![with(self.terms("dc", lot, 2), json!({"unit_price": 2}))];
        if self.roll(1..=8) == 1 {
            suppliers.push(json!({"id": "local", "unit_price": 3, "lead_time": self.roll(0..=1)}));
        }
        let unmet = self.maybe(
            3,
            [
                json!({"unmet_demand": "backordered"}),
                json!({"unmet_demand": "mixed", "backorder_share": 0.5}),
            ],
        );
        let rules = [
            json!({"fill_rate": 0.9}),
            json!({"fill_rate": 0.95, "max_stock": 3 * mean}),
            json!({"cycle_service_level": 0.8}),
            json!({"min_stock": 3}),
            json!({"soft_max_stock": 2 * mean}),
        ];
        let store = json!({"id": format!("s{index}"), "forecast": self.forecast(mean, periods), "unmet_demand": "lost",
            "stock": {"on_hand": self.roll(0..=2 * mean)}, "suppliers": suppliers, "rules": self.maybe(3, rules),
            "costs": {"holding": f64::from(self.roll(1..=5)) / 10.0, "shortage": self.roll(1..=12)}});
        let life = json!({"shelf_life": {"periods": 3, "newest_first_share": f64::from(self.roll(0..=1))}});
        let open = json!({"stock": {"open_orders": [{"quantity": mean, "arrives_in": 1}]}});
        with(with(store, unmet), self.maybe(5, [life, open]))
    }
}

pub fn random(seed: u64) -> Value {
    let dice = &mut Dice(Pcg64::seed_from_u64(seed));
    let (count, periods) = (dice.roll(1..=4), dice.roll(5..=8) as usize);
    let season = dice.maybe(4, [json!({"horizon_end": "stop"})]);
    let stores: Vec<_> =
        (0..count).map(|index| with(dice.store(index, periods), season.clone())).collect();
    let mut suppliers = vec![with(dice.terms("mill", 8 * count, 3), json!({"unit_price": 2}))];
    match dice.roll(1..=12) {
        1 => suppliers.push(json!({"id": "broker", "unit_price": 2.5})),
        2 => suppliers[0] = json!({"id": "mill", "order_periods": []}),
        3 => {
            suppliers[0] =
                json!({"id": "mill", "unit_price": 2, "lead_time_probabilities": [0, 0.6, 0.4]})
        }
        4 => {
            suppliers[0]["price_breaks"] = json!([{"min_quantity": 20 * count, "unit_price": 1.8}])
        }
        5 => suppliers[0]["lead_time"] = 9.into(),
        _ => {}
    }
    let most = count * [8, 15, 40, 300][dice.roll(0..=3) as usize];
    let warehouse = json!({"id": "dc", "stock": {"on_hand": dice.roll(0..=most)}, "suppliers": suppliers,
        "costs": {"holding": f64::from(dice.roll(0..=3)) / 20.0}});
    let customers = json!({"forecast": dice.forecast(4, periods), "unmet_demand": "backordered", "costs": {"shortage": 3}, "stock": {"backorders": 2}});
    let open = json!({"stock": {"open_orders": [{"quantity": 9 * count, "arrives_in": dice.roll(0..=2)}]}});
    let rules = [json!({"rules": {"min_stock": 10}}), json!({"rules": {"max_stock": 12 * count}})];
    let extras = [
        dice.maybe(7, [with(customers, season)]),
        dice.maybe(3, [open]),
        dice.maybe(7, rules),
        dice.maybe(4, [json!({"proposed_quantity": 8 * count, "explain": "full"})]),
    ];
    json!({"warehouse": extras.into_iter().fold(warehouse, with), "stores": stores})
}

/// The same product with no explanations.
pub fn unexplained(mut item: Value) -> Value {
    item["warehouse"]["explain"] = "none".into();
    item["stores"]
        .as_array_mut()
        .unwrap()
        .iter_mut()
        .for_each(|store| store["explain"] = "none".into());
    item
}
