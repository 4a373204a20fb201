//! A validated promotion. Items and packs are referred to by their position.

use super::demand::Demand;
use super::service_level::{PromotionClass, PromotionCriticality, Target};

pub(crate) struct Promotion {
    pub items: Vec<Item>,
    pub packs: Vec<Pack>,
    pub stores: Vec<Store>,
    /// Rule R4: the most pack types that may bring one item to one store.
    pub max_pack_types: usize,
}

pub(crate) struct Item {
    pub id: String,
    pub criticality: PromotionCriticality,
    pub unit_price: Option<f64>,
    /// Only for the objective `cost`.
    pub prices: Option<Prices>,
    /// The packs that hold it, each with its units of this item.
    pub packs: Vec<(usize, u32)>,
}

/// What a wrong unit costs.
#[derive(Clone, Copy, Default)]
pub(crate) struct Prices {
    pub leftover: f64,
    pub lost_sale: f64,
}

pub(crate) struct Pack {
    pub id: String,
    /// Items and their units.
    pub contents: Vec<(usize, u32)>,
}

pub(crate) struct Store {
    pub id: String,
    pub lines: Vec<Line>,
}

/// One item in one store.
pub(crate) struct Line {
    pub item: usize,
    pub demand: Demand,
    pub on_hand: f64,
    pub class: PromotionClass,
    pub target: Target,
    /// The fewest units to order under rules R2 and R3.
    pub need: f64,
    pub actual_sales: Option<f64>,
}

/// For each store, the packs that it gets and how many of each, in the order of the packs.
pub(crate) type Plan = Vec<Vec<(usize, u32)>>;

impl Line {
    /// An item that a store does not sell, but may get in a mixed pack.
    pub const fn unsold(item: usize) -> Self {
        Self {
            item,
            demand: Demand::Certain(0.0),
            on_hand: 0.0,
            class: PromotionClass::C,
            target: Target::DemandShare(0.0),
            need: 0.0,
            actual_sales: None,
        }
    }

    pub fn leftover(&self, units: f64) -> f64 {
        self.demand.leftover(self.on_hand + units)
    }

    pub fn lost_sales(&self, units: f64) -> f64 {
        self.demand.lost_sales(self.on_hand + units)
    }

    /// The order beyond which no unit can sell.
    pub fn most_useful(&self) -> f64 {
        (self.demand.highest() - self.on_hand).ceil().max(self.need)
    }
}
