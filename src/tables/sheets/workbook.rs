//! Results as an xlsx workbook.

use rust_xlsxwriter::{Format, Workbook, XlsxError};

use super::{Cell, Sheet};
use crate::api::faults::excerpt;

/// A cell holds 32,767 characters, of which an emoji takes two.
const LONGEST_TEXT: usize = 16_000;
const WIDEST_PIXELS: u32 = 560;

/// Text is stored as text, so an id keeps its zeros and nothing becomes a formula.
pub fn to_bytes(sheets: &[Sheet]) -> Result<Vec<u8>, XlsxError> {
    let (mut book, bold) = (Workbook::new(), Format::new().set_bold());
    for sheet in sheets {
        let page = book.add_worksheet().set_name(sheet.name)?;
        page.write_row_with_format(0, 0, &sheet.titles, &bold)?;
        for (row, cells) in (1..).zip(&sheet.rows) {
            for (column, cell) in (0..).zip(cells) {
                match cell {
                    Cell::Text(text) => {
                        page.write_string(row, column, excerpt(text, LONGEST_TEXT))?
                    }
                    Cell::Flag(flag) => page.write(row, column, *flag)?,
                    Cell::Empty => continue,
                    number => page.write(row, column, number.number())?,
                };
            }
        }
        page.set_freeze_panes(1, 1)?;
        page.autofilter(0, 0, sheet.rows.len() as u32, sheet.titles.len() as u16 - 1)?;
        page.set_autofit_max_width(WIDEST_PIXELS).autofit();
    }
    book.save_to_buffer()
}
