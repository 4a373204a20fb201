//! A store as the network sees it: its offers for today, and its routine for later.

use rand_pcg::Pcg64;

use super::horizon::Horizon;
use super::site::{Books, Site, Sizes};
use super::{Place, tuning};
use crate::inventory::{HorizonEnd, Item, Supplier};
use crate::order::quotes::{Offer, StoreQuote, Supplied};
use crate::stop::{Stop, Stopped};

/// What the warehouse saves on a step that it ships.
#[derive(Clone, Copy)]
pub struct Relief {
    /// Per period.
    pub holding: f64,
    /// If the step would be left there at the season's end: its cost, and the salvage within that.
    pub leftover: Option<(f64, f64)>,
}

/// A place's call on the warehouse's stock in one period, on each path.
pub struct Claim {
    pub sizes: Sizes,
    pub position: Vec<f64>,
    pub wish: Vec<f64>,
    pub granted: Vec<f64>,
}

impl Claim {
    pub fn new(sizes: Sizes, paths: usize) -> Self {
        let row = || vec![0.0; paths];
        Self { sizes, position: row(), wish: row(), granted: row() }
    }
}

pub struct Store {
    /// Its place in the request.
    pub index: usize,
    /// The warehouse among its suppliers.
    pub link: usize,
    /// Ascending from no shipment to its wish.
    pub offers: Vec<Offer>,
    /// What a step costs per period here beyond what it does at the warehouse.
    pub keeping: f64,
    /// The length of its forecast.
    pub forecast: usize,
    /// Before today's shipment.
    pub position: f64,
    pub site: Site,
}

/// What stores would draw if the warehouse never ran short.
pub struct Draws {
    /// By period and path.
    pub rows: Vec<f64>,
    /// By period: the stock that stores expect to have left just before a delivery.
    pub slack: Vec<f64>,
}

impl Draws {
    pub fn new(horizon: &Horizon) -> Self {
        Self { rows: vec![0.0; horizon.drawn * horizon.paths], slack: vec![0.0; horizon.drawn] }
    }

    pub fn add(&mut self, other: &Self) {
        let own = self.rows.iter_mut().chain(&mut self.slack);
        own.zip(other.rows.iter().chain(&other.slack)).for_each(|(own, other)| *own += other);
    }
}

impl Relief {
    /// Clark and Scarf's echelon costs. Stock that may have come from another supplier keeps its own.
    fn apply(self, item: &mut Item) {
        if item.suppliers.len() > 1 {
            return;
        }
        let (own, costs) = (item.costs.holding, &mut item.costs);
        costs.holding = (own - self.holding).max(tuning::LEAST_HOLDING_SHARE * own);
        let saved = own - costs.holding;
        // A shortage that costs nothing is left to the store's floors.
        for price in [&mut costs.lost_sale, &mut costs.backorder] {
            *price += if *price > 0.0 { saved } else { 0.0 };
        }
        if let Some((_, salvage)) = self.leftover {
            costs.salvage = costs.base_price - (salvage - costs.salvage).max(0.0);
        }
    }
}

/// What all stores are prepared with.
pub struct Setting<'a> {
    pub horizon: &'a Horizon,
    /// Per caller's period.
    pub relief: Relief,
    pub shuffles: bool,
    pub stop: &'a Stop,
}

impl Store {
    /// Adds what it would draw to `draws`.
    pub fn new(
        (index, place, link): (usize, &Place, usize),
        setting: &Setting,
        random: &mut Pcg64,
        draws: &mut Draws,
    ) -> Result<Self, Stopped> {
        let (horizon, mut relieved) = (setting.horizon, place.item.clone());
        setting.relief.apply(&mut relieved);
        let mut item = horizon.item(&relieved);
        let sells_until = |shipping: usize| {
            let (schedule, forecast) = (&item.suppliers[link].schedule, item.demand.periods());
            let next = schedule.next_order(shipping).map(|day| schedule.usual_arrival(day));
            let last = || forecast.max(schedule.latest_arrival(shipping - 1) + 1);
            let end = next.unwrap_or_else(last).min(shipping + tuning::LONGEST_TAIL);
            if item.horizon_end == HorizonEnd::Stop { end.min(forecast) } else { end }
        };
        let (drawn, kept) = (sells_until(horizon.drawn), sells_until(horizon.played));
        let paths = item.demand.resampled(horizon.paths, drawn.max(kept), setting.shuffles, random);
        let quote = |item: &Item, until: usize| {
            let supplied = Supplied { item, options: place.options, warehouse: Some(link) };
            supplied.quote(until, if until > 0 { &paths.origins } else { &[] }, setting.stop)
        };
        let StoreQuote { mut offers, mut routine, unmet_price } = quote(&item, horizon.drawn)?;
        // Today's shipment is priced in the store's own periods, whatever the others' are.
        if relieved.days_to_plan().is_some() != horizon.by_day.is_some() {
            offers = quote(&relieved.by_day().unwrap_or_else(|| relieved.clone()), 0)?.offers;
        }
        // The warehouse must not count on a store to absorb its shortages if that has a target.
        if unmet_price > 0.0 {
            let all = routine.iter_mut().flat_map(|reorder| &mut reorder.levels);
            all.for_each(|levels| levels.floor = levels.floor.max(levels.trigger));
        }

        let (keeping, own) = (item.costs.holding, place.item.costs);
        let per_period =
            if relieved.costs.holding > 0.0 { keeping / relieved.costs.holding } else { 1.0 };
        item.costs.holding = own.holding * per_period;
        item.costs.lost_sale = own.lost_sale;
        if relieved.costs.backorder > 0.0 {
            item.costs.backorder *= own.backorder / relieved.costs.backorder;
        }
        if let Some((leftover, _)) = setting.relief.leftover.filter(|_| item.suppliers.len() == 1) {
            item.costs.salvage -= leftover;
        }
        let forecast = item.demand.periods();
        let mut site = Site::new(item, paths.rows, horizon.paths, random);
        (site.reorders, site.unmet_price) = (routine, unmet_price);
        let mut store = Self { index, link, offers, keeping, forecast, position: 0.0, site };
        store.draw(horizon, draws);
        store.site.shorten(horizon.played, kept);
        Ok(store)
    }

    pub fn terms(&self) -> &Supplier {
        &self.site.item.suppliers[self.link]
    }

    pub fn wish(&self) -> &Offer {
        &self.offers[self.offers.len() - 1]
    }

    /// The smallest shipment that keeps its floors as well as any.
    pub fn floor(&self) -> i64 {
        self.offers.iter().find(|offer| offer.shortfall == 0.0).map_or(0, |offer| offer.quantity)
    }

    /// The first offer of this quantity or more.
    pub fn offer(&self, quantity: i64) -> usize {
        self.offers.partition_point(|offer| offer.quantity < quantity).min(self.offers.len() - 1)
    }

    /// A figure of the offers by their places, read between the two around this quantity.
    pub fn between(&self, quantity: i64, figure: impl Fn(usize) -> f64) -> f64 {
        let high = self.offer(quantity);
        let low = high.saturating_sub(1);
        let [from, to] = [low, high].map(|offer| self.offers[offer].quantity);
        figure(high)
            + (to - quantity) as f64 / (to - from).max(1) as f64 * (figure(low) - figure(high))
    }

    pub fn at(&self, quantity: i64, figure: fn(&Offer) -> f64) -> f64 {
        self.between(quantity, |offer| figure(&self.offers[offer]))
    }

    /// The largest shipment of at most `most`. Beside other suppliers, it must have been priced.
    pub fn round_down(&self, most: i64) -> i64 {
        match self.site.item.suppliers.len() {
            1 => self.terms().round_down(most),
            _ => self
                .offers
                .iter()
                .map(|offer| offer.quantity)
                .rfind(|&own| own <= most)
                .unwrap_or(0),
        }
    }

    /// Its orders from all its suppliers, with this shipment.
    pub fn orders(&self, shipment: i64) -> Vec<i64> {
        let mut orders = self.offers[self.offer(shipment)].orders.clone();
        orders[self.link] = shipment;
        orders
    }

    /// The period by which a shipment after `period` would arrive, or its selling ends.
    pub fn covered_until(&self, period: usize) -> usize {
        let next = self.site.delivery(self.link, period + 1);
        next.map_or(usize::MAX, |next| next.usual).min(self.site.periods)
    }

    /// Takes in a period's deliveries, orders from its quicker suppliers, and states its claim.
    /// `today` is the shipment if the period is 0.
    #[inline(always)]
    pub fn ask(&mut self, period: usize, today: i64, claim: &mut Claim, books: &mut Books) {
        claim.wish.fill(0.0);
        if period >= self.site.periods {
            return;
        }
        self.site.open(period);
        let mut reorders = self.site.reorders_in(period);
        let own = reorders.clone().find(|&at| self.site.reorders[at].supplier == self.link);
        reorders.end = own.unwrap_or(reorders.end);
        match period {
            0 => self.order_today(today, claim, books),
            _ => reorders.for_each(|at| self.order_directly(at, claim, books)),
        }
        claim.position.copy_from_slice(self.site.stocks.net());
        if let Some(delivery) = self.site.delivery(self.link, period) {
            self.site.look_ahead(period, delivery, &mut claim.position);
        }
        match own {
            _ if period == 0 => claim.wish.fill(today as f64),
            Some(at) => {
                self.site.wish(&self.site.reorders[at], 0.0, &claim.position, &mut claim.wish)
            }
            None => claim.wish.fill(0.0),
        }
    }

    fn order_today(&mut self, shipment: i64, scratch: &mut Claim, books: &mut Books) {
        let offer = self.offer(shipment);
        for supplier in (0..self.site.item.suppliers.len()).filter(|&own| own != self.link) {
            scratch.wish.fill(self.offers[offer].orders[supplier] as f64);
            self.site.pay(0, supplier, &scratch.wish, &mut books.money);
            self.site.dispatch(0, supplier, &scratch.wish, &mut books.money);
        }
    }

    fn order_directly(&mut self, at: usize, scratch: &mut Claim, books: &mut Books) {
        let (site, reorder) = (&self.site, &self.site.reorders[at]);
        let (period, supplier) = (reorder.period, reorder.supplier);
        let Some(delivery) = site.delivery(supplier, period) else { return };
        scratch.position.copy_from_slice(site.stocks.net());
        site.look_ahead(period, delivery, &mut scratch.position);
        site.wish(reorder, 0.0, &scratch.position, &mut scratch.wish);
        site.pay(period, supplier, &scratch.wish, &mut books.money);
        self.site.dispatch(period, supplier, &scratch.wish, &mut books.money);
    }

    /// Is sent what was granted, orders from its slower suppliers, and sells. `floor_price` is
    /// charged on each step that it was refused below its floor.
    #[inline(always)]
    pub fn sell(&mut self, period: usize, floor_price: f64, claim: &mut Claim, books: &mut Books) {
        if period >= self.site.periods {
            return;
        }
        let reorders = self.site.reorders_in(period);
        let own = reorders.clone().find(|&at| self.site.reorders[at].supplier == self.link);
        if period == 0 || own.is_some() {
            self.site.pay(period, self.link, &claim.granted, &mut books.money);
            self.site.dispatch(period, self.link, &claim.granted, &mut books.money);
        }
        if let Some(at) = own.filter(|_| period > 0) {
            let reorder = &self.site.reorders[at];
            if reorder.usual().floor > f64::MIN {
                for (path, steering) in books.steering.iter_mut().enumerate() {
                    let lacking =
                        claim.sizes.up(reorder.on_path(path).floor - claim.position[path]);
                    *steering += floor_price
                        * (lacking.min(claim.wish[path]) - claim.granted[path]).max(0.0);
                }
            }
            (at + 1..reorders.end).for_each(|at| self.order_directly(at, claim, books));
        }
        self.site.close(period, books);
    }

    /// Plays the store with every wish granted.
    fn draw(&mut self, horizon: &Horizon, draws: &mut Draws) {
        let (paths, wish) = (horizon.paths, self.wish().quantity);
        let mut claim = Claim::new(Sizes::of(self.terms()), paths);
        let mut books = Books { money: vec![0.0; paths], steering: vec![0.0; paths] };
        let mut slack = 0.0;
        for (period, row) in draws.rows.chunks_exact_mut(paths).enumerate().take(self.site.periods)
        {
            self.ask(period, wish, &mut claim, &mut books);
            self.position = if period == 0 { claim.position[0] } else { self.position };
            claim.granted.copy_from_slice(&claim.wish);
            row.iter_mut().zip(&claim.wish).for_each(|(total, wish)| *total += wish);
            let reorders = &self.site.reorders[self.site.reorders_in(period)];
            if let Some(levels) =
                reorders.iter().find(|own| own.supplier == self.link).map(|own| own.usual())
            {
                let held = claim.position.iter().chain(&claim.wish).sum::<f64>() / paths as f64;
                // A surplus at one store covers nothing at another.
                let usual = levels.target.max(levels.floor) + claim.sizes.pack;
                let (demand, _) = self.site.moments(period..self.covered_until(period));
                slack = (held.min(usual) - demand).max(0.0);
            }
            draws.slack[period] += slack;
            self.sell(period, 0.0, &mut claim, &mut books);
        }
    }
}
