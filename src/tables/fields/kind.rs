//! From the text of a cell or a flag to a value.

use crate::api::faults::excerpt;
use crate::tables::sheets::to_json;
use crate::tables::table::dates::{self, DateOrder};
use crate::tables::table::{Mark, check_mark, is_nothing, read_number, simplified, yes_or_no};
use crate::wording::decimals;

/// Not the comma or the space, which numbers have in them.
const LIST_SEPARATORS: [char; 2] = ['|', ';'];

/// What a cell or a flag says.
#[derive(Clone, Debug, PartialEq)]
pub enum Datum {
    /// Also a choice, a date or a weekday, as the API spells it.
    Text(String),
    Number(f64),
    Whole(i64),
    PriceBreak {
        min_quantity: f64,
        unit_price: f64,
    },
    List(Vec<Datum>),
}

impl Datum {
    pub fn text(&self) -> Option<&str> {
        if let Self::Text(text) = self { Some(text) } else { None }
    }
}

#[derive(Clone, Copy)]
pub enum Kind {
    Text,
    Number,
    Whole,
    /// From 0 to 1, or a percentage.
    Share,
    Choice(&'static [&'static str]),
    YesOrNo,
    /// It stays text until `settle_dates` has seen its whole column.
    Date,
    Weekday,
    /// `1000:9`, a quantity and its price.
    PriceBreak,
    List(&'static Kind),
}

impl Kind {
    pub fn value_name(self) -> &'static str {
        match self {
            Self::Text => "TEXT",
            Self::Number => "NUMBER",
            Self::Whole => "COUNT",
            Self::Share => "SHARE",
            Self::Choice(_) => "CHOICE",
            Self::YesOrNo => "yes|no",
            Self::Date => "DATE",
            Self::Weekday | Self::PriceBreak | Self::List(_) => "LIST",
        }
    }

    pub fn has_numbers(self) -> bool {
        matches!(
            self,
            Self::Number | Self::Whole | Self::Share | Self::List(Self::Number | Self::Share)
        )
    }

    pub fn has_dates(self) -> bool {
        matches!(self, Self::Date | Self::List(Self::Date))
    }

    /// Whether the text stands for no value. `NA` may be a name, and `none` a choice.
    pub fn is_empty(self, text: &str) -> bool {
        match self {
            Self::Text => text.is_empty(),
            Self::Choice(choices) if choices.contains(&&*text.to_lowercase()) => false,
            _ => is_nothing(text),
        }
    }

    pub fn read(self, text: &str, decimal: &dyn Fn() -> Option<Mark>) -> Result<Datum, String> {
        check_mark(text)?;
        let number = |text: &str| read_number(text.trim(), decimal);
        let refuse = |wanted: &str| format!("\"{}\" is not {wanted}", excerpt(text, 40));
        Ok(match self {
            Self::Text | Self::Date => Datum::Text(text.into()),
            Self::Number => Datum::Number(number(text)?),
            Self::Whole => match number(text)? {
                whole if whole.fract() == 0.0 => Datum::Whole(whole as i64),
                _ => return Err(refuse("a whole number; round it")),
            },
            Self::Share => match text.strip_suffix('%') {
                Some(percent) => Datum::Number(decimals(number(percent)? / 100.0, 12)),
                None => Datum::Number(number(text)?),
            },
            Self::Choice(choices) => {
                let chosen = choices.iter().find(|choice| simplified(choice) == simplified(text));
                let unknown = || refuse(&format!("one of {}", choices.join(", ")));
                Datum::Text(chosen.ok_or_else(unknown)?.to_string())
            }
            Self::YesOrNo => match yes_or_no(text).ok_or_else(|| refuse("yes or no"))? {
                true => Datum::Text("yes".into()),
                false => Datum::Text("no".into()),
            },
            Self::Weekday => {
                let name = dates::weekday(text);
                let name = name.ok_or_else(|| refuse("a weekday; write them as in mon|thu"))?;
                Datum::Text(name[..3].into())
            }
            Self::PriceBreak => {
                let parts = text.split_once(':');
                let (quantity, price) =
                    parts.ok_or_else(|| refuse("a price break; write them as in 100:9|500:8.5"))?;
                Datum::PriceBreak { min_quantity: number(quantity)?, unit_price: number(price)? }
            }
            Self::List(kind) => {
                let is_separator = |c: char| {
                    LIST_SEPARATORS.contains(&c)
                        || matches!(kind, Self::Weekday) && ", ".contains(c)
                };
                let parts = text.split(is_separator).map(str::trim).filter(|part| !part.is_empty());
                // 12,144 is two pack sizes more often than one.
                let entry = |part: &str| {
                    let one = match kind.read(part, decimal)? {
                        Datum::Number(one @ 1e3..) if part.contains(',') => to_json(&one),
                        Datum::Whole(one @ 1000..) if part.contains(',') => one.to_string(),
                        value => return Ok(value),
                    };
                    Err(format!(
                        "\"{part}\" may be one number or several; write {one} without the comma"
                    ))
                };
                let read = parts.map(entry).collect::<Result<_, _>>();
                Datum::List(read.map_err(|why| format!("{why}; between several, put |"))?)
            }
        })
    }
}

/// Rewrites the dates of one column as YYYY-MM-DD. Each value comes with a number, and so does each
/// complaint: a list of those that are no dates, or the one whose order nothing settles.
pub fn settle_dates<'a>(
    values: impl Iterator<Item = (usize, &'a mut Datum)>,
    order: Option<DateOrder>,
) -> Result<Vec<(usize, String)>, (usize, String)> {
    let mut all = Vec::new();
    for (at, value) in values {
        match value {
            Datum::List(list) => all.extend(list.iter_mut().map(|value| (at, value))),
            value => all.push((at, value)),
        }
    }
    let texts: Vec<_> =
        all.iter().map(|(_, value)| value.text().unwrap_or_default().to_owned()).collect();
    let moments = dates::read_column(&texts, order, false)
        .map_err(|doubtful| (all[doubtful].0, dates::doubt(&texts[doubtful])))?;
    let mut faults = Vec::new();
    for (((at, value), moment), text) in all.into_iter().zip(moments).zip(&texts) {
        match moment.and_then(|moment| moment.date()) {
            Some(date) => *value = Datum::Text(date.to_string()),
            None => {
                let text = excerpt(text, 40);
                faults.push((at, format!("\"{text}\" is not a date; write it as YYYY-MM-DD")));
            }
        }
    }
    Ok(faults)
}
