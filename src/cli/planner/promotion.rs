//! `replenish promotion`.

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::Shared;
use super::output::Results;
use super::paths::table;
use super::service::{FRONTIER, PROMOTION, Route, SCORE};
use super::terminal::{say, say_some};
use crate::api::promotions::{
    PromotionFrontier, PromotionPlan, PromotionRequest, PromotionReview, PromotionScore,
    PromotionWarning,
};
use crate::promotion::{PromotionExplanation, PromotionStatus, PromotionStorePlan};
use crate::tables::Outcome;
use crate::tables::arguments::PromotionFlags;
use crate::tables::fields::FlagSet;
use crate::tables::promotion::{self, Settings, sheets};
use crate::tables::sheets::Sheet;

pub const EXAMPLES: &str = "\
Tables for --table: packs, purchase_order, stores, items; with --frontier, only frontier.

Examples:
  replenish promotion --packs packs.csv --forecast store-demand.csv
  replenish promotion --packs packs.csv --forecast store-demand.csv --frontier
  replenish promotion --packs packs.csv --forecast store-demand.csv --objective lost_sales --max-leftover 60 -o plan.xlsx
  replenish promotion promotion.json --table items

The exit status is 0 for a plan that covers every store, 1 if a row was left out or no plan keeps
the rules, and 2 if nothing was written.";

#[derive(clap::Args)]
#[group(skip)]
pub struct Arguments {
    #[command(flatten)]
    files: PromotionFlags,
    /// List the plans from least leftover to least lost sales
    #[arg(long, help_heading = Settings::HEADING)]
    frontier: bool,
    /// Only score and explain the proposed plan
    #[arg(long, conflicts_with = "frontier", help_heading = Settings::HEADING)]
    score: bool,
    #[command(flatten)]
    shared: Shared,
}

/// What is shown of a reply, whichever route gave it.
#[derive(Default)]
struct Shown {
    sheets: Vec<Sheet>,
    warnings: Vec<PromotionWarning>,
    stores: Vec<PromotionStorePlan>,
    explanation: Option<PromotionExplanation>,
    proposed: Option<PromotionScore>,
    is_infeasible: bool,
}

impl From<PromotionPlan> for Shown {
    fn from(plan: PromotionPlan) -> Self {
        Self {
            sheets: sheets::plan(&plan.stores, &plan.purchase_order),
            warnings: plan.warnings,
            stores: plan.stores,
            explanation: plan.explanation,
            proposed: plan.proposed,
            is_infeasible: plan.status == PromotionStatus::Infeasible,
        }
    }
}

impl From<PromotionReview> for Shown {
    fn from(review: PromotionReview) -> Self {
        Self {
            sheets: sheets::plan(&review.stores, &review.purchase_order),
            warnings: review.warnings,
            stores: review.stores,
            explanation: review.explanation,
            proposed: Some(review.proposed),
            is_infeasible: false,
        }
    }
}

impl From<PromotionFrontier> for Shown {
    fn from(frontier: PromotionFrontier) -> Self {
        Self {
            sheets: vec![sheets::frontier(&frontier.points)],
            warnings: frontier.warnings,
            proposed: frontier.proposed,
            is_infeasible: frontier.status == PromotionStatus::Infeasible,
            ..Self::default()
        }
    }
}

pub fn run(arguments: &Arguments) -> Result<bool, String> {
    match (arguments.frontier, arguments.score) {
        (true, _) => run_on(&FRONTIER, &["frontier"], arguments),
        (_, true) => run_on(&SCORE, sheets::PLAN_TABLES, arguments),
        _ => run_on(&PROMOTION, sheets::PLAN_TABLES, arguments),
    }
}

fn run_on<Reply: Serialize + DeserializeOwned + Into<Shown>>(
    route: &Route<PromotionRequest, Reply>,
    tables: &[&str],
    arguments: &Arguments,
) -> Result<bool, String> {
    let Arguments { files, shared, .. } = arguments;
    shared.destination.check(tables, &files.paths())?;
    let (service, reading) = (shared.connection.open()?, shared.reading());
    let Outcome { reply: received, left_out } = match &files.request {
        Some(path) => {
            Outcome { reply: service.ask_file(route, path, &reading)?, left_out: Vec::new() }
        }
        None => promotion::answer(&files.files(&table)?, &reading, |request| {
            service.ask(route, request)
        })?,
    };
    let reply = received.json();
    let mut shown: Shown = received.reply.into();
    let sheets = std::mem::take(&mut shown.sheets);
    shared.destination.write(Results { sheets, reply, lines: None })?;
    say_some(&left_out);
    shown.describe(shared.destination.takes("items"));
    Ok(left_out.is_empty() && !shown.is_infeasible)
}

impl Shown {
    fn describe(&self, has_items: bool) {
        say_some(self.warnings.iter().map(|warning| format!("warning: {}", warning.message)));
        if has_items && self.stores.iter().any(|store| store.omitted_items > Some(0)) {
            say(
                "the items table has only those with the most leftover; with explain set to full it has all",
            );
        }
        if let Some(explanation) = &self.explanation {
            say(&explanation.summary);
        }
        if let Some(PromotionScore { totals, broken_rule_count, broken_rules, .. }) = &self.proposed
        {
            say(format_args!(
                "the proposed plan: leftover {}, lost sales {}, rules broken {broken_rule_count}",
                totals.leftover, totals.lost_sales
            ));
            say_some(broken_rules.iter().map(|rule| &rule.message));
        }
    }
}
