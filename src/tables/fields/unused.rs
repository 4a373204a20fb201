//! Columns that nothing reads. One that was meant to be read must not pass for a remark.

use super::{Field, Kind};
use crate::tables::table::{Heading, Reading, Table, is_among, simplified};

/// Shorter names resemble too many other words.
const SHORTEST_COMPARED: usize = 7;
/// With one of these words, a title is about a field and does not give it, as in `Last ordered`.
const OTHER_MATTERS: &[&str] =
    &["date", "last", "value", "cost", "price", "amount", "weight", "volume", "ytd"];
/// Nor does a title with one of these give a quantity.
const TIMES: &[&str] = &["time", "days", "weeks"];

/// `absent` are the fields that have neither a column nor a flag.
pub fn check<T>(
    heading: &Heading,
    used: &[usize],
    absent: &[&Field<T>],
    reading: &Reading,
) -> Result<(), String> {
    let is_unused = |column: &usize| !used.contains(column) && !heading.names[*column].is_empty();
    let unused: Vec<_> = (0..heading.names.len()).filter(is_unused).collect();
    for &column in &unused {
        let name = simplified(&heading.names[column]);
        if let Some(field) =
            absent.iter().find(|field| !field.is_incidental && resembles(&name, field))
        {
            return Err(question(heading, column, field));
        }
    }
    if !unused.is_empty() {
        reading.note(format_args!("{}: not used: {}", heading.file, heading.list(unused)));
    }
    Ok(())
}

/// Refuses a column of numbers whose title has a sign of one of the `absent` fields.
pub fn check_signs<T>(table: &Table, used: &[usize], absent: &[&Field<T>]) -> Result<(), String> {
    let heading = &table.heading;
    let is_numeric = |at: usize| table.may_hold_numbers(at) || table.first(at).ends_with('%');
    for column in (0..heading.names.len()).filter(|at| !used.contains(at) && is_numeric(*at)) {
        let name = simplified(&heading.names[column]);
        let has = |words: &[&str]| words.iter().any(|word| name.contains(word));
        let is_meant = |field: &&&Field<T>| {
            (has(field.signs) || is_among(&name, field.vague_names))
                && (matches!(field.kind, Kind::Whole) || !has(TIMES))
        };
        if let Some(field) = absent.iter().find(is_meant).filter(|_| !has(OTHER_MATTERS)) {
            return Err(question(heading, column, field));
        }
    }
    Ok(())
}

/// The note for the first such cell of a table.
pub fn unread_price(place: &str) -> String {
    format!("{place}: this price cannot be read as a number; it and any like it count as empty")
}

fn question<T>(heading: &Heading, column: usize, field: &Field<T>) -> String {
    let (file, title, name) = (&heading.file, &heading.titles[column], field.name());
    let or = field.stand_ins.first().map(|other| format!(" (or {other})")).unwrap_or_default();
    format!(
        "{file}: is the column \"{title}\" {name}{or}? If so, and in the same unit, pass --column {name}=\"{title}\"; if not, --ignore-column \"{title}\""
    )
}

/// A slip of the keys, or the name with a unit after it, as in `Lead time (days)`.
fn resembles<T>(title: &str, field: &Field<T>) -> bool {
    let name = simplified(field.name());
    let has_unit = title.starts_with(&name) && !matches!(field.kind, Kind::Text);
    let is_mistyped = title.len() <= name.len() + 1 && strsim::osa_distance(title, &name) <= 1;
    name.len() >= SHORTEST_COMPARED && (has_unit || is_mistyped)
}
