//! Columns and flags that stand for fields of a request, and the way back from a fault to its cell.

mod given;
mod kind;
mod lines;
pub mod unused;

pub use given::{FlagSet, Given, flag_for};
pub use kind::Kind;
pub use lines::{Line, Lines, Wanted};
use serde_json::Value;

use super::table::is_among;

pub struct Field {
    /// The column's name, then others that mean the same.
    pub names: &'static [&'static str],
    /// Where its value goes, as a JSON pointer.
    pub pointer: &'static str,
    pub kind: Kind,
    pub help: &'static str,
    pub is_required: bool,
    /// Whether `-h` shows its flag, as `--help` does.
    pub is_common: bool,
}

/// A field with its value.
pub type Cell = (&'static Field, Value);

impl Field {
    pub const fn new(names: &'static [&'static str], pointer: &'static str, kind: Kind) -> Self {
        Self { names, pointer, kind, help: "", is_required: false, is_common: false }
    }

    pub const fn help(self, help: &'static str) -> Self {
        Self { help, ..self }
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
        is_among(title, self.names)
    }

    fn holds(&self, pointer: &str) -> bool {
        let rest = pointer.strip_prefix(self.pointer);
        rest.is_some_and(|rest| rest.is_empty() || rest.starts_with('/'))
    }
}

/// An object with each value at its field's pointer. Of two for one field, the later wins.
pub fn to_object<'a>(cells: impl IntoIterator<Item = &'a Cell>) -> Value {
    let mut object = Value::Object(Default::default());
    for (field, value) in cells {
        let keys = field.pointer.split('/').skip(1);
        *keys.fold(&mut object, |parent, key| &mut parent[key]) = value.clone();
    }
    object
}

/// Removes a key of an object. It gives null if there is none.
pub fn take(object: &mut Value, key: &str) -> Value {
    object.as_object_mut().and_then(|object| object.remove(key)).unwrap_or_default()
}

/// The index and the rest of a pointer into `list`: 3 and `/id` for `/stores/3/id`.
pub fn entry_of<'a>(pointer: &'a str, list: &str) -> Option<(usize, &'a str)> {
    let rest = pointer.strip_prefix(list)?.strip_prefix('/')?;
    let (index, rest) = rest.split_at(rest.find('/').unwrap_or(rest.len()));
    Some((index.parse().ok()?, rest))
}
