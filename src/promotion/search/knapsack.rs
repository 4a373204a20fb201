//! Solves a group of one item exactly: the fewest packs that make each quantity.

use super::model::{Model, step};
use crate::promotion::budget::Budget;
use crate::promotion::group::Counts;
use crate::promotion::tuning::{MAX_TABLE_STEPS, SMALL_TABLE_STEPS};

const UNREACHABLE: u32 = u32::MAX - 1;

/// The best plan, unless the table would be too large or its answer mixes too many pack types.
pub(super) fn solve(model: &Model, budget: &mut Budget) -> Option<Counts> {
    let [item] = model.items.as_slice() else { return None };
    let step = step(&item.packs);
    let sizes: Vec<_> = item.packs.iter().map(|&(_, units)| (units / step) as usize).collect();
    let length = item.curve.last().units / step + *sizes.iter().max()? as f64;
    let affordable = if budget.left() > 0 { MAX_TABLE_STEPS } else { SMALL_TABLE_STEPS };
    if length * sizes.len() as f64 > affordable {
        return None;
    }
    let mut fewest = vec![UNREACHABLE; length as usize];
    budget.spend(fewest.len() * (3 * sizes.len() + 5));
    fewest[0] = 0;
    for &size in &sizes {
        for quantity in size..fewest.len() {
            fewest[quantity] = fewest[quantity].min(fewest[quantity - size] + 1);
        }
    }
    let allowed = (item.curve.need() / step) as usize..fewest.len();
    let costs = allowed.filter(|&quantity| fewest[quantity] != UNREACHABLE).map(|quantity| {
        let packs = model.pack_cost * f64::from(fewest[quantity]);
        (item.curve.at(quantity as f64 * step) + packs, quantity)
    });
    let (_, mut quantity) = costs.min_by(|a, b| a.0.total_cmp(&b.0))?;
    let mut counts = vec![0.0; sizes.len()];
    for (count, &size) in counts.iter_mut().zip(&sizes) {
        while quantity >= size && fewest[quantity - size] + 1 == fewest[quantity] {
            quantity -= size;
            *count += 1.0;
        }
    }
    model.cost(&counts).map(|_| counts)
}
