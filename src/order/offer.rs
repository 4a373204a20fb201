//! A supplier's terms on a grid, and the best order from every level under them.

use multiversion::multiversion;

use super::grid::Grid;
use crate::inventory::Item;

/// Costs that differ by less than this share are equal, and the smaller order wins.
pub const TIE: f64 = 1e-9;

/// Order sizes `first`, `first + stride`, ... at one price, in cells.
#[derive(Clone, Copy, Debug)]
struct Run {
    first: usize,
    stride: usize,
    count: usize,
    premium: f64,
}

pub struct Offer {
    pub order_cost: f64,
    /// The cells from which each price holds, and its premium per cell.
    prices: Vec<(usize, f64)>,
    runs: Vec<Run>,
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
        let (mut prices, mut runs) = (Vec::new(), Vec::<Run>::new());
        // Prices only fall, so a run need not end where a cheaper one starts.
        for tier in terms.prices.iter().filter(|tier| tier.min_quantity <= terms.largest()) {
            let premium = (tier.price - item.costs.base_price) * grid.cell;
            let mut quantity = terms.round_up(tier.min_quantity.max(1));
            prices.push((cells(quantity), premium));
            while cells(quantity) < grid.levels {
                let first = cells(quantity);
                if quantity >= regular_from {
                    runs.push(Run { first, stride, count: (most - first) / stride + 1, premium });
                    break;
                }
                match runs.last_mut() {
                    Some(run)
                        if run.premium == premium
                            && run.first + run.count * run.stride == first =>
                    {
                        run.count += 1
                    }
                    _ => runs.push(Run { first, stride, count: 1, premium }),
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
            scratch.find_best(if plain.is_empty() { values } else { &plain }, run, noise);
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
    fn find_best(&mut self, values: &[f64], run: &Run, noise: f64) {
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
                    (best, tied, target) = (cost, cost + TIE * cost.abs() + noise, level as u16);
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
            if costs[above] + TIE * costs[above].abs() + noise < costs[level] {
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
fn take_if_cheaper(
    values: &mut [f64],
    orders: &mut [u16],
    best: &Scratch,
    run: &Run,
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
        let margin = TIE * cost.abs() + noise;
        let wins = (cost + margin < *value) | ((cost - margin <= *value) & (cells < *order));
        *value = if wins { cost } else { *value };
        *order = if wins { cells } else { *order };
    }
}
