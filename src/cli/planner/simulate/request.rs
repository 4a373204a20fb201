//! A simulation's request, from tables and flags.

use serde::Serialize;
use serde_json::{Value, json};

use super::Arguments;
use crate::api::orders::OrderRequest;
use crate::cli::planner::service::{Parts, SIMULATION, Service};
use crate::cli::planner::terminal::say;
use crate::tables::demand::{Demand, Measure, Now, Sales, SalesOptions};
use crate::tables::fields::Kind::{List, Number, Share, Text, Whole};
use crate::tables::fields::{Field, FlagSet, entry_of, flag_for, take, to_object};
use crate::tables::items::{Extras, Items};
use crate::tables::simulation::policies::{LEVELS, Policy};
use crate::tables::terms::SIZES;

pub struct Settings;

#[rustfmt::skip]
impl FlagSet for Settings {
    const HEADING: &'static str = "The simulation";
    const FIELDS: &'static [Field] = &[
        Field::new(&["baseline"], "/baseline", Text)
            .help("The name of the policy that the others are compared with [default: the first]").common(),
        Field::new(&["periods"], "/periods", Whole)
            .help("Periods to simulate [default: those of the sales, or of the forecast]").common(),
        Field::new(&["replications"], "/replications", Whole)
            .help("Runs with fresh random demand and lead times [default: 30]").common(),
        Field::new(&["warm_up"], "/warm_up", Whole)
            .help("Periods at the start that are not measured"),
        Field::new(&["confidence"], "/confidence", Share)
            .help("The level of the intervals [default: 0.95]"),
        Field::new(&["demand_spread"], "/demand_spread", Number)
            .help("A factor by which drawn demand is more spread out than the forecast"),
        Field::new(&["lost_shares"], "/delta/lost_shares", List(&Share))
            .help("With closing_stock: the shares of demand that the past may have lost, as in 0.02|0.1"),
        Field::new(&["target_cover"], "/cover_targets/target", Number)
            .help("For the inventory quality ratio: periods of cover past which stock is surplus"),
        Field::new(&["slow_cover"], "/cover_targets/slow", Number)
            .help("With it: periods of cover past which stock is slow-moving"),
    ];
}

pub struct Accounting;

#[rustfmt::skip]
impl FlagSet for Accounting {
    const HEADING: &'static str = "Columns of the items table for the KPIs";
    const FIELDS: &'static [Field] = &[
        Field::new(&["group"], "/extra/group", Text)
            .help("Items of one group get KPIs together"),
        Field::new(&["selling_price"], "/extra/accounting/selling_price", Number)
            .help("What a customer pays for one unit"),
        Field::new(&["unit_cost"], "/extra/accounting/unit_cost", Number)
            .help("What one unit is valued at"),
        Field::new(&["transport_cost"], "/extra/accounting/transport_cost", Number)
            .help("Paid for each unit received"),
        Field::new(&["shortage_penalty"], "/extra/accounting/shortage_penalty", Number)
            .help("Paid for each unit of demand that finds no stock"),
    ];
}

#[derive(Serialize)]
struct SimulatedItem {
    #[serde(flatten)]
    order: OrderRequest,
    #[serde(flatten)]
    extra: Value,
}

/// The reply, and why items were left out.
pub fn ask_from_tables(
    arguments: &Arguments,
    service: &Service,
) -> Result<(String, Vec<String>), String> {
    let reading = &arguments.shared.reading.reading();
    let mut rest = to_object(&arguments.settings.given.values(reading)?);
    let extras = Extras {
        fields: vec![Accounting::FIELDS, LEVELS, SIZES],
        defaults: arguments.accounting.given.values(reading)?,
        is_replayed: arguments.actual.is_none(),
    };
    let items = Items::read(&arguments.files.files(), extras, reading)?;
    let actual = read_actual(arguments, &items)?;
    let terms = arguments.terms.files().read(reading)?;
    terms.fill(&mut rest)?;
    reading.check_used()?;
    let happened = match (&actual, &items.demand) {
        (Some(sales), _) | (None, Demand::Sales(sales)) if sales.timeline.span().1 >= 0 => {
            Some(sales)
        }
        (Some(sales), _) => {
            return Err(format!(
                "{} ends before period 0; check its dates",
                sales.table.heading.file
            ));
        }
        _ => None,
    };
    let past = happened.and_then(past_policy);
    if happened.is_some_and(|sales| sales.has(Measure::InStock)) && past != Some("recorded") {
        say(
            "sales are replayed as demand, though stock-outs hid some; with a column closing_stock that is estimated",
        );
    }
    let mut policies = arguments.policies.clone();
    if policies.is_empty() {
        policies = Policy::implied(&items.lines, past, terms.is_any());
    }
    rest["policies"] = policies.iter().map(|policy| policy.0.clone()).collect();
    let periods = rest["periods"].as_u64().map_or(usize::MAX, |periods| periods as usize);
    let item = |at: usize| {
        let (order, mut extra) = items.request(at)?;
        let levels = take(&mut extra, "levels");
        extra["policy_settings"] =
            policies.iter().filter_map(|policy| policy.settings(&levels)).collect();
        if let Some(sales) = happened {
            add_sales(&mut extra, sales, &items.all[at].id, periods)?;
        }
        serde_json::to_string(&SimulatedItem { order, extra }).map_err(|error| error.to_string())
    };
    let left_out = |at: usize, why: String| format!("{} is left out: {why}", items.all[at].id);
    let mut parts = Parts::new(
        "items",
        (0..items.all.len()).map(|at| item(at).map_err(|why| left_out(at, why))),
    );
    parts.faults.extend(items.strays());
    if let Some(Sales { table, .. }) = &actual {
        parts.faults.extend_from_slice(&table.strays);
        let ids = table.ids.texts.iter().zip(&table.ids.rows);
        let unlisted = ids.filter(|(id, _)| {
            !arguments.files.files().only_listed && items.demand.table().ids.find(id).is_none()
        });
        parts.faults.extend(unlisted.map(|(id, &row)| {
            format!(
                "{id} is left out: {}: it has no forecast; add one, or pass --only-listed",
                table.heading.place(row, None)
            )
        }));
    }
    let place =
        |pointer: &str| match entry_of(pointer, "/policies").and_then(|(at, _)| policies.get(at)) {
            Some(policy) => format!("--policy {}", policy.0["name"].as_str().unwrap_or_default()),
            None => terms.place(pointer).unwrap_or_else(|| flag_for::<Settings>(pointer)),
        };
    let locate = |at, faults: &_| left_out(at, items.locate(at, faults));
    let reply = parts.ask((service, &SIMULATION), &rest, locate, place)?;
    Ok((reply, parts.faults))
}

fn read_actual(arguments: &Arguments, items: &Items) -> Result<Option<Sales>, String> {
    let Some(path) = &crate::cli::planner::arguments::table(&arguments.actual) else {
        return Ok(None);
    };
    let (timing, missing) =
        (items.demand.timeline().timing(), arguments.files.files().demand.missing_sales);
    let options = SalesOptions { timing, now: Now::First, missing, is_replayed: true };
    let mut sales = Sales::read(path, options, &arguments.shared.reading.reading())?;
    if let [only] = &items.demand.table().ids.texts[..] {
        sales.table.name_only_item(only);
    }
    Ok(Some(sales))
}

fn past_policy(sales: &Sales) -> Option<&'static str> {
    let kinds = [(Measure::ClosingStock, "recorded"), (Measure::Orders, "fixed_orders")];
    kinds.into_iter().find(|(measure, _)| sales.has(*measure)).map(|(_, kind)| kind)
}

/// With closing stock, sales are a record from which demand is estimated. Without, they are demand.
fn add_sales(item: &mut Value, sales: &Sales, id: &str, periods: usize) -> Result<(), String> {
    let file = &sales.table.heading.file;
    let series = sales
        .table
        .ids
        .find(id)
        .ok_or_else(|| format!("{file} has nothing for this item; add it there"))?;
    let later = |measure| {
        let values = sales.later(series, measure)?;
        Ok::<_, String>(values.map(|values| values.into_iter().take(periods).collect::<Value>()))
    };
    let (sold, orders) = (later(Measure::Sales)?, later(Measure::Orders)?);
    match later(Measure::ClosingStock)? {
        Some(stock) => {
            let receipts = later(Measure::Receipts)?;
            item["recorded"] = json!({"sales": sold, "closing_stock": stock, "receipts": receipts, "orders": orders});
        }
        None => item["demand"] = sold.into(),
    }
    item["fixed_orders"] = orders.into();
    Ok(())
}
