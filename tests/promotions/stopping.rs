use std::time::Duration;

use replenish::api::promotions;
use replenish::stop::Stop;
use serde_json::json;

use crate::common::Server;
use crate::{checker, instances, optimize, with, with_binding_limit};

/// Each request would search for minutes if it ignored the signal.
#[test]
fn a_stopped_search_returns_its_best_plan_and_says_so() {
    let stops =
        || [Duration::ZERO, Duration::from_millis(30)].map(|time| Stop::default().within(time));
    let dense = with(&instances::linked(90, 90, 900, 1), json!({"time_limit_ms": 3_600_000}));
    for method in ["auto", "exact", "igsh"] {
        for stop in stops() {
            let request = with(&dense, json!({"method": method}));
            let reply = json!(promotions::optimize(request.to_string().as_bytes(), &stop).unwrap());
            checker::check(&request, &reply);
            assert_eq!((&reply["status"], &reply["timed_out"]), (&json!("feasible"), &json!(true)));
            assert_eq!(reply["warnings"][0]["code"], "time_limit");
        }
    }
    for stop in stops() {
        let curve = promotions::frontier(dense.to_string().as_bytes(), &stop).unwrap();
        assert!(curve.timed_out && !curve.points.is_empty());
    }
}

/// The dense group would be searched for an hour, though the small one settles the matter.
#[test]
fn one_impossible_group_ends_the_search() {
    let mut request = instances::linked(90, 90, 900, 1);
    for item in 0..30 {
        let contents = json!({"shared": 1, format!("own-{item}"): 1});
        let pack = json!({"id": format!("pair-{item}"), "contents": contents});
        request["packs"].as_array_mut().unwrap().push(pack);
        let row = json!({"item": format!("own-{item}"), "mean": 1});
        request["stores"][0]["demand"].as_array_mut().unwrap().push(row);
    }
    for method in ["auto", "exact"] {
        let settings =
            json!({"method": method, "max_pack_types_per_item": 29, "time_limit_ms": 3_600_000});
        assert_eq!(optimize(&with(&request, settings))["status"], "infeasible");
    }
}

#[test]
fn a_client_that_leaves_frees_the_only_thread() {
    let server = Server::with(|settings| settings.threads = 1);
    let dense = with(&instances::linked(90, 90, 900, 1), json!({"time_limit_ms": 3_600_000}));
    let request = server.client.post(format!("{}/v1/promotions/optimize", server.url));
    assert!(
        request.json(&dense).timeout(Duration::from_millis(200)).send().unwrap_err().is_timeout()
    );
    let next = server.client.post(format!("{}/v1/promotions/optimize", server.url));
    let next = next.json(&crate::example("promotion")).timeout(Duration::from_secs(60));
    assert_eq!(next.send().unwrap().status(), 200);
}

#[test]
fn the_same_request_gives_the_same_bytes_on_any_number_of_threads() {
    let limited = with_binding_limit(&instances::scenario_chain(12, 60, 1));
    for request in [instances::chain(8, 200, 1), limited] {
        let body = with(&request, json!({"time_limit_ms": 60_000})).to_string();
        let [one, three] = [1, 3].map(|threads| {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            pool.install(|| promotions::optimize(body.as_bytes(), &Stop::default()).unwrap())
        });
        assert!(!one.timed_out && json!(one) == json!(three));
    }
}
