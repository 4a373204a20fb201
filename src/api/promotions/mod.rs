//! Promotions bought in mixed packs, from a request to its answer.

mod catalogue;
mod notation;
mod reply;
mod request;
mod settings;
mod stores;
mod task;
mod wording;

pub use reply::*;
pub use request::*;

use self::task::{Route, Task};
use super::problem::Problem;
use crate::promotion::{
    self, Conflict, Plan, PromotionExplanation, PromotionStatus, Report, Solution, tidy,
};
use crate::stop::Stop;

/// About how many items a summary explains, over all stores.
const SUMMARY_ITEMS: usize = 10_000;

/// Answers the JSON of a [`PromotionRequest`] as [`PromotionRequest::optimize`] does.
pub fn optimize(body: &[u8], stop: &Stop) -> Result<PromotionPlan, Problem> {
    best_plan(Task::read(body, Route::Optimize)?, stop)
}

/// Answers the JSON of a [`PromotionRequest`] as [`PromotionRequest::frontier`] does.
pub fn frontier(body: &[u8], stop: &Stop) -> Result<PromotionFrontier, Problem> {
    trade_off(Task::read(body, Route::Frontier)?, stop)
}

/// Answers the JSON of a [`PromotionRequest`] as [`PromotionRequest::score`] does.
pub fn score(body: &[u8], _: &Stop) -> Result<PromotionReview, Problem> {
    Task::read(body, Route::Score).map(review)
}

impl PromotionRequest {
    /// The best plan for the promotion. When `stop` fires, the best so far.
    pub fn optimize(&self, stop: &Stop) -> Result<PromotionPlan, Problem> {
        best_plan(Task::of(self, Route::Optimize)?, stop)
    }

    /// Plans from least leftover to least lost sales.
    pub fn frontier(&self, stop: &Stop) -> Result<PromotionFrontier, Problem> {
        trade_off(Task::of(self, Route::Frontier)?, stop)
    }

    /// Scores and explains the plan in `proposed_packs`, without searching for another.
    pub fn score(&self) -> Result<PromotionReview, Problem> {
        Task::of(self, Route::Score).map(review)
    }
}

fn best_plan(task: Task, stop: &Stop) -> Result<PromotionPlan, Problem> {
    let solution = promotion::optimize(&task.promotion, &task.options, stop)
        .map_err(|no_plan| wording::no_plan(&task, &no_plan))?;
    let mut report = task.explained_report(&solution.plan);
    let (proposed, mut warnings) = (task.proposed_score(), wording::warnings(&task, &solution));
    warnings.extend(wording::uncounted_leftover(&task));
    let summary = wording::summary(&task, &solution, &report, proposed.as_ref());
    let explanation = task.explanation(&mut report, summary);
    Ok(PromotionPlan {
        id: task.id,
        status: solution.status,
        method: task.options.method,
        objective: task.options.objective,
        objective_value: report.objective_value,
        lower_bound: match solution.status {
            PromotionStatus::Optimal => report.objective_value,
            _ => tidy(solution.lower_bound),
        },
        timed_out: solution.timed_out,
        least_leftover: least_leftover(&solution),
        totals: report.totals,
        actual: report.actual,
        explanation,
        proposed,
        warnings: warnings.into_iter().chain(task.warnings).collect(),
        purchase_order: report.purchase_order,
        stores: report.stores,
    })
}

fn trade_off(task: Task, stop: &Stop) -> Result<PromotionFrontier, Problem> {
    let solutions = promotion::frontier(&task.promotion, &task.options, task.points, stop)
        .map_err(|no_plan| wording::no_plan(&task, &no_plan))?;
    let point = |solution: &Solution| {
        let report = task.reporter().report(&solution.plan, None);
        PromotionPoint {
            max_leftover: solution.leftover,
            status: solution.status,
            lower_bound: tidy(solution.lower_bound).min(report.objective_value),
            totals: report.totals,
            actual: report.actual,
            purchase_order: task.includes_plans.then_some(report.purchase_order),
            stores: task.includes_plans.then_some(report.stores),
        }
    };
    let points = solutions.iter().filter(|s| s.conflict.is_none()).map(point).collect();
    let troubled = solutions.iter().find(|s| s.timed_out || s.conflict.is_some());
    let warnings = troubled.map(|solution| wording::warnings(&task, solution)).unwrap_or_default();
    let mut statuses = solutions.iter().map(|solution| solution.status);
    Ok(PromotionFrontier {
        status: statuses
            .find(|&s| s != PromotionStatus::Optimal)
            .unwrap_or(PromotionStatus::Optimal),
        timed_out: solutions.iter().any(|solution| solution.timed_out),
        least_leftover: troubled.and_then(least_leftover),
        proposed: task.proposed_score(),
        id: task.id,
        warnings: warnings.into_iter().chain(task.warnings).collect(),
        points,
    })
}

fn review(mut task: Task) -> PromotionReview {
    let plan = task.proposed.take().unwrap_or_default();
    let mut report = task.explained_report(&plan);
    let proposed = task.score(&plan, &report);
    let summary = wording::review(&report, proposed.broken_rule_count);
    PromotionReview {
        explanation: task.explanation(&mut report, summary),
        id: task.id,
        proposed,
        warnings: task.warnings,
        purchase_order: report.purchase_order,
        stores: report.stores,
    }
}

fn least_leftover(solution: &Solution) -> Option<f64> {
    matches!(solution.conflict, Some(Conflict::LeftoverLimit { .. })).then_some(solution.leftover)
}

impl Task {
    fn explained_report(&self, plan: &Plan) -> Report {
        let stores = &self.promotion.stores;
        let lines: usize = stores.iter().map(|store| store.lines.len()).sum();
        let longest = stores.iter().map(|store| store.lines.len()).max().unwrap_or(0);
        let fair_share = SUMMARY_ITEMS / stores.len();
        let items_per_store = match self.explain {
            PromotionExplain::None => None,
            PromotionExplain::Summary if lines <= SUMMARY_ITEMS => Some(fair_share.max(longest)),
            PromotionExplain::Summary => Some(fair_share),
            PromotionExplain::Full => Some(usize::MAX),
        };
        self.reporter().report(plan, items_per_store)
    }

    fn explanation(&self, report: &mut Report, summary: String) -> Option<PromotionExplanation> {
        (self.explain != PromotionExplain::None).then(|| {
            report.take_explanation(
                summary,
                self.notation(),
                self.explain == PromotionExplain::Full,
            )
        })
    }

    fn proposed_score(&self) -> Option<PromotionScore> {
        self.proposed.as_ref().map(|plan| self.score(plan, &self.reporter().report(plan, None)))
    }

    fn score(&self, plan: &Plan, report: &Report) -> PromotionScore {
        let (broken_rules, broken_rule_count) = self.reporter().broken_rules(plan, report);
        let Report { objective_value, totals, actual, .. } = *report;
        PromotionScore { objective_value, totals, actual, broken_rule_count, broken_rules }
    }
}
