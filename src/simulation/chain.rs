//! A warehouse and its stores in one period. The stores ask, the warehouse orders, and it ships what
//! it can. What it cannot ship is not owed.

use std::ops::Range;
use std::sync::Arc;

use rayon::prelude::*;

use super::policy::{ItemPolicy, OrderRule};
use super::setup::Role;
use super::shelf::Shelf;
use crate::demand::{Demand, Drawing, Law};
use crate::inventory::{
    CustomerOrders, HorizonEnd, Item, OrderDays, Schedule, Served, Shortage, Supplier, Transit,
    UnmetDemand, forecast_horizon,
};
use crate::network::{self, Network, Place};
use crate::order::{self, Options};
use crate::stop::{Stop, Stopped};

pub struct Chain {
    /// Among the simulation's items: the warehouse, then its stores.
    pub places: Range<usize>,
    /// What the stores call the warehouse among their suppliers.
    pub warehouse_id: String,
    pub shared_paths: bool,
}

/// The mean and the variance of what is asked of a warehouse in one period.
type Draw = [f64; 2];

impl Chain {
    /// Places one period's orders on the chain's open shelves, which have these policies.
    pub(super) fn order(
        &self,
        policies: &[ItemPolicy],
        shelves: &mut [Shelf],
        stop: &Stop,
    ) -> Result<(), Stopped> {
        let (Some((own, policies)), Some((warehouse, stores))) =
            (policies.split_first(), shelves.split_first_mut())
        else {
            return Ok(());
        };
        match own.rule {
            OrderRule::Network(options) => {
                self.order_together((warehouse, options), stores, policies, stop)?;
            }
            OrderRule::Warehouse { options, service_level } => {
                let draws = order_by_engine(stores, policies, warehouse, stop)?;
                if let Some(item) = warehouse.item_now() {
                    let item = facing(item, asked_of(stores), &draws, service_level);
                    warehouse.follow(&order::recommend(&item, &options, stop)?);
                }
            }
            _ => {
                for (policy, store) in policies.iter().zip(stores.iter_mut()) {
                    policy.order(store, store.position(), stop)?;
                }
                let mut position = warehouse.position() - asked_of(stores);
                if let OrderRule::Cover(periods) = own.rule {
                    let supplied = stores.iter().filter(|store| store.link().is_some());
                    position -= supplied.map(|store| store.expected_demand(periods)).sum::<f64>();
                }
                own.order(warehouse, position, stop)?;
            }
        }
        ship(warehouse, stores);
        Ok(())
    }

    fn order_together(
        &self,
        (warehouse, options): (&mut Shelf, Options),
        stores: &mut [Shelf],
        policies: &[ItemPolicy],
        stop: &Stop,
    ) -> Result<(), Stopped> {
        // At a season's end, nothing can reach a store in time any more.
        let is_in_reach = |item: &Item| item.quickest_arrival() < item.demand.periods();
        let today =
            |store: &Shelf| stop.check().map(|()| Some(store.item_today()).filter(is_in_reach));
        let items: Vec<_> = stores.par_iter().map(today).collect::<Result<_, _>>()?;
        let mut own = warehouse.item_today();
        if !is_in_reach(&own) {
            own.suppliers.iter_mut().for_each(|supplier| supplier.schedule = never());
        }
        let places = items.iter().zip(policies).filter_map(|(item, policy)| {
            Some(Place { id: None, item: item.as_ref()?, options: policy.rule.options()? })
        });
        let network = Network {
            warehouse: Place { id: Some(&self.warehouse_id), item: &own, options },
            stores: places.collect(),
            shared_paths: self.shared_paths,
        };
        if network.stores.is_empty() {
            warehouse.follow(&order::recommend(&own, &options, stop)?);
            return Ok(());
        }
        let decision = network::decide(&network, stop)?;
        warehouse.place_each(&own.suppliers, &decision.purchase);
        let planned =
            stores.iter_mut().zip(&items).filter_map(|(store, item)| Some((store, item.as_ref()?)));
        for ((store, item), quantities) in planned.zip(&decision.stores) {
            store.place_each(&item.suppliers, quantities);
        }
        Ok(())
    }
}

impl Shelf<'_> {
    /// The warehouse among a store's suppliers.
    fn link(&self) -> Option<usize> {
        match self.source.role {
            Role::Store { warehouse } => Some(warehouse),
            Role::Alone | Role::Warehouse { .. } => None,
        }
    }

    fn place_each(&mut self, suppliers: &[Supplier], quantities: &[i64]) {
        for (supplier, own) in self.item().suppliers.iter().enumerate() {
            let found = suppliers.iter().zip(quantities).find(|(terms, _)| terms.id == own.id);
            self.place(supplier, found.map_or(0, |(_, &quantity)| quantity));
        }
    }
}

fn never() -> Schedule {
    Schedule {
        lead_times: vec![(0, 1.0)],
        transit: Transit::Periods,
        order_days: OrderDays::Listed(Vec::new()),
        open_days: None,
        working_days: None,
    }
}

fn asked_of(stores: &[Shelf]) -> f64 {
    stores.iter().map(|store| store.asked as f64).sum()
}

/// Each store orders as if the warehouse had plenty. Gives what they are expected to ask for in each
/// period after today: on an order day, the demand between that delivery and the next.
fn order_by_engine(
    stores: &mut [Shelf],
    policies: &[ItemPolicy],
    warehouse: &Shelf,
    stop: &Stop,
) -> Result<Vec<Draw>, Stopped> {
    let left = warehouse.source.season_end.map(|end| end - warehouse.period);
    let periods = left.unwrap_or_else(|| 1 + forecast_horizon(&warehouse.item().suppliers));
    let order = |(store, policy): (&mut Shelf, &ItemPolicy)| {
        stop.check()?;
        let item = store.item_today();
        if let Some(options) = policy.rule.options().filter(|_| store.can_order_anywhere()) {
            store.follow(&order::recommend(&item, &options, stop)?);
        }
        let id = store.link().map(|link| &store.item().suppliers[link].id);
        let terms = item.suppliers.iter().find(|supplier| Some(&supplier.id) == id);
        Ok(terms.map_or(Vec::new(), |terms| draws_of(&item, &terms.schedule, periods)))
    };
    let each: Vec<_> = stores.par_iter_mut().zip(policies).map(order).collect::<Result<_, _>>()?;
    let mut all = vec![[0.0; 2]; periods];
    for draws in each {
        all.iter_mut().zip(draws).for_each(|(sum, own)| *sum = [sum[0] + own[0], sum[1] + own[1]]);
    }
    Ok(all)
}

fn draws_of(store: &Item, schedule: &Schedule, periods: usize) -> Vec<Draw> {
    let stops = store.horizon_end == HorizonEnd::Stop;
    let end = if stops { store.demand.periods() } else { usize::MAX };
    let draw = |period: usize| {
        if period == 0 || !schedule.takes_orders(period) {
            return [0.0; 2];
        }
        let first = schedule.usual_arrival(period).min(end);
        let next = schedule.next_order(period + 1).map(|next| schedule.usual_arrival(next));
        let window = first..next.unwrap_or(store.demand.periods()).clamp(first, end);
        [store.demand.mean(window.clone()), store.demand.deviation(window).powi(2)]
    };
    (0..periods).map(draw).collect()
}

/// A warehouse as it plans for itself. Its demand is what the stores have `asked` for today, their
/// later `draws` and its own customers'. A store that goes short asks again, as if it were owed.
fn facing(mut warehouse: Item, asked: f64, draws: &[Draw], service_level: f64) -> Item {
    let law = |(period, &[mean, variance]): (usize, &Draw)| {
        let (own, today) =
            (warehouse.demand.moments(period), if period == 0 { asked } else { 0.0 });
        Arc::new(Law::counts(today + mean + own.mean, variance + own.variance))
    };
    let drawing = Drawing { seed: warehouse.seed, correlation: 0.0, fine: true };
    let demand = Demand::from_laws(draws.iter().enumerate().map(law).collect(), drawing);
    warehouse.demand = match warehouse.horizon_end {
        HorizonEnd::Continue => demand.repeating_last(draws.len() - 1),
        HorizonEnd::Stop => demand,
    };
    warehouse.customer_orders = CustomerOrders::default();
    (warehouse.unmet_demand, warehouse.shortage) =
        (UnmetDemand::Backordered, Shortage::Backordered);
    (warehouse.costs.lost_sale, warehouse.costs.backorder) = (0.0, 0.0);
    let own = warehouse.rules.cycle_service_level.unwrap_or(0.0);
    warehouse.rules.cycle_service_level = Some(own.max(service_level));
    warehouse
}

fn ship(warehouse: &mut Shelf, stores: &mut [Shelf]) {
    let asking = stores.iter().enumerate().filter(|(_, store)| store.asked > 0);
    let (places, wishes): (Vec<_>, Vec<_>) = asking
        .filter_map(|(place, store)| {
            Some((place, (store.asked, &store.item().suppliers[store.link()?])))
        })
        .unzip();
    let available = (warehouse.on_hand() + Served::ROUNDING) as i64;
    let shipments = ration(&wishes, available, warehouse.period);
    for (place, shipped) in places.into_iter().zip(shipments) {
        let store = &mut stores[place];
        let asked = std::mem::take(&mut store.asked);
        warehouse.ship(shipped as f64, (asked - shipped) as f64);
        store.link().into_iter().for_each(|link| store.send(link, shipped));
    }
}

/// Shares what is `available` in proportion to the wishes, in orders that their terms allow. What
/// rounding leaves goes to those that got the smallest share, with equals taking `turn`s.
fn ration(wishes: &[(i64, &Supplier)], available: i64, turn: usize) -> Vec<i64> {
    let total: i128 = wishes.iter().map(|&(wish, _)| i128::from(wish)).sum();
    if total <= i128::from(available) {
        return wishes.iter().map(|&(wish, _)| wish).collect();
    }
    let part = |&(wish, terms): &(i64, &Supplier)| {
        terms.round_down((i128::from(wish) * i128::from(available) / total) as i64)
    };
    let mut given: Vec<_> = wishes.iter().map(part).collect();
    let mut left = available - given.iter().sum::<i64>();
    let mut queue: Vec<_> = (0..wishes.len()).collect();
    queue.rotate_left(turn % wishes.len());
    let share = |store: usize| given[store] as f64 / wishes[store].0 as f64;
    queue.sort_by(|&a, &b| share(a).total_cmp(&share(b)));
    // First one more pack each, and then as many as are left.
    for is_first_round in [true, false] {
        for &store in &queue {
            let ((wish, terms), before) = (wishes[store], given[store]);
            let most = if is_first_round { wish.min(terms.round_up(before + 1)) } else { wish };
            given[store] = terms.round_down(most.min(before + left)).max(before);
            left -= given[store] - before;
        }
    }
    given
}
