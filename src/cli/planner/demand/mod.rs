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

use std::path::PathBuf;

use forecasts::Forecasts;
pub use gather::Gathered;
pub use sales::{Measure, Sales, SalesOptions};
use timeline::Timing;
pub use timeline::{Now, Timeline, length_name};
pub use titles::path_number;

use super::table::Reading;
use crate::api::orders::{ForecastRequest, HistoryRequest};

#[derive(clap::Args)]
pub struct DemandFiles {
    /// A forecast, as its tool wrote it: paths, quantiles, intervals or means
    #[arg(long, value_name = "FILE", group = "input", display_order = 0)]
    pub forecast: Option<PathBuf>,
    /// Instead of a forecast, past sales: id, date, sales and, if known, in_stock
    #[arg(long, value_name = "FILE", group = "input", display_order = 0)]
    pub history: Option<PathBuf>,
    #[command(flatten)]
    pub timing: Timing,
    /// The model or column to use, in a forecast that holds several
    #[arg(long, value_name = "NAME", conflicts_with_all = ["history", "request"])]
    model: Option<String>,
    /// What each row is, in a forecast that is a bare matrix of samples
    #[arg(long, value_name = "MEANING", conflicts_with_all = ["history", "request"])]
    rows: Option<RowMeaning>,
    /// The share of demand between columns such as yhat_lower and yhat_upper
    #[arg(long, value_name = "SHARE", default_value_t = 0.8, value_parser = share)]
    #[arg(conflicts_with_all = ["history", "request"])]
    interval_width: f64,
    /// What a gap in an item's sales means
    #[arg(long, value_name = "MEANING", conflicts_with = "request")]
    pub missing_sales: Option<MissingSales>,
    /// Estimate each item's season from its own sales alone, not from all items'
    #[arg(long, conflicts_with_all = ["forecast", "request"])]
    pub no_pool_seasonality: bool,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub enum RowMeaning {
    Paths,
    Periods,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub enum MissingSales {
    /// Nothing sold
    Zero,
    /// The period tells nothing about demand
    Unknown,
}

fn share(text: &str) -> Result<f64, String> {
    let share = text.parse().ok().filter(|share| *share > 0.0 && *share < 1.0);
    share.ok_or_else(|| "give a share between 0 and 1, such as 0.8".into())
}

pub enum Demand {
    Forecasts(Forecasts),
    Sales(Sales),
}

impl Demand {
    pub fn read(files: &DemandFiles, is_replayed: bool, reading: &Reading) -> Result<Self, String> {
        let (timing, missing) = (files.timing, files.missing_sales);
        match (&files.forecast, &files.history) {
            (Some(path), _) => Forecasts::read(path, files, reading).map(Self::Forecasts),
            (_, Some(path)) => {
                let options = SalesOptions { timing, now: Now::AfterLast, missing, is_replayed };
                Sales::read(path, options, reading).map(Self::Sales)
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
