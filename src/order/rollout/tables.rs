//! The programs' orders as look-up tables that a simulation can follow, and the few numbers per
//! lane that adjust them.

use std::ops::Range;

use crate::order::horizon::groups::Group;
use crate::order::horizon::timeline::Timeline;
use crate::order::program::Program;
use crate::order::program::limits::{self, RuleLimits};
use crate::order::tuning;

/// An order from a lane, all its suppliers together.
#[derive(Clone, Copy, Debug, Default)]
pub struct Entry {
    pub quantity: f64,
    /// Order costs plus price premium.
    pub spend: f64,
    /// Bit `j` is set if the item's `j`th supplier gets an order.
    pub suppliers: u32,
}

/// How a lane departs from its program, in multiples of its tables' units.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Adjustment {
    /// Raises the reorder point and the order-up-to level.
    pub offset: i32,
    /// How much more than its window's mean demand an order may make up for.
    pub cap: Option<i32>,
    /// Lowers the position by more of the stock that will expire after the window.
    pub ageing: i32,
    /// Adds to `offset` at the next review alone.
    pub nudge: i32,
    /// The lane orders only where a rule needs it to.
    pub idle: bool,
}

/// One review of one lane.
pub struct Table {
    pub lane: usize,
    pub review: usize,
    pub period: usize,
    pub cell: f64,
    /// The entries of all groups, one group after the other.
    pub entries: Vec<Entry>,
    /// By group.
    pub rows: Vec<Row>,
}

/// One group's orders, by position.
pub struct Row {
    /// Its place among the table's entries. The last of them orders nothing.
    pub entries: Range<usize>,
    /// The position of the first entry.
    pub origin: f64,
    /// The highest position at which it orders before any adjustment.
    pub reorder_point: f64,
    /// What an adjustment may not break.
    pub limits: RuleLimits,
    window_demand: f64,
    offset_unit: f64,
    cap_unit: f64,
}

impl Row {
    /// A position is read as `max(position - offset, least)`.
    pub fn offset_and_least(&self, adjustment: Adjustment, cell: f64) -> (f64, f64) {
        let reorder = self.reorder_point;
        let capped = |cap: i32| {
            (reorder + cell - self.window_demand - f64::from(cap) * self.cap_unit).min(reorder)
        };
        let least = if adjustment.idle {
            reorder + cell
        } else {
            adjustment.cap.map_or(self.origin, capped)
        };
        (f64::from(adjustment.offset) * self.offset_unit, least.max(self.origin))
    }
}

/// Every order day's table, by period and then by arrival.
pub struct OrderTables {
    pub tables: Vec<Table>,
    /// By lane: the cap that allows one standard deviation above the window's mean demand.
    pub usual_caps: Vec<i32>,
}

impl OrderTables {
    /// The tables of the periods before `until`.
    pub fn new(timeline: &Timeline, programs: &[Program], until: usize) -> Self {
        let (mut tables, mut usual_caps) = (Vec::new(), Vec::new());
        for (index, (lane, program)) in timeline.lanes.iter().zip(programs).enumerate() {
            let tuned = lane.handover.unwrap_or(lane.reviews.len());
            let count = lane.reviews.partition_point(|review| review.period < until);
            let spreads: Vec<_> = (0..count.max(tuned))
                .flat_map(|review| {
                    lane.each_group(review)
                        .map(move |group| Spread::new(timeline, index, review, group))
                })
                .collect();
            let tuned = &spreads[..lane.first_row(tuned)];
            let mean =
                |part: fn(&Spread) -> f64| tuned.iter().map(part).sum::<f64>() / tuned.len() as f64;
            let (whole, window) = (mean(|spread| spread.whole), mean(|spread| spread.window));
            let finest = if timeline.perishes { tuning::CELLS_PER_ADJUSTMENT_BY_AGE } else { 1.0 };
            // A unit follows each review's own spread, so one adjustment suits a whole season.
            let units_per_spread = |mean: f64| {
                if mean > 0.0 {
                    (finest * program.grid.cell / mean).max(tuning::FINEST_ADJUSTMENT)
                } else {
                    0.0
                }
            };
            usual_caps.push(if window > 0.0 {
                units_per_spread(window).recip().round() as i32
            } else {
                0
            });
            for review in (0..count).filter(|&review| lane.reviews[review].open != 0) {
                let program = program.at(review);
                let rows = lane.first_row(review)..lane.first_row(review + 1);
                let size = |row: usize| {
                    let ordering = program.reorder_level(row).map(|level| level + 1);
                    ordering.map_or(0, |levels| levels_below(timeline, program) + levels) + 1
                };
                let mut entries = Vec::with_capacity(rows.clone().map(size).sum());
                let cell = program.grid.cell;
                let row = |row: usize| {
                    let (first, spread) = (entries.len(), &spreads[row]);
                    let origin = add_entries(timeline, index, program, row, &mut entries);
                    Row {
                        entries: first..entries.len(),
                        origin,
                        reorder_point: origin + ((entries.len() - first) as f64 - 2.0) * cell,
                        limits: program.limits[row],
                        window_demand: spread.window_demand,
                        offset_unit: units_per_spread(whole) * spread.whole,
                        cap_unit: units_per_spread(window) * spread.window,
                    }
                };
                let rows = rows.map(row).collect();
                tables.push(Table {
                    lane: index,
                    review,
                    period: lane.reviews[review].period,
                    cell,
                    entries,
                    rows,
                });
            }
        }
        let review = |table: &Table| &timeline.lanes[table.lane].reviews[table.review];
        tables.sort_by(|a, b| {
            let (first, second) = (&review(a).arrival, &review(b).arrival);
            (a.period.cmp(&b.period).then(first.mean().total_cmp(&second.mean())))
                .then(first.earliest.cmp(&second.earliest))
                .then(programs[a.lane].unit_cost.total_cmp(&programs[b.lane].unit_cost))
        });
        if programs.len() > 1 && timeline.item.rules.has_floor() {
            // The floors hold for the window of all lanes together, and fall to the quickest.
            for day in tables.chunk_by_mut(|a, b| a.period == b.period) {
                let window = timeline.window(0..programs.len(), day[0].period);
                let grid = &programs[day[0].lane].at(day[0].review).grid;
                let floors = limits::floors(timeline, day[0].lane, day[0].review, &window, grid);
                day.iter_mut()
                    .flat_map(|table| &mut table.rows)
                    .for_each(|row| row.limits.floor = f64::NEG_INFINITY);
                day[0]
                    .rows
                    .iter_mut()
                    .zip(floors)
                    .for_each(|(row, floor)| row.limits.floor = floor);
            }
        }
        Self { tables, usual_caps }
    }
}

/// Standard deviations of demand, never quite 0 while there is demand.
struct Spread {
    window_demand: f64,
    window: f64,
    /// From the order to the end of its window.
    whole: f64,
}

impl Spread {
    fn new(timeline: &Timeline, lane: usize, index: usize, group: Option<&Group>) -> Self {
        let (demand, lane) = (&timeline.item.demand, &timeline.lanes[lane]);
        let review = &lane.reviews[index];
        let start = review.arrival.mean().round() as usize;
        let end = lane
            .after(index)
            .map_or(timeline.end, |next| next.arrival.mean().round() as usize)
            .max(start + 1);
        let level = group.map_or(1.0, |group| group.level);
        let window_demand = level * demand.mean(start..end);
        let timing = level * demand.mean(review.arrival.earliest..review.arrival.latest)
            / tuning::DEVIATIONS_IN_ARRIVAL_RANGE;
        let deviation = |from: usize| match group {
            Some(group) => group.mean_and_deviation(&timeline.distinct_paths().totals(from..end)).1,
            None => demand.deviation(from..end),
        };
        let spread =
            |from: usize| deviation(from).hypot(timing).max(tuning::LEAST_SPREAD * window_demand);
        Self { window_demand, window: spread(start), whole: spread(review.period) }
    }
}

/// How far a table reaches below its program's grid, for a backlog that the grid does not hold.
fn levels_below(timeline: &Timeline, program: &Program) -> usize {
    if timeline.item.shortage.can_wait() { program.grid.levels - program.grid.zero } else { 0 }
}

/// Returns the position of the first entry that it adds.
fn add_entries(
    timeline: &Timeline,
    lane: usize,
    program: &Program,
    row: usize,
    entries: &mut Vec<Entry>,
) -> f64 {
    let (grid, suppliers) = (&program.grid, &timeline.lanes[lane].suppliers);
    let Some(reorder) = program.reorder_level(row) else {
        entries.push(Entry::default());
        return 0.0;
    };
    // With `deeper` cells more to make up, the last supplier used delivers more packs if it can.
    let entry = |level: usize, deeper: usize| {
        let (mut entry, mut missing) = (Entry::default(), deeper);
        for (supplier, cells) in program.orders(row, level) {
            let offer = &program.offers[supplier];
            let added = match missing {
                0 => 0,
                _ => missing.next_multiple_of(offer.stride).min(offer.most.saturating_sub(cells)),
            };
            missing = missing.saturating_sub(added);
            entry.quantity += (cells + added) as f64 * grid.cell;
            entry.spend += offer.order_cost + offer.premium(cells + added);
            entry.suppliers |= 1 << suppliers[supplier];
        }
        entry
    };
    let below = levels_below(timeline, program);
    let stride =
        program.offers.iter().map(|offer| offer.stride).min().unwrap_or(1).min(reorder + 1);
    // Below the grid, the lowest levels' orders repeat with a pack more each time.
    let deepest = below.next_multiple_of(stride);
    let mut next = (deepest - below, deepest);
    let lowest = (0..below).map(move |_| {
        let (level, deeper) = next;
        next = if level + 1 == stride { (0, deeper - stride) } else { (level + 1, deeper) };
        (level, deeper)
    });
    if let [offer] = &program.offers[..] {
        let (orders, suppliers) = (program.row(row), 1 << suppliers[0]);
        let single = |cells: usize| match cells {
            0 => Entry::default(),
            _ => Entry {
                quantity: f64::from(cells as u32) * grid.cell,
                spend: offer.order_cost + offer.premium(cells),
                suppliers,
            },
        };
        entries.extend(lowest.map(|(level, deeper): (usize, usize)| {
            let cells = usize::from(orders[level]);
            let whole =
                if stride == offer.stride { deeper } else { deeper.next_multiple_of(offer.stride) };
            single(if cells > 0 { cells + whole.min(offer.most.saturating_sub(cells)) } else { 0 })
        }));
        entries.extend(orders[..=reorder].iter().map(|&cells| single(cells.into())));
    } else {
        entries.extend(lowest.map(|(level, deeper)| entry(level, deeper)));
        entries.extend((0..=reorder).map(|level| entry(level, 0)));
    }
    entries.push(Entry::default());
    grid.position(-(below as f64))
}
