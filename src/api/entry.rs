//! An item of a request whose items each succeed or fail alone.

use std::borrow::Cow;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use serde_json::value::RawValue;
use utoipa::ToSchema;

use super::faults::{Faults, MAX_ID_LENGTH, excerpt};
use super::json;
use super::problem::Problem;

/// A `T`, or JSON that should be one. Make it with `From`, or by deserialising.
///
/// JSON is kept as text until the item's turn comes. That takes less memory, and an item of the
/// wrong shape gets its own error instead of failing the whole request.
#[derive(Clone, Debug)]
pub struct Entry<T>(pub(super) Form<T>);

#[derive(Clone, Debug)]
pub(super) enum Form<T> {
    Typed(Box<T>),
    Json(Box<RawValue>),
}

impl<T> From<T> for Entry<T> {
    fn from(item: T) -> Self {
        Self(Form::Typed(Box::new(item)))
    }
}

impl<T: Clone + DeserializeOwned + ToSchema> Entry<T> {
    /// Validates the item, as [`json::read`] does.
    pub(super) fn read<V>(
        &self,
        validate: impl FnOnce(Cow<T>, &mut Faults) -> Option<V>,
    ) -> Result<V, Problem> {
        self.read_with_raw_list(None, validate)
    }

    /// As [`json::read_with_raw_list`] does.
    pub(super) fn read_with_raw_list<'a, V>(
        &'a self,
        raw_list: Option<&str>,
        validate: impl FnOnce(Cow<'a, T>, &mut Faults) -> Option<V>,
    ) -> Result<V, Problem> {
        match &self.0 {
            Form::Typed(item) => Faults::gather(|faults| validate(Cow::Borrowed(item), faults)),
            Form::Json(text) => {
                json::read_with_raw_list(text.get().as_bytes(), raw_list, |item, faults| {
                    validate(Cow::Owned(item), faults)
                })
            }
        }
    }

    /// What to call the item if it is refused.
    pub(super) fn id(&self, own: fn(&T) -> Option<&str>) -> Option<String> {
        match &self.0 {
            Form::Typed(item) => own(item).map(|id| excerpt(id, MAX_ID_LENGTH)),
            Form::Json(text) => id_in(text.get().as_bytes()),
        }
    }
}

/// An id that is not text is one of the item's faults, but it still tells which item this is.
pub(super) fn id_in(json: &[u8]) -> Option<String> {
    #[derive(Deserialize)]
    struct Named {
        id: Box<RawValue>,
    }
    let Named { id } = serde_json::from_slice(json).ok()?;
    let text = serde_json::from_str(id.get()).unwrap_or_else(|_| id.get().to_owned());
    (id.get() != "null").then(|| excerpt(&text, MAX_ID_LENGTH))
}

impl<T: Serialize> Serialize for Entry<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match &self.0 {
            Form::Typed(item) => item.serialize(serializer),
            Form::Json(text) => text.serialize(serializer),
        }
    }
}

impl<'de, T> Deserialize<'de> for Entry<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Box::deserialize(deserializer).map(|text| Self(Form::Json(text)))
    }
}
