//! The fields of a customer's order, and their validation.

use std::collections::HashSet;

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::check::Check;
use super::dates::due;
use crate::api::faults::{At, number};
use crate::api::limits;
use crate::inventory::{CustomerOrder, Item};
use crate::order::WarningCode;

/// Demand that is certain. Give `due_in` or `due_on`.
#[derive(Clone, Debug, Default, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct CustomerOrderRequest {
    /// Its number. A repeated id is refused.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(min_length = 1, max_length = 256)]
    pub id: Option<String>,
    /// Stock units still to be delivered.
    #[schema(minimum = 0, maximum = 1e9)]
    pub quantity: f64,
    /// The period in which the customer is to get it. Past due counts as due now.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(minimum = -10000, maximum = 10000)]
    pub due_in: Option<i64>,
    /// The date on which the customer is to get it, as YYYY-MM-DD. Needs `calendar`.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(format = Date)]
    pub due_on: Option<String>,
}

impl CustomerOrderRequest {
    /// An order of so many stock units. Set `due_in` or `due_on` next.
    pub fn new(quantity: f64) -> Self {
        Self { quantity, ..Self::default() }
    }
}

pub(super) fn validate(
    given: &[CustomerOrderRequest],
    at: At,
    check: &mut Check,
) -> Vec<CustomerOrder> {
    let (mut orders, mut ids) = (Vec::new(), HashSet::new());
    if !check.faults.length(at, given.len(), 0..=limits::CUSTOMER_ORDERS) {
        return orders;
    }
    for (index, order) in given.iter().enumerate() {
        let at = at.index(index);
        if let Some(id) = &order.id {
            check.faults.unique_id(at.field("id"), id, &mut ids);
        }
        let quantity = check.quantity(at.field("quantity"), order.quantity);
        let due = due(at, ("due_in", order.due_in), ("due_on", order.due_on.as_deref()), check);
        if quantity > 0.0 {
            orders.push(CustomerOrder {
                quantity,
                due_in: due.period.max(0) as usize,
                day: due.day,
            });
        }
    }
    orders
}

pub(super) fn warn_of_distant(item: &Item, check: &mut Check) {
    let orders = &item.customer_orders.orders;
    if orders.is_empty() {
        return;
    }
    let end = item.customer_orders_end();
    let steps: f64 =
        orders.iter().filter(|order| order.due_in >= end).map(|order| order.quantity).sum();
    if steps > 0.0 {
        let message = format!(
            "customer orders for {} in all are due in period {end} or later, past the forecast, and are not planned for; send a longer forecast to include them",
            number(crate::wording::tidy(item.step.units(steps)))
        );
        check.warn(WarningCode::OrderBeyondForecast, message);
    }
}
