//! Places the orders of one review on all paths: today's as given, and later ones from a table.

use super::Rollout;
use super::ageing::{LaterWaste, later_share};
use super::tables::{Adjustment, Row, Table};
use crate::demand::Moments;
use crate::order::tuning;
use crate::simd::{max, min, nearest_index};

/// A parabola over the width of a period's demand stands in for its expected shortage.
#[derive(Clone, Copy)]
pub struct Parabola {
    pub mean: f64,
    width: f64,
    bend: f64,
}

impl Parabola {
    pub fn new(Moments { mean, variance, .. }: Moments) -> Self {
        let width = min(tuning::PARABOLA_WIDTH * variance.sqrt(), mean);
        Self { mean, width, bend: if width > 1e-9 { 0.25 / width } else { 0.0 } }
    }

    /// The expected part above 0 of a figure that varies as this demand would at `level` times its mean.
    #[inline(always)]
    pub fn above_zero(self, mean: f64, level: f64) -> f64 {
        self.above_zero_at(mean, level, level.recip())
    }

    /// The same without a division, which would take longer than all the rest.
    #[inline(always)]
    fn above_zero_at(self, mean: f64, level: f64, per_level: f64) -> f64 {
        let near = max(level * self.width - mean.abs(), 0.0);
        max(mean, 0.0) + self.bend * per_level * near * near
    }
}

/// How an adjusted row of a table turns a position into an entry.
#[derive(Clone, Copy)]
pub struct Reading {
    offset: f64,
    least: f64,
    origin: f64,
    first: u32,
    /// From the first entry to the last.
    span: f64,
    floor: f64,
    ceiling: f64,
    /// From this position on, it surely orders nothing.
    enough: f64,
}

impl Reading {
    #[inline(always)]
    fn new(row: &Row, adjustment: Adjustment, cell: f64) -> Self {
        let ((offset, least), limits) = (row.offset_and_least(adjustment, cell), row.limits);
        let slack = tuning::ROUNDING_TO_LEVEL * cell;
        let (floor, enough) = (limits.floor - slack, row.reorder_point + slack);
        Self {
            offset,
            least,
            origin: row.origin,
            first: row.entries.start as u32,
            span: f64::from(row.entries.len() as u32 - 1),
            floor,
            ceiling: min(limits.ceiling, limits.soft_ceiling) + slack,
            enough: if least >= enough { floor } else { max(enough + offset, floor) },
        }
    }
}

impl Rollout<'_> {
    #[inline(always)]
    pub(super) fn place_today(&mut self, lane: usize, quantity: f64) {
        let review = &self.timeline.lanes[lane].reviews[0];
        let drawn = self.timeline.drawn_arrivals(lane, 0).map(|drawn| self.own(drawn));
        let lateness = self.timeline.lateness(review);
        self.money.iter_mut().for_each(|money| *money += lateness * quantity);
        if let Some(ageing) = &mut self.ageing {
            self.scratch.1.fill(quantity);
            return ageing.dispatch(&mut self.stocks, lane, 0, &self.scratch.1);
        }
        let mut send = self.pipeline.sender(review.arrival.earliest..=review.arrival.latest);
        for path in 0..self.money.len() {
            send(path, drawn.map_or(review.arrival.latest, |drawn| drawn[path] as usize), quantity);
        }
    }

    /// Stock plus what arrives no later than this review's order would, plus the sales that are
    /// expected to be lost before then, since those need not be made up.
    #[inline(always)]
    pub(super) fn find_position(&mut self, lane: usize, index: usize, later: LaterWaste) {
        if let Some(ageing) = &mut self.ageing {
            return ageing.find_position(&self.stocks, (lane, index), later, &mut self.position);
        }
        let (timeline, review) = (self.timeline, &self.timeline.lanes[lane].reviews[index]);
        let levels = timeline.lanes[lane]
            .groups_at(index)
            .map(|groups| (self.own(&groups.levels), self.own(&groups.per_level)));
        let (item, position) = (timeline.item, &mut self.position[..]);
        position.copy_from_slice(self.stocks.net());
        let (mut used, mut received) = (0.0, 0.0);
        for period in review.period..review.arrival.latest {
            let due = self.pipeline.row(period + 1);
            if item.shortage.can_lose() && period < review.arrival.earliest {
                let parabola = self.parabolas[item.demand.laps().place(period)];
                let mean = parabola.mean;
                let lost_share = 1.0 - item.shortage.backorder_share();
                let lost = |position: f64, level: f64, per_level: f64| {
                    let short = min(level * (used + mean) - received - position, level * mean);
                    lost_share * parabola.above_zero_at(short, level, per_level)
                };
                let positions = position.iter_mut();
                match levels {
                    Some((levels, per_level)) => {
                        for ((position, &level), &per) in positions.zip(levels).zip(per_level) {
                            *position += lost(*position, level, per);
                        }
                    }
                    None => positions.for_each(|position| *position += lost(*position, 1.0, 1.0)),
                }
                used += mean;
            }
            received += timeline.received_in(period + 1);
            if let Some(due) = due {
                position.iter_mut().zip(due).for_each(|(position, due)| *position += due);
            }
        }
        if received != 0.0 {
            position.iter_mut().for_each(|position| *position += received);
        }
    }

    #[inline(always)]
    pub(super) fn follow(&mut self, table: &Table, adjustment: Adjustment, discount: f64) {
        let offset = adjustment.offset + if table.review == 1 { adjustment.nudge } else { 0 };
        let adjustment = Adjustment { offset, ..adjustment };
        let share = later_share(self.timeline.item, adjustment.ageing);
        self.find_position(table.lane, table.review, LaterWaste::Share(share));
        let read = |row: &Row| Reading::new(row, adjustment, table.cell);
        match self.timeline.lanes[table.lane].groups_at(table.review) {
            Some(groups) => {
                let mut readings = std::mem::take(&mut self.readings);
                readings.clear();
                readings.extend(table.rows.iter().map(read));
                let (of_path, all) = (self.own(&groups.of_path), &readings[..]);
                self.order(table, discount, |path| &all[usize::from(of_path[path])]);
                self.readings = readings;
            }
            None => {
                let only = read(&table.rows[0]);
                self.order(table, discount, |_| &only);
            }
        }
        if self.timeline.lanes[table.lane].reviews[table.review].arrival.earliest == table.period {
            self.receive(table.period, 0.0);
        }
    }

    #[inline(always)]
    fn order<'r>(&mut self, table: &Table, discount: f64, reading: impl Fn(usize) -> &'r Reading) {
        let (timeline, entries, per_cell) = (self.timeline, &table.entries[..], 1.0 / table.cell);
        let width = self.position.len();
        let (positions, waiting) = (&self.position[..width], &mut self.scratch.0[..width]);
        self.picks.fill(entries.len() as u32 - 1);
        // Table look-ups do not vectorise, so only the paths that may order get one.
        let mut count = 0;
        for (path, &position) in positions.iter().enumerate() {
            waiting[count] = path as u32;
            count += usize::from(position < reading(path).enough);
        }
        if count == 0 {
            return;
        }
        let review = &timeline.lanes[table.lane].reviews[table.review];
        let drawn = timeline.drawn_arrivals(table.lane, table.review);
        let drawn = drawn.map(|drawn| &drawn[self.part.clone()][..width]);
        let (lateness, latest) = (timeline.lateness(review), review.arrival.latest);
        let (picks, money) = (&mut self.picks[..width], &mut self.money[..width]);
        let mut send =
            self.ageing.is_none().then(|| self.pipeline.sender(review.arrival.earliest..=latest));
        for path in waiting[..count].iter().map(|&path| path as usize) {
            let (position, own) = (positions[path], reading(path));
            let pick = |position: f64| {
                nearest_index(min((position - own.origin) * per_cell, own.span)) + own.first
            };
            let mut index = pick(max(position - own.offset, own.least));
            let quantity = entries[index as usize].quantity;
            let reached = position + quantity;
            if reached < own.floor || (reached > own.ceiling && quantity > 0.0) {
                index = pick(max(position, own.origin));
                let shortfall = max(own.floor - position - entries[index as usize].quantity, 0.0);
                self.penalties[path] += discount * self.penalty_rate * shortfall;
            }
            let entry = &entries[index as usize];
            picks[path] = index;
            money[path] += discount * entry.spend + lateness * entry.quantity;
            if let Some(send) = &mut send {
                send(path, drawn.map_or(latest, |drawn| drawn[path] as usize), entry.quantity);
            }
        }
        if let Some(ageing) = &mut self.ageing {
            let quantities = self.scratch.1.iter_mut().zip(&*picks);
            quantities.for_each(|(quantity, &pick)| *quantity = entries[pick as usize].quantity);
            ageing.dispatch(&mut self.stocks, table.lane, table.review, &self.scratch.1);
        }
    }
}
