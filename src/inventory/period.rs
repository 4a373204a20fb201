//! The one definition of a period.
//!
//! Deliveries arrive, the order is placed, backorders are served, demand occurs, what expires is
//! thrown away (`Stocks::discard`), and costs are charged on what is left.
//!
//! Stock is one net figure, below 0 while units are owed, so adding a
//! delivery to it also serves the backorders.

use crate::simd::max;

/// What becomes of demand that finds no stock. Where shortage is forbidden, what cannot be
/// prevented waits.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Shortage {
    Lost,
    Backordered,
    /// This share waits, strictly between 0 and 1. The rest is lost.
    Mixed(f64),
}

impl Shortage {
    pub fn with_backorder_share(share: f64) -> Self {
        match share {
            ..=0.0 => Self::Lost,
            1.0.. => Self::Backordered,
            _ => Self::Mixed(share),
        }
    }

    #[inline(always)]
    pub fn backorder_share(self) -> f64 {
        match self {
            Self::Lost => 0.0,
            Self::Backordered => 1.0,
            Self::Mixed(share) => share,
        }
    }

    /// Whether some of it is lost.
    #[inline(always)]
    pub fn can_lose(self) -> bool {
        self != Self::Backordered
    }

    /// Whether some of it waits.
    #[inline(always)]
    pub fn can_wait(self) -> bool {
        self != Self::Lost
    }

    pub fn is_mixed(self) -> bool {
        matches!(self, Self::Mixed(_))
    }
}

/// Per quantity step.
#[derive(Clone, Copy, Debug)]
pub struct Costs {
    /// Per unit of closing stock per period.
    pub holding: f64,
    /// Per lost unit, once.
    pub lost_sale: f64,
    /// Per unit owed at the close of a period.
    pub backorder: f64,
    /// Earned per unit left when the season stops.
    pub salvage: f64,
    /// Per unit thrown away, beside its base price.
    pub disposal: f64,
    /// The lowest list price among the suppliers, which costs leave out.
    pub base_price: f64,
    pub discount_factor: f64,
}

/// What became of one period's demand.
#[derive(Clone, Copy, Debug)]
pub struct Served {
    /// Closing stock less the units owed.
    pub net: f64,
    /// Demand that found no stock, whether it waits or not.
    pub unmet: f64,
    pub lost: f64,
}

/// Meets `demand` from the net stock after deliveries.
#[inline(always)]
pub fn serve(net: f64, demand: f64, backorder_share: f64) -> Served {
    let unmet = max(demand - max(net, 0.0), 0.0);
    let lost = unmet * (1.0 - backorder_share);
    Served { net: net - demand + lost, unmet, lost }
}

impl Served {
    /// Less than this many steps is rounding in a sum of fractions, not a shortage.
    pub const ROUNDING: f64 = 1e-6;

    #[inline(always)]
    pub fn on_hand(&self) -> f64 {
        max(self.net, 0.0)
    }

    #[inline(always)]
    pub fn owed(&self) -> f64 {
        max(-self.net, 0.0)
    }

    /// Whether a customer went without, or is still waiting.
    #[inline(always)]
    pub fn is_short(&self) -> bool {
        self.lost + self.owed() > Self::ROUNDING
    }
}

impl Costs {
    #[inline(always)]
    pub fn shortage(&self, served: Served) -> f64 {
        self.lost_sale * served.lost + self.backorder * served.owed()
    }

    /// The weight of a cost that falls this many periods from now.
    #[inline(always)]
    pub fn discount(&self, periods: usize) -> f64 {
        // Inlined, the power would be worked out whether it is needed or not.
        #[inline(never)]
        fn power(factor: f64, periods: usize) -> f64 {
            std::hint::black_box(factor).powi(periods as i32)
        }
        if self.discount_factor == 1.0 { 1.0 } else { power(self.discount_factor, periods) }
    }
}
