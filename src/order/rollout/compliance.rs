//! How today's orders fare against the store's rules, path by path.

use std::collections::BTreeMap;

use multiversion::multiversion;

use super::score::Orders;
use super::{Observer, Rollout, RolloutPlan};
use crate::inventory::{Rules, Served, serve};
use crate::order::horizon::scenarios::Window;
use crate::order::horizon::timeline::Timeline;
use crate::order::tuning;
use crate::simd::{expect, expect_pair, indicator, max, min};

/// How far the rules are missed, in their order of priority: `max_stock`, the floors,
/// `soft_max_stock`. Lower is better, earlier entries first.
pub type Violation = [f64; 3];

#[derive(Clone, Copy, Debug)]
pub struct Measures {
    pub fill_rate: f64,
    pub cycle_service_level: f64,
    /// The lowest expected closing stock in the window.
    pub lowest_stock: f64,
    pub demand: f64,
    /// For `max_stock` and `soft_max_stock`: the mean excess, if too many paths pass them.
    pub excess: [f64; 2],
}

impl Measures {
    /// By how much `cycle_service_level`, `fill_rate` and `min_stock` are missed.
    pub fn shortfalls(&self, rules: &Rules) -> [f64; 3] {
        let gap = |target: Option<f64>, reached: f64| match target {
            Some(target) if reached < target * (1.0 - tuning::TARGET_SLACK) => {
                (target - reached) / target
            }
            _ => 0.0,
        };
        let alpha = gap(rules.cycle_service_level, self.cycle_service_level);
        // The chance of no shortage can be 0 for every order that fits; more stock is still nearer.
        let nearness = if alpha > 0.0 { 1.0 - self.fill_rate } else { 0.0 };
        [
            alpha + nearness,
            gap(rules.fill_rate, self.fill_rate),
            gap(rules.min_stock, self.lowest_stock),
        ]
    }

    pub fn violation(&self, rules: &Rules) -> Violation {
        let over = |limit: Option<f64>, excess: f64| limit.map_or(0.0, |_| excess);
        [
            over(rules.max_stock, self.excess[0]),
            self.shortfalls(rules).iter().sum(),
            over(rules.soft_max_stock, self.excess[1]),
        ]
    }
}

/// What the rules allow one supplier's order to be, beside the others.
#[derive(Clone, Copy, Debug)]
pub struct Bounds {
    pub least: i64,
    pub most: i64,
    pub soft_most: i64,
}

pub struct Compliance<'a> {
    timeline: &'a Timeline<'a>,
    pub window: Window,
    rollout: Rollout<'a>,
    /// The orders that have been measured.
    known: BTreeMap<Orders, Measures>,
}

impl<'a> Compliance<'a> {
    pub fn new(timeline: &'a Timeline<'a>) -> Self {
        Self {
            timeline,
            window: timeline.window(0..timeline.lanes.len(), 0),
            rollout: Rollout::new(timeline),
            known: BTreeMap::new(),
        }
    }

    /// No later order arrives inside the window, so none is played.
    pub fn measure(&mut self, orders: &[i64]) -> Measures {
        if let Some(&measures) = self.known.get(orders) {
            return measures;
        }
        let window = self.window.clone();
        let measures = self.measure_over(&window, RolloutPlan::only(orders, 0));
        self.known.insert(orders.to_vec(), measures);
        measures
    }

    /// The window's part in which an order of today still sells, if that is not all of it.
    pub fn within_life(&self) -> Option<Window> {
        let open = self.timeline.lanes.iter().filter(|lane| lane.reviews[0].open != 0);
        let expired =
            open.filter_map(|lane| Some(lane.reviews[0].arrival.latest + lane.life?)).max();
        let expired = expired.filter(|&expired| expired < self.window.span.end)?;
        Some(self.window.clone().before(Some(expired)))
    }

    /// What the choice goes by. Floors count only while the order sells: to make up for the days
    /// after that, it would buy waste without end.
    pub fn while_selling(&mut self, orders: &[i64]) -> Measures {
        match self.within_life() {
            Some(window) => self.measure_over(&window, RolloutPlan::only(orders, 0)),
            None => self.measure(orders),
        }
    }

    pub fn measure_over(&mut self, window: &Window, run: RolloutPlan) -> Measures {
        let timeline = self.timeline;
        let orders = run.today.unwrap_or_default();
        let delivers = |lane: &usize| {
            timeline.item.rules.has_ceiling()
                && timeline.lanes[*lane].suppliers.iter().any(|&j| orders[j] > 0)
        };
        let deliveries: Vec<_> = (0..timeline.lanes.len())
            .filter(delivers)
            .map(|lane| (lane, vec![0.0; timeline.paths().width()]))
            .collect();
        let last_delivery = deliveries
            .iter()
            .map(|(lane, _)| timeline.lanes[*lane].reviews[0].arrival.latest + 1)
            .max();
        let width = timeline.paths().width();
        let mut meter = Meter {
            timeline,
            window,
            deliveries,
            weights: timeline.paths().weights().to_vec(),
            short: vec![0.0; width],
            lowest: vec![f64::MAX; if window.by_path.is_some() { width } else { 0 }],
            lowest_mean: f64::MAX,
            demand: 0.0,
            unmet: 0.0,
        };
        self.rollout.play(
            RolloutPlan { periods: window.span.end.max(last_delivery.unwrap_or(0)), ..run },
            &mut meter,
        );
        meter.finish()
    }

    /// Where a floor is out of reach, `least` is the order that comes as near as any.
    pub fn bounds(&mut self, others: &[i64], supplier: usize, rules: &Rules) -> Bounds {
        let mut bounds = Bounds { least: 0, most: i64::MAX, soft_most: i64::MAX };
        if !rules.any() {
            return bounds;
        }
        let timeline = self.timeline;
        let until = self
            .window
            .span
            .end
            .max(timeline.lanes[timeline.lane_of(supplier)].reviews[0].arrival.latest);
        let needed = timeline.paths().totals(0..until).into_iter().fold(0.0, max)
            + timeline.item.stock.backorders
            + 2.0;
        let mut orders = others.to_vec();
        let mut violation = |quantity: i64| {
            orders[supplier] = quantity;
            self.while_selling(&orders).violation(rules)
        };
        if rules.has_floor() {
            let plenty = (needed + rules.min_stock.unwrap_or(0.0)) as i64;
            let best = violation(plenty)[1];
            bounds.least = first_where(plenty, |quantity| {
                violation(quantity)[1] <= best * (1.0 + tuning::TARGET_SLACK)
            });
        }
        for (limit, rank, bound) in [
            (rules.max_stock, 0, &mut bounds.most),
            (rules.soft_max_stock, 2, &mut bounds.soft_most),
        ] {
            if let Some(limit) = limit {
                let already = violation(0)[rank];
                *bound = first_where((needed + limit) as i64, |quantity| {
                    violation(quantity)[rank] > already
                }) - 1;
            }
        }
        bounds
    }
}

/// The least quantity from 0 to `most` that passes a test which `most` passes.
fn first_where(most: i64, mut passes: impl FnMut(i64) -> bool) -> i64 {
    let (mut low, mut high) = (0, most);
    while low < high {
        let middle = low + (high - low) / 2;
        (low, high) = if passes(middle) { (low, middle) } else { (middle + 1, high) };
    }
    low
}

struct Meter<'a> {
    timeline: &'a Timeline<'a>,
    window: &'a Window,
    /// For each lane that orders: each path's stock just after its delivery.
    deliveries: Vec<(usize, Vec<f64>)>,
    /// The weights of the paths whose window holds the current period.
    weights: Vec<f64>,
    /// Above 0 on paths that have been short.
    short: Vec<f64>,
    /// With windows that differ by path: each one's lowest closing stock.
    lowest: Vec<f64>,
    lowest_mean: f64,
    demand: f64,
    unmet: f64,
}

impl Observer for Meter<'_> {
    fn opened(&mut self, period: usize, net: &[f64]) {
        for (lane, stock) in &mut self.deliveries {
            let arrival = &self.timeline.lanes[*lane].reviews[0].arrival;
            match self.timeline.drawn_arrivals(*lane, 0) {
                _ if !(arrival.earliest..=arrival.latest).contains(&period) => {}
                Some(drawn) => {
                    for ((stock, &net), &arrival) in stock.iter_mut().zip(net).zip(drawn) {
                        *stock = if arrival == period as u32 { net } else { *stock };
                    }
                }
                None => stock.copy_from_slice(net),
            }
        }
        if self.window.span.contains(&period) {
            tally(self, period, net);
        }
    }
}

#[multiversion(targets = "simd")]
fn tally(meter: &mut Meter, period: usize, net: &[f64]) {
    let (paths, share) = (meter.timeline.paths(), meter.timeline.item.shortage.backorder_share());
    let demand = paths.row(period);
    if let Some(windows) = &meter.window.by_path {
        for ((own, &weight), window) in meter.weights.iter_mut().zip(paths.weights()).zip(windows) {
            *own =
                weight * indicator((window.start <= period as u32) & (window.end > period as u32));
        }
        let rows = meter.weights.iter().zip(net).zip(demand);
        for (lowest, ((&weight, &net), &demand)) in meter.lowest.iter_mut().zip(rows) {
            let closing = serve(net, demand, share).on_hand();
            *lowest = min(*lowest, if weight > 0.0 { closing } else { f64::MAX });
        }
    }
    let (weights, rows) = (&meter.weights[..], [net, demand]);
    let unmet = |net, demand| serve(net, demand, share).unmet;
    meter.demand += expect(weights, demand, |demand| demand);
    meter.unmet += expect_pair(weights, rows, |net, demand| {
        if unmet(net, demand) > Served::ROUNDING { unmet(net, demand) } else { 0.0 }
    });
    meter.lowest_mean = min(
        meter.lowest_mean,
        expect_pair(weights, rows, |net, demand| serve(net, demand, share).on_hand()),
    );
    for (((short, weight), &net), &demand) in
        meter.short.iter_mut().zip(weights).zip(net).zip(demand)
    {
        *short += weight * indicator(serve(net, demand, share).is_short());
    }
}

impl Meter<'_> {
    fn finish(self) -> Measures {
        let (weights, rules) = (self.timeline.paths().weights(), &self.timeline.item.rules);
        // A path on which the next order overtakes this one has no window, and is not counted.
        let (mut counted, mut lowest_stock) = (1.0, self.lowest_mean);
        if self.window.by_path.is_some() && !self.window.span.is_empty() {
            counted = expect(weights, &self.lowest, |lowest| indicator(lowest < f64::MAX));
            lowest_stock =
                expect(
                    weights,
                    &self.lowest,
                    |lowest| if lowest < f64::MAX { lowest } else { 0.0 },
                ) / counted;
        }
        let excess = |limit: Option<f64>| {
            let limit = limit.map_or(f64::MAX, |limit| limit + Served::ROUNDING);
            let is_broken = |stock: &&Vec<f64>| {
                expect(weights, stock, |stock| indicator(stock > limit))
                    > 1.0 - Rules::MAXIMUM_KEPT + 1e-9
            };
            let broken = self.deliveries.iter().map(|(_, stock)| stock).filter(is_broken);
            broken.map(|stock| expect(weights, stock, |stock| max(stock - limit, 0.0))).sum()
        };
        let rest = |share: f64| if share > 1.0 - 1e-12 { 0.0 } else { 1.0 - share };
        Measures {
            fill_rate: if self.demand > 0.0 { rest(self.unmet / self.demand) } else { 1.0 },
            cycle_service_level: rest(
                expect(weights, &self.short, |short| indicator(short > 0.0)) / counted,
            ),
            lowest_stock,
            demand: self.demand / counted,
            excess: [excess(rules.max_stock), excess(rules.soft_max_stock)],
        }
    }
}
