//! Validates stock and open orders.

use std::collections::HashSet;

use super::check::Check;
use super::dates::{Due, due};
use super::{Overdue, StockRequest};
use crate::api::faults::{At, number};
use crate::api::limits;

use crate::inventory::{OpenOrder, Stock};
use crate::order::WarningCode;

/// More open orders or lots than this are counted in a warning, not named.
const MOST_NAMED: usize = 5;

impl StockRequest {
    /// `periods` is the forecast's length.
    pub(super) fn validate(&self, at: At, periods: Option<usize>, check: &mut Check) -> Stock {
        let is_counted = check.faults.range(
            at.field("on_hand"),
            self.on_hand,
            -check.largest()..=check.largest(),
        );
        if self.on_hand < 0.0 {
            check.warn(WarningCode::NegativeStock, format!("on_hand is {}, which is read as 0; if customers are waiting, send stock.backorders", number(self.on_hand)));
        }
        let mut stock = Stock {
            on_hand: if is_counted { check.step.steps(self.on_hand.max(0.0)) } else { 0.0 },
            backorders: check.quantity(at.field("backorders"), self.backorders.unwrap_or(0.0)),
            open_orders: Vec::new(),
            lots: Vec::new(),
        };
        self.validate_lots(at, &mut stock, check);
        let (orders, at) =
            (self.open_orders.as_deref().unwrap_or_default(), at.field("open_orders"));
        if orders.is_empty() || !check.faults.length(at, orders.len(), 0..=limits::OPEN_ORDERS) {
            return stock;
        }
        let is_ignored = self.overdue == Some(Overdue::Ignore);
        let (mut ids, mut overdue, mut distant) = (HashSet::new(), Vec::new(), Vec::new());
        let mut expired = Vec::new();
        for (index, order) in orders.iter().enumerate() {
            let at = at.index(index);
            if let Some(id) = &order.id {
                check.faults.unique_id(at.field("id"), id, &mut ids);
            }
            let quantity = check.quantity(at.field("quantity"), order.quantity);
            let Due { period: arrival, day } = due(
                at,
                ("arrives_in", order.arrives_in),
                ("arrives_on", order.arrives_on.as_deref()),
                check,
            );
            let name = || order.id.clone().unwrap_or_else(|| format!("open_orders[{index}]"));
            let Ok(expiry) = order.expiry(at, Due { period: arrival, day }, check) else {
                expired.push(name());
                continue;
            };
            if arrival < 0 {
                overdue.push(name());
            } else if periods.is_some_and(|periods| arrival >= periods as i64) {
                distant.push(name());
            }
            if quantity > 0.0 && !(arrival < 0 && is_ignored) {
                stock.open_orders.push(OpenOrder {
                    id: order.id.clone(),
                    quantity,
                    arrives_in: arrival.max(0) as usize,
                    day,
                    expiry,
                });
            }
        }
        if !expired.is_empty() {
            let message =
                format!("expired before they arrive, and so not counted: {}", named(&expired));
            check.warn(WarningCode::ExpiredStock, message);
        }
        if !overdue.is_empty() {
            let assumption = if is_ignored {
                "not counted, as stock.overdue is ignore"
            } else {
                "expected in period 0; set stock.overdue to ignore to leave such orders out"
            };
            check.warn(
                WarningCode::OverdueOrder,
                format!("overdue: {}; {assumption}", named(&overdue)),
            );
        }
        if !distant.is_empty() {
            check.warn(
                WarningCode::OrderBeyondForecast,
                format!(
                    "due after the forecast's last period, and so serving none of its demand: {}",
                    named(&distant)
                ),
            );
        }
        stock
    }
}

pub(super) fn named(names: &[String]) -> String {
    match names.split_at_checked(MOST_NAMED) {
        Some((first, rest)) if !rest.is_empty() => {
            format!("{} and {} more", first.join(", "), rest.len())
        }
        _ => names.join(", "),
    }
}
