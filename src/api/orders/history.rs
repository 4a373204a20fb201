//! A sales history: its fields, their validation, and seasons pooled over many items.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::OrderRequest;
use super::check::Check;
use crate::api::faults::{At, Faults};
use crate::api::limits;
use crate::api::problem::FaultCode;
use crate::demand::history::{History, Model, Season, pooled_factors};
use crate::inventory::{PeriodLength, Step};
use crate::order::WarningCode;

/// A forecast from fewer periods than this comes with a warning.
const SHORT_HISTORY: usize = 8;

/// Past sales, from which the built-in forecaster makes the paths.
#[derive(Clone, Debug, Default, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct HistoryRequest {
    /// Stock units up to 1e9 sold in each period, oldest first, ending just before period 0. Negative
    /// values count as 0.
    #[schema(min_items = 1, max_items = 10000)]
    pub sales: Vec<f64>,
    /// For each entry of `sales`: false if stock ran out, so that demand may have been higher;
    /// default all true.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[serde(default, deserialize_with = "crate::api::lists::unless_empty")]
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
    #[serde(default, deserialize_with = "crate::api::lists::unless_empty")]
    #[schema(max_items = 1000)]
    pub season_factors: Option<Vec<f64>>,
    /// With `pool_seasonality`: the item shares its season only with items of this group. Items
    /// without one share theirs with each other.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(min_length = 1, max_length = 256)]
    pub season_group: Option<String>,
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
        if check.faults.length(at.field("sales"), length, 1..=limits::HISTORY) {
            check.faults.each(at.field("sales"), &self.sales, -largest..=largest);
        }
        if let Some(flags) = &self.in_stock {
            check.same_length(at.field("in_stock"), flags.len(), length, "entry of sales");
        }
        if let Some(group) = &self.season_group {
            check.faults.id(at.field("season_group"), group);
        }
        let season = self.season(at, period, check);
        if check.faults.count() > faults_before || length == 0 {
            return None;
        }
        if let Some(first) = self.sales.iter().position(|&sales| sales < 0.0) {
            let count = self.sales.iter().filter(|&&sales| sales < 0.0).count();
            let message = format!(
                "sales are negative in {count} of {length} periods, first in sales[{first}]; they count as 0"
            );
            check.warn(WarningCode::NegativeDemand, message);
        }
        Some(History {
            sales: self.sales.iter().map(|sales| sales.max(0.0)).collect(),
            in_stock: self.in_stock.clone().unwrap_or_else(|| vec![true; length]),
            season,
            divisible: check.step.is_fractional(),
        })
    }

    fn season(&self, at: At, period: Option<PeriodLength>, check: &mut Check) -> Season {
        let length = self.season_length.filter(|&length| {
            check.faults.whole(at.field("season_length"), length, 1..=limits::PERIODS as i64)
        });
        let Some(factors) = &self.season_factors else {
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
        let mean = factors.iter().sum::<f64>() / factors.len() as f64;
        if check.faults.length(at, factors.len(), 1..=limits::PERIODS)
            && check.faults.each(at, factors, 0.0..=1e6)
            && !mean.is_normal()
        {
            let detail = "season_factors are all 0; give at least one period a factor";
            check.faults.add(at, FaultCode::InvalidValue, detail);
        }
        // A sale divided by a factor this small would set the level by itself.
        let scaled = |factor: &f64| if factor / mean < 1e-6 { 0.0 } else { factor / mean };
        Season::Factors(factors.iter().map(scaled).collect())
    }

    /// Refuses a history that `pool_seasonality` could do nothing for.
    pub(crate) fn check_poolable(&self, at: At, has_calendar: bool, faults: &mut Faults) {
        if self.season_length.is_none() && self.season_factors.is_none() && !has_calendar {
            let detail = "season_length is missing, and pool_seasonality needs it; send it, or 1 for an item without a season";
            faults.add(at.field("season_length"), FaultCode::MissingField, detail);
        }
    }
}

/// Fits the forecaster, and warns if it had little to go on.
pub(crate) fn fit(history: &History, check: &mut Check) -> Model {
    let model = history.fit();
    if !model.has_sales() {
        let message = "the history has no sales to learn from, so the forecast is no demand; for a new item, send another form of forecast";
        check.warn(WarningCode::ShortHistory, message);
    } else if model.periods_used < SHORT_HISTORY {
        let message = format!(
            "the forecast is rough, as it rests on {} of the {SHORT_HISTORY} or more periods that it needs; send a longer history in which the item was listed and in stock",
            model.periods_used
        );
        check.warn(WarningCode::ShortHistory, message);
    }
    model
}

/// Gives each history that lacks `season_factors` the ones that it finds with all histories of its
/// season length and `season_group`. Each comes with its calendar's period. Faulty ones are left alone.
pub(crate) fn pool_histories<'a>(
    histories: impl IntoIterator<Item = (&'a mut HistoryRequest, Option<PeriodLength>)>,
) {
    let mut pools: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for (request, period) in histories {
        let faults = &mut Faults::default();
        let check = &mut Check::new(faults, Step::ONE, None);
        if let Some(history) = request.read(At::Root, period, check)
            && let Season::Length(length @ 2..) = history.season
        {
            let key = (length, request.season_group.clone());
            pools.entry(key).or_default().push((request, history));
        }
    }
    for ((length, _), pool) in pools {
        let histories: Vec<_> = pool.iter().map(|(_, history)| history).collect();
        let mut factors = pooled_factors(&histories, length).into_iter().flatten();
        for (request, _) in pool {
            request.season_factors = factors.next();
            request.season_length =
                Some(request.season_factors.as_ref().map_or(1, Vec::len) as i64);
        }
    }
}

/// What `pool_seasonality` does: writes pooled `season_factors` into the items that have a history.
/// Afterwards each can be answered alone, here or by a remote service.
pub(crate) fn pool_seasonality<'a>(items: impl IntoIterator<Item = &'a mut OrderRequest>) {
    pool_histories(items.into_iter().filter_map(|item| {
        let period = item.calendar.as_ref().map(|calendar| calendar.period);
        Some((item.forecast.history.as_mut()?, period))
    }));
}
