//! Whether a supplier's order is due today, and what its items should expect of the next.
//!
//! The items' programs assume that each can order whenever it likes. Ordering together costs more,
//! and the least such excess per period is the price of time: a cycle that ends a period later puts
//! off that much. With it, cycles that start today and on the next order day can be compared.

use rayon::prelude::*;

use super::cadence::Cadence;
use super::range::Member;
use super::tuning::{
    CYCLES_AHEAD, DAYS_PER_STRIDE, DENSE_DAYS, FEWEST_DAYS, FURTHEST_DAY, LEADERS, SPARE_PERIODS,
    SPREAD_PER_GAIN,
};
use crate::order::quotes::{CycleCosts, JointItem, NextOrder};
use crate::stop::{Stop, Stopped};

/// The days on which the next order could be placed.
struct Days {
    /// Ascending periods.
    all: Vec<usize>,
    /// The places in `all` that are costed; the others are interpolated.
    costed: Vec<usize>,
    /// Whether the last stands for no further order.
    runs_out: bool,
}

pub struct Timing {
    days: Days,
    /// By regular and costed day.
    own: Vec<Vec<f64>>,
    /// By day: what a cycle that ends then costs more than the best.
    regret: Vec<f64>,
    /// By regular: the square of what it gains if its stock may move the next order.
    gains: Vec<f64>,
    all_gains: f64,
    /// What ordering today saves against ordering on the next order day.
    pub advantage: f64,
    pub next_day: usize,
    /// When the order after today's is due, if there is to be one.
    pub due: Option<usize>,
    /// The regulars' costs, shared ones included.
    pub cost_per_period: f64,
}

impl Days {
    fn new(regulars: &[(&Member, usize)], cadence: &Cadence) -> Option<Self> {
        let is_open =
            |day: &usize| regulars.iter().any(|(member, own)| member.can_order(*own, *day));
        let mut later = (1..FURTHEST_DAY).filter(is_open).peekable();
        let reach = (CYCLES_AHEAD * cadence.periods) as usize + SPARE_PERIODS;
        let mut all = Vec::new();
        while let Some(day) = later.next_if(|&day| day <= reach || all.len() < FEWEST_DAYS) {
            all.push(day);
        }
        let last = all.len().checked_sub(1).filter(|_| is_open(&0))?;
        let next = |&place: &usize| {
            let stride = if place < DENSE_DAYS { 1 } else { place / DAYS_PER_STRIDE };
            (place < last).then_some(last.min(place + stride))
        };
        let mut costed: Vec<_> = std::iter::successors(Some(0), next).collect();
        let runs_out = later.peek().is_none();
        if runs_out {
            let end = regulars.iter().map(|(member, _)| member.item.demand.periods()).max();
            costed.push(all.len());
            all.push(end.unwrap_or(0).max(all[last] + 1));
        }
        Some(Self { all, costed, runs_out })
    }

    /// A figure for every day, on parabolas through those of the costed days.
    fn fill_in(&self, figures: &[f64]) -> Vec<f64> {
        let real = self.costed.len() - usize::from(self.runs_out);
        let figure = |place: usize| match self.costed.binary_search(&place) {
            Ok(known) => figures[known],
            Err(above) => {
                let last = (above + 1).min(real - 1);
                let (day, near) = (|k: usize| self.all[self.costed[k]] as f64, last - 2..=last);
                let weight = |k: usize| {
                    let others = near.clone().filter(|&other| other != k);
                    let at = self.all[place] as f64;
                    others.map(|other| (at - day(other)) / (day(k) - day(other))).product::<f64>()
                };
                near.clone().map(|k| weight(k) * figures[k]).sum()
            }
        };
        (0..self.all.len()).map(figure).collect()
    }
}

fn least(figures: impl Iterator<Item = f64>) -> (usize, f64) {
    figures.enumerate().min_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or((0, 0.0))
}

impl Timing {
    /// `None` if the supplier takes no order today, or none later. The lists match.
    pub fn new(
        regulars: &[(&Member, usize)],
        joint_items: &[&JointItem],
        cadence: &Cadence,
        stop: &Stop,
    ) -> Result<Option<Self>, Stopped> {
        let Some(days) = Days::new(regulars, cadence) else { return Ok(None) };
        let (next_day, fixed) = (days.all[0], cadence.fixed);
        let ends: Vec<_> = days.costed.iter().map(|&place| days.all[place]).collect();
        let costs = joint_items.par_iter().map(|one| one.cycle_costs(&ends, next_day, fixed, stop));
        let costs: Vec<_> = costs.collect::<Result<_, _>>()?;

        let factors = joint_items.iter().map(|joint_item| joint_item.item.costs.discount_factor);
        let factor = factors.sum::<f64>() / joint_items.len() as f64;
        let order_in = |day: usize| fixed * factor.powi(day as i32);
        let never = days.runs_out.then(|| days.all.len() - 1);
        let total = |part: fn(&CycleCosts) -> &Vec<f64>| {
            let sum = |end: usize| costs.iter().map(|costs| part(costs)[end]).sum();
            let mut totals = days.fill_in(&(0..ends.len()).map(sum).collect::<Vec<_>>());
            let orders = (0..totals.len()).filter(|&place| Some(place) != never);
            orders.for_each(|place| totals[place] += order_in(days.all[place]));
            totals
        };
        let (today, postponed) = (total(|costs| &costs.today), total(|costs| &costs.postponed));
        let periods: Vec<_> = days.all.iter().map(|&day| day as f64).collect();
        let net = |totals: &[f64], rate: f64| -> Vec<f64> {
            totals.iter().zip(&periods).map(|(total, periods)| total - rate * periods).collect()
        };
        let (best, rate) = least(today.iter().zip(&periods).map(|(total, days)| total / days));
        let mut timing = Self {
            cost_per_period: costs.iter().map(|costs| costs.per_period).sum(),
            own: costs.into_iter().map(|costs| costs.today).collect(),
            regret: net(&today, rate),
            gains: vec![0.0; joint_items.len()],
            all_gains: 0.0,
            advantage: 0.0,
            next_day,
            due: None,
            days,
        };

        // So far the next order's day is fixed. Letting stock decide it makes time cheaper.
        timing.let_leaders_move_the_day(joint_items, stop)?;
        let rate = (rate - timing.all_gains.sqrt() / periods[best]).max(0.0);
        let today = net(&today, rate);
        let (best, cost) = least(today.iter().copied());
        let (_, cost_postponed) = least(net(&postponed, rate).into_iter().skip(1));
        timing.regret = today.into_iter().map(|net| net - cost).collect();
        timing.advantage = (cost_postponed + order_in(next_day)) - (cost + fixed);
        timing.due = (Some(best) != never).then(|| timing.days.all[best]);
        timing.cost_per_period += rate - cadence.unpaid_per_period();
        Ok(Some(timing))
    }

    /// Items' demands are taken as independent, so their gains add up as deviations do.
    fn let_leaders_move_the_day(
        &mut self,
        joint_items: &[&JointItem],
        stop: &Stop,
    ) -> Result<(), Stopped> {
        let share = |k: usize| joint_items[k].cost_shares[joint_items[k].home].per_order;
        let mut leaders: Vec<_> = (0..joint_items.len()).collect();
        leaders.sort_by(|&a, &b| share(b).total_cmp(&share(a)));
        leaders.truncate(LEADERS);
        let cost = |&leader: &usize| {
            joint_items[leader].cost_if_timing_next_order(&self.next(leader), stop)
        };
        let costs: Vec<_> = leaders.par_iter().map(cost).collect::<Result<_, _>>()?;
        for (leader, cost) in leaders.into_iter().zip(costs) {
            self.gains[leader] = cost.min(0.0).powi(2);
            self.all_gains += self.gains[leader];
        }
        Ok(())
    }

    /// The next order as one of the regulars sees it.
    pub fn next(&self, regular: usize) -> NextOrder {
        let own = self.days.fill_in(&self.own[regular]);
        let others = self.regret.iter().zip(own).map(|(all, own)| all - own);
        NextOrder {
            prices: self.days.all.iter().copied().zip(others).collect(),
            spread: SPREAD_PER_GAIN * (self.all_gains - self.gains[regular]).max(0.0).sqrt(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn costs_on_a_parabola_are_filled_in_exactly_whatever_no_further_order_costs() {
        let cost = |day: usize| 3.0 * (day as f64 - 11.0).powi(2) + 40.0;
        let all = vec![1, 2, 4, 7, 8, 11, 14, 15, 18, 21, 30];
        let days = Days { all, costed: vec![0, 1, 2, 5, 9, 10], runs_out: true };
        let mut expected: Vec<_> = days.all.iter().map(|&day| cost(day)).collect();
        expected[10] = 1e6;
        let filled =
            days.fill_in(&days.costed.iter().map(|&place| expected[place]).collect::<Vec<_>>());
        assert_eq!(filled.len(), expected.len());
        assert!(filled.iter().zip(expected).all(|(a, b)| (a - b).abs() < 1e-9), "{filled:?}");
    }
}
