//! Splits each store into groups of items that share packs, which can be planned separately.

use std::collections::HashSet;
use std::ops::{Add, Sub};

use rand_pcg::Pcg64;
use rayon::prelude::*;

use super::goal::Goal;
use super::problem::{Line, Pack, Plan, Promotion, Store};

static UNSOLD: Line = Line::unsold(0);

pub(super) struct Group<'a> {
    pub promotion: &'a Promotion,
    pub store: usize,
    /// Rising. Empty for an item that the store has no use for ordering.
    pub packs: Box<[usize]>,
    /// The items, rising, each with its line in the store.
    pub lines: Box<[(usize, &'a Line)]>,
}

/// How many of each of a group's packs to order. Whole numbers, held as the solvers use them.
pub(super) type Counts = Vec<f64>;

#[derive(Clone, Copy, Default)]
pub(super) struct Figures {
    /// The objective alone.
    pub value: f64,
    /// What the tie-breakers add to it.
    pub ties: f64,
    pub leftover: f64,
    pub lost_sales: f64,
}

impl Add for Figures {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            value: self.value + other.value,
            ties: self.ties + other.ties,
            leftover: self.leftover + other.leftover,
            lost_sales: self.lost_sales + other.lost_sales,
        }
    }
}

impl Sub for Figures {
    type Output = Self;

    fn sub(self, Self { value, ties, leftover, lost_sales }: Self) -> Self {
        self + Self { value: -value, ties: -ties, leftover: -leftover, lost_sales: -lost_sales }
    }
}

impl Group<'_> {
    /// The contents of the group's pack at `position`, by the positions of the group's lines.
    pub fn contents(&self, position: usize) -> impl Iterator<Item = (usize, f64)> {
        self.promotion.packs[self.packs[position]].contents.iter().map(|&(item, units)| {
            (self.lines.partition_point(|&(other, _)| other < item), f64::from(units))
        })
    }

    /// The count of a pack beyond which none of its units can sell.
    pub fn most_useful(&self, position: usize) -> f64 {
        let counts =
            self.contents(position).map(|(i, units)| self.lines[i].1.most_useful() / units);
        counts.fold(0.0, f64::max).ceil()
    }

    pub fn units(&self, counts: &[f64]) -> Vec<f64> {
        let mut units = vec![0.0; self.lines.len()];
        for (position, &count) in counts.iter().enumerate().filter(|&(_, &count)| count > 0.0) {
            self.contents(position).for_each(|(line, each)| units[line] += count * each);
        }
        units
    }

    pub fn figures(&self, goal: &Goal, counts: &[f64]) -> Figures {
        let packs: f64 = counts.iter().sum();
        let mut figures = Figures { value: goal.pack_penalty * packs, ..Figures::default() };
        for (&(item, line), units) in self.lines.iter().zip(self.units(counts)) {
            let (leftover, lost_sales) = (line.leftover(units), line.lost_sales(units));
            let prices = goal.prices(&self.promotion.items[item]);
            figures.value += prices.leftover * leftover + prices.lost_sale * lost_sales;
            figures.leftover += leftover;
            figures.lost_sales += lost_sales;
        }
        figures.ties =
            goal.pack_tie * packs + goal.unit_tie * (figures.leftover + figures.lost_sales);
        figures
    }

    /// The most that the tie-breakers can add to a plan within the useful counts.
    pub fn most_ties(&self, goal: &Goal) -> f64 {
        let most: Counts = (0..self.packs.len()).map(|pack| self.most_useful(pack)).collect();
        self.figures(goal, &most).ties + self.figures(goal, &[]).ties
    }

    /// The group's own stream of random numbers.
    pub fn random(&self, seed: u64) -> Pcg64 {
        let first_item = self.lines.first().map_or(0, |&(item, _)| item);
        let state = u128::from(seed).wrapping_mul(0x9E37_79B9_7F4A_7C15_F39C_C060_5CED_C835);
        Pcg64::new(state, (self.store as u128) << 32 | first_item as u128)
    }
}

/// The groups of all stores. Every line of every store is in exactly one.
pub(super) fn split(promotion: &Promotion) -> Vec<Group<'_>> {
    // Of packs with the same contents the first will do, and twins would slow every search.
    let mut seen = HashSet::new();
    let is_first = |pack: &Pack| {
        let mut contents = pack.contents.clone();
        contents.sort_unstable();
        seen.insert(contents)
    };
    let is_first: Vec<_> = promotion.packs.iter().map(is_first).collect();
    let stores = promotion.stores.par_iter().enumerate();
    stores.flat_map_iter(|(at, store)| split_store(promotion, at, store, &is_first)).collect()
}

fn split_store<'a>(
    promotion: &'a Promotion,
    position: usize,
    store: &'a Store,
    is_offered: &[bool],
) -> Vec<Group<'a>> {
    let mut line_of = vec![&UNSOLD; promotion.items.len()];
    let mut is_free_and_useful = vec![false; promotion.packs.len()];
    for line in &store.lines {
        line_of[line.item] = line;
        if line.most_useful() > 0.0 {
            let packs = &promotion.items[line.item].packs;
            packs.iter().for_each(|&(pack, _)| is_free_and_useful[pack] = is_offered[pack]);
        }
    }
    let mut is_placed = vec![false; promotion.items.len()];
    let (mut groups, mut items, mut packs) = (Vec::new(), Vec::new(), Vec::new());
    for line in &store.lines {
        if std::mem::replace(&mut is_placed[line.item], true) {
            continue;
        }
        items.push(line.item);
        let mut visited = 0;
        while let Some(&item) = items.get(visited) {
            visited += 1;
            for &(pack, _) in &promotion.items[item].packs {
                if std::mem::take(&mut is_free_and_useful[pack]) {
                    packs.push(pack);
                    let others = promotion.packs[pack].contents.iter().map(|&(other, _)| other);
                    items.extend(others.filter(|&i| !std::mem::replace(&mut is_placed[i], true)));
                }
            }
        }
        items.sort_unstable();
        packs.sort_unstable();
        let lines = items.drain(..).map(|item| (item, line_of[item])).collect();
        groups.push(Group { promotion, store: position, packs: packs.drain(..).collect(), lines });
    }
    groups
}

/// One group for each store, for the methods that take a store whole.
pub(super) fn whole_stores<'a>(groups: &[Group<'a>]) -> Vec<Group<'a>> {
    let merge = |parts: &[Group<'a>]| {
        let mut packs: Box<[_]> = parts.iter().flat_map(|part| &part.packs).copied().collect();
        let mut lines: Box<[_]> = parts.iter().flat_map(|part| &part.lines).copied().collect();
        packs.sort_unstable();
        lines.sort_unstable_by_key(|&(item, _)| item);
        Group { packs, lines, ..parts[0] }
    };
    groups.chunk_by(|a, b| a.store == b.store).map(merge).collect()
}

pub(super) fn assemble<'a>(
    promotion: &Promotion,
    groups: &[Group],
    counts: impl IntoIterator<Item = &'a Counts>,
) -> Plan {
    let mut plan = vec![Vec::new(); promotion.stores.len()];
    for (group, counts) in groups.iter().zip(counts) {
        let ordered = group.packs.iter().zip(counts).filter(|&(_, &count)| count > 0.0);
        plan[group.store].extend(ordered.map(|(&pack, &count)| (pack, count as u32)));
    }
    plan.iter_mut().for_each(|packs| packs.sort_unstable());
    plan
}
