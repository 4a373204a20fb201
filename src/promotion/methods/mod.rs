//! The methods to compare the default with: the plain integer program, and the thesis's heuristics.

pub(super) mod exact;
mod greedy;
mod igsh;

use rayon::prelude::*;

use super::budget::Budget;
use super::goal::Goal;
use super::group::{self, Group};
use super::optimize::{Options, PromotionGreedyRule, PromotionMethod};
use super::search::{self, Effort, Finding, Model};

/// Runs `greedy` or `igsh` on whole stores, as the thesis does.
pub(super) fn heuristic<'a>(
    groups: &[Group<'a>],
    goal: &Goal,
    options: &Options,
    effort: &Effort,
) -> (Vec<Group<'a>>, Vec<Finding>) {
    let stores = group::whole_stores(groups);
    let parts: Vec<_> = groups.chunk_by(|a, b| a.store == b.store).collect();
    let steps = effort.steps / stores.len().max(1) as u64;
    let findings = stores.par_iter().zip(parts).map(|(store, parts)| {
        let mut budget = Budget::new(steps, &effort.stop);
        let bounds = parts.iter().map(|part| {
            let bound = search::linear_bound(&Model::new(part, goal), &mut budget);
            (bound - part.most_ties(goal)).max(0.0)
        });
        let bound = bounds.sum();
        let (model, mut random) = (Model::new(store, goal), store.random(effort.seed));
        let needs: Vec<_> = store.lines.iter().map(|(_, line)| line.need).collect();
        let mut counts = match options.greedy_rule {
            PromotionGreedyRule::Gh1 => greedy::largest_pack_first(&model, needs, &mut random),
            PromotionGreedyRule::Gh2 => greedy::least_excess_first(&model, needs),
        };
        if options.method == PromotionMethod::Igsh {
            counts = igsh::search(store, &model, counts, options, &mut random, &mut budget);
        }
        Finding { counts: Some(counts), is_proved: false, bound }
    });
    let findings = findings.collect();
    (stores, findings)
}
