//! Turns a table's dates or period numbers into periods counted from now.

use std::collections::BTreeMap;

use jiff::ToSpan;
use jiff::civil::{Date, Weekday};

use super::gather::{Axis, Entry, Gathered};
use crate::PeriodLength;
use crate::api::faults::excerpt;
use crate::api::orders::CalendarRequest;
use crate::inventory::Calendar;
use crate::tables::table::Reading;
use crate::tables::table::dates::{self, DateOrder, Moment};

#[derive(Clone, Copy, Default)]
pub struct Timing {
    /// Period 0.
    pub start: Option<Moment>,
    /// For dates that do not show it.
    pub period: Option<PeriodLength>,
    /// Whether the tables name each week by its last day.
    pub week_ending: bool,
}

pub fn moment(text: &str) -> Result<Moment, String> {
    let read = dates::read_column(&[text], None, false).ok().and_then(|read| read[0]);
    read.ok_or_else(|| "write a date as YYYY-MM-DD, or a period's number".into())
}

pub fn period_length(text: &str) -> Result<PeriodLength, String> {
    serde_json::from_value(text.to_lowercase().into()).map_err(|_| "use day, week or month".into())
}

pub fn length_name(period: PeriodLength) -> &'static str {
    match period {
        PeriodLength::Day => "day",
        PeriodLength::Week => "week",
        PeriodLength::Month => "month",
    }
}

/// Where period 0 is without `--start`.
#[derive(Clone, Copy)]
pub enum Now {
    /// Where most items begin.
    First,
    AfterLast,
}

pub struct Timeline {
    /// For each of the table's labels: its period, or why it has none.
    periods: Vec<Result<i64, String>>,
    /// The first and last periods of the table.
    span: (i64, i64),
    pub calendar: Option<Calendar>,
    /// Also where the periods are only numbered, if `--period` gives it.
    pub length: Option<PeriodLength>,
    /// The table's own number for period 0.
    first_number: i64,
    has_week_ends: bool,
}

impl Timeline {
    pub fn new(
        table: &Gathered,
        mut timing: Timing,
        now: Now,
        reading: &Reading,
    ) -> Result<Self, String> {
        let (labels, file) = (&table.periods, &table.heading.file);
        let mut moments =
            dates::read_column(&labels.texts, reading.date_order, true).map_err(|at| {
                format!(
                    "{}: {}",
                    table.period_place(at, labels.rows[at]),
                    dates::doubt(&labels.texts[at])
                )
            })?;
        date_year_numbers(table, &mut moments, &mut timing)?;
        for moment in moments.iter_mut().flatten().filter(|_| timing.week_ending) {
            *moment =
                moment.date().map_or(*moment, |last| Moment::Date(last.saturating_sub(6.days())));
        }
        let dated = moments.iter().flatten().filter(|moment| moment.date().is_some()).count();
        let scale = match dated * 2 > moments.iter().flatten().count() {
            true => Some(Scale::of(&moments, timing.period).ok_or_else(|| {
                format!("{file}: the dates do not show whether a period is a day, a week or a month; pass --period")
            })?),
            false => None,
        };
        let position = |moment: Option<Moment>, text: &str| match (moment, &scale) {
            (Some(Moment::Date(date)), Some(scale)) => scale.position(date),
            (Some(Moment::Number(number)), None) => Ok(number),
            _ => Err(format!(
                "\"{}\" is not a date or period like the others; write dates as YYYY-MM-DD",
                excerpt(text, 40)
            )),
        };
        let mut periods: Vec<_> = moments
            .iter()
            .zip(&labels.texts)
            .map(|(moment, text)| position(*moment, text))
            .collect();
        let zero = match (timing.start, &scale, now) {
            (None, _, Now::First) | (Some(Moment::Date(_)), None, Now::First) => {
                usual_first(table, &periods)
            }
            (None, ..) | (Some(Moment::Date(_)), None, _) => {
                last_told(table, &periods).map_or(0, |last| last + 1)
            }
            (Some(Moment::Number(_)), Some(_), _) => {
                return Err(format!("{file} has dates, so give --start as a date too"));
            }
            (start, ..) => {
                position(start, "").map_err(|why| format!("--start: in {file}, {why}"))?
            }
        };
        periods.iter_mut().flatten().for_each(|period| *period -= zero);
        let has_dates = scale.is_some();
        let calendar = match (scale, timing.start.and_then(Moment::date), timing.period) {
            (Some(Scale { calendar, .. }), ..) => {
                Some(Calendar { start: calendar.date(zero), ..calendar })
            }
            (None, Some(start), Some(period)) => Some(Calendar { start, period }),
            (None, None, _) => None,
            _ => {
                return Err(format!(
                    "{file} has no dates; to give it some, pass both --start DATE and --period"
                ));
            }
        };
        match calendar.filter(|calendar| calendar.period == PeriodLength::Week) {
            None if timing.week_ending => {
                return Err(format!("--week-ending: {file} has no weekly dates; leave it out"));
            }
            // A week may end on any day, but a Monday nearly always starts one.
            Some(Calendar { start, .. })
                if has_dates && !timing.week_ending && start.weekday() != Weekday::Monday =>
            {
                reading.note(format_args!(
                    "{file}: each {:?} is taken as its week's first day; if it is the last, pass --week-ending",
                    start.weekday()
                ));
            }
            _ => {}
        }
        let first = periods.iter().flatten().copied().min();
        let span = (first.unwrap_or(0), last_told(table, &periods).or(first).unwrap_or(0));
        let length = calendar.map(|calendar| calendar.period).or(timing.period);
        Ok(Self {
            periods,
            span,
            calendar,
            length,
            first_number: zero,
            has_week_ends: timing.week_ending,
        })
    }

    /// For periods that are sums of a table's own, and so have no labels in it.
    pub fn of_sums(calendar: Calendar, span: (i64, i64)) -> Self {
        let (calendar, length) = (Some(calendar), Some(calendar.period));
        Self { periods: Vec::new(), span, calendar, length, first_number: 0, has_week_ends: false }
    }

    #[inline]
    pub fn known_period(&self, entry: &Entry) -> Option<i64> {
        self.periods[usize::from(entry.period)].as_ref().ok().copied()
    }

    #[inline]
    pub fn period(&self, entry: &Entry, table: &Gathered) -> Result<i64, String> {
        let label = usize::from(entry.period);
        let placed = |why| format!("{}: {why}", table.period_place(label, entry.row));
        self.periods[label].as_ref().copied().map_err(placed)
    }

    /// The first and last periods of the table.
    pub fn span(&self) -> (i64, i64) {
        self.span
    }

    /// A period as the table would name it.
    pub fn name(&self, period: i64) -> String {
        match self.calendar {
            Some(calendar) => calendar.date(period).to_string(),
            None => format!("period {}", self.first_number + period),
        }
    }

    /// The flags that put another table on this timeline.
    pub fn timing(&self) -> Timing {
        Timing {
            start: self.calendar.map(|calendar| Moment::Date(calendar.start)),
            period: self.calendar.map(|calendar| calendar.period),
            week_ending: self.has_week_ends,
        }
    }

    pub fn calendar_request(&self) -> Option<CalendarRequest> {
        let Calendar { start, period } = self.calendar?;
        Some(CalendarRequest { start: start.to_string(), period })
    }
}

/// The table's dates in order, if they are days and not the names of weeks or months. Lines that
/// are added up may skip many days, so theirs are days unless nine in ten keep to a longer step.
pub fn days_of(table: &Gathered, reading: &Reading) -> Option<Vec<Date>> {
    let moments = dates::read_column(&table.periods.texts, reading.date_order, true).ok()?;
    let (all, is_summed) = (dates::distinct(&moments), !table.layout.merges.is_empty());
    let is_daily = match Scale::of(&moments, None) {
        Some(scale) if scale.calendar.period == PeriodLength::Day => true,
        Some(scale) => {
            is_summed
                && all.iter().filter(|&&date| scale.position(date).is_err()).count() * 10
                    > all.len()
        }
        None => is_summed && !all.is_empty(),
    };
    let told =
        moments.iter().enumerate().filter(|(label, _)| table.is_planned.get(*label) != Some(&true));
    let last = told.filter_map(|(_, moment)| moment.as_ref()?.date()).max()?;
    is_daily.then(|| all.into_iter().filter(|&date| date <= last).collect())
}

/// The last period, leaving out those that have only prices and events.
fn last_told(table: &Gathered, periods: &[Result<i64, String>]) -> Option<i64> {
    let told =
        periods.iter().enumerate().filter(|(label, _)| table.is_planned.get(*label) != Some(&true));
    told.filter_map(|(_, period)| period.as_ref().ok().copied()).max()
}

/// Turns numbers such as 202612 into dates. As periods, they would leave a gap at each new year.
fn date_year_numbers(
    table: &Gathered,
    moments: &mut [Option<Moment>],
    timing: &mut Timing,
) -> Result<(), String> {
    let split = |moment: &Moment| match *moment {
        Moment::Number(number @ 190_001..300_000) if (1..=53).contains(&(number % 100)) => {
            Some((number / 100, number % 100))
        }
        _ => None,
    };
    let all: Option<Vec<_>> = moments.iter().flatten().map(split).collect();
    let Some(all) = all.filter(|all| !all.is_empty()) else { return Ok(()) };
    let titled = match table.layout.periods {
        Axis::Column(column) => period_length(&table.heading.names[column]).ok(),
        _ => None,
    };
    let shown = all.iter().any(|(_, part)| *part > 12).then_some(PeriodLength::Week);
    let period = timing.period.or(titled).or(shown).filter(|&period| period != PeriodLength::Day);
    timing.period = Some(period.ok_or_else(|| {
        let (file, (year, part)) = (&table.heading.file, all[0]);
        format!(
            "{file}: {year}{part:02} may be a month or a week; pass --period month or --period week"
        )
    })?);
    let mark = if period == Some(PeriodLength::Week) { "W" } else { "" };
    for moment in moments.iter_mut().chain([&mut timing.start]) {
        if let Some((year, part)) = moment.as_ref().and_then(split) {
            *moment = dates::parse(&format!("{year}-{mark}{part}"), DateOrder::Dmy);
        }
    }
    Ok(())
}

/// Of several as common, the first.
fn most_common<T: Ord>(values: impl Iterator<Item = T>) -> Option<T> {
    let mut counts = BTreeMap::new();
    values.for_each(|value| *counts.entry(value).or_insert(0) += 1);
    counts.into_iter().rev().max_by_key(|(_, count)| *count).map(|(value, _)| value)
}

fn usual_first(table: &Gathered, periods: &[Result<i64, String>]) -> i64 {
    let firsts = table.series.iter().filter_map(|series| {
        let entries = series.entries.iter();
        entries.filter_map(|entry| periods[usize::from(entry.period)].as_ref().ok().copied()).min()
    });
    most_common(firsts).unwrap_or(0)
}

/// The grid that most of the dates lie on.
struct Scale {
    calendar: Calendar,
    /// pandas names a month by its last day.
    has_month_ends: bool,
}

impl Scale {
    fn of(moments: &[Option<Moment>], given: Option<PeriodLength>) -> Option<Self> {
        let all = dates::distinct(moments);
        let steps = || all.windows(2).filter_map(|pair| dates::step(pair[0], pair[1]));
        let period = given.or_else(|| {
            let usual = most_common(steps().map(|step| step as u8))?;
            steps().find(|&step| step as u8 == usual)
        })?;
        let on_grid = all.windows(2).find(|pair| dates::step(pair[0], pair[1]) == Some(period));
        let start = on_grid.map_or(*all.first()?, |pair| pair[0]);
        let ends = all.iter().filter(|date| **date == date.last_of_month()).count();
        let has_month_ends = period == PeriodLength::Month && ends * 2 > all.len();
        let start = if has_month_ends { start.first_of_month() } else { start };
        Some(Self { calendar: Calendar { start, period }, has_month_ends })
    }

    fn position(&self, date: Date) -> Result<i64, String> {
        let position = self.calendar.period_of(date);
        let first_day = self.calendar.date(position);
        if first_day == date || self.has_month_ends && date == date.last_of_month() {
            return Ok(position);
        }
        let length = length_name(self.calendar.period);
        Err(format!(
            "{date} falls inside the {length} that starts on {first_day}; name each {length} by its first day"
        ))
    }
}
