//! The thesis's own methods (chapters 5 and 6). `docs/methods.md` describes them.
//!
//! They rely on `api::orders::method`, which refuses every item that they cannot honour.

mod coverage;
mod eca;
mod eh_ieca;
mod explain;
mod horizon;
mod ieca;
mod oh_ieca;
mod rca;
mod rdp;
mod static_plan;

use std::cmp::Ordering;

use super::{Explain, Method, Options, Recommendation};
use crate::inventory::Item;
use crate::order::tuning;
use crate::stop::{Stop, Stopped};
use horizon::Horizon;
use static_plan::Plan;

/// What a method decides about today.
#[derive(Default)]
struct Decision {
    /// Who gets the order; under common selection, who was chosen even if nothing is ordered.
    supplier: usize,
    quantity: i64,
    /// The length of the coverage period; `None` if today is no day to order.
    covers: Option<usize>,
    plan: Option<Plan>,
}

type Decide = fn(&Horizon, &Options, &Stop) -> Result<Decision, Stopped>;

/// `None` for the methods that are not the thesis's.
pub(super) fn recommend(
    item: &Item,
    options: &Options,
    stop: &Stop,
) -> Option<Result<Recommendation, Stopped>> {
    let decide: Decide = match options.method {
        Method::Auto | Method::Dp => return None,
        Method::OhIeca => oh_ieca::decide,
        Method::EhIeca => eh_ieca::decide,
        Method::Rdp => rdp::decide,
        Method::Eca => eca::decide,
        Method::Rca => rca::decide,
    };
    let horizon = Horizon::new(item, options.method.most_periods());
    Some(decide(&horizon, options, stop).and_then(|decision| {
        let mut orders = vec![0; item.suppliers.len()];
        orders[decision.supplier] = decision.quantity;
        let recommendation = Recommendation {
            explanation: (options.explain > Explain::None)
                .then(|| explain::explain(item, &decision, &orders, options, stop))
                .transpose()?,
            warnings: explain::warnings(&horizon, &decision),
            ..Recommendation::new(item, &orders, options.method)
        };
        stop.check().map(|()| recommendation)
    }))
}

/// Compares two costs, of which the near ones are equal.
fn compare(a: f64, b: f64) -> Ordering {
    if (a - b).abs() <= tuning::TIE * a.abs().min(b.abs()) {
        Ordering::Equal
    } else {
        a.total_cmp(&b)
    }
}

/// Whether the first cost and quantity beat the second: of equal costs, the smaller order wins.
fn beats(a: (f64, i64), b: (f64, i64)) -> bool {
    compare(a.0, b.0).then(a.1.cmp(&b.1)).is_lt()
}
