//! What a plan amounts to, for each item, each store and the chain.

mod chain;
mod item;
mod rules;
mod store;

pub use chain::{PromotionCost, PromotionExplanation, PromotionOrderLine, PromotionPackLeftover};
pub(crate) use chain::{Report, Reporter};
pub use item::{PromotionItemPlan, PromotionOverstock, PromotionOverstockCause};
pub use rules::{PromotionBrokenRule, PromotionRule};
pub use store::{PromotionActual, PromotionPackCount, PromotionStorePlan, PromotionTotals};

use crate::wording::decimals;

/// Drops the round-off of sums, so that 0.1 + 0.2 reads 0.3. It keeps a number of decimals where
/// `wording::tidy` keeps nine digits, so a large total of money keeps its cents.
pub(crate) fn tidy(value: f64) -> f64 {
    let places = if value.abs() < 1e4 { 9 } else { 6 };
    if value.abs() < 1e9 { decimals(value, places) } else { value }
}

/// A quantity for a sentence.
pub(crate) fn in_words(value: f64) -> f64 {
    decimals(value, 2)
}

fn fill_rate(lost_sales: f64, demand: f64) -> f64 {
    if demand > 0.0 { tidy((1.0 - lost_sales / demand).clamp(0.0, 1.0)) } else { 1.0 }
}
