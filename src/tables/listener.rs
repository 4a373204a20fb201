//! What the reader has to say besides its result.

use std::sync::{Mutex, PoisonError};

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
