//! The best plan for a whole chain, by the method asked for.

use std::time::Duration;

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::budget::steps_in;
use super::goal::{Goal, PromotionObjective};
use super::group::{self, Figures, Group};
use super::limit::{ChainPlan, Menus, with_round_off};
use super::methods::{self, exact};
use super::problem::{Plan, Promotion};
use super::report::tidy;
use super::search::{self, Effort, Finding};
use super::tuning::FIRST_FIT_SHARE;
use crate::stop::Stop;

/// A plan this near its bound is proved best.
const PROOF_TOLERANCE: f64 = 1e-9;

/// How to find the plan. `exact` is the plain integer program; `igsh` and `greedy` are the
/// thesis's heuristics for the `leftover` objective. All three are there for comparison.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum PromotionMethod {
    #[default]
    Auto,
    Exact,
    Igsh,
    Greedy,
}

/// `gh1` fills items in random order from their largest pack; `gh2` fills the item that is most
/// short from the pack with the least excess.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum PromotionGreedyRule {
    Gh1,
    #[default]
    Gh2,
}

/// `optimal`: proved best. `feasible`: keeps every rule, without that proof. `infeasible`: proved
/// that no plan keeps every rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum PromotionStatus {
    Optimal,
    Feasible,
    Infeasible,
}

pub(crate) struct Options {
    pub objective: PromotionObjective,
    pub pack_penalty: f64,
    pub max_leftover: Option<f64>,
    pub method: PromotionMethod,
    pub greedy_rule: PromotionGreedyRule,
    /// The thesis's theta and gamma.
    pub perturbation_size: f64,
    pub perturbation_count: usize,
    /// Sets the number of steps.
    pub time_limit: Duration,
    /// What remains of it on the clock.
    pub time_left: Duration,
    pub seed: u64,
}

impl Options {
    pub(super) fn effort(&self, stop: &Stop) -> Effort {
        Effort {
            steps: steps_in(self.time_limit),
            seed: self.seed,
            stop: stop.within(self.time_left),
            abandon: stop.clone(),
        }
    }
}

pub(crate) struct Solution {
    pub plan: Plan,
    pub status: PromotionStatus,
    /// The plan's leftover, precise enough to be sent back as a limit.
    pub leftover: f64,
    /// On the objective; when infeasible, on leftover.
    pub lower_bound: f64,
    pub conflict: Option<Conflict>,
    /// Whether the clock, rather than a proof or the step budget, ended the search.
    pub timed_out: bool,
}

/// Why no plan keeps every rule.
pub(crate) enum Conflict {
    /// The plan given has the least leftover found, and whether that is proved least.
    LeftoverLimit { is_proved: bool },
    /// These items of this store cannot all be had in so few pack types.
    PackTypes { store: usize, items: Vec<usize> },
}

/// The search ended with neither a plan nor a proof that there is none.
pub(crate) enum NoPlan {
    WithinPackTypes,
    WithinLeftover { least_found: f64 },
}

pub(crate) fn optimize(
    promotion: &Promotion,
    options: &Options,
    stop: &Stop,
) -> Result<Solution, NoPlan> {
    let mut effort = options.effort(stop);
    let mut groups = group::split(promotion);
    let goal = Goal::new(promotion, options.objective, options.pack_penalty);
    let coupling =
        options.max_leftover.filter(|_| options.objective != PromotionObjective::Leftover);
    let first_goal = if coupling.is_some() { Goal::least_leftover(promotion) } else { goal };
    let findings = match options.method {
        PromotionMethod::Auto => search_groups(&groups, &first_goal, coupling, &mut effort),
        PromotionMethod::Exact => exact::solve_each(&groups, &first_goal, &effort.stop),
        PromotionMethod::Igsh | PromotionMethod::Greedy => {
            let findings;
            (groups, findings) = methods::heuristic(&groups, &goal, options, &effort);
            findings
        }
    };
    let first = match add_up(promotion, &groups, &first_goal, findings, options, &effort)? {
        Ok(chain_plan) => chain_plan,
        Err(infeasible) => return Ok(infeasible),
    };
    let best = match coupling {
        None => first,
        Some(limit) if options.method == PromotionMethod::Exact => {
            exact::solve_within(&groups, &goal, limit, first.counts, &effort.stop)
        }
        Some(limit) => Menus::new(&groups, goal, first.counts).solve(limit, &mut effort),
    };
    Ok(solution(promotion, &groups, &best, effort.stop.is_set()))
}

/// With a leftover limit to spend afterwards, this stops early once it has plans within it.
pub(super) fn search_groups(
    groups: &[Group],
    goal: &Goal,
    limit: Option<f64>,
    effort: &mut Effort,
) -> Vec<Finding> {
    let mut findings = vec![Finding::default(); groups.len()];
    if let Some(limit) = limit {
        effort
            .part(FIRST_FIT_SHARE, |effort| search::solve_all(groups, goal, &mut findings, effort));
        let leftovers = groups.iter().zip(&findings).map(|(group, finding)| {
            finding.counts.as_ref().map(|counts| group.figures(goal, counts).leftover)
        });
        let fits = leftovers.sum::<Option<f64>>().is_some_and(|sum| sum <= with_round_off(limit));
        if fits || findings.iter().any(Finding::is_infeasible) {
            return findings;
        }
    }
    search::solve_all(groups, goal, &mut findings, effort);
    findings
}

/// Adds the findings up, or gives the answer if they show that the rules cannot be kept.
/// Under a leftover limit, `goal` is least leftover.
pub(super) fn add_up(
    promotion: &Promotion,
    groups: &[Group],
    goal: &Goal,
    findings: Vec<Finding>,
    options: &Options,
    effort: &Effort,
) -> Result<Result<ChainPlan, Solution>, NoPlan> {
    let unplanned = groups.iter().zip(&findings).filter(|(_, finding)| finding.counts.is_none());
    if let Some((group, finding)) = unplanned.min_by_key(|(_, finding)| !finding.is_proved) {
        if !finding.is_proved {
            return Err(NoPlan::WithinPackTypes);
        }
        let needed = group.lines.iter().filter(|(_, line)| line.need > 0.0);
        let items = needed.map(|&(item, _)| item).collect();
        return Ok(Err(Solution {
            plan: vec![Vec::new(); promotion.stores.len()],
            status: PromotionStatus::Infeasible,
            leftover: 0.0,
            lower_bound: 0.0,
            conflict: Some(Conflict::PackTypes { store: group.store, items }),
            timed_out: false,
        }));
    }
    let bound = findings.iter().map(|finding| finding.bound).sum();
    let is_proved = findings.iter().all(|finding| finding.is_proved);
    let counts: Vec<_> = findings.into_iter().filter_map(|finding| finding.counts).collect();
    let each = groups.iter().zip(&counts).map(|(group, counts)| group.figures(goal, counts));
    let figures = each.fold(Figures::default(), |sum, figures| sum + figures);
    let chain_plan = ChainPlan { counts, figures, bound, is_proved };
    match options.max_leftover.map(with_round_off) {
        Some(limit) if figures.leftover > limit && (is_proved || bound > limit) => {
            Ok(Err(Solution {
                status: PromotionStatus::Infeasible,
                conflict: Some(Conflict::LeftoverLimit { is_proved }),
                ..solution(promotion, groups, &chain_plan, effort.stop.is_set())
            }))
        }
        Some(limit) if figures.leftover > limit => {
            Err(NoPlan::WithinLeftover { least_found: figures.leftover })
        }
        _ => Ok(Ok(chain_plan)),
    }
}

pub(super) fn solution(
    promotion: &Promotion,
    groups: &[Group],
    best: &ChainPlan,
    is_late: bool,
) -> Solution {
    let value = best.figures.value;
    let is_optimal = best.is_proved || value <= best.bound + PROOF_TOLERANCE * value.min(1.0);
    Solution {
        plan: group::assemble(promotion, groups, &best.counts),
        status: if is_optimal { PromotionStatus::Optimal } else { PromotionStatus::Feasible },
        leftover: as_limit(best.figures.leftover),
        lower_bound: if is_optimal { value } else { best.bound.max(0.0) },
        conflict: None,
        timed_out: is_late && !best.is_proved,
    }
}

fn as_limit(leftover: f64) -> f64 {
    if leftover <= with_round_off(tidy(leftover)) { tidy(leftover) } else { leftover }
}
