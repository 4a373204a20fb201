//! `POST /v1/orders/network`, without the HTTP.

pub(crate) mod places;
mod request;

use std::collections::HashMap;
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

pub use request::{NetworkItemRequest, NetworkRequest, WarehouseRequest};

use super::entry::Entry;
use super::faults::{At, Faults};
use super::orders::{BatchResult, OrderRequest, ValidOrder, pool};
use super::problem::{FaultCode, Problem, isolated};
use super::{json, limits};
use crate::network::{self, Network, Place};
use crate::order::{Recommendation, Warning, WarningCode};
use crate::stop::Stop;
use places::Common;

/// The refused stores that the warehouse's warning names.
const MOST_NAMED: usize = 10;
/// Fewer stores are not worth sharing among threads.
const STORES_AT_ONCE: usize = 16;

/// What each warehouse buys and each store gets today.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct NetworkReply {
    /// One for each item, in the request's order.
    pub results: Vec<NetworkResult>,
}

/// A product's orders or, for a bad item, only `id` and `error`.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct NetworkResult {
    /// The item's id, if it had one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub id: Option<String>,
    /// What the warehouse orders from its suppliers.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub warehouse: Option<BatchResult>,
    /// What each store orders, in the request's order. Its order from the warehouse is its
    /// shipment. A bad store has an `error`, whose pointers start at the store.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub stores: Option<Vec<BatchResult>>,
    /// Why the item was refused. Its pointers start at the item.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub error: Option<Problem>,
}

/// Answers the JSON of a [`NetworkRequest`], its items in parallel on the current rayon pool.
pub fn network(body: &[u8], stop: &Stop) -> Result<NetworkReply, Problem> {
    json::read_with_raw_list(body, Some("items"), |request: NetworkRequest, _| Some(request))?
        .recommend(stop)
}

impl NetworkRequest {
    /// Validates the request and answers it, its items in parallel on the current rayon pool.
    pub fn recommend(&self, stop: &Stop) -> Result<NetworkReply, Problem> {
        let count = self.items.len();
        Faults::gather(|faults| {
            faults.length(At::Root.field("items"), count, 0..=limits::NETWORK_ITEMS).then_some(())
        })?;
        // A thread that waits for a product's stores would otherwise start on further products,
        // and there would be no bound on how many are in memory.
        let (next, results) =
            (AtomicUsize::new(0), Mutex::new(vec![NetworkResult::default(); count]));
        (0..rayon::current_num_threads().min(count))
            .into_par_iter()
            .try_for_each(|_| {
                loop {
                    let index = next.fetch_add(1, Ordering::Relaxed);
                    let Some(item) = self.items.get(index) else { return Ok(()) };
                    let result =
                        isolated(|| answer(item, stop)).unwrap_or_else(|problem| NetworkResult {
                            id: item.id(|item| item.id.as_deref()),
                            error: Some(problem),
                            ..NetworkResult::default()
                        });
                    stop.check()?;
                    results.lock().unwrap_or_else(std::sync::PoisonError::into_inner)[index] =
                        result;
                }
            })
            .map_err(|stopped: crate::stop::Stopped| Problem::from(stopped))?;
        Ok(NetworkReply {
            results: results.into_inner().unwrap_or_else(std::sync::PoisonError::into_inner),
        })
    }
}

type Read = Result<ValidOrder, Problem>;

fn answer(entry: &Entry<NetworkItemRequest>, stop: &Stop) -> Result<NetworkResult, Problem> {
    let (mut stores, mut failure) = (Vec::new(), None);
    let read = entry.read_with_raw_list(Some("stores"), |item, faults| {
        item.id.as_ref().inspect(|id| _ = faults.id(At::Root.field("id"), id));
        if faults.length(At::Root.field("stores"), item.stores.len(), 1..=limits::NETWORK_STORES) {
            stores = read_stores(&item, stop)
                .map_err(|problem| failure = Some(problem))
                .unwrap_or_default();
        }
        let valid: Vec<_> = stores.iter().flatten().map(|store| &store.item).collect();
        let warehouse = item.warehouse.validate(At::Root.field("warehouse"), &valid, faults)?;
        let common = Common::new(&warehouse.item, &valid, item.shared_paths == Some(true));
        common.check(At::Root.field("warehouse"), &warehouse.item, faults);
        refuse_misfits(&mut stores, &common, &item.warehouse.id);
        places::check_size(
            At::Root.field("stores"),
            &network_of(&item, &warehouse, &stores),
            faults,
        );
        Some((item, warehouse))
    });
    let (item, warehouse) = failure.map_or(read, Err)?;
    let answers = network::recommend(&network_of(&item, &warehouse, &stores), stop)?;

    let finish = |valid: ValidOrder, mut answer: Recommendation| {
        answer.id = valid.id;
        answer.add_input_warnings(valid.warnings);
        BatchResult::from(answer)
    };
    let mut replies = answers.stores.into_iter();
    let result = |(store, entry): (Read, &Entry<OrderRequest>)| match store {
        Ok(valid) => replies.next().map(|answer| finish(valid, answer)),
        Err(problem) => Some(BatchResult::refused_entry(entry, problem)),
    };
    let stores: Vec<_> = stores.into_iter().zip(&item.stores).filter_map(result).collect();
    let mut warehouse = warehouse;
    warehouse.warnings.splice(..0, left_out(&stores));
    let warehouse = finish(warehouse, answers.warehouse);
    Ok(NetworkResult {
        id: item.id.clone(),
        warehouse: Some(warehouse),
        stores: Some(stores),
        error: None,
    })
}

fn network_of<'a>(
    item: &NetworkItemRequest,
    warehouse: &'a ValidOrder,
    stores: &'a [Read],
) -> Network<'a> {
    let place = |valid: &'a ValidOrder| Place {
        id: valid.id.as_deref(),
        item: &valid.item,
        options: valid.options,
    };
    Network {
        warehouse: place(warehouse),
        stores: stores.iter().flatten().map(place).collect(),
        shared_paths: item.shared_paths == Some(true),
    }
}

fn read_stores(item: &NetworkItemRequest, stop: &Stop) -> Result<Vec<Read>, Problem> {
    let (pooled, values) = (pool(&item.stores, item.pool_seasonality, stop)?, AtomicUsize::new(0));
    let validate = |store: &OrderRequest, faults: &mut Faults| {
        places::check_method(At::Root, store.method, faults);
        store.validate(At::Root, faults)
    };
    let read = |index: usize| {
        stop.check()?;
        let store = isolated(|| match pooled.get(index) {
            Some(Ok(Some(store))) => Faults::gather(|faults| validate(store, faults)),
            Some(Err(problem)) => Err(problem.clone()),
            _ => item.stores[index].read(|store, faults| validate(&store, faults)),
        });
        let own = store.as_ref().map_or(0, |valid| valid.item.demand.points());
        let most = limits::NETWORK_FORECAST_VALUES;
        let fits = values.fetch_add(own, Ordering::Relaxed) + own <= most;
        Faults::gather(|faults| {
            if !fits {
                let detail = format_args!(
                    "the stores' forecasts hold over {most} values in all; send shorter ones"
                );
                faults.add(At::Root.field("stores"), FaultCode::TooLarge, detail);
            }
            Some(store)
        })
    };
    (0..item.stores.len()).into_par_iter().with_min_len(STORES_AT_ONCE).map(read).collect()
}

/// Refuses the stores that do not fit the others, and warns of those that the warehouse does not supply.
fn refuse_misfits(stores: &mut [Read], common: &Common, warehouse: &str) {
    let mut ids = HashMap::new();
    for (index, store) in stores.iter_mut().enumerate() {
        let Ok(valid) = store else { continue };
        let checked = Faults::gather(|faults| {
            common.check(At::Root, &valid.item, faults);
            let first = valid.id.clone().map(|id| *ids.entry(id).or_insert(index));
            if let Some(first) = first.filter(|&first| first < index) {
                let detail = format_args!(
                    "stores[{first}] has the same id; send each store once, under its own id"
                );
                faults.add(At::Root.field("id"), FaultCode::Duplicate, detail);
            }
            Some(())
        });
        if valid.item.suppliers.iter().all(|supplier| supplier.id != warehouse) {
            let message = format!(
                "no supplier of this store is the warehouse, {warehouse}, so the store orders by itself; check the ids"
            );
            valid.warnings.push(Warning::new(WarningCode::SupplierLeftOut, message));
        }
        if let Err(problem) = checked {
            *store = Err(problem);
        }
    }
}

fn left_out(stores: &[BatchResult]) -> Option<Warning> {
    let refused = || stores.iter().enumerate().filter(|(_, store)| store.error.is_some());
    let name = |(index, store): (usize, &BatchResult)| {
        store.id.clone().unwrap_or_else(|| format!("stores[{index}]"))
    };
    let names: Vec<_> = refused().take(MOST_NAMED).map(name).collect();
    let more = match refused().count() - names.len() {
        0 => String::new(),
        more => format!(" and {more} more"),
    };
    let message = format!(
        "planned without {}{more}; see the error in stores, and send the item again once it is put right",
        names.join(", ")
    );
    (!names.is_empty()).then(|| Warning::new(WarningCode::ItemLeftOut, message))
}
