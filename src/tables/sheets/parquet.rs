//! A table of results as a Parquet file.

use std::sync::Arc;

use parquet::basic::{Compression, LogicalType, Type as Physical};
use parquet::data_type::{BoolType, ByteArrayType, DataType, DoubleType, Int64Type};
use parquet::errors::Result;
use parquet::file::properties::WriterProperties;
use parquet::file::writer::{SerializedColumnWriter, SerializedFileWriter};
use parquet::schema::types::Type;

use super::{Cell, Sheet};

/// An empty cell is null, and a column without any value is one of text.
pub fn to_bytes(sheet: &Sheet) -> Result<Vec<u8>> {
    let column = |at: usize| sheet.rows.iter().map(|row| &row[at]).collect::<Vec<_>>();
    let types: Vec<_> = (0..sheet.titles.len()).map(|at| type_of(&column(at))).collect();
    let field = |(title, &kind): (&String, &Physical)| {
        let logical = (kind == Physical::BYTE_ARRAY).then_some(LogicalType::String);
        Type::primitive_type_builder(title, kind).with_logical_type(logical).build().map(Arc::new)
    };
    let fields = sheet.titles.iter().zip(&types).map(field).collect::<Result<_>>()?;
    let schema = Type::group_type_builder(sheet.name).with_fields(fields).build()?;
    let properties = WriterProperties::builder().set_compression(Compression::SNAPPY).build();
    let mut file = SerializedFileWriter::new(Vec::new(), Arc::new(schema), Arc::new(properties))?;
    let mut group = file.next_row_group()?;
    for (at, kind) in types.into_iter().enumerate() {
        let (Some(writer), cells) = (group.next_column()?, column(at)) else { break };
        match kind {
            Physical::BOOLEAN => {
                write::<BoolType>(writer, &cells, |cell| *cell == Cell::Flag(true))
            }
            Physical::INT64 => {
                write::<Int64Type>(writer, &cells, |cell| cell.number().unwrap_or(0.0) as i64)
            }
            Physical::DOUBLE => {
                write::<DoubleType>(writer, &cells, |cell| cell.number().unwrap_or(0.0))
            }
            _ => write::<ByteArrayType>(writer, &cells, |cell| match cell {
                Cell::Text(text) => text.as_str().into(),
                other => other.text().into_bytes().into(),
            }),
        }?;
    }
    group.close()?;
    file.into_inner()
}

fn type_of(cells: &[&Cell]) -> Physical {
    let mut filled = cells.iter().filter(|cell| ***cell != Cell::Empty);
    match filled.clone().next() {
        Some(_) if filled.clone().all(|cell| matches!(cell, Cell::Flag(_))) => Physical::BOOLEAN,
        Some(_) if filled.clone().all(|cell| matches!(cell, Cell::Count(_))) => Physical::INT64,
        Some(_) if filled.all(|cell| cell.number().is_some()) => Physical::DOUBLE,
        _ => Physical::BYTE_ARRAY,
    }
}

fn write<T: DataType>(
    mut writer: SerializedColumnWriter,
    cells: &[&Cell],
    value: impl Fn(&Cell) -> T::T,
) -> Result<()> {
    let levels: Vec<_> = cells.iter().map(|cell| i16::from(**cell != Cell::Empty)).collect();
    let filled = cells.iter().filter(|cell| ***cell != Cell::Empty);
    let values: Vec<_> = filled.map(|cell| value(cell)).collect();
    writer.typed::<T>().write_batch(&values, Some(&levels), None)?;
    writer.close()
}
