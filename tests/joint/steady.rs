//! Items with unchanging demand, backorders and instant delivery, whose long-run costs can be
//! worked out: the optimum of two, the best fixed interval of many, and that of the service's orders.

use std::collections::HashMap;

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;
use replenish::api::joint::joint;
use replenish::stop::Stop;
use serde_json::{Value, json};

/// Holding costs 1.
pub struct Steady {
    chances: Vec<f64>,
    shortage: f64,
    line_cost: f64,
}

impl Steady {
    pub fn new(law: &str, mean: f64, shortage: f64, line_cost: f64) -> Self {
        let next = |&(count, weight): &(f64, f64)| {
            let ratio = match law {
                "poisson" => mean / (count + 1.0),
                "geometric" => mean / (1.0 + mean),
                _ => f64::from(count < 2.0 * mean),
            };
            (weight * ratio > 1e-5).then_some((count + 1.0, weight * ratio))
        };
        let weights: Vec<_> = std::iter::successors(Some((0.0, 1.0)), next).map(|w| w.1).collect();
        let chances = weights.iter().map(|weight| weight / weights.iter().sum::<f64>()).collect();
        Self { chances, shortage, line_cost }
    }

    fn stock_cost(&self, level: i32, chances: &[f64]) -> f64 {
        let cost = |left: f64| left.max(-self.shortage * left);
        chances.iter().zip(0..).map(|(chance, sold)| chance * cost(f64::from(level - sold))).sum()
    }

    fn request(&self, net: i32, explain: &str) -> Value {
        json!({"forecast": {"probabilities": vec![&self.chances; 12]}, "explain": explain,
            "stock": {"on_hand": net.max(0), "backorders": (-net).max(0)},
            "costs": {"holding": 1, "shortage": self.shortage}, "unmet_demand": "backordered",
            "suppliers": [{"id": "a", "order_cost": self.line_cost}]})
    }
}

pub fn request(items: &[Steady], order_cost: f64, stocks: &[i32], explain: &str) -> Value {
    let items: Vec<_> =
        items.iter().zip(stocks).map(|(it, &net)| it.request(net, explain)).collect();
    json!({"items": items, "suppliers": [{"id": "a", "order_cost": order_cost}]})
}

/// The period's expected cost and the stocks after the service's order.
fn follow(items: &[Steady], order_cost: f64, stocks: &[i32]) -> (f64, Vec<i32>) {
    let body = request(items, order_cost, stocks, "none").to_string();
    let reply = joint(body.as_bytes(), &Stop::default()).unwrap();
    let (mut cost, mut levels) = (0.0, stocks.to_vec());
    for ((item, level), result) in items.iter().zip(&mut levels).zip(reply.results) {
        let quantity = result.quantity.unwrap().0 as i32;
        *level += quantity;
        cost += item.stock_cost(*level, &item.chances) + item.line_cost * f64::from(quantity > 0);
    }
    (cost + order_cost * f64::from(levels != stocks), levels)
}

const LOWEST: i32 = -12;
const LEVELS: usize = 56;
type Table = Vec<Vec<f64>>;

fn table(mut entry: impl FnMut(usize, usize) -> f64) -> Table {
    (0..LEVELS).map(|a| (0..LEVELS).map(|b| entry(a, b)).collect()).collect()
}

/// The average cost per period of two items, by value iteration. `decide` gives the values before
/// ordering from those after it and after the period's stock costs.
fn average(pair: &[Steady; 2], mut decide: impl FnMut(&Table) -> Table) -> f64 {
    let expect = |item: &Steady, level: usize, value: &dyn Fn(usize) -> f64| -> f64 {
        item.chances.iter().enumerate().map(|(sold, p)| p * value(level.saturating_sub(sold))).sum()
    };
    let costs = |item: &Steady| -> Vec<f64> {
        (LOWEST..).take(LEVELS).map(|level| item.stock_cost(level, &item.chances)).collect()
    };
    let (own, mut values, mut gain) = (pair.each_ref().map(costs), table(|_, _| 0.0), 0.0);
    for _ in 0..250 {
        let half = table(|a, b| expect(&pair[0], a, &|a| values[a][b]));
        let after = table(|a, b| own[0][a] + own[1][b] + expect(&pair[1], b, &|b| half[a][b]));
        let before = decide(&after);
        gain = before[0][0] - values[0][0];
        values = table(|a, b| (values[a][b] + before[a][b]) / 2.0);
    }
    gain
}

pub fn optimum(pair: &[Steady; 2], order_cost: f64) -> f64 {
    average(pair, |after| {
        let (mut raised, mut joined) = (vec![f64::MAX; LEVELS], after.clone());
        for row in joined.iter_mut().rev() {
            for (value, least) in row.iter_mut().zip(&mut raised) {
                *least = least.min(*value);
                *value = value.min(*least + pair[0].line_cost);
            }
            let mut least = f64::MAX;
            for value in row.iter_mut().rev() {
                least = least.min(*value);
                *value = value.min(least + pair[1].line_cost);
            }
        }
        table(|a, b| after[a][b].min(joined[a][b] + order_cost))
    })
}

/// The exact cost per period of following the service, which is asked in every state it can reach.
pub fn pair_cost(pair: &[Steady; 2], order_cost: f64) -> f64 {
    let (mut targets, mut highest) = (HashMap::new(), [0, 0]);
    let level = |net: i32| (net - LOWEST) as usize;
    loop {
        let states = (0..=highest[0]).flat_map(|a| (0..=highest[1]).map(move |b| [a, b]));
        let fresh: Vec<_> = states.filter(|state| !targets.contains_key(state)).collect();
        if fresh.is_empty() {
            break;
        }
        for state in fresh {
            let (_, to) = follow(pair, order_cost, &state.map(|at: usize| at as i32 + LOWEST));
            highest = [0, 1].map(|k| highest[k].max(level(to[k])));
            targets.insert(state, [level(to[0]), level(to[1])]);
        }
    }
    average(pair, |after| {
        table(|a, b| {
            let Some(&[x, y]) = targets.get(&[a, b]) else { return 0.0 };
            let lines = pair[0].line_cost * f64::from(x > a) + pair[1].line_cost * f64::from(y > b);
            after[x][y] + lines + order_cost * f64::from([x, y] != [a, b])
        })
    })
}

/// The cost per period of following the service on drawn demand.
pub fn simulated_cost(items: &[Steady], order_cost: f64, periods: usize) -> f64 {
    let (mut random, mut stocks, mut total) = (Pcg64::seed_from_u64(1), vec![0; items.len()], 0.0);
    for _ in 0..periods {
        let (cost, levels) = follow(items, order_cost, &stocks);
        let sell = |(item, level): (&Steady, i32)| {
            let mut left: f64 = random.random();
            let passed = item.chances.iter().take_while(|&chance| {
                left -= chance;
                left > 0.0
            });
            level - passed.count() as i32
        };
        stocks = items.iter().zip(levels).map(sell).collect();
        total += cost;
    }
    total / periods as f64
}

/// The cost per period of the best policy that orders every item up to a level at a fixed
/// interval. The items have no line costs.
pub fn fixed_interval_cost(items: &[Steady], order_cost: f64) -> f64 {
    const LONGEST: usize = 10;
    let mut cycles = [order_cost; LONGEST];
    for item in items {
        let (mut sold, mut by_level) = (vec![1.0], [0.0; 200]);
        for cycle in &mut cycles {
            let mut more = vec![0.0; sold.len() + item.chances.len()];
            for (before, p) in sold.iter().enumerate() {
                more[before..].iter_mut().zip(&item.chances).for_each(|(sum, q)| *sum += p * q);
            }
            sold = more;
            (by_level.iter_mut().zip(0..)).for_each(|(cost, y)| *cost += item.stock_cost(y, &sold));
            *cycle += by_level.into_iter().fold(f64::MAX, f64::min);
        }
    }
    cycles.iter().zip(1..).map(|(cost, periods)| cost / f64::from(periods)).fold(f64::MAX, f64::min)
}
