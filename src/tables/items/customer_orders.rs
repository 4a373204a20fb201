//! What customers have ordered: a table of its own, or the column `reserved`.

use super::matching::assign;
use super::open_orders::read_orders;
use super::{Item, ItemRow, Items};
use crate::api::orders::CustomerOrderRequest;
use crate::tables::Input;
use crate::tables::fields::Kind::{Date, Number, Text, Whole};
use crate::tables::fields::{Field, Lines, slot};
use crate::tables::table::{Reading, simplified};
use crate::wording::tidy;

#[rustfmt::skip]
pub(in crate::tables) const FIELDS: &[Field<CustomerOrderRequest>] = &[
    Field::new(&["quantity", "qty", "units", "open_quantity"], slot!(CustomerOrderRequest: quantity), Number).required()
        .spelled(super::open_orders::OPEN_QUANTITIES),
    Field::new(&["due_in"], slot!(CustomerOrderRequest: due_in), Whole),
    Field::new(&["due_on", "due_date"], slot!(CustomerOrderRequest: due_on), Date).required().or(&["due_in"])
        .spelled(&["delivery_date", "requested_date", "requested_delivery_date", "promised_date", "ship_date"]),
    // An order has a line for each delivery, so its number is not sent: it could come twice.
    Field::new(&["order_id", "order", "order_number", "sales_order", "id"], slot!(CustomerOrderRequest: id), Text),
];

impl Items {
    pub(super) fn read_customer_orders(
        &mut self,
        input: &Input,
        only_listed: bool,
        reading: &Reading,
    ) -> Result<(), String> {
        let places = self.places();
        let (_, mut lines) = read_orders(input, FIELDS, |id| places.contains_key(id), reading)?;
        for (item, line) in assign(&mut lines, &places, only_listed, reading) {
            self.all[item].customer_orders.push(line);
        }
        self.customer_orders = lines;
        Ok(())
    }

    /// `reserved` is a total: what the dated orders leave of it is due now.
    pub(super) fn add_customer_orders(&self, item: &Item, row: &mut ItemRow) -> Result<(), String> {
        let order = |&at: &usize| {
            let order = self.customer_orders.build(&self.customer_orders.all[at])?;
            Ok(CustomerOrderRequest { id: None, ..order })
        };
        let mut orders =
            item.customer_orders.iter().map(order).collect::<Result<Vec<_>, String>>()?;
        let rest = tidy(row.erp.reserved.unwrap_or(0.0))
            - tidy(orders.iter().map(|order| order.quantity).sum());
        if rest > 0.0 {
            orders.push(CustomerOrderRequest {
                quantity: tidy(rest),
                due_in: Some(0),
                ..CustomerOrderRequest::default()
            });
        }
        row.order.customer_orders = (!orders.is_empty()).then_some(orders);
        Ok(())
    }
}

/// Free stock is net of what is reserved, which would then be taken off twice.
pub fn check_not_net(lines: &Lines<ItemRow>) -> Result<(), String> {
    let title = |name| lines.column(name).map(|column| &lines.heading.titles[column]);
    let is_net =
        |title: &String| ["avail", "free"].iter().any(|word| simplified(title).contains(word));
    match (title("on_hand"), title("reserved")) {
        (Some(stock), Some(reserved)) if is_net(stock) => Err(format!(
            "{}: \"{stock}\" probably leaves out \"{reserved}\" already; pass --ignore-column \"{reserved}\", or give all stock as on_hand",
            lines.heading.file
        )),
        _ => Ok(()),
    }
}
