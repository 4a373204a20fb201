//! What a reply says about how far the search got.

use super::reply::{PromotionScore, PromotionWarning, PromotionWarningCode};
use super::task::Task;
use crate::api::problem::{Problem, ProblemCode};
use crate::promotion::{
    Conflict, NoPlan, PromotionMethod, PromotionObjective, PromotionStatus, Report, Solution,
    in_words,
};
use crate::wording::counted;

const NAMED_ITEMS: usize = 8;

pub(super) fn summary(
    task: &Task,
    solution: &Solution,
    report: &Report,
    proposed: Option<&PromotionScore>,
) -> String {
    let description = report.description();
    let own = match &solution.conflict {
        Some(found @ Conflict::PackTypes { .. }) => conflict(task, solution, found),
        Some(found) => format!("{} {description}", conflict(task, solution, found)),
        None if solution.status == PromotionStatus::Optimal => {
            format!("{description} No plan within the rules has {}.", better(task))
        }
        None => {
            let gap = 100.0 * (1.0 - solution.lower_bound / report.objective_value).max(0.0);
            let gap = (gap * 100.0).ceil() / 100.0;
            let remedy = match task.options.method {
                PromotionMethod::Auto => "A higher time_limit_ms searches further.",
                _ => "The method auto may do better.",
            };
            format!(
                "{description} It is not proved best; no plan is more than {gap}% better. {remedy}"
            )
        }
    };
    let Some(score) = proposed else { return own };
    let is_money = task.options.objective == PromotionObjective::Cost;
    let cost = is_money.then(|| format!(", at an expected cost of {:.2}", score.objective_value));
    format!(
        "{own} The proposed plan has {} left over and {} in lost sales{}. {}",
        in_words(score.totals.leftover),
        in_words(score.totals.lost_sales),
        cost.unwrap_or_default(),
        verdict(score.broken_rule_count)
    )
}

/// What an optimal plan is best at; it may well be beaten at the other figures.
fn better(task: &Task) -> &'static str {
    match task.options.objective {
        PromotionObjective::Leftover => "less leftover",
        PromotionObjective::LostSales if task.options.pack_penalty > 0.0 => {
            "a lower sum of lost sales and pack penalty"
        }
        PromotionObjective::LostSales => "fewer lost sales",
        PromotionObjective::Cost => "a lower expected cost",
    }
}

pub(super) fn review(report: &Report, broken_rules: usize) -> String {
    format!("{} {}", report.description(), verdict(broken_rules))
}

fn verdict(broken_rules: usize) -> String {
    match broken_rules {
        0 => "It keeps every rule.".into(),
        count => format!("It breaks {}.", counted(count, "rule")),
    }
}

pub(super) fn warnings(task: &Task, solution: &Solution) -> Vec<PromotionWarning> {
    let conflict = solution.conflict.as_ref().map(|found| PromotionWarning {
        code: PromotionWarningCode::RulesConflict,
        message: conflict(task, solution, found),
    });
    let late = solution.timed_out.then(|| PromotionWarning {
        code: PromotionWarningCode::TimeLimit,
        message: "Time ran out, so this is the best found so far. Raise time_limit_ms for more."
            .into(),
    });
    conflict.into_iter().chain(late).collect()
}

pub(super) fn uncounted_leftover(task: &Task) -> Option<PromotionWarning> {
    let options = &task.options;
    let is_free =
        options.objective == PromotionObjective::LostSales && options.max_leftover.is_none();
    is_free.then(|| PromotionWarning {
        code: PromotionWarningCode::LeftoverNotCounted,
        message: "Leftover costs this objective nothing, so the plan takes large packs to order \
                  fewer of them. Set max_leftover, or use the objective cost."
            .into(),
    })
}

fn conflict(task: &Task, solution: &Solution, conflict: &Conflict) -> String {
    match conflict {
        Conflict::LeftoverLimit { is_proved } => format!(
            "No plan meets the service targets within max_leftover. The least leftover {} is {} \
             units; raise the limit to that, or lower the targets.",
            if *is_proved { "possible" } else { "found" },
            solution.leftover,
        ),
        Conflict::PackTypes { store, items } => {
            let named =
                items.iter().take(NAMED_ITEMS).map(|&i| task.promotion.items[i].id.as_str());
            format!(
                "Store {} cannot get all of {}{} with max_pack_types_per_item at {}. Raise it, or \
                 offer these items in packs of their own.",
                task.promotion.stores[*store].id,
                named.collect::<Vec<_>>().join(", "),
                if items.len() > NAMED_ITEMS { " and others" } else { "" },
                task.promotion.max_pack_types,
            )
        }
    }
}

pub(super) fn no_plan(task: &Task, no_plan: &NoPlan) -> Problem {
    let remedy = match no_plan {
        NoPlan::WithinPackTypes => {
            format!("max_pack_types_per_item above {}", task.promotion.max_pack_types)
        }
        NoPlan::WithinLeftover { least_found } => {
            format!("max_leftover to the least found, {}", in_words(least_found + 0.005))
        }
    };
    let detail = format!(
        "the search ended with neither a plan nor a proof that there is none; raise time_limit_ms, \
         or {remedy}"
    );
    Problem::new(ProblemCode::DeadlineExceeded, detail)
}
