//! The numbers that tune joint orders, each with what it trades. Changing one changes answers.

// Each item's main supplier

/// Rounds of moving items between suppliers. More may find a cheaper assignment, and take longer.
pub const MOST_SOURCING_ROUNDS: usize = 8;
/// Standard deviations of safety stock. More favours a short lead time over a low price.
pub const SAFETY_FACTOR: f64 = 2.0;
/// How empty an order's last truck is taken to be. More favours having few suppliers.
pub const EMPTY_TRUCK_SHARE: f64 = 0.5;
/// In periods. It keeps the cost of a minimum that is out of reach finite, and still high.
pub const LONGEST_WAIT_FOR_MINIMUM: f64 = 1e4;

// The cycle of later orders

/// In periods. It matters only when holding is almost free; longer means more days to cost.
pub const LONGEST_CYCLE: f64 = 100.0;
/// Each halves the error of the cycle, for one more pass over the items.
pub const CYCLE_BISECTIONS: usize = 32;
/// The order days that give the usual gap between two. More suits an uneven calendar on average,
/// but less the days just ahead.
pub const ORDER_DAYS_SAMPLED: usize = 3;
/// Trucks count as often full if the busiest stretch between two order days fills this share of
/// them. Lower makes items build stock ahead sooner.
pub const OFTEN_FULL: f64 = 0.8;
/// Standard deviations by which an item may count on passing its share of the trucks. Fewer make it
/// hoard; more make it rely on room that is not there.
pub const TRUCK_ROOM_DEVIATIONS: f64 = 2.0;
/// An item that reaches a minimum value alone is taken to waste one part in this many. Fewer keeps
/// items from planning on a supplier that is not their main one.
pub const MINIMUM_PER_WASTE: f64 = 10.0;

// The day of the next order

/// The next order may come early or late for this many items: those that bear most of its cost.
/// More time the order better, and each takes another dynamic program.
pub const LEADERS: usize = 16;
/// How many usual cycles ahead the next order may fall. More allows a longer wait, with more days
/// to cost.
pub const CYCLES_AHEAD: f64 = 2.0;
/// Periods added to that, so that a short cycle has days to choose from.
pub const SPARE_PERIODS: usize = 2;
/// Order days that are considered however far apart they lie. A parabola needs three.
pub const FEWEST_DAYS: usize = 3;
/// Order days are looked for up to this period. It bounds the search of a calendar without any.
pub const FURTHEST_DAY: usize = 1100;
/// Each of this many order days is costed. Later ones are partly interpolated, which is quicker and
/// less exact.
pub const DENSE_DAYS: usize = 8;
/// After those, the stride between costed days grows by one for every so many days.
pub const DAYS_PER_STRIDE: usize = 4;
/// Turns what the other items gain by a movable order day into the standard deviation of their
/// costs: an option at the money is worth 0.4 of one. More makes an item less sure of the day.
pub const SPREAD_PER_GAIN: f64 = 2.5;
/// An order of this share of the season's remaining need counts as its last, so waiting brings a
/// minimum no nearer. Lower orders sooner.
pub const LAST_ORDER_SHARE: f64 = 0.9;

// An item's rules against money

/// The penalty on missing a service rule, in multiples of all the money at stake. More puts even a
/// small miss before money, but drowns small costs in float error.
pub const SHORTFALL_PENALTY: f64 = 1e5;
/// The weight of a shortfall's square beside the shortfall, which spreads one that cannot be made
/// smaller. More spreads it even where the total then grows.
pub const EVEN_SHORTFALLS: f64 = 1e-4;
/// The trucks of each supplier that count towards all the money at stake, with the same trade.
pub const TRUCKS_AT_STAKE: f64 = 100.0;

// Today's choice. Unless a line says otherwise, more may find a cheaper order and takes longer.

/// With more independent groups than this, a price on money first divides the budget among them.
pub const FEW_GROUPS: usize = 8;
/// The prices that are tried for that.
pub const BUDGET_PRICE_ROUNDS: usize = 10;
/// The first price is at least this, since 0 could not grow.
pub const LEAST_BUDGET_PRICE: f64 = 1e-6;
/// A price that is too low grows by this factor. More passes the right one sooner, but by further.
pub const BUDGET_PRICE_GROWTH: f64 = 4.0;
/// With no more items than this, every combination of the suppliers' modes may be tried.
pub const MOST_ITEMS_TO_EXHAUST: usize = 64;
/// They are all tried if there are no more than this.
pub const MOST_COMBINATIONS: usize = 1024;
/// The most trucks for one supplier in those combinations.
pub const MOST_TRUCKS_TO_EXHAUST: f64 = 64.0;
/// Besides one truck more or fewer, the search tries their number divided by each of these, to get
/// across a large fleet in few steps.
pub const TRUCK_STRIDES: [u32; 2] = [16, 4];
/// The picks that each stage may look at, however small the order.
pub const BASE_WORK: usize = 4_000_000;
/// Further looks at every pick, for comparing modes by their bounds.
pub const LOOKS_FOR_BOUNDS: usize = 600;
/// Further looks at every pick, for choosing quantities in the best modes.
pub const LOOKS_FOR_CHOICES: usize = 60;
/// Combinations of modes that are tried and remembered. More take memory too.
pub const MOST_MODES_TRIED: usize = 4096;
/// Rounds of setting each limit's price in turn, which tighten the bound.
pub const MOST_PRICE_ROUNDS: usize = 6;
/// The rounds end once no price moves by this share. More ends them sooner, at a looser bound.
pub const PRICE_TOLERANCE: f64 = 1e-3;
/// Steps in the search for one price.
pub const MOST_CUTS: usize = 40;
/// That search first tries this multiple of the last price as its upper end. More is enough more
/// often, but leaves a wider range.
pub const PRICE_HEADROOM: f64 = 2.0;
/// Passes over the items to bring an order within its limits.
pub const MOST_REPAIRS: usize = 40;
/// A repair is made only if it still has this share of its use when its turn comes. More overshoots
/// less, and needs more passes.
pub const LEAST_REPAIR_SHARE: f64 = 0.5;
/// Passes to make it cheaper within them.
pub const MOST_IMPROVEMENTS: usize = 8;
/// The items that branch and bound searches. The others keep their choice.
pub const MOST_BRANCHED_ITEMS: usize = 24;
/// The nodes that it may visit.
pub const MOST_NODES: usize = 300_000;
/// The same for an order with more items than that, where single packs matter less.
pub const MOST_NODES_OF_MANY: usize = 30_000;
/// With more limits than this to check at each node, it gets fewer nodes in proportion.
pub const ROWS_AT_FULL_NODES: usize = 8;

/// An item that expires bears at most this much of what one delivery saves it in shortages. With all
/// of that, its own plan would be to stop ordering.
pub const MOST_OF_SALES_SHARED: f64 = 0.8;
