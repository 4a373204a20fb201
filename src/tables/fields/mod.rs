//! Columns and flags that stand for fields of a request, and the way back from a fault to its cell.

mod given;
mod kind;
mod lines;
mod slot;
#[cfg(test)]
mod tests;
pub mod unused;

pub use given::{FlagSet, Given, flag_for};
pub use kind::{Datum, Kind};
pub use lines::{Line, Lines, Wanted};
pub(crate) use slot::slot;
pub use slot::{FromDatum, Slot};

use super::table::{Heading, is_among};

/// A column or a flag that fills in part of a `T`.
pub struct Field<T> {
    /// The column's name, then others that mean the same.
    pub names: &'static [&'static str],
    /// The JSON pointer by which a refusal names it.
    pub pointer: &'static str,
    set: fn(&mut T, &Datum) -> Option<()>,
    pub kind: Kind,
    pub help: &'static str,
    pub is_required: bool,
    /// Whether `-h` shows its flag, as `--help` does.
    pub is_common: bool,
    /// What ERPs call it. These count only where no column has one of `names`.
    spellings: &'static [&'static str],
    /// A column that nothing reads and that has one of these in its title may be this field.
    signs: &'static [&'static str],
    /// So may one whose whole title is one of these.
    vague_names: &'static [&'static str],
    /// The fields that can take its place.
    stand_ins: &'static [&'static str],
    /// Whether an order is as good without it, so that a doubt about it stops nothing.
    pub is_incidental: bool,
}

/// A field with its value.
pub type Filled<T> = (&'static Field<T>, Datum);

impl<T> Field<T> {
    pub const fn new(names: &'static [&'static str], slot: Slot<T>, kind: Kind) -> Self {
        let Slot { pointer, set } = slot;
        Self {
            names,
            pointer,
            set,
            kind,
            help: "",
            is_required: false,
            is_common: false,
            spellings: &[],
            signs: &[],
            vague_names: &[],
            stand_ins: &[],
            is_incidental: false,
        }
    }

    pub const fn help(self, help: &'static str) -> Self {
        Self { help, ..self }
    }

    pub const fn spelled(self, spellings: &'static [&'static str]) -> Self {
        Self { spellings, ..self }
    }

    pub const fn signs(self, signs: &'static [&'static str]) -> Self {
        Self { signs, ..self }
    }

    pub const fn perhaps(self, vague_names: &'static [&'static str]) -> Self {
        Self { vague_names, ..self }
    }

    pub const fn or(self, stand_ins: &'static [&'static str]) -> Self {
        Self { stand_ins, ..self }
    }

    pub const fn incidental(self) -> Self {
        Self { is_incidental: true, ..self }
    }

    pub const fn common(self) -> Self {
        Self { is_common: true, ..self }
    }

    pub const fn required(self) -> Self {
        Self { is_required: true, ..self.common() }
    }

    pub fn name(&self) -> &'static str {
        self.names[0]
    }

    pub fn flag(&self) -> String {
        format!("--{}", self.name().replace('_', "-"))
    }

    pub fn is_called(&self, title: &str) -> bool {
        is_among(title, self.names) || is_among(title, self.spellings)
    }

    /// Of a supplier's number and its name, either will do. Two quantities need a choice.
    fn column(&self, heading: &Heading) -> Result<Option<usize>, String> {
        match self.kind {
            _ if self.is_incidental => Ok(heading.best(&[self.names, self.spellings].concat())),
            Kind::Text => Ok(heading.find(self.names)?.or_else(|| heading.best(self.spellings))),
            _ => heading.find_or(self.names, self.spellings),
        }
    }

    pub fn fill(&self, target: &mut T, value: &Datum) {
        (self.set)(target, value).expect("a field's kind suits its slot");
    }

    fn holds(&self, pointer: &str) -> bool {
        let rest = pointer.strip_prefix(self.pointer);
        rest.is_some_and(|rest| rest.is_empty() || rest.starts_with('/'))
    }
}

/// A `T` with each value in its field's slot. Of two for one field, the later wins.
pub fn build<'a, T: Default + 'static>(values: impl IntoIterator<Item = &'a Filled<T>>) -> T {
    let mut target = T::default();
    values.into_iter().for_each(|(field, value)| field.fill(&mut target, value));
    target
}

/// The index and the rest of a pointer into `list`: 3 and `/id` for `/stores/3/id`.
pub fn entry_of<'a>(pointer: &'a str, list: &str) -> Option<(usize, &'a str)> {
    let rest = pointer.strip_prefix(list)?.strip_prefix('/')?;
    let (index, rest) = rest.split_at(rest.find('/').unwrap_or(rest.len()));
    Some((index.parse().ok()?, rest))
}
