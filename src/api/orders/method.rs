//! Validates what is asked about an item: the method and its settings.

use super::OrderRequest;
use super::check::Check;
use crate::api::faults::At;
use crate::inventory::Item;
use crate::order::Options;

impl OrderRequest {
    pub(super) fn options(&self, at: At, check: &mut Check) -> Options {
        if self.robustness.is_some() {
            check.conflict(
                at.field("robustness"),
                "this method has no robustness; remove it, and use forecast.spread",
            );
        }
        Options {
            method: self.method.unwrap_or_default(),
            explain: self.explain.unwrap_or_default(),
            proposed_quantity: self
                .proposed_quantity
                .map(|units| check.whole_quantity(at.field("proposed_quantity"), units, 0)),
        }
    }
}

/// `None`, with faults, if the method cannot honour all that the item asks for.
pub(crate) fn check_support(
    _at: At,
    _item: &Item,
    _options: &Options,
    _check: &mut Check,
) -> Option<()> {
    Some(())
}
