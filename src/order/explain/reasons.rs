//! The reasons, most important first.

use super::alternatives::difference;
use super::attention::Overstock;
use super::rules::Binding;
use super::summary::compared;
use super::{Case, early, need, rules, terms, waste};
use crate::order::decision::selection::Bid;
use crate::order::program::masses::Masses;
use crate::order::{Alternative, AlternativeKind, Explanation, Reason, ReasonCode, Rule, tuning};
use crate::wording::figure;

pub fn list(
    case: &Case,
    explanation: &Explanation,
    bindings: &[Binding],
    bids: &[Bid],
    overstock: Option<Overstock>,
) -> Vec<Reason> {
    let mut reasons = vec![need::reason(case, explanation)];
    reasons.extend(holding_back(case));
    reasons.extend(waste::reasons(case, explanation));
    reasons.extend(rules::reasons(case, explanation, bindings));
    reasons.extend(terms::deciding(case, explanation));
    reasons.extend(case.ordering().flat_map(|supplier| terms::of_order(case, supplier)));
    reasons.extend(terms::neighbours(case, explanation));
    reasons.extend(terms::supplier_choice(case, explanation, bids));
    reasons.extend(explanation.early_stockout.iter().flat_map(|risk| early::reasons(case, risk)));
    reasons.extend(overstock.map(|overstock| too_much(case, overstock)));
    reasons.extend(proposal(case, explanation));
    if !case.is_by_other_method() {
        reasons.extend(close_call(case, explanation));
        reasons.extend(smoothing(case));
    }
    reasons
}

impl Explanation {
    pub(super) fn alternative(&self, kind: AlternativeKind) -> Option<&Alternative> {
        self.alternatives.iter().find(|alternative| alternative.kind == kind)
    }
}

/// As [`compared`], with the fill rate where that means something.
pub fn weighed(case: &Case, other: &Alternative) -> String {
    let is_telling = case.has_fill_rate(other.fill_rate, other.cycle_service_level)
        && case.late_arrival().is_none();
    let served = is_telling.then(|| format!(" (fill rate {})", case.words.share(other.fill_rate)));
    compared(case, other) + &served.unwrap_or_default()
}

fn proposal(case: &Case, explanation: &Explanation) -> Option<Reason> {
    let proposed = explanation.alternative(AlternativeKind::Proposed)?;
    let is_same = proposed.quantity == case.item.step.quantity(case.total());
    let verdict = if is_same { "is the recommendation".into() } else { weighed(case, proposed) };
    let message = format!("The proposed {} {verdict}.", proposed.quantity);
    Some(Reason::new(ReasonCode::ProposedQuantity, message))
}

/// Where the order is clearly smaller than if sales revealed nothing.
fn holding_back(case: &Case) -> Option<Reason> {
    let (planner, item) = (case.planner, case.item);
    let blind = case.is_own_choice().then(|| planner.without_learning())??;
    let (total, cost) = (blind.iter().sum::<i64>(), difference(&planner.cost(&blind), &case.score));
    let is_clear = (total - case.total()) as f64 > tuning::CHANGE_WORTH_TELLING * total as f64;
    (is_clear && cost > 0.0).then(|| {
        let message = format!(
            "The order holds back to learn: in this forecast, early sales show how much will sell later, and later orders can follow them. A plan that ignored this would order {}, which costs {} more.",
            item.step.quantity(total),
            figure(cost)
        );
        Reason::new(ReasonCode::HoldsBackToLearn, message)
    })
}

fn too_much(case: &Case, overstock: Overstock) -> Reason {
    let message = match overstock {
        Overstock::AboveMaximum => {
            format!("Stock is already above {}.", case.words.rule(Rule::MaxStock))
        }
        Overstock::Outlasts(periods) => format!(
            "Stock and open orders will almost surely outlast {}, in which expected demand is {}.",
            case.words.periods(&(0..periods)),
            figure(case.units(case.item.demand.mean(0..periods)))
        ),
    };
    Reason::new(ReasonCode::Overstock, message)
}

/// A clearly different order that costs no more.
fn close_call(case: &Case, explanation: &Explanation) -> Option<Reason> {
    let (demand, chosen) = (&case.item.demand, case.item.step.quantity(case.total()));
    let is_close = |other: &&Alternative| {
        other.extra_cost == 0.0
            && other.breaks.is_empty()
            && !matches!(
                other.kind,
                AlternativeKind::OtherSupplier | AlternativeKind::SingleSupplier
            )
            && (other.quantity.0 - chosen.0).abs() > tuning::CHANGE_WORTH_TELLING * chosen.0 / 2.0
    };
    let other = explanation.alternatives.iter().find(is_close)?;
    let why = match demand.is_sampled() && !demand.is_certain() && case.planner.looks_ahead() {
        true => format!("{} paths are too few to tell them apart", demand.paths().count()),
        false => "any difference is too small to measure".into(),
    };
    let message = format!("Ordering {} would cost about the same; {why}.", other.quantity);
    Some(Reason::new(ReasonCode::CloseCall, message))
}

/// What a reader should know about deciding from few samples.
fn smoothing(case: &Case) -> Option<Reason> {
    let (planner, demand) = (case.planner, &case.item.demand);
    let paths = demand.paths().count();
    if !demand.is_sampled() || demand.is_certain() || paths >= tuning::MANY_PATHS {
        return None;
    }
    // Samples are convolved only once their periods have been pooled.
    let is_pooled = planner.timeline.is_shortage_rare()
        && Masses::sharing(planner.timeline, &planner.model.programs[0].grid, &planner.model.memo)
            .convolves();
    let how = match is_pooled {
        true => {
            "and these costs call for rarer shortages than one period's samples show, so the choice draws on those of all periods"
        }
        false if planner.looks_ahead() => return None,
        false => "so the choice allows for demand a little beyond them",
    };
    let message = format!(
        "The forecast has {paths} paths, {how}. Service levels and expected_cost are for the paths as they are."
    );
    Some(Reason::new(ReasonCode::SmoothedForecast, message))
}
