//! One item's numbers, put in order.

use std::ops::Range;

use super::closed::Closed;
use super::gather::{Axis, Entry, Gathered};
use super::timeline::Timeline;
use crate::api::limits;

/// Slots by periods, with NaN where the table has no number.
pub struct Grid {
    pub periods: Range<i64>,
    /// Those that the item has, by rank.
    pub slots: Vec<usize>,
    values: Vec<f64>,
}

impl Grid {
    /// Keeps the periods `within`, from the item's first to its last. `ranked` is all the table's
    /// slots in the order wanted.
    pub fn new(
        table: &Gathered,
        timeline: &Timeline,
        item: usize,
        within: Range<i64>,
        ranked: &[usize],
    ) -> Result<Self, String> {
        let series = &table.series[item];
        if let Some(fault) = &series.fault {
            return Err(fault.clone());
        }
        let (mut first, mut last, mut is_used) = (i64::MAX, i64::MIN, vec![false; ranked.len()]);
        for entry in &series.entries {
            let period = timeline.period(entry, table)?;
            if within.contains(&period) {
                (first, last) = (first.min(period), last.max(period));
                is_used[usize::from(entry.slot)] = true;
            }
        }
        let periods = if first <= last { first..last + 1 } else { 0..0 };
        let slots: Vec<_> = ranked.iter().copied().filter(|&slot| is_used[slot]).collect();
        let length = (periods.end - periods.start) as usize;
        if length > limits::HISTORY || length * slots.len() > limits::PATHS * limits::PERIODS {
            return Err(format!(
                "{}: the item runs from {} to {}, which is too long; check its dates",
                table.heading.place(table.ids.rows[item], None),
                timeline.name(first),
                timeline.name(last),
            ));
        }
        let mut starts = vec![0; ranked.len()];
        slots.iter().enumerate().for_each(|(rank, &slot)| starts[slot] = rank * length);
        let mut values = vec![f64::NAN; length * slots.len()];
        for entry in &series.entries {
            let period = timeline.period(entry, table)?;
            if within.contains(&period) && !entry.value.is_nan() {
                let cell = &mut values[starts[usize::from(entry.slot)] + (period - first) as usize];
                if !cell.is_nan() {
                    return Err(repeated(table, timeline, item, entry, period));
                }
                if entry.value.abs() > limits::QUANTITY {
                    let (place, most) = (table.place(item, entry), limits::QUANTITY);
                    return Err(format!(
                        "{place}: {:e} is too large; the most is {most:e}",
                        entry.value
                    ));
                }
                *cell = entry.value;
            }
        }
        Ok(Self { periods, slots, values })
    }

    /// Puts 0 on closed days, also on those from period 0 to the item's first.
    pub fn fill_closed(&mut self, closed: Closed) {
        if closed == Closed::default() || self.periods.is_empty() {
            return;
        }
        let start =
            if (0..self.periods.start).all(|day| closed.on(day)) { 0 } else { self.periods.start };
        let before = (self.periods.start - start) as usize;
        let filled = self.rows().flat_map(|row| {
            let row = std::iter::repeat_n(&0.0, before).chain(row);
            (start..)
                .zip(row)
                .map(|(day, &value)| if value.is_nan() && closed.on(day) { 0.0 } else { value })
        });
        (self.values, self.periods.start) = (filled.collect(), start);
    }

    /// The numbers of each slot.
    pub fn rows(&self) -> impl Iterator<Item = &[f64]> + Clone {
        self.values.chunks(((self.periods.end - self.periods.start) as usize).max(1))
    }

    pub fn get(&self, slot: usize, period: i64) -> Option<f64> {
        let row = self.rows().nth(self.slots.iter().position(|&each| each == slot)?)?;
        row.get(usize::try_from(period - self.periods.start).ok()?).copied().filter(|v| !v.is_nan())
    }

    /// The slot and period of a number that is missing.
    pub fn gap(&self) -> Option<(usize, i64)> {
        let at = self.values.iter().position(|value| value.is_nan())?;
        let length = self.values.len() / self.slots.len();
        Some((self.slots[at / length], self.periods.start + (at % length) as i64))
    }
}

fn find<'a>(
    table: &'a Gathered,
    timeline: &Timeline,
    item: usize,
    slot: usize,
    period: i64,
) -> Option<&'a Entry> {
    let is_there = |entry: &&Entry| {
        usize::from(entry.slot) == slot && timeline.period(entry, table) == Ok(period)
    };
    table.series[item].entries.iter().find(is_there)
}

fn cell_name(table: &Gathered, timeline: &Timeline, slot: usize, period: i64) -> String {
    let (period, label) = (timeline.name(period), &table.slots.texts[slot]);
    match table.layout.slots {
        Axis::Column(column) => format!("{period}, {} {label}", table.heading.titles[column]),
        _ => period,
    }
}

fn repeated(
    table: &Gathered,
    timeline: &Timeline,
    item: usize,
    entry: &Entry,
    period: i64,
) -> String {
    let slot = usize::from(entry.slot);
    let can_sum = table.layout.may_be_summed && table.layout.merges.is_empty();
    let or_sum = if can_sum { ", or pass --sum-rows to add them up" } else { "" };
    format!(
        "{}: the item has {} in row {} already; keep one of the two{or_sum}",
        table.place(item, entry),
        cell_name(table, timeline, slot, period),
        find(table, timeline, item, slot, period).map_or(entry.row, |first| first.row),
    )
}

/// Says which cell is empty, or which row is missing.
pub fn missing(
    table: &Gathered,
    timeline: &Timeline,
    item: usize,
    slot: usize,
    period: i64,
) -> String {
    match find(table, timeline, item, slot, period) {
        Some(entry) => format!("{}: the cell holds no number", table.place(item, entry)),
        None => format!(
            "{}: the item that starts in row {} has nothing for {}",
            table.heading.file,
            table.ids.rows[item],
            cell_name(table, timeline, slot, period)
        ),
    }
}
