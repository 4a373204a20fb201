//! When a supplier takes orders, and when they arrive.

use super::{Calendar, PeriodLength};

/// The longest wait for an order day, in periods. A supplier that is further off has none.
const LONGEST_WAIT: usize = 1100;

#[derive(Clone, Debug, PartialEq)]
pub enum OrderDays {
    Every {
        periods: usize,
        from: usize,
    },
    /// Ascending.
    Listed(Vec<usize>),
    /// Among days: the first of every so many months of this calendar.
    Months {
        calendar: Calendar,
        months: usize,
        from: usize,
    },
}

/// What a lead time counts.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Transit {
    /// The schedule's own periods.
    Periods,
    /// So many calendar days, whatever the periods are.
    Days { calendar: Calendar, days: usize },
    /// The months of this calendar, while the periods are days.
    Months(Calendar),
}

/// Some days of the week, less closed dates.
#[derive(Clone, Debug, PartialEq)]
pub struct WorkingDays {
    /// For periods 0 to 6, and so on each week.
    pub week: [bool; 7],
    /// Ascending periods.
    pub closed: Vec<usize>,
}

impl WorkingDays {
    fn includes(&self, period: usize) -> bool {
        self.week[period % 7] && self.closed.binary_search(&period).is_err()
    }

    /// The day on which this many working days have passed since `period`.
    fn after(&self, period: usize, days: usize) -> usize {
        let from = period + days.min(1);
        (from..).filter(|&day| self.includes(day)).nth(days.saturating_sub(1)).unwrap_or(from)
    }
}

#[derive(Clone, Debug)]
pub struct Schedule {
    /// Ascending lead times with their chances, all above 0.
    pub lead_times: Vec<(usize, f64)>,
    pub transit: Transit,
    pub order_days: OrderDays,
    /// If given, orders are taken on these days only.
    pub open_days: Option<WorkingDays>,
    /// If given, the lead time counts these days only. At least one weekday is among them.
    pub working_days: Option<WorkingDays>,
}

impl Schedule {
    #[inline]
    pub fn takes_orders(&self, period: usize) -> bool {
        let is_order_day = match &self.order_days {
            OrderDays::Every { periods, from } => {
                period >= *from && (*periods <= 1 || (period - from).is_multiple_of(*periods))
            }
            OrderDays::Listed(periods) => periods.binary_search(&period).is_ok(),
            &OrderDays::Months { calendar, months, from } => {
                let month = calendar.period_of_day(period);
                month >= from
                    && (month - from).is_multiple_of(months)
                    && calendar.first_day(month) == period
            }
        };
        is_order_day && self.open_days.as_ref().is_none_or(|days| days.includes(period))
    }

    /// The first order day that is `period` or later.
    pub fn next_order(&self, period: usize) -> Option<usize> {
        (period..period + LONGEST_WAIT).find(|&period| self.takes_orders(period))
    }

    /// Whether there are order days without end.
    pub fn recurs(&self) -> bool {
        !matches!(self.order_days, OrderDays::Listed(_))
    }

    pub fn is_random(&self) -> bool {
        self.lead_times.len() > 1
    }

    /// The period in which an order placed in `period` arrives, if it takes `lead_time`.
    #[inline]
    pub fn arrival(&self, period: usize, lead_time: usize) -> usize {
        match (&self.transit, &self.working_days) {
            (Transit::Periods, None) => period + lead_time,
            (Transit::Periods, Some(working)) => working.after(period, lead_time),
            (Transit::Days { days, .. }, Some(working)) => working.after(period + days, 0),
            (Transit::Days { calendar, days }, None) => {
                calendar.period_of_day(calendar.first_day(period) + days)
            }
            (Transit::Months(calendar), _) => {
                calendar.first_day(calendar.period_of_day(period) + lead_time)
            }
        }
    }

    pub fn counts_days(&self) -> bool {
        matches!(self.transit, Transit::Days { .. })
    }

    /// How many days into its period of arrival an order placed in `period` arrives.
    #[inline]
    pub fn day_of_arrival(&self, period: usize) -> usize {
        let Transit::Days { calendar, days } = &self.transit else { return 0 };
        let day = calendar.first_day(period) + days;
        day - calendar.first_day(calendar.period_of_day(day))
    }

    /// A schedule in the weeks or months of this calendar, by the day. Orders are placed on a
    /// period's first day.
    pub(super) fn by_day(&self, calendar: Calendar) -> Self {
        let first_day = |period: usize| calendar.first_day(period);
        let has_months = calendar.period == PeriodLength::Month;
        let order_days = match self.order_days {
            OrderDays::Every { periods, from } if has_months => {
                OrderDays::Months { calendar, months: periods, from }
            }
            OrderDays::Every { periods, from } => {
                OrderDays::Every { periods: first_day(periods), from: first_day(from) }
            }
            OrderDays::Listed(ref periods) => {
                OrderDays::Listed(periods.iter().copied().map(first_day).collect())
            }
            OrderDays::Months { .. } => self.order_days.clone(),
        };
        let in_days = |&(periods, chance): &(usize, f64)| (first_day(periods), chance);
        let (lead_times, transit) = match self.transit {
            Transit::Days { days, .. } => (vec![(days, 1.0)], Transit::Periods),
            _ if has_months => (self.lead_times.clone(), Transit::Months(calendar)),
            _ => (self.lead_times.iter().map(in_days).collect(), Transit::Periods),
        };
        Self { lead_times, transit, order_days, open_days: None, working_days: None }
    }

    pub fn earliest_arrival(&self, period: usize) -> usize {
        self.arrival(period, self.lead_times[0].0)
    }

    pub fn latest_arrival(&self, period: usize) -> usize {
        self.arrival(period, self.lead_times[self.lead_times.len() - 1].0)
    }

    /// The arrival after the median lead time.
    pub fn usual_arrival(&self, period: usize) -> usize {
        let mut reached = 0.0;
        let median = self.lead_times.iter().find(|(_, chance)| {
            reached += chance;
            reached >= 0.5 - 1e-12
        });
        self.arrival(period, median.unwrap_or(&self.lead_times[0]).0)
    }

    /// The same schedule in the caller's periods, with `now` as period 0.
    pub fn seen_from(&self, now: usize) -> Self {
        let later = |periods: &[usize]| periods.iter().filter_map(|t| t.checked_sub(now)).collect();
        let days = |days: &WorkingDays| WorkingDays {
            week: std::array::from_fn(|day| days.week[(now + day) % 7]),
            closed: later(&days.closed),
        };
        let order_days = match &self.order_days {
            &OrderDays::Every { periods, from } => {
                let next = from + now.saturating_sub(from).next_multiple_of(periods);
                OrderDays::Every { periods, from: next - now }
            }
            OrderDays::Listed(periods) => OrderDays::Listed(later(periods)),
            OrderDays::Months { .. } => self.order_days.clone(),
        };
        let transit = match self.transit {
            Transit::Days { calendar, days } => {
                Transit::Days { calendar: calendar.seen_from(now), days }
            }
            other => other,
        };
        Self {
            lead_times: self.lead_times.clone(),
            transit,
            order_days,
            open_days: self.open_days.as_ref().map(days),
            working_days: self.working_days.as_ref().map(days),
        }
    }

    /// Whether orders placed together with the two always arrive together.
    pub fn delivers_with(&self, other: &Self) -> bool {
        !self.is_random()
            && self.lead_times == other.lead_times
            && self.transit == other.transit
            && self.working_days == other.working_days
    }
}
