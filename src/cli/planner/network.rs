//! `replenish network`.

use std::path::Path;

use super::Shared;
use super::answers::{self, Kept};
use super::paths::{table, whole_file};
use super::service::{NETWORK, Question, Service, strange};
use super::terminal::Terminal;
use crate::api::network::{NetworkItemRequest, NetworkRequest, NetworkResult};
use crate::api::orders::BatchResult;
use crate::api::problem::{Fault, Problem, ProblemCode};
use crate::tables::Failure;
use crate::tables::arguments::{ItemFlags, NetworkFlags};
use crate::tables::items::Site;
use crate::tables::network::{Asked, Networks, Product, TABLES, by_place};
use crate::tables::orders::{self, Answer, located, unanswered};
use crate::tables::sheets::to_json;

pub const EXAMPLES: &str = "\
The tables are those of recommend, with a column location. A store's supplier is its warehouse.
Tables for --table: orders, purchases, transfers.

Examples:
  replenish network --forecast chain-forecast.csv --items chain-items.csv --unmet-demand lost
  replenish network --forecast chain-forecast.csv --items chain-items.csv --unmet-demand lost --table transfers
  replenish network network.json -o orders.xlsx

The exit status is 0 if every place has an answer, 1 if some have none, and 2 if nothing was written.";

/// A request takes products until it has this many places, so few are in memory at a time.
const PLACES_AT_ONCE: usize = 250;

#[derive(clap::Args)]
#[group(skip)]
pub struct Arguments {
    #[command(flatten)]
    files: ItemFlags,
    #[command(flatten)]
    network: NetworkFlags,
    #[command(flatten)]
    shared: Shared,
}

#[derive(Default)]
struct Outcome {
    /// Only those that are part of no product have their JSON.
    places: Vec<Kept>,
    /// The JSON of each product's result.
    products: Vec<String>,
    strays: Vec<String>,
}

pub fn run(Arguments { files, network, shared }: &Arguments) -> Result<bool, String> {
    shared.destination.check(TABLES, &files.paths())?;
    let (service, keeps_json) = (shared.connection.open()?, shared.destination.is_json());
    let Outcome { places, products, strays } = match &files.request {
        Some(path) => answer_request(path, shared, &service)?,
        None => {
            let networks = Networks::read(&network.files(files.files(&table)), &shared.reading())?;
            answer_tables(&networks, &service, keeps_json)?
        }
    };
    let (mut results, tally) = answers::gather_into(places, strays, |answers| {
        std::iter::once(orders::sheet(answers)).chain(orders::network_sheets(answers)).collect()
    });
    let others = results.lines.take().unwrap_or_default();
    let rest = if others.is_empty() {
        String::new()
    } else {
        format!(",\"others\":[{}]", others.join(","))
    };
    results.reply = format!("{{\"results\":[{}]{rest}}}", products.join(","));
    results.lines = Some([products, others].concat());
    shared.destination.write(results)?;
    Ok(tally.say())
}

fn answer_tables(
    networks: &Networks,
    service: &Service,
    keeps_json: bool,
) -> Result<Outcome, String> {
    let (items, mut rest) = (&networks.items, &networks.products[..]);
    let mut outcome = Outcome { strays: items.strays(), ..Outcome::default() };
    while !rest.is_empty() {
        let mut places = 0;
        let has_room = |product: &&Product| {
            let before = places;
            places += product.places().count();
            before < PLACES_AT_ONCE
        };
        let chunk;
        (chunk, rest) = rest.split_at(rest.iter().take_while(has_room).count());
        for (product, result) in chunk.iter().zip(answer_products(networks, chunk, service)?) {
            for (at, own) in product.places().zip(by_place(&result)) {
                let own = BatchResult { id: Some(items.all[at].id.clone()), ..own };
                let answer = Answer::from(&own).with(items.facts(at));
                outcome.places.push(Kept { answer, json: None });
            }
            outcome.products.extend(keeps_json.then(|| to_json(&result)));
        }
    }
    let others = &networks.others;
    let question = |index: usize| match networks.alone(others[index]) {
        Ok(request) => Question::Typed(Box::new(request)),
        Err(fault) => {
            Question::Settled(unanswered(Some(&items.all[others[index]].id), fault).into())
        }
    };
    let digest = |index: usize, result| Kept::from_tables(result, items, others[index], keeps_json);
    outcome.places.extend(service.decide(others.len(), question, digest)?);
    Ok(outcome)
}

fn answer_products(
    networks: &Networks,
    products: &[Product],
    service: &Service,
) -> Result<Vec<NetworkResult>, String> {
    let mut requests = Vec::new();
    let keep = |product| {
        let Asked { request, faults } = networks.ask(product)?;
        requests.push(request);
        Ok(faults)
    };
    let asked: Vec<Result<_, String>> = products.iter().map(keep).collect();
    let mut results = send(&requests, service)?.into_iter();
    let result = |(product, asked): (&Product, _)| match asked {
        Ok(faults) => networks.locate(product, results.next().unwrap_or_default(), faults),
        Err(fault) => {
            refused(Some(product.id.clone()), Problem::new(ProblemCode::InvalidRequest, fault))
        }
    };
    Ok(products.iter().zip(asked).map(result).collect())
}

fn refused(id: Option<String>, problem: Problem) -> NetworkResult {
    NetworkResult { id, error: Some(problem), ..NetworkResult::default() }
}

/// What is too large or too slow for the service is halved, down to one product.
fn send(products: &[NetworkItemRequest], service: &Service) -> Result<Vec<NetworkResult>, String> {
    use ProblemCode::{BodyTooLarge, DeadlineExceeded};
    match (service.ask(&NETWORK, &NetworkRequest::new(products.iter().cloned())), products) {
        (Ok(received), _) if received.reply.results.len() == products.len() => {
            Ok(received.reply.results)
        }
        (Ok(_), _) => Err(strange("it has another number of results")),
        (
            Err(Failure::Refused(problem @ Problem { code: BodyTooLarge | DeadlineExceeded, .. })),
            [only],
        ) => Ok(vec![refused(only.id.clone(), problem)]),
        (
            Err(Failure::Refused(Problem { code: BodyTooLarge | DeadlineExceeded, .. })),
            [_, _, ..],
        ) => {
            let (first, second) = products.split_at(products.len() / 2);
            Ok([send(first, service)?, send(second, service)?].concat())
        }
        (Err(failure), _) => Err(failure.explain(&Terminal, |_| String::new())),
    }
}

fn answer_request(path: &Path, shared: &Shared, service: &Service) -> Result<Outcome, String> {
    let received = service.ask_file(&NETWORK, path, &shared.reading())?;
    let (file, mut outcome) = (whole_file(path).name(), Outcome::default());
    for (index, result) in received.reply.results.iter().enumerate() {
        let product = result.id.clone().unwrap_or_else(|| format!("items[{index}]"));
        let warehouse = result.warehouse.as_ref().and_then(|own| own.id.clone());
        let count = 1 + result.stores.as_ref().map_or(0, Vec::len);
        for (place, own) in by_place(result).take(count).enumerate() {
            let store = place.checked_sub(1);
            let within = store.map(|store| format!("/stores/{store}")).unwrap_or_default();
            let placed = |fault: &Fault| {
                format!("{file}, at /items/{index}{within}{}: {}", fault.pointer, fault.detail)
            };
            let locate =
                |faults: &[Fault]| faults.iter().map(placed).collect::<Vec<_>>().join(". ");
            let unnamed = || store.map_or("warehouse".into(), |store| format!("stores[{store}]"));
            let location = own.id.clone().unwrap_or_else(unnamed);
            let id = Some(format!("{location}_{product}"));
            let own = BatchResult { id, ..located(&own, locate).unwrap_or(own) };
            let site = Site { product: product.clone(), location, warehouse: warehouse.clone() };
            outcome.places.push(Kept { answer: Answer::from(&own).at(site), json: None });
        }
        outcome.products.push(to_json(result));
    }
    Ok(outcome)
}
