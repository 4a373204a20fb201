//! Orders on their way: a table of their own, or columns of the items table.

use super::lots::{self, EXPIRY_NAMES, EXPIRY_SPELLINGS};
use crate::api::orders::OpenOrderRequest;
use crate::tables::Input;
use crate::tables::demand::{Timeline, length_name};
use crate::tables::fields::Kind::{Date, Number, Text, Whole};
use crate::tables::fields::{Field, Lines, Wanted, slot};
use crate::tables::table::dates::parse_either;
use crate::tables::table::key::{Key, is_key};
use crate::tables::table::{
    Heading, Mark, Reading, Table, is_among, read_number, simplified, yes_or_no,
};

#[rustfmt::skip]
pub(in crate::tables) const FIELDS: &[Field<OpenOrderRequest>] = &[
    Field::new(&["quantity", "qty", "units", "open_quantity"], slot!(OpenOrderRequest: quantity), Number).required()
        .spelled(OPEN_QUANTITIES),
    Field::new(&["arrives_in"], slot!(OpenOrderRequest: arrives_in), Whole),
    Field::new(&["arrives_on", "arrival_date", "delivery_date", "due_date", "eta"], slot!(OpenOrderRequest: arrives_on), Date)
        .spelled(&["expected_date", "expected_delivery", "expected_delivery_date", "expected_receipt_date", "promised_date"]),
    Field::new(EXPIRY_NAMES, slot!(OpenOrderRequest: expires_on), Date).spelled(EXPIRY_SPELLINGS),
    Field::new(&["expires_in"], slot!(OpenOrderRequest: expires_in), Whole),
    Field::new(&["order_id", "order", "order_number", "po", "po_number", "id"], slot!(OpenOrderRequest: id), Text),
];
#[rustfmt::skip]
pub(super) const OPEN_QUANTITIES: &[&str] = &[
    "open_qty", "qty_open", "outstanding_quantity", "outstanding_qty", "qty_outstanding",
    "remaining_quantity", "remaining_qty",
];
/// Beside one of these, `quantity` may be what was ordered, not what is open.
#[rustfmt::skip]
const RECEIVED: &[&str] = &[
    "received", "delivered", "received_quantity", "remaining", "outstanding", "quantity_received",
    "qty_received", "received_qty", "qty_delivered", "delivered_qty",
];
/// A column with one of these in its title counts or marks what will not come any more.
const SIGNS_OF_PAST: &[&str] = &[
    "received",
    "rcd",
    "rcvd",
    "recd",
    "recvd",
    "receiptq",
    "delivered",
    "cancel",
    "closed",
    "completed",
    "fulfilled",
];
/// How the words begin by which a status says the same.
const PAST_STATUSES: &[&str] = &[
    "received",
    "delivered",
    "cancel",
    "closed",
    "complete",
    "fulfilled",
    "void",
    "reject",
    "delete",
    "done",
];

/// A table of orders, whose first field is the quantity and whose last is the order's number.
pub(super) fn read_orders<T: Default>(
    input: &Input,
    fields: &'static [Field<T>],
    is_known: impl Fn(&str) -> bool,
    reading: &Reading,
) -> Result<(Table, Lines<T>), String> {
    let wanted = Wanted::new(&[fields]);
    let table = wanted.open(input, &[], reading)?;
    let heading = &table.heading;
    let quantities = heading.all(&[fields[0].names, OPEN_QUANTITIES, RECEIVED].concat());
    if quantities.len() > 1 {
        return Err(format!(
            "{}: it has {}; keep only the quantity still to come, and pass --ignore-column for the rest",
            heading.file,
            heading.list(quantities)
        ));
    }
    if let Some(&quantity) = quantities.first() {
        table.check_unmerged(quantity)?;
        check_still_open(&table, quantity)?;
    }
    // Beside a column of items, `id` is the order's own, as in the API.
    let numbers = fields[fields.len() - 1].names;
    let has_other_order_id = !heading.all(&numbers[..numbers.len() - 1]).is_empty();
    let key = match Key::beside_id(heading)? {
        Some(key) if !has_other_order_id => key,
        _ => Key::require(heading)?,
    };
    let lines =
        Lines::read(&table, &key.or_better(&table, is_known, false, reading), wanted, reading)?;
    Ok((table, lines))
}

/// Refuses an order that another column shows to be received or cancelled.
fn check_still_open(table: &Table, quantity: usize) -> Result<(), String> {
    let heading = &table.heading;
    let names: Vec<_> = heading.names.iter().map(|name| simplified(name)).collect();
    let is_net = names[quantity] == "openquantity" || is_among(&names[quantity], OPEN_QUANTITIES);
    let is_some =
        |text: &str| read_number(text, || Some(Mark::Point)).is_ok_and(|units| units != 0.0);
    for (column, name) in names.iter().enumerate().filter(|(column, _)| *column != quantity) {
        let is_status = name.ends_with("status") || name == "state";
        let is_count = !is_net
            && !name.contains("date")
            && SIGNS_OF_PAST.iter().any(|sign| name.contains(sign));
        if !is_status && !is_count {
            continue;
        }
        let title = heading.list([column]);
        table.check_rows(|row| {
            let text = row.text(column).to_lowercase();
            let has = |starts: &[&str]| {
                let mut words = text.split(|c: char| !c.is_alphabetic());
                words.any(|word| starts.iter().any(|start| word.starts_with(start)))
            };
            let is_past = match is_status {
                true => has(PAST_STATUSES) && !has(if is_net { &["not", "part"][..] } else { &["not"][..] }),
                false => is_some(&text) || yes_or_no(&text) == Some(true),
            };
            (is_past && is_some(row.text(quantity))).then(|| {
                row.fault(column, format_args!(
                    "some or all of this order seems to be delivered or cancelled; keep only the quantity still to come, and pass --ignore-column {title}"
                ))
            })
        })?;
    }
    Ok(())
}

pub fn read(
    input: &Input,
    timeline: &Timeline,
    is_known: impl Fn(&str) -> bool,
    reading: &Reading,
) -> Result<Lines<OpenOrderRequest>, String> {
    let (table, lines) = read_orders(input, FIELDS, is_known, reading)?;
    let heading = &table.heading;
    lots::check_dates(&table, &lines, timeline)?;
    let is_undated = !lines.has("arrives_in") && !lines.has("arrives_on");
    let is_date = |at: &usize| {
        !heading.names[*at].is_empty()
            && !is_key(&heading.names[*at])
            && !lines.reads(*at)
            && !table.may_hold_numbers(*at)
            && parse_either(table.first(*at)).is_some()
    };
    if let Some(column) = (0..heading.names.len()).find(is_date).filter(|_| is_undated) {
        let title = heading.list([column]);
        return Err(format!(
            "{}; if {title} is not the day of arrival, pass --ignore-column {title}",
            heading.lacks("arrives_on")
        ));
    }
    check_comparable(&lines, "arrives_on", timeline)?;
    Ok(lines)
}

/// Refuses the dates in a column where the demand has none.
pub(super) fn check_comparable<T: Default>(
    lines: &Lines<T>,
    name: &str,
    timeline: &Timeline,
) -> Result<(), String> {
    let dated = lines.all.iter().find(|line| line.get(name).is_some());
    match dated.filter(|_| timeline.calendar.is_none()) {
        Some(line) => Err(format!(
            "{}: the demand has no dates to compare this with; pass --start DATE and --period",
            lines.heading.place(line.row, lines.column(name))
        )),
        None => Ok(()),
    }
}

/// The columns of units that are due, each with its period: `arrives_in_0` for period 0, and
/// `arrives_week1` for the first week, which is the same.
pub fn due_columns(
    heading: &Heading,
    timeline: &Timeline,
    reading: &Reading,
) -> Result<Vec<(usize, i64)>, String> {
    let mut columns = Vec::new();
    for (column, name) in heading.names.iter().enumerate() {
        let name = simplified(name);
        let Some(rest) = name.strip_prefix("arrives") else { continue };
        let (unit, number) = rest.split_at(rest.find(|c: char| c.is_ascii_digit()).unwrap_or(0));
        let (title, number) = (&heading.titles[column], number.parse::<i64>().ok());
        let length = timeline.length.map(length_name);
        match number {
            Some(period) if unit == "in" => columns.push((column, period)),
            Some(ordinal @ 1..) if Some(unit) == length => {
                let when = timeline.name(ordinal - 1);
                reading.note(format_args!(
                    "{}: \"{title}\" arrives in the {unit} of {when}",
                    heading.file
                ));
                columns.push((column, ordinal - 1));
            }
            _ => {
                return Err(format!(
                    "{}: which period is \"{title}\"? Name it, counting from 0, as in --column arrives_in_0=\"{title}\", or pass --ignore-column \"{title}\"",
                    heading.file
                ));
            }
        }
    }
    Ok(columns)
}
