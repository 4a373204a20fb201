//! Whether a column `id` names the item, or only numbers the rows or the receipts.

use std::collections::HashMap;

use super::key::Key;
use super::{Heading, Reading, Row, Table, is_among};

/// The ids that are watched for coming again.
const WATCHED_IDS: usize = 1_000;
/// This many that do so settle it, and so does the lack of any in this many rows and dates.
const ENOUGH_REPEATS: usize = 200;
const ENOUGH_ROWS: usize = 100_000;
const ENOUGH_DATES: usize = 4;

impl Key {
    /// The key of a table of demand, which may have a column of dates.
    pub fn of_demand(
        table: &Table,
        dates: Option<usize>,
        reading: &Reading,
    ) -> Result<Self, String> {
        let (heading, usual) = (&table.heading, Self::find(&table.heading)?);
        let Some(other) = usual.rival(heading, reading) else { return Ok(usual) };
        let is_better = match (usual.is_id(heading), dates) {
            (true, Some(dates)) => !follows_item(table, usual.columns[0], &other, dates),
            (true, None) => other.columns.len() == 2 && counts_rows(table, usual.columns[0]),
            (false, _) => other.columns[1..] == usual.columns && varies(table, other.columns[0]),
        };
        Ok(if is_better { usual.give_way(other, heading, reading) } else { usual })
    }

    /// Of this key and the table's columns of store and item, the one that names more known items.
    pub fn or_better(
        self,
        table: &Table,
        is_known: impl Fn(&str) -> bool,
        gives_way_in_a_tie: bool,
        reading: &Reading,
    ) -> Self {
        let Some(other) = self.rival(&table.heading, reading) else { return self };
        let known = |key: &Self| {
            let hits = table.sample(|row| key.read(row, &mut String::new()).is_ok_and(&is_known));
            hits.into_iter().filter(|&is_hit| is_hit).count()
        };
        let (own, others) = (known(&self), known(&other));
        let is_tie_lost =
            gives_way_in_a_tie && own > 0 && own == others && self.is_id(&table.heading);
        if others > own || is_tie_lost {
            self.give_way(other, &table.heading, reading)
        } else {
            self
        }
    }

    pub fn is_id(&self, heading: &Heading) -> bool {
        matches!(self.columns[..], [column] if is_among(&heading.names[column], &["id"]))
    }

    fn rival(&self, heading: &Heading, reading: &Reading) -> Option<Self> {
        let is_chosen = self.is_id(heading) && reading.has_chosen("id");
        Self::by_item(heading).filter(|other| other != self && !is_chosen)
    }

    fn give_way(self, other: Self, heading: &Heading, reading: &Reading) -> Self {
        if self.is_id(heading) {
            reading.note(format_args!(
                "{}: items are named by {}, not by {id}; to use that, pass --column id={id}",
                heading.file,
                heading.list(other.columns.iter().copied()),
                id = heading.list(self.columns),
            ));
        }
        other
    }
}

/// An item's id comes again on other dates, and with the same item.
fn follows_item(table: &Table, id: usize, item: &Key, dates: usize) -> bool {
    let (mut watched, mut joined) = (HashMap::<String, String>::new(), String::new());
    let (mut same, mut other, mut rows) = (0, 0, 0);
    let (mut date, mut runs_of_dates) = (String::new(), 0);
    // A store that differs is no sign: then `id` names the item alone.
    let item = Key { columns: item.columns[item.columns.len() - 1..].to_vec() };
    table.probe(|row: &Row| {
        let named = item.read(row, &mut joined).unwrap_or_default();
        match watched.get(row.text(id)) {
            Some(first) if first == named => same += 1,
            Some(_) => other += 1,
            None if watched.len() < WATCHED_IDS => {
                _ = watched.insert(row.text(id).into(), named.into())
            }
            None => {}
        }
        if date != row.text(dates) {
            row.text(dates).clone_into(&mut date);
            runs_of_dates += 1;
        }
        rows += 1;
        same + other < ENOUGH_REPEATS && (rows < ENOUGH_ROWS || runs_of_dates < ENOUGH_DATES)
    });
    same > other || (other == 0 && runs_of_dates < 2)
}

fn counts_rows(table: &Table, column: usize) -> bool {
    let numbers = table.sample(|row| row.text(column).parse::<u64>().ok());
    let counts_from =
        |first: u64| numbers.iter().zip(first..).all(|(number, at)| *number == Some(at));
    numbers.len() > 1 && (counts_from(0) || counts_from(1))
}

fn varies(table: &Table, column: usize) -> bool {
    let mut is_same = true;
    table.probe(|row| {
        is_same = [table.first(column), ""].contains(&row.text(column));
        is_same
    });
    !is_same
}
