//! Recognises a table of sales by its header and its first rows.

use std::collections::HashMap;

use super::lines::check_lines;
use super::units::{SALES, UNITS, rough, units};
use super::{Measure, SalesOptions};
use crate::tables::demand::dating;
use crate::tables::demand::gather::{Axis, Layout};
use crate::tables::demand::layout::{item_columns, lacks_dates, period_columns};
use crate::tables::demand::totals::Merge;
use crate::tables::table::dates::day_of;
use crate::tables::table::key::{Key, is_key};
use crate::tables::table::{Reading, Table, is_among};

const IN_STOCK: &[&str] = &["in_stock"];
#[rustfmt::skip]
const OTHER_CLOSING_STOCKS: &[&str] = &[
    "closing_inventory", "closing_balance", "closing_qty", "ending_stock", "ending_inventory", "end_stock",
];
/// Stock at a time that the title does not give.
const STOCKS: &[&str] =
    &["stock", "on_hand", "stock_on_hand", "soh", "inventory", "stock_level", "inventory_level"];
/// Only a table with a row for each line of a sale has one of these.
#[rustfmt::skip]
const DOCUMENTS: &[&str] = &[
    "invoice", "invoice_no", "invoice_number", "invoice_id", "receipt", "receipt_no", "receipt_number",
    "receipt_id", "transaction", "transaction_no", "transaction_number", "transaction_id", "ticket",
    "ticket_no", "ticket_id", "basket_id", "order_no", "order_number", "order_id", "document_no",
    "document_number",
];
const PRICES: &[&str] =
    &["price", "selling_price", "sell_price", "sale_price", "sales_price", "retail_price"];
#[rustfmt::skip]
const EVENTS: &[&str] = &[
    "event", "event_name", "promotion", "promo", "on_promotion", "is_promotion", "is_promo",
    "promo_flag", "campaign", "holiday", "is_holiday",
];
/// Midnight in another zone shows two times of day, one of them in summer.
const MOST_TIMES_OF_TOTALS: usize = 2;

pub fn knows(title: &str) -> bool {
    let others = &["in_stock", "closing_stock", "receipts", "received", "orders", "ordered"];
    is_key(title)
        || dating::knows(title)
        || [SALES, UNITS, others].iter().any(|names| is_among(title, names))
}

/// The layout, and what each of its slots holds.
pub fn recognise(
    table: &Table,
    options: &SalesOptions,
    reading: &Reading,
) -> Result<(Layout, Vec<Measure>), String> {
    let (heading, dated) = (&table.heading, dating::find(table, options.timing.period)?);
    let key = Key::of_demand(table, dated.map(|(column, _)| column), reading)?;
    let mut layout = Layout { key, may_be_summed: true, ..Layout::default() };
    let (mut measures, mut is_summed) = (vec![Measure::Sales], options.sums_rows);
    let counts_rows = options.counts_rows && !is_summed && period_columns(table).is_empty();
    if dated.is_some() || counts_rows {
        (layout.periods, layout.date_parts) =
            dated.map_or((Axis::Rows, None), |(dates, parts)| (Axis::Column(dates), parts));
        match units(table, reading)? {
            Some(sold) if !options.has_item_columns => {
                is_summed |= dated.is_some_and(|(dates, _)| has_lines(table, dates, &layout.key));
                table.check_unmerged(sold)?;
                layout.consulted.extend(heading.best(DOCUMENTS));
                (layout.slots, layout.values) = (Axis::Titles, vec![sold]);
                for (measure, column) in others(table, options.is_replayed)? {
                    measures.push(measure);
                    layout.values.push(column);
                }
                // Lines show a price or an event only on days with a sale, which would overrate it.
                if !is_summed {
                    layout.events = heading.all(EVENTS);
                    let prices =
                        heading.best(PRICES).filter(|&column| table.may_hold_numbers(column));
                    measures.extend(
                        prices
                            .map(|_| Measure::Price)
                            .into_iter()
                            .chain(layout.events.iter().map(|_| Measure::Event)),
                    );
                    layout.values.extend(prices.iter().chain(&layout.events));
                    layout.price = prices;
                }
                layout.flag = heading.find(IN_STOCK)?;
                layout.meanings = measures.iter().map(|measure| measure.name()).collect();
                check_stock(table, &measures)?;
            }
            _ if dated.is_none() => return Err(heading.lacks("sales")),
            _ => {
                (layout.values, layout.has_item_columns) = (item_columns(table, &layout), true);
                if !options.has_item_columns
                    && (layout.values.len() < 2 || !layout.key.columns.is_empty())
                {
                    return Err(heading.lacks("sales"));
                }
            }
        }
    } else {
        (layout.periods, layout.values) = (Axis::Titles, period_columns(table));
        if layout.values.is_empty() {
            return Err(lacks_dates(table));
        }
    }
    if is_summed {
        check_lines(table, &layout)?;
        layout.merges = measures.iter().map(|measure| measure.merge(options.is_replayed)).collect();
    }
    Ok((layout, measures))
}

impl Measure {
    fn name(self) -> &'static str {
        match self {
            Self::Sales => "sales",
            Self::InStock => "in_stock",
            Self::ClosingStock => "closing_stock",
            Self::Receipts => "receipts",
            Self::Orders => "orders",
            Self::Price => "price",
            Self::Event => "event",
        }
    }

    pub(super) fn merge(self, is_replayed: bool) -> Merge {
        match self {
            Self::Sales | Self::Receipts | Self::Orders => Merge::Sum,
            Self::Price | Self::Event => Merge::Last,
            Self::ClosingStock if is_replayed => Merge::Last,
            Self::ClosingStock | Self::InStock => Merge::Least,
        }
    }
}

fn others(table: &Table, is_replayed: bool) -> Result<Vec<(Measure, usize)>, String> {
    let heading = &table.heading;
    let mut found = vec![(Measure::InStock, heading.find(IN_STOCK)?)];
    if is_replayed || found[0].1.is_none() {
        found.push((
            Measure::ClosingStock,
            heading.find_or(&["closing_stock"], OTHER_CLOSING_STOCKS)?,
        ));
    }
    if is_replayed {
        found.push((Measure::Receipts, heading.find(&["receipts", "received"])?));
        found.push((Measure::Orders, heading.find(&["orders", "ordered"])?));
    }
    Ok(found.into_iter().filter_map(|(measure, column)| Some((measure, column?))).collect())
}

/// Whether the rows are lines of receipts or invoices: they have numbers, or times of day.
fn has_lines(table: &Table, dates: usize, key: &Key) -> bool {
    let heading = &table.heading;
    if heading.best(DOCUMENTS).is_some_and(|column| !key.columns.contains(&column)) {
        return true;
    }
    let clock = heading.best(&["time", "time_of_day", "hour"]).filter(|&column| column != dates);
    let moments = table.sample(|row| {
        let (moment, day) = (row.text(dates), day_of(row.text(dates)));
        // Unix time has no part of its own for the time of day.
        let time =
            clock.map_or(moment.strip_prefix(&*day).unwrap_or(""), |column| row.text(column));
        (day.to_string(), moment.to_owned() + time, time.to_owned())
    });
    let (mut days, mut times) = (HashMap::new(), Vec::new());
    moments.iter().any(|(day, moment, time)| {
        if !times.contains(&time) {
            times.push(time);
        }
        *days.entry(day).or_insert(moment) != moment || times.len() > MOST_TIMES_OF_TOTALS
    })
}

/// Sales understate demand where the shelf was empty, so a column that may show that needs a name.
fn check_stock(table: &Table, measures: &[Measure]) -> Result<(), String> {
    let is_known =
        measures.contains(&Measure::InStock) || measures.contains(&Measure::ClosingStock);
    let Some(column) = table.heading.best(STOCKS).filter(|_| !is_known) else { return Ok(()) };
    let mut is_ever_out = false;
    table.probe(|row| {
        is_ever_out = row.text(column).starts_with(['0', '-'])
            && rough(row.text(column)).is_some_and(|stock| stock <= 0.0);
        !is_ever_out
    });
    let (file, title) = (&table.heading.file, &table.heading.titles[column]);
    match is_ever_out {
        true => Err(format!(
            "{file}: is the column \"{title}\" the stock at each period's end? If so, it shows the stock-outs: pass --column closing_stock=\"{title}\"; if not, --ignore-column \"{title}\""
        )),
        false => Ok(()),
    }
}
