//! Checks orders against the rules by walking through weighted demand paths.

use std::ops::Range;

use crate::plain::Shelf;
use crate::problem::{Feature, Problem, random, some_of};
use crate::{find, number, recommend, with};

pub struct Outcome {
    pub fill_rate: f64,
    pub cycle_service_level: f64,
    pub lowest_stock: f64,
    /// For `max_stock` and `soft_max_stock`.
    pub too_full: [bool; 2],
}

/// Paths, `due` and the window count periods from now. Lead times are fixed.
pub fn outcome(
    problem: &Problem,
    net: f64,
    due: &[f64],
    orders: &[i64],
    window: Range<usize>,
    paths: &[(f64, Vec<f64>)],
) -> Outcome {
    let (mut demanded, mut unmet, mut without_shortage) = (0.0, 0.0, 0.0);
    let mut closing = vec![0.0; paths[0].1.len()];
    let mut over = vec![[0.0; 2]; closing.len()];
    for (weight, path) in paths {
        let (mut shelf, mut was_short) = (Shelf::new(net), false);
        for (period, &demand) in path.iter().enumerate() {
            let arriving: i64 = problem
                .suppliers
                .iter()
                .zip(orders)
                .filter(|(supplier, _)| supplier.quickest() == period)
                .map(|(_, quantity)| quantity)
                .sum();
            shelf.receive(due.get(period).unwrap_or(&0.0) + arriving as f64);
            for (share, limit) in
                over[period].iter_mut().zip([problem.rules.max_stock, problem.rules.soft_max_stock])
            {
                *share += weight
                    * f64::from(
                        arriving > 0 && limit.is_some_and(|limit| shelf.on_hand > limit + 1e-9),
                    );
            }
            let sales = shelf.sell(demand, problem.backorder_share);
            closing[period] += weight * shelf.on_hand;
            if window.contains(&period) {
                (demanded, unmet) = (demanded + weight * demand, unmet + weight * sales.unmet);
                was_short |= shelf.is_short(&sales);
            }
        }
        without_shortage += weight * f64::from(!was_short);
    }
    Outcome {
        fill_rate: if demanded > 0.0 { 1.0 - unmet / demanded } else { 1.0 },
        cycle_service_level: without_shortage,
        lowest_stock: window.map(|period| closing[period]).fold(f64::MAX, f64::min),
        too_full: [0, 1].map(|limit| over.iter().any(|shares| shares[limit] > 0.05 + 1e-9)),
    }
}

impl Outcome {
    /// The names of the rules that are missed, in their order of priority.
    pub fn broken(&self, problem: &Problem) -> Vec<&'static str> {
        let rules = problem.rules;
        let misses = |target: Option<f64>, reached: f64| {
            target.is_some_and(|target| reached < target - 1e-9)
        };
        let checks = [
            ("max_stock", self.too_full[0]),
            (
                if problem.forbidden { "forbidden" } else { "cycle_service_level" },
                misses(rules.cycle_service_level, self.cycle_service_level),
            ),
            ("fill_rate", misses(rules.fill_rate, self.fill_rate)),
            ("min_stock", misses(rules.min_stock, self.lowest_stock)),
            ("soft_max_stock", self.too_full[1]),
        ];
        checks.into_iter().filter(|(_, is_broken)| *is_broken).map(|(name, _)| name).collect()
    }

    /// Which of the three ranks of rules are missed.
    pub fn ranks(&self, problem: &Problem) -> [bool; 3] {
        [
            self.too_full[0],
            self.broken(problem).iter().any(|name| !name.contains("max_stock")),
            self.too_full[1],
        ]
    }
}

/// Every combination of orders, of up to `most` each, that the open suppliers accept.
pub fn all_orders(problem: &Problem, period: usize, most: i64) -> Vec<Vec<i64>> {
    problem.suppliers.iter().fold(vec![vec![]], |so_far, supplier| {
        let can_order =
            supplier.is_open(period) && period + supplier.quickest() < problem.demand.len();
        let quantities: Vec<_> = (0..=if can_order { most } else { 0 })
            .filter(|&quantity| supplier.accepts(quantity))
            .collect();
        so_far
            .iter()
            .flat_map(|orders| {
                quantities.iter().map(move |&quantity| [&orders[..], &[quantity]].concat())
            })
            .collect()
    })
}

#[test]
fn every_order_obeys_every_rule_or_says_which_gave_way() {
    use Feature::*;
    let features = [
        LeadTime,
        Lost,
        Mixed,
        Pack,
        SeveralPacks,
        MinOrder,
        MaxOrder,
        PriceBreak,
        Review,
        SecondSupplier,
        SlowerSupplier,
        MinStock,
        MaxStock,
        SoftMaxStock,
        CycleServiceLevel,
        FillRate,
    ];
    let (random, mut conflicts) = (&mut random(5), 0);
    for case in 0..600 {
        let mut features = some_of(&features, 0.35, random);
        features.extend((case % 7 == 0).then_some(Forbidden));
        let problem = Problem::draw(8, &features, random);
        let samples = problem.samples([3, 40][case % 2], [1.0, 1.0, 0.7][case % 3], random);
        let (method, horizon_end) =
            (["auto", "dp"][case / 2 % 2], ["stop", "continue"][case / 4 % 2]);
        let changes = serde_json::json!({"forecast": {"samples": samples}, "method": method, "horizon_end": horizon_end, "explain": "summary"});
        let request = with(&problem.request(), changes);
        let reply = recommend(&request);

        let orders = problem.orders(&reply);
        for (supplier, &quantity) in problem.suppliers.iter().zip(&orders) {
            assert!(
                supplier.accepts(quantity) && (quantity == 0 || supplier.is_open(0)),
                "{request}"
            );
        }
        let paths: Vec<_> =
            samples.iter().map(|path| (1.0 / samples.len() as f64, path.clone())).collect();
        let check = |orders: &[i64]| {
            outcome(&problem, problem.net_stock, &problem.due, orders, problem.window(0), &paths)
        };
        let found = check(&orders);
        for rule in ["max_stock", "cycle_service_level", "fill_rate", "min_stock", "soft_max_stock"]
        {
            assert_eq!(
                found.broken(&problem).contains(&rule),
                find(&reply["warnings"], "rule", rule).is_some(),
                "{rule}: {request}\n{reply}"
            );
        }
        assert!(
            !found.broken(&problem).contains(&"forbidden")
                || find(&reply["warnings"], "rule", "forbidden").is_some(),
            "{request}"
        );
        if !problem.window(0).is_empty() {
            let service = &reply["explanation"]["service"];
            assert!((number(&service["fill_rate"]) - found.fill_rate).abs() < 1e-8, "{request}");
            assert!(
                (number(&service["cycle_service_level"]) - found.cycle_service_level).abs() < 1e-8,
                "{request}"
            );
        }
        // A rule gives way only if no order keeps it together with the rules above it.
        if let Some(rank) = found.ranks(&problem).iter().position(|&is_broken| is_broken) {
            conflicts += 1;
            let better = all_orders(&problem, 0, 20)
                .into_iter()
                .find(|other| !check(other).ranks(&problem)[..=rank].contains(&true));
            assert_eq!(better, None, "{request}\n{reply}");
        }
    }
    assert!((60..400).contains(&conflicts), "{conflicts}");
}
