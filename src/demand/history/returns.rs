//! Negative sales are returns, which undo earlier sales.

use super::median;

/// How many periods back a return looks for its sale.
const REACH: usize = 60;
/// How many periods before a return tell what usually sells.
const USUAL_PERIODS: usize = 9;

/// Leaves no sales negative. A return's period hides what was sold in it, and one that it empties
/// was no period without customers, so both are marked like periods without stock.
pub fn cancel_returns(sales: &mut [f64], in_stock: &mut [bool]) {
    for t in 0..sales.len() {
        if sales[t] >= 0.0 {
            continue;
        }
        let mut returned = -sales[t];
        (sales[t], in_stock[t]) = (0.0, false);
        let earlier = (t.saturating_sub(REACH)..t).rev();
        let usual = median(earlier.clone().take(USUAL_PERIODS).map(|t| sales[t])).unwrap_or(0.0);
        let matched = earlier.clone().find(|&t| sales[t] >= returned);
        if let Some(t) = matched {
            // The figure is net of the period's own sales, so up to that much more came back.
            returned += (sales[t] - returned - usual).clamp(0.0, usual);
        }
        for t in earlier.filter(|&t| matched.is_none_or(|only| t == only)) {
            let undone = returned.min(sales[t]);
            (sales[t], returned) = (sales[t] - undone, returned - undone);
            in_stock[t] &= undone == 0.0 || sales[t] > usual / 2.0;
        }
    }
}
