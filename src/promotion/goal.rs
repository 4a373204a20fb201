//! What a plan is judged by.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::problem::{Item, Prices, Promotion};

/// What to minimise: expected `leftover` (model M-1), expected `lost_sales` plus the pack penalty
/// (model M-0), or `cost`: lost margin, the loss on leftover and the pack penalty.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum PromotionObjective {
    #[default]
    Leftover,
    LostSales,
    Cost,
}

/// The weight of the first tie-breaker, as a share of the cheapest wrong unit.
const FIRST_TIE: f64 = 1e-6;
const SECOND_TIE: f64 = 1e-10;

/// Every objective is a weighted sum of leftover, lost sales and packs.
#[derive(Clone, Copy)]
pub(super) struct Goal {
    objective: PromotionObjective,
    pub pack_penalty: f64,
    /// Added for each unit of leftover, to steer the groups towards a limit that they share.
    pub leftover_price: f64,
    /// Weights too small to outweigh the objective, which decide between equal plans.
    pub pack_tie: f64,
    pub unit_tie: f64,
}

impl Goal {
    /// Ties go to fewer packs, then to less leftover and lost sales.
    pub fn new(promotion: &Promotion, objective: PromotionObjective, pack_penalty: f64) -> Self {
        let priced = promotion.items.iter().filter(|_| objective == PromotionObjective::Cost);
        let prices = priced.filter_map(|item| item.prices).flat_map(|p| [p.leftover, p.lost_sale]);
        let scale = prices.filter(|&price| price > 0.0).reduce(f64::min).unwrap_or(1.0);
        let (pack_tie, unit_tie) = (FIRST_TIE * scale, SECOND_TIE * scale);
        Self { objective, pack_penalty, leftover_price: 0.0, pack_tie, unit_tie }
    }

    pub fn least_leftover(promotion: &Promotion) -> Self {
        Self::new(promotion, PromotionObjective::Leftover, 0.0)
    }

    /// Ties go to less leftover and lost sales first, so that no plan dominates the winner.
    pub fn with_units_before_packs(self) -> Self {
        Self { pack_tie: self.unit_tie, unit_tie: self.pack_tie, ..self }
    }

    pub fn with_leftover_price(self, leftover_price: f64) -> Self {
        Self { leftover_price, ..self }
    }

    /// The objective's own weights for an item.
    pub fn prices(&self, item: &Item) -> Prices {
        match self.objective {
            PromotionObjective::Leftover => Prices { leftover: 1.0, lost_sale: 0.0 },
            PromotionObjective::LostSales => Prices { leftover: 0.0, lost_sale: 1.0 },
            PromotionObjective::Cost => item.prices.unwrap_or_default(),
        }
    }

    /// The weights that a search uses: with the price of leftover and the tie-breaker.
    pub fn search_prices(&self, item: &Item) -> Prices {
        let Prices { leftover, lost_sale } = self.prices(item);
        Prices {
            leftover: leftover + self.leftover_price + self.unit_tie,
            lost_sale: lost_sale + self.unit_tie,
        }
    }

    /// The least difference between two plans that matters.
    pub fn resolution(&self) -> f64 {
        0.5 * self.pack_tie.min(self.unit_tie)
    }
}
