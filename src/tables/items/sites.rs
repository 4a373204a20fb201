//! Where each item is, and which locations are warehouses.

use std::collections::{BTreeSet, HashMap, HashSet};

use super::{Item, ItemRow, Items};
use crate::api::orders::{ForecastRequest, RulesRequest};
use crate::tables::demand::Gathered;
use crate::tables::fields::{Datum, Line, Lines};
use crate::tables::table::Table;
use crate::tables::table::key::Key;

/// What the tables leave open about warehouses.
#[derive(Clone, Default)]
pub struct Warehouses {
    /// It supplies the stores whose rows name no supplier.
    pub usual: Option<String>,
    pub demand: Option<WarehouseDemand>,
}

/// What a warehouse's rows in the forecast or the sales are.
#[derive(Clone, Copy, PartialEq)]
pub enum WarehouseDemand {
    Own,
    Ignore,
}

#[derive(Clone, Default)]
pub struct Site {
    pub product: String,
    pub location: String,
    /// The one that supplies it, or that it is.
    pub warehouse: Option<String>,
}

impl Site {
    pub fn is_warehouse(&self) -> bool {
        self.warehouse.as_ref() == Some(&self.location)
    }
}

/// By row. `None` for a table without both columns.
fn read(table: &Table) -> Option<HashMap<u32, Site>> {
    let [location, product] = Key::by_item(&table.heading)?.columns[..] else { return None };
    let mut sites = HashMap::new();
    table.probe(|row| {
        let (product, location) = (row.text(product).into(), row.text(location).into());
        sites.insert(row.number, Site { product, location, warehouse: None });
        true
    });
    Some(sites)
}

/// The locations that other locations name as their supplier.
fn suppliers_among(sites: &HashMap<u32, Site>, lines: &Lines<ItemRow>) -> BTreeSet<String> {
    let locations: HashSet<_> = sites.values().map(|site| site.location.as_str()).collect();
    let supplier = |line: &Line<ItemRow>| {
        let supplier = line.text("supplier");
        let is_other = !supplier.is_empty() && supplier != sites.get(&line.row)?.location;
        (is_other && locations.contains(supplier)).then(|| supplier.to_owned())
    };
    lines.all.iter().filter_map(supplier).collect()
}

/// One that shows the table to be a network's.
pub fn any_warehouse(table: &Table, lines: &Lines<ItemRow>) -> Option<String> {
    lines.column("supplier")?;
    suppliers_among(&read(table)?, lines).pop_first()
}

/// Gives each item its site. Whatever leaves the network's shape in doubt stops the run.
pub fn place(
    items: &mut [Item],
    lines: &mut Lines<ItemRow>,
    table: Option<&Table>,
    given: &Warehouses,
) -> Result<(), String> {
    let table = table.ok_or("a network needs a row for each product and location; pass --items")?;
    let file = &table.heading.file;
    let sites = read(table).ok_or_else(|| table.heading.lacks("location"))?;
    let mut warehouses = suppliers_among(&sites, lines);
    if let Some(usual) = &given.usual {
        if sites.values().all(|site| site.location != *usual) {
            return Err(format!(
                "--warehouse: {file} has no location \"{usual}\"; spell it as there"
            ));
        }
        warehouses.insert(usual.clone());
    }
    let mut is_supplied = false;
    for item in items {
        let mut site = sites.get(&lines.all[item.lines[0]].row).cloned().unwrap_or_default();
        let is_warehouse = warehouses.contains(&site.location);
        site.warehouse = is_warehouse.then(|| site.location.clone());
        for &at in &item.lines {
            if let Some(usual) = given.usual.as_ref().filter(|_| !is_warehouse) {
                give(lines, at, "supplier", usual);
            }
            let line = &lines.all[at];
            let Some(supplier) = warehouses.get(line.text("supplier")) else { continue };
            let other = site.warehouse.replace(supplier.clone());
            if let Some(other) = other.filter(|other| other != supplier) {
                let (place, location) = (lines.place(line, "/supplier/id"), &site.location);
                return Err(match is_warehouse {
                    true => format!(
                        "{place}: {location} supplies stores and is supplied by {supplier}, but only two tiers can be planned; leave out the rows of {supplier}, and plan it in a run of its own"
                    ),
                    false => format!(
                        "{place}: {other} supplies this item too, but a store can have only one warehouse; keep one row"
                    ),
                });
            }
            is_supplied |= !is_warehouse;
        }
        item.site = Some(site);
    }
    match (is_supplied, &given.usual) {
        (true, _) => Ok(()),
        (false, Some(usual)) => Err(format!(
            "{file}: no store has {usual} as its supplier; write it in their rows, or leave their supplier empty"
        )),
        (false, None) => Err(format!(
            "{file}: no location is another's supplier; name the warehouse in the stores' column supplier, or pass --warehouse"
        )),
    }
}

/// Fills an empty cell.
fn give(lines: &mut Lines<ItemRow>, at: usize, name: &str, text: &str) {
    let field = lines.wanted.fields.iter().find(|field| field.name() == name);
    let line = &mut lines.all[at];
    if let Some(&field) = field.filter(|_| line.get(name).is_none()) {
        line.cells.push((field, Datum::Text(text.into())));
    }
}

/// A warehouse's sales may be its shipments, which are bought for the stores already.
pub fn settle_demand(
    items: &mut [Item],
    lines: &mut Lines<ItemRow>,
    demands: &[&Gathered],
    given: Option<WarehouseDemand>,
) -> Result<(), String> {
    for item in items.iter_mut().filter(|item| item.is_warehouse()) {
        if let (Some(series), None) = (item.series, given) {
            let table = demands[item.source];
            return Err(format!(
                "{}: is this the demand of the warehouse's own customers, or what it ships to its stores? Pass --warehouse-demand own, or ignore",
                table.heading.place(table.ids.rows[series], None)
            ));
        }
        item.series = item.series.filter(|_| given == Some(WarehouseDemand::Own));
        if item.series.is_none() && !lines.wanted.has_default("unmet_demand") {
            give(lines, item.lines[0], "unmet_demand", "backordered");
        }
    }
    Ok(())
}

impl Item {
    pub fn is_warehouse(&self) -> bool {
        self.site.as_ref().is_some_and(Site::is_warehouse)
    }
}

impl Items {
    /// Takes from a warehouse's row what is meant for stores, and tells whether it has customers.
    pub(super) fn fit_warehouse(&self, item: &Item, row: &mut ItemRow) -> bool {
        let (order, line) = (&mut row.order, &self.lines.all[item.lines[0]]);
        let has_customers = item.series.is_some() || order.customer_orders.is_some();
        if item.series.is_none() {
            order.forecast = ForecastRequest::default();
        }
        if let Some(rules) = &mut order.rules {
            // A flag's limit on stock is that of a shelf.
            let own = |name: &str, limit: Option<f64>| limit.filter(|_| line.get(name).is_some());
            *rules = RulesRequest {
                min_stock: own("min_stock", rules.min_stock),
                max_stock: own("max_stock", rules.max_stock),
                soft_max_stock: own("soft_max_stock", rules.soft_max_stock),
                ..if has_customers { rules.clone() } else { RulesRequest::default() }
            };
        }
        if !has_customers {
            (order.costs.shortage, order.costs.backorder, order.backorder_share) =
                (None, None, None);
        }
        has_customers
    }

    /// Drops the dates of expiry of a warehouse's stock, and warns if it had any.
    pub(super) fn stop_ageing(&self, item: &Item, row: &mut ItemRow) -> Option<String> {
        let mut is_dated =
            !item.lots.is_empty() || row.life.expires_on.is_some() || row.life.expires_in.is_some();
        for order in row.order.stock.open_orders.iter_mut().flatten() {
            is_dated |= order.expires_on.take().is_some() | order.expires_in.take().is_some();
        }
        let has_life =
            item.lines.iter().any(|&at| self.name_of_life(&self.lines.all[at]).is_some());
        (is_dated || has_life).then(|| {
            "stock is not aged in a warehouse, so its shelf life and dates of expiry are not used; give each store the life that reaches it".into()
        })
    }
}
