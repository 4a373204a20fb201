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
/// What ERPs and tills write. These count where none of the above is there, the earliest first.
#[rustfmt::skip]
pub const OTHER_ITEMS: &[&str] = &[
    "item_nbr", "stock_code", "sku_code", "sku_number", "variant_sku", "product_no", "product_number",
    "article_no", "article_number", "article_id", "material_no", "material_number", "part_no",
    "part_number", "plu", "gtin", "ean", "upc", "barcode",
];
#[rustfmt::skip]
pub const OTHER_STORES: &[&str] = &[
    "store_nbr", "store_no", "store_number", "store_code", "location_code", "shop_id", "site_id",
    "branch_id", "warehouse_id", "warehouse_code", "plant",
];
#[rustfmt::skip]
const STORE_NAMES: &[&str] = &[
    "store_name", "shop_name", "location_name", "site_name", "branch_name", "warehouse_name",
    "outlet", "outlet_name", "outlet_id", "outlet_code", "branch_code", "branch_no", "shop_no",
    "shop_code", "site_code", "depot", "pos_location",
];

pub fn is_key(title: &str) -> bool {
    [IDS, ITEMS, STORES, OTHER_ITEMS, OTHER_STORES].iter().any(|names| is_among(title, names))
}

/// Names the columns so that a table with locations has a location and a product as its key.
pub(super) fn by_location(mut heading: Heading) -> Heading {
    let Some(store) = heading.best(&[STORES, OTHER_STORES].concat()) else { return heading };
    if !is_among(&heading.names[store], STORES) {
        heading.names[store] = STORES[0].into();
    }
    if let (None, Some(id)) = (Key::by_item(&heading), heading.best(&IDS[..2])) {
        heading.names[id] = ITEMS[0].into();
    }
    heading
}

/// An id, or a store and an item, which make the id `store_item`.
#[derive(Clone, Default, PartialEq)]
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
            let item = heading.find(ITEMS)?;
            if let (None, Some(key)) = (item, Self::by_item(heading)) {
                return Ok(key);
            }
            columns.extend(heading.find(STORES)?.into_iter().chain(item));
        }
        Ok(Self { columns })
    }

    /// The item and any store, whatever else the table has.
    pub fn by_item(heading: &Heading) -> Option<Self> {
        let item = heading.best(&[ITEMS, OTHER_ITEMS].concat())?;
        let store = heading.best(&[STORES, OTHER_STORES].concat());
        Some(Self { columns: store.into_iter().chain([item]).collect() })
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

    /// Lines are added up, so there any title of stores counts.
    pub fn of_lines(heading: &Heading, key: &Key) -> Self {
        let named = Self::new(heading, key);
        let other = heading.best(&[OTHER_STORES, STORE_NAMES].concat());
        Self { column: named.column.or(other.filter(|_| key.columns.len() < 2)), ..named }
    }

    pub fn is_needed(&self) -> bool {
        self.column.is_some()
    }

    pub fn check(&mut self, id: &str, row: &Row) -> Result<(), String> {
        let Some(column) = self.column.filter(|&at| !row.text(at).is_empty()) else {
            return Ok(());
        };
        let first = self.stores.entry(id.into()).or_insert_with(|| row.text(column).into());
        if first == row.text(column) {
            return Ok(());
        }
        let heading = &row.table.heading;
        let naming = match is_among(&heading.names[column], STORES) {
            true => "item=id".to_owned(),
            false => format!("store={}", heading.list([column])),
        };
        Err(row.fault(
            column,
            format_args!("\"{id}\" is in \"{first}\" too; to plan each store by itself, pass --column {naming}, or else --ignore-column for the stores"),
        ))
    }
}
