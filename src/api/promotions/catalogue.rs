//! Validates the packs and the items, and numbers them.

use std::collections::{HashMap, HashSet};

use super::reply::{PromotionWarning, PromotionWarningCode};
use super::request::{PromotionItem, PromotionRequest};
use super::settings::number;
use crate::api::faults::{At, Faults, excerpt, nearest};
use crate::api::problem::FaultCode;
use crate::promotion::{Item, Pack, Prices, PromotionObjective, Store};

/// A hint compares with every id, so only the first faults get one.
const HINTED_FAULTS: usize = 5;

pub(super) struct Catalogue<'a> {
    pub items: Vec<Item>,
    pub packs: Vec<Pack>,
    item_numbers: HashMap<&'a str, usize>,
    described: HashMap<&'a str, &'a PromotionItem>,
}

impl<'a> Catalogue<'a> {
    pub fn read(request: &'a PromotionRequest, faults: &mut Faults) -> Self {
        let described = request.items.iter().flatten().map(|item| (item.id.as_str(), item));
        let mut catalogue = Self {
            items: Vec::new(),
            packs: Vec::new(),
            item_numbers: HashMap::new(),
            described: described.collect(),
        };
        let (list, mut ids) = (At::Root.field("packs"), HashSet::new());
        faults.length(list, request.packs.len(), 1..=100_000);
        for (position, pack) in request.packs.iter().enumerate() {
            let at = list.index(position);
            faults.unique_id(at.field("id"), &pack.id, &mut ids);
            let (at, mut held) = (at.field("contents"), HashSet::new());
            faults.length(at, pack.contents.len(), 1..=1000);
            let mut contents = Vec::new();
            // The order of an object's keys must not change the plan.
            let mut entries: Vec<_> = pack.contents.iter().collect();
            entries.sort_unstable();
            for (id, units) in entries {
                faults.unique_id(at.field(id), id, &mut held);
                faults.whole(at.field(id), *units, 1..=100_000);
                let item = catalogue.number(id);
                catalogue.items[item].packs.push((position, *units as u32));
                contents.push((item, *units as u32));
            }
            catalogue.packs.push(Pack { id: pack.id.clone(), contents });
        }
        catalogue
    }

    /// The item's number, which it gets now if it is new.
    pub fn number(&mut self, id: &'a str) -> usize {
        *self.item_numbers.entry(id).or_insert_with(|| {
            let described = self.described.get(id);
            self.items.push(Item {
                id: id.into(),
                criticality: described.and_then(|item| item.criticality).unwrap_or_default(),
                unit_price: described.and_then(|item| item.unit_price),
                prices: None,
                packs: Vec::new(),
            });
            self.items.len() - 1
        })
    }

    /// An item misspelt in one pack would otherwise just make that pack look wasteful.
    pub fn unlisted_items(&self, stores: &[Store]) -> Option<PromotionWarning> {
        let mut is_listed = vec![false; self.items.len()];
        stores.iter().flat_map(|store| &store.lines).for_each(|line| is_listed[line.item] = true);
        let mut unlisted = self.items.iter().zip(is_listed).filter(|(_, is_listed)| !is_listed);
        let (first, _) = unlisted.next()?;
        let &(pack, _) = first.packs.first()?;
        let message = format!(
            "Items that are in a pack but in no store's demand count as all leftover: {}, the \
             first being {:?} in pack {:?}. Check the ids.",
            1 + unlisted.count(),
            first.id,
            self.packs[pack].id
        );
        Some(PromotionWarning { code: PromotionWarningCode::UnlistedItem, message })
    }

    /// Checks the `items` list, once the packs and the stores have named all items in use.
    pub fn check_items(
        &mut self,
        request: &PromotionRequest,
        objective: PromotionObjective,
        warnings: &mut Vec<PromotionWarning>,
        faults: &mut Faults,
    ) {
        let (list, given) = (At::Root.field("items"), request.items.as_deref().unwrap_or_default());
        faults.length(list, given.len(), 0..=100_000);
        let (mut ids, mut unused) = (HashSet::new(), Vec::new());
        let needs_prices = objective == PromotionObjective::Cost;
        for (position, item) in given.iter().enumerate() {
            let at = list.index(position);
            faults.unique_id(at.field("id"), &item.id, &mut ids);
            let number = self.item_numbers.get(item.id.as_str());
            let prices = prices(item, at, needs_prices && number.is_some(), faults);
            match number {
                Some(&number) => self.items[number].prices = prices,
                None => unused.push(&item.id),
            }
        }
        if let Some(first) = unused.first() {
            let message = format!(
                "Entries of items that are in no pack and no store were ignored: {}, the first \
                 being {first:?}. Check the ids.",
                unused.len()
            );
            warnings.push(PromotionWarning { code: PromotionWarningCode::UnusedItem, message });
        }
        let is_checked = needs_prices && faults.is_sound(list);
        for item in self.items.iter().filter(|item| is_checked && !ids.contains(item.id.as_str())) {
            let detail = format_args!(
                "the objective cost needs the prices of {:?}; add it to items with its unit_price \
                 and selling_price",
                excerpt(&item.id, 60)
            );
            faults.add(list, FaultCode::MissingField, detail);
        }
    }
}

/// The known id that `id` resembles, as the end of a message.
pub(super) fn hint<'a>(id: &str, known: impl Iterator<Item = &'a str>, faults: &Faults) -> String {
    let likely = (faults.count() < HINTED_FAULTS).then(|| nearest(id, known)).flatten();
    likely.map(|likely| format!(" (the nearest is {:?})", excerpt(likely, 60))).unwrap_or_default()
}

/// Prices that make a lost sale or an unsold unit profitable are refused only where they count.
fn prices(item: &PromotionItem, at: At, are_needed: bool, faults: &mut Faults) -> Option<Prices> {
    let mut price = |name, value: Option<f64>| {
        if are_needed && value.is_none() {
            let detail = format_args!("the objective cost needs this item's {name}; add it");
            faults.add(at.field(name), FaultCode::MissingField, detail);
        }
        number(at.field(name), value, 0.0..=1e9, faults)
    };
    let (bought, sold) =
        (price("unit_price", item.unit_price), price("selling_price", item.selling_price));
    let salvage = number(at.field("salvage"), item.salvage, -1e9..=1e9, faults).unwrap_or(0.0);
    let (bought, sold) = bought.zip(sold).filter(|_| are_needed && faults.is_sound(at))?;
    if sold < bought {
        let detail = format_args!(
            "selling_price is {sold}, under the unit_price of {bought}, so a lost sale would count \
             as a gain; for a loss leader, add what a sale is worth to you"
        );
        faults.add(at.field("selling_price"), FaultCode::Conflict, detail);
    }
    if salvage > bought {
        let detail = format_args!(
            "salvage is {salvage}, above the unit_price of {bought}, so ordering more would always \
             pay; make it {bought} or less"
        );
        faults.add(at.field("salvage"), FaultCode::Conflict, detail);
    }
    Some(Prices { leftover: bought - salvage, lost_sale: sold - bought })
}
