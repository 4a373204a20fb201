//! Chooses today's purchase and shipments by playing the network.

use std::collections::HashMap;
use std::ops::RangeInclusive;

use super::allocation::Queue;
use super::chain::Chain;
use super::play::{Outcome, Run};
use super::rationing::passed_with;
use super::{Decision, tuning};
use crate::order::quotes::{Buyer, Remainder};
use crate::stop::{Stop, Stopped};

/// A purchase, shipments, notches, and whether the warehouse's stock is endless.
type Trial = (Vec<i64>, Vec<i64>, i64, bool);

pub struct Plan<'a, 'b> {
    pub chain: &'a mut Chain,
    /// `None` if nothing that the warehouse could order would come in time.
    pub buyer: Option<&'a Buyer<'b>>,
    /// By the warehouse's suppliers.
    pub purchase: Vec<i64>,
    /// The best purchase above 0, if today is an order day.
    pub best_purchase: Option<Vec<i64>>,
    /// The most that is shipped today, however much there is.
    limit: i64,
    queue: Queue,
    notches: i64,
    remainder: Option<Remainder>,
    stop: &'a Stop,
    tried: HashMap<Trial, Outcome>,
}

/// The best whole number near `start`, by moves that double while they help and then halve.
fn descend(
    start: i64,
    (first, finest): (i64, i64),
    range: RangeInclusive<i64>,
    mut cost: impl FnMut(i64) -> f64,
) -> (i64, f64) {
    let (mut best, mut least, mut stride, mut sign) = (start, cost(start), first, -1);
    let mut is_growing = true;
    while stride >= finest {
        let better = [sign, -sign].into_iter().find_map(|sign| {
            let next = (best + sign * stride).clamp(*range.start(), *range.end());
            let own = if next == best { least } else { cost(next) };
            (own < least - tuning::TIE * least.abs()).then_some((next, own, sign))
        });
        is_growing &= better.is_some();
        (best, least, sign) = better.unwrap_or((best, least, sign));
        stride = match better {
            Some(_) if is_growing => 2 * stride,
            Some(_) => stride,
            None if stride > finest => (stride / 2).max(finest),
            None => 0,
        };
    }
    (best, least)
}

impl Plan<'_, '_> {
    pub fn with<T>(
        chain: &mut Chain,
        stop: &Stop,
        work: impl FnOnce(&mut Plan) -> Result<T, Stopped>,
    ) -> Result<T, Stopped> {
        let (item, horizon) = (chain.as_one_item(), chain.horizon);
        let solve = |chain: &mut Chain, buyer: Option<&Buyer>| {
            chain.depot.reorders = buyer.map_or(Vec::new(), |buyer| buyer.routine(horizon.played));
            let remainder = buyer
                .filter(|_| horizon.hands_over)
                .and_then(|own| own.remainder(horizon.decisive));
            let mut plan = Plan {
                purchase: buyer
                    .map_or(vec![0; item.suppliers.len()], |buyer| buyer.proposal().clone()),
                best_purchase: None,
                limit: i64::MAX,
                queue: Queue::new(chain, 0),
                notches: 0,
                remainder: remainder.filter(|own| own.arrival <= horizon.played),
                tried: HashMap::new(),
                chain,
                buyer,
                stop,
            };
            plan.choose();
            stop.check()?;
            let result = work(&mut plan)?;
            stop.check().map(|()| result)
        };
        let takes_orders = |&own: &usize| item.suppliers[own].schedule.next_order(0).is_some();
        match item.suppliers_within_reach().iter().any(takes_orders) {
            true => Buyer::with(&item, horizon.played + 1, stop, |buyer| solve(chain, Some(buyer))),
            false => solve(chain, None),
        }
    }

    fn choose(&mut self) {
        if self.chain.depot.reorders.iter().any(|reorder| reorder.period > 0) {
            let (first, furthest) = tuning::NOTCHES;
            let (purchase, shipments) = (self.purchase.clone(), self.shipments(&self.purchase));
            let cost = |notches: i64| {
                self.notches = notches;
                self.outcome(&purchase, &shipments, false).objective()
            };
            self.notches = descend(0, (first, 1), -furthest..=furthest, cost).0;
        }
        self.choose_purchase();
        let before = self.shipments(&self.purchase);
        self.choose_shipments();
        if self.shipments(&self.purchase) != before {
            self.choose_purchase();
        }
    }

    /// The first and the last move for these shares of the draws' standard deviation.
    pub fn moves(&self, (first, last): (f64, f64), periods: usize, size: i64) -> (i64, i64) {
        let deviation = self.chain.draws.deviation(0..periods + 1);
        let finest = ((last * deviation) as i64).max(1);
        let coarse = if deviation > 0.0 { (first * deviation) as i64 } else { size / 8 };
        (coarse.max(finest), finest)
    }

    fn choose_purchase(&mut self) {
        let Some(buyer) = self.buyer.filter(|buyer| !buyer.open_today().is_empty()) else { return };
        let mut seeds = vec![self.best_purchase.take().unwrap_or_else(|| self.purchase.clone())];
        if self.purchase.iter().all(|&own| own == 0) || buyer.open_today().len() > 1 {
            seeds.extend(buyer.proposals());
        }
        let suppliers = &self.chain.depot.item.suppliers;
        let reach = buyer
            .open_today()
            .into_iter()
            .map(|own| suppliers[own].schedule.usual_arrival(0))
            .max();
        let size = seeds.iter().map(|seed| seed.iter().sum()).max().unwrap_or(0);
        let moves = self.moves(tuning::PURCHASE_MOVES, reach.unwrap_or(0), size);
        (self.purchase, self.best_purchase) = buyer.choose(seeds, moves, |purchase| {
            let (shortfall, outcome) = self.judge(purchase);
            (shortfall, outcome.objective())
        });
    }

    /// How far today's shipments would miss the stores' floors after this purchase, and its outcome.
    pub fn judge(&mut self, purchase: &[i64]) -> (f64, Outcome) {
        let shipments = self.shipments(purchase);
        (self.sum(&shipments, |offer| offer.shortfall), self.outcome(purchase, &shipments, false))
    }

    fn sum(&self, shipments: &[i64], figure: fn(&crate::order::quotes::Offer) -> f64) -> f64 {
        self.chain.stores.iter().zip(shipments).map(|(store, &steps)| store.at(steps, figure)).sum()
    }

    fn choose_shipments(&mut self) {
        let (purchase, chain) = (self.purchase.clone(), &self.chain);
        let (most, wishes) = (
            self.to_share(&purchase),
            chain.stores.iter().map(|store| store.wish().quantity).sum::<i64>(),
        );
        let floors = chain.stores.iter().map(|store| store.floor()).sum::<i64>();
        let range = floors.min(most)..=most.min(wishes);
        let (last, shipments) = (self.tightest_stretch(), self.shipments(&purchase));
        if *range.end() == 0 || !self.outcome(&purchase, &shipments, false).was_short {
            return;
        }
        let moves = self.moves(tuning::SHIPPING_MOVES, 1, *range.end());
        let least_shortfall = self.sum(&shipments, |offer| offer.shortfall);
        let mut best: Option<(f64, i64, Queue)> = None;
        for last in [0].into_iter().chain((last > 0).then_some(last)) {
            let queue = Queue::new(self.chain, last);
            let (total, cost) = descend(*range.end(), moves, range.clone(), |total| {
                let shipments = queue.fill(&self.chain.stores, total);
                let is_worse =
                    self.sum(&shipments, |offer| offer.shortfall) > least_shortfall * (1.0 + 1e-6);
                if is_worse { f64::MAX } else { self.cost_of_shipping(&shipments, 0.0).objective() }
            });
            if best.as_ref().is_none_or(|(least, ..)| cost < least - tuning::TIE * least.abs()) {
                best = Some((cost, total, queue));
            }
        }
        if let Some((_, total, queue)) = best {
            (self.limit, self.queue) = (if total < *range.end() { total } else { i64::MAX }, queue);
        }
    }

    /// The last period of the stretch in which the warehouse expects to be shortest.
    fn tightest_stretch(&self) -> usize {
        let (depot, ends) = (&self.chain.depot, self.chain.stretch_ends(0));
        let spare = |&last: &usize| {
            let placed = depot.item.suppliers.iter().zip(&self.purchase);
            let bought = placed
                .filter(|(own, _)| own.schedule.usual_arrival(0) <= last)
                .map(|(_, steps)| steps);
            bought.sum::<i64>() as f64 + depot.received(0..last + 1)
                - self.chain.draws.mean(0..last + 1)
        };
        ends.into_iter().min_by(|a, b| spare(a).total_cmp(&spare(b))).unwrap_or(0)
    }

    /// The engine's prices, which are for a warehouse that is never short again, plus what its
    /// later shortages add on the paths. That difference has little of the paths' noise.
    pub fn cost_of_shipping(&mut self, shipments: &[i64], windfall: f64) -> Outcome {
        let purchase = self.purchase.clone();
        let endless = self.outcome(&purchase, shipments, true);
        let real = match windfall {
            0.0 => self.outcome(&purchase, shipments, false),
            _ => self.play(&purchase, shipments, |run| Run { windfall, ..run }),
        };
        let (cost, money) =
            (self.sum(shipments, |offer| offer.cost), self.sum(shipments, |offer| offer.money));
        Outcome {
            money: money + real.money - endless.money,
            steering: cost - money + real.steering - endless.steering,
            ..real
        }
    }

    /// What the stores can have today. The warehouse's own service targets come before their costs.
    fn to_share(&self, purchase: &[i64]) -> i64 {
        let (chain, available) = (&self.chain, self.chain.available(purchase));
        let rules = &chain.depot.item.rules;
        let target = rules.cycle_service_level.into_iter().chain(rules.fill_rate).reduce(f64::max);
        let kept =
            target.map_or(0.0, |target| passed_with(1.0 - target, chain.depot.moments(0..1)));
        let floors = || chain.stores.iter().map(|store| store.floor()).sum::<i64>();
        if kept > 0.0 {
            (available - kept.ceil() as i64).max(floors()).min(available)
        } else {
            available
        }
    }

    /// By store, after this purchase.
    pub fn shipments(&self, purchase: &[i64]) -> Vec<i64> {
        self.queue.fill(&self.chain.stores, self.to_share(purchase).min(self.limit))
    }

    /// The shipments if so many steps more were shipped.
    pub fn shipments_with(&self, more: i64) -> Vec<i64> {
        self.queue.fill(&self.chain.stores, self.to_share(&self.purchase).min(self.limit) + more)
    }

    fn outcome(&mut self, purchase: &[i64], shipments: &[i64], is_endless: bool) -> Outcome {
        let trial = (purchase.to_vec(), shipments.to_vec(), self.notches, is_endless);
        if let Some(&known) = self.tried.get(&trial) {
            return known;
        }
        let outcome = self.play(purchase, shipments, |run| Run { is_endless, ..run });
        self.tried.insert(trial, outcome);
        outcome
    }

    fn play(
        &mut self,
        purchase: &[i64],
        shipments: &[i64],
        change: impl FnOnce(Run) -> Run,
    ) -> Outcome {
        let (remainder, horizon) = (self.remainder.as_ref(), &self.chain.horizon);
        let periods = remainder
            .map_or(horizon.decisive, |own| own.arrival.max(own.period + 1))
            .min(horizon.played);
        let run = Run {
            purchase,
            shipments,
            notches: self.notches,
            is_endless: false,
            windfall: 0.0,
            periods,
            remainder,
            stop: self.stop,
        };
        self.chain.play(change(run), None)
    }

    /// What happens at the warehouse in each of the first `periods`, after this purchase.
    pub fn diary(
        &mut self,
        purchase: &[i64],
        periods: usize,
    ) -> Result<Vec<super::play::Day>, Stopped> {
        let (shipments, mut diary) = (&self.shipments(purchase), Vec::new());
        let (notches, stop) = (self.notches, self.stop);
        let run = Run {
            purchase,
            shipments,
            notches,
            is_endless: false,
            windfall: 0.0,
            periods,
            remainder: None,
            stop,
        };
        self.chain.play(run, Some(&mut diary));
        stop.check()?;
        diary[0]
            .asked
            .fill(self.chain.stores.iter().map(|store| store.wish().quantity).sum::<i64>() as f64);
        Ok(diary)
    }

    pub fn decision(&self) -> Decision {
        let (chain, shipments) = (&self.chain, self.shipments(&self.purchase));
        let mut stores = vec![Vec::new(); chain.stores.len() + chain.unlinked.len()];
        chain
            .stores
            .iter()
            .zip(shipments)
            .for_each(|(store, steps)| stores[store.index] = store.orders(steps));
        chain.unlinked.iter().for_each(|(index, orders)| stores[*index].clone_from(orders));
        Decision { purchase: self.purchase.clone(), stores }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_descent_finds_the_bottom_of_a_bowl_or_the_edge_of_its_range() {
        for (bottom, expected) in [(-37, -37), (0, 0), (5, 5), (300, 64)] {
            assert_eq!(
                descend(0, (2, 1), -64..=64, |at| ((at - bottom) as f64).powi(2)).0,
                expected
            );
        }
    }
}
