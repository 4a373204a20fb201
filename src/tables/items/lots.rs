//! When the stock on hand expires: a table of lots, or one date in the items table.

use super::{Item, ItemRow, Items};
use crate::api::orders::LotRequest;
use crate::tables::Input;
use crate::tables::demand::Timeline;
use crate::tables::fields::Kind::{Date, Number, Whole};
use crate::tables::fields::{Field, Line, Lines, Wanted, entry_of, slot};
use crate::tables::table::key::Key;
use crate::tables::table::{Reading, Table, simplified};

#[rustfmt::skip]
pub(in crate::tables) const FIELDS: &[Field<LotRequest>] = &[
    Field::new(&["quantity", "qty", "units"], slot!(LotRequest: quantity), Number).required()
        .spelled(&["on_hand", "stock", "qty_on_hand", "quantity_on_hand", "on_hand_qty", "on_hand_quantity", "stock_qty", "lot_qty", "lot_quantity", "batch_qty", "batch_quantity", "remaining_qty", "remaining_quantity"]),
    Field::new(EXPIRY_NAMES, slot!(LotRequest: expires_on), Date).spelled(EXPIRY_SPELLINGS),
    Field::new(&["expires_in"], slot!(LotRequest: expires_in), Whole),
];
pub(super) const EXPIRY_NAMES: &[&str] = &["expires_on"];
#[rustfmt::skip]
pub(super) const EXPIRY_SPELLINGS: &[&str] = &[
    "expiry", "expiry_date", "expires", "expiration", "expiration_date", "exp_date", "expire_date",
    "lot_expiry", "lot_expiry_date", "lot_expiration_date", "batch_expiry", "batch_expiry_date",
    "best_before", "best_before_date", "best_by", "best_by_date", "bbd", "bbe", "use_by", "use_by_date",
    "sell_by", "sell_by_date", "sled", "sled/bbd",
];
const SIGNS_OF_EXPIRY: &[&str] = &["expir", "bestbefore", "bestby", "useby", "sellby"];
/// Beside one of these, `quantity` may be what the lot once held.
const WHAT_IS_LEFT: &[&str] = &["remaining", "remaining_qty", "remaining_quantity", "balance"];

pub fn is_about_expiry(title: &str) -> bool {
    let name = simplified(title);
    FIELDS[1].is_called(title) || SIGNS_OF_EXPIRY.iter().any(|sign| name.contains(sign))
}

/// The title of a column that seems to say when goods expire, where no column is read as that.
fn unread_expiry<T: Default>(table: &Table, lines: &Lines<T>) -> Option<String> {
    let heading = &table.heading;
    let is_unread = |&at: &usize| {
        is_about_expiry(&heading.names[at])
            && !lines.reads(at)
            && table.sample(|row| !row.text(at).is_empty()).contains(&true)
    };
    let is_dated = lines.has("expires_on") || lines.has("expires_in");
    (0..heading.names.len()).find(is_unread).filter(|_| !is_dated).map(|at| heading.list([at]))
}

/// An item's row may show the earliest of its lots, so that is not taken for all its stock unasked.
pub fn check_items(table: &Table, lines: &Lines<ItemRow>) -> Result<(), String> {
    let Some(title) = unread_expiry(table, lines) else { return Ok(()) };
    Err(format!(
        "{}: does all of an item's stock expire on the date in {title}? If so, pass --column expires_on={title}; if not, --lots or --ignore-column {title}",
        table.heading.file
    ))
}

/// For a table whose rows are each one lot.
pub fn check_dates<T: Default>(
    table: &Table,
    lines: &Lines<T>,
    timeline: &Timeline,
) -> Result<(), String> {
    if let Some(title) = unread_expiry(table, lines) {
        return Err(format!(
            "{}: is {title} the last day on which the goods sell? If so, pass --column expires_on={title}; if not, --ignore-column {title}",
            table.heading.file
        ));
    }
    super::open_orders::check_comparable(lines, "expires_on", timeline)
}

impl Items {
    pub(super) fn read_lots(
        &mut self,
        input: &Input,
        only_listed: bool,
        reading: &Reading,
    ) -> Result<(), String> {
        let wanted = Wanted::new(&[FIELDS]);
        let (table, places) = (wanted.open(input, &[], reading)?, self.places());
        let heading = &table.heading;
        let quantities = heading.all(&[FIELDS[0].names, WHAT_IS_LEFT, &["on_hand"]].concat());
        if quantities.len() > 1 {
            return Err(format!(
                "{}: it has {}; keep only the quantity still in stock, and pass --ignore-column for the rest",
                heading.file,
                heading.list(quantities)
            ));
        }
        // Beside a column of items, `id` is the lot's own.
        let key = Key::beside_id(heading)?.map_or_else(|| Key::require(heading), Ok)?;
        let key = key.or_better(&table, |id| places.contains_key(id), false, reading);
        let mut lines = Lines::read(&table, &key, wanted, reading)?;
        lines.column("quantity").map_or(Ok(()), |column| table.check_unmerged(column))?;
        check_dates(&table, &lines, self.demand.timeline())?;
        if !lines.has("expires_on") && !lines.has("expires_in") {
            return Err(heading.lacks("expires_on"));
        }
        // A lot without a date is stock of unknown age, like any that is in no lot.
        let says_something = |line: &Line<LotRequest>| {
            line.fault.is_some() || line.get("expires_on").or(line.get("expires_in")).is_some()
        };
        lines.all.retain(says_something);
        for (item, line) in super::matching::assign(&mut lines, &places, only_listed, reading) {
            self.all[item].lots.push(line);
        }
        self.lots = lines;
        Ok(())
    }

    /// The table's lots of the item replace the date in its row.
    pub(super) fn add_lots(&self, item: &Item, row: &mut ItemRow) -> Result<(), String> {
        let listed = item.lots.iter().map(|&at| self.lots.build(&self.lots.all[at]));
        let mut lots: Vec<_> = listed.collect::<Result<_, _>>()?;
        let (expires_on, expires_in) = (row.life.expires_on.take(), row.life.expires_in);
        let quantity = row.order.stock.on_hand;
        if lots.is_empty() && quantity > 0.0 && (expires_on.is_some() || expires_in.is_some()) {
            lots.push(LotRequest { expires_on, expires_in, ..LotRequest::new(quantity) });
        }
        row.order.stock.lots = (!lots.is_empty()).then_some(lots);
        Ok(())
    }

    /// `within` is a pointer into `stock.lots`.
    pub(super) fn place_of_lot(&self, item: &Item, within: &str) -> String {
        let entry = entry_of(within, "");
        let (lot, rest) = entry.unwrap_or((0, ""));
        match item.lots.get(lot) {
            Some(&at) => self.lots.place(&self.lots.all[at], rest),
            None => self.lines.place(&self.lines.all[item.lines[0]], &format!("/life{rest}")),
        }
    }
}
