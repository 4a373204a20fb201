//! How long goods keep, when they expire, and which of them customers take.

use super::{Clock, Item, OpenOrder, Supplier};

/// Above this many steps, a normal law stands in for the binomial.
const MOST_STEPS_COUNTED: f64 = 60.0;

#[derive(Clone, Copy, Debug)]
pub struct ShelfLife {
    /// What a delivery has, unless its supplier or its order says otherwise.
    pub life: Life,
    /// The chance that a step of demand takes the newest stock, not the oldest.
    pub newest_first_share: f64,
}

/// How long a delivery can be sold, counting the period or day in which it arrives. Above 0.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Life {
    Periods(usize),
    /// Only where the periods are weeks or months.
    Days(usize),
}

/// The last period in which something sells.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Expiry {
    pub period: usize,
    /// The days from that period's first to the last day of sale; `None` for all of the period.
    pub day: Option<usize>,
}

/// Stock on hand whose expiry is known.
#[derive(Clone, Copy, Debug)]
pub struct StockLot {
    pub quantity: f64,
    pub expiry: Expiry,
}

impl Expiry {
    pub fn at_end_of(period: usize) -> Self {
        Self { period, day: None }
    }
}

impl ShelfLife {
    /// The part of `demand` that takes the oldest stock. It is the binomial law's quantile at
    /// `level`, of which `score` gives the normal score.
    pub fn oldest_first(&self, demand: f64, level: f64, score: impl FnOnce() -> f64) -> f64 {
        let (newest, oldest) = (self.newest_first_share, 1.0 - self.newest_first_share);
        let steps = demand.floor();
        if newest * oldest == 0.0 {
            return oldest * demand;
        }
        if steps > MOST_STEPS_COUNTED {
            let count = steps * oldest + score() * (steps * newest * oldest).sqrt();
            return count.round().clamp(0.0, steps) + oldest * (demand - steps);
        }
        // Counting the rarer kind keeps the first chance from underflowing.
        let (rare, level) = if oldest <= newest { (oldest, level) } else { (newest, 1.0 - level) };
        let mut chance = (1.0 - rare).powi(steps as i32);
        let (mut count, mut reached) = (0.0, chance);
        while reached < level && count < steps {
            chance *= (steps - count) / (count + 1.0) * rare / (1.0 - rare);
            (count, reached) = (count + 1.0, reached + chance);
        }
        (if oldest <= newest { count } else { steps - count }) + oldest * (demand - steps)
    }
}

impl Item {
    /// What throwing a step away costs.
    pub fn waste_cost(&self) -> f64 {
        self.costs.base_price + self.costs.disposal
    }

    pub fn newest_first_share(&self) -> f64 {
        self.shelf_life.map_or(0.0, |shelf_life| shelf_life.newest_first_share)
    }

    /// In the item's periods; `None` if the goods keep.
    pub fn life_from(&self, supplier: &Supplier) -> Option<usize> {
        self.shelf_life.map(|own| self.periods_of(supplier.life.unwrap_or(own.life)))
    }

    /// The last period in which an open order sells; `None` if the goods keep.
    pub fn expiry_of(&self, order: &OpenOrder) -> Option<usize> {
        let usual = order.arrives_in + self.periods_of(self.shelf_life?.life) - 1;
        Some(order.expiry.map_or(usual, |expiry| expiry.period))
    }

    /// The whole periods in a life, and at least 1.
    fn periods_of(&self, life: Life) -> usize {
        match (life, self.calendar) {
            (Life::Days(days), Some(calendar)) => calendar.period_of_day(days).max(1),
            (Life::Periods(count) | Life::Days(count), _) => count,
        }
    }

    /// The stock on hand as (last period of sale, steps), the earliest first and each period once.
    /// Empty if the goods keep.
    pub fn lots_on_hand(&self) -> Vec<(usize, f64)> {
        let mut lots = self.assumed_lots();
        lots.extend(self.stock.lots.iter().map(|lot| (lot.expiry.period, lot.quantity)));
        merged(lots)
    }

    /// As [`Self::lots_on_hand`], with the open orders.
    pub fn lots_held_or_due(&self) -> Vec<(usize, f64)> {
        let due = |order: &OpenOrder| Some((self.expiry_of(order)?, order.quantity));
        let mut lots = self.lots_on_hand();
        lots.extend(self.stock.open_orders.iter().filter_map(due));
        merged(lots)
    }

    /// The ages that steady selling would have left to the stock outside any lot: it is the latest
    /// deliveries from the cheapest supplier, each as large as sells between two.
    fn assumed_lots(&self) -> Vec<(usize, f64)> {
        let mut left = self.stock.outside_lots();
        let cheapest =
            |a: &&Supplier, b: &&Supplier| a.prices[0].price.total_cmp(&b.prices[0].price);
        let supplier = self.suppliers.iter().min_by(cheapest).filter(|_| left > 0.0);
        let Some((supplier, life)) = supplier.and_then(|own| Some((own, self.life_from(own)?)))
        else {
            return Vec::new();
        };
        let (schedule, rate) = (&supplier.schedule, self.demand.mean_per_period());
        let next = schedule.next_order(0).unwrap_or(0);
        let between = schedule.next_order(next + 1).map_or(1, |after| after - next);
        let arrival = schedule.usual_arrival(next);
        let is_due_today = self.stock.open_orders.iter().any(|order| order.arrives_in == 0);
        let mut age = match arrival % between {
            0 if arrival > 0 && !is_due_today => 0,
            phase => between - phase,
        };
        let usual = rate * between as f64;
        let (size, mut gap) = (usual.max(supplier.least as f64), between);
        if rate > 0.0 && size > usual {
            // A large minimum comes less often, and what is gone of it took time to sell.
            gap = ((size / rate) as usize).clamp(between, life.max(between));
            age = age.max(((size - left.max(size / 2.0).min(size)) / rate) as usize);
        }
        let ages: Vec<_> = (age.min(life - 1)..life).step_by(gap).collect();
        // Where the newest goes first, old deliveries linger as much as new ones.
        let (even, share) = (left / ages.len() as f64, self.newest_first_share());
        let each = ((1.0 - share) * size + share * even).max(even).ceil();
        let lot = |age: &usize| {
            let quantity = each.min(left);
            left -= quantity;
            (life - 1 - age, quantity)
        };
        ages.iter().map(lot).collect()
    }

    /// The same item if new deliveries kept for one more of the caller's periods.
    pub fn with_longer_life(&self) -> Self {
        let more = match self.clock {
            Clock::Days(_) => self.periods_per_callers_period().round() as usize,
            Clock::Periods | Clock::Dated(_) => 1,
        };
        let mut item = self.clone();
        for supplier in &mut item.suppliers {
            supplier.life = self.life_from(supplier).map(|life| Life::Periods(life + more));
        }
        item.stock.lots = self.as_known_lots();
        item
    }

    /// [`Self::lots_on_hand`] in the form that a request gives.
    pub fn as_known_lots(&self) -> Vec<StockLot> {
        let lot = |(period, quantity)| StockLot { quantity, expiry: Expiry::at_end_of(period) };
        self.lots_on_hand().into_iter().map(lot).collect()
    }
}

fn merged(mut lots: Vec<(usize, f64)>) -> Vec<(usize, f64)> {
    lots.retain(|(_, quantity)| *quantity > 0.0);
    lots.sort_by_key(|(expiry, _)| *expiry);
    let by_period = lots.chunk_by(|a, b| a.0 == b.0);
    by_period.map(|same| (same[0].0, same.iter().map(|(_, quantity)| quantity).sum())).collect()
}

#[cfg(test)]
mod tests {
    use statrs::distribution::{ContinuousCDF, Normal};

    use super::*;

    #[test]
    fn the_oldest_first_are_binomial() {
        for (demand, newest) in [(1.0, 0.3), (7.0, 0.9), (60.0, 0.001), (60.0, 0.5), (400.0, 0.4)] {
            let shelf_life = ShelfLife { life: Life::Periods(3), newest_first_share: newest };
            let draw = |slice: u32| {
                let level = (f64::from(slice) + 0.5) / 4000.0;
                shelf_life.oldest_first(demand, level, || Normal::standard().inverse_cdf(level))
            };
            let mean = (0..4000).map(draw).sum::<f64>() / 4000.0;
            let variance =
                (0..4000).map(|slice| (draw(slice) - mean).powi(2)).sum::<f64>() / 4000.0;
            assert!((mean - demand * (1.0 - newest)).abs() < 0.01, "{demand} {newest}: {mean}");
            assert!((variance / (demand * newest * (1.0 - newest)) - 1.0).abs() < 0.02);
        }
    }
}
