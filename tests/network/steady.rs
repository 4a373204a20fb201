//! A warehouse and stores with steady Poisson demand, and a plain simulation of them.
#![allow(dead_code, reason = "the tests and the benchmark each use a part")]

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;
use replenish::api::network::network;
use replenish::stop::Stop;
use serde_json::{Value, json};

/// The chances of 0, 1, 2, ...
pub fn poisson(mean: f64) -> Vec<f64> {
    let next = |chance: &mut f64, count: u32| {
        Some(std::mem::replace(chance, *chance * mean / f64::from(count)))
    };
    (1..=(3.0 * mean) as u32 + 25).scan((-mean).exp(), next).collect()
}

/// Each store holds for 1 a unit and period.
#[derive(Clone, Copy)]
pub struct Store {
    pub mean: f64,
    pub shortage: f64,
    /// At least 1, as is the warehouse's.
    pub lead_time: usize,
}

pub struct Steady {
    pub stores: Vec<Store>,
    pub is_lost: bool,
    pub holding: f64,
    pub lead_time: usize,
    pub review_period: usize,
}

/// For the warehouse and then each store: net stock, and what is due in 1, 2, ... periods.
pub type State = Vec<Vec<i64>>;

impl Steady {
    /// The engine's purchase and then its shipments.
    pub fn decide(&self, period: usize, state: &State) -> Vec<i64> {
        let stock = |own: &[i64]| {
            let due = (1..own.len()).map(|wait| json!({"quantity": own[wait], "arrives_in": wait}));
            json!({"on_hand": own[0].max(0), "backorders": (-own[0]).max(0), "open_orders": Vec::from_iter(due)})
        };
        let store = |(store, own): (&Store, &Vec<i64>)| {
            json!({"forecast": {"mean": vec![store.mean; 16]}, "stock": stock(own), "explain": "none",
                "costs": {"holding": 1, "shortage": store.shortage}, "suppliers": [{"id": "dc", "lead_time": store.lead_time}],
                "unmet_demand": if self.is_lost { "lost" } else { "backordered" }})
        };
        let supplier = json!({"id": "mill", "lead_time": self.lead_time, "review_period": self.review_period,
            "next_review_in": period.next_multiple_of(self.review_period) - period});
        let warehouse = json!({"id": "dc", "stock": stock(&state[0]), "costs": {"holding": self.holding}, "suppliers": [supplier], "explain": "none"});
        let stores: Value = self.stores.iter().zip(&state[1..]).map(store).collect();
        let body = json!({"items": [{"warehouse": warehouse, "stores": stores}]}).to_string();
        let result = network(body.as_bytes(), &Stop::default()).unwrap().results.remove(0);
        let places = result.warehouse.into_iter().chain(result.stores.unwrap());
        places.map(|place| place.quantity.unwrap().0 as i64).collect()
    }

    /// Order-up-to levels for the whole chain and for each store, `safety` standard deviations
    /// above mean demand. Scarce units go one by one to the store that is furthest behind.
    pub fn by_levels(&self, safety: [f64; 2], period: usize, state: &State) -> Vec<i64> {
        let level = |mean: f64, safety: f64| (mean + safety * mean.sqrt()).round() as i64;
        let over = |store: &Store, more: usize| store.mean * (store.lead_time + more) as f64;
        let whole =
            self.stores.iter().map(|store| over(store, self.lead_time + self.review_period)).sum();
        let lacking = level(whole, safety[0]) - state.iter().flatten().sum::<i64>();
        let mut sent = vec![0; state.len()];
        sent[0] = if period.is_multiple_of(self.review_period) { lacking.max(0) } else { 0 };
        for _ in 0..state[0][0] {
            let behind = |(store, place): (&Store, usize)| {
                let (mean, held) = (over(store, 1), state[place].iter().sum::<i64>() + sent[place]);
                (held < level(mean, safety[1])).then(|| ((held as f64 - mean) / mean.sqrt(), place))
            };
            let furthest =
                self.stores.iter().zip(1..).filter_map(behind).min_by(|a, b| a.0.total_cmp(&b.0));
            let Some((_, place)) = furthest else { break };
            sent[place] += 1;
        }
        sent
    }

    /// The cost per period of following `policy` after a warm-up. A seed fixes the demand.
    pub fn simulate(
        &self,
        periods: usize,
        seed: u64,
        mut policy: impl FnMut(usize, &State) -> Vec<i64>,
    ) -> f64 {
        const WARM_UP: usize = 20;
        let laws: Vec<_> = self.stores.iter().map(|store| poisson(store.mean)).collect();
        let leads =
            std::iter::once(self.lead_time).chain(self.stores.iter().map(|store| store.lead_time));
        let (mut state, mut total): (State, f64) = (leads.map(|lead| vec![0; lead]).collect(), 0.0);
        let mut random = Pcg64::seed_from_u64(seed);
        for period in 0..WARM_UP + periods {
            let sent = policy(period, &state);
            state[0][0] -= sent[1..].iter().sum::<i64>();
            assert!(state[0][0] >= 0);
            let mut cost = self.holding * state[0][0] as f64;
            for ((store, law), own) in self.stores.iter().zip(&laws).zip(&mut state[1..]) {
                let left = |(chance, demand): (&f64, i64)| {
                    chance
                        * ((own[0] - demand).max(0) as f64
                            + store.shortage * (demand - own[0]).max(0) as f64)
                };
                cost += law.iter().zip(0..).map(left).sum::<f64>();
                let mut level: f64 = random.random();
                let is_reached = |chance: &f64| {
                    level -= chance;
                    level < 0.0
                };
                own[0] -= law.iter().position(is_reached).unwrap_or(0) as i64;
                own[0] = if self.is_lost { own[0].max(0) } else { own[0] };
            }
            total += if period >= WARM_UP { cost } else { 0.0 };
            for (own, sent) in state.iter_mut().zip(sent) {
                own.push(sent);
                let arriving = own.remove(1);
                own[0] += arriving;
            }
        }
        total / periods as f64
    }
}
