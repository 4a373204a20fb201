//! The few sentences that most readers stop at: what to order, how that comes about, and what it does.

use super::{Case, calculation, need, waste};
use crate::order::{Alternative, AlternativeKind, Explanation, Order, ReasonCode, Rule};
use crate::wording::{figure, list};

/// "would cost 0.42 more", or which rule stands in the way.
pub fn compared(case: &Case, other: &Alternative) -> String {
    let money = match other.extra_cost {
        extra if extra.abs() < 1e-6 => "about the same".into(),
        extra => format!("{} {}", figure(extra.abs()), if extra > 0.0 { "more" } else { "less" }),
    };
    match other.breaks[..] {
        [] => format!("would cost {money}"),
        // One order does not break these; it only works against them.
        [rule @ (Rule::LaterService | Rule::AverageFillRate)] => {
            format!("would cost {money}, but put {} at risk", case.words.rule(rule))
        }
        _ => {
            let is_shared = other.breaks.iter().all(|rule| case.gives_way.contains(rule));
            let rules = list(other.breaks.iter().map(|&rule| case.words.rule(rule)).collect());
            format!("would {}break {rules}", if is_shared { "also " } else { "" })
        }
    }
}

/// Where nothing is ordered: a sentence on the best order, with a space in front.
pub fn best_order(case: &Case, explanation: &Explanation) -> String {
    explanation.alternative(AlternativeKind::BestOrder).map_or(String::new(), |best| {
        format!(" The best order today, {}, {}.", best.quantity, compared(case, best))
    })
}

/// `premium` says which rule makes the order pay one.
pub fn write(case: &Case, explanation: &Explanation, premium: Option<String>) -> String {
    let sum = calculation::in_words(case, &explanation.calculation);
    let waste = waste::in_words(case, explanation);
    if case.total() == 0 {
        return why_nothing(case, explanation, &sum) + &waste;
    }
    let orders: Vec<_> =
        Order::list(case.item, case.orders).iter().map(|order| case.words.order(order)).collect();
    let premium = premium.map_or(String::new(), |premium| format!(" {premium}"));
    format!("Order {}. {sum} {}{waste}{premium}", orders.join(", and "), effect(case, explanation))
}

fn effect(case: &Case, explanation: &Explanation) -> String {
    let (words, with, without) = (case.words, explanation.service, &explanation.alternatives[0]);
    let window = words.periods(&case.window.span);
    let [from, to] = [without.fill_rate, with.fill_rate].map(|share| words.share(share));
    if let Some(period) = case.late_arrival() {
        format!("The order is for the demand from {} on.", words.period(period))
    } else if with.fill_rate > without.fill_rate
        && from != to
        && case.has_fill_rate(with.fill_rate, with.cycle_service_level)
    {
        format!("That lifts the fill rate in {window} from {from} to {to}.")
    } else if without.cycle_service_level < 1.0 && with.cycle_service_level == 1.0 {
        let [from, to] = [1.0 - without.cycle_service_level, 0.0].map(|share| words.share(share));
        format!("That cuts the chance of a shortage in {window} from {from} to {to}.")
    } else {
        case.outlook("With this order", with.fill_rate, with.cycle_service_level)
    }
}

fn why_nothing(case: &Case, explanation: &Explanation, sum: &str) -> String {
    let service = explanation.service;
    let risk = case.outlook("Without an order", service.fill_rate, service.cycle_service_level);
    match explanation.reasons[0].code {
        ReasonCode::NoDemand => format!("Order nothing: the forecast {}.", need::no_demand(case)),
        ReasonCode::NotAnOrderDay => {
            format!("Order nothing: today {}. {sum} {risk}", case.words.closed())
        }
        ReasonCode::LaterOrderInTime => {
            "Order nothing: a later order would arrive as soon as one placed today.".into()
        }
        ReasonCode::EnoughStock => {
            format!("Order nothing. {sum} {risk}{}", best_order(case, explanation))
        }
        _ => format!(
            "Order nothing, although stock may fall short. {sum} {risk}{}",
            best_order(case, explanation)
        ),
    }
}
