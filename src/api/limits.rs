//! The stated limits of order requests and simulations. The schemas repeat them, and a test holds the two together.

pub const BATCH_ITEMS: usize = 100_000;
pub const PATHS: usize = 10_000;
pub const PERIODS: usize = 1_000;
/// Past periods in `forecast.history`.
pub const HISTORY: usize = 10_000;
/// A history's prices, or an event's periods: the past and the longest simulation.
pub const PLANNED_HISTORY: usize = HISTORY + SIMULATED_PERIODS;
pub const EVENTS: usize = 100;
pub const EVENT_FACTOR: f64 = 1e3;
pub const ELASTICITY: f64 = -10.0;
pub const QUANTILE_LEVELS: usize = 1_000;
/// Entries in one period's `probabilities`.
pub const PROBABILITIES: usize = 100_000;
pub const OPEN_ORDERS: usize = 1_000;
pub const CUSTOMER_ORDERS: usize = 1_000;
/// How far an open order, a customer's order or an expiry may be overdue or ahead, in periods.
pub const ARRIVES_IN: i64 = 10_000;
pub const LOTS: usize = 1_000;
/// In periods.
pub const SHELF_LIFE: i64 = 2_000;
pub const SHELF_LIFE_DAYS: i64 = 4_000;
pub const SUPPLIERS: usize = 16;
/// Also the limit of `review_period` and `next_review_in`.
pub const LEAD_TIME: i64 = 365;
pub const LEAD_TIME_DAYS: i64 = 730;
pub const LEAD_TIME_PROBABILITIES: usize = 100;
pub const PACK_SIZES: usize = 8;
pub const PRICE_BREAKS: usize = 16;
pub const CLOSED_DATES: usize = 366;
/// In stock units.
pub const QUANTITY: f64 = 1e9;
/// In quantity steps, so that sums of them stay exact.
pub const STEPS: f64 = 1e12;
pub const MONEY: f64 = 1e12;
pub const SPREAD: f64 = 10.0;
/// The largest whole number that every JSON reader keeps exactly.
pub const SEED: i64 = (1 << 53) - 1;

pub const JOINT_ITEMS: usize = 50_000;
pub const JOINT_SUPPLIERS: usize = 1_000;
/// The values in all forecasts of a joint order, which are in memory together.
pub const JOINT_FORECAST_VALUES: usize = 130_000_000;
pub const TRUCKS: i64 = 1_000_000;
/// A weight, a volume or a number of pallets.
pub const LOAD: f64 = 1e12;
pub const LEAST_LOAD: f64 = 1e-6;

pub const NETWORK_ITEMS: usize = 50_000;
/// For one product.
pub const NETWORK_STORES: usize = 10_000;
/// The periods, or days, for which a network is played.
pub const NETWORK_PERIODS: usize = 1_100;
/// Those times a product's stores, whose paths are in memory together.
pub const NETWORK_STORE_PERIODS: usize = 500_000;
/// The values in the forecasts of a product's stores.
pub const NETWORK_FORECAST_VALUES: usize = 50_000_000;

/// Items times periods in one request for forecasts.
pub const FORECAST_ITEM_PERIODS: usize = 2_000_000;
/// The numbers in its reply.
pub const FORECAST_NUMBERS: usize = 20_000_000;

pub const SIMULATED_ITEMS: usize = 20_000;
/// Also the periods of a ledger.
pub const SIMULATED_PERIODS: usize = 10_000;
pub const POLICIES: usize = 16;
pub const REPLICATIONS: i64 = 1_000_000;
pub const LOST_SHARES: usize = 10;
/// Items times policies.
pub const ITEM_POLICIES: f64 = 50_000.0;
/// That times periods, replications and lost shares.
pub const SIMULATED_ITEM_PERIODS: f64 = 2e9;
/// How many of those may call the engine or the forecaster.
pub const SIMULATED_DECISIONS: f64 = 500_000.0;
/// Items that share suppliers or a budget, or the places of networks, which are all in memory together.
pub const SHARING_ITEMS: f64 = 5_000.0;
/// That times policies and periods.
pub const SHARING_ITEM_PERIODS: f64 = 2e6;
/// The points in all the distributions and paths that demand is drawn from, at 24 bytes each.
pub const DRAWN_POINTS: usize = 20_000_000;
pub const LEDGER_ITEMS: usize = 50_000;
