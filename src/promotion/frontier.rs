//! The trade-off between leftover and lost sales, by the epsilon-constraint method (7.5.2).

use std::collections::VecDeque;

use super::goal::{Goal, PromotionObjective};
use super::group::{self, Figures};
use super::limit::Menus;
use super::optimize::{self, NoPlan, Options, Solution};
use super::problem::Promotion;
use super::tuning::{LEAST_LEFTOVER_SHARE, LIMITS_PER_POINT, SPARE_POINTS};
use crate::stop::Stop;

/// Lost sales that differ by less are equal.
const SAME_LOST_SALES: f64 = 1e-9;

/// Plans whose leftover differs by less are one point.
const SAME: f64 = 1e-5;

/// Up to `points` plans by rising leftover and falling lost sales, or a single infeasible one.
pub(crate) fn frontier(
    promotion: &Promotion,
    options: &Options,
    points: usize,
    stop: &Stop,
) -> Result<Vec<Solution>, NoPlan> {
    let mut effort = options.effort(stop);
    let groups = group::split(promotion);
    let least_leftover = Goal::least_leftover(promotion).with_units_before_packs();
    let findings = effort.part(LEAST_LEFTOVER_SHARE, |effort| {
        optimize::search_groups(&groups, &least_leftover, None, effort)
    });
    let leanest =
        match optimize::add_up(promotion, &groups, &least_leftover, findings, options, &effort)? {
            Ok(chain_plan) => chain_plan,
            Err(infeasible) => return Ok(vec![infeasible]),
        };
    let goal = Goal::new(promotion, PromotionObjective::LostSales, options.pack_penalty);
    let mut menus = Menus::new(&groups, goal.with_units_before_packs(), leanest.counts);
    let mut found: Vec<(Figures, Solution)> = Vec::new();
    let mut solve = |limit: f64, found: &mut Vec<(Figures, Solution)>| {
        let share = 1.0
            / (points.saturating_sub(found.len()) as f64 + SPARE_POINTS).max(1.0 + SPARE_POINTS);
        let best = effort.part(share, |effort| menus.solve(limit, effort));
        let is_late = effort.stop.is_set();
        add(found, best.figures, optimize::solution(promotion, &groups, &best, is_late));
        (best.figures.leftover, is_late)
    };
    let (most, _) = solve(options.max_leftover.unwrap_or(f64::INFINITY), &mut found);
    let (least, _) = solve(leanest.figures.leftover, &mut found);

    let mut tried = Vec::new();
    let steps = coarse_to_fine(points - 1).into_iter();
    let mut even = steps.map(|i| least + (most - least) * i as f64 / (points - 1) as f64);
    for _ in 0..LIMITS_PER_POINT * points {
        if found.len() >= points || stop.is_set() {
            break;
        }
        let next = even.next().filter(|_| most - least > SAME);
        let Some(limit) = next.or_else(|| widest_gap(&found, &tried)) else { break };
        let (_, is_late) = solve(limit, &mut found);
        tried.push(limit);
        if is_late {
            break;
        }
    }
    let is_short = found.len() < points && effort.stop.is_set();
    let solutions = found.into_iter().map(|(_, solution)| solution);
    Ok(solutions.map(|s| Solution { timed_out: s.timed_out || is_short, ..s }).collect())
}

/// The numbers between 0 and `end`, middles first, so that a curve cut short is still spread out.
fn coarse_to_fine(end: usize) -> Vec<usize> {
    let (mut order, mut stretches) = (Vec::new(), VecDeque::from([(0, end)]));
    while let Some((low, high)) = stretches.pop_front() {
        let middle = usize::midpoint(low, high);
        if middle > low {
            order.push(middle);
            stretches.extend([(low, middle), (middle, high)]);
        }
    }
    order
}

/// Keeps the points sorted and drops the dominated ones.
fn add(found: &mut Vec<(Figures, Solution)>, figures: Figures, solution: Solution) {
    let covers = |a: &Figures, b: &Figures| {
        a.leftover <= b.leftover + SAME / 2.0 && a.lost_sales <= b.lost_sales + SAME_LOST_SALES
    };
    if !found.iter().any(|(other, _)| covers(other, &figures)) {
        found.retain(|(other, _)| !covers(&figures, other));
        let position = found.partition_point(|(other, _)| other.leftover < figures.leftover);
        found.insert(position, (figures, solution));
    }
}

/// A limit in the widest stretch between neighbours that may still hold a plan: its middle, or if
/// that has been tried, just under its upper end, which settles it.
fn widest_gap(found: &[(Figures, Solution)], limits_tried: &[f64]) -> Option<f64> {
    let gaps = found.windows(2).filter_map(|pair| {
        let (low, high) = (pair[0].0.leftover, pair[1].0.leftover - SAME);
        let limits = limits_tried.iter().copied();
        let tried = limits.filter(|&limit| limit <= high + SAME / 2.0).fold(low, f64::max);
        let limit = if tried > low + SAME { high } else { f64::midpoint(low, high) };
        (tried < high).then_some((high - tried, limit))
    });
    gaps.max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, limit)| limit)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_inner_point_is_tried_once_and_the_middles_first() {
        assert_eq!(coarse_to_fine(8), [4, 2, 6, 1, 3, 5, 7]);
        for end in 1..40 {
            let mut order = coarse_to_fine(end);
            order.sort_unstable();
            assert_eq!(order, (1..end).collect::<Vec<_>>());
        }
    }
}
