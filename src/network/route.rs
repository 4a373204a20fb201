//! A place's terms with one supplier, in the form that a run reads them.

use crate::inventory::{Item, Schedule, Supplier};
use crate::order::quotes::{Levels, Reorder};
use crate::simd::{max, min};

/// An order day, and the periods in which its order can arrive.
#[derive(Clone, Copy, Debug)]
pub struct Delivery {
    pub ordered: usize,
    pub earliest: usize,
    pub usual: usize,
    pub latest: usize,
}

impl Delivery {
    pub fn new(schedule: &Schedule, ordered: usize) -> Self {
        let (earliest, latest) =
            (schedule.earliest_arrival(ordered), schedule.latest_arrival(ordered));
        Self { ordered, earliest, usual: schedule.usual_arrival(ordered), latest }
    }
}

/// The next delivery from each period on, up to `periods`.
pub fn timetable(schedule: &Schedule, periods: usize) -> Vec<Option<Delivery>> {
    let delivery = |ordered: usize| Delivery::new(schedule, ordered);
    let mut all = vec![schedule.next_order(periods).map(delivery); periods + 1];
    for period in (0..periods).rev() {
        all[period] = schedule.takes_orders(period).then(|| delivery(period)).or(all[period + 1]);
    }
    all
}

/// It is small and holds no pointers, because a run visits thousands of them in every period.
#[derive(Clone, Copy)]
pub struct Route {
    pub supplier: usize,
    pub sizes: Sizes,
    order_cost: f64,
    /// Per step; `None` if there are price breaks.
    premium: Option<f64>,
    /// For goods that expire: the periods that a delivery keeps.
    pub life: Option<usize>,
}

impl Route {
    pub fn new(item: &Item, supplier: usize) -> Self {
        let terms = &item.suppliers[supplier];
        Self {
            supplier,
            sizes: Sizes::of(terms),
            order_cost: terms.order_cost,
            premium: (terms.prices.len() == 1)
                .then(|| terms.prices[0].price - item.costs.base_price),
            life: item.life_from(terms),
        }
    }

    /// Each path's order at these positions, with the levels raised by so many notches.
    #[inline(always)]
    pub fn wish(&self, reorder: &Reorder, notches: f64, position: &[f64], wish: &mut [f64]) {
        let (sizes, usual, paths) = (self.sizes, reorder.usual, wish.iter_mut().zip(position));
        if reorder.group_of_path.is_empty() {
            for (wish, &position) in paths {
                *wish = sizes.order(&usual, notches, position);
            }
            return;
        }
        for (path, (wish, &position)) in paths.enumerate() {
            *wish = sizes.order(reorder.on_path(path), notches, position);
        }
    }

    /// Charges each path for its order.
    #[inline(always)]
    pub fn pay(&self, item: &Item, period: usize, quantities: &[f64], money: &mut [f64]) {
        let (discount, paths) = (item.costs.discount(period), money.iter_mut().zip(quantities));
        let Some(premium) = self.premium else {
            return paths.for_each(|(money, &steps)| {
                *money += discount * item.spend(self.supplier, steps as i64)
            });
        };
        if self.order_cost > 0.0 || premium != 0.0 {
            for (money, &steps) in paths {
                *money +=
                    discount * if steps > 0.0 { self.order_cost + premium * steps } else { 0.0 };
            }
        }
    }
}

/// The orders that a supplier takes, as if every multiple of its packs' divisor were one.
#[derive(Clone, Copy)]
pub struct Sizes {
    pub pack: f64,
    pub per_pack: f64,
    pub least: f64,
    most: f64,
}

impl Sizes {
    pub const ANY: Self = Self { pack: 1.0, per_pack: 1.0, least: 1.0, most: f64::MAX };

    fn of(terms: &Supplier) -> Self {
        let pack = terms.packs.divisor() as f64;
        let most = terms.most.map_or(f64::MAX, |most| most as f64);
        Self { pack, per_pack: 1.0 / pack, least: terms.least as f64, most }
    }

    #[inline(always)]
    pub fn up(&self, steps: f64) -> f64 {
        self.pack * (steps * self.per_pack - 1e-9).ceil()
    }

    #[inline(always)]
    pub fn down(&self, steps: f64) -> f64 {
        self.pack * (steps * self.per_pack + 1e-9).floor()
    }

    #[inline(always)]
    fn order(&self, levels: &Levels, notches: f64, position: f64) -> f64 {
        let read = max(position - notches * levels.notch, levels.lowest);
        let wanted = if read < levels.trigger {
            max(self.up(levels.target - read), levels.smallest)
        } else {
            0.0
        };
        let lacking = self.up(levels.floor - position);
        let wanted = if lacking > wanted { max(lacking, self.least) } else { wanted };
        let allowed = min(min(wanted, self.most), self.down(levels.ceiling - position));
        if allowed < self.least { 0.0 } else { allowed }
    }
}
