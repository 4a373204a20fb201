//! How far the network is played, in which periods, and on how many paths.

use super::{Network, tuning};
use crate::demand::{Demand, Paths};
use crate::inventory::{Calendar, Clock, HorizonEnd, Item, MOST_DAYS, Schedule, forecast_horizon};
use crate::order::quotes::lot_periods;
use crate::simd::LANES;

/// All lengths are in the periods that are played.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Horizon {
    /// Given if those are days, while the caller counts the periods of this calendar.
    pub(super) by_day: Option<Calendar>,
    /// Whether every place stops selling.
    pub(super) is_season: bool,
    /// Runs that choose the orders last at least this long.
    pub(super) decisive: usize,
    /// Whether the warehouse's program prices what follows them.
    pub(super) hands_over: bool,
    /// The longest run.
    pub played: usize,
    /// The stores' draws are worked out this far, for the warehouse's program.
    pub(super) drawn: usize,
    pub paths: usize,
}

/// Certain demand.
pub(super) fn known(periods: usize, mean: impl Fn(usize) -> f64) -> Demand {
    Demand::from_paths(Paths::from_rows(1, periods, None, |period, row| row[0] = mean(period)))
}

impl Horizon {
    pub fn new(network: &Network) -> Self {
        let warehouse = network.warehouse.item;
        let linked = network.stores.iter().filter(|store| network.link(store).is_some());
        let stores: Vec<_> = linked.map(|store| store.item).collect();
        let places = || stores.iter().copied().chain([warehouse]);
        let selling = || places().take(stores.len() + usize::from(has_customers(warehouse)));
        let fits = |calendar: &Calendar| {
            let reach = |item: &Item| item.demand.periods().max(forecast_horizon(&item.suppliers));
            places().all(|item| calendar.first_day(reach(item)) <= MOST_DAYS)
        };
        let dated = places().find(|item| item.days_to_plan().is_some());
        let by_day = dated.and_then(|item| item.calendar).filter(fits);
        let start = |period: usize| by_day.map_or(period, |calendar| calendar.first_day(period));

        let periods = selling().map(|item| item.demand.periods()).max().unwrap_or(1);
        let (forecast, is_season) =
            (start(periods), selling().all(|item| item.horizon_end == HorizonEnd::Stop));
        let rate = selling().map(|item| item.demand.mean_per_period()).sum::<f64>();
        let mut buyer = on_clock(warehouse, by_day);
        buyer.demand = known(1, |_| rate * periods as f64 / forecast as f64);
        let (decisive, last) = reach(&buyer);
        let hands_over =
            last.is_some_and(|last| !is_season || tuning::SEASON_REACH * last < forecast);
        let (decisive, last) = match last.filter(|_| hands_over) {
            Some(last) => (decisive, last + 1),
            None if is_season => (forecast, forecast),
            None => (forecast.max(decisive), forecast.max(decisive)),
        };
        let listed = start(tuning::LISTED_PERIODS).min(tuning::LISTED_DAYS);
        let played = last.max(forecast.min(listed));
        let drawn = if is_season { forecast } else { 1 + played.next_multiple_of(forecast) };

        let is_certain = places().all(|item| {
            item.demand.is_certain() && item.suppliers.iter().all(|own| !own.schedule.is_random())
        });
        let (fewest, most) = tuning::PATHS;
        let fewest = if network.shared_paths { tuning::FEWEST_SHARED_PATHS } else { fewest };
        let wanted = (tuning::STORE_PATHS / stores.len().max(1)).clamp(fewest, most);
        let paths = if is_certain { LANES } else { wanted.next_multiple_of(LANES) };
        Self { by_day, is_season, decisive, hands_over, played, drawn, paths }
    }

    /// A copy in the periods that are played, so that paths which it draws go when it does.
    pub(super) fn item(&self, item: &Item) -> Item {
        on_clock(item, self.by_day)
    }
}

pub(super) fn has_customers(warehouse: &Item) -> bool {
    warehouse.demand.mean_per_period() > 0.0
}

fn on_clock(item: &Item, by_day: Option<Calendar>) -> Item {
    let clock = by_day.map_or(Clock::Periods, Clock::Dated);
    let item = Item { clock, calendar: by_day.or(item.calendar), ..item.clone() };
    item.by_day().unwrap_or(item)
}

/// The period by which today's purchase has stopped mattering, and the latest of the suppliers'
/// first deliveries from then on. There is none unless one of them takes orders without end.
fn reach(warehouse: &Item) -> (usize, Option<usize>) {
    let schedules = || warehouse.suppliers.iter().map(|supplier| &supplier.schedule);
    let settled = |(supplier, schedule): (usize, &Schedule)| {
        let next = schedule.next_order(1).filter(|_| schedule.recurs());
        let lots = tuning::EXTRA_LOTS * lot_periods(warehouse, supplier);
        let extra = tuning::EXTRA_PERIODS + lots.min(tuning::MOST_PERIODS_FOR_LOTS) as usize;
        match next {
            Some(next) => Some(schedule.usual_arrival(schedule.latest_arrival(next) + extra)),
            None => Some(schedule.latest_arrival(schedule.next_order(0)?) + 1 + extra),
        }
    };
    let decisive = schedules().enumerate().filter_map(settled).max().unwrap_or(1);
    let first_delivery = |schedule: &Schedule| {
        let days =
            std::iter::successors(schedule.next_order(1), |day| schedule.next_order(day + 1));
        days.map(|day| schedule.usual_arrival(day)).find(|&arrival| arrival >= decisive)
    };
    (decisive, schedules().filter(|schedule| schedule.recurs()).filter_map(first_delivery).max())
}
