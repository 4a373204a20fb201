//! A store's part of a period, and the store played by itself with every wish granted.

use multiversion::multiversion;

use super::horizon::Horizon;
use super::play::Outcome;
use super::route::{Delivery, Route};
use super::site::Books;
use super::store::{Claim, Draws, Store};

impl Store {
    /// Takes in a period's deliveries, orders from its quicker suppliers, and states its claim.
    /// `today` is the shipment if the period is 0.
    #[inline(always)]
    pub fn ask(&mut self, period: usize, today: i64, claim: &mut Claim, books: &mut Books) {
        let Some(turn) = self.turns.get(period).cloned() else { return claim.wish.fill(0.0) };
        self.site.open(period);
        if period == 0 {
            self.order_today(today, claim, books);
        } else {
            for at in turn.reorders.start..turn.own.unwrap_or(turn.reorders.end) {
                self.order_directly(at, claim, books);
            }
        }
        claim.position.copy_from_slice(self.site.stocks.net());
        if let Some(delivery) = turn.delivery {
            self.site.look_ahead(period, delivery, &mut claim.position);
        }
        match turn.own {
            _ if period == 0 => claim.wish.fill(today as f64),
            Some(at) => {
                self.route.wish(&self.site.reorders[at], 0.0, &claim.position, &mut claim.wish)
            }
            None => claim.wish.fill(0.0),
        }
    }

    fn order_today(&mut self, shipment: i64, scratch: &mut Claim, books: &mut Books) {
        for supplier in
            (0..self.site.item.suppliers.len()).filter(|&own| own != self.route.supplier)
        {
            let item = &self.site.item;
            let (route, delivery) =
                (Route::new(item, supplier), Delivery::new(&item.suppliers[supplier].schedule, 0));
            scratch.wish.fill(self.offers[self.offer(shipment)].orders[supplier] as f64);
            self.site.order(&route, delivery, &scratch.wish, &mut books.money);
        }
    }

    fn order_directly(&mut self, at: usize, scratch: &mut Claim, books: &mut Books) {
        let (site, reorder) = (&self.site, &self.site.reorders[at]);
        let Some(delivery) = site.delivery(reorder.supplier, reorder.period) else { return };
        let route = Route::new(&site.item, reorder.supplier);
        scratch.position.copy_from_slice(site.stocks.net());
        site.look_ahead(reorder.period, delivery, &mut scratch.position);
        route.wish(reorder, 0.0, &scratch.position, &mut scratch.wish);
        self.site.order(&route, delivery, &scratch.wish, &mut books.money);
    }

    /// Is sent what was granted, orders from its slower suppliers, and sells. `floor_price` is
    /// charged on each step that it was refused below its floor.
    #[inline(always)]
    pub fn sell(&mut self, period: usize, floor_price: f64, claim: &mut Claim, books: &mut Books) {
        let Some(turn) = self.turns.get(period).cloned() else { return };
        if let Some(delivery) = turn.delivery.filter(|own| own.ordered == period) {
            self.site.order(&self.route, delivery, &claim.granted, &mut books.money);
        }
        if let Some(at) = turn.own.filter(|_| period > 0) {
            let reorder = &self.site.reorders[at];
            if reorder.usual.floor > f64::MIN {
                for (path, steering) in books.steering.iter_mut().enumerate() {
                    let lacking =
                        claim.sizes.up(reorder.on_path(path).floor - claim.position[path]);
                    *steering += floor_price
                        * (lacking.min(claim.wish[path]) - claim.granted[path]).max(0.0);
                }
            }
            for at in at + 1..turn.reorders.end {
                self.order_directly(at, claim, books);
            }
        }
        self.site.close(period, books);
    }

    /// The last shipments of a run answer for the periods until the next could arrive.
    #[inline(always)]
    pub fn sell_on(&mut self, from: usize, books: &mut Books) {
        for period in from..self.covered_until(from - 1) {
            self.site.open(period);
            self.site.close(period, books);
        }
    }

    /// Adds what it would draw.
    pub fn draw(&mut self, horizon: &Horizon, draws: &mut Draws) {
        let (paths, mut slack) = (horizon.paths, 0.0);
        let mut position = 0.0;
        with_plenty(self, self.wish().quantity, horizon.drawn, &mut |store, period, claim| {
            position = if period == 0 { claim.position[0] } else { position };
            let row = draws.rows[period * paths..].iter_mut();
            row.zip(&claim.wish).for_each(|(total, wish)| *total += wish);
            if let Some(levels) = store.turns[period].own.map(|at| &store.site.reorders[at].usual) {
                let held = claim.position.iter().chain(&claim.wish).sum::<f64>() / paths as f64;
                // A surplus at one store covers nothing at another.
                let usual = levels.target.max(levels.floor) + claim.sizes.pack;
                let (demand, _) = store.site.moments(period..store.covered_until(period));
                slack = (held.min(usual) - demand).max(0.0);
            }
            draws.slack[period] += slack;
        });
        self.position = position;
    }

    /// What the engine's price of this shipment comes to on the paths, in a run of so many periods.
    pub fn cost_with_plenty(&mut self, shipment: i64, periods: usize) -> Outcome {
        std::mem::swap(&mut self.site.item.costs, &mut self.relieved);
        let mut books = with_plenty(self, shipment, periods, &mut |_, _, _| {});
        self.sell_on(periods, &mut books);
        std::mem::swap(&mut self.site.item.costs, &mut self.relieved);
        books.mean(false)
    }
}

#[multiversion(targets = "simd")]
fn with_plenty(
    store: &mut Store,
    shipment: i64,
    periods: usize,
    watch: &mut dyn FnMut(&Store, usize, &Claim),
) -> Books {
    let paths = store.site.paths();
    let (mut claim, mut books) = (Claim::new(store.route.sizes, paths), Books::new(paths));
    store.site.restart();
    for period in 0..periods.min(store.turns.len()) {
        store.ask(period, shipment, &mut claim, &mut books);
        watch(store, period, &claim);
        claim.granted.copy_from_slice(&claim.wish);
        store.sell(period, 0.0, &mut claim, &mut books);
    }
    books
}
