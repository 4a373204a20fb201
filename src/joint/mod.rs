//! Orders of items that share a supplier, a truck or a budget (thesis 4.4.1 and 4.4.2).
//!
//! `future` works out what later orders will be like, `menu` has the order engine price each item's
//! quantities against that, and `choice` picks today's. `docs/joint-orders.md` describes the method.

mod cadence;
mod choice;
mod decision;
mod future;
mod homes;
mod menu;
mod range;
mod reply;
mod report;
mod terms;
mod timing;
mod tuning;

pub(crate) use range::Member;
pub use reply::*;
pub(crate) use report::JointOrder;
pub(crate) use terms::{Load, ROUNDING, Terms, Truck};

use crate::stop::{Stop, Stopped};

/// Members that share anything use the method `auto` or `dp`.
pub(crate) fn order(
    members: &[Member],
    suppliers: &[Terms],
    budget: Option<f64>,
    stop: &Stop,
) -> Result<JointOrder, Stopped> {
    let range = range::Range::new(members, suppliers, budget);
    let future = future::Future::new(&range, stop)?;
    let decision = decision::Decision::new(&range, &future, stop)?;
    report::Report::new(&range, &future, &decision).write(suppliers, stop)
}
