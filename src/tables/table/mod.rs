//! Tables as people save them: any common separator, encoding and spelling, or a workbook.

pub mod dates;
mod header;
mod identity;
pub mod key;
mod limits;
mod numbers;
mod options;
mod parquet;
mod probe;
mod records;
mod source;
mod stacked;
mod workbook;

use std::sync::{Arc, OnceLock};

use csv::StringRecord;
use header::{Header, MAX_COLUMNS, Vocabulary};
pub use header::{Heading, is_among, simplified};
pub use limits::Limits;
use numbers::Evidence;
pub use numbers::{CURRENCIES, Mark};
pub use options::{Reading, Renaming, encoding};
pub use probe::FirstRow;
pub use records::{Row, check_mark, is_nothing, read_number, yes_or_no};
pub use source::{Content, Source};

use super::{Input, Listener};

/// Once a row proves a decimal mark, this many more may contradict it.
const EVIDENCE_ROWS: usize = 1_000;

pub struct Table {
    pub heading: Arc<Heading>,
    source: Source,
    header: Header,
    is_sheet: bool,
    limits: Limits,
    listener: Arc<dyn Listener>,
    decimal: OnceLock<Option<Mark>>,
    /// The columns that are read as numbers. No other says anything about the decimal mark.
    numeric: OnceLock<Vec<usize>>,
}

/// The text of a JSON file, in any encoding that a table may have.
pub fn read_text(input: &Input, reading: &Reading) -> Result<String, String> {
    let file = input.name();
    match Content::load(input, reading)? {
        Content::Text(text) => text.into_text().map_err(|why| format!("cannot read {file}: {why}")),
        Content::Workbook(_) => Err(format!("{file} is a workbook; give a JSON file here")),
        Content::Converted(_) => Err(format!("{file} is a table; give a JSON file here")),
    }
}

impl Table {
    pub fn open(input: &Input, reading: &Reading, knows: Vocabulary) -> Result<Self, String> {
        Self::from_content(Content::load(input, reading)?, input, reading, knows)
    }

    pub fn from_content(
        content: Content,
        input: &Input,
        reading: &Reading,
        knows: Vocabulary,
    ) -> Result<Self, String> {
        let table = match content {
            Content::Text(source) if source.start().starts_with(['{', '<']) => {
                return Err(format!("{} is not a table; save it as CSV or xlsx", input.name()));
            }
            Content::Text(source) => Self::new(source, input.name(), reading, knows),
            Content::Converted(source) => {
                let decimal = reading.decimal.or(Some(Mark::Point)).into();
                Self { decimal, ..Self::new(source, input.name(), reading, knows) }
            }
            Content::Workbook(bytes) => Self::best_sheet(&bytes, input, reading, knows)?,
        };
        let (file, header) = (&table.heading.file, &table.header);
        if header.record.is_empty() {
            return Err(format!("{file} is empty; it needs a header and at least one row"));
        }
        if header.record.len() > MAX_COLUMNS {
            return Err(format!("{file} has over {MAX_COLUMNS} columns; put the values in rows"));
        }
        for (column, title) in table.heading.titles.iter().enumerate() {
            let place = || table.heading.place(header.row, Some(column));
            if title == records::UNCALCULATED {
                check_mark(title).map_err(|why| format!("{}: {why}", place()))?;
            }
        }
        if header.has_title && header.score.0 > 0 {
            reading.note(format_args!(
                "{file}: the header is row {}; what is above is left out",
                header.row
            ));
        }
        Ok(table)
    }

    fn new(source: Source, file: String, reading: &Reading, knows: Vocabulary) -> Self {
        let header = Header::find(&source, reading, knows);
        let heading = Arc::new(Heading::new(file, &header.record, reading));
        let decimal = reading.decimal.map_or_else(OnceLock::new, |mark| Some(mark).into());
        let (listener, numeric) = (Arc::clone(&reading.listener), OnceLock::new());
        let limits = reading.limits;
        Self { heading, source, header, is_sheet: false, limits, listener, decimal, numeric }
    }

    /// The sheet with the most columns that the reader knows.
    fn best_sheet(
        bytes: &[u8],
        input: &Input,
        reading: &Reading,
        knows: Vocabulary,
    ) -> Result<Self, String> {
        let (wanted, limits) = (input.sheet.as_deref(), reading.limits);
        let sheets = std::panic::catch_unwind(|| workbook::sheets(bytes, wanted, limits))
            .unwrap_or_else(|_| Err("the workbook is damaged; save it again".into()))
            .map_err(|detail| format!("{}: {detail}", input.name()))?;
        let filled = sheets.iter().filter(|sheet| !sheet.text.is_empty());
        reading.listener.found_sheets(filled.map(|sheet| sheet.name.clone()).collect());
        let tables = sheets.into_iter().map(|sheet| {
            let file = format!("{}#{}", input.file, sheet.name);
            let table = Self::new(Source::Text(sheet.text), file, reading, knows);
            Self { is_sheet: true, decimal: reading.decimal.or(sheet.decimal).into(), ..table }
        });
        let mut tables: Vec<_> = tables.collect();
        let rank = |table: &Self| (!table.header.below.is_empty(), table.header.score.0);
        let best = tables.iter().map(rank).max();
        tables.retain(|table| Some(rank(table)) == best);
        if tables.len() > 1 {
            let files: Vec<_> = tables.iter().map(|table| table.heading.file.as_str()).collect();
            return Err(format!(
                "several sheets could be the table; name one: {}",
                files.join(" or ")
            ));
        }
        Ok(tables.remove(0))
    }

    /// Comes before any number is read.
    pub fn set_numeric(&self, columns: impl IntoIterator<Item = usize>) {
        _ = self.numeric.set(columns.into_iter().collect());
    }

    /// The decimal mark that the file's numbers prove. Without any proof, commas between the cells
    /// imply the point.
    pub fn decimal(&self) -> Option<Mark> {
        *self.decimal.get_or_init(|| {
            let columns = self.numeric.get().map_or(&[][..], Vec::as_slice);
            let mut reader = records::reader(self.source.reader().ok()?, self.header.separator);
            let (mut evidence, mut record, mut since) =
                (Evidence::default(), StringRecord::new(), 0);
            while since < EVIDENCE_ROWS && reader.read_record(&mut record).ok()? {
                if records::row_number(&reader) > self.header.row {
                    let cells = columns.iter().filter_map(|&column| record.get(column));
                    cells.for_each(|cell| evidence.add(records::clean(cell)));
                    since += usize::from(!evidence.is_empty());
                }
            }
            let is_implied = evidence.is_empty() && self.header.separator == b',';
            evidence.mark().or(is_implied.then_some(Mark::Point))
        })
    }

    /// Visits the rows under the header. It passes over empty rows, `#` comments, repeats of the
    /// header and a last row of totals.
    pub fn for_each(
        &self,
        mut visit: impl FnMut(&Row) -> Result<(), String>,
    ) -> Result<(), String> {
        let file = &self.heading.file;
        let text = self.source.reader().map_err(|error| format!("cannot read {file}: {error}"))?;
        let mut reader = records::reader(text, self.header.separator);
        let progress = self.listener.progress(file, self.source.size());
        let (mut record, mut total) = (StringRecord::new(), None::<(StringRecord, u32)>);
        let (mut previous, mut visited, mut cells) = (0, 0_u64, 0);
        let width = self.header.record.len();
        while reader.read_record(&mut record).map_err(|why| format!("cannot read {file}: {why}"))? {
            let number = records::row_number(&reader);
            if number - previous > 1 {
                self.check_quotes(&record, number)?;
            }
            previous = number;
            let Some(first) = record.iter().map(records::clean).find(|cell| !cell.is_empty())
            else {
                continue;
            };
            let is_comment = record.len() == 1 && first.starts_with("# ");
            if number <= self.header.row || is_comment || self.header.is_repeated_in(&record) {
                continue;
            }
            cells += record.len().max(width) as u64;
            self.limits
                .check_cells(cells + width as u64)
                .map_err(|why| format!("{file}: {why}"))?;
            if let Some((record, number)) = total.take() {
                visit(&Row { table: self, record: &record, number })?;
            }
            if visited > 0 && is_total(first) {
                total = Some((record.clone(), number));
                continue;
            }
            visit(&Row { table: self, record: &record, number })?;
            visited += 1;
            if visited % 4096 == 0 {
                progress(reader.position().byte());
                if self.listener.is_stopped() {
                    return Err(format!("the reading of {file} was stopped"));
                }
            }
        }
        drop(progress);
        if let Some((_, row)) = total {
            self.listener
                .note(format!("{file}, row {row}: taken for a row of totals, and left out"));
        }
        Ok(())
    }

    pub fn check_has_rows(&self) -> Result<(), String> {
        match self.header.below.is_empty() {
            true => Err(format!("{} has a header but no rows; export it again", self.heading.file)),
            false => Ok(()),
        }
    }

    /// A quote that is never closed would swallow the rows after it.
    #[cold]
    fn check_quotes(&self, record: &StringRecord, last_row: u32) -> Result<(), String> {
        let separators = |line: &str| line.bytes().filter(|&b| b == self.header.separator).count();
        let is_row = |line: &str| separators(line) + 1 >= self.header.record.len();
        let Some(column) = record.iter().position(|cell| cell.lines().skip(1).any(is_row)) else {
            return Ok(());
        };
        let breaks = record.as_slice().matches('\n').count() as u32;
        let row = last_row - breaks + u32::from(record.as_slice().ends_with('\n'));
        let place = self.heading.place(row, Some(column));
        Err(format!("{place}: a quote opens here and takes in the next rows; close or remove it"))
    }
}

#[inline]
pub fn is_total(cell: &str) -> bool {
    let word = cell.strip_suffix(':').unwrap_or(cell);
    ["total", "totals", "grand total", "sum"].iter().any(|total| word.eq_ignore_ascii_case(total))
}
