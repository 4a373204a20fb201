//! Columns that nothing reads. One that was meant to be read must not pass for a remark.

use super::{Field, Kind};
use crate::tables::table::{Heading, Reading, simplified};

/// Shorter names resemble too many other words.
const SHORTEST_COMPARED: usize = 7;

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
        let (name, title) = (simplified(&heading.names[column]), &heading.titles[column]);
        if let Some(field) = absent.iter().find(|field| resembles(&name, field)) {
            return Err(format!(
                "{}: is the column \"{title}\" {name}? If so, and in the same unit, pass --column {name}=\"{title}\"; if not, --ignore-column \"{title}\"",
                heading.file,
                name = field.name(),
            ));
        }
    }
    if !unused.is_empty() {
        reading.note(format_args!("{}: not used: {}", heading.file, heading.list(unused)));
    }
    Ok(())
}

/// A slip of the keys, or the name with a unit after it, as in `Lead time (days)`.
fn resembles<T>(title: &str, field: &Field<T>) -> bool {
    let name = simplified(field.name());
    let has_unit = title.starts_with(&name) && !matches!(field.kind, Kind::Text);
    let is_mistyped = title.len() <= name.len() + 1 && strsim::osa_distance(title, &name) <= 1;
    name.len() >= SHORTEST_COMPARED && (has_unit || is_mistyped)
}
