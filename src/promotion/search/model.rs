//! A group under a goal, as numbers: least cost over whole pack counts.

use super::curve::Curve;
use crate::promotion::goal::Goal;
use crate::promotion::group::{Counts, Group};
use crate::promotion::tuning::{FIRST_PLAN_STEPS, FIRST_PLAN_TRIES_PER_ITEM};

pub(in crate::promotion) struct Model {
    pub items: Vec<ModelItem>,
    pub packs: Vec<ModelPack>,
    pub pack_cost: f64,
    pub resolution: f64,
}

pub(in crate::promotion) struct ModelItem {
    pub curve: Curve,
    /// The packs that hold it, each with its units of this item.
    pub packs: Vec<(usize, f64)>,
    pub max_pack_types: usize,
}

pub(in crate::promotion) struct ModelPack {
    pub contents: Vec<(usize, f64)>,
    /// No best plan needs more.
    pub most: f64,
}

impl ModelItem {
    pub fn limits_pack_types(&self) -> bool {
        self.packs.len() > self.max_pack_types
    }

    pub fn pack_types(&self, counts: &[f64]) -> usize {
        self.packs.iter().filter(|&&(pack, _)| counts[pack] > 0.0).count()
    }
}

/// The greatest common divisor of an item's units in its packs.
pub(in crate::promotion) fn step(packs: &[(usize, f64)]) -> f64 {
    let divisor = packs.iter().fold(0, |mut a, &(_, units)| {
        let mut b = units as u32;
        while b != 0 {
            (a, b) = (b, a % b);
        }
        a
    });
    f64::from(divisor.max(1))
}

/// For each of `items`, the packs that hold it.
pub(super) fn holders(packs: &[ModelPack], items: usize) -> Vec<Vec<(usize, f64)>> {
    let mut holders = vec![Vec::new(); items];
    for (position, pack) in packs.iter().enumerate() {
        pack.contents.iter().for_each(|&(item, units)| holders[item].push((position, units)));
    }
    holders
}

impl Model {
    pub fn new(group: &Group, goal: &Goal) -> Self {
        let pack =
            |p| ModelPack { contents: group.contents(p).collect(), most: group.most_useful(p) };
        let packs: Vec<_> = (0..group.packs.len()).map(pack).collect();
        let items = group.lines.iter().zip(holders(&packs, group.lines.len()));
        let items = items.map(|(&(item, line), packs)| {
            let prices = goal.search_prices(&group.promotion.items[item]);
            let cost = |units| {
                prices.leftover * line.leftover(units) + prices.lost_sale * line.lost_sales(units)
            };
            let bends = line.demand.values().map(|demand| demand - line.on_hand);
            let curve = Curve::new(line.need, step(&packs), bends, prices.leftover, cost);
            ModelItem { curve, packs, max_pack_types: group.promotion.max_pack_types }
        });
        let pack_cost = goal.pack_penalty + goal.pack_tie;
        Self { items: items.collect(), packs, pack_cost, resolution: goal.resolution() }
    }

    /// The size of its simplex tableau.
    pub fn cells(&self) -> usize {
        self.items.len() * self.packs.len()
    }

    /// The steps that it takes to build or read the model once.
    pub fn reading_steps(&self) -> usize {
        let sizes = self.items.iter().map(|item| item.packs.len() + item.curve.corners.len());
        200 * self.items.len() + 60 * sizes.sum::<usize>()
    }

    pub fn units(&self, counts: &[f64]) -> Vec<f64> {
        self.items.iter().map(|item| units_of(item, counts)).collect()
    }

    /// The cost of a plan, if it keeps every rule.
    pub fn cost(&self, counts: &[f64]) -> Option<f64> {
        let mut cost = self.pack_cost * counts.iter().sum::<f64>();
        for item in &self.items {
            let units = units_of(item, counts);
            let is_too_mixed =
                item.limits_pack_types() && item.pack_types(counts) > item.max_pack_types;
            if units < item.curve.need() || is_too_mixed {
                return None;
            }
            cost += item.curve.at(units);
        }
        Some(cost)
    }

    /// The cost that a plan must be under to count as better than one of `cost`.
    pub fn better_than(&self, cost: f64) -> f64 {
        cost - self.resolution.max(1e-13 * cost.abs())
    }

    /// A lower bound: every item at its own best quantity.
    pub fn floor(&self) -> f64 {
        self.items.iter().map(|item| item.curve.corners[item.curve.lowest()].cost).sum()
    }

    /// A quick plan: each short item in turn takes the pack that costs least. It can fail only
    /// under a limit on pack types.
    pub fn first_plan(&self) -> Option<Counts> {
        self.filled(vec![0.0; self.packs.len()])
    }

    /// A plan near these counts, which need not be whole or keep the rules.
    pub fn plan_near(&self, counts: &[f64]) -> Option<Counts> {
        let mut counts: Counts = counts.iter().map(|count| count.round().abs()).collect();
        for item in self.items.iter().filter(|item| item.limits_pack_types()) {
            let mut packs = item.packs.clone();
            packs.sort_by(|a, b| (b.1 * counts[b.0]).total_cmp(&(a.1 * counts[a.0])));
            packs[item.max_pack_types..].iter().for_each(|&(pack, _)| counts[pack] = 0.0);
        }
        self.filled(counts)
    }

    /// Adds to `start`, which keeps the limit on pack types, until no item is short.
    fn filled(&self, mut start: Counts) -> Option<Counts> {
        let mut order: Vec<_> = (0..self.items.len()).collect();
        order.sort_by_key(|&item| self.items[item].packs.len());
        for _ in 0..(FIRST_PLAN_STEPS / self.reading_steps())
            .clamp(1, FIRST_PLAN_TRIES_PER_ITEM * order.len())
        {
            let turn = match self.fill(&order, start.clone()) {
                Ok(counts) => return Some(counts),
                Err(turn) => turn,
            };
            // The item that found all its packs barred goes first next time, with one of them free.
            let &(pack, _) = self.items[order[turn]].packs.first()?;
            for &(item, _) in &self.packs[pack].contents {
                self.items[item].packs.iter().for_each(|&(other, _)| start[other] = 0.0);
            }
            order[..=turn].rotate_right(1);
        }
        None
    }

    fn fill(&self, order: &[usize], mut counts: Counts) -> Result<Counts, usize> {
        let mut units = self.units(&counts);
        let mut types: Vec<_> = self.items.iter().map(|item| item.pack_types(&counts)).collect();
        for (turn, &position) in order.iter().enumerate() {
            let item = &self.items[position];
            let short = item.curve.need() - units[position];
            if short <= 0.0 {
                continue;
            }
            let offers = item.packs.iter().filter_map(|&(pack, each)| {
                let count = (short / each).ceil();
                let mut extra = self.pack_cost * count;
                for &(i, each) in &self.packs[pack].contents {
                    let ModelItem { curve, max_pack_types, .. } = &self.items[i];
                    if counts[pack] == 0.0 && types[i] == *max_pack_types {
                        return None;
                    }
                    let at = |units: f64| curve.at(units.max(curve.need()));
                    extra += at(units[i] + count * each) - at(units[i]);
                }
                Some((extra, pack, count))
            });
            let (_, pack, count) = offers.min_by(|a, b| a.0.total_cmp(&b.0)).ok_or(turn)?;
            for &(i, each) in &self.packs[pack].contents {
                units[i] += count * each;
                types[i] += usize::from(counts[pack] == 0.0);
            }
            counts[pack] += count;
        }
        Ok(counts)
    }
}

fn units_of(item: &ModelItem, counts: &[f64]) -> f64 {
    item.packs.iter().map(|&(pack, units)| units * counts[pack]).sum()
}
