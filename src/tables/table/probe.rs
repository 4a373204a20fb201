//! A look at a table's first rows, to settle what its titles leave open.

use csv::StringRecord;

use super::header::Header;
use super::{Heading, Reading, Row, Table, is_nothing, numbers, records};

/// Enough to show what a column holds, and read in a millisecond.
pub const SAMPLED_ROWS: usize = 5_000;
/// Whole numbers that count up from 1 by chance are no rarity in a row this short.
const LONGEST_CHANCE_COUNT: usize = 4;

/// What the first row of a bare matrix is.
#[derive(Clone, Copy, PartialEq)]
pub enum FirstRow {
    Titles,
    Data,
}

impl Table {
    /// Visits rows while `visit` returns true. Faults are left for [`Table::for_each`] to report.
    pub fn probe(&self, mut visit: impl FnMut(&Row) -> bool) {
        let Ok(text) = self.source.reader() else { return };
        let (mut reader, mut record) =
            (records::reader(text, self.header.separator), StringRecord::new());
        while reader.read_record(&mut record).unwrap_or(false) {
            let number = records::row_number(&reader);
            let is_row = number > self.header.row
                && !records::is_blank(&record)
                && !self.header.is_repeated_in(&record);
            if is_row && !visit(&Row { table: self, record: &record, number }) {
                return;
            }
        }
    }

    /// The first fault that `find` sees in any row.
    pub fn check_rows(&self, find: impl Fn(&Row) -> Option<String>) -> Result<(), String> {
        let mut fault = None;
        self.probe(|row| {
            fault = find(row);
            fault.is_none()
        });
        fault.map_or(Ok(()), Err)
    }

    /// For a column of quantities that add up, where a merged cell would count once for each row.
    pub fn check_unmerged(&self, column: usize) -> Result<(), String> {
        if !self.is_sheet {
            return Ok(());
        }
        self.check_rows(|row| {
            let detail = "one quantity is merged over several rows; give each row its own";
            row.record.get(column)?.ends_with(records::REPEATED).then(|| row.fault(column, detail))
        })
    }

    /// What `take` makes of each of the first rows.
    pub fn sample<T>(&self, mut take: impl FnMut(&Row) -> T) -> Vec<T> {
        let mut taken = Vec::new();
        self.probe(|row| {
            taken.push(take(row));
            taken.len() < SAMPLED_ROWS
        });
        taken
    }

    /// The column's cells in the first few rows, without the empty ones.
    fn first_cells(&self, column: usize) -> impl Iterator<Item = &str> {
        let cells = self.header.below.iter().filter_map(move |row| row.get(column));
        cells.map(records::clean).filter(|cell| !is_nothing(cell))
    }

    /// The first of them.
    pub fn first(&self, column: usize) -> &str {
        self.first_cells(column).next().unwrap_or_default()
    }

    /// Whether at least half of them are numbers.
    pub fn may_hold_numbers(&self, column: usize) -> bool {
        let votes = self
            .first_cells(column)
            .map(|cell| if numbers::parse(cell).is_some() { 1 } else { -1 });
        votes.sum::<i32>() >= 0
    }

    /// If the first row is numbers that do not count the columns, it is data, and the columns get
    /// numbers as titles.
    pub fn allow_no_header(&mut self, given: Option<FirstRow>, reading: &Reading) {
        let cells = || self.header.record.iter().map(records::clean);
        if !cells().all(|cell| numbers::parse(cell).is_some()) {
            return;
        }
        let counts_from =
            |first| cells().zip(first..).all(|(cell, at): (_, u32)| cell == at.to_string());
        let meaning =
            given.unwrap_or_else(|| match [0, 1].into_iter().find(|&first| counts_from(first)) {
                Some(first) => self.settle_count(first, reading),
                None => FirstRow::Data,
            });
        if meaning == FirstRow::Data {
            let Header { record, row, below, .. } = &mut self.header;
            let titles: Vec<_> = (1..=record.len()).map(|at| at.to_string()).collect();
            let file = self.heading.file.clone();
            self.heading = Heading { file, names: titles.clone(), titles }.into();
            *row -= 1;
            below.insert(0, record.clone());
        }
    }

    /// pandas numbers its columns from 0. No tool writes a bare 1, 2, 3, but sales may run so.
    fn settle_count(&self, first: u32, reading: &Reading) -> FirstRow {
        let is_whole =
            |row: &Row| row.record.iter().all(|cell| records::clean(cell).parse::<i64>().is_ok());
        if self.header.record.len() > LONGEST_CHANCE_COUNT || self.sample(is_whole).contains(&false)
        {
            return FirstRow::Titles;
        }
        let (meaning, taken, other) = match first {
            0 => (FirstRow::Titles, "titles", "data"),
            _ => (FirstRow::Data, "data", "titles"),
        };
        reading.note(format_args!(
            "{}: the first row counts up from {first} and is taken as {taken}; if it is not, pass --first-row {other}",
            self.heading.file
        ));
        meaning
    }
}
