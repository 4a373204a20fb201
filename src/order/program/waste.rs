//! Shelf life in a program that knows no ages. A unit that outlasts its life is charged as if it
//! were replaced by a fresh one (Nahmias, 1976). That only proposes orders: the paths carry the ages.

use super::Values;
use super::grid::Grid;
use crate::order::horizon::groups::Group;
use crate::order::horizon::lots::Lot;
use crate::order::horizon::timeline::Timeline;
use crate::order::tuning;
use crate::simd::max;

/// A normal law, nearly, of the demand that a position meets within some time.
#[derive(Clone, Copy, Debug)]
struct Draw {
    mean: f64,
    deviation: f64,
}

impl Draw {
    /// The expected stock that it leaves, were it the sum of three uniform draws.
    fn left_of(self, position: f64) -> f64 {
        let (surplus, unit) = (position - self.mean, 2.0 * self.deviation);
        let near = if unit > 0.0 { max(1.5 - surplus.abs() / unit, 0.0) } else { 0.0 };
        let fourth = |x: f64| x * x * x * x;
        max(surplus, 0.0) + unit / 24.0 * (fourth(near) - 3.0 * fourth(max(near - 1.0, 0.0)))
    }
}

/// An order pays the rise in this charge from the position before it to the one after.
#[derive(Clone, Copy, Debug)]
pub struct WasteCharge {
    in_life: Draw,
    price: f64,
    /// Where one delivery expires before the next comes, the program would count shortages as saved
    /// that nothing can prevent. This is the demand until then, and their price.
    until_gap: Option<(Draw, f64)>,
}

impl WasteCharge {
    /// `None` if this review's order cannot expire.
    pub fn new(
        timeline: &Timeline,
        lane: usize,
        index: usize,
        group: Option<&Group>,
    ) -> Option<Self> {
        let (item, own) = (timeline.item, &timeline.lanes[lane]);
        let (review, life) = (&own.reviews[index], own.life?);
        let arrival = review.arrival.mean().round() as usize;
        let expired = arrival + life;
        if timeline.ends() && expired > timeline.end {
            return None;
        }
        let next =
            own.after(index).map_or(timeline.end, |next| next.arrival.mean().round() as usize);
        let draw = |until: usize| {
            let periods = review.period..until;
            let (mean, deviation) = match group {
                Some(group) => group.mean_and_deviation(&timeline.paths().totals(periods)),
                None => (item.demand.mean(periods.clone()), item.demand.deviation(periods)),
            };
            Draw { mean, deviation: deviation.min(tuning::WIDEST_DRAW * mean) }
        };
        // Once a later delivery is there, those who take the newest seldom reach this one.
        let lot = Lot::cheapest(item, &own.suppliers);
        let covered = next.max(arrival + lot.periods as usize).min(expired);
        let reach = 1.0 - item.newest_first_share() * (1.0 - tuning::REACH_OF_NEWEST_FIRST);
        let (first, whole) = (draw(covered), draw(expired));
        let blend = |first: f64, whole: f64| first + reach * (whole - first);
        let in_life = Draw {
            mean: blend(first.mean, whole.mean),
            deviation: blend(first.deviation, whole.deviation),
        };
        let is_last = timeline.ends() && expired == timeline.end;
        let price = match is_last {
            true => item.waste_cost() - timeline.leftover_cost - item.costs.holding,
            false => timeline.replacement_price(lane),
        };
        let waiting = item.costs.backorder * item.shortage.backorder_share();
        let gap_after = |earlier: usize| {
            let from = own.reviews[earlier].arrival.mean().round() as usize + life;
            let to = own
                .after(earlier)
                .map_or(timeline.end, |next| next.arrival.mean().round() as usize);
            (to > from)
                .then(|| (draw(from), timeline.shortage_price() + waiting * (to - from - 1) as f64))
        };
        let until_gap =
            (index..own.reviews.len()).take(tuning::REVIEWS_SEARCHED_FOR_GAP).find_map(gap_after);
        let discount = item.costs.discount(expired - 1 - review.period);
        Some(Self { in_life, price: discount * price, until_gap })
    }

    pub fn at(&self, position: f64) -> f64 {
        let unsaved = |(demand, price): (Draw, f64)| price * demand.left_of(position);
        self.price * self.in_life.left_of(position) + self.until_gap.map_or(0.0, unsaved)
    }

    /// By level.
    pub(super) fn on(&self, grid: &Grid) -> Vec<f64> {
        (0..grid.levels).map(|level| self.at(grid.position(level as f64))).collect()
    }
}

impl Values {
    pub(super) fn add(&mut self, factor: f64, charges: &[f64]) {
        for curve in self.curves() {
            curve
                .values
                .iter_mut()
                .zip(charges)
                .for_each(|(value, charge)| *value += factor * charge);
        }
    }
}

impl Timeline<'_> {
    /// A later order's floor, without the safety stock for early demand that only takes what
    /// would expire anyway. The window ends at `end`, and `level` is the group's.
    pub fn floor_by_age(
        &self,
        (lane, index): (usize, usize),
        end: usize,
        level: f64,
        floor: f64,
    ) -> f64 {
        let (item, own) = (self.item, &self.lanes[lane]);
        let (now, arrival) = (own.reviews[index].period, own.reviews[index].arrival.earliest);
        let Some(life) = own.life.filter(|_| !item.shortage.can_wait()) else { return floor };
        let from = (arrival + 1).saturating_sub(life).max(now);
        let (part, whole) = (item.demand.deviation(from..end), item.demand.deviation(now..end));
        let least = level * item.demand.mean(now..end) + item.rules.min_stock.unwrap_or(0.0);
        if floor > least && part < whole { least + (floor - least) * part / whole } else { floor }
    }

    /// For a step that the program counts on after it has expired: its waste, and buying another.
    pub fn replacement_price(&self, lane: usize) -> f64 {
        let overhead = Lot::cheapest(self.item, &self.lanes[lane].suppliers).overhead;
        let can_go_without = !self.item.shortage.can_wait() && !self.item.rules.has_floor();
        let most = if can_go_without { self.shortage_price() } else { f64::MAX };
        self.item.waste_cost() + overhead.min(most)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_is_left_is_that_of_three_uniform_draws() {
        let slices = || (0..40).map(|slice| (f64::from(slice) + 0.5) / 20.0 - 1.0);
        let draw = Draw { mean: 10.0, deviation: 2.0 };
        for position in [3.0, 6.5, 9.0, 10.0, 11.5, 14.0, 20.0] {
            let sums =
                slices().flat_map(|a| slices().flat_map(move |b| slices().map(move |c| a + b + c)));
            let left =
                sums.map(|sum| (position - 10.0 - 2.0 * sum).max(0.0)).sum::<f64>() / 64_000.0;
            assert!((draw.left_of(position) - left).abs() < 1e-3, "{position}");
        }
    }
}
