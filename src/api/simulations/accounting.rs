//! What simulations and ledgers share: prices, cover targets, groups and series.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::api::faults::{At, Faults, number};
use crate::api::limits;
use crate::api::orders::check::Check;
use crate::api::problem::FaultCode;
use crate::simulation::{Accounting, CoverTargets, Known};

/// Money per stock unit, for the financial KPIs. It does not change any order.
#[derive(Clone, Debug, Default, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct AccountingRequest {
    /// What a customer pays.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(minimum = 0, maximum = 1e12)]
    pub selling_price: Option<f64>,
    /// What a unit is valued at. In a simulation, default the lowest `unit_price`, if above 0.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(minimum = 0, maximum = 1e12)]
    pub unit_cost: Option<f64>,
    /// Per unit received; default 0.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(minimum = 0, maximum = 1e12)]
    pub transport_cost: Option<f64>,
    /// What is really paid, once, for a unit of demand that finds no stock; default 0.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(minimum = 0, maximum = 1e12)]
    pub shortage_penalty: Option<f64>,
}

/// How much stock an item should have, in periods of its demand.
#[derive(Clone, Debug, Default, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct CoverTargetsRequest {
    /// Periods of cover under which stock is in deficit; default 0.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(minimum = 0, maximum = 10000)]
    pub min: Option<f64>,
    /// Periods of cover past which stock is surplus.
    #[schema(minimum = 0, maximum = 10000)]
    pub target: f64,
    /// Periods of cover past which stock is slow-moving; six months is usual.
    #[schema(minimum = 0, maximum = 10000)]
    pub slow: f64,
    /// The demand to expect, in stock units; 0 makes the stock non-moving. Default: the mean demand
    /// of the measured periods, or their mean sales where demand is not known.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(minimum = 0, maximum = 1e9)]
    pub demand_per_period: Option<f64>,
}

impl CoverTargetsRequest {
    /// Stock is surplus past `target` periods of cover, and slow-moving past `slow`.
    pub fn new(target: f64, slow: f64) -> Self {
        Self { target, slow, ..Self::default() }
    }

    pub(super) fn validate(&self, at: At, faults: &mut Faults) -> CoverTargets {
        let (min, target, slow) = (self.min.unwrap_or(0.0), self.target, self.slow);
        let covers = [("min", min), ("target", target), ("slow", slow)];
        for (name, cover) in covers {
            faults.range(at.field(name), cover, 0.0..=limits::SIMULATED_PERIODS as f64);
        }
        if let Some(rate) = self.demand_per_period {
            faults.range(at.field("demand_per_period"), rate, 0.0..=limits::QUANTITY);
        }
        for [(lower, low), (upper, high)] in [[covers[0], covers[1]], [covers[1], covers[2]]] {
            if low > high && faults.is_sound(at) {
                let [low, high] = [low, high].map(number);
                let detail = format!(
                    "{lower} ({low}) is above {upper} ({high}); lower {lower} or raise {upper}"
                );
                faults.add(at.field(lower), FaultCode::Conflict, detail);
            }
        }
        CoverTargets { min, target, slow, demand_per_period: self.demand_per_period }
    }
}

impl AccountingRequest {
    /// The prices, and what an item with complete records would then support.
    pub(super) fn validate(
        &self,
        at: At,
        base_price: Option<f64>,
        cover: Option<CoverTargets>,
        check: &mut Check,
    ) -> (Accounting, Known) {
        let unit_cost = self.unit_cost.or(base_price);
        let accounting = Accounting {
            selling_price: check.money(at.field("selling_price"), self.selling_price),
            unit_cost: check.money(at.field("unit_cost"), unit_cost),
            transport_cost: check.money(at.field("transport_cost"), self.transport_cost),
            shortage_penalty: check.money(at.field("shortage_penalty"), self.shortage_penalty),
            cover,
            disposal: None,
        };
        let known = Known {
            stock: true,
            demand: true,
            shortages: true,
            orders: true,
            unit_cost: unit_cost.is_some(),
            selling_price: self.selling_price.is_some(),
            cover_targets: cover.is_some(),
            cost_records: true,
        };
        (accounting, known)
    }
}

/// Whether a list has a quantity for each period. It may be negative if it is `signed`.
pub(super) fn series(
    at: At,
    values: &[f64],
    periods: usize,
    signed: bool,
    check: &mut Check,
) -> bool {
    let largest = check.largest();
    check.same_length(at, values.len(), periods, "period")
        && check.faults.each(at, values, if signed { -largest } else { 0.0 }..=largest)
}

/// The periods to leave out, which must leave some in.
pub(super) fn warm_up(given: Option<i64>, periods: usize, faults: &mut Faults) -> usize {
    let allowed = 0..=periods as i64 - 1;
    given.filter(|&given| faults.whole(At::Root.field("warm_up"), given, allowed)).unwrap_or(0)
        as usize
}

/// "period 3", or "4 periods (3, 7, 8, ...)"; `None` if there are none.
pub(super) fn periods_in_words(periods: impl Iterator<Item = usize>) -> Option<String> {
    let periods: Vec<_> = periods.collect();
    let named: Vec<_> = periods.iter().take(10).map(usize::to_string).collect();
    match periods.len() {
        0 => None,
        1 => Some(format!("period {}", named[0])),
        count @ ..=10 => Some(format!("{count} periods ({})", named.join(", "))),
        count => Some(format!("{count} periods ({}, ...)", named.join(", "))),
    }
}
