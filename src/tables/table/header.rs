//! Finds a table's separator and header row, and columns by their names.

use std::io::Read;

use csv::StringRecord;

use super::numbers::narrow;
use super::source::Source;
use super::{Reading, key, records, stacked};
use crate::api::faults::excerpt;

/// The header is looked for in this many rows that are not empty.
const SEARCHED_ROWS: usize = 30;
/// Enough that one odd cell does not decide what a column holds.
const KEPT_ROWS: usize = 7;
const SEARCHED_BYTES: u64 = 4 << 20;
pub const MAX_COLUMNS: usize = 16_384;

/// Tells whether a reader has a use for the column with this title.
pub type Vocabulary<'a> = &'a dyn Fn(&str) -> bool;

/// A name without its case, spacing and punctuation: `On Hand` and `on_hand` are one.
pub fn simplified(name: &str) -> String {
    letters(name).collect()
}

fn letters(name: &str) -> impl Iterator<Item = char> {
    name.chars().map(narrow).filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase)
}

pub fn is_among(title: &str, names: &[&str]) -> bool {
    let title = simplified(title);
    names.iter().any(|name| letters(name).eq(title.chars()))
}

/// The row that looks most like a header.
#[derive(Default)]
pub struct Header {
    pub separator: u8,
    pub row: u32,
    pub record: StringRecord,
    /// Whether rows above it hold anything.
    pub has_title: bool,
    /// The first rows under it.
    pub below: Vec<StringRecord>,
    /// Its known names, and its cells that are not empty.
    pub score: (usize, usize),
}

impl Header {
    pub fn find(source: &Source, reading: &Reading, knows: Vocabulary) -> Self {
        let is_known = |title: &&str| {
            knows(title) || reading.renamings.iter().any(|each| is_among(title, &[&each.header]))
        };
        let mut best = Self::default();
        for separator in *b",;\t|" {
            let Ok(reader) = source.reader() else { continue };
            let mut reader = records::reader(reader.take(SEARCHED_BYTES), separator);
            let mut rows = Vec::new();
            let mut record = StringRecord::new();
            while rows.len() < SEARCHED_ROWS && reader.read_record(&mut record).unwrap_or(false) {
                if !records::is_blank(&record) && !record[0].starts_with("sep=") {
                    rows.push((records::row_number(&reader), record.clone()));
                }
            }
            stacked::join(&mut rows);
            for (index, (row, record)) in rows.iter().enumerate() {
                let titles = || record.iter().map(records::clean).filter(|cell| !cell.is_empty());
                let score = (titles().take(50).filter(is_known).count(), titles().count());
                if score > best.score {
                    let below =
                        rows[index + 1..].iter().take(KEPT_ROWS).map(|row| row.1.clone()).collect();
                    let (row, record, has_title) = (*row, record.clone(), index > 0);
                    best = Self { separator, row, record, has_title, below, score };
                }
            }
        }
        best
    }

    /// As where files were joined. A header of numbers alone may equal a row by chance.
    #[inline]
    pub fn is_repeated_in(&self, record: &StringRecord) -> bool {
        self.score.0 > 0 && record.as_slice() == self.record.as_slice()
    }
}

/// A table's file and columns: all that a message needs to point into it.
#[derive(Default)]
pub struct Heading {
    pub file: String,
    /// As the file has them.
    pub titles: Vec<String>,
    /// After `--column`. Empty for a column that is left out.
    pub names: Vec<String>,
}

impl Heading {
    pub fn new(file: String, header: &StringRecord, reading: &Reading) -> Self {
        let titles: Vec<_> = header.iter().map(|cell| records::clean(cell).to_owned()).collect();
        let renaming = |title: &str| {
            reading.renamings.iter().find(|renaming| is_among(title, &[&renaming.header]))
        };
        let taken: Vec<_> = titles.iter().filter_map(|title| renaming(title)).collect();
        taken.iter().for_each(|renaming| _ = renaming.used.set(()));
        let name = |title: &String| {
            let mut hidden = reading.ignored.iter().chain(taken.iter().map(|each| &each.name));
            let is_index = ["Unnamed: ", "__index_level_"].iter().any(|s| title.starts_with(s));
            match renaming(title) {
                Some(renaming) => renaming.name.clone(),
                None if is_index || hidden.any(|other| is_among(title, &[other])) => String::new(),
                None => title.clone(),
            }
        };
        let heading = Self { names: titles.iter().map(name).collect(), file, titles };
        if reading.is_by_location { key::by_location(heading) } else { heading }
    }

    pub fn all(&self, names: &[&str]) -> Vec<usize> {
        (0..self.names.len()).filter(|&column| is_among(&self.names[column], names)).collect()
    }

    /// The column with the first of these names, or else the only one with any of the others.
    pub fn find(&self, names: &[&str]) -> Result<Option<usize>, String> {
        let mut found = self.all(&names[..1]);
        if found.is_empty() {
            found = self.all(names);
        }
        match found[..] {
            [] => Ok(None),
            [column] => Ok(Some(column)),
            [first, second, ..] if is_among(&self.titles[first], &[&self.titles[second]]) => Err(
                format!("{}: two columns are called {}; remove one", self.file, self.list([first])),
            ),
            [first, ..] => Err(format!(
                "{}: each of {} could be {name}; choose one, as in --column {name}=\"{}\"",
                self.file,
                self.list(found),
                self.titles[first],
                name = names[0],
            )),
        }
    }

    /// `others` count only where none of `names` is there.
    pub fn find_or(&self, names: &[&str], others: &[&str]) -> Result<Option<usize>, String> {
        match self.find(names)? {
            None if !others.is_empty() => self.find(&[&names[..1], others].concat()),
            found => Ok(found),
        }
    }

    /// The column with the earliest of these names, where any of them would do.
    pub fn best(&self, names: &[&str]) -> Option<usize> {
        let found = self.all(names);
        let column =
            |name: &&str| found.iter().copied().find(|&at| is_among(&self.names[at], &[name]));
        names.iter().find_map(column)
    }

    pub fn require(&self, names: &[&str]) -> Result<usize, String> {
        self.find(names)?.ok_or_else(|| self.lacks(names[0]))
    }

    pub fn lacks(&self, name: &str) -> String {
        let titles = self.list(0..self.titles.len());
        format!(
            "{}: there is no column {name} among {titles}; add it, or name it with --column {name}=HEADER",
            self.file
        )
    }

    pub fn list(&self, columns: impl IntoIterator<Item = usize>) -> String {
        let titles: Vec<_> =
            columns.into_iter().map(|at| format!("\"{}\"", self.titles[at])).collect();
        excerpt(&titles.join(", "), 300)
    }

    pub fn place(&self, row: u32, column: Option<usize>) -> String {
        match column.and_then(|column| self.titles.get(column)) {
            Some(title) => format!("{}, row {row}, column {}", self.file, excerpt(title, 60)),
            None => format!("{}, row {row}", self.file),
        }
    }
}
