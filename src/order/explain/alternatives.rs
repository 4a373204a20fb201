//! Other orders, priced against the recommendation.

use super::{Case, Setting};
use crate::inventory::Supplier;
use crate::order::Rule;
use crate::order::decision::selection::Bid;
use crate::order::decision::warnings::broken_rules;
use crate::order::rollout::score::{Orders, Score};
use crate::order::tuning;
use crate::order::{Alternative, AlternativeKind, CostPoint};
use crate::wording::tidy;

pub fn list(case: &Case, bids: &[Bid], proposed: Option<i64>) -> Vec<Alternative> {
    let (planner, item) = (case.planner, case.item);
    let ordering: Vec<_> = case.ordering().collect();
    let mut alternatives = vec![price(case, AlternativeKind::NoOrder, None, &planner.nothing())];
    for &supplier in &ordering {
        let (packs, quantity) = (&item.suppliers[supplier].packs, case.orders[supplier]);
        let less = packs.at_most(quantity - packs.smallest());
        alternatives.push(price(
            case,
            AlternativeKind::PackLess,
            Some(supplier),
            &with(case.orders, supplier, less),
        ));
        alternatives.push(price(
            case,
            AlternativeKind::PackMore,
            Some(supplier),
            &with(case.orders, supplier, quantity + packs.smallest()),
        ));
    }

    match ordering[..] {
        [only] => alternatives.extend(further_off(case, only)),
        _ => alternatives.extend(ordering.iter().map(|&supplier| {
            let alone = planner.best_from(supplier);
            price(case, AlternativeKind::SingleSupplier, Some(supplier), &alone)
        })),
    }

    let mut others: Vec<_> =
        planner.timeline.suppliers().filter(|supplier| !ordering.contains(supplier)).collect();
    others.sort_unstable();
    let mut offers: Vec<_> = others
        .iter()
        .map(|&supplier| {
            (
                supplier,
                price(
                    case,
                    AlternativeKind::OtherSupplier,
                    Some(supplier),
                    &planner.best_from(supplier),
                ),
            )
        })
        .collect();
    if ordering.is_empty() {
        let rank =
            |offer: &Alternative| (offer.breaks.contains(&Rule::OrderDay), offer.breaks.len());
        let best = offers.iter_mut().min_by(|(_, a), (_, b)| {
            rank(a).cmp(&rank(b)).then(a.extra_cost.total_cmp(&b.extra_cost))
        });
        if let Some((supplier, best)) = best {
            best.kind = AlternativeKind::BestOrder;
            let least = with(case.orders, *supplier, item.suppliers[*supplier].least);
            alternatives.push(price(case, AlternativeKind::PackMore, Some(*supplier), &least));
        }
    }
    alternatives.extend(offers.into_iter().map(|(_, offer)| offer));
    alternatives.extend(bids.iter().skip(1).map(|bid| price_bid(case, bid, &bids[0])));
    alternatives.extend(proposed.map(|quantity| price_proposal(case, quantity)));
    alternatives
}

/// A clearly smaller and a clearly larger order, where a pack is too little to matter.
fn further_off(case: &Case, supplier: usize) -> Vec<Alternative> {
    let (packs, quantity) = (&case.item.suppliers[supplier].packs, case.orders[supplier]);
    let uncertainty = case.item.demand.deviation(0..case.window.span.end);
    let stride = (tuning::CHANGE_WORTH_TELLING * quantity as f64)
        .max(tuning::DEVIATIONS_WORTH_TELLING * uncertainty) as i64;
    let sides = [
        (AlternativeKind::SmallerOrder, packs.at_most((quantity - stride).max(0))),
        (AlternativeKind::LargerOrder, packs.at_least(quantity + stride)),
    ];
    let sides = sides.into_iter().filter(|(_, other)| {
        stride >= 2 * packs.smallest() && (other - quantity).abs() > packs.smallest()
    });
    sides
        .map(|(kind, other)| price(case, kind, Some(supplier), &with(case.orders, supplier, other)))
        .collect()
}

fn price_bid(case: &Case, bid: &Bid, chosen: &Bid) -> Alternative {
    let (item, extra_cost) = (case.item, difference(&bid.total, &chosen.total));
    let mut breaks = broken_terms(&item.suppliers, &bid.orders, |own| case.most(own));
    breaks.extend(broken_rules(item, &bid.measures));
    if breaks.is_empty() {
        breaks.extend(bid.while_waiting.iter().flat_map(|measures| broken_rules(item, measures)));
    }
    if breaks.is_empty() && extra_cost < 0.0 {
        breaks.extend(served_by_dearer_order(case));
    }
    let waste = case.waste_with_other_supplier(bid.supplier, &bid.orders);
    Alternative {
        kind: AlternativeKind::OtherSupplier,
        quantity: item.step.quantity(bid.orders.iter().sum()),
        supplier: Some(item.suppliers[bid.supplier].id.clone()),
        extra_cost,
        fill_rate: tidy(bid.measures.fill_rate),
        cycle_service_level: tidy(bid.measures.cycle_service_level),
        expected_waste: waste.map(|(units, _)| units),
        waste_cost: waste.map(|(_, money)| money),
        breaks,
    }
}

fn with(orders: &[i64], supplier: usize, quantity: i64) -> Orders {
    let mut orders = orders.to_vec();
    orders[supplier] = quantity;
    orders
}

/// The planner's quantity goes to whichever supplier suits it best.
fn price_proposal(case: &Case, quantity: i64) -> Alternative {
    let nothing = case.planner.nothing();
    if quantity == case.total() || quantity == 0 {
        let orders = if quantity == 0 { &nothing } else { case.orders };
        let mut ordering = (0..orders.len()).filter(|&supplier| orders[supplier] > 0);
        return price(
            case,
            AlternativeKind::Proposed,
            ordering.next().filter(|_| ordering.next().is_none()),
            orders,
        );
    }
    let offers = case.planner.timeline.suppliers().map(|supplier| {
        price(case, AlternativeKind::Proposed, Some(supplier), &with(&nothing, supplier, quantity))
    });
    let best = offers.min_by(|a, b| {
        a.breaks.len().cmp(&b.breaks.len()).then(a.extra_cost.total_cmp(&b.extra_cost))
    });
    best.unwrap_or_else(|| price(case, AlternativeKind::Proposed, None, &nothing))
}

fn price(
    case: &Case,
    kind: AlternativeKind,
    supplier: Option<usize>,
    orders: &[i64],
) -> Alternative {
    let (item, measures) = (case.item, case.service(orders));
    let mut breaks = broken_terms(&item.suppliers, orders, |own| case.most(own));
    if matches!(case.setting, Setting::Network { cut: Some(own) } if orders[own] > case.orders[own])
    {
        breaks.push(Rule::WarehouseStock);
    }
    if item.rules.any() {
        breaks.extend(broken_rules(
            item,
            &if case.is_overtaken { case.planner.compliance().measure(orders) } else { measures },
        ));
    }
    let score = case.planner.cost(orders);
    let mut extra_cost = difference(&score, &case.score);
    if breaks.is_empty() && extra_cost < 0.0 {
        if score.objective - score.money > case.score.objective - case.score.money - extra_cost {
            breaks.extend(served_by_dearer_order(case));
        } else if case.orders == case.planner.orders {
            // The engine saw this gain and judged it to be sampling error.
            extra_cost = 0.0;
        }
    }
    // Where nothing costs money, only the price on unmet demand tells two orders apart.
    let serves_less = score.objective - case.score.objective > tuning::TIE * score.objective.abs();
    if breaks.is_empty()
        && difference(&score, &case.score) == 0.0
        && serves_less
        && case.planner.timeline.unmet_price > 0.0
    {
        breaks.push(Rule::AverageFillRate);
    }
    let waste = case.waste_of(orders);
    Alternative {
        kind,
        quantity: item.step.quantity(orders.iter().sum()),
        supplier: supplier.map(|supplier| item.suppliers[supplier].id.clone()),
        extra_cost,
        fill_rate: tidy(measures.fill_rate),
        cycle_service_level: tidy(measures.cycle_service_level),
        expected_waste: waste.map(|(units, _)| units),
        waste_cost: waste.map(|(_, money)| money),
        breaks,
    }
}

/// The rule for whose sake the engine passes over a cheaper order that keeps today's rules.
fn served_by_dearer_order(case: &Case) -> Option<Rule> {
    let rules = &case.item.rules;
    if rules.has_floor() && case.planner.timeline.unmet_price == 0.0 {
        Some(Rule::LaterService)
    } else {
        rules.average_fill_rate.map(|_| Rule::AverageFillRate)
    }
}

/// How much more money `a` costs than `b`, without the float error of two large sums.
pub fn difference(a: &Score, b: &Score) -> f64 {
    let difference = a.money - b.money;
    if difference.abs() <= 1e-11 * a.money.abs() { 0.0 } else { tidy(difference) }
}

/// `most` gives a supplier's largest order.
pub fn broken_terms(
    suppliers: &[Supplier],
    orders: &[i64],
    most: impl Fn(usize) -> Option<i64>,
) -> Vec<Rule> {
    let placed = orders.iter().enumerate().filter(|(_, quantity)| **quantity > 0);
    let checks = placed.flat_map(|(supplier, &quantity)| {
        let (terms, most) = (&suppliers[supplier], most(supplier));
        [
            (Rule::OrderDay, !terms.schedule.takes_orders(0)),
            (Rule::PackSizes, terms.packs.at_least(quantity) != quantity),
            (Rule::MinOrder, terms.packs.at_least(quantity) < terms.least),
            (Rule::MaxOrder, most.is_some_and(|most| terms.packs.at_most(quantity) > most)),
        ]
    });
    checks.filter(|(_, is_broken)| *is_broken).map(|(rule, _)| rule).collect()
}

/// From no order to well past the recommendation, with every pack near it.
pub fn cost_curve(case: &Case) -> Vec<CostPoint> {
    let planner = case.planner;
    let supplier = case.main_supplier().unwrap_or(planner.timeline.lanes[0].suppliers[0]);
    let (terms, chosen) = (&case.item.suppliers[supplier], case.orders[supplier]);
    let typical = if chosen > 0 { chosen } else { planner.best_from(supplier)[supplier] };
    let reach = 2 * typical
        + 2 * tuning::CURVE_PACKS * terms.packs.smallest()
        + case.item.demand.mean(case.window.span.clone()) as i64;
    let evenly = (0..=tuning::CURVE_POINTS)
        .map(|point| terms.round(reach as f64 * point as f64 / tuning::CURVE_POINTS as f64));
    let nearby = (-tuning::CURVE_PACKS..=tuning::CURVE_PACKS)
        .map(|packs| terms.round_up(chosen + packs * terms.packs.smallest()));
    let breaks = terms.prices.iter().filter(|tier| tier.min_quantity <= reach).flat_map(|tier| {
        [terms.round_down(tier.min_quantity - 1), terms.round_up(tier.min_quantity)]
    });
    let mut quantities: Vec<_> = evenly.chain(nearby).chain(breaks).chain([chosen]).collect();
    quantities.sort_unstable();
    quantities.dedup();
    let point = |quantity: i64| {
        let Alternative { quantity, extra_cost, fill_rate, breaks, .. } =
            price(case, AlternativeKind::Proposed, None, &with(case.orders, supplier, quantity));
        CostPoint { quantity, extra_cost, fill_rate, breaks }
    };
    quantities.into_iter().map(point).collect()
}
