//! The store's rules as limits on the position after a future order.

use std::ops::Range;

use multiversion::multiversion;

use super::grid::Grid;
use crate::demand::Paths;
use crate::inventory::{Rules, Served};
use crate::order::horizon::groups::Group;
use crate::order::horizon::scenarios::Window;
use crate::order::horizon::timeline::{Review, Timeline};
use crate::simd::{LANES, expect, expect_pair, indicator, largest, max, min};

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
            let own = &timeline.lanes[lane];
            let window = window.before(own.life.map(|life| review.arrival.latest + life));
            let floors = floors(timeline, lane, index, &window, grid);
            for ((limits, floor), group) in all.iter_mut().zip(floors).zip(own.each_group(index)) {
                let level = group.map_or(1.0, |group| group.level);
                limits.floor = timeline.floor_by_age((lane, index), window.span.end, level, floor);
            }
        }
        if rules.has_ceiling() {
            let paths = timeline.paths();
            let span = review.arrival.earliest..=review.arrival.latest;
            let gone = match timeline.drawn_arrivals(lane, index) {
                Some(drawn) => {
                    let mut gone =
                        paths.totals_until(review.period, span, (0..).zip(drawn.iter().copied()));
                    let all = timeline.received_by(review.arrival.latest);
                    if all > timeline.received_by(review.arrival.earliest) {
                        for (gone, &arrival) in gone.iter_mut().zip(drawn) {
                            *gone += all - timeline.received_by(arrival as usize);
                        }
                    }
                    gone
                }
                None => paths.totals(review.period..review.arrival.latest),
            };
            for (limits, group) in
                all.iter_mut().zip(timeline.lanes[lane].each_group_with_copies(index))
            {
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
#[multiversion(targets = "simd")]
fn least_gone(gone: &[f64], weights: &[f64]) -> f64 {
    // A bisection whose ends move on to values that occur. It is quicker than sorting.
    let (mut low, mut high) = (-largest(gone, |gone| -gone), largest(gone, |gone| gone));
    while low < high {
        let middle = min(low + (high - low) / 3.0, high.next_down());
        let passed = expect(weights, gone, |gone| indicator(gone <= middle));
        if passed > 1.0 - Rules::MAXIMUM_KEPT + 1e-9 {
            high = largest(gone, |gone| if gone <= middle { gone } else { low });
        } else {
            low = -largest(gone, |gone| if gone > middle { -gone } else { -high });
        }
    }
    low
}

/// The paths that have a window, with their weights, padded like a row of paths.
fn with_window(windows: &[Range<u32>], group: Option<&Group>, all: &[f64]) -> (Vec<u32>, Vec<f64>) {
    let chances = group.map_or(all, |group| &group.weights);
    let (mut members, mut weights) = (vec![0; chances.len()], vec![0.0; chances.len()]);
    let mut count = 0;
    for (place, &weight) in chances.iter().enumerate() {
        let path = group.map_or(place as u32, |group| group.members[place]);
        (members[count], weights[count]) = (path, weight);
        count += usize::from(windows[path as usize].start < windows[path as usize].end);
    }
    weights[count..].fill(0.0);
    members.truncate(count.next_multiple_of(LANES));
    weights.truncate(members.len());
    (members, weights)
}

/// On each of `members`, the demand from the review until the start and until the end of its
/// window's part of `stretch`, plus `shift`.
fn used_in_windows(
    paths: &Paths,
    (review, shift): (&Review, f64),
    (members, windows): (&[u32], &[Range<u32>]),
    stretch: &Range<usize>,
) -> [Vec<f64>; 2] {
    let within = |period: u32| period.max(stretch.start as u32).min(stretch.end as u32);
    let own = || members.iter().map(|&path| (path, &windows[path as usize]));
    let span = stretch.start..=stretch.end;
    let starts = own().map(|(path, window)| (path, within(window.start)));
    let mut before = paths.totals_until(review.period, span.clone(), starts);
    let ends = own().map(|(path, window)| (path, within(window.end)));
    let mut after = paths.totals_until(review.period, span, ends);
    for ((before, after), (_, window)) in before.iter_mut().zip(&mut after).zip(own()) {
        let is_empty = within(window.start) >= within(window.end);
        (*before, *after) =
            if is_empty { (NO_WINDOW, NO_WINDOW) } else { (*before + shift, *after + shift) };
    }
    [before, after]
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
    let is_break =
        |&period: &usize| period == window.span.end || timeline.received_in(period) > 0.0;
    let (mut start, rules) = (window.span.start, &timeline.item.rules);
    let ends = (window.span.start + 1..=window.span.end).filter(is_break);
    let stretches: Vec<_> = ends.map(|end| std::mem::replace(&mut start, end)..end).collect();
    // Open orders that count in the position, but come after the stretch.
    let shift = |stretch: &Range<usize>| {
        timeline.received_by(review.arrival.latest) - timeline.received_by(stretch.start)
    };
    let span = window.span.start as u32..window.span.end as u32;
    if let Some(windows) = window.by_path.as_ref().filter(|all| all.iter().any(|own| *own != span))
    {
        let floor = |group: Option<&Group>| {
            let (members, weights) = with_window(windows, group, timeline.paths().weights());
            let used = |stretch| {
                used_in_windows(
                    timeline.paths(),
                    (review, shift(stretch)),
                    (&members, windows),
                    stretch,
                )
            };
            lowest_meeting(rules, &weights, &stretches.iter().map(used).collect::<Vec<_>>(), grid)
        };
        return timeline.lanes[lane].each_group_with_copies(index).map(floor).collect();
    }
    let paths = timeline.distinct_paths();
    let used = |stretch: &Range<usize>| {
        [stretch.start, stretch.end].map(|end| {
            let (mut totals, shift) = (paths.totals(review.period..end), shift(stretch));
            totals.iter_mut().for_each(|total| *total += shift);
            totals
        })
    };
    let used: Vec<_> = stretches.iter().map(used).collect();
    let floor = |group: Option<&Group>| match group {
        Some(group) => {
            let own = |ends: &[Vec<f64>; 2]| ends.each_ref().map(|used| group.pick(used));
            lowest_meeting(rules, &group.weights, &used.iter().map(own).collect::<Vec<_>>(), grid)
        }
        None => lowest_meeting(rules, paths.weights(), &used, grid),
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
    fn the_least_gone_is_the_one_that_sorting_finds() {
        for (count, spread) in [(8, 1), (40, 3), (200, 50), (1000, 100_000)] {
            let mut gone: Vec<_> =
                (0..count).map(|path| (path * 7919 % spread) as f64 / 3.0).collect();
            gone[0] = 1e12;
            let found = least_gone(&gone, &vec![1.0 / count as f64; count]);
            gone.sort_by(f64::total_cmp);
            assert_eq!(found, gone[count / 20], "{count}");
        }
    }

    #[test]
    fn limits_lie_where_playing_the_periods_starts_and_stops_keeping_the_rules() {
        let floors = [("fill_rate", 0.93), ("cycle_service_level", 0.8), ("min_stock", 2.5)];
        let suppliers = [
            json!({"id": "a", "lead_time": 2, "review_period": 3}),
            json!({"id": "a", "lead_time_probabilities": [0, 0.5, 0.2, 0.3], "review_period": 3}),
            json!({"id": "a", "lead_time_probabilities": [0, 0.5, 0.2, 0.3]}),
        ];
        for ((rule, target), supplier) in
            suppliers.iter().flat_map(|own| floors.map(|rule| (rule, own)))
        {
            let item = item(json!({
                "unmet_demand": "backordered",
                "rules": {rule: target, "max_stock": 20},
                "suppliers": [supplier],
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
                "{rule} {supplier}"
            );
        }
    }
}
