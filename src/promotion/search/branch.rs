//! Depth-first branch and bound over the pack counts of a model.

use super::model::Model;
use super::simplex::{Relaxed, Simplex};
use crate::promotion::budget::Budget;
use crate::promotion::group::Counts;
use crate::promotion::tuning::{
    HOPEFUL_SHARE, LEAST_PSEUDOCOST_MOVE, MAX_CELLS_IN_TREE, MAX_DEPTH, MAX_LISTED_PLANS,
    PSEUDOCOST_PRIOR,
};

/// A plan within this share of its node's bound is the best in the node.
const BOUND_TOLERANCE: f64 = 1e-9;

/// A count this near a whole number is whole.
const WHOLE: f64 = 1e-6;

pub(super) struct Tree<'a> {
    model: &'a Model,
    /// Only plans that cost less are of interest.
    cutoff: f64,
    /// Whether to keep every such plan, instead of lowering the cutoff to each.
    lists_all: bool,
    /// In the order found.
    pub plans: Vec<Counts>,
    /// The least bound of the parts left unexplored; infinite if there are none.
    pub unexplored_bound: f64,
    /// For each pack and direction: the summed rise of the bound per pack, and how often.
    pseudocosts: Vec<[(f64, f64); 2]>,
    explored_share: f64,
    /// With this many steps left, the search gives up unless it has explored `HOPEFUL_SHARE`.
    review_at: u64,
    spare: Vec<Simplex>,
    /// A plan that does not count as an answer.
    barred: Option<Counts>,
}

/// Splits a pack's range into up to `at` and above `at`.
#[derive(Clone, Copy)]
struct Split {
    pack: usize,
    at: f64,
    up_first: bool,
}

/// The branch that led to a node, so that its effect can be learned.
struct Taken {
    pack: usize,
    up: bool,
    distance: f64,
    bound_before: f64,
}

impl<'a> Tree<'a> {
    /// A search for the best plan that beats `cost`.
    pub fn to_beat(model: &'a Model, cost: Option<f64>) -> Self {
        let sizes = model.packs.iter().map(|pack| pack.contents.iter().map(|c| c.1).sum::<f64>());
        Self {
            model,
            cutoff: cost.map_or(f64::INFINITY, |cost| model.better_than(cost)),
            lists_all: false,
            plans: Vec::new(),
            unexplored_bound: f64::INFINITY,
            pseudocosts: sizes
                .map(|size| [(PSEUDOCOST_PRIOR * size, PSEUDOCOST_PRIOR); 2])
                .collect(),
            explored_share: 0.0,
            review_at: 0,
            spare: Vec::new(),
            barred: None,
        }
    }

    /// A search for all plans that cost less than `cutoff`.
    pub fn to_list(model: &'a Model, cutoff: f64) -> Self {
        Self { cutoff, lists_all: true, ..Self::to_beat(model, None) }
    }

    /// Gives up when `steps_left` remain, if the tree then looks too large to finish.
    pub fn reviewed_at(self, steps_left: u64) -> Self {
        Self { review_at: steps_left, ..self }
    }

    pub fn other_than(self, plan: Counts) -> Self {
        Self { barred: Some(plan), ..self }
    }

    pub fn is_complete(&self) -> bool {
        self.unexplored_bound >= self.cutoff
    }

    pub fn run(mut self, budget: &mut Budget) -> Self {
        budget.part(u64::MAX, |budget| {
            budget.spend(self.model.cells() + self.model.reading_steps());
            self.explore(&mut Simplex::new(self.model), None, 0, 1.0, budget);
        });
        self
    }

    fn explore(
        &mut self,
        node: &mut Simplex,
        mut taken: Option<Taken>,
        depth: usize,
        mut share: f64,
        budget: &mut Budget,
    ) {
        let model = self.model;
        while let Some(split) = self.examine(node, taken.take(), budget) {
            if depth == MAX_DEPTH || depth * model.cells() > MAX_CELLS_IN_TREE {
                self.leave(node);
                break;
            }
            share /= 2.0;
            budget.spend(200 + model.cells() / 2 + 25 * (model.packs.len() + model.items.len()));
            let mut child = self.spare.pop().unwrap_or_default();
            child.copy_from(node);
            match self.take(&mut child, split, split.up_first) {
                None => self.explored_share += share,
                first => self.explore(&mut child, first, depth + 1, share, budget),
            }
            self.spare.push(child);
            taken = self.take(node, split, !split.up_first);
            if taken.is_none() {
                break;
            }
        }
        self.explored_share += share;
    }

    /// Solves a node, and says where to split it unless that settles it.
    fn examine(
        &mut self,
        node: &mut Simplex,
        taken: Option<Taken>,
        budget: &mut Budget,
    ) -> Option<Split> {
        if budget.left() < self.review_at {
            self.review_at = 0;
            if self.explored_share < HOPEFUL_SHARE {
                budget.give_up();
            }
        }
        let relaxed = node.solve(self.model, self.cutoff, budget);
        if let Some(Taken { pack, up, distance, bound_before }) = taken
            && distance > LEAST_PSEUDOCOST_MOVE
            && (relaxed == Relaxed::Solved || self.cutoff.is_finite())
        {
            let reached = if relaxed == Relaxed::Solved { node.bound } else { self.cutoff };
            let (sum, times) = &mut self.pseudocosts[pack][usize::from(up)];
            *sum += (reached - bound_before).max(0.0) / distance;
            *times += 1.0;
        }
        match relaxed {
            Relaxed::CutOff => None,
            Relaxed::OutOfSteps => {
                self.leave(node);
                None
            }
            Relaxed::Solved => {
                node.tighten(self.model, self.cutoff);
                (self.split_on_pack_types(node))
                    .or_else(|| self.split_on_fraction(node))
                    .or_else(|| self.accept(node, budget))
            }
        }
    }

    fn leave(&mut self, node: &Simplex) {
        self.unexplored_bound = self.unexplored_bound.min(node.bound);
    }

    /// Where an item comes in too many pack types: its main undecided pack is in, or out.
    fn split_on_pack_types(&self, node: &Simplex) -> Option<Split> {
        self.model.items.iter().filter(|item| item.limits_pack_types()).find_map(|item| {
            let used = || item.packs.iter().filter(|&&(pack, _)| node.count(pack) > WHOLE);
            used().nth(item.max_pack_types)?;
            let undecided = used().filter(|&&(pack, _)| node.ranges[pack].0 == 0.0);
            let supply = |&(pack, units): &(usize, f64)| units * node.count(pack);
            let &(pack, _) = undecided.max_by(|a, b| supply(a).total_cmp(&supply(b)))?;
            Some(Split { pack, at: 0.0, up_first: node.count(pack) > 0.5 })
        })
    }

    /// The fractional count that is expected to raise the bound most on both sides.
    fn split_on_fraction(&self, node: &Simplex) -> Option<Split> {
        let (mut best, mut best_score) = (None, -1.0);
        for (pack, [down, up]) in self.pseudocosts.iter().enumerate() {
            let count = node.count(pack);
            let at = count as u64 as f64;
            let fraction = count - at;
            if fraction > WHOLE && fraction < 1.0 - WHOLE {
                let (down, up) = (fraction * down.0 / down.1, (1.0 - fraction) * up.0 / up.1);
                if down * up > best_score {
                    best_score = down * up;
                    best = Some(Split { pack, at, up_first: up < down });
                }
            }
        }
        best
    }

    /// Takes a node whose counts are whole. It is split further if other plans in it still matter,
    /// or if the plan, checked against the model itself, is not what the tableau says.
    fn accept(&mut self, node: &Simplex, budget: &mut Budget) -> Option<Split> {
        let counts: Counts = (0..node.ranges.len()).map(|p| node.count(p).round().abs()).collect();
        budget.spend(self.model.reading_steps() / 20);
        let open = node.ranges.iter().position(|(least, most)| least < most);
        let split = open.map(|pack| {
            let (least, most) = node.ranges[pack];
            Split {
                pack,
                at: counts[pack].clamp(least, most - 1.0),
                up_first: counts[pack] >= most,
            }
        });
        let is_allowed = self.barred.as_ref() != Some(&counts);
        let Some(cost) = self.model.cost(&counts).filter(|_| is_allowed) else { return split };
        if !self.lists_all {
            if cost < self.cutoff {
                self.cutoff = self.model.better_than(cost);
                self.plans.clear();
                self.plans.push(counts);
            }
            return split.filter(|_| cost - node.bound > BOUND_TOLERANCE * (1.0 + cost.abs()));
        }
        if split.is_none() && cost < self.cutoff {
            self.plans.push(counts);
            if self.plans.len() == MAX_LISTED_PLANS {
                budget.give_up();
            }
        }
        split
    }

    /// Moves a node to one side of a split, unless that side breaks the limit on pack types.
    fn take(&self, node: &mut Simplex, Split { pack, at, .. }: Split, up: bool) -> Option<Taken> {
        let (least, most) = node.ranges[pack];
        let distance = if up { at + 1.0 - node.count(pack) } else { node.count(pack) - at };
        let taken = Taken { pack, up, distance, bound_before: node.bound };
        let range = if up { (at + 1.0, most) } else { (least, at) };
        if range.0 > range.1 {
            return None;
        }
        node.restrict(self.model, pack, range);
        let items = self.model.packs[pack].contents.iter().map(|&(i, _)| &self.model.items[i]);
        for item in items.filter(|item| up && item.limits_pack_types()) {
            let chosen = item.packs.iter().filter(|&&(p, _)| node.ranges[p].0 > 0.0).count();
            if chosen > item.max_pack_types {
                return None;
            }
            for &(other, _) in item.packs.iter().filter(|_| chosen == item.max_pack_types) {
                if node.ranges[other].0 == 0.0 {
                    node.restrict(self.model, other, (0.0, 0.0));
                }
            }
        }
        Some(taken)
    }
}
