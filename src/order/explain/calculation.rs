//! The order as a planner would work it out: demand, plus a buffer, less stock, and then the terms.

use super::what_if::terms_of;
use super::{Case, Setting};
use crate::inventory::Quantity;
use crate::order::{Calculation, DecidingTerm};
use crate::wording::{decimals, figure, list};

/// `lost` is in steps.
pub fn work_out(case: &Case, lost: f64) -> Calculation {
    let (item, timeline, end) = (case.item, case.planner.timeline, case.covered_until());
    let (need, decided_by) = need(case);
    let (demand, on_order) = (item.demand.mean(0..end), timeline.received_by(end - 1));
    let expiring = case.waste_before(case.orders, end - 1);
    let exact = |steps: f64| Quantity(case.units(steps));
    Calculation {
        last_period: end as u32 - 1,
        demand: case.units(demand),
        buffer: case.units(without_float_error(
            need as f64 + item.stock.net() + on_order + lost - demand - expiring.unwrap_or(0.0),
        )),
        backorders: exact(item.stock.backorders),
        on_hand: exact(item.stock.on_hand),
        on_order: exact(on_order),
        lost_before_delivery: case.units(lost),
        expiring: expiring.map(|steps| case.units(steps)),
        need: item.step.quantity(need),
        adjustment: item.step.quantity(case.total() - need),
        decided_by,
    }
}

fn without_float_error(value: f64) -> f64 {
    decimals(value, 6)
}

impl Case<'_> {
    /// When the supplier's next order after today's would usually arrive.
    fn next_arrival(&self, supplier: usize) -> Option<usize> {
        let schedule = &self.item.suppliers[supplier].schedule;
        schedule.next_order(1).map(|day| schedule.usual_arrival(day))
    }

    /// The window's end. For an order that comes later or at random, the usual end of its own.
    fn covered_until(&self) -> usize {
        let (timeline, window) = (self.planner.timeline, &self.window);
        let arrives = |supplier: usize| self.item.suppliers[supplier].schedule.usual_arrival(0);
        let least = self.ordering().map(arrives).max().unwrap_or(window.span.start) + 1;
        if window.by_path.is_none() && least <= window.span.end {
            return window.span.end;
        }
        let next = |supplier: usize| self.next_arrival(supplier).unwrap_or(timeline.end);
        let end = self.ordering().map(next).max().or(timeline.suppliers().map(next).min());
        let end = end.unwrap_or(least).max(least);
        if timeline.ends() { end.min(timeline.end) } else { end }
    }

    /// The supplier whose terms an order, or the lack of one, is put down to.
    pub(super) fn main_supplier(&self) -> Option<usize> {
        let (timeline, open) = (self.planner.timeline, self.planner.timeline.open_today());
        let main = &timeline.lanes[self.planner.model.main_lane()].suppliers;
        let largest = self.ordering().max_by_key(|&supplier| self.orders[supplier]);
        largest.or(open.iter().copied().find(|one| main.contains(one))).or(open.first().copied())
    }
}

/// The order without the suppliers' terms, and what makes the real one differ.
fn need(case: &Case) -> (i64, Option<DecidingTerm>) {
    let (total, item) = (case.total(), case.own_item());
    let outside = match case.setting {
        Setting::Method => Some(DecidingTerm::Method),
        Setting::Joint(_) if !case.is_own_choice() => Some(DecidingTerm::JointOrder),
        Setting::Network { .. } if !case.is_own_choice() => Some(DecidingTerm::Network),
        _ => None,
    };
    let has_terms = item.suppliers.iter().any(|supplier| terms_of(supplier).next().is_some());
    let is_settled = total == 0 && (case.has_enough() || case.is_overtaken);
    let Some(supplier) = case.main_supplier().filter(|_| !is_settled) else { return (total, None) };
    let need = (has_terms || outside.is_some()).then(|| case.without_terms()).flatten();
    let need = need.unwrap_or(total);
    (need, (need != total).then(|| outside.unwrap_or_else(|| deciding(case, supplier, need))))
}

/// The one term that takes the order from `need` to what it is, if one plainly does.
fn deciding(case: &Case, supplier: usize, need: i64) -> DecidingTerm {
    let (terms, total) = (&case.item.suppliers[supplier], case.total());
    let has_choice = case.item.suppliers.len() > 1;
    let is_split = case.ordering().count() > 1;
    // Ordering just the need would beat ordering nothing, order cost included.
    let would_pay = || {
        let (planner, mut loose) = (case.planner, case.planner.nothing());
        loose[supplier] = need;
        planner.cost(&loose).objective < case.score.objective
    };
    // The smallest order is larger than the textbook lot for the order cost.
    let is_above_lot = (terms.least as f64).powi(2) * case.item.costs.holding
        > 2.0 * terms.order_cost * case.item.demand.mean_per_period();
    let tier = terms.price_break(total);
    let decides = |term: &DecidingTerm| match term {
        _ if is_split || (total == 0 && has_choice) => false,
        _ if need == 0 && *term != DecidingTerm::PriceBreak => false,
        DecidingTerm::MinOrder | DecidingTerm::PackSizes if total == 0 => {
            need < terms.least && (is_above_lot || would_pay())
        }
        DecidingTerm::OrderCost if total == 0 => need >= terms.least && !would_pay(),
        _ if total == 0 => false,
        DecidingTerm::MinOrder => {
            let pays_to_buy_more = terms.order_cost > 0.0 || tier.min_quantity > 0;
            need < terms.least && (total == terms.least || !pays_to_buy_more)
        }
        DecidingTerm::MaxOrder => terms.most == Some(total) && need > total,
        DecidingTerm::PackSizes => {
            [terms.packs.at_most(need), terms.packs.at_least(need)].contains(&total)
        }
        DecidingTerm::PriceBreak => {
            need < tier.min_quantity && total == terms.round_up(tier.min_quantity)
        }
        _ => need < total && tier.min_quantity == 0,
    };
    let mut kinds = terms_of(terms);
    let only = kinds.next().filter(|_| kinds.next().is_none() && !has_choice);
    only.or_else(|| terms_of(terms).find(decides)).unwrap_or(DecidingTerm::SeveralTerms)
}

/// The calculation in up to three sentences, whose figures add up as they are written.
pub fn in_words(case: &Case, sum: &Calculation) -> String {
    let (step, end) = (case.item.step.size(), sum.last_period as usize + 1);
    // Two digits of the demand, and no coarser than a step.
    let digit = |value: f64| value.log10().floor();
    let place = (digit(sum.demand) - 1.0).clamp(digit(step) - 3.0, digit(step)).clamp(-6.0, 0.0);
    let scale = 10f64.powi(-place as i32);
    let [demand, lost, expiring] =
        [sum.demand, sum.lost_before_delivery, sum.expiring.unwrap_or(0.0)]
            .map(|units| (units * scale).round() / scale);
    let next = case.planner.timeline.suppliers().filter_map(|one| case.next_arrival(one)).min();
    let until = if next == Some(end) { ", until the next order would arrive," } else { "" };
    let expected =
        format!("Expected demand in {}{until} is {demand}", case.words.periods(&(0..end)));

    let part = |units: f64, what: &str| (units > 0.0).then(|| format!("{units} {what}"));
    let mut stock = vec![format!("{} on hand", sum.on_hand)];
    stock.extend(part(sum.on_order.0, "on order"));
    let owed = part(sum.backorders.0, "owed");
    let owed: Vec<_> = owed.into_iter().chain(part(expiring, "expiring first")).collect();
    if case.total() == 0 && sum.need.0 == 0.0 {
        let owed = if owed.is_empty() { String::new() } else { format!(", less {}", list(owed)) };
        return format!("{expected}, against {}{owed}.", list(stock));
    }
    stock.extend(part(lost, "lost before an order can arrive"));
    let held = sum.on_hand.0 + sum.on_order.0 - sum.backorders.0;
    let buffer = without_float_error(sum.need.0 + held + lost - demand - expiring);
    let added = list([format!("a buffer of {buffer}")].into_iter().chain(owed).collect());
    let adjusted = sum.decided_by.map_or(String::new(), |term| {
        let total = case.item.step.quantity(case.total());
        format!(" With {}, that becomes {total}.", term_in_words(case, term))
    });
    format!(
        "{expected}. Plus {added}, less {}, that makes {}.{adjusted}{}",
        list(stock),
        sum.need,
        unusable(case, end).unwrap_or_default()
    )
}

/// Open orders that arrive near `end` swell the buffer, but protect nothing before they come.
fn unusable(case: &Case, end: usize) -> Option<String> {
    let timeline = case.planner.timeline;
    let surplus = |from: usize| {
        timeline.received_by(end - 1)
            - timeline.received_by(from - 1)
            - case.item.demand.mean(from..end)
    };
    let most = (case.window.span.start + 1..end).map(surplus).fold(0.0, f64::max);
    (most >= 1.0).then(|| {
        let units = figure(case.units(most));
        format!(" The buffer includes about {units} on order that come too late for the demand of that time.")
    })
}

fn term_in_words(case: &Case, term: DecidingTerm) -> String {
    match term {
        DecidingTerm::Method => format!("the method {}", case.method.name()),
        _ => case.words.term(
            &case.item.suppliers[case.main_supplier().unwrap_or(0)],
            term,
            case.total(),
        ),
    }
}

/// The open orders that the calculation leaves out.
pub fn late_orders(case: &Case, sum: &Calculation) -> Option<String> {
    let open = case.item.stock.open_orders.iter();
    let late =
        open.filter(|order| order.arrives_in > sum.last_period as usize && order.quantity > 0.0);
    let first = late.clone().map(|order| order.arrives_in).min()?;
    Some(format!(
        "Open orders of {} come after that, the first in {}.",
        case.units(late.map(|order| order.quantity).sum()),
        case.words.period(first)
    ))
}
