//! One item's request, and the cells that its faults come from.

use super::terms::Terms;
use super::{Extra, Item, ItemRow, Items};
use crate::api::orders::OrderRequest;
use crate::api::problem::Fault;
use crate::tables::fields::{Datum, entry_of};
use crate::tables::orders::Facts;

impl Items {
    /// The request, and the values of the command's extra columns.
    pub fn request(&self, at: usize) -> Result<(OrderRequest, Extra), String> {
        let item = &self.all[at];
        let ItemRow { order: mut request, extra, .. } = self.terms(item)?.row;
        let demand = self.demand_of(item);
        request.calendar = demand.timeline().calendar_request();
        let plans: Vec<_> =
            ["", &item.id].into_iter().filter_map(|id| self.plans.get(id)).collect();
        if item.series.is_some() || !item.is_warehouse() {
            demand.fill(item.series, &mut request.forecast, &plans)?;
        }
        if let (Some(history), Some(pooled)) = (&mut request.forecast.history, &item.pooled) {
            history.adopt(pooled);
        }
        Ok((request, extra))
    }

    /// What the sheet of orders repeats from the item's rows.
    pub fn facts(&self, at: usize) -> Facts {
        let item = &self.all[at];
        let Ok(Terms { row, undated, unaged, .. }) = self.terms(item) else {
            let description =
                item.lines.first().and_then(|&line| self.lines.all[line].get("description"));
            return Facts {
                description: description.and_then(Datum::text).map(Into::into),
                site: item.site.clone(),
                ..Facts::default()
            };
        };
        let on_order =
            row.order.stock.open_orders.iter().flatten().map(|order| order.quantity).sum();
        Facts {
            description: row.erp.description,
            on_hand: Some(row.order.stock.on_hand),
            on_order: Some(on_order),
            unit_cost: row.extra.accounting.and_then(|accounting| accounting.unit_cost),
            warning: undated
                .into_iter()
                .chain(unaged)
                .reduce(|all, next| format!("{all} | {next}")),
            site: item.site.clone(),
        }
    }

    /// The item's cells in the columns of units that are due, other than 0.
    pub(super) fn due_units(&self, item: &Item) -> impl Iterator<Item = (usize, f64)> {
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
        if let Some(within) = pointer.strip_prefix("/stock/lots") {
            return self.place_of_lot(item, within);
        }
        if pointer.starts_with("/shelf_life") && !pointer.ends_with("/newest_first_share") {
            return self.place_of_usual_life(item);
        }
        if let Some((supplier, rest)) = entry_of(pointer, "/suppliers") {
            if rest.starts_with("/shelf_life") {
                return self.place_of_life(line(supplier));
            }
            return self.lines.place(line(supplier), &format!("/supplier{rest}"));
        }
        if let Some((order, rest)) = entry_of(pointer, "/customer_orders") {
            return match item.customer_orders.get(order) {
                Some(&at) => self.customer_orders.place(&self.customer_orders.all[at], rest),
                None => self.lines.place(line(0), "/erp/reserved"),
            };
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
                let table = self.demand_of(item).table();
                table.heading.place(table.ids.rows[series], None)
            }
            _ => self.lines.place(line(0), if is_field(&extra) { &extra } else { pointer }),
        }
    }
}
