//! The columns that say which item a row is about.

use std::collections::HashMap;

use super::{Heading, Row, is_among};

const IDS: &[&str] = &["id", "unique_id", "series_id", "series"];
pub const ITEMS: &[&str] = &[
    "item",
    "item_id",
    "item_no",
    "item_number",
    "item_code",
    "sku",
    "sku_id",
    "product",
    "product_id",
    "product_code",
    "article",
    "material",
];
pub const STORES: &[&str] =
    &["store", "store_id", "location", "location_id", "shop", "site", "branch", "warehouse"];

pub fn is_key(title: &str) -> bool {
    [IDS, ITEMS, STORES].iter().any(|names| is_among(title, names))
}

/// An id, or a store and an item, which make the id `store_item`.
#[derive(Clone, Default)]
pub struct Key {
    pub columns: Vec<usize>,
}

impl Key {
    /// It has no columns if the table names no items.
    pub fn find(heading: &Heading) -> Result<Self, String> {
        let mut columns = heading.all(&IDS[..1]);
        if columns.is_empty() {
            columns.extend(heading.find(IDS)?);
        }
        if columns.is_empty() {
            columns.extend(heading.find(STORES)?.into_iter().chain(heading.find(ITEMS)?));
        }
        Ok(Self { columns })
    }

    /// The key of a table whose column `id` is something else's.
    pub fn beside_id(heading: &Heading) -> Result<Option<Self>, String> {
        if let Some(column) = heading.find(&IDS[1..])? {
            return Ok(Some(Self { columns: vec![column] }));
        }
        let Some(item) = heading.find(ITEMS)? else { return Ok(None) };
        Ok(Some(Self { columns: heading.find(STORES)?.into_iter().chain([item]).collect() }))
    }

    pub fn require(heading: &Heading) -> Result<Self, String> {
        let key = Self::find(heading)?;
        if key.columns.is_empty() { Err(heading.lacks("id")) } else { Ok(key) }
    }

    /// Each of its columns, with what it gives.
    pub fn meanings<'a>(&self) -> impl Iterator<Item = (usize, &'a str)> {
        let names: &[&str] = if self.columns.len() == 2 { &["store", "item"] } else { &["id"] };
        self.columns.iter().copied().zip(names.iter().copied().cycle())
    }

    #[inline]
    pub fn read<'a>(&self, row: &Row<'a>, joined: &'a mut String) -> Result<&'a str, String> {
        if let [column] = self.columns[..] {
            return row.filled(column);
        }
        joined.clear();
        for &column in &self.columns {
            if !joined.is_empty() {
                joined.push('_');
            }
            joined.push_str(row.filled(column)?);
        }
        Ok(joined)
    }
}

/// Where `id` alone is the key, a column of stores must not tell two rows of one id apart.
pub struct OneStore {
    column: Option<usize>,
    stores: HashMap<String, String>,
}

impl OneStore {
    pub fn new(heading: &Heading, key: &Key) -> Self {
        let column = heading.all(STORES).first().copied().filter(|at| !key.columns.contains(at));
        Self { column, stores: HashMap::new() }
    }

    pub fn check(&mut self, id: &str, row: &Row) -> Result<(), String> {
        let Some(column) = self.column.filter(|&at| !row.text(at).is_empty()) else {
            return Ok(());
        };
        let first = self.stores.entry(id.into()).or_insert_with(|| row.text(column).into());
        if first == row.text(column) {
            return Ok(());
        }
        Err(row.fault(
            column,
            format_args!("\"{id}\" is in \"{first}\" too; to plan each store by itself, pass --column item=id, or else --ignore-column for the stores"),
        ))
    }
}
