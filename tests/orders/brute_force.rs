//! Today's order against the exact optimum of small random seasons.

use rayon::prelude::*;
use serde_json::json;

use crate::oracle::Oracle;
use crate::problem::Feature::{self, *};
use crate::problem::{Problem, random, some_of};
use crate::{recommend, with};

const TERMS: [Feature; 7] = [Discount, Pack, SeveralPacks, MinOrder, MaxOrder, PriceBreak, Review];
const RULES: [Feature; 6] =
    [Forbidden, MinStock, MaxStock, SoftMaxStock, CycleServiceLevel, FillRate];

/// What the engine's order costs beyond the best one, as a share of the season's cost.
/// `None` if the rules conflict somewhere, which leaves the optimum open.
fn regret(problem: &Problem, method: &str) -> Option<f64> {
    let request = with(&problem.request(), json!({"method": method}));
    let orders = problem.orders(&recommend(&request));
    let alone = |chosen: usize| {
        let mut alone = problem.clone();
        alone.suppliers[1 - chosen].review.1 = usize::MAX;
        alone
    };
    let options = if problem.common { vec![alone(0), alone(1)] } else { vec![problem.clone()] };
    let (mut best, mut ours) = (f64::MAX, f64::MAX);
    for option in &options {
        let mut oracle = Oracle::new(option, 24);
        best = best.min(oracle.best().1);
        if option
            .suppliers
            .iter()
            .zip(&orders)
            .all(|(supplier, &quantity)| quantity == 0 || supplier.is_open(0))
        {
            ours = ours.min(oracle.cost(&orders));
        }
        if oracle.met_a_conflict {
            return None;
        }
    }
    // An order that is cheaper than the best allowed one has broken a rule.
    Some((ours - best).abs() / best.abs().max(5.0))
}

/// The regrets of `count` problems, each with all of `always` and some of `sometimes`.
fn regrets(
    count: u64,
    always: &[Feature],
    sometimes: &[Feature],
    method: &str,
) -> Vec<(f64, Problem)> {
    let solve = |seed| {
        let random = &mut random(seed);
        let problem =
            Problem::draw(4, &[always, &some_of(sometimes, 0.25, random)].concat(), random);
        Some((regret(&problem, method)?, problem))
    };
    let regrets: Vec<_> = (0..count).into_par_iter().filter_map(solve).collect();
    assert!(
        regrets.len() as u64 >= count / 3,
        "only {} of {always:?} have an optimum",
        regrets.len()
    );
    regrets
}

fn assert_optimal(count: u64, always: &[Feature], sometimes: &[Feature]) {
    for method in ["auto", "dp"] {
        for (regret, problem) in regrets(count, always, sometimes, method) {
            assert!(regret < 1e-7, "{method} is {regret} from the optimum: {}", problem.request());
        }
    }
}

fn assert_near_optimal(count: u64, always: &[Feature], sometimes: &[Feature], mean_limit: f64) {
    let regrets = regrets(count, always, sometimes, "auto");
    let mean = regrets.iter().map(|(regret, _)| regret).sum::<f64>() / regrets.len() as f64;
    let (worst, problem) = regrets.iter().max_by(|a, b| a.0.total_cmp(&b.0)).unwrap();
    let exact = regrets.iter().filter(|(regret, _)| *regret < 1e-7).count();
    println!(
        "{always:?}: {exact} of {} optimal, mean regret {:.3}%, worst {:.2}%",
        regrets.len(),
        100.0 * mean,
        100.0 * worst
    );
    assert!(
        mean < mean_limit && *worst < 0.06,
        "mean {mean}, worst {worst}: {}",
        problem.request()
    );
}

#[test]
fn each_term_alone_is_solved_exactly() {
    for term in TERMS.into_iter().chain([LeadTime, SecondSupplier, Common]) {
        assert_optimal(20, &[term], &[]);
    }
}

#[test]
fn each_rule_alone_is_solved_exactly() {
    for rule in RULES {
        assert_optimal(20, &[rule], &[]);
    }
}

#[test]
fn terms_in_any_combination_are_solved_exactly() {
    assert_optimal(120, &[], &[&TERMS[..], &[LeadTime, SecondSupplier, Common]].concat());
}

#[test]
fn lost_sales_with_instant_delivery_are_solved_exactly() {
    assert_optimal(80, &[Lost], &[&TERMS[..6], &[SecondSupplier]].concat());
}

/// Rules are measured on drawn paths, so a target within a hair of an order's service can fall either way.
#[test]
fn rules_and_terms_in_any_combination_are_nearly_always_optimal() {
    assert_near_optimal(150, &[], &[&TERMS[..], &RULES, &[LeadTime, Lost]].concat(), 0.002);
}

#[test]
fn the_look_ahead_is_near_optimal_where_the_program_is_not_exact() {
    for hard in [
        &[Lost, LeadTime][..],
        &[Mixed],
        &[Mixed, LeadTime],
        &[RandomLeadTime],
        &[RandomLeadTime, Lost],
    ] {
        assert_near_optimal(40, hard, &TERMS, 0.003);
    }
}

#[test]
fn suppliers_of_different_speed_are_near_optimal() {
    assert_near_optimal(40, &[SlowerSupplier], &[&TERMS[..], &[Lost]].concat(), 0.005);
    assert_near_optimal(30, &[SlowerSupplier, Common], &[&TERMS[..], &[Lost]].concat(), 0.005);
    assert_near_optimal(
        16,
        &[SlowerSupplier, FillRate, Pack],
        &[Lost, MinOrder, SoftMaxStock],
        0.01,
    );
}
