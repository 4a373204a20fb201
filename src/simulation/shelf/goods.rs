//! The stock on one shelf, by age if it expires.
//!
//! Ages count ticks from the simulation's start: the item's periods, or its days if things happen
//! inside periods. An expiry is the last tick of sale.

use statrs::distribution::{ContinuousCDF, Normal};

use crate::inventory::{
    Calendar, Clock, Expiry, Item, Life, OpenOrder, Served, ShelfLife, StockLot, Stocks, Supplier,
    USUAL_HORIZON,
};
use crate::simulation::setup::{mix, share_of};

/// Keeps the customers' draws apart from those of the lead times.
const CUSTOMERS: u64 = u64::MAX / 2;

/// A period, and the days into it.
type Moment = (usize, usize);

#[derive(Clone)]
pub struct Goods {
    stock: Stocks<[f64; 1]>,
    ageing: Option<Box<Ageing>>,
}

#[derive(Clone)]
struct Ageing {
    shelf_life: ShelfLife,
    ticks: Ticks,
    luck: u64,
    /// Steps times the ticks that they had left after the present one: of what was on the shelf
    /// since the last demand, and of what was sold in this period.
    life_held: f64,
    life_sold: f64,
}

/// The calendar whose days are the ticks, if periods are not.
#[derive(Clone, Copy)]
struct Ticks(Option<Calendar>);

impl Ticks {
    fn at(self, (period, day): Moment) -> usize {
        self.0.map_or(period, |calendar| calendar.first_day(period) + day)
    }

    fn of_expiry(self, Expiry { period, day }: Expiry) -> usize {
        day.map_or(self.at((period + 1, 0)) - 1, |day| self.at((period, day)))
    }

    fn expiry_after(self, arrival: Moment, life: Life) -> usize {
        let length = match life {
            Life::Periods(periods) => self.at((periods, 0)),
            Life::Days(days) => days,
        };
        self.at(arrival) + length - 1
    }

    /// The stock on hand, as (expiry, steps).
    fn opening_lots(self, item: &Item) -> Vec<(usize, f64)> {
        // The start of a forecast tells the ages as well as one that is too long to plan by the day.
        let shortened = || Item { demand: item.demand.part(0..USUAL_HORIZON), ..item.clone() };
        if let Some(daily) = self.0.and_then(|_| item.by_day().or_else(|| shortened().by_day())) {
            return daily.lots_on_hand();
        }
        let in_ticks = |(period, steps)| (self.of_expiry(Expiry::at_end_of(period)), steps);
        item.lots_on_hand().into_iter().map(in_ticks).collect()
    }
}

impl Goods {
    /// The stock of period 0. The item's forecast gives an age to what is in no lot.
    pub fn new(item: &Item) -> Self {
        let stock = Stocks::single(item);
        let Some(shelf_life) = item.shelf_life else { return Self { stock, ageing: None } };
        let ticks = Ticks(item.calendar.filter(|_| item.clock != Clock::Periods));
        let lots = ticks.opening_lots(item);
        let life_held = lots.iter().map(|&(expiry, steps)| steps * expiry as f64).sum();
        let lot = |(expiry, quantity)| StockLot { quantity, expiry: Expiry::at_end_of(expiry) };
        let mut in_ticks = item.clone();
        in_ticks.stock.lots = lots.into_iter().map(lot).collect();
        let ageing = Ageing { shelf_life, ticks, luck: 0, life_held, life_sold: 0.0 };
        Self { stock: stock.with_ages(&in_ticks), ageing: Some(Box::new(ageing)) }
    }

    pub(super) fn with_luck(mut self, luck: u64) -> Self {
        self.ageing.iter_mut().for_each(|ageing| ageing.luck = mix(luck, CUSTOMERS));
        self
    }

    #[inline(always)]
    pub(super) fn net(&self) -> f64 {
        self.stock.net()[0]
    }

    #[inline(always)]
    pub(super) fn keep(&self) -> bool {
        self.ageing.is_none()
    }

    /// Only for goods that keep.
    #[inline(always)]
    pub(super) fn add(&mut self, quantity: f64) {
        self.stock.receive(quantity);
    }

    /// Only for goods that keep.
    #[inline(always)]
    pub(super) fn serve(&mut self, demand: f64) -> Served {
        self.stock.serve_one(demand)
    }

    /// Without an `expiry`, the delivery has the item's own life.
    #[inline(always)]
    pub(super) fn receive(&mut self, quantity: f64, now: Moment, expiry: Option<usize>) {
        match (self.expiry(expiry, now), &mut self.ageing) {
            (Some(expiry), Some(ageing)) if quantity > 0.0 => {
                ageing.life_held += quantity * (expiry as f64 - ageing.ticks.at(now) as f64);
                self.stock.receive_lot(std::iter::once(quantity), expiry);
            }
            _ => self.add(quantity),
        }
    }

    /// A delivery's expiry: its `own`, or else the item's life from its arrival.
    #[inline(always)]
    pub(super) fn expiry(&self, own: Option<usize>, arrival: Moment) -> Option<usize> {
        let Ageing { ticks, shelf_life, .. } = **self.ageing.as_ref()?;
        own.or_else(|| Some(ticks.expiry_after(arrival, shelf_life.life)))
    }

    /// One tick's demand. Gives what it leaves once expired stock is thrown away, and that waste.
    #[inline(always)]
    pub(super) fn serve_and_discard(&mut self, demand: f64, now: Moment) -> (Served, f64) {
        let served = self.serve(demand);
        let Some(ageing) = &mut self.ageing else { return (served, 0.0) };
        let wasted = ageing.follow_demand(&mut self.stock, demand, now);
        (Served { net: self.net(), ..served }, wasted)
    }

    /// The steps that were sold in this period, times the periods that they had left.
    #[inline(always)]
    pub(super) fn take_life_sold(&mut self, period: usize) -> f64 {
        let Some(ageing) = &mut self.ageing else { return 0.0 };
        let length = ageing.ticks.at((period + 1, 0)) - ageing.ticks.at((period, 0));
        std::mem::take(&mut ageing.life_sold) / length as f64
    }

    /// The expiry of a delivery, if its supplier has a life of its own.
    #[inline(always)]
    pub(super) fn expiry_from(&self, supplier: &Supplier, arrival: Moment) -> Option<usize> {
        Some(self.ageing.as_ref()?.ticks.expiry_after(arrival, supplier.life?))
    }

    pub(super) fn given_expiry(&self, order: &OpenOrder) -> Option<usize> {
        Some(self.ageing.as_ref()?.ticks.of_expiry(order.expiry?))
    }

    /// An expiry as an order request in period `now` would give it.
    pub(super) fn seen_from(&self, now: usize, expiry: usize) -> Option<Expiry> {
        let ticks = self.ageing.as_ref()?.ticks;
        let period = ticks.0.map_or(expiry, |calendar| calendar.period_of_day(expiry));
        let is_inside = expiry + 1 < ticks.at((period + 1, 0));
        let day = is_inside.then(|| expiry - ticks.at((period, 0)));
        Some(Expiry { period: period.checked_sub(now)?, day })
    }

    pub(super) fn lots(&self, now: usize) -> Vec<StockLot> {
        let lot =
            |(expiry, quantity)| Some(StockLot { quantity, expiry: self.seen_from(now, expiry)? });
        lots(&self.stock).filter(|&(_, steps)| steps > Served::ROUNDING).filter_map(lot).collect()
    }
}

impl Ageing {
    /// Takes a demand that was just served out of the lots, ends the tick, and gives its waste.
    fn follow_demand(&mut self, stock: &mut Stocks<[f64; 1]>, demand: f64, now: Moment) -> f64 {
        let tick = self.ticks.at(now);
        let level = share_of(mix(self.luck, tick as u64)).max(f64::EPSILON);
        let score = || Normal::standard().inverse_cdf(level);
        stock.sell_from_lots(&[self.shelf_life.oldest_first(demand, level, score)]);
        let life: f64 = lots(stock).map(|(expiry, steps)| steps * (expiry - tick) as f64).sum();
        let wasted = stock.discard(tick)[0];
        self.life_sold += self.life_held - life;
        self.life_held = life - stock.net()[0].max(0.0);
        wasted
    }
}

/// The stock as (expiry, steps).
fn lots(stock: &Stocks<[f64; 1]>) -> impl Iterator<Item = (usize, f64)> {
    let rows = stock.ages().into_iter().flat_map(|ages| ages.expiring_by());
    rows.scan(0.0, |earlier, (expiry, held)| {
        Some((expiry, held[0] - std::mem::replace(earlier, held[0])))
    })
}
