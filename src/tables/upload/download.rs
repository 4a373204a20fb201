//! Sheets that a client has put together, as a file from the command line's writer.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::api::faults::{At, Faults, excerpt};
use crate::api::json;
use crate::api::problem::{FaultCode, Problem, ProblemCode};
use crate::stop::Stop;
use crate::tables::sheets::{Cell, Sheet, workbook};

const MOST_SHEETS: usize = 2;
const MOST_COLUMNS: usize = 64;
const MOST_ROWS: usize = 200_000;

/// The kind of file.
#[derive(Clone, Copy, PartialEq, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum SheetFormat {
    Csv,
    Xlsx,
}

/// Which of the command line's tables a sheet is.
#[derive(Clone, Copy, PartialEq, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum SheetName {
    Orders,
    PurchaseOrders,
}

/// Reviewed orders, to be written as a file.
#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct WriteTablesRequest {
    /// CSV holds only the first sheet.
    format: SheetFormat,
    /// Each under its own name.
    #[schema(min_items = 1, max_items = 2)]
    sheets: Vec<SheetRequest>,
}

/// A sheet, column by column.
#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct SheetRequest {
    /// Its name in a workbook.
    name: SheetName,
    /// All of one length.
    #[schema(min_items = 1, max_items = 64)]
    columns: Vec<SheetColumn>,
}

/// A column of a sheet.
#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct SheetColumn {
    /// Its title, which begins with a letter and has only letters, digits and `_`.
    #[schema(min_length = 1, max_length = 256)]
    title: String,
    /// Whether its cells are stored as numbers; default false. Text never becomes a formula.
    is_numeric: Option<bool>,
    /// From the first row down; `""` is an empty cell.
    #[schema(max_items = 200000)]
    cells: Vec<String>,
}

/// A file.
#[derive(Serialize, ToSchema)]
pub struct WriteTablesReply {
    /// Its content type.
    media_type: String,
    /// Its bytes, in Base64 with padding.
    base64: String,
}

/// Answers the JSON of a [`WriteTablesRequest`].
pub fn write(body: &[u8], stop: &Stop) -> Result<WriteTablesReply, Problem> {
    let (format, sheets) = json::read(body, WriteTablesRequest::validate)?;
    stop.check()?;
    let failed = |why: String| Problem::new(ProblemCode::InternalError, why);
    let (media_type, bytes) = match format {
        SheetFormat::Xlsx => (
            "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
            workbook::to_bytes(&sheets).map_err(|error| failed(error.to_string()))?,
        ),
        SheetFormat::Csv => {
            let mut bytes = Vec::new();
            sheets[0].write_separated(&mut bytes, b',').map_err(|why| failed(why.to_string()))?;
            ("text/csv; charset=utf-8", bytes)
        }
    };
    Ok(WriteTablesReply { media_type: media_type.into(), base64: STANDARD.encode(bytes) })
}

impl WriteTablesRequest {
    fn validate(self, faults: &mut Faults) -> Option<(SheetFormat, Vec<Sheet>)> {
        let at = At::Root.field("sheets");
        faults.length(at, self.sheets.len(), 1..=MOST_SHEETS).then_some(())?;
        if matches!(&self.sheets[..], [first, second] if first.name == second.name) {
            let detail = "both sheets have this name; give each its own";
            faults.add(at.index(1).field("name"), FaultCode::Duplicate, detail);
        }
        let sheets = self.sheets.into_iter().enumerate();
        let sheets = sheets.filter_map(|(index, sheet)| sheet.validate(at.index(index), faults));
        Some((self.format, sheets.collect()))
    }
}

impl SheetRequest {
    fn validate(self, at: At, faults: &mut Faults) -> Option<Sheet> {
        let at = at.field("columns");
        faults.length(at, self.columns.len(), 1..=MOST_COLUMNS).then_some(())?;
        let height = self.columns.iter().map(|column| column.cells.len()).max().unwrap_or(0);
        let (mut titles, mut rows) = (Vec::new(), vec![Vec::new(); height.min(MOST_ROWS)]);
        for (index, column) in self.columns.into_iter().enumerate() {
            titles.push(column.title.clone());
            let cells = column.validate(at.index(index), faults)?;
            if cells.len() != height {
                let (cells, detail) =
                    (at.index(index), format!("another column has {height} cells; send as many"));
                faults.add(cells.field("cells"), FaultCode::WrongLength, detail);
            }
            rows.iter_mut().zip(cells).for_each(|(row, cell)| row.push(cell));
        }
        let name = match self.name {
            SheetName::Orders => "orders",
            SheetName::PurchaseOrders => "purchase_orders",
        };
        Some(Sheet { name, titles, rows })
    }
}

impl SheetColumn {
    fn validate(self, at: At, faults: &mut Faults) -> Option<Vec<Cell>> {
        let is_plain = self.title.starts_with(char::is_alphabetic)
            && self.title.chars().all(|letter| letter.is_alphanumeric() || letter == '_');
        if faults.id(at.field("title"), &self.title) && !is_plain {
            let detail = "begin a title with a letter, and use only letters, digits and _";
            faults.add(at.field("title"), FaultCode::InvalidValue, detail);
        }
        let (at, is_numeric) = (at.field("cells"), self.is_numeric == Some(true));
        faults.length(at, self.cells.len(), 0..=MOST_ROWS).then_some(())?;
        let cell = |(index, text): (usize, String)| match text.parse::<f64>() {
            _ if text.is_empty() => Cell::Empty,
            _ if !is_numeric => Cell::Text(text),
            Ok(number) if number.is_finite() => Cell::Number(number),
            _ => {
                let detail = format!("{:?} is not a number; write one as 2.5", excerpt(&text, 40));
                faults.add(at.index(index), FaultCode::InvalidValue, detail);
                Cell::Empty
            }
        };
        Some(self.cells.into_iter().enumerate().map(cell).collect())
    }
}
