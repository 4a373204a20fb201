//! Today's shipments for any total: floors first, and then each pack where it earns most.

use super::chain::Chain;
use super::rationing::Need;
use super::store::Store;
use super::{exchange, tuning};
use crate::wording::significant;

/// A part of a store's wish in which every step is worth the same.
#[derive(Clone, Copy, Debug)]
struct Slice {
    store: usize,
    from: i64,
    to: i64,
    /// Per step: the shortfall that it takes away, and the cost.
    worth: [f64; 2],
    /// Whether a part of it is worth clearly less than its share.
    is_lump: bool,
}

/// All the stores' slices, the most valuable first.
pub struct Queue {
    slices: Vec<Slice>,
    /// By store and offer: the shortfall and the cost.
    values: Vec<Vec<[f64; 2]>>,
}

impl Need<'_> {
    /// What the later periods of the stretch cost if nothing more is shipped in it.
    fn later_cost(&self, position: f64) -> f64 {
        let life = self.site.item.life_from(&self.site.item.suppliers[0]);
        let end =
            life.map_or(self.served.end, |life| self.served.end.min(self.served.start + life));
        let ((once, each), later) = (self.prices(), self.first_end..end.max(self.first_end));
        let unmet = |end: usize| {
            let (mean, deviation) = self.site.moments(self.now..end);
            let over = mean - position - self.site.received(self.served.start + 1..end);
            let scale = tuning::LOGISTIC_SCALE * deviation;
            over.max(0.0)
                + if scale > 0.0 { scale * (-over.abs() / scale).exp().ln_1p() } else { 0.0 }
        };
        let stride = later.len().div_ceil(tuning::VALUED_PERIODS).max(1);
        let period = |first: usize| {
            let length = stride.min(later.end - first);
            let short = unmet(first + length / 2 + 1);
            length as f64 * (each * short + self.keeping * (position + short))
        };
        once * (unmet(later.end) - unmet(later.start))
            + later.clone().step_by(stride).map(period).sum::<f64>()
    }
}

impl Queue {
    /// Steps are valued as if the warehouse stayed short until the period `last`.
    pub fn new(chain: &Chain, last: usize) -> Self {
        let (mut slices, mut values) = (Vec::new(), Vec::new());
        for (index, store) in chain.stores.iter().enumerate() {
            // What a store can buy elsewhere is already in its prices.
            let need = chain
                .need(index, 0, last)
                .filter(|_| last > 0 && store.site.item.suppliers.len() == 1);
            let later = |steps: i64| {
                need.as_ref().map_or(0.0, |need| need.later_cost(store.position + steps as f64))
            };
            let own: Vec<_> = store
                .offers
                .iter()
                .map(|offer| [offer.shortfall, offer.cost + later(offer.quantity)])
                .collect();
            let floor = store.offer(store.floor());
            slices.extend(hull(index, store, &own, 0, 0..=floor));
            slices.extend(hull(index, store, &own, 1, floor..=own.len() - 1));
            values.push(own);
        }
        // The sort is stable, so a store's slices stay in their order.
        slices.sort_by(|a, b| {
            b.worth[0].total_cmp(&a.worth[0]).then(b.worth[1].total_cmp(&a.worth[1]))
        });
        Self { slices, values }
    }

    fn value(&self, index: usize, store: &Store, quantity: i64) -> [f64; 2] {
        [0, 1].map(|rank| store.between(quantity, |offer| self.values[index][offer][rank]))
    }

    /// Shipments that the stores' terms allow, of at most `total` steps together.
    pub fn fill(&self, stores: &[Store], total: i64) -> Vec<i64> {
        let (mut shipments, mut left) = (vec![0; stores.len()], total);
        for equals in self.slices.chunk_by(|a, b| a.worth == b.worth) {
            let is_next = |slice: &&Slice| shipments[slice.store] == slice.from;
            let mut open: Vec<_> = equals.iter().filter(is_next).collect();
            let wanted: i64 = open.iter().map(|slice| slice.to - slice.from).sum();
            let share = left as f64 / wanted.max(1) as f64;
            let mut raise = |slice: &Slice, shipments: &mut [i64], most: i64| {
                let (store, had) = (&stores[slice.store], shipments[slice.store]);
                let quantity = store.round_down(most.min(slice.to).min(had + left));
                let is_better = || {
                    self.value(slice.store, store, quantity) < self.value(slice.store, store, had)
                };
                if quantity > had && (quantity == slice.to || !slice.is_lump || is_better()) {
                    (shipments[slice.store], left) = (quantity, left - (quantity - had));
                }
            };
            if share < 1.0 && open.iter().all(|slice| !slice.is_lump) {
                let fair =
                    |slice: &Slice| slice.from as f64 + share * (slice.to - slice.from) as f64;
                open.iter()
                    .for_each(|slice| raise(slice, &mut shipments, (fair(slice) + 1e-9) as i64));
                let behind = |slice: &Slice| fair(slice) - shipments[slice.store] as f64;
                open.sort_by(|a, b| behind(b).total_cmp(&behind(a)));
                for slice in &open {
                    let next = stores[slice.store].terms().round_up(shipments[slice.store] + 1);
                    raise(slice, &mut shipments, next);
                }
            }
            equals.iter().for_each(|slice| {
                if shipments[slice.store] >= slice.from {
                    raise(slice, &mut shipments, slice.to);
                }
            });
        }
        let unmet = self.slices.iter().position(|slice| shipments[slice.store] < slice.to);
        if let Some(core) = unmet.and_then(|margin| self.core(stores, margin)) {
            let value = |store: usize, steps: i64| self.value(store, &stores[store], steps);
            exchange::improve(stores, &core, left, &mut shipments, value);
        }
        shipments
    }

    /// The stores whose slices are nearest to this one; `None` if each would take single steps.
    fn core(&self, stores: &[Store], margin: usize) -> Option<Vec<usize>> {
        let outwards =
            (0..self.slices.len()).flat_map(|by| [Some(margin + by), margin.checked_sub(by + 1)]);
        let (mut core, mut is_coarse) = (Vec::new(), false);
        for slice in outwards.filter_map(|at| self.slices.get(at?)) {
            if core.len() == tuning::EXCHANGING_STORES {
                break;
            }
            is_coarse |= slice.is_lump || stores[slice.store].terms().least > 1;
            core.extend(Some(slice.store).filter(|store| !core.contains(store)));
        }
        (is_coarse && core.len() > 1).then_some(core)
    }
}

/// The slices between these offers along the lower convex hull of one of their two values.
fn hull(
    index: usize,
    store: &Store,
    values: &[[f64; 2]],
    rank: usize,
    offers: std::ops::RangeInclusive<usize>,
) -> Vec<Slice> {
    let quantity = |offer: usize| store.offers[offer].quantity;
    let gain = |rank: usize, from: usize, to: usize| {
        (values[from][rank] - values[to][rank]) / (quantity(to) - quantity(from)) as f64
    };
    let rounded =
        |rank: usize, from: usize, to: usize| significant(gain(rank, from, to), tuning::TIE_DIGITS);
    let mut corners: Vec<usize> = Vec::new();
    for offer in offers {
        while matches!(corners[..], [.., before, last] if rounded(rank, last, offer) >= rounded(rank, before, last))
        {
            corners.pop();
        }
        corners.push(offer);
    }
    let slice = |ends: &[usize]| {
        let (from, to) = (ends[0], ends[1]);
        let whole = values[from][rank] - values[to][rank];
        let lags = |offer: usize| {
            (gain(rank, from, to) - gain(rank, from, offer))
                * (quantity(offer) - quantity(from)) as f64
        };
        let is_lump = (from + 1..to).any(|offer| lags(offer) > tuning::LUMPINESS * whole.abs());
        let relief = if rank == 0 { rounded(0, from, to).max(f64::MIN_POSITIVE) } else { 0.0 };
        Slice {
            store: index,
            from: quantity(from),
            to: quantity(to),
            worth: [relief, rounded(1, from, to)],
            is_lump,
        }
    };
    corners.windows(2).map(slice).collect()
}
