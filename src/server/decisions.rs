//! How many items each kind of reply gives a recommendation, for the metrics.

use serde::Serialize;

use crate::api::classify::Classification;
use crate::api::joint::JointReply;
use crate::api::network::NetworkReply;
use crate::api::orders::BatchReply;
use crate::api::promotions::{PromotionFrontier, PromotionPlan, PromotionReview};
use crate::api::simulations::ForecastsReply;
use crate::order::Recommendation;
use crate::simulation::{LedgerReport, SimulationReport};
use crate::tables::upload::{ReadTablesReply, WriteTablesReply};

/// What a route answers with. There is no default count, so a new route has to give its own.
pub trait Reply: Serialize + 'static {
    fn decisions(&self) -> usize;
}

impl Reply for Recommendation {
    fn decisions(&self) -> usize {
        1
    }
}

impl Reply for BatchReply {
    fn decisions(&self) -> usize {
        self.answered
    }
}

impl Reply for JointReply {
    fn decisions(&self) -> usize {
        self.results.iter().filter(|result| result.error.is_none()).count()
    }
}

impl Reply for NetworkReply {
    fn decisions(&self) -> usize {
        let places = self
            .results
            .iter()
            .flat_map(|own| own.warehouse.iter().chain(own.stores.iter().flatten()));
        places.filter(|place| place.error.is_none()).count()
    }
}

macro_rules! without_decisions {
    ($($reply:ty),+) => {$(
        impl Reply for $reply {
            fn decisions(&self) -> usize {
                0
            }
        }
    )+};
}

without_decisions!(PromotionPlan, PromotionFrontier, PromotionReview);
without_decisions!(SimulationReport, LedgerReport, ForecastsReply, Classification);
without_decisions!(ReadTablesReply, WriteTablesReply);
#[cfg(test)]
without_decisions!(String);
