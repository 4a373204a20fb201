//! Where demand comes from: a forecaster's output, or past sales.

mod closed;
mod dating;
mod drivers;
mod forecasts;
mod gather;
mod grid;
mod json;
mod labels;
mod layout;
mod sales;
mod timeline;
mod titles;
mod totals;
mod wide;

pub use drivers::Drivers;
use forecasts::Forecasts;
pub use gather::Gathered;
pub use sales::{Measure, Sales, SalesOptions};
pub use timeline::{Now, Timeline, Timing, length_name, moment, period_length};
pub use titles::path_number;

use super::Input;
use super::table::{FirstRow, Reading};
use crate::PeriodLength;
use crate::api::orders::{ForecastRequest, HistoryRequest};

pub struct DemandFiles {
    pub forecast: Option<Input>,
    /// Past sales, for the items that have no forecast.
    pub history: Option<Input>,
    pub timing: Timing,
    /// The model or column to use, in a forecast that holds several.
    pub model: Option<String>,
    /// For a forecast that is a bare matrix of samples.
    pub rows: Option<RowMeaning>,
    /// The share of demand between columns such as `yhat_lower` and `yhat_upper`.
    pub interval_width: Option<f64>,
    /// For a bare matrix whose first row counts its columns.
    pub first_row: Option<FirstRow>,
    /// Whether the columns beside the dates are items.
    pub has_item_columns: bool,
    /// Whether an item's rows of sales in one period are added up.
    pub sums_rows: bool,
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
            interval_width: None,
            first_row: None,
            has_item_columns: false,
            sums_rows: false,
            missing_sales: None,
            pools_seasonality: true,
        }
    }
}

impl DemandFiles {
    pub fn sales_options(&self, timing: Timing, now: Now, is_replayed: bool) -> SalesOptions {
        let Self { missing_sales: missing, sums_rows, has_item_columns, .. } = *self;
        // Beside a forecast, the choice is about that: sales show their items' columns unasked.
        let has_item_columns = has_item_columns && self.forecast.is_none();
        let counts_rows = self.rows == Some(RowMeaning::Periods);
        SalesOptions { timing, now, missing, sums_rows, has_item_columns, counts_rows, is_replayed }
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
    Forecasts(Box<Forecasts>),
    Sales(Box<Sales>),
}

impl Demand {
    /// The sales if there are any, or else the forecast.
    pub fn read(files: &DemandFiles, is_replayed: bool, reading: &Reading) -> Result<Self, String> {
        match (&files.forecast, &files.history) {
            (_, Some(input)) => {
                let options = files.sales_options(files.timing, Now::AfterLast, is_replayed);
                Ok(Self::Sales(Sales::read(input, options, reading)?.into()))
            }
            (Some(input), _) => {
                Ok(Self::Forecasts(Forecasts::read(input, files, files.timing, reading)?.into()))
            }
            (None, None) => Err("there is no demand; pass --forecast or --history".into()),
        }
    }

    /// The forecast that comes beside these sales, if one does. The sales say when now is.
    pub fn read_beside(
        &self,
        files: &DemandFiles,
        reading: &Reading,
    ) -> Result<Option<Self>, String> {
        let (Self::Sales(sales), Some(input)) = (self, &files.forecast) else { return Ok(None) };
        let timing =
            if sales.timeline.calendar.is_some() { sales.timeline.timing() } else { files.timing };
        Ok(Some(Self::Forecasts(Forecasts::read(input, files, timing, reading)?.into())))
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
    /// Only a new item with `expected_sales` has no series.
    pub fn fill(
        &self,
        item: Option<usize>,
        forecast: &mut ForecastRequest,
        drivers: &[&Drivers],
    ) -> Result<(), String> {
        match self {
            Self::Forecasts(forecasts) => {
                let item = item.ok_or("the item has no forecast; add one")?;
                let ForecastRequest { samples, quantiles, mean, std_dev, .. } =
                    forecasts.request(item)?;
                let (history, periods) = (None, None);
                *forecast = ForecastRequest {
                    samples,
                    quantiles,
                    mean,
                    std_dev,
                    history,
                    periods,
                    ..std::mem::take(forecast)
                };
            }
            Self::Sales(sales) => {
                let (history, mut all) =
                    (forecast.history.get_or_insert_default(), Drivers::default());
                if let Some(item) = item {
                    let HistoryRequest { sales: sold, in_stock, .. } =
                        sales.history(item, history.expected_sales.is_some())?;
                    (history.sales, history.in_stock, all) = (sold, in_stock, sales.drivers(item));
                }
                drivers.iter().for_each(|other| all.add(other));
                all.fill(history);
                // With a calendar, the service knows the season's length.
                let Timeline { calendar, length, .. } = self.timeline();
                let season = length.filter(|_| calendar.is_none()).map(|length| match length {
                    PeriodLength::Day => 7,
                    PeriodLength::Week => 52,
                    PeriodLength::Month => 12,
                });
                history.season_length = history.season_length.or(season);
            }
        }
        Ok(())
    }
}
