//! Numbers the different texts of a column.

use std::collections::HashMap;

use crate::tables::table::{Row, is_nothing, yes_or_no};

/// The most different periods, and paths or levels, in one table.
pub const MAX_LABELS: usize = 1 << 16;

#[derive(Default)]
pub struct Labels {
    pub texts: Vec<Box<str>>,
    /// Where each first stood.
    pub rows: Vec<u32>,
    /// Each text as [`packed`] gives it.
    packed: Vec<u128>,
    short: HashMap<u128, u32>,
    long: HashMap<Box<str>, u32>,
    last: usize,
    /// The number last found under each [`recent_slot`]. It spares most look-ups the maps' hash,
    /// which is slow because it withstands texts that were made to collide.
    recent: Vec<u32>,
}

/// Stands for every text of over 15 bytes.
const LONG: u128 = u128::MAX;

/// A short text and its length as one number, which compares without following a pointer.
#[inline]
fn packed(text: &str) -> u128 {
    let bytes = text.as_bytes();
    let word = |at: usize| bytes[at..].first_chunk().map_or(0, |word| u64::from_le_bytes(*word));
    let (low, high) = match bytes.len() {
        0..8 => (bytes.iter().fold(0, |word, &byte| word << 8 | u64::from(byte)), 0),
        // The last eight bytes, less one that the first eight hold already.
        length @ 8..16 => (word(0), word(length - 8) >> 8),
        _ => return LONG,
    };
    u128::from(low) | u128::from(high) << 64 | (bytes.len() as u128) << 120
}

const RECENT_BITS: u32 = 16;

#[inline]
fn recent_slot(key: u128) -> usize {
    const ODD: u64 = 0x9E37_79B9_7F4A_7C15;
    let mixed = (key as u64).wrapping_mul(ODD).rotate_left(32) ^ (key >> 64) as u64;
    (mixed.wrapping_mul(ODD) >> (64 - RECENT_BITS)) as usize
}

impl Labels {
    #[inline]
    pub fn number(&mut self, text: &str, row: u32) -> usize {
        // In a sorted table the label is the last one again, or the one after it.
        let key = packed(text);
        let is_at = |at: usize| {
            self.packed.get(at) == Some(&key) && (key != LONG || *self.texts[at] == *text)
        };
        if is_at(self.last) {
            return self.last;
        }
        let recent = || self.recent.get(recent_slot(key)).map(|&at| at as usize);
        self.last = match Some(self.last + 1)
            .filter(|&at| is_at(at))
            .or_else(|| recent().filter(|&at| is_at(at)))
        {
            Some(at) => at,
            None => {
                let at = self.look_up(text, row);
                self.recent.resize(1 << RECENT_BITS, 0);
                self.recent[recent_slot(key)] = at as u32;
                at
            }
        };
        self.last
    }

    fn look_up(&mut self, text: &str, row: u32) -> usize {
        self.find(text).unwrap_or_else(|| {
            let (key, number) = (packed(text), self.texts.len() as u32);
            match key {
                LONG => self.long.insert(text.into(), number),
                _ => self.short.insert(key, number),
            };
            self.packed.push(key);
            self.texts.push(text.into());
            self.rows.push(row);
            number as usize
        })
    }

    pub fn find(&self, text: &str) -> Option<usize> {
        let number = match packed(text) {
            LONG => self.long.get(text),
            key => self.short.get(&key),
        };
        number.map(|&number| number as usize)
    }

    #[inline]
    pub fn of_cell(&mut self, row: &Row, column: usize) -> Result<u16, String> {
        self.of_text(row.filled(column)?, row, column)
    }

    /// The number, counted from 1, of the event that a cell names. A yes, or a number above 0, is
    /// the event of the column's title.
    pub fn of_event(&mut self, row: &Row, column: usize) -> Result<Option<f64>, String> {
        if is_nothing(row.text(column)) || row.text(column) == "-" {
            return Ok(None);
        }
        let text = row.filled(column)?;
        let name = match yes_or_no(text).or_else(|| Some(row.number(column).ok()?? > 0.0)) {
            Some(false) => return Ok(None),
            Some(true) => &row.table.heading.titles[column],
            None => text,
        };
        Ok(Some(f64::from(self.of_text(name, row, column)?) + 1.0))
    }

    /// For a text that stands for the cell.
    #[inline]
    pub fn of_text(&mut self, text: &str, row: &Row, column: usize) -> Result<u16, String> {
        u16::try_from(self.number(text, row.number)).map_err(|_| {
            row.fault(column, format_args!("the column has over {MAX_LABELS} different values; use the same ones for every item"))
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn texts_that_differ_in_any_byte_or_in_length_get_their_own_numbers() {
        let change = |length| {
            (0..=length)
                .map(move |at| (0..length).map(|k| if k == at { '\0' } else { 'a' }).collect())
        };
        let texts: Vec<String> = (0..20).flat_map(change).collect();
        let mut labels = Labels::default();
        let numbers: Vec<_> = texts.iter().map(|text| labels.number(text, 0)).collect();
        assert_eq!(numbers, (0..texts.len()).collect::<Vec<_>>());
        assert!(texts.iter().enumerate().rev().all(|(at, text)| labels.number(text, 0) == at));
    }
}
