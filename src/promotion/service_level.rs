//! Service levels from volume and criticality (7.5.1), and the order that meets one.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::demand::Demand;

/// An item's class by its mean demand in one store; `a` sells the most.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum PromotionClass {
    A,
    B,
    C,
}

/// How much it matters that an item is on the shelf.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum PromotionCriticality {
    Vital,
    #[default]
    Essential,
    Desired,
}

#[derive(Clone, Copy)]
pub(crate) enum Target {
    /// Stock at least this share of mean demand (7.7).
    DemandShare(f64),
    /// Expect to serve at least this share of demand.
    FillRate(f64),
}

impl Target {
    /// The fewest whole units to order: the target (R2), and no empty shelf under demand (R3).
    pub fn need(self, demand: &Demand, on_hand: f64) -> f64 {
        let mean = demand.mean();
        if mean <= 0.0 {
            return 0.0;
        }
        // 0.07 * 100 is a hair above 7, which must not cost a unit.
        let round_off = 1e-10 + 1e-15 * mean;
        let stock = match self {
            Self::DemandShare(share) => (share * mean - round_off).ceil(),
            Self::FillRate(1.0) => demand.highest().ceil(),
            Self::FillRate(rate) => {
                let (mut short, mut enough) = (-1.0, demand.highest().ceil());
                while enough - short > 1.0 {
                    let middle = f64::midpoint(short, enough).floor();
                    if demand.lost_sales(middle) <= (1.0 - rate) * mean + round_off {
                        enough = middle;
                    } else {
                        short = middle;
                    }
                }
                enough
            }
        };
        (stock.max(1.0) - on_hand).max(0.0)
    }
}

pub(crate) struct ServiceLevels {
    /// The shares of a store's volume at which classes A and B end.
    pub cuts: [f64; 2],
    /// By criticality, then class.
    pub table: [[f64; 3]; 3],
    pub as_fill_rate: bool,
}

/// Table 7.2.
impl Default for ServiceLevels {
    fn default() -> Self {
        let table = [[0.95, 0.90, 0.85], [0.90, 0.85, 0.80], [0.85, 0.80, 0.75]];
        Self { cuts: [0.5, 0.8], table, as_fill_rate: false }
    }
}

impl ServiceLevels {
    /// An item is in the class in which its volume starts, so the best seller is always an A.
    /// Equal volumes share a class, so that the order of the request does not matter.
    pub fn classify(&self, volumes: &[f64]) -> Vec<PromotionClass> {
        let mut ranked: Vec<_> = volumes.iter().copied().zip(0..).collect();
        ranked.sort_unstable_by(|a, b| b.0.total_cmp(&a.0));
        let total: f64 = ranked.iter().map(|&(volume, _)| volume).sum();
        let mut classes = vec![PromotionClass::C; volumes.len()];
        let mut above = 0.0;
        for equal in ranked.chunk_by(|a, b| a.0 == b.0) {
            let class = match self.cuts.map(|cut| above < (cut - 1e-12) * total) {
                [true, _] => PromotionClass::A,
                [_, true] => PromotionClass::B,
                _ => break,
            };
            for &(volume, position) in equal {
                classes[position] = class;
                above += volume;
            }
        }
        classes
    }

    pub fn target(&self, criticality: PromotionCriticality, class: PromotionClass) -> Target {
        let level = self.table[criticality as usize][class as usize];
        if self.as_fill_rate { Target::FillRate(level) } else { Target::DemandShare(level) }
    }
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};
    use rand_pcg::Pcg64;

    use super::*;

    #[test]
    fn a_target_needs_the_fewest_units_that_meet_it_in_whole_number_arithmetic() {
        let mut random = Pcg64::seed_from_u64(2);
        for _ in 0..500 {
            let values: [u32; 4] = std::array::from_fn(|_| random.random_range(1..60));
            let (percent, on_hand) =
                (random.random_range(0..=100_u32), random.random_range(0..9_u32));
            let (demand, total) =
                (Demand::from_scenarios(&values.map(f64::from), None), values.iter().sum::<u32>());
            let fewest = |counted: &dyn Fn(u32) -> u32| {
                let is_enough = |stock: u32| stock > 0 && 100 * counted(stock) >= percent * total;
                f64::from((0..100_u32).find(|&order| is_enough(on_hand + order)).unwrap())
            };
            let (level, need) =
                (f64::from(percent) / 100.0, |target: Target| target.need(&demand, on_hand.into()));
            let sold = |stock: u32| values.iter().map(|&value| value.min(stock)).sum::<u32>();
            assert_eq!(need(Target::FillRate(level)), fewest(&sold), "{values:?} at {level}");
            assert_eq!(
                need(Target::DemandShare(level)),
                fewest(&|stock| 4 * stock),
                "{values:?} at {level}"
            );
        }
    }

    #[test]
    fn an_item_is_in_the_class_in_which_its_volume_starts() {
        use PromotionClass::{A, B, C};
        let classify = |volumes: &[f64]| ServiceLevels::default().classify(volumes);
        assert_eq!(classify(&[5.0, 50.0, 15.0, 30.0]), [C, A, C, B]);
        assert_eq!(classify(&[30.0, 30.0, 30.0, 10.0]), [A, A, A, C]);
    }
}
