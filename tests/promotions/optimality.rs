use serde_json::{Value, json};

use crate::brute_force::{best, outcomes, tiny};
use crate::{instances, is_close, number, optimize, with, with_binding_limit};

fn agrees_with_brute_force(settings: impl Fn(u64) -> Value) {
    let (mut proved, mut infeasible) = (0, 0);
    for seed in 0..150 {
        let request = with(&tiny(seed), settings(seed));
        let outcomes = outcomes(&request);
        let least = outcomes.iter().map(|outcome| outcome.leftover).reduce(f64::min);
        for room in [None, Some(-0.2), Some(0.0), Some(1.3), Some(4.0)] {
            let limit = room.map(|room| (least.unwrap_or(0.0) + room).max(0.0));
            for method in ["auto", "exact"] {
                let request = with(&request, json!({"method": method, "max_leftover": limit}));
                let reply = optimize(&request);
                let Some((value, packs)) = best(&outcomes, limit.unwrap_or(f64::INFINITY)) else {
                    assert_eq!(reply["status"], "infeasible", "{request}");
                    assert_eq!(reply["warnings"][0]["code"], "rules_conflict");
                    let reported = reply["least_leftover"].as_f64();
                    assert!(is_close(reported.unwrap_or(-1.0), least.unwrap_or(-1.0)), "{request}");
                    infeasible += 1;
                    continue;
                };
                assert_eq!(reply["status"], "optimal", "{request}");
                assert!(is_close(number(&reply["objective_value"]), value), "{value}: {request}");
                assert_eq!(number(&reply["totals"]["packs"]), packs, "{request}");
                proved += 1;
            }
        }
    }
    assert!(proved > 1000 && infeasible > 100, "{proved} and {infeasible}");
}

#[test]
fn leftover_agrees_with_brute_force() {
    agrees_with_brute_force(|_| json!({"objective": "leftover"}));
}

#[test]
fn lost_sales_agree_with_brute_force() {
    agrees_with_brute_force(|seed| json!({"objective": "lost_sales", "pack_penalty": seed % 3}));
}

#[test]
fn cost_agrees_with_brute_force() {
    agrees_with_brute_force(
        |seed| json!({"objective": "cost", "pack_penalty": (seed % 2) as f64 * 0.7}),
    );
}

#[test]
fn the_two_solvers_agree_beyond_the_reach_of_brute_force() {
    let drawn = (0..12).map(|seed| instances::table_7_7((b'A' + seed as u8 % 10) as char, seed));
    for (seed, request) in drawn.chain([instances::fashion_chain(3, 2, 1)]).enumerate() {
        let request = with(&request, json!({"time_limit_ms": 60_000}));
        let (auto, exact) =
            (optimize(&request), optimize(&with(&request, json!({"method": "exact"}))));
        assert!(auto["status"] == "optimal" && exact["status"] == "optimal");
        assert_eq!(auto["objective_value"], exact["objective_value"], "seed {seed}");
        assert_eq!(auto["totals"]["packs"], exact["totals"]["packs"], "seed {seed}");
    }
}

#[test]
fn the_two_solvers_agree_under_a_leftover_limit() {
    for seed in 0..6 {
        let mut request = instances::fashion_chain(2, 1, seed);
        request["objective"] = json!("lost_sales");
        request["pack_penalty"] = json!(seed % 2);
        request["time_limit_ms"] = json!(120_000);
        let request = with_binding_limit(&request);
        let (auto, exact) =
            (optimize(&request), optimize(&with(&request, json!({"method": "exact"}))));
        assert!(auto["status"] == "optimal" && exact["status"] == "optimal", "seed {seed}");
        assert!(is_close(number(&auto["objective_value"]), number(&exact["objective_value"])));
    }
}

#[test]
fn a_search_cut_short_keeps_its_bound_under_the_optimum() {
    let limited = |seed| with_binding_limit(&instances::scenario_chain(3, 40, seed));
    let requests = (0..4).flat_map(|seed| [instances::table_7_7('L', seed), limited(seed)]);
    let mut unproved = 0;
    for request in requests {
        let best = optimize(&with(&request, json!({"time_limit_ms": 60_000})));
        assert_eq!(best["status"], "optimal");
        let optimum = number(&best["objective_value"]);
        for (method, milliseconds) in [("auto", 1), ("auto", 3), ("auto", 10), ("exact", 60)] {
            let request = with(&request, json!({"method": method, "time_limit_ms": milliseconds}));
            let body = request.to_string();
            let Ok(reply) =
                replenish::api::promotions::optimize(body.as_bytes(), &Default::default())
            else {
                continue;
            };
            crate::checker::check(&request, &json!(reply));
            assert!(reply.lower_bound <= optimum + 1e-6 && reply.objective_value >= optimum - 1e-6);
            unproved += usize::from(reply.lower_bound < optimum - 1e-6);
        }
    }
    assert!(unproved >= 4, "{unproved}");
}

#[test]
fn a_chain_is_proved_optimal() {
    let reply = optimize(&with(&instances::chain(6, 843, 1), json!({"time_limit_ms": 60_000})));
    assert_eq!(reply["status"], "optimal");
}

#[test]
fn among_plans_of_as_many_packs_the_closer_fit_wins() {
    let request = |objective, share| {
        json!({"objective": objective, "stores": [{"id": "s", "demand": [
                  {"item": "a", "mean": 10, "min_demand_share": share}]}],
               "packs": [{"id": "72", "contents": {"a": 72}}, {"id": "6", "contents": {"a": 6}},
                         {"id": "10", "contents": {"a": 10}}]})
    };
    for request in [request("leftover", 0.5), request("lost_sales", 0.0)] {
        assert_eq!(optimize(&request)["stores"][0]["packs"], json!([{"pack": "10", "count": 1}]));
    }
}

#[test]
fn the_largest_volumes_are_exact() {
    let request = json!({
        "packs": [{"id": "1", "contents": {"a": 1}}, {"id": "500", "contents": {"a": 500}},
                  {"id": "mixed", "contents": {"a": 7, "b": 100_000}}],
        "stores": [{"id": "s", "demand": [{"item": "a", "mean": 9_999_999, "min_demand_share": 1},
                                          {"item": "b", "mean": 1e7, "min_demand_share": 1}]}]});
    let reply = optimize(&request);
    // 100 mixed packs leave 9,999,299 = 19,998 * 500 + 299 units.
    assert_eq!((&reply["status"], number(&reply["totals"]["leftover"])), (&json!("optimal"), 0.0));
    assert_eq!(reply["totals"]["packs"], 100 + 19_998 + 299);
}

#[test]
fn a_limit_between_two_distant_corners_is_spent() {
    let request = json!({"objective": "lost_sales", "max_leftover": 30_000, "time_limit_ms": 3000,
        "packs": [{"id": "mixed", "contents": {"a": 2, "b": 1}}],
        "stores": [{"id": "s", "demand": [{"item": "a", "mean": 900_000, "min_demand_share": 0},
                                          {"item": "b", "mean": 10_000, "min_demand_share": 0}]}]});
    assert_eq!(optimize(&request)["totals"]["packs"], 40_000);
}

#[test]
fn a_group_too_large_for_a_tree_is_still_searched() {
    let request = with(&instances::linked(400, 400, 1600, 1), json!({"time_limit_ms": 300}));
    let greedy = optimize(&with(&request, json!({"method": "greedy"})));
    let reply = optimize(&request);
    assert_eq!(reply["status"], "feasible");
    assert!(
        reply["timed_out"] == true
            || number(&reply["objective_value"]) < number(&greedy["objective_value"])
    );
}

/// Beside the bound and the plan that HiGHS has after 10 s.
#[test]
fn a_large_group_gets_a_good_plan_and_a_useful_bound() {
    let (their_bound, their_leftover) = (19_086.0, 20_186.0);
    let reply =
        optimize(&with(&instances::linked(300, 600, 1800, 1), json!({"time_limit_ms": 200})));
    let (bound, leftover) = (number(&reply["lower_bound"]), number(&reply["objective_value"]));
    assert!(bound <= their_leftover && their_bound <= leftover);
    assert!(
        reply["timed_out"] == true || bound > 0.99 * their_bound && leftover < their_leftover,
        "{bound}, {leftover}"
    );
}

#[test]
fn a_pack_that_repeats_another_changes_nothing() {
    let request = crate::with_binding_limit(&crate::with(
        &crate::instances::scenario_chain(3, 12, 1),
        json!({"objective": "lost_sales"}),
    ));
    let twin = |pack: &serde_json::Value| json!({"id": format!("twin of {}", pack["id"]), "contents": pack["contents"]});
    let packs = crate::list(&request["packs"]);
    let doubled: Vec<_> = packs.iter().cloned().chain(packs.iter().map(twin)).collect();
    let twinned = optimize(&crate::with(&request, json!({"packs": doubled})));
    assert_eq!(twinned["purchase_order"], optimize(&request)["purchase_order"]);
}
