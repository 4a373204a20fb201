//! Runs every policy over every replication, in parallel and with the same result on any number of
//! threads.

use multiversion::multiversion;
use rayon::prelude::*;

use super::Policy;
use super::scorecard::{Page, Scorecard};
use super::setup::{Future, Simulation};
use super::shelf::{Incidents, Shelf};
use crate::stop::{Stop, Stopped};

/// The most item-periods in a block of items, so that it stays in the cache.
const BLOCK_PERIODS: usize = 8_192;
const MOST_BLOCK_ITEMS: usize = 32;
/// About how many journal lines wait to be scored at a time, which is what bounds memory.
const WAVE_LINES: usize = 16_384;
/// In item-periods of all policies. Items that share costs form one block, which may be too large to
/// hold for several replications.
const LARGE_BLOCK: usize = 200_000;

pub struct Outcome<'a> {
    pub card: Scorecard<'a>,
    /// By policy, over all replications.
    pub incidents: Vec<Incidents>,
}

impl Simulation {
    /// How many items advance in lockstep. It depends on the request alone, as it orders the sums.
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
        let wave =
            if is_large { 1 } else { (WAVE_LINES / lines).max(2 * rayon::current_num_threads()) };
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
        let periods = self.roster.periods;
        let shelf = |(&item, future): (&usize, &Future)| {
            let shelf = policy.prepare(item, Shelf::new(&self.items[item], periods, future.luck));
            if self.sharing.is_some() { shelf.with_lines() } else { shelf }
        };
        let mut shelves: Vec<_> = items.iter().zip(futures).map(shelf).collect();
        let mut page = Page::new(&self.roster, items, |k| &futures[k].demand);
        let broken_terms = play(self, policy, items, futures, &mut shelves, &mut page, stop)?;
        let mut incidents = Incidents { broken_terms, ..Incidents::default() };
        shelves.iter().for_each(|shelf| incidents += shelf.incidents());
        Ok((page, incidents))
    }
}

/// Each period, all shelves open, the policy orders, and all close. Counts the shared limits broken.
#[multiversion(targets = "simd")]
fn play(
    simulation: &Simulation,
    policy: &Policy,
    items: &[usize],
    futures: &[Future],
    shelves: &mut [Shelf],
    page: &mut Page,
    stop: &Stop,
) -> Result<u64, Stopped> {
    let mut broken_terms = 0;
    for period in 0..simulation.roster.periods {
        for shelf in shelves.iter_mut() {
            shelf.open();
        }
        match &simulation.sharing {
            Some(sharing) => broken_terms += sharing.order(policy, items, shelves, stop)?,
            None => policy.order(items, shelves, stop)?,
        }
        for (k, (shelf, future)) in shelves.iter_mut().zip(futures).enumerate() {
            let discount = shelf.item().costs.discount(period);
            page.enter(k, period, shelf.close(future.demand[period]), discount);
        }
    }
    Ok(broken_terms)
}

impl std::ops::AddAssign for Incidents {
    fn add_assign(&mut self, other: Self) {
        self.overfull += other.overfull;
        self.rules_conflicts += other.rules_conflicts;
        self.broken_terms += other.broken_terms;
        self.unsold_discount += other.unsold_discount;
    }
}
