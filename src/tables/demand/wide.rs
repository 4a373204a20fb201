//! The value columns of a forecast with one row for each item and period.

use super::layout::{Column, Form};
use super::titles::{self, Role, Width};
use crate::tables::table::{Reading, Table, is_nothing, is_total};
use crate::wording::tidy;

/// A column that gives the width of the table's interval, as in BigQuery's forecasts.
pub const WIDTHS: &[&str] = &["confidence_level", "interval_width", "coverage"];
#[rustfmt::skip]
const WORDS_OF_SPREAD: &[&str] = &[
    "lo", "hi", "low", "high", "lower", "upper", "lwr", "upr", "lcl", "ucl", "ci", "pi", "bound",
    "interval", "se", "stderr", "stdev", "deviation", "var", "variance", "quantile", "percentile",
];
/// These end a range only alone or beside a word for the forecast: `min_order` is no bound.
const EXTREMES: &[&str] = &[
    "min",
    "max",
    "minimum",
    "maximum",
    "lb",
    "ub",
    "ll",
    "ul",
    "worst",
    "best",
    "pessimistic",
    "optimistic",
];
const BESIDE_EXTREMES: &[&str] = &["case", "fcst", "pred", "sales", "qty", "y"];

pub fn columns(
    table: &Table,
    columns: &[Column],
    width: Option<f64>,
    reading: &Reading,
) -> Result<(Vec<usize>, Form), String> {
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
    let centre = with(Role::Mean).or(with(Role::Point));
    // A confidence interval repeats a standard error. Beside a prediction interval, both may be
    // about the mean alone, and too narrow for demand.
    let has_better = |role: &Role| {
        matches!(role, Role::Quantile(_) | Role::Bound(_, Width::Given(_) | Width::Usual(_)))
    };
    let is_spare = with(Role::StdDev).and(centre).is_some()
        || columns.iter().any(|column| has_better(&column.role));
    let (mut values, mut levels) = (Vec::new(), Vec::new());
    for column in columns {
        levels.push(match column.role {
            Role::Quantile(level) => level,
            Role::Bound(_, Width::Confidence) if is_spare => continue,
            Role::Bound(is_upper, Width::Given(figure))
                if are_levels(columns, is_upper, figure) =>
            {
                figure
            }
            Role::Bound(is_upper, titled) => {
                let width = settle(table, column, titled, width, reading)?;
                tidy(if is_upper { 1.0 + width } else { 1.0 - width } / 2.0)
            }
            _ => continue,
        });
        values.push(column.index);
    }
    // The centre of an interval is its median. A column that is called the mean is not.
    if let Some(point) = with(Role::Point).filter(|_| !levels.is_empty() && !levels.contains(&0.5))
    {
        values.push(point);
        levels.push(0.5);
    }
    match centre {
        _ if levels.len() > 1 => {
            values.extend(with(Role::Mean).filter(|&mean| !is_nothing(table.first(mean))));
            Ok((values, Form::Quantiles(levels)))
        }
        Some(mean) => {
            Ok((std::iter::once(mean).chain(with(Role::StdDev)).collect(), Form::Moments))
        }
        None => refuse("cannot make a forecast; add a mean, or give at least two quantiles"),
    }
}

/// `lower_5` and `upper_95` are the ends of one interval, not of two.
fn are_levels(columns: &[Column], is_upper: bool, figure: f64) -> bool {
    let has_other_end =
        |figure| columns.iter().any(|c| c.role == Role::Bound(!is_upper, Width::Given(figure)));
    (figure > 0.5) == is_upper && has_other_end(tidy(1.0 - figure)) && !has_other_end(figure)
}

/// The share of demand inside the interval that a column ends.
fn settle(
    table: &Table,
    column: &Column,
    titled: Width,
    given: Option<f64>,
    reading: &Reading,
) -> Result<f64, String> {
    let (file, title) = (&table.heading.file, &table.heading.titles[column.index]);
    let usual = match (titled, given, table.heading.best(WIDTHS)) {
        (Width::Given(width), ..) | (_, Some(width), _) => return Ok(width),
        (.., Some(widths)) => {
            let all = table
                .sample(|row| titles::level(row.text(widths)).filter(|_| !is_total(row.text(0))));
            return all.first().copied().flatten().filter(|width| all.iter().flatten().all(|other| other == width)).ok_or_else(|| {
                format!("{file}: the column {} does not give one width for every interval; keep the rows of one, or pass --interval-width", table.heading.list([widths]))
            });
        }
        (Width::Usual(width), ..) => width,
        (Width::Confidence, ..) => titles::STATISTICAL_WIDTH,
        (Width::Unknown, ..) => {
            return Err(format!(
                "{file}: how wide is the interval that \"{title}\" ends? Say so, as in --interval-width 0.95"
            ));
        }
    };
    if matches!(column.role, Role::Bound(true, _)) {
        let percent = usual * 100.0;
        reading.note(format_args!("{file}: \"{title}\" is taken to end an interval of {percent}%; --interval-width gives another"));
    }
    Ok(usual)
}

/// As in `min`, `forecast_ub` and `L95`.
fn is_range_end(model: &str) -> bool {
    let is_end = |word: &str| {
        let letters = word.trim_end_matches(|c: char| !c.is_alphabetic());
        let has_width = word.len() >= letters.len() + 2;
        EXTREMES.contains(&letters) || has_width && ["l", "u", "h"].contains(&letters)
    };
    let is_filler = |word: &str| {
        BESIDE_EXTREMES.contains(&word)
            || titles::POINTS.contains(&word)
            || titles::level(word).is_some()
    };
    model.split('_').any(is_end) && model.split('_').all(|word| is_end(word) || is_filler(word))
}

/// Means alone are taken as Poisson. That guess must not replace a spread that the table gives.
pub fn check_no_spread(table: &Table, all: &[Column], chosen: &[Column]) -> Result<(), String> {
    let is_another_models = |column: &Column| {
        let is_centre = |other: &Column| {
            other.model == column.model && matches!(other.role, Role::Point | Role::Mean)
        };
        chosen.iter().all(|own| own.model != column.model) && all.iter().any(is_centre)
    };
    let is_spread = |column: &&Column| match column.role {
        Role::Quantile(0.5) | Role::Mean | Role::Path(_) => false,
        Role::Quantile(_) | Role::Bound(..) | Role::StdDev => !is_another_models(column),
        Role::Point => {
            let has_word = column.model.split('_').any(|word| WORDS_OF_SPREAD.contains(&word));
            let has_word = has_word || is_range_end(&column.model);
            let is_chosen = chosen.iter().any(|own| own.index == column.index);
            // R's fable writes each distribution as N(mean, variance).
            !is_chosen
                && (has_word && table.may_hold_numbers(column.index)
                    || table.first(column.index).starts_with("N("))
        }
    };
    let Some(column) = all.iter().find(is_spread) else { return Ok(()) };
    let (file, title) = (&table.heading.file, &table.heading.titles[column.index]);
    Err(format!(
        "{file}: the column \"{title}\" seems to give the forecast's spread, and without it demand would be taken as Poisson; give two quantiles or a deviation, named as in --column p10=HEADER --column p90=HEADER or --column std_dev=HEADER, or pass --ignore-column \"{title}\""
    ))
}
