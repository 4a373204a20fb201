//! The warnings that depend on the decision. They are given at every depth of explanation.

use std::ops::DerefMut;

use super::Planner;
use crate::inventory::{HorizonEnd, Item, Served, Stocks, Supplier, UnmetDemand};
use crate::order::horizon::scenarios::Window;
use crate::order::horizon::timeline::Timeline;
use crate::order::rollout::RolloutPlan;
use crate::order::rollout::compliance::{Compliance, Measures};
use crate::order::words::Words;
use crate::order::{Rule, Warning, WarningCode, tuning};
use crate::wording::percent;

pub fn about(planner: &Planner, orders: &[i64]) -> Vec<Warning> {
    let (item, mut warnings) =
        (planner.timeline.item, on_timeline(planner.timeline, || planner.compliance(), orders));
    if let Some((found, target)) = planner.model.fill_price.zip(item.rules.average_fill_rate)
        && !found.meets(target)
    {
        let message = format!(
            "{} gave way: at best about {} of demand can be served from stock, within the supplier's terms and the limits on stock",
            Words(item).rule(Rule::AverageFillRate),
            percent(found.fill_rate)
        );
        warnings.push(Warning {
            rule: Some(Rule::AverageFillRate),
            ..Warning::new(WarningCode::RulesConflict, message)
        });
    }
    warnings
}

/// As [`about`], for a caller that has no programs.
pub fn on_timeline<'a, C: DerefMut<Target = Compliance<'a>>>(
    timeline: &Timeline,
    compliance: impl FnOnce() -> C,
    orders: &[i64],
) -> Vec<Warning> {
    let item = timeline.item;
    let mut warnings = Vec::new();
    if item.rules.any() {
        let mut compliance = compliance();
        let measures = compliance.measure(orders);
        let can_order = !timeline.open_today().is_empty();
        warnings.extend(
            broken_rules(item, &measures)
                .into_iter()
                .map(|rule| conflict(item, rule, &measures, can_order)),
        );
        if let Some(sells) = compliance.within_life() {
            let last = Words(item).period(sells.span.end - 1);
            let is_floor = |warning: &&mut Warning| {
                !matches!(warning.rule, Some(Rule::MaxStock | Rule::SoftMaxStock))
            };
            for warning in warnings.iter_mut().filter(is_floor) {
                let outcome = warning.message.split("; ").next().unwrap_or_default();
                warning.message = format!(
                    "{outcome}; an order of today sells only until {last}, and the next delivery comes later"
                );
            }
        }
        let waiting = Window::fixed(0..compliance.window.span.start);
        if item.unmet_demand == UnmetDemand::Forbidden
            && warnings.is_empty()
            && compliance.measure_over(&waiting, RolloutPlan::only(orders, 0)).cycle_service_level
                < 1.0 - 1e-12
        {
            let message =
                "forbidden gave way: on some paths stock runs out before any order can arrive";
            warnings.push(Warning {
                rule: Some(Rule::Forbidden),
                ..Warning::new(WarningCode::RulesConflict, message)
            });
        }
    }
    if outlasts_forecast(timeline, orders) {
        let message = format!(
            "part of this order is for demand after the forecast ends in {}, when it is taken to repeat; send a longer one, or set horizon_end to stop",
            Words(item).period(item.demand.periods() - 1)
        );
        warnings.push(Warning::new(WarningCode::BeyondForecast, message));
    }
    warnings
}

/// Gives this cause for each floor that the first of two orders misses, and the second keeps or
/// comes nearer to.
pub fn put_down_to<'a, C: DerefMut<Target = Compliance<'a>>>(
    cause: &str,
    warnings: &mut [Warning],
    compliance: impl FnOnce() -> C,
    item: &Item,
    orders: [&[i64]; 2],
) {
    if orders[0] == orders[1] || !item.rules.has_floor() {
        return;
    }
    let mut compliance = compliance();
    let [own, better] =
        orders.map(|orders| compliance.while_selling(orders).shortfalls(&item.rules));
    for (floor, rule) in [alpha_rule(item), Rule::FillRate, Rule::MinStock].into_iter().enumerate()
    {
        let warning = warnings.iter_mut().find(|warning| warning.rule == Some(rule));
        if let Some(warning) = warning.filter(|_| own[floor] > better[floor])
            && let Some((outcome, _)) = warning.message.split_once("; ")
        {
            warning.message = format!("{outcome}; {cause}");
        }
    }
}

/// Warns if the first of two orders serves its window less well than the second, which keeps to an
/// average fill rate, and less well than that target.
pub fn add_cut_average(
    cause: &str,
    warnings: &mut Vec<Warning>,
    planner: &Planner,
    orders: [&[i64]; 2],
) {
    let (item, rule) = (planner.timeline.item, Some(Rule::AverageFillRate));
    let Some(target) = item.rules.average_fill_rate.filter(|_| orders[0] != orders[1]) else {
        return;
    };
    let [own, better] = orders.map(|orders| planner.compliance().measure(orders).fill_rate);
    if own < better.min(target) * (1.0 - tuning::TARGET_SLACK)
        && warnings.iter().all(|warning| warning.rule != rule)
    {
        let message = format!(
            "{} gave way: the fill rate is {}, where the full order would give {}; {cause}",
            Words(item).rule(Rule::AverageFillRate),
            percent(own),
            percent(better)
        );
        warnings.push(Warning { rule, ..Warning::new(WarningCode::RulesConflict, message) });
    }
}

/// The item's rules that these measures miss, in their order of priority.
pub fn broken_rules(item: &Item, measures: &Measures) -> Vec<Rule> {
    let ([max_stock, _, soft_max_stock], [alpha, beta, min_stock]) =
        (measures.violation(&item.rules), measures.shortfalls(&item.rules));
    let gaps = [
        (Rule::MaxStock, max_stock),
        (alpha_rule(item), alpha),
        (Rule::FillRate, beta),
        (Rule::MinStock, min_stock),
        (Rule::SoftMaxStock, soft_max_stock),
    ];
    gaps.into_iter().filter(|(_, gap)| *gap > 0.0).map(|(rule, _)| rule).collect()
}

pub fn alpha_rule(item: &Item) -> Rule {
    if item.unmet_demand == UnmetDemand::Forbidden {
        Rule::Forbidden
    } else {
        Rule::CycleServiceLevel
    }
}

fn conflict(item: &Item, rule: Rule, measures: &Measures, can_order: bool) -> Warning {
    let words = Words(item);
    let outcome = match rule {
        Rule::FillRate => format!("the fill rate is {}", percent(measures.fill_rate)),
        Rule::MinStock => format!("expected stock falls to {}", words.units(measures.lowest_stock)),
        Rule::MaxStock | Rule::SoftMaxStock => "stock passes it after the delivery".into(),
        _ => format!("the chance of no shortage is {}", percent(measures.cycle_service_level)),
    };
    let cause = match rule {
        Rule::MaxStock | Rule::SoftMaxStock => {
            "no smaller order meets the service targets and min_stock"
        }
        _ if !can_order => &format!("today {}", words.closed()),
        _ if item.rules.max_stock.is_some() => {
            "no order within the supplier's terms and max_stock does better"
        }
        _ => "no order within the supplier's terms does better",
    };
    Warning {
        rule: Some(rule),
        ..Warning::new(
            WarningCode::RulesConflict,
            format!("{} gave way: {outcome}; {cause}", words.rule(rule)),
        )
    }
}

/// Whether, at mean demand, some of the order is still in stock when the forecast ends.
fn outlasts_forecast(timeline: &Timeline, orders: &[i64]) -> bool {
    let item = timeline.item;
    if item.horizon_end == HorizonEnd::Stop
        || item.demand.mean(item.demand.periods()..item.demand.periods() + item.demand.laps().held)
            == 0.0
        || (timeline.ends() && timeline.end == item.demand.periods())
        || orders.iter().all(|&quantity| quantity == 0)
    {
        return false;
    }
    let periods = item.demand.periods();
    let placed = || item.suppliers.iter().zip(orders).filter(|(_, quantity)| **quantity > 0);
    let arrival = |supplier: &Supplier| supplier.schedule.latest_arrival(0);
    if placed().any(|(supplier, _)| arrival(supplier) >= periods) {
        return true;
    }
    let (mut stock, oldest) =
        (Stocks::single(item).with_ages(item), 1.0 - item.newest_first_share());
    for period in 0..periods {
        for (supplier, &quantity) in placed().filter(|(supplier, _)| arrival(supplier) == period) {
            let expiry = item.life_from(supplier).map_or(usize::MAX, |life| period + life - 1);
            stock.receive_lot(std::iter::once(quantity as f64), expiry);
        }
        if timeline.received_in(period) > 0.0 {
            stock.receive_open_orders(item, |order| order.arrives_in == period);
        }
        let demand = item.demand.moments(period).mean;
        stock.serve_one(demand);
        stock.sell_from_lots(&[oldest * demand]);
        stock.discard(period);
    }
    // Open orders that come after this one are not what it is for.
    let last_delivery =
        placed().map(|(supplier, _)| supplier.schedule.latest_arrival(0)).max().unwrap_or(0);
    stock.net()[0] - (timeline.received_by(periods - 1) - timeline.received_by(last_delivery))
        > Served::ROUNDING
}
