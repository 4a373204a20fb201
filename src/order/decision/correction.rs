//! What being part of a joint order changes in an item's costs.

use crate::inventory::Costs;
use crate::order::program::curve::Curve;
use crate::order::program::grid::Grid;
use crate::order::rollout::score::Score;

/// What the item's later orders from one supplier bear of the shared costs.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct CostShare {
    pub per_order: f64,
    pub per_step: f64,
    /// The part of `per_order` that nobody pays. It stands for a minimum value.
    pub unpaid: f64,
    /// That part, per step sold. Losing a sale must not seem to save it.
    pub unpaid_per_step: f64,
    /// The item's share of trucks that are often full, in steps.
    pub room: Option<f64>,
}

impl CostShare {
    fn on(&self, quantity: i64) -> f64 {
        if quantity > 0 { self.per_order + self.per_step * quantity as f64 } else { 0.0 }
    }
}

/// Turns the costs of the item's program into those of a line on today's joint order.
pub struct Correction {
    /// Today's shared costs are the purchase order's, not the item's.
    pub cost_shares: Vec<CostShare>,
    /// The item's own.
    pub costs: Costs,
    /// By supplier: its own largest order. A share of the trucks limits only later orders.
    pub most: Vec<Option<i64>>,
    pub wait: Option<JointWait>,
}

/// By position after today's order: what waiting for the next joint order adds.
pub struct JointWait {
    pub position: f64,
    pub grid: Grid,
    pub with: Curve,
    pub without: Curve,
}

impl Correction {
    pub fn apply(&self, score: Score, orders: &[i64]) -> Score {
        let cost_shares = self
            .cost_shares
            .iter()
            .zip(orders)
            .map(|(cost_share, &quantity)| cost_share.on(quantity));
        let wait = self.wait.as_ref().map_or(0.0, |wait| {
            let level = wait.grid.level(wait.position + orders.iter().sum::<i64>() as f64);
            let level = level.min((wait.grid.levels - 1) as f64);
            wait.with.at(level) - wait.without.at(level)
        });
        let change = wait - cost_shares.sum::<f64>();
        // The sampling margin guards the tuned policy's order, which is for other costs than these.
        Score {
            money: score.money + change,
            objective: score.objective + change,
            sampling_margin: 0.0,
            ..score
        }
    }
}
