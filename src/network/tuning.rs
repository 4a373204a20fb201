//! The network engine's tuning numbers. `cargo bench --bench network` shows what a change does.

// Paths: more are steadier, and take longer

/// Paths times stores. Many stores average out each other's noise, so they need fewer paths.
pub const STORE_PATHS: usize = 3072;
/// The least and the most paths. With the least, shortages are taken from the paths and not from laws.
pub const PATHS: (usize, usize) = (32, 1024);
/// The least where the stores share their paths, since their noise then adds up.
pub const FEWEST_SHARED_PATHS: usize = 128;
/// Stores that one thread prepares at a time. It is fixed, so that sums have a fixed order.
pub const STORES_AT_ONCE: usize = 16;

// The horizon: a longer one relies less on the warehouse's own program, and takes longer

/// Periods that are played after the next purchase has arrived.
pub const EXTRA_PERIODS: usize = 2;
/// And the economic lots added to those.
pub const EXTRA_LOTS: f64 = 1.5;
/// But no more periods than this.
pub const MOST_PERIODS_FOR_LOTS: f64 = 40.0;
/// A season is played to its end if that takes at most this many times as long.
pub const SEASON_REACH: usize = 2;
/// The explanation lists the shipments of this many periods, if the forecast has them.
pub const LISTED_PERIODS: usize = 28;
/// Or of this many days, for a plan by the day.
pub const LISTED_DAYS: usize = 92;
/// The longest that a store is played on after the last shipment.
pub const LONGEST_TAIL: usize = 400;

// Prices

/// A store's holding cost counts only beyond the warehouse's, but for at least this share. Where
/// the two are equal, stores would otherwise take any amount.
pub const LEAST_HOLDING_SHARE: f64 = 0.1;
/// The warehouse's stock is endless if it covers the forecasts with this many standard deviations.
pub const ENDLESS_DEVIATIONS: f64 = 3.0;
/// A step missing from a later floor costs this many times a step held at the warehouse, so that
/// the warehouse fails a floor on about one order day in as many.
pub const FLOOR_OVER_HOLDING: f64 = 50.0;
/// And at least this many times the dearest shortage, so that floors come first.
pub const FLOOR_OVER_SHORTAGE: f64 = 2.0;
/// Where demand is certain or shortage forbidden, it costs this many times more again.
pub const CERTAIN_FLOOR: f64 = 1e3;

// Rationing in later periods

/// The lengths of a scarce spell that a period tells apart. Each needs a table for every store.
pub const MOST_STRETCHES: usize = 4;
/// The lowest price at which stock is rationed, as a share of the cheapest store's holding cost.
pub const LOWEST_PRICE: f64 = 0.3;
/// But no further below the highest price than this.
pub const WIDEST_PRICE_RANGE: f64 = 1e4;
/// Supply that leaves each store this many standard deviations to spare is not rationed.
pub const AMPLE_DEVIATIONS: f64 = 3.0;
/// The warehouse never keeps more for its own customers than they pass with this chance.
pub const OWN_SHORTAGE: f64 = 1e-3;
/// A logistic law of this scale is nearest to the standard normal law.
pub const LOGISTIC_SCALE: f64 = 0.588;
/// Beyond this, a quantile's correction for skewness does more harm than good.
pub const MOST_SKEWNESS: f64 = 2.0;
/// In standard deviations: the width at which a parabola gives a normal law's expected shortage.
pub const PARABOLA_WIDTH: f64 = 1.6;
/// A table of expected shortages starts this many standard deviations below the mean.
pub const TABLE_DEVIATIONS: f64 = 4.0;

// Today's decision

/// The periods of a scarce spell at which a store's stock is valued.
pub const VALUED_PERIODS: usize = 8;
/// Shipments whose worth agrees to this many digits share alike.
pub const TIE_DIGITS: i32 = 6;
/// A shipment is all or nothing if a part of it earns this share less than its part of the whole.
pub const LUMPINESS: f64 = 0.05;
/// The stores nearest to the margin, among which packs are exchanged.
pub const EXCHANGING_STORES: usize = 6;
/// The other shipments that are tried for each, on either side.
pub const EXCHANGED_SIZES: i64 = 12;
/// The combinations that are kept from one store to the next.
pub const MOST_COMBINATIONS: usize = 96;
/// An exchange must save this share of those stores' costs, so that equal stores keep equal shares.
pub const CLEAR_SAVING: f64 = 1e-5;
/// Stores' buffers even out a change at the warehouse. So the spread that sizes a move is the
/// standard deviation of their draws, plus this share of those buffers.
pub const BUFFER_IN_SPREAD: f64 = 0.15;
/// The first and the last move of a purchase, in spreads.
pub const PURCHASE_MOVES: (f64, f64) = (0.5, 0.1);
/// The same for the total that is shipped.
pub const SHIPPING_MOVES: (f64, f64) = (0.3, 0.1);
/// Where demand is certain, the first move is the quantity over this.
pub const MOVES_IN_CERTAIN_QUANTITY: i64 = 8;
/// The first and the last move of the warehouse's later levels, in notches.
pub const LEVEL_MOVES: (i64, i64) = (3, 2);
/// The furthest that those levels move.
pub const MOST_NOTCHES: i64 = 256;
/// Shortfalls that differ by less than this are equal, so that float error does not outrank money.
pub const SAME_SHORTFALL: f64 = 1e-7;
/// Costs that differ by less than this share are equal.
pub const TIE: f64 = 1e-9;

// Explanations

/// A planner is alerted if the warehouse can ship less than this share before its next delivery.
pub const SHARE_WORTH_ALERTING: f64 = 0.8;
/// Two orders differ clearly if they are this share apart.
pub const CHANGE_WORTH_TELLING: f64 = 0.1;
