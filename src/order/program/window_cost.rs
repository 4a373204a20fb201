//! The holding and shortage cost of an order's window, for every position after ordering.
//!
//! With `A` the demand from the order to the end of a period, the period costs
//! `holding * (y - A) + (holding + backorder) * (A - y)+` at position `y`. Lost sales are the
//! growth of `(A - y)+` during the period. So a window is a line plus a weighted sum of expected
//! shortages, and one pass over the weighted chances gives it at every level.

use std::rc::Rc;

use multiversion::multiversion;

use super::grid::Grid;
use super::masses::{Mass, Masses, index_moments};
use crate::inventory::{Stocks, serve};
use crate::order::horizon::timeline::{Lane, Timeline};
use crate::order::tuning;
use crate::simd::{expect, max, min};

/// The demand from the review to before `end`, plus `shift`, as a part of the cost.
#[derive(Clone, Copy, Debug)]
pub struct Term {
    pub end: usize,
    /// Open orders that count in the position but have not arrived yet, less those the reverse.
    shift: f64,
    /// Per unit of the position over that demand.
    surplus: f64,
    /// Per unit of that demand over the position.
    shortage: f64,
    /// The same per unit of a price on unmet demand.
    unmet: f64,
}

/// Costs are discounted to the review's period.
pub fn terms(timeline: &Timeline, lane: &Lane, index: usize) -> Vec<Term> {
    let (item, review, next) = (timeline.item, &lane.reviews[index], lane.after(index));
    let (costs, share) = (&item.costs, item.shortage.backorder_share());
    let ends = lane.continuation.is_none();
    let end = next.map_or(usize::MAX, |next| next.arrival.latest).min(if ends {
        timeline.end
    } else {
        usize::MAX
    });
    let mut terms: Vec<Term> = Vec::with_capacity(12);
    let mut still_owed = 0.0;
    for period in review.arrival.earliest..end {
        let chance = review.arrival.chance_by(period)
            - next.map_or(0.0, |next| next.arrival.chance_by(period));
        if chance <= 0.0 {
            continue;
        }
        let weight = chance * costs.discount(period - review.period);
        // What is ordered counts as left over even if it comes too late, so the last review has it all.
        let is_last = ends && next.is_none() && period + 1 == timeline.end;
        let leftover = if is_last { timeline.leftover_cost / chance } else { 0.0 };
        let holding = weight * (costs.holding + leftover);
        let lost = weight * costs.lost_sale * (1.0 - share);
        let shift = timeline.received_by(review.arrival.latest) - timeline.received_by(period);
        match terms.last_mut() {
            Some(last) if last.end == period && last.shift == shift => {
                (last.shortage, last.unmet) = (last.shortage - lost, last.unmet - weight);
            }
            _ if lost > 0.0 || timeline.unmet_price > 0.0 => terms.push(Term {
                end: period,
                shift,
                surplus: 0.0,
                shortage: -lost,
                unmet: -weight,
            }),
            _ => {}
        }
        let shortage = holding + weight * costs.backorder * share + lost;
        terms.push(Term { end: period + 1, shift, surplus: holding, shortage, unmet: weight });
        still_owed += weight * costs.backorder * (1.0 - share);
    }
    if still_owed > 0.0 {
        terms.push(Term {
            end: review.period,
            shift: 0.0,
            surplus: 0.0,
            shortage: still_owed,
            unmet: 0.0,
        });
    }
    terms
}

/// Sums terms on a grid.
pub struct WindowCost<'a> {
    grid: &'a Grid,
    /// By level: the change in slope there.
    bends: Vec<f64>,
    /// The lowest and highest level that may have a bend.
    bent: (usize, usize),
    /// At the top level: the cost, and the slope just above it. Both are for one cell.
    top: (f64, f64),
}

impl<'a> WindowCost<'a> {
    pub fn new(grid: &'a Grid) -> Self {
        Self { grid, bends: vec![0.0; grid.levels], bent: (grid.levels, 0), top: (0.0, 0.0) }
    }

    /// `mass` is the demand of the term.
    pub fn add(&mut self, term: &Term, mass: &Mass, unmet_price: f64) {
        let shortage = term.shortage + unmet_price * term.unmet;
        let offset = self.grid.level(term.shift) + mass.first as f64;
        let (whole, fraction) = (offset.floor(), offset - offset.floor());
        let mean = offset + index_moments(&mass.chances).0 + mass.excess;
        self.top.0 +=
            term.surplus * ((self.grid.levels - 1) as f64 - mean) + shortage * mass.excess;
        self.top.1 += term.surplus;
        self.add_bends(whole as i64, &mass.chances, shortage * (1.0 - fraction));
        self.add_bends(whole as i64 + 1, &mass.chances, shortage * fraction);
    }

    fn add_bends(&mut self, first: i64, chances: &[f64], weight: f64) {
        if weight == 0.0 {
            return;
        }
        let (levels, count) = (self.grid.levels as i64, chances.len() as i64);
        let (from, to) =
            ((-first).clamp(0, count) as usize, (levels - first).clamp(0, count) as usize);
        if from < to {
            let start = (first + from as i64) as usize;
            add_scaled(&mut self.bends[start..], weight, &chances[from..to]);
            self.bent = (self.bent.0.min(start), self.bent.1.max(start + to - from - 1));
        }
        for (k, chance) in chances.iter().enumerate().skip(to) {
            self.top.0 += weight * chance * (first + k as i64 - levels + 1) as f64;
            self.top.1 -= weight * chance;
        }
    }

    /// Sets each value to the window's cost plus `discount` times itself, and starts afresh.
    pub fn drain_into(&mut self, values: &mut [f64], discount: f64) {
        let (low, high) = if self.bent.0 <= self.bent.1 { self.bent } else { (0, 0) };
        let cell = self.grid.cell;
        let (mut cost, mut slope) = (self.top.0 * cell, self.top.1 * cell);
        cost -= slope * (values.len() - 1 - high) as f64;
        add_line(&mut values[high + 1..], discount, cost + slope, slope);
        for (value, bend) in values[low..=high].iter_mut().zip(&mut self.bends[low..=high]).rev() {
            *value = *value * discount + cost;
            slope -= std::mem::take(bend) * cell;
            cost -= slope;
        }
        add_line(&mut values[..low], discount, cost - slope * (low as f64 - 1.0), slope);
        (self.bent, self.top) = ((self.grid.levels, 0), (0.0, 0.0));
    }
}

#[multiversion(targets = "simd")]
fn add_scaled(sums: &mut [f64], factor: f64, parts: &[f64]) {
    sums.iter_mut().zip(parts).for_each(|(sum, part)| *sum += factor * part);
}

#[multiversion(targets = "simd")]
fn add_line(values: &mut [f64], discount: f64, first: f64, slope: f64) {
    for (i, value) in values.iter_mut().enumerate() {
        *value = *value * discount + (first + slope * f64::from(i as i32));
    }
}

/// Today's window on the paths themselves, where what is lost before the delivery is known.
pub struct TodayOnPaths<'a> {
    timeline: &'a Timeline<'a>,
    terms: Vec<Term>,
    /// On each path, the sales that are lost before an order can arrive.
    lost_early: Vec<f64>,
    /// The first period that the order can serve.
    arrival: usize,
}

impl<'a> TodayOnPaths<'a> {
    pub fn new(timeline: &'a Timeline<'a>, lane: &Lane) -> Self {
        let (item, paths) = (timeline.item, timeline.item.demand.paths());
        let (mut stocks, mut lost_early) =
            (Stocks::new(item, paths.width()), vec![0.0; paths.width()]);
        for period in (0..lane.reviews[0].arrival.earliest).filter(|_| item.shortage.can_lose()) {
            stocks.receive(timeline.received_in(period));
            stocks.serve(paths.row(period), &mut lost_early, |lost, served| *lost += served.lost);
        }
        Self {
            timeline,
            terms: terms(timeline, lane, 0),
            lost_early,
            arrival: lane.reviews[0].arrival.earliest,
        }
    }

    pub fn mean_lost_early(&self) -> f64 {
        expect(self.timeline.item.demand.paths().weights(), &self.lost_early, |lost| lost)
    }

    fn demand(&self, term: &Term) -> Vec<f64> {
        let mut totals = self.timeline.item.demand.paths().totals(0..term.end);
        totals
            .iter_mut()
            .zip(&self.lost_early)
            .for_each(|(total, lost)| *total = max(*total - lost, 0.0));
        totals
    }

    /// For each of today's terms: the demand that draws on the position.
    pub fn masses(&self, masses: &mut Masses, grid: &Grid) -> Vec<Rc<Mass>> {
        if masses.convolves() && self.arrival <= tuning::LONGEST_CONVOLUTION {
            let drawn = self.drawn_before_arrival(masses, grid);
            let mass = |term: &Term| match term.end < self.arrival {
                true => Mass::nothing(),
                false => {
                    let later = masses.over(self.arrival..term.end);
                    masses.sum(&drawn, &later)
                }
            };
            return self.terms.iter().map(mass).map(Rc::new).collect();
        }
        let paths = self.timeline.item.demand.paths();
        let mass = |term: &Term| match term.surplus == 0.0 && term.unmet < 0.0 {
            // Demand before the delivery ends at the stock that there is: no law has that shape.
            true => masses.binned(&self.demand(term), paths.weights()),
            false => masses.of_paths(paths, &self.demand(term)),
        };
        self.terms.iter().map(mass).map(Rc::new).collect()
    }

    /// With independent periods: the demand before the delivery, less what is lost, exactly.
    fn drawn_before_arrival(&self, masses: &mut Masses, grid: &Grid) -> Mass {
        let (item, mut drawn) = (self.timeline.item, Mass::nothing());
        let share = item.shortage.backorder_share();
        for period in 0..self.arrival {
            let supply = (item.stock.net() + self.timeline.received_by(period)) / grid.cell;
            let demand = masses.over(period..period + 1);
            let with_stock = ((supply + 1.0).max(0.0) as usize)
                .saturating_sub(drawn.first)
                .min(drawn.chances.len());
            let owing = Mass {
                first: drawn.first + with_stock,
                chances: drawn.chances.split_off(with_stock),
                excess: 0.0,
            };
            let mut points = Vec::new();
            if !drawn.chances.is_empty() {
                let after = |cells: f64| supply - serve(supply, cells, share).net;
                points.extend(
                    masses
                        .sum(&drawn, &demand)
                        .points()
                        .map(|(cells, chance)| (after(cells), chance)),
                );
            }
            if !owing.chances.is_empty() {
                let waiting = masses
                    .of_points(demand.points().map(|(cells, chance)| (share * cells, chance)));
                points.extend(masses.sum(&owing, &waiting).points());
            }
            drawn = masses.of_points(points.into_iter());
        }
        drawn
    }

    /// What the window's cost at `position` differs by from the line between the levels around it.
    pub fn between_levels(&self, grid: &Grid, position: f64) -> f64 {
        let level = grid.level(position);
        if level == level.floor() {
            return 0.0;
        }
        let (low, high) = (grid.position(level.floor()), grid.position(level.floor() + 1.0));
        let weights = self.timeline.item.demand.paths().weights();
        let sag = |term: &Term| {
            sag(weights, &self.demand(term), [low, position, high].map(|y| y - term.shift))
        };
        -self
            .terms
            .iter()
            .filter(|term| term.shortage != 0.0)
            .map(|term| term.shortage * sag(term))
            .sum::<f64>()
            / grid.cell
    }
}

#[multiversion(targets = "simd")]
fn sag(weights: &[f64], demand: &[f64], positions: [f64; 3]) -> f64 {
    let [low, at, high] = positions;
    expect(weights, demand, |demand| {
        max(min((demand - low) * (high - at), (at - low) * (high - demand)), 0.0)
    })
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;
    use crate::order::testing::{all_paths, item};

    #[test]
    fn a_window_costs_what_its_periods_do() {
        // Where one position describes the item: backorders, or lost sales with instant delivery.
        for (unmet_demand, lead_time) in [("backordered", 2), ("backordered", 0), ("lost", 0)] {
            let item = item(json!({
                "unmet_demand": unmet_demand,
                "costs": {"holding": 1, "shortage": 4, "discount_factor": 0.9},
                "suppliers": [{"id": "a", "lead_time": lead_time, "review_period": 3}],
            }));
            let timeline = Timeline::new(&item, &[0], None);
            let grid = Grid { cell: 1.0, zero: 0, levels: 32, is_exact: true };
            let (mut window, mut values) = (WindowCost::new(&grid), vec![0.0; 32]);
            let mut masses = Masses::new(&timeline, &grid);
            for term in terms(&timeline, &timeline.lanes[0], 0) {
                window.add(&term, &masses.over(0..term.end), 0.0);
            }
            window.drain_into(&mut values, 0.0);
            for (position, found) in values.into_iter().enumerate() {
                let mut expected = 0.0;
                for (path, chance) in all_paths(lead_time + 3) {
                    let mut stock = Stocks::single(&item);
                    stock.receive(position as f64);
                    for (period, demand) in path.into_iter().enumerate() {
                        let served = stock.serve_one(demand);
                        let cost = served.on_hand() + item.costs.shortage(served);
                        if period >= lead_time as usize {
                            expected += chance * item.costs.discount(period) * cost;
                        }
                    }
                }
                assert!((found - expected).abs() < 1e-9, "{unmet_demand} {position}");
            }
        }
    }

    #[test]
    fn what_is_drawn_before_the_delivery_is_that_of_all_paths() {
        for (unmet_demand, share) in [("lost", None), ("mixed", Some(0.5))] {
            let item = item(json!({
                "unmet_demand": unmet_demand, "backorder_share": share,
                "stock": {"on_hand": 1, "open_orders": [{"quantity": 2, "arrives_in": 2}]},
                "suppliers": [{"id": "a", "lead_time": 4}],
            }));
            let timeline = Timeline::new(&item, &[0], None);
            let grid = Grid { cell: 0.0625, zero: 0, levels: 320, is_exact: true };
            let today = TodayOnPaths::new(&timeline, &timeline.lanes[0]);
            let drawn = today.drawn_before_arrival(&mut Masses::new(&timeline, &grid), &grid);
            let mut expected = vec![0.0; 320];
            for (path, chance) in all_paths(4) {
                let mut stock = Stocks::single(&item);
                for (period, demand) in path.into_iter().enumerate() {
                    stock.receive(timeline.received_in(period));
                    stock.serve_one(demand);
                }
                expected[grid.level(3.0 - stock.net()[0]) as usize] += chance;
            }
            assert!((drawn.chances.iter().sum::<f64>() - 1.0).abs() < 1e-12);
            assert!(
                drawn
                    .points()
                    .all(|(cells, chance)| (expected[cells as usize] - chance).abs() < 1e-12)
            );
        }
    }
}
