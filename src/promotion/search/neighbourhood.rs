//! Improves a plan by freeing a few related packs at a time and solving for them exactly.

use rand::RngExt;
use rand_pcg::Pcg64;

use super::branch::Tree;
use super::model::{Model, ModelItem, ModelPack, holders, step};
use crate::promotion::budget::Budget;
use crate::promotion::group::Counts;
use crate::promotion::tuning::{
    DRAWS_PER_FREED_PACK, FIRST_FREED, FIRST_TEMPERATURE, GROWTH_WHEN_SOLVED, MAX_FREED,
    MAX_TREE_CELLS, MIN_FREED, ROUNDS_TO_COOL, SHRINK_WHEN_TOO_LARGE, SHRINK_WHEN_UNSOLVED,
    STEPS_PER_PART,
};

/// `best` keeps the rules on entry, and on return costs no more.
///
/// As in annealing, a round may move to a worse plan, by a margin that shrinks to nothing.
pub(super) fn improve(model: &Model, best: &mut Counts, random: &mut Pcg64, budget: &mut Budget) {
    let mut current = best.clone();
    let mut units = model.units(&current);
    let (mut size, mut above_best) = (FIRST_FREED, 0.0);
    let (steps, packs) = (budget.left() as f64, model.packs.len() as f64);
    // A large group, of which each pack is freed only a few times, has no time to cool.
    let rounds_per_pack = steps / STEPS_PER_PART as f64 / packs;
    let temperature = FIRST_TEMPERATURE
        * cost_of_a_wrong_pack(model)
        * (rounds_per_pack / ROUNDS_TO_COOL).min(1.0);
    while budget.spend(0) {
        let freed = related_packs(model, size as usize, random);
        let part = remainder(model, &freed, &current, &units);
        budget.spend(2 * part.reading_steps());
        if part.cells() > MAX_TREE_CELLS {
            size = (size * SHRINK_WHEN_TOO_LARGE).max(MIN_FREED);
            continue;
        }
        let now: Counts = freed.iter().map(|&pack| current[pack]).collect();
        let Some(cost) = part.cost(&now) else { return };
        let margin = temperature * (budget.left() as f64 / steps) * 2.0 * random.random::<f64>();
        let tree = Tree::to_beat(&part, Some(cost + margin)).other_than(now);
        let tree = budget.part(STEPS_PER_PART, |budget| tree.run(budget));
        size *= if tree.is_complete() { GROWTH_WHEN_SOLVED } else { SHRINK_WHEN_UNSOLVED };
        size = size.min(MAX_FREED).min(packs).max(MIN_FREED);
        let Some(plan) = tree.plans.last() else { continue };
        above_best += part.cost(plan).unwrap_or(cost) - cost;
        for (&pack, &count) in freed.iter().zip(plan) {
            for &(item, each) in &model.packs[pack].contents {
                units[item] += (count - current[pack]) * each;
            }
            current[pack] = count;
        }
        if above_best < 0.0 {
            above_best = 0.0;
            best.clone_from(&current);
        }
    }
}

fn cost_of_a_wrong_pack(model: &Model) -> f64 {
    let costs = model.items.iter().map(|item| {
        let units: f64 = item.packs.iter().map(|&(_, each)| each).sum();
        units * item.curve.last().slope
    });
    costs.sum::<f64>() / model.packs.len() as f64
}

/// Up to `size` packs, each of which shares an item with an earlier one.
fn related_packs(model: &Model, size: usize, random: &mut Pcg64) -> Vec<usize> {
    let mut pick = |length: usize| random.random_range(0..length as u32) as usize;
    let mut packs = vec![pick(model.packs.len())];
    for _ in 0..DRAWS_PER_FREED_PACK * size {
        let contents = &model.packs[packs[pick(packs.len())]].contents;
        let holders = &model.items[contents[pick(contents.len())].0].packs;
        let (pack, _) = holders[pick(holders.len())];
        if !packs.contains(&pack) {
            packs.push(pack);
        }
        if packs.len() >= size {
            break;
        }
    }
    packs
}

/// The model that is left when all packs but the `freed` ones keep their counts.
fn remainder(model: &Model, freed: &[usize], counts: &[f64], units: &[f64]) -> Model {
    let contents = freed.iter().flat_map(|&pack| &model.packs[pack].contents);
    let mut touched: Vec<_> = contents.map(|&(item, _)| item).collect();
    touched.sort_unstable();
    touched.dedup();
    let renumber = |&(item, each): &(usize, f64)| (touched.partition_point(|&i| i < item), each);
    let packs = freed.iter().map(|&pack| &model.packs[pack]).map(|pack| ModelPack {
        contents: pack.contents.iter().map(renumber).collect(),
        most: pack.most,
    });
    let mut packs: Vec<_> = packs.collect();
    let items = touched.iter().zip(holders(&packs, touched.len())).map(|(&i, packs)| {
        let item = &model.items[i];
        let freed_units: f64 = packs.iter().map(|&(p, each)| each * counts[freed[p]]).sum();
        let mut max_pack_types = item.max_pack_types;
        if item.limits_pack_types() {
            let freed_types = packs.iter().filter(|&&(p, _)| counts[freed[p]] > 0.0).count();
            max_pack_types -= item.pack_types(counts) - freed_types;
        }
        let curve = item.curve.after(units[i] - freed_units, step(&packs));
        ModelItem { curve, packs, max_pack_types }
    });
    let items: Vec<_> = items.collect();
    for pack in &mut packs {
        if pack.contents.iter().any(|&(item, _)| items[item].max_pack_types == 0) {
            pack.most = 0.0;
        }
    }
    Model { items, packs, ..*model }
}
