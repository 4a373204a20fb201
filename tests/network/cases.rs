//! Cases whose answer can be worked out by hand.

use serde_json::{Value, json};

use crate::{alone, codes, list, number, plan, product, purchase, shipments, store, with};

fn slow() -> Value {
    json!({"lead_time": 3})
}

fn priced(demand: u32, shortage: u32) -> Value {
    store(demand, json!({"costs": {"shortage": shortage}}))
}

fn uncertain(mean: u32, changes: Value) -> Value {
    let mut store = store(0, changes);
    store["forecast"] = json!({"mean": vec![mean; 12]});
    store
}

fn outlook(result: &Value) -> &Value {
    &result["warehouse"]["explanation"]["warehouse"]
}

#[test]
fn the_warehouse_buys_what_its_stores_will_draw() {
    let stocked = store(5, json!({"stock": {"on_hand": 700}}));
    let waiting = store(5, json!({"unmet_demand": "backordered"}));
    for (on_hand, other, expected) in [
        (36, priced(5, 10), 12),
        (0, priced(5, 10), 12),
        (0, stocked, 7),
        (0, waiting, 27),
        (44, priced(5, 10), 4),
    ] {
        let result = plan(&product(on_hand, slow(), [priced(7, 10), other]));
        assert_eq!(purchase(&result), f64::from(expected), "{result}");
    }
}

#[test]
fn a_peak_is_bought_a_stores_lead_time_earlier() {
    for (lead_time, expected) in [(1, 0.0), (2, 90.0), (3, 0.0)] {
        let peak = json!({"forecast": {"samples": [[0, 0, 0, 0, 0, 90, 0, 0, 0, 0]]}, "suppliers": [{"id": "dc", "lead_time": lead_time}]});
        let on_hand = if lead_time == 3 { 90 } else { 0 };
        assert_eq!(purchase(&plan(&product(on_hand, slow(), [store(0, peak)]))), expected);
    }
}

#[test]
fn the_stores_order_days_and_packs_shape_the_purchase() {
    let weekly = |first: u32| json!({"stock": {"on_hand": 4 * first}, "suppliers": [{"id": "dc", "review_period": 6, "next_review_in": first, "pack_sizes": [12]}]});
    assert_eq!(purchase(&plan(&product(0, slow(), [store(4, weekly(3))]))), 24.0);
    assert_eq!(purchase(&plan(&product(0, slow(), [store(4, weekly(4))]))), 0.0);
}

#[test]
fn the_warehouse_keeps_its_suppliers_terms() {
    let stores = || [priced(6, 10), priced(4, 10)];
    let bought = |terms: Value| purchase(&plan(&product(30, with(slow(), terms), stores())));
    let terms = [json!({"pack_sizes": [48]}), json!({"min_order": 40}), json!({"max_order": 7})];
    assert_eq!(terms.map(bought), [48.0, 40.0, 7.0]);
    // The lot size formula gives 100.
    assert!((80.0..=120.0).contains(&bought(json!({"order_cost": 25}))));
    assert_eq!(
        bought(json!({"unit_price": 5, "price_breaks": [{"min_quantity": 60, "unit_price": 4}]})),
        60.0
    );
    let mut two = product(0, with(slow(), json!({"unit_price": 1})), stores());
    two["warehouse"]["suppliers"]
        .as_array_mut()
        .unwrap()
        .push(json!({"id": "broker", "unit_price": 2}));
    let result = plan(&two);
    let lines: Vec<_> = list(&result["warehouse"]["orders"])
        .iter()
        .map(|order| number(&order["quantity"]))
        .collect();
    assert_eq!((lines, shipments(&result)), (vec![10.0, 10.0], vec![6.0, 4.0]));
}

#[test]
fn scarce_stock_waits_for_the_store_where_it_earns_most() {
    for (on_hand, cheap) in [(5, 0.0), (20, 0.0), (30, 0.0), (34, 4.0), (60, 10.0)] {
        let result = plan(&product(on_hand, slow(), [priced(10, 2), priced(10, 9)]));
        assert_eq!(shipments(&result), [cheap, f64::from(on_hand.min(10))], "{on_hand}");
    }
    let result = plan(&product(20, slow(), [priced(10, 2), priced(10, 9)]));
    assert_eq!(codes(&result["stores"][0]["explanation"]["reasons"])[0], "held_back");
    // It waits two periods, and then saves a sale of the second store.
    assert!((number(&outlook(&result)["unit_value"]) - 8.9).abs() < 1e-6, "{result}");
    let shipped: Vec<_> =
        list(&outlook(&result)["shipments"]).iter().map(|own| number(&own["shipped"])).collect();
    assert_eq!(shipped[..5], [10.0, 10.0, 0.0, 20.0, 20.0]);
}

#[test]
fn other_purchases_cost_what_they_lose_or_hold() {
    let mut item = product(30, slow(), [priced(10, 4)]);
    item["warehouse"]["proposed_quantity"] = 15.into();
    let result = plan(&item);
    let costs: Vec<_> = list(&result["warehouse"]["explanation"]["alternatives"])
        .iter()
        .map(|own| [&own["quantity"], &own["extra_cost"]].map(number))
        .collect();
    assert_eq!(costs, [[0.0, 40.0], [9.0, 4.0], [11.0, 0.05], [15.0, 0.25]]);
}

#[test]
fn floors_come_before_cost_and_equal_stores_share_their_shortfall() {
    let cheap = store(10, json!({"costs": {"shortage": 1}, "rules": {"fill_rate": 0.8}}));
    assert_eq!(
        shipments(&plan(&product(12, json!({"lead_time": 1}), [cheap, priced(10, 50)]))),
        [8.0, 4.0]
    );
    for rules in
        [json!({"cycle_service_level": 0.9}), json!({"fill_rate": 0.99}), json!({"min_stock": 8})]
    {
        for (pack, on_hand) in [(1, 82), (4, 50), (1, 165)] {
            let each = uncertain(
                40,
                json!({"rules": rules, "explain": "none", "suppliers": [{"id": "dc", "pack_sizes": [pack]}]}),
            );
            let found = shipments(&plan(&product(on_hand, slow(), vec![each; 4])));
            let [least, most] =
                [f64::min, f64::max].map(|of| found.iter().copied().reduce(of).unwrap());
            assert!(
                most - least <= f64::from(pack)
                    && f64::from(on_hand) - found.iter().sum::<f64>() < f64::from(pack),
                "{rules} {found:?}"
            );
        }
    }
}

#[test]
fn a_purchase_that_arrives_at_once_keeps_floors_whatever_it_costs() {
    let needy = store(
        2,
        json!({"costs": {"shortage": 0}, "rules": {"fill_rate": 1}, "horizon_end": "stop"}),
    );
    let result = plan(&product(0, json!({"order_cost": 1e6}), [needy]));
    assert_eq!((purchase(&result), shipments(&result)), (24.0, vec![2.0]));
}

#[test]
fn a_cut_average_fill_rate_is_reported() {
    let result =
        plan(&product(10, slow(), [uncertain(30, json!({"rules": {"average_fill_rate": 0.95}}))]));
    assert!(
        list(&result["stores"][0]["warnings"]).iter().any(|own| own["rule"] == "average_fill_rate"),
        "{result}"
    );
}

#[test]
fn a_seasons_last_shipment_leaves_nothing_that_could_sell() {
    let last = |mean: u32| {
        json!({"forecast": {"samples": [[mean], [3 * mean]]}, "horizon_end": "stop", "costs": {"shortage": 1},
        "suppliers": [{"id": "dc", "unit_price": 20}]})
    };
    let item = product(
        50,
        json!({"order_periods": [], "unit_price": 20}),
        [store(0, last(10)), store(0, last(8))],
    );
    // By itself, the first store would not risk a unit that costs 20 to gain 1.
    assert_eq!(number(&alone(&item["stores"][0])["quantity"]), 10.0);
    assert_eq!(shipments(&plan(&item)).iter().sum::<f64>(), 50.0);
}

#[test]
fn safety_stock_sits_where_it_is_cheapest() {
    let levels = [0.01, 0.09].map(|holding| {
        let mut item = product(150, slow(), vec![uncertain(20, json!({"explain": "none"})); 2]);
        item["warehouse"]["costs"]["holding"] = holding.into();
        let result = plan(&item);
        (shipments(&result)[0], purchase(&result))
    });
    assert!(levels[0].0 < levels[1].0 && levels[0].1 > levels[1].1, "{levels:?}");
}

#[test]
fn shared_paths_add_up_the_stores_risk() {
    let path = |path: u32| {
        Vec::from_iter((0..8).map(|period| (path * 7 + period * period * 3 + path * period) % 21))
    };
    let each = store(
        0,
        json!({"forecast": {"samples": Vec::from_iter((0..42).map(path))}, "explain": "none"}),
    );
    let [apart, together] = [false, true].map(|is_shared| {
        purchase(&plan(&with(
            product(400, slow(), vec![each.clone(); 9]),
            json!({"shared_paths": is_shared}),
        )))
    });
    assert!(together > apart + 15.0, "{together} {apart}");
}

#[test]
fn a_store_buys_elsewhere_what_the_warehouse_lacks() {
    let both = store(
        10,
        json!({"suppliers": [{"id": "dc", "unit_price": 1}, {"id": "local", "unit_price": 2}]}),
    );
    let result = plan(&product(10, json!({"lead_time": 1}), [both, priced(10, 5)]));
    assert_eq!(
        (shipments(&result), &result["stores"][0]["orders"][0]["supplier"]),
        (vec![0.0, 10.0], &json!("local"))
    );
    assert_eq!(result["stores"][0]["quantity"], 10);
}

#[test]
fn the_warehouses_own_customers_compete_with_the_stores() {
    for (shortage, shipped) in [(1, 10.0), (30, 4.0)] {
        let own = json!({"warehouse": {"forecast": {"samples": [vec![6; 12]]}, "unmet_demand": "lost", "costs": {"shortage": shortage}}});
        let result = plan(&with(product(10, json!({"lead_time": 1}), [priced(10, 10)]), own));
        assert_eq!((shipments(&result), purchase(&result)), (vec![shipped], 16.0));
    }
}

#[test]
fn the_warehouse_buys_for_stock_that_expires_at_a_store() {
    let fresh = |lasts: u32| {
        store(
            10,
            json!({"shelf_life": {"periods": 9}, "suppliers": [{"id": "dc", "unit_price": 2}],
        "stock": {"on_hand": 60, "lots": [{"quantity": 60, "expires_in": lasts}]}}),
        )
    };
    assert_eq!(
        [2, 8].map(|lasts| purchase(&plan(&product(0, slow(), [fresh(lasts)])))),
        [10.0, 0.0]
    );
    // Packs of 25 last for a life of 2 periods, not for 2.5.
    let packed = store(
        10,
        json!({"shelf_life": {"periods": 2}, "suppliers": [{"id": "dc", "unit_price": 1, "pack_sizes": [25]}]}),
    );
    let result = plan(&product(200, slow(), [packed]));
    let drawn: Vec<_> =
        list(&outlook(&result)["shipments"]).iter().map(|own| number(&own["requested"])).collect();
    assert_eq!(drawn[..6], [25.0, 0.0, 25.0, 0.0, 25.0, 0.0]);
}

#[test]
fn lead_times_in_days_are_planned_by_the_day() {
    let calendar = json!({"start": "2027-01-04", "period": "week"});
    let dated = store(
        70,
        json!({"calendar": calendar, "stock": {"on_hand": 20}, "suppliers": [{"id": "dc", "lead_time_days": 2}]}),
    );
    let result = plan(&product(
        140,
        json!({"lead_time_days": 10}),
        [dated, store(14, json!({"stock": {"on_hand": 28}}))],
    ));
    assert_eq!((shipments(&result), purchase(&result)), (vec![70.0, 0.0], 84.0));
    assert_eq!(result["warehouse"]["orders"][0]["arrives_on"], "2027-01-14");
    assert_eq!(outlook(&result)["shipments"][1]["date"], "2027-01-11");
}

#[test]
fn decimal_steps_give_the_same_plan_in_other_units() {
    let tenths = |demand: f64| {
        store(0, json!({"forecast": {"samples": [vec![demand; 12]]}, "quantity_step": 0.1}))
    };
    let result = plan(&product(3, slow(), [tenths(0.7), tenths(0.3)]));
    assert_eq!((shipments(&result), purchase(&result)), (vec![0.7, 0.3], 1.0));
}
