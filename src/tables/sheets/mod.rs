//! A table of results, and its formats.

mod cell;
pub mod parquet;
pub mod workbook;

use std::io::{self, Write};

pub use cell::{Cell, to_json, word};

pub struct Sheet {
    pub name: &'static str,
    pub titles: Vec<String>,
    pub rows: Vec<Vec<Cell>>,
}

/// A sheet with a row for each part of a reply, made column by column.
pub struct Columns<Part> {
    parts: Vec<Part>,
    sheet: Sheet,
}

impl<Part: Copy> Columns<Part> {
    pub fn of(parts: impl IntoIterator<Item = Part>) -> Self {
        let parts: Vec<_> = parts.into_iter().collect();
        let rows = vec![Vec::new(); parts.len()];
        Self { parts, sheet: Sheet { name: "", titles: Vec::new(), rows } }
    }

    pub fn column<C: Into<Cell>>(mut self, title: &str, cell: impl Fn(Part) -> C) -> Self {
        self.sheet.titles.push(title.into());
        for (row, &part) in self.sheet.rows.iter_mut().zip(&self.parts) {
            row.push(cell(part).into());
        }
        self
    }

    /// A column that is there only if some row has a value for it.
    pub fn optional<C: Into<Cell>>(self, title: &str, cell: impl Fn(Part) -> Option<C>) -> Self {
        let is_filled = self.parts.iter().any(|&part| cell(part).is_some());
        if is_filled { self.column(title, cell) } else { self }
    }

    /// Adds columns that several sheets have.
    pub fn with(self, add: impl FnOnce(Self) -> Self) -> Self {
        add(self)
    }

    pub fn named(self, name: &'static str) -> Sheet {
        Sheet { name, ..self.sheet }
    }
}

impl<'a, Parent, Entry> Columns<(&'a Parent, &'a Entry)> {
    /// A row for each entry of each parent.
    pub fn nested(parents: &'a [Parent], entries: impl Fn(&'a Parent) -> &'a [Entry]) -> Self {
        let pairs = |parent| entries(parent).iter().map(move |entry| (parent, entry));
        Self::of(parents.iter().flat_map(pairs))
    }
}

impl Sheet {
    pub fn write_separated(&self, out: &mut dyn Write, separator: u8) -> io::Result<()> {
        let mut writer = csv::WriterBuilder::new().delimiter(separator).from_writer(out);
        let rows = self.rows.iter().map(|row| row.iter().map(Cell::text).collect());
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
            let filled = self.titles.iter().zip(row).filter(|(_, cell)| **cell != Cell::Empty);
            let fields: Vec<_> =
                filled.map(|(title, cell)| format!("\"{title}\":{}", to_json(cell))).collect();
            writeln!(out, "{{{}}}", fields.join(","))?;
        }
        Ok(())
    }
}
