//! A simulation's request, from tables and flags.

use super::columns::{Accounting, Settings};
use super::policies::{self, LEVELS};
use crate::api::simulations::{
    PolicyRequest, PolicyType, RecordedRequest, SimulationItemRequest, SimulationRequest,
};
use crate::tables::demand::{Demand, Measure, Now, Sales};
use crate::tables::fields::{Filled, FlagSet, Given, build, entry_of, flag_for};
use crate::tables::items::{Extras, ItemFiles, Items};
use crate::tables::parts::Parts;
use crate::tables::table::Reading;
use crate::tables::terms::{SIZES, TermsFiles};
use crate::tables::{Failure, Input, Outcome};

#[derive(Default)]
pub struct SimulationFiles {
    pub items: ItemFiles,
    pub terms: TermsFiles,
    /// What really sold from period 0 on.
    pub actual: Option<Input>,
    /// Without any: those that the tables have columns for, then the engine.
    pub policies: Vec<PolicyRequest>,
    /// Of [`Settings`].
    pub settings: Given,
    /// Of [`Accounting`].
    pub accounting: Given,
}

/// Reads the tables, and has `ask` answer their request, again without any items that it refuses.
pub fn answer<Reply>(
    files: &SimulationFiles,
    reading: &Reading,
    mut ask: impl FnMut(&SimulationRequest) -> Result<Reply, Failure>,
) -> Result<Outcome<Reply>, String> {
    let settings = files.settings.values::<Settings>(reading)?;
    let mut request = build(&settings);
    let levels = LEVELS.iter().map(|(_, fields)| *fields);
    let extras = Extras {
        fields: [Accounting::FIELDS].into_iter().chain(levels).chain([SIZES]).collect(),
        defaults: files.accounting.values::<Accounting>(reading)?,
        is_replayed: files.actual.is_none(),
        warehouses: None,
    };
    let items = Items::read(&files.items, extras, reading)?;
    let actual = read_actual(files, &items, reading)?;
    let terms = files.terms.read(reading)?;
    (request.suppliers, request.budget) = (Some(terms.suppliers()?), terms.budget);
    reading.check_used()?;
    let happened = happened(actual.as_ref(), &items.demand)?;
    let past = happened.and_then(past_policy);
    if happened.is_some_and(|sales| sales.has(Measure::InStock))
        && past != Some(PolicyType::Recorded)
    {
        reading.note("sales are replayed as demand, though stock-outs hid some; with a column closing_stock that is estimated");
    }
    let mut policies = files.policies.clone();
    if policies.is_empty() {
        policies = policies::implied(&items.lines, past, terms.is_any());
    }
    request.policies.clone_from(&policies);
    let periods = request.periods.and_then(|periods| periods.try_into().ok()).unwrap_or(usize::MAX);
    let item = |at: usize| {
        let (order, extra) = items.request(at)?;
        let mut item = SimulationItemRequest::from(order);
        let own = policies.iter().filter_map(|policy| policies::settings(policy, &extra.levels));
        item.policy_settings = Some(own.collect());
        (item.group, item.accounting) = (extra.group, extra.accounting);
        if let Some(sales) = happened {
            add_sales(&mut item, sales, &items.all[at].id, periods)?;
        }
        Ok::<_, String>(item)
    };
    let left_out = |at: usize, why: String| format!("{} is left out: {why}", items.all[at].id);
    let all = (0..items.all.len()).map(|at| item(at).map_err(|why| left_out(at, why)));
    let mut parts = Parts::new(request, "items", |request| &mut request.items, all);
    parts.faults.extend(items.strays());
    if let Some(actual) = &actual {
        parts.faults.extend_from_slice(&actual.table.strays);
        if !files.items.only_listed {
            parts.faults.extend(without_forecast(actual, &items));
        }
    }
    let place =
        |pointer: &str| match entry_of(pointer, "/policies").and_then(|(at, _)| policies.get(at)) {
            Some(policy) => format!("--policy {}", policy.name),
            None => terms.place(pointer).unwrap_or_else(|| flag_for::<Settings>(pointer)),
        };
    let locate = |at, faults: &_| left_out(at, items.locate(at, faults));
    let ask = |request: &_| check_covers(&settings).and_then(|()| ask(request));
    parts.ask(ask, &*reading.listener, locate, place)
}

/// The two go together, and a request cannot say that one is missing.
fn check_covers(settings: &[Filled<SimulationRequest>]) -> Result<(), Failure> {
    let has = |name: &str| settings.iter().any(|(field, _)| field.name() == name);
    let missing = match (has("target_cover"), has("slow_cover")) {
        (true, false) => "slow",
        (false, true) => "target",
        _ => return Ok(()),
    };
    Err(Failure::Broken(format!(
        "--{missing}-cover: {missing} is missing; send a number, without quotes"
    )))
}

fn read_actual(
    files: &SimulationFiles,
    items: &Items,
    reading: &Reading,
) -> Result<Option<Sales>, String> {
    let Some(input) = &files.actual else { return Ok(None) };
    let options =
        files.items.demand.sales_options(items.demand.timeline().timing(), Now::First, true);
    let mut sales = Sales::read(input, options, reading)?;
    if let [only] = &items.demand.table().ids.texts[..] {
        sales.table.name_only_item(only);
    }
    Ok(Some(sales))
}

/// The sales to replay, if any reach period 0.
fn happened<'a>(
    actual: Option<&'a Sales>,
    demand: &'a Demand,
) -> Result<Option<&'a Sales>, String> {
    let history = if let Demand::Sales(sales) = demand { Some(&**sales) } else { None };
    match (actual, history) {
        (Some(sales), _) | (None, Some(sales)) if sales.timeline.span().1 >= 0 => Ok(Some(sales)),
        (Some(sales), _) => {
            Err(format!("{} ends before period 0; check its dates", sales.table.heading.file))
        }
        _ => Ok(None),
    }
}

/// The faults of items that sold, but that the table of demand does not have.
fn without_forecast(Sales { table, .. }: &Sales, items: &Items) -> Vec<String> {
    let ids = table.ids.texts.iter().zip(&table.ids.rows);
    let unlisted = ids.filter(|(id, _)| !items.has_demand(id));
    let faults = unlisted.map(|(id, &row)| {
        let place = table.heading.place(row, None);
        format!("{id} is left out: {place}: it has no forecast; add one, or pass --only-listed")
    });
    faults.collect()
}

fn past_policy(sales: &Sales) -> Option<PolicyType> {
    let kinds =
        [(Measure::ClosingStock, PolicyType::Recorded), (Measure::Orders, PolicyType::FixedOrders)];
    kinds.into_iter().find(|(measure, _)| sales.has(*measure)).map(|(_, kind)| kind)
}

/// With closing stock, sales are a record from which demand is estimated. Without, they are demand.
fn add_sales(
    item: &mut SimulationItemRequest,
    sales: &Sales,
    id: &str,
    periods: usize,
) -> Result<(), String> {
    let file = &sales.table.heading.file;
    let unknown = || format!("{file} has nothing for this item; add it there");
    let series = sales.table.ids.find(id).ok_or_else(unknown)?;
    let later = |measure| {
        let values = sales.later(series, measure)?;
        Ok::<_, String>(values.map(|values| values.into_iter().take(periods).collect::<Vec<_>>()))
    };
    let (sold, orders) = (later(Measure::Sales)?, later(Measure::Orders)?);
    item.fixed_orders.clone_from(&orders);
    match later(Measure::ClosingStock)? {
        Some(closing_stock) => {
            let (sales, receipts) = (sold.unwrap_or_default(), later(Measure::Receipts)?);
            item.recorded = Some(RecordedRequest { sales, closing_stock, receipts, orders });
        }
        None => item.demand = sold,
    }
    Ok(())
}
