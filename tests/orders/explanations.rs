//! The explanation's figures against a plain store that asks the engine again in every period.

use std::collections::HashMap;

use rand::RngExt;
use serde_json::{Value, json};

use crate::oracle::Oracle;
use crate::plain::{Shelf, mean_and_error, stock};
use crate::problem::Feature::{self, *};
use crate::problem::{Problem, random, some_of};
use crate::{find, number, quantity, recommend, with};

const PARTS: [&str; 5] = ["ordering", "price_premium", "holding", "shortage", "leftover"];

/// For each run: the parts of the cost; then, for the window, demand, unmet demand and whether all was served.
fn simulate(problem: &Problem, runs: usize) -> Vec<[f64; 8]> {
    let (random, periods) = (&mut random(3), problem.demand.len());
    let mut decided: HashMap<String, Vec<i64>> = HashMap::new();
    let mut run = |path: Vec<f64>| {
        let (mut shelf, mut due, mut record) =
            (Shelf::new(problem.net_stock), [&problem.due[..], &[0.0; 4]].concat(), [0.0; 8]);
        let mut too_late = 0.0;
        record[7] = 1.0;
        for (period, &demand) in path.iter().enumerate() {
            let weight = problem.discount.powi(period as i32);
            shelf.receive(std::mem::take(&mut due[period]));
            let mut now = Problem {
                demand: problem.demand[period..].to_vec(),
                net_stock: shelf.net(),
                due: due[period..].to_vec(),
                ..problem.clone()
            };
            now.suppliers.iter_mut().for_each(|supplier| {
                supplier.review.1 = (0..).find(|wait| supplier.is_open(period + wait)).unwrap()
            });
            let can_order =
                now.suppliers.iter().any(|supplier| period + supplier.quickest() < periods);
            let state = format!("{period} {}", stock(now.net_stock, &now.due));
            let orders = decided.entry(state).or_insert_with(|| {
                if can_order { now.orders(&recommend(&now.request())) } else { Vec::new() }
            });
            for (supplier, &units) in
                problem.suppliers.iter().zip(&*orders).filter(|(_, units)| **units > 0)
            {
                record[0] += weight * supplier.order_cost;
                record[1] +=
                    weight * (supplier.unit_price(units) - problem.base_price()) * units as f64;
                let mut left = random.random::<f64>();
                let lead_time = supplier
                    .lead_times
                    .iter()
                    .take_while(|&chance| (left -= chance, left >= 0.0).1)
                    .count();
                due[period + lead_time] += units as f64;
                too_late += if period + lead_time < periods { 0.0 } else { units as f64 };
            }
            shelf.receive(std::mem::take(&mut due[period]));
            let sales = shelf.sell(demand, problem.backorder_share);
            record[2] += weight * problem.holding * shelf.on_hand;
            record[3] += weight * (problem.shortage * sales.lost + problem.backorder * shelf.owed);
            record[4] =
                weight * (problem.base_price() - problem.salvage) * (shelf.on_hand + too_late);
            if problem.window(0).contains(&period) {
                (record[5], record[6]) = (record[5] + demand, record[6] + sales.unmet);
                record[7] *= f64::from(!shelf.is_short(&sales));
            }
        }
        record
    };
    problem.samples(runs, 1.0, &mut crate::problem::random(4)).into_iter().map(&mut run).collect()
}

/// `slack` is the share of the total by which the explanation's later orders may differ from the engine's.
/// Near a tie they can trade one part for another, so the parts are held to twice that on average.
fn assert_agrees(always: &[Feature], slack: f64) {
    let mut beyond_noise = [0.0; 5];
    for seed in 0..5 {
        let random = &mut random(seed);
        let problem = Problem::draw(
            6,
            &[always, &some_of(&[Discount, Pack, MinOrder, PriceBreak, Review], 0.3, random)]
                .concat(),
            random,
        );
        let request = with(&problem.request(), json!({"explain": "summary"}));
        let (explanation, runs) = (&recommend(&request)["explanation"], simulate(&problem, 2500));
        let column = |part: &dyn Fn(&[f64; 8]) -> f64| {
            mean_and_error(&runs.iter().map(part).collect::<Vec<_>>())
        };
        let (costs, (total, error)) =
            (&explanation["expected_cost"], column(&|run| run[..5].iter().sum()));
        assert!(
            (number(&costs["total"]) - total).abs() < 5.0 * error + slack * total.abs(),
            "{costs} against {total}: {request}"
        );
        assert!(
            (PARTS.iter().map(|part| number(&costs[part])).sum::<f64>() - number(&costs["total"]))
                .abs()
                < 1e-9
        );
        for (index, part) in PARTS.iter().enumerate() {
            let (mean, error) = column(&|run| run[index]);
            beyond_noise[index] +=
                ((number(&costs[part]) - mean).abs() - 6.0 * error).max(0.0) / total.abs() / 5.0;
        }
        if !problem.suppliers[0].is_random() {
            let service = &explanation["service"];
            assert!(
                (number(&service["fill_rate"])
                    - (1.0 - column(&|run| run[6]).0 / column(&|run| run[5]).0))
                    .abs()
                    < 0.025,
                "{request}"
            );
            assert!(
                (number(&service["cycle_service_level"]) - column(&|run| run[7]).0).abs() < 0.025,
                "{request}"
            );
        }
    }
    assert!(
        beyond_noise.iter().all(|&share| share <= 2.0 * slack + 1e-6),
        "{always:?}: {beyond_noise:?}"
    );
}

#[test]
fn costs_and_service_agree_with_a_simulation_where_the_program_is_exact() {
    for features in [&[][..], &[Lost], &[LeadTime], &[SecondSupplier], &[LeadTime, FillRate]] {
        assert_agrees(features, 0.0);
    }
}

#[test]
fn costs_and_service_agree_with_a_simulation_under_the_look_ahead() {
    for features in [&[Lost, LeadTime][..], &[Mixed], &[RandomLeadTime], &[SlowerSupplier]] {
        assert_agrees(features, 0.03);
    }
}

#[test]
fn extra_costs_are_those_of_brute_force() {
    for seed in 0..30 {
        let random = &mut random(seed);
        let problem = Problem::draw(
            4,
            &some_of(&[LeadTime, Pack, MinOrder, PriceBreak, Discount], 0.4, random),
            random,
        );
        let reply = recommend(&with(
            &problem.request(),
            json!({"explain": "summary", "proposed_quantity": 5}),
        ));
        let (mut oracle, alternatives) =
            (Oracle::new(&problem, 24), reply["explanation"]["alternatives"].as_array().unwrap());
        let best = oracle.cost(&problem.orders(&reply));
        assert!(alternatives.len() >= 4);
        for other in alternatives {
            let units = other["quantity"].as_i64().unwrap();
            let truth = oracle.cost(&[units]) - best;
            // Far above any sensible order the engine only estimates.
            assert!(
                (number(&other["extra_cost"]) - truth).abs() < 1e-6 + 1e-3 * truth.abs(),
                "{other} against {truth}: {}",
                problem.request()
            );
            assert_eq!(
                other.get("breaks").is_none(),
                problem.suppliers[0].accepts(units),
                "{other}"
            );
        }
    }
}

fn steady() -> Value {
    json!({"forecast": {"mean": vec![10; 8]}, "stock": {"on_hand": 0}, "costs": {"holding": 1, "shortage": 9}, "unmet_demand": "backordered"})
}

#[test]
fn the_reorder_point_and_level_reproduce_the_orders() {
    let request = with(
        &steady(),
        json!({"suppliers": [{"id": "a", "order_cost": 64, "lead_time": 1}], "explain": "full"}),
    );
    let explanation = &recommend(&request)["explanation"];
    let (reorder_point, up_to) =
        (number(&explanation["reorder_point"]), number(&explanation["order_up_to"]));
    for on_hand in 0..40 {
        let expected =
            if f64::from(on_hand) <= reorder_point { up_to - f64::from(on_hand) } else { 0.0 };
        assert_eq!(quantity(&with(&request, json!({"stock": {"on_hand": on_hand}}))), expected);
    }
    let cheapest = explanation["cost_curve"]
        .as_array()
        .unwrap()
        .iter()
        .min_by(|a, b| number(&a["extra_cost"]).total_cmp(&number(&b["extra_cost"])));
    assert_eq!(number(&cheapest.unwrap()["quantity"]), up_to);
}

#[test]
fn the_projection_follows_certain_demand_exactly() {
    let changes = json!({"forecast": {"samples": [[10, 10, 10, 10]]}, "stock": {"on_hand": 5}, "suppliers": [{"id": "a", "lead_time": 1, "pack_sizes": [20]}], "explain": "full"});
    let reply = recommend(&with(&steady(), changes));
    let column = |path: &str| {
        reply["explanation"]["projection"]
            .as_array()
            .unwrap()
            .iter()
            .map(|period| number(period.pointer(path).unwrap()))
            .collect::<Vec<_>>()
    };
    assert_eq!(column("/expected_order"), [20.0, 20.0, 0.0, 20.0]);
    assert_eq!(column("/stock/p50"), [-5.0, 5.0, 15.0, 5.0]);
    assert_eq!(column("/stockout_probability"), [1.0, 0.0, 0.0, 0.0]);
}

#[test]
fn a_binding_rule_is_named_with_its_cost() {
    let free = recommend(&with(&steady(), json!({"proposed_quantity": 18})));
    let cost =
        &find(&free["explanation"]["alternatives"], "kind", "proposed").unwrap()["extra_cost"];
    let bound = recommend(&with(
        &steady(),
        json!({"rules": {"cycle_service_level": 0.99, "max_stock": 500}}),
    ));
    let reasons = &bound["explanation"]["reasons"];
    assert_eq!((number(&free["quantity"]), number(&bound["quantity"])), (14.0, 18.0));
    assert!(
        (number(&find(reasons, "rule", "cycle_service_level").unwrap()["cost"]) / number(cost)
            - 1.0)
            .abs()
            < 0.03,
        "{reasons} {cost}"
    );
    assert!(find(reasons, "rule", "max_stock").is_none());
    assert_eq!(
        find(&bound["explanation"]["alternatives"], "kind", "pack_less").unwrap()["breaks"],
        json!(["cycle_service_level"])
    );
}

#[test]
fn an_unavoidable_stockout_is_dated_and_an_order_to_expedite_named() {
    let open = json!([{"id": "small", "quantity": 2, "arrives_in": 3}, {"id": "large", "quantity": 30, "arrives_in": 5}]);
    let changes = json!({
        "forecast": {"samples": [vec![10; 8]]}, "stock": {"on_hand": 25, "open_orders": open}, "unmet_demand": "lost",
        "suppliers": [{"id": "a", "lead_time": 6}], "calendar": {"start": "2027-02-26", "period": "day"},
    });
    let stockout = &recommend(&with(&steady(), changes))["explanation"]["early_stockout"];
    assert_eq!(
        (
            &stockout["expected_on"],
            number(&stockout["probability"]),
            number(&stockout["unmet_demand"])
        ),
        (&json!("2027-02-28"), 1.0, 23.0)
    );
    assert_eq!(
        (&stockout["expedite"]["id"], number(&stockout["expedite"]["demand_saved"])),
        (&json!("large"), 20.0)
    );
}

#[test]
fn each_supplier_that_was_not_chosen_is_priced() {
    let suppliers = json!([{"id": "dear", "unit_price": 6}, {"id": "cheap", "unit_price": 5}, {"id": "far", "unit_price": 5, "lead_time": 9}]);
    for (selection, extra_cost) in [("dynamic", 10.0), ("common", 30.0)] {
        let changes = json!({"forecast": {"samples": [[10, 10, 10]]}, "suppliers": suppliers, "supplier_selection": selection, "horizon_end": "stop"});
        let reply = recommend(&with(&steady(), changes));
        assert_eq!(reply["orders"][0]["supplier"], "cheap");
        let other = find(&reply["explanation"]["alternatives"], "supplier", "dear").unwrap();
        assert_eq!((number(&other["quantity"]), number(&other["extra_cost"])), (10.0, extra_cost));
        assert!(
            find(&reply["warnings"], "code", "supplier_left_out").unwrap()["message"]
                .as_str()
                .unwrap()
                .starts_with("far")
        );
    }
}
