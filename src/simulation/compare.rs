//! Compares policies with the baseline, in figures and in words.

use super::scorecard::Scorecard;
use super::statistics::Reach;
use super::{
    ComparisonOutcome, DeltaShare, Estimate, Kpis, PolicyComparison, PolicyResult, Simulation,
    SimulationReport,
};
use crate::wording::{counted, figure, percent, tidy};

/// Three digits, because policies often differ by less than `wording::percent` shows.
fn precise_percent(share: f64) -> String {
    match figure(100.0 * share) {
        all if all == "100" && share < 1.0 => percent(share),
        digits => format!("{digits}%"),
    }
}

impl Simulation {
    pub(super) fn compare(&self, policy: usize, card: &Scorecard) -> PolicyComparison {
        let (reach, scope) = (self.reach(), &self.roster.overall);
        let (own, baseline) = (&card.overall[policy], &card.overall[self.baseline]);
        let difference = own.cost.difference(reach).unwrap_or_default();
        let baseline_cost = baseline.cost.own(reach).unwrap_or_default().value;
        let items = |sign: f64| {
            let differences =
                card.items.iter().filter_map(|item| item[policy].cost.difference(Reach(None)));
            differences.filter(|difference| sign * difference.value > 0.0).count() as u32
        };
        let mut comparison = PolicyComparison {
            outcome: match (difference.low, difference.high) {
                (_, Some(high)) if high < 0.0 => ComparisonOutcome::Cheaper,
                (Some(low), _) if low > 0.0 => ComparisonOutcome::Costlier,
                (Some(0.0), Some(0.0)) => ComparisonOutcome::Same,
                _ => ComparisonOutcome::Unclear,
            },
            verdict: String::new(),
            cost_difference: difference,
            cost_change: (baseline_cost > 0.0).then(|| tidy(difference.value / baseline_cost)),
            kpi_differences: own.differences(scope, reach),
            cheaper_items: items(-1.0),
            costlier_items: items(1.0),
        };
        let kpis = [own, baseline].map(|score| score.kpis(scope, reach));
        comparison.verdict = self.cost_in_words(policy, &comparison) + &service_in_words(&kpis);
        comparison
    }

    fn cost_in_words(&self, policy: usize, comparison: &PolicyComparison) -> String {
        let [name, baseline] = [policy, self.baseline].map(|policy| &self.policies[policy].name);
        let Estimate { value, low, high } = comparison.cost_difference;
        let side = if value < 0.0 { "less" } else { "more" };
        let share = (comparison.cost_change)
            .map_or(String::new(), |change| format!(" ({})", precise_percent(change.abs())));
        let claim =
            format!("\"{name}\" costs {}{share} {side} than \"{baseline}\"", figure(value.abs()));
        let confidence = precise_percent(self.confidence);
        match (comparison.outcome, low.zip(high)) {
            (ComparisonOutcome::Same, _) => format!("\"{name}\" costs the same as \"{baseline}\"."),
            (_, None) => format!("{claim} in one replication, which is too few to judge by."),
            (ComparisonOutcome::Unclear, Some((low, high))) => format!(
                "{claim}, but that may be chance: with {confidence} confidence it is from {} less to {} more. More replications would narrow this.",
                figure(-low),
                figure(high)
            ),
            _ if !self.is_random => format!("{claim} on this demand."),
            (_, Some((low, high))) => {
                let [near, far] = if value < 0.0 { [-high, -low] } else { [low, high] }.map(figure);
                format!("{claim}; with {confidence} confidence, {near} to {far} {side}.")
            }
        }
    }
}

/// Cost alone would mislead where a service target stands in for the cost of a shortage.
fn service_in_words([own, baseline]: &[Kpis; 2]) -> String {
    let stock = |kpis: &Kpis| figure(kpis.inventory_level.unwrap_or_default().value);
    let served = |(own, baseline): (Estimate, Estimate)| {
        format!(
            " It serves {} of demand from stock against {}, and holds",
            precise_percent(own.value),
            precise_percent(baseline.value)
        )
    };
    let start =
        own.beta_service_level.zip(baseline.beta_service_level).map_or(" It holds".into(), served);
    let wasted = |(own, baseline): (Estimate, Estimate)| {
        let [own, baseline] = [own.value, baseline.value].map(figure);
        format!(" It throws away {} against {baseline}.", counted(own, "unit"))
    };
    let waste = own.waste.zip(baseline.waste).map_or(String::new(), wasted);
    format!(
        "{start} {} on average against {}.{waste}",
        counted(stock(own), "unit"),
        stock(baseline)
    )
}

/// The comparison of the cheapest challenger, or the figures of a policy that runs alone.
pub fn verdict(policies: &[PolicyResult]) -> String {
    let by_cost = |a: &&PolicyResult, b: &&PolicyResult| a.costs.total.total_cmp(&b.costs.total);
    let challenger = policies.iter().filter(|policy| policy.comparison.is_some()).min_by(by_cost);
    let Some(comparison) = challenger.and_then(|policy| policy.comparison.as_ref()) else {
        let only = &policies[0];
        let served = (only.kpis.beta_service_level).map_or(String::new(), |fill_rate| {
            format!(" and serves {} of demand from stock", precise_percent(fill_rate.value))
        });
        let cost = only.costs.total;
        let sign = if cost < 0.0 { "-" } else { "" };
        return format!("\"{}\" costs {sign}{}{served}.", only.name, figure(cost.abs()));
    };
    match policies.iter().min_by(by_cost).filter(|_| policies.len() > 2) {
        Some(best) => format!(
            "Of the {} policies, \"{}\" has the lowest cost. {}",
            policies.len(),
            best.name,
            comparison.verdict
        ),
        None => comparison.verdict.clone(),
    }
}

/// Whether the Delta method's verdict holds for all shares, and the whole verdict in words.
pub fn over_shares(
    shares: &[DeltaShare],
    reported: f64,
    report: &SimulationReport,
) -> (bool, String) {
    let mut doubts = Vec::new();
    for (policy, result) in report.policies.iter().enumerate() {
        let outcome =
            |share: &DeltaShare| Some(share.policies[policy].comparison.as_ref()?.outcome);
        let first = outcome(&shares[0]);
        if first != Some(ComparisonOutcome::Unclear) && shares.iter().all(|s| outcome(s) == first) {
            continue;
        }
        let run = |run: &[DeltaShare]| {
            let words = match outcome(&run[0]) {
                Some(ComparisonOutcome::Cheaper) => "cheaper",
                Some(ComparisonOutcome::Costlier) => "costlier",
                Some(ComparisonOutcome::Same) => "the same",
                _ => "too close to call",
            };
            format!("{words} at {}", span(run))
        };
        let runs: Vec<_> = shares.chunk_by(|a, b| outcome(a) == outcome(b)).map(run).collect();
        doubts.push(format!("\"{}\" is {}", result.name, runs.join(", and ")));
    }
    let ending = match doubts.is_empty() {
        _ if shares.len() == 1 || report.policies.len() == 1 => String::new(),
        true => format!(" The outcome is the same at every lost share tried, {}.", span(shares)),
        false => format!(
            " Not every outcome is clear and the same at all lost shares: against \"{}\", {}.",
            report.baseline,
            doubts.join("; ")
        ),
    };
    let start = format!("Assuming that the past lost {} of demand:", precise_percent(reported));
    (doubts.is_empty(), format!("{start} {}{ending}", report.verdict))
}

fn span(shares: &[DeltaShare]) -> String {
    match shares {
        [first, .., last] => {
            format!("{} to {}", precise_percent(first.lost_share), precise_percent(last.lost_share))
        }
        _ => precise_percent(shares[0].lost_share),
    }
}
