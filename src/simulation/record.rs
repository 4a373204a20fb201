//! A recorded ledger: whether it adds up, and its KPIs.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::accounts::{BLANK_LINE, Charges, Entry, Flat};
use super::score::{Scope, Score};
use super::scorecard::{Page, Roster, Scorecard};
use super::statistics::Reach;
use super::{Kpis, SimulationWarning};
use crate::stop::{Stop, Stopped};
use crate::wording::tidy;

const MOST_DISCREPANCIES: usize = 10_000;

/// The KPIs of a recorded ledger.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct LedgerReport {
    /// Of all items together.
    pub kpis: Kpis,
    /// One for each `group`, in order of first mention.
    pub groups: Vec<LedgerKpis>,
    /// One for each item, in the request's order.
    pub items: Vec<LedgerKpis>,
    /// The first 10,000 periods whose stock does not add up. The KPIs use the stock as recorded.
    pub discrepancies: Vec<Discrepancy>,
    /// How many there are in all.
    pub discrepancy_count: u64,
    /// What was assumed about the input.
    pub warnings: Vec<SimulationWarning>,
}

/// The KPIs of an item or a group.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct LedgerKpis {
    /// The item's id or the group's name.
    pub id: String,
    /// Its KPIs.
    pub kpis: Kpis,
}

/// A period whose closing stock is not the opening stock plus receipts, less sales and write-offs.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct Discrepancy {
    /// The item's id.
    pub item: String,
    /// Counted from 0.
    pub period: u32,
    /// The closing stock that the movements give, in stock units. Without `receipts`, the least.
    pub expected_stock: f64,
    /// The closing stock in the ledger.
    pub recorded_stock: f64,
}

/// One item's books, in stock units. All lists are as long as `sales`.
#[derive(Clone, Debug, Default)]
pub(crate) struct Record {
    pub sales: Vec<f64>,
    pub opening_stock: Option<f64>,
    pub closing_stock: Option<Vec<f64>>,
    pub receipts: Option<Vec<f64>>,
    pub orders: Option<Vec<f64>>,
    pub written_off: Option<Vec<f64>>,
    pub demand: Option<Vec<f64>>,
    pub opening_backorders: f64,
    pub backorders: Option<Vec<f64>>,
    pub had_shortage: Option<Vec<bool>>,
}

pub(crate) struct RecordedItem {
    pub record: Record,
    pub holding: f64,
    pub order_cost: f64,
}

fn at(list: &Option<Vec<f64>>, period: usize) -> f64 {
    list.as_ref().map_or(0.0, |list| list[period])
}

impl Record {
    /// Half the smallest quantity step: less is rounding in an export.
    pub const ROUNDING: f64 = 5e-7;

    pub fn owed_before(&self, period: usize) -> f64 {
        period.checked_sub(1).map_or(self.opening_backorders, |t| at(&self.backorders, t))
    }

    /// The period's receipts, which the stock implies if they were not recorded, and the stock that
    /// appeared (above 0) or vanished without a record.
    pub fn movements(&self, period: usize) -> (f64, f64) {
        let (given, closing) = (at(&self.receipts, period), self.closing_stock.as_ref());
        let opening = match period {
            0 => self.opening_stock,
            _ => closing.map(|closing| closing[period - 1]),
        };
        let Some((opening, closing)) = opening.zip(closing) else { return (given, 0.0) };
        let (closing, out) = (closing[period], self.sales[period] + at(&self.written_off, period));
        let gap = closing - (opening + given - out);
        match gap {
            _ if gap.abs() <= Self::ROUNDING + 1e-12 * (opening.abs() + given + out.abs()) => {
                (given, 0.0)
            }
            0.0.. if self.receipts.is_none() => (gap, 0.0),
            _ => (given, gap),
        }
    }
}

impl RecordedItem {
    fn entry(&self, period: usize) -> Entry {
        let record = &self.record;
        let (sales, written_off) = (record.sales[period], at(&record.written_off, period));
        let (on_hand, received) =
            (at(&record.closing_stock, period).max(0.0), record.movements(period).0);
        // Customers who were waiting are served first.
        let fresh_sales = (sales - record.owed_before(period)).max(0.0);
        let (demand, backorders) = (at(&record.demand, period), at(&record.backorders, period));
        let unmet = (demand - fresh_sales).max(0.0);
        let is_short = (record.had_shortage.as_ref())
            .map_or(unmet + backorders > Record::ROUNDING, |flags| flags[period]);
        let ordered = at(&record.orders, period);
        let is_order = if record.orders.is_some() { ordered > 0.0 } else { received > 0.0 };
        Entry {
            demand,
            sales,
            unmet,
            on_hand,
            backorders,
            ordered,
            received,
            written_off,
            short: f64::from(is_short),
            available: f64::from(on_hand + fresh_sales + written_off > Record::ROUNDING),
            charges: Charges {
                ordering: f64::from(is_order) * self.order_cost,
                holding: self.holding * on_hand,
                ..Charges::default()
            },
            ..Entry::default()
        }
    }
}

pub(crate) fn measure(
    items: &[RecordedItem],
    roster: &Roster,
    warnings: Vec<SimulationWarning>,
    stop: &Stop,
) -> Result<LedgerReport, Stopped> {
    let mut card = Scorecard::new(roster, 1, 0);
    for &index in &roster.order {
        stop.check()?;
        let item = &items[index];
        let demand = item.record.demand.as_ref().unwrap_or(&item.record.sales);
        let mut page = Page::new(roster, &[index], |_| demand);
        let mut lines = vec![BLANK_LINE; roster.periods];
        lines.iter_mut().enumerate().for_each(|(period, line)| item.entry(period).write(line));
        page.enter(0, 0, &mut lines, None);
        card.add(&[index], vec![page]);
    }
    let id = |item: usize| roster.listings[item].id.clone().unwrap_or_default();
    let gaps = items.iter().enumerate().flat_map(|(index, item)| {
        (0..roster.periods).map(move |period| (index, period, item.record.movements(period).1))
    });
    let gaps = gaps.filter(|(.., gap)| *gap != 0.0);
    let discrepancy = |(index, period, gap): (usize, usize, f64)| {
        let recorded_stock = at(&items[index].record.closing_stock, period);
        let expected_stock = tidy(recorded_stock - gap);
        Discrepancy { item: id(index), period: period as u32, expected_stock, recorded_stock }
    };
    let kpis = |scores: &[Score], scope: &Scope| scores[0].kpis(scope, Reach(None));
    Ok(LedgerReport {
        kpis: kpis(&card.overall, &roster.overall),
        groups: (roster.groups.iter().zip(&card.groups))
            .map(|((name, scope), scores)| LedgerKpis {
                id: name.clone(),
                kpis: kpis(scores, scope),
            })
            .collect(),
        items: (card.items.iter().enumerate())
            .map(|(item, scores)| LedgerKpis {
                id: id(item),
                kpis: kpis(scores, &roster.scope_of(item)),
            })
            .collect(),
        discrepancy_count: gaps.clone().count() as u64,
        discrepancies: gaps.take(MOST_DISCREPANCIES).map(discrepancy).collect(),
        warnings,
    })
}
