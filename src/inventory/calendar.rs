//! Periods as dates.

use jiff::Span;
use jiff::civil::Date;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

/// The length of a period.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum PeriodLength {
    Day,
    Week,
    Month,
}

/// A day of the week.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum Weekday {
    Mon,
    Tue,
    Wed,
    Thu,
    Fri,
    Sat,
    Sun,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Calendar {
    pub start: Date,
    pub period: PeriodLength,
}

impl Calendar {
    /// The first day of a period. A month that lacks the start's day of the month uses its last.
    pub fn date(&self, period: i64) -> Date {
        let span = match self.period {
            PeriodLength::Day => Span::new().try_days(period),
            PeriodLength::Week => Span::new().try_weeks(period),
            PeriodLength::Month => Span::new().try_months(period),
        };
        span.map_or(Date::MAX, |span| self.start.saturating_add(span))
    }

    /// Below 0 for a date before the start.
    pub fn days_until(&self, date: Date) -> i64 {
        date.duration_since(self.start).as_hours() / 24
    }

    /// The days from the start to a period's first.
    pub fn first_day(&self, period: usize) -> usize {
        match self.period {
            PeriodLength::Day => period,
            PeriodLength::Week => 7 * period,
            PeriodLength::Month => self.days_until(self.date(period as i64)) as usize,
        }
    }

    /// The period that holds the day which is so many after the start.
    pub fn period_of_day(&self, day: usize) -> usize {
        match self.period {
            PeriodLength::Day => day,
            PeriodLength::Week => day / 7,
            PeriodLength::Month => self
                .period_of(Self { period: PeriodLength::Day, ..*self }.date(day as i64))
                as usize,
        }
    }

    /// The same calendar, with `now` as period 0.
    pub fn seen_from(&self, now: usize) -> Self {
        Self { start: self.date(now as i64), ..*self }
    }

    /// The period that holds a date; below 0 for a date before the start.
    pub fn period_of(&self, date: Date) -> i64 {
        let days = self.days_until(date);
        match self.period {
            PeriodLength::Day => days,
            PeriodLength::Week => days.div_euclid(7),
            PeriodLength::Month => {
                let month = |date: Date| i64::from(date.year()) * 12 + i64::from(date.month());
                let months = month(date) - month(self.start);
                months - i64::from(self.date(months) > date)
            }
        }
    }

    /// Which of periods 0 to 6 of a daily calendar fall on these weekdays.
    pub fn week(&self, weekdays: &[Weekday]) -> [bool; 7] {
        let first = self.start.weekday().to_monday_zero_offset() as usize;
        std::array::from_fn(|period| {
            weekdays.iter().any(|&day| day as usize == (first + period) % 7)
        })
    }
}
