//! Order requests from the items table, its demand and its open orders.

mod columns;
mod matching;
pub(super) mod open_orders;
mod request;
mod row;

pub use columns::{EXPLAIN, METHODS, OrderColumns};
pub use row::{Extra, ItemRow, Levels};

use super::Input;
use super::demand::{Demand, DemandFiles};
use super::fields::{Field, Filled, FlagSet, Given, Line, Lines, Wanted};
use super::table::Reading;
use super::table::key::Key;
use crate::api::orders::{HistoryRequest, OpenOrderRequest};
use crate::wording::counted;

#[derive(Default)]
pub struct ItemFiles {
    /// Without it, every item of the demand takes the defaults.
    pub items: Option<Input>,
    pub open_orders: Option<Input>,
    /// The item that the demand is for, where its table names none.
    pub id: Option<String>,
    /// Whether to pass over the demand and open orders of items that `items` does not list.
    pub only_listed: bool,
    pub demand: DemandFiles,
    /// For absent columns and empty cells of `items`.
    pub defaults: Given,
}

/// What a command reads from the items table beyond [`OrderColumns`].
#[derive(Default)]
pub struct Extras {
    pub fields: Vec<&'static [Field<ItemRow>]>,
    pub defaults: Vec<Filled<ItemRow>>,
    /// Whether sales from `--start` on are replayed.
    pub is_replayed: bool,
}

#[derive(Default)]
pub struct Item {
    pub id: String,
    /// Its place in the demand's table.
    pub series: Option<usize>,
    /// One for each supplier.
    lines: Vec<usize>,
    open_orders: Vec<usize>,
    fault: Option<String>,
    pooled: Option<HistoryRequest>,
}

pub struct Items {
    /// Those of the items table, then any that only other tables name.
    pub all: Vec<Item>,
    pub demand: Demand,
    pub lines: Lines<ItemRow>,
    open_orders: Lines<OpenOrderRequest>,
    /// The period of each column of units that are due.
    due: Vec<i64>,
}

impl Items {
    pub fn read(files: &ItemFiles, extras: Extras, reading: &Reading) -> Result<Self, String> {
        let defaults =
            files.defaults.values::<OrderColumns>(reading)?.into_iter().chain(extras.defaults);
        let fields = [&[OrderColumns::FIELDS][..], &extras.fields].concat();
        let mut wanted = Wanted::new(&fields).with_flags(defaults.collect());
        // The small table is opened first, so that a mistyped name does not wait for the large one.
        let table =
            files.items.as_ref().map(|input| wanted.open(input, &[], reading)).transpose()?;
        let mut demand = Demand::read(&files.demand, extras.is_replayed, reading)?;
        let mut due = Vec::new();
        let mut lines = match &table {
            Some(table) => {
                table.check_has_rows()?;
                let columns = open_orders::due_columns(&table.heading, demand.timeline(), reading)?;
                (wanted.numbers, due) = columns.into_iter().unzip();
                Lines::read(table, &Key::require(&table.heading)?, wanted, reading)?
            }
            None => {
                demand.table_mut().name_only_item(files.id.as_deref().unwrap_or("item"));
                let table = demand.table();
                let ids = table.ids.texts.iter().zip(&table.ids.rows);
                let all = ids.map(|(id, &row)| Line { id: id.to_string(), row, ..Line::default() });
                Lines::from_flags(table.heading.file.clone(), all.collect(), wanted)?
            }
        };
        let open_orders = match &files.open_orders {
            Some(input) => open_orders::read(input, demand.timeline(), reading)?,
            None => Lines::default(),
        };
        let mut all = matching::group(&mut lines);
        name_demand(&mut demand, &all, files.id.as_deref())?;
        matching::find_demand(&mut all, &lines, demand.table());
        let unlisted = matching::find_unlisted(&mut all, &lines, demand.table(), &open_orders);
        if !files.only_listed {
            all.extend(unlisted);
        } else if !unlisted.is_empty() {
            let (file, count) = (&lines.heading.file, counted(unlisted.len(), "item"));
            reading.note(format_args!("passed over {count} that {file} does not list"));
        }
        note_lead_times(&lines, reading);
        let mut items = Self { all, demand, lines, open_orders, due };
        if matches!(items.demand, Demand::Sales(_)) && files.demand.pools_seasonality {
            items.pool_seasonality(reading);
        }
        Ok(items)
    }

    /// The faults of rows that name no item.
    pub fn strays(&self) -> Vec<String> {
        [&self.lines.strays[..], &self.demand.table().strays, &self.open_orders.strays].concat()
    }

    /// Done here, so that the answers do not depend on how the items are split among requests.
    fn pool_seasonality(&mut self, reading: &Reading) {
        let period = self.demand.timeline().calendar.map(|calendar| calendar.period);
        let history = |at| match reading.listener.is_stopped() {
            true => None,
            false => self.request(at).ok()?.0.forecast.history,
        };
        let mut histories: Vec<Option<HistoryRequest>> = (0..self.all.len()).map(history).collect();
        let pooled = histories.iter_mut().flatten().map(|history| (history, period));
        crate::api::orders::history::pool_histories(pooled);
        for (item, history) in self.all.iter_mut().zip(histories) {
            item.pooled = history.map(HistoryRequest::into_pooled);
        }
    }
}

/// A table without a column of items is about the only item, or the one that `--id` names.
fn name_demand(demand: &mut Demand, items: &[Item], id: Option<&str>) -> Result<(), String> {
    let table = demand.table_mut();
    let only = if let [item] = items { Some(item.id.as_str()) } else { None };
    if let Some(id) = id.or(only) {
        table.name_only_item(id);
    }
    let file = &table.heading.file;
    match id {
        _ if table.ids.find("").is_some() => Err(format!(
            "{file} does not say which item it is for; pass --id, or name its column of ids with --column id=HEADER"
        )),
        Some(id) if table.ids.texts.len() > 1 || table.ids.find(id).is_none() => {
            Err(format!("{file} names its own items; leave out --id"))
        }
        _ => Ok(()),
    }
}

/// Of the API's defaults, this is the one that would quietly order too little.
fn note_lead_times(lines: &Lines<ItemRow>, reading: &Reading) {
    let names = ["lead_time", "lead_time_probabilities"];
    let is_without = |line: &&Line<ItemRow>| {
        let is_given = |name| line.get(name).is_some() || lines.wanted.has_default(name);
        line.fault.is_none() && !names.into_iter().any(is_given)
    };
    if let Some(first) = lines.all.iter().find(is_without) {
        reading.note(format_args!(
            "{}: no lead_time, so orders are taken to arrive at once ({} in all); --lead-time gives one",
            lines.place(first, ""),
            counted(lines.all.iter().filter(is_without).count(), "row"),
        ));
    }
}
