//! The store's rules as limits on the position after a future order.

use multiversion::multiversion;

use super::grid::Grid;
use crate::inventory::{Rules, Served};
use crate::order::horizon::groups::Group;
use crate::order::horizon::scenarios::Window;
use crate::order::horizon::timeline::{Review, Timeline};
use crate::simd::{expect, expect_pair, indicator, max, min};

/// Positions after ordering, in steps. The ceilings apply only when something is ordered.
#[derive(Clone, Copy, Debug)]
pub struct RuleLimits {
    pub floor: f64,
    pub ceiling: f64,
    pub soft_ceiling: f64,
}

/// Stands for the demand of a path whose window is empty: no position is short of it.
const NO_WINDOW: f64 = -1e30;

impl RuleLimits {
    pub const NONE: Self =
        Self { floor: f64::NEG_INFINITY, ceiling: f64::INFINITY, soft_ceiling: f64::INFINITY };

    /// Sets those of each group at a review.
    pub fn set(all: &mut [Self], timeline: &Timeline, lane: usize, index: usize, grid: &Grid) {
        let (rules, review) = (&timeline.item.rules, &timeline.lanes[lane].reviews[index]);
        if rules.has_floor() {
            let window = timeline.window(lane..lane + 1, review.period);
            let floors = floors(timeline, lane, index, &window, grid);
            all.iter_mut().zip(floors).for_each(|(limits, floor)| limits.floor = floor);
        }
        if rules.has_ceiling() {
            let paths = timeline.paths();
            let drawn = timeline.drawn_arrivals(lane, index);
            let arrivals =
                |path: usize| drawn.map_or(review.arrival.latest, |drawn| drawn[path] as usize);
            let mut gone = vec![0.0; paths.width()];
            for arrival in review.arrival.earliest..=review.arrival.latest {
                let totals = used_by(timeline, review, arrival, arrival);
                (0..gone.len())
                    .filter(|&path| arrivals(path) == arrival)
                    .for_each(|path| gone[path] = totals[path]);
            }
            for (limits, group) in all.iter_mut().zip(timeline.lanes[lane].each_group(index)) {
                let least_gone = match group {
                    Some(group) => least_gone(&group.pick(&gone), &group.weights),
                    None => least_gone(&gone, paths.weights()),
                };
                [limits.ceiling, limits.soft_ceiling] = [rules.max_stock, rules.soft_max_stock]
                    .map(|most| most.map_or(f64::INFINITY, |most| most + least_gone));
            }
        }
    }
}

/// What is gone by the delivery on all the paths on which a maximum must hold.
fn least_gone(gone: &[f64], weights: &[f64]) -> f64 {
    let mut ranked: Vec<_> = gone.iter().zip(weights).collect();
    ranked.sort_unstable_by(|a, b| a.0.total_cmp(b.0));
    let mut passed = 0.0;
    let least = ranked.iter().find(|(_, weight)| {
        passed += *weight;
        passed > 1.0 - Rules::MAXIMUM_KEPT + 1e-9
    });
    least.map_or(0.0, |(gone, _)| **gone)
}

/// On each path, how far net stock lies below the review's position once the demand before
/// `end` has gone and the open orders of `period` have come.
fn used_by(timeline: &Timeline, review: &Review, end: usize, period: usize) -> Vec<f64> {
    let mut totals = timeline.paths().totals(review.period..end);
    let shift = timeline.received_by(review.arrival.latest) - timeline.received_by(period);
    totals.iter_mut().for_each(|total| *total += shift);
    totals
}

/// For each group: the lowest level's position at which the window meets the service targets and
/// `min_stock`; just past the grid if there is none.
pub fn floors(
    timeline: &Timeline,
    lane: usize,
    index: usize,
    window: &Window,
    grid: &Grid,
) -> Vec<f64> {
    let (review, groups) =
        (&timeline.lanes[lane].reviews[index], timeline.lanes[lane].each_group(index));
    if window.span.is_empty() {
        return vec![f64::NEG_INFINITY; groups.len()];
    }
    // Between deliveries stock only falls, so each such stretch is judged by its two ends.
    let is_break = |&period: &usize| {
        window.by_path.is_some() || period == window.span.end || timeline.received_in(period) > 0.0
    };
    let (mut stretches, mut start) = (Vec::new(), window.span.start);
    for end in (window.span.start + 1..=window.span.end).filter(is_break) {
        let mut ends = [start, end].map(|end| used_by(timeline, review, end, start));
        for path in (0..ends[0].len())
            .filter(|&path| window.by_path.is_some() && !window.on_path(path).contains(&start))
        {
            (ends[0][path], ends[1][path]) = (NO_WINDOW, NO_WINDOW);
        }
        stretches.push(ends);
        start = end;
    }
    let rules = &timeline.item.rules;
    let floor = |group: Option<&Group>| match group {
        Some(group) => {
            let own = |ends: &[Vec<f64>; 2]| ends.each_ref().map(|used| group.pick(used));
            lowest_meeting(
                rules,
                &group.weights,
                &stretches.iter().map(own).collect::<Vec<_>>(),
                grid,
            )
        }
        None => lowest_meeting(rules, timeline.paths().weights(), &stretches, grid),
    };
    groups.map(floor).collect()
}

#[multiversion(targets = "simd")]
fn lowest_meeting(rules: &Rules, weights: &[f64], stretches: &[[Vec<f64>; 2]], grid: &Grid) -> f64 {
    let (mut deepest, mut demand) = (vec![NO_WINDOW; weights.len()], 0.0);
    for [before, after] in stretches {
        deepest.iter_mut().zip(after).for_each(|(deepest, after)| *deepest = max(*deepest, *after));
        demand += expect_pair(weights, [before, after], |before, after| after - before);
    }
    let with_window = expect(weights, &deepest, |used| indicator(used > NO_WINDOW));
    let (mut low, mut high) = (0, grid.levels);
    while low < high {
        let middle = (low + high) / 2;
        let position = grid.position(middle as f64);
        let mut meets = true;
        if let Some(target) = rules.cycle_service_level {
            let short =
                expect(weights, &deepest, |used| indicator(used > position + Served::ROUNDING));
            meets &= short <= (1.0 - target) * with_window + 1e-12;
        }
        if let Some(target) = rules.fill_rate {
            let mut unmet = 0.0;
            for [before, after] in stretches {
                unmet += expect_pair(weights, [before, after], |before, after| {
                    min(max(after - position, 0.0), after - before)
                });
            }
            meets &= unmet <= (1.0 - target + 1e-12) * demand;
        }
        if let Some(least) = rules.min_stock {
            let left = expect(weights, &deepest, |used| {
                if used > NO_WINDOW { max(position - used, 0.0) } else { 0.0 }
            });
            meets &= left >= least * with_window * (1.0 - 1e-12);
        }
        (low, high) = if meets { (low, middle) } else { (middle + 1, high) };
    }
    if low == 0 && grid.zero > 0 { f64::NEG_INFINITY } else { grid.position(low as f64) }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;
    use crate::order::rollout::compliance::Compliance;
    use crate::order::testing::item;

    #[test]
    fn limits_lie_where_playing_the_periods_starts_and_stops_keeping_the_rules() {
        let floors = [("fill_rate", 0.93), ("cycle_service_level", 0.8), ("min_stock", 2.5)];
        for (rule, target) in floors {
            let item = item(json!({
                "unmet_demand": "backordered",
                "rules": {rule: target, "max_stock": 20},
                "suppliers": [{"id": "a", "lead_time": 2, "review_period": 3}],
            }));
            let timeline = Timeline::new(&item, &[0], None);
            let grid = Grid { cell: 1.0, zero: 0, levels: 32, is_exact: true };
            let (mut limits, mut compliance) = ([RuleLimits::NONE], Compliance::new(&timeline));
            RuleLimits::set(&mut limits, &timeline, 0, 0, &grid);
            let [limits] = limits;
            let keeps =
                |&units: &i64| compliance.measure(&[units]).violation(&item.rules) == [0.0; 3];
            let kept: Vec<_> = (0..32).filter(keeps).collect();
            assert_eq!(
                kept,
                (limits.floor as i64..=limits.ceiling as i64).collect::<Vec<_>>(),
                "{rule}"
            );
        }
    }
}
