//! Runs a simulation, once for each lost share, and writes its report.

use super::accounts::{Charges, Entry, Flat};
use super::replay::Outcome;
use super::score::{Scope, Score};
use super::statistics::Reach;
use super::{
    DeltaReport, DeltaShare, PolicyPart, PolicyResult, SimulatedItem, SimulatedPeriod, Simulation,
    SimulationDetail, SimulationReport, SimulationWarning, SimulationWarningCode, Truth, compare,
};
use crate::order::ExpectedCost;
use crate::stop::{Stop, Stopped};
use crate::wording::{figure, tidy};

/// As a share of the other costs.
const MATERIAL_DISCOUNT: f64 = 0.05;

pub fn simulate(simulation: &Simulation, stop: &Stop) -> Result<SimulationReport, Stopped> {
    let shares = &simulation.lost_shares;
    let reported_share = shares.get(shares.len().saturating_sub(1) / 2).copied().unwrap_or(0.0);
    let outcome = simulation.replay(reported_share, stop)?;
    let summaries = simulation.summaries(&outcome);
    let mut report = SimulationReport {
        verdict: compare::verdict(&summaries),
        baseline: simulation.policies[simulation.baseline].name.clone(),
        replications: simulation.replications as u32,
        policies: (summaries.iter().enumerate())
            .map(|(policy, summary)| simulation.in_detail(summary.clone(), policy, &outcome))
            .collect(),
        delta: None,
        warnings: [simulation.warnings.clone(), simulation.incidents(&outcome)].concat(),
    };
    let breaks_terms = outcome.incidents.iter().any(|found| found.broken_terms > 0);
    drop(outcome);
    if !shares.is_empty() {
        let at_share = |&lost_share: &f64| {
            let policies = match lost_share == reported_share {
                true => summaries.clone(),
                false => simulation.summaries(&simulation.replay(lost_share, stop)?),
            };
            let added_share = simulation.added_share(lost_share);
            Ok(DeltaShare {
                lost_share,
                added_share,
                verdict: compare::verdict(&policies),
                policies,
            })
        };
        let shares: Vec<_> = shares.iter().map(at_share).collect::<Result<_, _>>()?;
        let (verdict_holds, verdict) = compare::over_shares(&shares, reported_share, &report);
        report.verdict = verdict;
        report.delta = Some(DeltaReport { verdict_holds, reported_share, shares });
    }
    if breaks_terms {
        report.verdict +=
            " Some policies break a supplier's terms or the budget at no cost; see the warnings.";
    }
    if report.warnings.iter().any(|warning| warning.code == SimulationWarningCode::UnsoldDiscount) {
        report.verdict += " Discounts on unsold stock flatter some policies; see the warnings.";
    }
    if let Some(warning) = simulation.unpriced_shortage() {
        report.verdict += " Shortages without a price are not in these costs.";
        report.warnings.push(warning);
    }
    Ok(report)
}

fn costs(charges: Charges, replications: f64, scope: &Scope) -> ExpectedCost {
    let mean = |sum: f64| tidy(sum / replications);
    ExpectedCost {
        total: mean(charges.total()),
        ordering: mean(charges.ordering),
        price_premium: mean(charges.price_premium),
        holding: mean(charges.holding),
        shortage: mean(charges.shortage),
        leftover: mean(charges.leftover),
        waste: scope.has_shelf_life.then(|| mean(charges.waste)),
    }
}

impl Simulation {
    pub(super) fn reach(&self) -> Reach {
        Reach::new(self.replications, self.is_random, self.confidence)
    }

    fn part(&self, scores: &[Score], policy: usize, scope: &Scope, reach: Reach) -> PolicyPart {
        let score = &scores[policy];
        PolicyPart {
            id: None,
            kpis: score.kpis(scope, reach),
            costs: costs(score.sums.discounted, score.replications, scope),
            total_cost: score.cost.own(reach).unwrap_or_default(),
            cost_difference: score.cost.difference(reach).filter(|_| policy != self.baseline),
        }
    }

    fn summaries(&self, outcome: &Outcome) -> Vec<PolicyResult> {
        let summary = |policy: usize| {
            let whole =
                self.part(&outcome.card.overall, policy, &self.roster.overall, self.reach());
            PolicyResult {
                name: self.policies[policy].name.clone(),
                kpis: whole.kpis,
                costs: whole.costs,
                total_cost: whole.total_cost,
                comparison: (policy != self.baseline).then(|| self.compare(policy, &outcome.card)),
                periods: Vec::new(),
                groups: Vec::new(),
                items: Vec::new(),
            }
        };
        (0..self.policies.len()).map(summary).collect()
    }

    fn in_detail(
        &self,
        mut result: PolicyResult,
        policy: usize,
        outcome: &Outcome,
    ) -> PolicyResult {
        let (card, roster, reach) = (&outcome.card, &self.roster, self.reach());
        let dated = self.items.iter().map(|item| &item.item).find(|item| item.calendar.is_some());
        result.periods = (card.journals[policy].periods.iter().enumerate())
            .map(|(t, sums)| {
                self.period(t, dated.and_then(|item| item.date(t)), &Entry::read(sums))
            })
            .collect();
        if self.detail >= SimulationDetail::Groups {
            let group = |((name, scope), scores): (&(String, Scope), &Vec<Score>)| PolicyPart {
                id: Some(name.clone()),
                ..self.part(scores, policy, scope, reach)
            };
            result.groups = roster.groups.iter().zip(&card.groups).map(group).collect();
        }
        if self.detail >= SimulationDetail::Items {
            let item = |(item, scores): (usize, &Vec<Score>)| PolicyPart {
                id: roster.listings[item].id.clone(),
                ..self.part(scores, policy, &roster.scope_of(item), reach)
            };
            result.items = card.items.iter().enumerate().map(item).collect();
        }
        result
    }

    fn period(&self, period: usize, date: Option<String>, sums: &Entry) -> SimulatedPeriod {
        let (replications, has_networks) = (self.replications as f64, !self.chains.is_empty());
        // What is left of a sum of fractions is not a quantity.
        let mean = |sum: f64| if sum.abs() < 1e-10 { 0.0 } else { tidy(sum / replications) };
        SimulatedPeriod {
            period: period as u32,
            date,
            warm_up: period < self.roster.warm_up,
            ordered: mean(sums.ordered),
            received: mean(sums.received),
            shipped: has_networks.then(|| mean(sums.shipped)),
            not_shipped: has_networks.then(|| mean(sums.not_shipped)),
            demand: mean(sums.demand),
            sales: mean(sums.sales),
            lost: mean(sums.lost),
            written_off: mean(sums.written_off),
            waste: self.roster.overall.has_shelf_life.then(|| mean(sums.wasted)),
            on_hand: mean(sums.on_hand),
            backorders: mean(sums.backorders),
            shortage_share: mean(sums.short / self.roster.overall.sellers as f64),
            costs: costs(sums.charges, replications, &self.roster.overall),
        }
    }

    fn incidents(&self, outcome: &Outcome) -> Vec<SimulationWarning> {
        let mut warnings = Vec::new();
        let policies = self.policies.iter().zip(&outcome.incidents).zip(&outcome.card.overall);
        for ((policy, found), score) in policies {
            let charges = score.sums.discounted;
            if found.unsold_discount > MATERIAL_DISCOUNT * (charges.total() - charges.price_premium)
            {
                let message = format!(
                    "its costs and cost of goods gain about {} from price breaks on stock that is still unsold; simulate more periods",
                    figure(found.unsold_discount / self.replications as f64)
                );
                let warning =
                    SimulationWarning::new(SimulationWarningCode::UnsoldDiscount, message);
                warnings.push(warning.of_policy(&policy.name));
            }
            let kinds = [
                (
                    found.overfull,
                    SimulationWarningCode::MaxStockPassed,
                    "deliveries that took stock past rules.max_stock",
                ),
                (
                    found.rules_conflicts,
                    SimulationWarningCode::RulesConflict,
                    "decisions in which a rule had to give way",
                ),
                (
                    found.broken_terms,
                    SimulationWarningCode::TermsBroken,
                    "purchase orders below a strict min_value or past the trucks, and periods over the budget, all placed as they were",
                ),
            ];
            for (count, code, what) in kinds.into_iter().filter(|(count, ..)| *count > 0) {
                let each = figure(count as f64 / self.replications as f64);
                let warning =
                    SimulationWarning::new(code, format!("{what}: {each} per replication"));
                warnings.push(warning.of_policy(&policy.name));
            }
        }
        warnings
    }

    /// Where running out is free, the policy that never orders is the cheapest.
    fn unpriced_shortage(&self) -> Option<SimulationWarning> {
        let sellers = self.items.iter().filter(|item| item.role.has_customers());
        let costs = sellers.map(|item| &item.item.costs);
        let count = costs.filter(|costs| costs.lost_sale + costs.backorder == 0.0).count();
        (count > 0 && self.policies.len() > 1).then(|| {
            let message = format!(
                "running out costs nothing for {count} of {} items, which favours a policy that orders too little; compare the service levels, or send costs.shortage",
                self.roster.overall.sellers
            );
            SimulationWarning::new(SimulationWarningCode::ShortageUnpriced, message)
        })
    }

    fn added_share(&self, lost_share: f64) -> f64 {
        let parts = |item: &SimulatedItem| match &item.truth {
            Truth::Hidden(hidden) => (hidden.missing(lost_share), hidden.sold()),
            _ => (0.0, 0.0),
        };
        let (added, sold) =
            self.items.iter().map(parts).fold((0.0, 0.0), |a, b| (a.0 + b.0, a.1 + b.1));
        if added > 0.0 { tidy(added / (added + sold)) } else { 0.0 }
    }
}
