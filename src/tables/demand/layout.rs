//! Recognises a forecast table by its header.

use super::gather::{Axis, Layout};
use super::titles::{self, BYSTANDERS, DATES, LEVELS, PATHS, POINTS, Role};
use super::{DemandFiles, RowMeaning, Timing, dating, wide};
use crate::api::faults::excerpt;
use crate::tables::table::dates::{self, DateOrder, Moment};
use crate::tables::table::key::{Key, is_key};
use crate::tables::table::{Reading, Table, is_among, is_total};

/// What a forecast's slots are.
#[derive(Clone, Debug, PartialEq)]
pub enum Form {
    Paths,
    /// The level of each slot; a further slot is the mean. Empty where a column names them.
    Quantiles(Vec<f64>),
    /// The mean, and perhaps the standard deviation.
    Moments,
}

pub fn knows(title: &str) -> bool {
    let is_named = [PATHS, LEVELS, POINTS].iter().any(|names| is_among(title, names));
    let has_role = title.starts_with(char::is_alphabetic) && titles::read(title).1 != Role::Point;
    is_named || dating::knows(title) || has_role || is_key(title)
}

/// The columns whose titles are periods, as in a planner's own sheet.
pub fn period_columns(table: &Table) -> Vec<usize> {
    let names = &table.heading.names;
    let is_period = |name| dates::parse_either(name).is_some();
    (0..names.len()).filter(|&column| is_period(&names[column])).collect()
}

/// The columns of numbers beside the dates, where each is an item.
pub fn item_columns(table: &Table, layout: &Layout) -> Vec<usize> {
    let is_item = |&column: &usize| {
        let name = &table.heading.names[column];
        is_value(table, layout, column)
            && !is_total(name)
            && !dating::knows(name)
            && table.may_hold_numbers(column)
    };
    (0..table.heading.names.len()).filter(is_item).collect()
}

fn is_value(table: &Table, layout: &Layout, column: usize) -> bool {
    let name = &table.heading.names[column];
    let is_named = [DATES, PATHS, LEVELS].iter().any(|names| is_among(name, names));
    let is_date = layout.periods == Axis::Column(column)
        || layout.date_parts.is_some_and(|parts| parts.columns().contains(&column));
    !name.is_empty() && !is_key(name) && !is_named && !is_date
}

pub fn recognise(
    table: &Table,
    files: &DemandFiles,
    timing: Timing,
    reading: &Reading,
) -> Result<(Layout, Form), String> {
    let (heading, dated) = (&table.heading, dating::find(table, timing.period)?);
    let key = Key::of_demand(table, dated.map(|(column, _)| column), reading)?;
    let (paths, levels) = (heading.find(PATHS)?, heading.find(LEVELS)?);
    let long = match (paths, levels) {
        (Some(column), _) => Some((Axis::Column(column), Form::Paths)),
        (_, Some(column)) => Some((Axis::Column(column), Form::Quantiles(Vec::new()))),
        _ => None,
    };
    let counts_rows = files.rows == Some(RowMeaning::Periods) && long.is_none();
    let (periods, date_parts) = match dated {
        Some((dates, parts)) => (Axis::Column(dates), parts),
        None if counts_rows && !files.has_item_columns && period_columns(table).is_empty() => {
            (Axis::Rows, None)
        }
        None => return across(table, key, long, files),
    };
    let mut layout = Layout { key, periods, date_parts, ..Layout::default() };
    if files.has_item_columns {
        (layout.values, layout.has_item_columns) = (item_columns(table, &layout), true);
        let (slots, form) = long.unwrap_or((Axis::Single, Form::Moments));
        return match layout.values.is_empty() || !layout.key.columns.is_empty() {
            true => Err(format!(
                "--item-columns: {} needs columns of numbers beside its dates, and none of ids; leave the flag out",
                heading.file
            )),
            false => Ok((Layout { slots, ..layout }, form)),
        };
    }
    let columns = (0..heading.names.len()).filter(|&column| is_value(table, &layout, column));
    let all: Vec<_> = columns.map(|column| Column::new(table, column)).collect();
    let chosen = choose_model(table, &all, files.model.as_deref(), layout.key.columns.is_empty())?;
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
            layout.consulted.extend(heading.best(wide::WIDTHS));
            let (values, form) = wide::columns(table, &chosen, files.interval_width, reading)?;
            if form == Form::Moments && values.len() == 1 {
                wide::check_no_spread(table, &all, &chosen)?;
            }
            (values, Axis::Titles, form)
        }
    };
    Ok((Layout { slots, values, ..layout }, form))
}

/// A table without a column of dates.
fn across(
    table: &Table,
    key: Key,
    long: Option<(Axis, Form)>,
    files: &DemandFiles,
) -> Result<(Layout, Form), String> {
    let (heading, values) = (&table.heading, period_columns(table));
    let Some(&first) = values.first() else { return Err(lacks_dates(table)) };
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
    Ok((Layout { key, periods, slots, values, ..Layout::default() }, form))
}

pub fn lacks_dates(table: &Table) -> String {
    table.heading.lacks("date") + ", or pass --rows periods if each row is an item's next period"
}

pub fn bare_matrix(file: &str) -> String {
    format!(
        "{file} does not say what its rows are; pass --rows paths (as from GluonTS) or --rows periods (as from Prophet)"
    )
}

#[derive(Clone)]
pub struct Column {
    pub index: usize,
    pub model: String,
    pub role: Role,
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
    all: &[Column],
    wanted: Option<&str>,
    may_be_items: bool,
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
        // NeuralProphet writes its components beside it.
        _ if column.model == "yhat1" => 4,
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
            let or_items =
                if may_be_items { "; if each is an item, pass --item-columns" } else { "" };
            Err(format!(
                "{file} holds several forecasts ({}); choose one, as in --model {}{or_items}",
                excerpt(&names.join(", "), 300),
                names[0]
            ))
        }
    }
}
