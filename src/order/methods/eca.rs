//! The expected cost approach (5.5.1): the static plan of least expected cost.
//!
//! With backorders, a period's cost depends only on the total ordered by then, so a dynamic program
//! over that total is exact. Lost sales and very large volumes go to the general search.

use std::collections::VecDeque;

use super::coverage::Coverage;
use super::horizon::Horizon;
use super::static_plan::{Criterion, PlanCosts};
use super::{Decision, Options, compare};
use crate::inventory::Supplier;
use crate::order::tuning;
use crate::stop::{Stop, Stopped};

pub fn decide(horizon: &Horizon, _: &Options, stop: &Stop) -> Result<Decision, Stopped> {
    let costs = PlanCosts::new(horizon, Criterion::Expected);
    match by_totals(&costs, stop)? {
        Some(quantities) => Ok(costs.proven(quantities)),
        None => costs.search(None, stop),
    }
}

/// The best quantity for each delivery; `None` where the dynamic program does not apply.
pub fn by_totals(costs: &PlanCosts, stop: &Stop) -> Result<Option<Vec<i64>>, Stopped> {
    let (horizon, terms) = (costs.horizon, costs.terms());
    let Some(first) = costs.deliveries.first() else { return Ok(Some(Vec::new())) };
    let lot = terms.packs.divisor();
    // Totals are counted in lots. No order is placed once the highest need is met.
    let totals = (costs.highest_need.ceil() as i64).saturating_add(terms.least) / lot + 1;
    if horizon.loses_sales() || totals > tuning::MOST_PLAN_TOTALS as i64 {
        return Ok(None);
    }
    let (totals, sizes) = (totals as usize, Sizes::new(terms, totals));
    if totals * (horizon.end - first.arrives) * (1 + sizes.odd.len()) > tuning::MOST_PLAN_WORK {
        return Ok(None);
    }
    let coverage = Coverage::new(horizon, first.arrives, costs.opening.stocks.net().to_vec());
    let (mut values, mut end, mut choices) = (vec![0.0; totals], horizon.end, Vec::new());
    for (index, delivery) in costs.deliveries.iter().enumerate().rev() {
        stop.check()?;
        for period in delivery.arrives..end {
            charge(
                horizon,
                period,
                coverage.needs(period - first.arrives),
                lot as f64,
                &mut values,
            );
        }
        end = delivery.arrives;
        choices.push(sizes.choose(costs.order_cost(index), &mut values));
    }
    let mut total = 0;
    let follow = |choice: &Vec<u32>| {
        let lots = choice[total];
        total += lots as usize;
        i64::from(lots) * lot
    };
    Ok(Some(choices.iter().rev().map(follow).collect()))
}

/// Adds a period's expected cost to the value of each total.
fn charge(horizon: &Horizon, period: usize, needs: &[f64], lot: f64, values: &mut [f64]) {
    let (weights, last) = (horizon.paths.weights(), values.len() - 1);
    // Expected stock and backorders, as second differences from either end.
    let (mut stock, mut owed) = (vec![(0.0, 0.0); last + 1], vec![(0.0, 0.0); last + 1]);
    for (&need, &weight) in needs.iter().zip(weights) {
        let above = ((need / lot).ceil() as usize).min(last);
        stock[above].0 += weight;
        stock[above].1 += weight * (above as f64 * lot - need);
        if let Some(below) = above.checked_sub(1) {
            owed[last - below].0 += weight;
            owed[last - below].1 += weight * (need - below as f64 * lot);
        }
    }
    let discount = horizon.item.costs.discount(period);
    let running = |steps: Vec<(f64, f64)>, price: f64| {
        steps.into_iter().scan((0.0, 0.0), move |(chance, units), (more_chance, more_units)| {
            *units += *chance * lot + more_units;
            *chance += more_chance;
            Some(discount * price * *units)
        })
    };
    let add = |(value, cost): (&mut f64, f64)| *value += cost;
    values.iter_mut().zip(running(stock, horizon.holding(period))).for_each(add);
    values.iter_mut().rev().zip(running(owed, horizon.shortage())).for_each(add);
}

/// The orders that a supplier takes, in lots: a few odd ones, then every size from `from` to `most`.
struct Sizes {
    odd: Vec<usize>,
    from: usize,
    most: usize,
}

impl Sizes {
    fn new(terms: &Supplier, totals: i64) -> Self {
        let lot = terms.packs.divisor();
        let (least, most) = (terms.least / lot, (terms.largest() / lot).min(totals));
        let from = (terms.packs.regular_from() / lot).clamp(least, most + 1);
        let is_order = |&lots: &i64| terms.packs.at_least(lots * lot) == lots * lot;
        let odd = (least..from).filter(is_order).map(|lots| lots as usize).collect();
        Self { odd, from: from as usize, most: most as usize }
    }

    /// Turns the value of each total after a delivery into that before it, and gives the orders.
    fn choose(&self, order_cost: f64, values: &mut [f64]) -> Vec<u32> {
        let (after, mut orders) = (values.to_vec(), vec![0; values.len()]);
        // The totals within reach that no lower one beats, the cheapest at the front.
        let mut reach = VecDeque::new();
        for total in (0..after.len()).rev() {
            if let Some(&value) = after.get(total + self.from) {
                while reach.back().is_some_and(|&higher| compare(value, after[higher]).is_le()) {
                    reach.pop_back();
                }
                reach.push_back(total + self.from);
            }
            if reach.front().is_some_and(|&highest| highest > total + self.most) {
                reach.pop_front();
            }
            let odd = self.odd.iter().map(|size| total + size).take_while(|&to| to < after.len());
            for to in odd.chain(reach.front().copied()) {
                if compare(order_cost + after[to], values[total]).is_lt() {
                    (values[total], orders[total]) = (order_cost + after[to], (to - total) as u32);
                }
            }
        }
        orders
    }
}
