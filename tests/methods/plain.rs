//! Small random items, and a slow store that plays any orders on their paths.

use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;
use serde_json::{Value, json};

#[derive(Clone)]
pub struct Terms {
    pub order_cost: f64,
    pub price: f64,
    pub packs: Vec<usize>,
    pub least: usize,
    pub most: usize,
}

impl Terms {
    pub fn random(random: &mut Pcg64) -> Self {
        let packs: [&[usize]; 6] = [&[1], &[1], &[1], &[3], &[3, 5], &[4, 6]];
        Self {
            order_cost: *[0.0, 3.0, 7.7, 20.0].choose(random).unwrap(),
            price: *[0.0, 2.0, 2.5].choose(random).unwrap(),
            packs: packs.choose(random).unwrap().to_vec(),
            least: *[0, 0, 5].choose(random).unwrap(),
            most: *[1000, 1000, 1000, 8].choose(random).unwrap(),
        }
    }

    /// No order, and all the orders up to `most`, ascending.
    pub fn orders(&self, most: usize) -> Vec<usize> {
        let mut sums = vec![0];
        for total in 1..=most.min(self.most) {
            if self.packs.iter().any(|&pack| total >= pack && sums.contains(&(total - pack))) {
                sums.push(total);
            }
        }
        sums.retain(|&total| total == 0 || total >= self.least);
        sums
    }
}

#[derive(Clone)]
pub struct Item {
    pub paths: Vec<Vec<f64>>,
    /// They add up to 1.
    pub weights: Vec<f64>,
    pub net: f64,
    /// Open orders, by period.
    pub due: Vec<f64>,
    pub holding: f64,
    pub shortage: f64,
    pub is_lost: bool,
    pub stops: bool,
    pub discount: f64,
    pub lead_time: usize,
    pub review: usize,
    pub suppliers: Vec<Terms>,
}

impl Item {
    /// An order can arrive in up to `reach` periods, each with a demand of up to `demand`.
    pub fn random(seed: u64, reach: usize, demand: u32) -> Self {
        let random = &mut Pcg64::seed_from_u64(seed);
        let lead_time = *[0, 0, 1, 2].choose(random).unwrap();
        let (periods, count) =
            (lead_time + random.random_range(1..=reach), random.random_range(1..12));
        let parts = *[1, 1, 4].choose(random).unwrap();
        let mut draw = |_| f64::from(random.random_range(0..=demand * parts)) / f64::from(parts);
        let paths = (0..count).map(|_| (0..periods).map(&mut draw).collect()).collect();
        let heaviest = *[1, 5].choose(random).unwrap();
        let weights: Vec<_> =
            (0..count).map(|_| f64::from(random.random_range(1..=heaviest))).collect();
        let is_lost = random.random_bool(0.5);
        Self {
            paths,
            weights: weights.iter().map(|weight| weight / weights.iter().sum::<f64>()).collect(),
            net: f64::from(random.random_range(if is_lost { 0 } else { -3 }..8)),
            due: (0..periods).map(|_| *[0.0, 0.0, 0.0, 0.0, 4.0].choose(random).unwrap()).collect(),
            holding: *[0.0, 0.3, 0.371_904_3, 1.0, 1.0, 2.0].choose(random).unwrap(),
            shortage: *[1.0, 4.0, 9.0, 12.5].choose(random).unwrap(),
            is_lost,
            stops: random.random_bool(0.5),
            discount: 1.0,
            lead_time,
            review: *[1, 1, 1, 2].choose(random).unwrap(),
            suppliers: vec![Terms::random(random)],
        }
    }

    pub fn periods(&self) -> usize {
        self.due.len()
    }

    /// The periods in which an order can arrive.
    pub fn arrivals(&self) -> Vec<usize> {
        (self.lead_time..self.periods()).step_by(self.review).collect()
    }

    pub fn mean(&self, period: usize) -> f64 {
        self.expect(self.paths.iter().map(|path| path[period]))
    }

    pub fn expect(&self, by_path: impl IntoIterator<Item = f64>) -> f64 {
        by_path.into_iter().zip(&self.weights).map(|(value, weight)| value * weight).sum()
    }

    pub fn base_price(&self) -> f64 {
        self.suppliers.iter().map(|terms| terms.price).fold(f64::MAX, f64::min)
    }

    /// Plays a period on the stock before its open orders, and returns its cost.
    pub fn sell(&self, period: usize, net: &mut f64, demand: f64) -> f64 {
        *net += self.due[period] - demand;
        let is_last = self.stops && period + 1 == self.periods();
        let holding = self.holding + if is_last { self.base_price() } else { 0.0 };
        let cost = if *net > 0.0 { holding * *net } else { -self.shortage * *net };
        if self.is_lost {
            *net = net.max(0.0);
        }
        cost * self.discount.powi(period as i32)
    }

    /// Each path's holding and shortage cost in `periods`, when these quantities arrive.
    pub fn play(&self, deliveries: &[(usize, usize)], periods: std::ops::Range<usize>) -> Vec<f64> {
        let on_path = |path: &Vec<f64>| {
            let (mut net, mut total) = (self.net, 0.0);
            for (period, &demand) in path[..periods.end].iter().enumerate() {
                let arriving = deliveries.iter().filter(|delivery| delivery.0 == period);
                net += arriving.map(|delivery| delivery.1 as f64).sum::<f64>();
                let cost = self.sell(period, &mut net, demand);
                total += if period >= periods.start { cost } else { 0.0 };
            }
            total
        };
        self.paths.iter().map(on_path).collect()
    }

    pub fn request(&self, method: &str) -> Value {
        let due = self.due.iter().enumerate().filter(|(_, units)| **units > 0.0);
        let due: Vec<_> =
            due.map(|(at, units)| json!({"quantity": units, "arrives_in": at})).collect();
        let suppliers = self.suppliers.iter().enumerate().map(|(id, terms)| {
            json!({
                "id": id.to_string(), "order_cost": terms.order_cost, "unit_price": terms.price,
                "pack_sizes": terms.packs, "min_order": terms.least, "max_order": terms.most,
                "lead_time": self.lead_time, "review_period": self.review,
            })
        });
        json!({
            "forecast": {"samples": self.paths, "weights": self.weights},
            "stock": {"on_hand": self.net.max(0.0), "backorders": (-self.net).max(0.0), "open_orders": due},
            "costs": {"holding": self.holding, "shortage": self.shortage, "discount_factor": self.discount},
            "unmet_demand": if self.is_lost { "lost" } else { "backordered" },
            "horizon_end": if self.stops { "stop" } else { "continue" },
            "suppliers": suppliers.collect::<Vec<_>>(),
            "method": method,
            "explain": "none",
        })
    }
}

/// The least cost, with the smallest quantity that has it.
pub fn cheapest(options: impl IntoIterator<Item = (f64, usize)>) -> (f64, usize) {
    let options: Vec<_> = options.into_iter().collect();
    let least = options.iter().map(|option| option.0).fold(f64::MAX, f64::min);
    let ties = options.into_iter().filter(|option| option.0 <= least * (1.0 + 1e-9));
    ties.min_by_key(|option| option.1).unwrap()
}
