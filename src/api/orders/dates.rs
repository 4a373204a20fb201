//! Validates when an open order or a customer's order falls due, and whether days can be planned.

use super::check::Check;
use crate::api::faults::At;
use crate::api::limits;
use crate::api::problem::FaultCode;
use crate::inventory::{Item, Life, MOST_DAYS};
use crate::order::WarningCode;

/// A period, which is below 0 in the past, and the days into it.
#[derive(Clone, Copy, Default)]
pub(super) struct Due {
    pub period: i64,
    pub day: usize,
}

/// Reads two fields of the object at `at`, of which one must be given: a period, or a date.
pub(super) fn due(
    at: At,
    (period_name, period): (&str, Option<i64>),
    (date_name, date): (&str, Option<&str>),
    check: &mut Check,
) -> Due {
    let (at_period, at_date) = (at.field(period_name), at.field(date_name));
    let allowed = -limits::ARRIVES_IN..=limits::ARRIVES_IN;
    let date = date.map(|text| check.date(at_date, text));
    match (period, date, check.calendar) {
        (Some(_), Some(_), _) => check.conflict(at_date, format_args!("{date_name} and {period_name} are both given; keep one")),
        (None, None, _) => check.missing(at_period, format_args!("{period_name} is missing; send it, or {date_name} with a calendar")),
        (None, Some(_), None) => check.conflict(at_date, format_args!("{date_name} needs calendar; send calendar, or use {period_name}")),
        (Some(period), ..) if check.faults.whole(at_period, period, allowed.clone()) => return Due { period, day: 0 },
        (None, Some(Some(date)), Some(Some(calendar))) => match calendar.period_of(date) {
            period if allowed.contains(&period) => {
                let day = calendar.days_until(date) - calendar.days_until(calendar.date(period));
                return Due { period, day: if period < 0 { 0 } else { day as usize } };
            }
            period => check.faults.add(at_date, FaultCode::OutOfRange, format_args!("{date_name} is period {period}; it must be within {} periods of calendar.start", limits::ARRIVES_IN)),
        },
        _ => {}
    }
    Due::default()
}

/// Refuses a lead time or a shelf life in days, and warns of dates, where there are too many days to plan.
pub(super) fn check_span(request: At, item: &Item, check: &mut Check) {
    let Some(days) = item.days_to_plan().filter(|&days| days > MOST_DAYS) else { return };
    let limit = format!(
        "at most {MOST_DAYS} days are planned one by one, but the forecast or the next two orders span {days}"
    );
    match item.suppliers.iter().position(|supplier| supplier.schedule.counts_days()) {
        Some(index) => check.faults.add(
            request.field("suppliers").index(index).field("lead_time_days"),
            FaultCode::TooLarge,
            format_args!("with lead_time_days, {limit}; send a shorter forecast, or lead_time"),
        ),
        None if item.shelf_life.is_some_and(|own| matches!(own.life, Life::Days(_))) => {
            check.faults.add(
                request.field("shelf_life").field("days"),
                FaultCode::TooLarge,
                format_args!(
                    "with shelf_life.days, {limit}; send a shorter forecast, or shelf_life.periods"
                ),
            )
        }
        None => warn_of_rounding(&limit, "send a shorter forecast", check),
    }
}

pub(super) fn warn_of_rounding(why: &str, remedy: &str, check: &mut Check) {
    let message =
        format!("a date inside a period counts from that period's first day: {why}; {remedy}");
    check.warn(WarningCode::DateRounded, message);
}
