//! The robust cost approach (5.5.2): the static plan whose costliest path costs least.

use super::horizon::Horizon;
use super::static_plan::{Criterion, PlanCosts};
use super::{Decision, Options, eca};
use crate::stop::{Stop, Stopped};

pub fn decide(horizon: &Horizon, _: &Options, stop: &Stop) -> Result<Decision, Stopped> {
    let costs = PlanCosts::new(horizon, Criterion::Worst);
    costs.search(eca::by_totals(&costs, stop)?, stop)
}
