//! A request and its reply, and what a plain store finds on the same paths.

use std::cell::RefCell;
use std::collections::HashMap;
use std::ops::Range;

use jiff::ToSpan;
use serde_json::{Value, json};

use crate::checker::{Outcome, outcome};
use crate::claims::{holes, is_figure};
use crate::plain::Shelf;
use crate::problem::{Problem, Supplier};
use crate::{find, number, recommend, with};

pub struct Facts {
    pub problem: Problem,
    pub request: Value,
    pub reply: Value,
    /// With their weights, and repeated past the forecast.
    pub paths: Vec<(f64, Vec<f64>)>,
    /// The reason that is being read; null for the summary.
    pub reason: Value,
    /// The replies to changed requests, since the summary repeats the first reason.
    pub asked: RefCell<HashMap<String, Value>>,
}

impl std::fmt::Display for Facts {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(out, "{}", self.request)
    }
}

/// The expected course of some periods with no new order.
#[derive(Default)]
pub struct Wait {
    pub net: f64,
    pub unmet: f64,
    pub lost: f64,
    pub shortage_cost: f64,
    pub short_by: Vec<f64>,
}

pub fn parse(text: &str) -> Option<f64> {
    text.parse().ok()
}

/// The entries of "a, b and c".
pub fn entries(text: &str) -> Vec<&str> {
    text.split(", ").flat_map(|part| part.split(" and ")).collect()
}

pub fn is_share(text: &str, share: f64) -> bool {
    match text.trim_start_matches("about ") {
        "100%" => share > 1.0 - 1e-8,
        "0%" => share < 1e-8,
        "over 99.9%" => share > 0.999 && share < 1.0,
        "under 0.1%" => share > 0.0 && share < 0.001,
        text => parse(text.trim_end_matches('%'))
            .is_some_and(|read| (read - 100.0 * share).abs() < 0.501),
    }
}

impl Facts {
    pub fn field(&self, pointer: &str) -> &Value {
        self.reply["explanation"].pointer(pointer).unwrap_or(&Value::Null)
    }

    pub fn orders(&self) -> Vec<i64> {
        self.problem.orders(&self.reply)
    }

    pub fn total(&self) -> f64 {
        number(&self.reply["quantity"])
    }

    pub fn supplier(&self, id: &str) -> Option<&Supplier> {
        self.problem.suppliers.get(id.parse::<usize>().ok()?)
    }

    /// `units` from one supplier alone.
    pub fn only(&self, id: &str, units: f64) -> Vec<i64> {
        let own = |index: usize| if index.to_string() == id { units as i64 } else { 0 };
        (0..self.problem.suppliers.len()).map(own).collect()
    }

    pub fn ask(&self, changes: Value) -> Value {
        let mut asked = self.asked.borrow_mut();
        let reply = asked.entry(changes.to_string());
        reply.or_insert_with(|| recommend(&with(&self.request, changes))).clone()
    }

    /// The reply of `auto` if the suppliers have none of their terms but the one that is `kept`.
    pub fn ask_without_terms(&self, kept: &str) -> Value {
        let mut suppliers = self.request["suppliers"].clone();
        for supplier in suppliers.as_array_mut().unwrap() {
            let terms = ["min_order", "max_order", "pack_sizes", "price_breaks", "order_cost"];
            // A minimum or a maximum counts in whole packs.
            let is_kept =
                |term: &str| term == kept || (kept.ends_with("_order") && term == "pack_sizes");
            terms
                .into_iter()
                .filter(|term| !is_kept(term))
                .for_each(|term| supplier[term] = Value::Null);
        }
        let method = if self.request["method"] == "dp" { "dp" } else { "auto" };
        self.ask(json!({"suppliers": suppliers, "method": method, "explain": "none"}))
    }

    /// The reply without a rule, or without them all, with the recommendation as its proposal.
    pub fn ask_without_rule(&self, rule: Option<&str>) -> Value {
        let mut request = with(&self.request, json!({"proposed_quantity": self.total()}));
        if self.problem.forbidden && rule.is_none_or(|rule| rule == "forbidden") {
            request["unmet_demand"] = "backordered".into();
            request["rules"]["cycle_service_level"] = Value::Null;
        }
        match rule {
            None => request["rules"] = Value::Null,
            Some("forbidden") => {}
            Some(rule) => request["rules"][rule] = Value::Null,
        }
        recommend(&request)
    }

    /// What another request with this proposal says that it would add.
    pub fn extra_cost_of(&self, units: f64) -> f64 {
        proposals_cost(&self.ask(json!({"proposed_quantity": units})))
    }

    fn date(&self, period: usize, days_before: i64) -> Option<String> {
        let start: jiff::civil::Date = self.request["calendar"]["start"].as_str()?.parse().ok()?;
        Some((start + (7 * period as i64 - days_before).days()).to_string())
    }

    /// `None` unless it has the right date, or none without a calendar.
    pub fn period(&self, text: &str) -> Option<usize> {
        let period = text.split(' ').nth(1)?.parse().ok()?;
        let date = self.date(period, 0).map_or(String::new(), |date| format!(" ({date})"));
        (text == format!("period {period}{date}")).then_some(period)
    }

    pub fn periods(&self, text: &str) -> Option<Range<usize>> {
        if let Some(only) = self.period(text) {
            return Some(only..only + 1);
        }
        let [first, last] = [1, 3].map(|word| text.split(' ').nth(word)?.parse::<usize>().ok());
        let (first, last) = (first?, last?);
        let dates = self.date(first, 0).zip(self.date(last + 1, 1));
        let dates = dates.map_or(String::new(), |(from, to)| format!(" ({from} to {to})"));
        (text == format!("periods {first} to {last}{dates}")).then_some(first..last + 1)
    }

    pub fn window(&self) -> Range<usize> {
        let [start, end] =
            ["start", "end"].map(|edge| number(self.field(&format!("/basis/window_{edge}"))));
        start as usize..end as usize + 1
    }

    /// Whether every path has the same window, and no later order arrives in it.
    pub fn has_plain_window(&self) -> bool {
        !self.problem.suppliers.iter().any(Supplier::is_random)
            && !self.problem.window(0).is_empty()
    }

    pub fn is_window(&self, text: &str) -> bool {
        let is_known = self.has_plain_window()
            && !self.problem.common
            && self.request["horizon_end"] == "stop";
        self.periods(text) == Some(self.window())
            && (!is_known || self.window() == self.problem.window(0))
    }

    pub fn demand(&self, periods: Range<usize>) -> f64 {
        self.paths
            .iter()
            .map(|(weight, path)| weight * path[periods.clone()].iter().sum::<f64>())
            .sum()
    }

    pub fn outcome(&self, orders: &[i64]) -> Outcome {
        let problem = &self.problem;
        outcome(problem, problem.net_stock, &problem.due, orders, self.window(), &self.paths)
    }

    /// The fill rate and the chance of a shortage. Where the plain store cannot tell, they are those
    /// `stated` in the reply, which other tests simulate.
    pub fn service(&self, orders: &[i64], stated: &Value) -> (f64, f64) {
        if !self.has_plain_window() {
            return (number(&stated["fill_rate"]), 1.0 - number(&stated["cycle_service_level"]));
        }
        let found = self.outcome(orders);
        (found.fill_rate, 1.0 - found.cycle_service_level)
    }

    pub fn service_after(&self, premise: &str) -> Option<(f64, f64)> {
        match premise {
            "Without an order" => {
                Some(self.service(&self.only("", 0.0), self.field("/alternatives/0")))
            }
            "With this order" => Some(self.service(&self.orders(), self.field("/service"))),
            _ => None,
        }
    }

    pub fn wait(&self, due: &[f64], until: usize) -> Wait {
        let (problem, mut wait) =
            (&self.problem, Wait { short_by: vec![0.0; until], ..Wait::default() });
        for (weight, path) in &self.paths {
            let (mut shelf, mut was_short) = (Shelf::new(problem.net_stock), false);
            for (period, &demand) in path.iter().enumerate().take(until) {
                shelf.receive(*due.get(period).unwrap_or(&0.0));
                let sales = shelf.sell(demand, problem.backorder_share);
                was_short |= shelf.is_short(&sales);
                wait.short_by[period] += weight * f64::from(was_short);
                wait.unmet += weight * sales.unmet;
                wait.lost += weight * sales.lost;
                wait.shortage_cost +=
                    weight * (problem.shortage * sales.lost + problem.backorder * shelf.owed);
            }
            wait.net += weight * shelf.net();
        }
        wait
    }

    /// Under common selection the reply does not always show who was chosen, so any may have been.
    pub fn plans(&self) -> Vec<&[Supplier]> {
        let suppliers = &self.problem.suppliers;
        suppliers.chunks(if self.problem.common { 1 } else { suppliers.len() }).collect()
    }

    /// For each plan: the first period that a new order can help, and the wait until then.
    pub fn waits(&self) -> impl Iterator<Item = (usize, Wait)> {
        self.plans().into_iter().map(|plan| {
            let arrivals = plan.iter().map(|supplier| supplier.review.1 + supplier.quickest());
            let first = arrivals.fold(self.problem.demand.len(), usize::min);
            (first, self.wait(&self.problem.due, first))
        })
    }

    /// The name of a rule or a term, if `text` gives it with the request's value.
    pub fn rule<'a>(&self, text: &'a str) -> Option<&'a str> {
        let (name, value) = match text {
            "the ban on shortages (forbidden)" => {
                return self.problem.forbidden.then_some("forbidden");
            }
            "the service of later periods" => return self.has_floor().then_some("later_service"),
            "the pack sizes" => return Some("pack_sizes"),
            "the minimum order" => return Some("min_order"),
            "the maximum order" => return Some("max_order"),
            "the supplier's order days" => return Some("order_day"),
            _ => text.split_once(" of ")?,
        };
        let value =
            value.strip_suffix('%').map_or(parse(value), |share| Some(parse(share)? / 100.0))?;
        ((self.request["rules"][name].as_f64()? - value).abs() < 1e-9).then_some(name)
    }

    pub fn has_floor(&self) -> bool {
        let rules = self.problem.rules;
        rules.min_stock.or(rules.fill_rate).or(rules.cycle_service_level).is_some()
    }

    pub fn gives_way(&self, rule: &str) -> bool {
        find(&self.reply["warnings"], "rule", rule).is_some()
    }

    /// Whether `text` is true of the alternative of one of these kinds with this quantity.
    pub fn compares(
        &self,
        kinds: &[&str],
        id: Option<&str>,
        units: &str,
        text: &str,
    ) -> Option<bool> {
        let units = parse(units)?;
        let other = self.field("/alternatives").as_array()?.iter().find(|other| {
            kinds.iter().any(|kind| other["kind"] == *kind)
                && number(&other["quantity"]) == units
                && id.is_none_or(|id| other["supplier"] == id)
        })?;
        let id = other["supplier"].as_str().unwrap_or_default();
        let (orders, extra) = (self.only(id, units), number(&other["extra_cost"]));
        let mut text = text;
        if let Some(parts) = holes("{} (fill rate {})", text) {
            is_share(parts[1], self.service(&orders, other).0).then_some(())?;
            text = parts[0];
        }
        let costs = |money: &str| match money.split_once(' ') {
            Some((amount, "more")) => is_figure(amount, extra),
            Some((amount, "less")) => is_figure(amount, -extra),
            _ => money == "about the same" && extra.abs() < 1e-6,
        };
        if let Some(parts) = holes("would cost {}, but put {} at risk", text) {
            return Some(costs(parts[0]) && other["breaks"] == json!([self.rule(parts[1])?]));
        }
        if let Some(money) = text.strip_prefix("would cost ") {
            return Some(costs(money) && other.get("breaks").is_none());
        }
        let parts = holes("would {}break {}", text)?;
        let rules: Vec<_> =
            entries(parts[1]).into_iter().map(|rule| self.rule(rule)).collect::<Option<_>>()?;
        // Another common supplier has a window of its own.
        let is_known = self.has_plain_window() && !self.problem.common;
        let (broken, terms) = (self.outcome(&orders).broken(&self.problem), self.supplier(id));
        let is_broken = |rule: &&str| match *rule {
            "order_day" => terms.is_some_and(|terms| !terms.is_open(0)),
            "min_order" => terms.is_some_and(|terms| (units as i64) < terms.min_order),
            "max_order" => {
                terms.and_then(|terms| terms.max_order).is_some_and(|most| units as i64 > most)
            }
            "pack_sizes" => terms.is_some_and(|terms| !terms.accepts(units as i64)),
            rule => !is_known || broken.contains(&rule),
        };
        let is_shared = parts[0].is_empty() || rules.iter().all(|rule| self.gives_way(rule));
        Some(other["breaks"] == json!(rules) && rules.iter().all(is_broken) && is_shared)
    }
}

pub fn proposals_cost(reply: &Value) -> f64 {
    number(&find(&reply["explanation"]["alternatives"], "kind", "proposed").unwrap()["extra_cost"])
}
