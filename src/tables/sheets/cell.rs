//! One value of a sheet.

use serde::Serialize;

use crate::Quantity;

/// As JSON, it is the value as the API's reply has it.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(untagged)]
pub enum Cell {
    Empty,
    Text(String),
    Number(f64),
    Quantity(Quantity),
    Count(u64),
    Flag(bool),
}

impl Cell {
    /// The variant of an enum, as the API spells it.
    pub fn word(variant: impl Serialize) -> Self {
        Self::Text(word(variant))
    }

    pub fn number(&self) -> Option<f64> {
        match *self {
            Self::Number(number) | Self::Quantity(Quantity(number)) => Some(number),
            Self::Count(count) => Some(count as f64),
            _ => None,
        }
    }

    /// As CSV has it.
    pub(super) fn text(&self) -> String {
        match self {
            Self::Text(text) => {
                // A spreadsheet would run it as a formula, and a terminal would obey its controls.
                let text = text.replace(char::is_control, " ");
                let is_formula = text.trim_start().starts_with(['=', '+', '-', '@']);
                if is_formula { format!("'{text}") } else { text }
            }
            Self::Flag(flag) => flag.to_string(),
            // Adding 0 turns the quantity -0 into 0, as JSON does.
            Self::Quantity(Quantity(quantity)) => (quantity + 0.0).to_string(),
            other => other.number().map(|number| number.to_string()).unwrap_or_default(),
        }
    }
}

/// The variant of an enum, as the API spells it.
pub fn word(variant: impl Serialize) -> String {
    to_json(&variant).trim_matches('"').into()
}

pub fn to_json(value: &impl Serialize) -> String {
    serde_json::to_string(value).expect("the API's types have only text keys")
}

macro_rules! cells_from {
    ($($value:ident: $source:ty => $cell:expr),+ $(,)?) => {$(
        impl From<$source> for Cell {
            fn from($value: $source) -> Self {
                $cell
            }
        }
    )+};
}

cells_from!(
    text: String => Cell::Text(text),
    text: &String => Cell::Text(text.clone()),
    number: f64 => if number.is_finite() { Cell::Number(number) } else { Cell::Empty },
    quantity: Quantity => Cell::Quantity(quantity),
    count: u64 => Cell::Count(count),
    count: u32 => Cell::Count(count.into()),
    count: usize => Cell::Count(count as u64),
    flag: bool => Cell::Flag(flag),
);

impl<T: Into<Cell>> From<Option<T>> for Cell {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::Empty, Into::into)
    }
}
