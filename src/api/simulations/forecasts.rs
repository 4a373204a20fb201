//! `POST /v1/forecasts`: what the built-in forecaster makes of sales histories.

use rayon::prelude::*;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::api::faults::{At, Faults};
use crate::api::orders::check::Check;
use crate::api::orders::history::{self, pool_histories};
use crate::api::orders::{HistoryRequest, read_step};
use crate::api::problem::{FaultCode, Problem, isolated};
use crate::api::{Entry, json, limits};
use crate::demand::history::{Event, History, Model, Pattern};
use crate::demand::{Demand, Drawing};
use crate::inventory::USUAL_HORIZON;
use crate::order::Warning;
use crate::stop::Stop;
use crate::wording::tidy;

const USUAL_LEVELS: [f64; 7] = [0.05, 0.1, 0.25, 0.5, 0.75, 0.9, 0.95];

/// Sales histories to forecast. Items times periods may be at most 2 million, and the reply at most
/// 20 million numbers.
#[derive(Clone, Debug, Default, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct ForecastsRequest {
    /// The items. A bad one gets an error in its place.
    #[schema(value_type = Vec<ForecastItemRequest>, max_items = 100000)]
    pub items: Vec<Entry<ForecastItemRequest>>,
    /// How far to forecast; default 12.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(minimum = 1, maximum = 1000)]
    pub periods: Option<i64>,
    /// The quantiles to give, each from 0 to 1; default 0.05, 0.1, 0.25, 0.5, 0.75, 0.9 and 0.95.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(max_items = 1000)]
    pub levels: Option<Vec<f64>>,
    /// Whether to give the 509 paths themselves; default false.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub include_samples: Option<bool>,
    /// Whether the items learn their seasons, events and prices together; default false.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub pool_seasonality: Option<bool>,
    /// For the paths; default 0.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(minimum = 0, maximum = 9007199254740991_i64)]
    pub seed: Option<i64>,
}

/// One item's past.
#[derive(Clone, Debug, Default, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct ForecastItemRequest {
    /// Any text; it comes back in the reply.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(min_length = 1, max_length = 256)]
    pub id: Option<String>,
    /// As `forecast.history` in an order request.
    pub history: HistoryRequest,
    /// The smallest quantity, in stock units; default 1. With a fraction, demand need not be whole.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(minimum = 0.000001, maximum = 1e6)]
    pub quantity_step: Option<f64>,
}

/// The forecasts.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct ForecastsReply {
    /// One for each item, in the request's order.
    pub results: Vec<ForecastResult>,
}

/// A forecast or, for a bad item, only `id` and `error`.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct ForecastResult {
    /// The item's id, if it had one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub id: Option<String>,
    /// Mean demand of each period, in stock units.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub mean: Option<Vec<f64>>,
    /// Each period's standard deviation, in stock units.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub std_dev: Option<Vec<f64>>,
    /// Quantiles of each period.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub quantiles: Option<ForecastQuantiles>,
    /// With `include_samples`: paths by periods, in stock units. An item without sales has one path.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub samples: Option<Vec<Vec<f64>>>,
    /// The season that was used, from period 0 and with a mean of 1. Left out if there is none.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub season_factors: Option<Vec<f64>>,
    /// For daily sales: the year's season that was used, for the 365 days from period 0 and with a
    /// mean of 1. Left out if there is none.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub yearly_factors: Option<Vec<f64>>,
    /// Mean demand in period 0, in stock units, before seasons, events, prices, spikes and pauses.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub level: Option<f64>,
    /// The stock units by which the level changes in a period; 0 if the sales show no trend. It
    /// fades with the periods ahead.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub trend: Option<f64>,
    /// The effect of each of the history's `events`, in their order.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub events: Option<Vec<EventEffect>>,
    /// With `prices`: demand goes with the price over `usual_price`, to this power.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub price_elasticity: Option<f64>,
    /// With `prices`: the median price of the past, at which `level` holds.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub usual_price: Option<f64>,
    /// The periods that were set aside for their unusual sales; -1 is the last of `sales`. Left out
    /// if there are none.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub unusual_periods: Option<Vec<i64>>,
    /// The period in which the level last made a sudden and lasting step, if it ever did.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub step_period: Option<i64>,
    /// For an item that sells in lumps: their mean size, in stock units.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub lump_size: Option<f64>,
    /// If the history ends without a sale: the chance that the item has paused or stopped selling.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub not_selling_chance: Option<f64>,
    /// The past periods that told of the level: not those before listing, without any stock, or set
    /// aside.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub periods_used: Option<u32>,
    /// What was assumed about the input.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub warnings: Option<Vec<Warning>>,
    /// Why the item was refused. Its pointers start at the item.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub error: Option<Problem>,
}

/// What an event does to an item's demand.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct EventEffect {
    /// The event's name.
    pub name: String,
    /// What it multiplies demand by.
    pub factor: f64,
}

/// In the form of `forecast.quantiles`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct ForecastQuantiles {
    /// Shares from 0 to 1.
    pub levels: Vec<f64>,
    /// Periods by levels, in stock units.
    pub values: Vec<Vec<f64>>,
}

/// Answers the JSON of a [`ForecastsRequest`], its items in parallel on the current rayon pool.
pub fn forecasts(body: &[u8], stop: &Stop) -> Result<ForecastsReply, Problem> {
    let validate =
        |request: ForecastsRequest, faults: &mut _| request.validate(faults).map(|()| request);
    json::read_with_raw_list(body, Some("items"), validate)?.answer(stop)
}

impl ForecastItemRequest {
    /// An item with this past, and no id.
    pub fn new(history: HistoryRequest) -> Self {
        Self { history, ..Self::default() }
    }

    fn validate<'a>(&self, faults: &'a mut Faults) -> Option<(History, Check<'a>)> {
        if let Some(id) = &self.id {
            faults.id(At::Root.field("id"), id);
        }
        let step = read_step(At::Root.field("quantity_step"), self.quantity_step, faults);
        let mut check = Check::new(faults, step, None);
        Some((self.history.validate(At::Root.field("history"), &mut check)?, check))
    }
}

impl ForecastsRequest {
    /// A request to forecast these [`ForecastItemRequest`]s.
    pub fn new(items: impl IntoIterator<Item = impl Into<Entry<ForecastItemRequest>>>) -> Self {
        Self { items: items.into_iter().map(Into::into).collect(), ..Self::default() }
    }

    /// Validates the request and answers it, its items in parallel on the current rayon pool.
    pub fn forecast(&self, stop: &Stop) -> Result<ForecastsReply, Problem> {
        Faults::gather(|faults| self.validate(faults))?;
        self.answer(stop)
    }

    fn answer(&self, stop: &Stop) -> Result<ForecastsReply, Problem> {
        let is_pooled = self.pool_seasonality == Some(true);
        let read = |entry: &Entry<ForecastItemRequest>| {
            entry.read(|item, faults| {
                if is_pooled {
                    item.history.check_poolable(At::Root.field("history"), false, faults);
                }
                item.validate(faults).map(|_| item.into_owned())
            })
        };
        let mut items: Vec<_> = self.items.par_iter().map(read).collect();
        if is_pooled {
            pool_histories(items.iter_mut().flatten().map(|item| (&mut item.history, None)));
        }
        let results = items.into_par_iter().zip(&self.items).map(|(item, entry)| {
            stop.check()?;
            Ok(isolated(|| self.forecast_item(item?)).unwrap_or_else(|problem| ForecastResult {
                id: entry.id(|item| item.id.as_deref()),
                error: Some(problem),
                ..ForecastResult::default()
            }))
        });
        Ok(ForecastsReply { results: results.collect::<Result<_, Problem>>()? })
    }

    fn periods(&self) -> usize {
        self.periods.map_or(USUAL_HORIZON, |periods| periods as usize)
    }

    fn levels(&self) -> &[f64] {
        self.levels.as_deref().unwrap_or(&USUAL_LEVELS)
    }

    fn validate(&self, faults: &mut Faults) -> Option<()> {
        let at = At::Root;
        faults.length(at.field("items"), self.items.len(), 0..=limits::BATCH_ITEMS);
        faults.whole(at.field("periods"), self.periods.unwrap_or(1), 1..=limits::PERIODS as i64);
        faults.whole(at.field("seed"), self.seed.unwrap_or(0), 0..=limits::SEED);
        faults.length(at.field("levels"), self.levels().len(), 0..=limits::QUANTILE_LEVELS);
        faults.each(at.field("levels"), self.levels(), 0.0..=1.0);
        if faults.count() > 0 {
            return None;
        }
        let paths = if self.include_samples == Some(true) { Model::PATHS } else { 0 };
        let item_periods = self.items.len() * self.periods();
        let numbers = item_periods * (2 + self.levels().len() + paths);
        if item_periods > limits::FORECAST_ITEM_PERIODS || numbers > limits::FORECAST_NUMBERS {
            let detail = format!(
                "items times periods is {item_periods} and the reply would hold {numbers} numbers; the limits are {} and {}, so send fewer items, periods or levels, or leave out include_samples",
                limits::FORECAST_ITEM_PERIODS,
                limits::FORECAST_NUMBERS
            );
            faults.add(at.field("items"), FaultCode::TooLarge, detail);
        }
        Some(())
    }

    fn forecast_item(&self, item: ForecastItemRequest) -> Result<ForecastResult, Problem> {
        let mut faults = Faults::default();
        let fitted = (item.validate(&mut faults))
            .map(|(past, mut check)| (history::fit(&past, &mut check), past, check.warnings));
        let (model, past, warnings) = faults.finish(fitted)?;
        let drawing =
            Drawing { seed: self.seed.unwrap_or(0) as u64, correlation: 0.0, fine: false };
        let demand = Demand::from_paths(model.paths(self.periods(), drawing, |units| units));
        let (paths, periods) = (demand.paths(), || 0..self.periods());
        let quantiles = |period: usize| {
            let mut row = paths.row(period)[..paths.count()].to_vec();
            row.sort_unstable_by(f64::total_cmp);
            let at = |level: &f64| row[((level * row.len() as f64) as usize).min(row.len() - 1)];
            self.levels().iter().map(at).map(tidy).collect()
        };
        let path = |path: usize| periods().map(|t| paths.row(t)[path]).collect();
        Ok(ForecastResult {
            id: item.id,
            mean: Some(model.means().take(self.periods()).map(tidy).collect()),
            std_dev: Some(periods().map(|t| tidy(demand.moments(t).variance.sqrt())).collect()),
            quantiles: Some(ForecastQuantiles {
                levels: self.levels().to_vec(),
                values: periods().map(quantiles).collect(),
            }),
            samples: (self.include_samples == Some(true))
                .then(|| (0..paths.count()).map(path).collect()),
            warnings: Some(warnings),
            ..findings(&past, &model)
        })
    }
}

/// The fields that say what the forecaster found.
fn findings(past: &History, model: &Model) -> ForecastResult {
    let pattern = &model.pattern;
    let period = |entry: usize| entry as i64 - past.sales.len() as i64;
    let season = |factors: &[f64]| factors.iter().any(|&x| x != 1.0).then(|| factors.to_vec());
    let effect = |(event, factor): (&Event, &Option<f64>)| EventEffect {
        name: event.name.clone(),
        factor: tidy(factor.unwrap_or(1.0)),
    };
    let events = past.events.iter().zip(&pattern.event_factors).map(effect);
    let elasticity = pattern.price_elasticity.unwrap_or(Pattern::USUAL_ELASTICITY);
    ForecastResult {
        season_factors: season(&pattern.season),
        yearly_factors: season(&pattern.year),
        level: Some(tidy(model.level())),
        trend: Some(tidy(model.level() * model.trend())),
        events: (!past.events.is_empty()).then(|| events.collect()),
        price_elasticity: pattern.usual_price.map(|_| tidy(elasticity)),
        usual_price: pattern.usual_price,
        unusual_periods: (!model.set_aside.is_empty())
            .then(|| model.set_aside.iter().copied().map(period).collect()),
        step_period: model.step.map(period),
        lump_size: model.lump_size().map(tidy),
        not_selling_chance: Some(tidy(model.paused_chance())).filter(|&chance| chance > 0.0),
        periods_used: Some(model.periods_used as u32),
        ..ForecastResult::default()
    }
}
