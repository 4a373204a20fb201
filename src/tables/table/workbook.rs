//! The sheets of an xlsx workbook, as CSV text with the same row numbers.

use std::io::Cursor;

use calamine::{DataRef, Reader, SheetType, SheetVisible, Xlsx, XlsxError};

use super::numbers::{self, Evidence, Mark, Number};
use super::source::MAX_HELD_BYTES;

const MAX_ROWS: u32 = 1 << 20;
const MAX_COLUMNS: u32 = 1 << 14;

pub struct Sheet {
    pub name: String,
    pub text: String,
    /// What the numbers that are stored as text prove.
    pub decimal: Option<Mark>,
}

/// The sheet called `wanted`, or else all that are visible.
pub fn sheets(bytes: &[u8], wanted: Option<&str>) -> Result<Vec<Sheet>, String> {
    let damaged = |error| format!("it cannot be read as xlsx ({error}); save it as xlsx or CSV");
    let mut book = Xlsx::new(Cursor::new(bytes)).map_err(damaged)?;
    let chosen = book.sheets_metadata().iter().filter(|sheet| match wanted {
        Some(wanted) => sheet.name.to_lowercase() == wanted.to_lowercase(),
        None => sheet.visible == SheetVisible::Visible && sheet.typ == SheetType::WorkSheet,
    });
    let names: Vec<_> = chosen.map(|sheet| sheet.name.clone()).collect();
    if names.is_empty() {
        return Err(format!("there is no such sheet; it has {}", book.sheet_names().join(", ")));
    }
    names.into_iter().map(|name| read(&mut book, name).map_err(damaged)).collect()
}

fn read(book: &mut Xlsx<Cursor<&[u8]>>, name: String) -> Result<Sheet, XlsxError> {
    let mut cells = book.worksheet_cells_reader(&name)?;
    let (mut text, mut at, mut evidence) = (String::new(), (0, 0), Evidence::default());
    while let Some((cell, style)) = cells.next_cell_with_style_id()? {
        let value = match cell.get_value() {
            DataRef::Empty => continue,
            DataRef::Int(number) => number.to_string(),
            DataRef::Float(number) => {
                let style = cells.styles().get(style);
                let format = style.and_then(|style| style.number_format.as_ref());
                number_text(*number, format.map_or("", |format| &format.format_code))
            }
            DataRef::Bool(value) => value.to_string(),
            DataRef::Error(error) => error.to_string(),
            DataRef::DateTimeIso(value) | DataRef::DurationIso(value) => value.clone(),
            DataRef::DateTime(moment) => {
                let (year, month, day, ..) = moment.to_ymd_hms_milli();
                format!("{year}-{month:02}-{day:02}")
            }
            DataRef::String(value) => quoted(value, &mut evidence),
            DataRef::SharedString(value) => quoted(value, &mut evidence),
        };
        let (row, column) = cell.get_position();
        if (row, column) < at || row >= MAX_ROWS || column >= MAX_COLUMNS {
            return Err(XlsxError::Unexpected("a cell is out of place"));
        }
        if text.len() > MAX_HELD_BYTES {
            return Err(XlsxError::Unexpected("a sheet holds over 1 GiB"));
        }
        text.extend((at.0..row).map(|_| '\n'));
        text.extend((if row == at.0 { at.1 } else { 0 }..column).map(|_| ','));
        text.push_str(&value);
        at = (row, column);
    }
    drop(cells);
    Ok(Sheet { name, text, decimal: evidence.mark() })
}

fn quoted(value: &str, evidence: &mut Evidence) -> String {
    evidence.add(value);
    format!("\"{}\"", value.replace('"', "\"\"").replace(['\r', '\n'], " "))
}

fn number_text(number: f64, format: &str) -> String {
    // An id such as 00123 is often the number 123 in the format 00000.
    if number.fract() == 0.0 && format.bytes().all(|byte| byte == b'0') {
        return format!("{number:0width$}", width = format.len());
    }
    let text = number.to_string();
    // A fourth decimal keeps 1.234 from being taken for a thousand.
    if matches!(numbers::parse(&text), Some(Number::Either { .. })) { text + "0" } else { text }
}
