//! Each store's demand, and the buyer's own packs for it.

use std::collections::{BTreeSet, HashMap};

use super::catalogue::PACKS;
use crate::api::problem::Fault;
use crate::api::promotions::{PromotionDemand, PromotionProposedPack, PromotionStore};
use crate::tables::Input;
use crate::tables::demand::path_number;
use crate::tables::fields::Kind::{Number, Share, Text, Whole};
use crate::tables::fields::{
    Datum, Field, Filled, FlagSet, FromDatum, Line, Lines, Slot, Wanted, build, entry_of, slot,
};
use crate::tables::table::key::{ITEMS, Key, OTHER_ITEMS, OTHER_STORES, STORES};
use crate::tables::table::{Reading, Table, is_total};

/// The label only says which of an item's scenarios a row holds.
const SCENARIO: Slot<PromotionDemand> = Slot { pointer: "/scenario", set: |_, _| Some(()) };

pub const DEMAND: &[Field<PromotionDemand>] = &[
    Field::new(ITEMS, slot!(PromotionDemand: item), Text).required().spelled(OTHER_ITEMS),
    Field::new(&["mean", "demand", "forecast", "value"], slot!(PromotionDemand: mean), Number),
    Field::new(&["scenario", "scenario_id", "sample", "sample_id"], SCENARIO, Text),
    Field::new(&["on_hand", "stock"], slot!(PromotionDemand: on_hand), Whole),
    Field::new(&["actual_sales"], slot!(PromotionDemand: actual_sales), Number),
];
pub const PROPOSED: &[Field<PromotionProposedPack>] = &[
    Field::new(PACKS, slot!(PromotionProposedPack: pack), Text).required(),
    Field::new(&["count", "packs", "quantity", "qty"], slot!(PromotionProposedPack: count), Whole)
        .required(),
];

pub struct Targets;

#[rustfmt::skip]
impl FlagSet for Targets {
    type Target = PromotionDemand;
    const HEADING: &'static str = "Columns of the forecast; each flag is for the rows that have neither";
    const FIELDS: &'static [Field<PromotionDemand>] = &[
        Field::new(&["min_demand_share"], slot!(PromotionDemand: min_demand_share), Share)
            .help("Stock at least this share of mean demand").common(),
        Field::new(&["fill_rate"], slot!(PromotionDemand: fill_rate), Share)
            .help("Expect to meet at least this share of demand").common(),
    ];
}

pub struct Stores {
    demand: Lines<PromotionDemand>,
    /// For each store, the lines of each of its items.
    stores: Vec<Vec<Vec<usize>>>,
    /// The labels in a column of scenarios, in order.
    scenarios: Vec<String>,
    proposed: Option<Lines<PromotionProposedPack>>,
    proposed_by_store: HashMap<String, Vec<usize>>,
}

impl Stores {
    pub fn read(
        input: &Input,
        proposed: Option<&Input>,
        is_packed: &dyn Fn(&str) -> bool,
        targets: Vec<Filled<PromotionDemand>>,
        reading: &Reading,
    ) -> Result<Self, String> {
        let mut wanted = Wanted::new(&[DEMAND, Targets::FIELDS]).with_flags(targets);
        let (table, key) = open(input, &wanted, reading)?;
        let names = &table.heading.names;
        let has_item_columns =
            !names.iter().any(|name| DEMAND[..2].iter().any(|field| field.is_called(name)));
        let demand = if has_item_columns {
            read_by_size(&table, &key, wanted, is_packed, reading)?
        } else {
            let numbered =
                names.iter().enumerate().filter_map(|(at, name)| Some((path_number(name)?, at)));
            wanted.numbers =
                numbered.collect::<BTreeSet<_>>().into_iter().map(|(_, at)| at).collect();
            Lines::read(&table, &key, wanted, reading)?
        };
        if !has_item_columns && !demand.has("mean") && demand.wanted.numbers.is_empty() {
            return Err(demand.heading.lacks("mean"));
        }
        let by_item = |lines: Vec<usize>| demand.groups_by(lines, |line| line.text("item"));
        let stores = demand.groups().into_iter().map(by_item).collect();
        let labels =
            demand.all.iter().map(|line| line.text("scenario")).filter(|label| !label.is_empty());
        let labels: BTreeSet<_> = labels.map(|label| (label.len(), label)).collect();
        let scenarios = labels.into_iter().map(|(_, label)| label.into()).collect();
        let read_proposed = |input| {
            let wanted = Wanted::new(&[PROPOSED]);
            let (table, key) = open(input, &wanted, reading)?;
            Lines::read(&table, &key, wanted, reading)
        };
        let proposed = proposed.map(read_proposed).transpose()?;
        let groups = proposed.iter().flat_map(|lines| {
            lines.groups().into_iter().map(|group| (lines.all[group[0]].id.clone(), group))
        });
        Ok(Self { proposed_by_store: groups.collect(), demand, stores, scenarios, proposed })
    }

    pub fn count(&self) -> usize {
        self.stores.len()
    }

    fn id(&self, store: usize) -> &str {
        &self.demand.all[self.stores[store][0][0]].id
    }

    fn proposed_lines(&self, store: usize) -> &[usize] {
        self.proposed_by_store.get(self.id(store)).map_or(&[], Vec::as_slice)
    }

    /// The faults of rows that belong to no store.
    pub fn strays(&self) -> Vec<String> {
        let mut strays = self.demand.strays.clone();
        if let Some(proposed) = &self.proposed {
            let known: BTreeSet<_> = (0..self.count()).map(|store| self.id(store)).collect();
            strays.extend_from_slice(&proposed.strays);
            strays.extend(proposed.all.iter().filter(|line| !known.contains(&*line.id)).map(
                |line| {
                    let (place, file) = (proposed.place(line, ""), &self.demand.heading.file);
                    format!("{place}: {file} has no store \"{}\"; add it there", line.id)
                },
            ));
        }
        strays
    }

    pub fn request(&self, store: usize) -> Result<PromotionStore, String> {
        let left_out = |why: String| format!("{} is left out: {why}", self.id(store));
        let demand = self.stores[store].iter().map(|lines| self.item(lines));
        let demand = demand.collect::<Result<_, _>>().map_err(left_out)?;
        let packs = |proposed: &Lines<PromotionProposedPack>| {
            self.proposed_lines(store)
                .iter()
                .map(|&at| proposed.build(&proposed.all[at]))
                .collect::<Result<Vec<_>, String>>()
        };
        let proposed_packs = self.proposed.as_ref().map(packs).transpose().map_err(left_out)?;
        Ok(PromotionStore { id: self.id(store).into(), demand, proposed_packs })
    }

    fn item(&self, lines: &[usize]) -> Result<PromotionDemand, String> {
        let lines: Vec<_> = lines.iter().map(|&at| &self.demand.all[at]).collect();
        let (first, mut item) = (lines[0], self.demand.build(lines[0])?);
        // A row's own target, in either form, replaces the flag's in the other.
        let own: PromotionDemand = build(&first.cells);
        if own.min_demand_share.or(own.fill_rate).is_some() {
            (item.min_demand_share, item.fill_rate) = (own.min_demand_share, own.fill_rate);
        }
        if !self.scenarios.is_empty() {
            (item.mean, item.scenarios) = (None, Some(self.scenarios_in_rows(&lines)?));
        } else if let Some(second) = lines.get(1) {
            return Err(self.repeated(second, first));
        } else if first.numbers.iter().any(Option::is_some) {
            let cells =
                first.numbers.iter().zip(&self.demand.wanted.numbers).map(|(number, &column)| {
                    let place = || self.demand.heading.place(first.row, Some(column));
                    number.ok_or_else(|| format!("{}: the cell is empty; fill it in", place()))
                });
            item.scenarios = Some(cells.collect::<Result<_, _>>()?);
        }
        Ok(item)
    }

    fn scenarios_in_rows(&self, lines: &[&Line<PromotionDemand>]) -> Result<Vec<f64>, String> {
        let mut by_label = HashMap::new();
        for &line in lines {
            self.demand.build(line)?;
            if let Some(empty) =
                ["scenario", "mean"].into_iter().find(|name| line.get(name).is_none())
            {
                return Err(format!(
                    "{}: the cell is empty; fill it in",
                    self.demand.place(line, &format!("/{empty}"))
                ));
            }
            let is_other = |(field, value): &&Filled<_>| {
                !["scenario", "mean"].contains(&field.name())
                    && lines[0].get(field.name()) != Some(value)
            };
            if let Some((field, _)) = line.cells.iter().find(is_other) {
                let (place, row) = (self.demand.place(line, field.pointer), lines[0].row);
                return Err(format!(
                    "{place}: row {row} says otherwise about this item; make them agree"
                ));
            }
            if let Some(earlier) = by_label.insert(line.text("scenario"), line) {
                return Err(self.repeated(line, earlier));
            }
        }
        let value = |label: &String| {
            by_label
                .get(label.as_str())
                .and_then(|line| f64::from_datum(line.get("mean")?))
                .ok_or_else(|| {
                    format!(
                        "{}: the item has no row for scenario {label}; add one",
                        self.demand.place(lines[0], "")
                    )
                })
        };
        self.scenarios.iter().map(value).collect()
    }

    fn repeated(&self, line: &Line<PromotionDemand>, earlier: &Line<PromotionDemand>) -> String {
        format!(
            "{}: this is in row {} already; keep one of the two",
            self.demand.place(line, "/item"),
            earlier.row
        )
    }

    pub fn locate(&self, store: usize, faults: &[Fault]) -> String {
        let located = |fault: &Fault| {
            let place = self.place(store, &fault.pointer);
            format!("{}: {}", place.as_deref().unwrap_or(&self.demand.heading.file), fault.detail)
        };
        format!(
            "{} is left out: {}",
            self.id(store),
            faults.iter().map(located).collect::<Vec<_>>().join(". ")
        )
    }

    fn place(&self, store: usize, pointer: &str) -> Option<String> {
        if let Some((at, rest)) = entry_of(pointer, "/proposed_packs") {
            let proposed = self.proposed.as_ref()?;
            return Some(proposed.place(&proposed.all[*self.proposed_lines(store).get(at)?], rest));
        }
        let (at, rest) = entry_of(pointer, "/demand").unwrap_or((0, ""));
        let mut lines = self.stores[store].get(at)?.iter().map(|&at| &self.demand.all[at]);
        Some(match entry_of(rest, "/scenarios") {
            Some((scenario, _)) if self.scenarios.is_empty() => self
                .demand
                .heading
                .place(lines.next()?.row, self.demand.wanted.numbers.get(scenario).copied()),
            Some((scenario, _)) => {
                let label = self.scenarios.get(scenario)?;
                self.demand.place(lines.find(|line| line.text("scenario") == label)?, "/mean")
            }
            None => self.demand.place(lines.next()?, rest),
        })
    }
}

/// A table with a column of stores.
fn open<T: Default>(
    input: &Input,
    wanted: &Wanted<T>,
    reading: &Reading,
) -> Result<(Table, Key), String> {
    let table = wanted.open(input, &[], reading)?;
    table.check_has_rows()?;
    let store = table.heading.find(STORES)?.or_else(|| table.heading.best(OTHER_STORES));
    let key = Key { columns: vec![store.ok_or_else(|| table.heading.lacks(STORES[0]))?] };
    Ok((table, key))
}

/// A row for each store and a column for each item, as a line for each cell that is not empty.
fn read_by_size(
    table: &Table,
    key: &Key,
    wanted: Wanted<PromotionDemand>,
    is_packed: &dyn Fn(&str) -> bool,
    reading: &Reading,
) -> Result<Lines<PromotionDemand>, String> {
    let names = &table.heading.names;
    let is_item = |at: &usize| {
        let is_field = wanted.fields.iter().any(|field| field.is_called(&names[*at]));
        !key.columns.contains(at)
            && !names[*at].is_empty()
            && !is_total(&names[*at])
            && !is_field
            && (is_packed(&names[*at]) || table.may_hold_numbers(*at))
    };
    let numbers: Vec<_> = (0..names.len()).filter(is_item).collect();
    if numbers.is_empty() {
        return Err(table.heading.lacks("item"));
    }
    // Stock and actual sales are an item's own, so a store's row cannot give them.
    let fields = [&DEMAND[2]].into_iter().chain(Targets::FIELDS).collect();
    let mut lines = Lines::read(table, key, Wanted { fields, numbers, ..wanted }, reading)?;
    let columns = std::mem::take(&mut lines.wanted.numbers);
    for store in std::mem::take(&mut lines.all) {
        let line = |cells| Line {
            id: store.id.clone(),
            row: store.row,
            cells,
            numbers: Vec::new(),
            fault: store.fault.clone(),
        };
        lines.all.extend(store.fault.as_ref().map(|_| line(Vec::new())));
        for (&column, mean) in columns.iter().zip(&store.numbers) {
            let Some(mean) = *mean else { continue };
            let own = [
                (&DEMAND[0], Datum::Text(names[column].clone())),
                (&DEMAND[1], Datum::Number(mean)),
            ];
            lines.all.push(line(own.into_iter().chain(store.cells.iter().cloned()).collect()));
        }
    }
    Ok(lines)
}
