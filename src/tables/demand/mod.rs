//! Where demand comes from: a forecaster's output, or past sales.

mod forecasts;
mod gather;
mod grid;
mod json;
mod labels;
mod layout;
mod sales;
mod timeline;
mod titles;

use forecasts::Forecasts;
pub use gather::Gathered;
pub use sales::{Measure, Sales, SalesOptions};
pub use timeline::{Now, Timeline, Timing, length_name, moment, period_length};
pub use titles::path_number;

use super::Input;
use super::table::Reading;
use crate::api::orders::{ForecastRequest, HistoryRequest};

/// Prophet's default.
pub const USUAL_INTERVAL_WIDTH: f64 = 0.8;

pub struct DemandFiles {
    pub forecast: Option<Input>,
    /// Past sales, which are read if there is no forecast.
    pub history: Option<Input>,
    pub timing: Timing,
    /// The model or column to use, in a forecast that holds several.
    pub model: Option<String>,
    /// For a forecast that is a bare matrix of samples.
    pub rows: Option<RowMeaning>,
    /// The share of demand between columns such as `yhat_lower` and `yhat_upper`.
    pub interval_width: f64,
    pub missing_sales: Option<MissingSales>,
    /// Whether the items' seasons are estimated from all their sales together.
    pub pools_seasonality: bool,
}

impl Default for DemandFiles {
    fn default() -> Self {
        Self {
            forecast: None,
            history: None,
            timing: Timing::default(),
            model: None,
            rows: None,
            interval_width: USUAL_INTERVAL_WIDTH,
            missing_sales: None,
            pools_seasonality: true,
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum RowMeaning {
    Paths,
    Periods,
}

#[derive(Clone, Copy, PartialEq)]
pub enum MissingSales {
    /// Nothing sold
    Zero,
    /// The period tells nothing about demand
    Unknown,
}

pub enum Demand {
    Forecasts(Forecasts),
    Sales(Sales),
}

impl Demand {
    pub fn read(files: &DemandFiles, is_replayed: bool, reading: &Reading) -> Result<Self, String> {
        let (timing, missing) = (files.timing, files.missing_sales);
        match (&files.forecast, &files.history) {
            (Some(input), _) => Forecasts::read(input, files, reading).map(Self::Forecasts),
            (_, Some(input)) => {
                let options = SalesOptions { timing, now: Now::AfterLast, missing, is_replayed };
                Sales::read(input, options, reading).map(Self::Sales)
            }
            (None, None) => Err("there is no demand; pass --forecast or --history".into()),
        }
    }

    pub fn table(&self) -> &Gathered {
        match self {
            Self::Forecasts(forecasts) => &forecasts.table,
            Self::Sales(sales) => &sales.table,
        }
    }

    pub fn table_mut(&mut self) -> &mut Gathered {
        match self {
            Self::Forecasts(forecasts) => &mut forecasts.table,
            Self::Sales(sales) => &mut sales.table,
        }
    }

    pub fn timeline(&self) -> &Timeline {
        match self {
            Self::Forecasts(forecasts) => &forecasts.timeline,
            Self::Sales(sales) => &sales.timeline,
        }
    }

    /// Adds the item's numbers to what the items table says about its forecast.
    pub fn fill(&self, item: usize, forecast: &mut ForecastRequest) -> Result<(), String> {
        match self {
            Self::Forecasts(forecasts) => {
                let ForecastRequest { correlation, spread, .. } = *forecast;
                *forecast = ForecastRequest { correlation, spread, ..forecasts.request(item)? };
            }
            Self::Sales(sales) => {
                let HistoryRequest { sales, in_stock, .. } = sales.history(item)?;
                let history = forecast.history.get_or_insert_default();
                (history.sales, history.in_stock) = (sales, in_stock);
            }
        }
        Ok(())
    }
}
