//! Joint orders, from tables and to sheets.

use serde::Serialize;

use super::Failure;
use super::items::{Extras, ItemFiles, Items};
use super::sheets::{Cell, Columns, Sheet, to_json};
use super::table::Reading;
use super::terms::{SIZES, TermsFiles};
use crate::api::Entry;
use crate::api::joint::JointRequest;
use crate::api::orders::SupplierRequest;
use crate::joint::PurchaseOrder;

pub const TABLES: &[&str] = &["orders", "purchase_orders", "lines", "cuts"];

pub struct Answered<Reply> {
    /// It has a result for each of `items.all`.
    pub reply: Reply,
    pub items: Items,
    /// For each item: what is wrong with its rows, which says more than its result does.
    pub faults: Vec<Option<String>>,
}

/// Sent for an item that the tables fail to describe. The service refuses it in the item's place,
/// and so warns the purchase orders that lack it.
#[derive(Serialize)]
struct Incomplete<'a> {
    id: &'a str,
    suppliers: Vec<SupplierRequest>,
}

/// Reads the tables, and has `ask` answer their request.
pub fn answer<Reply>(
    files: &ItemFiles,
    terms: &TermsFiles,
    reading: &Reading,
    ask: impl FnOnce(&JointRequest) -> Result<Reply, Failure>,
) -> Result<Answered<Reply>, String> {
    let terms = terms.read(reading)?;
    if !terms.is_any() {
        return Err(
            "the items share nothing; pass --suppliers or --budget, or use recommend".into()
        );
    }
    let items = Items::read(files, Extras { fields: vec![SIZES], ..Extras::default() }, reading)?;
    reading.check_used()?;
    let suppliers = Some(terms.suppliers()?);
    let (mut sent, mut faults) = (Vec::new(), Vec::new());
    for (at, item) in items.all.iter().enumerate() {
        if reading.listener.is_stopped() {
            return Err("the reading was stopped".into());
        }
        let (entry, fault) = match items.request(at) {
            Ok((request, _)) => (Entry::from(request), None),
            Err(fault) => {
                let json = to_json(&Incomplete { id: &item.id, suppliers: items.suppliers(at) });
                (serde_json::from_str(&json).map_err(|error| error.to_string())?, Some(fault))
            }
        };
        sent.push(entry);
        faults.push(fault);
    }
    let request =
        JointRequest { items: sent, suppliers, budget: terms.budget, ..JointRequest::default() };
    let place = |pointer: &str| terms.place(pointer).unwrap_or_default();
    let reply = ask(&request).map_err(|failure| failure.explain(&*reading.listener, place))?;
    Ok(Answered { reply, items, faults })
}

/// Those that follow the sheet of orders.
pub fn sheets(orders: &[PurchaseOrder]) -> [Sheet; 3] {
    [
        Columns::of(orders)
            .column("supplier", |order| &order.supplier)
            .column("value", |order| order.value)
            .column("costs", |order| order.costs.total)
            .column("surcharge", |order| order.costs.surcharge)
            .column("saving", |order| order.saving.today)
            .column("next_order_in", |order| order.next_order_in)
            .column("reason", |order| &order.summary)
            .optional("trucks", |order| Some(order.load?.trucks))
            .optional("utilization", |order| Some(order.load?.utilization))
            .optional("weight", |order| order.load?.weight)
            .optional("volume", |order| order.load?.volume)
            .optional("pallets", |order| order.load?.pallets)
            .named("purchase_orders"),
        Columns::nested(orders, |order| &order.lines)
            .column("supplier", |(order, _)| &order.supplier)
            .column("id", |(_, line)| line.id.as_ref())
            .column("quantity", |(_, line)| line.quantity)
            .column("unit_price", |(_, line)| line.unit_price)
            .column("value", |(_, line)| line.value)
            .column("added", |(_, line)| line.added)
            .column("added_for", |(_, line)| line.added_for.map(Cell::word))
            .named("lines"),
        Columns::nested(orders, |order| &order.cuts)
            .column("supplier", |(order, _)| &order.supplier)
            .column("id", |(_, cut)| cut.id.as_ref())
            .column("quantity", |(_, cut)| cut.quantity)
            .column("rule", |(_, cut)| Cell::word(cut.rule))
            .column("cost", |(_, cut)| cut.cost)
            .named("cuts"),
    ]
}
