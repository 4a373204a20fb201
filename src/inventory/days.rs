//! An item in weeks or months whose deliveries, expiries or customer orders fall inside its periods. It is
//! planned as the same item by the day.

use std::ops::Range;

use super::{
    Calendar, Costs, CustomerOrder, CustomerOrders, Expiry, Item, Life, OpenOrder, PeriodLength,
    ShelfLife, Stock, StockLot, Supplier, forecast_horizon,
};

/// The most days that are planned one by one: three years.
pub const MOST_DAYS: usize = 1100;

/// What an item's periods are.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Clock {
    /// The caller's, and everything happens at their start.
    #[default]
    Periods,
    /// The caller's, of this calendar, but some things happen inside them.
    Dated(Calendar),
    /// Days, while the caller counts the periods of this calendar.
    Days(Calendar),
}

impl Item {
    /// Finds whether anything falls inside a period.
    pub fn with_clock(self) -> Self {
        let is_dated = self.suppliers.iter().any(|supplier| supplier.schedule.counts_days())
            || self.stock.open_orders.iter().any(|order| order.day > 0)
            || self.customer_orders.orders.iter().any(|order| order.day > 0)
            || self.expires_inside_periods();
        let calendar = self.calendar.filter(|own| is_dated && own.period != PeriodLength::Day);
        Self { clock: calendar.map_or(Clock::Periods, Clock::Dated), ..self }
    }

    fn expires_inside_periods(&self) -> bool {
        let Some(own) = self.shelf_life else { return false };
        let mut lives =
            self.suppliers.iter().filter_map(|supplier| supplier.life).chain([own.life]);
        let due = self.stock.open_orders.iter().filter_map(|order| order.expiry);
        let mut expiries = self.stock.lots.iter().map(|lot| lot.expiry).chain(due);
        lives.any(|life| matches!(life, Life::Days(_)))
            || expiries.any(|expiry| expiry.day.is_some())
    }

    /// How many days a plan by the day would span, if the item needs one.
    pub fn days_to_plan(&self) -> Option<usize> {
        let Clock::Dated(calendar) = self.clock else { return None };
        Some(calendar.first_day(self.demand.periods().max(forecast_horizon(&self.suppliers))))
    }

    /// The same item by the day; `None` if it needs no days, or too many.
    pub fn by_day(&self) -> Option<Self> {
        let Clock::Dated(calendar) = self.clock else { return None };
        self.days_to_plan().filter(|&days| days <= MOST_DAYS)?;
        let (first_day, periods) =
            (|period: usize| calendar.first_day(period), self.demand.periods());
        let end = self.customer_orders_end();
        let on_its_day = |order: &CustomerOrder| CustomerOrder {
            due_in: first_day(order.due_in) + order.day,
            day: 0,
            ..*order
        };
        let due = self.customer_orders.orders.iter().filter(|order| order.due_in < end);
        let customer_orders = CustomerOrders::new(due.map(on_its_day).collect(), false);
        // What customer orders leave of a forecast that includes them is spread over the days.
        let rest = self.customer_orders.are_in_forecast.then(|| {
            let due = self.customer_orders.by_period(end);
            self.changed(self.forecast(), &due, |forecast, due| (forecast - due).max(0.0))
        });
        let mut demand = rest.as_ref().unwrap_or(self.forecast()).by_day(first_day);
        if !customer_orders.orders.is_empty() {
            let due = customer_orders.by_period(usize::MAX);
            demand = self.changed(&demand, &due, customer_orders.combination());
        }

        let last_day = |Expiry { period, day }| {
            Expiry::at_end_of(day.map_or(first_day(period + 1) - 1, |day| first_day(period) + day))
        };
        let in_days = |life: Life| match life {
            Life::Periods(periods) => Life::Periods(first_day(periods)),
            Life::Days(days) => Life::Periods(days),
        };
        let lot = |lot: &StockLot| StockLot { expiry: last_day(lot.expiry), ..*lot };
        let open_order = |order: &OpenOrder| OpenOrder {
            arrives_in: first_day(order.arrives_in) + order.day,
            day: 0,
            expiry: order.expiry.map(last_day),
            ..order.clone()
        };
        let supplier = |supplier: &Supplier| Supplier {
            schedule: supplier.schedule.by_day(calendar),
            life: supplier.life.map(in_days),
            ..supplier.clone()
        };
        let days = first_day(periods) as f64 / periods as f64;
        Some(Self {
            demand,
            customer_orders,
            stock: Stock {
                open_orders: self.stock.open_orders.iter().map(open_order).collect(),
                lots: self.stock.lots.iter().map(lot).collect(),
                ..self.stock
            },
            costs: Costs {
                holding: self.costs.holding / days,
                backorder: self.costs.backorder / days,
                discount_factor: self.costs.discount_factor.powf(days.recip()),
                ..self.costs
            },
            suppliers: self.suppliers.iter().map(supplier).collect(),
            shelf_life: self.shelf_life.map(|own| ShelfLife { life: in_days(own.life), ..own }),
            calendar: Some(Calendar { period: PeriodLength::Day, ..calendar }),
            clock: Clock::Days(calendar),
            ..*self
        })
    }

    /// The caller's period that holds one of the item's.
    pub fn callers_period(&self, period: usize) -> usize {
        match self.clock {
            Clock::Days(calendar) => calendar.period_of_day(period),
            Clock::Periods | Clock::Dated(_) => period,
        }
    }

    /// The item's periods that make up one of the caller's.
    pub fn periods_in(&self, callers: usize) -> Range<usize> {
        match self.clock {
            Clock::Days(calendar) => calendar.first_day(callers)..calendar.first_day(callers + 1),
            Clock::Periods | Clock::Dated(_) => callers..callers + 1,
        }
    }

    /// How many of the item's periods make one of the caller's, on average.
    pub fn periods_per_callers_period(&self) -> f64 {
        self.demand.periods() as f64 / self.callers_period(self.demand.periods()) as f64
    }

    /// The exact day on which today's order from a supplier arrives, if there is a calendar.
    pub fn arrival_date(&self, supplier: &Supplier) -> Option<String> {
        let (calendar, schedule) = (self.calendar?, &supplier.schedule);
        let day = calendar.first_day(schedule.usual_arrival(0)) + schedule.day_of_arrival(0);
        Some(Calendar { period: PeriodLength::Day, ..calendar }.date(day as i64).to_string())
    }
}
