//! A table's rows as the values of fields.

use std::collections::HashMap;
use std::sync::Arc;

use super::kind::settle_dates;
use super::{Datum, Field, Filled, build, unused};
use crate::tables::table::key::{Key, OneStore, is_key};
use crate::tables::table::{Heading, Reading, Row, Table, is_among};
use crate::tables::{Input, Understood};

/// What to read from a table.
#[derive(Default)]
pub struct Wanted<T: 'static> {
    pub fields: Vec<&'static Field<T>>,
    /// For absent columns and empty cells.
    pub defaults: Vec<Filled<T>>,
    /// Whether flags can give defaults.
    pub has_flags: bool,
    /// Whether a row may leave its id empty.
    pub may_lack_id: bool,
    /// Columns of numbers that no field stands for.
    pub numbers: Vec<usize>,
}

#[derive(Default)]
pub struct Line<T: 'static> {
    pub id: String,
    pub row: u32,
    /// Those that are not empty.
    pub cells: Vec<Filled<T>>,
    pub numbers: Vec<Option<f64>>,
    /// The first thing wrong with it.
    pub fault: Option<String>,
}

#[derive(Default)]
pub struct Lines<T: 'static> {
    pub heading: Arc<Heading>,
    pub all: Vec<Line<T>>,
    /// The faults of rows without an id.
    pub strays: Vec<String>,
    pub wanted: Wanted<T>,
    columns: Vec<(&'static Field<T>, usize)>,
}

impl<T: Default> Wanted<T> {
    pub fn new(fields: &[&'static [Field<T>]]) -> Self {
        Self { fields: fields.iter().copied().flatten().collect(), ..Self::default() }
    }

    pub fn with_flags(self, defaults: Vec<Filled<T>>) -> Self {
        Self { defaults, has_flags: true, ..self }
    }

    /// `keys` are the names of its key column, if that is not an item's.
    pub fn open(&self, input: &Input, keys: &[&str], reading: &Reading) -> Result<Table, String> {
        let knows = |title: &str| {
            let is_field = self.fields.iter().any(|field| field.is_called(title));
            is_field || is_key(title) || is_among(title, keys)
        };
        Table::open(input, reading, &knows)
    }

    pub fn has_default(&self, name: &str) -> bool {
        self.defaults.iter().any(|(field, _)| field.name() == name)
    }

    /// A required field that nothing gives. `has` tells which fields the table or the row gives.
    fn lacking(&self, has: impl Fn(&str) -> bool) -> Option<&'static Field<T>> {
        let is_given = |name: &&str| has(name) || self.has_default(name);
        let mut required = self.fields.iter().copied().filter(|field| field.is_required);
        required.find(|field| !field.names[..1].iter().chain(field.stand_ins).any(is_given))
    }

    fn or_flag(&self, field: &Field<T>) -> String {
        let has_flag = self.has_flags && !field.help.is_empty();
        if has_flag {
            format!(", or pass {}{}", field.flag(), or_stand_in(field))
        } else {
            String::new()
        }
    }
}

fn or_stand_in<T>(field: &Field<T>) -> String {
    field.stand_ins.first().map(|name| format!(", or give {name} instead")).unwrap_or_default()
}

impl<T> Line<T> {
    pub fn get(&self, name: &str) -> Option<&Datum> {
        self.cells.iter().find(|(field, _)| field.name() == name).map(|(_, value)| value)
    }

    pub fn text(&self, name: &str) -> &str {
        self.get(name).and_then(Datum::text).unwrap_or_default()
    }
}

impl<T: Default> Lines<T> {
    pub fn read(
        table: &Table,
        key: &Key,
        wanted: Wanted<T>,
        reading: &Reading,
    ) -> Result<Self, String> {
        let heading = Arc::clone(&table.heading);
        let (mut columns, mut absent) = (Vec::new(), Vec::new());
        for &field in &wanted.fields {
            match field.column(&heading)?.filter(|column| !key.columns.contains(column)) {
                Some(column) => columns.push((field, column)),
                None => absent.push(field),
            }
        }
        tell(&heading, key, &columns, &wanted, reading);
        let used =
            columns.iter().map(|(_, column)| column).chain(&key.columns).chain(&wanted.numbers);
        let used: Vec<_> = used.copied().collect();
        let has_column = |name: &str| columns.iter().any(|(field, _)| field.name() == name);
        let open =
            absent.iter().filter(|field| !field.stand_ins.iter().any(|name| has_column(name)));
        unused::check_signs(table, &used, &open.copied().collect::<Vec<_>>())?;
        unused::check(&heading, &used, &absent, reading)?;
        let numeric = columns.iter().filter(|(field, _)| field.kind.has_numbers());
        table.set_numeric(numeric.map(|(_, column)| *column).chain(wanted.numbers.iter().copied()));
        if let Some(field) = wanted.lacking(has_column) {
            return Err(heading.lacks(field.name()) + &wanted.or_flag(field));
        }
        let mut lines = Self { heading, wanted, columns, ..Self::default() };
        let (mut joined, mut stores) = (String::new(), OneStore::new(&table.heading, key));
        let mut unread = None;
        table.for_each(|row| {
            let is_for_all =
                lines.wanted.may_lack_id && key.columns.iter().all(|&at| row.text(at).is_empty());
            match if is_for_all { Ok("") } else { key.read(row, &mut joined) } {
                Err(fault) => lines.strays.push(fault),
                Ok(id) => {
                    stores.check(id, row)?;
                    let mut line = Line { id: id.into(), row: row.number, ..Line::default() };
                    line.fault = lines.fill(&mut line, row, &mut unread).err();
                    lines.all.push(line);
                }
            }
            Ok(())
        })?;
        if let Some((row, column)) = unread {
            reading.note(unused::unread_price(&lines.heading.place(row, Some(column))));
        }
        lines.settle_dates(reading)?;
        Ok(lines)
    }

    /// Lines that have only the flags' values, for things that another table names.
    pub fn from_flags(file: String, all: Vec<Line<T>>, wanted: Wanted<T>) -> Result<Self, String> {
        if let Some(field) = wanted.lacking(|_| false) {
            return Err(format!(
                "{} is not given; pass --items or {}{}",
                field.name(),
                field.flag(),
                or_stand_in(field)
            ));
        }
        let heading = Arc::new(Heading { file, ..Heading::default() });
        Ok(Self { heading, all, wanted, ..Self::default() })
    }

    /// `unread` takes the row and column of the first price that is passed over.
    fn fill(
        &self,
        line: &mut Line<T>,
        row: &Row,
        unread: &mut Option<(u32, usize)>,
    ) -> Result<(), String> {
        row.check_length()?;
        for &(field, column) in &self.columns {
            let text = row.text(column);
            if !field.kind.is_empty(text) {
                let value = field.kind.read(text, &|| row.table.decimal());
                if value.is_err() && field.is_incidental && field.kind.has_numbers() {
                    unread.get_or_insert((row.number, column));
                    continue;
                }
                line.cells.push((field, value.map_err(|why| row.fault(column, why))?));
            }
        }
        let numbers = self.wanted.numbers.iter().map(|&column| row.number(column));
        line.numbers = numbers.collect::<Result<_, _>>()?;
        Ok(())
    }

    fn settle_dates(&mut self, reading: &Reading) -> Result<(), String> {
        for &(field, column) in self.columns.iter().filter(|(field, _)| field.kind.has_dates()) {
            let values = self.all.iter_mut().enumerate().filter_map(|(at, line)| {
                Some((at, &mut line.cells.iter_mut().find(|cell| cell.0.name() == field.name())?.1))
            });
            let settled = settle_dates(values, reading.date_order);
            let placed = |row, why| format!("{}: {why}", self.heading.place(row, Some(column)));
            for (at, why) in settled.map_err(|(at, why)| placed(self.all[at].row, why))? {
                let line = &mut self.all[at];
                line.fault.get_or_insert(placed(line.row, why));
            }
        }
        Ok(())
    }

    /// Whether a column or a flag gives this field.
    pub fn has(&self, name: &str) -> bool {
        self.column(name).is_some() || self.wanted.has_default(name)
    }

    pub fn column(&self, name: &str) -> Option<usize> {
        self.columns.iter().find(|(field, _)| field.name() == name).map(|(_, column)| *column)
    }

    /// Whether a field comes from this column.
    pub fn reads(&self, column: usize) -> bool {
        self.columns.iter().any(|(_, own)| *own == column)
    }

    /// The lines of each id, in the order of first mention.
    pub fn groups(&self) -> Vec<Vec<usize>> {
        self.groups_by(0..self.all.len(), |line| &line.id)
    }

    pub fn groups_by(
        &self,
        lines: impl IntoIterator<Item = usize>,
        key: fn(&Line<T>) -> &str,
    ) -> Vec<Vec<usize>> {
        let (mut groups, mut numbers) = (Vec::<Vec<usize>>::new(), HashMap::new());
        for at in lines {
            let number = *numbers.entry(key(&self.all[at])).or_insert(groups.len());
            groups.resize_with(groups.len().max(number + 1), Vec::new);
            groups[number].push(at);
        }
        groups
    }

    /// The line's values over the defaults, if it is sound and complete.
    pub fn build(&self, line: &Line<T>) -> Result<T, String> {
        if let Some(fault) = &line.fault {
            return Err(fault.clone());
        }
        match self.wanted.lacking(|name| line.get(name).is_some()) {
            None => Ok(build(self.wanted.defaults.iter().chain(&line.cells))),
            Some(field) => Err(format!(
                "{}: the cell holds no value; fill it in{}",
                self.place(line, field.pointer),
                self.wanted.or_flag(field)
            )),
        }
    }

    /// The file, row and column, or the flag, that a pointer into [`Self::build`] leads back to.
    pub fn place(&self, line: &Line<T>, pointer: &str) -> String {
        let field = self.wanted.fields.iter().find(|field| field.holds(pointer));
        match field {
            Some(field)
                if line.get(field.name()).is_none() && self.wanted.has_default(field.name()) =>
            {
                format!("{}, with {}", self.heading.place(line.row, None), field.flag())
            }
            _ => self.heading.place(line.row, field.and_then(|field| self.column(field.name()))),
        }
    }
}

fn tell<T>(
    heading: &Heading,
    key: &Key,
    columns: &[(&'static Field<T>, usize)],
    wanted: &Wanted<T>,
    reading: &Reading,
) {
    let numbers = wanted.numbers.iter().map(|&column| (column, &*heading.names[column]));
    let fields = columns.iter().map(|(field, column)| (*column, field.name()));
    let columns = key.meanings().chain(fields).chain(numbers).collect();
    let names = wanted.fields.iter().map(|field| field.name()).collect();
    reading.listener.understood(Understood { heading, columns, names });
}
