//! Random requests like those of a retail chain: daily samples, packs, imports and store rules.

use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;
use serde_json::{Value, json};

/// Sales by weekday from Monday, as multiples of their mean.
const WEEK: [f64; 7] = [0.85, 0.8, 0.85, 1.0, 1.25, 1.45, 0.8];
const WORKING_DAYS: [&str; 5] = ["mon", "tue", "wed", "thu", "fri"];

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    /// Sells every day, and comes in packs within a week.
    Grocery,
    /// Sells less than once in two days.
    Slow,
    /// Takes one to four months to come, in large lots.
    Import,
    /// Has several of the supplier's terms and the store's rules at once.
    Ruled,
}

impl Kind {
    /// Each with its name, and how many of ten items are of that kind.
    pub const ALL: [(Self, &str, usize); 4] = [
        (Self::Grocery, "groceries", 3),
        (Self::Slow, "slow movers", 2),
        (Self::Import, "imports", 1),
        (Self::Ruled, "several rules", 4),
    ];
}

struct Dice(Pcg64);

impl Dice {
    fn chance(&mut self, share: f64) -> bool {
        self.0.random_bool(share)
    }

    fn one_of<T: Copy>(&mut self, choices: &[T]) -> T {
        *choices.choose(&mut self.0).expect("a choice")
    }

    /// Small values are as likely as large ones, in ratio.
    fn between(&mut self, low: f64, high: f64) -> f64 {
        (1e4 * low * (high / low).powf(self.0.random())).round() / 1e4
    }

    /// A log-normal factor with a mean of 1.
    fn factor(&mut self, variance: f64) -> f64 {
        let radius = (-2.0 * (1.0 - self.0.random::<f64>()).ln()).sqrt();
        let score = radius * (std::f64::consts::TAU * self.0.random::<f64>()).cos();
        (score * variance.ln_1p().sqrt() - variance.ln_1p() / 2.0).exp()
    }

    /// Customers come as a Poisson stream, and each takes `basket` units on average.
    fn sales(&mut self, mean: f64, basket: f64) -> u32 {
        let (mut left, mut units) = (mean / basket, 0);
        loop {
            left += (1.0 - self.0.random::<f64>()).ln();
            if left <= 0.0 {
                return units;
            }
            units += 1;
            while self.chance(1.0 - 1.0 / basket) {
                units += 1;
            }
        }
    }

    /// One forecast in five has a week of promotion, and one in three an uncertain level.
    fn samples(&mut self, rate: f64, basket: f64, paths: usize, days: usize) -> Vec<Vec<u32>> {
        let week = if self.chance(0.5) { WEEK } else { [1.0; 7] };
        let mut means: Vec<_> = (0..days).map(|day| rate * week[day % 7]).collect();
        if self.chance(0.2) {
            let (first, lift) = (self.0.random_range(0..days), self.between(2.0, 4.0));
            means.iter_mut().skip(first).take(7).for_each(|mean| *mean *= lift);
        }
        let level_variance = self.one_of(&[0.0, 0.0, 0.09]);
        let path = |_| {
            let level = self.factor(level_variance);
            means.iter().map(|mean| self.sales(level * mean, basket)).collect()
        };
        (0..paths).map(path).collect()
    }
}

/// The chain's item of this number, which is the same on every machine. It leaves `explain` at its
/// default.
pub fn request(number: usize) -> (Kind, Value) {
    let mut dice = Dice(Pcg64::seed_from_u64(number as u64));
    let kinds = Kind::ALL.iter().flat_map(|&(kind, _, count)| std::iter::repeat_n(kind, count));
    let kind = kinds.cycle().nth(number).expect("a kind");
    let rate = if kind == Kind::Slow { dice.between(0.02, 0.5) } else { dice.between(1.0, 60.0) };
    let (days, paths, lead_time, review) = match kind {
        Kind::Import => (180, 100, dice.0.random_range(30..=120), dice.one_of(&[1, 7])),
        _ => (
            dice.one_of(&[14, 28, 28, 42]),
            dice.one_of(&[100, 100, 200, 500]),
            dice.0.random_range(1..=7),
            dice.one_of(&[1, 1, 2, 3, 7]),
        ),
    };
    let basket = dice.between(1.05, 2.0 + rate / 10.0);
    let cover = rate * f64::from(lead_time + review);
    let position = (cover + 3.0 * (cover * basket).sqrt()) * dice.0.random_range(0.3..1.2);
    let due = if lead_time > 1 { (position * dice.0.random_range(0.0..0.6)).floor() } else { 0.0 };
    let open_order = (due > 0.0)
        .then(|| json!({"quantity": due, "arrives_in": dice.0.random_range(1..lead_time)}));
    let mut request = json!({
        "forecast": {"samples": dice.samples(rate, basket, paths, days)},
        "stock": {"on_hand": position.floor() - due, "open_orders": Vec::from_iter(open_order)},
        "costs": {"holding": dice.between(0.001, 0.02), "shortage": dice.between(0.5, 5.0)},
        "unmet_demand": dice.one_of(&["lost", "lost", "lost", "backordered"]),
        "suppliers": [
            {"id": "depot", "lead_time": lead_time, "review_period": review, "unit_price": 4},
        ],
    });
    let has_packs = dice.chance(if matches!(kind, Kind::Slow | Kind::Ruled) { 0.5 } else { 1.0 });
    let sizes = if kind == Kind::Slow { &[6, 12][..] } else { &[6, 12, 24, 48] };
    let pack = if has_packs { dice.one_of(sizes) } else { 1 };
    let mut terms = Terms { dice, rate, pack, lead_time, review };
    request["suppliers"][0]["pack_sizes"] = json!([pack]);
    match kind {
        Kind::Grocery | Kind::Slow => {}
        Kind::Import => {
            request["suppliers"][0]["min_order"] = terms.lasting(15.0, 60.0).into();
            request["suppliers"][0]["order_cost"] = terms.dice.between(20.0, 300.0).into();
        }
        Kind::Ruled => terms.add_several(&mut request),
    }
    (kind, request)
}

struct Terms {
    dice: Dice,
    rate: f64,
    pack: u32,
    lead_time: u32,
    review: u32,
}

impl Terms {
    /// Whole packs that last for a number of days in this range.
    fn lasting(&mut self, least: f64, most: f64) -> u32 {
        ((self.rate * self.dice.between(least, most)).ceil() as u32).next_multiple_of(self.pack)
    }

    /// Adds each of ten features with a chance of 0.4.
    fn add_several(&mut self, request: &mut Value) {
        let mut has = std::array::from_fn::<_, 10, _>(|_| self.dice.chance(0.4)).into_iter();
        let mut has_next = || has.next().expect("ten features");
        let (depot, review) = (&mut request["suppliers"][0], f64::from(self.review));
        let least = if has_next() { self.lasting(2.5, 10.0) } else { self.pack };
        depot["min_order"] = least.into();
        if has_next() {
            let cycle = review.max(4.0);
            depot["max_order"] = self.lasting(1.5 * cycle, 4.0 * cycle).max(least).into();
        }
        if has_next() {
            depot["order_cost"] = self.dice.between(1.0, 30.0).into();
        }
        if has_next() {
            let (from, price) = (self.lasting(10.0, 30.0), self.dice.between(3.7, 3.96));
            depot["price_breaks"] = json!([{"min_quantity": from, "unit_price": price}]);
        }
        if has_next() {
            let mut chances = vec![0.0; self.lead_time as usize];
            chances.extend([0.55, 0.3, 0.1, 0.05]);
            (depot["lead_time"], depot["lead_time_probabilities"]) = (Value::Null, chances.into());
        }
        if has_next() {
            (depot["review_period"], depot["order_weekdays"]) =
                (Value::Null, json!(["mon", "thu"]));
            depot["working_weekdays"] = json!(WORKING_DAYS);
            request["calendar"] = json!({"start": "2027-03-01", "period": "day"});
        }
        if has_next() {
            request["rules"]["fill_rate"] = self.dice.one_of(&[0.95, 0.98, 0.99]).into();
        }
        if has_next() {
            let room = least + self.lasting(review + 3.0, review + 12.0);
            request["rules"]["max_stock"] = room.into();
        }
        if has_next() {
            (request["unmet_demand"], request["backorder_share"]) = ("mixed".into(), 0.4.into());
        }
        let others = if has_next() { self.dice.one_of(&[1, 2]) } else { 0 };
        for id in &["wholesaler", "neighbour"][..others] {
            let supplier = json!({
                "id": id,
                "lead_time": self.dice.0.random_range(0..self.lead_time),
                "order_cost": self.dice.one_of(&[0, 5]),
                "unit_price": self.dice.between(4.1, 5.0),
            });
            request["suppliers"].as_array_mut().expect("a list").push(supplier);
        }
    }
}

/// One of the slowest requests that a chain really sends: half a year of days, a ship that takes
/// seven to ten weeks, a plane beside it, and a fill rate.
pub fn by_sea_or_air() -> Value {
    let means: Vec<_> =
        (0..180).map(|day| WEEK[day % 7] * (24.0 + 4.0 * (day as f64 / 20.0).sin())).collect();
    let deviations: Vec<_> = means.iter().map(|mean| (3.0 * mean).sqrt()).collect();
    let voyage = [vec![0.0; 50], vec![0.05; 20]].concat();
    json!({
        "forecast": {"mean": means, "std_dev": deviations},
        "stock": {"on_hand": 1300},
        "costs": {"holding": 0.004, "shortage": 2},
        "unmet_demand": "lost",
        "rules": {"fill_rate": 0.98},
        "suppliers": [
            {"id": "sea", "unit_price": 4, "pack_sizes": [24], "min_order": 600, "lead_time_probabilities": voyage},
            {"id": "air", "unit_price": 4.7, "pack_sizes": [12], "lead_time": 9},
        ],
    })
}
