//! Small random problems, in terms that the references can work with.

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;
use serde_json::{Value, json};

#[derive(Clone, Debug, Default)]
pub struct Supplier {
    /// The chances of 0, 1, ... periods.
    pub lead_times: Vec<f64>,
    pub order_cost: f64,
    pub price: f64,
    pub price_break: Option<(i64, f64)>,
    pub packs: Vec<i64>,
    pub min_order: i64,
    pub max_order: Option<i64>,
    pub review: (usize, usize),
}

impl Supplier {
    pub fn is_open(&self, period: usize) -> bool {
        period >= self.review.1 && (period - self.review.1).is_multiple_of(self.review.0)
    }

    pub fn accepts(&self, quantity: i64) -> bool {
        let mut is_sum = vec![true];
        for total in 1..=quantity {
            is_sum.push(
                self.packs.iter().any(|&pack| total >= pack && is_sum[(total - pack) as usize]),
            );
        }
        quantity == 0
            || (is_sum[quantity as usize]
                && quantity >= self.min_order
                && self.max_order.is_none_or(|most| quantity <= most))
    }

    pub fn unit_price(&self, quantity: i64) -> f64 {
        self.price_break
            .filter(|(from, _)| quantity >= *from)
            .map_or(self.price, |(_, price)| price)
    }

    pub fn quickest(&self) -> usize {
        self.lead_times.iter().position(|&chance| chance > 0.0).unwrap()
    }

    pub fn is_random(&self) -> bool {
        self.quickest() + 1 < self.lead_times.len()
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Rules {
    pub min_stock: Option<f64>,
    pub max_stock: Option<f64>,
    pub soft_max_stock: Option<f64>,
    pub cycle_service_level: Option<f64>,
    pub fill_rate: Option<f64>,
}

#[derive(Clone, Debug, Default)]
pub struct Problem {
    /// By period, the chances of 0, 1, ... units.
    pub demand: Vec<Vec<f64>>,
    pub net_stock: f64,
    /// Open orders by period of arrival.
    pub due: Vec<f64>,
    pub holding: f64,
    pub shortage: f64,
    pub backorder: f64,
    pub salvage: f64,
    pub discount: f64,
    pub backorder_share: f64,
    pub forbidden: bool,
    pub suppliers: Vec<Supplier>,
    pub common: bool,
    pub rules: Rules,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Feature {
    LeadTime,
    Lost,
    Mixed,
    Forbidden,
    Discount,
    Pack,
    SeveralPacks,
    MinOrder,
    MaxOrder,
    PriceBreak,
    Review,
    RandomLeadTime,
    SecondSupplier,
    SlowerSupplier,
    Common,
    MinStock,
    MaxStock,
    SoftMaxStock,
    CycleServiceLevel,
    FillRate,
}

pub fn random(seed: u64) -> Pcg64 {
    Pcg64::seed_from_u64(seed)
}

/// Each of `features` with the given chance.
pub fn some_of(features: &[Feature], chance: f64, random: &mut Pcg64) -> Vec<Feature> {
    features.iter().copied().filter(|_| random.random_bool(chance)).collect()
}

fn fixed(lead_time: usize) -> Vec<f64> {
    (0..=lead_time).map(|periods| f64::from(periods == lead_time)).collect()
}

impl Problem {
    pub fn draw(periods: usize, features: &[Feature], random: &mut Pcg64) -> Self {
        use Feature::*;
        let has = |feature| features.contains(&feature);
        let lead_time = if has(LeadTime) { random.random_range(1..=2) } else { 0 };
        let mut supplier = |lead_times: Vec<f64>| {
            let price = random.random_range(2.0..3.0);
            let pack = if has(Pack) || has(SeveralPacks) { random.random_range(2..=3) } else { 1 };
            Supplier {
                lead_times,
                order_cost: if random.random_bool(0.6) {
                    random.random_range(0.5..6.0)
                } else {
                    0.0
                },
                price,
                price_break: has(PriceBreak)
                    .then(|| (random.random_range(3..=8), price - random.random_range(0.1..0.9))),
                packs: if has(SeveralPacks) {
                    vec![pack, [5, 7][random.random_range(0..2)]]
                } else {
                    vec![pack]
                },
                min_order: if has(MinOrder) { random.random_range(2..=6) } else { 0 },
                max_order: has(MaxOrder)
                    .then(|| if has(MinOrder) { 6 } else { random.random_range(3..=5) }),
                review: if has(Review) {
                    (random.random_range(2..=3), usize::from(random.random_bool(0.15)))
                } else {
                    (1, 0)
                },
            }
        };
        let mut suppliers = vec![supplier(if has(RandomLeadTime) {
            vec![0.3, 0.5, 0.2]
        } else {
            fixed(lead_time)
        })];
        if has(SlowerSupplier) {
            suppliers.push(supplier(fixed(lead_time.min(1) + 1)));
        } else if has(SecondSupplier) || has(Common) {
            suppliers.push(supplier(fixed(lead_time)));
        }
        let mut law = |_| {
            let weights: Vec<_> = (0..4).map(|_| random.random_range(0.3..1.0)).collect();
            weights.iter().map(|weight| weight / weights.iter().sum::<f64>()).collect()
        };
        let demand = (0..periods).map(&mut law).collect();
        let backorder_share = if has(Forbidden) {
            1.0
        } else if has(Mixed) {
            0.5
        } else {
            f64::from(!has(Lost))
        };
        let shortage = random.random_range(1.0..9.0);
        let mut level = |feature, low: i32, high: i32| {
            has(feature).then(|| f64::from(random.random_range(low..=high)))
        };
        let rules = Rules {
            min_stock: level(MinStock, 1, 3).map(|units| units + 0.37),
            max_stock: level(MaxStock, 3, 9),
            soft_max_stock: level(SoftMaxStock, 2, 7),
            cycle_service_level: level(CycleServiceLevel, 70, 99).map(|percent| percent / 100.0),
            fill_rate: level(FillRate, 80, 99).map(|percent| percent / 100.0),
        };
        Self {
            demand,
            net_stock: f64::from(
                random.random_range(if backorder_share > 0.0 { -2 } else { 0 }..=4),
            ),
            due: (0..periods)
                .map(|period| {
                    if period > 0 && random.random_bool(0.2) {
                        f64::from(random.random_range(1..=3))
                    } else {
                        0.0
                    }
                })
                .collect(),
            holding: random.random_range(0.1..1.2),
            shortage,
            backorder: if backorder_share == 0.5 {
                random.random_range(0.5..4.0)
            } else {
                shortage
            },
            salvage: random.random_range(0.0..1.0),
            discount: if has(Discount) { 0.9 } else { 1.0 },
            backorder_share,
            forbidden: has(Forbidden),
            suppliers,
            common: has(Common),
            rules: Rules {
                cycle_service_level: if has(Forbidden) {
                    Some(1.0)
                } else {
                    rules.cycle_service_level
                },
                ..rules
            },
        }
    }

    pub fn base_price(&self) -> f64 {
        self.suppliers.iter().map(|supplier| supplier.price).fold(f64::MAX, f64::min)
    }

    /// Paths drawn from the demand, with every value multiplied by `scale`.
    pub fn samples(&self, count: usize, scale: f64, random: &mut Pcg64) -> Vec<Vec<f64>> {
        let mut draw = |chances: &Vec<f64>| {
            let mut left = random.random::<f64>();
            let units = chances.iter().position(|chance| {
                left -= chance;
                left < 0.0
            });
            units.unwrap_or(0) as f64 * scale
        };
        (0..count).map(|_| self.demand.iter().map(&mut draw).collect()).collect()
    }

    /// A season that ends with the forecast. Absent fields are null, which the API reads as absent.
    pub fn request(&self) -> Value {
        let suppliers = self.suppliers.iter().enumerate().map(|(index, supplier)| {
            json!({
                "id": index.to_string(),
                "lead_time_probabilities": supplier.lead_times,
                "order_cost": supplier.order_cost,
                "unit_price": supplier.price,
                "price_breaks": supplier.price_break.map(|(from, price)| [json!({"min_quantity": from, "unit_price": price})]),
                "pack_sizes": supplier.packs,
                "min_order": supplier.min_order,
                "max_order": supplier.max_order,
                "review_period": supplier.review.0,
                "next_review_in": supplier.review.1,
            })
        });
        let (rules, is_mixed) = (self.rules, self.backorder_share == 0.5);
        json!({
            "forecast": {"probabilities": self.demand},
            "stock": crate::plain::stock(self.net_stock, &self.due),
            "costs": {"holding": self.holding, "shortage": self.shortage, "backorder": is_mixed.then_some(self.backorder), "salvage": self.salvage, "discount_factor": self.discount},
            "unmet_demand": if self.forbidden { "forbidden" } else if is_mixed { "mixed" } else if self.backorder_share == 0.0 { "lost" } else { "backordered" },
            "backorder_share": is_mixed.then_some(0.5),
            "horizon_end": "stop",
            "suppliers": suppliers.collect::<Vec<_>>(),
            "supplier_selection": if self.common { "common" } else { "dynamic" },
            "rules": {"min_stock": rules.min_stock, "max_stock": rules.max_stock, "soft_max_stock": rules.soft_max_stock, "cycle_service_level": rules.cycle_service_level, "fill_rate": rules.fill_rate},
            "explain": "none",
        })
    }

    /// The units that a reply orders from each supplier.
    pub fn orders(&self, reply: &Value) -> Vec<i64> {
        let ordered = |index: usize| {
            crate::find(&reply["orders"], "supplier", &index.to_string())
                .map_or(0, |order| order["quantity"].as_i64().unwrap())
        };
        (0..self.suppliers.len()).map(ordered).collect()
    }

    /// From the quickest delivery that can be ordered in `period` to the next one that could come.
    pub fn window(&self, period: usize) -> std::ops::Range<usize> {
        let end = self.demand.len();
        let arrivals = |period: usize| {
            self.suppliers
                .iter()
                .filter(move |supplier| supplier.is_open(period))
                .map(move |supplier| period + supplier.quickest())
        };
        arrivals(period).min().unwrap_or(period)
            ..(period + 1..end).flat_map(arrivals).min().unwrap_or(end).min(end)
    }
}
