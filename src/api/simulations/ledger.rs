//! `POST /v1/kpis`: the KPIs of a recorded ledger.

use std::collections::HashSet;

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::accounting::{periods_in_words, series, warm_up};
use super::{AccountingRequest, CoverTargetsRequest};
use crate::api::faults::{At, Faults};
use crate::api::orders::check::Check;
use crate::api::problem::Problem;
use crate::api::{json, limits};
use crate::inventory::Step;
use crate::simulation::{
    self, CoverTargets, Known, LedgerReport, Listing, Record, RecordedItem, Role, Roster,
    SimulationWarning, SimulationWarningCode,
};
use crate::stop::Stop;

/// A ledger: what happened to each item over the same periods.
#[derive(Clone, Debug, Default, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct KpisRequest {
    /// The items.
    #[schema(min_items = 1, max_items = 50000)]
    pub items: Vec<LedgerItemRequest>,
    /// Periods at the start that are not measured; default 0.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(minimum = 0, maximum = 9999)]
    pub warm_up: Option<i64>,
    /// For the items that have none of their own.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub cover_targets: Option<CoverTargetsRequest>,
}

/// One item's records. Each list has an entry for each period, in stock units up to 1e9. A list that
/// is left out takes with it the KPIs that need it.
#[derive(Clone, Debug, Default, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct LedgerItemRequest {
    /// Unique among the items.
    #[schema(min_length = 1, max_length = 256)]
    pub id: String,
    /// Items of one group get KPIs together.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(min_length = 1, max_length = 256)]
    pub group: Option<String>,
    /// Units handed to customers, less returns.
    #[schema(min_items = 1, max_items = 10000)]
    pub sales: Vec<f64>,
    /// Stock units before the first period. Without it, that period is not checked.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(minimum = -1e9, maximum = 1e9)]
    pub opening_stock: Option<f64>,
    /// Units in stock at the period's end. Negative counts are measured as 0.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[serde(default, deserialize_with = "crate::api::lists::unless_empty")]
    #[schema(max_items = 10000)]
    pub closing_stock: Option<Vec<f64>>,
    /// Units delivered; default what sales and stock imply.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[serde(default, deserialize_with = "crate::api::lists::unless_empty")]
    #[schema(max_items = 10000)]
    pub receipts: Option<Vec<f64>>,
    /// Units ordered.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[serde(default, deserialize_with = "crate::api::lists::unless_empty")]
    #[schema(max_items = 10000)]
    pub orders: Option<Vec<f64>>,
    /// Units thrown away or stolen; default none.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[serde(default, deserialize_with = "crate::api::lists::unless_empty")]
    #[schema(max_items = 10000)]
    pub written_off: Option<Vec<f64>>,
    /// Units asked for, if that was recorded.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[serde(default, deserialize_with = "crate::api::lists::unless_empty")]
    #[schema(max_items = 10000)]
    pub demand: Option<Vec<f64>>,
    /// Stock units owed to customers before the first period; default 0.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(minimum = 0, maximum = 1e9)]
    pub opening_backorders: Option<f64>,
    /// Units owed to customers at the period's end; default none.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[serde(default, deserialize_with = "crate::api::lists::unless_empty")]
    #[schema(max_items = 10000)]
    pub backorders: Option<Vec<f64>>,
    /// Whether a customer went without. It gives the alpha service level where demand is not known.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[serde(default, deserialize_with = "crate::api::lists::unless_empty")]
    #[schema(max_items = 10000)]
    pub had_shortage: Option<Vec<bool>>,
    /// For the value chain profitability.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub costs: Option<LedgerCostsRequest>,
    /// Prices for the financial KPIs.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub accounting: Option<AccountingRequest>,
    /// For the inventory quality ratio.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub cover_targets: Option<CoverTargetsRequest>,
}

/// Money, in any one currency.
#[derive(Clone, Debug, Default, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct LedgerCostsRequest {
    /// Per stock unit of closing stock per period; default 0.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(minimum = 0, maximum = 1e12)]
    pub holding: Option<f64>,
    /// Per period with an order or, without `orders`, with a receipt; default 0.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(minimum = 0, maximum = 1e12)]
    pub order_cost: Option<f64>,
}

/// Answers the JSON of a [`KpisRequest`].
pub fn kpis(body: &[u8], stop: &Stop) -> Result<LedgerReport, Problem> {
    report(json::read(body, KpisRequest::validate)?, stop)
}

fn report(
    (items, roster): (Vec<RecordedItem>, Roster),
    stop: &Stop,
) -> Result<LedgerReport, Problem> {
    let ids = roster.listings.iter().map(|listing| listing.id.as_deref().unwrap_or_default());
    let warnings = items.iter().zip(ids).flat_map(|(item, id)| doubts(&item.record, id)).collect();
    Ok(simulation::measure(&items, &roster, warnings, stop)?)
}

impl KpisRequest {
    /// A ledger of these items.
    pub fn new(items: Vec<LedgerItemRequest>) -> Self {
        Self { items, ..Self::default() }
    }

    /// Validates the request and answers it.
    pub fn measure(self, stop: &Stop) -> Result<LedgerReport, Problem> {
        report(Faults::gather(|faults| self.validate(faults))?, stop)
    }

    fn validate(self, faults: &mut Faults) -> Option<(Vec<RecordedItem>, Roster)> {
        let at = At::Root.field("items");
        let first = at.index(0);
        let periods = self.items.first().map_or(0, |item| item.sales.len());
        if !(faults.length(at, self.items.len(), 1..=limits::LEDGER_ITEMS)
            && faults.length(first.field("sales"), periods, 1..=limits::SIMULATED_PERIODS))
        {
            return None;
        }
        let warm_up = warm_up(self.warm_up, periods, faults);
        let cover =
            self.cover_targets.map(|cover| cover.validate(At::Root.field("cover_targets"), faults));
        let mut ids = HashSet::new();
        for (index, item) in self.items.iter().enumerate() {
            faults.unique_id(at.index(index).field("id"), &item.id, &mut ids);
        }
        let check = &mut Check::new(faults, Step::ONE, None);
        let (items, listings) = (self.items.into_iter().enumerate())
            .map(|(index, item)| item.validate(at.index(index), periods, cover, check))
            .unzip();
        Some((items, Roster::new(listings, periods, warm_up)))
    }
}

impl LedgerItemRequest {
    /// An item of which only the sales are known so far.
    pub fn new(id: impl Into<String>, sales: Vec<f64>) -> Self {
        Self { id: id.into(), sales, ..Self::default() }
    }

    fn validate(
        self,
        at: At,
        periods: usize,
        cover: Option<CoverTargets>,
        check: &mut Check,
    ) -> (RecordedItem, Listing) {
        self.check_records(at, periods, check);
        let own =
            |cover: CoverTargetsRequest| cover.validate(at.field("cover_targets"), check.faults);
        let cover = self.cover_targets.map(own).or(cover);
        let (accounting, known) = self.accounting.unwrap_or_default().validate(
            at.field("accounting"),
            None,
            cover,
            check,
        );
        let (costs, at_costs) = (self.costs.unwrap_or_default(), at.field("costs"));
        let holding = check.money(at_costs.field("holding"), costs.holding);
        let order_cost = check.money(at_costs.field("order_cost"), costs.order_cost);
        let (stock, demand, orders) =
            (self.closing_stock.is_some(), self.demand.is_some(), self.orders.is_some());
        let receipts = self.receipts.is_some() || (stock && self.opening_stock.is_some());
        let bases = [
            (holding, stock),
            (order_cost, orders || receipts),
            (accounting.transport_cost, receipts),
            (accounting.shortage_penalty, demand),
        ];
        let known = Known {
            stock,
            demand,
            orders,
            shortages: demand || self.had_shortage.is_some(),
            cost_records: bases.iter().all(|&(cost, is_recorded)| cost == 0.0 || is_recorded),
            ..known
        };
        let record = Record {
            sales: self.sales,
            opening_stock: self.opening_stock,
            closing_stock: self.closing_stock,
            receipts: self.receipts,
            orders: self.orders,
            written_off: self.written_off,
            demand: self.demand,
            opening_backorders: self.opening_backorders.unwrap_or(0.0),
            backorders: self.backorders,
            had_shortage: self.had_shortage,
        };
        let listing =
            Listing { id: Some(self.id), group: self.group, accounting, known, role: Role::Alone };
        (RecordedItem { record, holding, order_cost }, listing)
    }

    fn check_records(&self, at: At, periods: usize, check: &mut Check) {
        if let Some(group) = &self.group {
            check.faults.id(at.field("group"), group);
        }
        let lists = [
            ("sales", Some(&self.sales), true),
            ("closing_stock", self.closing_stock.as_ref(), true),
            ("receipts", self.receipts.as_ref(), false),
            ("orders", self.orders.as_ref(), false),
            ("written_off", self.written_off.as_ref(), false),
            ("demand", self.demand.as_ref(), false),
            ("backorders", self.backorders.as_ref(), false),
        ];
        for (name, list, signed) in lists {
            if let Some(list) = list {
                series(at.field(name), list, periods, signed, check);
            }
        }
        if let Some(flags) = &self.had_shortage {
            check.same_length(at.field("had_shortage"), flags.len(), periods, "period");
        }
        let (opening, largest) = (self.opening_stock.unwrap_or(0.0), limits::QUANTITY);
        check.faults.range(at.field("opening_stock"), opening, -largest..=largest);
        check.quantity(at.field("opening_backorders"), self.opening_backorders.unwrap_or(0.0));
    }
}

/// What looks wrong in an item's records.
fn doubts(record: &Record, id: &str) -> Vec<SimulationWarning> {
    let periods = |test: &dyn Fn(usize) -> bool| {
        periods_in_words((0..record.sales.len()).filter(|&period| test(period)))
    };
    let is_negative = |t: usize| record.closing_stock.as_ref().is_some_and(|stock| stock[t] < 0.0);
    let is_oversold = |t: usize| {
        let most = |demand: &Vec<f64>| demand[t] + record.owed_before(t) + Record::ROUNDING;
        record.demand.as_ref().is_some_and(|demand| record.sales[t] > most(demand))
    };
    let found = [
        periods(&is_negative).map(|when| {
            let message = format!("closing_stock is negative in {when}, which is measured as 0");
            (SimulationWarningCode::NegativeStock, message)
        }),
        periods(&|t| record.movements(t).1 != 0.0).map(|when| {
            let message = format!("stock does not add up in {when}; see discrepancies");
            (SimulationWarningCode::StockDiscrepancy, message)
        }),
        periods(&is_oversold).map(|when| {
            let message = format!(
                "sales are above demand in {when}; if customers were waiting, send backorders"
            );
            (SimulationWarningCode::SalesAboveDemand, message)
        }),
    ];
    let warning = |(code, message)| SimulationWarning::new(code, message).of_item(id);
    found.into_iter().flatten().map(warning).collect()
}
