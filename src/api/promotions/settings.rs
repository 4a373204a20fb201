//! Validates the objective, the method and the service level table.

use std::ops::RangeInclusive;
use std::time::Duration;

use super::request::{PromotionMeasure, PromotionRequest};
use super::task::Route;
use crate::api::faults::{At, Faults};
use crate::api::problem::FaultCode;
use crate::promotion::{Options, PromotionMethod, PromotionObjective, ServiceLevels};

/// A top-level whole number, if it is given and in range.
pub(super) fn whole(
    name: &str,
    value: Option<i64>,
    allowed: RangeInclusive<i64>,
    faults: &mut Faults,
) -> Option<u64> {
    value.filter(|&value| faults.whole(At::Root.field(name), value, allowed)).map(|v| v as u64)
}

/// A number, if it is given and in range.
pub(super) fn number(
    at: At,
    value: Option<f64>,
    allowed: RangeInclusive<f64>,
    faults: &mut Faults,
) -> Option<f64> {
    value.filter(|&value| faults.range(at, value, allowed))
}

pub(super) fn options(request: &PromotionRequest, route: Route, faults: &mut Faults) -> Options {
    let root = At::Root;
    let time_limit = whole("time_limit_ms", request.time_limit_ms, 1..=3_600_000, faults);
    let time_limit = Duration::from_millis(time_limit.unwrap_or(10_000));
    let size = whole("perturbation_size", request.perturbation_size, 1..=100, faults);
    let count = whole("perturbation_count", request.perturbation_count, 1..=1000, faults);
    let penalty = number(root.field("pack_penalty"), request.pack_penalty, 0.0..=1e9, faults);
    let options = Options {
        objective: match route {
            Route::Frontier => PromotionObjective::LostSales,
            _ => request.objective.unwrap_or_default(),
        },
        pack_penalty: penalty.unwrap_or(0.0),
        max_leftover: number(root.field("max_leftover"), request.max_leftover, 0.0..=1e15, faults),
        method: request.method.unwrap_or_default(),
        greedy_rule: request.greedy_rule.unwrap_or_default(),
        perturbation_size: size.unwrap_or(5) as f64,
        perturbation_count: count.unwrap_or(10) as usize,
        time_limit,
        time_left: time_limit,
        seed: whole("seed", request.seed, 0..=(1 << 53) - 1, faults).unwrap_or(0),
    };
    check_combination(request, &options, route, faults);
    options
}

fn check_combination(
    request: &PromotionRequest,
    options: &Options,
    route: Route,
    faults: &mut Faults,
) {
    let is_leftover = options.objective == PromotionObjective::Leftover;
    if is_leftover && options.pack_penalty > 0.0 && faults.is_sound(At::Root.field("objective")) {
        let detail = "the objective leftover has no pack_penalty (its ties go to fewer packs); \
                      leave it out, or use the objective lost_sales or cost";
        faults.add(At::Root.field("pack_penalty"), FaultCode::Conflict, detail);
    }
    let mut refuse_if = |applies: bool, field: &str, detail: &str| {
        if applies {
            faults.add(At::Root.field(field), FaultCode::UnsupportedRule, detail);
        }
    };
    let is_heuristic = matches!(options.method, PromotionMethod::Greedy | PromotionMethod::Igsh);
    let detail = "only the methods greedy and igsh take this; set method, or leave it out";
    refuse_if(!is_heuristic && request.greedy_rule.is_some(), "greedy_rule", detail);
    if !is_heuristic {
        let detail = "only the method igsh takes this; set method, or leave it out";
        refuse_if(request.perturbation_size.is_some(), "perturbation_size", detail);
        refuse_if(request.perturbation_count.is_some(), "perturbation_count", detail);
    }
    if route == Route::Frontier {
        let detail = "the frontier has only the method auto; leave method out";
        refuse_if(options.method != PromotionMethod::Auto, "method", detail);
        let detail = "the frontier trades lost sales against leftover; leave objective out";
        refuse_if(request.objective == Some(PromotionObjective::Cost), "objective", detail);
    } else if route == Route::Optimize && is_heuristic {
        let detail = "greedy and igsh only minimise leftover; use the method auto or exact";
        refuse_if(!is_leftover, "objective", detail);
        let detail = "greedy and igsh cannot keep this limit; use the method auto or exact";
        refuse_if(request.max_pack_types_per_item.is_some(), "max_pack_types_per_item", detail);
        refuse_if(request.max_leftover.is_some(), "max_leftover", detail);
    }
}

pub(super) fn service_levels(request: &PromotionRequest, faults: &mut Faults) -> ServiceLevels {
    let mut levels = ServiceLevels::default();
    let Some(given) = &request.service_levels else { return levels };
    let at = At::Root.field("service_levels");
    levels.as_fill_rate = given.measure == Some(PromotionMeasure::FillRate);
    if let Some(cuts) = &given.class_cuts {
        let at = at.field("class_cuts");
        if faults.length(at, cuts.len(), 2..=2) && faults.each(at, cuts, 0.0..=1.0) {
            levels.cuts = [cuts[0], cuts[1]];
            if cuts[0] > cuts[1] {
                let detail = "class A ends after class B; give rising shares, such as [0.5, 0.8]";
                faults.add(at, FaultCode::InvalidValue, detail);
            }
        }
    }
    let rows =
        [("vital", &given.vital), ("essential", &given.essential), ("desired", &given.desired)];
    for ((name, row), defaults) in rows.into_iter().zip(&mut levels.table) {
        let Some(row) = row else { continue };
        for ((class, value), level) in
            [("a", row.a), ("b", row.b), ("c", row.c)].into_iter().zip(defaults)
        {
            *level =
                number(at.field(name).field(class), value, 0.0..=1.0, faults).unwrap_or(*level);
        }
    }
    levels
}

/// The weights, if they are given and sound.
pub(super) fn scenario_weights<'a>(
    request: &'a PromotionRequest,
    faults: &mut Faults,
) -> Option<&'a [f64]> {
    let (at, weights) = (At::Root.field("scenario_weights"), request.scenario_weights.as_deref()?);
    if faults.length(at, weights.len(), 1..=1000)
        && faults.each(at, weights, 0.0..=1e12)
        && faults.is_sound(at)
    {
        if weights.iter().any(|&weight| weight > 0.0) {
            return Some(weights);
        }
        faults.add(at, FaultCode::InvalidValue, "every weight is 0; give at least one above 0");
    }
    None
}
