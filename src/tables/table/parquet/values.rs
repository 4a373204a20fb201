//! A Parquet column's values as the text of cells.

use jiff::tz::Offset;
use parquet::basic::{ConvertedType, LogicalType, TimeUnit};
use parquet::column::reader::{ColumnReader, ColumnReaderImpl};
use parquet::data_type::DataType;
use parquet::schema::types::ColumnDescriptor;

use super::damaged;

/// Values that are decoded at a time.
const BATCH: usize = 256;
const DAY_SECONDS: i64 = 86_400;
/// For a list, or a type that no column of ours has. It is an error only where it is read.
const UNREADABLE: &str = "#TYPE!";

/// Gives the next row's cell.
pub type Cells<'a> = Box<dyn FnMut() -> Result<String, String> + 'a>;

pub fn quoted(text: &str) -> String {
    format!("\"{}\"", text.replace('"', "\"\"").replace(['\r', '\n'], " "))
}

pub fn cells(reader: ColumnReader, column: &ColumnDescriptor) -> Cells<'_> {
    let of_bytes = move |bytes: &[u8]| match column.converted_type() {
        ConvertedType::DECIMAL if (1..=16).contains(&bytes.len()) => {
            let sign = -i128::from(bytes[0] >> 7);
            decimal(bytes.iter().fold(sign, |number, &byte| number << 8 | i128::from(byte)), column)
        }
        _ if column.logical_type_ref() == Some(&LogicalType::Uuid) && bytes.len() == 16 => {
            let hex: String = bytes.iter().map(|byte| format!("{byte:02x}")).collect();
            [0..8, 8..12, 12..16, 16..20, 20..32].map(|part| &hex[part]).join("-")
        }
        _ if column.logical_type_ref() == Some(&LogicalType::Float16) => UNREADABLE.into(),
        _ => str::from_utf8(bytes).map_or_else(|_| UNREADABLE.into(), quoted),
    };
    let whole = move |number: i64| whole(number, column);
    match reader {
        _ if column.max_rep_level() > 0 => Box::new(|| Ok(UNREADABLE.into())),
        ColumnReader::BoolColumnReader(reader) => each(reader, column, bool::to_string),
        ColumnReader::Int32ColumnReader(reader) => {
            each(reader, column, move |&value| whole(value.into()))
        }
        ColumnReader::Int64ColumnReader(reader) => each(reader, column, move |&value| whole(value)),
        ColumnReader::Int96ColumnReader(reader) => {
            each(reader, column, |value| moment(value.to_seconds(), true))
        }
        ColumnReader::FloatColumnReader(reader) => {
            each(reader, column, |value| fraction(value.to_string()))
        }
        ColumnReader::DoubleColumnReader(reader) => {
            each(reader, column, |value| fraction(value.to_string()))
        }
        ColumnReader::ByteArrayColumnReader(reader) => {
            each(reader, column, move |value| of_bytes(value.data()))
        }
        ColumnReader::FixedLenByteArrayColumnReader(reader) => {
            each(reader, column, move |value| of_bytes(value.data()))
        }
    }
}

fn each<'a, T: DataType>(
    mut reader: ColumnReaderImpl<T>,
    column: &ColumnDescriptor,
    text: impl Fn(&T::T) -> String + 'a,
) -> Cells<'a> {
    let (filled, mut levels, mut values) = (column.max_def_level(), Vec::new(), Vec::new());
    let (mut rows, mut row, mut value) = (0, 0, 0);
    Box::new(move || {
        if row == rows {
            levels.clear();
            values.clear();
            rows = reader
                .read_records(BATCH, Some(&mut levels), None, &mut values)
                .map_err(damaged)?
                .0;
            (row, value) = (0, 0);
        }
        row += 1;
        if levels.get(row - 1).is_some_and(|&level| level < filled) {
            return Ok(String::new());
        }
        value += 1;
        values.get(value - 1).map(&text).ok_or_else(|| damaged("a column ends early"))
    })
}

fn whole(number: i64, column: &ColumnDescriptor) -> String {
    match (column.logical_type_ref(), column.converted_type()) {
        (Some(LogicalType::Timestamp(kind)), _) => {
            let per_second = match kind.unit {
                TimeUnit::MILLIS => 1_000,
                TimeUnit::MICROS => 1_000_000,
                TimeUnit::NANOS => 1_000_000_000,
            };
            moment(number.div_euclid(per_second), kind.is_adjusted_to_u_t_c)
        }
        (_, ConvertedType::TIMESTAMP_MILLIS) => moment(number.div_euclid(1_000), true),
        (_, ConvertedType::TIMESTAMP_MICROS) => moment(number.div_euclid(1_000_000), true),
        (_, ConvertedType::DATE) => moment(number.saturating_mul(DAY_SECONDS), false),
        (_, ConvertedType::DECIMAL) => decimal(number.into(), column),
        (_, ConvertedType::UINT_32) => (number as u32).to_string(),
        (_, ConvertedType::UINT_64) => (number as u64).to_string(),
        _ => number.to_string(),
    }
}

fn moment(seconds: i64, is_utc: bool) -> String {
    match jiff::Timestamp::from_second(seconds).map(|moment| Offset::UTC.to_datetime(moment)) {
        Ok(moment) if seconds % DAY_SECONDS == 0 => moment.date().to_string(),
        Ok(moment) => format!("{moment}{}", if is_utc { "Z" } else { "" }),
        Err(_) => UNREADABLE.into(),
    }
}

fn decimal(digits: i128, column: &ColumnDescriptor) -> String {
    match column.type_scale() {
        0 => digits.to_string(),
        scale => fraction(format!("{digits}e-{scale}").parse().unwrap_or(f64::NAN).to_string()),
    }
}

/// A fourth decimal keeps 1.234 from being taken for a thousand.
fn fraction(text: String) -> String {
    if text.rsplit_once('.').is_some_and(|(_, decimals)| decimals.len() == 3) {
        text + "0"
    } else {
        text
    }
}
