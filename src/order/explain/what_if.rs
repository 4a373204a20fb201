//! The same request with something left out, solved again. Waiving a rule or a term for today alone
//! would be quicker, but it gives an order that no request gives.

use super::Case;
use super::alternatives::difference;
use crate::inventory::{Item, Packs, Rules, Supplier, UnmetDemand};
use crate::order::decision::Planner;
use crate::order::decision::selection::Shortlist;
use crate::order::rollout::score::Orders;
use crate::order::{DecidingTerm, Method};

/// The kinds of term that a supplier has.
pub fn terms_of(supplier: &Supplier) -> impl Iterator<Item = DecidingTerm> {
    let kinds = [
        (DecidingTerm::MinOrder, supplier.least > supplier.packs.smallest()),
        (DecidingTerm::MaxOrder, supplier.most.is_some()),
        (DecidingTerm::PackSizes, supplier.packs.smallest() > 1),
        (DecidingTerm::PriceBreak, supplier.prices.len() > 1),
        (DecidingTerm::OrderCost, supplier.order_cost > 0.0),
    ];
    kinds.into_iter().filter(|(_, has_it)| *has_it).map(|(term, _)| term)
}

/// Makes it sell any quantity at list price, with no order cost.
pub fn strip_terms(supplier: &mut Supplier) {
    supplier.prices.truncate(1);
    (supplier.order_cost, supplier.packs) = (0.0, Packs::single_steps());
    (supplier.least, supplier.most) = (1, None);
}

impl Case<'_> {
    fn shortlist(&self, item: &Item) -> Option<Shortlist> {
        Shortlist::new(item, self.method != Method::Dp, self.planner.stop).ok()
    }

    /// `None` only if the request has been stopped.
    pub(super) fn plan<T>(
        &self,
        item: &Item,
        suppliers: &[usize],
        read: impl FnOnce(&Planner) -> T,
    ) -> Option<T> {
        let (looks_ahead, stop) = (self.method != Method::Dp, self.planner.stop);
        let model = self.planner.model.solve_beside(item, suppliers, looks_ahead, stop).ok()?;
        let planner = Planner::new(&model, looks_ahead, stop).ok()?;
        Some(read(&planner))
    }

    /// Plans another item with the suppliers that it would choose.
    pub(super) fn replanned<T>(&self, item: &Item, read: impl FnOnce(&Planner) -> T) -> Option<T> {
        self.plan(item, &self.shortlist(item)?.suppliers, read)
    }

    /// The steps to order if the suppliers sold any quantity at list price, with no order cost.
    pub(super) fn without_terms(&self) -> Option<i64> {
        let mut item = self.own_item().by_day().unwrap_or_else(|| self.own_item().clone());
        // The ages that are assumed follow from the terms.
        item.stock.lots = item.as_known_lots();
        item.suppliers.iter_mut().for_each(strip_terms);
        self.replanned(&item, |planner| planner.orders.iter().sum())
    }

    /// The orders under these rules instead, and how much more the recommendation would cost there.
    pub(super) fn under(&self, rules: Rules) -> Option<(Orders, f64)> {
        let mut item = Item { rules, ..self.item.clone() };
        if item.unmet_demand == UnmetDemand::Forbidden && rules.cycle_service_level.is_none() {
            item.unmet_demand = UnmetDemand::Backordered;
        }
        if !rules.any() {
            item.demand.drop_fine_paths();
        }
        let Shortlist { suppliers, bids, .. } = self.shortlist(&item)?;
        let extra_over = |planner: &Planner, best: &[i64]| {
            difference(&planner.cost(self.orders), &planner.cost(best))
        };
        let against_own_best = |planner: &Planner| extra_over(planner, &planner.orders);
        let dropped: Vec<_> = self.ordering().filter(|one| !suppliers.contains(one)).collect();
        if let Some(bid) = bids.iter().find(|bid| dropped.contains(&bid.supplier)) {
            let for_quantity = self.plan(&item, &dropped, against_own_best)?;
            let for_supplier = difference(&bid.total, &bids[0].total);
            return Some((bids[0].orders.clone(), for_quantity + for_supplier));
        }
        let (orders, extra) = self.plan(&item, &suppliers, |planner| {
            (planner.orders.clone(), dropped.is_empty().then(|| against_own_best(planner)))
        })?;
        // An order can only be priced by a plan that has its suppliers.
        let with_all = [suppliers, dropped].concat();
        let extra = extra
            .or_else(|| self.plan(&item, &with_all, |planner| extra_over(planner, &orders)))?;
        Some((orders, extra))
    }
}
