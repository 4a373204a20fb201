//! Adds up an item's lines of one day as they are read, so that memory does not grow with lines.

use super::gather::{Entry, Series};

/// How two numbers of one item and period become one.
#[derive(Clone, Copy, PartialEq)]
pub enum Merge {
    Sum,
    Least,
    Last,
}

impl Merge {
    /// NaN is an empty cell.
    #[inline]
    pub fn apply(self, earlier: f64, later: f64) -> f64 {
        match self {
            _ if later.is_nan() => earlier,
            _ if earlier.is_nan() => later,
            Self::Sum => earlier + later,
            Self::Least => earlier.min(later),
            Self::Last => later,
        }
    }
}

/// The least room for entries that is made at a time.
const ROOM: usize = 32;

#[derive(Default)]
pub struct Totals {
    /// For each slot.
    merges: Vec<Merge>,
    /// For each item and slot, the day that it was last seen on. Most lines end here, in the cache.
    open: Vec<Entry>,
}

/// No table has a row 0.
const NONE: Entry = Entry { period: 0, slot: 0, row: 0, value: f64::NAN };

impl Totals {
    pub fn new(merges: Vec<Merge>) -> Self {
        Self { merges, open: Vec::new() }
    }

    #[inline]
    pub fn add(&mut self, series: &mut Series, item: usize, entry: Entry) {
        let (slot, slots) = (usize::from(entry.slot), self.merges.len());
        if self.open.len() <= item * slots {
            self.open.resize((item + 1) * slots, NONE);
        }
        let open = &mut self.open[item * slots + slot];
        if open.period == entry.period && open.row != 0 {
            open.value = self.merges[slot].apply(open.value, entry.value);
        } else {
            let closed = std::mem::replace(open, entry);
            self.close(series, closed);
        }
    }

    pub fn finish(self, series: &mut [Series]) {
        for (series, open) in series.iter_mut().zip(self.open.chunks(self.merges.len().max(1))) {
            open.iter().for_each(|&entry| self.close(series, entry));
            self.merge(&mut series.entries);
        }
    }

    fn close(&self, Series { entries, .. }: &mut Series, entry: Entry) {
        if entry.row == 0 {
            return;
        }
        if entries.len() == entries.capacity() {
            self.merge(entries);
            entries.reserve_exact(entries.len() + ROOM);
        }
        entries.push(entry);
    }

    fn merge(&self, entries: &mut Vec<Entry>) {
        entries.sort_by_key(|entry| (entry.period, entry.slot));
        entries.dedup_by(|later, earlier| {
            let is_same = (later.period, later.slot) == (earlier.period, earlier.slot);
            if is_same {
                earlier.value =
                    self.merges[usize::from(later.slot)].apply(earlier.value, later.value);
            }
            is_same
        });
    }
}
