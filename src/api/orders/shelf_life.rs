//! The fields of goods that expire, and their validation.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::check::Check;
use super::dates::{Due, due};
use super::stock::named;
use super::{OpenOrderRequest, OrderRequest, StockRequest};
use crate::api::faults::{At, number};
use crate::api::limits;
use crate::inventory::{
    Costs, Expiry, Life, PeriodLength, Served, ShelfLife, Stock, StockLot, Supplier,
};
use crate::order::WarningCode;
use crate::wording::tidy;

/// How long a delivery can be sold, and which units customers take. Give `periods` or `days`.
#[derive(Clone, Debug, Default, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct ShelfLifeRequest {
    /// The periods in which a unit can be sold, counting the one in which it arrives.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(minimum = 1, maximum = 2000)]
    pub periods: Option<i64>,
    /// Instead of `periods`: the same in calendar days. Needs a `calendar`.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(minimum = 1, maximum = 4000)]
    pub days: Option<i64>,
    /// The chance, from 0 (default) to 1, that a unit of demand takes the newest stock and not the oldest.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(minimum = 0, maximum = 1)]
    pub newest_first_share: Option<f64>,
}

/// The life that one supplier's deliveries have. Give `periods` or `days`.
#[derive(Clone, Debug, Default, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct SupplierShelfLifeRequest {
    /// The periods in which a unit can be sold, counting the one in which it arrives.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(minimum = 1, maximum = 2000)]
    pub periods: Option<i64>,
    /// Instead of `periods`: the same in calendar days. Needs a `calendar`.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(minimum = 1, maximum = 4000)]
    pub days: Option<i64>,
}

/// A part of the stock on hand. Give `expires_in` or `expires_on`.
#[derive(Clone, Debug, Default, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct LotRequest {
    /// Stock units.
    #[schema(minimum = 0, maximum = 1e9)]
    pub quantity: f64,
    /// The last period in which it sells; below 0 if it has expired.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(minimum = -10000, maximum = 10000)]
    pub expires_in: Option<i64>,
    /// The last day on which it sells, as YYYY-MM-DD. Needs `calendar`.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(format = Date)]
    pub expires_on: Option<String>,
}

impl LotRequest {
    /// A lot of so many stock units. Set `expires_in` or `expires_on` next.
    pub fn new(quantity: f64) -> Self {
        Self { quantity, ..Self::default() }
    }
}

impl SupplierShelfLifeRequest {
    pub(super) fn validate(&self, at: At, check: &mut Check) -> Life {
        life(at, self.periods, self.days, check)
    }
}

fn life(at: At, periods: Option<i64>, days: Option<i64>, check: &mut Check) -> Life {
    let (at_periods, at_days) = (at.field("periods"), at.field("days"));
    match (periods, days, check.calendar) {
        (Some(_), Some(_), _) => check.conflict(at_days, "days and periods are both given; keep one"),
        (None, None, _) => check.missing(at_periods, "periods is missing; send how many periods a delivery can be sold, or days with a calendar"),
        (Some(0), ..) => check.conflict(at_periods, "periods is 0, so nothing could be sold; send 1 for goods that sell only in the period in which they arrive, or leave shelf_life out for goods that keep"),
        (_, Some(0), _) => check.conflict(at_days, "days is 0, so nothing could be sold; send 1 for goods that sell only on the day on which they arrive, or leave shelf_life out for goods that keep"),
        (None, Some(_), None) => check.conflict(at_days, "days needs calendar; send calendar, or use periods"),
        (Some(periods), ..) if check.faults.whole(at_periods, periods, 1..=limits::SHELF_LIFE) => return Life::Periods(periods as usize),
        (None, Some(days), Some(Some(calendar))) if check.faults.whole(at_days, days, 1..=limits::SHELF_LIFE_DAYS) => {
            let is_daily = calendar.period == PeriodLength::Day;
            return if is_daily { Life::Periods(days as usize) } else { Life::Days(days as usize) };
        }
        _ => {}
    }
    Life::Periods(1)
}

/// `None` if it has passed.
fn expiry(at: At, period: Option<i64>, date: Option<&str>, check: &mut Check) -> Option<Expiry> {
    let Due { period, day } = due(at, ("expires_in", period), ("expires_on", date), check);
    let period = usize::try_from(period).ok()?;
    let calendar = check.calendar.flatten().filter(|_| date.is_some());
    let is_inside =
        calendar.is_some_and(|own| own.first_day(period) + day + 1 < own.first_day(period + 1));
    Some(Expiry { period, day: is_inside.then_some(day) })
}

/// An open order that expires before it arrives.
pub(super) struct Expired;

impl OpenOrderRequest {
    pub(super) fn expiry(
        &self,
        at: At,
        arrival: Due,
        check: &mut Check,
    ) -> Result<Option<Expiry>, Expired> {
        if self.expires_in.is_none() && self.expires_on.is_none() {
            return Ok(None);
        }
        let arrival = (arrival.period.max(0) as usize, arrival.day);
        let is_in_time =
            |expiry: &Expiry| (expiry.period, expiry.day.unwrap_or(usize::MAX)) >= arrival;
        let expiry = expiry(at, self.expires_in, self.expires_on.as_deref(), check);
        expiry.filter(is_in_time).map(Some).ok_or(Expired)
    }
}

impl StockRequest {
    /// Gives `stock` its lots, and takes those that have expired off what is on hand.
    pub(super) fn validate_lots(&self, at: At, stock: &mut Stock, check: &mut Check) {
        let (lots, at_lots) = (self.lots.as_deref().unwrap_or_default(), at.field("lots"));
        if lots.is_empty() || !check.faults.length(at_lots, lots.len(), 0..=limits::LOTS) {
            return;
        }
        let (mut total, mut gone, mut expired) = (0.0, 0.0, Vec::new());
        for (index, lot) in lots.iter().enumerate() {
            let at = at_lots.index(index);
            let quantity = check.quantity(at.field("quantity"), lot.quantity);
            total += quantity;
            match expiry(at, lot.expires_in, lot.expires_on.as_deref(), check) {
                _ if quantity == 0.0 => {}
                Some(expiry) => stock.lots.push(StockLot { quantity, expiry }),
                None => {
                    gone += quantity;
                    expired.push(format!("lots[{index}]"));
                }
            }
        }
        let units = |steps: f64| number(tidy(check.step.units(steps)));
        let (in_lots, gone_units) = (units(total), units(gone));
        if total > stock.on_hand * (1.0 + 1e-12) + Served::ROUNDING
            && check.faults.is_sound(at.field("on_hand"))
        {
            let detail = format!(
                "lots add up to {in_lots}, but on_hand is {}; lots are part of on_hand, so raise it or correct them",
                number(self.on_hand)
            );
            check.conflict(at_lots, detail);
        }
        if gone > 0.0 {
            stock.on_hand = (stock.on_hand - gone).max(0.0);
            check.warn(
                WarningCode::ExpiredStock,
                format!(
                    "{gone_units} of on_hand have expired, and are not counted: {}",
                    named(&expired)
                ),
            );
        }
    }
}

impl OrderRequest {
    pub(super) fn validate_shelf_life(&self, request: At, check: &mut Check) -> Option<ShelfLife> {
        let at = request.field("shelf_life");
        let Some(given) = &self.shelf_life else {
            if let Some(field) = self.needs_shelf_life() {
                check.missing(at, format_args!("shelf_life is missing, but {field} is given; send how long a delivery keeps, or remove {field}"));
            }
            return None;
        };
        let share = given
            .newest_first_share
            .map(|share| check.share(at.field("newest_first_share"), share));
        Some(ShelfLife {
            life: life(at, given.periods, given.days, check),
            newest_first_share: share.unwrap_or(0.0),
        })
    }

    /// A field that would otherwise be passed over, with stock that expires counted as cover.
    pub(crate) fn needs_shelf_life(&self) -> Option<&'static str> {
        let mut orders = self.stock.open_orders.iter().flatten();
        let given = [
            ("stock.lots", self.stock.lots.as_ref().is_some_and(|lots| !lots.is_empty())),
            (
                "an open order's expiry",
                orders.any(|order| order.expires_in.is_some() || order.expires_on.is_some()),
            ),
            (
                "a supplier's shelf_life",
                self.suppliers.iter().flatten().any(|one| one.shelf_life.is_some()),
            ),
        ];
        given.into_iter().find(|(_, is_given)| *is_given).map(|(field, _)| field)
    }

    /// Refuses waste that earns money, and warns of what is assumed.
    pub(super) fn check_waste(
        &self,
        at: At,
        costs: &Costs,
        stock: &Stock,
        suppliers: &[Supplier],
        check: &mut Check,
    ) {
        let (step, price) =
            (check.step, suppliers.iter().map(Supplier::lowest_price).fold(f64::MAX, f64::min));
        if price + costs.disposal < 0.0 && check.faults.is_sound(at.field("suppliers")) {
            let [refund, price] =
                [-costs.disposal, price].map(|per_step| number(tidy(per_step / step.size())));
            check.conflict(at.field("costs").field("disposal"), format_args!("disposal pays back {refund}, more than the lowest unit_price ({price}), so waste would earn money; send the supplier's unit_price, or a smaller refund"));
        }
        if self.costs.disposal.is_none()
            && self.suppliers.iter().flatten().all(|one| one.unit_price.is_none())
        {
            check.warn(WarningCode::MissingPrice, "waste counts as free, so the order may be far too large; send the supplier's unit_price, or costs.disposal");
        }
        if stock.outside_lots() > 0.0 {
            let units = number(tidy(step.units(stock.outside_lots())));
            check.warn(WarningCode::StockAgeAssumed, format!("{units} of on_hand are in no lot, and get the ages that steady selling would have left; send stock.lots to give their expiry"));
        }
    }
}
