//! The warehouse and its stores, ready to be played.

use std::cmp::Ordering;

use rayon::prelude::*;

use super::horizon::{Horizon, has_customers, known};
use super::rationing::Ladder;
use super::route::Sizes;
use super::site::{Drain, Site};
use super::store::{Claim, Draws, Relief, Setting, Store};
use super::{Network, Place, tuning};
use crate::demand::{Demand, Paths, stream};
use crate::inventory::{HorizonEnd, Item, Shortage, Supplier, UnmetDemand};
use crate::order::quotes::{Supplied, lot_periods};
use crate::stop::{Stop, Stopped};

pub struct Chain {
    pub horizon: Horizon,
    /// The warehouse. Its drains are what the stores and its own customers take.
    pub depot: Site,
    /// Those that it supplies, in an order that does not depend on the request's.
    pub stores: Vec<Store>,
    /// One for each store, and then one for the warehouse's own customers if it has any.
    pub claims: Vec<Claim>,
    /// The other stores' places in the request, and their orders.
    pub unlinked: Vec<(usize, Vec<i64>)>,
    /// What the stores would draw, and the warehouse's own customers buy.
    pub draws: Demand,
    /// The draws that are expected to lapse because nothing that is ordered today comes in time.
    pub lost_before_delivery: f64,
    /// Per step that a store lacks of a later floor.
    pub floor_price: f64,
    /// Whether the warehouse holds more than the forecasts can use.
    pub is_endless: bool,
    /// By period, as far as they have been needed.
    pub ladders: Vec<Option<Ladder>>,
}

impl Chain {
    pub fn new(network: &Network, stop: &Stop) -> Result<Self, Stopped> {
        let (horizon, warehouse) = (Horizon::new(network), network.warehouse.item);
        let (mut linked, mut others) = (Vec::new(), Vec::new());
        for (index, place) in network.stores.iter().enumerate() {
            match network.link(place) {
                Some(link) => linked.push((index, place, link)),
                None => others.push((index, place)),
            }
        }
        linked.sort_by(|a, b| compare(a.1, b.1));
        let is_endless =
            is_endless(warehouse, linked.iter().map(|(_, place, _)| place.item), &horizon);
        let relief = Relief {
            holding: if is_endless { 0.0 } else { warehouse.costs.holding },
            leftover: horizon.is_season.then_some((
                warehouse.costs.base_price - warehouse.costs.salvage,
                warehouse.costs.salvage,
            )),
        };
        let setting = Setting { horizon: &horizon, relief, shuffles: !network.shared_paths, stop };
        let (mut stores, mut draws) = (Vec::with_capacity(linked.len()), Draws::new(&horizon));
        // A round at a time, so that few sums wait to be added up.
        for round in linked.chunks(tuning::STORES_AT_ONCE * tuning::STORES_AT_ONCE) {
            let prepare = |(group, members): (usize, &[(usize, &Place, usize)])| {
                let (mut own, first) =
                    (Draws::new(&horizon), stores.len() + group * tuning::STORES_AT_ONCE);
                let prepared = (first..).zip(members).map(|(rank, &member)| {
                    let mut random = stream(
                        warehouse.seed ^ member.1.item.seed.rotate_left(32),
                        rank as u64 + 2,
                    );
                    Store::new(member, &setting, &mut random, &mut own)
                });
                Ok((prepared.collect::<Result<Vec<_>, _>>()?, own))
            };
            let groups = round.par_chunks(tuning::STORES_AT_ONCE).enumerate().map(prepare);
            for (prepared, own) in groups.collect::<Result<Vec<_>, Stopped>>()? {
                stores.extend(prepared);
                draws.add(&own);
            }
        }
        let alone = |&(index, place): &(usize, &Place)| {
            let item = &place.item.by_day().unwrap_or_else(|| place.item.clone());
            let quote =
                Supplied { item, options: place.options, warehouse: None }.quote(0, &[], stop)?;
            Ok((index, quote.offers[0].orders.clone()))
        };
        let unlinked = others.par_iter().map(alone).collect::<Result<_, _>>()?;

        let (depot, draws) = depot(network, &horizon, &stores, draws);
        let sizes = stores.iter().map(|store| store.route.sizes);
        let sizes = sizes.chain(has_customers(warehouse).then_some(Sizes::ANY));
        Ok(Self {
            claims: sizes.map(|sizes| Claim::new(sizes, horizon.paths)).collect(),
            lost_before_delivery: lost_before_delivery(&depot),
            floor_price: floor_price(&depot, &stores),
            ladders: (0..horizon.played).map(|_| None).collect(),
            horizon,
            depot,
            stores,
            unlinked,
            draws,
            is_endless,
        })
    }

    /// What the stores would get today if there were enough.
    pub fn requested(&self) -> i64 {
        self.stores.iter().map(|store| store.wish().quantity).sum()
    }

    /// What the warehouse can ship today after this purchase, in whole steps.
    pub fn available(&self, purchase: &[i64]) -> i64 {
        let (item, at_once) = (&self.depot.item, self.depot.received(0..1));
        let instant = item
            .suppliers
            .iter()
            .zip(purchase)
            .filter(|(own, _)| own.schedule.latest_arrival(0) == 0);
        let bought: i64 = instant.map(|(_, quantity)| quantity).sum();
        (item.stock.net() + at_once + bought as f64 + 1e-9).max(0.0) as i64
    }

    /// The warehouse as one item whose demand waits for it. The price of waiting is a first guess,
    /// from which the runs move its levels.
    pub fn as_one_item(&self) -> Item {
        let sites = || self.stores.iter().map(|store| &store.site).chain([&self.depot]);
        let rate = |site: &Site| site.item.demand.mean_per_period();
        let (total, slack) = (sites().map(rate).sum::<f64>(), self.depot.drains[0].slack);
        let price = |site: &Site| {
            let has_floor = site.item.rules.has_floor() && !std::ptr::eq(site, &self.depot);
            let (floor, felt) =
                (if has_floor { self.floor_price } else { 0.0 }, total / (total + slack));
            rate(site) / total * (felt * shortage_price(site) + floor)
        };
        let price = if total > 0.0 { sites().map(price).sum() } else { self.floor_price };
        let mut item = Item { demand: self.draws.clone(), ..self.depot.item.clone() };
        (item.unmet_demand, item.shortage) = (UnmetDemand::Backordered, Shortage::Backordered);
        (item.costs.backorder, item.costs.lost_sale) = (price, price);
        item.stock.on_hand += self.lost_before_delivery.round();
        item
    }
}

/// Before any run has put orders on their way.
fn lost_before_delivery(depot: &Site) -> f64 {
    let next = (0..depot.item.suppliers.len()).filter_map(|own| depot.delivery(own, 0));
    let Some(delivery) = next.min_by_key(|delivery| delivery.earliest) else { return 0.0 };
    let mut position = [depot.item.stock.net() + depot.received(0..1)];
    let held = position[0] + depot.received(1..delivery.latest + 1);
    depot.look_ahead(0, delivery, &mut position);
    (position[0] - held).max(0.0)
}

/// What a step of unmet demand costs in the period in which it arises.
pub fn shortage_price(site: &Site) -> f64 {
    let (costs, share) = (&site.item.costs, site.item.shortage.backorder_share());
    costs.lost_sale * (1.0 - share) + costs.backorder * share + site.unmet_price
}

/// By id, and stores without one by what they are like.
fn compare(a: &Place, b: &Place) -> Ordering {
    let traits = |Item { demand, costs, stock, suppliers, rules, .. }: &Item| {
        let timing = |(own, at): (&Supplier, u32)| {
            f64::from(at)
                * (own.schedule.usual_arrival(0) as f64 + own.least as f64 / 64.0 + own.order_cost)
        };
        let due =
            stock.open_orders.iter().map(|order| order.quantity * (1.5 + order.arrives_in as f64));
        let limits = [rules.min_stock, rules.max_stock, rules.fill_rate, rules.cycle_service_level];
        [
            demand.mean_per_period(),
            demand.deviation_per_period(),
            demand.moments(0).mean,
            costs.holding,
            costs.lost_sale,
            stock.net(),
            due.sum(),
            suppliers.iter().zip(1..).map(timing).sum(),
            limits.into_iter().flatten().sum(),
        ]
    };
    a.id.cmp(&b.id)
        .then_with(|| traits(a.item).partial_cmp(&traits(b.item)).unwrap_or(Ordering::Equal))
}

/// Such stock is no reason to hold more in the stores. A lot that was just bought does not count.
fn is_endless<'a>(
    warehouse: &'a Item,
    stores: impl Iterator<Item = &'a Item>,
    horizon: &Horizon,
) -> bool {
    let periods =
        horizon.by_day.map_or(horizon.played, |calendar| calendar.period_of_day(horizon.played));
    let (mut need, mut rate) = (0.0, 0.0);
    for item in stores.chain([warehouse]) {
        let own = item.demand.periods();
        let span = 0..if item.horizon_end == HorizonEnd::Stop { own } else { own.max(periods) };
        need += item.demand.mean(span.clone())
            + tuning::ENDLESS_DEVIATIONS * item.demand.deviation(span);
        (need, rate) = (need + item.stock.backorders, rate + item.demand.mean_per_period());
    }
    let buyer = Item { demand: known(1, |_| rate), ..warehouse.clone() };
    let lots = (0..buyer.suppliers.len()).map(|supplier| rate * lot_periods(&buyer, supplier));
    warehouse.stock.on_hand >= need + lots.fold(0.0, f64::max)
}

/// The warehouse's site, and all that is asked of it.
fn depot(
    network: &Network,
    horizon: &Horizon,
    stores: &[Store],
    mut draws: Draws,
) -> (Site, Demand) {
    let (mut item, paths) = (horizon.item(network.warehouse.item), horizon.paths);
    let mut random = stream(item.seed, 1);
    let mut own =
        item.demand.resampled(paths, horizon.drawn, !network.shared_paths, &mut random).rows;
    if item.horizon_end == HorizonEnd::Stop && item.demand.periods() < horizon.drawn {
        own[item.demand.periods() * paths..].fill(0.0);
        item.demand = item
            .demand
            .changed(&ended(&item.demand, horizon.drawn), true, |own, end| own * (1.0 - end));
    }
    item.horizon_end = if horizon.is_season { HorizonEnd::Stop } else { HorizonEnd::Continue };
    item.demand = item.demand.part(0..horizon.drawn);
    draws.rows.iter_mut().zip(&own).for_each(|(total, own)| *total += own);
    let all = Demand::from_paths(Paths::from_rows(paths, horizon.drawn, None, |period, row| {
        row.copy_from_slice(&draws.rows[period * paths..][..paths]);
    }));
    let mut site = Site::new(item, own, paths, &mut random);
    let sites = || stores.iter().map(|store| &store.site).chain([&site]);
    let rate = |site: &Site| site.item.demand.mean_per_period();
    let (lost, total) = (
        sites().map(|own| own.lost_share * rate(own)).sum::<f64>(),
        sites().map(rate).sum::<f64>(),
    );
    site.lost_share = if total > 0.0 { lost / total } else { 0.0 };
    let drain = |(period, &slack): (usize, &f64)| {
        let moments = all.moments(period);
        Drain { mean: moments.mean, deviation: moments.variance.sqrt(), slack }
    };
    site.drains = draws.slack.iter().enumerate().map(drain).collect();
    // Today's draws make up for the past, so they do not come again.
    (site, if horizon.is_season { all } else { all.repeating_last(horizon.drawn - 1) })
}

/// 1 for each period after the forecast, up to `end`.
fn ended(demand: &Demand, end: usize) -> Vec<f64> {
    (0..end).map(|period| f64::from(period >= demand.periods())).collect()
}

fn floor_price(depot: &Site, stores: &[Store]) -> f64 {
    let sites = || stores.iter().map(|store| &store.site).chain([depot]);
    let dearest = sites().map(shortage_price).fold(0.0, f64::max);
    let cheapest =
        sites().map(|site| site.item.costs.holding).filter(|&own| own > 0.0).reduce(f64::min);
    // A purchase is held until the next one comes.
    let cycle = |supplier: usize| {
        let first = depot.delivery(supplier, 0)?.ordered;
        Some(depot.delivery(supplier, first + 1)?.ordered - first)
    };
    let cycle = (0..depot.item.suppliers.len()).filter_map(cycle).min().unwrap_or(1);
    let holding = depot.item.costs.holding.max(cheapest.unwrap_or(0.0)) * cycle as f64;
    let price = tuning::FLOOR_OVER_HOLDING * (holding + depot.item.leftover_cost().max(0.0));
    let price = price.max(tuning::FLOOR_OVER_SHORTAGE * dearest);
    let is_strict = sites().all(|site| site.moments(0..site.periods).1 == 0.0)
        || sites().any(|site| site.item.unmet_demand == UnmetDemand::Forbidden);
    (if price > 0.0 { price } else { 1.0 }) * if is_strict { tuning::CERTAIN_FLOOR } else { 1.0 }
}
