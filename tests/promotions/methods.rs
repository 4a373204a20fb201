use serde_json::{Value, json};

use crate::brute_force::{best, outcomes, tiny};
use crate::{instances, number, optimize, with};

fn packs(request: &Value, settings: Value) -> Value {
    optimize(&with(request, settings))["stores"][0]["packs"].clone()
}

#[test]
fn the_greedy_rules_follow_their_algorithms() {
    let request = json!({"method": "greedy",
        "packs": [{"id": "mixed", "contents": {"a": 6, "b": 4}}, {"id": "a-10", "contents": {"a": 10}},
                  {"id": "a-4", "contents": {"a": 4}}],
        "stores": [{"id": "s", "demand": [{"item": "a", "mean": 27, "min_demand_share": 1},
                                          {"item": "b", "mean": 0}]}]});
    // GH1: two tens, then the mixed six fits into the 7 left, then a last four.
    assert_eq!(
        packs(&request, json!({"greedy_rule": "gh1"})),
        json!([{"pack": "mixed", "count": 1}, {"pack": "a-10", "count": 2}, {"pack": "a-4", "count": 1}])
    );
    // GH2: two tens with no excess; for 7, a four with none; for 3, a four at 1/4 beats 7/10 and 7/6.
    assert_eq!(
        packs(&request, json!({})),
        json!([{"pack": "a-10", "count": 2}, {"pack": "a-4", "count": 2}])
    );
    // The ten wins its tie with the four wherever it is listed.
    let mut reversed = request.clone();
    reversed["packs"].as_array_mut().unwrap().reverse();
    assert_eq!(
        packs(&reversed, json!({})),
        json!([{"pack": "a-4", "count": 2}, {"pack": "a-10", "count": 2}])
    );
}

#[test]
fn the_heuristics_keep_the_rules_and_claim_no_more_than_is_true() {
    for seed in 0..80 {
        let request =
            with(&tiny(seed), json!({"max_pack_types_per_item": null, "time_limit_ms": 2}));
        let (optimum, _) = best(&outcomes(&request), f64::INFINITY).unwrap();
        for (method, rule) in
            [("greedy", "gh1"), ("greedy", "gh2"), ("igsh", "gh1"), ("igsh", "gh2")]
        {
            let reply = optimize(&with(&request, json!({"method": method, "greedy_rule": rule})));
            assert!(number(&reply["lower_bound"]) <= optimum + 1e-6, "{request}");
            assert!(
                reply["status"] == "feasible"
                    || number(&reply["objective_value"]) <= optimum + 1e-6
            );
        }
    }
}

/// The thesis has gaps of up to 2% on these sizes after seconds of search (table 7.10), and of 35% and
/// more for GH2 (table 7.8). This search is far shorter; the benchmark has the full comparison.
#[test]
fn igsh_closes_nearly_all_of_the_greedy_gap() {
    let (mut greedy_gap, mut igsh_gap) = (0.0, 0.0);
    for name in ['A', 'C', 'E'] {
        let request = instances::table_7_7(name, 1);
        let value = |method| {
            let reply = optimize(&with(&request, json!({"method": method, "time_limit_ms": 500})));
            number(&reply["objective_value"])
        };
        let optimum = value("auto");
        greedy_gap += (value("greedy") / optimum - 1.0) / 3.0;
        igsh_gap += (value("igsh") / optimum - 1.0) / 3.0;
    }
    assert!(igsh_gap < 0.05 && greedy_gap > 0.1, "{igsh_gap} and {greedy_gap}");
}
