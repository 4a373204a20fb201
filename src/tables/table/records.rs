//! The rows of CSV text, and the cells of a row.

use std::fmt::Display;
use std::io::{Chain, Read};

use csv::{ReaderBuilder, StringRecord, Terminator};

use super::Table;
use super::numbers::{self, Mark, Number};
use crate::api::faults::excerpt;
use crate::wording::counted;

pub type Reader<R> = csv::Reader<Chain<R, &'static [u8]>>;

/// Every record ends at a line feed, so that the reader's count of lines gives its row. A carriage
/// return goes with the other space around a cell.
pub fn reader<R: Read>(text: R, separator: u8) -> Reader<R> {
    let mut builder = ReaderBuilder::new();
    builder.has_headers(false).flexible(true).buffer_capacity(1 << 16);
    builder.delimiter(separator).terminator(Terminator::Any(b'\n'));
    builder.from_reader(text.chain(&b"\n"[..]))
}

/// The row of the record that was just read.
pub fn row_number<R: Read>(reader: &Reader<R>) -> u32 {
    u32::try_from(reader.position().line() - 1).unwrap_or(u32::MAX)
}

/// A cell without the space around it, or the `="..."` that keeps leading zeros in a spreadsheet.
#[inline]
pub fn clean(cell: &str) -> &str {
    let is_bare = |byte: &u8| (b'#'..=b'z').contains(byte);
    let bytes = cell.as_bytes();
    if bytes.first().is_some_and(is_bare) && bytes.last().is_some_and(is_bare) {
        return cell;
    }
    let cell = cell.trim_matches(|c: char| {
        c.is_whitespace() || c == REPEATED || "\u{feff}\u{200b}\u{1a}\0".contains(c)
    });
    let quoted = cell.strip_prefix("=\"").or_else(|| cell.strip_prefix('"'));
    quoted
        .and_then(|rest| rest.strip_suffix('"'))
        .filter(|text| !text.contains('"'))
        .unwrap_or(cell)
}

#[inline]
pub fn is_blank(record: &StringRecord) -> bool {
    record.iter().all(|cell| clean(cell).is_empty())
}

/// What R, pandas and databases write for an empty cell.
pub fn is_nothing(text: &str) -> bool {
    ["", "na", "n/a", "nan", "null", "none"].iter().any(|word| text.eq_ignore_ascii_case(word))
}

pub fn yes_or_no(text: &str) -> Option<bool> {
    let is = |words: [&str; 5]| words.iter().any(|word| text.eq_ignore_ascii_case(word));
    let is_yes = is(["1", "true", "yes", "y", "t"]);
    (is_yes || is(["0", "false", "no", "n", "f"])).then_some(is_yes)
}

/// In a workbook's text, these stand for cells that look filled and hold no value.
pub const UNCALCULATED: &str = "#FORMULA!";
pub const MERGED: &str = "#MERGED!";
/// It follows a number in the further rows of its merged cell, and [`clean`] drops it.
pub const REPEATED: char = '\u{2060}';

#[inline]
pub fn check_mark(text: &str) -> Result<(), &'static str> {
    match text {
        UNCALCULATED => Err(
            "the formula has no stored result; open the workbook in a spreadsheet, let it recalculate, and save it",
        ),
        MERGED => Err("one number is merged across columns; give each column its own"),
        _ => Ok(()),
    }
}

pub struct Row<'a> {
    pub table: &'a Table,
    pub record: &'a StringRecord,
    pub number: u32,
}

impl<'a> Row<'a> {
    #[inline]
    pub fn text(&self, column: usize) -> &'a str {
        clean(self.record.get(column).unwrap_or_default())
    }

    /// The text of a cell that must not be empty.
    #[inline]
    pub fn filled(&self, column: usize) -> Result<&'a str, String> {
        match self.text(column) {
            "" => Err(self.fault(column, "the cell is empty; fill it in")),
            text => check_mark(text).map(|()| text).map_err(|why| self.fault(column, why)),
        }
    }

    /// `None` for an empty cell.
    #[inline]
    pub fn number(&self, column: usize) -> Result<Option<f64>, String> {
        let text = self.text(column);
        match numbers::plain(text, || self.table.decimal()) {
            None if is_nothing(text) => Ok(None),
            None => read_number(text, || self.table.decimal())
                .map(Some)
                .map_err(|detail| self.fault(column, detail)),
            number => Ok(number),
        }
    }

    #[cold]
    pub fn fault(&self, column: usize, detail: impl Display) -> String {
        format!("{}: {detail}", self.table.heading.place(self.number, Some(column)))
    }

    /// A row of another length than the header may have its cells in the wrong columns.
    #[inline]
    pub fn check_length(&self) -> Result<(), String> {
        let (cells, width) = (self.record.len(), self.table.heading.titles.len());
        if cells == width || self.table.is_sheet {
            return Ok(());
        }
        let titles = &self.table.heading.titles;
        let is_sound = titles.iter().skip(cells).all(String::is_empty)
            && (width..cells).all(|column| self.text(column).is_empty());
        if is_sound {
            return Ok(());
        }
        Err(format!(
            "{}: the row has {} and the header {width}; give each column one cell, in quotes if it holds the separator",
            self.table.heading.place(self.number, None),
            counted(cells, "cell")
        ))
    }
}

/// `decimal` is asked only where the spelling leaves it open.
pub fn read_number(text: &str, decimal: impl FnOnce() -> Option<Mark>) -> Result<f64, String> {
    check_mark(text)?;
    match numbers::parse(text) {
        Some(Number::Certain(value, _)) => Ok(value),
        Some(Number::Either { point, comma }) => match decimal() {
            Some(Mark::Point) => Ok(point),
            Some(Mark::Comma) => Ok(comma),
            None => Err(format!(
                "\"{text}\" may be {point} or {comma}, and the other numbers do not settle it; pass --decimal point or --decimal comma"
            )),
        },
        None => Err(format!("\"{}\" is not a number; write one such as 12.5", excerpt(text, 40))),
    }
}
