//! The default method: each group is solved exactly if it can be, and searched if not.

mod branch;
mod curve;
mod knapsack;
mod model;
mod neighbourhood;
mod relaxation;
mod simplex;

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use rayon::prelude::*;

use self::branch::Tree;
pub(super) use self::curve::Curve;
pub(super) use self::model::{Model, step};
use self::relaxation::relax;
use self::simplex::Simplex;
use super::budget::Budget;
use super::goal::Goal;
use super::group::{Counts, Group};
use crate::promotion::tuning::{
    FIRST_IMPROVEMENT_DIVISOR, FIRST_ROUND_STEPS, FIRST_TREE_DIVISOR, LINEAR_BOUND_DIVISOR,
    MAX_FIRST_PLAN_CELLS, MAX_TREE_CELLS, MAX_UNROUNDED_CELLS, SECOND_TREE_DIVISOR,
    TREE_REVIEW_DIVISOR,
};
use crate::stop::Stop;

/// What is known about one group under one goal.
#[derive(Clone, Default)]
pub(super) struct Finding {
    /// The best plan found.
    pub counts: Option<Counts>,
    /// Whether it is the best there is, or without a plan, whether there is none.
    pub is_proved: bool,
    /// No plan has a lower objective plus priced leftover.
    pub bound: f64,
}

impl Finding {
    /// One such group settles the whole request.
    pub fn is_infeasible(&self) -> bool {
        self.is_proved && self.counts.is_none()
    }
}

/// The steps and the time that a request may use.
pub(super) struct Effort {
    pub steps: u64,
    pub seed: u64,
    /// Fires at the time limit.
    pub stop: Stop,
    /// Fires only when no answer is wanted any more.
    pub abandon: Stop,
}

impl Effort {
    /// Runs `work` on a share of the steps that are left.
    pub fn part<T>(&mut self, share: f64, work: impl FnOnce(&mut Self) -> T) -> T {
        let kept = self.steps - (self.steps as f64 * share.min(1.0)) as u64;
        self.steps -= kept;
        let result = work(self);
        self.steps += kept;
        result
    }

    pub fn spend(&mut self, steps: u64) {
        self.steps = self.steps.saturating_sub(steps);
    }

    pub fn is_used_up(&self) -> bool {
        self.steps == 0 || self.stop.is_set()
    }
}

/// Improves the findings in rounds, in which the unproved groups share the steps that are left.
pub(super) fn solve_all(
    groups: &[Group],
    goal: &Goal,
    findings: &mut [Finding],
    effort: &mut Effort,
) {
    let mut last_share = 0;
    loop {
        let open = findings.iter().filter(|finding| !finding.is_proved).count() as u64;
        let mut share = effort.steps / open.max(1);
        if last_share == 0 {
            share = share.clamp(1, FIRST_ROUND_STEPS);
        } else if open == 0 || share < last_share + last_share / 2 || effort.stop.is_set() {
            return;
        }
        last_share = share;
        let work = groups.par_iter().zip(&mut *findings).filter(|(_, finding)| !finding.is_proved);
        // Past the time limit the groups get a quick plan each, unless one has already failed to.
        let has_gap = AtomicBool::new(false);
        let work = work.filter(|_| !(has_gap.load(Relaxed) && effort.stop.is_set()));
        let spent = work.map(|(group, finding)| {
            let spent = solve(group, goal, finding, share, effort);
            if finding.counts.is_none() {
                has_gap.store(true, Relaxed);
            }
            spent
        });
        let spent = spent.sum();
        effort.spend(spent);
        if findings.iter().any(Finding::is_infeasible) {
            return;
        }
    }
}

/// Returns the steps taken.
fn solve(group: &Group, goal: &Goal, finding: &mut Finding, steps: u64, effort: &Effort) -> u64 {
    let model = Model::new(group, goal);
    let mut budget = Budget::new(steps, &effort.stop);
    budget.spend(1000 + model.reading_steps());
    let mut best = Best { model: &model, counts: finding.counts.take(), bound: model.floor() };
    let is_proved = best.search(group, effort, &mut budget);
    let bound = match &best.counts {
        Some(counts) if is_proved => {
            let figures = group.figures(goal, counts);
            figures.value + goal.leftover_price * figures.leftover
        }
        _ => (best.bound - group.most_ties(goal)).max(finding.bound),
    };
    *finding = Finding { counts: best.counts, is_proved, bound };
    budget.spent()
}

struct Best<'a> {
    model: &'a Model,
    counts: Option<Counts>,
    bound: f64,
}

impl Best<'_> {
    /// Returns whether the result is proved.
    fn search(&mut self, group: &Group, effort: &Effort, budget: &mut Budget) -> bool {
        let model = self.model;
        if model.packs.is_empty() {
            self.counts = Some(Vec::new());
            return true;
        }
        if let Some(counts) = knapsack::solve(model, budget) {
            self.counts = Some(counts);
            return true;
        }
        self.counts = self.counts.take().or_else(|| model.first_plan());
        let steps = budget.left();
        let has_tree = model.cells() <= MAX_TREE_CELLS;
        if model.cells() > MAX_UNROUNDED_CELLS && steps > 0 {
            budget.part(steps / LINEAR_BOUND_DIVISOR, |budget| self.round_relaxation(budget));
        }
        if self.counts.is_none() && model.cells() <= MAX_FIRST_PLAN_CELLS {
            // A late plan is worth more than none, so this short try outlasts the time limit.
            if self.branch(0, &mut Budget::new(FIRST_ROUND_STEPS, &effort.abandon)) {
                return true;
            }
            if self.counts.is_none() {
                return self.branch(0, budget);
            }
        }
        if has_tree {
            let first_try = FIRST_ROUND_STEPS.max(steps / FIRST_TREE_DIVISOR);
            if budget.part(first_try, |budget| self.branch(0, budget)) {
                return true;
            }
        }
        let mut random = group.random(effort.seed);
        let mut improve = |best: &mut Self, budget: &mut Budget| {
            if let Some(counts) = &mut best.counts {
                neighbourhood::improve(model, counts, &mut random, budget);
            }
        };
        if has_tree && budget.left() > 0 {
            budget.part(steps / FIRST_IMPROVEMENT_DIVISOR, |budget| improve(self, budget));
            let trial = budget.left() / SECOND_TREE_DIVISOR;
            if budget.part(trial, |budget| self.branch(trial - trial / TREE_REVIEW_DIVISOR, budget))
            {
                return true;
            }
        }
        improve(self, budget);
        false
    }

    /// A few packs at a time cannot shift supply across a large group; the relaxation does.
    fn round_relaxation(&mut self, budget: &mut Budget) {
        let model = self.model;
        let relaxation = relax(model, budget);
        self.bound = self.bound.max(relaxation.bound);
        budget.spend(model.reading_steps());
        let cost = |plan: &Option<Counts>| {
            plan.as_ref().and_then(|counts| model.cost(counts)).unwrap_or(f64::INFINITY)
        };
        let rounded = model.plan_near(&relaxation.counts);
        if cost(&rounded) < cost(&self.counts) {
            self.counts = rounded;
        }
    }

    fn branch(&mut self, review_at: u64, budget: &mut Budget) -> bool {
        let cost = self.counts.as_ref().and_then(|counts| self.model.cost(counts));
        let mut tree = Tree::to_beat(self.model, cost).reviewed_at(review_at).run(budget);
        self.counts = tree.plans.pop().or(self.counts.take());
        if !tree.is_complete() {
            self.bound = self.bound.max(tree.unexplored_bound);
        }
        tree.is_complete()
    }
}

/// The bound of the linear relaxation, or as near as the budget allows.
pub(super) fn linear_bound(model: &Model, budget: &mut Budget) -> f64 {
    if model.cells() > MAX_TREE_CELLS {
        return budget.part(budget.left() / LINEAR_BOUND_DIVISOR, |part| relax(model, part).bound);
    }
    if !budget.spend(model.cells()) {
        return model.floor();
    }
    let mut simplex = Simplex::new(model);
    simplex.solve(model, f64::INFINITY, budget);
    simplex.bound.max(model.floor())
}

/// The plans that cost at most `reach` more than `best`, and whether those are all.
pub(super) fn plans_near(
    model: &Model,
    best: &[f64],
    reach: f64,
    budget: &mut Budget,
) -> (Vec<Counts>, bool) {
    match model.cost(best) {
        Some(_) if model.packs.is_empty() => (Vec::new(), true),
        Some(cost) if model.cells() <= MAX_TREE_CELLS => {
            let tree = Tree::to_list(model, cost + reach + 1e-12 * cost.abs()).run(budget);
            let is_complete = tree.is_complete();
            (tree.plans, is_complete)
        }
        _ => (Vec::new(), false),
    }
}

#[cfg(test)]
mod tests;
