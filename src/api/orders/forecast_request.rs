//! The fields of a forecast.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::HistoryRequest;
use crate::api::rows::Rows;

/// Demand, in exactly one of the forms `samples`, `quantiles`, `mean`, `probabilities` and
/// `history`. Only `quantiles` and `mean` may stand together.
#[derive(Clone, Debug, Default, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct ForecastRequest {
    /// Paths by periods (at most 1,000), in stock units up to 1e9. Fractions are kept; negative
    /// values count as 0.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[serde(default, deserialize_with = "crate::api::lists::unless_empty")]
    #[schema(value_type = Option<Vec<Vec<f64>>>, max_items = 10000)]
    pub samples: Option<Rows>,
    /// With `samples`: a relative weight from 0 to 1e12 for each path; default equal.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[serde(default, deserialize_with = "crate::api::lists::unless_empty")]
    #[schema(max_items = 10000)]
    pub weights: Option<Vec<f64>>,
    /// Quantiles of each period. If all are whole numbers, demand is a count.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub quantiles: Option<QuantilesRequest>,
    /// Mean demand of each period, in stock units up to 1e9. Alone, it makes demand Poisson.
    /// Send it beside `quantiles` too: those of a slow mover may all be 0.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[serde(default, deserialize_with = "crate::api::lists::unless_empty")]
    #[schema(max_items = 1000)]
    pub mean: Option<Vec<f64>>,
    /// With `mean`: each period's standard deviation, in stock units up to 1e9; 0 is certain
    /// demand. Required with a fractional `quantity_step`.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[serde(default, deserialize_with = "crate::api::lists::unless_empty")]
    #[schema(max_items = 1000)]
    pub std_dev: Option<Vec<f64>>,
    /// For each period, the chances of 0, 1, 2, ... times `quantity_step` (at most 100,000), adding
    /// up to 1.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[serde(default, deserialize_with = "crate::api::lists::unless_empty")]
    #[schema(value_type = Option<Vec<Vec<f64>>>, max_items = 1000)]
    pub probabilities: Option<Rows>,
    /// Past sales, for the built-in forecaster.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub history: Option<HistoryRequest>,
    /// The number of periods. With `history`, how far to forecast: default 12, or two windows past
    /// the lead time if that is more. Otherwise it is checked, which catches a transposed matrix.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(minimum = 1, maximum = 1000)]
    pub periods: Option<i64>,
    /// Between consecutive periods, for the forms without paths; default 0.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(minimum = -1, maximum = 1)]
    pub correlation: Option<f64>,
    /// A factor that widens the forecast around its mean; default 1.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(minimum = 1, maximum = 10)]
    pub spread: Option<f64>,
    /// Past the forecast, only its last so many periods repeat; default all of them.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(minimum = 1, maximum = 1000)]
    pub repeat_last: Option<i64>,
    /// If true, a period's demand is the larger of its forecast and its `customer_orders`; by default
    /// it is their sum.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub includes_customer_orders: Option<bool>,
}

impl ForecastRequest {
    /// Paths of demand: one row for each path, with a value for each period.
    pub fn from_samples(samples: Rows) -> Self {
        Self { samples: Some(samples), ..Self::default() }
    }

    /// Quantiles of each period.
    pub fn from_quantiles(quantiles: QuantilesRequest) -> Self {
        Self { quantiles: Some(quantiles), ..Self::default() }
    }

    /// Each period's mean. Demand is Poisson unless `std_dev` is set too.
    pub fn from_mean(mean: Vec<f64>) -> Self {
        Self { mean: Some(mean), ..Self::default() }
    }

    /// For each period, a row with the chances of 0, 1, 2, ... quantity steps.
    pub fn from_probabilities(probabilities: Rows) -> Self {
        Self { probabilities: Some(probabilities), ..Self::default() }
    }

    /// Past sales, for the built-in forecaster.
    pub fn from_history(history: HistoryRequest) -> Self {
        Self { history: Some(history), ..Self::default() }
    }
}

/// Tails beyond the outer levels are extrapolated.
#[derive(Clone, Debug, Default, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct QuantilesRequest {
    /// Distinct shares from 0.000001 to 0.999999, such as 0.1, 0.5 and 0.9.
    #[schema(min_items = 2, max_items = 1000)]
    pub levels: Vec<f64>,
    /// Periods by levels, in stock units up to 1e9. Crossing values are sorted; negative demand
    /// counts as 0.
    #[schema(value_type = Vec<Vec<f64>>, min_items = 1, max_items = 1000)]
    pub values: Rows,
}

impl QuantilesRequest {
    /// For each period, a row of `values` with one for each level.
    pub fn new(levels: Vec<f64>, values: Rows) -> Self {
        Self { levels, values }
    }
}
