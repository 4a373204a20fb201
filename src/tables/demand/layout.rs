//! Recognises a forecast table by its header.

use super::gather::{Axis, Layout};
use super::titles::{self, BYSTANDERS, DATES, LEVELS, PATHS, POINTS, Role};
use super::{DemandFiles, RowMeaning};
use crate::tables::table::dates::{self, DateOrder, Moment};
use crate::tables::table::key::{Key, is_key};
use crate::tables::table::{Table, is_among};

/// What a forecast's slots are.
#[derive(Clone, Debug, PartialEq)]
pub enum Form {
    Paths,
    /// The level of each slot. Empty where a column names them.
    Quantiles(Vec<f64>),
    /// The mean, and perhaps the standard deviation.
    Moments,
}

pub fn knows(title: &str) -> bool {
    let is_named = [DATES, PATHS, LEVELS, POINTS].iter().any(|names| is_among(title, names));
    let has_role = title.starts_with(char::is_alphabetic) && titles::read(title).1 != Role::Point;
    is_named || has_role || is_key(title)
}

/// The columns whose titles are periods, as in a planner's own sheet.
pub fn period_columns(table: &Table) -> Vec<usize> {
    let names = &table.heading.names;
    let is_period =
        |name| [DateOrder::Dmy, DateOrder::Mdy].iter().any(|&o| dates::parse(name, o).is_some());
    (0..names.len()).filter(|&column| is_period(&names[column])).collect()
}

pub fn recognise(table: &Table, files: &DemandFiles) -> Result<(Layout, Form), String> {
    let heading = &table.heading;
    let key = Key::find(heading)?;
    let (dates, paths, levels) =
        (heading.find(DATES)?, heading.find(PATHS)?, heading.find(LEVELS)?);
    let long = match (paths, levels) {
        (Some(column), _) => Some((Axis::Column(column), Form::Paths)),
        (_, Some(column)) => Some((Axis::Column(column), Form::Quantiles(Vec::new()))),
        _ => None,
    };
    let Some(dates) = dates else { return across(table, key, long, files) };
    let is_value = |&column: &usize| {
        let name = &heading.names[column];
        let is_named = [DATES, PATHS, LEVELS].iter().any(|names| is_among(name, names));
        !name.is_empty() && !is_key(name) && !is_named
    };
    let columns = (0..heading.names.len()).filter(is_value);
    let all: Vec<_> = columns.map(|column| Column::new(table, column)).collect();
    let chosen = choose_model(table, all, files.model.as_deref())?;
    let (values, slots, form) = match long {
        Some((slots, form)) if chosen.len() == 1 => (vec![chosen[0].index], slots, form),
        Some(_) => {
            return Err(format!(
                "{}: a table with a row for each path or quantile takes one column of values, not {}; leave the others out with --ignore-column",
                heading.file,
                heading.list(chosen.iter().map(|column| column.index))
            ));
        }
        None => {
            let (values, form) = wide(table, &chosen, files.interval_width)?;
            (values, Axis::Titles, form)
        }
    };
    Ok((Layout { key, periods: Axis::Column(dates), slots, values, flag: None }, form))
}

/// A table without a column of dates.
fn across(
    table: &Table,
    key: Key,
    long: Option<(Axis, Form)>,
    files: &DemandFiles,
) -> Result<(Layout, Form), String> {
    let (heading, values) = (&table.heading, period_columns(table));
    let Some(&first) = values.first() else { return Err(heading.lacks("date")) };
    let is_numbered =
        matches!(dates::parse(&heading.names[first], DateOrder::Dmy), Some(Moment::Number(_)));
    let (periods, slots, form) = match (long, files.rows) {
        (Some((slots, form)), _) => (Axis::Titles, slots, form),
        (None, Some(RowMeaning::Paths)) => (Axis::Titles, Axis::Rows, Form::Paths),
        (None, Some(RowMeaning::Periods)) => (Axis::Rows, Axis::Titles, Form::Paths),
        (None, None) if !key.columns.is_empty() => (Axis::Titles, Axis::Single, Form::Moments),
        (None, None) if is_numbered => return Err(bare_matrix(&heading.file)),
        (None, None) => (Axis::Titles, Axis::Rows, Form::Paths),
    };
    Ok((Layout { key, periods, slots, values, flag: None }, form))
}

pub fn bare_matrix(file: &str) -> String {
    format!(
        "{file} does not say what its rows are; pass --rows paths (as from GluonTS) or --rows periods (as from Prophet)"
    )
}

#[derive(Clone)]
struct Column {
    index: usize,
    model: String,
    role: Role,
}

impl Column {
    fn new(table: &Table, index: usize) -> Self {
        let (model, role) = titles::read(&table.heading.names[index]);
        Self { index, model, role }
    }
}

/// The columns of the model that is asked for, or else of the only one that stands out.
fn choose_model(
    table: &Table,
    all: Vec<Column>,
    wanted: Option<&str>,
) -> Result<Vec<Column>, String> {
    let title = |column: &Column| table.heading.names[column.index].as_str();
    let is_wanted = |column: &Column| {
        wanted.is_some_and(|wanted| is_among(wanted, &[&column.model, title(column)]))
    };
    // A column called `forecast` is the centre of quantiles without a name, and a rival to others.
    let is_centre = all.iter().any(|column| column.role != Role::Point && column.model.is_empty());
    let is_rivalled = !is_centre && all.iter().any(|column| column.role != Role::Point);
    let rank = |column: &Column| match column.role {
        _ if is_wanted(column) => 5,
        // Prophet gives each of its components an interval too.
        _ if column.model == "yhat" && column.role != Role::Point => 4,
        Role::Point if is_among(&column.model, BYSTANDERS) => 0,
        Role::Point if is_among(&column.model, POINTS) => 2 + u8::from(is_rivalled),
        Role::Point => 2 * u8::from(table.may_hold_numbers(column.index)),
        _ => 3,
    };
    let best = all.iter().map(rank).max().unwrap_or(0);
    let mut models: Vec<&str> = Vec::new();
    for column in all.iter().filter(|column| rank(column) == best) {
        if !models.contains(&column.model.as_str()) {
            models.push(&column.model);
        }
    }
    let (heading, file) = (&table.heading, &table.heading.file);
    match (&models[..], wanted) {
        (_, Some(wanted)) if best < 5 => Err(format!(
            "--model {wanted}: {file} has no such model among {}; check its spelling",
            heading.list(all.iter().map(|column| column.index))
        )),
        _ if best == 0 => Err(heading.lacks("mean")),
        ([model], _) => {
            let belongs = |column: &&Column| {
                let is_unnamed_point =
                    column.role == Role::Point && is_among(&column.model, POINTS);
                column.model == *model || model.is_empty() && is_unnamed_point
            };
            Ok(all.iter().filter(belongs).cloned().collect())
        }
        _ => {
            let unnamed = all.iter().find(|column| column.model.is_empty()).map_or("", title);
            let names: Vec<_> = models
                .iter()
                .map(|&model| if model.is_empty() { unnamed } else { model })
                .collect();
            Err(format!(
                "{file} holds several forecasts ({}); choose one, as in --model {}",
                names.join(", "),
                names[0]
            ))
        }
    }
}

/// The value columns of a table with one row for each item and period.
fn wide(table: &Table, columns: &[Column], width: f64) -> Result<(Vec<usize>, Form), String> {
    let with = |role: Role| columns.iter().find(|column| column.role == role).map(|c| c.index);
    let refuse = |detail: &str| {
        let titles = table.heading.list(columns.iter().map(|column| column.index));
        Err(format!("{}: {titles} {detail}", table.heading.file))
    };
    let path = |column: &Column| match column.role {
        Role::Path(number) => Some((column.index, number)),
        _ => None,
    };
    let (paths, numbers): (Vec<_>, Vec<_>) = columns.iter().filter_map(path).unzip();
    if let Some(&last) = numbers.iter().max() {
        return match last as usize <= paths.len() {
            true => Ok((paths, Form::Paths)),
            false => refuse("are not numbered in a row, as paths are; name quantiles as in p10"),
        };
    }
    let quantile = |column: &Column| match column.role {
        Role::Quantile(level) => Some((column.index, level)),
        Role::Lower => Some((column.index, titles::tidy((1.0 - width) / 2.0))),
        Role::Upper => Some((column.index, titles::tidy((1.0 + width) / 2.0))),
        _ => None,
    };
    let (mut values, mut levels): (Vec<_>, Vec<_>) = columns.iter().filter_map(quantile).unzip();
    // The centre of an interval is its median. A column that is called the mean is not.
    if let Some(point) = with(Role::Point).filter(|_| !levels.is_empty() && !levels.contains(&0.5))
    {
        values.push(point);
        levels.push(0.5);
    }
    match with(Role::Mean).or(with(Role::Point)) {
        _ if levels.len() > 1 => Ok((values, Form::Quantiles(levels))),
        Some(mean) => {
            Ok((std::iter::once(mean).chain(with(Role::StdDev)).collect(), Form::Moments))
        }
        None => refuse("cannot make a forecast; add a mean, or give at least two quantiles"),
    }
}
