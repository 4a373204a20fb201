//! Keeps what the reader says about an upload.

use std::collections::HashMap;
use std::sync::{Mutex, MutexGuard, PoisonError};

use crate::stop::Stop;
use crate::tables::{Listener, Understood};

const MOST_NOTES: usize = 200;

pub struct Record {
    stop: Stop,
    kept: Mutex<Kept>,
}

#[derive(Default)]
pub struct Kept {
    pub notes: Vec<String>,
    /// By the name that messages give the table.
    pub tables: HashMap<String, Meanings>,
    /// Those of the last workbook that was opened.
    pub sheets: Vec<String>,
}

#[derive(Default)]
pub struct Meanings {
    pub titles: Vec<String>,
    pub columns: HashMap<usize, String>,
    pub names: Vec<String>,
}

impl Record {
    pub fn new(stop: &Stop) -> Self {
        Self { stop: stop.clone(), kept: Mutex::default() }
    }

    pub fn take(&self) -> Kept {
        std::mem::take(&mut self.kept())
    }

    fn kept(&self) -> MutexGuard<'_, Kept> {
        self.kept.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Listener for Record {
    fn note(&self, message: String) {
        let notes = &mut self.kept().notes;
        if notes.len() < MOST_NOTES {
            notes.push(message);
        }
    }

    fn understood(&self, Understood { heading, columns, names }: Understood) {
        let meanings = Meanings {
            titles: heading.titles.clone(),
            columns: columns.into_iter().map(|(column, name)| (column, name.into())).collect(),
            names: names.into_iter().map(Into::into).collect(),
        };
        self.kept().tables.insert(heading.file.clone(), meanings);
    }

    fn found_sheets(&self, names: Vec<String>) {
        self.kept().sheets = names;
    }

    fn is_stopped(&self) -> bool {
        self.stop.is_set()
    }
}
