//! Other purchases, and one more unit today, priced by the runs that chose the purchase.

use std::ops::Range;

use super::figures::Figures;
use crate::network::plan::Plan;
use crate::network::tuning;
use crate::order::quotes::broken_terms;
use crate::order::{Alternative, AlternativeKind, Rule};
use crate::stop::Stopped;
use crate::wording::tidy;

/// `proposed` is in steps. The first is no purchase.
pub fn list(
    plan: &mut Plan,
    window: &Range<usize>,
    proposed: Option<i64>,
) -> Result<Vec<Alternative>, Stopped> {
    let (chosen, suppliers) = (plan.purchase.clone(), plan.chain.depot.item.suppliers.clone());
    let (nothing, total) = (vec![0; chosen.len()], chosen.iter().sum::<i64>());
    let with = |orders: &[i64], supplier: usize, quantity: i64| {
        let mut orders = orders.to_vec();
        orders[supplier] = quantity;
        orders
    };
    let largest = |orders: &[i64]| {
        (0..orders.len()).filter(|&own| orders[own] > 0).max_by_key(|&own| orders[own])
    };
    let mut others = vec![(AlternativeKind::NoOrder, None, nothing.clone())];
    if let Some(supplier) = largest(&chosen) {
        let (packs, quantity) = (&suppliers[supplier].packs, chosen[supplier]);
        let clear = (tuning::CHANGE_WORTH_TELLING * quantity as f64) as i64;
        let ([less, more], stride) = match clear >= 2 * packs.smallest() {
            true => ([AlternativeKind::SmallerOrder, AlternativeKind::LargerOrder], clear),
            false => ([AlternativeKind::PackLess, AlternativeKind::PackMore], packs.smallest()),
        };
        others.push((
            less,
            Some(supplier),
            with(&chosen, supplier, packs.at_most(quantity - stride)),
        ));
        others.push((
            more,
            Some(supplier),
            with(&chosen, supplier, packs.at_least(quantity + stride)),
        ));
    } else if let Some(best) = plan.best_purchase.clone() {
        others.push((AlternativeKind::BestOrder, largest(&best), best));
    }
    let main = largest(plan.best_purchase.as_ref().unwrap_or(&chosen)).unwrap_or(0);
    others.extend(proposed.map(|quantity| match quantity == total {
        true => (AlternativeKind::Proposed, largest(&chosen), chosen.clone()),
        false => (
            AlternativeKind::Proposed,
            Some(main).filter(|_| quantity > 0),
            with(&nothing, main, quantity),
        ),
    }));

    let (least_shortfall, best) = plan.judge(&chosen);
    let price = |(kind, supplier, orders): (AlternativeKind, Option<usize>, Vec<i64>)| {
        let ((shortfall, outcome), diary) = (plan.judge(&orders), plan.diary(&orders, window.end)?);
        let service = Figures { chain: plan.chain, diary: &diary }.service(window.clone());
        let mut breaks = broken_terms(&suppliers, &orders, |own| suppliers[own].most);
        breaks.extend(plan.buyer.iter().flat_map(|buyer| buyer.broken_rules(&orders)));
        let mut extra = outcome.money - best.money;
        if shortfall > least_shortfall || (extra < 0.0 && outcome.steering - best.steering > -extra)
        {
            breaks.push(Rule::StoreService);
        }
        // The search does not move by less than the paths can tell.
        if (breaks.is_empty() && extra < 0.0) || extra.abs() <= tuning::TIE * best.money.abs() {
            extra = 0.0;
        }
        Ok(Alternative {
            kind,
            quantity: plan.chain.depot.item.step.quantity(orders.iter().sum()),
            supplier: supplier.map(|own| suppliers[own].id.clone()),
            extra_cost: tidy(extra),
            fill_rate: service.fill_rate,
            cycle_service_level: service.cycle_service_level,
            expected_waste: None,
            waste_cost: None,
            breaks,
        })
    };
    others.into_iter().map(price).collect()
}

/// The money per stock unit that a little more stock today would save, shipped or kept.
pub fn unit_value(plan: &mut Plan) -> f64 {
    let packs = plan.chain.stores.iter().map(|store| store.terms().least).min().unwrap_or(1);
    let more = packs.max(plan.moves(tuning::SHIPPING_MOVES, 1, 0).1);
    let (kept, shipped) =
        (plan.shipments(&plan.purchase), plan.shipments_with(&plan.purchase, more));
    let without = plan.cost_of_shipping(&kept, 0.0);
    let uses = if shipped == kept { vec![kept] } else { vec![kept, shipped] };
    let outcomes = uses.iter().map(|shipments| plan.cost_of_shipping(shipments, more as f64).money);
    let saving = without.money - outcomes.fold(f64::MAX, f64::min);
    let units = plan.chain.depot.item.step.units(more as f64);
    if saving > 1e-9 * without.money.abs().max(1.0) { tidy(saving / units) } else { 0.0 }
}
