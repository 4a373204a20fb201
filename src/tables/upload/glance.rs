//! A first look at a table: its header, a few cells, and what it probably holds.

use super::options::Choices;
use super::request::TablesPurpose;
use crate::api::faults::excerpt;
use crate::tables::Input;
use crate::tables::fields::{Field, FlagSet};
use crate::tables::items::OrderColumns;
use crate::tables::items::lots::is_about_expiry;
use crate::tables::promotion::catalogue::{ITEM, PACKS};
use crate::tables::table::dates::{self, DateOrder};
use crate::tables::table::key::{ITEMS, STORES, is_key};
use crate::tables::table::{Reading, Table, is_among, simplified};
use crate::tables::terms::TERMS;

pub const MOST_COLUMNS: usize = 200;
const EXAMPLE_ROWS: usize = 3;
const EXAMPLE_LENGTH: usize = 40;

// These words only suggest a role. The reader of that role then has its own, stricter ones.
const TIMES: &[&str] = &["date", "time", "period", "week", "day", "month", "horizon", "step"];
const FORECASTS: &[&str] = &[
    "forecast", "yhat", "mean", "median", "predict", "quantile", "sample", "lower", "upper",
    "lo80", "lo90", "lo95", "p10", "p50", "p90", "ys0", "yq0",
];
const SALES: &[&str] = &["sales", "sold", "quantity", "qty", "units", "invoice", "receipt"];
const ARRIVALS: &[&str] =
    &["arriveson", "arrivesin", "arrival", "expecteddate", "expecteddelivery", "expectedreceipt"];
/// What is due may be coming in or going out.
const DUE: &[&str] =
    &["deliverydate", "duedate", "dueon", "duein", "promised", "requesteddate", "requireddate"];
const DATED: [&str; 3] = ["forecast", "history", "open_orders"];
const UNDATED: [&str; 4] = ["items", "suppliers", "packs", "lots"];
const LOT_NUMBERS: &[&str] =
    &["lot", "lot_id", "lot_no", "lot_number", "batch", "batch_id", "batch_no", "batch_number"];
/// What people call a file, beside the name of its role.
const FILE_NAMES: [(&str, &str); 11] = [
    ("sales", "history"),
    ("batch", "lots"),
    ("expiry", "lots"),
    ("stock", "items"),
    ("inventory", "items"),
    ("demand", "forecast"),
    ("purchaseorder", "open_orders"),
    ("incoming", "open_orders"),
    ("intransit", "open_orders"),
    ("vendor", "suppliers"),
    ("plan", "proposed"),
];

#[derive(Default)]
pub struct Glance {
    /// How messages name the table.
    pub name: String,
    pub titles: Vec<String>,
    /// After the planner's corrections.
    names: Vec<String>,
    pub rows: Vec<Vec<String>>,
    /// Why it is no table, if it is none.
    pub fault: Option<String>,
}

impl Glance {
    pub fn at(input: &Input, reading: &Reading) -> Self {
        let knows = |title: &str| {
            let is_listed = [TIMES, FORECASTS, SALES, PACKS].iter().any(|all| is_among(title, all));
            is_listed || is_key(title) || has_field(OrderColumns::FIELDS, title)
        };
        let table = match Table::open(input, reading, &knows) {
            Ok(table) => table,
            Err(fault) => {
                return Self { name: input.name(), fault: Some(fault), ..Self::default() };
            }
        };
        let (heading, mut rows) = (&table.heading, Vec::new());
        let columns = 0..heading.titles.len().min(MOST_COLUMNS);
        // An error is the way to end a pass early.
        _ = table.for_each(|row| {
            rows.push(columns.clone().map(|at| excerpt(row.text(at), EXAMPLE_LENGTH)).collect());
            if rows.len() < EXAMPLE_ROWS { Ok(()) } else { Err(String::new()) }
        });
        let (titles, names) = (heading.titles.clone(), heading.names.clone());
        Self { name: heading.file.clone(), titles, names, rows, fault: None }
    }

    /// `label` is the name of its sheet or its file. Nothing is guessed where a sales history and
    /// a forecast look alike.
    pub fn role(&self, label: &str, purpose: TablesPurpose) -> Option<String> {
        let (choices, label) = (Choices::of(purpose), simplified(label));
        let own = choices.roles.iter().map(|role| (&*role.name, &*role.name));
        let named = own.chain(FILE_NAMES).filter(|(word, role)| {
            // "lot" is part of too many words, such as "clothes".
            let word = simplified(word);
            let stem = if word == "lots" { &word } else { word.trim_end_matches('s') };
            label.contains(stem) && choices.has_role(role)
        });
        let named: Vec<_> = named.map(|(_, role)| role).collect();
        let fitting = match purpose {
            TablesPurpose::Promotion => self.promotion_roles(),
            _ => self.order_roles(),
        };
        // No header rules out a role that it is never judged for, such as `actual`.
        let is_judged = |role: &str| [&DATED[..], &UNDATED].concat().contains(&role);
        let fits = |role: &&&str| fitting.is_empty() || fitting.contains(role) || !is_judged(role);
        let role = match (named.iter().find(fits), fitting) {
            (Some(role), _) => role,
            // `forecast.csv` may well have a column called `quantity`.
            (_, [role]) if DATED.contains(role) && named.iter().any(|r| DATED.contains(r)) => {
                return None;
            }
            (_, [role]) => role,
            _ => return None,
        };
        Some((*role).into())
    }

    fn order_roles(&self) -> &'static [&'static str] {
        let is_period = |name: &&String| dates::parse(name, DateOrder::Dmy).is_some();
        let has_stock = self.has(|name| OrderColumns::FIELDS[0].is_called(name));
        let has_time = self.has(|name| {
            is_among(name, &["ds"])
                || mentions(name, TIMES)
                    && !mentions(name, &["lead", "review", "arrives", "life"])
                    && !is_about_expiry(name)
        });
        let has_level = self.has(|name| name.starts_with("0.") && name.parse::<f64>().is_ok());
        let has_terms = self.has(|name| has_field(TERMS, name));
        let has_arrival = self.mentions(ARRIVALS) || self.has(|name| is_among(name, &["eta"]));
        let has_expiry = self.has(|name| is_about_expiry(name) && !mentions(name, &["days"]))
            && !self.mentions(&["sales", "sold", "forecast"]);
        if has_terms && !self.has(|name| is_among(name, ITEMS)) && !has_stock {
            &["suppliers"]
        } else if has_arrival && self.mentions(SALES) && !has_stock {
            &["open_orders"]
        } else if self.mentions(DUE) && self.mentions(SALES) && !has_stock {
            &["open_orders", "customer_orders", "history"]
        } else if has_expiry && (!has_stock || self.has(|name| is_among(name, LOT_NUMBERS))) {
            &["lots"]
        } else if has_expiry {
            &["items", "lots"]
        } else if has_time && (self.mentions(FORECASTS) || has_level) {
            if self.mentions(&["sales", "sold"]) { &["forecast", "history"] } else { &["forecast"] }
        } else if has_time && self.mentions(SALES) {
            if has_stock { &["history", "items"] } else { &["history"] }
        } else if self.names.iter().filter(is_period).count() > 1 || has_time && !has_stock {
            &DATED
        } else if self.has(|name| has_field(OrderColumns::FIELDS, name)) {
            &["items"]
        } else {
            &[]
        }
    }

    fn promotion_roles(&self) -> &'static [&'static str] {
        let has = |names: &[&str]| self.has(|name| is_among(name, names));
        match (has(STORES), has(&PACKS[..3])) {
            (true, true) => &["proposed"],
            (true, false) => &["forecast"],
            (false, true) => &["packs"],
            _ if self.has(|name| has_field(ITEM, name)) => &["items"],
            _ => &[],
        }
    }

    fn has(&self, is_so: impl Fn(&str) -> bool) -> bool {
        self.names.iter().any(|name| is_so(name))
    }

    fn mentions(&self, words: &[&str]) -> bool {
        self.has(|name| mentions(name, words))
    }
}

fn mentions(title: &str, words: &[&str]) -> bool {
    let title = simplified(title);
    words.iter().any(|word| title.contains(word))
}

fn has_field<T>(fields: &[Field<T>], title: &str) -> bool {
    fields.iter().any(|field| field.is_called(title))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn orders_on_their_way_are_not_taken_for_sales() {
        let roles = |date: &str| {
            let names = vec!["sku".to_owned(), "qty".to_owned(), date.to_owned()];
            Glance { names, ..Glance::default() }.order_roles()
        };
        assert_eq!(roles("Date"), ["history"]);
        for date in ["Expected date", "ETA", "Expected receipt date", "Promised date"] {
            assert_eq!(roles(date)[0], "open_orders", "{date}");
        }
        for date in ["Expiry date", "Best before", "SLED/BBD", "expires_in"] {
            assert_eq!(roles(date), ["lots"], "{date}");
        }
    }
}
