//! Brings together each item's rows, demand and open orders, and finds what is left over.

use std::collections::{HashMap, HashSet};

use super::{Item, ItemRow};
use crate::api::orders::OpenOrderRequest;
use crate::tables::demand::Gathered;
use crate::tables::fields::{Line, Lines};
use crate::tables::table::Reading;
use crate::wording::counted;

/// An item for each id. Its further rows are further suppliers, and its first takes in what they
/// say about the item itself.
pub fn group(lines: &mut Lines<ItemRow>) -> Vec<Item> {
    let groups = lines.groups();
    let item = |rows: Vec<usize>| {
        let fault = (1..rows.len()).find_map(|at| merge(lines, &rows[..at], rows[at]).err());
        Item { id: lines.all[rows[0]].id.clone(), lines: rows, fault, ..Item::default() }
    };
    groups.into_iter().map(item).collect()
}

fn merge(lines: &mut Lines<ItemRow>, earlier: &[usize], next: usize) -> Result<(), String> {
    let (first, line) = (&lines.all[earlier[0]], &lines.all[next]);
    if let Some(fault) = first.fault.as_ref().or(line.fault.as_ref()) {
        return Err(fault.clone());
    }
    let is_same = |at: &&usize| lines.all[**at].text("supplier") == line.text("supplier");
    if let Some(&same) = earlier.iter().find(is_same) {
        return Err(format!(
            "{}: the item is in row {} already; keep one row, or name another supplier in each",
            lines.place(line, ""),
            lines.all[same].row
        ));
    }
    let disagrees = |place| {
        format!("{place}: row {} says otherwise about this item; make them agree", first.row)
    };
    let mut added = Vec::new();
    for (field, value) in line.cells.iter().filter(|cell| !cell.0.pointer.starts_with("/supplier/"))
    {
        match first.get(field.name()) {
            Some(known) if known != value && !field.is_incidental => {
                return Err(disagrees(lines.place(line, field.pointer)));
            }
            Some(_) => {}
            None => added.push((*field, value.clone())),
        }
    }
    let mut numbers = first.numbers.clone();
    for ((known, own), &column) in numbers.iter_mut().zip(&line.numbers).zip(&lines.wanted.numbers)
    {
        if own.is_some_and(|own| *known.get_or_insert(own) != own) {
            return Err(disagrees(lines.heading.place(line.row, Some(column))));
        }
    }
    let first = &mut lines.all[earlier[0]];
    first.cells.extend(added);
    first.numbers = numbers;
    Ok(())
}

/// Finds ids that differ only as a spreadsheet changes them, to point that out. They never match.
pub struct Lookalikes<'a>(HashMap<String, &'a str>);

impl<'a> Lookalikes<'a> {
    pub fn among(ids: impl Iterator<Item = &'a str>) -> Self {
        Self(ids.map(|id| (Self::outline(id), id)).collect())
    }

    fn outline(id: &str) -> String {
        let id = id.strip_suffix(".0").unwrap_or(id).to_lowercase();
        id.split(['_', '-', '/', ' '])
            .map(|part| part.trim_start_matches('0'))
            .collect::<Vec<_>>()
            .join("_")
    }

    pub fn has(&self, id: &str) -> bool {
        self.0.contains_key(&Self::outline(id))
    }

    pub fn remedy(&self, id: &str, otherwise: &str) -> String {
        match self.0.get(&Self::outline(id)) {
            Some(other) => format!("it has \"{other}\", and ids must match letter for letter"),
            None => otherwise.into(),
        }
    }
}

/// The place of each line's item, with the line's own. Lines of other items become faults.
pub fn assign<T>(
    lines: &mut Lines<T>,
    places: &HashMap<String, usize>,
    only_listed: bool,
    reading: &Reading,
) -> Vec<(usize, usize)> {
    let lookalikes = Lookalikes::among(places.keys().map(String::as_str));
    let (mut assigned, mut passed) = (Vec::new(), 0);
    for (at, line) in lines.all.iter().enumerate() {
        match places.get(&line.id) {
            Some(&item) => assigned.push((item, at)),
            None if only_listed && !lookalikes.has(&line.id) => passed += 1,
            None => lines.strays.push(format!(
                "{}: there is no item \"{}\"; {}",
                lines.heading.place(line.row, None),
                line.id,
                lookalikes.remedy(&line.id, "add it, or pass --only-listed")
            )),
        }
    }
    if passed > 0 {
        let (file, rows) = (&lines.heading.file, counted(passed, "row"));
        reading.note(format_args!("{file}: passed over {rows} of other items"));
    }
    assigned
}

/// Gives each item its series in the last of the tables that has one, or a fault.
pub fn find_demand(
    items: &mut [Item],
    lines: &Lines<ItemRow>,
    demands: &[&Gathered],
    has_sales: bool,
) {
    let mut lookalikes = None;
    for item in items {
        let mut tables = demands.iter().enumerate().rev();
        let found = tables.find_map(|(source, table)| Some((source, table.ids.find(&item.id)?)));
        (item.source, item.series) = (found.map_or(0, |found| found.0), found.map(|found| found.1));
        if item.series.is_none() && item.fault.is_none() && !item.is_warehouse() {
            let ids = || {
                Lookalikes::among(demands.iter().flat_map(|table| &table.ids.texts).map(|id| &**id))
            };
            let lookalikes = lookalikes.get_or_insert_with(ids);
            let is_guessed = lines.all[item.lines[0]].get("expected_sales").is_some()
                || lines.wanted.has_default("expected_sales");
            if has_sales && is_guessed && !lookalikes.has(&item.id) {
                continue;
            }
            let remedy = if has_sales {
                "add it there, or give it a forecast or expected_sales"
            } else {
                "add it there"
            };
            item.fault = Some(format!(
                "{}: {} has nothing for this item; {}",
                lines.place(&lines.all[item.lines[0]], ""),
                demands[0].heading.file,
                lookalikes.remedy(&item.id, remedy),
            ));
        }
    }
}

/// Gives each item its open orders. Returns an item with a fault for each id that has demand or
/// open orders but no row.
pub fn find_unlisted(
    items: &mut [Item],
    lines: &Lines<ItemRow>,
    demands: &[&Gathered],
    open: &Lines<OpenOrderRequest>,
) -> Vec<Item> {
    let mut orders: HashMap<_, _> =
        open.groups().into_iter().map(|group| (open.all[group[0]].id.as_str(), group)).collect();
    for item in items.iter_mut() {
        item.open_orders = orders.remove(item.id.as_str()).unwrap_or_default();
    }
    let (mut seen, mut unlisted) =
        (items.iter().map(|item| item.id.as_str()).collect::<HashSet<_>>(), Vec::new());
    for table in demands {
        let ids = table.ids.texts.iter().zip(&table.ids.rows).filter(|(id, _)| seen.insert(id));
        unlisted.extend(ids.map(|(id, &row)| (&**id, table.heading.place(row, None))));
    }
    let is_stray = |line: &&Line<_>| {
        orders.remove(line.id.as_str()).is_some() && !seen.contains(line.id.as_str())
    };
    let strays: Vec<_> = open.all.iter().filter(is_stray).collect();
    refuse_lookalikes(items, &strays, open);
    unlisted.extend(strays.iter().map(|line| (line.id.as_str(), open.place(line, ""))));
    if unlisted.is_empty() {
        return Vec::new();
    }
    let lookalikes = Lookalikes::among(items.iter().map(|item| item.id.as_str()));
    let item = |(id, place): (&str, String)| {
        let remedy = lookalikes.remedy(id, "add it there, or pass --only-listed");
        let fault = format!("{place}: {} does not list this item; {remedy}", lines.heading.file);
        Item { id: id.into(), fault: Some(fault), ..Item::default() }
    };
    unlisted.into_iter().map(item).collect()
}

/// An item whose open order is under another spelling would be ordered a second time.
fn refuse_lookalikes(
    items: &mut [Item],
    strays: &[&Line<OpenOrderRequest>],
    open: &Lines<OpenOrderRequest>,
) {
    let strays: HashMap<_, _> =
        strays.iter().map(|line| (Lookalikes::outline(&line.id), line)).collect();
    for item in items.iter_mut().filter(|item| item.fault.is_none()) {
        item.fault = strays.get(&Lookalikes::outline(&item.id)).map(|line| {
            let place = open.place(line, "");
            format!(
                "{place}: the order for \"{}\" may be for this item; make the ids agree",
                line.id
            )
        });
    }
}
