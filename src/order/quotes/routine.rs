//! An item's later orders as a few levels each, so that thousands of items can be played at once.

use crate::inventory::Supplier;
use crate::order::decision::Planner;
use crate::order::horizon::timeline::{Lane, Timeline};
use crate::order::rollout::tables::{Adjustment, Row, Table};

/// Inventory positions and quantities, in steps.
#[derive(Clone, Copy, Debug)]
pub struct Levels {
    /// A position below this orders.
    pub trigger: f64,
    /// It orders the fewest packs that reach this.
    pub target: f64,
    /// But no less than this.
    pub smallest: f64,
    /// A lower position orders no more than this one.
    pub lowest: f64,
    /// What the rules allow after the order.
    pub floor: f64,
    pub ceiling: f64,
    /// A move of the levels that is just worth trying.
    pub notch: f64,
}

/// One order day of one supplier.
#[derive(Clone, Debug)]
pub struct Reorder {
    pub period: usize,
    pub supplier: usize,
    /// Those of the middle group of paths that have sold alike.
    pub usual: Levels,
    /// Both are empty if there is one group.
    pub by_group: Vec<Levels>,
    pub group_of_path: Vec<u8>,
}

impl Reorder {
    #[inline(always)]
    pub fn on_path(&self, path: usize) -> &Levels {
        self.group_of_path
            .get(path)
            .map_or(&self.usual, |&group| &self.by_group[usize::from(group)])
    }

    pub fn all_levels(&mut self) -> impl Iterator<Item = &mut Levels> {
        self.by_group.iter_mut().chain([&mut self.usual])
    }
}

/// The groups of the paths `origins` at a review; empty if they have none or cannot be told.
pub(super) fn groups(
    timeline: &Timeline,
    lane: usize,
    review: usize,
    origins: &[usize],
) -> Vec<u8> {
    // Paths that are repeated, for random lead times or customers' choices, change their places.
    let is_random = |lane: &Lane| !lane.reviews[0].arrival.outcomes.is_empty();
    let are_own_paths = || !timeline.perishes && !timeline.lanes.iter().any(is_random);
    let groups = timeline.lanes[lane].groups_at(review).filter(|_| are_own_paths());
    groups.map_or(Vec::new(), |own| origins.iter().map(|&path| own.of_path[path]).collect())
}

/// The order days before `until`, by period and then by arrival.
pub(super) fn routine(planner: &Planner, until: usize, origins: &[usize]) -> Vec<Reorder> {
    let (timeline, (policy, adjustments)) = (planner.timeline, planner.policy(until));
    let item = timeline.item;
    let reorder = |table: &Table| {
        let (lane, usual) = (&timeline.lanes[table.lane], &table.rows[table.rows.len() / 2]);
        let used = table.entries[usual.entries.clone()].iter().rfind(|entry| entry.quantity > 0.0);
        let open = lane.suppliers[lane.reviews[table.review].open.trailing_zeros() as usize];
        let supplier = used.map_or(open, |entry| entry.suppliers.trailing_zeros() as usize);
        let group_of_path = groups(timeline, table.lane, table.review, origins);
        let (terms, demand) = (&item.suppliers[supplier], item.demand.moments(table.period));
        let reach = if demand.is_certain() { demand.mean - table.cell } else { demand.mean / 2.0 };
        let levels = |row: &Row| levels(table, row, adjustments[table.lane], terms, reach);
        let by_group =
            table.rows.iter().filter(|_| !group_of_path.is_empty()).map(levels).collect();
        Reorder { period: table.period, supplier, usual: levels(usual), by_group, group_of_path }
    };
    let mut all: Vec<_> = policy.tables.iter().map(reorder).collect();
    // Past a lane's program, an order day is like the last one at the same place in the forecast.
    for (index, lane) in timeline.lanes.iter().enumerate() {
        let Some(next) = lane.continuation.as_ref().filter(|next| next.period < until) else {
            continue;
        };
        let known: Vec<_> = (0..policy.tables.len())
            .filter(|&at| policy.tables[at].lane == index && policy.tables[at].period > 0)
            .collect();
        let place = |period: usize| item.demand.laps().place(period);
        for period in next.period..until {
            let is_open =
                |at: &&usize| item.suppliers[all[**at].supplier].schedule.takes_orders(period);
            let mut open = known.iter().filter(is_open);
            let alike = open.clone().find(|&&at| place(all[at].period) == place(period));
            if let Some(&at) = alike.or_else(|| open.next_back()) {
                all.push(Reorder { period, ..all[at].clone() });
            }
        }
    }
    all.sort_by_key(|reorder| reorder.period);
    all
}

/// `reach` is how far below the reorder point a position typically lies.
fn levels(
    table: &Table,
    row: &Row,
    adjustment: Adjustment,
    terms: &Supplier,
    reach: f64,
) -> Levels {
    let (cell, pack) = (table.cell, terms.packs.divisor() as f64);
    let (offset, lowest) = row.offset_and_least(adjustment, cell);
    let mut ordering = table.entries[row.entries.clone()].iter().rev().skip(1);
    let first = ordering.clone().next().map_or(0.0, |entry| entry.quantity);
    // At the reorder point, a minimum order or a price break overshoots the level that is wanted.
    let depth = ((reach / cell) as usize).min(ordering.len().saturating_sub(1));
    let deeper = ordering.nth(depth).map_or(first, |entry| entry.quantity);
    // Just at the reorder point, a small order may only put off the usual lot.
    let first = if deeper - depth as f64 * cell > first + pack.max(cell) { deeper } else { first };
    let is_bound = deeper < terms.largest() as f64 && deeper >= first && first > pack.max(cell);
    let above = if is_bound { first.min(deeper - depth as f64 * cell) } else { first };
    let point = row.reorder_point + offset;
    let soft_ceiling = row.limits.soft_ceiling.max(row.limits.floor + terms.least as f64);
    Levels {
        trigger: if first > 0.0 && !adjustment.idle { point + cell / 2.0 } else { f64::MIN },
        target: point + above - pack + cell.min(pack) / 2.0,
        smallest: terms.round(first).max(terms.least) as f64,
        lowest: if adjustment.cap.is_some() { lowest + offset } else { f64::MIN },
        floor: (row.limits.floor - cell.min(pack) / 2.0).max(f64::MIN),
        ceiling: row.limits.ceiling.min(soft_ceiling) + cell.min(pack) / 2.0,
        notch: row.offset_and_least(Adjustment { offset: 1, ..adjustment }, cell).0,
    }
}
