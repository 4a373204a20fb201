//! The reviews from today to the next joint order, after which the item's program takes over.

use super::cost_per_period;
use crate::order::decision::Model;
use crate::order::decision::correction::JointWait;
use crate::order::horizon::timeline::{Lane, Timeline};
use crate::order::program::curve::Curve;
use crate::order::program::pass::Pass;
use crate::order::program::window_cost::TodayOnPaths;
use crate::order::program::{Program, Values};
use crate::order::tuning;
use crate::stop::{Stop, Stopped};

/// What it costs everyone else to place the next joint order on each day.
#[derive(Clone, Debug)]
pub struct NextOrder {
    /// Periods, ascending, with prices in today's money. The order comes by the last of them.
    pub prices: Vec<(usize, f64)>,
    /// How far the others' demand is as likely to raise a price as to lower it.
    pub spread: f64,
}

impl NextOrder {
    pub(super) fn last_period(&self) -> usize {
        self.prices.last().map_or(0, |(period, _)| *period)
    }
}

/// For each day of the next joint order: what the item pays beyond its program's value.
#[derive(Clone, Debug, Default)]
pub struct CycleCosts {
    /// If there is a joint order today.
    pub today: Vec<f64>,
    /// If today's is put off to the next order day.
    pub postponed: Vec<f64>,
    /// The program's cost per period.
    pub per_period: f64,
}

/// The values of each group of paths at a review. Today there is one group.
type ByGroup = Vec<Values>;

fn objectives<'a>(curves: impl IntoIterator<Item = &'a Curve>) -> ByGroup {
    curves.into_iter().map(|curve| Values { objective: curve.clone(), money: None }).collect()
}

fn raised(mut values: ByGroup, by: f64) -> ByGroup {
    values
        .iter_mut()
        .flat_map(|values| &mut values.objective.values)
        .for_each(|value| *value += by);
    values
}

pub struct Cycle<'a> {
    model: &'a Model<'a>,
    lane: &'a Lane,
    program: &'a Program,
    pass: Pass<'a>,
    /// The home supplier's place in the lane.
    offer: usize,
    line_cost: f64,
    position: f64,
    on_paths: Option<TodayOnPaths<'a>>,
    /// By review, group and position: the program's value when a joint order is there to be joined.
    joined: Vec<ByGroup>,
}

fn offer_of(lane: &Lane, supplier: usize) -> usize {
    lane.suppliers.iter().position(|&other| other == supplier).unwrap_or(0)
}

impl<'a> Cycle<'a> {
    /// How many reviews it takes to reach an order day of `home` in the period `until` or later.
    pub fn reviews(timeline: &Timeline, home: usize, until: usize) -> usize {
        let lane = &timeline.lanes[timeline.lane_of(home)];
        let (offer, mut planned) = (offer_of(lane, home), lane.reviews[..lane.planned].iter());
        let last = planned.position(|review| {
            timeline.item.callers_period(review.period) >= until && review.open >> offer & 1 == 1
        });
        last.map_or(lane.planned, |last| last + 1)
    }

    pub fn new(model: &'a Model<'a>, home: usize, line_cost: f64) -> Self {
        let (timeline, index) = (&model.timeline, model.timeline.lane_of(home));
        let (lane, program) = (&timeline.lanes[index], model.programs[index].keeping());
        let mut cycle = Self {
            model,
            lane,
            program,
            pass: Pass::new(timeline, index, &program.grid, &model.memo),
            offer: offer_of(lane, home),
            line_cost,
            position: timeline.position(index),
            on_paths: timeline.loses_early(index).then(|| TodayOnPaths::new(timeline, lane)),
            joined: Vec::new(),
        };
        let later = program.kept.iter().skip(1).map(objectives);
        let after = std::iter::once(objectives([&program.today.objective])).chain(later);
        cycle.joined =
            (after.enumerate()).map(|(review, after)| cycle.decide(review, after, 0.0)).collect();
        cycle
    }

    /// From the values after a review to those before it, if an order from home costs `fee` more
    /// than its line.
    fn decide(&mut self, review: usize, mut values: ByGroup, fee: f64) -> ByGroup {
        self.pass.offers[self.offer].order_cost = self.line_cost + fee;
        let rows = self.lane.first_row(review)..self.lane.first_row(review + 1);
        self.pass.decide_again(review, &self.program.limits[rows], &mut values);
        values.iter_mut().for_each(|values| values.money = None);
        values
    }

    /// From the values before the next review to those after this one.
    fn look_back(&mut self, review: usize, mut values: ByGroup) -> ByGroup {
        self.pass.look_back(review, &mut values, self.on_paths.as_ref().filter(|_| review == 0));
        values
    }

    /// In the joint order's periods, though the item may be planned by the day.
    fn period_of(&self, review: usize) -> usize {
        self.model.timeline.item.callers_period(self.lane.reviews[review].period)
    }

    /// What a cost of 1 today is worth at a review.
    fn growth(&self, review: usize) -> f64 {
        let costs = &self.model.timeline.item.costs;
        costs.discount(self.lane.reviews[review].period).max(1e-30).recip()
    }

    /// By review: the price of ending the cycle there. A price for a day on which the item cannot
    /// order holds for its next order day. Then the price past its last review, if one is left.
    fn prices(&self, next: &NextOrder, emergency: f64) -> (Vec<f64>, Option<f64>) {
        let (mut prices, mut left) = (vec![f64::INFINITY], &next.prices[..]);
        let lowest = |prices: &[(usize, f64)]| prices.iter().map(|day| day.1).reduce(f64::min);
        while !left.is_empty() && prices.len() < self.joined.len() {
            let (review, growth) = (&self.lane.reviews[prices.len()], self.growth(prices.len()));
            if review.open >> self.offer & 1 == 0 {
                prices.push(f64::INFINITY);
                continue;
            }
            let period = self.period_of(prices.len());
            let (due, later) = left.split_at(left.partition_point(|day| day.0 <= period));
            prices.push(lowest(due).map_or(emergency, |price| price * growth));
            left = later;
        }
        (prices, lowest(left))
    }

    /// From the values after a review to those before it: wait, or end the cycle at `price`.
    fn wait_or_end(
        &mut self,
        review: usize,
        mut after: ByGroup,
        price: f64,
        spread: f64,
    ) -> ByGroup {
        let item = self.model.timeline.item;
        if item.rules.any() || self.lane.suppliers.len() > 1 {
            // Waiting must keep the rules, and may use other suppliers. Home is for the other branch.
            let all = after.iter().flat_map(|values| &values.objective.values);
            let prohibitive = all.fold(0.0, |most: f64, v| most.max(v.abs()));
            let ending = if price.is_finite() { price.abs() + spread } else { 0.0 };
            let lowest = self.joined[review].iter().map(|values| values.objective.values[0].abs());
            let joined = lowest.fold(0.0, f64::max);
            after = self.decide(
                review,
                after,
                tuning::PROHIBITIVE_FEE * (prohibitive + joined + ending),
            );
        }
        if price.is_finite() {
            let joined = self.joined[review].iter().flat_map(|values| &values.objective.values);
            for (value, joined) in
                after.iter_mut().flat_map(|values| &mut values.objective.values).zip(joined)
            {
                let (low, high) = (joined + price - spread, joined + price + spread);
                *value = 0.5 * (crate::simd::min(*value, low) + crate::simd::min(*value, high));
            }
        }
        after
    }

    /// At the first review whose order would arrive after today's has expired, stock is worth no
    /// more than what sells until then.
    fn without_expired(&self, review: usize, mut values: ByGroup) -> ByGroup {
        let (reviews, grid) = (&self.lane.reviews, &self.program.grid);
        let Some(life) = self.lane.life else { return values };
        let expired = reviews[0].arrival.latest + life;
        if (reviews[review - 1].arrival.latest + 1..=reviews[review].arrival.latest)
            .contains(&expired)
        {
            let demand = &self.model.timeline.item.demand;
            let sold = demand.mean(reviews[review].period..reviews[review].arrival.latest);
            let level = (grid.level(sold).round() as usize).min(grid.levels - 1);
            for Values { objective, .. } in &mut values {
                let empty = objective.values[level];
                objective.values[level..].fill(empty);
            }
        }
        values
    }

    /// By position after today's order: the cost of the cycle and all that follows. Then the same
    /// if a joint order also comes, at no price, in the period `extra`.
    fn run(
        &mut self,
        next: &NextOrder,
        emergency: f64,
        extra: Option<usize>,
    ) -> (ByGroup, Option<ByGroup>) {
        let (prices, later_price) = self.prices(next, emergency);
        let last = prices.len() - 1;
        let (mut review, mut after) = match later_price {
            Some(price) if last == 0 => {
                (0, raised(objectives([&self.program.today.objective]), price))
            }
            Some(price) => {
                (last, raised(objectives(&self.program.kept[last]), price * self.growth(last)))
            }
            None => {
                let joined = raised(self.joined[last].clone(), prices[last]);
                (last - 1, self.look_back(last - 1, self.without_expired(last, joined)))
            }
        };
        let mut with_extra: Option<ByGroup> = None;
        while review > 0 {
            let (price, spread) = (prices[review], next.spread * self.growth(review));
            let before = match with_extra {
                Some(curve) => Some(self.wait_or_end(review, curve, price, spread)),
                None if extra == Some(self.period_of(review)) => {
                    Some(self.decide(review, after.clone(), 0.0))
                }
                None => None,
            };
            with_extra = before
                .map(|before| self.look_back(review - 1, self.without_expired(review, before)));
            let before = self.wait_or_end(review, after, price, spread);
            let before = self.without_expired(review, before);
            review -= 1;
            after = self.look_back(review, before);
        }
        (after, with_extra)
    }

    /// A value at today's position, less the program's. Stock above the grid outlasts any cycle.
    fn extra_over_program(&self, values: &[Values]) -> f64 {
        let grid = &self.program.grid;
        let level = grid.level(self.position).min((grid.levels - 1) as f64);
        values[0].objective.at(level) - self.joined[0][0].objective.at(level)
    }

    pub fn costs(
        &mut self,
        ends: &[usize],
        postponed_to: usize,
        emergency: f64,
        stop: &Stop,
    ) -> Result<CycleCosts, Stopped> {
        let mut costs =
            CycleCosts { per_period: cost_per_period(self.model), ..Default::default() };
        for &end in ends {
            stop.check()?;
            let next = NextOrder { prices: vec![(end, 0.0)], spread: 0.0 };
            let (after, postponed) = self.run(&next, emergency, Some(postponed_to));
            costs.postponed.push(self.extra_over_program(postponed.as_ref().unwrap_or(&after)));
            let before = self.decide(0, after, 0.0);
            costs.today.push(self.extra_over_program(&before));
        }
        Ok(costs)
    }

    pub fn cost(&mut self, next: &NextOrder) -> f64 {
        let (after, _) = self.run(next, f64::INFINITY, None);
        let before = self.decide(0, after, 0.0);
        self.extra_over_program(&before)
    }

    pub(super) fn wait(&mut self, next: &NextOrder) -> JointWait {
        JointWait {
            position: self.position,
            grid: self.program.grid,
            with: self.run(next, f64::INFINITY, None).0.swap_remove(0).objective,
            without: self.program.today.objective.clone(),
        }
    }
}
