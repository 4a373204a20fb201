//! The place in a typed request that a field's value goes to.

use serde::de::Deserialize;
use serde::de::value::{Error, StrDeserializer};

use super::Datum;
use crate::api::orders::{Overdue, PriceBreakRequest};
use crate::api::promotions::PromotionExplain;
use crate::api::simulations::PolicyType;
use crate::order::{Explain, Method};
use crate::promotion::{PromotionCriticality, PromotionMethod, PromotionObjective};
use crate::{HorizonEnd, SupplierSelection, UnmetDemand, Weekday};

pub struct Slot<T> {
    /// The JSON pointer by which a refusal names it.
    pub pointer: &'static str,
    /// `None` if the value is of another kind than the place.
    pub set: fn(&mut T, &Datum) -> Option<()>,
}

impl<T> Slot<T> {
    /// For a value that is kept aside, and goes to this place in the request later.
    pub const fn refused_at(self, pointer: &'static str) -> Self {
        Self { pointer, ..self }
    }
}

/// `slot!(OrderRequest: rules?.fill_rate)` is that field, with the pointer `/rules/fill_rate`. A `?`
/// marks a part that is optional. In `slot!(Row.order: seed)` the pointer starts after `order`.
macro_rules! slot {
    (@pointer $name:ident) => { concat!("/", stringify!($name)) };
    (@pointer $name:ident $(?)? . $($rest:tt)+) => {
        concat!("/", stringify!($name), slot!(@pointer $($rest)+))
    };
    (@place $parent:expr, $name:ident) => { $parent.$name };
    (@place $parent:expr, $name:ident . $($rest:tt)+) => { slot!(@place $parent.$name, $($rest)+) };
    (@place $parent:expr, $name:ident ? . $($rest:tt)+) => {
        slot!(@place $parent.$name.get_or_insert_default(), $($rest)+)
    };
    ($target:ident $(.$root:ident)? : $($path:tt)+) => {
        $crate::tables::fields::Slot::<$target> {
            pointer: slot!(@pointer $($path)+),
            set: |target, datum| {
                slot!(@place target$(.$root)?, $($path)+) =
                    $crate::tables::fields::FromDatum::from_datum(datum)?;
                Some(())
            },
        }
    };
}
pub(crate) use slot;

pub trait FromDatum: Sized {
    fn from_datum(datum: &Datum) -> Option<Self>;
}

impl FromDatum for f64 {
    fn from_datum(datum: &Datum) -> Option<Self> {
        if let Datum::Number(number) = datum { Some(*number) } else { None }
    }
}

impl FromDatum for i64 {
    fn from_datum(datum: &Datum) -> Option<Self> {
        if let Datum::Whole(whole) = datum { Some(*whole) } else { None }
    }
}

impl FromDatum for bool {
    fn from_datum(datum: &Datum) -> Option<Self> {
        Some(datum.text()? == "yes")
    }
}

impl FromDatum for String {
    fn from_datum(datum: &Datum) -> Option<Self> {
        datum.text().map(Into::into)
    }
}

impl FromDatum for PriceBreakRequest {
    fn from_datum(datum: &Datum) -> Option<Self> {
        let Datum::PriceBreak { min_quantity, unit_price } = *datum else { return None };
        Some(Self { min_quantity, unit_price })
    }
}

impl<V: FromDatum> FromDatum for Option<V> {
    fn from_datum(datum: &Datum) -> Option<Self> {
        V::from_datum(datum).map(Some)
    }
}

impl<V: FromDatum> FromDatum for Vec<V> {
    fn from_datum(datum: &Datum) -> Option<Self> {
        let Datum::List(entries) = datum else { return None };
        entries.iter().map(V::from_datum).collect()
    }
}

/// A choice is spelled as in the API.
macro_rules! choices {
    ($($choice:ty),+) => {$(
        impl FromDatum for $choice {
            fn from_datum(datum: &Datum) -> Option<Self> {
                Self::deserialize(StrDeserializer::<Error>::new(datum.text()?)).ok()
            }
        }
    )+};
}

choices!(Explain, HorizonEnd, Method, Overdue, PolicyType, SupplierSelection, UnmetDemand, Weekday);
choices!(PromotionCriticality, PromotionExplain, PromotionMethod, PromotionObjective);
