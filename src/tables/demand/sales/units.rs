//! Tells the units sold from the money that they brought.

use crate::tables::table::{CURRENCIES, Mark, Reading, Table, is_among, read_number, simplified};

pub const SALES: &[&str] =
    &["sales", "demand", "y", "target", "quantity", "qty", "units", "sold", "units_sold"];
/// Titles that can only mean units, where `sales` may be money. The earliest is the likeliest.
#[rustfmt::skip]
pub const UNITS: &[&str] = &[
    "net_quantity", "units_sold", "quantity_sold", "qty_sold", "sold_qty", "sold_quantity", "unit_sales",
    "sales_qty", "sales_quantity", "sales_units", "quantity", "qty", "units", "pieces", "pcs",
    "invoiced_quantity", "order_quantity", "quantity_ordered",
];
/// A title with one of the first and none of the second may count the units sold.
const WORDS_OF_UNITS: &[&str] = &["qty", "quantity", "units", "pieces", "pcs", "volume", "sold"];
const WORDS_OF_OTHERS: &[&str] =
    &["price", "cost", "value", "stock", "hand", "onorder", "reorder", "per", "return", "receiv"];
const COUNTS: &[&str] =
    &["items", "item_count", "no_of_items", "number_of_items", "count", "shipped"];
/// A column that is mostly this many times another, and 0 where that is, may be its value in money.
const LEAST_PRICE: f64 = 2.0;

/// A cell's number under either decimal mark, for a look at a column before it is read.
pub fn rough(text: &str) -> Option<f64> {
    read_number(text, || Some(Mark::Point)).ok()
}

/// The column of units sold.
pub fn units(table: &Table, reading: &Reading) -> Result<Option<usize>, String> {
    let heading = &table.heading;
    let Some(sales) = heading.find(SALES)?.or_else(|| heading.best(UNITS)) else { return Ok(None) };
    if reading.has_chosen("sales") {
        return Ok(Some(sales));
    }
    let is_vague = is_among(&heading.names[sales], &["sales"]);
    let is_rival = |column: &usize| is_vague && table.may_hold_numbers(*column);
    let named = heading.best(UNITS).filter(is_rival);
    let other = named.or_else(|| {
        (0..heading.names.len()).find(|at| may_count_units(&heading.names[*at]) && is_rival(at))
    });
    let cells = table.sample(|row| {
        (
            row.text(sales).contains(CURRENCIES),
            rough(row.text(sales)),
            other.and_then(|column| rough(row.text(column))),
        )
    });
    let has_currency = cells.iter().any(|cell| cell.0);
    let pairs: Vec<_> = cells.into_iter().filter_map(|(_, own, other)| own.zip(other)).collect();
    let (file, title) = (&heading.file, &heading.titles[sales]);
    let Some(other) = other.filter(|_| pairs.iter().any(|(own, other)| own != other)) else {
        return match has_currency || is_vague && is_priced(table, sales) {
            true => Err(format!(
                "{file}: the column \"{title}\" holds money, and orders need units; name their column with --column sales=HEADER"
            )),
            false => Ok(Some(sales)),
        };
    };
    let has_cents = pairs.iter().any(|(own, _)| own.fract() != 0.0)
        && pairs.iter().all(|(_, other)| other.fract() == 0.0);
    let units = &heading.titles[other];
    let is_money = has_currency || has_cents;
    if !is_money && named.is_none() && !may_be_value(&pairs) {
        return Ok(Some(sales));
    }
    if !is_money || named.is_none() {
        return Err(format!(
            "{file}: which of \"{units}\" and \"{title}\" counts the units sold? Choose one, as in --column sales=\"{units}\""
        ));
    }
    reading.note(format_args!(
        "{file}: \"{title}\" is taken for money, and \"{units}\" for the units sold"
    ));
    Ok(Some(other))
}

fn may_count_units(title: &str) -> bool {
    let has = |words: &[&str]| words.iter().any(|word| simplified(title).contains(word));
    is_among(title, COUNTS) || has(WORDS_OF_UNITS) && !has(WORDS_OF_OTHERS)
}

/// Whether the first of each pair could be the second times a price.
fn may_be_value(pairs: &[(f64, f64)]) -> bool {
    let sold = || pairs.iter().filter(|(own, _)| *own != 0.0);
    let larger = sold().filter(|(own, other)| own / other >= LEAST_PRICE).count();
    pairs.iter().all(|(own, other)| (*own == 0.0) == (*other == 0.0)) && 2 * larger > sold().count()
}

/// Whether the column has cents, and is always a whole number of times the row's price.
fn is_priced(table: &Table, sales: usize) -> bool {
    let Some(price) = table.heading.best(&["price", "unit_price", "selling_price"]) else {
        return false;
    };
    let pairs = table.sample(|row| rough(row.text(sales)).zip(rough(row.text(price))));
    let pairs = || pairs.iter().flatten().filter(|(_, price)| *price > 0.0);
    let is_multiple =
        |(sales, price): &(f64, f64)| (sales - (sales / price).round() * price).abs() < 0.005;
    // Weights are multiples of a price such as 0.5 by chance.
    let is_telling =
        |(sales, price): &(f64, f64)| sales.fract() != 0.0 && price.recip().fract() != 0.0;
    pairs().any(is_telling) && pairs().all(is_multiple)
}
