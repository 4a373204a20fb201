//! The numbers that tune the search for a promotion's plan, each with what it trades.
//!
//! Work is counted in steps (see `budget`). Changing a number changes the plans that are not proved
//! best. The steps that a piece of work counts for are estimates of its time, and stand beside it.

// Time

/// A step is about one multiplication in a simplex tableau. At this rate one core uses about half
/// of the time limit. More searches further, but lets the clock end more searches.
pub const STEPS_PER_MILLISECOND: u64 = 1_500_000;
/// Fewer stop a search more promptly, and spend more time on reading the clock.
pub const STEPS_BETWEEN_CLOCK_READINGS: u64 = 200_000;

// One group's search

/// Enough to prove nearly any group of a few items. More leaves less for the hard groups.
pub const FIRST_ROUND_STEPS: u64 = 2_000_000;
/// A group with more items times packs gets no tree of its own: a proof is then too unlikely to be
/// worth the steps.
pub const MAX_TREE_CELLS: usize = 40_000;
/// A group with more than this gets none even to find a first plan, which saves its memory.
pub const MAX_FIRST_PLAN_CELLS: usize = 4_000_000;
/// A group's steps over this go to a first try at a proof, which is lost on a hard group.
pub const FIRST_TREE_DIVISOR: u64 = 50;
/// At most its steps over this go to the relaxation, and not to a better plan.
pub const LINEAR_BOUND_DIVISOR: u64 = 3;
/// Its steps over this improve the plan before the second tree, which a good plan keeps small.
pub const FIRST_IMPROVEMENT_DIVISOR: u64 = 10;
/// The steps left over this go to the second tree, and the rest to a better plan.
pub const SECOND_TREE_DIVISOR: u64 = 2;
/// That tree is reviewed after its steps over this. Sooner wastes less, and judges on less.
pub const TREE_REVIEW_DIVISOR: u64 = 8;
/// It is given up unless this share is explored by then. More gives up more proofs, for better
/// plans.
pub const HOPEFUL_SHARE: f64 = 0.02;
/// Until a pack has been branched on, its size stands in for its effect, with the weight of this
/// many branches. More is steadier, and learns more slowly.
pub const PSEUDOCOST_PRIOR: f64 = 0.1;
/// A branch that moves a count by less is not learned from, since its effect per pack is noise.
pub const LEAST_PSEUDOCOST_MOVE: f64 = 0.01;
/// Each level of a tree keeps a tableau. This holds them to 32 MiB, and leaves deeper nodes
/// unexplored.
pub const MAX_CELLS_IN_TREE: usize = 1 << 22;
/// The same for the stack.
pub const MAX_DEPTH: usize = 500;
/// Plans near the best that are listed for one group. More prove more, and take memory.
pub const MAX_LISTED_PLANS: usize = 20_000;
/// One item is solved by a table up to this size. Past it the tree is usually quicker.
pub const MAX_TABLE_STEPS: f64 = 300_000.0;
/// No dearer than a greedy plan, so worth it even when the steps are spent.
pub const SMALL_TABLE_STEPS: f64 = 2000.0;
/// For greedy tries at a first plan within the limit on pack types. More fail less often, but
/// cannot be interrupted.
pub const FIRST_PLAN_STEPS: usize = 100_000_000;
/// Ends those tries sooner on a small group, which the tree settles anyway.
pub const FIRST_PLAN_TRIES_PER_ITEM: usize = 5;

// The relaxation of a large group

/// A larger group starts from its relaxation, rounded. On a smaller one the tree gets as far.
pub const MAX_UNROUNDED_CELLS: usize = 4000;
/// Reading the bound costs about one turn, so more waste less, and stop later.
pub const TURNS_BETWEEN_BOUNDS: usize = 64;
/// The anchor moves once it has held for this share of all turns. Less adapts the step sizes
/// sooner, and gives up more of the anchor's pull.
pub const RESTART_SHARE: f64 = 0.2;
/// The turns end when the bound could rise by only about this share. Less takes longer, for a
/// gain that is small beside what whole packs add.
pub const SETTLED_SHARE: f64 = 1e-3;

// Improving a plan, a few packs at a time

/// The packs that are freed at first. More allow larger changes, but each part takes longer.
pub const FIRST_FREED: f64 = 10.0;
/// The fewest that are freed: one pack alone cannot be swapped for another.
pub const MIN_FREED: f64 = 2.0;
/// The most that are freed, with the same trade as at first.
pub const MAX_FREED: f64 = 80.0;
/// More solve larger parts, and so fewer of them.
pub const STEPS_PER_PART: u64 = 1_000_000;
/// The factor on the packs freed, after a part that was solved to the end.
pub const GROWTH_WHEN_SOLVED: f64 = 1.02;
/// The factor after one that was not. With these two, five parts in six are solved to the end.
pub const SHRINK_WHEN_UNSOLVED: f64 = 0.9;
/// The factor after a part that is too large for a tree. Lower wastes fewer tries, but may
/// undershoot.
pub const SHRINK_WHEN_TOO_LARGE: f64 = 0.7;
/// Random draws to find related packs. More fill a part more surely where few are related.
pub const DRAWS_PER_FREED_PACK: usize = 20;
/// The first temperature of the annealing, as a share of what a wrong pack costs. Higher escapes
/// more local optima, and takes longer to settle.
pub const FIRST_TEMPERATURE: f64 = 0.45;
/// With fewer rounds than this for each pack, the search starts cooler in proportion.
pub const ROUNDS_TO_COOL: f64 = 5.0;

// A limit on leftover. A share is of the steps that are left, so more leaves less for later stages.

/// For a first try at plans that fit the limit.
pub const FIRST_FIT_SHARE: f64 = 0.15;
/// For finding the price of leftover.
pub const PRICING_SHARE: f64 = 0.7;
/// For each price within that. More solves each better, and tries fewer.
pub const ONE_PRICE_SHARE: f64 = 0.2;
/// The most prices that are tried. More tighten the bound by less and less.
pub const MAX_PRICES: usize = 40;
/// If the best plan is this share above the bound, spare leftover is handed out before plans are
/// listed. Lower is safer when time runs out, and proves less.
pub const WIDE_GAP: f64 = 0.02;
/// For handing it out then.
pub const EARLY_TOP_UP_SHARE: f64 = 0.3;
/// For listing plans near the best and choosing among them.
pub const GAP_CLOSING_SHARE: f64 = 0.8;
/// How far each pass lists, as a share of the gap. Short passes are cheap and narrow the gap for
/// the last, which must be 1 for a proof.
pub const LISTING_REACHES: [f64; 4] = [0.125, 0.25, 0.5, 1.0];
/// If a pass adds less than one plan for this many groups, the other short passes are skipped.
/// Fewer skips them more often.
pub const GROUPS_PER_NEW_PLAN: usize = 50;
/// For one pass's listing.
pub const LISTING_SHARE: f64 = 0.6;
/// The steps left over this go to choosing among the plans listed.
pub const CHOOSING_DIVISOR: u64 = 2;
/// Partial choices that are kept. Past it they are thinned, which saves time and loses the proof.
pub const MAX_STATES: usize = 20_000;
/// Bounds the memory of that choice. Past it the best so far stands.
pub const MAX_CHANGES: usize = 2_000_000;
/// The groups that are offered the spare leftover. Each takes a run of the general solver.
pub const GROUPS_TRIED: usize = 3;
/// The nodes of one such run. More may find a better plan, and take longer.
pub const MAX_TOP_UP_NODES: u64 = 1000;
/// One run gets at most the steps left over this, so that the next group gets some.
pub const TOP_UP_DIVISOR: u64 = 2;
/// A larger group is passed over, since its run could not be stopped promptly.
pub const MAX_READING_STEPS: usize = 100_000;

// The frontier

/// The share of the steps for the plan of least leftover. More leaves less for the other points.
pub const LEAST_LEFTOVER_SHARE: f64 = 0.2;
/// Steps for this many more points are held back, in case a limit gives a point that is known.
pub const SPARE_POINTS: f64 = 0.5;
/// The limits tried for each point asked for. More find more points on a curve that has few, and
/// take longer.
pub const LIMITS_PER_POINT: usize = 3;

// The method `exact`

/// Each of a group's turns is this many times as long as its last. More repeats less work, but
/// keeps the other groups waiting.
pub const TURN_GROWTH: u64 = 8;
