//! Goods that expire: the exact long-run cost of following the engine's orders.
//!
//! The instances are those of Temizöz, Imdahl, Dijkman, Lamghari-Idrissi and van Jaarsveld (2025):
//! Poisson demand of 4, lost sales, and a cost of 100 for each unit lost or wasted.

use std::collections::BTreeMap;

use rayon::prelude::*;
use replenish::stop::Stop;
use serde_json::json;
use statrs::distribution::{Binomial, Discrete, Poisson};

const MEAN: f64 = 4.0;
const COST: f64 = 100.0;
/// A larger demand has a chance below 1e-8.
const MOST_DEMAND: u64 = 20;
/// After this many periods the start is forgotten.
const PERIODS: usize = 200;

#[derive(Clone, Copy, Debug)]
pub struct Fresh {
    pub life: usize,
    pub lead_time: usize,
    pub newest_first_share: f64,
    /// The least cost per period, by value iteration.
    pub optimum: f64,
}

pub fn instances() -> Vec<Fresh> {
    let optima = [
        (3, 0, [13.20953, 32.58688, 50.24824]),
        (3, 1, [23.25825, 50.06072, 75.84692]),
        (3, 2, [29.01632, 57.56977, 91.49433]),
        (4, 0, [3.68914, 16.54065, 35.78687]),
        (4, 1, [9.09165, 29.79413, 56.34996]),
    ];
    let by_share = |(life, lead_time, optima): (usize, usize, [f64; 3])| {
        let shares = [0.0, 0.5, 1.0].into_iter().zip(optima);
        shares.map(move |(newest_first_share, optimum)| Fresh {
            life,
            lead_time,
            newest_first_share,
            optimum,
        })
    };
    optima.into_iter().flat_map(by_share).collect()
}

/// The units on hand, oldest first, then those due in 1, 2, ... periods.
type State = Vec<u64>;

fn take<'a>(lots: impl Iterator<Item = &'a mut u64>, mut units: u64) {
    for lot in lots {
        (*lot, units) = (lot.saturating_sub(units), units.saturating_sub(*lot));
    }
}

impl Fresh {
    fn order(&self, state: &State) -> u64 {
        let (held, due) = state.split_at(self.life);
        let lots = held
            .iter()
            .zip(0..)
            .map(|(units, left)| json!({"quantity": units, "expires_in": left}));
        let open =
            due.iter().zip(1..).map(|(units, wait)| json!({"quantity": units, "arrives_in": wait}));
        let request = json!({
            "forecast": {"mean": vec![MEAN; 14]},
            "stock": {"on_hand": held.iter().sum::<u64>(), "lots": Vec::from_iter(lots), "open_orders": Vec::from_iter(open)},
            "costs": {"holding": 0, "shortage": COST},
            "unmet_demand": "lost",
            "suppliers": [{"id": "farm", "unit_price": COST, "lead_time": self.lead_time}],
            "shelf_life": {"periods": self.life, "newest_first_share": self.newest_first_share},
            "explain": "none",
        });
        let reply =
            replenish::api::orders::recommend(request.to_string().as_bytes(), &Stop::default());
        reply.expect("a valid request").quantity.0 as u64
    }

    /// The period's expected cost, and the chance of each next state.
    fn step(&self, state: &State) -> (f64, BTreeMap<State, f64>) {
        let (mut opening, order) = (state.clone(), self.order(state));
        opening.push(0);
        opening[self.life - 1 + self.lead_time] += order;
        let held: u64 = opening[..self.life].iter().sum();
        let (mut cost, mut next) = (0.0, BTreeMap::new());
        for demand in 0..=MOST_DEMAND {
            let choices = Binomial::new(self.newest_first_share, demand).expect("a share");
            for newest in 0..=demand {
                let chance = Poisson::new(MEAN).expect("a mean").pmf(demand) * choices.pmf(newest);
                let mut left = opening.clone();
                take(left[..self.life].iter_mut(), demand - newest);
                take(left[..self.life].iter_mut().rev(), newest);
                cost += chance * COST * (left.remove(0) + demand.saturating_sub(held)) as f64;
                *next.entry(left).or_default() += chance;
            }
        }
        next.retain(|_, chance| *chance > 0.0);
        (cost, next)
    }

    /// In percent above the optimum.
    pub fn gap(&self) -> f64 {
        let start = vec![0; self.life + self.lead_time.saturating_sub(1)];
        let (mut steps, mut chances, mut cost) =
            (BTreeMap::new(), BTreeMap::from([(start, 1.0)]), 0.0);
        for _ in 0..PERIODS {
            let new: Vec<_> =
                chances.keys().filter(|state| !steps.contains_key(*state)).cloned().collect();
            steps.par_extend(new.into_par_iter().map(|state| (state.clone(), self.step(&state))));
            cost = 0.0;
            // Staying put half the time evens out a cycle, and changes no long-run share.
            let mut next: BTreeMap<_, _> =
                chances.iter().map(|(state, chance)| (state.clone(), chance / 2.0)).collect();
            for (state, chance) in &chances {
                let (paid, moves) = &steps[state];
                cost += chance * paid;
                moves.iter().for_each(|(to, own)| {
                    *next.entry(to.clone()).or_default() += chance * own / 2.0
                });
            }
            chances = next;
        }
        100.0 * (cost / self.optimum - 1.0)
    }
}
