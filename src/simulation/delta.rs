//! The Delta method (thesis 3.5): the demand behind recorded sales, for an assumed lost share.

use rand_pcg::Pcg64;

use crate::demand::uniform;
use crate::inventory::Step;

/// How much a period that nearly ran out counts beside one that did.
const NEAR_MISS_WEIGHT: f64 = 0.25;

/// In stock units.
pub struct HiddenDemand {
    sales: Vec<f64>,
    /// The periods that may have lost demand, each with how much it is likely to have lost.
    suspects: Vec<(usize, f64)>,
    /// Demand is added in multiples of this.
    grain: f64,
}

impl HiddenDemand {
    /// Stock nearly ran out if at most `near_stockout` periods of mean sales were left.
    pub fn new(sales: Vec<f64>, closing_stock: &[f64], near_stockout: f64, step: Step) -> Self {
        let mean = sales.iter().sum::<f64>() / sales.len() as f64;
        let suspect = |(period, &stock): (usize, &f64)| {
            // A period that sold less than usual before it ran out probably lost more.
            let weight = (mean - sales[period]).max(0.0) + 0.5 * mean;
            let doubt = if stock <= 0.0 { 1.0 } else { NEAR_MISS_WEIGHT };
            (stock <= near_stockout * mean).then_some((period, doubt * weight))
        };
        let suspects = closing_stock.iter().enumerate().filter_map(suspect).collect();
        Self { sales, suspects, grain: if step.is_fractional() { step.size() } else { 1.0 } }
    }

    pub fn ever_ran_out(&self) -> bool {
        !self.suspects.is_empty()
    }

    pub fn sold(&self) -> f64 {
        self.sales.iter().sum()
    }

    /// The demand that, added to the sales, is `lost_share` of the total.
    pub fn missing(&self, lost_share: f64) -> f64 {
        if self.ever_ran_out() { self.sold() * lost_share / (1.0 - lost_share) } else { 0.0 }
    }

    /// What a period that ran out, or nearly did, gains on average, if that is more than the item
    /// ever sold in a period.
    pub fn unlikely_gain(&self, lost_share: f64) -> Option<f64> {
        let gain = self.missing(lost_share) / self.suspects.len().max(1) as f64;
        (gain > self.sales.iter().copied().fold(0.0, f64::max)).then_some(gain)
    }

    /// Spreads the missing demand at random. Rounding running totals from a random offset keeps
    /// each period whole, the total within one grain, and its mean exact.
    pub(super) fn draw(&self, lost_share: f64, random: &mut Pcg64, demand: &mut [f64]) {
        demand.copy_from_slice(&self.sales);
        let grains = self.missing(lost_share) / self.grain;
        let shares: Vec<_> = (self.suspects.iter())
            .map(|(_, weight)| -weight * (uniform(random) * uniform(random)).ln())
            .collect();
        let total: f64 = shares.iter().sum();
        if !total.is_normal() {
            return;
        }
        let (mut reached, mut given) = (uniform(random), 0.0);
        for (&(period, _), share) in self.suspects.iter().zip(shares) {
            reached += grains * (share / total);
            demand[period] += (reached.floor() - given) * self.grain;
            given = reached.floor();
        }
    }
}
