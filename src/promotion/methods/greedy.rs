//! The thesis's two ways to a first plan. `short` is each item's remaining quantity, its L.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rand::seq::SliceRandom;
use rand_pcg::Pcg64;

use crate::promotion::group::Counts;
use crate::promotion::search::Model;

/// GH1 (algorithm 10): items in random order, each filled from its largest pack down.
pub(super) fn largest_pack_first(model: &Model, mut short: Vec<f64>, random: &mut Pcg64) -> Counts {
    let mut counts = vec![0.0; model.packs.len()];
    let mut order: Vec<_> = (0..model.items.len()).collect();
    order.shuffle(random);
    for item in order {
        let mut packs = model.items[item].packs.clone();
        packs.sort_by(|a, b| b.1.total_cmp(&a.1));
        for (position, &(pack, units)) in packs.iter().enumerate() {
            let fitting = short[item].max(0.0) / units;
            let count = if position + 1 == packs.len() { fitting.ceil() } else { fitting.floor() };
            counts[pack] += count;
            model.packs[pack].contents.iter().for_each(|&(i, each)| short[i] -= count * each);
        }
    }
    counts
}

/// GH2 (algorithm 5): the item that is most short takes the pack with the least excess for each
/// unit of it. As printed, the algorithm subtracts the units ordered so far again in every round.
/// It leaves ties open, though at first no pack has any excess; they go to the larger pack (R1).
pub(super) fn least_excess_first(model: &Model, mut short: Vec<f64>) -> Counts {
    let mut counts = vec![0.0; model.packs.len()];
    let entry = |item: usize, short: &[f64]| (short[item] as i64, Reverse(item));
    let mut queue: BinaryHeap<_> = (0..short.len()).map(|item| entry(item, &short)).collect();
    while let Some((queued @ 1.., Reverse(item))) = queue.pop() {
        if queued == short[item] as i64 {
            let penalties = model.items[item].packs.iter().map(|&(pack, units)| {
                let contents = model.packs[pack].contents.iter();
                let excess: f64 = contents.map(|&(i, each)| (each - short[i]).max(0.0)).sum();
                (excess / units, pack, units)
            });
            let least = penalties.min_by(|a, b| a.0.total_cmp(&b.0).then(b.2.total_cmp(&a.2)));
            let Some((_, pack, units)) = least else { continue };
            let count = (short[item] / units).floor().max(1.0);
            counts[pack] += count;
            model.packs[pack].contents.iter().for_each(|&(i, each)| short[i] -= count * each);
        }
        queue.push(entry(item, &short));
    }
    counts
}
