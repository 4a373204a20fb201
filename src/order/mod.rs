//! The order engine: a dynamic program proposes, the sample paths decide.
//!
//! `docs/orders.md` describes the method.

mod compliance;
mod curve;
mod explain;
mod grid;
mod limits;
mod look_ahead;
mod lots;
mod masses;
mod offer;
mod pass;
mod planner;
mod policy;
mod program;
mod reply;
mod rollout;
mod scenarios;
mod search;
mod selection;
pub(crate) mod shared;
mod smoothing;
mod timeline;
mod today;
mod warnings;
mod window_cost;

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

pub use explain::types::*;
pub(crate) use explain::words::{figure, tidy};
pub use reply::*;

use crate::inventory::{Item, SupplierSelection};
use crate::stop::{Stop, Stopped};
use planner::{Model, Planner};

/// How the order is found. `auto` is the dynamic program `dp` plus a look-ahead on the paths
/// wherever the program is only approximate.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Method {
    #[default]
    Auto,
    Dp,
}

/// How much of the explanation to give. It never changes the decision.
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, ToSchema,
)]
#[serde(rename_all = "snake_case")]
pub enum Explain {
    None,
    #[default]
    Summary,
    Full,
}

/// What is asked about an item.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Options {
    pub method: Method,
    pub explain: Explain,
    /// In steps.
    pub proposed_quantity: Option<i64>,
}

pub(crate) fn recommend(
    item: &Item,
    options: &Options,
    stop: &Stop,
) -> Result<Recommendation, Stopped> {
    let looks_ahead = options.method == Method::Auto;
    let mut suppliers: Vec<_> =
        (0..item.suppliers.len()).filter(|&supplier| item.is_within_reach(supplier)).collect();
    let mut bids = Vec::new();
    if item.supplier_selection == SupplierSelection::Common && suppliers.len() > 1 {
        bids = selection::bids(item, &suppliers, looks_ahead, stop)?;
        suppliers = vec![bids[0].supplier];
    }
    let model = Model::solve(item, &suppliers, None, stop)?;
    let planner = Planner::new(&model, looks_ahead, stop)?;
    let orders = &planner.orders;
    let recommendation = Recommendation {
        explanation: (options.explain > Explain::None)
            .then(|| explain::explain(&planner, orders, &bids, options)),
        warnings: warnings::about(&planner, orders),
        ..Recommendation::new(item, orders, options.method)
    };
    stop.check().map(|()| recommendation)
}
