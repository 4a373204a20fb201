//! An item's stock, suppliers and costs in the API's terms, from those that a planner has.

use jiff::ToSpan;

use super::{Item, ItemRow, Items};
use crate::api::limits;
use crate::api::orders::{OpenOrderRequest, SupplierRequest};
use crate::tables::demand::{Timeline, length_name};
use crate::tables::fields::{Line, build};
use crate::tables::table::Reading;
use crate::wording::{counted, figure, percent, tidy};
use crate::{PeriodLength, UnmetDemand};

/// Above this, a yearly rate is surely a percentage without its sign.
const HIGHEST_HOLDING_RATE: f64 = 2.0;

pub const NO_DATES: &str =
    "the demand has no dates to count days in; pass --start DATE and --period";

/// An item's row with all but its demand filled in, and what was assumed on the way.
pub struct Terms {
    pub row: ItemRow,
    pub undated: Option<String>,
    holding: Option<String>,
    shortage: Option<String>,
    waste: Option<String>,
    pub unaged: Option<String>,
}

impl Items {
    pub(super) fn terms(&self, item: &Item) -> Result<Terms, String> {
        if let Some(fault) = &item.fault {
            return Err(fault.clone());
        }
        let first = &self.lines.all[item.lines[0]];
        let mut row = self.lines.build(first)?;
        row.order.id = Some(item.id.clone());
        let suppliers = item.lines.iter().map(|&line| self.supplier(item, &self.lines.all[line]));
        let suppliers: Vec<_> = suppliers.collect::<Result<_, _>>()?;
        let undated = self.add_open_orders(item, &mut row, &suppliers[0])?;
        self.add_customer_orders(item, &mut row)?;
        let prices = suppliers.iter().filter_map(|supplier| supplier.unit_price);
        let unit_cost = row.extra.accounting.as_ref().and_then(|accounting| accounting.unit_cost);
        let price = prices.reduce(f64::min).or(unit_cost);
        row.order.suppliers = Some(suppliers);
        let holding = self.derive_holding(item, &mut row, price)?;
        let sells = !item.is_warehouse() || self.fit_warehouse(item, &mut row);
        let shortage = if sells { self.derive_shortage(first, &mut row, price)? } else { None };
        let (mut waste, mut unaged) = (None, None);
        if item.is_warehouse() {
            unaged = self.stop_ageing(item, &mut row);
        } else {
            waste = self.add_shelf_life(item, &mut row)?;
            self.add_lots(item, &mut row)?;
        }
        Ok(Terms { row, undated, holding, shortage, waste, unaged })
    }

    /// Says each kind of assumption once, with the first item that it was made for.
    pub(super) fn note_assumptions(&self, reading: &Reading) {
        let mut kinds: [(usize, String); 5] = Default::default();
        for item in &self.all {
            let Ok(terms) = self.terms(item) else { continue };
            let texts = [terms.undated, terms.holding, terms.shortage, terms.waste, terms.unaged];
            for ((count, first), text) in kinds.iter_mut().zip(texts) {
                if let (Some(text), 0) = (&text, *count) {
                    *first = format!("{}: {text}", item.id);
                }
                *count += usize::from(text.is_some());
            }
        }
        for (count, first) in kinds.into_iter().filter(|(count, _)| *count > 0) {
            reading.note(format_args!("{first} ({} in all)", counted(count, "item")));
        }
    }

    /// The item's suppliers, as far as its rows could be read.
    pub fn suppliers(&self, at: usize) -> Vec<SupplierRequest> {
        let lines = self.all[at].lines.iter().map(|&line| &self.lines.all[line]);
        lines
            .map(|line| {
                self.supplier(&self.all[at], line).unwrap_or_else(|_| self.row_of(line).supplier)
            })
            .collect()
    }

    pub(super) fn row_of(&self, line: &Line<ItemRow>) -> ItemRow {
        // A row's own lead time or shelf life, in any form, replaces the flag's in the others.
        let has_own = |stem: &str| line.cells.iter().any(|cell| cell.0.name().starts_with(stem));
        let replaced: Vec<_> =
            ["lead_time", "shelf_life"].into_iter().filter(|stem| has_own(stem)).collect();
        let is_kept = |name: &str| !replaced.iter().any(|stem| name.starts_with(stem));
        let defaults = self.lines.wanted.defaults.iter().filter(|(field, _)| is_kept(field.name()));
        build(defaults.chain(&line.cells))
    }

    fn supplier(&self, item: &Item, line: &Line<ItemRow>) -> Result<SupplierRequest, String> {
        let ItemRow { mut supplier, erp, .. } = self.row_of(line);
        let days =
            erp.lead_time_days.or(erp.lead_time_weeks.map(|weeks| (weeks * 7.0).ceil() as i64));
        let is_given = supplier.lead_time.is_some() || supplier.lead_time_probabilities.is_some();
        let Some(days) = days.filter(|_| !is_given) else { return Ok(supplier) };
        let name = if erp.lead_time_days.is_some() { "lead_time_days" } else { "lead_time_weeks" };
        let refuse = |why: &str| {
            Err(format!("{}: {why}", self.lines.place(line, &format!("/supplier/{name}"))))
        };
        let Timeline { calendar, length, .. } = self.demand_of(item).timeline();
        match length {
            _ if days < 0 => return refuse("a lead time cannot be below 0; correct it"),
            Some(PeriodLength::Week) if days % 7 == 0 => supplier.lead_time = Some(days / 7),
            Some(PeriodLength::Day)
                if supplier.working_weekdays.is_none() && supplier.closed_dates.is_none() =>
            {
                supplier.lead_time = Some(days);
            }
            _ if calendar.is_some() => supplier.lead_time_days = Some(days),
            _ => return refuse(NO_DATES),
        }
        Ok(supplier)
    }

    /// `on_order` and `in_transit` are totals: what the dated orders leave of them has no date.
    fn add_open_orders(
        &self,
        item: &Item,
        row: &mut ItemRow,
        supplier: &SupplierRequest,
    ) -> Result<Option<String>, String> {
        let listed =
            item.open_orders.iter().map(|&at| self.open_orders.build(&self.open_orders.all[at]));
        let due = self.due_units(item).map(|(at, quantity)| {
            Ok(OpenOrderRequest {
                arrives_in: Some(self.due[at]),
                ..OpenOrderRequest::new(quantity)
            })
        });
        let mut orders: Vec<_> = listed.chain(due).collect::<Result<_, _>>()?;
        let place =
            |name: &str| self.lines.place(&self.lines.all[item.lines[0]], &format!("/erp/{name}"));
        let (ordered, shipped) =
            (row.erp.on_order.unwrap_or(0.0), row.erp.in_transit.unwrap_or(0.0));
        for (name, units) in [("on_order", ordered), ("in_transit", shipped)] {
            if !(0.0..=limits::QUANTITY).contains(&units) {
                return Err(format!(
                    "{}: {name} must be from 0 to {:e}; correct it",
                    place(name),
                    limits::QUANTITY
                ));
            }
        }
        let total = match row.erp.on_order_includes_transit {
            Some(true) => ordered.max(shipped),
            // More in transit than on order cannot be part of it.
            None if shipped > 0.0 && ordered >= shipped => {
                return Err(format!(
                    "{}: these units may be part of those on order, or come on top; pass --on-order-includes-transit yes or no",
                    place("in_transit")
                ));
            }
            _ => ordered + shipped,
        };
        let rest = tidy(total) - tidy(orders.iter().map(|order| order.quantity).sum());
        if rest > 0.0 {
            orders.push(OpenOrderRequest::new(tidy(rest)));
        }
        let (timeline, mut undated) = (self.demand_of(item).timeline(), None);
        for order in orders
            .iter_mut()
            .filter(|order| order.arrives_in.is_none() && order.arrives_on.is_none())
        {
            let (units, _) = undated.take().unwrap_or((0.0, String::new()));
            undated =
                Some((units + order.quantity, date_with_lead_time(order, supplier, timeline)));
        }
        row.order.stock.open_orders = Some(orders);
        Ok(undated.map(|(units, when)| {
            format!("{} on order without a date, taken to arrive with the lead time ({when}); give arrives_on in --open-orders", tidy(units))
        }))
    }

    fn derive_holding(
        &self,
        item: &Item,
        row: &mut ItemRow,
        price: Option<f64>,
    ) -> Result<Option<String>, String> {
        let line = &self.lines.all[item.lines[0]];
        let is_given = line.get("holding").is_some()
            || self.lines.wanted.has_default("holding") && line.get("holding_rate").is_none();
        let Some(rate) = row.erp.holding_rate.filter(|_| !is_given) else { return Ok(None) };
        let refuse = |why: &str| format!("{}: {why}", self.lines.place(line, "/erp/holding_rate"));
        if !(0.0..=HIGHEST_HOLDING_RATE).contains(&rate) {
            return Err(refuse(
                "holding_rate is a share of the price for a year; write it as 25% or 0.25",
            ));
        }
        let price = price.filter(|&price| price > 0.0).ok_or_else(|| {
            refuse("holding_rate needs a unit_price above 0; give that, or holding")
        })?;
        let length = self.demand_of(item).timeline().length;
        let length = length
            .ok_or_else(|| refuse("holding_rate needs the length of a period; pass --period"))?;
        let periods_a_year = match length {
            PeriodLength::Day => 365.0,
            PeriodLength::Week => 52.0,
            PeriodLength::Month => 12.0,
        };
        row.order.costs.holding = tidy(rate * price / periods_a_year);
        let (holding, length) = (figure(row.order.costs.holding), length_name(length));
        Ok(Some(format!(
            "holding is taken as {} a year of the price {price}, which is {holding} a {length}",
            percent(rate)
        )))
    }

    fn derive_shortage(
        &self,
        line: &Line<ItemRow>,
        row: &mut ItemRow,
        price: Option<f64>,
    ) -> Result<Option<String>, String> {
        let ItemRow { order, extra, .. } = row;
        let has_target = order.rules.as_ref().is_some_and(|rules| {
            rules.fill_rate.or(rules.average_fill_rate).or(rules.cycle_service_level).is_some()
        });
        let is_needed = order.costs.shortage.is_none()
            && !has_target
            && order.unmet_demand != UnmetDemand::Forbidden;
        let selling = extra.accounting.as_ref().and_then(|accounting| accounting.selling_price);
        let Some(selling) = selling.filter(|_| is_needed) else { return Ok(None) };
        let place = self.lines.place(line, "/extra/accounting/selling_price");
        let Some(price) = price.filter(|&price| price < selling) else {
            return Err(format!(
                "{place}: the margin stands for shortage, and needs a unit_price below selling_price; give that, or shortage or fill_rate"
            ));
        };
        order.costs.shortage = Some(tidy(selling - price));
        let each = if order.unmet_demand == UnmetDemand::Backordered {
            "for each period that a unit is owed"
        } else {
            "for each unit short"
        };
        Ok(Some(format!("shortage is taken as the margin, {selling} less {price}, {each}")))
    }
}

/// Has the order arrive as one placed now would, and says when that is.
fn date_with_lead_time(
    order: &mut OpenOrderRequest,
    supplier: &SupplierRequest,
    timeline: &Timeline,
) -> String {
    if let (Some(days), Some(calendar)) = (supplier.lead_time_days, timeline.calendar) {
        let date = calendar.start.saturating_add(days.min(366 * limits::LEAD_TIME).days());
        return order.arrives_on.insert(date.to_string()).clone();
    }
    let median = |chances: &Vec<f64>| {
        let mut passed = 0.0;
        chances
            .iter()
            .take_while(|&chance| {
                passed += chance;
                passed < 0.5
            })
            .count() as i64
    };
    let period = supplier.lead_time.or(supplier.lead_time_probabilities.as_ref().map(median));
    // A lead time past the limit is refused in its own cell.
    let period = period.unwrap_or(0).clamp(0, limits::LEAD_TIME);
    order.arrives_in = Some(period);
    timeline.name(period)
}
