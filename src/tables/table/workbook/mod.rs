//! The sheets of an xlsx workbook, as CSV text with the same row numbers.

mod archive;
mod text;

use std::collections::{HashMap, HashSet};
use std::io::Cursor;

use archive::Survey;
use calamine::{DataRef, Reader, SheetType, SheetVisible, Xlsx, XlsxError};
use text::SheetText;

use super::Limits;
use super::numbers::{self, Evidence, Mark, Number};
use super::records::UNCALCULATED;

type Book<'a> = Xlsx<Cursor<&'a [u8]>>;

pub struct Sheet {
    pub name: String,
    pub text: String,
    /// What the numbers that are stored as text prove.
    pub decimal: Option<Mark>,
}

/// The sheet called `wanted`, or else all that are visible.
pub fn sheets(bytes: &[u8], wanted: Option<&str>, limits: Limits) -> Result<Vec<Sheet>, String> {
    let survey = Survey::of(bytes, limits)?;
    let mut book = Xlsx::new(Cursor::new(bytes)).map_err(damaged)?;
    let chosen = book.sheets_metadata().iter().filter(|sheet| match wanted {
        Some(wanted) => sheet.name.to_lowercase() == wanted.to_lowercase(),
        None => sheet.visible == SheetVisible::Visible && sheet.typ == SheetType::WorkSheet,
    });
    let names: Vec<_> = chosen.map(|sheet| sheet.name.clone()).collect();
    if names.is_empty() {
        return Err(format!("there is no such sheet; it has {}", book.sheet_names().join(", ")));
    }
    // The sheets share the limits.
    let mut text = SheetText::new(limits);
    names.into_iter().map(|name| read(&mut book, name, &survey, &mut text)).collect()
}

fn damaged(error: impl std::fmt::Display) -> String {
    format!("it cannot be read as xlsx ({error}); save it as xlsx or CSV")
}

/// The formulas that a program wrote and no spreadsheet has worked out. Such a program leaves the
/// result empty, or writes 0 and asks for the workbook to be recalculated when it is opened.
fn uncalculated(
    book: &mut Book,
    name: &str,
    survey: &Survey,
) -> Result<HashSet<(u32, u32)>, XlsxError> {
    let (mut cells, mut found) = (book.worksheet_cells_reader(name)?, HashSet::new());
    while let Some(cell) = cells.next_cell_with_formula_metadata()? {
        let is_missing = match &cell.value {
            DataRef::Empty => true,
            DataRef::Float(number) => survey.awaits_calculation && *number == 0.0,
            DataRef::DateTime(moment) => survey.awaits_calculation && moment.as_f64() == 0.0,
            DataRef::String(text) => survey.awaits_calculation && text.is_empty(),
            _ => false,
        };
        if is_missing && cell.formula.is_some() {
            found.insert(cell.pos);
        }
    }
    Ok(found)
}

fn read(
    book: &mut Book,
    name: String,
    survey: &Survey,
    text: &mut SheetText,
) -> Result<Sheet, String> {
    let (mut merges, mut formulas) = (HashMap::new(), HashSet::new());
    if survey.has_merges {
        let areas = book.merge_cells_by_sheet_name(&name).map_err(damaged)?;
        merges.extend(areas.into_iter().map(|area| (area.start, area.end)));
    }
    if survey.has_formulas {
        formulas = uncalculated(book, &name, survey).map_err(damaged)?;
    }
    let mut cells = book.worksheet_cells_reader(&name).map_err(damaged)?;
    let mut evidence = Evidence::default();
    while let Some((cell, style)) = cells.next_cell_with_style_id().map_err(damaged)? {
        let at = cell.get_position();
        let value = match cell.get_value() {
            _ if formulas.contains(&at) => UNCALCULATED.into(),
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
                let (year, month, day, hour, minute, ..) = moment.to_ymd_hms_milli();
                let day = format!("{year}-{month:02}-{day:02}");
                if (hour, minute) == (0, 0) { day } else { format!("{day} {hour:02}:{minute:02}") }
            }
            DataRef::String(value) => quoted(value, &mut evidence),
            DataRef::SharedString(value) => quoted(value, &mut evidence),
        };
        text.add(at, &value)?;
        if let Some(&end) = merges.get(&at) {
            let is_number = matches!(cell.get_value(), DataRef::Int(_) | DataRef::Float(_));
            text.merge(at, end, value, is_number);
        }
    }
    Ok(Sheet { name, text: text.finish()?, decimal: evidence.mark() })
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
