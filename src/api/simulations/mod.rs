//! `POST /v1/simulations`, `/v1/kpis` and `/v1/forecasts`, without the HTTP.

mod accounting;
mod forecasts;
mod item;
mod item_request;
mod ledger;
mod network;
mod network_request;
mod outlook;
mod past;
mod policy;
mod request;
mod size;
mod validate;

pub use accounting::{AccountingRequest, CoverTargetsRequest};
pub use forecasts::*;
pub use item_request::*;
pub use ledger::{KpisRequest, LedgerCostsRequest, LedgerItemRequest, kpis};
pub use network_request::*;
pub use request::*;

use super::faults::Faults;
use super::json;
use super::problem::Problem;
use crate::simulation::{self, SimulationReport};
use crate::stop::Stop;

/// Answers the JSON of a [`SimulationRequest`], in parallel on the current rayon pool.
pub fn simulate(body: &[u8], stop: &Stop) -> Result<SimulationReport, Problem> {
    let valid =
        json::read(body, |request: SimulationRequest, faults| request.validate(faults, stop));
    stop.check()?;
    Ok(simulation::simulate(&valid?, stop)?)
}

impl SimulationRequest {
    /// Validates the request and answers it.
    pub fn simulate(self, stop: &Stop) -> Result<SimulationReport, Problem> {
        let mut faults = Faults::default();
        let valid = self.validate(&mut faults, stop);
        stop.check()?;
        Ok(simulation::simulate(&faults.finish(valid)?, stop)?)
    }
}
