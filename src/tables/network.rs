//! Warehouses and their stores, from tables with a column of locations.

use std::collections::HashMap;

use super::items::{Extras, ItemFiles, Items, Site, Warehouses};
use super::orders::{located, unanswered};
use super::table::Reading;
use crate::api::Entry;
use crate::api::network::{NetworkItemRequest, NetworkResult, WarehouseRequest};
use crate::api::orders::{BatchResult, OrderRequest};
use crate::api::problem::{Fault, Problem};

pub const TABLES: &[&str] = &["orders", "purchases", "transfers"];

#[derive(Default)]
pub struct NetworkFiles {
    pub items: ItemFiles,
    pub warehouses: Warehouses,
    /// Whether path k of every store's forecast is the same future.
    pub shared_paths: bool,
}

/// A product at one warehouse and its stores. The numbers are places in [`Items::all`].
pub struct Product {
    pub id: String,
    pub warehouse: usize,
    pub stores: Vec<usize>,
}

pub struct Networks {
    pub items: Items,
    pub products: Vec<Product>,
    /// The items that are part of no product, and order for themselves.
    pub others: Vec<usize>,
    pub shared_paths: Option<bool>,
}

/// A product's request, with what is wrong with each store's rows.
pub struct Asked {
    pub request: NetworkItemRequest,
    pub faults: Vec<Option<String>>,
}

impl Networks {
    pub fn read(files: &NetworkFiles, reading: &Reading) -> Result<Self, String> {
        let reading = &Reading { is_by_location: true, ..reading.clone() };
        let extras = Extras { warehouses: Some(files.warehouses.clone()), ..Extras::default() };
        let items = Items::read(&files.items, extras, reading)?;
        reading.check_used()?;
        let sites = || {
            items.all.iter().enumerate().filter_map(|(at, item)| Some((at, item.site.as_ref()?)))
        };
        let (mut products, mut by_id) = (Vec::new(), HashMap::<&str, Vec<(&str, usize)>>::new());
        for (at, site) in sites().filter(|(_, site)| site.is_warehouse()) {
            by_id.entry(&site.product).or_default().push((&site.location, products.len()));
            products.push(Product { id: site.product.clone(), warehouse: at, stores: Vec::new() });
        }
        for (at, site) in sites().filter(|(_, site)| !site.is_warehouse()) {
            let product = match (&site.warehouse, by_id.get(&*site.product).map(Vec::as_slice)) {
                (Some(own), Some(all)) => all.iter().find(|(location, _)| location == own),
                // Its reply then warns that it orders by itself, or the warehouse's that it is left out.
                (None, Some([only])) => Some(only),
                _ => None,
            };
            product.inspect(|(_, product)| products[*product].stores.push(at));
        }
        products.retain(|product| !product.stores.is_empty());
        let mut is_other = vec![true; items.all.len()];
        products.iter().flat_map(Product::places).for_each(|at| is_other[at] = false);
        let others = (0..items.all.len()).filter(|&at| is_other[at]).collect();
        Ok(Self { items, products, others, shared_paths: files.shared_paths.then_some(true) })
    }

    /// The request of one of the `others`.
    pub fn alone(&self, at: usize) -> Result<OrderRequest, String> {
        let (item, request) = (&self.items.all[at], self.items.request(at)?.0);
        let Some(site @ Site { product, warehouse: Some(warehouse), .. }) = &item.site else {
            return Ok(request);
        };
        let why = match site.is_warehouse() {
            true if item.series.is_some() => return Ok(request),
            true => format!(
                "no store gets {product} from {warehouse}; add the stores' rows, or remove this one"
            ),
            false => format!(
                "there is no row for {product} at {warehouse}; add one, with its stock and its supplier"
            ),
        };
        Err(format!("{}: {why}", self.items.place(item, "")))
    }

    /// Fails if the warehouse's rows are at fault.
    pub fn ask(&self, product: &Product) -> Result<Asked, String> {
        let location = |at: usize| self.items.all[at].site.clone().unwrap_or_default().location;
        let (order, _) = self.items.request(product.warehouse)?;
        let sells = self.items.all[product.warehouse].series.is_some();
        let warehouse = WarehouseRequest::from_order(location(product.warehouse), order, sells);
        let (mut stores, mut faults) = (Vec::new(), Vec::new());
        for &at in &product.stores {
            let id = Some(location(at));
            let (store, fault) = match self.items.request(at) {
                Ok((order, _)) => (Entry::from(OrderRequest { id, ..order }), None),
                // The service refuses it in the store's place, and so warns the warehouse.
                Err(fault) => {
                    let json = serde_json::json!({ "id": id }).to_string();
                    (serde_json::from_str(&json).map_err(|error| error.to_string())?, Some(fault))
                }
            };
            stores.push(store);
            faults.push(fault);
        }
        let (id, shared_paths) = (Some(product.id.clone()), self.shared_paths);
        let request =
            NetworkItemRequest { id, shared_paths, ..NetworkItemRequest::new(warehouse, stores) };
        Ok(Asked { request, faults })
    }

    /// The result with cells, instead of fields, in its errors. `faults` are those of [`Asked`].
    pub fn locate(
        &self,
        product: &Product,
        mut result: NetworkResult,
        faults: Vec<Option<String>>,
    ) -> NetworkResult {
        if let Some(Problem { errors, detail, .. }) = &mut result.error
            && !errors.is_empty()
        {
            let within = |fault: &Fault| Fault {
                pointer: fault.pointer.strip_prefix("/warehouse").unwrap_or_default().into(),
                ..fault.clone()
            };
            let faults: Vec<_> = errors.iter().map(within).collect();
            *detail = self.items.locate(product.warehouse, &faults);
        }
        let stores = result.stores.iter_mut().flatten();
        for ((store, &at), fault) in stores.zip(&product.stores).zip(faults) {
            let own = fault.map(|fault| unanswered(store.id.as_deref(), fault));
            if let Some(placed) =
                own.or_else(|| located(store, |faults| self.items.locate(at, faults)))
            {
                *store = placed;
            }
        }
        result
    }
}

impl Product {
    /// The warehouse, then its stores.
    pub fn places(&self) -> impl Iterator<Item = usize> {
        std::iter::once(self.warehouse).chain(self.stores.iter().copied())
    }
}

/// What a store is told when its whole product has no answer.
pub const WITHOUT_WAREHOUSE: &str =
    "not planned, because its warehouse has no answer; mend that first";

/// A result for the warehouse and then for each store, without end: a refused product has none of
/// its own for its stores.
pub fn by_place(result: &NetworkResult) -> impl Iterator<Item = BatchResult> {
    let refused = || BatchResult { error: result.error.clone(), ..BatchResult::default() };
    let stores = result.stores.iter().flatten().cloned();
    let unplanned = std::iter::repeat_with(|| unanswered(None, WITHOUT_WAREHOUSE.into()));
    std::iter::once(result.warehouse.clone().unwrap_or_else(refused)).chain(stores).chain(unplanned)
}
