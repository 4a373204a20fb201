//! A Parquet file as CSV text, with its header in row 1.

mod headers;
mod thrift;
mod values;

use std::fmt::Display;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use bytes::Bytes;
use parquet::basic::Compression;
use parquet::file::reader::{FileReader, SerializedFileReader};

use super::Reading;
use super::header::MAX_COLUMNS;

struct Shared(Arc<Vec<u8>>);

impl AsRef<[u8]> for Shared {
    fn as_ref(&self) -> &[u8] {
        &self.0
    }
}

fn damaged(error: impl Display) -> String {
    format!("it cannot be read as Parquet ({error}); export it again")
}

pub fn to_text(bytes: Arc<Vec<u8>>, file: &str, reading: &Reading) -> Result<String, String> {
    let bytes = Bytes::from_owner(Shared(bytes));
    catch_unwind(AssertUnwindSafe(|| convert(&bytes, file, reading)))
        .unwrap_or_else(|_| Err(damaged("it is damaged")))
}

fn convert(bytes: &Bytes, file: &str, reading: &Reading) -> Result<String, String> {
    headers::check_schema(bytes)?;
    let reader = SerializedFileReader::new(bytes.clone()).map_err(damaged)?;
    check_sizes(&reader, bytes, reading)?;
    let columns = reader.metadata().file_metadata().schema_descr().columns();
    let titles: Vec<_> =
        columns.iter().map(|column| values::quoted(&column.path().string())).collect();
    let (mut text, mut has_utc_times) = (titles.join(",") + "\n", false);
    for at in 0..reader.num_row_groups() {
        let group = reader.get_row_group(at).map_err(damaged)?;
        let open = |at: usize| {
            Ok(values::cells(group.get_column_reader(at).map_err(damaged)?, &columns[at]))
        };
        let mut cells = (0..columns.len()).map(open).collect::<Result<Vec<_>, String>>()?;
        for _ in 0..group.metadata().num_rows() {
            for (at, next) in cells.iter_mut().enumerate() {
                let cell = next()?;
                has_utc_times |= cell.ends_with('Z');
                text.push_str(&cell);
                text.push(if at + 1 < columns.len() { ',' } else { '\n' });
                reading.limits.check_bytes(text.len())?;
            }
        }
    }
    if has_utc_times {
        reading.note(format_args!(
            "{file}: its times count by their dates in UTC; for local days, save them without a time zone"
        ));
    }
    Ok(text)
}

fn check_sizes(reader: &impl FileReader, bytes: &[u8], reading: &Reading) -> Result<(), String> {
    let width = reader.metadata().file_metadata().schema_descr().num_columns();
    if !(1..=MAX_COLUMNS).contains(&width) {
        return Err(format!("it has {width} columns; keep from 1 to {MAX_COLUMNS}"));
    }
    let (mut rows, mut unpacked) = (1_u64, 0);
    for group in reader.metadata().row_groups() {
        let height = u64::try_from(group.num_rows()).map_err(damaged)?;
        rows = rows.saturating_add(height);
        reading.limits.check_cells(rows.saturating_mul(width as u64))?;
        for chunk in group.columns() {
            let codec = chunk.compression();
            if !matches!(
                codec,
                Compression::UNCOMPRESSED | Compression::SNAPPY | Compression::ZSTD(_)
            ) {
                return Err("its compression is not read; export it with snappy or zstd".into());
            }
            let start = chunk.dictionary_page_offset().unwrap_or(chunk.data_page_offset());
            let range =
                usize::try_from(start).ok().zip(usize::try_from(chunk.compressed_size()).ok());
            let pages = range.and_then(|(start, length)| bytes.get(start..)?.get(..length));
            let size =
                headers::unpacked_size(pages.ok_or_else(|| damaged("a column is cut off"))?)?;
            unpacked = size.saturating_add(unpacked);
            reading.limits.check_bytes(unpacked)?;
        }
    }
    Ok(())
}
