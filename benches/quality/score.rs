//! A method's gaps on a list of instances.

use rayon::prelude::*;
use serde_json::Value;
use statrs::statistics::Statistics;

use super::follow::{self, Planner, Sample};
use super::instances::{Instance, Setting};
use super::optimum;

/// As in the thesis.
pub const USUAL_PATHS: usize = 100;
pub const CHOOSE_SUPPLIERS: [&str; 3] = ["auto", "dp", "rdp"];

#[derive(Default)]
pub struct Score {
    /// In percent above the reference, for each instance and forecast.
    pub gaps: Vec<f64>,
    pub seconds: Vec<f64>,
    pub unproved: usize,
}

impl Score {
    pub fn new(cost: f64, reference: f64, planners: &[Planner]) -> Self {
        Self {
            gaps: vec![100.0 * (cost / reference - 1.0)],
            seconds: planners.iter().flat_map(|planner| &planner.seconds).copied().collect(),
            unproved: planners.iter().map(|planner| planner.unproved).sum(),
        }
    }

    pub fn and(mut self, other: Self) -> Self {
        self.gaps.extend(other.gaps);
        self.seconds.extend(other.seconds);
        Self { unproved: self.unproved + other.unproved, ..self }
    }

    pub fn mean(&self) -> f64 {
        self.gaps.iter().sum::<f64>() / self.gaps.len() as f64
    }

    /// How far other forecasts would move the mean, if each instance had several `draws`.
    pub fn standard_error(&self, draws: usize) -> Option<f64> {
        let variance = |gaps: &[f64]| gaps.variance() * draws as f64;
        let total = || self.gaps.chunks(draws).map(variance).sum::<f64>();
        (draws > 1).then(|| total().sqrt() / self.gaps.len() as f64)
    }
}

/// Which instances are run, and how often.
#[derive(Clone, Copy)]
pub struct Effort {
    /// By their index.
    pub picks: fn(usize) -> bool,
    /// Forecasts drawn for each.
    pub draws: usize,
    /// In each forecast.
    pub paths: usize,
}

impl Effort {
    pub fn of_draws(draws: usize) -> Self {
        Self { picks: |_| true, draws, paths: USUAL_PATHS }
    }

    /// The index of each instance to run, with a forecast.
    pub fn runs(self, instances: usize) -> Vec<(usize, Sample)> {
        let sample = |seed: usize| Sample { seed: seed as u64, paths: self.paths };
        let draws = |index| (0..self.draws).map(move |draw| (index, sample(100 * index + draw)));
        (0..instances).filter(|&index| (self.picks)(index)).flat_map(draws).collect()
    }
}

pub struct Bed {
    instances: Vec<Instance>,
    pub optima: Vec<f64>,
}

impl Bed {
    pub fn new(instances: Vec<Instance>) -> Self {
        Self { optima: instances.par_iter().map(optimum::cost).collect(), instances }
    }

    /// `settings` are the request's method and what goes with it.
    pub fn score(&self, settings: &Value, effort: Effort) -> Score {
        let run = |(index, sample): (usize, Sample)| {
            let (instance, optimum) = (&self.instances[index], self.optima[index]);
            if instance.setting == Setting::Season {
                return season(instance, optimum, settings, sample);
            }
            let mut planner = Planner::new(instance, 0, sample, settings);
            let cost =
                follow::long_run(instance, &instance.laws[0], |state| planner.order(state).1);
            Score::new(cost, optimum, &[planner])
        };
        effort
            .runs(self.instances.len())
            .into_par_iter()
            .map(run)
            .reduce(Score::default, Score::and)
    }
}

fn season(instance: &Instance, optimum: f64, settings: &Value, sample: Sample) -> Score {
    let is_common = settings["supplier_selection"] == "common";
    let chooses = CHOOSE_SUPPLIERS.iter().any(|&name| settings["method"] == name);
    let (mut supplied, mut reference) = (instance.clone(), optimum);
    if instance.suppliers.len() > 1 && (is_common || !chooses) {
        let alone = (0..instance.suppliers.len()).map(|j| (j, optimum::cost(&instance.only(j))));
        let (best, least) = alone.min_by(|a, b| a.1.total_cmp(&b.1)).unwrap();
        supplied = instance.only(best);
        if is_common {
            // The method shows its choice with the first order that a growing backlog draws.
            let mut planner = Planner::new(instance, 0, sample, settings);
            let first = (0..).map(|owed: i64| planner.order(&[-owed])).find(|order| order.1 > 0);
            (supplied, reference) = (instance.only(first.unwrap().0), least);
        }
    }
    let mut planners: Vec<_> = (0..instance.laws.len())
        .map(|now| Planner::new(&supplied, now, sample, settings))
        .collect();
    let cost = follow::season(&supplied, &mut planners);
    Score::new(cost, reference, &planners)
}
