//! Table 5.14: demand turns out wider than it was forecast.

use rayon::prelude::*;
use serde_json::Value;

use super::follow::{self, Planner, Sample};
use super::instances::{Instance, Law, MEANS_5_9, law, table_5_9};
use super::optimum;
use super::score::{Effort, Score};

/// The true standard deviation over the forecast's.
pub const RATIOS: [f64; 5] = [1.0, 1.05, 1.25, 1.5, 2.0];

struct Case {
    instance: Instance,
    /// For each ratio: true demand, and the cost under it of the forecast's optimal policy, which
    /// is the thesis's reference.
    outcomes: [(Law, f64); RATIOS.len()],
}

pub struct Wider(Vec<Case>);

impl Wider {
    pub fn new() -> Self {
        let case = |(instance, mean): (Instance, f64)| {
            let (_, policy) = optimum::long_run(&instance);
            let outcomes = RATIOS.map(|ratio| {
                let law = law(mean, mean * ratio * ratio);
                let cost = follow::long_run(&instance, &law, |state| policy(state[0]));
                (law, cost)
            });
            Case { instance, outcomes }
        };
        Self(table_5_9(1).into_par_iter().zip(MEANS_5_9).map(case).collect())
    }

    /// The best policy for the true demand, which no method is told.
    pub fn foresight(&self) -> [Score; RATIOS.len()] {
        std::array::from_fn(|ratio| {
            let score = |case: &Case| {
                let (law, reference) = &case.outcomes[ratio];
                let told = Instance { laws: vec![law.clone()], ..case.instance.clone() };
                Score::new(optimum::cost(&told), *reference, &[])
            };
            self.0.par_iter().map(score).reduce(Score::default, Score::and)
        })
    }

    pub fn score(&self, settings: &Value, effort: Effort) -> [Score; RATIOS.len()] {
        let run = |(index, sample): (usize, Sample)| {
            let Case { instance, outcomes } = &self.0[index];
            let mut planner = Planner::new(instance, 0, sample, settings);
            outcomes.each_ref().map(|(law, reference)| {
                let cost = follow::long_run(instance, law, |state| planner.order(state).1);
                Score::new(cost, *reference, &[])
            })
        };
        let join = |mut all: [Score; RATIOS.len()], more: [Score; RATIOS.len()]| {
            all.iter_mut().zip(more).for_each(|(all, more)| all.gaps.extend(more.gaps));
            all
        };
        effort.runs(self.0.len()).into_par_iter().map(run).reduce(Default::default, join)
    }
}
