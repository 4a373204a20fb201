//! The true expected cost of following a method. It is asked in every state that its own orders
//! lead to, so only its forecast is sampled, never the outcome.

use std::collections::{BTreeMap, HashMap};
use std::time::Instant;

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;
use replenish::api::orders::OrderRequest;
use replenish::order::WarningCode;
use replenish::stop::Stop;
use serde_json::{Value, json};

use super::instances::{Instance, Law, Setting, Told};

/// A season's states that are less likely than this are left out.
const NEGLIGIBLE: f64 = 1e-7;

/// Net stock, then the units due in 1, 2, ... periods.
pub type State = Vec<i64>;

/// Which forecast of an instance. The same one gives every method the same paths.
#[derive(Clone, Copy)]
pub struct Sample {
    pub seed: u64,
    pub paths: usize,
}

/// A method with a forecast of sample paths.
pub struct Planner {
    request: OrderRequest,
    known: HashMap<State, (usize, i64)>,
    /// Of each decision, from the parsed request to the reply's values.
    pub seconds: Vec<f64>,
    /// The decisions for which a search ended without proof.
    pub unproved: usize,
}

impl Planner {
    /// Forecasts from period `now`. `settings` are more fields of the request.
    pub fn new(instance: &Instance, now: usize, sample: Sample, settings: &Value) -> Self {
        let mut random = Pcg64::seed_from_u64(sample.seed * 100 + now as u64);
        let mut draw = |law: &Law| {
            let mut left = random.random::<f64>();
            let is_drawn = |chance: &f64| {
                left -= chance;
                left < 0.0
            };
            law.iter().position(is_drawn).unwrap_or(law.len() - 1)
        };
        let path = |_| instance.laws[now..].iter().map(&mut draw).collect::<Vec<_>>();
        let (unmet_demand, lead_time) = match instance.setting {
            Setting::LostSales(lead_time) => ("lost", lead_time),
            _ => ("backordered", 0),
        };
        let suppliers = instance.suppliers.iter().enumerate().map(|(id, terms)| {
            json!({
                "id": id.to_string(), "order_cost": terms.order_cost, "unit_price": terms.price,
                "min_order": terms.least, "pack_sizes": [terms.pack], "lead_time": lead_time,
            })
        });
        let mut request = settings.clone();
        let laws = &instance.laws[now..];
        match instance.told {
            Told::Paths => request["forecast"]["samples"] = (0..sample.paths).map(path).collect(),
            Told::Law => request["forecast"]["probabilities"] = json!(laws),
            Told::Quantiles => request["forecast"] = quantiles(laws),
        }
        request["stock"] = json!({"on_hand": 0});
        request["costs"] = json!({"holding": instance.holding, "shortage": instance.shortage});
        request["unmet_demand"] = unmet_demand.into();
        request["horizon_end"] =
            json!(if instance.setting == Setting::Season { "stop" } else { "continue" });
        request["suppliers"] = suppliers.collect();
        request["explain"] = "none".into();
        let request = serde_json::from_value(request).expect("a well-formed request");
        Self { request, known: HashMap::new(), seconds: Vec::new(), unproved: 0 }
    }

    /// The supplier and the quantity. Without a limit on orders, two suppliers at once never pay.
    pub fn order(&mut self, state: &[i64]) -> (usize, i64) {
        if let Some(&order) = self.known.get(state) {
            return order;
        }
        let due = (1..state.len()).map(|at| json!({"quantity": state[at], "arrives_in": at}));
        let stock = json!({
            "on_hand": state[0].max(0), "backorders": (-state[0]).max(0),
            "open_orders": due.collect::<Vec<_>>(),
        });
        self.request.stock = serde_json::from_value(stock).expect("well-formed stock");
        let started = Instant::now();
        let reply = self.request.recommend(&Stop::default()).expect("a valid request");
        self.seconds.push(started.elapsed().as_secs_f64());
        self.unproved +=
            usize::from(reply.warnings.iter().any(|w| w.code == WarningCode::SearchLimit));
        let order = match reply.orders.as_slice() {
            [] => (0, 0),
            [order] => (order.supplier.parse().expect("a number"), order.quantity.0 as i64),
            several => panic!("a split order: {several:?}"),
        };
        self.known.insert(state.to_vec(), order);
        order
    }
}

fn quantiles(laws: &[Law]) -> Value {
    const LEVELS: [f64; 3] = [0.1, 0.5, 0.9];
    let at = |law: &Law, level: f64| {
        (0..law.len()).find(|&units| law[..=units].iter().sum::<f64>() >= level)
    };
    let mean = |law: &Law| {
        law.iter().zip(0..).map(|(chance, units)| chance * f64::from(units)).sum::<f64>()
    };
    json!({
        "quantiles": {"levels": LEVELS, "values": laws.iter().map(|law| LEVELS.map(|level| at(law, level))).collect::<Vec<_>>()},
        "mean": laws.iter().map(mean).collect::<Vec<_>>(),
    })
}

fn spend(instance: &Instance, (supplier, quantity): (usize, i64)) -> f64 {
    let terms = instance.suppliers[supplier];
    let units = quantity as usize;
    assert!(units == 0 || (units >= terms.least && units.is_multiple_of(terms.pack)));
    if units == 0 { 0.0 } else { terms.order_cost + terms.price * quantity as f64 }
}

/// The whole season's cost, with a planner for each period.
pub fn season(instance: &Instance, planners: &mut [Planner]) -> f64 {
    let (mut total, mut states) = (0.0, BTreeMap::from([(0, 1.0)]));
    for (law, planner) in instance.laws.iter().zip(planners) {
        let mut levels = BTreeMap::new();
        for (net, chance) in std::mem::take(&mut states) {
            let order = planner.order(&[net]);
            total += chance * spend(instance, order);
            *levels.entry(net + order.1).or_insert(0.0) += chance;
        }
        for (level, chance) in levels {
            total += chance * instance.stock_cost(level, law);
            for (units, likelihood) in (0..).zip(law) {
                *states.entry(level - units).or_insert(0.0) += chance * likelihood;
            }
        }
        states.retain(|_, chance| *chance > NEGLIGIBLE);
        let kept: f64 = states.values().sum();
        states.values_mut().for_each(|chance| *chance /= kept);
    }
    let backlog: f64 = states.range(..0).map(|(&net, chance)| chance * -net as f64).sum();
    total + instance.base_price() * backlog
}

/// The cost per period of ordering by `policy` for ever, when demand follows `law`.
pub fn long_run(instance: &Instance, law: &Law, mut policy: impl FnMut(&[i64]) -> i64) -> f64 {
    let (lead_time, lowest) = match instance.setting {
        Setting::LostSales(lead_time) => (lead_time, 0),
        _ => (0, i64::MIN),
    };
    let mut states = vec![vec![0; lead_time.max(1)]];
    let mut numbers = HashMap::from([(states[0].clone(), 0)]);
    let mut chain: Vec<(f64, Vec<(usize, f64)>)> = Vec::new();
    while let Some(state) = states.get(chain.len()) {
        assert!(states.len() < 200_000, "the states grow without bound");
        let (quantity, mut due) = (policy(state), [&state[..], &[0]].concat());
        due[lead_time] += quantity;
        let (mut moves, mut next) = (Vec::<(usize, f64)>::new(), due[1..].to_vec());
        for (units, &chance) in (0..).zip(law) {
            next[0] = due[1] + (due[0] - units).max(lowest);
            let number = numbers.get(&next).copied().unwrap_or_else(|| {
                numbers.insert(next.clone(), states.len());
                states.push(next.clone());
                states.len() - 1
            });
            match moves.last_mut() {
                Some(last) if last.0 == number => last.1 += chance,
                _ => moves.push((number, chance)),
            }
        }
        chain.push((spend(instance, (0, quantity)) + instance.stock_cost(due[0], law), moves));
    }
    let mut shares = vec![0.0; chain.len()];
    shares[0] = 1.0;
    for _ in 0..100_000 {
        let mut next: Vec<_> = shares.iter().map(|share| share / 2.0).collect();
        for ((_, moves), share) in chain.iter().zip(&shares) {
            moves.iter().for_each(|&(to, chance)| next[to] += share * chance / 2.0);
        }
        let moved: f64 = next.iter().zip(&shares).map(|(a, b)| (a - b).abs()).sum();
        shares = next;
        if moved < 1e-8 {
            break;
        }
    }
    chain.iter().zip(&shares).map(|((cost, _), share)| cost * share).sum()
}
