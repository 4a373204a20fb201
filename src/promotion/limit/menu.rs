//! The plans known for one group, of which one is to be chosen.

use crate::promotion::goal::Goal;
use crate::promotion::group::{Counts, Figures, Group};

pub(super) struct Choice {
    pub counts: Counts,
    pub figures: Figures,
}

impl Choice {
    pub fn leftover(&self) -> f64 {
        self.figures.leftover
    }

    /// The objective with its tie-breakers.
    pub fn cost(&self) -> f64 {
        self.figures.value + self.figures.ties
    }

    pub fn priced(&self, leftover_price: f64) -> f64 {
        self.cost() + leftover_price * self.leftover()
    }
}

/// By rising leftover and falling cost, so that none dominates another.
#[derive(Default)]
pub(super) struct Menu(pub Vec<Choice>);

impl Menu {
    /// Returns whether the plan was worth keeping.
    pub fn add(&mut self, group: &Group, goal: &Goal, counts: Counts) -> bool {
        let choice = Choice { figures: group.figures(goal, &counts), counts };
        let after = self.0.partition_point(|other| other.leftover() <= choice.leftover());
        if after > 0 && self.0[after - 1].cost() <= choice.cost() {
            return false;
        }
        let from = self.0.partition_point(|other| other.leftover() < choice.leftover());
        let to = self.0.partition_point(|other| other.cost() >= choice.cost());
        self.0.splice(from..to.max(from), [choice]);
        true
    }

    /// The position of the best choice when leftover has a price.
    pub fn best_at(&self, price: f64) -> usize {
        let priced = |&position: &usize| self.0[position].priced(price);
        (0..self.0.len()).min_by(|a, b| priced(a).total_cmp(&priced(b))).unwrap_or(0)
    }

    /// The best of all the group's plans at `price`, if the rising `proved` prices, at which the
    /// menu holds the best, already show it: what is best at two prices is best between them.
    pub fn known_best_at(&self, price: f64, proved: &[f64]) -> Option<&Choice> {
        let below = proved[..proved.partition_point(|&other| other <= price)].last()?;
        let above = proved.get(proved.partition_point(|&other| other < price));
        let best = self.best_at(*below);
        let holds = self.0[best].leftover() == 0.0 || self.best_at(*above?) == best;
        holds.then(|| &self.0[best])
    }

    /// The cost saved for each extra unit of leftover, from one choice to a later one.
    pub fn saving_rate(&self, from: usize, to: usize) -> f64 {
        (self.0[from].cost() - self.0[to].cost())
            / (self.0[to].leftover() - self.0[from].leftover())
    }

    /// The positions of the choices that are best at some price: the lower convex hull.
    pub fn hull(&self) -> Vec<usize> {
        let mut hull: Vec<usize> = Vec::new();
        for next in 0..self.0.len() {
            while let [.., before, last] = hull[..]
                && self.saving_rate(before, last) <= self.saving_rate(last, next)
            {
                hull.pop();
            }
            hull.push(next);
        }
        hull
    }
}
