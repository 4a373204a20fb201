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

/// Drops the round-off of sums, so that 0.1 + 0.2 reads 0.3. It keeps a number of decimals where
/// `wording::tidy` keeps nine digits, so a large total of money keeps its cents.
pub(crate) fn tidy(value: f64) -> f64 {
    let scale = if value.abs() < 1e4 { 1e9 } else { 1e6 };
    if value.abs() < 1e9 { (value * scale).round() / scale + 0.0 } else { value }
}

/// A quantity for a sentence.
pub(crate) fn in_words(value: f64) -> f64 {
    (value * 100.0).round() / 100.0 + 0.0
}

fn fill_rate(lost_sales: f64, demand: f64) -> f64 {
    if demand > 0.0 { tidy((1.0 - lost_sales / demand).clamp(0.0, 1.0)) } else { 1.0 }
}
