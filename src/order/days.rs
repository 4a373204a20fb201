//! Puts an explanation that was worked out by the day into the caller's periods.

use super::Explanation;
use crate::inventory::Item;

impl Explanation {
    /// `item` is the one that was explained. Dates stay exact.
    pub(crate) fn in_callers_periods(mut self, item: &Item) -> Self {
        let restate = |period: &mut u32| *period = item.callers_period(*period as usize) as u32;
        restate(&mut self.basis.window_start);
        restate(&mut self.basis.window_end);
        restate(&mut self.calculation.last_period);
        if let Some(stockout) = &mut self.early_stockout {
            restate(&mut stockout.expected_in);
            stockout.expedite.iter_mut().for_each(|order| restate(&mut order.arrives_in));
        }
        if let Some(outlook) = &mut self.shelf_life {
            restate(&mut outlook.last_period);
            outlook.lots.iter_mut().for_each(|lot| restate(&mut lot.expires_in));
        }
        self
    }
}
