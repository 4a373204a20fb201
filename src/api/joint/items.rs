//! What an item needs, beyond being a valid order request, to be part of a joint order.

use std::collections::HashMap;

use crate::api::faults::{At, Faults};
use crate::api::orders::{OrderRequest, SupplierRequest};
use crate::api::problem::FaultCode;
use crate::joint::{Load, Terms};
use crate::order::Method;

/// The shared terms, by supplier.
pub(crate) struct SharedTerms<'a> {
    terms: HashMap<&'a str, &'a Terms>,
    has_budget: bool,
}

impl<'a> SharedTerms<'a> {
    pub fn new(terms: &'a [Terms], has_budget: bool) -> Self {
        Self { terms: terms.iter().map(|terms| (terms.id.as_str(), terms)).collect(), has_budget }
    }

    /// Checks that the item has the prices and sizes that the terms count. Returns a unit's load.
    pub fn check(&self, request: &OrderRequest, at: At, faults: &mut Faults) -> Load {
        let default = [SupplierRequest { id: "default".into(), ..SupplierRequest::default() }];
        let suppliers = request.suppliers.as_deref().unwrap_or(&default);
        let terms = |supplier: &SupplierRequest| self.terms.get(supplier.id.as_str()).copied();
        let list = at.field("suppliers");
        for (index, supplier) in suppliers.iter().enumerate() {
            let has_minimum = terms(supplier).is_some_and(|terms| terms.min_value > 0.0);
            let counter = if has_minimum { "min_value" } else { "the budget" };
            let at = list.index(index);
            let at = at.field("unit_price");
            if (has_minimum || self.has_budget)
                && supplier.unit_price.is_none()
                && faults.is_sound(at)
            {
                let detail = format_args!(
                    "unit_price is missing, but {counter} counts the order's value; send the price, or 0 if the item is free"
                );
                faults.add(at, FaultCode::MissingField, detail);
            }
        }
        let sizes = [
            ("unit_weight", "max_weight", request.unit_weight),
            ("unit_volume", "max_volume", request.unit_volume),
            ("units_per_pallet", "max_pallets", request.units_per_pallet.map(f64::recip)),
        ];
        for (measure, (name, capacity, size)) in sizes.into_iter().enumerate() {
            let limits = |terms: &&Terms| {
                terms.truck.is_some_and(|truck| truck.capacity[measure].is_finite())
            };
            if let Some(terms) = suppliers.iter().filter_map(terms).find(limits)
                && size.is_none()
                && faults.is_sound(at.field(name))
            {
                let detail = format_args!(
                    "{name} is missing, but the truck of {} has {capacity}; send it",
                    terms.id
                );
                faults.add(at.field(name), FaultCode::MissingField, detail);
            }
        }
        sizes.map(|(.., size)| size.unwrap_or(0.0))
    }

    /// `None`, with a fault, if the item shares anything and its method, at `at`, cannot.
    pub fn check_method(&self, request: &OrderRequest, at: At, faults: &mut Faults) -> Option<()> {
        let has_terms = |id: &str| self.terms.get(id).is_some_and(|terms| !terms.is_free());
        let shares = match &request.suppliers {
            Some(suppliers) => suppliers.iter().any(|supplier| has_terms(&supplier.id)),
            None => has_terms("default"),
        };
        if matches!(request.method, None | Some(Method::Auto | Method::Dp))
            || !(shares || self.has_budget)
        {
            return Some(());
        }
        let at = at.field("method");
        if faults.is_sound(at) {
            let detail =
                "this method cannot share costs or limits with other items; use auto or dp";
            faults.add(at, FaultCode::UnsupportedRule, detail);
        }
        None
    }
}
