//! Validates a supplier's lead time and order days.

use super::SupplierRequest;
use super::check::Check;
use crate::api::faults::At;
use crate::api::limits;
use crate::inventory::{
    Calendar, OrderDays, PeriodLength, Schedule, Transit, Weekday, WorkingDays,
};
use crate::order::WarningCode;

impl SupplierRequest {
    pub(super) fn schedule(&self, at: At, check: &mut Check) -> Schedule {
        let mut schedule = Schedule {
            lead_times: self.lead_times(at, check),
            transit: self.transit(at, check),
            order_days: self.order_days(at, check),
            open_days: None,
            working_days: None,
        };
        if let Transit::Days { calendar, days } = schedule.transit {
            schedule.lead_times = vec![(calendar.period_of_day(days), 1.0)];
        }
        let Some(calendar) = self.daily_calendar(at, check) else { return schedule };
        let (dates, at_dates) =
            (self.closed_dates.as_deref().unwrap_or_default(), at.field("closed_dates"));
        let mut closed = Vec::new();
        if check.faults.length(at_dates, dates.len(), 0..=limits::CLOSED_DATES) {
            let dates = dates
                .iter()
                .enumerate()
                .filter_map(|(index, text)| check.date(at_dates.index(index), text));
            closed.extend(dates.filter_map(|date| usize::try_from(calendar.period_of(date)).ok()));
            closed.sort_unstable();
        }
        let mut days = |name: &str, weekdays: &Option<Vec<Weekday>>| {
            let weekdays = weekdays
                .as_ref()
                .filter(|weekdays| check.faults.length(at.field(name), weekdays.len(), 1..=7));
            let week = weekdays.map_or([true; 7], |weekdays| calendar.week(weekdays));
            (week != [true; 7] || !closed.is_empty())
                .then(|| WorkingDays { week, closed: closed.clone() })
        };
        schedule.open_days = days("order_weekdays", &self.order_weekdays);
        schedule.working_days = days("working_weekdays", &self.working_weekdays);
        if let (OrderDays::Every { periods, from }, Some(open)) =
            (&schedule.order_days, &schedule.open_days)
            && !(0..7).any(|review| open.week[(from + review * periods) % 7])
        {
            check.conflict(at.field("order_weekdays"), "no review of review_period and next_review_in falls on one of order_weekdays; change next_review_in, or keep only one of the two");
        }
        schedule
    }

    /// The calendar, if any of the fields that need one is given and it is daily.
    fn daily_calendar(&self, at: At, check: &mut Check) -> Option<Calendar> {
        let fields = [
            ("order_weekdays", self.order_weekdays.is_some()),
            ("working_weekdays", self.working_weekdays.is_some()),
            ("closed_dates", self.closed_dates.as_ref().is_some_and(|dates| !dates.is_empty())),
        ];
        let mut daily = None;
        for (name, _) in fields.into_iter().filter(|(_, is_given)| *is_given) {
            match check.calendar {
                Some(Some(calendar)) if calendar.period == PeriodLength::Day => {
                    daily = Some(calendar)
                }
                Some(Some(_)) => check.conflict(
                    at.field(name),
                    format_args!(
                        "{name} needs calendar.period to be day; change that, or remove {name}"
                    ),
                ),
                Some(None) => {}
                None => check.conflict(
                    at.field(name),
                    format_args!(
                        "{name} needs calendar; send calendar with period day, or remove {name}"
                    ),
                ),
            }
        }
        daily
    }

    fn transit(&self, at: At, check: &mut Check) -> Transit {
        let Some(days) = self.lead_time_days else { return Transit::Periods };
        let at = at.field("lead_time_days");
        let is_in_range = check.faults.whole(at, days, 0..=limits::LEAD_TIME_DAYS);
        let other = (self.lead_time.map(|_| "lead_time"))
            .or(self.lead_time_probabilities.as_ref().map(|_| "lead_time_probabilities"));
        match (other, check.calendar) {
            (Some(other), _) => check
                .conflict(at, format_args!("lead_time_days and {other} are both given; keep one")),
            (None, None) => check.conflict(
                at,
                "lead_time_days needs calendar; send calendar, or lead_time in periods",
            ),
            (None, Some(Some(calendar))) if is_in_range => {
                return Transit::Days { calendar, days: days as usize };
            }
            (None, Some(_)) => {}
        }
        Transit::Periods
    }

    fn lead_times(&self, at: At, check: &mut Check) -> Vec<(usize, f64)> {
        let fixed = self.lead_time.filter(|&periods| {
            check.faults.whole(at.field("lead_time"), periods, 0..=limits::LEAD_TIME)
        });
        if let Some(chances) = &self.lead_time_probabilities {
            let at = at.field("lead_time_probabilities");
            if self.lead_time.is_some() {
                check
                    .conflict(at, "lead_time_probabilities and lead_time are both given; keep one");
            }
            if check.chances(at, chances, limits::LEAD_TIME_PROBABILITIES) {
                let total: f64 = chances.iter().sum();
                return chances
                    .iter()
                    .map(|chance| chance / total)
                    .enumerate()
                    .filter(|(_, chance)| *chance > 0.0)
                    .collect();
            }
        }
        vec![(fixed.unwrap_or(0) as usize, 1.0)]
    }

    fn order_days(&self, at: At, check: &mut Check) -> OrderDays {
        let mut whole = |name: &str, value: Option<i64>, least: i64| {
            value
                .filter(|&value| {
                    check.faults.whole(at.field(name), value, least..=limits::LEAD_TIME)
                })
                .unwrap_or(least) as usize
        };
        let every = OrderDays::Every {
            periods: whole("review_period", self.review_period, 1),
            from: whole("next_review_in", self.next_review_in, 0),
        };
        let at = at.field("order_periods");
        let Some(listed) = self
            .order_periods
            .as_ref()
            .filter(|listed| check.faults.length(at, listed.len(), 0..=limits::PERIODS))
        else {
            return every;
        };
        let other = self
            .review_period
            .map(|_| "review_period")
            .or(self.next_review_in.map(|_| "next_review_in"));
        match (other, listed.is_empty()) {
    (Some(_), true) => return every,
    (Some(other), false) => check.conflict(at, format_args!("order_periods and {other} are both given; keep one")),
    (None, true) => check.warn(WarningCode::NeverOrders, format!("{} never takes orders, as its order_periods is empty; leave order_periods out to order in any period", self.id)),
    (None, false) => {}
}
        let valid = listed.iter().enumerate().filter(|(index, period)| {
            check.faults.whole(at.index(*index), **period, 0..=limits::PERIODS as i64 - 1)
        });
        let mut periods: Vec<_> = valid.map(|(_, &period)| period as usize).collect();
        periods.sort_unstable();
        OrderDays::Listed(periods)
    }
}
