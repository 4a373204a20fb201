//! Order requests from the items table, its demand and its open orders.

mod columns;
pub(super) mod customer_orders;
pub(super) mod lots;
mod matching;
pub(super) mod open_orders;
pub(super) mod plans;
mod request;
mod row;
mod shelf_life;
mod sites;
mod terms;

pub use columns::{EXPLAIN, METHODS, OrderColumns};
pub use row::{Extra, ItemRow, Levels};
pub use sites::{Site, WarehouseDemand, Warehouses};

use std::collections::HashMap;

use super::Input;
use super::demand::{Demand, DemandFiles, Gathered};
use super::fields::{Field, Filled, FlagSet, Given, Line, Lines, Wanted};
use super::table::Reading;
use super::table::key::Key;
use crate::api::orders::{CustomerOrderRequest, HistoryRequest, LotRequest, OpenOrderRequest};
use crate::wording::counted;

#[derive(Default)]
pub struct ItemFiles {
    /// Without it, every item of the demand takes the defaults.
    pub items: Option<Input>,
    pub open_orders: Option<Input>,
    pub customer_orders: Option<Input>,
    pub lots: Option<Input>,
    pub events: Option<Input>,
    pub prices: Option<Input>,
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
    /// Given if the items are products at warehouses and stores.
    pub warehouses: Option<Warehouses>,
}

#[derive(Default)]
pub struct Item {
    pub id: String,
    /// Its place in the demand's table.
    pub series: Option<usize>,
    /// In a network, unless the items table does not list it.
    pub site: Option<Site>,
    /// Which table that is: 1 for a forecast beside sales.
    source: usize,
    /// One for each supplier.
    lines: Vec<usize>,
    open_orders: Vec<usize>,
    customer_orders: Vec<usize>,
    lots: Vec<usize>,
    fault: Option<String>,
    pooled: Option<HistoryRequest>,
}

pub struct Items {
    /// Those of the items table, then any that only other tables name.
    pub all: Vec<Item>,
    pub demand: Demand,
    /// A forecast beside sales. It replaces them for the items that it has.
    beside: Option<Demand>,
    pub lines: Lines<ItemRow>,
    /// Outside a network: a location that is another's supplier.
    pub likely_warehouse: Option<String>,
    open_orders: Lines<OpenOrderRequest>,
    customer_orders: Lines<CustomerOrderRequest>,
    lots: Lines<LotRequest>,
    plans: plans::Plans,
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
        let sales = demand.table();
        if !sales.layout.merges.is_empty() && sales.ids.find("").is_some() && files.id.is_none() {
            let lacks = sales.heading.lacks("id");
            return Err(format!("{lacks}; if all its rows are of one item, pass --id"));
        }
        let mut beside = demand.read_beside(&files.demand, reading)?;
        let mut due = Vec::new();
        let mut lines = match &table {
            Some(table) => {
                table.check_has_rows()?;
                let columns = open_orders::due_columns(&table.heading, demand.timeline(), reading)?;
                (wanted.numbers, due) = columns.into_iter().unzip();
                let demands = tables(&demand, &beside);
                let is_by_item = !demands[0].layout.key.is_id(&demands[0].heading);
                let key = Key::require(&table.heading)?.or_better(
                    table,
                    |id| is_in(&demands, id),
                    is_by_item,
                    reading,
                );
                let lines = Lines::read(table, &key, wanted, reading)?;
                shelf_life::check_unit(&lines, demand.timeline(), reading)?;
                if files.lots.is_none() {
                    lots::check_items(table, &lines)?;
                }
                lines
            }
            None => {
                let last = beside.as_mut().unwrap_or(&mut demand);
                last.table_mut().name_only_item(files.id.as_deref().unwrap_or("item"));
                let (demands, mut all) = (tables(&demand, &beside), Vec::new());
                for (at, table) in demands.iter().enumerate() {
                    let ids = table.ids.texts.iter().zip(&table.ids.rows);
                    let ids = ids.filter(|(id, _)| !is_in(&demands[..at], id));
                    all.extend(ids.map(|(id, &row)| Line {
                        id: id.to_string(),
                        row,
                        ..Line::default()
                    }));
                }
                Lines::from_flags(demands[0].heading.file.clone(), all, wanted)?
            }
        };
        let counts = tables(&demand, &beside).into_iter().map(|table| table.series.len());
        let most = reading.limits.items;
        if counts.chain([lines.all.len()]).any(|count| count > most) {
            return Err(format!(
                "the tables have over {most} items; split them, or use the command line"
            ));
        }
        let mut all = matching::group(&mut lines);
        let mut likely_warehouse = None;
        match &extras.warehouses {
            Some(given) => sites::place(&mut all, &mut lines, table.as_ref(), given)?,
            None => likely_warehouse = table.and_then(|table| sites::any_warehouse(&table, &lines)),
        }
        // Beside sales, `--id` is for the forecast.
        name_demand(beside.as_mut().unwrap_or(&mut demand), &all, files.id.as_deref())?;
        name_demand(&mut demand, &all, None)?;
        let demands = tables(&demand, &beside);
        let open_orders = match &files.open_orders {
            Some(input) => {
                open_orders::read(input, demand.timeline(), |id| is_in(&demands, id), reading)?
            }
            None => Lines::default(),
        };
        matching::find_demand(&mut all, &lines, &demands, matches!(demand, Demand::Sales(_)));
        let warehouse_demand = extras.warehouses.and_then(|given| given.demand);
        sites::settle_demand(&mut all, &mut lines, &demands, warehouse_demand)?;
        let unlisted = matching::find_unlisted(&mut all, &lines, &demands, &open_orders);
        if !files.only_listed {
            all.extend(unlisted);
        } else if !unlisted.is_empty() {
            let (file, count) = (&lines.heading.file, counted(unlisted.len(), "item"));
            reading.note(format_args!("passed over {count} that {file} does not list"));
        }
        customer_orders::check_not_net(&lines)?;
        note_lead_times(&lines, reading);
        let plans = plans::read(files, &all, demand.timeline(), reading)?;
        let mut items = Self {
            all,
            demand,
            beside,
            plans,
            lines,
            likely_warehouse,
            open_orders,
            customer_orders: Lines::default(),
            lots: Lines::default(),
            due,
        };
        if let Some(input) = &files.customer_orders {
            items.read_customer_orders(input, files.only_listed, reading)?;
        }
        if let Some(input) = &files.lots {
            items.read_lots(input, files.only_listed, reading)?;
        }
        items.note_assumptions(reading);
        if matches!(items.demand, Demand::Sales(_)) && files.demand.pools_seasonality {
            items.pool_seasonality(reading);
        }
        Ok(items)
    }

    /// The faults of rows that name no item.
    pub fn strays(&self) -> Vec<String> {
        let demands =
            tables(&self.demand, &self.beside).into_iter().flat_map(|table| &table.strays);
        self.lines
            .strays
            .iter()
            .chain(demands)
            .chain(&self.open_orders.strays)
            .chain(&self.customer_orders.strays)
            .chain(&self.lots.strays)
            .cloned()
            .collect()
    }

    /// Each item's place, by its id.
    fn places(&self) -> HashMap<String, usize> {
        self.all.iter().map(|item| item.id.clone()).zip(0..).collect()
    }

    pub fn has_demand(&self, id: &str) -> bool {
        is_in(&tables(&self.demand, &self.beside), id)
    }

    fn demand_of(&self, item: &Item) -> &Demand {
        self.beside.as_ref().filter(|_| item.source > 0).unwrap_or(&self.demand)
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

fn tables<'a>(demand: &'a Demand, beside: &'a Option<Demand>) -> Vec<&'a Gathered> {
    std::iter::once(demand).chain(beside).map(Demand::table).collect()
}

fn is_in(tables: &[&Gathered], id: &str) -> bool {
    tables.iter().any(|table| table.ids.find(id).is_some())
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
    let names = ["lead_time", "lead_time_days", "lead_time_weeks", "lead_time_probabilities"];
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
