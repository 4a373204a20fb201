//! The demand paths, each with its own draws of the random lead times, and orders' windows on them.

use std::cell::OnceCell;
use std::ops::Range;
use std::sync::LazyLock;

use multiversion::multiversion;
use rand::RngExt;
use rand::seq::SliceRandom;
use statrs::distribution::{ContinuousCDF, Normal};

use super::timeline::{Arrival, Lane, Timeline};
use crate::demand::{Paths, mixing_stride, stream};
use crate::inventory::{HorizonEnd, gcd};
use crate::order::tuning;

/// The first of the random streams for customers' choices, clear of those for lead times.
const CHOICES: u64 = 1 << 48;

pub struct Scenarios {
    /// `None` if they are the item's own.
    paths: Option<Paths>,
    /// Their first copy, if they are repeated and sales teach.
    distinct: Option<Paths>,
    /// By lane and review, for random lead times: the period of arrival on each path.
    arrivals: Vec<Vec<OnceCell<Vec<u32>>>>,
    /// By held period, for goods that expire: each path's demand that takes the oldest stock.
    oldest_first: Vec<OnceCell<Vec<f64>>>,
    /// The normal score of each path's slice.
    scores: OnceCell<Vec<f64>>,
}

impl Scenarios {
    pub fn new(timeline: &Timeline) -> Self {
        let (item, lanes) = (timeline.item, &timeline.lanes);
        let is_random = |lane: &Lane| !lane.reviews[0].arrival.outcomes.is_empty();
        let continued = timeline.continued_paths();
        let paths = continued.as_ref().unwrap_or(item.demand.paths());
        let times = tuning::SCENARIOS_FOR_LEAD_TIMES.div_ceil(paths.count());
        let is_mixed = timeline.perishes && item.newest_first_share().fract() > 0.0;
        // Whom customers choose is random too, and a few scenarios would take one draw for all.
        let times = match lanes.iter().any(is_random) {
            true => Some(times),
            false => is_mixed.then(|| tuning::SCENARIOS_FOR_CHOICES.div_ceil(paths.count())),
        };
        let times = times.filter(|&times| times > 1 || item.demand.laws().is_none());
        let held = if item.shelf_life.is_some() { paths.periods() } else { 0 };
        let rows =
            |lane| vec![OnceCell::new(); if is_random(lane) { lane.reviews.len() + 1 } else { 0 }];
        Self {
            oldest_first: vec![OnceCell::new(); held],
            scores: OnceCell::new(),
            distinct: times.and(timeline.lesson).map(|_| paths.repeated(1)),
            paths: times.map(|times| paths.repeated(times)).or(continued),
            arrivals: lanes.iter().map(rows).collect(),
        }
    }
}

/// A step that visits each of `count` slices once. Steps near the roots of different primes spread
/// the lead times of several orders far more evenly than shuffling does (Richtmyer's points).
fn lattice_stride(count: usize, turn: usize) -> usize {
    static PRIMES: LazyLock<Vec<usize>> = LazyLock::new(|| {
        let is_prime = |&number: &usize| (2..=number.isqrt()).all(|by| !number.is_multiple_of(by));
        (2..).filter(is_prime).take(tuning::LEAD_TIME_LATTICES).collect()
    });
    let prime = PRIMES[turn % tuning::LEAD_TIME_LATTICES];
    let near = ((prime as f64).sqrt().fract() * count as f64) as usize;
    (near.max(1)..).find(|&stride| gcd(stride as i64, count as i64) == 1).unwrap_or(1)
}

#[multiversion(targets = "simd")]
fn keep_earlier(periods: &mut [u32], others: &[u32]) {
    periods.iter_mut().zip(others).for_each(|(period, &other)| *period = other.min(*period));
}

/// The periods that an order answers for: from its arrival until the next order could arrive.
#[derive(Clone, Debug)]
pub struct Window {
    /// The periods that are in the window on some path.
    pub span: Range<usize>,
    /// With random lead times: each path's own window, which may be empty.
    pub by_path: Option<Vec<Range<u32>>>,
}

impl Window {
    pub fn fixed(span: Range<usize>) -> Self {
        Self { span, by_path: None }
    }

    /// Without the periods from `end` on, if one is given.
    pub fn before(mut self, end: Option<usize>) -> Self {
        let Some(end) = end.filter(|&end| end < self.span.end) else { return self };
        self.span.end = end.max(self.span.start);
        for window in self.by_path.iter_mut().flatten() {
            window.end = window.end.min(end as u32).max(window.start);
        }
        self
    }
}

impl Timeline<'_> {
    /// If each path went on by repeating itself, groups would know their own future, goods would
    /// expire on every path that started slowly, and a long run's fill rate would come out too low.
    fn continued_paths(&self) -> Option<Paths> {
        let demand = &self.item.demand;
        let is_long_run = self.item.rules.average_fill_rate.is_some();
        let would_mislead = self.perishes || self.lesson.is_some() || is_long_run;
        if self.item.horizon_end == HorizonEnd::Stop || !would_mislead {
            return None;
        }
        let end = |lane: &Lane| {
            let last = lane.continuation.as_ref().unwrap_or(&lane.reviews[lane.reviews.len() - 1]);
            (last.arrival.latest + 1).max(lane.reviews[0].arrival.latest + lane.life.unwrap_or(0))
        };
        let (paths, laps) = (demand.paths(), demand.laps());
        let wanted =
            self.lanes.iter().map(end).max()?.checked_sub(laps.held)?.div_ceil(laps.length());
        let room = tuning::MOST_CONTINUED_VALUES / (paths.width() * laps.length());
        let persistence = demand.lesson().map_or(0.0, |lesson| lesson.persistence(laps.held));
        let laps = Some(wanted.min(room)).filter(|&laps| laps > 0)?;
        paths.continued(laps, persistence)
    }

    /// Each path's demand that takes the oldest stock. The rest takes the newest.
    pub fn oldest_first(&self, period: usize) -> &[f64] {
        let (paths, scenarios) = (self.paths(), self.scenarios());
        let shelf_life = self.item.shelf_life.filter(|own| own.newest_first_share > 0.0);
        let Some(shelf_life) = shelf_life else { return paths.row(period) };
        let (place, count) = (paths.laps().place(period), paths.count());
        scenarios.oldest_first[place].get_or_init(|| {
            let level = |slice: usize| (slice as f64 + 0.5) / count as f64;
            let score = |slice: usize| Normal::standard().inverse_cdf(level(slice));
            let scores = || scenarios.scores.get_or_init(|| (0..count).map(score).collect());
            let mut slices: Vec<_> = (0..count).collect();
            slices.shuffle(&mut stream(self.item.seed, CHOICES + place as u64));
            slices.resize(paths.width(), slices[0]);
            let draw = |(&demand, slice)| {
                shelf_life.oldest_first(demand, level(slice), || scores()[slice])
            };
            paths.row(period).iter().zip(slices).map(draw).collect()
        })
    }

    /// The paths that simulations run on.
    pub fn paths(&self) -> &Paths {
        self.scenarios().paths.as_ref().unwrap_or_else(|| self.item.demand.paths())
    }

    /// Each of those paths once. That is enough to describe groups.
    pub fn distinct_paths(&self) -> &Paths {
        self.scenarios().distinct.as_ref().unwrap_or_else(|| self.paths())
    }

    /// Whether the engine has put those paths in an order in which the first are a fair sample.
    pub fn has_mixed_paths(&self) -> bool {
        let is_repeated = self.scenarios().arrivals.iter().any(|lane| !lane.is_empty());
        (is_repeated || self.item.demand.laws().is_some()) && self.paths().are_equally_likely()
    }

    /// The arrival on each path of an order placed at this review; `None` if it is not random.
    /// Lead times are stratified over the paths and independent between orders.
    pub fn drawn_arrivals(&self, lane: usize, review: usize) -> Option<&[u32]> {
        let row = self.scenarios().arrivals[lane].get(review)?;
        let turn = review + lane * tuning::LATTICES_BETWEEN_LANES;
        let lane = &self.lanes[lane];
        let review = lane.reviews.get(review).or(lane.continuation.as_ref())?;
        Some(row.get_or_init(|| {
            let (count, outcomes) = (self.paths().count(), &review.arrival.outcomes);
            let (mut arrivals, mut reached) = (Vec::with_capacity(self.paths().width()), 0.0);
            for &(period, chance) in outcomes {
                reached += chance;
                arrivals
                    .resize(((reached * count as f64).round() as usize).min(count), period as u32);
            }
            arrivals.resize(count, review.arrival.latest as u32);
            let purpose = ((lane.suppliers[0] as u64 + 1) << 32) + review.period as u64;
            let (mut random, demand) = (stream(self.item.seed, purpose), &self.item.demand);
            // Drawn paths lie on a lattice of their own, with which a second could fall into step.
            if demand.laws().is_some() {
                arrivals.shuffle(&mut random);
            } else {
                let (first, stride) =
                    (random.random_range(0..count as u32) as usize, lattice_stride(count, turn));
                // The copies of one path are neighbours in the lattice, so they get unlike lead times.
                let (distinct, in_order) = (demand.paths().count(), arrivals.clone());
                let between_paths = mixing_stride(distinct) * (count / distinct) * stride % count;
                for (copy, own) in arrivals.chunks_exact_mut(distinct).enumerate() {
                    let mut place = (first + copy * stride) % count;
                    for arrival in own {
                        *arrival = in_order[place];
                        place += between_paths;
                        place -= if place >= count { count } else { 0 };
                    }
                }
            }
            arrivals.resize(self.paths().width(), arrivals[0]);
            arrivals
        }))
    }

    /// The window of an order placed in `period` with the quickest of these lanes that is open.
    /// If none is, the window starts at once.
    pub fn window(&self, lanes: Range<usize>, period: usize) -> Window {
        let (mut now, mut later) = (Vec::new(), Vec::new());
        let mut end = usize::MAX;
        for index in lanes {
            let lane = &self.lanes[index];
            let from = lane.reviews.partition_point(|review| review.period < period);
            for (k, review) in lane.reviews.iter().chain(&lane.continuation).enumerate().skip(from)
            {
                if review.period > period && review.arrival.earliest >= end {
                    break;
                } else if review.period > period {
                    end = end.min(review.arrival.latest);
                    later.push((index, k, &review.arrival));
                } else if review.period == period && review.open != 0 {
                    now.push((index, k, &review.arrival));
                }
            }
        }
        if end == usize::MAX || self.ends() {
            end = end.min(self.end);
        }
        let start = now.iter().map(|(.., arrival)| arrival.earliest).min().unwrap_or(period);
        if now.iter().chain(&later).all(|(.., arrival)| arrival.outcomes.is_empty()) {
            return Window::fixed(start..end.max(start));
        }
        let first_of = |orders: &[(usize, usize, &Arrival)], otherwise: usize| {
            let mut firsts = vec![otherwise as u32; self.paths().width()];
            for &(lane, review, arrival) in orders.iter().filter(|own| own.2.earliest < otherwise) {
                match self.drawn_arrivals(lane, review) {
                    Some(drawn) => keep_earlier(&mut firsts, drawn),
                    None => firsts.iter_mut().for_each(|at| *at = (*at).min(arrival.latest as u32)),
                }
            }
            firsts
        };
        let starts = first_of(&now, if now.is_empty() { period } else { end });
        let by_path: Vec<_> = starts
            .into_iter()
            .zip(first_of(&later, end))
            .map(|(start, end)| start..end.max(start))
            .collect();
        let last = by_path
            .iter()
            .filter(|window| !window.is_empty())
            .map(|window| window.end as usize)
            .max();
        Window { span: start..last.unwrap_or(start), by_path: Some(by_path) }
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;
    use crate::order::testing::item;

    #[test]
    fn a_window_runs_from_the_quickest_delivery_to_the_next() {
        let slow = json!({"id": "slow", "lead_time": 3});
        let quick = |from: u32| json!({"id": "quick", "lead_time": 1, "review_period": 2, "next_review_in": from});
        for (from, span) in [(0, 1..3), (1, 3..3)] {
            let item = item(json!({"suppliers": [slow, quick(from)]}));
            assert_eq!(Timeline::new(&item, &[0, 1], None).window(0..2, 0).span, span);
        }
    }

    #[test]
    fn drawn_arrivals_have_the_lead_times_chances() {
        let item =
            item(json!({"suppliers": [{"id": "a", "lead_time_probabilities": [0, 0.7, 0, 0.3]}]}));
        let timeline = Timeline::new(&item, &[0], None);
        let (arrivals, weights) =
            (timeline.drawn_arrivals(0, 2).unwrap(), timeline.paths().weights());
        for (period, chance) in [(3, 0.7), (5, 0.3)] {
            let paths = arrivals.iter().zip(weights).filter(|(arrival, _)| **arrival == period);
            assert!((paths.map(|(_, weight)| weight).sum::<f64>() - chance).abs() < 1e-3);
        }
    }

    #[test]
    fn the_lead_times_of_two_orders_are_independent() {
        let suppliers = json!([{"id": "a", "lead_time_probabilities": [0.7, 0.3]}]);
        let samples: Vec<_> = (0..100).map(|path| [path % 7; 6]).collect();
        let item = item(json!({"suppliers": suppliers, "forecast": {"samples": samples}}));
        let timeline = Timeline::new(&item, &[0], None);
        let is_late = |review: usize, path: usize| {
            timeline.drawn_arrivals(0, review).unwrap()[path] as usize > review
        };
        for (first, second) in
            (0..5).flat_map(|first| (first + 1..6).map(move |second| (first, second)))
        {
            let both =
                (0..1000).filter(|&path| is_late(first, path) && is_late(second, path)).count();
            assert!(both.abs_diff(90) <= 25, "{first} {second}: {both}");
        }
    }
}
