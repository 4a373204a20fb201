//! The weekdays on which a shop is closed, which a daily table leaves out.

use super::gather::Gathered;
use super::timeline::Timeline;
use crate::PeriodLength;
use crate::tables::table::Reading;
use crate::wording::{counted, list};

/// With more weekdays missing, the table has gaps, or its periods are not days.
const MOST_CLOSED: usize = 3;
/// One missing Sunday may be a lost row.
const LEAST_MISSED: i64 = 2;

/// By a day's number, modulo 7.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Closed([bool; 7]);

impl Closed {
    /// The weekdays that none of these days falls on.
    pub fn beside(days: impl Iterator<Item = i64>) -> Self {
        let (mut closed, mut first, mut last) = ([true; 7], i64::MAX, i64::MIN);
        for day in days {
            closed[day.rem_euclid(7) as usize] = false;
            (first, last) = (first.min(day), last.max(day));
        }
        let count = closed.iter().filter(|&&is_closed| is_closed).count();
        let missed =
            |weekday: i64| (last - weekday).div_euclid(7) - (first - weekday).div_euclid(7);
        let is_sure = count <= MOST_CLOSED
            && (0..).zip(closed).all(|(day, is)| !is || missed(day) >= LEAST_MISSED);
        if is_sure { Self(closed) } else { Self::default() }
    }

    pub fn on(self, day: i64) -> bool {
        self.0[day.rem_euclid(7) as usize]
    }

    /// For each item of a table.
    pub fn of_items(table: &Gathered, timeline: &Timeline, reading: &Reading) -> Vec<Self> {
        let Some(calendar) = timeline.calendar.filter(|days| days.period == PeriodLength::Day)
        else {
            return vec![Self::default(); table.series.len()];
        };
        let all = table.series.iter().map(|series| {
            let filled = series.entries.iter().filter(|entry| !entry.value.is_nan());
            Self::beside(filled.filter_map(|entry| timeline.known_period(entry)))
        });
        let all: Vec<_> = all.collect();
        let count = all.iter().filter(|&&closed| closed != Self::default()).count();
        if count > 0 {
            let weekdays = (0..7).filter(|&day| all.iter().any(|closed| closed.on(day)));
            let names = weekdays.map(|day| format!("{:?}s", calendar.date(day).weekday()));
            reading.note(format_args!(
                "{}: {} are missing for {}, and are taken as closed days without demand",
                table.heading.file,
                list(names.collect()),
                counted(count, "item"),
            ));
        }
        all
    }
}
