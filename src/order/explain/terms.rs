//! How the suppliers' terms shaped the order, and why these suppliers.

use super::Case;
use super::reasons::weighed;
use super::summary::compared;
use crate::inventory::SupplierSelection;
use crate::order::decision::dominance;
use crate::order::decision::selection::Bid;
use crate::order::{AlternativeKind, DecidingTerm, Explanation, Reason, ReasonCode};
use crate::wording::{counted, figure};

/// The term that decides, where the calculation does not say it all.
pub fn deciding(case: &Case, explanation: &Explanation) -> Option<Reason> {
    let (sum, terms) = (&explanation.calculation, &case.item.suppliers[case.main_supplier()?]);
    let (id, need, is_nothing) = (&terms.id, sum.need, case.total() == 0);
    let least = case.item.step.quantity(terms.least);
    let too_large = || format!("{id} takes no order under {least}, and the need is only {need}.");
    let is_too_large = is_nothing && need < least;
    let (code, message) = match sum.decided_by? {
        DecidingTerm::MinOrder if is_too_large => (ReasonCode::MinOrder, too_large()),
        DecidingTerm::PackSizes if is_too_large => (ReasonCode::PackSize, too_large()),
        DecidingTerm::OrderCost if is_nothing || sum.adjustment.0 > 0.0 => {
            let effect = match is_nothing {
                true => "an order today would not earn that back",
                false => "the order is larger than the need, so that fewer are placed",
            };
            let cost = terms.order_cost;
            (ReasonCode::OrderCost, format!("Each order from {id} costs {cost}: {effect}."))
        }
        _ => return None,
    };
    Some(Reason::new(code, message))
}

/// The terms that one supplier's order touches.
pub fn of_order(case: &Case, supplier: usize) -> Vec<Reason> {
    let (terms, quantity) = (&case.item.suppliers[supplier], case.orders[supplier]);
    let (id, units) = (&terms.id, |steps: i64| case.item.step.quantity(steps));
    let mut reasons = Vec::new();
    let (tier, list) = (terms.price_break(quantity), terms.prices[0]);
    if tier.price < list.price {
        let message = format!(
            "From {} {id} charges {} instead of {}, which saves {} on this order.",
            counted(units(tier.min_quantity), "unit"),
            tier.unit_price,
            list.unit_price,
            figure((list.price - tier.price) * quantity as f64)
        );
        reasons.push(Reason::new(ReasonCode::PriceBreak, message));
    }
    if quantity == terms.least && quantity > terms.packs.smallest() {
        let message = format!("{} is the smallest order that {id} takes.", units(quantity));
        reasons.push(Reason::new(ReasonCode::MinOrder, message));
    }
    if case.most(supplier) == Some(quantity) {
        let message = format!("{} is the largest order that {id} takes.", units(quantity));
        reasons.push(Reason::new(ReasonCode::MaxOrder, message));
    }
    reasons
}

/// A smaller and a larger order, where one supplier gets it all.
pub fn neighbours(case: &Case, explanation: &Explanation) -> Option<Reason> {
    let supplier = case.ordering().next().filter(|_| case.ordering().count() == 1)?;
    let sides = [
        [AlternativeKind::SmallerOrder, AlternativeKind::PackLess],
        [AlternativeKind::LargerOrder, AlternativeKind::PackMore],
    ];
    let sides = sides.into_iter().filter_map(|kinds| {
        let other = kinds.into_iter().find_map(|kind| explanation.alternative(kind))?;
        Some(format!("Ordering {} {}.", other.quantity, weighed(case, other)))
    });
    let (terms, sides) = (&case.item.suppliers[supplier], sides.collect::<Vec<_>>().join(" "));
    Some(match terms.packs.smallest() {
        1 => Reason::new(ReasonCode::OtherQuantities, sides),
        _ => {
            Reason::new(ReasonCode::PackSize, format!("{} delivers whole packs. {sides}", terms.id))
        }
    })
}

/// After the first, `bids` are from the suppliers that the plan does not use.
pub fn supplier_choice(case: &Case, explanation: &Explanation, bids: &[Bid]) -> Option<Reason> {
    let item = case.item;
    let is_common = item.supplier_selection == SupplierSelection::Common;
    let mut sentences = Vec::new();
    for other in &explanation.alternatives {
        let (id, quantity) = (other.supplier.as_deref().unwrap_or_default(), other.quantity);
        let choice = match other.kind {
            AlternativeKind::SingleSupplier => format!("Ordering {quantity} from {id} alone"),
            AlternativeKind::OtherSupplier if is_common => {
                format!("Relying on {id}, with {quantity} today,")
            }
            AlternativeKind::OtherSupplier => format!("Ordering {quantity} from {id} instead"),
            _ => continue,
        };
        sentences.push(format!("{choice} {}.", compared(case, other)));
    }
    for worse in bids.iter().skip(1).map(|bid| bid.supplier).filter(|_| !is_common) {
        let beats = |&better: &usize| {
            dominance::beats(item, &item.suppliers[better], &item.suppliers[worse], true)
        };
        let better = case.planner.timeline.suppliers().chain(0..item.suppliers.len()).find(beats);
        sentences.extend(better.map(|better| {
            format!(
                "{} is not used: {} is cheaper, no slower, and takes any order that it would.",
                item.suppliers[worse].id, item.suppliers[better].id
            )
        }));
    }
    (!sentences.is_empty()).then(|| Reason::new(ReasonCode::SupplierChoice, sentences.join(" ")))
}
