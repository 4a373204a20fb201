//! Exact decimal quantities. Orders are whole numbers of steps until the reply is written.

use serde::{Deserialize, Serialize, Serializer};
use utoipa::openapi::{RefOr, Schema};
use utoipa::{PartialSchema, ToSchema};

/// The smallest quantity, as a whole number over a power of ten.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Step {
    digits: f64,
    scale: f64,
}

impl Step {
    pub const ONE: Self = Self { digits: 1.0, scale: 1.0 };

    /// `None` unless `size` is above 0 and has at most six decimals.
    pub fn new(size: f64) -> Option<Self> {
        let scales = [1.0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6].into_iter();
        let mut steps = scales.map(|scale| Self { digits: (size * scale).round(), scale });
        steps.find(|step| step.digits >= 1.0 && (step.size() - size).abs() <= 1e-14 * size)
    }

    pub fn size(self) -> f64 {
        self.digits / self.scale
    }

    pub fn is_fractional(self) -> bool {
        self.scale > 1.0
    }

    /// Stock units in steps. A result within float error of a whole number is that number.
    #[inline]
    pub fn steps(self, units: f64) -> f64 {
        let steps = units * self.scale / self.digits;
        let whole = steps.round();
        if (steps - whole).abs() <= 1e-14 * whole.abs() { whole } else { steps }
    }

    /// `None` unless `units` is a whole number of steps.
    pub fn whole_steps(self, units: f64) -> Option<i64> {
        let steps = self.steps(units);
        (steps.fract() == 0.0).then_some(steps as i64)
    }

    /// Steps in stock units. Dividing last gives the float nearest to the decimal.
    pub fn units(self, steps: f64) -> f64 {
        steps * self.digits / self.scale
    }

    pub fn quantity(self, steps: i64) -> Quantity {
        Quantity(self.units(steps as f64))
    }
}

/// Stock units in a reply. Whole quantities are written without a decimal point.
#[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd, Deserialize)]
pub struct Quantity(pub f64);

impl Serialize for Quantity {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self.0 as i64 {
            whole if whole as f64 == self.0 => serializer.serialize_i64(whole),
            _ => serializer.serialize_f64(self.0),
        }
    }
}

impl std::fmt::Display for Quantity {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.0.fmt(out)
    }
}

impl PartialSchema for Quantity {
    fn schema() -> RefOr<Schema> {
        f64::schema()
    }
}

impl ToSchema for Quantity {}
