//! Items that stores want and no pack contains.

use std::collections::{BTreeSet, HashSet};

use crate::api::faults::excerpt;
use crate::api::promotions::{PromotionPack, PromotionStore};
use crate::tables::table::{Reading, simplified};

pub struct Unpacked {
    pub packed: HashSet<String>,
    /// The same, as a slip in an id would leave them.
    outlines: HashSet<String>,
    waived: BTreeSet<String>,
}

fn outline(id: &str) -> String {
    simplified(id).trim_start_matches('0').into()
}

impl Unpacked {
    pub fn beside(packs: &[PromotionPack]) -> Self {
        let packed: HashSet<_> = packs
            .iter()
            .flat_map(|pack| pack.contents.iter())
            .map(|(item, _)| item.clone())
            .collect();
        Self {
            outlines: packed.iter().map(|item| outline(item)).collect(),
            packed,
            waived: BTreeSet::new(),
        }
    }

    /// Drops the service targets of such items, so that the rest is planned and their demand counts
    /// as lost. An id that seems mistyped, or a store that no pack serves, is left to be refused.
    pub fn waive(&mut self, mut store: PromotionStore) -> PromotionStore {
        if store.demand.iter().any(|row| self.packed.contains(&row.item)) {
            for row in
                store.demand.iter_mut().filter(|row| !self.outlines.contains(&outline(&row.item)))
            {
                (row.min_demand_share, row.fill_rate) = (Some(0.0), None);
                self.waived.insert(row.item.clone());
            }
        }
        store
    }

    pub fn note(&self, reading: &Reading) {
        if !self.waived.is_empty() {
            let items: Vec<_> = self.waived.iter().map(|item| format!("\"{item}\"")).collect();
            reading.note(format_args!(
                "warning: no pack contains {}, so that demand counts as lost sales unless it is in stock; add a pack, or correct the id",
                excerpt(&items.join(", "), 300)
            ));
        }
    }
}
