//! The exact optimum of a small season: every order, in every state of stock and pipeline.

use std::collections::HashMap;

use crate::checker::{all_orders, outcome};
use crate::plain::Shelf;
use crate::problem::Problem;

pub struct Oracle<'a> {
    problem: &'a Problem,
    /// By period.
    choices: Vec<Vec<Vec<i64>>>,
    known: HashMap<(usize, Vec<i64>), f64>,
    /// Whether some state could not meet a floor. How to weigh that against money is a matter of choice.
    pub met_a_conflict: bool,
}

impl<'a> Oracle<'a> {
    pub fn new(problem: &'a Problem, most: i64) -> Self {
        let choices = (0..problem.demand.len()).map(|period| all_orders(problem, period, most));
        let within = |all: Vec<Vec<i64>>| {
            all.into_iter().filter(|orders| orders.iter().sum::<i64>() <= most).collect()
        };
        Self {
            problem,
            choices: choices.map(within).collect(),
            known: HashMap::new(),
            met_a_conflict: false,
        }
    }

    /// Today's best orders and their cost, the smallest first among equals.
    pub fn best(&mut self) -> (Vec<i64>, f64) {
        self.best_in(0, self.problem.net_stock, &self.problem.due.clone())
    }

    /// The cost of these orders today and the best ones afterwards.
    pub fn cost(&mut self, orders: &[i64]) -> f64 {
        self.cost_in(0, self.problem.net_stock, &self.problem.due.clone(), orders)
    }

    /// The orders that keep the most important rules.
    fn allowed(&mut self, period: usize, net: f64, due: &[f64]) -> Vec<Vec<i64>> {
        let (problem, choices) = (self.problem, self.choices[period].clone());
        let rules = problem.rules;
        if rules
            .min_stock
            .or(rules.max_stock)
            .or(rules.soft_max_stock)
            .or(rules.cycle_service_level)
            .or(rules.fill_rate)
            .is_none()
            || choices.len() == 1
        {
            return choices;
        }
        let window = problem.window(period);
        let slowest = problem
            .suppliers
            .iter()
            .map(|supplier| period + supplier.quickest() + 1)
            .max()
            .unwrap();
        let extend = |paths: Vec<(f64, Vec<f64>)>, chances: &Vec<f64>| {
            let longer = |(weight, path): (f64, Vec<f64>)| {
                chances.iter().enumerate().map(move |(units, chance)| {
                    (weight * chance, [&path[..], &[units as f64]].concat())
                })
            };
            paths.into_iter().flat_map(longer).collect()
        };
        let paths = problem.demand[period..window.end.max(slowest).min(problem.demand.len())]
            .iter()
            .fold(vec![(1.0, vec![])], extend);
        let rank = |orders: &Vec<i64>| {
            let found = outcome(
                problem,
                net,
                due,
                orders,
                window.start - period..window.end - period,
                &paths,
            );
            let [hard, floors, soft] = found.ranks(problem);
            // Over the soft maximum, the least excess wins.
            (hard, floors, if soft { orders.iter().sum() } else { 0 })
        };
        let ranked: Vec<_> = choices.into_iter().map(|orders| (rank(&orders), orders)).collect();
        let best = ranked.iter().map(|(rank, _)| *rank).min().unwrap();
        self.met_a_conflict |= best.1;
        ranked.into_iter().filter(|(rank, _)| *rank == best).map(|(_, orders)| orders).collect()
    }

    fn best_in(&mut self, period: usize, net: f64, due: &[f64]) -> (Vec<i64>, f64) {
        let allowed = self.allowed(period, net, due);
        let priced =
            allowed.into_iter().map(|orders| (self.cost_in(period, net, due, &orders), orders));
        let (cost, orders) =
            priced.reduce(|best, next| if next.0 < best.0 - 1e-9 { next } else { best }).unwrap();
        (orders, cost)
    }

    fn value(&mut self, period: usize, net: f64, due: &[f64]) -> f64 {
        let key = (
            period,
            [net].iter().chain(due).map(|units| (units * 1024.0).round() as i64).collect(),
        );
        if let Some(&value) = self.known.get(&key) {
            return value;
        }
        let value = self.best_in(period, net, due).1;
        self.known.insert(key, value);
        value
    }

    fn cost_in(&mut self, period: usize, net: f64, due: &[f64], orders: &[i64]) -> f64 {
        let problem = self.problem;
        let (mut cost, mut pipelines) = (0.0, vec![(1.0, due.to_vec())]);
        for (supplier, &quantity) in
            problem.suppliers.iter().zip(orders).filter(|(_, quantity)| **quantity > 0)
        {
            cost += supplier.order_cost
                + (supplier.unit_price(quantity) - problem.base_price()) * quantity as f64;
            let left = problem.demand.len() - period;
            let too_late: f64 = supplier.lead_times.iter().skip(left).sum();
            cost += too_late
                * problem.discount.powi(left as i32 - 1)
                * (problem.base_price() - problem.salvage)
                * quantity as f64;
            let deliver = |(weight, due): (f64, Vec<f64>)| {
                supplier.lead_times.iter().enumerate().filter(|(_, chance)| **chance > 0.0).map(
                    move |(lead_time, chance)| {
                        let mut due = due.clone();
                        due.get_mut(lead_time).into_iter().for_each(|due| *due += quantity as f64);
                        (weight * chance, due)
                    },
                )
            };
            pipelines = pipelines.into_iter().flat_map(deliver).collect();
        }
        for (weight, due) in pipelines {
            for (demand, chance) in problem.demand[period].iter().enumerate() {
                let mut shelf = Shelf::new(net);
                shelf.receive(due[0]);
                let lost = shelf.sell(demand as f64, problem.backorder_share).lost;
                let later = match period + 1 == problem.demand.len() {
                    true => (problem.base_price() - problem.salvage) * shelf.on_hand,
                    false => {
                        // Tomorrow's delivery is as good as stock, which keeps the states few.
                        let mut rest = due[1..].to_vec();
                        let net = shelf.net() + std::mem::take(&mut rest[0]);
                        problem.discount * self.value(period + 1, net, &rest)
                    }
                };
                cost += weight
                    * chance
                    * (problem.holding * shelf.on_hand
                        + problem.backorder * shelf.owed
                        + problem.shortage * lost
                        + later);
            }
        }
        cost
    }
}
