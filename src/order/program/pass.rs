//! One step of the dynamic program: demand and the window's cost, then the best order.

use std::ops::Range;
use std::rc::Rc;

use super::curve::{Curve, Outside};
use super::grid::Grid;
use super::limits::RuleLimits;
use super::masses::Mass;
use super::masses::Masses;
use super::memo::Memo;
use super::offer::{Offer, Scratch};
use super::waste::WasteCharge;
use super::window_cost::{TodayOnPaths, WindowCost, terms};
use super::{Values, ordering_levels, orders_from};
use crate::order::horizon::timeline::{Lane, Timeline};
use crate::order::tuning;

/// The cost put on each unit by which a future order misses a floor: enough to outweigh money,
/// so that stock is built ahead of a supplier's limit or closure.
pub fn shortfall_penalty(timeline: &Timeline) -> f64 {
    let (item, costs) = (timeline.item, &timeline.item.costs);
    let dearest = timeline
        .suppliers()
        .map(|j| item.spend(j, item.suppliers[j].least).abs() / item.suppliers[j].least as f64);
    let scale = costs.holding * timeline.end as f64
        + costs.lost_sale
        + costs.backorder
        + timeline.unmet_price
        + timeline.leftover_cost.abs()
        + if timeline.perishes { item.waste_cost() } else { 0.0 }
        + dearest.fold(0.0, f64::max);
    if scale > 0.0 { tuning::RULE_OVER_MONEY * scale } else { 1.0 }
}

/// The steps from one review's values to those of the review before.
pub struct Pass<'a> {
    pub(super) timeline: &'a Timeline<'a>,
    index: usize,
    pub(super) lane: &'a Lane,
    pub(super) grid: &'a Grid,
    pub offers: Vec<Offer>,
    pub(super) masses: Masses<'a>,
    window: WindowCost<'a>,
    scratch: Scratch,
    /// Kept to spare its allocation.
    term_masses: Vec<Rc<Mass>>,
    pub noise: f64,
}

impl<'a> Pass<'a> {
    pub fn new(timeline: &'a Timeline<'a>, index: usize, grid: &'a Grid, memo: &Memo) -> Self {
        let (item, lane) = (timeline.item, &timeline.lanes[index]);
        let offers: Vec<_> =
            lane.suppliers.iter().map(|&supplier| Offer::new(item, supplier, grid)).collect();
        let costs = &item.costs;
        let premiums: f64 = offers.iter().map(|offer| offer.premium(grid.levels).abs()).sum();
        let per_step = costs.holding
            + timeline.unmet_price
            + costs.lost_sale
            + costs.backorder
            + timeline.leftover_cost.abs()
            + lane.life.map_or(0.0, |_| item.waste_cost());
        Self {
            timeline,
            index,
            lane,
            grid,
            offers,
            masses: Masses::sharing(timeline, grid, memo),
            window: WindowCost::new(grid),
            scratch: Scratch::default(),
            term_masses: Vec::new(),
            noise: tuning::FLOAT_ERROR * (per_step * grid.cell * grid.levels as f64 + premiums),
        }
    }

    pub(super) fn outside(&self, arrival: usize) -> Outside {
        let (item, cell) = (self.timeline.item, self.grid.cell);
        let (holding, rate) = (item.costs.holding * cell, item.demand.mean_per_period() / cell);
        let (periods, leftover) = match self.lane.continuation {
            None => (
                self.timeline.end.saturating_sub(arrival) as f64,
                self.timeline.leftover_cost * cell,
            ),
            Some(_) if rate > 0.0 => (tuning::ENDLESS_PERIODS, 0.0),
            Some(_) => (0.0, 0.0),
        };
        let repeat = self.offers.iter().map(|offer| offer.stride).min().unwrap_or(1);
        let prices =
            self.lane.suppliers.iter().map(|&supplier| item.suppliers[supplier].lowest_price());
        let lowest_premium = (prices.fold(f64::MAX, f64::min) - item.costs.base_price) * cell;
        Outside {
            repeat: if repeat < self.grid.levels / 2 { repeat } else { 1 },
            flattest: if periods > 0.0 { holding - lowest_premium } else { 0.0 },
            steepening: if rate > 0.0 { holding / rate } else { f64::MAX },
            steepest: holding * periods.min(1.0 / (1.0 - item.costs.discount_factor))
                + leftover * item.costs.discount(periods as usize),
        }
    }

    /// The values before this review's order, from those on a coarser grid.
    pub fn take_over(&self, review: usize, coarse: &Grid, values: &[Values]) -> Vec<Values> {
        let on_grid = |curve: &Curve| {
            let value = |level: usize| curve.at(coarse.level(self.grid.position(level as f64)));
            Curve {
                values: (0..self.grid.levels).map(value).collect(),
                outside: self.outside(self.lane.reviews[review].arrival.earliest),
            }
        };
        let both = |values: &Values| Values {
            objective: on_grid(&values.objective),
            money: values.money.as_ref().map(on_grid),
        };
        values.iter().map(both).collect()
    }

    /// From each group's values before the next review's order to each group's after this review's.
    pub fn look_back(
        &mut self,
        index: usize,
        values: &mut Vec<Values>,
        on_paths: Option<&TodayOnPaths>,
    ) {
        let (timeline, grid, review) = (self.timeline, self.grid, &self.lane.reviews[index]);
        let (terms, outside) =
            (terms(timeline, self.lane, index), self.outside(review.arrival.earliest));
        let discount = self.meet_demand(index, values);
        let by_group = self.lane.groups_at(index).map(|groups| {
            let ends = terms.iter().map(|term| term.end).collect();
            self.masses.of_groups(timeline.distinct_paths(), groups, review.period, ends)
        });
        let mut masses = std::mem::take(&mut self.term_masses);
        for (group, values) in values.iter_mut().enumerate() {
            masses.clear();
            match (on_paths, &by_group) {
                (Some(on_paths), _) => masses.extend(on_paths.masses(&mut self.masses, grid)),
                (_, Some(by_group)) => masses.extend_from_slice(&by_group[group]),
                _ => masses
                    .extend(terms.iter().map(|term| self.masses.over(review.period..term.end))),
            }
            for (curve, unmet_price) in values.curves().zip([timeline.unmet_price, 0.0]) {
                if let Some(on_paths) = on_paths {
                    // Sales that are lost before the delivery do not draw on the position.
                    let kept = on_paths.mean_lost_early() / grid.cell;
                    curve.values =
                        (0..grid.levels).map(|level| curve.at(level as f64 + kept)).collect();
                }
                terms
                    .iter()
                    .zip(&masses)
                    .for_each(|(term, mass)| self.window.add(term, mass, unmet_price));
                self.window.drain_into(&mut curve.values, discount);
                curve.outside = outside;
            }
        }
        self.term_masses = masses;
    }

    /// From each group's values after this review's order to those before it. `orders` starts as
    /// zeros and gets a row of levels for each group and supplier; `limits` gets what the rules set.
    pub fn decide(
        &mut self,
        index: usize,
        values: &mut [Values],
        orders: &mut [u16],
        limits: &mut [RuleLimits],
    ) {
        RuleLimits::set(limits, self.timeline, self.index, index, self.grid);
        self.decide_all(index, limits, values, orders, false);
    }

    /// As [`Self::decide`], with the limits that it set before. Today's values must be those on the
    /// paths, which already leave out the sales that are lost before the delivery.
    pub fn decide_again(&mut self, index: usize, limits: &[RuleLimits], values: &mut [Values]) {
        let mut orders = vec![0; values.len() * self.offers.len() * self.grid.levels];
        self.decide_all(index, limits, values, &mut orders, index == 0);
    }

    fn decide_all(
        &mut self,
        index: usize,
        limits: &[RuleLimits],
        values: &mut [Values],
        orders: &mut [u16],
        is_on_paths: bool,
    ) {
        let rows = orders.chunks_exact_mut(self.offers.len() * self.grid.levels);
        for (((values, orders), limits), group) in
            values.iter_mut().zip(rows).zip(limits).zip(self.lane.each_group(index))
        {
            let level = if is_on_paths { 0.0 } else { group.map_or(1.0, |group| group.level) };
            let short = self.short_of_lead_time(index, level);
            let waste = WasteCharge::new(self.timeline, self.index, index, group);
            let charges = waste.map(|waste| waste.on(self.grid));
            charges.iter().for_each(|charges| values.add(1.0, charges));
            self.decide_within(index, limits, short, values, orders);
            charges.iter().for_each(|charges| values.add(-1.0, charges));
        }
    }

    fn decide_within(
        &mut self,
        index: usize,
        limits: &RuleLimits,
        short: Range<usize>,
        values: &mut Values,
        orders: &mut [u16],
    ) {
        let waiting = values.objective.values[short.clone()].to_vec();
        let waiting_money = values.money.as_ref().map(|money| money.values[short.clone()].to_vec());
        match self.timeline.item.rules.any() || values.money.is_some() {
            true => self.order_within(index, limits, values, orders),
            false => self.order(index, &mut values.objective.values, orders),
        }
        let mut money = values.money.as_mut().zip(waiting_money);
        let values = &mut values.objective.values;
        // Sales that are lost before a delivery take nothing from it. So an order from a lower position
        // is as good as one from here, and no better: it cannot shed part of a large minimum or pack.
        let is_ordering = orders.chunks_exact(self.grid.levels).any(|row| row[short.end] > 0);
        for (level, waiting) in short.clone().zip(waiting) {
            let joins = is_ordering && values[short.end] < waiting;
            values[level] = if joins { values[short.end] } else { waiting };
            if let Some((money, waiting)) = &mut money {
                money.values[level] =
                    if joins { money.values[short.end] } else { waiting[level - short.start] };
            }
            // A rollout reads these levels only to order more than the program, whose waste is
            // too high where lost sales take the lead time's uncertainty away.
            for row in orders.chunks_exact_mut(self.grid.levels).filter(|_| !self.timeline.perishes)
            {
                row[level] = if joins { row[short.end] } else { 0 };
            }
        }
    }

    /// With lost sales: the levels whose stock is gone before this review's order can arrive. A floor
    /// keeps the position above them.
    fn short_of_lead_time(&self, index: usize, level: f64) -> Range<usize> {
        let (item, review) = (self.timeline.item, &self.lane.reviews[index]);
        let waits = if !item.shortage.can_wait() && !item.rules.has_floor() {
            review.arrival.earliest
        } else {
            review.period
        };
        let end = self.grid.level(level * item.demand.mean(review.period..waits)) as usize;
        self.grid.zero..end.min(self.grid.levels - 1)
    }

    /// Applying the offers one after the other tries every combination of them.
    fn order(&mut self, index: usize, values: &mut [f64], orders: &mut [u16]) {
        let rows = self.offers.iter().zip(orders.chunks_exact_mut(self.grid.levels)).enumerate();
        for (_, (offer, orders)) in
            rows.filter(|(k, _)| self.lane.reviews[index].open >> k & 1 == 1)
        {
            offer.improve(offer.order_cost, values, orders, self.noise, &mut self.scratch);
        }
    }

    /// Chooses by the rules' priority first and cost second, then values what was chosen.
    fn order_within(
        &mut self,
        index: usize,
        limits: &RuleLimits,
        values: &mut Values,
        orders: &mut [u16],
    ) {
        let grid = self.grid;
        let penalty = shortfall_penalty(self.timeline) * grid.cell;
        let dearest_order: f64 = self.offers.iter().map(|offer| offer.order_cost).sum();
        let soft = (penalty + dearest_order) * tuning::RULE_OVER_MONEY * grid.levels as f64;
        let [floor, ceiling, soft_ceiling] = [limits.floor, limits.ceiling, limits.soft_ceiling]
            .map(|position| grid.level(position));
        let (floor, ceiling, soft_ceiling) =
            ((floor - 1e-9).ceil(), (ceiling + 1e-9).floor(), (soft_ceiling + 1e-9).floor());
        let shortfall = |level: usize| crate::simd::max(floor - f64::from(level as i32), 0.0);
        let below_floor = (floor as usize).min(grid.levels);
        let within_ceilings = ((ceiling.min(soft_ceiling) + 1.0) as usize).min(grid.levels);
        let mut ranked = values.objective.values.clone();
        for levels in [0..below_floor, within_ceilings.max(below_floor)..grid.levels] {
            for (value, level) in ranked[levels.clone()].iter_mut().zip(levels) {
                let at = f64::from(level as i32);
                let missed = crate::simd::max(at - soft_ceiling, 0.0)
                    + 2.0 * grid.levels as f64 * shortfall(level);
                *value = if at > ceiling {
                    tuning::COST_OF_BREAKING_A_CEILING * (at - ceiling)
                } else {
                    *value + soft * missed
                };
            }
        }
        self.order(index, &mut ranked, orders);

        // Each level moves to itself or higher, so ascending order reads only untouched values.
        let ordering = orders.chunks_exact(grid.levels).map(ordering_levels).max().unwrap_or(0);
        for level in 0..ordering.max(below_floor) {
            let (mut target, mut spend) = (level, 0.0);
            let mut add = |offer: &Offer, cells: usize| {
                target += cells;
                spend += offer.order_cost + offer.premium(cells);
            };
            match &self.offers[..] {
                [offer] if orders[level] > 0 => add(offer, orders[level].into()),
                [_] => {}
                offers => orders_from(orders, grid.levels, level)
                    .for_each(|(supplier, cells)| add(&offers[supplier], cells)),
            }
            if shortfall(target) > 0.0 && values.money.is_none() {
                values.money = Some(values.objective.clone());
            }
            values.objective.values[level] =
                spend + values.objective.values[target] + penalty * shortfall(target);
            if let Some(money) = &mut values.money {
                money.values[level] = spend + money.values[target];
            }
        }
    }

    /// Past the planned reviews, averaging with the later values damps the swing between
    /// horizons that do and do not fit a whole number of lots.
    pub fn damp(&self, index: usize, values: &mut [Values], later: &[Values]) {
        let review = &self.lane.reviews[index];
        let neutral =
            self.grid.level(self.timeline.item.demand.mean(review.period..review.arrival.earliest));
        let pairs = values
            .iter_mut()
            .zip(later)
            .flat_map(|(values, later)| values.curves().zip([&later.objective, later.money()]));
        for (curve, later) in pairs {
            let zero = curve.at(neutral) + later.at(neutral);
            curve
                .values
                .iter_mut()
                .zip(&later.values)
                .for_each(|(value, later)| *value = 0.5 * (*value + later - zero));
        }
    }
}
