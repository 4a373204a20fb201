use replenish::api::promotions;
use replenish::stop::Stop;
use serde_json::{Value, json};

use crate::brute_force::{outcomes, tiny};
use crate::{checker, example, instances, is_close, list, number, optimize, with};

fn frontier(request: &Value) -> Value {
    json!(promotions::frontier(request.to_string().as_bytes(), &Stop::default()).unwrap())
}

fn figures(plan: &Value) -> (f64, f64) {
    (number(&plan["totals"]["leftover"]), number(&plan["totals"]["lost_sales"]))
}

#[test]
fn the_points_are_those_of_brute_force() {
    for seed in 0..120 {
        let request = with(&tiny(seed), json!({"objective": "lost_sales", "include_plans": true}));
        let mut all: Vec<_> =
            outcomes(&request).iter().map(|o| (o.leftover, o.lost_sales)).collect();
        all.sort_by_key(|&(leftover, lost)| {
            ((leftover * 1e7).round() as i64, (lost * 1e7).round() as i64)
        });
        all.dedup_by(|later, kept| later.1 > kept.1 - 1e-9);
        for points in [2, 5, 100] {
            let reply = frontier(&with(&request, json!({"points": points})));
            assert_eq!(reply["status"], if all.is_empty() { "infeasible" } else { "optimal" });
            let positions = list(&reply["points"]).iter().map(|point| {
                assert_eq!(checker::plan_outcome(&request, point).broken_rules, 0);
                let (leftover, lost) = figures(point);
                let found = all.iter().position(|p| is_close(p.0, leftover) && is_close(p.1, lost));
                found.unwrap_or_else(|| panic!("{leftover}, {lost} is dominated in {request}"))
            });
            let positions: Vec<_> = positions.collect();
            assert_eq!(positions.len(), all.len().min(points), "{request}");
            assert!(positions.is_sorted_by(|a, b| a < b));
            assert!(all.is_empty() || (positions[0] == 0 && positions.contains(&(all.len() - 1))));
        }
    }
}

#[test]
fn a_points_limit_gives_its_plan() {
    let penalised = with(&instances::scenario_chain(2, 20, 1), json!({"points": 6}));
    for request in [example("promotion-frontier"), penalised] {
        let reply = frontier(&request);
        assert_eq!(list(&reply["points"]).len(), request["points"]);
        for point in list(&reply["points"]) {
            assert!(point.get("stores").is_none());
            let settings =
                json!({"objective": "lost_sales", "max_leftover": point["max_leftover"]});
            let plan = optimize(&with(&request, settings));
            assert!(is_close(number(&plan["objective_value"]), number(&point["lower_bound"])));
            assert!(request["pack_penalty"] == 1 || figures(&plan) == figures(point));
        }
    }
}

#[test]
fn a_leftover_limit_ends_the_frontier() {
    let request = example("promotion-frontier");
    let least = figures(&frontier(&request)["points"][0]).0;
    let capped = frontier(&with(&request, json!({"max_leftover": least + 20.0})));
    assert_eq!(list(&capped["points"]).len(), 5);
    assert!(figures(&capped["points"][4]).0 <= least + 20.0);
    let none = frontier(&with(&request, json!({"max_leftover": least - 0.1})));
    assert_eq!((&none["status"], &none["points"]), (&json!("infeasible"), &json!([])));
    assert_eq!(number(&none["least_leftover"]), least);
}
