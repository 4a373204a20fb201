//! Writes a sheet's cells as CSV, and fills in those that a merge covers.

use std::collections::BTreeMap;

use super::damaged;
use crate::tables::table::records::{MERGED, REPEATED};
use crate::tables::table::{Limits, numbers};

const MAX_ROWS: u32 = 1 << 20;
const MAX_COLUMNS: u32 = 1 << 14;

/// A row and a column.
type Position = (u32, u32);

struct Merge {
    value: String,
    first_column: u32,
    end: Position,
}

#[derive(Default)]
pub struct SheetText {
    limits: Limits,
    text: String,
    at: Position,
    /// By the next cell that each covers.
    merges: BTreeMap<Position, Merge>,
    /// These two count the earlier sheets too.
    cells: u64,
    bytes: usize,
}

impl SheetText {
    pub fn new(limits: Limits) -> Self {
        Self { limits, ..Self::default() }
    }

    pub fn add(&mut self, at: Position, value: &str) -> Result<(), String> {
        self.fill_merges_before(at)?;
        if let Some(merge) = self.merges.remove(&at) {
            self.advance(at, merge);
        }
        self.write(at, value)
    }

    /// The value holds for each row. Across columns, text is a caption, and a number may be a sum.
    pub fn merge(&mut self, start: Position, end: Position, mut value: String, is_number: bool) {
        if is_number || numbers::parse(value.trim_matches('"')).is_some() {
            value.push(REPEATED);
        }
        let end = if is_number { end } else { (end.0, start.1) };
        self.advance(start, Merge { value, first_column: start.1, end });
    }

    /// The sheet ends with the last row that has a cell of its own.
    pub fn finish(&mut self) -> Result<String, String> {
        self.fill_merges_before((self.at.0 + 1, 0))?;
        (self.at, self.merges) = Default::default();
        Ok(std::mem::take(&mut self.text))
    }

    fn advance(&mut self, (row, column): Position, merge: Merge) {
        if column < merge.end.1 {
            self.merges.insert((row, column + 1), merge);
        } else if row < merge.end.0 {
            self.merges.insert((row + 1, merge.first_column), merge);
        }
    }

    fn fill_merges_before(&mut self, end: Position) -> Result<(), String> {
        while let Some(next) = self.merges.first_entry().filter(|next| *next.key() < end) {
            let (at, merge) = next.remove_entry();
            self.write(at, if at.1 == merge.first_column { &merge.value } else { MERGED })?;
            self.advance(at, merge);
        }
        Ok(())
    }

    fn write(&mut self, (row, column): Position, value: &str) -> Result<(), String> {
        let is_behind = (row, column) <= self.at && !self.text.is_empty();
        if is_behind || row >= MAX_ROWS || column >= MAX_COLUMNS {
            return Err(damaged("a cell is out of place"));
        }
        let (breaks, commas) =
            (row - self.at.0, column - if row == self.at.0 { self.at.1 } else { 0 });
        self.cells += u64::from(commas) + u64::from(breaks > 0 || self.text.is_empty());
        self.bytes += (breaks + commas) as usize + value.len();
        self.limits.check_cells(self.cells)?;
        self.limits.check_bytes(self.bytes)?;
        self.text.extend((0..breaks).map(|_| '\n').chain((0..commas).map(|_| ',')));
        self.text.push_str(value);
        self.at = (row, column);
        Ok(())
    }
}
