//! Runs every policy over every replication, in parallel and with the same result on any number of
//! threads.

use multiversion::multiversion;
use rayon::prelude::*;

use super::accounts::Entry;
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
/// In item-periods of all policies. Items that share costs form one block, which may be too large to
/// hold for several replications.
const LARGE_BLOCK: usize = 200_000;
/// An item's periods are entered so many at a time, which stay in the nearest cache.
const RUN_PERIODS: usize = 32;

pub struct Outcome<'a> {
    pub card: Scorecard<'a>,
    /// By policy, over all replications.
    pub incidents: Vec<Incidents>,
}

impl Simulation {
    /// How many items share a page. It depends on the request alone, as it orders the sums.
    fn block_size(&self, is_slow: bool) -> usize {
        match is_slow {
            _ if self.sharing.is_some() => self.items.len(),
            true => 1,
            false => (BLOCK_PERIODS / self.roster.periods).clamp(1, MOST_BLOCK_ITEMS),
        }
    }

    pub(super) fn replay(&self, lost_share: f64, stop: &Stop) -> Result<Outcome<'_>, Stopped> {
        let (roster, policies) = (&self.roster, self.policies.len());
        let is_slow = self.policies.iter().any(|policy| policy.is_slow(&self.items));
        let blocks: Vec<_> = roster.order.chunks(self.block_size(is_slow)).collect();
        let block = |task: usize| blocks[task % blocks.len()];
        let run = |task: usize| {
            stop.check()?;
            let future = |&item: &usize| {
                self.items[item].future(roster.periods, task / blocks.len(), lost_share)
            };
            let futures: Vec<_> = block(task).iter().map(future).collect();
            let follow = |policy| self.follow(policy, block(task), &futures, stop);
            match is_slow {
                true => self.policies.par_iter().map(follow).collect(),
                false => self.policies.iter().map(follow).collect::<Result<Vec<_>, _>>(),
            }
        };
        let tasks = self.replications * blocks.len();
        let lines = (roster.periods + 4 * blocks[0].len()) * policies;
        let is_large = blocks[0].len() * roster.periods * policies > LARGE_BLOCK;
        let wave = match rayon::current_num_threads() {
            threads if threads == 1 || is_large => 1,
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

    /// One policy on a block of items.
    fn follow(
        &self,
        policy: &Policy,
        items: &[usize],
        futures: &[Future],
        stop: &Stop,
    ) -> Result<(Page<'_>, Incidents), Stopped> {
        let (periods, mut incidents) = (self.roster.periods, Incidents::default());
        let shelf = |(&item, future): (&usize, &Future)| {
            policy.items[item].prepare(Shelf::new(&self.items[item], periods, future.luck), periods)
        };
        let shelves = items.iter().zip(futures).map(shelf);
        let mut page = Page::new(&self.roster, items, |k| &futures[k].demand);
        let Some(sharing) = &self.sharing else {
            let mut run = [Entry::default(); RUN_PERIODS];
            for (k, mut shelf) in shelves.enumerate() {
                let (rule, demand) = (&policy.items[items[k]], &futures[k].demand);
                play_alone(rule, &mut shelf, demand, &mut run, (&mut page, k), stop)?;
                incidents += shelf.incidents();
            }
            return Ok((page, incidents));
        };
        let mut shelves: Vec<_> = shelves.map(Shelf::with_lines).collect();
        let mut entry = [Entry::default()];
        for period in 0..periods {
            shelves.iter_mut().for_each(Shelf::open);
            incidents.broken_terms += sharing.order(policy, items, &mut shelves, stop)?;
            for (k, (shelf, future)) in shelves.iter_mut().zip(futures).enumerate() {
                shelf.close(future.demand[period], &mut entry[0]);
                page.enter(k, period, &mut entry, Some(&shelf.item().costs));
            }
        }
        shelves.iter().for_each(|shelf| incidents += shelf.incidents());
        Ok((page, incidents))
    }
}

/// All periods of an item that depends on no other, as the page's `k`th.
#[multiversion(targets = "simd")]
fn play_alone(
    policy: &ItemPolicy,
    shelf: &mut Shelf,
    demand: &[f64],
    run: &mut [Entry; RUN_PERIODS],
    place: (&mut Page, usize),
    stop: &Stop,
) -> Result<(), Stopped> {
    let (page, k) = place;
    for demands in demand.chunks(RUN_PERIODS) {
        let (first, run) = (shelf.period, &mut run[..demands.len()]);
        for (&demand, entry) in demands.iter().zip(run.iter_mut()) {
            shelf.open();
            policy.order(shelf, shelf.position(), stop)?;
            shelf.close(demand, entry);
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
