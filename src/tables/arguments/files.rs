//! The flags that name the tables of items, demand and suppliers.

use std::path::PathBuf;

use super::{Finder, Flags, choices};
use crate::PeriodLength;
use crate::tables::demand::{DemandFiles, MissingSales, RowMeaning, Timing, moment, period_length};
use crate::tables::fields::FlagSet;
use crate::tables::items::{ItemFiles, OrderColumns};
use crate::tables::table::FirstRow;
use crate::tables::table::dates::Moment;
use crate::tables::terms::{Budget, TermsFiles};

choices!(RowMeaning: Paths = "paths", Periods = "periods");
choices!(FirstRow: Titles = "titles", Data = "data");
choices!(MissingSales:
    Zero = "zero" ("Nothing sold"),
    Unknown = "unknown" ("The period tells nothing about demand")
);

#[derive(clap::Args)]
#[group(skip)]
#[command(next_help_heading = "Input")]
#[command(group = clap::ArgGroup::new("input").required(true).multiple(true))]
pub struct ItemFlags {
    /// Instead of tables, a request in the API's JSON; - is standard input
    #[arg(group = "input", conflicts_with_all = ["forecast", "history", "items", "open_orders", "id", "only_listed"])]
    pub request: Option<PathBuf>,
    /// A row for each item: id, on_hand, holding, shortage, unmet_demand, lead_time, pack_size
    #[arg(long, value_name = "FILE")]
    items: Option<PathBuf>,
    /// A row for each order on its way: id, quantity, and arrives_on or arrives_in
    #[arg(long, value_name = "FILE")]
    open_orders: Option<PathBuf>,
    /// A row for each order from a customer: id, quantity, and due_on or due_in
    #[arg(long, value_name = "FILE", conflicts_with = "request")]
    customer_orders: Option<PathBuf>,
    /// A row for each lot of the stock on hand: id, quantity, and expires_on or expires_in
    #[arg(long, value_name = "FILE", conflicts_with = "request")]
    lots: Option<PathBuf>,
    /// With --history, a row for each promotion or holiday: event, date, and any of id, end_date, factor
    #[arg(long, value_name = "FILE", requires = "history", conflicts_with = "request")]
    events: Option<PathBuf>,
    /// With --history, a row for each change of a selling price: id, date, price
    #[arg(long, value_name = "FILE", requires = "history", conflicts_with = "request")]
    prices: Option<PathBuf>,
    /// The item that the demand is for, where its table names none
    #[arg(long)]
    id: Option<String>,
    /// Pass over the demand and open orders of items that the items table does not list
    #[arg(long, requires = "items")]
    only_listed: bool,
    #[command(flatten)]
    demand: DemandFlags,
    #[command(flatten)]
    defaults: Flags<OrderColumns>,
}

impl ItemFlags {
    pub fn paths(&self) -> Vec<&Option<PathBuf>> {
        let DemandFlags { forecast, history, .. } = &self.demand;
        vec![
            &self.request,
            &self.items,
            &self.open_orders,
            &self.customer_orders,
            &self.lots,
            &self.events,
            &self.prices,
            forecast,
            history,
        ]
    }

    pub fn files(&self, table: Finder) -> ItemFiles {
        ItemFiles {
            items: table(&self.items),
            open_orders: table(&self.open_orders),
            customer_orders: table(&self.customer_orders),
            lots: table(&self.lots),
            events: table(&self.events),
            prices: table(&self.prices),
            id: self.id.clone(),
            only_listed: self.only_listed,
            demand: self.demand.files(table),
            defaults: self.defaults.given.clone(),
        }
    }
}

#[derive(clap::Args)]
struct DemandFlags {
    /// A forecast, as its tool wrote it: paths, quantiles, intervals or means
    #[arg(long, value_name = "FILE", group = "input", display_order = 0)]
    forecast: Option<PathBuf>,
    /// Past sales, for the items without a forecast: id, date, sales and, if known, in_stock
    #[arg(long, value_name = "FILE", group = "input", display_order = 0)]
    history: Option<PathBuf>,
    #[command(flatten)]
    timing: TimingFlags,
    /// The model or column to use, in a forecast that holds several
    #[arg(long, value_name = "NAME", requires = "forecast", conflicts_with = "request")]
    model: Option<String>,
    /// What each row is, in a table without dates or a bare matrix of samples
    #[arg(long, value_name = "MEANING", conflicts_with = "request")]
    rows: Option<RowMeaning>,
    /// What the first row of a bare matrix is, where it reads 0,1,2 or 1,2,3
    #[arg(long, value_name = "MEANING", requires = "forecast", conflicts_with = "request")]
    first_row: Option<FirstRow>,
    /// The share of demand between columns such as yhat_lower and yhat_upper [default: that of the
    /// tool that writes them, 0.8 for Prophet]
    #[arg(long, value_name = "SHARE", value_parser = share, requires = "forecast", conflicts_with = "request")]
    interval_width: Option<f64>,
    /// The table has a row for each date and a column for each item
    #[arg(long, conflicts_with = "request")]
    item_columns: bool,
    /// Add up an item's rows of sales in each period, as is done for lines with a time or a
    /// receipt's number
    #[arg(long, conflicts_with = "request")]
    sum_rows: bool,
    /// What a gap in an item's sales means
    #[arg(long, value_name = "MEANING", conflicts_with = "request")]
    missing_sales: Option<MissingSales>,
    /// Estimate each item's season from its own sales alone, not from all items'
    #[arg(long, requires = "history", conflicts_with = "request")]
    no_pool_seasonality: bool,
}

#[derive(clap::Args)]
struct TimingFlags {
    /// Period 0, as a date or a period's number [default: the forecast's first period, or the one
    /// after the last sales]
    #[arg(long, value_name = "DATE", value_parser = moment, conflicts_with = "request")]
    start: Option<Moment>,
    /// The length of a period: day, week or month. Daily sales are added up to it
    #[arg(long, value_name = "LENGTH", value_parser = period_length, conflicts_with = "request")]
    period: Option<PeriodLength>,
    /// The tables of demand name each week by its last day, as pandas does, not by its first
    #[arg(long, conflicts_with = "request")]
    week_ending: bool,
}

impl DemandFlags {
    fn files(&self, table: Finder) -> DemandFiles {
        let TimingFlags { start, period, week_ending } = self.timing;
        DemandFiles {
            forecast: table(&self.forecast),
            history: table(&self.history),
            timing: Timing { start, period, week_ending },
            model: self.model.clone(),
            rows: self.rows,
            interval_width: self.interval_width,
            first_row: self.first_row,
            has_item_columns: self.item_columns,
            sums_rows: self.sum_rows,
            missing_sales: self.missing_sales,
            pools_seasonality: !self.no_pool_seasonality,
        }
    }
}

fn share(text: &str) -> Result<f64, String> {
    let share = text.parse().ok().filter(|share| *share > 0.0 && *share < 1.0);
    share.ok_or_else(|| "give a share between 0 and 1, such as 0.8".into())
}

#[derive(clap::Args)]
#[group(skip)]
pub struct TermsFlags {
    /// A row for each supplier: supplier, order_cost, min_value, below_min_surcharge, max_weight,
    /// max_volume, max_pallets, truck_cost, max_trucks
    #[arg(long, value_name = "FILE", conflicts_with = "request", help_heading = Budget::HEADING)]
    pub suppliers: Option<PathBuf>,
    #[command(flatten)]
    budget: Flags<Budget>,
}

impl TermsFlags {
    pub fn files(&self, table: Finder) -> TermsFiles {
        TermsFiles { suppliers: table(&self.suppliers), budget: self.budget.given.clone() }
    }
}
