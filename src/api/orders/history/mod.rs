//! A sales history: its fields and their validation.

mod pool;
mod warnings;

use std::collections::HashSet;

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

pub(crate) use pool::{pool_histories, pool_seasonality};
pub(crate) use warnings::fit;

use super::check::Check;
use crate::api::faults::{At, Faults};
use crate::api::limits;
use crate::api::problem::FaultCode;
use crate::demand::history::{DAYS_IN_YEAR, Event, History, Season, cancel_returns};
use crate::inventory::PeriodLength;
use crate::order::WarningCode;
use crate::wording::counted;

/// Past sales, from which the built-in forecaster makes the paths.
#[derive(Clone, Debug, Default, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct HistoryRequest {
    /// Stock units up to 1e9 sold in each period, oldest first, ending just before period 0. A
    /// negative value is a return, which cancels earlier sales. It may be empty with `expected_sales`.
    #[schema(max_items = 10000)]
    pub sales: Vec<f64>,
    /// For each entry of `sales`: false if stock ran out, so that demand may have been higher;
    /// default all true.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(max_items = 10000)]
    pub in_stock: Option<Vec<bool>>,
    /// Periods in a season, which is used only if the sales show it. Default: 7, 52 or 12 for a
    /// calendar of days, weeks or months; otherwise 1, no season.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(minimum = 1, maximum = 1000)]
    pub season_length: Option<i64>,
    /// The season, if you know it: relative demand from 0 to 1e6 in period 0, 1, ... of one cycle,
    /// which repeats into the past and the future. 0 is a closed day.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(max_items = 1000)]
    pub season_factors: Option<Vec<f64>>,
    /// With `pool_seasonality`: the item shares its season and effects only with items of this group. Items
    /// without one share theirs with each other.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(min_length = 1, max_length = 256)]
    pub season_group: Option<String>,
    /// For daily sales, the year's season if you know it: relative demand from 0 to 1e6 on each of
    /// the 365 days from period 0. It multiplies the week's season.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(max_items = 365)]
    pub yearly_factors: Option<Vec<f64>>,
    /// Promotions, holidays and the like, past and planned.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(max_items = 100)]
    pub events: Option<Vec<EventRequest>>,
    /// The selling price in each period of `sales`, then in coming periods; the last one holds from
    /// there on. 0 stands for a price that is not known, and keeps the one before.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(max_items = 20000)]
    pub prices: Option<Vec<f64>>,
    /// The effect of `prices`, if you know it: at -2, a price that is 1% lower sells about 2% more.
    /// By default it is learnt.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(minimum = -10, maximum = 0)]
    pub price_elasticity: Option<f64>,
    /// For a new item: your guess of the stock units sold in an ordinary period. It fades as sales
    /// come in.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(minimum = 0, maximum = 1e9)]
    pub expected_sales: Option<f64>,
}

/// Something that changes demand in known periods.
#[derive(Clone, Debug, Default, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct EventRequest {
    /// Unique among the item's events. With `pool_seasonality`, items learn from each other's events
    /// of the same name.
    #[schema(min_length = 1, max_length = 256)]
    pub name: String,
    /// When it happens, from -10,000 to 10,000: -1 is the last period of `sales`, and 0 is now.
    /// Periods before the first of `sales` tell nothing.
    #[schema(max_items = 20000)]
    pub periods: Vec<i64>,
    /// What it multiplies demand by, if you know it; 0 is a closed store. By default it is learnt.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(minimum = 0, maximum = 1000)]
    pub factor: Option<f64>,
}

impl EventRequest {
    /// An event in these periods, whose effect is to be learnt.
    pub fn new(name: impl Into<String>, periods: Vec<i64>) -> Self {
        Self { name: name.into(), periods, factor: None }
    }
}

impl HistoryRequest {
    /// These sales, oldest first.
    pub fn new(sales: Vec<f64>) -> Self {
        Self { sales, ..Self::default() }
    }

    pub(crate) fn validate(&self, at: At, check: &mut Check) -> Option<History> {
        let period = check.calendar.flatten().map(|calendar| calendar.period);
        self.read(at, period, check)
    }

    fn read(&self, at: At, period: Option<PeriodLength>, check: &mut Check) -> Option<History> {
        let (faults_before, largest, length) =
            (check.faults.count(), check.largest(), self.sales.len());
        if let Some(guess) = self.expected_sales {
            check.faults.range(at.field("expected_sales"), guess, 0.0..=largest);
        } else if length == 0 {
            let detail = "sales has 0 entries; send at least 1, or expected_sales for a new item";
            check.faults.add(at.field("sales"), FaultCode::WrongLength, detail);
        }
        if check.faults.length(at.field("sales"), length, 0..=limits::HISTORY) {
            check.faults.each(at.field("sales"), &self.sales, -largest..=largest);
        }
        if let Some(flags) = given(&self.in_stock) {
            check.same_length(at.field("in_stock"), flags.len(), length, "entry of sales");
        }
        if let Some(group) = &self.season_group {
            check.faults.id(at.field("season_group"), group);
        }
        let season = self.season(at, period, check);
        let year = self.year(at, &season, period, check);
        let (events, prices) = (self.events(at, check.faults), self.prices(at, check));
        // A field of the wrong type was reported earlier, and holds a placeholder that adds no fault.
        if check.faults.count() > faults_before || !check.faults.is_sound(at) {
            return None;
        }
        if let Some(first) = self.sales.iter().position(|&sales| sales < 0.0) {
            let count = self.sales.iter().filter(|&&sales| sales < 0.0).count();
            let message = format!(
                "sales are negative in {count} of {length} periods, first in sales[{first}]; they count as returns, which cancel earlier sales"
            );
            check.warn(WarningCode::NegativeDemand, message);
        }
        let mut sales = self.sales.clone();
        let mut in_stock = given(&self.in_stock).map_or_else(|| vec![true; length], <[_]>::to_vec);
        cancel_returns(&mut sales, &mut in_stock);
        Some(History {
            sales,
            in_stock,
            season,
            year,
            events,
            prices,
            price_elasticity: self.price_elasticity,
            expected_sales: self.expected_sales,
            divisible: check.step.is_fractional(),
        })
    }

    fn season(&self, at: At, period: Option<PeriodLength>, check: &mut Check) -> Season {
        let length = self.season_length.filter(|&length| {
            check.faults.whole(at.field("season_length"), length, 1..=limits::PERIODS as i64)
        });
        let Some(factors) = given(&self.season_factors) else {
            return Season::Length(match (length, period) {
                (Some(length), _) => length as usize,
                (_, Some(PeriodLength::Day)) => 7,
                (_, Some(PeriodLength::Week)) => 52,
                (_, Some(PeriodLength::Month)) => 12,
                (None, None) => 1,
            });
        };
        let at = at.field("season_factors");
        if let Some(length) = length {
            check.same_length(at, factors.len(), length as usize, "period of season_length");
        }
        read_factors(at, factors, check.faults)
    }

    /// Without a calendar, a season of 7 periods is taken to be a week of days.
    fn year(
        &self,
        at: At,
        season: &Season,
        period: Option<PeriodLength>,
        check: &mut Check,
    ) -> Season {
        let may_be_daily = matches!(period, None | Some(PeriodLength::Day));
        let Some(factors) = given(&self.yearly_factors) else {
            let is_sought = may_be_daily && matches!(season, Season::Length(7));
            return Season::Length(if is_sought { DAYS_IN_YEAR } else { 1 });
        };
        let at = at.field("yearly_factors");
        if !may_be_daily {
            let detail =
                "yearly_factors are for daily sales; for weeks or months, send season_factors";
            check.conflict(at, detail);
        } else if check.same_length(at, factors.len(), DAYS_IN_YEAR, "day of the year") {
            return read_factors(at, factors, check.faults);
        }
        Season::Length(1)
    }

    fn events(&self, at: At, faults: &mut Faults) -> Vec<Event> {
        let (at, events) = (at.field("events"), self.events.as_deref().unwrap_or_default());
        if !faults.length(at, events.len(), 0..=limits::EVENTS) {
            return Vec::new();
        }
        let (mut names, mut read) = (HashSet::new(), Vec::with_capacity(events.len()));
        let (now, reach) = (self.sales.len() as i64, limits::HISTORY as i64);
        for (index, event) in events.iter().enumerate() {
            let at = at.index(index);
            if faults.id(at.field("name"), &event.name) && !names.insert(&event.name) {
                let detail = format!(
                    "{:?} is already in this list; send each event once, with all its periods",
                    event.name
                );
                faults.add(at.field("name"), FaultCode::Duplicate, detail);
            }
            if let Some(factor) = event.factor {
                faults.range(at.field("factor"), factor, 0.0..=limits::EVENT_FACTOR);
            }
            let at = at.field("periods");
            faults.length(at, event.periods.len(), 0..=limits::PLANNED_HISTORY);
            let mut periods: Vec<_> = (event.periods.iter().enumerate())
                .filter(|&(index, &period)| faults.whole(at.index(index), period, -reach..=reach))
                .filter_map(|(_, period)| usize::try_from(now + period).ok())
                .collect();
            periods.sort_unstable();
            periods.dedup();
            read.push(Event { name: event.name.clone(), periods, factor: event.factor });
        }
        read
    }

    /// With each unknown price replaced by the one before it, or else by the first that is known.
    fn prices(&self, at: At, check: &mut Check) -> Vec<f64> {
        if let Some(elasticity) = self.price_elasticity {
            check.faults.range(at.field("price_elasticity"), elasticity, limits::ELASTICITY..=0.0);
        }
        let (at, Some(prices)) = (at.field("prices"), given(&self.prices)) else {
            return Vec::new();
        };
        if prices.len() < self.sales.len() {
            let detail = format!(
                "prices has {}; send at least {}, one for each entry of sales",
                counted(prices.len(), "entry"),
                self.sales.len()
            );
            check.faults.add(at, FaultCode::WrongLength, detail);
        }
        if check.faults.length(at, prices.len(), 0..=limits::PLANNED_HISTORY) {
            check.faults.each(at, prices, 0.0..=limits::MONEY);
        }
        let Some(mut known) = prices.iter().copied().find(|&price| price > 0.0) else {
            return Vec::new();
        };
        let fill = |&price: &f64| {
            known = if price > 0.0 { price } else { known };
            known
        };
        prices.iter().map(fill).collect()
    }

    /// Refuses a history that `pool_seasonality` could do nothing for.
    pub(crate) fn check_poolable(&self, at: At, has_calendar: bool, faults: &mut Faults) {
        if self.season_length.is_none() && given(&self.season_factors).is_none() && !has_calendar {
            let detail = "season_length is missing, and pool_seasonality needs it; send it, or 1 for an item without a season";
            faults.add(at.field("season_length"), FaultCode::MissingField, detail);
        }
    }
}

/// An empty list reads as absent.
fn given<T>(list: &Option<Vec<T>>) -> Option<&[T]> {
    list.as_deref().filter(|list| !list.is_empty())
}

fn read_factors(at: At, factors: &[f64], faults: &mut Faults) -> Season {
    let mean = factors.iter().sum::<f64>() / factors.len() as f64;
    if faults.length(at, factors.len(), 1..=limits::PERIODS)
        && faults.each(at, factors, 0.0..=1e6)
        && !mean.is_normal()
    {
        let detail = format!("{} are all 0; give at least one period a factor", at.name());
        faults.add(at, FaultCode::InvalidValue, detail);
    }
    // A sale divided by a factor this small would set the level by itself.
    let scaled = |factor: &f64| if factor / mean < 1e-6 { 0.0 } else { factor / mean };
    Season::Factors(factors.iter().map(scaled).collect())
}
