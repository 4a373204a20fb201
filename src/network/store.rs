//! A store as the network sees it: its offers for today, and its routine for later.

use std::ops::Range;

use rand_pcg::Pcg64;

use super::horizon::Horizon;
use super::route::{Delivery, Route, Sizes};
use super::site::Site;
use super::{Place, tuning};
use crate::inventory::{Costs, HorizonEnd, Item, Supplier};
use crate::order::quotes::{Offer, Reorder, StoreQuote, Supplied};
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
    /// From the warehouse.
    pub route: Route,
    /// Ascending from no shipment to its wish.
    pub offers: Vec<Offer>,
    /// Its costs beyond what the same stock would cost at the warehouse.
    pub relieved: Costs,
    /// The length of its forecast.
    pub forecast: usize,
    /// Before today's shipment.
    pub position: f64,
    pub site: Site,
    /// By period.
    pub(super) turns: Vec<Turn>,
}

/// A store's orders in one period.
#[derive(Clone)]
pub struct Turn {
    /// The places of its reorders, and that of the warehouse's among them.
    pub reorders: Range<usize>,
    pub own: Option<usize>,
    /// Its next shipment.
    pub delivery: Option<Delivery>,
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
            let all = routine.iter_mut().flat_map(Reorder::all_levels);
            all.for_each(|levels| levels.floor = levels.floor.max(levels.trigger));
        }

        let (own, beyond) = (place.item.costs, item.costs);
        let per_period = if relieved.costs.holding > 0.0 {
            beyond.holding / relieved.costs.holding
        } else {
            1.0
        };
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
        let turn = |period: usize| {
            let reorders = site.reorders_in(period);
            let own = reorders.clone().find(|&at| site.reorders[at].supplier == link);
            Turn { reorders, own, delivery: site.delivery(link, period) }
        };
        let (route, turns) = (
            Route::new(&site.item, link),
            (0..site.periods.min(horizon.drawn)).map(turn).collect(),
        );
        let mut store =
            Self { index, route, offers, relieved: beyond, forecast, position: 0.0, site, turns };
        store.draw(horizon, draws);
        store.site.shorten(horizon.played, kept);
        store.turns.truncate(horizon.played);
        store.turns.shrink_to_fit();
        Ok(store)
    }

    pub fn terms(&self) -> &Supplier {
        &self.site.item.suppliers[self.route.supplier]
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
        orders[self.route.supplier] = shipment;
        orders
    }

    /// The period by which a shipment after `period` would arrive, or its selling ends.
    pub fn covered_until(&self, period: usize) -> usize {
        let next = self.site.delivery(self.route.supplier, period + 1);
        next.map_or(usize::MAX, |next| next.usual).min(self.site.periods)
    }
}
