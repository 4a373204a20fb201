//! Runs every policy over every replication, in parallel and with the same result on any number of
//! threads.

use std::borrow::Cow;

use multiversion::multiversion;
use rayon::prelude::*;

use super::accounts::{BLANK_LINE, Line};
use super::chain::Chain;
use super::policy::{ItemPolicy, Policy};
use super::scorecard::{Page, Scorecard};
use super::setup::{Future, Simulation};
use super::shelf::{Incidents, Shelf};
use crate::stop::{Stop, Stopped};

/// The most item-periods in a block of items, which is one thread's task.
const BLOCK_PERIODS: usize = 8_192;
const MOST_BLOCK_ITEMS: usize = 32;
/// About how many journal lines wait to be scored at a time, which is what bounds memory.
const WAVE_LINES: usize = 16_384;
/// In item-periods of all policies. Items in lockstep form one block, which may be too large to
/// hold for several replications.
const LARGE_BLOCK: usize = 200_000;
/// With more places than this, networks keep the threads busy in one run, and more runs at once would
/// only multiply the memory that their plans take.
const FEW_PLACES: usize = 16;
/// An item's periods are entered so many at a time, which stay in the nearest cache.
const RUN_PERIODS: usize = 32;

pub struct Outcome<'a> {
    pub card: Scorecard<'a>,
    /// By policy, over all replications.
    pub incidents: Vec<Incidents>,
}

impl Simulation {
    /// Whether the items depend on each other, and so must advance period by period together.
    fn is_in_lockstep(&self) -> bool {
        self.sharing.is_some() || !self.chains.is_empty()
    }

    /// How many items share a page. It depends on the request alone, as it orders the sums.
    fn block_size(&self, is_slow: bool) -> usize {
        match is_slow {
            _ if self.is_in_lockstep() => self.items.len(),
            true => 1,
            false => (BLOCK_PERIODS / self.roster.periods).clamp(1, MOST_BLOCK_ITEMS),
        }
    }

    pub(super) fn replay(&self, lost_share: f64, stop: &Stop) -> Result<Outcome<'_>, Stopped> {
        let (roster, policies) = (&self.roster, self.policies.len());
        let is_slow = self.policies.iter().any(|policy| policy.is_slow(&self.items));
        let blocks: Vec<_> = roster.order.chunks(self.block_size(is_slow)).collect();
        let has_many_places = is_slow && !self.chains.is_empty() && self.items.len() > FEW_PLACES;
        let block = |task: usize| blocks[task % blocks.len()];
        let run = |task: usize| {
            stop.check()?;
            let future = |&item: &usize| {
                self.items[item].future(roster.periods, task / blocks.len(), lost_share)
            };
            let futures: Vec<_> = block(task).iter().map(future).collect();
            let follow = |policy| match self.is_in_lockstep() {
                true => self.follow_together(policy, &futures, stop),
                false => self.follow(policy, block(task), &futures, stop),
            };
            match is_slow && !has_many_places {
                true => self.policies.par_iter().map(follow).collect(),
                false => self.policies.iter().map(follow).collect::<Result<Vec<_>, _>>(),
            }
        };
        let tasks = self.replications * blocks.len();
        let lines = (roster.periods + 4 * blocks[0].len()) * policies;
        let is_large = blocks[0].len() * roster.periods * policies > LARGE_BLOCK;
        let wave = match rayon::current_num_threads() {
            threads if threads == 1 || is_large || has_many_places => 1,
            threads => (WAVE_LINES / lines).max(2 * threads),
        };
        let mut card = Scorecard::new(roster, policies, self.baseline);
        let mut incidents = vec![Incidents::default(); policies];
        for first in (0..tasks).step_by(wave) {
            let wave = first..tasks.min(first + wave);
            let done: Vec<_> = wave.clone().into_par_iter().map(run).collect();
            for (task, results) in wave.zip(done) {
                let (pages, found): (_, Vec<_>) = results?.into_iter().unzip();
                card.add(block(task), pages);
                incidents.iter_mut().zip(found).for_each(|(sum, found)| *sum += found);
            }
        }
        Ok(Outcome { card, incidents })
    }

    /// One policy on a block of independent items.
    fn follow(
        &self,
        policy: &Policy,
        items: &[usize],
        futures: &[Future],
        stop: &Stop,
    ) -> Result<(Page<'_>, Incidents), Stopped> {
        let (periods, mut incidents) = (self.roster.periods, Incidents::default());
        let mut page = Page::new(&self.roster, items, |k| &futures[k].demand);
        let mut run = [BLANK_LINE; RUN_PERIODS];
        for (k, (&item, future)) in items.iter().zip(futures).enumerate() {
            let own = &policy.items[item];
            let mut shelf =
                own.prepare(Shelf::new(&self.items[item], periods, future.luck), periods);
            play_alone(own, &mut shelf, &future.demand, &mut run, (&mut page, k), stop)?;
            incidents += shelf.incidents();
        }
        Ok((page, incidents))
    }

    /// One policy on all items, whose `futures` are in the roster's order. Each period, all shelves
    /// open, the policy orders, and all close.
    fn follow_together(
        &self,
        policy: &Policy,
        futures: &[Future],
        stop: &Stop,
    ) -> Result<(Page<'_>, Incidents), Stopped> {
        let (order, periods) = (&self.roster.order, self.roster.periods);
        let mut by_item: Vec<_> = order.iter().zip(futures).collect();
        by_item.sort_by_key(|(item, _)| **item);
        let shelf = |&(&item, future): &(&usize, &Future)| {
            let shelf = policy.items[item]
                .prepare(Shelf::new(&self.items[item], periods, future.luck), periods);
            if self.sharing.is_some() { shelf.with_lines() } else { shelf }
        };
        let mut shelves: Vec<_> = by_item.iter().map(shelf).collect();
        // A warehouse's stock covers its stores' demand too.
        let mut covered: Vec<_> = by_item.iter().map(|(_, own)| Cow::from(&own.demand)).collect();
        for Chain { places, .. } in &self.chains {
            let total =
                |t: usize| by_item[places.clone()].iter().map(|(_, own)| own.demand[t]).sum();
            covered[places.start] = (0..periods).map(total).collect();
        }
        let mut page = Page::new(&self.roster, order, |k| &covered[order[k]]);
        let (mut incidents, mut line) = (Incidents::default(), [BLANK_LINE]);
        let items: Vec<_> = (0..shelves.len()).collect();
        for period in 0..periods {
            stop.check()?;
            shelves.iter_mut().for_each(Shelf::open);
            match &self.sharing {
                Some(sharing) => {
                    incidents.broken_terms += sharing.order(policy, &items, &mut shelves, stop)?
                }
                None => self.order_in_chains(policy, &items, &mut shelves, stop)?,
            }
            for (k, (&item, future)) in order.iter().zip(futures).enumerate() {
                shelves[item].close(future.demand[period], &mut line[0]);
                page.enter(k, period, &mut line, Some(&self.items[item].item.costs));
            }
        }
        shelves.iter().for_each(|shelf| incidents += shelf.incidents());
        Ok((page, incidents))
    }

    /// One period's orders of each chain, and of the items before the first.
    fn order_in_chains(
        &self,
        policy: &Policy,
        items: &[usize],
        shelves: &mut [Shelf],
        stop: &Stop,
    ) -> Result<(), Stopped> {
        let (alone, mut rest) = shelves.split_at_mut(self.chains[0].places.start);
        let split = |chain: &Chain| rest.split_off_mut(..chain.places.len()).unwrap_or_default();
        let parts: Vec<_> = self.chains.iter().map(split).collect();
        let order = |(chain, shelves): (&Chain, &mut [Shelf])| {
            chain.order(&policy.items[chain.places.clone()], shelves, stop)
        };
        if !policy.is_slow(&self.items) {
            policy.order(items, alone, stop)?;
            return self.chains.iter().zip(parts).try_for_each(order);
        }
        policy.order_in_parallel(items, alone, stop)?;
        // No more chains are under way than there are threads, though a thread that waits takes on work.
        let each = self.chains.len().div_ceil(rayon::current_num_threads());
        self.chains.par_iter().zip(parts).with_min_len(each).try_for_each(order)
    }
}

/// All periods of an item that depends on no other, as the page's `k`th.
#[multiversion(targets = "simd")]
fn play_alone(
    policy: &ItemPolicy,
    shelf: &mut Shelf,
    demand: &[f64],
    run: &mut [Line; RUN_PERIODS],
    place: (&mut Page, usize),
    stop: &Stop,
) -> Result<(), Stopped> {
    let (page, k) = place;
    for demands in demand.chunks(RUN_PERIODS) {
        let (first, run) = (shelf.period, &mut run[..demands.len()]);
        for (&demand, line) in demands.iter().zip(run.iter_mut()) {
            shelf.open();
            policy.order(shelf, shelf.position(), stop)?;
            shelf.close(demand, line);
        }
        page.enter(k, first, run, Some(&shelf.item().costs));
    }
    Ok(())
}

impl std::ops::AddAssign for Incidents {
    fn add_assign(&mut self, other: Self) {
        self.overfull += other.overfull;
        self.rules_conflicts += other.rules_conflicts;
        self.broken_terms += other.broken_terms;
        self.unsold_discount += other.unsold_discount;
    }
}
