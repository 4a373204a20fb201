//! Collects a table's numbers by item, in whatever order its rows come.

use std::sync::Arc;

use super::dating::Parts;
use super::labels::{Labels, MAX_LABELS};
use super::totals::{Merge, Totals};
use crate::tables::Understood;
use crate::tables::fields::unused;
use crate::tables::table::dates::day_of;
use crate::tables::table::key::Key;
use crate::tables::table::{Heading, Reading, Row, Table, is_among, yes_or_no};

const STOCKOUTS: &[&str] = &["out_of_stock", "stockout", "oos", "sold_out"];
/// Numbers of scattered items wait until there are this many, and are then added item by item. One at a
/// time, each would miss the cache.
const MOST_WAITING: usize = 1 << 17;

/// One number. Its slot is its path, its quantile level, or a measure such as sales.
#[derive(Clone, Copy)]
pub struct Entry {
    pub period: u16,
    pub slot: u16,
    pub row: u32,
    /// NaN for an empty cell.
    pub value: f64,
}

#[derive(Default)]
pub struct Series {
    pub entries: Vec<Entry>,
    /// The first thing wrong with its rows.
    pub fault: Option<String>,
}

impl Series {
    #[inline]
    pub fn push(&mut self, entry: Entry) {
        // Doubling could leave half of a large table's memory unused.
        if self.entries.len() == self.entries.capacity() {
            self.entries.reserve_exact(self.entries.len() / 4 + 16);
        }
        self.entries.push(entry);
    }
}

/// Where a table has its periods or its slots.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Axis {
    /// In the cells of this column.
    Column(usize),
    /// In the titles of the value columns.
    Titles,
    /// Each of an item's rows is the next one.
    Rows,
    /// There is only one.
    #[default]
    Single,
}

#[derive(Clone, Default)]
pub struct Layout {
    pub key: Key,
    pub periods: Axis,
    pub slots: Axis,
    pub values: Vec<usize>,
    /// The value column that holds yes or no.
    pub flag: Option<usize>,
    /// What each value column is read as, where its title may not say so.
    pub meanings: Vec<&'static str>,
    /// The value columns that name or mark events.
    pub events: Vec<usize>,
    /// The value column of prices. An order can do without one that cannot be read.
    pub price: Option<usize>,
    pub date_parts: Option<Parts>,
    /// Whether each value column is an item.
    pub has_item_columns: bool,
    /// If an item's rows of one day are added up: how, for each slot.
    pub merges: Vec<Merge>,
    /// Whether `--sum-rows` could ask for that.
    pub may_be_summed: bool,
    /// Columns that have only helped to understand the others.
    pub consulted: Vec<usize>,
}

impl Layout {
    fn counts_within_years(&self, table: &Table) -> bool {
        let Axis::Column(column) = self.periods else { return false };
        is_among(&table.heading.names[column], &["week", "month", "period", "day"])
            && table.first(column).len() < "202703".len()
    }

    fn tell(&self, heading: &Heading, reading: &Reading) {
        let mut columns: Vec<_> = self.key.meanings().collect();
        if let Axis::Column(column) = self.periods {
            columns.push((column, "date"));
        }
        let slots = if let Axis::Column(column) = self.slots { Some(column) } else { None };
        let others = self.values.iter().copied().chain(slots);
        let meaning = |(at, column): (usize, usize)| {
            (column, self.meanings.get(at).copied().unwrap_or(&heading.names[column]))
        };
        columns.extend(others.enumerate().map(meaning));
        let helpers = self
            .date_parts
            .into_iter()
            .flat_map(Parts::columns)
            .chain(self.consulted.iter().copied());
        columns.extend(helpers.map(|column| (column, &*heading.names[column])));
        reading.listener.understood(Understood { heading, columns, names: Vec::new() });
    }

    /// Names the columns that nothing reads, and refuses those without which demand would be wrong.
    fn check_unused(&self, table: &Table, reading: &Reading) -> Result<(), String> {
        let heading = &table.heading;
        let mut used = [&self.key.columns[..], &self.values, &self.consulted].concat();
        used.extend(self.date_parts.into_iter().flat_map(Parts::columns));
        for axis in [self.periods, self.slots] {
            used.extend(if let Axis::Column(column) = axis { Some(column) } else { None });
        }
        for column in (0..heading.names.len()).filter(|column| !used.contains(column)) {
            let (name, title) = (&heading.names[column], &heading.titles[column]);
            let mut numbers = name.split(|c: char| !c.is_ascii_digit());
            let has_year = numbers.any(|number| number.len() == 4 && number.starts_with("20"));
            let remedy = if self.periods == Axis::Titles && has_year {
                "is not a date like the others; write it as YYYY-MM-DD"
            } else if is_among(name, &["year"]) && self.counts_within_years(table) {
                "is not read, so periods could be out of order; write them as 2027-W09 or 2027-03, pass --period"
            } else if self.flag.is_none() && is_among(name, STOCKOUTS) {
                "is not read; give a column in_stock, with 0 where stock ran out"
            } else {
                continue;
            };
            let file = &heading.file;
            return Err(format!(
                "{file}: the column \"{title}\" {remedy}, or pass --ignore-column \"{title}\""
            ));
        }
        unused::check::<()>(heading, &used, &[], reading)
    }
}

#[derive(Default)]
pub struct Gathered {
    pub heading: Arc<Heading>,
    pub layout: Layout,
    pub ids: Labels,
    pub periods: Labels,
    pub slots: Labels,
    /// An event's number among these, counted from 1, is its cell's value.
    pub events: Labels,
    /// For each period, if the table plans ahead: whether it has only prices and events.
    pub is_planned: Vec<bool>,
    /// One for each id.
    pub series: Vec<Series>,
    /// The faults of rows that name no item.
    pub strays: Vec<String>,
}

/// Numbers on their way to their items.
#[derive(Default)]
struct Waiting {
    entries: Vec<(u32, Entry)>,
    last_item: usize,
    totals: Totals,
    /// The row of the first price that cannot be read.
    unread_price: Option<u32>,
}

impl Waiting {
    fn deliver(&mut self, series: &mut [Series]) {
        let mut starts = vec![0; series.len() + 1];
        self.entries.iter().for_each(|(item, _)| starts[*item as usize + 1] += 1);
        (1..starts.len()).for_each(|item| starts[item] += starts[item - 1]);
        let mut by_item = vec![0; self.entries.len()];
        for (at, (item, _)) in (0_u32..).zip(&self.entries) {
            by_item[starts[*item as usize]] = at;
            starts[*item as usize] += 1;
        }
        for (item, entry) in by_item.into_iter().map(|at| self.entries[at as usize]) {
            series[item as usize].push(entry);
        }
        self.entries.clear();
    }
}

impl Gathered {
    pub fn read(table: &Table, layout: Layout, reading: &Reading) -> Result<Self, String> {
        table.check_has_rows()?;
        layout.tell(&table.heading, reading);
        layout.check_unused(table, reading)?;
        table.set_numeric(layout.values.iter().copied());
        let mut all = Self { heading: Arc::clone(&table.heading), ..Self::default() };
        for (axis, labels) in [(layout.periods, &mut all.periods), (layout.slots, &mut all.slots)] {
            let titles = layout.values.iter().map(|&column| &*table.heading.names[column]);
            match axis {
                Axis::Titles => titles.for_each(|title| _ = labels.number(title, 0)),
                Axis::Single => _ = labels.number("", 0),
                Axis::Column(_) | Axis::Rows => continue,
            }
            if axis == Axis::Titles && labels.texts.len() < layout.values.len() {
                return Err(format!(
                    "{}: two columns have one title; remove one",
                    all.heading.file
                ));
            }
        }
        let totals = Totals::new(layout.merges.clone());
        let (mut joined, mut waiting) = (String::new(), Waiting { totals, ..Waiting::default() });
        let mut take = |all: &mut Self, row: &Row, id: &str, values: &[usize]| {
            let item = all.item(id, row.number);
            if let Err(fault) = all.add(row, item, values, &layout, &mut waiting) {
                all.series[item].fault.get_or_insert(fault);
            }
        };
        table.for_each(|row| {
            if layout.has_item_columns {
                for column in layout.values.chunks(1) {
                    take(&mut all, row, &table.heading.names[column[0]], column);
                }
                return Ok(());
            }
            match layout.key.read(row, &mut joined) {
                Err(fault) => all.strays.push(fault),
                Ok(id) => take(&mut all, row, id, &layout.values),
            }
            Ok(())
        })?;
        if layout.has_item_columns && all.series.len() < layout.values.len() {
            return Err(format!("{}: two columns have one title; remove one", all.heading.file));
        }
        waiting.deliver(&mut all.series);
        if let Some(row) = waiting.unread_price {
            reading.note(unused::unread_price(&all.heading.place(row, layout.price)));
        }
        waiting.totals.finish(&mut all.series);
        Ok(Self { layout, ..all })
    }

    #[inline]
    pub fn item(&mut self, id: &str, row: u32) -> usize {
        let item = self.ids.number(id, row);
        if item == self.series.len() {
            // The item before, if its rows are through, tells how many this one will have.
            let expected = self.series.last().map_or(0, |series| series.entries.len());
            self.series.push(Series { entries: Vec::with_capacity(expected), fault: None });
        }
        item
    }

    #[inline]
    fn add(
        &mut self,
        row: &Row,
        item: usize,
        values: &[usize],
        layout: &Layout,
        waiting: &mut Waiting,
    ) -> Result<(), String> {
        row.check_length()?;
        if waiting.entries.len() >= MOST_WAITING.max(self.series.len()) {
            waiting.deliver(&mut self.series);
        }
        let is_next = (waiting.last_item..=waiting.last_item + 1).contains(&item);
        let counts_rows = [layout.periods, layout.slots].contains(&Axis::Rows);
        let is_direct = counts_rows || (is_next && waiting.entries.is_empty());
        waiting.last_item = item;
        let series = &mut self.series[item];
        let place = |axis, labels: &mut Labels| match axis {
            Axis::Column(column) => labels.of_cell(row, column).map(Some),
            Axis::Titles => Ok(None),
            Axis::Single => Ok(Some(0)),
            Axis::Rows => {
                let count = series.entries.len() / layout.values.len();
                let number = u16::try_from(labels.number(&count.to_string(), row.number));
                let detail = format_args!("the item has over {MAX_LABELS} rows; keep fewer");
                number.map(Some).map_err(|_| row.fault(layout.values[0], detail))
            }
        };
        let is_summed = !layout.merges.is_empty();
        let period = match (layout.periods, layout.date_parts) {
            (Axis::Column(column), Some(parts)) => {
                Some(self.periods.of_text(&parts.join(row, column)?, row, column)?)
            }
            (Axis::Column(column), None) if is_summed => {
                Some(self.periods.of_text(&day_of(row.filled(column)?), row, column)?)
            }
            (axis, _) => place(axis, &mut self.periods)?,
        };
        let slot = place(layout.slots, &mut self.slots)?;
        for (index, &column) in (0..).zip(values) {
            let value = match layout.flag == Some(column) {
                true => flag(row, column)?,
                false if layout.events.contains(&column) => self.events.of_event(row, column)?,
                false if layout.price == Some(column) => row.number(column).unwrap_or_else(|_| {
                    waiting.unread_price.get_or_insert(row.number);
                    None
                }),
                false => row.number(column)?,
            };
            let entry = Entry {
                period: period.unwrap_or(index),
                slot: slot.unwrap_or(index),
                row: row.number,
                value: value.unwrap_or(f64::NAN),
            };
            match (is_summed, is_direct) {
                (true, _) => waiting.totals.add(series, item, entry),
                (_, true) => series.push(entry),
                _ => waiting.entries.push((item as u32, entry)),
            }
        }
        Ok(())
    }

    /// Gives an id to the item of a table that names none.
    pub fn name_only_item(&mut self, id: &str) {
        if self.series.len() == 1 && self.ids.find("").is_some() {
            let row = std::mem::take(&mut self.ids).rows[0];
            self.ids.number(id, row);
        }
    }

    /// The file, row and column of a number.
    pub fn place(&self, item: usize, entry: &Entry) -> String {
        let index = match (self.layout.periods, self.layout.slots) {
            _ if self.layout.has_item_columns => item as u16,
            (Axis::Titles, _) => entry.period,
            (_, Axis::Titles) => entry.slot,
            _ => 0,
        };
        self.heading.place(entry.row, self.layout.values.get(usize::from(index)).copied())
    }

    /// The file, row and column at which a period is named, for the row that has it.
    pub fn period_place(&self, period: usize, row: u32) -> String {
        match self.layout.periods {
            Axis::Column(column) => self.heading.place(row, Some(column)),
            Axis::Titles => format!("{}, column {}", self.heading.file, self.periods.texts[period]),
            _ => self.heading.place(row, None),
        }
    }
}

fn flag(row: &Row, column: usize) -> Result<Option<f64>, String> {
    if let Some(is_yes) = yes_or_no(row.text(column)) {
        return Ok(Some(is_yes.into()));
    }
    match row.number(column) {
        Ok(flag @ (None | Some(0.0 | 1.0))) => Ok(flag),
        _ => Err(row.fault(column, "this is neither yes nor no; write 1 or 0")),
    }
}
