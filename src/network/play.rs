//! Plays today's decision, and every place's routine after it, on all paths side by side.

use multiversion::multiversion;

use super::chain::Chain;
use super::rationing::{AMPLE, Supply, passed_with};
use super::route::{Delivery, Route};
use super::site::Books;
use super::tuning;
use crate::order::quotes::Remainder;
use crate::simd::{fold, max};
use crate::stop::Stop;

/// What to play.
#[derive(Clone, Copy)]
pub struct Run<'a> {
    /// By the warehouse's suppliers.
    pub purchase: &'a [i64],
    /// By store.
    pub shipments: &'a [i64],
    /// How far the warehouse's later levels are raised.
    pub notches: i64,
    /// Steps that the warehouse has today beyond its stock.
    pub windfall: f64,
    pub periods: usize,
    pub remainder: Option<&'a Remainder>,
    pub stop: &'a Stop,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Outcome {
    pub money: f64,
    /// What nobody pays, and steers to floors and average fill rates.
    pub steering: f64,
    /// Whether on any path a later wish was cut, or the warehouse's own customers went without.
    pub was_short: bool,
}

impl Outcome {
    pub fn objective(&self) -> f64 {
        self.money + self.steering
    }
}

/// One period at the warehouse. The rows are by path.
#[derive(Default)]
pub struct Day {
    /// What the stores ask for, and what they get.
    pub asked: Vec<f64>,
    pub shipped: Vec<f64>,
    /// Its net stock after shipping, before its own customers buy.
    pub left: Vec<f64>,
    /// Each order that it places: the supplier and the steps.
    pub orders: Vec<(usize, Vec<f64>)>,
}

impl Books {
    pub fn mean(&self, was_short: bool) -> Outcome {
        let mean =
            |row: &[f64]| fold([row; 3], 0.0, |value, _, _| value, |a, b| a + b) / row.len() as f64;
        Outcome { money: mean(&self.money), steering: mean(&self.steering), was_short }
    }
}

#[inline(always)]
fn add(totals: &mut [f64], row: &[f64]) {
    totals.iter_mut().zip(row).for_each(|(total, value)| *total += value);
}

impl Chain {
    /// `diary` gets an entry for each period.
    pub fn play(&mut self, run: Run, diary: Option<&mut Vec<Day>>) -> Outcome {
        play(self, run, diary)
    }

    /// The warehouse's orders of a period.
    #[inline(always)]
    fn buy(&mut self, run: &Run, period: usize, day: &mut Day, books: &mut Books) {
        let (depot, paths) = (&mut self.depot, day.asked.len());
        day.orders.clear();
        if period == 0 {
            for (supplier, &quantity) in
                run.purchase.iter().enumerate().filter(|(_, own)| **own > 0)
            {
                let steps = vec![quantity as f64; paths];
                let delivery = Delivery::new(&depot.item.suppliers[supplier].schedule, 0);
                depot.order(&Route::new(&depot.item, supplier), delivery, &steps, &mut books.money);
                day.orders.push((supplier, steps));
            }
            return;
        }
        // The levels allow for a period's mean draws, where this period's are already known.
        let usual = depot.drains[period].mean - depot.item.demand.moments(period).mean;
        let remainder = run.remainder.filter(|remainder| remainder.period == period);
        let mut is_priced = remainder.is_none();
        for at in depot.reorders_in(period) {
            let (reorder, supplier) = (&depot.reorders[at], depot.reorders[at].supplier);
            let Some(delivery) = depot.delivery(supplier, period) else { continue };
            let (route, mut steps) = (Route::new(&depot.item, supplier), vec![0.0; paths]);
            let held = depot.stocks.net().iter().zip(&day.asked);
            let mut position: Vec<_> = held.map(|(net, asked)| net - asked + usual).collect();
            depot.look_ahead(period, delivery, &mut position);
            let takes_over =
                remainder.filter(|own| !is_priced && own.suppliers.contains(&supplier));
            let notches = if takes_over.is_some() { 0.0 } else { run.notches as f64 };
            route.wish(reorder, notches, &position, &mut steps);
            if let Some(remainder) = takes_over {
                let discount = depot.item.costs.discount(period);
                for (path, money) in books.money.iter_mut().enumerate() {
                    *money += discount * remainder.cost(path, position[path] + steps[path]);
                }
                is_priced = true;
            }
            // Orders that come after the run only tell the rationing what to expect.
            if takes_over.is_some() || delivery.usual < run.periods || run.remainder.is_none() {
                route.pay(&depot.item, period, &steps, &mut books.money);
            }
            depot.dispatch(&route, delivery, &steps, &mut books.money);
            day.orders.push((supplier, steps));
        }
    }

    /// Grants every wish, or rations where a path is short now or will be before more comes.
    #[inline(always)]
    fn share_out(&mut self, period: usize, asked: &[f64]) {
        let paths = asked.len();
        let mut asked = asked.to_vec();
        if let Some(own) = self.claims.get_mut(self.stores.len()) {
            let wanted =
                passed_with(tuning::OWN_SHORTAGE, self.depot.moments(period..period + 1)).ceil();
            own.wish.fill(wanted);
            asked.iter_mut().for_each(|asked| *asked += wanted);
        }
        let ladder = self.ladders[period].take().unwrap_or_else(|| self.ladder(period));
        let stock: Vec<_> = self.depot.stocks.net().iter().map(|&net| max(net, 0.0)).collect();
        let (mut coming, mut from) = (self.depot.stocks.net().to_vec(), period + 1);
        let mut tightest: Vec<_> =
            stock.iter().zip(&asked).map(|(stock, asked)| stock - asked).collect();
        let mut supply = Supply { stock, in_stretch: vec![AMPLE; paths], stretch: vec![0; paths] };
        for (index, stretch) in (0..).zip(&ladder.stretches).skip(1) {
            let received = self.depot.received(period + 1..stretch.last + 1);
            (from..=stretch.last)
                .filter_map(|own| self.depot.due(own))
                .for_each(|due| add(&mut coming, due));
            from = stretch.last + 1;
            let (in_stretch, chosen) =
                (&mut supply.in_stretch[..paths], &mut supply.stretch[..paths]);
            let (coming, asked, tightest) =
                (&coming[..paths], &asked[..paths], &mut tightest[..paths]);
            for path in 0..paths {
                let spare = coming[path] + received - asked[path] - stretch.later_draws;
                let is_tighter = (spare < tightest[path]) & (spare < stretch.margin);
                in_stretch[path] =
                    if is_tighter { max(coming[path] + received, 0.0) } else { in_stretch[path] };
                chosen[path] = if is_tighter { index } else { chosen[path] };
                tightest[path] = if is_tighter { spare } else { tightest[path] };
            }
        }
        if tightest.iter().any(|&spare| spare < 0.0) || supply.stretch.iter().any(|&own| own > 0) {
            ladder.ration(&mut self.claims, &supply);
        } else {
            self.claims.iter_mut().for_each(|claim| claim.granted.copy_from_slice(&claim.wish));
        }
        self.ladders[period] = Some(ladder);
    }
}

#[multiversion(targets = "simd")]
fn play(chain: &mut Chain, run: Run, mut diary: Option<&mut Vec<Day>>) -> Outcome {
    let paths = chain.horizon.paths;
    let mut books = Books::new(paths);
    let (mut day, mut was_short) =
        (Day { asked: vec![0.0; paths], shipped: vec![0.0; paths], ..Day::default() }, false);
    chain.depot.restart();
    chain.depot.stocks.receive(run.windfall);
    chain.stores.iter_mut().for_each(|store| store.site.restart());
    for period in 0..run.periods {
        if run.stop.is_set() {
            return Outcome::default();
        }
        chain.depot.open(period);
        day.asked.fill(0.0);
        for ((store, claim), &today) in
            chain.stores.iter_mut().zip(&mut chain.claims).zip(run.shipments)
        {
            store.ask(period, today, claim, &mut books);
            add(&mut day.asked, &claim.wish);
        }
        chain.buy(&run, period, &mut day, &mut books);
        if period == 0 {
            chain.claims.iter_mut().for_each(|claim| claim.granted.copy_from_slice(&claim.wish));
        } else {
            chain.share_out(period, &day.asked);
        }
        day.shipped.fill(0.0);
        for (store, claim) in chain.stores.iter_mut().zip(&mut chain.claims) {
            add(&mut day.shipped, &claim.granted);
            store.sell(period, chain.floor_price, claim, &mut books);
        }
        let depot = &mut chain.depot;
        depot.stocks.receive_each(day.shipped.iter().map(|steps| -steps));
        let mut own = depot.stocks.net().iter().zip(depot.demand(period));
        was_short = was_short || day.shipped != day.asked || own.any(|(net, demand)| net < demand);
        if let Some(diary) = &mut diary {
            let (left, orders) = (depot.stocks.net().to_vec(), std::mem::take(&mut day.orders));
            diary.push(Day {
                asked: day.asked.clone(),
                shipped: day.shipped.clone(),
                left,
                orders,
            });
        }
        depot.close(period, &mut books);
    }
    for store in &mut chain.stores {
        store.sell_on(run.periods, &mut books);
    }
    books.mean(was_short)
}
