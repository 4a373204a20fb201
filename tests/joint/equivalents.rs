//! A supplier's limit on an only item must cost, in the long run, about what the same limit does
//! when it is sent as the item's own, which the order engine meets almost optimally. A cost well
//! under that is a fault too: a limit was passed, or a charge was left out.

use replenish::api::simulations::simulate;
use replenish::stop::Stop;
use serde_json::{Value, json};

use crate::{codes, number, order, with};

fn item(changes: Value) -> Value {
    let item = json!({"id": "x", "forecast": {"mean": vec![10; 12]}, "stock": {"on_hand": 20},
        "costs": {"holding": 0.1, "shortage": 5}, "unmet_demand": "lost", "unit_weight": 1,
        "suppliers": [{"id": "a", "unit_price": 10, "lead_time": 2}]});
    with(item, changes)
}

fn cost(items: &[Value], shared: Value, periods: usize) -> f64 {
    let request = json!({"items": items, "suppliers": shared, "periods": periods, "replications": 3,
        "policies": [{"name": "joint", "type": "joint"}]});
    simulate(request.to_string().as_bytes(), &Stop::default()).unwrap().policies[0].costs.total
}

/// The cost under the shared terms, over the cost under the item's own.
fn cost_ratio(item: &Value, shared: Value, own: Value, periods: usize) -> f64 {
    let (mut alone, mut others) = (item.clone(), Vec::new());
    alone["suppliers"][0] = with(alone["suppliers"][0].take(), own);
    others.extend(item["suppliers"].get(1).map(|_| json!({"id": "b", "order_cost": 40})));
    let all = [vec![with(json!({"id": "a"}), shared)], others.clone()].concat();
    let (jointly, alone) = (
        cost(std::slice::from_ref(item), all.into(), periods),
        cost(&[alone], others.into(), periods),
    );
    jointly / alone
}

#[track_caller]
fn assert_costs_as_its_own(item: &Value, shared: Value, own: Value, periods: usize) {
    let ratio = cost_ratio(item, shared, own, periods);
    assert!((0.97..1.15).contains(&ratio), "{ratio}");
}

#[test]
fn a_charge_on_every_order_costs_the_same_under_any_name() {
    for shared in [
        json!({"order_cost": 30}),
        json!({"truck": {"max_weight": 1000, "cost": 30}}),
        json!({"min_value": 100_000, "below_min_surcharge": 30}),
    ] {
        let ratio = cost_ratio(&item(json!({})), shared.clone(), json!({"order_cost": 30}), 30);
        assert!((0.98..1.02).contains(&ratio), "{ratio} with {shared}");
    }
}

#[test]
fn a_minimum_value_with_lost_sales() {
    for (holding, shortage) in [(0.5, 5.0), (0.5, 3.5), (0.1, 5.0)] {
        let item = item(json!({"costs": {"holding": holding, "shortage": shortage}}));
        assert_costs_as_its_own(&item, json!({"min_value": 1000}), json!({"min_order": 100}), 40);
    }
}

#[test]
fn a_minimum_value_near_a_whole_seasons_need() {
    let season = item(json!({"horizon_end": "stop", "costs": {"shortage": 15}}));
    for units in [70, 100, 120, 150] {
        assert_costs_as_its_own(
            &season,
            json!({"min_value": 10 * units}),
            json!({"min_order": units}),
            12,
        );
    }
    let charged = json!({"min_value": 1500, "below_min_surcharge": 300});
    assert_costs_as_its_own(&season, charged, json!({"order_cost": 300}), 12);
}

#[test]
fn a_truck_that_is_too_small_for_a_peak_or_for_every_day() {
    let truck = |units: u32| json!({"truck": {"max_weight": units, "max_count": 1}});
    let (near, backup) =
        (json!({"id": "a", "unit_price": 10}), json!({"id": "b", "unit_price": 10.5}));
    let peak = json!({"mean": [10, 10, 10, 10, 10, 10, 120, 10, 10, 10, 10, 10]});
    let peaked = item(json!({"forecast": peak, "suppliers": [near]}));
    assert_costs_as_its_own(&peaked, truck(30), json!({"max_order": 30}), 12);
    let backed_up = item(json!({"forecast": {"mean": vec![14; 12]}, "suppliers": [near, backup]}));
    assert_costs_as_its_own(&backed_up, truck(7), json!({"max_order": 7}), 30);
}

#[test]
fn a_truck_that_is_nearly_full_makes_no_item_hoard() {
    let selling = |id: usize, mean: u32, terms: Value| {
        let supplier = with(json!({"id": "a", "unit_price": 10, "lead_time": 2}), terms);
        item(json!({"id": id.to_string(), "forecast": {"mean": vec![mean; 12]},
            "stock": {"on_hand": 3 * mean}, "suppliers": [supplier]}))
    };
    let in_packs: Vec<_> = (0..4).map(|id| selling(id, 10, json!({"pack_sizes": [7]}))).collect();
    let in_lots = (0..4).map(|id| selling(id, 3, json!({"order_cost": 15})));
    let in_lots = in_lots.chain([selling(9, 100, json!({}))]).collect();
    let weekly = vec![selling(0, 100, json!({})), selling(1, 3, json!({"review_period": 7}))];
    for (items, weight) in [(in_packs, 49), (in_lots, 139), (weekly, 128)] {
        let [tight, roomy] = [weight, weight + 2].map(|weight| {
            cost(&items, json!([{"id": "a", "truck": {"max_weight": weight, "max_count": 1}}]), 20)
        });
        assert!((0.95..1.25).contains(&(tight / roomy)), "{tight} against {roomy} at {weight}");
    }
}

#[test]
fn a_higher_peak_of_one_item_does_not_put_off_the_next_order() {
    for peak in [200, 300, 3000] {
        let peaked = item(
            json!({"forecast": {"mean": [2, 2, 2, 2, 2, 2, peak, peak, 2, 2, 2, 2]}, "stock": {"on_hand": 4}}),
        );
        let items = [peaked, item(json!({"id": "y"}))];
        let reply = order(&json!({"items": items, "suppliers": [{"id": "a", "order_cost": 60}]}));
        assert_eq!(reply["purchase_orders"][0]["next_order_in"], 4, "{peak}");
    }
}

#[test]
fn an_items_expected_cost_has_only_what_is_paid() {
    let costs = |terms: Value| {
        let reply = order(
            &json!({"items": [item(json!({}))], "suppliers": [with(json!({"id": "a"}), terms)]}),
        );
        reply["results"][0]["explanation"]["expected_cost"].clone()
    };
    assert!(number(&costs(json!({"min_value": 2000}))["ordering"]).abs() < 1e-6);
    let by_truck = costs(json!({"truck": {"max_weight": 50, "cost": 60}}));
    assert!(
        by_truck["price_premium"] == 0.0 && number(&by_truck["ordering"]) > 100.0,
        "{by_truck}"
    );
}

#[test]
fn an_item_that_is_sent_twice_is_pointed_out() {
    let reply = order(&json!({"items": [item(json!({})), item(json!({}))], "budget": 5000}));
    assert_eq!(codes(&reply["results"][1]["warnings"]), ["repeated_item"]);
    assert!(reply["results"][0]["explanation"]["notation"].as_str().unwrap().ends_with("||J;S;M"));
}
