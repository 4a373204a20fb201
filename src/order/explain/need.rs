//! The first reason: why order, or why not.

use super::summary::{best_order, compared};
use super::{Case, calculation};
use crate::order::{Explanation, Reason, ReasonCode};
use crate::wording::figure;

pub fn reason(case: &Case, explanation: &Explanation) -> Reason {
    let (item, words, without) = (case.item, case.words, &explanation.alternatives[0]);
    let mut figures = vec![calculation::in_words(case, &explanation.calculation)];
    figures.extend(calculation::late_orders(case, &explanation.calculation));
    if case.window.span.start > 0 {
        let left = explanation.basis.stock_at_window_start;
        figures.push(format!(
            "At the start of {}, about {} will be {}, without today's order.",
            words.period(case.window.span.start),
            figure(left.abs()),
            if left < 0.0 { "owed" } else { "in stock" }
        ));
    }
    let figures = figures.join(" ");
    let risk = case.outlook("Without an order", without.fill_rate, without.cycle_service_level);
    let (code, message) = if case.total() > 0 && without.cycle_service_level < 1.0 {
        (ReasonCode::StockoutRisk, format!("{figures} {risk}"))
    } else if case.total() > 0 {
        let nothing = compared(case, without);
        (ReasonCode::EnoughStock, format!("{figures} {risk} Ordering nothing {nothing}."))
    } else if case.planner.timeline.open_today().is_empty() {
        let schedules = case.planner.timeline.suppliers().map(|one| &item.suppliers[one].schedule);
        let next = schedules.filter_map(|schedule| schedule.next_order(1)).min();
        let next = next.map_or("there is no later order day".into(), |period| {
            format!("the next order day is {}", words.period(period))
        });
        (ReasonCode::NotAnOrderDay, format!("Today {}; {next}. {figures} {risk}", words.closed()))
    } else if item.demand.mean_per_period() == 0.0 && item.stock.net() >= 0.0 {
        (ReasonCode::NoDemand, format!("The forecast {}.", no_demand(case)))
    } else if case.is_overtaken {
        let waits = "A later order would arrive as soon as one placed today.";
        (ReasonCode::LaterOrderInTime, format!("{waits} {figures}"))
    } else if case.has_enough() {
        (ReasonCode::EnoughStock, format!("{figures} {risk}"))
    } else {
        let (best, dear) = (best_order(case, explanation), too_dear(case).unwrap_or_default());
        (ReasonCode::NotWorthOrdering, format!("{figures} {risk}{best}{dear}"))
    };
    Reason::new(code, message)
}

pub fn no_demand(case: &Case) -> &'static str {
    match case.item.demand.may_hide_demand {
        true => "has only quantiles of 0, which may hide a little demand; send its mean too",
        false => "has no demand in any period",
    }
}

impl Case<'_> {
    /// Whether a fill rate tells the story: not without demand, nor if only old backorders wait.
    pub(super) fn has_fill_rate(&self, fill_rate: f64, no_shortage: f64) -> bool {
        self.without_order.demand > 0.0 && (fill_rate < 1.0 || no_shortage == 1.0)
    }

    /// The window's service in a sentence that starts with `premise`.
    pub(super) fn outlook(&self, premise: &str, fill_rate: f64, no_shortage: f64) -> String {
        let (words, window) = (self.words, self.words.periods(&self.window.span));
        let chance = words.share(1.0 - no_shortage);
        if self.has_fill_rate(fill_rate, no_shortage) {
            let fill_rate = words.share(fill_rate);
            format!(
                "{premise}, the chance of a shortage in {window} is {chance}, and the fill rate {fill_rate}."
            )
        } else if no_shortage < 1.0 {
            format!(
                "{premise}, the chance that customers are still waiting in {window} is {chance}."
            )
        } else {
            format!("No path of the forecast has demand in {window}.")
        }
    }
}

/// A supplier whose premium alone is more than a lost sale costs.
fn too_dear(case: &Case) -> Option<String> {
    let (item, per_unit) = (case.item, |per_step: f64| figure(per_step / case.item.step.size()));
    let costs = &item.costs;
    let premium = |supplier: usize| item.suppliers[supplier].lowest_price() - costs.base_price;
    let open = case.planner.timeline.open_today();
    let dear = open.into_iter().find(|&supplier| premium(supplier) > costs.lost_sale)?;
    (!item.shortage.can_wait() && case.planner.correction.is_none()).then(|| {
        format!(
            " {} charges at least {} above the base price of {}, which is more than the shortage cost of {}.",
            item.suppliers[dear].id,
            per_unit(premium(dear)),
            per_unit(costs.base_price),
            per_unit(costs.lost_sale)
        )
    })
}
