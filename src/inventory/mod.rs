//! An item as the engines see it: valid by construction.
//!
//! Quantities are counted in quantity steps, and costs and prices are per step.

mod ages;
mod calendar;
mod customer_orders;
mod days;
mod packs;
mod period;
mod quantity;
mod schedule;
mod shelf_life;
mod stocks;
mod supplier;

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

pub use ages::Ages;
pub use calendar::{Calendar, PeriodLength, Weekday};
pub use customer_orders::{CustomerOrder, CustomerOrders};
pub use days::{Clock, MOST_DAYS};
pub use packs::{Packs, gcd};
pub use period::{Costs, Served, Shortage, serve};
pub use quantity::{Quantity, Step};
pub use schedule::{OrderDays, Schedule, Transit, WorkingDays};
pub use shelf_life::{Expiry, Life, ShelfLife, StockLot};
pub use stocks::Stocks;
pub use supplier::{PriceBreak, Supplier, USUAL_HORIZON, forecast_horizon};

use crate::demand::Demand;

/// What happens to demand that finds no stock.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum UnmetDemand {
    Lost,
    Backordered,
    Mixed,
    Forbidden,
}

/// Whether the item keeps selling after the forecast's last period.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum HorizonEnd {
    #[default]
    Continue,
    Stop,
}

/// Whether suppliers may be mixed (`dynamic`) or one serves the whole horizon (`common`).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum SupplierSelection {
    #[default]
    Dynamic,
    Common,
}

#[derive(Clone, Debug)]
pub struct OpenOrder {
    pub id: Option<String>,
    pub quantity: f64,
    pub arrives_in: usize,
    /// The days into that period.
    pub day: usize,
    /// `None` if it has the item's shelf life from its arrival.
    pub expiry: Option<Expiry>,
}

#[derive(Clone, Debug, Default)]
pub struct Stock {
    pub on_hand: f64,
    pub backorders: f64,
    pub open_orders: Vec<OpenOrder>,
    /// Parts of `on_hand`. Only goods with a shelf life have any.
    pub lots: Vec<StockLot>,
}

impl Stock {
    pub fn net(&self) -> f64 {
        self.on_hand - self.backorders
    }

    /// The stock on hand that is in no lot.
    pub fn outside_lots(&self) -> f64 {
        let rest = self.on_hand - self.lots.iter().map(|lot| lot.quantity).sum::<f64>();
        if rest > Served::ROUNDING + 1e-12 * self.on_hand { rest } else { 0.0 }
    }
}

/// A store's rules. `forbidden` shortage appears here as a cycle service level of 1.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Rules {
    pub min_stock: Option<f64>,
    pub max_stock: Option<f64>,
    pub soft_max_stock: Option<f64>,
    pub cycle_service_level: Option<f64>,
    pub fill_rate: Option<f64>,
    /// It prices shortage, so it is neither a floor nor a ceiling.
    pub average_fill_rate: Option<f64>,
}

impl Rules {
    /// The share of paths on which a maximum must hold.
    pub const MAXIMUM_KEPT: f64 = 0.95;

    pub fn has_floor(&self) -> bool {
        self.min_stock.or(self.cycle_service_level).or(self.fill_rate).is_some()
    }

    pub fn has_ceiling(&self) -> bool {
        self.max_stock.or(self.soft_max_stock).is_some()
    }

    /// Whether there is a floor or a ceiling.
    pub fn any(&self) -> bool {
        self.has_floor() || self.has_ceiling()
    }
}

#[derive(Clone, Debug)]
pub struct Item {
    /// The forecast and the customer orders together.
    pub demand: Demand,
    pub customer_orders: CustomerOrders,
    pub stock: Stock,
    pub costs: Costs,
    pub unmet_demand: UnmetDemand,
    pub shortage: Shortage,
    pub horizon_end: HorizonEnd,
    /// In the request's order; at least one can deliver within the forecast.
    pub suppliers: Vec<Supplier>,
    pub supplier_selection: SupplierSelection,
    pub rules: Rules,
    /// `None` if the goods keep.
    pub shelf_life: Option<ShelfLife>,
    pub step: Step,
    pub calendar: Option<Calendar>,
    pub clock: Clock,
    pub seed: u64,
}

impl Item {
    /// What an order from this supplier adds to the costs: its order cost and price premium.
    pub fn spend(&self, supplier: usize, quantity: i64) -> f64 {
        let supplier = &self.suppliers[supplier];
        match quantity {
            0 => 0.0,
            _ => {
                supplier.order_cost
                    + (supplier.price(quantity) - self.costs.base_price) * quantity as f64
            }
        }
    }

    /// Whether an order placed now with this supplier can arrive within the forecast.
    pub fn is_within_reach(&self, supplier: usize) -> bool {
        self.suppliers[supplier].schedule.earliest_arrival(0) < self.demand.periods()
    }

    pub fn suppliers_within_reach(&self) -> Vec<usize> {
        (0..self.suppliers.len()).filter(|&supplier| self.is_within_reach(supplier)).collect()
    }

    /// The first period that an order placed now could serve.
    pub fn quickest_arrival(&self) -> usize {
        self.suppliers
            .iter()
            .map(|supplier| supplier.schedule.earliest_arrival(0))
            .min()
            .unwrap_or(0)
    }

    /// The first day of a period, as the API writes it, if there is a calendar.
    pub fn date(&self, period: usize) -> Option<String> {
        self.calendar.map(|calendar| calendar.date(period as i64).to_string())
    }

    /// The cost of a unit that is left when the season stops.
    pub fn leftover_cost(&self) -> f64 {
        match self.horizon_end {
            HorizonEnd::Stop => self.costs.base_price - self.costs.salvage,
            HorizonEnd::Continue => 0.0,
        }
    }
}
