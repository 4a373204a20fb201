//! A plan over all stores.

use rayon::prelude::*;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::rules::{PromotionBrokenRule, PromotionRule};
use super::store::{
    Delivery, PromotionActual, PromotionPackCount, PromotionStorePlan, PromotionTotals,
};
use super::{in_words, tidy};
use crate::promotion::goal::{Goal, PromotionObjective};
use crate::promotion::limit::with_round_off;
use crate::promotion::optimize::Options;
use crate::promotion::problem::{Plan, Promotion};
use crate::wording::counted;

const MAX_BROKEN_RULES: usize = 100;
const WORST_PACKS: usize = 10;

/// One line of the purchase order.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct PromotionOrderLine {
    /// The pack's id.
    pub pack: String,
    /// Packs, over all stores.
    pub count: u64,
    /// The units in them.
    pub units: u64,
    /// How many stores get it.
    pub stores: usize,
    /// What they cost to buy, if all of the pack's items have a `unit_price`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub value: Option<f64>,
}

/// The objective `cost` in its parts, which are money.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct PromotionCost {
    /// The sum of the other parts.
    pub total: f64,
    /// The margin on lost sales.
    pub shortage: f64,
    /// What unsold units cost, less their salvage.
    pub leftover: f64,
    /// The `pack_penalty` on all packs.
    pub packs: f64,
}

/// The plan in words, and where its leftover comes from.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct PromotionExplanation {
    /// A few sentences for a buyer.
    pub summary: String,
    /// Present with the objective `cost`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub expected_cost: Option<PromotionCost>,
    /// The packs that cause the most leftover, most first: ten, or all with `explain: full`.
    pub leftover_by_pack: Vec<PromotionPackLeftover>,
    /// Expected leftover, in units, from the packs not listed.
    pub leftover_from_other_packs: f64,
    /// Expected leftover, in units, if nothing were ordered. The three add up to the total.
    pub leftover_from_stock: f64,
    /// The problem in the thesis's notation, which `/v1/problems/classify` puts into words.
    pub notation: String,
}

/// A pack's part in the leftover. An item's leftover is shared by the units that each pack brings.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct PromotionPackLeftover {
    /// The pack's id.
    pub pack: String,
    /// Expected unsold units, over all stores.
    pub leftover: f64,
    /// Their share of the pack's units, 0 to 1.
    pub unsold_share: f64,
}

pub(crate) struct Reporter<'a> {
    pub promotion: &'a Promotion,
    pub options: &'a Options,
    pub has_actuals: bool,
}

pub(crate) struct Report {
    pub objective_value: f64,
    pub totals: PromotionTotals,
    pub actual: Option<PromotionActual>,
    pub purchase_order: Vec<PromotionOrderLine>,
    pub stores: Vec<PromotionStorePlan>,
    expected_cost: Option<PromotionCost>,
    leftover_by_pack: Vec<PromotionPackLeftover>,
    leftover_from_stock: f64,
}

struct StoreReport {
    plan: PromotionStorePlan,
    /// Lost sales and leftover, as the objective weighs them.
    shortage_cost: f64,
    leftover_cost: f64,
    /// For each delivered pack.
    leftovers: Vec<f64>,
    leftover_from_stock: f64,
}

impl Reporter<'_> {
    /// Explains at most `items_per_store` items of each store, or none.
    pub fn report(&self, plan: &Plan, items_per_store: Option<usize>) -> Report {
        let Self { promotion, options, .. } = *self;
        let goal = Goal::new(promotion, options.objective, options.pack_penalty);
        let deliveries = promotion.stores.par_iter().zip(plan);
        let deliveries = deliveries.map(|(store, packs)| Delivery::new(promotion, store, packs));
        let mut stores: Vec<_> =
            deliveries.map(|d| self.store(&d, &goal, items_per_store)).collect();

        let mut totals = PromotionTotals::default();
        let mut by_pack = vec![(0, 0, 0.0); promotion.packs.len()];
        for (store, packs) in stores.iter_mut().zip(plan) {
            totals.add(&store.plan.totals);
            store.plan.totals = store.plan.totals.finished();
            for (&(pack, count), leftover) in packs.iter().zip(&store.leftovers) {
                let sum = &mut by_pack[pack];
                *sum = (sum.0 + u64::from(count), sum.1 + 1, sum.2 + leftover);
            }
        }
        let (mut purchase_order, mut leftover_by_pack) = (Vec::new(), Vec::new());
        for (pack, (count, stores, leftover)) in promotion.packs.iter().zip(by_pack) {
            let size: u64 = pack.contents.iter().map(|&(_, units)| u64::from(units)).sum();
            let price = |&(item, units): &(usize, u32)| {
                Some(promotion.items[item].unit_price? * f64::from(units))
            };
            let price: Option<f64> = pack.contents.iter().map(price).sum();
            let (pack, units, leftover) = (&pack.id, size.saturating_mul(count), tidy(leftover));
            if count > 0 {
                purchase_order.push(PromotionOrderLine {
                    pack: pack.clone(),
                    count,
                    units,
                    stores,
                    value: price.map(|price| tidy(price * count as f64)),
                });
            }
            if leftover > 0.0 {
                let (pack, unsold_share) = (pack.clone(), tidy(leftover / units as f64));
                leftover_by_pack.push(PromotionPackLeftover { pack, leftover, unsold_share });
            }
        }
        leftover_by_pack.sort_by(|a, b| b.leftover.total_cmp(&a.leftover));
        let actuals = stores.iter().filter_map(|store| store.plan.actual);
        let shortage: f64 = stores.iter().map(|store| store.shortage_cost).sum();
        let leftover: f64 = stores.iter().map(|store| store.leftover_cost).sum();
        let packs = goal.pack_penalty * totals.packs as f64;
        let [total, shortage, leftover, packs] =
            [shortage + leftover + packs, shortage, leftover, packs].map(tidy);
        let is_money = options.objective == PromotionObjective::Cost;
        Report {
            objective_value: total,
            expected_cost: is_money.then_some(PromotionCost { total, shortage, leftover, packs }),
            totals: totals.finished(),
            actual: self.has_actuals.then(|| PromotionActual::sum(actuals)),
            purchase_order,
            leftover_by_pack,
            leftover_from_stock: tidy(stores.iter().map(|store| store.leftover_from_stock).sum()),
            stores: stores.into_iter().map(|store| store.plan).collect(),
        }
    }

    fn store(&self, delivery: &Delivery, goal: &Goal, most_items: Option<usize>) -> StoreReport {
        let totals = delivery.totals();
        let (mut shortage_cost, mut leftover_cost) = (0.0, 0.0);
        let (mut leftovers, mut leftover_from_stock) = (vec![0.0; delivery.packs.len()], 0.0);
        for shelf in &delivery.shelves {
            let prices = goal.prices(&self.promotion.items[shelf.item]);
            let (leftover, from_stock) =
                (shelf.line.leftover(shelf.units), shelf.line.leftover(0.0));
            shortage_cost += prices.lost_sale * shelf.line.lost_sales(shelf.units);
            leftover_cost += prices.leftover * leftover;
            leftover_from_stock += from_stock;
            for supply in &shelf.supplies {
                let position = delivery.packs.partition_point(|&(pack, _)| pack < supply.pack);
                leftovers[position] += (leftover - from_stock) * supply.units / shelf.units;
            }
        }
        let items = most_items.map(|most| {
            let mut listed: Vec<_> = delivery.shelves.iter().enumerate().collect();
            if listed.len() > most {
                listed.sort_by(|(_, a), (_, b)| {
                    b.line.leftover(b.units).total_cmp(&a.line.leftover(a.units))
                });
                listed.truncate(most);
                listed.sort_by_key(|&(position, _)| position);
            }
            let dependants = delivery.dependants();
            listed.iter().map(|(_, s)| delivery.explain(s, &dependants, self.has_actuals)).collect()
        });
        let packs = delivery.packs.iter().map(|&(pack, count)| PromotionPackCount {
            pack: self.promotion.packs[pack].id.clone(),
            count,
        });
        let omitted_items = most_items.map(|most| delivery.shelves.len().saturating_sub(most));
        let plan = PromotionStorePlan {
            id: delivery.store.id.clone(),
            packs: packs.collect(),
            totals,
            actual: self.has_actuals.then(|| delivery.actual()),
            items,
            omitted_items: omitted_items.filter(|&omitted| omitted > 0),
        };
        StoreReport { plan, shortage_cost, leftover_cost, leftovers, leftover_from_stock }
    }

    /// The first of the rules that a plan breaks, and how many it breaks.
    pub fn broken_rules(&self, plan: &Plan, report: &Report) -> (Vec<PromotionBrokenRule>, usize) {
        let leftover = report.totals.leftover;
        let exceeded = self.options.max_leftover.filter(|&limit| leftover > with_round_off(limit));
        let mut listed = Vec::from_iter(exceeded.map(|limit| PromotionBrokenRule {
            rule: PromotionRule::MaxLeftover,
            store: None,
            item: None,
            message: format!(
                "Expected leftover is {}; the limit is {limit}.",
                counted(leftover, "unit")
            ),
        }));
        let mut count = listed.len();
        for (store, packs) in self.promotion.stores.iter().zip(plan) {
            for broken in Delivery::new(self.promotion, store, packs).broken_rules() {
                count += 1;
                listed.extend((count <= MAX_BROKEN_RULES).then_some(broken));
            }
        }
        (listed, count)
    }
}

impl Report {
    /// The plan's figures in a sentence or two.
    pub fn description(&self) -> String {
        let PromotionTotals { leftover, lost_sales, packs, units, fill_rate, .. } = self.totals;
        let worst = self.leftover_by_pack.first().map(|worst| {
            format!(" Pack {} causes the most leftover: {}.", worst.pack, in_words(worst.leftover))
        });
        let value: Option<f64> = self.purchase_order.iter().map(|line| line.value).sum();
        let value = value.filter(|_| packs > 0).map(|value| format!(" for {value:.2}"));
        let cost = self.expected_cost.map(|cost| {
            let packs = (cost.packs > 0.0).then(|| format!(", {:.2} for packs", cost.packs));
            format!(
                " The expected cost is {:.2}: {:.2} in lost margin, {:.2} on leftover{}.",
                cost.total,
                cost.shortage,
                cost.leftover,
                packs.unwrap_or_default()
            )
        });
        format!(
            "The plan buys {} in {}{}. Expect {} left over and {} in lost sales, a fill rate of \
             {}%.{}{}",
            counted(units, "unit"),
            counted(packs, "pack"),
            value.unwrap_or_default(),
            counted(in_words(leftover), "unit"),
            in_words(lost_sales),
            tidy(fill_rate * 1000.0).floor() / 10.0,
            cost.unwrap_or_default(),
            worst.unwrap_or_default(),
        )
    }

    pub fn take_explanation(
        &mut self,
        summary: String,
        notation: String,
        lists_all_packs: bool,
    ) -> PromotionExplanation {
        let mut leftover_by_pack = std::mem::take(&mut self.leftover_by_pack);
        let listed = if lists_all_packs { usize::MAX } else { WORST_PACKS };
        let others = leftover_by_pack.iter().skip(listed).map(|pack| pack.leftover).sum();
        leftover_by_pack.truncate(listed);
        PromotionExplanation {
            summary,
            expected_cost: self.expected_cost,
            leftover_by_pack,
            leftover_from_other_packs: tidy(others),
            leftover_from_stock: self.leftover_from_stock,
            notation,
        }
    }
}
