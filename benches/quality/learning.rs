//! Seasons whose level of demand is unknown at first, against an exact Bayesian program.
//!
//! Demand is Poisson at one of a few levels, so the units sold so far say all that can be known.
//! A method gets fresh paths in each period, and the program prices what it orders.

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;
use rayon::prelude::*;
use replenish::stop::Stop;
use serde_json::{Value, json};

use super::instances::{Law, law};

const HOLDING: f64 = 0.1;
const PRICE: f64 = 10.0;
const SALVAGE: f64 = 3.0;

#[derive(Clone)]
pub struct Season {
    pub name: &'static str,
    /// Mean demand per period, with its chance.
    pub levels: Vec<(f64, f64)>,
    pub periods: usize,
    pub order_cost: f64,
    pub shortage: f64,
    pub backorders: bool,
    pub max_stock: Option<i64>,
}

pub fn seasons() -> Vec<Season> {
    let hit = Season {
        name: "hit or flop",
        levels: vec![(1.0, 0.6), (9.0, 0.4)],
        periods: 8,
        order_cost: 30.0,
        shortage: 8.0,
        backorders: false,
        max_stock: None,
    };
    let wide = [2.0, 3.5, 5.0, 7.0, 10.0].map(|mean| (mean, 0.2)).to_vec();
    vec![
        hit.clone(),
        Season { name: "with backorders", backorders: true, shortage: 4.0, ..hit.clone() },
        Season { name: "with max_stock", max_stock: Some(30), ..hit.clone() },
        Season { name: "five levels", levels: wide.clone(), order_cost: 15.0, ..hit.clone() },
        Season { name: "no order cost", levels: wide, order_cost: 0.0, ..hit.clone() },
        Season { name: "a known level", levels: vec![(5.0, 1.0)], ..hit },
    ]
}

pub struct Bayes {
    season: Season,
    laws: Vec<Law>,
    /// Neither stock, backlog nor total demand is taken to pass this.
    most: i64,
    /// By period, units sold so far, and net stock after the order from `-most` on.
    after_order: Vec<Vec<Vec<f64>>>,
}

impl Bayes {
    pub fn new(season: Season) -> Self {
        let total =
            season.levels.iter().map(|level| level.0).fold(0.0, f64::max) * season.periods as f64;
        let laws = season.levels.iter().map(|&(mean, _)| law(mean, mean)).collect();
        let most = (total + 5.0 * total.sqrt()) as i64;
        let mut bayes = Self { season, laws, most, after_order: Vec::new() };
        let leftover: Vec<_> =
            (-most..=most).map(|net| (PRICE - SALVAGE) * net.max(0) as f64).collect();
        let mut next = vec![leftover; most as usize + 1];
        for period in (0..bayes.season.periods).rev() {
            let after: Vec<_> = (0..=most).map(|seen| bayes.expect(period, seen, &next)).collect();
            next = after
                .iter()
                .map(|after| (-most..=most).map(|net| bayes.best(after, net)).collect())
                .collect();
            bayes.after_order.insert(0, after);
        }
        bayes
    }

    /// The chance of each level, after `seen` units in the periods before this one.
    fn belief(&self, period: usize, seen: i64) -> Vec<f64> {
        let log = |&(mean, chance): &(f64, f64)| {
            chance.ln() + seen as f64 * mean.ln() - mean * period as f64
        };
        let likeliest = self.season.levels.iter().map(log).fold(f64::MIN, f64::max);
        let odds: Vec<_> =
            self.season.levels.iter().map(|level| (log(level) - likeliest).exp()).collect();
        odds.iter().map(|own| own / odds.iter().sum::<f64>()).collect()
    }

    fn close(&self, net: i64, demand: i64) -> i64 {
        (net - demand).max(if self.season.backorders { -self.most } else { 0 })
    }

    fn expect(&self, period: usize, seen: i64, next: &[Vec<f64>]) -> Vec<f64> {
        let mut chances = vec![0.0; self.laws.iter().map(Vec::len).max().unwrap_or(0)];
        for (law, belief) in self.laws.iter().zip(self.belief(period, seen)) {
            chances.iter_mut().zip(law).for_each(|(sum, chance)| *sum += belief * chance);
        }
        let cost = |net: i64, demand: i64| {
            let left = (net - demand) as f64;
            let later = &next[(seen + demand).min(self.most) as usize];
            (HOLDING * left).max(-self.season.shortage * left)
                + later[(self.close(net, demand) + self.most) as usize]
        };
        let mean =
            |net| (0..).zip(&chances).map(|(demand, chance)| chance * cost(net, demand)).sum();
        (-self.most..=self.most).map(mean).collect()
    }

    fn best(&self, after: &[f64], net: i64) -> f64 {
        let levels = net + 1..=self.season.max_stock.unwrap_or(self.most);
        let ordering =
            levels.map(|level| self.season.order_cost + after[(level + self.most) as usize]);
        ordering.fold(after[(net + self.most) as usize], f64::min)
    }

    pub fn optimum(&self) -> f64 {
        self.best(&self.after_order[0][0], 0)
    }

    /// The request of a buyer who has seen that much.
    pub fn request(
        &self,
        period: usize,
        seen: i64,
        net: i64,
        paths: usize,
        random: &mut Pcg64,
    ) -> Value {
        let (season, belief) = (&self.season, self.belief(period, seen));
        let path = |_| {
            let law = &self.laws[draw(&belief, random)];
            (period..season.periods).map(|_| draw(law, random)).collect::<Vec<_>>()
        };
        json!({
            "forecast": {"samples": (0..paths).map(path).collect::<Vec<_>>()},
            "stock": {"on_hand": net.max(0), "backorders": (-net).max(0)},
            "costs": {"holding": HOLDING, "shortage": season.shortage, "salvage": SALVAGE},
            "unmet_demand": if season.backorders { "backordered" } else { "lost" },
            "horizon_end": "stop",
            "rules": {"max_stock": season.max_stock},
            "suppliers": [{"id": "a", "unit_price": PRICE, "order_cost": season.order_cost}],
            "explain": "none",
        })
    }

    /// In percent above the optimum, over so many seasons of placing the orders that `ask` gives.
    pub fn gap(&self, runs: usize, paths: usize, ask: impl Fn(Value) -> i64 + Sync) -> f64 {
        let regret = |run: usize| {
            let random = &mut Pcg64::seed_from_u64(run as u64);
            let level = outcome(&self.belief(0, 0), (run as f64 + 0.5) / runs as f64);
            let (mut net, mut seen, mut regret) = (0, 0, 0.0);
            for (period, after) in self.after_order.iter().enumerate() {
                let (after, quantity) =
                    (&after[seen as usize], ask(self.request(period, seen, net, paths, random)));
                let spend = if quantity > 0 { self.season.order_cost } else { 0.0 };
                regret +=
                    spend + after[(net + quantity + self.most) as usize] - self.best(after, net);
                let demand = draw(&self.laws[level], random) as i64;
                (net, seen) = (self.close(net + quantity, demand), (seen + demand).min(self.most));
            }
            regret
        };
        let regrets: Vec<_> = (0..runs).into_par_iter().map(regret).collect();
        100.0 * regrets.iter().sum::<f64>() / runs as f64 / self.optimum()
    }
}

pub fn by_method(method: &str) -> impl Fn(Value) -> i64 + Sync {
    move |mut request| {
        request["method"] = method.into();
        let reply =
            replenish::api::orders::recommend(request.to_string().as_bytes(), &Stop::default());
        reply.expect("a valid request").quantity.0 as i64
    }
}

fn outcome(chances: &[f64], mut level: f64) -> usize {
    let is_reached = |chance: &f64| {
        level -= chance;
        level < 0.0
    };
    chances.iter().position(is_reached).unwrap_or(chances.len() - 1)
}

fn draw(chances: &[f64], random: &mut Pcg64) -> usize {
    outcome(chances, random.random())
}
