//! Values that are given beside the tables, as text: settings, and defaults for columns.

use super::kind::settle_dates;
use super::{Cell, Field};
use crate::tables::table::{Mark, Reading};

/// Fields that can be given so.
pub trait FlagSet {
    const HEADING: &'static str;
    const FIELDS: &'static [Field];
}

/// The flag behind a pointer into the request, or nothing.
pub fn flag_for<S: FlagSet>(pointer: &str) -> String {
    S::FIELDS.iter().find(|field| field.holds(pointer)).map(Field::flag).unwrap_or_default()
}

#[derive(Clone, Default)]
pub struct Given(pub Vec<(&'static Field, String)>);

impl Given {
    pub fn values(&self, reading: &Reading) -> Result<Vec<Cell>, String> {
        let read = |&(field, ref text): &(&'static Field, String)| {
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
