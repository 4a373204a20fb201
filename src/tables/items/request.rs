//! One item's request, and the cells that its faults come from.

use super::{Extra, Item, ItemRow, Items};
use crate::api::orders::{OpenOrderRequest, OrderRequest, SupplierRequest};
use crate::api::problem::Fault;
use crate::tables::fields::{Line, build, entry_of};

impl Items {
    /// The request, and the values of the command's extra columns.
    pub fn request(&self, at: usize) -> Result<(OrderRequest, Extra), String> {
        let item = &self.all[at];
        let (None, Some(series)) = (&item.fault, item.series) else {
            return Err(item.fault.clone().unwrap_or_default());
        };
        let first = &self.lines.all[item.lines[0]];
        let ItemRow { order: mut request, extra, .. } = self.lines.build(first)?;
        request.id = Some(item.id.clone());
        request.suppliers = Some(self.suppliers(at));
        let listed =
            item.open_orders.iter().map(|&at| self.open_orders.build(&self.open_orders.all[at]));
        let due = self.due_units(item).map(|(at, quantity)| {
            let arrives_in = Some(self.due[at]);
            Ok(OpenOrderRequest { quantity, arrives_in, ..OpenOrderRequest::default() })
        });
        request.stock.open_orders = Some(listed.chain(due).collect::<Result<_, _>>()?);
        request.calendar = self.demand.timeline().calendar_request();
        self.demand.fill(series, &mut request.forecast)?;
        if let (Some(history), Some(pooled)) = (&mut request.forecast.history, &item.pooled) {
            history.adopt(pooled);
        }
        Ok((request, extra))
    }

    /// The item's suppliers, as far as its rows could be read.
    pub fn suppliers(&self, at: usize) -> Vec<SupplierRequest> {
        self.all[at].lines.iter().map(|&line| self.supplier(&self.lines.all[line])).collect()
    }

    fn supplier(&self, line: &Line<ItemRow>) -> SupplierRequest {
        // A row's own lead time, in either form, replaces the flag's in the other.
        let is_lead_time = |name: &str| name.starts_with("lead_time");
        let has_own = line.cells.iter().any(|(field, _)| is_lead_time(field.name()));
        let defaults = self.lines.wanted.defaults.iter();
        let defaults = defaults.filter(|(field, _)| !(has_own && is_lead_time(field.name())));
        build(defaults.chain(&line.cells)).supplier
    }

    /// The item's cells in the columns of units that are due, other than 0.
    fn due_units(&self, item: &Item) -> impl Iterator<Item = (usize, f64)> {
        let numbers = self.lines.all[item.lines[0]].numbers.iter().enumerate();
        numbers.filter_map(|(at, units)| Some((at, units.filter(|&units| units != 0.0)?)))
    }

    /// The faults of an item's request, each after its place in the tables.
    pub fn locate(&self, at: usize, faults: &[Fault]) -> String {
        let located = |fault: &Fault| {
            format!("{}: {}", self.place(&self.all[at], &fault.pointer), fault.detail)
        };
        faults.iter().map(located).collect::<Vec<_>>().join(". ")
    }

    pub fn place(&self, item: &Item, pointer: &str) -> String {
        let line = |at: usize| &self.lines.all[*item.lines.get(at).unwrap_or(&item.lines[0])];
        if let Some((supplier, rest)) = entry_of(pointer, "/suppliers") {
            return self.lines.place(line(supplier), &format!("/supplier{rest}"));
        }
        if let Some((order, rest)) = entry_of(pointer, "/stock/open_orders") {
            if let Some(&at) = item.open_orders.get(order) {
                return self.open_orders.place(&self.open_orders.all[at], rest);
            }
            let due = self.due_units(item).nth(order - item.open_orders.len());
            return self
                .lines
                .heading
                .place(line(0).row, due.map(|(at, _)| self.lines.wanted.numbers[at]));
        }
        let is_field =
            |pointer: &str| self.lines.wanted.fields.iter().any(|field| field.pointer == pointer);
        let extra = format!("/extra{pointer}");
        match item.series {
            Some(series) if pointer.starts_with("/forecast") && !is_field(pointer) => {
                let table = self.demand.table();
                table.heading.place(table.ids.rows[series], None)
            }
            _ => self.lines.place(line(0), if is_field(&extra) { &extra } else { pointer }),
        }
    }
}
