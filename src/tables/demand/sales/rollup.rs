//! Days that are added up by week or by month.

use std::ops::Range;

use jiff::ToSpan;
use jiff::civil::Date;

use crate::PeriodLength;
use crate::inventory::Calendar;
use crate::tables::demand::closed::Closed;
use crate::tables::demand::{Gathered, Now, Timeline, Timing, length_name};
use crate::tables::table::Reading;
use crate::tables::table::dates::Moment;

pub struct Rollup {
    /// The table's own timeline. Its day 0 is the first of period 0.
    pub days: Timeline,
    /// The last day that the table tells of, counting closed days after its last date.
    pub last_day: i64,
    periods: Calendar,
}

impl Rollup {
    /// Also gives the timeline of the whole periods. Weeks begin on Mondays and months on their
    /// first days, unless `--start` says otherwise. `dates` are the table's, in order.
    pub fn new(
        table: &Gathered,
        dates: &[Date],
        period: PeriodLength,
        (timing, now): (Timing, Now),
        reading: &Reading,
    ) -> Result<(Self, Timeline), String> {
        let (file, length) = (&table.heading.file, length_name(period));
        let counting = Calendar { start: dates[0], period: PeriodLength::Day };
        let closed = Closed::beside(dates.iter().map(|&date| counting.period_of(date)));
        let open = |from: i64, step: i64| {
            counting.date(
                (1..=7).map(|days| from + days * step).find(|&day| !closed.on(day)).unwrap_or(from),
            )
        };
        // The nearest days that the table says nothing about.
        let before = open(0, -1);
        let after = open(counting.period_of(dates[dates.len() - 1]), 1);
        let start = match (timing.start, period) {
            (Some(Moment::Date(start)), _) => start,
            (Some(_), _) => return Err(format!("{file} has dates, so give --start as a date too")),
            (None, PeriodLength::Month) => dates[0].first_of_month(),
            (None, _) => dates[0].saturating_sub(dates[0].weekday().to_monday_zero_offset().days()),
        };
        let mut periods = Calendar { start, period };
        if timing.start.is_none() {
            periods.start = periods.date(match now {
                Now::AfterLast => periods.period_of(after),
                Now::First => periods.period_of(before) + 1,
            });
        }
        let span = (periods.period_of(before) + 1, periods.period_of(after) - 1);
        if span.0 > span.1 {
            return Err(format!(
                "{file} covers no whole {length}; export more, or leave out --period"
            ));
        }
        for edge in [span.0 - 1, span.1 + 1] {
            if dates.iter().any(|&date| periods.period_of(date) == edge) {
                let first = periods.date(edge);
                reading.note(format_args!(
                    "{file} has only part of the {length} of {first}, which is left out"
                ));
            }
        }
        let by_day = Timing {
            start: Some(Moment::Date(periods.start)),
            period: Some(PeriodLength::Day),
            ..timing
        };
        let days = Timeline::new(table, by_day, now, reading)?;
        let last_day = Calendar { period: PeriodLength::Day, ..periods }.period_of(after) - 1;
        Ok((Self { days, last_day, periods }, Timeline::of_sums(periods, span)))
    }

    fn counting(&self) -> Calendar {
        Calendar { period: PeriodLength::Day, ..self.periods }
    }

    pub fn days_in(&self, period: i64) -> Range<i64> {
        let first_day = |period| self.counting().period_of(self.periods.date(period));
        first_day(period)..first_day(period + 1)
    }

    pub fn period_of(&self, day: i64) -> i64 {
        self.periods.period_of(self.counting().date(day))
    }
}
