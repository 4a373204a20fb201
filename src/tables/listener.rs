//! What the reader has to say besides its result.

use std::sync::{Mutex, PoisonError};

use super::table::Heading;

/// What a table's columns are read as.
pub struct Understood<'a> {
    pub heading: &'a Heading,
    /// The columns that are used, each with the name of what it gives.
    pub columns: Vec<(usize, &'a str)>,
    /// The names that its columns could have, beside those of ids.
    pub names: Vec<&'a str>,
}

pub trait Listener: Send + Sync {
    /// How something was understood, or that it was left out. It may quote the user's text.
    fn note(&self, message: String);

    /// Faults that come before the error that ends the work. There may be one for every row.
    fn faults(&self, faults: &[String]) {
        faults.iter().for_each(|fault| self.note(fault.clone()));
    }

    /// A pass over a file of `size` bytes begins. The function that this returns is told now and
    /// then how many have been read, and is dropped at the end.
    fn progress(&self, _file: &str, _size: u64) -> Box<dyn Fn(u64)> {
        Box::new(|_| {})
    }

    /// Comes before the table's rows are read, and before a doubtful column is refused.
    fn understood(&self, _table: Understood) {}

    /// A workbook has these sheets with rows.
    fn found_sheets(&self, _names: Vec<String>) {}

    /// Whether the result is no longer wanted. Long loops ask now and then.
    fn is_stopped(&self) -> bool {
        false
    }
}

/// A listener that keeps what it is told.
#[derive(Default)]
pub struct Notes(Mutex<Vec<String>>);

impl Notes {
    pub fn take(&self) -> Vec<String> {
        std::mem::take(&mut self.0.lock().unwrap_or_else(PoisonError::into_inner))
    }
}

impl Listener for Notes {
    fn note(&self, message: String) {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).push(message);
    }
}
