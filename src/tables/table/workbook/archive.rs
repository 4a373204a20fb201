//! A first pass over a workbook's archive, in little memory, before any of it is parsed.

use std::io::{Cursor, Read};

use memchr::memmem;
use zip::ZipArchive;

use super::damaged;
use crate::tables::table::Limits;

const BLOCK: u64 = 1 << 16;
/// Kept from one block for the next: longer than anything that is searched for.
const OVERLAP: usize = 32;

/// Merges and formulas each take another pass over a sheet, which most workbooks can do without.
#[derive(Default)]
pub struct Survey {
    pub has_merges: bool,
    pub has_formulas: bool,
    pub awaits_calculation: bool,
}

impl Survey {
    /// It counts the bytes that come out, since the sizes that an archive states may be false.
    pub fn of(bytes: &[u8], limits: Limits) -> Result<Self, String> {
        let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
        let (mut survey, mut unpacked, mut block) = (Self::default(), 0, Vec::new());
        for at in 0..archive.len() {
            let mut part = archive.by_index(at).map_err(damaged)?;
            while let count @ 1.. =
                (&mut part).take(BLOCK).read_to_end(&mut block).map_err(damaged)?
            {
                unpacked += count;
                limits.check_bytes(unpacked)?;
                let has = |marks: [&str; 2]| {
                    marks.iter().any(|mark| memmem::find(&block, mark.as_bytes()).is_some())
                };
                survey.has_merges |= has(["<mergeCell", ":mergeCell"]);
                survey.has_formulas |= has(["</f>", ":f>"]);
                survey.awaits_calculation |= has(["fullCalcOnLoad=\"1", "fullCalcOnLoad=\"true"]);
                block.drain(..block.len().saturating_sub(OVERLAP));
            }
        }
        Ok(survey)
    }
}
