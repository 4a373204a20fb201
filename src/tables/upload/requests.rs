//! Has the reader make its requests, as each command does, but keeps them unanswered.

use clap::{ArgMatches, FromArgMatches};
use serde::Serialize;
use serde_json::value::{RawValue, to_raw_value};

use super::options::complaint;
use super::reply::{ReadItem, ReadTablesReply};
use super::request::TablesPurpose;
use crate::api::orders::OrderRequest;
use crate::tables::arguments::{
    Finder, ItemFlags, NetworkFlags, PromotionFlags, SimulationFlags, TermsFlags,
};
use crate::tables::items::{Extras, ItemFiles, Items};
use crate::tables::joint::{self, Answered};
use crate::tables::network::{Asked, NetworkFiles, Networks, WITHOUT_WAREHOUSE};
use crate::tables::orders::Facts;
use crate::tables::table::Reading;
use crate::tables::terms::TermsFiles;
use crate::tables::{Failure, Outcome, promotion, simulation};

/// A reply with only its `items`, `request` and `left_out`.
pub fn make(
    purpose: TablesPurpose,
    flags: &ArgMatches,
    table: Finder,
    reading: &Reading,
) -> Result<ReadTablesReply, String> {
    let Outcome { reply, left_out } = match purpose {
        TablesPurpose::Orders => {
            let files = parsed::<ItemFlags>(flags)?.files(table);
            let terms = parsed::<TermsFlags>(flags)?.files(table);
            let network = parsed::<NetworkFlags>(flags)?;
            return match (terms.suppliers.is_some() || !terms.budget.0.is_empty(), network.is_any()) {
                (true, true) => Err("a network is planned product by product, without suppliers' shared terms or a budget; leave those out, or --warehouse".into()),
                (true, false) => joint_orders(&files, &terms, reading),
                (false, true) => networks(&network.files(files), reading),
                (false, false) => orders(&files, reading),
            };
        }
        TablesPurpose::Promotion => {
            let files = parsed::<PromotionFlags>(flags)?.files(table)?;
            promotion::answer(&files, reading, |request| json(request).map_err(Failure::Broken))?
        }
        TablesPurpose::Simulation => {
            let files = parsed::<SimulationFlags>(flags)?.files(table);
            simulation::answer(&files, reading, |request| json(request).map_err(Failure::Broken))?
        }
    };
    Ok(ReadTablesReply { request: Some(reply), left_out, ..ReadTablesReply::default() })
}

pub fn parsed<Flags: FromArgMatches>(flags: &ArgMatches) -> Result<Flags, String> {
    Flags::from_arg_matches(flags).map_err(complaint)
}

fn json(request: &impl Serialize) -> Result<Box<RawValue>, String> {
    to_raw_value(request).map_err(|error| error.to_string())
}

fn orders(files: &ItemFiles, reading: &Reading) -> Result<ReadTablesReply, String> {
    let items = Items::read(files, Extras::default(), reading)?;
    reading.check_used()?;
    if let Some(location) = &items.likely_warehouse {
        reading.note(format_args!(
            "warning: {location} supplies other locations, but each is planned by itself; to plan them together, name it as --warehouse"
        ));
    }
    let wanted = (0..items.all.len()).take_while(|_| !reading.listener.is_stopped());
    let all = wanted.map(|at| alone(&items, at, items.request(at).map(|(request, _)| request)));
    Ok(ReadTablesReply {
        items: Some(all.collect()),
        left_out: items.strays(),
        ..ReadTablesReply::default()
    })
}

fn joint_orders(
    files: &ItemFiles,
    terms: &TermsFiles,
    reading: &Reading,
) -> Result<ReadTablesReply, String> {
    let Answered { reply: mut request, items, faults } =
        joint::answer(files, terms, reading, |request| Ok(request.clone()))?;
    let entries = std::mem::take(&mut request.items).into_iter().zip(faults).enumerate();
    let all = entries.map(|(at, (entry, fault))| Ok(item(&items, at, Some(json(&entry)?), fault)));
    Ok(ReadTablesReply {
        items: Some(all.collect::<Result<_, String>>()?),
        request: Some(json(&request)?),
        left_out: items.strays(),
        ..ReadTablesReply::default()
    })
}

fn networks(files: &NetworkFiles, reading: &Reading) -> Result<ReadTablesReply, String> {
    /// A product without its places.
    #[derive(Serialize)]
    struct Outline<'a> {
        id: &'a str,
        #[serde(skip_serializing_if = "Option::is_none")]
        shared_paths: Option<bool>,
    }
    let networks = Networks::read(files, reading)?;
    let (items, mut all, mut outlines) = (&networks.items, Vec::new(), Vec::new());
    for product in networks.products.iter().take_while(|_| !reading.listener.is_stopped()) {
        let places: Vec<_> = match networks.ask(product) {
            Ok(Asked { request, faults }) => {
                let stores = request.stores.iter().zip(faults);
                let stores = stores.map(|(store, fault)| Ok((Some(json(store)?), fault)));
                let warehouse = Ok((Some(json(&request.warehouse)?), None));
                std::iter::once(warehouse).chain(stores).collect::<Result<_, String>>()?
            }
            Err(fault) => {
                let stores = product.stores.iter().map(|_| WITHOUT_WAREHOUSE.into());
                std::iter::once(fault).chain(stores).map(|fault| (None, Some(fault))).collect()
            }
        };
        let network = Some(outlines.len());
        outlines.push(Outline { id: &product.id, shared_paths: networks.shared_paths });
        for (at, (request, fault)) in product.places().zip(places) {
            all.push(ReadItem { network, ..item(items, at, request, fault) });
        }
    }
    let others = networks.others.iter().take_while(|_| !reading.listener.is_stopped());
    all.extend(others.map(|&at| alone(items, at, networks.alone(at))));
    Ok(ReadTablesReply {
        items: Some(all),
        request: Some(json(&serde_json::json!({ "items": outlines }))?),
        left_out: items.strays(),
        ..ReadTablesReply::default()
    })
}

fn alone(items: &Items, at: usize, request: Result<OrderRequest, String>) -> ReadItem {
    match request.and_then(|request| json(&request)) {
        Ok(request) => item(items, at, Some(request), None),
        Err(fault) => item(items, at, None, Some(fault)),
    }
}

fn item(
    items: &Items,
    at: usize,
    request: Option<Box<RawValue>>,
    error: Option<String>,
) -> ReadItem {
    let item = &items.all[at];
    let place = error.is_none().then(|| items.place(item, ""));
    let Facts { description, unit_cost, warning, site, .. } = items.facts(at);
    let (product, location) = site.map(|site| (site.product, site.location)).unzip();
    let (id, network) = (item.id.clone(), None);
    ReadItem {
        id,
        product,
        location,
        network,
        description,
        unit_cost,
        warning,
        place,
        request,
        error,
    }
}
