//! A table of results, and its formats.

pub mod workbook;

use std::io::{self, Write};

use serde_json::Value;

/// A column's title, and the pointer to its value in a reply.
pub type Column = (&'static str, &'static str);

pub struct Sheet {
    pub name: &'static str,
    pub titles: Vec<String>,
    /// Text, numbers and nulls.
    pub rows: Vec<Vec<Value>>,
}

/// The values at these columns' pointers.
pub fn cells<'a>(part: &'a Value, columns: &'a [Column]) -> impl Iterator<Item = Value> {
    columns.iter().map(|(_, pointer)| part.pointer(pointer).cloned().unwrap_or_default())
}

/// The entries of a reply's list, which may be absent.
pub fn entries<'a>(part: &'a Value, list: &str) -> &'a [Value] {
    part[list].as_array().map_or(&[], Vec::as_slice)
}

impl Sheet {
    /// A row for each part.
    pub fn of(name: &'static str, parts: &[Value], columns: &[Column]) -> Self {
        let rows = parts.iter().map(|part| cells(part, columns).collect()).collect();
        Self { name, titles: columns.iter().map(|(title, _)| (*title).into()).collect(), rows }
    }

    /// A row for each entry in each parent's `list`, after the parent's `key` column.
    pub fn nested(
        name: &'static str,
        (parents, key): (&[Value], Column),
        list: &str,
        columns: &[Column],
    ) -> Self {
        let mut sheet = Self::of(name, &[], &[&[key][..], columns].concat());
        for parent in parents {
            let row = |entry| cells(parent, &[key]).chain(cells(entry, columns)).collect();
            sheet.rows.extend(entries(parent, list).iter().map(row));
        }
        sheet
    }

    /// Drops those of the `optional` columns that hold nothing.
    pub fn without_empty(mut self, optional: &[Column]) -> Self {
        for column in (0..self.titles.len()).rev() {
            let is_optional = optional.iter().any(|(title, _)| *title == self.titles[column]);
            if is_optional && self.rows.iter().all(|row| row[column].is_null()) {
                self.titles.remove(column);
                self.rows.iter_mut().for_each(|row| _ = row.remove(column));
            }
        }
        self
    }

    pub fn write_separated(&self, out: &mut dyn Write, separator: u8) -> io::Result<()> {
        let mut writer = csv::WriterBuilder::new().delimiter(separator).from_writer(out);
        let rows = self.rows.iter().map(|row| row.iter().map(cell_text).collect());
        for row in std::iter::once(self.titles.clone()).chain(rows) {
            writer.write_record(row).map_err(|error| match error.into_kind() {
                csv::ErrorKind::Io(error) => error,
                other => io::Error::other(format!("{other:?}")),
            })?;
        }
        writer.flush()
    }

    /// An object for each row, without its empty cells.
    pub fn write_json_lines(&self, out: &mut dyn Write) -> io::Result<()> {
        for row in &self.rows {
            let filled = self.titles.iter().zip(row).filter(|(_, cell)| !cell.is_null());
            let fields: Vec<_> =
                filled.map(|(title, cell)| format!("\"{title}\":{cell}")).collect();
            writeln!(out, "{{{}}}", fields.join(","))?;
        }
        Ok(())
    }
}

fn cell_text(cell: &Value) -> String {
    match cell {
        Value::Null => String::new(),
        Value::Number(number) => number.as_f64().unwrap_or_default().to_string(),
        Value::String(text) => {
            // A spreadsheet would run it as a formula, and a terminal would obey its controls.
            let text = text.replace(char::is_control, " ");
            if text.trim_start().starts_with(['=', '+', '-', '@']) {
                format!("'{text}")
            } else {
                text
            }
        }
        other => other.to_string(),
    }
}
