//! The iterated guided search heuristic (algorithms 7 to 9): add packs at random, take packs away
//! greedily, and keep the result if it has less leftover.

use rand::RngExt;
use rand_pcg::Pcg64;

use crate::promotion::budget::Budget;
use crate::promotion::group::{Counts, Group};
use crate::promotion::optimize::Options;
use crate::promotion::search::Model;

pub(super) fn search(
    store: &Group,
    model: &Model,
    counts: Counts,
    options: &Options,
    random: &mut Pcg64,
    budget: &mut Budget,
) -> Counts {
    let lines = || store.lines.iter().map(|&(_, line)| line);
    let needs: Vec<_> = lines().map(|line| line.need).collect();
    let forecasts: Vec<_> = lines().map(|line| line.demand.mean() - line.on_hand).collect();
    let fitness = |state: &State| {
        let leftover = lines().zip(&state.units).map(|(line, &units)| line.leftover(units));
        (leftover.sum::<f64>(), state.counts.iter().sum::<f64>())
    };
    let mut best = State { units: model.units(&counts), counts };
    best.descend(model, &needs, &forecasts, budget);
    let (mut best_fitness, mut trial) = (fitness(&best), best.clone());
    let steps = 8 * (model.items.len() + model.packs.len()) + 60 * options.perturbation_count;
    while best_fitness.0 > 0.0 && !model.packs.is_empty() && budget.spend(steps) {
        trial.counts.clone_from(&best.counts);
        trial.units.clone_from(&best.units);
        for _ in 0..options.perturbation_count {
            let pack = random.random_range(0..model.packs.len() as u32) as usize;
            trial.add(model, pack, options.perturbation_size);
        }
        trial.descend(model, &needs, &forecasts, budget);
        let trial_fitness = fitness(&trial);
        if trial_fitness <= best_fitness {
            best_fitness = trial_fitness;
            std::mem::swap(&mut best, &mut trial);
        }
    }
    best.counts
}

#[derive(Clone)]
struct State {
    counts: Counts,
    units: Vec<f64>,
}

impl State {
    fn add(&mut self, model: &Model, pack: usize, count: f64) {
        self.counts[pack] += count;
        model.packs[pack].contents.iter().for_each(|&(i, each)| self.units[i] += count * each);
    }

    /// GSH (algorithm 7): removes as many as the targets allow of the pack with the highest
    /// Z times Y2, among those of which one can go (the printed algorithm omits that condition).
    fn descend(&mut self, model: &Model, needs: &[f64], forecasts: &[f64], budget: &mut Budget) {
        let mut removable: Vec<_> = (0..model.packs.len()).collect();
        loop {
            let (mut chosen, mut steps) = (None::<(f64, usize, f64)>, 0);
            // Units only fall, so a pack that cannot go now never can.
            removable.retain(|&pack| {
                let contents = &model.packs[pack].contents;
                steps += 20;
                let is_needed = |&(i, each): &(usize, f64)| self.units[i] - each < needs[i];
                if self.counts[pack] == 0.0 || contents.iter().any(is_needed) {
                    return false;
                }
                steps += 40 + 12 * contents.len();
                let (mut above_target, mut above_forecast) = (self.counts[pack], f64::INFINITY);
                let mut saving = 0.0;
                for &(i, each) in contents {
                    let excess = (self.units[i] - forecasts[i]).max(0.0);
                    above_target = above_target.min((self.units[i] - needs[i]) / each);
                    above_forecast = above_forecast.min(excess / each);
                    saving += excess.min(each);
                }
                let score = saving * above_forecast.ceil();
                if saving > 0.0 && chosen.is_none_or(|(best, ..)| score > best) {
                    chosen = Some((score, pack, above_target.floor()));
                }
                saving > 0.0
            });
            let Some((_, pack, count)) = chosen else { return };
            self.add(model, pack, -count);
            if !budget.spend(steps) {
                return;
            }
        }
    }
}
