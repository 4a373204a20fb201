//! A simulation as the engine sees it: valid by construction.

use super::{
    Chain, Goods, HiddenDemand, Outlook, Policy, Roster, Sharing, SimulationDetail,
    SimulationWarning,
};
use crate::demand::history::Model;
use crate::demand::{Sampler, stream};
use crate::inventory::{Item, Schedule};

pub struct Simulation {
    pub roster: Roster,
    /// In the request's order.
    pub items: Vec<SimulatedItem>,
    pub policies: Vec<Policy>,
    /// `None` if the items are independent.
    pub sharing: Option<Sharing>,
    /// The warehouses with their stores. They are the last items, and share no costs.
    pub chains: Vec<Chain>,
    pub baseline: usize,
    pub replications: usize,
    pub is_random: bool,
    pub confidence: f64,
    /// Ascending. Empty unless some item's demand is hidden.
    pub lost_shares: Vec<f64>,
    pub detail: SimulationDetail,
    pub warnings: Vec<SimulationWarning>,
}

pub struct SimulatedItem {
    /// The item in period 0. Its `demand` is a placeholder: see `outlook`.
    pub item: Item,
    pub goods: Goods,
    /// The first period after the season, if it stops; not before the simulation's end.
    pub season_end: Option<usize>,
    pub outlook: Outlook,
    pub truth: Truth,
    pub past: Option<Past>,
    /// From the seeds and the item's id, so that other items do not change its draws.
    pub key: u64,
    /// Instead of `key` for its demand, if other items meet the same futures.
    pub demand_key: Option<u64>,
    pub role: Role,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Role {
    Alone,
    /// With the place of the warehouse among its suppliers.
    Store {
        warehouse: usize,
    },
    Warehouse {
        has_customers: bool,
    },
}

impl Role {
    pub fn is_warehouse(self) -> bool {
        matches!(self, Self::Warehouse { .. })
    }

    pub fn has_customers(self) -> bool {
        self != Self::Warehouse { has_customers: false }
    }
}

/// Where the demand that really happens comes from.
pub enum Truth {
    /// In stock units.
    Known(Vec<f64>),
    Hidden(HiddenDemand),
    Drawn(Sampler),
    Modelled(Box<Model>),
}

/// What the old system did in each period, in steps.
pub struct Past {
    pub receipts: Vec<f64>,
    pub orders: Option<Vec<f64>>,
    /// Stock that appeared (above 0) or vanished. It does so under every policy.
    pub corrections: Vec<f64>,
}

impl Past {
    /// What was ordered in a period: as recorded, or else what came when its order would have.
    pub(super) fn ordered(&self, period: usize, schedule: &Schedule) -> f64 {
        if let Some(orders) = &self.orders {
            return orders[period];
        }
        // Over closed days, several periods' orders come together. The last stands for them.
        let [arrival, next] = [period, period + 1].map(|period| schedule.usual_arrival(period));
        self.receipts.iter().take(next).skip(arrival).sum()
    }
}

/// What chance has in store for one item in one replication, whatever the policy.
pub struct Future {
    /// In stock units.
    pub demand: Vec<f64>,
    /// The key of its lead times, and of its customers' choices.
    pub luck: u64,
}

/// SplitMix64: a new key from a key and a number.
#[inline]
pub fn mix(key: u64, number: u64) -> u64 {
    let mut bits = key.wrapping_add(number.wrapping_add(1).wrapping_mul(0x9E37_79B9_7F4A_7C15));
    bits = (bits ^ (bits >> 30)).wrapping_mul(0xBF58_476D_1CE4_E5B9);
    bits = (bits ^ (bits >> 27)).wrapping_mul(0x94D0_49BB_1331_11EB);
    bits ^ (bits >> 31)
}

/// A key as a number from 0 to 1, without 1.
#[inline]
pub fn share_of(key: u64) -> f64 {
    (key >> 11) as f64 / (1u64 << 53) as f64
}

impl SimulatedItem {
    pub fn key(seeds: [u64; 2], name: &str) -> u64 {
        seeds.into_iter().chain(name.bytes().map(u64::from)).fold(0, mix)
    }

    pub(super) fn future(&self, periods: usize, replication: usize, lost_share: f64) -> Future {
        let luck = mix(self.key, replication as u64);
        let demand_luck = self.demand_key.map_or(luck, |key| mix(key, replication as u64));
        let (mut random, mut demand) = (stream(demand_luck, 1), vec![0.0; periods]);
        match &self.truth {
            Truth::Known(known) => demand.copy_from_slice(known),
            Truth::Hidden(hidden) => hidden.draw(lost_share, &mut random, &mut demand),
            Truth::Modelled(model) => model.draw(&mut random, &mut demand),
            Truth::Drawn(sampler) => {
                sampler.draw(&mut random, &mut demand);
                let size = self.item.step.size();
                demand.iter_mut().for_each(|steps| *steps *= size);
            }
        }
        // A demand that is known has the customer orders in it already.
        let orders = &self.item.customer_orders;
        let combined = match self.truth {
            Truth::Known(_) | Truth::Hidden(_) => f64::max,
            Truth::Modelled(_) | Truth::Drawn(_) => orders.combination(),
        };
        for (demand, due) in demand.iter_mut().zip(orders.by_period(periods)) {
            *demand = combined(*demand, self.item.step.units(due));
        }
        Future { demand, luck }
    }
}
