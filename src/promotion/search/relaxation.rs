//! The linear relaxation of a model that is too large for a tableau to be quick.
//!
//! Counts and the items' prices take turns to move against each other: the primal-dual hybrid
//! gradient method (Chambolle and Pock), with Halpern's anchor and restarts. A turn reads each
//! pack's contents twice, and any prices give a true bound, so it can stop at any time.

use super::curve::Curve;
use super::model::Model;
use crate::promotion::budget::Budget;
use crate::promotion::group::Counts;
use crate::promotion::tuning::{RESTART_SHARE, SETTLED_SHARE, TURNS_BETWEEN_BOUNDS};

pub(super) struct Relaxation {
    /// Not whole, and only as near to the needs as the budget allowed.
    pub counts: Counts,
    /// No plan costs less.
    pub bound: f64,
}

#[derive(Clone)]
struct Point {
    counts: Vec<f64>,
    /// What one more unit of each item would cost.
    prices: Vec<f64>,
}

struct Turns<'a> {
    model: &'a Model,
    /// The units in each pack, and each item's units in all packs. A step is shorter where these
    /// are larger, which makes it safe.
    pack_sizes: Vec<f64>,
    item_sizes: Vec<f64>,
    /// How much further counts move than prices, which are in another unit.
    balance: f64,
}

pub(super) fn relax(model: &Model, budget: &mut Budget) -> Relaxation {
    let mut turns = Turns::new(model);
    let mut point =
        Point { counts: vec![0.0; model.packs.len()], prices: vec![0.0; model.items.len()] };
    let (mut anchor, mut next) = (point.clone(), point.clone());
    let (floor, unit_each) = (model.floor(), typical_price(model) * model.items.len() as f64);
    let (mut bound, mut taken, mut since_anchor) = (floor, 0, 0);
    let turn_steps = model.reading_steps() / 8;
    while budget.spend(turn_steps) {
        turns.take(&point, &mut next);
        (taken, since_anchor) = (taken + 1, since_anchor + 1);
        point.reflect(&next, &anchor, 1.0 / (since_anchor + 1) as f64);
        if taken % TURNS_BETWEEN_BOUNDS != 0 {
            continue;
        }
        bound = bound.max(bound_at(model, &next.prices));
        if cost_with_shortfalls(model, &next) - bound <= SETTLED_SHARE * (bound - floor + unit_each)
        {
            break;
        }
        if since_anchor as f64 >= RESTART_SHARE * taken as f64 {
            turns.rebalance(&anchor, &next);
            (point, anchor, since_anchor) = (next.clone(), next.clone(), 0);
        }
    }
    Relaxation { counts: next.counts, bound }
}

/// About what one wrong unit costs.
fn typical_price(model: &Model) -> f64 {
    let curves = model.items.iter().map(|item| &item.curve);
    let slopes = curves.map(|curve| curve.last().slope.max(-curve.corners[0].slope));
    slopes.sum::<f64>() / model.items.len() as f64 + model.pack_cost
}

fn weighted(entries: &[(usize, f64)], values: &[f64]) -> f64 {
    entries.iter().map(|&(position, units)| units * values[position]).sum()
}

impl<'a> Turns<'a> {
    fn new(model: &'a Model) -> Self {
        let size = |entries: &[(usize, f64)]| entries.iter().map(|e| e.1).sum::<f64>().max(1.0);
        let pack_sizes: Vec<_> = model.packs.iter().map(|pack| size(&pack.contents)).collect();
        let item_sizes: Vec<_> = model.items.iter().map(|item| size(&item.packs)).collect();
        let units: f64 = model.items.iter().map(|item| item.curve.last().units).sum();
        let typical_count = units / item_sizes.iter().sum::<f64>();
        let balance = Some(typical_count / typical_price(model))
            .filter(|ratio| ratio.is_normal())
            .unwrap_or(1.0);
        Self { model, pack_sizes, item_sizes, balance }
    }

    fn take(&self, from: &Point, to: &mut Point) {
        let model = self.model;
        for (p, pack) in model.packs.iter().enumerate() {
            let slope = model.pack_cost + weighted(&pack.contents, &from.prices);
            let count = from.counts[p] - slope * self.balance / self.pack_sizes[p];
            to.counts[p] = count.clamp(0.0, pack.most);
        }
        for (i, item) in model.items.iter().enumerate() {
            let ahead = |&(p, units): &(usize, f64)| units * (2.0 * to.counts[p] - from.counts[p]);
            let rate = 1.0 / (self.balance * self.item_sizes[i]);
            let units: f64 = item.packs.iter().map(ahead).sum();
            to.prices[i] = price_on(&item.curve, from.prices[i] + rate * units, rate);
        }
    }

    /// Moves the balance half way to the one at which both sides would have come equally far.
    fn rebalance(&mut self, from: &Point, to: &Point) {
        let distance = |a: &[f64], b: &[f64], sizes: &[f64]| {
            let squares = a.iter().zip(b).zip(sizes).map(|((a, b), size)| size * (a - b) * (a - b));
            squares.sum::<f64>().sqrt()
        };
        let ratio = distance(&from.counts, &to.counts, &self.pack_sizes)
            / distance(&from.prices, &to.prices, &self.item_sizes);
        if ratio.is_normal() {
            self.balance = (self.balance * ratio).sqrt();
        }
    }
}

impl Point {
    /// Goes as far past `next` as it is from here, and then `pull` of the way back to `anchor`.
    fn reflect(&mut self, next: &Self, anchor: &Self, pull: f64) {
        let sides = [
            (&mut self.counts, &next.counts, &anchor.counts),
            (&mut self.prices, &next.prices, &anchor.prices),
        ];
        for (own, next, anchor) in sides {
            for ((own, next), anchor) in own.iter_mut().zip(next).zip(anchor) {
                *own = (1.0 - pull) * (2.0 * next - *own) + pull * anchor;
            }
        }
    }
}

/// The slope of the curve where it meets the falling line `start - rate * units`.
fn price_on(curve: &Curve, start: f64, rate: f64) -> f64 {
    let passed = curve.corners.partition_point(|corner| start - rate * corner.units > corner.slope);
    let before = passed.checked_sub(1).map_or(f64::NEG_INFINITY, |at| curve.corners[at].slope);
    curve.corners.get(passed).map_or(before, |corner| before.max(start - rate * corner.units))
}

/// The least cost if items could sell their units to packs at `prices`, each deciding alone.
/// No price is above its curve's last slope.
fn bound_at(model: &Model, prices: &[f64]) -> f64 {
    let items = model.items.iter().zip(prices).map(|(item, &price)| {
        let corners = &item.curve.corners;
        let best = corners[corners.partition_point(|corner| corner.slope < price)];
        best.cost - price * best.units
    });
    let packs = model
        .packs
        .iter()
        .map(|pack| pack.most * (model.pack_cost + weighted(&pack.contents, prices)).min(0.0));
    items.sum::<f64>() + packs.sum::<f64>()
}

/// Near the relaxation's cost once the turns have settled. A unit short costs more than its
/// price, so that falling short does not pay.
fn cost_with_shortfalls(model: &Model, point: &Point) -> f64 {
    let items = model.items.iter().zip(&point.prices).map(|(item, price)| {
        let (units, curve) = (weighted(&item.packs, &point.counts), &item.curve);
        let short = (curve.need() - units).max(0.0);
        curve.at(units + short) + short * (2.0 * price.abs() + curve.last().slope)
    });
    items.sum::<f64>() + model.pack_cost * point.counts.iter().sum::<f64>()
}
