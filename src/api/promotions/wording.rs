//! What a reply says about how far the search got.

use super::reply::{PromotionWarning, PromotionWarningCode};
use super::task::Task;
use crate::api::problem::{Problem, ProblemCode};
use crate::promotion::{Conflict, NoPlan, PromotionStatus, Report, Solution, in_words};

const NAMED_ITEMS: usize = 8;

pub(super) fn summary(task: &Task, solution: &Solution, report: &Report) -> String {
    let description = report.description();
    match &solution.conflict {
        Some(found @ Conflict::PackTypes { .. }) => conflict(task, solution, found),
        Some(found) => format!("{} {description}", conflict(task, solution, found)),
        None if solution.status == PromotionStatus::Optimal => {
            format!("{description} No plan does better.")
        }
        None => {
            let gap = 100.0 * (1.0 - solution.lower_bound / report.objective_value).max(0.0);
            let gap = (gap * 100.0).ceil() / 100.0;
            format!("{description} It is not proved best; no plan is more than {gap}% better.")
        }
    }
}

pub(super) fn review(report: &Report, broken_rules: usize) -> String {
    let verdict = match broken_rules {
        0 => "It keeps every rule.".into(),
        1 => "It breaks 1 rule.".into(),
        count => format!("It breaks {count} rules."),
    };
    format!("{} {verdict}", report.description())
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
