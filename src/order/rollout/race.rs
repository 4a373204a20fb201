//! Plays a run on one part of the paths after another, so that a run which is clearly dearer than
//! its rival can be given up early. A part also fits the processor's nearest cache.

use std::rc::Rc;

use multiversion::multiversion;

use super::tails::Tails;
use super::{Rollout, RolloutPlan};
use crate::order::horizon::timeline::Timeline;
use crate::order::program::grid::Grid;
use crate::order::tuning;
use crate::simd::{expect, fold};

/// Each path's costs in a run, as far as it was played.
#[derive(Default)]
pub struct Costs {
    pub money: Vec<f64>,
    /// The money and the penalties.
    pub objective: Vec<f64>,
}

/// How much more one row of costs has than another, on the paths that both have.
pub struct Gap {
    pub mean: f64,
    pub variance: f64,
}

pub struct Race<'a> {
    pub parts: Vec<Rollout<'a>>,
    /// Of the paths in those parts.
    weights: &'a [f64],
    /// Whether the first parts are a fair sample of the rest.
    can_give_up: bool,
}

impl<'a> Race<'a> {
    /// For runs of at most `periods` whose costs choose the order.
    pub fn new(timeline: &'a Timeline<'a>, grid: &Grid, periods: usize) -> Self {
        let (paths, tails) = (timeline.paths(), Tails::new(timeline, grid, periods).map(Rc::new));
        let can_give_up = timeline.has_mixed_paths() && !timeline.perishes;
        let waits = timeline.lanes.iter().map(|lane| lane.reviews[0].arrival.latest + 1);
        let affordable = tuning::MOST_LOOK_AHEAD_WORK / (waits.sum::<usize>() * periods).max(1);
        let wanted = match can_give_up {
            true => affordable.max(tuning::FEWEST_LOOK_AHEAD_PATHS).min(paths.width()),
            false => paths.width(),
        };
        let (mut parts, mut start, (first, most)) = (Vec::new(), 0, tuning::PATHS_IN_PART);
        while start < wanted {
            let size = if can_give_up { start.clamp(first, most) } else { most };
            let takes_rest = timeline.perishes || start + size * 3 / 2 > paths.width();
            let end = if takes_rest { paths.width() } else { start + size };
            parts.push(Rollout::of_part(timeline, start..end, tails.clone()));
            start = end;
        }
        Self { parts, weights: &paths.weights()[..start], can_give_up }
    }

    /// Plays the run on as many more paths as it takes to judge it anew.
    pub fn advance(&mut self, run: RolloutPlan, costs: &mut Costs) {
        let played = costs.money.len();
        let left = self.parts.iter_mut().skip_while(|part| part.part.start < played);
        for part in left.take(if self.can_give_up { 1 } else { usize::MAX }) {
            part.play(run, &mut ());
            costs.money.extend_from_slice(&part.money);
            costs.objective.extend(part.money.iter().zip(&part.penalties).map(|(a, b)| a + b));
        }
    }

    pub fn is_over(&self, costs: &Costs) -> bool {
        costs.money.len() == self.weights.len()
    }

    pub fn play_all(&mut self, run: RolloutPlan) -> Costs {
        let mut costs = Costs::default();
        while !self.is_over(&costs) {
            self.advance(run, &mut costs);
        }
        costs
    }

    pub fn mean(&self, row: &[f64]) -> f64 {
        mean(&self.weights[..row.len()], row)
    }

    pub fn gap(&self, row: &[f64], rival: &[f64]) -> Gap {
        gap(&self.weights[..row.len()], row, &rival[..row.len()])
    }

    /// By how much a run's objective will pass its rival's at the end, and the standard error of that.
    pub fn final_gap(&self, costs: &Costs, rival: &Costs) -> (f64, f64) {
        let Gap { mean, variance } = self.gap(&costs.objective, &rival.objective);
        let unseen = 1.0 / costs.objective.len() as f64 - 1.0 / self.weights.len() as f64;
        (mean, (variance * unseen).sqrt())
    }
}

#[multiversion(targets = "simd")]
fn mean(weights: &[f64], row: &[f64]) -> f64 {
    expect(weights, row, |value| value) / expect(weights, weights, |_| 1.0)
}

#[multiversion(targets = "simd")]
fn gap(weights: &[f64], row: &[f64], rival: &[f64]) -> Gap {
    let (rows, total) = ([weights, row, rival], expect(weights, weights, |_| 1.0));
    let mean = fold(rows, 0.0, |weight, a, b| weight * (a - b), |a, b| a + b) / total;
    let square = |weight: f64, a: f64, b: f64| weight * (a - b - mean) * (a - b - mean);
    Gap { mean, variance: fold(rows, 0.0, square, |a, b| a + b) / total }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;
    use crate::order::testing::item;

    #[test]
    fn the_parts_add_up_to_all_paths_and_the_first_foretells_them() {
        // Listed from the lowest demand to the highest.
        let samples: Vec<_> = (0..500).map(|path| [path / 50; 6]).collect();
        for forecast in [json!({"samples": samples}), json!({"mean": [9, 1, 1, 1, 1, 1]})] {
            let suppliers = json!([{"id": "a", "lead_time_probabilities": [0.5, 0.5]}]);
            let item = item(json!({"forecast": forecast, "suppliers": suppliers}));
            let timeline = Timeline::new(&item, &[0], None);
            let grid = Grid { cell: 1.0, zero: 0, levels: 32, is_exact: true };
            let (mut race, run) = (Race::new(&timeline, &grid, 6), RolloutPlan::only(&[12], 6));
            let (mut first, mut whole) = (Costs::default(), Rollout::new(&timeline));
            let mean = whole.play(run, &mut ());
            assert_eq!(race.play_all(run).money, whole.money);
            race.advance(run, &mut first);
            assert!(4 * first.money.len() < whole.money.len());
            assert!((race.mean(&first.money) / mean - 1.0).abs() < 0.1);
        }
    }
}
