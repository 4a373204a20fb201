//! The test beds: the thesis's tables, and Zipkin (2008).

use statrs::distribution::{Discrete, NegativeBinomial, Poisson};

/// The chances of 0, 1, 2, ... units.
pub type Law = Vec<f64>;

/// Poisson at a `variance` equal to the mean, and negative binomial above it.
pub fn law(mean: f64, variance: f64) -> Law {
    let chance: Box<dyn Fn(u64) -> f64> = if variance > mean {
        let law = NegativeBinomial::new(mean * mean / (variance - mean), mean / variance).unwrap();
        Box::new(move |units| law.pmf(units))
    } else {
        let law = Poisson::new(mean).unwrap();
        Box::new(move |units| law.pmf(units))
    };
    let chances = (0..).map(|units| (units as f64, chance(units)));
    let chances: Law =
        chances.take_while(|&(units, p)| units < mean || p > 1e-10).map(|(_, p)| p).collect();
    let total: f64 = chances.iter().sum();
    chances.iter().map(|chance| chance / total).collect()
}

#[derive(Clone, Copy)]
pub struct Terms {
    pub order_cost: f64,
    pub price: f64,
    pub least: usize,
    pub pack: usize,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Setting {
    /// Backorders and instant delivery, from an empty shelf to the end of the forecast.
    Season,
    /// The same for ever, under a forecast that stays as it is.
    LongRun,
    /// For ever, with lost sales and this lead time.
    LostSales(usize),
}

/// The form in which a method gets its forecast.
#[derive(Clone, Copy)]
pub enum Told {
    Paths,
    Law,
    /// The 10%, 50% and 90% quantiles, and the mean.
    Quantiles,
}

#[derive(Clone)]
pub struct Instance {
    pub told: Told,
    pub setting: Setting,
    /// One for each period of the forecast.
    pub laws: Vec<Law>,
    pub holding: f64,
    pub shortage: f64,
    pub suppliers: Vec<Terms>,
}

impl Instance {
    fn poisson(setting: Setting, means: &[f64], [holding, shortage, order_cost]: [f64; 3]) -> Self {
        let laws = means.iter().map(|&mean| law(mean, mean)).collect();
        let suppliers = vec![Terms { order_cost, price: 0.0, least: 1, pack: 1 }];
        Self { told: Told::Paths, setting, laws, holding, shortage, suppliers }
    }

    /// One period's expected holding and shortage cost, from a stock of `level`.
    pub fn stock_cost(&self, level: i64, law: &Law) -> f64 {
        let cost = |left: f64| (self.holding * left).max(-self.shortage * left);
        (0..).zip(law).map(|(units, chance)| chance * cost((level - units) as f64)).sum()
    }

    /// What a backlog is bought at when the season ends.
    pub fn base_price(&self) -> f64 {
        self.suppliers.iter().map(|terms| terms.price).fold(f64::MAX, f64::min)
    }

    pub fn only(&self, supplier: usize) -> Self {
        Self { suppliers: vec![self.suppliers[supplier]], ..self.clone() }
    }
}

const COSTS_5_4: [[f64; 3]; 3] = [[1.0, 10.0, 0.0], [1.0, 10.0, 10.0], [0.1, 1.0, 10.0]];

pub fn table_5_4() -> Vec<Instance> {
    let of_costs = |costs| {
        [5.0, 10.0, 15.0, 20.0, 50.0]
            .map(|mean| Instance::poisson(Setting::LongRun, &[mean; 10], costs))
    };
    COSTS_5_4.into_iter().flat_map(of_costs).collect()
}

/// The costs of table 5.4 at a mean of 20, over any horizon.
pub fn of_length(setting: Setting, periods: usize) -> Vec<Instance> {
    COSTS_5_4.map(|costs| Instance::poisson(setting, &vec![20.0; periods], costs)).into()
}

/// Veinott and Wagner (1965).
pub const MEANS_5_9: [f64; 11] = [21.0, 22.0, 23.0, 24.0, 51.0, 52.0, 55.0, 59.0, 61.0, 63.0, 64.0];

/// Table 5.13 has the same instances in larger packs.
pub fn table_5_9(pack: usize) -> Vec<Instance> {
    let instance = |mean| {
        let mut instance = Instance::poisson(Setting::LongRun, &[mean; 10], [1.0, 9.0, 64.0]);
        (instance.suppliers[0].pack, instance.suppliers[0].least) = (pack, pack);
        instance
    };
    MEANS_5_9.map(instance).into()
}

/// Demand with a standard deviation of 20 to 40 units, for which the engine's grid is coarser than
/// a unit. Each law comes without an order cost, with one, and with one and packs.
pub fn high_volume() -> Vec<Instance> {
    let of_law = |(mean, variance)| {
        [(0.0, 1), (400.0, 1), (400.0, 24)].map(|(order_cost, pack)| Instance {
            laws: vec![law(mean, variance); 10],
            suppliers: vec![Terms { order_cost, price: 0.0, least: pack, pack }],
            ..Instance::poisson(Setting::LongRun, &[], [1.0, 9.0, 0.0])
        })
    };
    [(100.0, 900.0), (200.0, 400.0), (150.0, 1600.0)].into_iter().flat_map(of_law).collect()
}

const PATTERNS: [[u8; 12]; 11] = [
    [50; 12],
    [68, 83, 88, 83, 69, 50, 31, 17, 12, 17, 32, 50],
    [10, 45, 87, 91, 82, 86, 75, 40, 24, 34, 21, 5],
    [3, 9, 16, 28, 34, 37, 43, 59, 70, 91, 99, 111],
    [111, 99, 91, 70, 59, 43, 37, 34, 28, 16, 9, 3],
    [27, 22, 94, 27, 17, 74, 120, 12, 50, 28, 19, 110],
    [5; 12],
    [7, 8, 9, 8, 7, 5, 3, 2, 1, 2, 3, 5],
    [1, 5, 9, 9, 8, 9, 8, 4, 3, 2, 1, 1],
    [1, 2, 2, 3, 4, 5, 5, 6, 7, 8, 8, 9],
    [9, 8, 8, 7, 6, 5, 5, 4, 3, 2, 2, 1],
];

pub fn table_5_11() -> Vec<Instance> {
    let mut instances = Vec::new();
    for means in PATTERNS.map(|pattern| pattern.map(f64::from)) {
        for holding in [0.1, 0.5, 1.0] {
            for shortage in [5.0, 10.0, 20.0] {
                instances.extend([0.0, 25.0, 50.0].map(|order_cost| {
                    Instance::poisson(Setting::Season, &means, [holding, shortage, order_cost])
                }));
            }
        }
    }
    instances
}

pub fn table_6_7() -> Vec<Instance> {
    const ORDER_COSTS: [f64; 10] =
        [50.0, 55.0, 60.5, 66.55, 73.21, 80.53, 88.58, 97.44, 107.18, 117.9];
    const PRICES: [f64; 10] = [10.0, 9.52, 9.07, 8.64, 8.23, 7.84, 7.46, 7.11, 6.77, 6.45];
    let terms = |order_cost, price, least| Terms { order_cost, price, least, pack: 1 };
    let row = |row: usize| {
        let (order_cost, price, step) = (ORDER_COSTS[row % 10], PRICES[row % 10], 5 * (row % 10));
        let suppliers = match row / 10 {
            0 => vec![terms(50.0, 10.0, 1), terms(order_cost, price, 1)],
            1 => vec![terms(50.0, 10.0, 50), terms(order_cost, 10.0, 50 - step)],
            _ => vec![terms(100.0, 10.0, 5), terms(100.0, price, 5 + step)],
        };
        Instance { suppliers, ..Instance::poisson(Setting::Season, &[5.0; 20], [1.0, 15.0, 0.0]) }
    };
    (0..30).map(row).collect()
}

/// Poisson demand at lead times 1 to 4, and geometric demand at 1 and 2; the mean is 5.
pub fn zipkin() -> Vec<Instance> {
    let mut instances = Vec::new();
    for (variance, longest) in [(5.0, 4), (30.0, 2)] {
        for lead_time in 1..=longest {
            instances.extend([4.0, 9.0, 19.0, 39.0].map(|shortage| Instance {
                laws: vec![law(5.0, variance); 10],
                ..Instance::poisson(Setting::LostSales(lead_time), &[], [1.0, shortage, 0.0])
            }));
        }
    }
    instances
}

/// Lost sales where a shortage costs 200 to 1,500 times a period's holding: four laws of single
/// sales, then two of rare lumps.
pub fn grocery(told: Told) -> Vec<Instance> {
    let lumps = |chance: f64| {
        let sizes = law(4.0, 4.0).into_iter().map(move |size| chance * size);
        std::iter::once(1.0 - chance).chain(sizes).collect()
    };
    let beds = [
        (law(6.0, 6.0), 2, 600.0),
        (law(4.0, 14.0), 1, 1500.0),
        (law(1.0, 2.0), 2, 200.0),
        (law(0.08, 0.08), 3, 500.0),
        (lumps(0.03), 1, 1000.0),
        (lumps(0.12), 2, 300.0),
    ];
    let instance = |(law, lead_time, shortage): (Law, usize, f64)| Instance {
        told,
        laws: vec![law; 14],
        ..Instance::poisson(Setting::LostSales(lead_time), &[], [1.0, shortage, 0.0])
    };
    beds.map(instance).into()
}
