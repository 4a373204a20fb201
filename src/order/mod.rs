//! The order engine: a dynamic program proposes, the sample paths decide.
//!
//! The steps are the folders `horizon`, `program`, `rollout`, `decision` and `explain`. Each imports
//! only from those before it, and `methods` and `quotes` build on them all. The numbers that trade
//! speed for accuracy are in `tuning`. `docs/orders.md` describes the method.

mod days;
mod decision;
mod explain;
mod explanation;
mod horizon;
mod methods;
mod program;
pub(crate) mod quotes;
mod reply;
mod rollout;
mod supply;
#[cfg(test)]
mod testing;
mod tuning;
mod waste;
pub(crate) mod words;

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

pub use explanation::*;
pub use reply::*;
pub use supply::*;
pub use waste::*;

use crate::inventory::Item;
use crate::stop::{Stop, Stopped};
use decision::selection::Shortlist;
use decision::{Model, Planner, warnings};

/// How the order is found. `auto` is the dynamic program `dp`, plus a plan for what sales will
/// reveal, and a look-ahead on the paths wherever the program is only approximate.
/// The others are the thesis's, for comparison: they
/// cost more on average, and refuse the rules that they cannot honour.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Method {
    #[default]
    Auto,
    Dp,
    OhIeca,
    EhIeca,
    Rdp,
    Eca,
    Rca,
}

impl Method {
    /// As requests write it.
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Auto => "auto",
            Self::Dp => "dp",
            Self::OhIeca => "oh-ieca",
            Self::EhIeca => "eh-ieca",
            Self::Rdp => "rdp",
            Self::Eca => "eca",
            Self::Rca => "rca",
        }
    }

    /// How many periods it can plan, from the first delivery.
    pub(crate) fn most_periods(self) -> usize {
        match self {
            Self::Auto | Self::Dp | Self::OhIeca | Self::EhIeca => 1_000,
            Self::Rdp => 120,
            Self::Eca | Self::Rca => 31,
        }
    }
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
    /// The thesis's r (5.36).
    pub robustness: f64,
    pub explain: Explain,
    /// In steps.
    pub proposed_quantity: Option<i64>,
}

pub(crate) fn recommend(
    item: &Item,
    options: &Options,
    stop: &Stop,
) -> Result<Recommendation, Stopped> {
    if let Some(answer) = methods::recommend(item, options, stop) {
        return answer;
    }
    let (asked, by_day) = (item, item.by_day());
    let item = by_day.as_ref().unwrap_or(asked);
    let looks_ahead = options.method == Method::Auto;
    let shortlist = Shortlist::new(item, looks_ahead, stop)?;
    let model = Model::solve(item, &shortlist.suppliers, None, looks_ahead, stop)?;
    let planner = Planner::new(&model, looks_ahead, stop)?;
    let orders = &planner.orders;
    let explanation = match options.explain {
        Explain::None => None,
        _ => {
            let bids = shortlist.into_bids(&planner)?;
            Some(explain::explain(&planner, orders, &bids, options, explain::Setting::Alone))
        }
    };
    let recommendation = Recommendation {
        explanation: explanation.map(|explanation| explanation.in_callers_periods(item)),
        warnings: warnings::about(&planner, orders),
        ..Recommendation::new(asked, orders, options.method)
    };
    stop.check().map(|()| recommendation)
}
