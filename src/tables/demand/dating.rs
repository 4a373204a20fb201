//! The columns that say which period a row is about.

use super::titles::DATES;
use crate::PeriodLength;
use crate::tables::table::dates::{Moment, day_of, parse_either};
use crate::tables::table::{Row, Table, is_among};

/// What tills, ERPs and BigQuery write. These count where no column of [`DATES`] names periods,
/// the earliest first.
#[rustfmt::skip]
const OTHER_DATES: &[&str] = &[
    "forecast_timestamp", "sales_date", "sale_date", "transaction_date", "business_date",
    "receipt_date", "invoice_date", "posting_date", "document_date", "order_date", "ship_date",
    "transaction_time", "sold_at", "created_at", "forecast_date", "year_month", "year_week", "index",
];
const YEARS: &[&str] = &["year", "yr", "iso_year", "calendar_year"];
const MONTHS: &[&str] = &["month", "month_no", "month_number", "month_name", "calendar_month"];
const WEEKS: &[&str] = &["week", "wk", "week_no", "week_number", "iso_week", "calendar_week"];

pub fn knows(title: &str) -> bool {
    [DATES, OTHER_DATES, YEARS].iter().any(|names| is_among(title, names))
}

/// The columns that complete one of weeks, months or days of the month.
#[derive(Clone, Copy)]
pub enum Parts {
    Week { year: usize },
    Month { year: usize },
    Day { year: usize, month: usize },
}

impl Parts {
    pub fn columns(self) -> Vec<usize> {
        match self {
            Self::Week { year } | Self::Month { year } => vec![year],
            Self::Day { year, month } => vec![year, month],
        }
    }

    /// The row's period as one text.
    pub fn join(self, row: &Row, column: usize) -> Result<String, String> {
        let cell = |column| row.filled(column).map(|text| text.strip_suffix(".0").unwrap_or(text));
        let own = cell(column)?;
        Ok(match self {
            Self::Week { year } => {
                format!(
                    "{}-W{}",
                    cell(year)?,
                    own.trim_start_matches(|c: char| !c.is_ascii_digit())
                )
            }
            Self::Month { year } => format!("{}-{own}", cell(year)?),
            Self::Day { year, month } => format!("{}-{}-{own}", cell(year)?, cell(month)?),
        })
    }
}

/// The column of periods, and any that complete it.
pub fn find(
    table: &Table,
    period: Option<PeriodLength>,
) -> Result<Option<(usize, Option<Parts>)>, String> {
    table.check_has_rows()?;
    let heading = &table.heading;
    let moment = |column: usize| parse_either(&day_of(table.first(column)));
    let is_dated = |column: &usize| moment(*column).and_then(Moment::date).is_some();
    let usual = heading.find(DATES);
    let named = usual.as_ref().ok().copied().flatten();
    if named.is_none_or(|column| !is_dated(&column))
        && let Some((column, parts)) = with_year(table, period)
    {
        return Ok(Some((column, Some(parts))));
    }
    // R and pandas leave the title of their index empty.
    let is_index = |column: &usize| heading.names[*column].is_empty() && is_dated(column);
    let found = (named.filter(|&column| moment(column).is_some()))
        .or_else(|| heading.best(OTHER_DATES).filter(is_dated))
        .or_else(|| heading.best(&["year_month", "year_week"]));
    let index = || [0, heading.names.len().saturating_sub(1)].into_iter().find(is_index);
    Ok(if found.is_some() { found } else { usual?.or_else(index) }.map(|column| (column, None)))
}

fn with_year(table: &Table, period: Option<PeriodLength>) -> Option<(usize, Parts)> {
    let part = |names: &[&str]| {
        table.heading.best(names).filter(|&column| match parse_either(table.first(column)) {
            Some(Moment::Number(number)) => number <= 53,
            moment => moment.is_none(),
        })
    };
    let year = table.heading.best(YEARS)?;
    let day = part(&["day"]).filter(|&column| table.may_hold_numbers(column));
    match (day, part(WEEKS), part(MONTHS), period) {
        (Some(day), _, Some(month), _) => Some((day, Parts::Day { year, month })),
        (Some(_), ..) => None,
        (_, Some(week), ..) => Some((week, Parts::Week { year })),
        (_, _, Some(month), _) => Some((month, Parts::Month { year })),
        (.., Some(PeriodLength::Week)) => Some((part(&["period"])?, Parts::Week { year })),
        (.., Some(PeriodLength::Month)) => Some((part(&["period"])?, Parts::Month { year })),
        _ => None,
    }
}
