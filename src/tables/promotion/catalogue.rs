//! The packs and the items. Every store depends on them, so a fault here stops the whole plan.

use std::collections::BTreeMap;

use crate::api::promotions::{PromotionItem, PromotionPack, PromotionRequest};
use crate::tables::Input;
use crate::tables::fields::Kind::{Choice, Number, Text, Whole};
use crate::tables::fields::{Field, Line, Lines, Wanted, entry_of, slot};
use crate::tables::table::key::{ITEMS, Key, OTHER_ITEMS};
use crate::tables::table::{Reading, is_total};

pub const PACKS: &[&str] = &["pack", "pack_id", "prepack", "id"];

/// A row of the table of packs. It has no `units` where each item has a column.
#[derive(Default)]
pub struct Content {
    item: String,
    units: Option<i64>,
}

pub const CONTENT: &[Field<Content>] = &[
    Field::new(ITEMS, slot!(Content: item), Text).required().spelled(OTHER_ITEMS),
    Field::new(&["units", "quantity", "qty", "count"], slot!(Content: units), Whole).required(),
];
pub const ITEM: &[Field<PromotionItem>] = &[
    Field::new(
        &["criticality"],
        slot!(PromotionItem: criticality),
        Choice(&["vital", "essential", "desired"]),
    ),
    Field::new(&["unit_price"], slot!(PromotionItem: unit_price), Number),
    Field::new(&["selling_price"], slot!(PromotionItem: selling_price), Number),
    Field::new(&["salvage"], slot!(PromotionItem: salvage), Number),
];

pub struct Catalogue {
    contents: Lines<Content>,
    /// The lines of each pack.
    packs: Vec<Vec<usize>>,
    items: Option<Lines<PromotionItem>>,
}

impl Catalogue {
    pub fn read(packs: &Input, items: Option<&Input>, reading: &Reading) -> Result<Self, String> {
        let mut wanted = Wanted::new(&[CONTENT]);
        let table = wanted.open(packs, PACKS, reading)?;
        table.check_has_rows()?;
        let heading = &table.heading;
        let key = Key { columns: vec![heading.require(PACKS)?] };
        if CONTENT.iter().all(|field| !heading.names.iter().any(|name| field.is_called(name))) {
            let is_item = |at: &usize| {
                let name = &heading.names[*at];
                !key.columns.contains(at) && !name.is_empty() && !is_total(name)
            };
            wanted = Wanted {
                numbers: (0..heading.names.len()).filter(is_item).collect(),
                ..Wanted::default()
            };
        }
        let contents = Lines::read(&table, &key, wanted, reading)?;
        let read_items = |input| {
            let wanted = Wanted::new(&[ITEM]);
            let table = wanted.open(input, &[], reading)?;
            Lines::read(&table, &Key::require(&table.heading)?, wanted, reading)
        };
        Ok(Self { packs: contents.groups(), contents, items: items.map(read_items).transpose()? })
    }

    pub fn fill(&self, request: &mut PromotionRequest) -> Result<(), String> {
        let mut strays =
            self.items.iter().flat_map(|lines| &lines.strays).chain(&self.contents.strays);
        if let Some(stray) = strays.next() {
            return Err(stray.clone());
        }
        request.packs =
            self.packs.iter().map(|lines| self.pack(lines)).collect::<Result<_, _>>()?;
        if let Some(items) = &self.items {
            let item =
                |line: &Line<_>| Ok(PromotionItem { id: line.id.clone(), ..items.build(line)? });
            request.items = Some(items.all.iter().map(item).collect::<Result<_, String>>()?);
        }
        Ok(())
    }

    fn pack(&self, lines: &[usize]) -> Result<PromotionPack, String> {
        let mut contents = BTreeMap::new();
        for line in lines.iter().map(|&at| &self.contents.all[at]) {
            for (item, units) in self.units(line)? {
                if contents.insert(item.clone(), units).is_some() {
                    let place = self.contents.place(line, "/item");
                    return Err(format!(
                        "{place}: the pack has \"{item}\" already; keep one of the two"
                    ));
                }
            }
        }
        contents.retain(|_, units| *units != 0);
        let id = self.contents.all[lines[0]].id.clone();
        Ok(PromotionPack { id, contents: contents.into_iter().collect() })
    }

    /// The item of a row, or the items of its columns.
    fn units(&self, line: &Line<Content>) -> Result<Vec<(String, i64)>, String> {
        if let Content { item, units: Some(units) } = self.contents.build(line)? {
            return Ok(vec![(item, units)]);
        }
        let heading = &self.contents.heading;
        let cells = self.contents.wanted.numbers.iter().zip(&line.numbers);
        let whole = |(&column, units): (&usize, &Option<f64>)| match units.unwrap_or(0.0) {
            units if units.fract() == 0.0 => Ok((heading.names[column].clone(), units as i64)),
            units => Err(format!(
                "{}: {units} is not a whole number; round it",
                heading.place(line.row, Some(column))
            )),
        };
        cells.map(whole).collect()
    }

    pub fn place(&self, pointer: &str) -> Option<String> {
        if let (Some((at, rest)), Some(items)) = (entry_of(pointer, "/items"), &self.items) {
            return Some(items.place(items.all.get(at)?, rest));
        }
        let (at, rest) = entry_of(pointer, "/packs")?;
        let item = rest
            .strip_prefix("/contents/")
            .unwrap_or_default()
            .replace("~1", "/")
            .replace("~0", "~");
        let mut lines = self.packs.get(at)?.iter().map(|&at| &self.contents.all[at]);
        let first = lines.clone().next()?;
        Some(match lines.find(|line| !item.is_empty() && line.text("item") == item) {
            Some(line) => self.contents.place(line, "/units"),
            None => {
                let heading = &self.contents.heading;
                heading.place(
                    first.row,
                    heading.names.iter().position(|name| !item.is_empty() && *name == item),
                )
            }
        })
    }
}
