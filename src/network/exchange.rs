//! Packs of unlike sizes can leave stock over that another choice would use. This finds the best
//! combination among the few stores whose packs are nearest to the margin.

use super::store::Store;
use super::tuning;

#[derive(Clone)]
struct Combination {
    steps: i64,
    shortfall: i64,
    cost: f64,
    shipments: Vec<i64>,
}

/// The shipments that a store could get instead, at most `reach` steps away.
fn options(store: &Store, own: i64, reach: i64) -> Vec<i64> {
    let (count, most) = (tuning::EXCHANGED_SIZES, store.wish().quantity);
    let up = |steps: i64| store.round_down(store.terms().round_up(steps).min(most));
    let near = (1..=count).map(|part| (reach * part + count - 1) / count);
    let near = near.flat_map(|by| [store.round_down((own - by).max(0)), up(own + by)]);
    let mut all: Vec<_> = near.chain([0, own, most]).collect();
    all.sort_unstable();
    all.dedup();
    all
}

/// Changes the shipments of the stores `core` if that is clearly better. `left` is still unshipped,
/// and `value` gives a store's shortfall and cost for a shipment.
pub fn improve(
    stores: &[Store],
    core: &[usize],
    left: i64,
    shipments: &mut [i64],
    value: impl Fn(usize, i64) -> [f64; 2],
) {
    let reach = core.iter().map(|&store| stores[store].terms().least).max().unwrap_or(1);
    let room = left + core.iter().map(|&store| shipments[store]).sum::<i64>();
    let extended = |own: &Combination, steps: i64, [shortfall, cost]: [f64; 2]| Combination {
        steps: own.steps + steps,
        shortfall: own.shortfall + (shortfall / tuning::SAME_SHORTFALL).round() as i64,
        cost: own.cost + cost,
        shipments: [&own.shipments[..], &[steps]].concat(),
    };
    let mut present = Combination { steps: 0, shortfall: 0, cost: 0.0, shipments: Vec::new() };
    let mut front = vec![present.clone()];
    for &store in core {
        present = extended(&present, shipments[store], value(store, shipments[store]));
        let mut all = Vec::new();
        for steps in options(&stores[store], shipments[store], 2 * reach) {
            let (value, fitting) =
                (value(store, steps), front.iter().filter(|own| own.steps + steps <= room));
            all.extend(fitting.map(|own| extended(own, steps, value)));
        }
        all.sort_by(|a, b| {
            (a.steps, a.shortfall).cmp(&(b.steps, b.shortfall)).then(a.cost.total_cmp(&b.cost))
        });
        // More steps must buy something.
        all.dedup_by(|more, less| (more.shortfall, more.cost) >= (less.shortfall, less.cost));
        all.sort_by_key(|own| (own.steps - present.steps).abs());
        all.truncate(tuning::MOST_COMBINATIONS);
        front = all;
    }
    let Some(best) = front.iter().max_by_key(|own| own.steps) else { return };
    let saves = best.cost < present.cost - tuning::CLEAR_SAVING * present.cost.abs();
    let slack = core.len() as i64;
    if best.shortfall + slack < present.shortfall || (best.shortfall <= present.shortfall && saves)
    {
        core.iter().zip(&best.shipments).for_each(|(&store, &steps)| shipments[store] = steps);
    }
}
