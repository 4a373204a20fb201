//! Chooses today's purchase and shipments by playing the network.

use std::cell::RefCell;
use std::collections::HashMap;

use super::allocation::Queue;
use super::chain::Chain;
use super::play::{Day, Outcome, Run};
use super::rationing::passed_with;
use super::search::minimise;
use super::{Decision, tuning};
use crate::order::quotes::{Buyer, Offer, Remainder};
use crate::stop::{Stop, Stopped};

/// A purchase, shipments and notches.
type Trial = (Vec<i64>, Vec<i64>, i64);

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
    /// By store and shipment.
    with_plenty: HashMap<(usize, i64), Outcome>,
    /// By total, from the queue.
    filled: RefCell<HashMap<i64, Vec<i64>>>,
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
                with_plenty: HashMap::new(),
                filled: RefCell::default(),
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
            let (purchase, shipments) = (self.purchase.clone(), self.shipments(&self.purchase));
            let cost = |notches: i64| {
                self.notches = notches;
                self.outcome(&purchase, &shipments).objective()
            };
            let range = -tuning::MOST_NOTCHES..=tuning::MOST_NOTCHES;
            self.notches = minimise(0, tuning::LEVEL_MOVES, range, cost).0;
        }
        self.choose_purchase();
        let before = self.shipments(&self.purchase);
        self.choose_shipments();
        if self.shipments(&self.purchase) != before {
            self.choose_purchase();
        }
    }

    /// The first and the last move of a quantity of about `size` that answers for so many periods.
    pub fn moves(&self, (first, last): (f64, f64), periods: usize, size: i64) -> (i64, i64) {
        let deviation = self.chain.draws.deviation(0..periods + 1);
        if deviation == 0.0 {
            return ((size / tuning::MOVES_IN_CERTAIN_QUANTITY).max(1), 1);
        }
        let spread = deviation + tuning::BUFFER_IN_SPREAD * self.chain.depot.drains[0].slack;
        [first, last].map(|share| ((share * spread) as i64).max(1)).into()
    }

    fn choose_purchase(&mut self) {
        let Some(buyer) = self.buyer.filter(|buyer| !buyer.open_today().is_empty()) else { return };
        let (open, item) = (buyer.open_today(), self.chain.depot.item.clone());
        let earlier = self.best_purchase.take();
        let mut seeds = earlier.clone().map_or_else(|| buyer.proposals(), |best| vec![best]);
        let arrivals = || open.iter().map(|&own| item.suppliers[own].schedule.usual_arrival(0));
        let size = seeds.iter().map(|seed| seed.iter().sum()).max().unwrap_or(0);
        let (mut first, mut finest) =
            self.moves(tuning::PURCHASE_MOVES, arrivals().max().unwrap_or(0), size);
        if let (&[supplier], None) = (&open[..], earlier) {
            let (terms, mut orders) = (&item.suppliers[supplier], seeds[0].clone());
            let pack = terms.packs.divisor();
            let (start, moves) =
                (orders[supplier] / pack, [first, finest].map(|steps| (steps / pack).max(1)));
            let mut with = |quantity: i64| {
                orders[supplier] = terms.round_up(quantity);
                orders.clone()
            };
            let cost = |packs: i64| self.judge(&with(packs * pack)).1.objective();
            let (best, _) =
                minimise(start, moves.into(), terms.least / pack..=terms.largest() / pack, cost);
            let breaks = terms.prices[1..].iter().map(|tier| tier.min_quantity);
            seeds.extend(breaks.chain([best * pack]).map(with));
        }
        first = if open.len() > 1 { first } else { finest };
        // A rule's edge is sharp, so it is found to the step.
        let has_floors = || self.chain.stores.iter().any(|store| store.floor() > 0);
        if item.rules.any() || (arrivals().any(|period| period == 0) && has_floors()) {
            finest = 1;
        }
        seeds.push(self.purchase.clone());
        (self.purchase, self.best_purchase) = buyer.choose(seeds, (first, finest), |purchase| {
            let (shortfall, outcome) = self.judge(purchase);
            (shortfall, outcome.objective())
        });
    }

    /// How far today's shipments would miss the stores' floors after this purchase, and its outcome.
    pub fn judge(&mut self, purchase: &[i64]) -> (f64, Outcome) {
        let shipments = self.shipments(purchase);
        (self.sum(&shipments, |offer| offer.shortfall), self.outcome(purchase, &shipments))
    }

    fn sum(&self, shipments: &[i64], figure: fn(&Offer) -> f64) -> f64 {
        self.chain.stores.iter().zip(shipments).map(|(store, &steps)| store.at(steps, figure)).sum()
    }

    fn choose_shipments(&mut self) {
        let (purchase, stores) = (self.purchase.clone(), &self.chain.stores);
        let most = self.to_share(&purchase).min(self.chain.requested());
        let floors = stores.iter().map(|store| store.floor()).sum::<i64>();
        let (last, shipments) = (self.tightest_stretch(), self.shipments(&purchase));
        if most == 0 || !self.outcome(&purchase, &shipments).was_short {
            return;
        }
        let moves = self.moves(tuning::SHIPPING_MOVES, 1, most);
        let least_shortfall = self.sum(&shipments, |offer| offer.shortfall);
        let mut best: Option<(f64, i64, Queue)> = None;
        // Steps are valued for a shortage that ends tomorrow, and for one that lasts.
        for last in (last > 0).then_some(last).into_iter().chain([0]) {
            let (queue, start) =
                (Queue::new(self.chain, last), best.as_ref().map(|(_, total, _)| *total));
            let mut cost = |total: i64| {
                let shipments = queue.fill(&self.chain.stores, total);
                let shortfall = self.sum(&shipments, |offer| offer.shortfall);
                match shortfall > least_shortfall * (1.0 + tuning::SAME_SHORTFALL) {
                    true => f64::MAX,
                    false => self.cost_of_shipping(&shipments, 0.0).objective(),
                }
            };
            let is_better = |cost: f64| {
                best.as_ref().is_none_or(|(least, ..)| cost < least - tuning::TIE * least.abs())
            };
            let starts = [start.unwrap_or(most), most];
            if let Some(start) = starts.into_iter().find(|&start| is_better(cost(start))) {
                let (total, cost) = minimise(start, moves, floors.min(most)..=most, cost);
                best = Some((cost, total, queue));
            }
        }
        if let Some((_, total, queue)) = best.filter(|(cost, ..)| *cost < f64::MAX) {
            (self.limit, self.queue) = (if total < most { total } else { i64::MAX }, queue);
            self.filled.take();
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

    /// The engine's prices, which are for a warehouse that is never short again, plus what the
    /// network costs beyond that on the paths. That difference has little of the paths' noise.
    pub fn cost_of_shipping(&mut self, shipments: &[i64], windfall: f64) -> Outcome {
        let (purchase, periods) = (self.purchase.clone(), self.periods());
        let mut outcome = match windfall {
            0.0 => self.outcome(&purchase, shipments),
            _ => self.play(&purchase, shipments, windfall),
        };
        for (index, (store, &steps)) in self.chain.stores.iter_mut().zip(shipments).enumerate() {
            let wish = store.wish().quantity;
            if steps < wish {
                let [own, full] = [steps, wish].map(|steps| {
                    let known = self.with_plenty.entry((index, steps));
                    *known.or_insert_with(|| store.cost_with_plenty(steps, periods))
                });
                let (cost, money) =
                    (store.at(steps, |offer| offer.cost), store.at(steps, |offer| offer.money));
                outcome.money += money - (own.money - full.money);
                outcome.steering += cost - money - (own.steering - full.steering);
            }
        }
        outcome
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
        self.shipments_with(purchase, 0)
    }

    /// The shipments if so many steps more were shipped.
    pub fn shipments_with(&self, purchase: &[i64], more: i64) -> Vec<i64> {
        let total = self.to_share(purchase).min(self.limit) + more;
        let fill = || self.queue.fill(&self.chain.stores, total);
        self.filled.borrow_mut().entry(total).or_insert_with(fill).clone()
    }

    fn outcome(&mut self, purchase: &[i64], shipments: &[i64]) -> Outcome {
        let trial = (purchase.to_vec(), shipments.to_vec(), self.notches);
        if let Some(&known) = self.tried.get(&trial) {
            return known;
        }
        let outcome = self.play(purchase, shipments, 0.0);
        self.tried.insert(trial, outcome);
        outcome
    }

    /// The length of the runs that decide.
    fn periods(&self) -> usize {
        let (remainder, horizon) = (self.remainder.as_ref(), &self.chain.horizon);
        remainder
            .map_or(horizon.decisive, |own| own.arrival.max(own.period + 1))
            .min(horizon.played)
    }

    fn play(&mut self, purchase: &[i64], shipments: &[i64], windfall: f64) -> Outcome {
        let (notches, periods, remainder) = (self.notches, self.periods(), self.remainder.as_ref());
        let run =
            Run { purchase, shipments, notches, windfall, periods, remainder, stop: self.stop };
        self.chain.play(run, None)
    }

    /// What happens at the warehouse in each of the first `periods`, after this purchase.
    pub fn diary(&mut self, purchase: &[i64], periods: usize) -> Result<Vec<Day>, Stopped> {
        let (shipments, mut diary) = (&self.shipments(purchase), Vec::new());
        let (notches, stop) = (self.notches, self.stop);
        let run =
            Run { purchase, shipments, notches, windfall: 0.0, periods, remainder: None, stop };
        self.chain.play(run, Some(&mut diary));
        stop.check()?;
        diary[0].asked.fill(self.chain.requested() as f64);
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
