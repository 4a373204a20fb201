//! One place on all paths side by side: its demand, its stock, and what is on its way.

use std::ops::Range;
use std::sync::Arc;

use rand::seq::SliceRandom;
use rand_pcg::Pcg64;

use super::horizon::known;
use super::route::{Delivery, Route, timetable};
use super::tail::Tail;
use super::tuning;
use crate::demand::slices;
use crate::inventory::{CustomerOrders, HorizonEnd, Item, Schedule, Stocks, serve};
use crate::order::quotes::{Reorder, can_expire};
use crate::simd::{max, min};

/// What a period takes from a position, for judging how much is lost before a delivery.
#[derive(Clone, Copy, Debug, Default)]
pub struct Drain {
    pub mean: f64,
    pub deviation: f64,
    /// How far the position can fall below 0 before anything is lost.
    pub slack: f64,
}

/// Each path's costs in a run.
pub struct Books {
    pub money: Vec<f64>,
    /// What nobody pays, and steers to floors and average fill rates.
    pub steering: Vec<f64>,
}

impl Books {
    pub fn new(paths: usize) -> Self {
        Self { money: vec![0.0; paths], steering: vec![0.0; paths] }
    }
}

pub struct Site {
    /// Its demand is the means alone.
    pub item: Item,
    /// It sells in the periods before this.
    pub periods: usize,
    pub reorders: Vec<Reorder>,
    pub drains: Vec<Drain>,
    /// The share of what it cannot serve that is never made up.
    pub lost_share: f64,
    pub unmet_price: f64,
    pub stocks: Stocks,
    demand: Vec<f64>,
    /// By period, where demand has a law and too few stores average out its luck.
    tails: Vec<Arc<Tail>>,
    variance_before: Vec<f64>,
    correlation: f64,
    /// Open orders, by period of arrival.
    receipts: Vec<(usize, f64)>,
    /// By supplier and period: its next delivery.
    timetables: Vec<Vec<Option<Delivery>>>,
    /// By supplier, if its lead time is random: which one each path has.
    delays: Vec<Vec<u8>>,
    /// A ring of rows by period of arrival. A row counts while it is marked with that period.
    pipeline: Vec<f64>,
    /// That mark, and for goods that expire the last period in which the row sells.
    due: Vec<(usize, usize)>,
    /// The ring's length is a power of two, so this masks a period.
    last_slot: usize,
}

const NOTHING_DUE: (usize, usize) = (usize::MAX, 0);

impl Site {
    /// `demand` has a row of `paths` for each period in which it sells.
    pub fn new(mut item: Item, demand: Vec<f64>, paths: usize, random: &mut Pcg64) -> Self {
        let (periods, forecast) = (demand.len() / paths, &item.demand);
        let mut tails: Vec<Arc<Tail>> = Vec::new();
        let needs_laws =
            paths > tuning::PATHS.0 && forecast.is_independent() && !forecast.is_certain();
        if let Some(laws) = forecast.laws().filter(|_| needs_laws) {
            for same in laws[..laws.len().min(periods)].chunk_by(Arc::ptr_eq) {
                tails.extend(std::iter::repeat_n(Arc::new(Tail::new(&same[0])), same.len()));
            }
            (tails.len()..periods)
                .for_each(|t| tails.push(Arc::clone(&tails[forecast.laps().place(t)])));
        }
        let drain = |period: usize| {
            let own = forecast.moments(period);
            Drain { mean: own.mean, deviation: own.variance.sqrt(), slack: 0.0 }
        };
        let drains: Vec<_> = (0..periods).map(drain).collect();
        let mut variance_before = vec![0.0];
        (0..periods)
            .for_each(|t| variance_before.push(variance_before[t] + drains[t].deviation.powi(2)));
        let correlation = forecast.lesson().map_or(0.0, |lesson| lesson.correlation);

        let schedules = || item.suppliers.iter().map(|supplier| &supplier.schedule);
        let timetables: Vec<_> = schedules().map(|own| timetable(own, periods)).collect();
        let delay = |schedule: &Schedule| {
            let chances: Vec<_> = schedule.lead_times.iter().map(|(_, chance)| *chance).collect();
            let count = if schedule.is_random() { paths } else { 0 };
            let mut picks: Vec<_> = slices(&chances, count, 0.5).map(|at| at as u8).collect();
            picks.shuffle(random);
            picks
        };
        let delays = schedules().map(delay).collect();
        let waits = timetables.iter().flatten().flatten().map(|own| own.latest - own.ordered);
        let slots = (waits.chain(schedules().map(|own| own.latest_arrival(0))).max().unwrap_or(0)
            + 1)
        .next_power_of_two();
        let mut receipts: Vec<_> =
            item.stock.open_orders.iter().map(|order| (order.arrives_in, order.quantity)).collect();
        receipts.sort_by_key(|(period, _)| *period);

        item.shelf_life = item.shelf_life.filter(|_| can_expire(&item));
        let stocks = Stocks::new(&item, paths).with_ages(&item);
        let length =
            if item.horizon_end == HorizonEnd::Stop { forecast.periods() } else { periods };
        item.demand = known(length, |period| forecast.moments(period).mean);
        item.customer_orders = CustomerOrders::default();
        Self {
            periods,
            reorders: Vec::new(),
            drains,
            lost_share: 1.0 - item.shortage.backorder_share(),
            unmet_price: 0.0,
            stocks,
            demand,
            tails,
            variance_before,
            correlation,
            receipts,
            timetables,
            delays,
            pipeline: vec![0.0; slots * paths],
            due: vec![NOTHING_DUE; slots],
            last_slot: slots - 1,
            item,
        }
    }

    /// Forgets the orders from `ordering` on, and the demand from `selling` on.
    pub fn shorten(&mut self, ordering: usize, selling: usize) {
        self.periods = self.periods.min(selling);
        self.reorders.retain(|reorder| reorder.period < ordering);
        self.demand.truncate(self.periods * self.paths());
        self.tails.truncate(self.periods);
        self.timetables.iter_mut().for_each(|own| own.truncate(self.periods + 1));
        self.timetables.iter_mut().for_each(Vec::shrink_to_fit);
        self.reorders.shrink_to_fit();
        self.demand.shrink_to_fit();
    }

    #[inline(always)]
    pub fn paths(&self) -> usize {
        self.stocks.net().len()
    }

    #[inline(always)]
    pub fn demand(&self, period: usize) -> &[f64] {
        &self.demand[period * self.paths()..][..self.paths()]
    }

    /// The mean and standard deviation of its own demand in these periods.
    pub fn moments(&self, periods: Range<usize>) -> (f64, f64) {
        let periods = periods.start.min(self.periods)..periods.end.min(self.periods);
        let variance = self.variance_before[periods.end] - self.variance_before[periods.start];
        let linked = 1.0 + self.correlation * periods.len().saturating_sub(1) as f64;
        (self.item.demand.mean(periods), (linked * variance).max(0.0).sqrt())
    }

    /// The supplier's first order in `period` or later.
    #[inline(always)]
    pub fn delivery(&self, supplier: usize, period: usize) -> Option<Delivery> {
        self.timetables[supplier].get(period).copied().flatten()
    }

    /// The places in `reorders` of a period's.
    pub fn reorders_in(&self, period: usize) -> Range<usize> {
        let before = |end: usize| self.reorders.partition_point(|reorder| reorder.period < end);
        before(period)..before(period + 1)
    }

    /// The open orders that arrive in these periods.
    #[inline(always)]
    pub fn received(&self, periods: Range<usize>) -> f64 {
        let first = self.receipts.partition_point(|(period, _)| *period < periods.start);
        let within = self.receipts[first..].iter().take_while(|(period, _)| *period < periods.end);
        within.fold(0.0, |total, (_, quantity)| total + quantity)
    }

    /// What the run has sent to arrive in this period.
    #[inline(always)]
    pub fn due(&self, period: usize) -> Option<&[f64]> {
        let slot = period & self.last_slot;
        (self.due[slot].0 == period).then(|| &self.pipeline[slot * self.paths()..][..self.paths()])
    }

    /// Back to today.
    #[inline(always)]
    pub fn restart(&mut self) {
        self.stocks.restart(&self.item);
        self.due.fill(NOTHING_DUE);
    }

    /// Takes in the period's deliveries.
    #[inline(always)]
    pub fn open(&mut self, period: usize) {
        let (received, slot) = (self.received(period..period + 1), period & self.last_slot);
        if self.item.shelf_life.is_some() {
            self.stocks.receive_open_orders(&self.item, |order| order.arrives_in == period);
            if self.due[slot].0 == period {
                let due = &self.pipeline[slot * self.paths()..][..self.paths()];
                self.stocks.receive_lot(due.iter().copied(), self.due[slot].1);
            }
        } else if self.due[slot].0 == period {
            let due = &self.pipeline[slot * self.paths()..];
            self.stocks.receive_each(due.iter().map(|due| due + received));
        } else if received > 0.0 {
            self.stocks.receive(received);
        }
    }

    /// Adds to each path's stock what arrives by the delivery, and the sales that are expected to
    /// be lost before it, since those need not be made up.
    #[inline(always)]
    pub fn look_ahead(&self, now: usize, delivery: Delivery, position: &mut [f64]) {
        self.leave_out_waste(now, delivery.usual, position);
        let (mut used, mut received) = (0.0, 0.0);
        for period in now..delivery.latest {
            if self.lost_share > 0.0 && period < delivery.earliest {
                let Drain { mean, deviation, slack } =
                    self.drains[period.min(self.drains.len() - 1)];
                let width = min(tuning::PARABOLA_WIDTH * deviation, mean);
                let bend = if width > 1e-9 { 0.25 / width } else { 0.0 };
                let (needed, share) = (used + mean - slack - received, self.lost_share);
                for position in position.iter_mut() {
                    let short = min(needed - *position, mean + width);
                    let near = max(width - short.abs(), 0.0);
                    *position += share * min(max(short, 0.0) + bend * near * near, mean);
                }
                used += mean;
            }
            received += self.received(period + 1..period + 2);
            if let Some(due) = self.due(period + 1) {
                position.iter_mut().zip(due).for_each(|(position, due)| *position += due);
            }
        }
        position.iter_mut().for_each(|position| *position += received);
    }

    /// Takes from each path's stock what mean demand would leave to expire before `until`.
    fn leave_out_waste(&self, now: usize, until: usize, position: &mut [f64]) {
        let Some(ages) = self.stocks.ages() else { return };
        let mut waste = vec![0.0; position.len()];
        for (expiry, held) in ages.expiring_by().take_while(|(expiry, _)| *expiry < until) {
            let sold = self.item.demand.mean(now..expiry + 1);
            let oldest = (1.0 - self.item.newest_first_share()) * sold;
            for ((waste, held), net) in waste.iter_mut().zip(held).zip(self.stocks.net()) {
                *waste = max(*waste, min(held - oldest, net - sold));
            }
        }
        position.iter_mut().zip(waste).for_each(|(position, waste)| *position -= waste);
    }

    /// Pays for each path's order, and sends it on its way.
    #[inline(always)]
    pub fn order(&mut self, route: &Route, delivery: Delivery, steps: &[f64], money: &mut [f64]) {
        route.pay(&self.item, delivery.ordered, steps, money);
        self.dispatch(route, delivery, steps, money);
    }

    #[inline(always)]
    pub fn dispatch(
        &mut self,
        route: &Route,
        delivery: Delivery,
        steps: &[f64],
        money: &mut [f64],
    ) {
        let now = delivery.ordered;
        if delivery.earliest == delivery.latest {
            return self.send(route, now..delivery.latest, steps, money);
        }
        for kind in 0..self.item.suppliers[route.supplier].schedule.lead_times.len() {
            // Each period reads the paths' lead times from another start.
            let delays = self.delays[route.supplier].iter().cycle().skip(now % steps.len());
            let own = |(&steps, &delay): (&f64, &u8)| {
                if usize::from(delay) == kind { steps } else { 0.0 }
            };
            let own: Vec<_> = steps.iter().zip(delays).map(own).collect();
            let schedule = &self.item.suppliers[route.supplier].schedule;
            self.send(route, now..schedule.arrival(now, schedule.lead_times[kind].0), &own, money);
        }
    }

    /// What comes after the season is left over.
    #[inline(always)]
    fn send(&mut self, route: &Route, way: Range<usize>, steps: &[f64], money: &mut [f64]) {
        let (arrival, end, slot) = (way.end, self.item.demand.periods(), way.end & self.last_slot);
        let expiry = route.life.map_or(0, |life| arrival + life - 1);
        if self.item.horizon_end == HorizonEnd::Stop && arrival >= end {
            let leftover = self.item.leftover_cost() * self.item.costs.discount(end - 1);
            money.iter_mut().zip(steps).for_each(|(money, steps)| *money += leftover * steps);
        } else if way.is_empty() {
            self.stocks.receive_lot(steps.iter().copied(), expiry);
        } else {
            let row = &mut self.pipeline[slot * steps.len()..][..steps.len()];
            match std::mem::replace(&mut self.due[slot], (arrival, expiry)).0 == arrival {
                true => row.iter_mut().zip(steps).for_each(|(due, steps)| *due += steps),
                false => row.copy_from_slice(steps),
            }
        }
    }

    /// Per step that is left at the close of this period.
    #[inline(always)]
    pub fn holding(&self, period: usize) -> f64 {
        let is_last = period + 1 == self.item.demand.periods();
        self.item.costs.holding + if is_last { self.item.leftover_cost() } else { 0.0 }
    }

    /// Meets the period's demand and charges for it.
    #[inline(always)]
    pub fn close(&mut self, period: usize, books: &mut Books) {
        let (costs, share) = (self.item.costs, self.item.shortage.backorder_share());
        let (discount, holding) = (costs.discount(period), self.holding(period));
        let demand = &self.demand[period * books.money.len()..][..books.money.len()];
        let (tail, rows) = (self.tails.get(period), || self.stocks.net().iter().zip(demand));
        if let Some(tail) = tail {
            // The law's shortage stands in for the path's.
            let price =
                discount * (holding + costs.lost_sale * (1.0 - share) + costs.backorder * share);
            for (money, (&net, &demand)) in books.money.iter_mut().zip(rows()) {
                *money += price * (tail.unmet(net) - serve(net, demand, share).unmet);
            }
        }
        if self.unmet_price > 0.0 {
            for (steering, (&net, &demand)) in books.steering.iter_mut().zip(rows()) {
                let unmet =
                    tail.map_or_else(|| serve(net, demand, share).unmet, |tail| tail.unmet(net));
                *steering += discount * self.unmet_price * unmet;
            }
        }
        self.stocks.serve(demand, &mut books.money, |money, served| {
            *money += discount * (holding * served.on_hand() + costs.shortage(served));
        });
        if self.item.shelf_life.is_some() {
            let oldest = 1.0 - self.item.newest_first_share();
            self.stocks
                .sell_from_lots(&demand.iter().map(|steps| oldest * steps).collect::<Vec<_>>());
            let price = discount * (self.item.waste_cost() - holding);
            let waste = books.money.iter_mut().zip(self.stocks.discard(period));
            waste.for_each(|(money, steps)| *money += price * steps);
        }
    }
}
