//! Values that are given beside the tables, as text: settings, and defaults for columns.

use super::kind::settle_dates;
use super::{Field, Filled};
use crate::api::faults::excerpt;
use crate::tables::table::{Mark, Reading};

/// Fields that can be given so.
pub trait FlagSet {
    type Target: 'static;
    const HEADING: &'static str;
    const FIELDS: &'static [Field<Self::Target>];
}

/// The flag behind a pointer into the request, or nothing.
pub fn flag_for<S: FlagSet>(pointer: &str) -> String {
    S::FIELDS.iter().find(|field| field.holds(pointer)).map(Field::flag).unwrap_or_default()
}

/// The names of fields, each with its value as a cell would have it.
#[derive(Clone, Default)]
pub struct Given(pub Vec<(String, String)>);

impl Given {
    pub fn values<S: FlagSet>(&self, reading: &Reading) -> Result<Vec<Filled<S::Target>>, String> {
        let read = |(name, text): &(String, String)| {
            let field = S::FIELDS.iter().find(|field| field.name() == name).ok_or_else(|| {
                let names: Vec<_> = S::FIELDS.iter().map(Field::name).collect();
                format!("\"{}\" is not one of {}", excerpt(name, 40), names.join(", "))
            })?;
            let refuse = |why: String| format!("{}: {why}", field.flag());
            let decimal = || if text.contains(',') { reading.decimal } else { Some(Mark::Point) };
            let mut value = field.kind.read(text.trim(), &decimal).map_err(refuse)?;
            if field.kind.has_dates() {
                let faults = settle_dates([(0, &mut value)].into_iter(), reading.date_order);
                if let Some((_, why)) = faults.map_or_else(Some, |mut faults| faults.pop()) {
                    return Err(refuse(why));
                }
            }
            Ok((field, value))
        };
        self.0.iter().map(read).collect()
    }
}
