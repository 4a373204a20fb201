//! Branch and bound over static plans, lowest bound first, within a fixed amount of work.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::relaxation::{Bounds, PRECISION, Relaxation, WHOLE, sums};
use super::{Criterion, PlanCosts};
use crate::order::methods::beats;
use crate::order::tuning;
use crate::stop::{Stop, Stopped};

/// A part of the plans: its parent's, with one of the sums in a narrower range.
struct Branch {
    parent: usize,
    sum: usize,
    range: (f64, f64),
}

/// A sum, and the two ranges into which it is split.
type Split = (usize, [(f64, f64); 2]);

struct Search<'a> {
    costs: &'a PlanCosts<'a>,
    relaxation: Relaxation<'a>,
    lot: f64,
    /// Every plan's cost is a multiple of this, if it is above 0.
    grain: f64,
    best: Vec<i64>,
    best_cost: f64,
}

/// The best plan found, and a lower bound unless it is proved to be the best.
pub fn best_plan(
    costs: &PlanCosts,
    good: Option<Vec<i64>>,
    stop: &Stop,
) -> Result<(Vec<i64>, Option<f64>), Stopped> {
    let (count, terms) = (costs.deliveries.len(), costs.terms());
    let (mut relaxation, best) = (Relaxation::new(costs), vec![0; count]);
    let best_cost = costs.cost(&best, &mut relaxation.scratch);
    if count == 0 || best_cost == 0.0 || costs.highest_need <= 0.0 {
        return Ok((best, None));
    }
    let lot = terms.packs.divisor() as f64;
    let mut search = Search { costs, relaxation, lot, grain: grain(costs), best, best_cost };
    good.into_iter().for_each(|plan| search.offer(plan));
    let mut most = Vec::new();
    sums(&vec![terms.round_up(costs.highest_need.ceil() as i64) as f64 / lot; count], &mut most);
    let widest: Bounds = most.into_iter().map(|most| (0.0, most)).collect();
    // Orders at even intervals give a good plan to fall back on, and a scale for the tolerances.
    for interval in (1..=count).rev() {
        stop.check()?;
        let mut bounds = widest.clone();
        (0..count).filter(|index| index % interval != 0).for_each(|index| bounds[index].1 = 0.0);
        search.bound(&bounds);
    }
    let lower_bound = search.explore(&widest, stop)?;
    let is_proved = lower_bound >= search.best_cost - search.slack();
    Ok((search.best, (!is_proved).then_some(lower_bound)))
}

impl Search<'_> {
    /// Returns the least bound of the branches that were left unexplored.
    fn explore(&mut self, widest: &Bounds, stop: &Stop) -> Result<f64, Stopped> {
        let (horizon, count) = (self.costs.horizon, self.best.len());
        let passes = if self.costs.criterion == Criterion::Expected { 2 } else { 1 };
        let step = passes * horizon.paths.width() * (horizon.end - self.costs.start());
        let most_steps = tuning::MOST_SEARCH_WORK
            / (step + tuning::SIMPLEX_STEP_WORK.0 * count * count + tuning::SIMPLEX_STEP_WORK.1)
                as u64;
        let mut branches = vec![Branch { parent: 0, sum: 0, range: widest[0] }];
        // Bounds are not below 0, so their bits sort as they do. Of equals, the newest goes first.
        let mut open = BinaryHeap::from([(Reverse(0), 0)]);
        let mut unsettled = f64::MAX;
        while let Some((Reverse(bits), index)) = open.pop() {
            stop.check()?;
            let inherited = f64::from_bits(bits);
            if self.relaxation.steps > most_steps || branches.len() > tuning::MOST_BRANCHES {
                return Ok(unsettled.min(inherited));
            }
            let mut bounds = widest.clone();
            let line =
                std::iter::successors(Some(index), |&at| (at > 0).then(|| branches[at].parent));
            for Branch { sum, range, .. } in line.map(|at| &branches[at]) {
                bounds[*sum] = (bounds[*sum].0.max(range.0), bounds[*sum].1.min(range.1));
            }
            if !self.may_win(inherited, &bounds) {
                continue;
            }
            let bound = self.bound(&bounds).map(|bound| bound.max(inherited));
            let Some(bound) = bound.filter(|&bound| self.may_win(bound, &bounds)) else { continue };
            let Some((sum, ranges)) = self.split(bound, &bounds) else {
                unsettled = unsettled.min(bound);
                continue;
            };
            for range in ranges {
                if range.0.max(bounds[sum].0) <= range.1.min(bounds[sum].1) {
                    open.push((Reverse(bound.abs().to_bits()), branches.len()));
                    branches.push(Branch { parent: index, sum, range });
                }
            }
        }
        Ok(unsettled)
    }

    fn slack(&self) -> f64 {
        PRECISION * self.scale()
    }

    /// Stays above float error when the best plan costs nothing.
    fn scale(&self) -> f64 {
        let unit = self.costs.horizon.item.costs.holding + self.costs.horizon.shortage();
        self.best_cost + 1e-6 * unit * self.costs.highest_need
    }

    /// The part of a plan that is ordered today.
    fn today(&self, plan: &[i64]) -> i64 {
        if self.costs.deliveries[0].placed == 0 { plan[0] } else { 0 }
    }

    /// Whether a branch may hold a cheaper plan, or an equal one that orders less today.
    fn may_win(&self, bound: f64, bounds: &Bounds) -> bool {
        let may_order_less = bounds[0].0 * self.lot < self.today(&self.best) as f64;
        bound < self.best_cost + if may_order_less { self.slack() } else { -self.slack() }
    }

    fn offer(&mut self, plan: Vec<i64>) {
        let cost = self.costs.cost(&plan, &mut self.relaxation.scratch);
        if beats((cost, self.today(&plan)), (self.best_cost, self.today(&self.best))) {
            (self.best, self.best_cost) = (plan, cost);
        }
    }

    /// Solves a branch's relaxation, and tries the plan that it rounds to.
    fn bound(&mut self, bounds: &Bounds) -> Option<f64> {
        let (count, slack) = (self.best.len(), self.slack());
        let placed = (0..count).filter(|&delivery| bounds[delivery].0 > 0.0);
        let ordering: f64 = placed.map(|delivery| self.costs.order_cost(delivery)).sum();
        let cutoff = self.best_cost + slack - ordering;
        let bound = ordering + self.relaxation.solve(bounds, cutoff, self.scale())?;
        let mut ordered = 0;
        let round = |total: &f64| {
            let quantity = self.costs.terms().round(total * self.lot - ordered as f64);
            ordered += quantity;
            quantity
        };
        let plan = self.relaxation.sums[count..2 * count].iter().map(round).collect();
        self.offer(plan);
        let grains = ((bound - slack) / self.grain).ceil();
        Some(if self.grain > 0.0 { bound.max(grains * self.grain) } else { bound })
    }

    /// Two ranges that leave out the relaxation's solution, but no plan that may win.
    fn split(&self, bound: f64, bounds: &Bounds) -> Option<Split> {
        let (terms, sums, count) = (self.costs.terms(), &self.relaxation.sums, self.best.len());
        let around = |sum: usize, below: f64, above: f64| (sum, [(0.0, below), (above, f64::MAX)]);
        let less_today = self.today(&self.best) as f64 / self.lot - 1.0;
        if bound >= self.best_cost - self.slack() && bounds[0].1 > less_today {
            let middle = ((bounds[0].0 + less_today) / 2.0).floor();
            return Some((0, [(middle + 1.0, less_today), (0.0, middle)]));
        }
        let is_open = |&delivery: &usize| bounds[delivery].0 == 0.0 && bounds[delivery].1 > 0.0;
        let is_unpaid = |delivery: &usize| is_open(delivery) && sums[*delivery] > WHOLE;
        if let Some(delivery) = (0..count).find(is_unpaid).filter(|_| terms.order_cost > 0.0) {
            return Some(around(delivery, 0.0, terms.least as f64 / self.lot));
        }
        let between_packs = (0..count).find_map(|delivery| {
            let lots = [(sums[delivery] + WHOLE).floor(), (sums[delivery] - WHOLE).ceil()];
            let [below, above] = lots.map(|lots| (lots * self.lot) as i64);
            let [below, above] = [terms.round_down(below), terms.round_up(above)]
                .map(|quantity| quantity as f64 / self.lot);
            (above - below > 1.0).then(|| around(delivery, below, above))
        });
        let fraction = |&sum: &usize| (sums[sum] - sums[sum].round()).abs();
        let candidates = match self.costs.criterion {
            Criterion::Expected => count..2 * count,
            Criterion::Worst => count..3 * count,
        };
        let by_fraction = || {
            let fractional =
                candidates.filter(|sum| fraction(sum) > WHOLE + 1e-12 * bounds[*sum].1);
            // Rounding the sum over all periods moves every path's cost, so it goes first.
            let rank = |sum: &usize| fraction(sum) + f64::from(*sum == 2 * count);
            let sum = fractional.max_by(|a, b| rank(a).total_cmp(&rank(b)))?;
            Some(around(sum, sums[sum].floor(), sums[sum].ceil()))
        };
        // Float error can leave a loose bound at a whole plan. Fewer choices give the simplex less of it.
        let by_choice =
            || Some(around((0..count).find(is_open)?, 0.0, terms.least as f64 / self.lot));
        between_packs.or_else(by_fraction).or_else(by_choice)
    }
}

/// The greatest common divisor of the costs, if a path's cost is a whole number of each; or 0.
fn grain(costs: &PlanCosts) -> f64 {
    let (horizon, item) = (costs.horizon, costs.horizon.item);
    let is_whole = item.demand.is_whole()
        && horizon.received.iter().chain([&item.stock.net()]).all(|stock| stock.fract() == 0.0);
    if !is_whole || costs.criterion == Criterion::Expected || item.costs.discount_factor < 1.0 {
        return 0.0;
    }
    let prices =
        [item.costs.holding, item.leftover_cost(), horizon.shortage(), costs.terms().order_cost];
    let millionths = prices.map(|price| price * 1e6);
    if millionths.iter().any(|amount| (amount - amount.round()).abs() > 1e-12 * amount) {
        return 0.0;
    }
    let divisor = |mut a: f64, mut b: f64| {
        while b > 0.0 {
            (a, b) = (b, a % b);
        }
        a
    };
    millionths.into_iter().map(f64::round).fold(0.0, divisor) / 1e6
}
