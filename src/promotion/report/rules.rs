//! The rules that a buyer's own plan breaks.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::store::Delivery;
use crate::wording::counted;

/// One broken rule.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct PromotionBrokenRule {
    /// Which rule.
    pub rule: PromotionRule,
    /// The store, for a rule on one item.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub store: Option<String>,
    /// The item, for a rule on one item.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub item: Option<String>,
    /// By how much, in a sentence.
    pub message: String,
}

/// A rule that a plan must keep.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum PromotionRule {
    ServiceTarget,
    MaxPackTypesPerItem,
    MaxLeftover,
}

impl Delivery<'_> {
    pub fn broken_rules(&self) -> impl Iterator<Item = PromotionBrokenRule> {
        self.shelves.iter().flat_map(|shelf| {
            let broken = |rule, message| PromotionBrokenRule {
                rule,
                store: Some(self.store.id.clone()),
                item: Some(self.promotion.items[shelf.item].id.clone()),
                message,
            };
            let (units, need) = (shelf.units, shelf.line.need);
            let short = (units < need).then(|| {
                let message =
                    format!("It gets {}; its target takes {need}.", counted(units, "unit"));
                broken(PromotionRule::ServiceTarget, message)
            });
            let (types, most) = (shelf.supplies.len(), self.promotion.max_pack_types);
            let mixed = (types > most).then(|| {
                let message = format!("It comes in {types} pack types; the limit is {most}.");
                broken(PromotionRule::MaxPackTypesPerItem, message)
            });
            short.into_iter().chain(mixed)
        })
    }
}
