//! The checks that the parts of an order request share.

use std::fmt::Display;

use jiff::civil::Date;

use crate::api::faults::{At, Faults, excerpt, number};
use crate::api::limits;
use crate::api::problem::FaultCode;
use crate::inventory::{Calendar, Step};
use crate::order::{Warning, WarningCode};
use crate::wording::counted;

/// Chances that were rounded for printing may miss 1 by this much.
const ROUNDED_CHANCES: f64 = 0.011;

/// Validation in progress. A check that fails returns a harmless value, so that the rest goes on.
pub struct Check<'a> {
    pub faults: &'a mut Faults,
    pub warnings: Vec<Warning>,
    pub step: Step,
    /// `Some(None)` if the request has a calendar that is at fault.
    pub calendar: Option<Option<Calendar>>,
}

impl<'a> Check<'a> {
    pub fn new(faults: &'a mut Faults, step: Step, calendar: Option<Calendar>) -> Self {
        Self { faults, warnings: Vec::new(), step, calendar: calendar.map(Some) }
    }

    /// Whether a list has one entry for each of `wanted` other things.
    pub fn same_length(&mut self, at: At, length: usize, wanted: usize, each: &str) -> bool {
        if length != wanted {
            let entries = counted(length, "entry");
            let detail = format!("{} has {entries}; send {wanted}, one for each {each}", at.name());
            self.faults.add(at, FaultCode::WrongLength, detail);
        }
        length == wanted
    }

    pub fn warn(&mut self, code: WarningCode, message: impl Into<String>) {
        self.warnings.push(Warning::new(code, message));
    }

    pub fn conflict(&mut self, at: At, detail: impl Display) {
        self.faults.add(at, FaultCode::Conflict, detail);
    }

    pub fn missing(&mut self, at: At, detail: impl Display) {
        self.faults.add(at, FaultCode::MissingField, detail);
    }

    /// The largest quantity, in stock units.
    pub fn largest(&self) -> f64 {
        limits::QUANTITY.min(self.step.units(limits::STEPS))
    }

    /// A quantity of 0 or more, in steps.
    pub fn quantity(&mut self, at: At, units: f64) -> f64 {
        if self.faults.range(at, units, 0.0..=self.largest()) {
            self.step.steps(units)
        } else {
            0.0
        }
    }

    /// A quantity that must be a whole number of steps.
    pub fn whole_quantity(&mut self, at: At, units: f64, least: i64) -> i64 {
        if !self.faults.range(at, units, self.step.units(least as f64)..=self.largest()) {
            return least;
        }
        self.step.whole_steps(units).unwrap_or_else(|| {
            let (name, step) = (at.name(), number(self.step.size()));
            let detail = format!("{name} is {}, not a multiple of quantity_step ({step}); round it, or set a smaller quantity_step", number(units));
            self.conflict(at, detail);
            least
        })
    }

    pub fn money(&mut self, at: At, amount: Option<f64>) -> f64 {
        amount.filter(|&amount| self.faults.range(at, amount, 0.0..=limits::MONEY)).unwrap_or(0.0)
    }

    /// A share from 0 to 1.
    pub fn share(&mut self, at: At, share: f64) -> f64 {
        if share > 1.0 && share <= 100.0 {
            let detail = format!(
                "{} is {share}; it must be 1 or less, so write {share}% as {}",
                at.name(),
                crate::wording::tidy(share / 100.0)
            );
            self.faults.add(at, FaultCode::OutOfRange, detail);
        } else {
            self.faults.range(at, share, 0.0..=1.0);
        }
        share.clamp(0.0, 1.0)
    }

    /// Whether these are chances that add up to 1.
    pub fn chances(&mut self, at: At, chances: &[f64], most: usize) -> bool {
        if !(self.faults.length(at, chances.len(), 1..=most)
            && self.faults.each(at, chances, 0.0..=1.0))
        {
            return false;
        }
        let total: f64 = chances.iter().sum();
        let adds_up = (total - 1.0).abs() <= ROUNDED_CHANCES;
        if !adds_up && self.faults.is_sound(at) {
            let detail = format!(
                "{} adds up to {}; the chances must add up to 1",
                at.name(),
                number(crate::wording::tidy(total))
            );
            self.faults.add(at, FaultCode::InvalidValue, detail);
        }
        adds_up
    }

    pub fn date(&mut self, at: At, text: &str) -> Option<Date> {
        // The parser would also take a time, and drop it along with its zone.
        let date = text
            .parse::<Date>()
            .ok()
            .filter(|date| text.len() == 10 && (1900..3000).contains(&date.year()));
        if date.is_none() {
            let detail = format!(
                "{} is {:?}; send a date in the years 1900 to 2999, written like 2026-12-18",
                at.name(),
                excerpt(text, 40)
            );
            self.faults.add(at, FaultCode::InvalidValue, detail);
        }
        date
    }
}
