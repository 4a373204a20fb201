//! The header of two or three rows that pandas writes for sktime's forecasts.

use csv::StringRecord;

use super::numbers;
use super::records::clean;

/// Replaces such rows with one. Under the name of what is forecast stands a quantile's level, or an
/// interval's width and then `lower` or `upper`. A last row may name the columns of ids and dates,
/// which are empty in the others.
pub fn join(rows: &mut Vec<(u32, StringRecord)>) {
    let found = (0..rows.len()).find_map(|top| Some((top, titles(&rows[top..])?)));
    if let Some((top, (titles, height))) = found {
        rows.drain(top..top + height - 1);
        rows[top].1 = titles;
    }
}

/// One title for each column, and how many rows they took.
fn titles(rows: &[(u32, StringRecord)]) -> Option<(StringRecord, usize)> {
    let cell = |row: usize, column: usize| {
        rows.get(row).and_then(|row| row.1.get(column)).map_or("", clean)
    };
    let share = |column| {
        cell(1, column)
            .replace(',', ".")
            .parse::<f64>()
            .ok()
            .filter(|share| *share > 0.0 && *share < 1.0)
    };
    let columns = 0..rows[0].1.len();
    let (values, others): (Vec<_>, Vec<_>) =
        columns.clone().partition(|&column| share(column).is_some());
    let is_named =
        |&column: &usize| !cell(0, column).is_empty() && numbers::parse(cell(0, column)).is_none();
    if values.is_empty() || !values.iter().all(is_named) {
        return None;
    }
    let has_sides =
        values.iter().all(|&at| ["lower", "upper"].contains(&&*cell(2, at).to_lowercase()));
    let height = 2 + usize::from(has_sides);
    let is_index = |&column: &usize| {
        (0..height).all(|row| cell(row, column).is_empty()) && !cell(height, column).is_empty()
    };
    if !others.iter().any(is_index) {
        return None;
    }
    let has_keys = values.iter().all(|&column| cell(height, column).is_empty());
    let title = |column| match share(column) {
        None => cell(if has_keys { height } else { 0 }, column).to_owned(),
        Some(width) if has_sides => format!("{} {} {width}", cell(0, column), cell(2, column)),
        Some(level) => format!("{} q{level}", cell(0, column)),
    };
    Some((columns.map(title).collect(), height + usize::from(has_keys)))
}
