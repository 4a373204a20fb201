//! A supplier's terms on a grid, and the best order from every level under them.

use multiversion::multiversion;

use super::grid::Grid;
use crate::inventory::Item;
use crate::order::tuning;

/// Order sizes `first`, `first + stride`, ... at one price, in cells.
#[derive(Clone, Copy, Debug)]
struct SizeRange {
    first: usize,
    stride: usize,
    count: usize,
    premium: f64,
}

pub struct Offer {
    pub order_cost: f64,
    /// The cells from which each price holds, and its premium per cell.
    prices: Vec<(usize, f64)>,
    runs: Vec<SizeRange>,
    /// The spacing of large orders, in cells.
    pub stride: usize,
    pub most: usize,
}

impl Offer {
    pub fn new(item: &Item, supplier: usize, grid: &Grid) -> Self {
        let terms = &item.suppliers[supplier];
        let cells = |quantity: i64| ((quantity as f64 / grid.cell).round() as usize).max(1);
        let (stride, most) = (cells(terms.packs.divisor()), cells(terms.largest()));
        let regular_from = terms.packs.regular_from();
        let (mut prices, mut runs) = (Vec::new(), Vec::<SizeRange>::new());
        // Prices only fall, so a run need not end where a cheaper one starts.
        for tier in terms.prices.iter().filter(|tier| tier.min_quantity <= terms.largest()) {
            let premium = (tier.price - item.costs.base_price) * grid.cell;
            let mut quantity = terms.round_up(tier.min_quantity.max(1));
            prices.push((cells(quantity), premium));
            while cells(quantity) < grid.levels {
                let first = cells(quantity);
                if quantity >= regular_from {
                    runs.push(SizeRange {
                        first,
                        stride,
                        count: (most - first) / stride + 1,
                        premium,
                    });
                    break;
                }
                match runs.last_mut() {
                    Some(run)
                        if run.premium == premium
                            && run.first + run.count * run.stride == first =>
                    {
                        run.count += 1
                    }
                    _ => runs.push(SizeRange { first, stride, count: 1, premium }),
                }
                let next = terms
                    .round_up((quantity + 1).max(((first as f64 + 0.5) * grid.cell).ceil() as i64));
                if next == quantity {
                    break;
                }
                quantity = next;
            }
        }
        Self { order_cost: terms.order_cost, prices, runs, stride, most }
    }

    /// The price premium on an order of this many cells.
    pub fn premium(&self, cells: usize) -> f64 {
        self.prices
            .iter()
            .rfind(|(from, _)| *from <= cells)
            .map_or(0.0, |(_, premium)| premium * cells as f64)
    }

    /// Turns the cost of being at each level into the cost of starting there with this offer
    /// open, and writes down the order. `noise` is the float error of the costs.
    pub fn improve(
        &self,
        order_cost: f64,
        values: &mut [f64],
        orders: &mut [u16],
        noise: f64,
        scratch: &mut Scratch,
    ) {
        // A later run must not build on an earlier one: that would be two orders.
        let plain = if self.runs.len() > 1 { values.to_vec() } else { Vec::new() };
        for run in &self.runs {
            find_best(scratch, if plain.is_empty() { values } else { &plain }, run, noise);
            take_if_cheaper(values, orders, scratch, run, order_cost, noise);
        }
    }
}

/// For each level, the cheapest level that a run of orders ending there or above can reach.
#[derive(Default)]
pub struct Scratch {
    /// The value there plus the premium from level 0.
    costs: Vec<f64>,
    targets: Vec<u16>,
}

impl Scratch {
    #[inline(always)]
    fn find_best(&mut self, values: &[f64], run: &SizeRange, noise: f64) {
        let levels = values.len();
        self.costs.resize(levels, 0.0);
        self.targets.resize(levels, 0);
        let (costs, targets) = (&mut self.costs[..levels], &mut self.targets[..levels]);
        let is_unbounded = (run.count - 1).saturating_mul(run.stride) >= levels - run.first;
        if is_unbounded && run.stride == 1 {
            let (mut best, mut tied, mut target) = (f64::MAX, f64::MAX, 0);
            for level in (0..levels).rev() {
                let cost = values[level] + run.premium * f64::from(level as i32);
                if cost <= tied {
                    (best, tied, target) =
                        (cost, cost + tuning::TIE * cost.abs() + noise, level as u16);
                }
                (costs[level], targets[level]) = (best, target);
            }
            return;
        }
        for level in 0..levels {
            (costs[level], targets[level]) =
                (values[level] + run.premium * f64::from(level as i32), level as u16);
        }
        let mut merge = |level: usize, above: usize| {
            if costs[above] + tuning::TIE * costs[above].abs() + noise < costs[level] {
                (costs[level], targets[level]) = (costs[above], targets[above]);
            }
        };
        if is_unbounded {
            (0..levels.saturating_sub(run.stride))
                .rev()
                .for_each(|level| merge(level, level + run.stride));
            return;
        }
        // A sliding minimum, by doubling the number of sizes covered.
        let mut covered = 1;
        while covered < run.count {
            let more = covered.min(run.count - covered);
            (0..levels.saturating_sub(more * run.stride))
                .for_each(|level| merge(level, level + more * run.stride));
            covered += more;
        }
    }
}

#[multiversion(targets = "simd")]
fn find_best(scratch: &mut Scratch, values: &[f64], run: &SizeRange, noise: f64) {
    scratch.find_best(values, run, noise);
}

#[multiversion(targets = "simd")]
fn take_if_cheaper(
    values: &mut [f64],
    orders: &mut [u16],
    best: &Scratch,
    run: &SizeRange,
    order_cost: f64,
    noise: f64,
) {
    let reachable = best.costs[run.first..].iter().zip(&best.targets[run.first..]);
    for (level, ((value, order), (cost, target))) in
        values.iter_mut().zip(orders).zip(reachable).enumerate()
    {
        let (cost, cells) = (
            order_cost + (cost - run.premium * f64::from(level as i32)),
            target.wrapping_sub(level as u16),
        );
        let margin = tuning::TIE * cost.abs() + noise;
        let wins = (cost + margin < *value) | ((cost - margin <= *value) & (cells < *order));
        *value = if wins { cost } else { *value };
        *order = if wins { cells } else { *order };
    }
}

#[cfg(test)]
mod tests {
    use rand::RngExt;
    use serde_json::json;

    use super::*;
    use crate::demand::stream;
    use crate::order::testing::item;

    #[test]
    fn every_level_gets_the_best_order_that_the_terms_allow() {
        let breaks = json!([{"min_quantity": 20, "unit_price": 1.5}]);
        let suppliers = [
            json!({"id": "a", "order_cost": 3}),
            json!({"id": "a", "pack_sizes": [6], "min_order": 12, "max_order": 30}),
            json!({"id": "a", "pack_sizes": [5, 7], "unit_price": 2, "price_breaks": breaks}),
        ];
        let (grid, mut random) =
            (Grid { cell: 1.0, zero: 0, levels: 64, is_exact: true }, stream(1, 0));
        for supplier in suppliers {
            let item = item(json!({"suppliers": [supplier]}));
            let (terms, offer) = (&item.suppliers[0], Offer::new(&item, 0, &grid));
            let after: Vec<f64> = (0..64).map(|_| random.random_range(0.0..40.0)).collect();
            let (mut values, mut orders) = (after.clone(), [0; 64]);
            offer.improve(offer.order_cost, &mut values, &mut orders, 0.0, &mut Scratch::default());
            for level in 0..64 {
                let cost = |units: i64| item.spend(0, units) + after[level + units as usize];
                let allowed =
                    (0..64 - level as i64).filter(|&units| terms.round_up(units) == units);
                let best = allowed.min_by(|&a, &b| cost(a).total_cmp(&cost(b))).unwrap();
                assert_eq!(i64::from(orders[level]), best);
                assert!((values[level] - cost(best)).abs() < 1e-9);
            }
        }
    }
}
