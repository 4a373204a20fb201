//! A request, validated.

use std::time::Instant;

use super::catalogue::Catalogue;
use super::reply::PromotionWarning;
use super::request::{PromotionExplain, PromotionRequest};
use super::{settings, stores};
use crate::api::faults::{At, Faults};
use crate::api::json;
use crate::api::problem::{FaultCode, Problem};
use crate::promotion::{Options, Plan, Promotion, PromotionMethod, PromotionObjective, Reporter};

/// Stores times the size of the catalogue, which bounds a request's work and memory.
const MAX_SIZE: usize = 20_000_000;
/// The general solver cannot be stopped while it reads a program, so programs stay small.
const MAX_EXACT_SIZE: usize = 100_000;
/// A mixed pack brings items that the store does not list, so a small request can have many.
const MAX_EXPLAINED_ITEMS: usize = 1_000_000;
const MAX_FRONTIER_PLAN_LINES: usize = 10_000_000;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Route {
    Optimize,
    Frontier,
    Score,
}

pub(super) struct Task {
    pub id: Option<String>,
    pub promotion: Promotion,
    pub options: Options,
    pub explain: PromotionExplain,
    pub points: usize,
    pub includes_plans: bool,
    pub proposed: Option<Plan>,
    pub has_actuals: bool,
    pub warnings: Vec<PromotionWarning>,
}

impl Task {
    pub fn read(body: &[u8], route: Route) -> Result<Self, Problem> {
        Self::timed(|| json::read(body, |request, faults| Some(validate(&request, route, faults))))
    }

    pub fn of(request: &PromotionRequest, route: Route) -> Result<Self, Problem> {
        Self::timed(|| Faults::gather(|faults| Some(validate(request, route, faults))))
    }

    /// The time that reading takes counts towards the request's limit.
    fn timed(read: impl FnOnce() -> Result<Self, Problem>) -> Result<Self, Problem> {
        let began = Instant::now();
        let mut task = read()?;
        task.options.time_left = task.options.time_limit.saturating_sub(began.elapsed());
        Ok(task)
    }

    pub fn reporter(&self) -> Reporter<'_> {
        Reporter {
            promotion: &self.promotion,
            options: &self.options,
            has_actuals: self.has_actuals,
        }
    }
}

fn validate(request: &PromotionRequest, route: Route, faults: &mut Faults) -> Task {
    if let Some(id) = &request.id {
        faults.id(At::Root.field("id"), id);
    }
    let options = settings::options(request, route, faults);
    let mut catalogue = Catalogue::read(request, faults);
    let mut warnings = Vec::new();
    let chain = stores::read(request, &mut catalogue, &mut warnings, faults);
    catalogue.check_items(request, options.objective, &mut warnings, faults);
    warnings.extend(catalogue.unlisted_items(&chain.stores));
    let proposed = stores::proposed_plan(request, &catalogue, route == Route::Score, faults);
    let mut whole = |name, value, allowed| settings::whole(name, value, allowed, faults);
    let max_pack_types =
        whole("max_pack_types_per_item", request.max_pack_types_per_item, 1..=100_000);
    let task = Task {
        id: request.id.clone(),
        points: whole("points", request.points, 2..=100).unwrap_or(10) as usize,
        promotion: Promotion {
            items: catalogue.items,
            packs: catalogue.packs,
            stores: chain.stores,
            max_pack_types: max_pack_types.map_or(usize::MAX, |most| most as usize),
        },
        options,
        explain: request.explain.unwrap_or_default(),
        includes_plans: request.include_plans.unwrap_or(false),
        proposed,
        has_actuals: chain.has_actuals,
        warnings,
    };
    check_size(&task, route, faults);
    task
}

fn check_size(task: &Task, route: Route, faults: &mut Faults) {
    let Task { promotion, options, .. } = task;
    let stores = promotion.stores.len();
    let entries: usize = promotion.packs.iter().map(|pack| pack.contents.len()).sum();
    let catalogue = entries + promotion.items.len();
    let mut limit = |field, what: &str, size: usize, most: usize, remedy: &str| {
        if size > most {
            let detail = format_args!("{what} is {size}, above {most}; {remedy}");
            faults.add(At::Root.field(field), FaultCode::TooLarge, detail);
        }
    };
    let what = "stores times (items plus entries in contents)";
    limit("stores", what, stores * catalogue, MAX_SIZE, "send the stores in several requests");
    if route == Route::Optimize && options.method == PromotionMethod::Exact {
        let sizes = promotion.stores.iter().map(|store| {
            catalogue + store.lines.iter().map(|line| line.demand.values().count()).sum::<usize>()
        });
        let is_coupled =
            options.max_leftover.is_some() && options.objective != PromotionObjective::Leftover;
        let size = if is_coupled { sizes.sum() } else { sizes.max().unwrap_or(0) };
        let what = "the size of one integer program (items, entries in contents and demand values)";
        limit("method", what, size, MAX_EXACT_SIZE, "use the method auto");
    }
    if route != Route::Frontier && task.explain == PromotionExplain::Full {
        let (what, size) = ("stores times items", stores * promotion.items.len());
        let remedy = "use explain: summary, or score the plan for a few stores at a time";
        limit("explain", what, size, MAX_EXPLAINED_ITEMS, remedy);
    }
    if route == Route::Frontier && task.includes_plans {
        let (what, size) =
            ("points times stores times packs", task.points * stores * promotion.packs.len());
        let remedy = "ask for fewer points, or get each plan by its max_leftover";
        limit("include_plans", what, size, MAX_FRONTIER_PLAN_LINES, remedy);
    }
}
