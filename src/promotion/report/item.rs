//! One item in one store, and why it is overstocked.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::store::{Delivery, PromotionActual, Shelf, Supply};
use super::{fill_rate, in_words, tidy};
use crate::promotion::service_level::{PromotionClass, PromotionCriticality, Target};
use crate::wording::counted;

/// One item in one store. Quantities are in units.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct PromotionItemPlan {
    /// The item's id.
    pub item: String,
    /// Its class by volume in this store.
    pub class: PromotionClass,
    /// Its criticality.
    pub criticality: PromotionCriticality,
    /// Its target, if that is a share of mean demand.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub min_demand_share: Option<f64>,
    /// Its target, if that is an expected fill rate.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub min_fill_rate: Option<f64>,
    /// The fewest units to order that meet the target.
    pub min_units: u64,
    /// Mean demand.
    pub demand: f64,
    /// Stock already in the store.
    pub on_hand: u64,
    /// Units ordered.
    pub units: u64,
    /// Expected unsold units.
    pub leftover: f64,
    /// Expected unmet demand.
    pub lost_sales: f64,
    /// The expected share of demand that is met, 0 to 1.
    pub fill_rate: f64,
    /// Against `actual_sales`, if those were given.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub actual: Option<PromotionActual>,
    /// Present when the stock is a unit or more above mean demand.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub overstock: Option<PromotionOverstock>,
}

/// Why an item's stock is above its mean demand.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct PromotionOverstock {
    /// Units above mean demand.
    pub units: f64,
    /// The main cause.
    pub cause: PromotionOverstockCause,
    /// The pack that brings the excess.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub pack: Option<String>,
    /// The other item for whose sake that pack is ordered.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub for_item: Option<String>,
    /// The cause in a sentence.
    pub message: String,
}

/// With one `pack` fewer: another item would miss its target (`mixed_pack`), this one would
/// (`pack_size`), sales would be lost (`fewer_lost_sales`), or nothing would (`not_needed`).
/// Otherwise the target itself is that high (`service_target`), or the stock was there (`on_hand`).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum PromotionOverstockCause {
    MixedPack,
    PackSize,
    FewerLostSales,
    NotNeeded,
    ServiceTarget,
    OnHand,
}

/// What one pack fewer would do to the item that depends on it most.
#[derive(Clone, Copy)]
pub(super) struct Dependant {
    item: usize,
    misses_target: bool,
    lost_sales: f64,
}

impl Delivery<'_> {
    /// For each delivered pack.
    pub fn dependants(&self) -> Vec<Option<Dependant>> {
        let dependant = |&(pack, _): &(usize, u32)| {
            let effects = self.shelves_of(pack).map(|(&Shelf { item, line, units, .. }, each)| {
                let lost_sales = line.lost_sales(units - each) - line.lost_sales(units);
                Dependant { item, misses_target: units - each < line.need, lost_sales }
            });
            effects.filter(|effect| effect.misses_target || effect.lost_sales > 0.0).max_by(
                |a, b| {
                    a.misses_target
                        .cmp(&b.misses_target)
                        .then(a.lost_sales.total_cmp(&b.lost_sales))
                },
            )
        };
        self.packs.iter().map(dependant).collect()
    }

    pub fn explain(
        &self,
        shelf: &Shelf,
        dependants: &[Option<Dependant>],
        has_actuals: bool,
    ) -> PromotionItemPlan {
        let &Shelf { line, units, .. } = shelf;
        let item = &self.promotion.items[shelf.item];
        let (min_demand_share, min_fill_rate) = match line.target {
            Target::DemandShare(share) => (Some(share), None),
            Target::FillRate(rate) => (None, Some(rate)),
        };
        PromotionItemPlan {
            item: item.id.clone(),
            class: line.class,
            criticality: item.criticality,
            min_demand_share,
            min_fill_rate,
            min_units: line.need as u64,
            demand: tidy(line.demand.mean()),
            on_hand: line.on_hand as u64,
            units: units as u64,
            leftover: tidy(line.leftover(units)),
            lost_sales: tidy(line.lost_sales(units)),
            fill_rate: fill_rate(line.lost_sales(units), line.demand.mean()),
            actual: has_actuals.then(|| shelf.actual()),
            overstock: self.overstock(shelf, dependants),
        }
    }

    fn overstock(
        &self,
        shelf: &Shelf,
        dependants: &[Option<Dependant>],
    ) -> Option<PromotionOverstock> {
        use PromotionOverstockCause as Cause;
        let &Shelf { line, units, .. } = shelf;
        let excess = tidy(line.on_hand + units - line.demand.mean());
        if excess < 1.0 {
            return None;
        }
        let overstock = |cause, pack, for_item, message| {
            Some(PromotionOverstock { units: excess, cause, pack, for_item, message })
        };
        // The culprit is the main one among the packs of which the item itself could spare one.
        let can_spare = |supply: &Supply| units - supply.each >= line.need;
        let culprit = (shelf.supplies.iter())
            .max_by(|a, b| can_spare(a).cmp(&can_spare(b)).then(a.units.total_cmp(&b.units)));
        let from_stock = (line.on_hand - line.demand.mean()).max(0.0);
        let from_target = (line.on_hand + line.need - line.demand.mean()).max(0.0) - from_stock;
        let from_packs = excess - from_stock - from_target;
        let Some(supply) = culprit.filter(|_| from_stock < from_target.max(from_packs)) else {
            let message =
                format!("The stock on hand, {}, already exceeds mean demand.", line.on_hand);
            return overstock(Cause::OnHand, None, None, message);
        };
        if from_target > from_packs {
            let message = format!(
                "Its target takes a stock of {}, more than its mean demand.",
                tidy(line.on_hand + line.need)
            );
            return overstock(Cause::ServiceTarget, None, None, message);
        }
        let pack = &self.promotion.packs[supply.pack].id;
        let dependant = dependants[self.packs.partition_point(|&(other, _)| other < supply.pack)];
        let name = |item: usize| &self.promotion.items[item].id;
        let other =
            dependant.map(|d| d.item).filter(|&item| item != shelf.item && can_spare(supply));
        let (cause, effect) = match dependant {
            _ if !can_spare(supply) => {
                (Cause::PackSize, format!("it would be under its minimum order of {}", line.need))
            }
            Some(Dependant { item, misses_target: true, .. }) => {
                (Cause::MixedPack, format!("{} would miss its target", name(item)))
            }
            Some(Dependant { item, lost_sales, .. }) => {
                let lost = in_words(lost_sales);
                (Cause::FewerLostSales, format!("{} would lose {lost} more in sales", name(item)))
            }
            None => (Cause::NotNeeded, "no target would be missed and no sale lost".into()),
        };
        let brought = counted(supply.units, "unit");
        let message = format!("Pack {pack} brings {brought}; with one pack fewer, {effect}.");
        overstock(cause, Some(pack.clone()), other.map(|item| name(item).clone()), message)
    }
}
