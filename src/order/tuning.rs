//! The engine's tuning numbers, by step. None changes what is optimal: each trades time, memory or
//! steadiness against nearness to it. `cargo bench --bench quality` shows what a change does.

// Ties

/// Costs that differ by less than this share are equal, and the smaller order wins.
pub const TIE: f64 = 1e-9;
/// A program's float error, as a share of its largest cost. Too low lets rounding break ties.
pub const FLOAT_ERROR: f64 = 1e-13;
/// A target that is missed by less than this share is met.
pub const TARGET_SLACK: f64 = 1e-10;

// The horizon: a longer one values leftover stock better, and takes longer

/// The most periods of demand that a lot is planned to cover, unless the forecast is longer or the
/// supplier's minimum is larger. It matters only when holding is (almost) free.
pub const LONGEST_COVER: usize = 366;
/// The most periods planned for the sake of long lots. Longer ones rely on the terminal values.
pub const LONGEST_PLAN: f64 = 200.0;
/// The plan spans at least this many economic lots.
pub const PLANNED_LOTS: f64 = 2.0;
/// Periods that the look-ahead plays after today's order has stopped mattering.
pub const EXTRA_LOOK_AHEAD: usize = 5;
/// With several lanes each plans this many times the look-ahead, so that quicker ones go on
/// ordering until the slowest one's last delivery.
pub const SEVERAL_LANES_REACH: f64 = 1.5;
/// For a known law: the reviews added after the plan, over which the value of leftover stock
/// converges.
pub const RUN_IN_REVIEWS: usize = 16;
/// And the lots added to those.
pub const RUN_IN_LOTS: usize = 4;
/// Bounds the time that the run-in of very long lots takes.
pub const MOST_REVIEWS_PER_LOT: f64 = 50.0;
/// Lots that last fewer periods converge at once, and need no run-in.
pub const SHORTEST_LOT_FOR_RUN_IN: f64 = 0.5;
/// With random lead times, few paths are repeated until there are about this many. More is
/// steadier and slower.
pub const SCENARIOS_FOR_LEAD_TIMES: usize = 1000;

/// Orders that are this many apart draw their lead times alike. More take longer to find.
pub const LEAD_TIME_LATTICES: usize = 128;
/// Each lane starts this much further on among them, so that no two start alike.
pub const LATTICES_BETWEEN_LANES: usize = 37;

// The grid: a finer one is nearer the optimum, and takes longer

/// The most levels of a grid. Orders in cells must fit 16 bits.
pub const MOST_LEVELS: f64 = 8000.0;
/// Bounds a program's memory: levels times reviews times suppliers.
pub const MOST_CELLS: f64 = 4e6;
/// Bounds a program's time: levels times reviews times the cells that demand spreads over.
pub const MOST_PRODUCTS: f64 = 1e8;
/// Whole demand gets a level for every step while its standard deviation is below this.
pub const EXACT_GRID_DEVIATION: f64 = 14.0;
/// And while the range of positions is below this.
pub const EXACT_GRID_RANGE: f64 = 2048.0;
/// Otherwise a standard deviation of demand spans this many cells.
pub const CELLS_PER_DEVIATION: f64 = 8.0;
/// Where lots are long, cells widen until the range has this many levels.
pub const ENOUGH_LEVELS: f64 = 512.0;
/// But not past the larger of a standard deviation and a period's mean demand over this.
pub const CELLS_PER_MEAN: f64 = 16.0;
/// Certain demand needs no convolution, so it can afford this many levels.
pub const LEVELS_FOR_CERTAIN_DEMAND: f64 = 4096.0;
/// A wild sample inflates the standard deviation, so it counts as at most the range over this.
pub const FEWEST_DEVIATIONS_IN_RANGE: f64 = 8.0;
/// The same once the range was cut down to what orders reach.
pub const FEWEST_DEVIATIONS_IN_NARROWED_RANGE: f64 = 64.0;
/// For estimating the work: how far below its mean demand spreads.
pub const DEVIATIONS_BELOW_MEAN: f64 = 6.0;
/// Cells below one step, for fractional demand. Each divides a step, so that orders lie on levels.
pub const STEP_SPLITS: [f64; 4] = [0.1, 0.2, 0.25, 0.5];
/// Demand is kept apart up to this many times the grid's range; of the rest only the mean is kept.
pub const RANGES_OF_DEMAND: usize = 3;
/// Without wild demand, that is rounded up to a power of two of at least this many cells, so that
/// grids of different extent share their distributions.
pub const FEWEST_CELLS_OF_DEMAND: usize = 2048;

// The grid's extent: too small costs a second pass, and too large coarser cells

/// A high demand is at least this many standard deviations above the mean.
pub const HIGH_DEVIATIONS: f64 = 3.0;
/// Later open orders raise the top by at most this many times itself.
pub const ROOM_FOR_RECEIPTS: f64 = 2.0;
/// Today's backlog lowers the bottom by at most this many times the range.
pub const ROOM_FOR_BACKLOG: f64 = 4.0;
/// A backlog is never kept past this many times the textbook lot under backorder costs.
pub const BACKLOG_IN_LOTS: f64 = 3.0;
/// A price break gets room if it is within this many times the quantity that could pay at steady
/// demand.
pub const BREAK_REACH: f64 = 2.0;
/// Room for this many packs, where pack sizes do not add up to every multiple.
pub const IRREGULAR_PACKS: i64 = 4;
/// Passes in search of a grid that fits the orders.
pub const MOST_GRID_TRIES: usize = 8;
/// A grid is cut down if it is this many times higher than any order reaches.
pub const WASTED_GRID: usize = 6;
/// A later review that needs this many times today's is a surge.
pub const SURGE: f64 = 12.0;
/// Before a surge, today's need gets a grid of its own if it would span fewer cells than this.
pub const CELLS_PER_NEED: f64 = 64.0;

// The program

/// Longer runs of periods are read off the paths, which are by then as good as a convolution.
pub const LONGEST_CONVOLUTION: usize = 32;
/// Unless the forecast is laws whose sum has the skewness of a count law, to within this. That moves
/// the 99% quantile by about a fiftieth of a standard deviation.
pub const SKEWNESS_OF_NO_MATTER: f64 = 0.03;
/// And is no more skewed than this, since a sum of a few lumps has a shape of its own.
pub const MOST_SKEWNESS_OF_A_SUM: f64 = 0.5;
/// In squared cells. A narrower binomial law would not keep its mean, as its trials are not whole.
pub const LEAST_BINOMIAL_VARIANCE: f64 = 16.0;
/// Bounds the memory of remembered distributions. Past it they are worked out again.
pub const MOST_CACHED_CELLS: usize = 2_000_000;
/// Bounds the memory of those that are kept for the programs which follow.
pub const MOST_SHARED_CELLS: usize = 250_000;
/// Smaller chances are dropped from the ends of a convolution, which keeps it short.
pub const NEGLIGIBLE_CHANCE: f64 = 1e-14;
/// With fewer cells to a standard deviation, a convolution would add up the variance of binning.
pub const BINNED_CELLS_PER_DEVIATION: f64 = 4.0;
/// A missed rule costs this many times more than whatever ranks below it. Far more would drown
/// money in float error.
pub const RULE_OVER_MONEY: f64 = 1e3;
/// Per cell. It outranks every other cost, and still adds up without overflow.
pub const COST_OF_BREAKING_A_CEILING: f64 = 1e200;
/// How long surplus stock of an item that keeps selling can be held.
pub const ENDLESS_PERIODS: f64 = 1e6;
/// On a small grid, reading the clock at every review would show in the time.
pub const REVIEWS_BETWEEN_STOP_CHECKS: usize = 16;
/// Levels times suppliers, up to which a grid is that small.
pub const SMALL_GRID: usize = 4096;

// Samples: more smoothing steadies the tail, and blurs a true shape

/// How far a histogram is mixed with the count law that fits it.
#[derive(Clone, Copy)]
pub struct Fit {
    /// The law counts for as much as this many samples.
    pub worth: f64,
    /// Samples times the squared Kolmogorov distance: above this, the law loses weight.
    pub plausible_misfit: f64,
    /// The law ends where its chances fall below this share of the likeliest.
    pub cutoff: f64,
}

/// Where the samples show the part of the distribution that sets the order.
pub const USUAL_FIT: Fit = Fit { worth: 300.0, plausible_misfit: 0.8, cutoff: 1e-4 };
/// Where shortages are rare, and the order lies past nearly all samples.
pub const TAIL_FIT: Fit = Fit { worth: 5000.0, plausible_misfit: 1.6, cutoff: 1e-6 };
/// The same for a group's few paths, which could not contradict a law.
pub const GROUP_FIT: Fit = Fit { plausible_misfit: f64::INFINITY, ..USUAL_FIT };
/// Shortages are rare if one costs this many times the holding of a unit for a period. Then lost
/// sales hardly move the position, so the program is nearer the optimum than a simulation can tell.
pub const RARE_SHORTAGE: f64 = 100.0;
/// Demand that has at most this chance of a sale in every period is fitted as a chance and a size.
pub const MOST_CHANCE_OF_A_LUMP: f64 = 0.6;
/// Periods without a sale on any path really sell nothing if the others' rate would have given them
/// more sales than this. Chance does that less than once in a thousand times.
pub const SALES_MISSED_WHEN_CLOSED: f64 = 7.0;
/// In standard errors: the furthest that a period's mean or spread moves towards the others'.
pub const FURTHEST_SHRINKING: f64 = 2.0;
/// A fitted law is given up if it is longer than so many times the histogram, plus so many cells.
pub const LONGEST_FIT: (usize, usize) = (4, 32);
/// A smaller weight is not worth the longer distribution.
pub const LEAST_FIT_SHARE: f64 = 0.01;
/// Periods are pooled unless their chi-squared statistic is this many standard deviations high.
pub const ALIKE_IN_ALL: f64 = 3.0;
/// Or one of them is this many standard errors from the rest.
pub const ALIKE_IN_EACH: f64 = 3.3;
/// Bounds the excess kurtosis that is assumed in that test: an exponential law's.
pub const MOST_KURTOSIS: f64 = 6.0;

// Learning: more groups tell more futures apart, and each takes a program's time

/// The most groups at a review.
pub const MOST_GROUPS: f64 = 5.0;
/// With few samples, there is a group for each this many.
pub const USUAL_GROUP_SIZE: f64 = 24.0;
/// And no group has this many or fewer.
pub const FEWEST_IN_GROUP: f64 = 4.0;
/// Paths are sorted into this many bins by their sales, and the bins into groups.
pub const SALES_BINS: usize = 48;
/// The bins span this many standard deviations either side of the mean, so a wild path spoils nothing.
pub const BINNED_DEVIATIONS: f64 = 3.0;
/// Rounds of moving the cuts between groups towards the gaps in the sales.
pub const CLUSTERING_ROUNDS: usize = 3;
/// For a lasting level, the groups are cut anew once the periods seen have grown by this factor.
pub const REGROUPING_GROWTH: f64 = 1.3;
/// The lowest demand that a group is taken to have, as a share of the mean.
pub const LOWEST_LEVEL: f64 = 1e-3;

// The average fill rate: each price that is tried takes about as long as a long decision

/// A price is tried over this many order cycles.
pub const CYCLES_TRIED: f64 = 6.0;
/// With this many more on either side, for the start and the end to wear off.
pub const CYCLES_OF_MARGIN: f64 = 2.0;
/// In periods. Longer cycles are tried as if they were this long.
pub const LONGEST_TRIED_CYCLE: f64 = 120.0;
/// A price that is too low rises by this factor.
pub const PRICE_RISE: f64 = 4.0;
/// At most this many times. A target that is still missed then is out of reach.
pub const MOST_PRICE_RISES: usize = 7;
/// Then the range is halved at most this many times, which finds the price to 1%.
pub const MOST_PRICE_HALVINGS: usize = 7;
/// That ends early within this share of the unmet demand that the target allows.
pub const NEAR_TARGET: f64 = 0.02;
/// In the long run, a policy may miss the target by this share of the unmet demand that it allows,
/// if the next one up would overshoot by more.
pub const SHORT_OF_TARGET: f64 = 0.1;
/// But by no more than this share of demand.
pub const MOST_SHORT_OF_TARGET: f64 = 0.004;
/// The price keeps clear of the jump between two such policies by this factor.
pub const CLEAR_OF_JUMP: f64 = 1.04;
/// A jump of this much between two close prices is that from never ordering to ordering.
pub const COLLAPSE_OF_FILL_RATE: f64 = 0.2;
/// The price then keeps clear of it by this factor.
pub const CLEAR_OF_COLLAPSE: f64 = 1.1;

// The look-ahead: more runs find a better policy, and fit more noise

/// Leaving the tuned policy's order takes a gain of this many standard errors on a caller's paths.
pub const CLEAR_GAIN: f64 = 2.0;
/// A run is given up once it is this many standard errors dearer than its rival. Half as many
/// save little time, and show in the distance from the optimum with lost sales.
pub const CLEAR_LOSS: f64 = 3.0;
/// The paths in the first part of a run, and the most in a later one. Smaller parts end a lost run
/// sooner, and have more overhead.
pub const PATHS_IN_PART: (usize, usize) = (128, 256);
/// Bounds the time of one run: paths times periods times the periods that orders are on their way.
pub const MOST_LOOK_AHEAD_WORK: usize = 8_000_000;
/// But a run has at least this many paths.
pub const FEWEST_LOOK_AHEAD_PATHS: usize = 512;
/// A lane beside the main one stays idle unless using it saves more than this share of the cost.
pub const LEAST_GAIN_OF_A_LANE: f64 = 1e-3;
/// Bounds the time of tuning.
pub const MOST_TUNING_RUNS_PER_LANE: usize = 40;
/// With fewer samples than this, fine steps would only follow their noise.
pub const SAMPLES_FOR_FINE_TUNING: usize = 300;
/// Moves double in length, so this many cross any range.
pub const MOST_MOVES_IN_ONE_DIRECTION: usize = 12;
/// An offset or cap moves in steps of at least this many standard deviations.
pub const FINEST_ADJUSTMENT: f64 = 0.125;
/// Nearly certain demand is adjusted as if its deviation were this share of the window's mean.
pub const LEAST_SPREAD: f64 = 0.1;
/// The span of a random lead time is taken as this many standard deviations.
pub const DEVIATIONS_IN_ARRIVAL_RANGE: f64 = 3.0;
/// In standard deviations: the width at which a parabola gives a normal law's expected shortage at
/// its mean.
pub const PARABOLA_WIDTH: f64 = 1.6;
/// In cells: how far reading a position as its nearest level can move it.
pub const ROUNDING_TO_LEVEL: f64 = 0.501;

// Today's order

/// Bounds the search by work, so that it ends in the same place on any machine. It also ends the
/// circles that near ties can lead in.
pub const MOST_TRIALS: usize = 2000;
/// On the paths, moves much finer than the grid only follow noise.
pub const MOVES_PER_CELL: f64 = 4.0;
/// How far the grid can blur a steady lot: so many cells, plus so many per root of its periods.
pub const STEADY_LOT_RADIUS: (f64, f64) = (3.0, 2.0);
/// Two suppliers' order days are compared this far past the forecast, which covers a weekly pattern.
pub const PERIODS_COMPARED_PAST_FORECAST: usize = 14;
/// A common supplier is chosen over this many lots, so that nobody's last lot decides.
pub const LOTS_COMPARED: f64 = 4.0;
/// But over at most this many periods.
pub const LONGEST_COMPARISON: f64 = 800.0;

// Explanations

/// Evenly spaced points of a cost curve. Each costs a simulation.
pub const CURVE_POINTS: i64 = 40;
/// The curve also has this many packs either side of the order.
pub const CURVE_PACKS: i64 = 2;
/// A smaller chance of running out before the delivery is an everyday risk, not news.
pub const STOCKOUT_WORTH_TELLING: f64 = 0.1;
/// Open orders that are tried for bringing forward. Each costs a simulation.
pub const MOST_TO_EXPEDITE: usize = 20;
/// From this fill rate on, not ordering is put down to enough stock.
pub const ENOUGH_FILL_RATE: f64 = 0.9;
/// Two orders differ clearly if they are this share apart.
pub const CHANGE_WORTH_TELLING: f64 = 0.1;
/// Beside a small order, alternatives lie at least this many standard deviations of demand off.
pub const DEVIATIONS_WORTH_TELLING: f64 = 0.25;
/// Stock is too high if it lasts for more periods than this: a quarter, when they are weeks.
pub const OVERSTOCK_PERIODS: usize = 12;
/// It must also last this many times as long as it takes the next order to arrive.
pub const OVERSTOCK_WINDOWS: usize = 3;
/// It must do so on this share of the paths, so that a slow mover's buffer does not count.
pub const OVERSTOCK_CHANCE: f64 = 0.99;
/// With this many paths, smoothing changes too little to mention.
pub const MANY_PATHS: usize = 1000;

// Shelf life

/// Ages are ignored if everything sells in time even when demand is this many standard deviations low.
pub const DEVIATIONS_TO_EXPIRE: f64 = 4.0;
/// Bounds the time of that test on a long forecast.
pub const STARTS_TRIED_FOR_EXPIRY: usize = 8;
/// The look-ahead plays a life more, up to this many periods. Later waste is estimated, not played.
pub const LONGEST_LIFE_PLAYED: usize = 7;
/// The most periods over which waste is followed.
pub const LONGEST_WASTE_OUTLOOK: usize = 1000;
/// Orders past the look-ahead that expire past the forecast share about this many expiries, which bounds the time
/// of a long life.
pub const AGES_OF_LATER_ORDERS: usize = 16;
/// How many reviews ahead the program looks for days that no delivery lasts until. A week's will do.
pub const REVIEWS_SEARCHED_FOR_GAP: usize = 7;
/// Fewer paths are repeated up to this many, so that each meets several choices of the customers.
pub const SCENARIOS_FOR_CHOICES: usize = 96;
/// Bounds the memory of paths that are written out past the forecast.
pub const MOST_CONTINUED_VALUES: usize = 1 << 19;
/// The standard deviation over the mean, at most, in the program's waste. A wider law would waste
/// stock that is not there.
pub const WIDEST_DRAW: f64 = 0.7;
/// The share of those who take the newest that still reaches a delivery after the next has come.
pub const REACH_OF_NEWEST_FIRST: f64 = 0.2;
/// The share of the waste after the window that later orders make up for when the oldest sells
/// first, and a step in tuning it.
pub const LATER_WASTE: (f64, f64) = (0.5, 0.25);
/// Expected waste puts positions between the cells, so an offset is tuned more finely than they are.
pub const CELLS_PER_ADJUSTMENT_BY_AGE: f64 = 0.5;
/// In units of the offset: the changes to the next order that each of today's orders is tried with.
/// Where the newest sells first, large and small orders by turns can beat any steady rule.
pub const NUDGES: [i32; 2] = [-2, 2];
/// In steps: less expected waste than this is not mentioned.
pub const WASTE_WORTH_TELLING: f64 = 0.01;
/// As a share of the expected cost: a smaller saving from a longer life is rounding.
pub const LEAST_SAVING: f64 = 1e-4;
/// Expiring stock needs attention if this share of all stock and open orders will be thrown away,
pub const WASTE_FOR_ATTENTION: f64 = 0.1;
/// and at least this many steps.
pub const LEAST_WASTE_FOR_ATTENTION: f64 = 1.0;
/// The most entries of `stock_by_life`.
pub const LIVES_SHOWN: usize = 30;

// Quotes for joint orders: more quantities fit a limit more closely, and take longer

/// Neighbouring packs quoted where the program prices them: over all items, then the least and the
/// most for one.
pub const QUOTED_FROM_TABLE: (usize, usize, usize) = (2048, 2, 128);
/// The same where each takes a simulation.
pub const QUOTED_FROM_PATHS: (usize, usize, usize) = (256, 1, 48);
/// A fee of this many times the largest value rules an order out, without drowning the others.
pub const PROHIBITIVE_FEE: f64 = 4.0;

// Quotes for a warehouse's stores: more shipments share scarce stock more finely, and take longer

/// Shipments that are priced within a standard deviation of demand below the full one.
pub const SHIPMENTS_PER_DEVIATION: f64 = 3.0;
/// But they lie at least the full one over this apart.
pub const FINEST_CUTS_IN_SHIPMENT: f64 = 32.0;
/// After this many, each cut is larger than the last by a fixed share.
pub const EVEN_CUTS: i64 = 3;

// The thesis's methods

/// Bounds the time of `eca`'s exact program. Past it, a search takes over.
pub const MOST_PLAN_WORK: usize = 20_000_000;
/// Bounds its memory.
pub const MOST_PLAN_TOTALS: usize = 500_000;
/// Bounds that search, in periods of one path. It is a count and not a time, so that the answer is
/// the same on any machine.
pub const MOST_SEARCH_WORK: u64 = 1_500_000_000;
/// Bounds the memory of that search.
pub const MOST_BRANCHES: usize = 500_000;
/// Float error builds up in the simplex, so it starts afresh after this many steps.
pub const SIMPLEX_FRESH_START: u64 = 1_000;
/// Ends a simplex run that circles among ties.
pub const MOST_SIMPLEX_STEPS: usize = 3_000;
/// What one of its simplex steps counts for: so much per pair of orders, and so much besides.
pub const SIMPLEX_STEP_WORK: (usize, usize) = (8, 500);
