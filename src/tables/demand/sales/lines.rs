//! Lines that must not be added up. Other tables show these faults as repeated rows.

use super::units::rough;
use crate::tables::demand::gather::Layout;
use crate::tables::table::key::OneStore;
use crate::tables::table::{Row, Table, is_among, is_total, simplified};

/// These columns, and any of a status, say whether a line is a sale.
#[rustfmt::skip]
const KINDS: &[&str] = &[
    "type", "kind", "transaction_type", "document_type", "doc_type", "line_type", "entry_type",
    "movement_type", "order_type", "invoice_type", "record_type", "event_type", "order_state",
    "cancelled", "canceled", "is_cancelled", "is_canceled", "void", "voided", "is_return", "returned",
];
const RETURNS: &[&str] = &["return", "refund", "credit", "cancel"];

pub fn check_lines(table: &Table, layout: &Layout) -> Result<(), String> {
    let names = &table.heading.names;
    let is_kind = |column: &usize| {
        !layout.values.contains(column)
            && (is_among(&names[*column], KINDS) || simplified(&names[*column]).ends_with("status"))
    };
    let mut kinds: Vec<_> =
        (0..names.len()).filter(is_kind).map(|column| OneKind { column, first: None }).collect();
    let mut stores = OneStore::of_lines(&table.heading, &layout.key);
    if kinds.is_empty() && !stores.is_needed() {
        return Ok(());
    }
    let (mut joined, mut fault) = (String::new(), Ok(()));
    table.probe(|row| {
        if stores.is_needed() {
            fault = layout.key.read(row, &mut joined).map_or(Ok(()), |id| stores.check(id, row));
        }
        if fault.is_ok() {
            fault = kinds.iter_mut().try_for_each(|kind| kind.check(row, layout.values[0]));
        }
        fault.is_ok()
    });
    fault
}

/// All lines must be of one kind, but for returns with a quantity below 0.
struct OneKind {
    column: usize,
    first: Option<String>,
}

impl OneKind {
    fn check(&mut self, row: &Row, sold: usize) -> Result<(), String> {
        let kind = row.text(self.column);
        if self.first.as_ref().is_some_and(|first| first.eq_ignore_ascii_case(kind)) {
            return Ok(());
        }
        let Some(quantity) = rough(row.text(sold)).filter(|quantity| *quantity != 0.0) else {
            return Ok(());
        };
        let (word, title) = (simplified(kind), &row.table.heading.titles[self.column]);
        let is_return = RETURNS.iter().any(|sign| word.contains(sign));
        let detail = match &self.first {
            _ if is_return && quantity < 0.0 => return Ok(()),
            _ if is_return => {
                "a return or a cancellation needs a quantity below 0; give it one or remove the row"
            }
            _ if is_total(row.text(0)) => return Ok(()),
            Some(_) => {
                "this differs from the lines above, so not all may be sales; keep only the sales"
            }
            None => {
                self.first = Some(kind.into());
                return Ok(());
            }
        };
        Err(row.fault(
            self.column,
            format_args!("{detail}, or pass --ignore-column \"{title}\" to add up every line"),
        ))
    }
}
