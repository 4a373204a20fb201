//! Negative sales are returns, which undo earlier sales.

use super::median;

/// How many periods back a return looks for its sale.
const REACH: usize = 60;
/// How many periods before a return tell what usually sells.
const USUAL_PERIODS: usize = 9;

/// Leaves no sales negative. A return's period hides what was sold in it, so it is marked like one
/// without stock.
pub fn cancel_returns(sales: &mut [f64], in_stock: &mut [bool]) {
    for t in 0..sales.len() {
        if sales[t] >= 0.0 {
            continue;
        }
        let mut returned = -sales[t];
        (sales[t], in_stock[t]) = (0.0, false);
        let earlier = &mut sales[t.saturating_sub(REACH)..t];
        let usual = median(earlier.iter().rev().take(USUAL_PERIODS).copied()).unwrap_or(0.0);
        if let Some(sale) = earlier.iter_mut().rev().find(|sale| **sale >= returned) {
            // The figure is net of the period's own sales, so up to that much more came back.
            *sale -= returned;
            *sale -= (*sale - usual).clamp(0.0, usual);
            continue;
        }
        for sale in earlier.iter_mut().rev() {
            let undone = returned.min(*sale);
            (*sale, returned) = (*sale - undone, returned - undone);
        }
    }
}
