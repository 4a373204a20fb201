//! The two sentences that most readers stop at: what to order, and why not less or more.

use super::Case;
use crate::order::Order;
use crate::order::{Alternative, AlternativeKind, Explanation, ReasonCode};
use crate::wording::{figure, list};

/// "would cost 0.42 more", or which rule stands in the way.
pub fn compared(case: &Case, other: &Alternative) -> String {
    match other.extra_cost {
        _ if !other.breaks.is_empty() => format!(
            "would break {}",
            list(other.breaks.iter().map(|&rule| case.words.rule(rule)).collect())
        ),
        extra if extra.abs() < 1e-6 => "would cost about the same".into(),
        extra => format!(
            "would cost {} {}",
            figure(extra.abs()),
            if extra > 0.0 { "more" } else { "less" }
        ),
    }
}

pub fn write(case: &Case, explanation: &Explanation) -> String {
    if case.total() == 0 {
        return why_nothing(case, explanation);
    }
    let orders: Vec<_> =
        Order::list(case.item, case.orders).iter().map(|order| case.words.order(order)).collect();
    let (window, with, without) = (
        case.words.periods(&case.window.span),
        case.words.share(explanation.service.fill_rate),
        case.words.share(explanation.alternatives[0].fill_rate),
    );
    let effect = if let Some(period) = case.late_arrival() {
        format!("That is for the demand from {} on", case.words.period(period))
    } else if with == without {
        format!("The fill rate in {window} stays {with}")
    } else {
        format!("That lifts the fill rate in {window} from {without} to {with}")
    };
    let neighbours = [AlternativeKind::PackLess, AlternativeKind::PackMore]
        .into_iter()
        .filter_map(|kind| explanation.alternative(kind));
    let neighbours: Vec<_> = match orders.len() {
        1 => neighbours
            .map(|other| format!("{} {}", other.quantity, compared(case, other)))
            .collect(),
        _ => vec![format!("nothing {}", compared(case, &explanation.alternatives[0]))],
    };
    format!("Order {}. {effect}; ordering {}.", orders.join(", and "), neighbours.join(", and "))
}

fn why_nothing(case: &Case, explanation: &Explanation) -> String {
    let (basis, fill_rate) = (&explanation.basis, case.words.share(explanation.service.fill_rate));
    let window = case.words.periods(&case.window.span);
    let on_order = if basis.on_order.0 > 0.0 {
        format!(" and {} on order", basis.on_order)
    } else {
        String::new()
    };
    let owed = if basis.backorders.0 > 0.0 {
        format!(", less {} owed,", basis.backorders)
    } else {
        String::new()
    };
    let cover = format!(
        "{} on hand{on_order}{owed} should serve {fill_rate} of demand in {window}",
        basis.on_hand
    );
    let best = explanation
        .alternative(AlternativeKind::BestOrder)
        .map(|best| format!(" The best order today, {}, {}.", best.quantity, compared(case, best)));
    match explanation.reasons[0].code {
        ReasonCode::NoDemand => "Order nothing: the forecast has no demand.".into(),
        ReasonCode::NotAnOrderDay => {
            format!("Order nothing: no supplier takes orders today. The {cover}.")
        }
        ReasonCode::LaterOrderInTime => {
            "Order nothing: a later order would arrive as soon as one placed today.".into()
        }
        ReasonCode::EnoughStock => {
            format!("Order nothing: the {cover}.{}", best.unwrap_or_default())
        }
        _ if basis.stock_at_window_start < 0.0 => format!(
            "Order nothing, although about {} will still be owed in {window}.{}",
            figure(-basis.stock_at_window_start),
            best.unwrap_or_default()
        ),
        _ => format!(
            "Order nothing, although the fill rate in {window} is only {fill_rate}.{}",
            best.unwrap_or_default()
        ),
    }
}
