//! The least expected cost of each instance, by dynamic programs that share nothing with the engine.

use std::collections::HashMap;

use super::instances::{Instance, Law, Setting};

/// A good policy never lets the backlog or the stock pass these.
const LOWEST: i64 = -300;
const HIGHEST: i64 = 900;

pub fn cost(instance: &Instance) -> f64 {
    match instance.setting {
        Setting::Season => season(instance),
        Setting::LongRun => long_run(instance).0,
        Setting::LostSales(lead_time) => lost_sales(instance, lead_time),
    }
}

fn stock_costs(instance: &Instance, law: &Law) -> Vec<f64> {
    (LOWEST..=HIGHEST).map(|level| instance.stock_cost(level, law)).collect()
}

/// One period with backorders: each level's value and order, from the next period's values.
fn period(instance: &Instance, law: &Law, stock_costs: &[f64], next: &[f64]) -> Vec<(f64, usize)> {
    let after_order = |level: usize| {
        let later = law.iter().enumerate().map(|(units, p)| p * next[level.saturating_sub(units)]);
        stock_costs[level] + later.sum::<f64>()
    };
    let after: Vec<_> = (0..next.len()).map(after_order).collect();
    let mut best: Vec<_> = after.iter().map(|&value| (value, 0)).collect();
    for terms in &instance.suppliers {
        // The cheapest level among each one and those that are whole packs above it.
        let mut reach: Vec<_> = (0..next.len())
            .map(|level| (after[level] + terms.price * level as f64, level))
            .collect();
        for level in (0..next.len() - terms.pack).rev() {
            if reach[level + terms.pack].0 < reach[level].0 {
                reach[level] = reach[level + terms.pack];
            }
        }
        for (level, &(value, target)) in reach[terms.least..].iter().enumerate() {
            let value = value + terms.order_cost - terms.price * level as f64;
            if value < best[level].0 {
                best[level] = (value, target - level);
            }
        }
    }
    best
}

/// Purchases count in full, as in the thesis's table 6.7.
fn season(instance: &Instance) -> f64 {
    let backlog = |level: i64| instance.base_price() * (-level).max(0) as f64;
    let mut values: Vec<_> = (LOWEST..=HIGHEST).map(backlog).collect();
    for law in instance.laws.iter().rev() {
        let best = period(instance, law, &stock_costs(instance, law), &values);
        values = best.into_iter().map(|(value, _)| value).collect();
    }
    values[-LOWEST as usize]
}

/// Relative value iteration. Half steps make it converge although orders come in cycles.
fn iterate(states: usize, mut improve: impl FnMut(&[f64]) -> Vec<f64>) -> f64 {
    let mut values = vec![0.0; states];
    loop {
        let (improved, mut gains) = (improve(&values), (f64::MAX, f64::MIN));
        for (value, improved) in values.iter_mut().zip(improved) {
            gains = (gains.0.min(improved - *value), gains.1.max(improved - *value));
            *value = (*value + improved) / 2.0;
        }
        if gains.1 - gains.0 < 1e-6 * gains.1 {
            return (gains.0 + gains.1) / 2.0;
        }
    }
}

/// The cost per period, and the best order at each level.
pub fn long_run(instance: &Instance) -> (f64, impl Fn(i64) -> i64 + use<>) {
    let (law, mut best) = (&instance.laws[0], Vec::new());
    let stock_costs = stock_costs(instance, law);
    let cost = iterate(stock_costs.len(), |values| {
        best = period(instance, law, &stock_costs, values);
        best.iter().map(|&(value, _)| value).collect()
    });
    (cost, move |level| best[(level - LOWEST) as usize].1 as i64)
}

/// A state is the stock and then the orders due in 1, 2, ... periods. Their sum never needs to
/// pass the level that would be best with backorders (Morton's bound, as Zipkin uses it).
fn lost_sales(instance: &Instance, lead_time: usize) -> f64 {
    let law = &instance.laws[0];
    let total = (0..lead_time).fold(law.clone(), |sum, _| {
        let mut longer = vec![0.0; sum.len() + law.len()];
        for (units, chance) in sum.iter().enumerate() {
            longer[units..].iter_mut().zip(law).for_each(|(both, other)| *both += chance * other);
        }
        longer
    });
    let mut left = instance.shortage / (instance.shortage + instance.holding);
    let reaches_fractile = |chance: &f64| {
        left -= chance;
        left <= 0.0
    };
    let most = total.iter().position(reaches_fractile).unwrap();

    let mut states = vec![Vec::new()];
    for _ in 0..lead_time {
        let extend = |state: Vec<usize>| {
            (0..=most - state.iter().sum::<usize>()).map(move |more| [&[more], &state[..]].concat())
        };
        states = states.into_iter().flat_map(extend).collect();
    }
    let numbers: HashMap<_, _> = states.iter().zip(0usize..).collect();
    // For each order: the next state if stock runs out. With units left, it is that many further on.
    let sold_out = |state: &Vec<usize>| -> Vec<usize> {
        let orders = 0..=most - state.iter().sum::<usize>();
        orders.map(|order| numbers[&[&state[1..], &[order]].concat()]).collect()
    };
    let choices: Vec<_> = states.iter().map(sold_out).collect();
    let stock_costs: Vec<_> =
        (0..=most).map(|stock| instance.stock_cost(stock as i64, law)).collect();
    iterate(states.len(), |values| {
        let best = |(state, choices): (&Vec<usize>, &Vec<usize>)| {
            let later = |&empty: &usize| {
                let kept = values[empty..=empty + state[0]].iter().rev().zip(law);
                values[empty] + kept.map(|(value, p)| p * (value - values[empty])).sum::<f64>()
            };
            stock_costs[state[0]] + choices.iter().map(later).fold(f64::MAX, f64::min)
        };
        states.iter().zip(&choices).map(best).collect()
    })
}
