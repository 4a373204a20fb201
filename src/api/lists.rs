//! Reads an empty optional list as absent. Generated clients send `[]` for a list that was never set.

use serde::{Deserialize, Deserializer};

use super::rows::Rows;

pub trait List {
    fn has_entries(&self) -> bool;
}

impl<T> List for Vec<T> {
    fn has_entries(&self) -> bool {
        !self.is_empty()
    }
}

impl List for Rows {
    fn has_entries(&self) -> bool {
        !self.is_empty()
    }
}

/// For `deserialize_with`, beside `default`.
pub fn unless_empty<'de, D, L>(deserializer: D) -> Result<Option<L>, D::Error>
where
    D: Deserializer<'de>,
    L: List + Deserialize<'de>,
{
    Ok(Option::<L>::deserialize(deserializer)?.filter(L::has_entries))
}
